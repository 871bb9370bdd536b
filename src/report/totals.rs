//! Sums over all the bins of a packing.

use rust_decimal::Decimal;

use crate::instance::Instance;
use crate::solution::{Packing, Pattern};

pub(super) struct Totals {
    /// Per bin type.
    pub used: Vec<u128>,
    pub pieces: u128,
    /// Per dimension; empty if a sum has more digits than a decimal holds.
    pub material: Vec<Material>,
}

/// Where the capacity of the bins went, in one dimension.
pub(super) struct Material {
    pub capacity: Decimal,
    pub load: Decimal,
    pub waste: Decimal,
    /// The part of the waste that lies between pieces.
    pub kerf: Decimal,
}

impl Totals {
    pub fn new(instance: &Instance, packing: &Packing) -> Self {
        let (mut used, mut pieces) = (vec![0; instance.bins.len()], 0);
        for pattern in &packing.patterns {
            used[pattern.bin] += u128::from(pattern.count);
            pieces += u128::from(pattern.count) * u128::from(pattern.pieces());
        }
        let over_bins = |each: &dyn Fn(&Pattern) -> Decimal| {
            exact_sum(packing.patterns.iter().map(|pattern| (each(pattern), pattern.count.into())))
        };
        let material = |d: usize| {
            Some(Material {
                capacity: over_bins(&|pattern| instance.bins[pattern.bin].capacity[d])?,
                load: over_bins(&|pattern| pattern.load[d])?,
                waste: over_bins(&|pattern| pattern.waste[d])?,
                kerf: match d {
                    0 => over_bins(&|pattern| pattern.kerf_loss(instance))?,
                    _ => Decimal::ZERO,
                },
            })
        };
        let material: Option<_> = (0..instance.dimension_count()).map(material).collect();
        Self { used, pieces, material: material.unwrap_or_default() }
    }

    pub fn bins(&self) -> u128 {
        self.used.iter().sum()
    }
}

impl Pattern {
    /// The pieces in one bin.
    pub(super) fn pieces(&self) -> u64 {
        self.items.iter().map(|placement| placement.count).sum()
    }

    /// What the cuts between the pieces of one bin take. The check saw that it fits the bin.
    pub(super) fn kerf_loss(&self, instance: &Instance) -> Decimal {
        instance.kerf.saturating_mul(self.pieces().saturating_sub(1).into())
    }
}

/// The sum of each number times its count, unless that cannot be held without rounding.
pub(super) fn exact_sum(terms: impl IntoIterator<Item = (Decimal, u128)>) -> Option<Decimal> {
    let (mut units, mut places) = (0i128, 0);
    for (number, count) in terms {
        let number = number.normalize();
        let finer = places.max(number.scale());
        let term = number.mantissa().checked_mul(count.try_into().ok()?)?;
        let term = term.checked_mul(10i128.pow(finer - number.scale()))?;
        units = units.checked_mul(10i128.pow(finer - places))?.checked_add(term)?;
        places = finer;
    }
    Decimal::try_from_i128_with_scale(units, places).ok().map(|sum| sum.normalize())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_exactly_or_not_at_all() {
        let (tenth, large) = (Decimal::new(1, 1), Decimal::new(i64::MAX, 3));
        assert_eq!(exact_sum([(2.into(), 4), (tenth, 3)]), Some(Decimal::new(83, 1)));
        assert_eq!(exact_sum([(large, 99_999_999_999)]), None);
    }
}
