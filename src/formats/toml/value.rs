//! Tables and values of the kinds that an instance needs, with errors that quote them.

use std::borrow::Cow;
use std::ops::Range;

use rust_decimal::Decimal;
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeOwned, IntoDeserializer};
use toml_parser::decoder::ScalarKind;

use super::keys::{self, Keys};
use super::syntax::{Document, Key, Node};
use crate::control::heap;
use crate::error::{Error, Message, Result};
use crate::instance::limits;
use crate::instance::number::{self, Fault};

/// The values of one table. Each is parsed when it is asked for.
pub(super) struct Table<'a> {
    document: &'a Document<'a>,
    /// Its header, or all of it if it is inline.
    pub span: Range<usize>,
    values: Vec<Value<'a>>,
    /// What is wrong with the first key that has no place here.
    fault: Option<Error>,
}

/// A value in the file, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    document: &'a Document<'a>,
    pub key: &'static str,
    node: Node,
}

impl<'a> Table<'a> {
    /// The table of the pairs that `next` gives. See [`Self::checked`] for keys not `known`.
    pub fn collect(
        document: &'a Document<'a>,
        span: Range<usize>,
        known: Keys,
        mut next: impl FnMut() -> Result<Option<(Key<'a>, Node)>>,
    ) -> Result<Self> {
        let mut table = Self { document, span, values: Vec::new(), fault: None };
        while let Some((key, node)) = next()? {
            match known.iter().find(|&&name| name == key.name) {
                Some(name) if !key.is_dotted && table.get(name).is_none() => {
                    table.values.push(Value { document, key: name, node });
                }
                _ if table.fault.is_some() => {}
                Some(_) if key.is_dotted => table.fault = Some(keys::no_table(document, &key)),
                Some(_) => table.fault = Some(keys::repeated(document, &key)),
                None => table.fault = Some(keys::unknown(document, &key, known)),
            }
        }
        Ok(table)
    }

    /// Fails if a key is unknown, repeated or dotted.
    pub fn checked(mut self) -> Result<Self> {
        self.fault.take().map_or(Ok(self), Err)
    }

    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.values.iter().find(|value| value.key == key).copied()
    }

    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The text under `key`. An empty name is no name.
    pub fn name(&self, key: &str) -> Result<Option<String>> {
        Ok(self.optional(key, Value::string)?.filter(|name| !name.is_empty()))
    }

    /// Where the first of `keys` stands that the table has, or else the table.
    pub fn place_of(&self, keys: &[&str]) -> Range<usize> {
        keys.iter().find_map(|key| self.get(key)).map_or(self.span.clone(), Value::span)
    }

    pub fn error(&self, message: &str) -> Error {
        self.document.source.error_at(self.span.clone(), message)
    }
}

impl<'a> Value<'a> {
    pub fn span(self) -> Range<usize> {
        self.node.span()
    }

    fn is_list(self) -> bool {
        self.node.is_list()
    }

    pub fn error(self, message: impl Into<Message>) -> Error {
        self.locate(Error::input(message))
    }

    pub fn locate(self, error: Error) -> Error {
        self.document.source.locate(self.span(), error)
    }

    pub fn refuse(self, fault: Fault) -> Error {
        let written = &self.document.source.text[self.span()];
        self.locate(fault.error(&format!("`{}`", self.key), written))
    }

    fn mismatch(self, wanted: &str) -> Error {
        let found = match self.scalar() {
            None if self.is_list() => "a list",
            None => "a table",
            Some((ScalarKind::String, _)) => "a string",
            Some((ScalarKind::Boolean(_), _)) => "a boolean",
            Some((ScalarKind::DateTime, _)) => "a date or a time",
            Some((ScalarKind::Float | ScalarKind::Integer(_), _)) => "a number",
        };
        self.error(format!("`{}` needs {wanted} here, not {found}", self.key))
    }

    /// `None` for a list or a table. The parser has checked the syntax.
    fn scalar(self) -> Option<(ScalarKind, Cow<'a, str>)> {
        if self.node.is_list() || self.node.is_table() {
            return None;
        }
        let mut text = Cow::Borrowed("");
        Some((self.document.scalar(self.node, &mut text).ok()?, text))
    }

    pub fn table(self, known: Keys) -> Result<Table<'a>> {
        if !self.node.is_table() {
            return Err(self.mismatch("a table"));
        }
        let mut parser = self.document.inside(self.node);
        Table::collect(self.document, self.span(), known, || parser.member())?.checked()
    }

    pub fn for_each(self, mut visit: impl FnMut(Self) -> Result<()>) -> Result<()> {
        if !self.is_list() {
            let error = self.mismatch("a list");
            return Err(if self.node.is_table() { keys::as_list(self.key, error) } else { error });
        }
        let mut parser = self.document.inside(self.node);
        while let Some(node) = parser.element()? {
            visit(Self { node, ..self })?;
        }
        Ok(())
    }

    /// What `read` makes of each element of a list of at most `limit`, given its position.
    pub fn list<T>(
        self,
        limit: usize,
        mut read: impl FnMut(usize, Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut list = Vec::new();
        self.for_each(|element| {
            limits::one_more(limit, list.len(), "elements in a list")
                .map_err(|it| element.locate(it))?;
            self.document.tally.add(0, size_of::<T>())?;
            read(list.len(), element).map(|element| list.push(element))
        })?;
        list.shrink_to_fit();
        self.document.tally.add(0, heap(size_of_val(&list[..])) - size_of_val(&list[..]))?;
        Ok(list)
    }

    /// What `read` makes of this value, as a list of one.
    pub fn alone<T>(self, read: impl FnOnce(usize, Self) -> Result<T>) -> Result<Vec<T>> {
        self.document.tally.add(0, heap(size_of::<T>()))?;
        Ok(vec![read(0, self)?])
    }

    /// As [`Self::list`] with a value per dimension, where one value needs no brackets.
    pub fn per_dimension<T>(self, read: impl FnMut(usize, Self) -> Result<T>) -> Result<Vec<T>> {
        if self.is_list() { self.list(limits::DIMENSIONS, read) } else { self.alone(read) }
    }

    /// The elements of a list of two.
    pub fn pair(self) -> Result<Option<[Self; 2]>> {
        if !self.is_list() {
            return Ok(None);
        }
        let mut parser = self.document.inside(self.node);
        Ok(match [parser.element()?, parser.element()?, parser.element()?] {
            [Some(a), Some(b), None] => Some([a, b].map(|node| Self { node, ..self })),
            _ => None,
        })
    }

    /// The text of a string; `None` for any other value.
    pub fn quoted(self) -> Option<Cow<'a, str>> {
        self.node.is_string().then(|| Some(self.scalar()?.1))?
    }

    pub fn text(self) -> Result<Cow<'a, str>> {
        self.quoted().ok_or_else(|| self.mismatch("a name in quotes"))
    }

    pub fn string(self) -> Result<String> {
        let text = self.text()?;
        self.document.tally.add(0, heap(text.len())).map(|()| text.into_owned())
    }

    /// One of the words by which serde knows the variants of `T`, in any case.
    pub fn word<T: DeserializeOwned>(self) -> Result<T> {
        let word = self.quoted().ok_or_else(|| self.mismatch("a word in quotes"))?.to_lowercase();
        let word: StrDeserializer<serde::de::value::Error> = word.as_str().into_deserializer();
        T::deserialize(word).map_err(|cause| {
            self.error(format!("`{}` has an {}", self.key, cause).replacen("variant", "value", 1))
        })
    }

    pub fn flag(self) -> Result<bool> {
        match self.scalar() {
            Some((ScalarKind::Boolean(flag), _)) => Ok(flag),
            _ => Err(self.mismatch("true or false")),
        }
    }

    /// A number, also in quotes, as other programs write those that a float would round.
    pub fn decimal(self) -> Result<Decimal> {
        let number = match self.scalar() {
            Some((ScalarKind::Integer(radix), digits)) => {
                i128::from_str_radix(&digits, radix.value())
                    .ok()
                    .and_then(|integer| Decimal::try_from_i128_with_scale(integer, 0).ok())
                    .ok_or(Fault::TooLong)
            }
            Some((ScalarKind::Float | ScalarKind::String, text)) => number::parse(text.trim()),
            _ => return Err(self.mismatch("a number")),
        };
        number.map_err(|fault| self.refuse(fault))
    }

    pub fn natural(self) -> Result<u64> {
        number::natural(self.decimal()?).map_err(|fault| self.refuse(fault))
    }
}
