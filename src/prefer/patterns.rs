//! Pattern minimisation: the same pieces in the same bins, with few different patterns.
//!
//! A [`sequential`] heuristic builds the patterns afresh, and a local search then tries to
//! [`recombine`] some of them into fewer. The result is proved if it meets a lower bound.
//!
//! ```text
//! bars of 10:    5 5 | 4 4     becomes     5 4 | 5 4     which is one pattern, used twice
//! ```

mod recombine;
mod sequential;

use fastrand::Rng;

use super::pool::Rearrangement;
use super::{Arrangement, SecondaryObjective};
use crate::error::{Error, Result};
use crate::instance::{Feature, Features};
use crate::problem::{Filling, Problem};
use crate::solve::Meter;

pub(super) const OBJECTIVE: SecondaryObjective = SecondaryObjective {
    name: "patterns",
    supports: Features::VECTOR_PACKING.with(&[
        Feature::Conflicts,
        Feature::Groups,
        Feature::Partial,
        Feature::Extras,
    ]),
    improve,
};

fn improve(
    context: Rearrangement,
    best: &mut Arrangement,
    meter: &mut Meter,
    deadline: u64,
) -> Result<()> {
    let Arrangement { fillings, is_proved } = best;
    let (bound, rng) = (lower_bound(context.problem, fillings), &mut Rng::with_seed(0));
    let outcome = meter.check().and_then(|()| {
        sequential::rebuild(context, fillings, bound, rng, meter, deadline)?;
        recombine::search(context, fillings, bound, rng, meter, deadline)
    });
    if fillings.len() < bound {
        return Err(Error::internal("a packing has fewer patterns than their lower bound"));
    }
    *is_proved = fillings.len() == bound;
    outcome
}

/// A lower bound on the patterns of a group. One bin of each pattern must together hold a piece of
/// every item that has to be packed, and so at least the weight of those pieces.
fn lower_bound(problem: &Problem, fillings: &[Filling]) -> usize {
    let first = problem.incarnations[fillings[0].pieces[0].0].item;
    let is_needed = |item: usize| {
        problem.items[item].group == problem.items[first].group && problem.items[item].least() > 0
    };
    let in_dimension = |d: usize| {
        let items = problem.incarnations.chunk_by(|a, b| a.item == b.item);
        let lightest = (items.filter(|options| is_needed(options[0].item)))
            .filter_map(|options| options.iter().map(|it| u128::from(it.weight[d])).min());
        let bins = (0..problem.bins.len()).filter(|&bin| problem.admits(bin, first));
        let capacity = bins.map(|bin| problem.bins[bin].capacity[d]).fold(1, u64::max);
        lightest.sum::<u128>().div_ceil(capacity.into()) as usize
    };
    (0..problem.dimensions()).map(in_dimension).fold(1, usize::max)
}
