//! Pieces that need not be packed: the shortfall of a partial job, and extras.
//!
//! A partial job has two objectives, the most worth and then the least cost. They become one by a
//! cost on each piece left out, so high that no saving in bins makes up for one unit of worth.

use std::cmp::Reverse;

use num_integer::Integer;
use rust_decimal::Decimal;

use super::scale::Scale;
use super::{Origin, Problem};
use crate::error::{Error, Result};
use crate::instance::Instance;

impl Problem {
    /// No best packing has bins that cost more: these are the costliest, one per piece in demand.
    pub fn cost_ceiling(&self) -> i128 {
        let mut bins: Vec<_> = self.bins.iter().filter(|bin| bin.cost > 0).collect();
        bins.sort_unstable_by_key(|bin| Reverse(bin.cost));
        let mut pieces: u64 = self.items.iter().map(|item| item.demand).sum();
        let costs = bins.into_iter().map(|bin| {
            let taken = bin.quantity.map_or(pieces, |quantity| quantity.min(pieces));
            pieces -= taken;
            i128::from(bin.cost) * i128::from(taken)
        });
        costs.sum()
    }

    /// The cost of all the bins whose cost is negative, which a best packing opens in any case.
    pub fn prepaid(&self) -> i128 {
        let bins = self
            .bins
            .iter()
            .map(|bin| i128::from(bin.cost.min(0)) * i128::from(bin.quantity.unwrap_or(0)));
        bins.fold(0, i128::saturating_add)
    }

    /// No packing has a lower objective: every bin of negative cost, and every extra.
    pub fn cost_floor(&self) -> i128 {
        let extras =
            self.items.iter().map(|item| -i128::from(item.earning) * i128::from(item.extras));
        extras.fold(self.prepaid(), i128::saturating_add)
    }

    /// The cost of leaving out every piece that may be left out.
    pub fn total_shortfall_cost(&self) -> i128 {
        let costs = self
            .items
            .iter()
            .filter_map(|item| Some(i128::from(item.shortfall_cost?) * i128::from(item.demand)));
        costs.sum()
    }

    /// Takes over the extras of `instance`, and lets pieces be left out if it is partial.
    pub fn allow_optional_pieces(&mut self, instance: &Instance, origin: &Origin) -> Result<()> {
        for (item, twins) in self.items.iter_mut().zip(&origin.items) {
            item.extras = twins.iter().map(|&twin| instance.items[twin].extras()).sum();
            if let Some(value) = instance.items[twins[0]].value.filter(|_| item.extras > 0) {
                let what = || format!("the value of {}", instance.item_title(twins[0]));
                let scale = Scale::of([Decimal::new(1, self.cost_scale), value]);
                item.earning = scale.units(value, Decimal::ZERO, what)?.cast_signed();
            }
        }
        if instance.partial {
            let least = self.cost_ceiling().saturating_sub(self.cost_floor()).saturating_add(1);
            self.allow_shortfall(instance, origin, least)?;
        }
        Ok(())
    }

    /// Lets every piece be left out, at `weight` for each unit of its worth.
    fn allow_shortfall(
        &mut self,
        instance: &Instance,
        origin: &Origin,
        weight: i128,
    ) -> Result<()> {
        let wanted = (0..self.items.len()).filter(|&item| self.items[item].demand > 0);
        let wanted: Vec<(usize, usize)> =
            wanted.map(|item| (item, origin.items[item][0])).collect();
        let scale = Scale::of(wanted.iter().map(|&(_, twin)| instance.worth_of(twin)));
        let worth = |&(_, twin): &(usize, usize)| {
            let what = || format!("the worth of {}", instance.item_title(twin));
            scale.units(instance.worth_of(twin), Decimal::ZERO, what)
        };
        let worths: Vec<u64> = wanted.iter().map(worth).collect::<Result<_>>()?;
        let unit = worths.iter().fold(0, |unit, worth| worth.gcd(&unit)).max(1);
        let weighted = |units: u64| {
            i64::try_from(weight.saturating_mul(units.into())).map_err(|_| {
                Error::limit(
                    "the worths and the costs together have too many digits for one objective",
                )
                .help("round the values or sizes, or the costs, to the precision that matters")
            })
        };
        self.shortfall_weight = weighted(1)?;
        self.worth_unit = Decimal::new(unit.cast_signed(), scale.places);
        for (&(item, _), worth) in wanted.iter().zip(worths) {
            self.items[item].shortfall_cost = Some(weighted(worth / unit)?);
        }
        Ok(())
    }
}
