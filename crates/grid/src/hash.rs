//! SHA-256 hashes of files and of lists of words.

use std::fs::File;
use std::io;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::error::{AtPath, Result};

/// The hash that `sha256sum` prints.
pub(crate) fn of_bytes(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The hash that `sha256sum` prints.
pub(crate) fn of_file(path: &Path) -> Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut File::open(path).at(path)?, &mut hasher).at(path)?;
    Ok(format!("{:x}", hasher.finalize()))
}

/// A hash of the words that also depends on where each one ends.
pub(crate) fn of_words(words: &[&str]) -> u128 {
    let mut hasher = Sha256::new();
    for word in words {
        hasher.update((word.len() as u64).to_le_bytes());
        hasher.update(word);
    }
    let mut head = [0; 16];
    head.copy_from_slice(&hasher.finalize()[..16]);
    u128::from_be_bytes(head)
}
