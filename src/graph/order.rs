//! The order in which patterns take the incarnations.
//!
//! Without conflicts it is the paper's. With them no one order is best. Where the neighbourhoods of
//! items are nested, as in a threshold graph, putting those with many conflicts first leaves few
//! different sets of items that may follow. In a random graph all such sets differ anyway, and
//! putting large items first keeps them small. The wrong choice costs up to six times the arcs, so
//! the orders are tried on a sample of the items.

use std::cmp::Reverse;

use super::build::{Compression, build_in_order, paper_order};
use super::{Graph, Pruning};
use crate::control::{Control, Progress};
use crate::error::{ErrorKind, Result};
use crate::problem::{Incarnation, Problem};

/// The first sample has at least this many incarnations, or all.
const FIRST_SAMPLE: usize = 12;
/// A sample is doubled until it takes this many arcs in the best order.
const TELLING_ARCS: usize = 1_000;
/// An order is given up if its sample needs more than this many bytes.
const SAMPLE_MEMORY: u64 = 64_000_000;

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
    let (mut orders, mut best) = (candidates(problem), 0);
    if orders.len() == 1 {
        return Ok(orders.swap_remove(0));
    }
    let mut places = vec![0; problem.incarnations.len()];
    orders[0].iter().enumerate().for_each(|(place, &index)| places[index] = place);
    for halvings in (0..=(places.len() / FIRST_SAMPLE).max(1).ilog2()).rev() {
        let mut sizes = Vec::new();
        for (at, order) in orders.iter().enumerate() {
            let mut sample = order.clone();
            sample.retain(|&index| places[index].trailing_zeros() >= halvings);
            let graph =
                try_order(problem, &sample, Compression::Full, None, SAMPLE_MEMORY, control)?;
            sizes.extend(graph.map(|graph| (graph.arcs.len(), at)));
        }
        let Some((arcs, at)) = sizes.into_iter().min() else { break };
        best = at;
        if arcs >= TELLING_ARCS {
            break;
        }
    }
    Ok(orders.swap_remove(best))
}

/// The graph for `order`, unless it takes more than `allowance` bytes to build.
///
/// The caller's own limits stay errors, so that they never decide which graph is the result.
pub(super) fn try_order(
    problem: &Problem,
    order: &[usize],
    compression: Compression,
    pruning: Option<&Pruning>,
    allowance: u64,
    control: &Control,
) -> Result<Option<Graph>> {
    let build = |control| build_in_order(problem, order, compression, pruning, control);
    let trial = control.clone().with_max_memory(allowance);
    if control.memory_left().is_some_and(|left| Some(left) < trial.memory_left()) {
        return Ok(Some(build(control)?.0));
    }
    match build(&trial) {
        Err(error) if error.kind() == ErrorKind::Limit => {
            control.checkpoint(Progress::new("trying other item orders", 0, 0)).map(|()| None)
        }
        outcome => Ok(Some(outcome?.0)),
    }
}
