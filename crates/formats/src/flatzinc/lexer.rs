//! Cuts FlatZinc text into tokens.

use crate::ReadError;
use crate::error::quoted;
use crate::input::count_lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Word(&'a str),
    Int(i64),
    Float,
    Text(&'a str),
    Mark(&'static str),
    End,
}

/// A cursor that is always one token ahead.
pub struct Lexer<'a> {
    rest: &'a str,
    /// The line at which `rest` begins.
    rest_line: u64,
    spelling: &'a str,
    pub token: Token<'a>,
    /// The line of `token`; at the end, that of the last token.
    pub line: u64,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Result<Self, ReadError> {
        let mut lexer = Self { rest: text, rest_line: 1, spelling: "", token: Token::End, line: 1 };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::invalid(self.line, cause)
    }

    /// The error for a token other than the `wanted` one.
    pub fn unexpected(&self, wanted: &str) -> ReadError {
        match self.token {
            Token::End => self.error(format!("the file ends where {wanted} should follow")),
            _ => self.error(format!("expected {wanted}, found {}", quoted(self.spelling))),
        }
    }

    /// Passes over the keyword or punctuation mark if it comes next, and says whether it did.
    pub fn accept(&mut self, spelling: &str) -> Result<bool, ReadError> {
        let found = self.spelling == spelling;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, spelling: &str) -> Result<(), ReadError> {
        if self.accept(spelling)? { Ok(()) } else { Err(self.unexpected(&format!("`{spelling}`"))) }
    }

    pub fn word(&mut self) -> Result<&'a str, ReadError> {
        let Token::Word(word) = self.token else { return Err(self.unexpected("a name")) };
        self.advance().map(|()| word)
    }

    pub fn int(&mut self) -> Result<i64, ReadError> {
        let Token::Int(number) = self.token else { return Err(self.unexpected("an integer")) };
        self.advance().map(|()| number)
    }

    pub fn advance(&mut self) -> Result<(), ReadError> {
        self.skip_blanks()?;
        let bytes = self.rest.as_bytes();
        if !bytes.is_empty() {
            self.line = self.rest_line;
        }
        let mark = |mark: &'static str| (Token::Mark(mark), mark.len());
        let (token, length) = match bytes {
            [] => (Token::End, 0),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let length = span(bytes, 0, is_word_byte);
                (Token::Word(&self.rest[..length]), length)
            }
            [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] => self.number()?,
            [b'-', b'i', ..] if self.rest.starts_with("-infinity") => (Token::Float, "-infinity".len()),
            [b'"', ..] => self.text()?,
            [b'.', b'.', ..] => mark(".."),
            [b':', b':', ..] => mark("::"),
            [first, ..] => {
                const MARKS: [&str; 10] = [",", "(", ")", "[", "]", ";", ":", "=", "{", "}"];
                let found = MARKS.into_iter().find(|mark| mark.as_bytes()[0] == *first);
                mark(found.ok_or_else(|| self.stray_character())?)
            }
        };
        self.token = token;
        (self.spelling, self.rest) = self.rest.split_at(length);
        Ok(())
    }

    fn stray_character(&self) -> ReadError {
        let character: String = self.rest.chars().take(1).flat_map(char::escape_debug).collect();
        let is_operator = self.rest.starts_with(['+', '-', '*', '/', '\\', '<', '>', '!', '|']);
        let advice =
            if is_operator { "; a MiniZinc model is solved with `minizinc --solver clauseway`" } else { "" };
        self.error(format!("{} is not part of FlatZinc{advice}", quoted(&character)))
    }

    fn skip_blanks(&mut self) -> Result<(), ReadError> {
        loop {
            let length = match self.rest.as_bytes() {
                [b'\n', ..] => {
                    self.rest_line += 1;
                    1
                }
                [b' ' | b'\t' | b'\r' | 0x0c, ..] => 1,
                [b'%', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [b'/', b'*', ..] => {
                    let unclosed = || ReadError::invalid(self.rest_line, "this comment is never closed");
                    let length = self.rest[2..].find("*/").ok_or_else(unclosed)? + 4;
                    self.rest_line += count_lines(&self.rest.as_bytes()[..length]);
                    length
                }
                [0x80..=0xff, ..] => match self.rest.chars().next() {
                    Some(space) if space.is_whitespace() => space.len_utf8(),
                    _ => return Ok(()),
                },
                _ => return Ok(()),
            };
            self.rest = &self.rest[length..];
        }
    }

    fn number(&self) -> Result<(Token<'a>, usize), ReadError> {
        let bytes = self.rest.as_bytes();
        let sign = usize::from(!bytes[0].is_ascii_digit());
        let (radix, start) = match bytes[sign..] {
            [b'0', b'x', ..] => (16, sign + 2),
            [b'0', b'o', ..] => (8, sign + 2),
            _ => (10, sign),
        };
        let mut end = span(bytes, start, is_word_byte);
        if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
            end = span(bytes, end + 1, is_word_byte);
        }
        if let (10, [b'e' | b'E', b'+' | b'-', ..]) = (radix, &bytes[end - 1..]) {
            end = span(bytes, end + 1, is_word_byte);
        }
        let (spelling, digits) = (&self.rest[..end], &self.rest[start..end]);
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            let float = spelling.parse::<f64>().map(|_| (Token::Float, end));
            return float.map_err(|_| self.error(format!("{} is not a number", quoted(spelling))));
        }
        let magnitude = i128::from_str_radix(digits, radix).ok();
        let number =
            magnitude.and_then(|size| i64::try_from(if bytes[0] == b'-' { -size } else { size }).ok());
        let too_large = || self.error(format!("{} does not fit 64 bits", quoted(spelling)));
        Ok((Token::Int(number.ok_or_else(too_large)?), end))
    }

    fn text(&self) -> Result<(Token<'a>, usize), ReadError> {
        let mut escaped = false;
        for (index, byte) in self.rest.bytes().enumerate().skip(1).take_while(|&(_, byte)| byte != b'\n') {
            if byte == b'"' && !escaped {
                return Ok((Token::Text(&self.rest[1..index]), index + 1));
            }
            escaped = byte == b'\\' && !escaped;
        }
        Err(self.error("this string is never closed"))
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Where the run of bytes that begins at `start` ends.
fn span(bytes: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    start + bytes[start..].iter().take_while(|&&byte| belongs(byte)).count()
}
