//! Bringing all the amounts of one dimension to one unit, without rounding.
//!
//! That is the unit of the sizes wherever it can be. But 3 mm is no decimal number of inches, and
//! 1/8 in none of feet; then the numbers count in a smaller unit, and only reports use the sizes'.

use rust_decimal::Decimal;

use super::amount::Amount;
use super::measure::{Kind, Measure};
use super::{Notation, Unit};
use crate::error::{Error, Result};

/// A conversion may leave this many decimal places. More would use up the digits of a model.
pub(crate) const MOST_PLACES: u32 = 7;

/// What is known of a dimension's amounts so far.
#[derive(Default)]
pub(crate) struct UnitChoice {
    declared: Unit,
    /// Per measure, the greatest number of which all amounts in it are multiples. They convert
    /// exactly if it does.
    steps: Vec<(Option<Measure>, Decimal)>,
    /// The units that sizes are written in.
    of_sizes: Vec<Unit>,
    /// Of the other amounts, the one with the greatest number: a capacity.
    greatest: Amount,
}

/// The unit of a dimension, and the way into it.
#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    pub unit: Unit,
    /// What a number without a unit is in.
    bare: Option<Measure>,
}

impl UnitChoice {
    /// Numbers without a unit are in the `declared` one, or else in that of the sizes.
    pub fn new(declared: Unit) -> Self {
        Self { declared, ..Self::default() }
    }

    /// Notes the size of an item.
    pub fn size(&mut self, amount: Amount) {
        if !self.of_sizes.contains(&amount.unit) {
            self.of_sizes.push(amount.unit);
        }
        self.note(amount);
    }

    /// Notes a capacity, kerf or trim.
    pub fn other(&mut self, amount: Amount) {
        if amount.number > self.greatest.number {
            self.greatest = amount;
        }
        self.note(amount);
    }

    fn note(&mut self, amount: Amount) {
        let mut number = amount.number.abs();
        match self.steps.iter_mut().find(|(measure, _)| *measure == amount.measure()) {
            Some((_, step)) => {
                while !step.is_zero() {
                    (number, *step) = (*step, number.checked_rem(*step).unwrap_or_default());
                }
                *step = number;
            }
            None => self.steps.push((amount.measure(), number)),
        }
    }

    /// Chooses the unit.
    pub fn finish(&self) -> Result<Conversion> {
        let named = || self.steps.iter().filter_map(|step| step.0).chain(self.declared.counted);
        let Some(first) = named().next() else {
            return Ok(Conversion { unit: Unit::new(None, self.notation()), bare: None });
        };
        if let Some(other) = named().find(|other| other.kind() != first.kind()) {
            let (first, other) = (first.symbol(), other.symbol());
            return Err(Error::input(format!("{first} and {other} do not measure the same thing"))
                .help("give the sizes and the capacities of a dimension in units of one kind"));
        }
        // The smallest, though nobody wants to read single bytes.
        let of_sizes = self
            .of_sizes
            .iter()
            .filter_map(|unit| unit.counted)
            .min_by_key(|&it| (it == Measure::Byte, it));
        let by_default = (first.kind() == Kind::Cores).then_some(Measure::Core);
        let bare = self.declared.counted.or(of_sizes).or(by_default).or(self.greatest.measure());
        let Some(bare) = bare else {
            let message =
                format!("one number is in {}, but the sizes have no unit", first.symbol());
            return Err(Error::input(message).help("give the sizes their unit too"));
        };
        let smaller: &[Measure] = match first.kind() {
            Kind::Length if bare.is_imperial() => &[Measure::Inch, Measure::Millimetre],
            Kind::Length => &[Measure::Millimetre],
            Kind::Mass if bare.is_imperial() => &[Measure::Ounce, Measure::Gram],
            Kind::Mass => &[Measure::Gram],
            Kind::Bytes => &[Measure::Mebibyte, Measure::Megabyte, Measure::Byte],
            Kind::Cores => &[Measure::Millicore],
            Kind::Time => &[Measure::Second],
        };
        // Durations count in seconds, so that `500ms` in one cell does not change what all numbers mean.
        let is_open = first.kind() == Kind::Time && self.declared.counted.is_none();
        let usual = if is_open { Measure::Second } else { bare };
        let suits = |&target: &Measure| {
            self.steps.iter().all(|&(measure, step)| {
                let converted = measure.unwrap_or(bare).convert(step, target);
                converted.is_some_and(|it| it.scale() <= MOST_PLACES.max(step.scale()))
            })
        };
        let counted = [usual].iter().chain(smaller).copied().find(suits);
        let counted = counted.unwrap_or(smaller[smaller.len() - 1]);
        let shown = self.declared.shown.unwrap_or(usual);
        let unit = Unit { counted: Some(counted), shown: Some(shown), notation: self.notation() };
        Ok(Conversion { unit, bare: Some(bare) })
    }

    /// Feet and inches if the sizes are written so, and fractions if any size has one.
    fn notation(&self) -> Notation {
        let has = |notation| self.of_sizes.iter().any(|unit| unit.notation == notation);
        let has_feet = |unit: &Unit| {
            unit.notation == Notation::FeetAndInches || unit.counted == Some(Measure::Foot)
        };
        let is_in_inches = self.declared.shown.is_none_or(|shown| shown == Measure::Inch);
        if self.declared.notation != Notation::Decimals {
            self.declared.notation
        } else if has(Notation::FeetAndInches) && is_in_inches && self.of_sizes.iter().all(has_feet)
        {
            Notation::FeetAndInches
        } else if has(Notation::Fractions) || has(Notation::FeetAndInches) {
            Notation::Fractions
        } else {
            Notation::Decimals
        }
    }
}

impl Conversion {
    /// The number of the chosen unit in `amount`, which the choice has seen.
    pub fn count(&self, amount: Amount) -> Result<Decimal> {
        let (Some(from), Some(to)) = (amount.measure().or(self.bare), self.unit.counted) else {
            return Ok(amount.number);
        };
        from.convert(amount.number, to).ok_or_else(|| {
            let (number, from, to) = (amount.number, from.symbol(), to.symbol());
            Error::limit(format!("{number} {from} is past the limit of 28 digits in {to}"))
        })
    }
}

impl Unit {
    /// Reads the `sizes` and the `others` of one dimension, with or without units, and counts them
    /// all in one unit. The numbers come back in that order.
    ///
    /// # Errors
    ///
    /// If a text is no amount, or the units do not measure the same thing.
    pub fn count_all(
        dimension: Option<&str>,
        declared: Self,
        sizes: &[&str],
        others: &[&str],
    ) -> Result<(Self, Vec<Decimal>)> {
        let expected = declared.kind().or_else(|| Kind::of_dimension(dimension?));
        let expected =
            expected.or_else(|| sizes.iter().chain(others).find_map(|it| Kind::of_duration(it)));
        let parse = |text: &&str| {
            Amount::parse(text, expected).map_err(|fault| fault.error("an amount", text))
        };
        let amounts: Vec<Amount> = sizes.iter().chain(others).map(parse).collect::<Result<_>>()?;
        let mut choice = UnitChoice::new(declared);
        amounts[..sizes.len()].iter().for_each(|&size| choice.size(size));
        amounts[sizes.len()..].iter().for_each(|&other| choice.other(other));
        let conversion = choice.finish()?;
        let numbers = amounts.iter().map(|&amount| conversion.count(amount));
        Ok((conversion.unit, numbers.collect::<Result<_>>()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counted(name: &str, sizes: &[&str], others: &[&str]) -> Result<String> {
        let (unit, numbers) = Unit::count_all(Some(name), Unit::default(), sizes, others)?;
        Ok(format!("{numbers:?} {unit}"))
    }

    #[test]
    fn counts_in_the_unit_of_the_sizes_unless_that_would_round() {
        for (name, sizes, others, expected) in [
            ("x", &["2.4 m", "600mm"][..], &["6m", "3"][..], "[2400, 600, 6000, 3] mm"),
            ("x", &["2.4 m"], &["20ft", "3mm"], "[2.4, 6.096, 0.003] m"),
            ("x", &["31 7/8\""], &["8'", "1/8"], "[31.875, 96, 0.125] in fractions"),
            ("x", &["30\""], &["8'", "3mm"], "[762, 2438.4, 3] mm as in"),
            ("x", &["3'"], &["8'", "1/8in"], "[36, 96, 0.125] in as ft"),
            ("x", &["1980"], &["6000 mm"], "[1980, 6000] mm"),
            ("cpu", &["500m", "2"], &["4"], "[0.5, 2, 4] cores"),
            ("memory", &["12Gi", "512Mi"], &["16Gi"], "[12288, 512, 16384] MiB"),
            ("memory", &["1Gi"], &["2G"], "[1073.741824, 2000] MB as GiB"),
        ] {
            assert_eq!(counted(name, sizes, others).unwrap(), expected);
        }
        assert!(counted("x", &["2 kg"], &["6 m"]).is_err());
        assert!(counted("x", &["2.4"], &["6", "3mm"]).is_err());
    }
}
