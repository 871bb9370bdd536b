//! The unit in which a dimension is counted, and how its numbers are shown.

mod amount;
mod choice;
mod duration;
mod measure;
mod restate;

use std::fmt;
use std::str::FromStr;

use num_integer::Integer;
use rust_decimal::{Decimal, RoundingStrategy};
use serde::{Deserialize, Serialize};

pub(crate) use self::amount::Amount;
pub(crate) use self::choice::{Conversion, MOST_PLACES, UnitChoice};
pub(crate) use self::measure::{Kind, Measure};
pub use self::restate::restate_values;
use crate::error::{Error, Result, message, option};
use crate::instance::Instance;

/// The finest fraction that is shown as one.
const FINEST_FRACTION: i128 = 128;

/// The unit of one dimension. The default is no unit.
///
/// As text it is a symbol such as `mm`, `in` or `GiB`. Reports show fractions for `in fractions`
/// or `fractions`, and feet and inches for `ft-in`, which counts inches. `mm as in` counts
/// millimetres and shows inches. Any unit of time is shown as in `1m30s`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Unit {
    /// What the numbers count.
    counted: Option<Measure>,
    /// What reports show: a measure of the same kind, and inches for feet and inches.
    shown: Option<Measure>,
    notation: Notation,
}

/// How numbers are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    #[default]
    Decimals,
    Fractions,
    FeetAndInches,
}

impl Unit {
    pub(crate) fn new(measure: Option<Measure>, notation: Notation) -> Self {
        Self { counted: measure, shown: measure, notation }
    }

    pub(crate) fn of(measure: Measure) -> Self {
        Self::new(Some(measure), Notation::Decimals)
    }

    /// The symbol of the unit that the numbers count, such as `mm`; empty if there is none.
    pub fn symbol(self) -> &'static str {
        self.counted.map_or("", Measure::symbol)
    }

    pub(crate) fn counted(self) -> Option<Measure> {
        self.counted
    }

    pub(crate) fn shown(self) -> Option<Measure> {
        self.shown
    }

    pub(crate) fn notation(self) -> Notation {
        self.notation
    }

    pub(crate) fn kind(self) -> Option<Kind> {
        self.counted.map(Measure::kind)
    }

    /// Feet with anything finer among them are shown as feet and inches.
    fn for_reports(self) -> Self {
        if self.shown == Some(Measure::Foot) && self.counted != self.shown {
            return Self { shown: Some(Measure::Inch), notation: Notation::FeetAndInches, ..self };
        }
        self
    }

    /// For bytes or a mass: the amount in a unit in which it has fewer digits, and few. That is
    /// likely the unit that it was written in. Failing that, a long number of bytes is rounded.
    fn respelled(self, number: Decimal) -> Option<String> {
        let (counted, shown) = self.counted.zip(self.shown)?;
        let own = counted.convert_closely(number, shown)?.normalize();
        let has_many_places = own.scale() > 3;
        if shown.kind() != Kind::Bytes && !(shown.kind() == Kind::Mass && has_many_places) {
            return None;
        }
        let shorter = shown.kind().usual().iter().rev().find_map(|&measure| {
            let other = counted.convert(number, measure)?.normalize();
            let is_short = other >= Decimal::ONE && other.mantissa() < own.mantissa().min(10_000);
            let is_plain = other.is_integer() || has_many_places;
            (is_short && is_plain).then(|| format!("{other} {}", measure.symbol()))
        });
        let is_long = shown.kind() == Kind::Bytes && has_many_places && own.mantissa() >= 1_000_000;
        let rounded = own.round_sf(6).filter(|_| is_long);
        shorter.or_else(|| Some(format!("~{} {}", rounded?.normalize(), shown.symbol())))
    }

    fn show(self, number: Decimal) -> String {
        let Some((counted, shown)) = self.counted.zip(self.shown) else {
            return self.notation.write(number);
        };
        if let Some(seconds) = counted.convert(number, Measure::Second) {
            return duration::write(seconds);
        }
        if let Some(exact) = counted.convert(number, shown).filter(|it| it.scale() <= 10) {
            return self.notation.write(exact);
        }
        match counted.convert_closely(number, shown).filter(|_| counted != shown) {
            Some(close) if self.notation == Notation::Decimals => {
                format!("~{}", close.round_dp(3).normalize())
            }
            Some(close) => {
                let sixty_fourths = close.saturating_mul(64.into()).round();
                format!("~{}", self.notation.write(sixty_fourths / Decimal::from(64)))
            }
            None => self.notation.write(number),
        }
    }
}

impl Notation {
    pub fn write(self, number: Decimal) -> String {
        let number = number.normalize();
        if number < Decimal::ZERO {
            return format!("-{}", self.write(number.abs()));
        }
        match self {
            Self::Decimals => number.to_string(),
            Self::Fractions => {
                let one = 10i128.pow(number.scale());
                let (whole, part) = number.mantissa().div_rem(&one);
                let common = part.gcd(&one);
                match (whole, part / common, one / common) {
                    (_, above, below) if above == 0 || FINEST_FRACTION % below != 0 => {
                        number.to_string()
                    }
                    (0, above, below) => format!("{above}/{below}"),
                    (_, above, below) => format!("{whole} {above}/{below}"),
                }
            }
            Self::FeetAndInches => {
                let inches = number % Decimal::from(12);
                let feet = ((number - inches) / Decimal::from(12)).normalize();
                match (feet.is_zero(), inches.is_zero()) {
                    (true, _) => format!("{}\"", Self::Fractions.write(inches)),
                    (false, true) => format!("{feet}'"),
                    (false, false) => format!("{feet}' {}\"", Self::Fractions.write(inches)),
                }
            }
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.counted != self.shown {
            write!(f, "{} as ", self.symbol())?;
        }
        match (self.notation, self.shown.map_or("", Measure::symbol)) {
            (Notation::Decimals, symbol) => f.write_str(symbol),
            (Notation::Fractions, "") => f.write_str("fractions"),
            (Notation::Fractions, symbol) => write!(f, "{symbol} fractions"),
            (Notation::FeetAndInches, _) => f.write_str("ft-in"),
        }
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = || {
            let shown = &text[..text.floor_char_boundary(40)];
            Error::input(format!("`{shown}` is not a unit")).help(
                "the units are mm, cm, m, in, ft, g, kg, t, oz, lb, ms, s, min, h, cores, and B to TB and TiB",
            )
        };
        let measure = |text: &str| Measure::of_symbol(text.trim()).ok_or_else(unknown);
        let (counted, shown) = text.split_once(" as ").unwrap_or(("", text));
        let unit = match (shown.trim(), shown.trim().strip_suffix("fractions")) {
            ("", _) => Self::default(),
            ("ft-in", _) => Self::new(Some(Measure::Inch), Notation::FeetAndInches),
            (_, Some("")) => Self::new(None, Notation::Fractions),
            (_, Some(symbol)) => Self::new(Some(measure(symbol)?), Notation::Fractions),
            (symbol, None) => Self::of(measure(symbol)?),
        };
        if counted.is_empty() {
            return Ok(unit);
        }
        let converted = Self { counted: Some(measure(counted)?), ..unit };
        if converted.kind() == unit.kind() { Ok(converted) } else { Err(unknown()) }
    }
}

impl From<Unit> for String {
    fn from(unit: Unit) -> Self {
        unit.to_string()
    }
}

impl TryFrom<String> for Unit {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl Instance {
    /// The unit of a dimension.
    pub fn unit(&self, dimension: usize) -> Unit {
        self.units.get(dimension).copied().unwrap_or_default()
    }

    /// `number` as the author of this instance writes that dimension, without the symbol.
    ///
    /// It is exact unless it starts with `~`, as a kerf of 3 mm does among inches.
    pub fn show(&self, dimension: usize, number: Decimal) -> String {
        self.unit(dimension).for_reports().show(number)
    }

    /// The symbol that follows what [`Instance::show`] gives. It is empty if there is no unit, and
    /// for durations and feet and inches, which carry their own marks.
    pub fn symbol(&self, dimension: usize) -> &str {
        let unit = self.unit(dimension).for_reports();
        let has_marks = unit.notation == Notation::FeetAndInches || unit.kind() == Some(Kind::Time);
        unit.shown.filter(|_| !has_marks).map_or("", Measure::symbol)
    }

    /// `number` with its symbol, for a sentence or a report: `6000 mm`, `31 7/8 in` or `12.5`.
    ///
    /// Bytes and masses that were written in another unit get that unit back, as `16 GB` and `6 GiB`
    /// do among mebibytes. Lengths keep one unit, since one tape measures them all.
    pub fn spell(&self, dimension: usize, number: Decimal) -> String {
        match (self.unit(dimension).respelled(number), self.symbol(dimension)) {
            (Some(text), _) => text,
            (None, "") => self.show(dimension, number),
            (None, "cores") if self.show(dimension, number) == "1" => "1 core".into(),
            (None, symbol) => format!("{} {symbol}", self.show(dimension, number)),
        }
    }

    /// The amount that `text` states, such as `0.5m` or `1/8`, in the unit of `dimension`. A bare
    /// number is in the unit of the items. An amount that is not exact is rounded up.
    ///
    /// # Errors
    ///
    /// If it is no amount in that dimension.
    pub fn measure(&self, dimension: usize, text: &str) -> Result<Decimal> {
        let unit = self.unit(dimension);
        let amount = Amount::parse(text, unit.kind()).map_err(|it| it.error("the value", text))?;
        let Some(from) = amount.measure().or(unit.shown) else { return Ok(amount.number) };
        let Some(to) = unit.counted else {
            return Err(Error::usage(format!("`{text}` has a unit, but the sizes have none"))
                .help(message!("leave it out, or name the sizes' unit with {}", option("unit"))));
        };
        let rounded = || {
            let close = from.convert_closely(amount.number, to)?;
            Some(close.round_dp_with_strategy(6, RoundingStrategy::AwayFromZero))
        };
        from.convert(amount.number, to).or_else(rounded).ok_or_else(|| {
            Error::usage(format!("`{text}` cannot be counted in {}, as the sizes are", to.symbol()))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_reads_back_and_shows_numbers_as_they_were_written() {
        for (name, number, shown) in [
            ("", "1.50", "1.5"),
            ("mm", "870.3", "870.3"),
            ("fractions", "0.125", "1/8"),
            ("in fractions", "47.9375", "47 15/16"),
            ("in fractions", "47.1", "47.1"),
            ("ft-in", "23.5", "1' 11 1/2\""),
            ("ft-in", "96", "8'"),
            ("ft-in", "-0.125", "-1/8\""),
            ("mm as in fractions", "809.625", "31 7/8"),
            ("mm as in fractions", "3", "~1/8"),
            ("mm as in", "3", "~0.118"),
        ] {
            let unit: Unit = name.parse().unwrap();
            assert_eq!(unit.to_string(), name);
            assert_eq!(unit.show(number.parse().unwrap()), shown);
        }
        for name in ["furlong", "kg as in", "mm as fractions", "mm as "] {
            assert!(name.parse::<Unit>().is_err(), "{name}");
        }
    }
}
