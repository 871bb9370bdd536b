//! What a user may add to an instance file.

use std::path::PathBuf;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::InputFormat;

/// How to read an instance file, and what to add to it.
///
/// Serde reads and writes the fields under these names. A decimal is written as a string, and read
/// from a string, an integer, or a float of at most 15 digits, which its binary form determines.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format; by default its ending says, or else its content.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input_format: Option<InputFormat>,
    /// For an item list: the capacity of its one bin type, per dimension. Empty when not given.
    #[serde(with = "exact::list", skip_serializing_if = "Vec::is_empty")]
    pub capacity: Vec<Decimal>,
    /// For an item list: a list of bin types.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bins: Option<PathBuf>,
    /// Replaces the file's kerf.
    #[serde(with = "exact::option", skip_serializing_if = "Option::is_none")]
    pub kerf: Option<Decimal>,
    /// Replaces the file's cap on pieces per bin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_items: Option<u64>,
    /// Allows at most one piece of each item in a bin.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub binary: bool,
    /// Merges identical items and bin types of a `.vbp` or `.mvp` file, as in any other format.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub merge: bool,
    /// The instance to take from a file that holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pick: Option<String>,
}

/// Decimals through serde, without rounding.
mod exact {
    use std::fmt;

    use rust_decimal::Decimal;
    use serde::de::{self, SeqAccess, Visitor};
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::instance::number;

    /// A number or a list of numbers.
    struct Numbers(Vec<Decimal>);

    impl Numbers {
        fn single<E: de::Error>(self) -> Result<Decimal, E> {
            match self.0[..] {
                [number] => Ok(number),
                _ => Err(E::custom("expected one number, found a list")),
            }
        }
    }

    impl<'de> Deserialize<'de> for Numbers {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(Self(Vec::new()))
        }
    }

    impl<'de> Visitor<'de> for Numbers {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a number")
        }

        fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self, E> {
            Ok(Self(vec![number.into()]))
        }

        fn visit_u64<E: de::Error>(self, number: u64) -> Result<Self, E> {
            Ok(Self(vec![number.into()]))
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
            Ok(Self(vec![number::parse_decimal(text).map_err(E::custom)?]))
        }

        fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
            while let Some(element) = list.next_element::<Self>()? {
                self.0.push(element.single()?);
            }
            Ok(self)
        }
    }

    pub mod list {
        use super::*;

        pub fn serialize<S: Serializer>(numbers: &[Decimal], to: S) -> Result<S::Ok, S::Error> {
            to.collect_seq(numbers.iter().map(Decimal::to_string))
        }

        pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Decimal>, D::Error> {
            Ok(Numbers::deserialize(from)?.0)
        }
    }

    pub mod option {
        use super::*;

        pub fn serialize<S: Serializer>(it: &Option<Decimal>, to: S) -> Result<S::Ok, S::Error> {
            serde::Serialize::serialize(&it.map(|number| number.to_string()), to)
        }

        pub fn deserialize<'de, D: Deserializer<'de>>(it: D) -> Result<Option<Decimal>, D::Error> {
            Option::<Numbers>::deserialize(it)?.map(Numbers::single).transpose()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comes_exactly_from_toml_and_survives_json() {
        let text = "input_format = 'csv'\ncapacity = [0.3, 16, '0.12345678901234567890']\n\
                    kerf = 2.675\nmax_items = 3\nbinary = true\npick = 'a'";
        let options: ReadOptions = toml::from_str(text).unwrap();
        let capacity: Vec<_> = options.capacity.iter().map(Decimal::to_string).collect();
        assert_eq!(capacity, ["0.3", "16", "0.1234567890123456789"]);
        assert_eq!(options.kerf, Some(Decimal::new(2675, 3)));
        let json = serde_json::to_string(&options).unwrap();
        assert_eq!(serde_json::from_str::<ReadOptions>(&json).unwrap(), options);
        assert_eq!(
            toml::from_str::<ReadOptions>("capacity = 6e3").unwrap().capacity,
            [6000.into()]
        );
        assert_eq!(serde_json::to_string(&ReadOptions::default()).unwrap(), "{}");
    }

    #[test]
    fn refuses_what_it_would_round_or_ignore() {
        for text in ["kerf = 0.12345678901234567", "kerf = [1, 2]", "kerf = nan", "kref = 1"] {
            assert!(toml::from_str::<ReadOptions>(text).is_err(), "{text}");
        }
    }
}
