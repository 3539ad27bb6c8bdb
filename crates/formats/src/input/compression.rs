//! Decompression, chosen by a file's first bytes.

use std::io::{self, Read};

use liblzma::bufread::XzDecoder;
use liblzma::stream::{CONCATENATED, Stream};

use super::too_large;
use crate::ReadError;

/// Past this size a text is measured before it is kept, so that refusing it takes little memory.
const KEPT_UNMEASURED: u64 = 64 << 20;

/// The most memory that an LZMA dictionary may take; `xz -9` needs 65 MiB.
const DICTIONARY_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Lzma,
    Zstd,
}

impl Compression {
    fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..] | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            // LZMA has no signature: a properties byte, a round dictionary size, and a length that
            // is unknown or sane. No text has two zero bytes after its first.
            [0..=224, 0, _, _, _, 255, 255, 255, 255, 255, 255, 255, 255, ..]
            | [0x5d, 0, 0, ..]
            | [0x5d, 0, _, 0, 0, ..] => Some(Self::Lzma),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Zstd => "zstd",
        }
    }

    fn decoder(self, bytes: &[u8]) -> io::Result<Box<dyn Read + '_>> {
        let lzma = |stream| Box::new(XzDecoder::new_stream(bytes, stream));
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(bytes)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(bytes)),
            Self::Xz => lzma(Stream::new_stream_decoder(DICTIONARY_BYTES, CONCATENATED)?),
            Self::Lzma => lzma(Stream::new_lzma_decoder(DICTIONARY_BYTES)?),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(bytes)?),
        })
    }

    /// The decompressed bytes; `None` if there are more than `limit`.
    fn expand(self, packed: &[u8], limit: u64) -> io::Result<Option<Vec<u8>>> {
        let mut decoder = self.decoder(packed)?.take(limit + 1);
        let mut bytes = Vec::new();
        let kept = decoder.by_ref().take(KEPT_UNMEASURED).read_to_end(&mut bytes)? as u64;
        let rest = io::copy(&mut decoder, &mut io::sink())?;
        if kept + rest > limit {
            return Ok(None);
        }
        if rest > 0 {
            bytes.clear();
            bytes.reserve_exact((kept + rest) as usize);
            self.decoder(packed)?.read_to_end(&mut bytes)?;
        }
        Ok(Some(bytes))
    }
}

/// Removes up to two layers of compression; a download sometimes adds the second.
pub(super) fn unpack(mut bytes: Vec<u8>, limit: u64) -> Result<Vec<u8>, ReadError> {
    for _ in 0..2 {
        let Some(compression) = Compression::of(&bytes) else { break };
        let damaged = |error| format!("its {} data is cut or damaged ({error})", compression.name());
        bytes = (compression.expand(&bytes, limit).map_err(damaged))
            .and_then(|bytes| bytes.ok_or_else(|| too_large(limit)))
            .map_err(ReadError::whole_file)?;
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(ReadError::whole_file("it is a zip archive; unpack it first"));
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed_in_every_way(text: &[u8]) -> Vec<Vec<u8>> {
        let lzma = Stream::new_lzma_encoder(&liblzma::stream::LzmaOptions::new_preset(0).unwrap()).unwrap();
        let encoders: [Box<dyn Read>; 5] = [
            Box::new(flate2::read::GzEncoder::new(text, flate2::Compression::fast())),
            Box::new(bzip2::read::BzEncoder::new(text, bzip2::Compression::fast())),
            Box::new(liblzma::read::XzEncoder::new(text, 0)),
            Box::new(liblzma::read::XzEncoder::new_stream(text, lzma)),
            Box::new(zstd::stream::read::Encoder::new(text, 1).unwrap()),
        ];
        let pack = |mut encoder: Box<dyn Read>| {
            let mut packed = Vec::new();
            encoder.read_to_end(&mut packed).unwrap();
            packed
        };
        encoders.into_iter().map(pack).collect()
    }

    #[test]
    fn every_compression_is_recognised_limited_and_checked_for_cuts() {
        let text = b"p cnf 1 1\n1 0\n".repeat(100);
        for packed in packed_in_every_way(&text) {
            assert_eq!(unpack(packed.clone(), 1400).unwrap(), text);
            assert!(unpack(packed.clone(), 1399).unwrap_err().cause.contains("larger than the limit"));
            let cut = packed[..packed.len() - 6].to_vec();
            assert!(unpack(cut, 1400).unwrap_err().cause.contains("cut or damaged"));
        }
    }

    #[test]
    fn a_text_that_must_be_measured_first_comes_out_whole() {
        let mut text = vec![b' '; KEPT_UNMEASURED as usize];
        text.extend(b"end");
        assert!(unpack(zstd::encode_all(&text[..], 1).unwrap(), 1 << 30).unwrap() == text);
    }
}
