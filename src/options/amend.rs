//! Applying the options to an instance that has been read.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use crate::error::{Error, Result, Warning};
use crate::instance::unit::{Amount, Kind, Measure, Notation};
use crate::instance::{Instance, Unit};
use crate::options::{Declaration, Purpose, RULES, ReadOptions, ValueType, as_text, named};

/// A bare kerf that comes to more millimetres than this was probably meant in a smaller unit.
const WIDEST_KERF: f64 = 60.0;

impl ReadOptions {
    /// Adds to the instance of `file` all that the options say.
    pub(crate) fn amend(&self, instance: &mut Instance, file: &str) -> Result<()> {
        // The layout decides which dimensions share the unit of the lengths below.
        if let Some(layout) = self.rules.get("layout") {
            named(RULES, "layout")?.set(instance, &as_text(layout))?;
        }
        instance.unite_sides()?;
        if let Some(measure) = self.unit {
            instance.name_unit(measure);
        }
        for rule in RULES {
            let Some(text) = self.rules.get(rule.name).map(as_text) else { continue };
            instance.set_rule(rule, &text, file).map_err(|error| error.in_option(rule.name))?;
        }
        Ok(())
    }
}

impl Instance {
    fn set_rule(&mut self, rule: &Declaration<Self>, text: &str, file: &str) -> Result<()> {
        if rule.takes != ValueType::Length {
            return rule.set(self, text);
        }
        let mut amount = self.amount(text, file)?;
        if rule.name == "kerf" {
            amount = likeliest_kerf(self, amount, file);
        }
        // A length that only a report uses is rounded, and leaves the sizes in their unit.
        let length = match rule.purpose {
            Purpose::Report => self.measure(0, text)?,
            _ => self.count(amount)?,
        };
        rule.set(self, &length.to_string())
    }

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
            self.set_unit(0, Unit::new(Some(measure), self.unit(0).notation()));
        }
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

/// A bare kerf is in the items' unit, which few mean if that is metres or feet. Such a one is a
/// doubt, and most likely in millimetres, or in inches if it is a fraction beside feet.
fn likeliest_kerf(instance: &mut Instance, kerf: Amount, file: &str) -> Amount {
    let Some(unit) = instance.unit(0).shown().filter(|unit| unit.kind() == Kind::Length) else {
        return kerf;
    };
    let millimetres = kerf.number.to_f64().unwrap_or_default() * unit.ratio(Measure::Millimetre);
    let is_fraction_of_foot = unit == Measure::Foot && kerf.unit.notation() == Notation::Fractions;
    let smaller = if is_fraction_of_foot { Measure::Inch } else { Measure::Millimetre };
    let is_wide = millimetres > WIDEST_KERF || is_fraction_of_foot;
    if kerf.measure().is_some() || unit == smaller || !is_wide {
        return kerf;
    }
    // No saw is thinner than a millimetre, so 0.1 beside metres is likelier to mean what it says.
    let is_smaller = is_fraction_of_foot || kerf.number >= Decimal::ONE;
    let readings = if is_smaller { [smaller, unit] } else { [unit, smaller] };
    let [taken, other] = readings.map(|it| format!("{}{}", kerf.number, it.symbol()));
    let sizes = unit.symbol();
    let message =
        format!("the kerf has no unit, and the sizes are in {sizes}; it is read as {taken}");
    let warning = Warning::new(file, message).or(&taken, "kerf", &taken).or(&other, "kerf", &other);
    instance.warnings.push(warning);
    kerf.or_in(Some(readings[0]))
}
