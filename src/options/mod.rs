//! What a user may add to an instance file.

pub(crate) mod amend;
mod answers;
mod declaration;
mod declared;
pub(crate) mod format;
mod spelling;
pub(crate) mod summary;

use std::collections::BTreeMap;
use std::path::PathBuf;

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

pub(crate) use self::answers::{
    ColumnAnswer, ColumnFact, Empty, Mark, Prefixes, RowAnswer, Rows, Supply,
};
pub(crate) use self::declaration::{Accessor, field, named};
pub use self::declaration::{Declaration, Description, Purpose, ValueType};
pub use self::declared::{READING, RULES};
pub use self::format::InputFormat;
pub use self::summary::{ColumnRole, ColumnSummary, ListKind, ListSummary};
use crate::error::{Error, Result, Warning, message, option};
use crate::instance::Instance;
use crate::instance::unit::{Amount, Measure};

/// How to read an instance file, and what to add to it.
///
/// [`ReadOptions::set`] sets any option by its name. Serde reads and writes the options that are
/// set, under the same names. A decimal is written as a string, and read from a string, an integer,
/// or a float of at most 15 digits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Map<String, Value>", try_from = "Map<String, Value>")]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format; by default its ending says, or else its content.
    pub input_format: Option<InputFormat>,
    /// The layout of a file of bare numbers.
    pub numbers: Option<String>,
    /// The instance to take from a file that holds several.
    pub pick: Option<String>,
    /// Whether a doubt is an error, as it is by default; see [`Error::questions`]. Otherwise the
    /// likeliest reading is taken, and the doubt is in [`Instance::warnings`].
    pub strict: bool,
    /// For an item list: a list of bin types.
    pub bins: Option<PathBuf>,
    /// The sheet of a workbook that holds the items.
    pub sheet: Option<String>,
    /// The sheet that holds the bin types: in the list of bins, or else in the items' workbook.
    pub bins_sheet: Option<String>,
    /// For an item list: an amount per dimension, as it was written.
    pub(crate) capacity: Vec<String>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) unit: Option<Measure>,
    pub(crate) decimal_mark: Option<Mark>,
    pub(crate) supply: Option<Supply>,
    pub(crate) bytes: Option<Prefixes>,
    pub(crate) columns: Vec<ColumnAnswer>,
    pub(crate) rows: Vec<RowAnswer>,
    /// The [`RULES`] that replace the file's, by name.
    pub(crate) rules: BTreeMap<&'static str, Value>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            input_format: None,
            numbers: None,
            pick: None,
            strict: true,
            bins: None,
            sheet: None,
            bins_sheet: None,
            capacity: Vec::new(),
            encoding: None,
            unit: None,
            decimal_mark: None,
            supply: None,
            bytes: None,
            columns: Vec::new(),
            rows: Vec::new(),
            rules: BTreeMap::new(),
        }
    }
}

impl ReadOptions {
    /// Sets an instance option or a list option of the command, such as `capacity` to `6m` or
    /// `max_items` to `3`. A switch takes `true` or `false`. `column` and `row` add to those before.
    ///
    /// # Errors
    ///
    /// If there is no such option, or it takes no such value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        if let Some(sides) = sides_of_a_sheet(value).filter(|_| name == "capacity") {
            return self.set_sheet(sides);
        }
        let Ok(rule) = named(RULES, name) else { return named(READING, name)?.set(self, value) };
        let mut value = rule.takes.parse(name, value)?;
        // A length cannot be counted before the file is read. Any other value is tried at once.
        if rule.takes != ValueType::Length {
            let mut trial = Instance::default();
            rule.set(&mut trial, &as_text(&value))?;
            // A switch at its default leaves the file's as it is.
            if rule.takes == ValueType::Switch && rule.changed(&trial).is_none() {
                self.rules.remove(name);
                return Ok(());
            }
            value = rule.get(&trial);
        }
        self.rules.insert(rule.name, value);
        Ok(())
    }

    /// Sets the capacity to the sides of a sheet, and the layout to sheets.
    fn set_sheet(&mut self, sides: [String; 2]) -> Result<()> {
        if self.gives("layout") && !self.gives_sheets() {
            let (capacity, layout) = (option("capacity"), option("layout").set_to("vectors"));
            return Err(Error::usage(message!(
                "{} is a sheet, which {} has not",
                capacity,
                layout
            ))
            .help("put commas between the dimensions of a vector"));
        }
        for text in ValueType::Amounts.texts("capacity", &Value::from(Vec::from(sides)))? {
            named(READING, "capacity")?.set(self, &text)?;
        }
        self.set("layout", "sheets")
    }

    /// Whether the user has said that the bins are sheets.
    pub(crate) fn gives_sheets(&self) -> bool {
        self.rules.get("layout").is_some_and(|layout| layout == "sheets")
    }

    /// Whether the user gave the rule called `name`.
    pub(crate) fn gives(&self, name: &str) -> bool {
        self.rules.contains_key(name)
    }

    /// Whether the user gave the length called `name`, and it is not zero.
    pub(crate) fn gives_positive(&self, name: &str) -> bool {
        self.rules
            .get(name)
            .is_some_and(|value| as_text(value).contains(|c: char| c.is_numeric() && c != '0'))
    }

    /// Under `strict`, stops with every one of `doubts` as a question.
    pub(crate) fn ensure_no_doubt(&self, doubts: &[Warning]) -> Result<()> {
        if self.strict && !doubts.is_empty() { Err(Error::asking(doubts)) } else { Ok(()) }
    }
}

/// The two sides in `2440x1220`. In `8x4ft`, the unit is that of both.
pub fn sides_of_a_sheet(text: &str) -> Option<[String; 2]> {
    let (length, width) = text.split_once(['x', 'X', '×'])?;
    let (length, width) = (length.trim(), width.trim());
    let measure = |text| Amount::parse_typed(text, None).ok()?.measure();
    let unit = measure(width).filter(|_| measure(length).is_none()).map_or("", Measure::symbol);
    Some([format!("{length}{unit}"), width.into()])
}

/// A switch, a number or a string as [`ReadOptions::set`] takes it.
pub(crate) fn as_text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// An option that is not set is left out, so stored options stay the same as others are added.
impl From<ReadOptions> for Map<String, Value> {
    fn from(options: ReadOptions) -> Self {
        let reading = READING.iter().filter_map(|it| Some((it.name, it.changed(&options)?)));
        reading.chain(options.rules.clone()).map(|(name, value)| (name.into(), value)).collect()
    }
}

impl TryFrom<Map<String, Value>> for ReadOptions {
    type Error = Error;

    fn try_from(values: Map<String, Value>) -> Result<Self> {
        let mut options = Self::default();
        for (name, value) in &values {
            let rule = named(RULES, name).map(|it| it.takes);
            let takes = rule.or_else(|_| named(READING, name).map(|it| it.takes))?;
            takes.texts(name, value)?.iter().try_for_each(|text| options.set(name, text))?;
        }
        Ok(options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survives_json(text: &str) -> ReadOptions {
        let options: ReadOptions = toml::from_str(text).unwrap();
        let json = serde_json::to_string(&options).unwrap();
        assert_eq!(serde_json::from_str::<ReadOptions>(&json).unwrap(), options);
        options
    }

    #[test]
    fn comes_exactly_from_toml_and_survives_json() {
        let options = survives_json(
            "input_format = 'csv'\ncapacity = [0.3, 16, '0.12345678901234567890']\n\
             kerf = 2.675\nmax_items = 3\nbinary = true\nmerge = false\nstrict = false",
        );
        assert_eq!(
            serde_json::json!(options),
            serde_json::json!({
                "input_format": "csv", "capacity": ["0.3", "16", "0.1234567890123456789"],
                "kerf": "2.675", "max_items": 3, "binary": true, "strict": false,
            })
        );
        assert_eq!(survives_json("capacity = 6e3").capacity, ["6000"]);
        assert_eq!(serde_json::to_string(&ReadOptions::default()).unwrap(), "{}");
    }

    #[test]
    fn holds_what_can_be_set_by_name() {
        let named = [
            ("capacity", "6m"),
            ("kerf", "1/8in"),
            ("minimize", "material"),
            ("encoding", "cp1251"),
            ("unit", "mm"),
            ("decimal_mark", "comma"),
            ("column", "bins:a=b=max_demand"),
            ("row", "7-9=skip"),
            ("sheet", "Parts"),
        ];
        let mut options = ReadOptions::default();
        named.iter().for_each(|(name, value)| options.set(name, value).unwrap());
        let text = named.map(|(name, value)| format!("{name} = '{value}'\n")).concat();
        assert_eq!(survives_json(&text), options);
    }

    #[test]
    fn refuses_what_it_would_round_or_ignore() {
        for text in [
            "kerf = 0.12345678901234567",
            "kerf = [1, 2]",
            "kerf = nan",
            "kref = 1",
            "binary = 'false'",
            "max_items = 2.5",
            "minimize = 'waste'",
            "trim = '3 furlongs'",
            "column = 'Zq'",
            "column = 'Zq=count'",
            "row = '0=skip'",
            "encoding = 'latin-99'",
        ] {
            assert!(toml::from_str::<ReadOptions>(text).is_err(), "{text}");
        }
    }
}
