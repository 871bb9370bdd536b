//! The covering knapsack behind every bound: the cheapest set of bins and skips whose profits reach
//! a given total.

use num_integer::div_ceil;

use super::problem::{Cost, INFEASIBLE};
use crate::solve::tuning::{COVER_BRANCHES, COVER_SUPPLIES};

/// An item of the knapsack: up to `count` bins of one type, or pieces of one skip. Each number fits
/// an `i64`, and the cost is not negative.
#[derive(Clone, Copy)]
pub(super) struct CoverItem {
    pub profit: i128,
    pub cost: Cost,
    pub count: i128,
}

pub(super) struct CoveringKnapsack {
    /// The cost of what must be used in any case.
    paid: Cost,
    /// The profit that the supplies must still bring.
    missing: i128,
    /// In order of cost per profit.
    supplies: Vec<CoverItem>,
}

impl CoveringKnapsack {
    pub fn new(paid: Cost, missing: i128, mut supplies: Vec<CoverItem>) -> Self {
        supplies.retain(|supply| supply.profit > 0 && supply.count > 0);
        supplies.sort_by(|a, b| (a.cost * b.profit).cmp(&(b.cost * a.profit)));
        Self { paid, missing, supplies }
    }

    /// The least cost if supplies may be split, rounded up, with `profit` more bought for `cost`.
    pub fn fractional_bound(&self, cost: Cost, profit: i128) -> Cost {
        let rest = fractional(&self.supplies, self.missing.saturating_sub(profit));
        sum(sum(self.paid, cost), rest)
    }

    /// A lower bound on the cost in whole supplies, and the work that it took.
    pub fn integer_bound(&self) -> (Cost, usize) {
        let allowed = if self.supplies.len() <= COVER_SUPPLIES { COVER_BRANCHES } else { 0 };
        let mut branches = allowed;
        let rest = branch_and_bound(&self.supplies, self.missing, INFEASIBLE, &mut branches);
        (sum(self.paid, rest), 100 * (self.supplies.len() + allowed - branches))
    }

    /// The least cost if supplies may be split, and the cost per profit of the last supply used.
    pub fn estimate(&self) -> (f64, f64) {
        let (mut cost, mut rate, mut missing) = (self.paid as f64, 0.0, self.missing);
        for supply in &self.supplies {
            if missing <= 0 {
                break;
            }
            let taken = missing.min(supply.profit * supply.count);
            rate = supply.cost as f64 / supply.profit as f64;
            cost += taken as f64 * rate;
            missing -= taken;
        }
        (if missing > 0 || self.paid == INFEASIBLE { f64::INFINITY } else { cost }, rate)
    }

    /// The least profit that a further item of this `cost` must bring for the total cost to stay
    /// below `cutoff`. That is what is still missing once the rest of the budget is spent. `None`
    /// if the item alone passes the budget.
    pub fn least_profit(&self, cost: Cost, cutoff: Cost) -> Option<i128> {
        let spent = Some(sum(self.paid, cost)).filter(|&spent| spent < cutoff)?;
        let mut budget = (cutoff - 1).saturating_sub(spent);
        let mut missing = self.missing;
        for &CoverItem { profit, cost, count } in &self.supplies {
            if budget < cost * count {
                return Some(
                    missing.saturating_sub(budget / cost * profit + budget % cost * profit / cost),
                );
            }
            budget -= cost * count;
            missing = missing.saturating_sub(profit * count);
        }
        Some(missing)
    }
}

/// `a + b`, where either may be negative or [`INFEASIBLE`].
fn sum(a: Cost, b: Cost) -> Cost {
    if a.max(b) == INFEASIBLE { INFEASIBLE } else { a.saturating_add(b) }
}

fn fractional(supplies: &[CoverItem], mut missing: i128) -> Cost {
    let mut paid: Cost = 0;
    for &CoverItem { profit, cost, count } in supplies {
        if missing <= 0 {
            break;
        }
        if missing <= profit * count {
            let last = missing / profit * cost + div_ceil(missing % profit * cost, profit);
            return paid.saturating_add(last);
        }
        missing -= profit * count;
        paid = paid.saturating_add(cost * count);
    }
    if missing > 0 { INFEASIBLE } else { paid }
}

/// Branch and bound for the least cost of `missing` profit in whole supplies, or `cutoff` if that
/// is lower. Once `branches` runs out, the result is only a lower bound. It recurses once per
/// supply.
fn branch_and_bound(
    supplies: &[CoverItem],
    missing: i128,
    cutoff: Cost,
    branches: &mut usize,
) -> Cost {
    let Some((first, rest)) = supplies.split_first().filter(|_| missing > 0 && *branches > 0)
    else {
        return fractional(supplies, missing);
    };
    let mut best = cutoff;
    for count in (0..=((missing - 1) / first.profit + 1).min(first.count)).rev() {
        let (paid, missing) = (count * first.cost, missing - count * first.profit);
        if missing <= 0 {
            best = best.min(paid);
            continue;
        }
        // This bound only rises with fewer of the first supply, so it holds for all counts to come.
        let floor = paid.saturating_add(fractional(rest, missing));
        if floor >= best || *branches == 0 {
            return best.min(floor);
        }
        *branches -= 1;
        best =
            best.min(paid.saturating_add(branch_and_bound(rest, missing, best - paid, branches)));
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cheapest(supplies: &[CoverItem], missing: i128) -> Cost {
        let Some((first, rest)) = supplies.split_first() else {
            return if missing > 0 { INFEASIBLE } else { 0 };
        };
        let with = |n| cheapest(rest, missing - n * first.profit).saturating_add(n * first.cost);
        (0..=first.count).map(with).min().unwrap()
    }

    fn random_cover(rng: &mut fastrand::Rng) -> CoveringKnapsack {
        let missing = rng.i128(0..120);
        let supply =
            |_| CoverItem { profit: rng.i128(1..20), cost: rng.i128(0..9), count: rng.i128(1..5) };
        CoveringKnapsack::new(0, missing, (0..4).map(supply).collect())
    }

    #[test]
    fn whole_supplies_bound_is_exact_and_stays_valid_when_cut_short() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let cover = random_cover(&mut rng);
            let truth = cheapest(&cover.supplies, cover.missing);
            assert_eq!(cover.integer_bound().0, truth);
            let cut_short =
                branch_and_bound(&cover.supplies, cover.missing, INFEASIBLE, &mut rng.usize(0..6));
            assert!((cover.fractional_bound(0, 0)..=truth).contains(&cut_short));
        }
    }

    #[test]
    fn least_profit_is_where_the_fractional_bound_falls_below_the_cutoff() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let (cover, cost, cutoff) = (random_cover(&mut rng), rng.i128(0..9), rng.i128(0..40));
            let least = (-400..400).find(|&profit| cover.fractional_bound(cost, profit) < cutoff);
            assert_eq!(cover.least_profit(cost, cutoff), least);
        }
    }
}
