//! Moving a job to another unit, without changing which packings are valid or best.
//!
//! A job in inches is counted in millimetres once it has a kerf of 3 mm, since that is no decimal
//! number of inches.

use rust_decimal::Decimal;

use super::{Amount, MOST_PLACES, Unit, UnitChoice};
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
        self.amounts_mut(dimension).for_each(|number| choice.other(Amount::bare(*number)));
        let conversion = choice.finish()?;
        for number in self.amounts_mut(dimension) {
            *number = conversion.count(Amount::bare(*number))?;
        }
        self.units[dimension] = conversion.unit;
        amounts.map(|amount| conversion.count(amount)).collect()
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
            binary: _,
            conflicts: _,
            merge: _,
            partial: _,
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
    for index in 0..instance.items.len() {
        let item = &instance.items[index];
        let value = match (item.value, instance.minimize) {
            (Some(value), Minimize::Material) => stated.convert(value, counted),
            // With a value, its extras would start to earn.
            (None, Minimize::Cost) if instance.partial => (item.options.iter().flatten().next())
                .filter(|_| item.extras() == 0)
                .and_then(|&size| counted.convert(size, stated)),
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
