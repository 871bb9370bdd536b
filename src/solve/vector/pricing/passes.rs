//! The three passes of pricing for one bin type.

use super::bundles::Bundles;
use super::knapsack::{FoundPattern, Knapsack};
use super::table::Profit;
use crate::error::Result;
use crate::solve::Meter;
use crate::solve::vector::job::VectorPattern;
use crate::solve::vector::tuning::{DIVERSIFIED_OPENINGS, MOST_APPEARANCES};

pub(super) struct Passes<'a> {
    knapsack: Knapsack<'a>,
    bundles: &'a Bundles,
    /// The bundles that a pattern of interest may start with, and their bounds, the highest first.
    openings: Vec<(usize, Profit)>,
    break_even: Profit,
    /// The best pattern so far. Its profit starts at the lowest that is of interest.
    pub best: FoundPattern,
    pub patterns: Vec<VectorPattern>,
}

impl<'a> Passes<'a> {
    pub fn new(
        knapsack: Knapsack<'a>,
        bundles: &'a Bundles,
        floor: Profit,
        break_even: Profit,
    ) -> Self {
        let (openings, best) = (knapsack.openings(floor), FoundPattern::above(floor));
        Self { knapsack, bundles, openings, break_even, best, patterns: Vec::new() }
    }

    /// The number of openings whose bound is above break-even.
    fn promising(&self) -> usize {
        self.openings.partition_point(|opening| opening.1 > self.break_even)
    }

    fn keep(&mut self, found: FoundPattern) {
        self.patterns.push(self.knapsack.pattern(&found));
        if found.profit > self.best.profit {
            self.best = found;
        }
    }

    /// Seeks a pattern with a negative reduced cost for each opening. No bundle is in many of them,
    /// since a master can use only few patterns that share one.
    pub fn diversify(&mut self, work: u64, meter: &mut Meter) -> Result<()> {
        let (count, until) = (self.promising(), meter.after(work));
        let each = work / (count as u64).clamp(1, DIVERSIFIED_OPENINGS.max(count as u64 / 8));
        let mut appearances = vec![0; self.bundles.list.len()];
        for at in 0..count {
            let (opening, mut found) = (self.openings[at].0, FoundPattern::above(self.break_even));
            if self.knapsack.is_allowed(opening) && meter.spent() < until {
                self.knapsack.search(opening, &mut found, meter.after(each), meter)?;
            }
            for &bundle in &found.bundles {
                appearances[bundle] += 1;
                if appearances[bundle] == MOST_APPEARANCES {
                    self.knapsack.forbid(bundle);
                }
            }
            if !found.bundles.is_empty() {
                self.keep(found);
                meter.spend(200)?;
            }
        }
        self.knapsack.allow_all();
        Ok(())
    }

    /// Seeks the best pattern, and returns an upper bound on its profit.
    pub fn maximise(&mut self, work: u64, meter: &mut Meter) -> Result<Profit> {
        let (until, mut open) = (meter.after(work), self.best.profit);
        let mut found = FoundPattern::above(self.best.profit);
        for &(opening, bound) in &self.openings {
            if bound <= found.profit {
                break;
            }
            if meter.spent() >= until || !self.knapsack.search(opening, &mut found, until, meter)? {
                open = bound;
                break;
            }
        }
        if !found.bundles.is_empty() {
            self.keep(found);
        }
        Ok(open.max(self.best.profit))
    }

    /// Calls `discount` with shapes and the amounts to take off their dual values, so that no
    /// pattern's profit is above `ceiling`. Each opening's discount is the whole excess of its best
    /// pattern.
    pub fn discount(
        &mut self,
        ceiling: Profit,
        work: u64,
        meter: &mut Meter,
        mut discount: impl FnMut(usize, u64),
    ) -> Result<()> {
        let (until, count) =
            (meter.after(work), self.openings.partition_point(|it| it.1 > ceiling));
        for (at, &(opening, bound)) in self.openings[..count].iter().enumerate() {
            let share = 4 * until.saturating_sub(meter.spent()) / (count - at + 3) as u64;
            let mut found = FoundPattern::above(ceiling);
            let is_exact = share > 0
                && self.knapsack.search(opening, &mut found, meter.after(share), meter)?;
            let (bundle, most) =
                (self.bundles.list[opening], if is_exact { found.profit } else { bound });
            discount(bundle.shape, ((most - ceiling) as u64).div_ceil(bundle.copies));
        }
        Ok(())
    }
}
