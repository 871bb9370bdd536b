//! All that shapes a result but its instance, as one flat table of keys.

use std::path::Path;

use serde::Serialize;
use toml::Table;

use crate::error::{Error, Mention, Result};
use crate::model::declared::{MODEL, descriptions};
use crate::model::{ModelFormat, ModelOptions, StartFormat};
use crate::options::ValueType::{Switch, Text};
use crate::options::{Declaration, Description, Purpose, ReadOptions, field, named};

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Options {
    #[serde(flatten)]
    pub read: ReadOptions,
    #[serde(flatten)]
    pub model: ModelOptions,
    #[serde(flatten)]
    pub write: WriteOptions,
}

/// The options of `vbp2lp` that shape only the files.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct WriteOptions {
    pub fixed_mps: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub marked_mps: bool,
    pub start_format: Option<String>,
}

const WRITING: &[Declaration<WriteOptions>] = &[
    Declaration {
        name: "fixed_mps",
        takes: Switch,
        purpose: Purpose::Model,
        label: "Fixed MPS",
        help: "Write MPS with its fields in fixed positions",
        field: field!(fixed_mps),
    },
    Declaration {
        name: "marked_mps",
        takes: Switch,
        purpose: Purpose::Model,
        label: "Marked MPS",
        help: "Write MPS with its integer columns between MARKER lines",
        field: field!(marked_mps),
    },
    Declaration {
        name: "start_format",
        takes: Text("SOLVER"),
        purpose: Purpose::Start,
        label: "Start for",
        help: "The solver that is to read the start",
        field: field!(start_format),
    },
];

fn declared() -> impl Iterator<Item = Description> {
    descriptions().chain(WRITING.iter().map(Declaration::description))
}

impl Options {
    pub fn keys() -> impl Iterator<Item = &'static str> {
        declared().map(|option| option.name)
    }

    /// Keys that are missing take their defaults, so older records compare as they should.
    pub fn from_table(table: &Table) -> Result<Self, String> {
        let mut options = Self::default();
        for (key, value) in table {
            options.set(key, value).map_err(|error| {
                let sentences = [error.cause()].into_iter().chain(error.remedies());
                sentences.map(|it| it.spelled(as_key)).collect::<Vec<_>>().join("; ")
            })?;
        }
        options.write.start_format()?;
        if options.write.fixed_mps && options.write.marked_mps {
            return Err("`fixed_mps` and `marked_mps` do not go together".into());
        }
        Ok(options)
    }

    fn set(&mut self, key: &str, value: &toml::Value) -> Result<()> {
        let option = declared().find(|option| option.name == key);
        let option = option.ok_or_else(|| Error::input(format!("unknown key `{key}`")))?;
        for text in option.takes.texts(key, &serde_json::json!(value))? {
            match (named(MODEL, key), named(WRITING, key)) {
                (Ok(option), _) => option.set(&mut self.model, &text),
                (_, Ok(option)) => option.set(&mut self.write, &text),
                _ => self.read.set(key, &text),
            }?;
        }
        Ok(())
    }

    /// Whether a result made with these options is also that of `other`. `strict` only decides
    /// whether a result is made at all.
    pub fn give_same_result(&self, other: &Self) -> bool {
        let read = ReadOptions { strict: other.read.strict, ..self.read.clone() };
        Self { read, ..self.clone() } == *other
    }

    /// The options that may change the instance's optimum, as text. Empty if there are none.
    pub fn job_changes(&self) -> String {
        let mut read =
            ReadOptions { strict: true, pick: None, input_format: None, ..self.read.clone() };
        read.rules.retain(|name, _| !["merge", "prefer", "min_offcut"].contains(name));
        if read == ReadOptions::default() {
            String::new()
        } else {
            serde_json::json!(read).to_string()
        }
    }

    pub fn to_table(&self) -> Table {
        Table::try_from(self).expect("options come from TOML")
    }
}

impl WriteOptions {
    pub fn mps_format(&self) -> ModelFormat {
        match (self.fixed_mps, self.marked_mps) {
            (true, _) => ModelFormat::FixedMps,
            (_, true) => ModelFormat::MarkedMps,
            _ => ModelFormat::Mps,
        }
    }

    pub fn start_format(&self) -> Result<StartFormat, String> {
        let Some(word) = &self.start_format else { return Ok(StartFormat::of(Path::new("a.mst"))) };
        let named = StartFormat::NAMES.iter().find(|(name, _)| name == word);
        named.map(|&(_, format)| format).ok_or_else(|| {
            let names: Vec<&str> = StartFormat::NAMES.iter().map(|&(name, _)| name).collect();
            format!("unknown solver `{word}`, expected one of {}", names.join(", "))
        })
    }
}

/// An option as an experiment gives it, such as `unit = "mm"`. Limits are no keys, and are spelled
/// as the flags of `batch`.
pub(super) fn as_key(mention: &Mention) -> String {
    match mention.toml_line() {
        _ if Options::keys().all(|key| key != mention.option) => mention.flag(),
        Some(line) => format!("`{line}`"),
        None => format!("the key `{}`", mention.option),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_options_as_keys_and_limits_as_flags() {
        use crate::error::option;
        let mentions = [option("pick").set_to("a\"b"), option("max_items"), option("max_memory")];
        let spelled = [r#"`pick = 'a"b'`"#, "the key `max_items`", "--max-memory"];
        assert_eq!(mentions.each_ref().map(as_key), spelled);
    }

    #[test]
    fn takes_keys_of_each_kind_and_gives_them_back() {
        let table = "kerf = 2.5\nreduce = true\nfixed_mps = true".parse().unwrap();
        let options = Options::from_table(&table).unwrap();
        assert!(options.read.gives("kerf") && options.model.reduce && options.write.fixed_mps);
        assert_eq!(Options::from_table(&options.to_table()), Ok(options));
        assert!(Options::from_table(&"from_the_future = 1".parse().unwrap()).is_err());
    }
}
