//! The surrogate constraint: a weighted sum of all dimensions, which no pattern can overfill
//! (Glover, 1968). A bundle's *size* is its weight in that sum.
//!
//! The multipliers are tuned by subgradient steps on the bound of the fractional knapsack. Only
//! their choice uses floating point; the sizes and the bound are whole numbers.

use super::bundles::Bundles;
use super::table::{Profit, excess_bits};
use crate::solve::vector::tuning::SURROGATE_STEPS;

/// Capacities are rounded to so many bits, and their weighted sum is scaled to about `TOTAL`.
const CAPACITY_BITS: u32 = 24;
const TOTAL: f64 = (1u64 << 48) as f64;

pub(super) struct Surrogate {
    pub capacity: u64,
    /// An upper bound on the profit of a pattern.
    pub bound: Profit,
    pub work: usize,
}

/// A bundle in the fractional knapsack.
#[derive(Clone, Copy)]
struct RelaxedBundle {
    size_per_profit: f64,
    size: f64,
    bundle: usize,
}

/// Improves `shares`, the dimensions' shares of the sum, and sets the bundles' `sizes` by them.
/// Stops early once no pattern can have a profit above `floor`.
pub(super) fn tune(
    bundles: &Bundles,
    profits: &[Option<Profit>],
    capacity: &[u64],
    floor: Profit,
    shares: &mut Vec<f64>,
    sizes: &mut Vec<u64>,
) -> Surrogate {
    let dimensions = capacity.len();
    shares.resize(dimensions, 1.0 / dimensions as f64);
    let useful = profits.iter().enumerate().filter(|it| it.1.is_some_and(|profit| profit > 0.0));
    let mut candidates: Vec<_> = useful
        .map(|(bundle, _)| RelaxedBundle { size_per_profit: 0.0, size: 0.0, bundle })
        .collect();
    let profit = |bundle: usize| profits[bundle].unwrap_or(0.0);
    let (mut trial, mut best, mut critical, mut work) = (shares.clone(), f64::INFINITY, None, 0);
    for step in SURROGATE_STEPS {
        let rates: Vec<f64> =
            trial.iter().zip(capacity).map(|(share, &c)| share / c.max(1) as f64).collect();
        for it in &mut candidates {
            it.size = bundles
                .weight(it.bundle)
                .iter()
                .zip(&rates)
                .map(|(&w, rate)| w.cast_signed() as f64 * rate)
                .sum();
            it.size_per_profit = it.size / profit(it.bundle);
        }
        work += 200 + candidates.len() * (25 + 2 * dimensions);
        let (whole, room) = cheapest_first(&mut candidates);
        let part = candidates.get(whole).map(|it| (it.bundle, room / it.size));
        let taken = || candidates[..whole].iter().map(|it| (it.bundle, 1.0)).chain(part);
        let value: f64 = taken().map(|(bundle, share)| profit(bundle) * share).sum();
        if value < best {
            (best, critical) = (value, part.map(|part| part.0));
            shares.clone_from(&trial);
        }
        if value < floor {
            break;
        }
        for (d, share) in trial.iter_mut().enumerate() {
            let load: f64 =
                taken().map(|(bundle, share)| bundles.weight(bundle)[d] as f64 * share).sum();
            let excess = (load / capacity[d].max(1) as f64 - 1.0).clamp(-1.0, 1.0);
            *share = (*share * (1.0 + step * excess)).max(0.002 / dimensions as f64);
        }
        let total: f64 = trial.iter().sum();
        trial.iter_mut().for_each(|share| *share /= total);
    }

    let multiplier = |(&capacity, share): (&u64, &f64)| {
        let shift = excess_bits(capacity, CAPACITY_BITS);
        (shift, (TOTAL * share / (capacity >> shift).max(1) as f64) as u64)
    };
    let multipliers: Vec<(u32, u64)> = capacity.iter().zip(&*shares).map(multiplier).collect();
    let size = |vector: &[u64]| {
        vector.iter().zip(&multipliers).map(|(w, (shift, by))| (w >> shift) * by).sum()
    };
    sizes.clear();
    sizes.extend(
        profits.iter().enumerate().map(|(at, it)| it.map_or(0, |_| size(bundles.weight(at)))),
    );
    let (capacity, critical) = (size(capacity), critical.map(|at| (profit(at), sizes[at])));
    let bound = lagrangian_bound(profits, sizes, capacity, critical.filter(|it| it.1 > 0));
    Surrogate { capacity, bound, work: work + profits.len() * (10 + dimensions) }
}

/// Solves the fractional knapsack of capacity 1 in linear time. It moves the candidates that go in
/// whole to the front, followed by the critical one, and returns their number and the room left.
fn cheapest_first(candidates: &mut [RelaxedBundle]) -> (usize, f64) {
    let (mut low, mut high, mut room) = (0, candidates.len(), 1.0);
    while low < high {
        let middle = low + (high - low) / 4;
        let by_expense = |a: &RelaxedBundle, b: &RelaxedBundle| {
            a.size_per_profit.total_cmp(&b.size_per_profit).then(a.bundle.cmp(&b.bundle))
        };
        candidates[low..high].select_nth_unstable_by(middle - low, by_expense);
        let size: f64 = candidates[low..=middle].iter().map(|it| it.size).sum();
        if size <= room { (low, room) = (middle + 1, room - size) } else { high = middle }
    }
    (low, room)
}

/// The Lagrangian bound of the knapsack. Its multiplier is the profit per size of the `critical`
/// bundle, or 0 without one.
fn lagrangian_bound(
    profits: &[Option<Profit>],
    sizes: &[u64],
    capacity: u64,
    critical: Option<(Profit, u64)>,
) -> Profit {
    let (price, per) =
        critical.map_or((0, 1), |(profit, size)| (i128::from(profit as i64), i128::from(size)));
    let surplus = |(profit, &size): (&Option<Profit>, &u64)| {
        Some((i128::from((*profit)? as i64) * per - price * i128::from(size)).max(0))
    };
    let total =
        profits.iter().zip(sizes).filter_map(surplus).sum::<i128>() + price * i128::from(capacity);
    (total / per).min(1 << 53) as Profit
}
