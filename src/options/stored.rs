//! The options as serde reads and writes them, in experiments and their records.

use std::fmt;
use std::path::PathBuf;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::ReadOptions;
use crate::error::{Error, Result};
use crate::instance::{Minimize, Preference};
use crate::options::InputFormat;

/// An option that is not set is not written, so records stay the same as options are added.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Stored {
    #[serde(skip_serializing_if = "is_unset")]
    input_format: Option<InputFormat>,
    #[serde(skip_serializing_if = "is_unset")]
    capacity: Texts,
    #[serde(skip_serializing_if = "is_unset")]
    bins: Option<PathBuf>,
    #[serde(skip_serializing_if = "is_unset", deserialize_with = "one_text")]
    kerf: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    max_items: Option<u64>,
    #[serde(skip_serializing_if = "is_unset")]
    binary: bool,
    #[serde(skip_serializing_if = "is_unset")]
    merge: bool,
    #[serde(skip_serializing_if = "is_unset")]
    pick: Option<String>,
    #[serde(skip_serializing_if = "is_unset", deserialize_with = "one_text")]
    trim: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    partial: bool,
    #[serde(skip_serializing_if = "is_unset")]
    minimize: Option<Minimize>,
    #[serde(skip_serializing_if = "is_unset")]
    prefer: Option<Preference>,
    #[serde(skip_serializing_if = "is_unset", deserialize_with = "one_text")]
    min_offcut: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    strict: bool,
    #[serde(skip_serializing_if = "is_unset")]
    sheet: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    bins_sheet: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    encoding: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    unit: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    decimal_mark: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    column: Texts,
    #[serde(skip_serializing_if = "is_unset")]
    row: Texts,
}

fn is_unset<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl From<ReadOptions> for Stored {
    fn from(options: ReadOptions) -> Self {
        Self {
            input_format: options.input_format,
            capacity: Texts(options.capacity_texts()),
            kerf: options.kerf_text(),
            bins: options.bins,
            max_items: options.max_items,
            binary: options.binary,
            merge: options.merge,
            pick: options.pick,
            trim: options.amounts.trim,
            partial: options.partial,
            minimize: options.minimize,
            prefer: options.prefer,
            min_offcut: options.amounts.min_offcut,
            strict: options.strict,
            sheet: options.sheet,
            bins_sheet: options.bins_sheet,
            encoding: options.encoding.map(|encoding| encoding.name().into()),
            unit: options.unit.map(|measure| measure.symbol().into()),
            decimal_mark: options.decimal_mark.map(|mark| mark.name().into()),
            column: Texts(options.columns.iter().map(ToString::to_string).collect()),
            row: Texts(options.rows.iter().map(ToString::to_string).collect()),
        }
    }
}

impl TryFrom<Stored> for ReadOptions {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        let mut options = Self {
            input_format: stored.input_format,
            bins: stored.bins,
            max_items: stored.max_items,
            binary: stored.binary,
            merge: stored.merge,
            pick: stored.pick,
            partial: stored.partial,
            minimize: stored.minimize,
            prefer: stored.prefer,
            strict: stored.strict,
            sheet: stored.sheet,
            bins_sheet: stored.bins_sheet,
            ..Self::default()
        };
        options.set_capacity(stored.capacity.0.iter().map(String::as_str))?;
        let single = [
            ("kerf", stored.kerf),
            ("trim", stored.trim),
            ("min_offcut", stored.min_offcut),
            ("encoding", stored.encoding),
            ("unit", stored.unit),
            ("decimal_mark", stored.decimal_mark),
        ];
        let mut texts = (single.into_iter().filter_map(|(name, text)| Some((name, text?))))
            .chain(stored.column.0.into_iter().map(|text| ("column", text)))
            .chain(stored.row.0.into_iter().map(|text| ("row", text)));
        texts.try_for_each(|(name, text)| options.set(name, &text))?;
        Ok(options)
    }
}

/// A text or a number, or a list of them. Numbers become text without rounding.
#[derive(Default, PartialEq, Serialize)]
#[serde(transparent)]
struct Texts(Vec<String>);

fn one_text<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    Option::<Texts>::deserialize(from)?.map(Texts::single).transpose()
}

impl Texts {
    fn single<E: de::Error>(self) -> Result<String, E> {
        let [text] =
            self.0.try_into().map_err(|_| E::custom("expected one number, found a list"))?;
        Ok(text)
    }
}

impl<'de> Deserialize<'de> for Texts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Texts {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number or a string")
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Self, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self, E> {
        let shortest = format!("{number:e}");
        let digits = shortest.bytes().take_while(|&byte| byte != b'e');
        if digits.filter(u8::is_ascii_digit).count() > f64::DIGITS as usize {
            return Err(E::custom("a number of more than 15 digits must stand in quotes"));
        }
        self.visit_str(&shortest)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        Ok(Self(vec![text.into()]))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(element) = list.next_element::<Self>()? {
            self.0.push(element.single()?);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::Decimal;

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
             kerf = 2.675\nmax_items = 3\nbinary = true\npick = 'a'",
        );
        assert_eq!(
            serde_json::to_string(&options).unwrap(),
            r#"{"input_format":"csv","capacity":["0.3","16","0.1234567890123456789"],"kerf":"2.675","max_items":3,"binary":true,"pick":"a"}"#
        );
        assert_eq!(options.kerf, Some(Decimal::new(2675, 3)));
        assert_eq!(survives_json("capacity = 6e3").capacity, [6000.into()]);
        assert_eq!(serde_json::to_string(&ReadOptions::default()).unwrap(), "{}");
    }

    #[test]
    fn holds_what_can_be_set_by_name() {
        let named = [
            ("capacity", "6m"),
            ("kerf", "1/8in"),
            ("trim", "15"),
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
