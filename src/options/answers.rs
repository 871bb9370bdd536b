//! The options that settle doubts about a list: a column's role, a row's fate, the decimal mark.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, message, option};
use crate::instance::unit::Measure;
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

/// `[items: | bins:] HEADER = FACT`, where `#3` stands for the header of the third column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ColumnAnswer {
    /// `None` is both.
    pub list: Option<ListKind>,
    pub header: String,
    pub fact: ColumnFact,
}

/// What the user says of a column. Each kind of fact settles its own doubts, and no others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColumnFact {
    Role(ColumnRole),
    /// The unit of its bare numbers, or what its prices are for.
    Unit(Measure),
    /// Its numbers count as they stand, whatever a header or a format shows beside them.
    AsIs,
    Empty(Empty),
}

/// What an empty cell means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Empty {
    /// The material above it.
    Above,
    /// No material, or no stock.
    None,
}

/// The facts that are neither a role nor a unit.
const FACTS: [(&str, ColumnFact); 3] = [
    ("as-is", ColumnFact::AsIs),
    ("empty:above", ColumnFact::Empty(Empty::Above)),
    ("empty:none", ColumnFact::Empty(Empty::None)),
];

/// `[items: | bins:] (LINE [- LINE] | hidden) = (keep | skip)`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RowAnswer {
    pub list: ListKind,
    pub rows: Rows,
    pub keep: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rows {
    Lines(RangeInclusive<usize>),
    /// Those that a filter or their author has hidden.
    Hidden,
}

impl Rows {
    /// Whether it names `line` by its number.
    pub fn contains(&self, line: usize) -> bool {
        matches!(self, Self::Lines(lines) if lines.contains(&line))
    }
}

impl From<ColumnRole> for ColumnFact {
    fn from(role: ColumnRole) -> Self {
        Self::Role(role)
    }
}

impl From<Measure> for ColumnFact {
    fn from(unit: Measure) -> Self {
        Self::Unit(unit)
    }
}

impl fmt::Display for ColumnFact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::Role(role) => role.name(),
            Self::Unit(unit) => unit.symbol(),
            fact => FACTS.iter().find(|it| it.1 == fact).map_or("", |it| it.0),
        })
    }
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
        let (header, word) = text.rsplit_once('=').unwrap_or_default();
        let word = word.trim().to_lowercase();
        let role = ColumnRole::ALL.iter().find(|role| role.name() == word.replace('-', "_"));
        let fact = (role.map(|&role| role.into()))
            .or(FACTS.iter().find(|it| it.0 == word).map(|it| it.1))
            .or(Measure::of_symbol(&word).map(ColumnFact::Unit));
        let (list, header) = aimed(header.trim());
        let Some(fact) = fact.filter(|_| !header.is_empty()) else {
            let roles: Vec<&str> = ColumnRole::ALL.iter().map(|role| role.name()).collect();
            return Err(Error::usage(message!(
                "{} takes HEADER=ROLE, and not `{text}`",
                option("column")
            ))
            .help(format!("the roles are {}", roles.join(", ")))
            .help("it also takes a unit such as mm, as-is, empty:above or empty:none"));
        };
        Ok(Self { list, header: header.trim().into(), fact })
    }
}

impl fmt::Display for ColumnAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}={}", self.list.map_or("", ListKind::prefix), self.header, self.fact)
    }
}

impl FromStr for RowAnswer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let read = || {
            let (lines, fate) = text.split_once('=')?;
            let (list, lines) = aimed(lines);
            let (first, last) = lines.split_once('-').unwrap_or((lines, lines));
            let keep = ["skip", "keep"].iter().position(|&word| word == fate.trim())? == 1;
            let rows = match (first.trim().parse(), last.trim().parse()) {
                (Ok(first @ 1..), Ok(last)) if first <= last => Rows::Lines(first..=last),
                _ if lines.trim() == "hidden" => Rows::Hidden,
                _ => return None,
            };
            Some(Self { list: list.unwrap_or(ListKind::Items), rows, keep })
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
        match &self.rows {
            Rows::Lines(lines) if lines.start() == lines.end() => write!(f, "{}", lines.start())?,
            Rows::Lines(lines) => write!(f, "{}-{}", lines.start(), lines.end())?,
            Rows::Hidden => f.write_str("hidden")?,
        }
        f.write_str(if self.keep { "=keep" } else { "=skip" })
    }
}
