//! The words and brackets of `.cfn`, a JSON in which quotes, commas and colons are optional.

use crate::ReadError;
use crate::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    /// `{` or `[`, which mean the same.
    Open,
    Close,
    Word(&'t str),
    End,
}

#[derive(Clone)]
pub(super) struct Tokens<'t> {
    rest: &'t str,
    /// The line of the last token.
    pub line: u64,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub fn next(&mut self) -> Token<'t> {
        let is_gap = |c: char| c.is_whitespace() || c == ',' || c == ':';
        let mut line = self.line;
        let first = loop {
            let Some(first) = self.rest.chars().next() else { return Token::End };
            if first == '#' {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if is_gap(first) {
                line += u64::from(first == '\n');
                self.take(first.len_utf8());
            } else {
                break first;
            }
        };
        self.line = line;
        let tail = &self.rest[first.len_utf8()..];
        let (token, length) = match first {
            '{' | '[' => (Token::Open, 1),
            '}' | ']' => (Token::Close, 1),
            '"' => {
                let end = tail.find(['"', '\n']).unwrap_or(tail.len());
                (Token::Word(&tail[..end]), 1 + end + usize::from(tail[end..].starts_with('"')))
            }
            _ => {
                let end = self.rest.find(|c| is_gap(c) || "{}[]\"".contains(c)).unwrap_or(self.rest.len());
                (Token::Word(&self.rest[..end]), end)
            }
        };
        self.take(length);
        token
    }

    fn take(&mut self, length: usize) {
        self.rest = &self.rest[length..];
    }

    pub fn peek(&self) -> Token<'t> {
        self.clone().next()
    }

    /// Passes `token` if it comes next.
    pub fn skip(&mut self, token: Token) -> bool {
        let mut ahead = self.clone();
        let found = ahead.next() == token;
        if found {
            *self = ahead;
        }
        found
    }

    /// Passes the tag, which may be left out, and the opening bracket of a field.
    pub fn open(&mut self, tag: &str) -> Result<(), ReadError> {
        self.skip(Token::Word(tag));
        self.expect(Token::Open, &format!("`{tag}` and an opening bracket"))
    }

    pub fn expect(&mut self, token: Token, expected: &str) -> Result<(), ReadError> {
        match self.next() {
            found if found == token => Ok(()),
            found => Err(self.unexpected(found, expected)),
        }
    }

    pub fn word(&mut self, expected: &str) -> Result<&'t str, ReadError> {
        match self.next() {
            Token::Word(word) => Ok(word),
            found => Err(self.unexpected(found, expected)),
        }
    }

    pub fn unexpected(&self, found: Token, expected: &str) -> ReadError {
        let found = match found {
            Token::Open => "an opening bracket".to_owned(),
            Token::Close => "a closing bracket".to_owned(),
            Token::Word(word) => quoted(word),
            Token::End => "the end of the file".to_owned(),
        };
        ReadError::invalid(self.line, format!("expected {expected}, found {found}"))
    }
}

/// Whether a word is a number rather than a name.
pub(super) fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
}

/// The digits after a number's point, without the zeros at their end.
pub(super) fn fraction(word: &str) -> &str {
    word.split_once('.').map_or("", |parts| parts.1.trim_end_matches('0'))
}

/// A decimal number in units of `10^-decimals`, if it is one, is whole in them, and fits 96 bits.
pub(super) fn scaled(word: &str, decimals: u32) -> Option<i128> {
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let (whole, fraction) = (unsigned.split('.').next()?, fraction(unsigned));
    let mut units = 0i128;
    for digit in whole.chars().chain(fraction.chars()) {
        units = units.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())?;
    }
    let missing = decimals.checked_sub(u32::try_from(fraction.len()).ok()?)?;
    let units = units.checked_mul(10i128.checked_pow(missing)?)?;
    let is_valid = unsigned.contains(|c: char| c.is_ascii_digit()) && units < 1 << 96;
    is_valid.then_some(if word.starts_with('-') { -units } else { units })
}
