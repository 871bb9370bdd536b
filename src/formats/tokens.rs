//! A scanner for VPSolver's files: integers and `$KEY{value};` fields, with free line breaks.

use std::ops::Range;

use crate::error::{Error, Message, Result};
use crate::instance::number::{self, Fault};

/// A position in a file's bytes.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    name: &'a str,
    text: &'a [u8],
    at: usize,
    /// The token most recently taken, which errors quote.
    last: Range<usize>,
}

fn is_punctuation(byte: u8) -> bool {
    matches!(byte, b'{' | b'}' | b';' | b',')
}

impl<'a> Tokens<'a> {
    pub fn new(name: &'a str, text: &'a [u8]) -> Self {
        Self { name, text, at: 0, last: 0..0 }
    }

    /// The offset of the first byte not yet taken.
    pub fn offset(&self) -> usize {
        self.at
    }

    /// The bytes not yet taken.
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    pub fn skip(&mut self, bytes: usize) {
        self.at += bytes;
    }

    /// Takes a word or one punctuation mark; empty at the end of the file.
    pub fn take(&mut self) -> &'a [u8] {
        let rest = self.rest().trim_ascii_start();
        let start = self.text.len() - rest.len();
        let ends_word = |&byte: &u8| byte.is_ascii_whitespace() || is_punctuation(byte);
        let length = rest.iter().position(ends_word).map_or(rest.len(), |length| length.max(1));
        if length > 0 {
            self.last = start..start + length;
        }
        self.at = start + length;
        &rest[..length]
    }

    pub fn peek(&self) -> &'a [u8] {
        self.clone().take()
    }

    /// Takes the next token if it is `token`.
    pub fn accept(&mut self, token: &str) -> bool {
        let found = self.peek() == token.as_bytes();
        if found {
            self.take();
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        match self.take() {
            found if found == token.as_bytes() => Ok(()),
            found => Err(self.unexpected(found, &format!("`{token}`"))),
        }
    }

    /// Whether the next token starts as a number does.
    pub fn at_number(&self) -> bool {
        matches!(self.peek().first(), Some(b'0'..=b'9' | b'-' | b'+' | b'.'))
    }

    /// Takes a whole number; `12.0` and `1e10` are whole. `what` names it in errors.
    pub fn integer(&mut self, what: impl Fn() -> String) -> Result<i64> {
        let token = self.take();
        let text = String::from_utf8_lossy(token);
        if let Ok(number) = text.parse() {
            return Ok(number);
        }
        number::parse(&text).and_then(number::integer).map_err(|fault| match fault {
            Fault::NotANumber => self.unexpected(token, &what()),
            Fault::NotWhole => self
                .locate(fault.error(&what(), &text))
                .help("this format holds whole numbers; TOML and CSV take decimal sizes and costs"),
            _ => self.locate(fault.error(&what(), &text)),
        })
    }

    /// Takes a whole number that is not negative.
    pub fn natural(&mut self, what: impl Fn() -> String) -> Result<u64> {
        let number = self.integer(&what)?;
        u64::try_from(number)
            .map_err(|_| self.error(format!("{} is {number}, but cannot be negative", what())))
    }

    /// Takes a number of things, at most `limit`.
    pub fn count(&mut self, limit: usize, what: impl Fn() -> String) -> Result<usize> {
        let number = self.natural(&what)?;
        usize::try_from(number)
            .ok()
            .filter(|&count| count <= limit)
            .ok_or_else(|| self.error(format!("{} is {number}, past the limit of {limit}", what())))
    }

    /// Takes `{`, what `body` takes, and `};`.
    pub fn braced<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("{")?;
        let value = body(self)?;
        self.expect("}")?;
        self.expect(";")?;
        Ok(value)
    }

    /// Takes what `element` takes, separated by commas, up to a `}` that it leaves.
    pub fn list<T>(&mut self, mut element: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut elements = Vec::new();
        while self.peek() != b"}" {
            if !elements.is_empty() {
                self.expect(",")?;
            }
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// An error that quotes the token most recently taken.
    pub fn error(&self, message: impl Into<Message>) -> Error {
        self.locate(Error::input(message))
    }

    /// Makes `error` quote the token most recently taken.
    pub fn locate(&self, error: Error) -> Error {
        error.at(self.text, self.last.clone()).in_file(self.name)
    }

    /// The error for having taken `found` in place of `wanted`.
    pub fn unexpected(&self, found: &[u8], wanted: &str) -> Error {
        if found.is_empty() {
            return self.error(format!("the file ends where {wanted} should follow"));
        }
        let found = String::from_utf8_lossy(&found[..found.len().min(40)]);
        self.error(format!("expected {wanted}, found `{found}`"))
    }
}
