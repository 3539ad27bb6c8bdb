//! The words, numbers and sets in an element's text.

use clauseway_model::Domain;

use crate::ReadError;
use crate::error::quoted;
use crate::input::count_lines;

/// A position in a text. Looking at what is next passes over white space.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    text: &'a str,
    position: usize,
    first_line: u64,
}

pub(crate) fn is_identifier(text: &str) -> bool {
    Scanner::new(text, 1).word() == Some(text)
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, first_line: u64) -> Self {
        Self { text, position: 0, first_line }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        match *self.text.as_bytes().get(self.position)? {
            byte @ b'!'..=b'~' => Some(byte),
            _ => {
                self.position = self.text.len() - self.rest().trim_start().len();
                self.text.as_bytes().get(self.position).copied()
            }
        }
    }

    pub fn at_end(&mut self) -> bool {
        self.peek().is_none()
    }

    /// Passes over an ASCII character, if it is next.
    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.position += usize::from(found);
        found
    }

    pub fn eat_text(&mut self, text: &str) -> bool {
        self.peek();
        self.eat_adjacent(text)
    }

    pub fn eat_adjacent(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.position += if found { text.len() } else { 0 };
        found
    }

    #[inline]
    pub fn expect(&mut self, byte: u8) -> Result<(), ReadError> {
        if self.eat(byte) { Ok(()) } else { Err(self.expected(&format!("`{}`", char::from(byte)))) }
    }

    /// Whether no white space has been passed over since the last token.
    pub fn touches_previous(&self) -> bool {
        !self.text[..self.position].ends_with(char::is_whitespace)
    }

    /// Fails unless an item of a list could end here, so that `1-2` or `1.5` is not read as two.
    pub fn expect_gap(&mut self) -> Result<(), ReadError> {
        let before = self.text[..self.position].chars().next_back();
        let after = self.rest().chars().next();
        let parts = |c: char| c.is_whitespace() || c == ')' || c == '(';
        if before.is_none_or(parts) || after.is_none_or(parts) {
            Ok(())
        } else {
            Err(self.expected("a space"))
        }
    }

    /// An identifier, if one is next.
    pub fn word(&mut self) -> Option<&'a str> {
        self.name(|c| c.is_alphanumeric() || c == '_')
    }

    /// A symbolic value. Real files have hyphens in them, as in `red-yellow`.
    pub fn symbol(&mut self) -> Option<&'a str> {
        if self.at_integer() { None } else { self.name(|c| c.is_alphanumeric() || c == '_' || c == '-') }
    }

    fn name(&mut self, is_part: impl Fn(char) -> bool) -> Option<&'a str> {
        self.peek();
        let rest = self.rest();
        let word = &rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())];
        word.starts_with(|c: char| !c.is_ascii_digit()).then(|| {
            self.position += word.len();
            word
        })
    }

    /// The name of a state, which tools spell more freely than identifiers.
    pub fn label(&mut self) -> Option<&'a str> {
        self.peek();
        let label = self.rest().split(|c: char| c.is_whitespace() || "(),%".contains(c)).next()?;
        self.position += label.len();
        Some(label).filter(|label| !label.is_empty())
    }

    pub fn at_integer(&mut self) -> bool {
        matches!(self.peek(), Some(b'0'..=b'9' | b'-' | b'+'))
    }

    #[inline]
    pub fn integer(&mut self) -> Result<i64, ReadError> {
        let sign = self.peek();
        let first = self.position + usize::from(matches!(sign, Some(b'-' | b'+')));
        let (mut end, mut magnitude) = (first, 0_i64);
        while let Some(digit @ b'0'..=b'9') = self.text.as_bytes().get(end) {
            magnitude = magnitude.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            end += 1;
        }
        // Up to 18 digits cannot have wrapped.
        let value = match end - first {
            1..=18 if sign == Some(b'-') => -magnitude,
            1..=18 => magnitude,
            _ => self.long_integer(first, end)?,
        };
        self.position = end;
        Ok(value)
    }

    #[cold]
    fn long_integer(&mut self, first_digit: usize, end: usize) -> Result<i64, ReadError> {
        let number = &self.text[self.position..end];
        if self.text[first_digit..].starts_with("infinity") {
            return Err(self.unsupported("`infinity` is not supported here; give a bound"));
        }
        if first_digit == end {
            return Err(self.expected("an integer"));
        }
        number.parse().map_err(|_| self.invalid(format!("{} does not fit 64 bits", quoted(number))))
    }

    /// A size, count or index.
    pub fn natural(&mut self) -> Result<usize, ReadError> {
        let mut start = *self;
        usize::try_from(self.integer()?).map_err(|_| start.expected("an integer that is not negative"))
    }

    /// An integer, and the end of the range that it starts, if it does.
    pub fn range(&mut self) -> Result<(i64, Option<i64>), ReadError> {
        if self.eat_text("-infinity..") {
            return Ok((i64::MIN, Some(self.range_end()?)));
        }
        let min = self.integer()?;
        Ok((min, if self.eat_text("..") { Some(self.range_end()?) } else { None }))
    }

    fn range_end(&mut self) -> Result<i64, ReadError> {
        if self.eat_text("+infinity") || self.eat_text("infinity") { Ok(i64::MAX) } else { self.integer() }
    }

    /// A set such as `{1,3..5}`, or a range, or one integer.
    pub fn set(&mut self) -> Result<Domain, ReadError> {
        let braced = self.eat(b'{');
        let mut ranges = Vec::new();
        while if braced { !self.eat(b'}') } else { ranges.is_empty() } {
            if !ranges.is_empty() {
                self.expect(b',')?;
            }
            let (min, max) = self.range()?;
            ranges.push((min, max.unwrap_or(min)));
        }
        Ok(Domain::from_ranges(ranges))
    }

    pub fn line(&self) -> u64 {
        self.first_line + count_lines(&self.text.as_bytes()[..self.position])
    }

    pub fn invalid(&self, cause: impl Into<String>) -> ReadError {
        ReadError::invalid(self.line(), cause)
    }

    pub fn unsupported(&self, cause: impl Into<String>) -> ReadError {
        ReadError::unsupported(self.line(), cause)
    }

    #[cold]
    pub fn expected(&mut self, what: &str) -> ReadError {
        self.peek();
        match self.rest().split_whitespace().next() {
            Some(found) => self.invalid(format!("expected {what}, but found {}", quoted(found))),
            None => self.invalid(format!("expected {what}, but the text ends")),
        }
    }
}
