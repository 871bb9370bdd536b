//! What a user may add to an instance file.

pub(crate) mod amend;
mod answers;
pub(crate) mod format;
mod stored;
pub(crate) mod summary;

use std::path::PathBuf;

use encoding_rs::Encoding;
use rust_decimal::Decimal;
use serde::de::value::{self, StrDeserializer};
use serde::{Deserialize, Serialize};

pub(crate) use self::answers::{ColumnAnswer, Mark, RowAnswer};
pub use self::format::InputFormat;
use self::stored::Stored;
pub use self::summary::{ColumnRole, ColumnSummary, ListKind, ListSummary};
use crate::instance::unit::{Amount, Kind, Measure};

use crate::error::{Error, Message, Result, message, option};
use crate::instance::{Minimize, Preference, number};
use crate::io::source::encoding;

/// How to read an instance file, and what to add to it.
///
/// The plain options are fields. [`ReadOptions::set`] sets any option from text, and is the way to
/// the others, and to amounts with a unit.
///
/// Serde reads and writes the options under the same names. A decimal is written as a string, and
/// read from a string, an integer, or a float of at most 15 digits, which its binary form
/// determines.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format; by default its ending says, or else its content.
    pub input_format: Option<InputFormat>,
    /// For an item list: the capacity of its one bin type, per dimension, in the items' units.
    /// Empty when not given, or given with a unit.
    pub capacity: Vec<Decimal>,
    /// For an item list: a list of bin types.
    pub bins: Option<PathBuf>,
    /// Replaces the file's kerf, in the items' unit.
    pub kerf: Option<Decimal>,
    /// Replaces the file's cap on pieces per bin.
    pub max_items: Option<u64>,
    /// Allows at most one piece of each item in a bin.
    pub binary: bool,
    /// Merges identical items and bin types of a `.vbp` or `.mvp` file, as in any other format.
    pub merge: bool,
    /// The instance to take from a file that holds several.
    pub pick: Option<String>,
    /// Sets [`Instance::partial`](crate::Instance::partial).
    pub partial: bool,
    /// Replaces [`Instance::minimize`](crate::Instance::minimize).
    pub minimize: Option<Minimize>,
    /// Replaces [`Instance::prefer`](crate::Instance::prefer).
    pub prefer: Option<Preference>,
    /// Makes every [`Warning`](crate::Warning) an error.
    pub strict: bool,
    /// The sheet of a workbook that holds the items.
    pub sheet: Option<String>,
    /// The sheet that holds the bin types: in the list of bins, or else in the items' workbook.
    pub bins_sheet: Option<String>,
    pub(crate) amounts: Amounts,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) unit: Option<Measure>,
    pub(crate) decimal_mark: Option<Mark>,
    pub(crate) columns: Vec<ColumnAnswer>,
    pub(crate) rows: Vec<RowAnswer>,
}

/// Amounts as they were written, since `500m` has no meaning until its dimension is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Amounts {
    capacity: Vec<String>,
    kerf: Option<String>,
    pub trim: Option<String>,
    pub min_offcut: Option<String>,
}

impl ReadOptions {
    /// Sets the option called `name`: one of the fields, or one of these.
    ///
    /// | Name | Value |
    /// |---|---|
    /// | `capacity` | Amounts such as `6m` or `4,16Gi`. A bare number is in the items' unit |
    /// | `kerf`, `trim`, `min_offcut` | An amount, such as `3mm` or `1/8` |
    /// | `column` | `HEADER=ROLE`, with a [`ColumnRole`](crate::ColumnRole). Each adds to the others |
    /// | `row` | `LINE=keep` or `LINE=skip`. Each adds to the others |
    /// | `unit` | The unit of sizes that name none |
    /// | `decimal_mark` | `point` or `comma` |
    /// | `encoding` | The text's code page, such as `windows-1251` |
    ///
    /// # Errors
    ///
    /// If there is no such option, or it takes no such value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let unsuitable = || Error::usage(message!("{} cannot be `{value}`", option(name)));
        let flag = || value.parse::<bool>().map_err(|_| unsuitable());
        let lower = value.to_lowercase();
        let word = StrDeserializer::<value::Error>::new(&lower);
        let unknown = |cause: value::Error| unsuitable().help(cause.to_string());
        match name {
            "input_format" => {
                self.input_format = Some(InputFormat::deserialize(word).map_err(unknown)?)
            }
            "minimize" => self.minimize = Some(Minimize::deserialize(word).map_err(unknown)?),
            "prefer" => self.prefer = Some(Preference::deserialize(word).map_err(unknown)?),
            "capacity" => self.set_capacity(value.split(','))?,
            "kerf" => {
                let text = amount(name, value)?;
                self.kerf = number::parse(&text).ok();
                self.amounts.kerf = Some(text).filter(|_| self.kerf.is_none());
            }
            "trim" => self.amounts.trim = Some(amount(name, value)?),
            "min_offcut" => self.amounts.min_offcut = Some(amount(name, value)?),
            "max_items" => self.max_items = Some(value.trim().parse().map_err(|_| unsuitable())?),
            "binary" => self.binary = flag()?,
            "merge" => self.merge = flag()?,
            "partial" => self.partial = flag()?,
            "strict" => self.strict = flag()?,
            "bins" => self.bins = Some(value.into()),
            "pick" => self.pick = Some(value.into()),
            "sheet" => self.sheet = Some(value.into()),
            "bins_sheet" => self.bins_sheet = Some(value.into()),
            "encoding" => self.encoding = Some(encoding::named(value)?),
            "unit" => {
                let remedy = "give a symbol such as mm, cm, m, in, ft, kg or GiB";
                let measure = Measure::named(value.trim(), None);
                self.unit = Some(measure.ok_or_else(|| unsuitable().help(remedy))?);
            }
            "decimal_mark" => self.decimal_mark = Some(lower.parse()?),
            "column" => self.columns.push(value.parse()?),
            "row" => self.rows.push(value.parse()?),
            _ => return Err(Error::usage(format!("`{name}` is not the name of an option"))),
        }
        Ok(())
    }

    fn set_capacity<'a>(&mut self, texts: impl Iterator<Item = &'a str>) -> Result<()> {
        let texts: Vec<String> =
            texts.map(|text| amount("capacity", text)).collect::<Result<_>>()?;
        (self.capacity, self.amounts.capacity) =
            match texts.iter().map(|text| number::parse(text)).collect() {
                Ok(numbers) => (numbers, Vec::new()),
                Err(_) => (Vec::new(), texts),
            };
        Ok(())
    }

    /// The capacity, whichever way it was given.
    pub(crate) fn capacity_texts(&self) -> Vec<String> {
        match self.capacity[..] {
            [] => self.amounts.capacity.clone(),
            _ => self.capacity.iter().map(Decimal::to_string).collect(),
        }
    }

    /// The kerf, whichever way it was given.
    pub(crate) fn kerf_text(&self) -> Option<String> {
        self.kerf.map(|kerf| kerf.to_string()).or_else(|| self.amounts.kerf.clone())
    }
}

/// Checks that `text` is an amount in some dimension, and spells a plain number in the plain way.
fn amount(name: &str, text: &str) -> Result<String> {
    let text = text.trim();
    if let Ok(number) = number::parse(text) {
        return Ok(number.to_string());
    }
    match Amount::parse(text, None).or_else(|_| Amount::parse(text, Some(Kind::Bytes))) {
        Ok(_) => Ok(text.into()),
        Err(fault) => Err(Error::usage(fault.error(&Message::from(option(name)), text).message())
            .help("write a number with a decimal point, a fraction or a unit: 2.5, 1/8, 6m, 8ft")),
    }
}
