//! The order in which patterns take the incarnations: one level each, largest first.

use std::cmp::Reverse;

use crate::problem::Problem;

/// An incarnation's place in the recursion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level<'a> {
    /// The incarnation, and so the label of this level's arcs.
    pub label: u32,
    pub weight: &'a [u64],
    /// The most copies in a pattern. It is 0 for an incarnation that is not wanted or fits no bin;
    /// such a level makes no arcs, but may still be the last level, which adds no loss arc.
    pub copies: u64,
    /// The level that follows once this one is used: the next, or with binary patterns the first
    /// of the next item.
    pub after: usize,
}

impl Level<'_> {
    /// 1, 2, 4 and so on copies, and the rest: some of these add up to any number of copies.
    pub fn bundles(&self) -> impl Iterator<Item = u64> {
        (0..u64::BITS).scan(self.copies, |left, power| {
            let bundle = (*left).min(1 << power);
            *left -= bundle;
            (bundle > 0).then_some(bundle)
        })
    }
}

/// Definition 1 of the paper: descending by the sum of weights over the largest capacities.
///
/// Each term is rounded to 1/10,000 and ties go by weights, demand and position, as in VPSolver.
/// Where classes are counted, the order is by class first.
pub(crate) fn paper_order(problem: &Problem) -> Vec<usize> {
    let capacity = problem.max_capacity();
    let share = |(&weight, &capacity): (&u64, &u64)| {
        let (weight, capacity) = (u128::from(weight), u128::from(capacity));
        (20_000 * weight + capacity).checked_div(2 * capacity).unwrap_or(0)
    };
    let mut order: Vec<usize> = (0..problem.incarnations.len()).collect();
    order.sort_by_cached_key(|&index| {
        let incarnation = &problem.incarnations[index];
        let size: u128 = incarnation.weight.iter().zip(&capacity).map(share).sum();
        Reverse((size, &incarnation.weight, problem.items[incarnation.item].demand, index))
    });
    order.sort_by_key(|&index| problem.items[problem.incarnations[index].item].class);
    order
}

/// The levels for the incarnations in `order`. With binary patterns an item's incarnations move up
/// behind its first, so that using one can skip the others.
pub(crate) fn levels<'a>(problem: &'a Problem, order: &[usize]) -> Vec<Level<'a>> {
    let item = |index: usize| problem.incarnations[index].item;
    let mut order = order.to_vec();
    if problem.binary {
        let mut first = vec![usize::MAX; problem.items.len()];
        for (position, &index) in order.iter().enumerate().rev() {
            first[item(index)] = position;
        }
        order.sort_by_key(|&index| first[item(index)]);
    }
    let mut levels = Vec::with_capacity(order.len());
    for group in order.chunk_by(|&a, &b| problem.binary && item(a) == item(b)) {
        let after = levels.len() + group.len();
        levels.extend(group.iter().map(|&index| Level {
            label: index as u32,
            weight: &problem.incarnations[index].weight,
            copies:
                (0..problem.bins.len()).map(|bin| problem.copies_in(index, bin)).max().unwrap_or(0),
            after,
        }));
    }
    levels
}
