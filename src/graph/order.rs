//! The order in which patterns take the incarnations.
//!
//! Without conflicts it is the paper's. With them no one order is best. Where the neighbourhoods of
//! items are nested, as in a threshold graph, putting those with many conflicts first leaves few
//! different sets of items that may follow. In a random graph all such sets differ anyway, and
//! putting large items first keeps them small. The wrong choice costs up to six times the arcs, so
//! the orders are tried on a sample of the items.

use std::cmp::Reverse;

use super::build::paper_order;
use super::trial::fewest_arcs;
use crate::control::Control;
use crate::error::Result;
use crate::problem::{Incarnation, Problem};

/// A sample that takes this many arcs in the best order is large enough to choose by.
const TELLING_ARCS: usize = 1_000;

/// The orders that [`choose`] may give, each once. The first is the paper's.
pub(super) fn candidates(problem: &Problem) -> Vec<Vec<usize>> {
    let mut orders = vec![paper_order(problem)];
    if problem.conflicts.is_empty() {
        return orders;
    }
    let degree = |item: usize| problem.conflicts_of(item).len() as f64;
    let capacity = problem.max_capacity();
    // The paper's order, if each item had a dimension that it fills and that its neighbours share.
    let size_with_degree_constraints = |item: usize, weight: &[u64]| {
        let sizes = weight.iter().zip(&capacity).map(|(&own, &all)| own as f64 / all.max(1) as f64);
        let shares = problem.conflicts_of(item).iter().map(|&other| 1.0 / degree(other as usize));
        sizes.chain(shares).sum::<f64>() + degree(item).min(1.0)
    };
    for is_by_degree in [false, true] {
        let mut order = orders[0].clone();
        order.sort_by_cached_key(|&index| {
            let Incarnation { item, ref weight } = problem.incarnations[index];
            let key = if is_by_degree {
                degree(item)
            } else {
                size_with_degree_constraints(item, weight)
            };
            // Numbers that are not negative sort as their bits do.
            (problem.items[item].class, Reverse(key.to_bits()))
        });
        if !orders.contains(&order) {
            orders.push(order);
        }
    }
    orders
}

/// The candidate that gives a sample of the incarnations the fewest arcs.
pub(super) fn choose(problem: &Problem, control: &Control) -> Result<Vec<usize>> {
    let mut trials = Vec::from_iter(candidates(problem).into_iter().map(|order| (problem, order)));
    let best = fewest_arcs(&trials, TELLING_ARCS, control)?;
    Ok(trials.swap_remove(best).1)
}
