//! The `toml` crate's tree, as values of the kinds that an instance needs, with errors that quote
//! them.

use std::ops::Range;

use rust_decimal::Decimal;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::keys;
use crate::control::Tally;
use crate::error::{Error, Message, Result};
use crate::instance::limits;
use crate::instance::number::{self, Fault};
use crate::io::source::Source;

/// What the parser, its tree and the instance take for each space or punctuation mark of a file.
const BYTES_PER_MARK: usize = 110;
/// What they take besides for each table.
const BYTES_PER_TABLE: usize = 1100;

/// Parses a file. The parser cannot be stopped halfway, so its memory is counted beforehand.
pub(super) fn parse<'a>(source: &'a Source, tally: &Tally) -> Result<DeTable<'a>> {
    let text = &source.text;
    let marks = text.bytes().filter(|byte| b" \n=,.[]{}".contains(byte)).count();
    let tables = text.matches("\n[[").count() + text.matches('{').count();
    let of_marks = marks.saturating_mul(BYTES_PER_MARK);
    tally.add(0, of_marks.saturating_add(tables.saturating_mul(BYTES_PER_TABLE)))?;
    DeTable::parse(text).map(Spanned::into_inner).map_err(|fault| syntax_error(source, &fault))
}

/// The parser's error, with a remedy for the slips that people make most.
fn syntax_error(source: &Source, fault: &toml::de::Error) -> Error {
    let (text, span) = (&source.text, fault.span().unwrap_or_default());
    let start = span.start.min(text.trim_end().len());
    let line_start = text[..text.floor_char_boundary(start)].rfind('\n');
    let line = text[line_start.map_or(0, |at| at + 1)..].lines().next().unwrap_or("");
    let value = line.split_once('=').map_or("", |(_, value)| value.trim_start_matches([' ', '[']));
    let value = value.split('#').next().unwrap_or_default();
    let decimal_comma = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    let remedies = [
        (line.contains('\u{a0}'), "the line holds a no-break space; type a plain one"),
        (line.contains(['“', '”', '„']), "the line holds typographic quotes; type plain ones"),
        (line.starts_with("```"), "remove the code fence around the instance"),
        (
            fault.message().contains("duplicate key"),
            "remove one, or start the next table with its own `[[bins]]` or `[[items]]`",
        ),
        (
            !line.contains('[') && line.as_bytes().windows(3).any(decimal_comma),
            "write decimals with a point, and lists in [brackets]",
        ),
        (
            value.starts_with(|c: char| c.is_ascii_digit())
                && value.contains(|c: char| c.is_alphabetic() || "/'\"".contains(c)),
            "put a number with a unit or a fraction in quotes: \"31 7/8 in\"",
        ),
    ];
    let message = format!("this is not valid TOML: {}", fault.message());
    let remedy = remedies.into_iter().find(|remedy| remedy.0).map(|remedy| remedy.1);
    remedy.into_iter().fold(source.error_at(start..span.end, message), Error::help)
}

/// A table in the file.
pub(super) struct TomlTable<'a> {
    source: &'a Source,
    /// Its header, or all of it if it is inline.
    span: Range<usize>,
    entries: &'a DeTable<'a>,
}

/// A value in the file, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct TomlValue<'a> {
    source: &'a Source,
    pub key: &'a str,
    node: &'a Spanned<DeValue<'a>>,
}

impl<'a> TomlTable<'a> {
    pub fn top(source: &'a Source, entries: &'a DeTable<'a>) -> Self {
        Self { source, span: 0..0, entries }
    }

    /// Refuses the first key that is not `known`.
    pub fn ensure_keys(&self, known: &[&str]) -> Result<()> {
        let unknown = self.entries.keys().filter(|key| !known.contains(&&**key.get_ref()));
        match unknown.min_by_key(|key| key.span().start) {
            Some(key) => Err(self.source.locate(key.span(), keys::unknown(key.get_ref(), known))),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<TomlValue<'a>> {
        let (key, node) = self.entries.get_key_value(key)?;
        Some(TomlValue { source: self.source, key: key.get_ref(), node })
    }

    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(TomlValue<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Where the first of `keys` stands that the table has, or else the table.
    pub fn place_of(&self, keys: &[&str]) -> Range<usize> {
        keys.iter().find_map(|key| self.get(key)).map_or(self.span.clone(), TomlValue::span)
    }

    pub fn error(&self, message: &str) -> Error {
        self.source.error_at(self.span.clone(), message)
    }
}

impl<'a> TomlValue<'a> {
    pub fn span(self) -> Range<usize> {
        self.node.span()
    }

    pub fn error(self, message: impl Into<Message>) -> Error {
        self.locate(Error::input(message))
    }

    pub fn locate(self, error: Error) -> Error {
        self.source.locate(self.span(), error)
    }

    pub fn refuse(self, fault: Fault) -> Error {
        self.locate(fault.error(&format!("`{}`", self.key), &self.source.text[self.span()]))
    }

    fn mismatch(self, wanted: &str) -> Error {
        let found = match self.node.get_ref() {
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
            DeValue::String(_) => "a string",
            DeValue::Boolean(_) => "a boolean",
            DeValue::Datetime(_) => "a date or a time",
            DeValue::Integer(_) | DeValue::Float(_) => "a number",
        };
        let error = self.error(format!("`{}` needs {wanted} here, not {found}", self.key));
        match self.key {
            key @ ("bins" | "items") if wanted != "text in quotes" => {
                error.help(format!("write `[[{key}]]`, and then its keys"))
            }
            _ => error,
        }
    }

    /// A table with no keys but those `known`.
    pub fn table(self, known: &[&str]) -> Result<TomlTable<'a>> {
        let entries = self.node.get_ref().as_table().ok_or_else(|| self.mismatch("a table"))?;
        let table = TomlTable { source: self.source, span: self.span(), entries };
        table.ensure_keys(known).map(|()| table)
    }

    /// What `read` makes of each element of a list of at most `limit`, given its position.
    pub fn list<T>(
        self,
        limit: usize,
        mut read: impl FnMut(usize, Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let nodes = self.node.get_ref().as_array().ok_or_else(|| self.mismatch("a list"))?;
        limits::at_most(limit, nodes.len(), &format!("elements of `{}`", self.key))
            .map_err(|error| self.source.locate(nodes[limit].span(), error))?;
        let mut list = Vec::with_capacity(nodes.len());
        for node in nodes.iter() {
            list.push(read(list.len(), Self { node, ..self })?);
        }
        Ok(list)
    }

    /// As [`Self::list`] with a value per dimension, where one value needs no brackets.
    pub fn per_dimension<T>(
        self,
        mut read: impl FnMut(usize, Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        match self.node.get_ref() {
            DeValue::Array(_) => self.list(limits::DIMENSIONS, read),
            _ => Ok(vec![read(0, self)?]),
        }
    }

    /// The elements of a list of two.
    pub fn pair(self) -> Option<[Self; 2]> {
        let [a, b] = &self.node.get_ref().as_array()?[..] else { return None };
        Some([a, b].map(|node| Self { node, ..self }))
    }

    /// The text of a string; `None` for any other value.
    pub fn quoted(self) -> Option<&'a str> {
        self.node.get_ref().as_str()
    }

    pub fn text(self) -> Result<&'a str> {
        self.quoted().ok_or_else(|| self.mismatch("text in quotes"))
    }

    /// An empty name is no name.
    pub fn name(self) -> Result<Option<String>> {
        Ok(Some(self.text()?).filter(|name| !name.is_empty()).map(String::from))
    }

    /// A list of names, where one needs no brackets.
    pub fn names(self) -> Result<Vec<String>> {
        let name = |_, value: Self| value.text().map(String::from);
        match self.node.get_ref() {
            DeValue::Array(_) => self.list(limits::BIN_TYPES, name),
            _ => Ok(vec![name(0, self)?]),
        }
    }

    pub fn flag(self) -> Result<bool> {
        self.node.get_ref().as_bool().ok_or_else(|| self.mismatch("true or false"))
    }

    /// A number, also in quotes, as other programs write those that a float would round.
    pub fn decimal(self) -> Result<Decimal> {
        let number = match self.node.get_ref() {
            DeValue::Integer(digits) => i128::from_str_radix(digits.as_str(), digits.radix())
                .ok()
                .and_then(|integer| Decimal::try_from_i128_with_scale(integer, 0).ok())
                .ok_or(Fault::TooLong),
            DeValue::Float(digits) => number::parse(digits.as_str()),
            DeValue::String(text) => number::parse(text.trim()),
            _ => return Err(self.mismatch("a number")),
        };
        number.map_err(|fault| self.refuse(fault))
    }

    pub fn natural(self) -> Result<u64> {
        number::natural(self.decimal()?).map_err(|fault| self.refuse(fault))
    }
}
