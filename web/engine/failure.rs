//! The library's errors in parts, for the page to lay out.

use std::fmt::Display;

use arcpack::{Error, ErrorKind, ListKind};
use serde::{Deserialize, Serialize};

use crate::sentence::Sentence;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// One of the page's two lists.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Parts,
    Stock,
}

impl Side {
    pub fn title(self) -> &'static str {
        if self == Self::Parts { "Parts" } else { "Stock" }
    }
}

impl From<ListKind> for Side {
    fn from(list: ListKind) -> Self {
        if list == ListKind::Items { Self::Parts } else { Self::Stock }
    }
}

#[derive(Serialize)]
pub struct Failure {
    kind: Kind,
    message: Sentence,
    pub remedies: Vec<Sentence>,
    pub place: Option<Box<Place>>,
    /// The option whose value is at fault.
    pub option: Option<Box<str>>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Input,
    Infeasible,
    Limit,
    Timeout,
    Internal,
}

#[derive(Serialize)]
pub struct Place {
    pub side: Option<Side>,
    pub file: String,
    pub line: Option<usize>,
    /// The row and the column of a table, from 0.
    pub row: Option<usize>,
    pub column: Option<usize>,
    /// The text before the fault, the fault, and the text after it.
    pub excerpt: Option<[String; 3]>,
}

impl Failure {
    pub fn input(cause: impl Display) -> Self {
        Self { kind: Kind::Input, ..Self::internal(cause) }
    }

    pub fn internal(cause: impl Display) -> Self {
        Self {
            kind: Kind::Internal,
            message: cause.to_string().into(),
            remedies: Vec::new(),
            place: None,
            option: None,
        }
    }

    pub fn timeout(seconds: f64) -> Self {
        Self {
            kind: Kind::Timeout,
            message: format!("{seconds} seconds gave no plan, and no proof that there is none")
                .into(),
            remedies: vec!["allow more time under “More choices”, or add stock".into()],
            place: None,
            option: None,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::NoPacking => Kind::Infeasible,
            ErrorKind::Limit => Kind::Limit,
            ErrorKind::Internal => Kind::Internal,
            _ => Kind::Input,
        };
        let place = error.file().map(|file| Place {
            side: None,
            file: file.into(),
            line: error.line(),
            row: None,
            column: error.column().map(|column| column - 1),
            excerpt: error.excerpt().map(|parts| <[&str; 3]>::from(parts).map(String::from)),
        });
        let message = error.cause().into();
        let remedies = error.remedies().iter().map(Sentence::from).collect();
        let named = error.cause().options().next().map(|mention| &*mention.option);
        let option = error.option().or(named).map(Box::from);
        Self { kind, message, remedies, place: place.map(Box::new), option }
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::internal(error)
    }
}

impl From<csv::Error> for Failure {
    fn from(error: csv::Error) -> Self {
        Self::internal(error)
    }
}
