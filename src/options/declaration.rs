//! What it is to declare an option.
//!
//! The command line, TOML instances, experiments, Python and the page know no option by name. They
//! walk three lists of declarations: [`RULES`](super::RULES) set fields of an instance,
//! [`READING`](super::READING) those of `ReadOptions`, and `MODEL`, in `model/declared.rs`, those
//! of `ModelOptions`. A new option is one entry in a list, and the field that it sets.

use serde::Serialize;
use serde_json::Value;

use crate::error::{Error, Result, message, option};
use crate::instance::number;
use crate::instance::unit::{Amount, Kind};

/// An option that sets a field of `T`. Its default is that of the field.
pub struct Declaration<T> {
    /// In snake case, as TOML and Python spell it.
    pub name: &'static str,
    /// What values it takes.
    pub takes: ValueType,
    /// What it is for.
    pub purpose: Purpose,
    /// The words beside its control on the page.
    pub label: &'static str,
    /// One sentence without a full stop, for `--help` and Python's `help`.
    pub help: &'static str,
    pub(crate) field: Accessor<T>,
}

/// The way to a field. [`field!`] makes one for any type that serde reads and writes.
pub(crate) struct Accessor<T> {
    pub get: fn(&T) -> Value,
    pub set: fn(&mut T, Value) -> Result<()>,
}

/// The [`Accessor`] of this name.
macro_rules! field {
    ($name:ident) => {
        $crate::options::Accessor {
            get: |owner| serde_json::json!(owner.$name),
            set: |owner, value| {
                let read = serde_json::from_value(value);
                owner.$name = read.map_err(|it| $crate::error::Error::usage(it.to_string()))?;
                Ok(())
            },
        }
    };
}
pub(crate) use field;

/// The values that an option takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "type", content = "of", rename_all = "lowercase")]
pub enum ValueType {
    /// `true` or `false`.
    Switch,
    /// A whole number, from 0.
    Count,
    /// An amount in the first dimension, such as `3`, `3mm` or `1/8`. It scales with the sizes.
    Length,
    /// An amount per dimension, with commas between them.
    Amounts,
    /// One of these words. Each comes with its label on the page.
    Word(&'static [(&'static str, &'static str)]),
    /// Any text. The string stands for it in a usage line.
    Text(&'static str),
    /// The path of a file.
    File,
    /// Any number of texts of this form, which is `KEY=VALUE`. Each adds to the others.
    Pairs(&'static str),
}

/// What an option is for, which decides the subcommands that take it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Purpose {
    /// Reading any instance, or adding to it.
    Instance,
    /// Reading a list.
    List,
    /// The search of `solve`. It leaves the model as it is.
    Solving,
    /// The report of a packing. It leaves the packing as it is.
    Report,
    /// Building a model.
    Model,
    /// Finding a MIP start. Each subcommand has its own way to ask for one.
    Start,
}

/// A [`Declaration`] as front ends see it, whatever its field belongs to.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the fields are those of `Declaration`")]
pub struct Description {
    pub name: &'static str,
    #[serde(flatten)]
    pub takes: ValueType,
    pub purpose: Purpose,
    pub label: &'static str,
    pub help: &'static str,
    /// `null` for an option that is not set.
    pub default: Value,
}

impl<T: Default> Declaration<T> {
    /// All but its field.
    pub fn description(&self) -> Description {
        let Self { name, takes, purpose, label, help, field: _ } = *self;
        Description { name, takes, purpose, label, help, default: self.get(&T::default()) }
    }

    /// Its value in `owner`. A decimal is a string.
    pub fn get(&self, owner: &T) -> Value {
        (self.field.get)(owner)
    }

    /// Its value in `owner`, unless that is the default.
    pub fn changed(&self, owner: &T) -> Option<Value> {
        let value = self.get(owner);
        let as_number = |value: &Value| number::parse(value.as_str()?).ok();
        let default = self.get(&T::default());
        let is_default = match self.takes {
            ValueType::Length => as_number(&value) == as_number(&default),
            _ => value == default,
        };
        (!is_default).then_some(value)
    }

    /// Sets it from text. A length must be a plain number here, in the unit that `owner` counts in.
    ///
    /// # Errors
    ///
    /// If it takes no such value.
    pub fn set(&self, owner: &mut T, text: &str) -> Result<()> {
        let set = (self.field.set)(owner, self.takes.parse(self.name, text)?);
        match self.takes {
            ValueType::Word(_) => set.map_err(|_| self.takes.refusal(self.name, text)),
            _ => set,
        }
    }

    /// Gives it its default again.
    pub fn reset(&self, owner: &mut T) -> Result<()> {
        (self.field.set)(owner, self.get(&T::default()))
    }
}

/// The declaration of the option called `name`.
pub(crate) fn named<'a, T>(list: &'a [Declaration<T>], name: &str) -> Result<&'a Declaration<T>> {
    let found = list.iter().find(|declared| declared.name == name);
    found.ok_or_else(|| Error::usage(format!("`{name}` is not the name of an option")))
}

impl ValueType {
    /// The value that `text` gives the option `name`.
    pub(crate) fn parse(self, name: &str, text: &str) -> Result<Value> {
        let refusal = || self.refusal(name, text);
        Ok(match self {
            Self::Switch => text.parse::<bool>().map_err(|_| refusal())?.into(),
            Self::Count => text.trim().parse::<u64>().map_err(|_| refusal())?.into(),
            Self::Length => amount(name, text)?.into(),
            Self::Amounts => text.split(',').map(|it| amount(name, it)).collect::<Result<_>>()?,
            Self::Word(_) => text.to_lowercase().into(),
            Self::Text(_) | Self::File | Self::Pairs(_) => text.into(),
        })
    }

    /// The texts that set the option `name` to a value from TOML or JSON.
    ///
    /// # Errors
    ///
    /// If the value is of another type.
    pub fn texts(self, name: &str, value: &Value) -> Result<Vec<String>> {
        let refusal = || self.refusal(name, &value.to_string());
        let one = |value: &Value| match (self, value) {
            (Self::Switch, Value::Bool(_)) | (Self::Count, Value::Number(_)) => {
                Ok(value.to_string())
            }
            (Self::Length | Self::Amounts, Value::Number(number)) => exact(number),
            (Self::Switch | Self::Count, _) => Err(refusal()),
            (_, Value::String(text)) => Ok(text.clone()),
            _ => Err(refusal()),
        };
        match (self, value) {
            (Self::Pairs(_), Value::Array(pairs)) => pairs.iter().map(one).collect(),
            (Self::Amounts, Value::Array(amounts)) => {
                let amounts = amounts.iter().map(|it| amount(name, &one(it)?));
                let joined = amounts.collect::<Result<Vec<_>>>()?.join(",");
                Ok(Vec::from_iter((!joined.is_empty()).then_some(joined)))
            }
            _ => Ok(vec![one(value)?]),
        }
    }

    fn refusal(self, name: &str, given: &str) -> Error {
        let expected = match self {
            Self::Switch => "true or false".into(),
            Self::Count => "a whole number".into(),
            Self::Length => "a number, or text such as \"3mm\"".into(),
            Self::Amounts => "an amount, or a list with one per dimension".into(),
            Self::Word(words) => {
                let words: Vec<&str> = words.iter().map(|(word, _)| *word).collect();
                format!("one of {}", words.join(", "))
            }
            Self::Text(_) | Self::File => "text".into(),
            Self::Pairs(form) => format!("texts of the form {form}"),
        };
        Error::usage(message!("{} cannot be `{given}`", option(name)))
            .help(format!("it takes {expected}"))
    }
}

/// A number as text. A float of more than 15 digits may not be the one that was written.
fn exact(number: &serde_json::Number) -> Result<String> {
    let Some(float) = number.as_f64().filter(|_| number.is_f64()) else {
        return Ok(number.to_string());
    };
    let shortest = format!("{float:e}");
    let digits = shortest.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit);
    match digits.count() > f64::DIGITS as usize {
        true => Err(Error::usage("a number of more than 15 digits must stand in quotes")),
        false => Ok(shortest),
    }
}

/// Checks that `text` is an amount in some dimension, and gives it with a decimal point. It stays
/// text, since `500m` has no meaning until its dimension is known.
fn amount(name: &str, text: &str) -> Result<String> {
    let text = text.trim();
    Amount::parse_typed(text, None)
        .or_else(|_| Amount::parse_typed(text, Some(Kind::Bytes)))
        .map_err(|fault| {
            let cause = fault.error("the amount", text);
            Error::usage(message!("{}: {}", option(name), cause.cause())).help(
                "write a number with a decimal point, a fraction or a unit: 2.5, 1/8, 6m, 8ft",
            )
        })?;
    let text = text.replace(',', ".");
    Ok(number::parse(&text).map_or(text, |number| number.to_string()))
}
