//! Smaller graphs with the same patterns.
//!
//! Each pass keeps a path for every valid pattern, counted by item, and makes no path that
//! overfills a bin. So the optimum stays, and the linear relaxation is at least as strong as
//! Gilmore and Gomory's. No pass adds to the number of arcs, and each takes nearly linear time.
//! A pass is skipped if the problem has a feature that its `SUPPORTS` does not list.

mod chain;
mod dominated;
pub(super) mod equivalent_nodes;
mod implied_items;
mod implied_loss;
mod orders;
#[cfg(test)]
mod tests;
mod walk;

pub(super) use self::dominated::without_dominated;
pub(crate) use self::dominated::{stand_ins, undominated};
pub(super) use self::orders::alternatives;
use super::arc_items::{ArcItem, arc_items};
use super::build::{Compression, build_in_order};
use super::dag::Dag;
use super::{Graph, Pruning, Stage, trial};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::problem::Problem;

/// Another order is given up once it needs this many times the memory of the paper's graph...
const TRIAL_FACTOR: u64 = 8;
/// ...and more than this many bytes.
const TRIAL_FLOOR: u64 = 256_000_000;

/// The graph for `order` made smaller, and its size after each step.
pub(super) fn reduce(
    problem: &Problem,
    order: &[usize],
    compression: Compression,
    pruning: Option<&Pruning>,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let (mut graph, mut stages) = build_in_order(problem, order, compression, pruning, control)?;
    let allowance = (TRIAL_FACTOR * graph.memory() as u64).max(TRIAL_FLOOR);
    let reducer =
        Reducer { problem, compression, pruning, arc_items: arc_items(problem), allowance };

    let usual = without_dominated(problem, order);
    if usual.len() < problem.incarnations.len() {
        let smaller = reducer.try_order(&usual, &control.holding(graph.memory()))?;
        graph = smaller.filter(|smaller| smaller.arcs.len() <= graph.arcs.len()).unwrap_or(graph);
    }
    stages.push(graph.stage("no dominated options"));

    // The size before the passes says little about the size after, so each order gets them all.
    let (mut best, mut steps) = reducer.drop_implied_arcs(graph, control)?;
    for order in alternatives(problem, &usual) {
        let control = control.holding(best.memory());
        let Some(graph) = reducer.try_order(&order, &control)? else { continue };
        let candidate = reducer.drop_implied_arcs(graph, &control)?;
        if candidate.0.arcs.len() < best.arcs.len() {
            (best, steps) = candidate;
        }
    }
    stages.extend(steps);

    if problem.features.are_within(equivalent_nodes::SUPPORTS) {
        let control = &control.holding(pass_memory(&best));
        equivalent_nodes::merge(&mut best, &reducer.arc_items, control)?;
        stages.push(best.stage("twin nodes merged"));
    }
    Ok((best.into(), stages))
}

/// The most bytes that `dag` and the tables of any pass take.
fn pass_memory(dag: &Dag) -> usize {
    dag.memory() + 9 * dag.arcs.len() + 40 * dag.nodes
}

struct Reducer<'a> {
    problem: &'a Problem,
    compression: Compression,
    pruning: Option<&'a Pruning>,
    arc_items: Vec<ArcItem>,
    /// The most bytes that building in another order may take.
    allowance: u64,
}

impl Reducer<'_> {
    /// The graph for `order`, unless it outgrows the allowance.
    fn try_order(&self, order: &[usize], control: &Control) -> Result<Option<Graph>> {
        let Self { problem, compression, pruning, allowance, .. } = *self;
        trial::try_order(problem, order, compression, pruning, allowance, control)
    }

    /// Drops the arcs that others imply.
    fn drop_implied_arcs(&self, graph: Graph, control: &Control) -> Result<(Dag, Vec<Stage>)> {
        let problem = self.problem;
        let mut dag = Dag::from(graph);
        let mut stages = vec![dag.stage("best item order")];
        let control = &control.holding(pass_memory(&dag));
        control.checkpoint(Progress::new("reducing the graph", 0, 0))?;
        let has_chain = problem.features.are_within(chain::SUPPORTS)
            && problem.dimensions() == 1
            && !problem.binary
            && self.compression == Compression::Full;
        if has_chain {
            chain::apply(&mut dag, problem);
            stages.push(dag.stage("loss arcs chained"));
        }
        if problem.features.are_within(implied_loss::SUPPORTS) {
            implied_loss::remove(&mut dag, control)?;
            stages.push(dag.stage("no implied loss arcs"));
        }
        // The chain leaves this pass next to nothing.
        if !has_chain && problem.features.are_within(implied_items::SUPPORTS) {
            implied_items::remove(&mut dag, &self.arc_items, control)?;
            stages.push(dag.stage("no implied item arcs"));
        }
        dag.arcs.shrink_to_fit();
        Ok((dag, stages))
    }
}
