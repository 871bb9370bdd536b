//! Sizes, capacities and lengths, which may be strings with units and fractions.
//!
//! The first reading of a file notes the amounts of each dimension. If any is more than a plain
//! number, the dimension's unit is then chosen, and a second reading counts them all in it.

use std::ops::Range;

use rust_decimal::Decimal;

use super::value::TomlValue;
use crate::error::{Result, Warning};
use crate::instance::reading::Reading;
use crate::instance::unit::{Amount, Conversion, Kind, Notation, UnitChoice};
use crate::instance::{Instance, Unit};
use crate::io::source::Source;

/// What an amount is. The sizes decide the unit.
#[derive(Clone, Copy)]
pub(super) enum AmountRole {
    Size,
    Other,
}

/// The amounts of a file, by dimension.
#[derive(Default)]
pub(super) struct Measures {
    dimensions: Vec<DimensionUnits>,
    /// The number of units that the file declares.
    declared: usize,
    /// Whether all amounts count the unit of the first dimension, as the sides of sheets do.
    is_one_unit: bool,
}

#[derive(Default)]
struct DimensionUnits {
    declared: Unit,
    /// What its unit or its name says that it measures, which tells metres from millicores.
    expected: Option<Kind>,
    choice: UnitChoice,
    /// Where the first amount with a unit or a fraction stands, or the first that contradicts it.
    marked: Option<(Range<usize>, Option<Kind>)>,
    /// Whether some amount can only be a duration.
    has_durations: bool,
    /// The first amount that has no unit and is not 0, with its key.
    bare: Option<(String, Decimal)>,
    /// Set for the second reading.
    conversion: Option<Conversion>,
}

impl Measures {
    /// Takes the `names` of the dimensions, the value of the key `units`, and whether the bins are sheets.
    pub fn declare(
        &mut self,
        names: &[String],
        units: Option<TomlValue>,
        is_sheets: bool,
    ) -> Result<()> {
        if !self.dimensions.is_empty() {
            return Ok(());
        }
        let unit = |_, name: TomlValue| name.text()?.parse::<Unit>().map_err(|it| name.locate(it));
        let units = units.map(|units| units.per_dimension(unit)).transpose()?.unwrap_or_default();
        self.declared = units.len();
        self.is_one_unit = is_sheets && units.len() < 2;
        self.dimensions.extend((0..names.len().max(units.len())).map(|d| {
            let declared = units.get(d).copied().unwrap_or_default();
            let expected = declared.kind().or_else(|| Kind::of_dimension(names.get(d)?));
            DimensionUnits::new(declared, expected)
        }));
        Ok(())
    }

    /// An amount, or a list with one per dimension.
    pub fn vector(&mut self, value: TomlValue, role: AmountRole) -> Result<Vec<Decimal>> {
        value.per_dimension(|dimension, value| self.read(value, dimension, role))
    }

    /// The number that `value` states, or in the second reading its number of the chosen unit.
    pub fn read(
        &mut self,
        value: TomlValue,
        dimension: usize,
        role: AmountRole,
    ) -> Result<Decimal> {
        let dimension = if self.is_one_unit { 0 } else { dimension };
        if dimension >= self.dimensions.len() {
            self.dimensions.resize_with(dimension + 1, DimensionUnits::default);
        }
        let dimension = &mut self.dimensions[dimension];
        let amount = match value.quoted() {
            Some(text) => Amount::parse(text, dimension.expected).map_err(|it| value.refuse(it))?,
            None => Amount::bare(value.decimal()?),
        };
        if let Some(conversion) = &dimension.conversion {
            return conversion.count(amount).map_err(|error| value.locate(error));
        }
        dimension.note(amount, value, role);
        Ok(amount.number)
    }

    /// Expects durations in each dimension that has turned out to have one, so that `5m` is minutes
    /// there. Returns whether the first reading must start again for that.
    pub fn expect_durations(&mut self) -> bool {
        let is_new = |it: &DimensionUnits| it.has_durations && it.expected.is_none();
        let is_needed = self.dimensions.iter().any(is_new);
        for dimension in self.dimensions.iter_mut().filter(|it| is_new(it)) {
            *dimension = DimensionUnits::new(dimension.declared, Some(Kind::Time));
        }
        is_needed
    }

    /// Ends the first reading, and returns whether a second is needed.
    pub fn choose_units(&mut self, source: &Source) -> Result<bool> {
        for dimension in &mut self.dimensions {
            if let Some((place, _)) = &dimension.marked {
                let conversion = dimension.choice.finish();
                dimension.conversion =
                    Some(conversion.map_err(|it| source.locate(place.clone(), it))?);
            }
        }
        Ok(self.dimensions.iter().any(|dimension| dimension.conversion.is_some()))
    }

    /// Gives the instance its units, and a warning for each that a plain number was assumed to be in.
    pub fn finish(self, source: &Source, reading: &mut Reading) {
        reading.declared_unit = self.dimensions.first().map(|it| it.declared).unwrap_or_default();
        let instance = &mut reading.instance;
        let count = if self.declared > 0 { self.declared } else { instance.dimension_count() };
        let dimensions = self.dimensions.iter().take(count);
        instance.units = dimensions.clone().map(DimensionUnits::unit).collect();
        if let Some(&unit) = instance.units.first().filter(|_| self.is_one_unit) {
            instance.set_unit(0, unit);
        }
        if instance.units.iter().all(|unit| *unit == Unit::default()) {
            instance.units.clear();
        }
        let doubts = dimensions.filter_map(DimensionUnits::doubt);
        instance.warnings.extend(doubts.map(|doubt| Warning::new(&source.name, doubt)));
    }
}

impl DimensionUnits {
    fn new(declared: Unit, expected: Option<Kind>) -> Self {
        Self { declared, expected, choice: UnitChoice::new(declared), ..Self::default() }
    }

    fn note(&mut self, amount: Amount, value: TomlValue, role: AmountRole) {
        match role {
            AmountRole::Size => self.choice.size(amount),
            AmountRole::Other => self.choice.other(amount),
        }
        let kind = amount.unit.kind();
        self.has_durations |= kind == Some(Kind::Time);
        if kind.is_none() && !amount.number.is_zero() {
            self.bare.get_or_insert_with(|| (value.key.into(), amount.number));
        }
        let is_news = |(_, known): &(_, Option<Kind>)| kind.is_some() && kind != *known;
        if amount.unit != Unit::default() && self.marked.as_ref().is_none_or(is_news) {
            self.marked = Some((value.span(), self.marked.take().and_then(|it| it.1).or(kind)));
        }
    }

    fn unit(&self) -> Unit {
        self.conversion.map_or(self.declared, |conversion| conversion.unit)
    }

    /// In Kubernetes' notation a plain number is one of cores, which is no guess.
    fn doubt(&self) -> Option<String> {
        let assumed = self.unit().shown().filter(|it| it.kind() != Kind::Cores)?.symbol();
        let (key, number) = self.bare.as_ref().filter(|_| self.declared.counted().is_none())?;
        Some(format!(
            "the number {number} under `{key}` has no unit where others have one, and is taken to \
             be in {assumed}; give it its unit, or name that of plain numbers in `units`"
        ))
    }
}

/// `number` as a fraction, if the author wrote that dimension so and it reads back the same.
pub(super) fn as_fraction(
    instance: &Instance,
    dimension: usize,
    number: Decimal,
) -> Option<String> {
    let unit = instance.unit(dimension);
    if unit.notation() == Notation::Decimals || unit.counted() != unit.shown() {
        return None;
    }
    let text = instance.show(dimension, number);
    let amount = Amount::parse(&text, unit.kind()).ok()?;
    let is_same =
        amount.number == number && amount.measure().is_none_or(|it| Some(it) == unit.counted());
    (is_same && amount.unit != Unit::default()).then_some(text)
}
