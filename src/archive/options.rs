//! All that shapes a result but its instance, as one flat table of keys.

use std::path::Path;

use serde::de::{self, DeserializeOwned, Visitor};
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use crate::model::{ModelFormat, ModelOptions, StartFormat};
use crate::options::ReadOptions;
use crate::text::with_flags;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(super) struct Options {
    #[serde(flatten)]
    pub read: ReadOptions,
    #[serde(flatten)]
    pub model: ModelOptions,
    #[serde(flatten)]
    pub write: WriteOptions,
}

/// The options of `vbp2lp` that shape only the files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct WriteOptions {
    pub fixed_mps: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub marked_mps: bool,
    pub start_format: Option<String>,
}

impl Options {
    pub fn keys() -> impl Iterator<Item = &'static str> {
        [fields::<ReadOptions>(), fields::<ModelOptions>(), fields::<WriteOptions>()]
            .into_iter()
            .flatten()
            .copied()
    }

    /// Keys that are missing take their defaults, so older records compare as they should.
    pub fn from_table(table: &Table) -> Result<Self, String> {
        fn part<T: DeserializeOwned>(table: &Table) -> Result<T, String> {
            let mut own = table.clone();
            own.retain(|key, _| fields::<T>().contains(&key));
            own.try_into().map_err(|error: toml::de::Error| error.message().to_owned())
        }
        if let Some(key) = table.keys().find(|&key| Self::keys().all(|known| known != key)) {
            return Err(format!("unknown key `{key}`"));
        }
        let options = Self { read: part(table)?, model: part(table)?, write: part(table)? };
        options.write.start_format()?;
        if options.write.fixed_mps && options.write.marked_mps {
            return Err("`fixed_mps` and `marked_mps` do not go together".into());
        }
        Ok(options)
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

/// `text` with the options that it names spelled as an experiment gives them: "option `unit=mm`"
/// becomes `unit = "mm"`. Limits are no keys, and become the flags of `batch`.
pub(super) fn with_keys(text: &str) -> String {
    let as_key = |piece: &str| {
        let (option, rest) = piece.split_once('`')?;
        let (key, value) = option.split_once('=').unzip();
        let key = Options::keys().find(|&known| known == key.unwrap_or(option))?;
        Some(match value {
            Some(value) => format!("`{key} = {}`{rest}", Value::from(value)),
            None => format!("the key `{key}`{rest}"),
        })
    };
    let mut pieces = text.split("option `");
    let opening = pieces.next().unwrap_or_default().to_owned();
    let spelled = pieces
        .map(|piece| as_key(piece).unwrap_or_else(|| with_flags(&format!("option `{piece}"))));
    [opening].into_iter().chain(spelled).collect()
}

/// The keys that the struct `T` is read from. Serde tells them only to a deserializer, and asking
/// it means that a new instance or model option needs no change here.
fn fields<T: DeserializeOwned>() -> &'static [&'static str] {
    struct Listener<'a>(&'a mut &'static [&'static str]);

    impl<'de> de::Deserializer<'de> for Listener<'_> {
        type Error = de::value::Error;

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _name: &'static str,
            fields: &'static [&'static str],
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            *self.0 = fields;
            self.deserialize_any(visitor)
        }

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
            Err(de::Error::custom("there is nothing to read"))
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }

    let mut fields: &[&str] = &[];
    let _ = T::deserialize(Listener(&mut fields));
    fields
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_options_as_keys_and_limits_as_flags() {
        let text = r#"option `pick=a"b`, option `max_items` or option `max_memory`"#;
        assert_eq!(with_keys(text), r#"`pick = 'a"b'`, the key `max_items` or --max-memory"#);
    }

    #[test]
    fn takes_keys_of_each_kind_and_gives_them_back() {
        let table = "kerf = 2.5\nreduce = true\nfixed_mps = true".parse().unwrap();
        let options = Options::from_table(&table).unwrap();
        assert!(options.read.kerf.is_some() && options.model.reduce && options.write.fixed_mps);
        assert_eq!(Options::from_table(&options.to_table()), Ok(options));
        assert!(Options::from_table(&"from_the_future = 1".parse().unwrap()).is_err());
    }
}
