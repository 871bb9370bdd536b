//! Graphs that are built only to see which of several ways gives the smallest.

use super::build::{Compression, build_in_order, paper_order};
use super::{Graph, Pruning};
use crate::control::{Control, Progress};
use crate::error::{ErrorKind, Result};
use crate::problem::Problem;

/// The first sample has at least this many incarnations, or all.
const FIRST_SAMPLE: usize = 12;
/// A sample is given up if it needs more than this many bytes.
const SAMPLE_MEMORY: u64 = 64_000_000;

/// The position of the problem with the smallest graph, among some that have the same incarnations
/// in other dimensions. If the graphs are too large to try, it goes by the largest sample that is not.
pub(crate) fn smallest_problem(problems: &[Problem], control: &Control) -> Result<usize> {
    let trials = Vec::from_iter(problems.iter().map(|problem| (problem, paper_order(problem))));
    fewest_arcs(&trials, usize::MAX, control)
}

/// The position of the problem and order that give a sample of the incarnations the fewest arcs.
/// The sample is doubled until it has them all, or takes `enough` arcs or too much memory.
pub(super) fn fewest_arcs(
    trials: &[(&Problem, Vec<usize>)],
    enough: usize,
    control: &Control,
) -> Result<usize> {
    let [(_, first_order), _, ..] = trials else { return Ok(0) };
    let (mut places, mut best) = (vec![0; first_order.len()], None);
    first_order.iter().enumerate().for_each(|(place, &index)| places[index] = place);
    for halvings in (0..=(places.len() / FIRST_SAMPLE).max(1).ilog2()).rev() {
        let mut sizes = Vec::new();
        for (at, (problem, order)) in trials.iter().enumerate() {
            let mut sample = order.clone();
            sample.retain(|&index| places[index].trailing_zeros() >= halvings);
            let graph =
                try_order(problem, &sample, Compression::Full, None, SAMPLE_MEMORY, control)?;
            sizes.extend(graph.map(|graph| (graph.arcs.len(), at)));
        }
        // Memory is a poor guide to arcs, so a graph that is given up counts only in the first round.
        let are_all_built = sizes.len() == trials.len();
        if are_all_built || best.is_none() {
            best = sizes.into_iter().min();
        }
        if !are_all_built || best.is_some_and(|(arcs, _)| arcs >= enough) {
            break;
        }
    }
    Ok(best.map_or(0, |(_, at)| at))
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
