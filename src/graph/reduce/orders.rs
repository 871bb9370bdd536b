//! Other orders of the incarnations, which may give a smaller graph than the paper's.
//!
//! Any order is safe, because the recursion makes every pattern whichever item it decides first.
//! But an item needs an arc for each load that the earlier items reach *and* the later items tell
//! apart, so an order is good if one of the two sides has few distinct sums. Most of these orders
//! are therefore *folded*: a family of items whose sums often coincide goes first, from large to
//! small, and the rest go last, from small to large.
//!
//! ```text
//! 9 8 7 6 5 4     becomes     8 6 4 5 7 9     and no even item starts at an odd load
//! ```

use std::cmp::Reverse;

use num_integer::gcd;

use super::without_dominated;
use crate::graph::{LOWERED, order};
use crate::instance::{Feature, Features};
use crate::problem::Problem;

/// The order of the pieces in a bin must not matter, as it does where classes are counted.
pub(super) const SUPPORTS: Features = LOWERED.without(&[Feature::Classes]);

/// The largest divisor that is looked for in the weights, beyond the one that all share.
const MAX_DIVISOR: u64 = 100;

/// The orders worth trying beside `usual`, each with the same incarnations and none twice.
pub(in crate::graph) fn alternatives(problem: &Problem, usual: &[usize]) -> Vec<Vec<usize>> {
    let mut candidates = match problem.dimensions() {
        _ if !problem.features.are_within(SUPPORTS) => Vec::new(),
        1 => by_divisor(problem, usual),
        _ => by_dimension(problem, usual),
    };
    if !problem.conflicts.is_empty() {
        let for_conflicts = order::candidates(problem);
        candidates.extend(for_conflicts.iter().map(|it| without_dominated(problem, it)));
    }
    let mut orders = Vec::new();
    for order in candidates {
        if order != usual && !orders.contains(&order) {
            orders.push(order);
        }
    }
    orders
}

/// Two folded orders, whose family are the multiples of the divisor that rules out the most loads.
/// The second has the multiples of twice that divisor in front.
fn by_divisor(problem: &Problem, usual: &[usize]) -> Vec<Vec<usize>> {
    let weight = |index: usize| problem.incarnations[index].weight[0];
    let unit = usual.iter().map(|&index| weight(index)).fold(0, gcd);
    let divides = |divisor: u64, index: usize| (weight(index) / unit).is_multiple_of(divisor);
    let saving = |divisor: u64| {
        let multiples = usual.iter().filter(|&&index| divides(divisor, index)).count() as u64;
        multiples * (divisor - 1) * MAX_DIVISOR / divisor
    };
    let divisor = (2..=MAX_DIVISOR).min_by_key(|&divisor| Reverse(saving(divisor))).unwrap_or(2);
    let mut nested = usual.to_vec();
    nested.sort_by_key(|&index| !divides(2 * divisor, index));
    [usual, &nested].map(|order| folded(order, |index| divides(divisor, index))).into()
}

/// Three orders. The first is by an incarnation's largest share of a bin, with each dimension
/// weighted by the total share of all incarnations there. The second is by the share in the
/// dimension with the largest total. The third is folded: its family are the incarnations that are
/// heavier in the first half of the dimensions than in the second.
fn by_dimension(problem: &Problem, usual: &[usize]) -> Vec<Vec<usize>> {
    let capacity = problem.max_capacity();
    let dimensions = 0..capacity.len();
    let share = |index: usize, d: usize| {
        problem.incarnations[index].weight[d] as f64 / capacity[d].max(1) as f64
    };
    let total_shares: Vec<f64> =
        dimensions.clone().map(|d| usual.iter().map(|&index| share(index, d)).sum()).collect();
    let tightest = dimensions.clone().max_by(|&a, &b| total_shares[a].total_cmp(&total_shares[b]));
    let peak = |index: usize, factor: &dyn Fn(usize) -> f64| {
        dimensions.clone().map(|d| share(index, d) * factor(d)).fold(0.0, f64::max)
    };
    let descending = |factor: &dyn Fn(usize) -> f64| {
        let mut order = usual.to_vec();
        // Numbers that are not negative sort as their bits do.
        order.sort_by_cached_key(|&index| Reverse(peak(index, factor).to_bits()));
        order
    };
    let mean = |index: usize, half: std::ops::Range<usize>| {
        half.clone().map(|d| share(index, d)).sum::<f64>() / half.len() as f64
    };
    let middle = capacity.len() / 2;
    let leans_low = |index| mean(index, 0..middle) > mean(index, middle..capacity.len());
    vec![
        descending(&|d| total_shares[d]),
        descending(&|d| f64::from(Some(d) == tightest)),
        folded(&descending(&|_| 1.0), leans_low),
    ]
}

/// The members of a family as in `order`, and then the others backwards.
fn folded(order: &[usize], is_member: impl Fn(usize) -> bool) -> Vec<usize> {
    let (mut members, others): (Vec<usize>, Vec<usize>) =
        order.iter().partition(|&&index| is_member(index));
    members.extend(others.iter().rev());
    members
}
