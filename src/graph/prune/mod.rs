//! Reduced-cost pruning: leaves out the patterns that no packing better than a known one can use.
//!
//! Give each item its dual value from the linear relaxation, and each pattern the sum over its
//! pieces. A pattern's reduced cost is its bin's cost less that sum. If that is more than the gap
//! between the lower bound and the next cost below the known packing's, no better packing has the
//! pattern. So each bin type has a least dual value that its patterns must reach.
//!
//! ```text
//! bound 9.8, known packing of 11 bins:    in a packing of 10, each bin has a dual value of 0.8 or more
//! ```
//!
//! The builder makes no state from which that value is out of reach. Compression then joins paths
//! in new ways, so [`Pruning::trim`] drops each arc that still lies on no path of enough value. The
//! known packing keeps its own patterns, so some optimal packing always stays in the graph.

#[cfg(test)]
mod tests;

use super::{Arc, Graph, Lists, SOURCE};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::LOWERED;
use crate::instance::{Feature, Features};
use crate::problem::{Filling, Part, Problem};

/// The dual value of a pattern must be the sum over its pieces.
pub(super) const SUPPORTS: Features = LOWERED.without(&[Feature::Balance]);

/// The dual value of a path that does not exist. Sums with it stay negative, and do not overflow.
const NO_PATH: i128 = i128::MIN / 4;

/// Which patterns a graph needs. Some optimal packing has only bins that are `known`, or reach the
/// least dual value of their type, or are empty.
#[derive(Clone, Debug)]
pub(crate) struct Pruning {
    /// Per item, the dual value of a piece, as a whole number. No pattern's is beyond ±2^61.
    pub duals: Vec<i64>,
    /// Per bin type, the least dual value of a pattern; `None` if only known patterns need the type.
    pub least_values: Vec<Option<i64>>,
    /// The best packing so far.
    pub known: Vec<Filling>,
}

impl Pruning {
    /// Whether every pattern reaches its least dual value.
    pub(super) fn keeps_all(&self) -> bool {
        self.duals.iter().all(|&dual| dual >= 0)
            && self.least_values.iter().all(|least| least.is_some_and(|least| least <= 0))
    }

    /// The same for a problem that has only the bin type `bin`.
    pub(super) fn of_bin(&self, bin: usize) -> Self {
        let known = self.known.iter().filter(|filling| filling.bin == bin);
        Self {
            duals: self.duals.clone(),
            least_values: vec![self.least_values[bin]],
            known: known.map(|filling| Filling { bin: 0, ..filling.clone() }).collect(),
        }
    }

    /// The same for one part of the problem.
    pub(super) fn of_part(&self, part: &Part) -> Self {
        let within = |filling: &Filling| {
            let piece = |&(at, copies)| Some((part.incarnations.binary_search(&at).ok()?, copies));
            let pieces = filling.pieces.iter().map(piece).collect::<Option<_>>()?;
            Some(Filling { bin: part.bins.binary_search(&filling.bin).ok()?, pieces, ..*filling })
        };
        Self {
            duals: part.items.iter().map(|&item| self.duals[item]).collect(),
            least_values: part.bins.iter().map(|&bin| self.least_values[bin]).collect(),
            known: self.known.iter().filter_map(within).collect(),
        }
    }

    /// Drops the arcs of `graph` that lie on no path of enough dual value, except those in `needed`.
    pub fn trim(
        &self,
        problem: &Problem,
        graph: &mut Graph,
        needed: impl Iterator<Item = usize>,
        control: &Control,
    ) -> Result<()> {
        let memory = (1 + size_of::<u32>()) * graph.arcs.len() + 40 * graph.nodes;
        control.checkpoint(Progress::new("pruning", 0, 0).memory(memory))?;
        let mut keep = self.useful_arcs(problem, graph);
        needed.for_each(|arc| keep[arc] = true);
        let mut keep = keep.into_iter();
        graph.arcs.retain(|_| keep.next() == Some(true));
        graph.arcs.shrink_to_fit();
        drop_isolated_nodes(graph);
        Ok(())
    }

    /// Per arc, whether a better packing could use it. Feedback arcs stay, as they hold the costs.
    fn useful_arcs(&self, problem: &Problem, graph: &Graph) -> Vec<bool> {
        let duals = problem.incarnations.iter().map(|it| i128::from(self.duals[it.item]));
        let duals: Vec<i128> = duals.chain([0]).collect();
        let dual = |arc: &Arc| duals[arc.label as usize];
        let forward = (0..).zip(&graph.arcs).filter(|(_, arc)| arc.head != SOURCE);
        let out_arcs = Lists::new(graph.nodes, forward.map(|(at, arc)| (arc.tail, at)));
        let leaving =
            |node: usize| out_arcs.of(node as u32).iter().map(|&at: &u32| &graph.arcs[at as usize]);

        // Per node: the highest dual value of a path to it, and that of a path from it to a target,
        // less the least value of the target's bin type.
        let (mut before, mut after) = (vec![NO_PATH; graph.nodes], vec![NO_PATH; graph.nodes]);
        before[SOURCE as usize] = 0;
        for (&target, least) in graph.targets.iter().zip(&self.least_values) {
            after[target as usize] = least.map_or(NO_PATH, |least| -i128::from(least));
        }
        for arc in (0..graph.nodes).flat_map(leaving) {
            let (tail, head) = (arc.tail as usize, arc.head as usize);
            before[head] = before[head].max(before[tail] + dual(arc));
        }
        for arc in (0..graph.nodes).rev().flat_map(leaving) {
            let (tail, head) = (arc.tail as usize, arc.head as usize);
            after[tail] = after[tail].max(after[head] + dual(arc));
        }
        let margin = |arc: &Arc| before[arc.tail as usize] + dual(arc) + after[arc.head as usize];
        graph.arcs.iter().map(|arc| arc.head == SOURCE || margin(arc) >= 0).collect()
    }
}

/// Renumbers the nodes, in order, without those that no arc touches.
fn drop_isolated_nodes(graph: &mut Graph) {
    let mut numbers = vec![0; graph.nodes];
    let ends = graph.arcs.iter().flat_map(|arc| [arc.tail, arc.head]);
    let needed = ends.chain([SOURCE]).chain(graph.targets.iter().copied());
    needed.for_each(|node| numbers[node as usize] = 1);
    let mut next = 0;
    for number in &mut numbers {
        next += std::mem::replace(number, next);
    }
    let ends = graph.arcs.iter_mut().flat_map(|arc| [&mut arc.tail, &mut arc.head]);
    ends.chain(&mut graph.targets).for_each(|node| *node = numbers[*node as usize]);
    graph.nodes = next as usize;
}
