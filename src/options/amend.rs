//! Applying the options to an instance that has been read.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use crate::error::{Error, Result};
use crate::instance::unit::{Amount, Kind, MOST_PLACES, Measure, Notation, UnitChoice};
use crate::instance::{Instance, Unit, Warning};
use crate::options::ReadOptions;

/// A bare kerf that comes to more millimetres than this was probably meant in a smaller unit.
const WIDEST_KERF: f64 = 60.0;

impl ReadOptions {
    /// Adds to the instance of `file` all that the options say.
    pub(crate) fn amend(&self, instance: &mut Instance, file: &str) -> Result<()> {
        instance.max_items = self.max_items.or(instance.max_items);
        instance.binary |= self.binary;
        instance.merge |= self.merge;
        instance.partial |= self.partial;
        instance.minimize = self.minimize.unwrap_or(instance.minimize);
        instance.prefer = self.prefer.or(instance.prefer);
        if let Some(measure) = self.unit {
            instance.name_unit(measure);
        }
        let kerf = self.kerf_text().map(|text| instance.amount(&text, file)).transpose()?;
        if let Some(kerf) = kerf {
            instance.warnings.extend(wide_kerf(instance, kerf, file));
            instance.kerf = instance.count(kerf)?;
        }
        if let Some(text) = &self.amounts.trim {
            let trim = instance.amount(text, file)?;
            instance.trim = instance.count(trim)?;
        }
        if let Some(text) = &self.amounts.min_offcut {
            instance.amount(text, file)?;
            instance.min_offcut = Some(instance.measure(0, text)?);
        }
        Ok(())
    }
}

impl Instance {
    /// Reads an amount in the first dimension. If it has a unit and the sizes have none, they get
    /// the likeliest.
    fn amount(&mut self, text: &str, file: &str) -> Result<Amount> {
        let amount = Amount::parse(text, self.unit(0).kind());
        let amount =
            amount.map_err(|fault| Error::usage(fault.error("the amount", text).message()))?;
        if let Some(like) = amount.measure() {
            self.assume_unit(like, &format!("`{text}`"), file);
        }
        Ok(amount)
    }

    /// Gives the first dimension a unit if it has none, because `cause` is in the unit `like`.
    /// The longest bar decides: 6000 is in millimetres, 6 in metres, 96 in inches.
    pub(crate) fn assume_unit(&mut self, like: Measure, cause: &str, file: &str) {
        if self.unit(0).counted().is_some() {
            return;
        }
        let longest = self.bins.iter().filter_map(|bin| bin.capacity.first()).max();
        let longest = longest.and_then(Decimal::to_f64).unwrap_or_default();
        let (measure, is_sure) = match (like, longest) {
            _ if like.kind() != Kind::Length => (like, true),
            _ if self.unit(0).notation() == Notation::Fractions => (Measure::Inch, true),
            (_, 1500.0..) => (Measure::Millimetre, !like.is_imperial()),
            (Measure::Inch | Measure::Foot, 61.0..) => (Measure::Inch, true),
            (Measure::Foot, _) => (Measure::Foot, longest <= 30.0),
            (_, ..30.0) if like.is_imperial() => (Measure::Foot, false),
            (_, ..30.0) => (Measure::Metre, like == Measure::Metre),
            (Measure::Metre, _) => (Measure::Centimetre, false),
            _ => (like, like == Measure::Centimetre),
        };
        self.name_unit(measure);
        if !is_sure {
            let message = format!("{cause} is in {}, but the sizes have no unit", like.symbol());
            self.warnings.push(unit_doubt(file, &message, measure));
        }
    }

    /// Names the unit of the first dimension, if it has none.
    fn name_unit(&mut self, measure: Measure) {
        if self.unit(0).counted().is_none() {
            self.set_first_unit(Unit::new(Some(measure), self.unit(0).notation()));
        }
    }

    fn set_first_unit(&mut self, unit: Unit) {
        self.units.resize(self.units.len().max(self.dimension_count()).max(1), Unit::default());
        self.units[0] = unit;
    }

    /// The number for `amount` in the first dimension. If that is not exact, all of the dimension
    /// moves to a unit in which it is.
    pub(crate) fn count(&mut self, amount: Amount) -> Result<Decimal> {
        let (unit, amount) = (self.unit(0), amount.or_in(self.unit(0).shown()));
        let Some((from, to)) = amount.measure().zip(unit.counted()) else {
            return Ok(amount.number);
        };
        if let Some(number) =
            from.convert(amount.number, to).filter(|it| from == to || it.scale() <= MOST_PLACES)
        {
            return Ok(number);
        }
        let mut choice = UnitChoice::new(unit);
        choice.other(amount);
        self.lengths_mut().for_each(|number| choice.other(Amount::bare(*number)));
        let conversion = choice.finish()?;
        for number in self.lengths_mut() {
            *number = conversion.count(Amount::bare(*number))?;
        }
        self.set_first_unit(conversion.unit);
        conversion.count(amount)
    }

    /// Every number in the first dimension.
    fn lengths_mut(&mut self) -> impl Iterator<Item = &mut Decimal> {
        let of_bins = (self.bins.iter_mut())
            .flat_map(|bin| bin.capacity.first_mut().into_iter().chain(&mut bin.trim));
        let sizes = self.items.iter_mut().flat_map(|item| &mut item.options);
        (of_bins.chain(sizes.filter_map(|size| size.first_mut())))
            .chain([&mut self.kerf, &mut self.trim])
            .chain(&mut self.min_offcut)
    }
}

/// Warns that sizes without a unit were read as `measure`, and offers the others of its kind.
pub(crate) fn unit_doubt(file: &str, cause: &str, measure: Measure) -> Warning {
    let message = format!("{cause}; they are read as {}", measure.symbol());
    let others = measure.kind().usual().iter().filter(|&&other| other != measure);
    [&measure].into_iter().chain(others).fold(Warning::new(file, message), |warning, measure| {
        warning.or(measure.symbol(), "unit", measure.symbol())
    })
}

/// A bare kerf is in the items' unit, which few mean if that is metres or feet.
fn wide_kerf(instance: &Instance, kerf: Amount, file: &str) -> Option<Warning> {
    let unit = instance.unit(0).shown().filter(|unit| unit.kind() == Kind::Length)?;
    let millimetres = kerf.number.to_f64()? * unit.ratio(Measure::Millimetre);
    let is_fraction_of_foot = unit == Measure::Foot && kerf.unit.notation() == Notation::Fractions;
    if kerf.measure().is_some() || (millimetres <= WIDEST_KERF && !is_fraction_of_foot) {
        return None;
    }
    let smaller = if is_fraction_of_foot { Measure::Inch } else { Measure::Millimetre };
    let [taken, likelier] = [unit, smaller].map(|it| format!("{}{}", kerf.number, it.symbol()));
    let message = format!("the kerf has no unit, so it is {taken}, like the sizes");
    let warning = Warning::new(file, message).or(&taken, "kerf", &taken);
    (unit != smaller).then(|| warning.or(&likelier, "kerf", &likelier))
}
