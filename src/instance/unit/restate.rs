//! Moving a job to another unit, without changing which packings are valid or best.
//!
//! A job in inches is counted in millimetres once it has a kerf of 3 mm, since that is no decimal
//! number of inches.

use rust_decimal::Decimal;

use super::{Amount, MOST_PLACES, Measure, Notation, Unit, UnitChoice};
use crate::error::{Error, Result};
use crate::instance::{Instance, Minimize};

impl Instance {
    /// The number for `amount` in the first dimension; see [`Self::count_in`].
    pub(crate) fn count(&mut self, amount: Amount) -> Result<Decimal> {
        Ok(self.count_in(0, &[amount])?[0])
    }

    /// The numbers for `amounts` in a dimension. If one is not exact, all of the dimension moves to
    /// a unit in which it is. [`Self::restate_values`] must follow, once the job is complete.
    pub(crate) fn count_in(
        &mut self,
        dimension: usize,
        amounts: &[Amount],
    ) -> Result<Vec<Decimal>> {
        let unit = self.unit(dimension);
        let amounts = amounts.iter().map(|amount| amount.or_in(unit.shown));
        let exact = |amount: Amount| match amount.measure().zip(unit.counted) {
            Some((from, to)) if from != to => {
                from.convert(amount.number, to).filter(|it| it.scale() <= MOST_PLACES)
            }
            _ => Some(amount.number),
        };
        if let Some(numbers) = amounts.clone().map(exact).collect() {
            return Ok(numbers);
        }
        let mut choice = UnitChoice::new(unit);
        amounts.clone().for_each(|amount| choice.other(amount));
        for alike in self.dimensions_like(dimension) {
            self.amounts_mut(alike).for_each(|number| choice.other(Amount::bare(*number)));
        }
        let conversion = choice.finish()?;
        for alike in self.dimensions_like(dimension) {
            for number in self.amounts_mut(alike) {
                *number = conversion.count(Amount::bare(*number))?;
            }
        }
        self.set_unit(dimension, conversion.unit);
        amounts.map(|amount| conversion.count(amount)).collect()
    }

    /// Names the unit of a dimension and of those that are like it. The numbers stay as they are.
    pub(crate) fn set_unit(&mut self, dimension: usize, unit: Unit) {
        let count = self.units.len().max(self.dimension_count()).max(dimension + 1);
        let alike = self.dimensions_like(dimension);
        self.units.resize(count, Unit::default());
        self.units[alike.start..alike.end.min(count)].fill(unit);
    }

    /// Counts the widths of a job of sheets in the unit of its lengths. If only one of the two has
    /// a unit, the other's numbers are in that too.
    pub(crate) fn unite_sides(&mut self) -> Result<()> {
        let [length, width] = [0, 1].map(|side| self.unit(side));
        if !self.is_sheets() || length == width {
            return Ok(());
        }
        let are_alike = length.counted.zip(width.counted).is_none_or(|(a, b)| a == b);
        let (named, other) =
            if length.counted.is_some() { (length, width) } else { (width, length) };
        let is_plain = named.notation == Notation::Decimals && are_alike;
        let notation = if is_plain { other.notation } else { named.notation };
        self.set_unit(0, Unit { notation, ..named });
        if are_alike {
            return Ok(());
        }
        let widths =
            self.amounts_mut(1).map(|it| Amount::bare(std::mem::take(it)).or_in(width.counted));
        let widths: Vec<Amount> = widths.collect();
        let widths = self.count_in(0, &widths)?;
        self.amounts_mut(1).zip(widths).for_each(|(number, counted)| *number = counted);
        Ok(())
    }

    /// Every number that counts the unit of a dimension.
    fn amounts_mut(&mut self, dimension: usize) -> impl Iterator<Item = &mut Decimal> {
        let Self {
            name: _,
            dimensions: _,
            units: _,
            bins,
            items,
            kerf,
            trim,
            max_items: _,
            max_classes: _,
            balance: _,
            binary: _,
            conflicts: _,
            merge: _,
            partial: _,
            cover: _,
            layout: _,
            stages: _,
            first_cut: _,
            rotation: _,
            minimize: _,
            prefer: _,
            min_offcut,
            warnings: _,
            list_rows: _,
            directives: _,
        } = self;
        let of_job = [Some(kerf), Some(trim), min_offcut.as_mut()].into_iter().flatten();
        let of_bins = bins.iter_mut().flat_map(|bin| bin.fields());
        let fields = of_bins.chain(items.iter_mut().flat_map(|item| item.fields()));
        let of_fields = fields.flat_map(move |(_, field)| field.amounts(dimension));
        of_job.filter(move |_| dimension == 0).chain(of_fields)
    }
}

/// Keeps what the items' values mean, if the first dimension is no longer counted in the unit
/// that its author used: the `declared` one, or else that of the sizes.
///
/// Values meet lengths in two ways. Where material is minimized they are lengths, and are
/// converted. In a partial job an item without a value is worth its size; beside items with one,
/// it gets its size in the author's unit as its value.
pub fn restate_values(instance: &mut Instance, declared: Unit) -> Result<()> {
    let unit = instance.unit(0);
    let (Some(stated), Some(counted)) = (declared.counted.or(unit.shown), unit.counted) else {
        return Ok(());
    };
    if stated == counted || instance.items.iter().all(|item| item.value.is_none()) {
        return Ok(());
    }
    // An area is converted once for each side.
    let sides = instance.dimensions_like(0);
    let convert =
        |amount, from: Measure, to| sides.clone().try_fold(amount, |it, _| from.convert(it, to));
    for index in 0..instance.items.len() {
        let item = &instance.items[index];
        let value = match (item.value, instance.minimize) {
            (Some(value), Minimize::Material) => convert(value, stated, counted),
            // With a value, its extras would start to earn.
            (None, Minimize::Cost) if instance.partial => (item.extras() == 0
                && !item.options.is_empty())
            .then(|| convert(instance.worth_of(index), counted, stated))
            .flatten(),
            _ => continue,
        };
        let refusal = || {
            let (item, from, to) = (instance.item_title(index), stated.symbol(), counted.symbol());
            Error::input(format!("the worth of {item} cannot be restated from {from} to {to}"))
                .help(format!("give every item a `value`, or every length in {from}"))
        };
        instance.items[index].value = Some(value.ok_or_else(refusal)?);
    }
    Ok(())
}
