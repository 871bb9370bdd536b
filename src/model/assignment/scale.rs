//! Capacity rows with coefficients that a solver can handle.
//!
//! A solver takes 0.9999999 for 1, so in a row that counts bytes it overfills a bin by thousands. A
//! dimension with large numbers is therefore restated in a coarser unit, but only if exactly the
//! same sets of pieces fit each bin as before. Dividing by the weights' greatest common divisor
//! always does that. Rounding does if no load comes very close to a capacity, which a knapsack
//! table decides.

use num_integer::Integer;

use crate::control::Control;
use crate::error::Result;
use crate::problem::{Problem, doubling};

/// The largest coefficient: the inverse of the tightest tolerance that solvers usually have.
pub(in crate::model) const LARGEST_COEFFICIENT: u64 = 10_000_000;
/// Rounding tries to bring the capacity below each of these in turn.
const ROUNDED_CAPACITIES: [u64; 3] = [10_000, 100_000, 1_000_000];
/// The most cells that one knapsack table may update.
const MOST_UPDATES: u64 = 200_000_000;

/// One dimension as the capacity rows have it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::model) struct ScaledDimension {
    /// How many of the problem's units make one here. `None` if these are the problem's numbers.
    pub unit: Option<u64>,
    /// Per bin type.
    pub capacities: Vec<u64>,
    /// Per incarnation. A weight is 0 only if it is in the problem.
    pub weights: Vec<u64>,
}

impl ScaledDimension {
    /// Dimension `d` in the problem's own numbers.
    pub fn of(problem: &Problem, d: usize) -> Self {
        Self {
            unit: None,
            capacities: problem.bins.iter().map(|bin| bin.capacity[d]).collect(),
            weights: problem.incarnations.iter().map(|it| it.weight[d]).collect(),
        }
    }

    /// The same dimension with no capacity above [`LARGEST_COEFFICIENT`], if that can be exact.
    /// `copies` has, per incarnation, the most that a bin's column for it allows.
    pub fn sound(self, copies: &[u64], control: &Control) -> Result<Option<Self>> {
        if self.largest_capacity() <= LARGEST_COEFFICIENT {
            return Ok(Some(self));
        }
        let divided = self.divided(copies);
        if divided.largest_capacity() <= LARGEST_COEFFICIENT {
            return Ok(Some(divided));
        }
        let tally = control.tally("scaling the capacity rows", 0);
        for target in ROUNDED_CAPACITIES {
            let unit = 10u64.pow((self.largest_capacity() / target).ilog10() + 1);
            for round in [|weight: u64, unit: u64| weight / unit, u64::div_ceil] {
                tally.work(0, target as usize)?;
                if let Some(rounded) = self.rounded(copies, unit, round) {
                    return Ok(Some(rounded));
                }
            }
        }
        Ok(None)
    }

    pub fn largest_capacity(&self) -> u64 {
        self.capacities.iter().copied().fold(0, u64::max)
    }

    /// The weight and the copies of each incarnation that has a column and weighs something.
    fn pieces(&self, copies: &[u64]) -> impl Iterator<Item = (u64, u64)> {
        let pieces = self.weights.iter().copied().zip(copies.iter().copied());
        pieces.filter(|&(weight, copies)| weight > 0 && copies > 0)
    }

    /// In units of the weights' greatest common divisor, and with no more room than all can use.
    fn divided(&self, copies: &[u64]) -> Self {
        let unit = self.pieces(copies).fold(0, |unit, piece| piece.0.gcd(&unit)).max(1);
        let loads = self.pieces(copies).map(|(weight, copies)| weight.saturating_mul(copies));
        let total = loads.fold(0, u64::saturating_add);
        Self {
            unit: Some(unit),
            capacities: self.capacities.iter().map(|&it| it.min(total) / unit).collect(),
            weights: self.weights.iter().map(|&weight| weight.div_ceil(unit)).collect(),
        }
    }

    /// With each weight rounded to `unit`s, if some capacities then admit the same loads as before.
    fn rounded(&self, copies: &[u64], unit: u64, round: fn(u64, u64) -> u64) -> Option<Self> {
        // No weight is below the unit, so rounding less than doubles a load that fits.
        let cells = 2 * (self.largest_capacity() / unit + 1);
        let passes = self.pieces(copies).map(|piece| u64::from(piece.1.ilog2()) + 1).sum::<u64>();
        if self.pieces(copies).any(|piece| piece.0 < unit) || cells * passes > MOST_UPDATES {
            return None;
        }
        // Per rounded load, the least and the most that pieces with that load really weigh.
        let mut loads: Vec<Option<(u64, u64)>> = vec![None; cells as usize];
        loads[0] = Some((0, 0));
        for (weight, copies) in self.pieces(copies) {
            for batch in doubling(copies) {
                let (shift, more) = ((round(weight, unit) * batch) as usize, weight * batch);
                for to in (shift..loads.len()).rev() {
                    let Some((least, most)) = loads[to - shift] else { continue };
                    let (least, most) = (least.saturating_add(more), most.saturating_add(more));
                    let known = loads[to].unwrap_or((least, most));
                    loads[to] = Some((known.0.min(least), known.1.max(most)));
                }
            }
        }
        // A new capacity is the last rounded load that can fit. Nothing up to it may be too heavy.
        let mut heaviest = 0;
        let heaviest_up_to = Vec::from_iter(loads.iter().map(|load| {
            heaviest = load.map_or(heaviest, |load| load.1.max(heaviest));
            heaviest
        }));
        let mut lightest_from = vec![u64::MAX; loads.len() + 1];
        for (at, load) in loads.iter().enumerate().rev() {
            lightest_from[at] = load.map_or(u64::MAX, |load| load.0).min(lightest_from[at + 1]);
        }
        let capacities = self.capacities.iter().map(|&capacity| {
            let last_that_fits = lightest_from.partition_point(|&load| load <= capacity) - 1;
            (heaviest_up_to[last_that_fits] <= capacity).then_some(last_that_fits as u64)
        });
        let weights = self.weights.iter().map(|&it| round(it, unit).max(it.min(1)));
        Some(Self {
            unit: Some(unit),
            capacities: capacities.collect::<Option<_>>()?,
            weights: weights.collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scaled_dimension_admits_exactly_the_same_pieces() {
        let (mut divided, mut rounded, mut refused) = (0, 0, 0);
        for seed in 0..150 {
            let mut rng = fastrand::Rng::with_seed(seed);
            // Multiples of a large number, some of them a little off, so that loads nearly tie.
            let (base, noise) = (rng.u64(1 << 26..1 << 27), [0, 2, 1 << 25][rng.usize(..3)]);
            let mut number = |most| base * rng.u64(1..=most) + rng.u64(..=noise) - noise / 2;
            let (capacities, weights) = (vec![number(12), 12 * base], [5; 3].map(number).to_vec());
            let given = ScaledDimension { unit: None, capacities, weights };
            let copies = given.weights.iter().map(|it| (12 * base / it).min(3)).collect::<Vec<_>>();
            let candidates = [given.divided(&copies)].into_iter().map(Some).chain([
                given.rounded(&copies, 1_000_000, |weight, unit| weight / unit),
                given.rounded(&copies, 1_000_000, u64::div_ceil),
            ]);
            for (at, scaled) in candidates.enumerate() {
                let Some(scaled) = scaled else {
                    refused += 1;
                    continue;
                };
                *(if at == 0 { &mut divided } else { &mut rounded }) += 1;
                for code in 0..64u64 {
                    let taken = |at: usize| (code >> (2 * at) & 3).min(copies[at]);
                    let fits = |it: &ScaledDimension| {
                        let load: u64 = (0..3).map(|at| taken(at) * it.weights[at]).sum();
                        it.capacities.iter().map(|&room| load <= room).collect::<Vec<_>>()
                    };
                    assert_eq!(fits(&scaled), fits(&given), "{given:?} as {scaled:?}");
                }
            }
        }
        assert!(divided.min(rounded).min(refused) > 20, "{divided} {rounded} {refused}");
    }
}
