//! How many bins each group needs, so that the model keeps the optimum.
//!
//! The bins of the known packing are not enough: a better one may use more, and cheaper, bins. So a
//! group gets as many of its cheapest bins as a better packing could pay for.

use crate::problem::{Filling, Part, Problem};

/// What one group has of the known packing.
#[derive(Clone, Copy, Default)]
struct KnownPart {
    bins: u64,
    /// What it adds to the lowest possible objective: its bins of positive cost, its shortfall, and
    /// the extras that it does not make. A better packing spends less than this on bins.
    excess: i128,
}

/// Per part, the most bins with pieces in the `known` packing and in some best one.
pub(super) fn bins_needed(
    problem: &Problem,
    parts: &[Part],
    known: Option<&[Filling]>,
) -> Vec<u64> {
    let Some(known) = known else {
        return parts.iter().map(|part| affordable(&part.problem, i128::MAX)).collect();
    };
    let shares = shares(problem, parts, known);
    let mut users = vec![0; problem.bins.len()];
    parts.iter().flat_map(|part| &part.bins).for_each(|&bin| users[bin] += 1);
    let competes = |part: &Part| {
        part.bins.iter().any(|&bin| users[bin] > 1 && problem.bins[bin].quantity.is_some())
    };
    // Groups that compete for stock can pass cost to each other, up to what all of them could save.
    let savings = parts.iter().zip(&shares).filter(|(part, _)| competes(part));
    let savings: i128 =
        savings.map(|(part, share)| share.excess - volume_bound(&part.problem)).sum();
    let needed = parts.iter().zip(shares).map(|(part, share)| {
        let budget =
            if competes(part) { volume_bound(&part.problem) + savings } else { share.excess };
        if budget > 0 { share.bins.max(affordable(&part.problem, budget - 1)) } else { share.bins }
    });
    needed.collect()
}

fn shares(problem: &Problem, parts: &[Part], known: &[Filling]) -> Vec<KnownPart> {
    let mut part_of = vec![0; problem.items.len()];
    for (at, part) in parts.iter().enumerate() {
        part.items.iter().for_each(|&item| part_of[item] = at);
    }
    let (mut shares, mut packed) =
        (vec![KnownPart::default(); parts.len()], vec![0u64; problem.items.len()]);
    for Filling { bin, pieces, count } in known.iter().filter(|it| !it.pieces.is_empty()) {
        let item = |piece: &(usize, u64)| problem.incarnations[piece.0].item;
        let share = &mut shares[part_of[item(&pieces[0])]];
        share.bins += count;
        share.excess += i128::from(problem.bins[*bin].cost.max(0)) * i128::from(*count);
        pieces.iter().for_each(|piece| packed[item(piece)] += piece.1 * count);
    }
    for (part, share) in parts.iter().zip(&mut shares) {
        for &index in &part.items {
            let (item, packed) = (&problem.items[index], packed[index]);
            let left_out = item.demand.saturating_sub(packed);
            let forgone = item.most().saturating_sub(packed).min(item.extras);
            share.excess += i128::from(item.shortfall_cost.unwrap_or(0)) * i128::from(left_out);
            share.excess += i128::from(item.earning) * i128::from(forgone);
        }
    }
    shares
}

/// The most bins that `budget` pays for, with at least one piece in each.
fn affordable(problem: &Problem, mut budget: i128) -> u64 {
    let mut bins: Vec<_> = problem.bins.iter().collect();
    bins.sort_by_key(|bin| bin.cost);
    let mut pieces = problem.total_demand();
    for bin in bins {
        let cost = i128::from(bin.cost.max(0));
        let paid_for = budget.checked_div(cost).and_then(|count| u64::try_from(count).ok());
        let count = [paid_for, bin.quantity].into_iter().flatten().fold(pieces, u64::min);
        budget -= cost * i128::from(count);
        pieces -= count;
    }
    problem.total_demand() - pieces
}

/// A lower bound on what the bins with a positive cost come to: the volume that must be packed, at
/// the lowest price of room.
fn volume_bound(problem: &Problem) -> i128 {
    let in_dimension = |d: usize| {
        let items = problem.incarnations.chunk_by(|a, b| a.item == b.item).map(|options| {
            let weight = options.iter().map(|option| option.weight[d]).min().unwrap_or(0);
            i128::from(weight) * i128::from(problem.items[options[0].item].least())
        });
        let volume: i128 = items.sum();
        let bins = problem.bins.iter().filter(|bin| bin.capacity[d] > 0);
        let costs = bins
            .map(|bin| (volume / i128::from(bin.capacity[d])).checked_mul(bin.cost.max(0).into()));
        costs.min().flatten().unwrap_or(0)
    };
    (0..problem.dimensions()).map(in_dimension).max().unwrap_or(0)
}
