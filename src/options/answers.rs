//! The options that settle doubts about a list: a column's role, a row's fate, the decimal mark.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, message, option};
use crate::options::summary::{ColumnRole, ListKind};

/// The sign between the whole part and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// How many bins a row stands for, in a list of bins that has no quantities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Supply {
    Unlimited,
    One,
}

/// Whether M, G, MB and GB are powers of 1024 or of 1000.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Prefixes {
    Binary,
    Decimal,
}

/// `[items: | bins:] HEADER = ROLE`, where `#3` stands for the header of the third column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ColumnAnswer {
    /// `None` is both.
    pub list: Option<ListKind>,
    pub header: String,
    pub role: ColumnRole,
}

/// `[items: | bins:] LINE [- LINE] = (keep | skip)`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RowAnswer {
    pub list: ListKind,
    pub lines: RangeInclusive<usize>,
    pub keep: bool,
}

impl Mark {
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

impl FromStr for Mark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::usage(message!("{} takes `point` or `comma`", option("decimal_mark")))),
        }
    }
}

/// Takes `items:` or `bins:` from the start of `text`.
fn aimed(text: &str) -> (Option<ListKind>, &str) {
    let strip = |list: ListKind| Some((Some(list), text.strip_prefix(list.prefix())?));
    strip(ListKind::Items).or_else(|| strip(ListKind::Bins)).unwrap_or((None, text))
}

impl FromStr for ColumnAnswer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (header, role) = text.rsplit_once('=').unwrap_or_default();
        let name = role.trim().to_lowercase().replace('-', "_");
        let role = ColumnRole::ALL.iter().find(|role| role.name() == name);
        let (list, header) = aimed(header.trim());
        let Some(&role) = role.filter(|_| !header.is_empty()) else {
            let roles: Vec<&str> = ColumnRole::ALL.iter().map(|role| role.name()).collect();
            return Err(Error::usage(message!(
                "{} takes HEADER=ROLE, and not `{text}`",
                option("column")
            ))
            .help(format!("the roles are {}", roles.join(", "))));
        };
        Ok(Self { list, header: header.trim().into(), role })
    }
}

impl fmt::Display for ColumnAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}={}", self.list.map_or("", ListKind::prefix), self.header, self.role.name())
    }
}

impl FromStr for RowAnswer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let read = || {
            let (lines, fate) = text.split_once('=')?;
            let (list, lines) = aimed(lines);
            let (first, last) = lines.split_once('-').unwrap_or((lines, lines));
            let lines = first.trim().parse().ok()?..=last.trim().parse().ok()?;
            let keep = ["skip", "keep"].iter().position(|&word| word == fate.trim())? == 1;
            let is_sound = *lines.start() > 0 && !lines.is_empty();
            is_sound.then(|| Self { list: list.unwrap_or(ListKind::Items), lines, keep })
        };
        read().ok_or_else(|| {
            Error::usage(message!(
                "{} takes LINE=keep or LINE=skip, and not `{text}`",
                option("row")
            ))
            .help("lines count from 1; `7-9=skip` names several, and `bins:7=skip` one of the bins")
        })
    }
}

impl fmt::Display for RowAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.list == ListKind::Bins {
            f.write_str(self.list.prefix())?;
        }
        write!(f, "{}", self.lines.start())?;
        if self.lines.end() > self.lines.start() {
            write!(f, "-{}", self.lines.end())?;
        }
        f.write_str(if self.keep { "=keep" } else { "=skip" })
    }
}
