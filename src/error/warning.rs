//! Doubts about how a job was read.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Mention, Message, message, option, printable};

/// A doubt that could change the plan: by default one of [`Error::questions`](super::Error::questions).
/// Its `Display` form adds the options that settle it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Warning {
    /// The doubt, and what was assumed. It names no option and no folder.
    pub message: String,
    /// The name of the file that it is about, without its folder.
    pub file: Option<String>,
    /// The header of the column that it is about.
    pub column: Option<String>,
    /// The answers. The first is the likeliest, and confirms what was assumed.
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
        // A warning goes into reports and mapping files, which must not depend on where the job is.
        let name = Path::new(file).file_name().and_then(|name| name.to_str());
        Self {
            message: printable(message.as_ref()),
            file: Some(printable(name.unwrap_or(file))),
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

    /// The doubt, after the name of its file.
    pub(crate) fn located(&self) -> String {
        let file = self.file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default();
        printable(&(file + &self.message))
    }

    /// The doubt and its answers in one line, with the options as data.
    pub fn sentence(&self) -> Message {
        let add = |sentence, choice: &Choice| message!("{}; {}", sentence, choice.remedy());
        self.choices.iter().fold(self.located().into(), add)
    }

    /// That line as reports and files hold it, with the options as the command's flags.
    pub(crate) fn for_report(&self) -> String {
        self.sentence().spelled(Mention::flag)
    }
}

impl Choice {
    /// Its option, with its value.
    pub fn mention(&self) -> Mention {
        option(&self.option).set_to(&self.value)
    }

    pub(crate) fn remedy(&self) -> Message {
        message!("if it is {}, use {}", &self.label, self.mention())
    }
}

impl From<Warning> for Message {
    fn from(warning: Warning) -> Self {
        warning.sentence()
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.remedy()))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.sentence()))
    }
}
