//! Where the capacity of bins went: of one bin, and summed over many.

use rust_decimal::Decimal;

use crate::instance::Instance;
use crate::solution::Pattern;

/// The waste of one bin in the first dimension, in three parts that add up to it. The excess of
/// a covered bin is none of them.
#[derive(Clone, Copy)]
pub(super) struct Waste {
    /// What the cuts take, with the one that frees the last piece.
    pub kerf: Decimal,
    /// Both ends together.
    pub trim: Decimal,
    pub leftover: Decimal,
    /// Whether the leftover reaches [`Instance::min_offcut`].
    pub is_offcut: bool,
}

/// Sums over some patterns. A sum that has more digits than a decimal holds is missing.
pub(super) struct Totals {
    pub bins: u128,
    pub pieces: u128,
    /// What the bins add to the objective.
    pub cost: Option<Decimal>,
    /// Per dimension; empty if any of these sums is missing.
    pub usage: Vec<Usage>,
}

/// The capacity of some bins in one dimension, and what became of it.
#[derive(Default)]
pub(super) struct Usage {
    pub capacity: Decimal,
    /// What was taken before the job.
    pub used: Decimal,
    pub load: Decimal,
    pub waste: Decimal,
    /// This and the next two are parts of the waste in the first dimension, and 0 in the others.
    pub kerf: Decimal,
    pub trim: Decimal,
    pub offcuts: Decimal,
}

impl Waste {
    pub fn of(pattern: &Pattern, instance: &Instance) -> Self {
        let leftover = pattern.leftover(instance);
        let lost = if instance.cover { Decimal::ZERO } else { pattern.waste[0] - leftover };
        let trim = instance.trim_of(pattern.bin).saturating_mul(Decimal::TWO).min(lost);
        let is_long = instance.min_offcut.is_some_and(|least| leftover >= least);
        Self { kerf: lost - trim, trim, leftover, is_offcut: is_long && !leftover.is_zero() }
    }

    /// The leftover if it is an offcut, and else 0.
    pub fn offcut(&self) -> Decimal {
        if self.is_offcut { self.leftover } else { Decimal::ZERO }
    }
}

impl Totals {
    pub fn new<'a>(instance: &Instance, patterns: impl IntoIterator<Item = &'a Pattern>) -> Self {
        let patterns: Vec<&Pattern> = patterns.into_iter().collect();
        let sum = |each: &dyn Fn(&Pattern) -> Decimal| {
            exact_sum(patterns.iter().map(|pattern| (each(pattern), pattern.count.into())))
        };
        let usage = |d: usize| {
            let part = |part: fn(Waste) -> Decimal| match d {
                0 => sum(&|pattern| part(Waste::of(pattern, instance))),
                _ => Some(Decimal::ZERO),
            };
            Some(Usage {
                capacity: sum(&|pattern| instance.bins[pattern.bin].capacity[d])?,
                used: sum(&|pattern| instance.bins[pattern.bin].used_in(d))?,
                load: sum(&|pattern| pattern.load[d])?,
                waste: sum(&|pattern| pattern.waste[d])?,
                kerf: part(|waste| waste.kerf)?,
                trim: part(|waste| waste.trim)?,
                offcuts: part(|waste| waste.offcut())?,
            })
        };
        let usage: Option<_> = (0..instance.dimension_count()).map(usage).collect();
        Self::with_usage(instance, &patterns, usage.unwrap_or_default())
    }

    pub fn with_usage(instance: &Instance, patterns: &[&Pattern], usage: Vec<Usage>) -> Self {
        let each = || patterns.iter().map(|it| (it, u128::from(it.count)));
        let pieces_in = |it: &Pattern| it.items.iter().map(|it| u128::from(it.count)).sum::<u128>();
        Self {
            bins: each().map(|(_, count)| count).sum(),
            pieces: each().map(|(it, count)| count * pieces_in(it)).sum(),
            cost: exact_sum(each().map(|(it, count)| (instance.cost_of(it.bin), count))),
            usage,
        }
    }

    /// What was taken before the job in each dimension, if anything was.
    pub fn used(&self) -> Option<Vec<Decimal>> {
        Some(self.each(|usage| usage.used)).filter(|used| used.iter().any(|it| !it.is_zero()))
    }

    /// One of the sums in each dimension.
    pub fn each(&self, sum: fn(&Usage) -> Decimal) -> Vec<Decimal> {
        self.usage.iter().map(sum).collect()
    }
}

impl Usage {
    /// The leftovers that are too short to be offcuts.
    pub fn scrap(&self) -> Decimal {
        self.waste - self.kerf - self.trim - self.offcuts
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
