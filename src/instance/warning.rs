//! Doubts about how a job was read.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Message, message, option, printable};

/// A doubt that could change the plan. Its `Display` form adds the options that settle it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Warning {
    /// The doubt, and what was assumed.
    pub message: String,
    /// The file that it is about.
    pub file: Option<String>,
    /// The header of the column that it is about.
    pub column: Option<String>,
    /// The answers. The first confirms what was assumed.
    pub choices: Vec<Choice>,
}

/// An answer to a [`Warning`]. Pass its option and value to
/// [`ReadOptions::set`](crate::ReadOptions::set), and read again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choice {
    /// The answer in plain words, such as "the number of pieces".
    pub label: String,
    /// The option that gives it, such as `column`.
    pub option: String,
    /// That option's value, such as `Zq=demand`.
    pub value: String,
}

impl Warning {
    pub(crate) fn new(file: &str, message: impl AsRef<str>) -> Self {
        Self {
            message: printable(message.as_ref()),
            file: Some(printable(file)),
            ..Self::default()
        }
    }

    /// Adds an answer.
    pub(crate) fn or(mut self, label: &str, option: &str, value: impl Into<String>) -> Self {
        self.choices.push(Choice {
            label: printable(label),
            option: option.into(),
            value: value.into(),
        });
        self
    }

    /// The error that this is under the option `strict`.
    pub(crate) fn refusal(&self) -> Error {
        let error = self.file.iter().fold(Error::input(&self.message), Error::in_file);
        self.choices.iter().fold(error, |error, choice| error.help(choice.remedy()))
    }
}

impl Choice {
    fn remedy(&self) -> Message {
        message!("if it is {}, use {}", &self.label, option(&self.option).set_to(&self.value))
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.remedy()))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.iter().try_for_each(|file| write!(f, "{}: ", printable(file)))?;
        f.write_str(&printable(&self.message))?;
        self.choices.iter().try_for_each(|choice| write!(f, "; {choice}"))
    }
}
