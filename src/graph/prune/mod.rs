//! Leaving out the patterns that no packing better than a known one can use.
//!
//! Prices prove what each bin of such a packing is worth at least. The builder makes no state from
//! which that worth is out of reach. Compression then joins paths anew, so [`Pruning::trim`] drops
//! each arc that still lies on no path of enough worth. The known packing keeps its own patterns,
//! so the optimum stays. Pruning down to the *bound* instead would be wrong wherever the optimum
//! lies above it.

#[cfg(test)]
mod tests;

use super::{Arc, Graph, Lists, SOURCE};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::LOWERED;
use crate::instance::Features;
use crate::problem::{Filling, Part, Problem};

/// The dual value of a pattern must be the sum over its pieces.
pub(super) const SUPPORTS: Features = LOWERED;

/// The worth of a path that does not exist. Sums with it stay negative, and do not overflow.
const NO_PATH: i128 = i128::MIN / 4;

/// Which patterns a graph needs. Some optimal packing has only bins that are `known`, or are worth
/// at least what their type must be, or are empty.
#[derive(Clone, Debug)]
pub(crate) struct Pruning {
    /// Per item, what a piece is worth. No pattern's worth is beyond ±2^61.
    pub prices: Vec<i64>,
    /// Per bin type; `None` if it is needed for known patterns only.
    pub least_worths: Vec<Option<i64>>,
    pub known: Vec<Filling>,
}

impl Pruning {
    /// Whether every pattern is worth enough.
    pub(super) fn keeps_all(&self) -> bool {
        self.prices.iter().all(|&price| price >= 0)
            && self.least_worths.iter().all(|least| least.is_some_and(|least| least <= 0))
    }

    /// The same for a problem that has only the bin type `bin`.
    pub(super) fn of_bin(&self, bin: usize) -> Self {
        let known = self.known.iter().filter(|filling| filling.bin == bin);
        Self {
            prices: self.prices.clone(),
            least_worths: vec![self.least_worths[bin]],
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
            prices: part.items.iter().map(|&item| self.prices[item]).collect(),
            least_worths: part.bins.iter().map(|&bin| self.least_worths[bin]).collect(),
            known: self.known.iter().filter_map(within).collect(),
        }
    }

    /// Drops the arcs of `graph` that lie on no path of enough worth, but for those in `needed`.
    pub fn trim(
        &self,
        problem: &Problem,
        graph: &mut Graph,
        needed: impl Iterator<Item = usize>,
        control: &Control,
    ) -> Result<()> {
        let memory = (1 + size_of::<u32>()) * graph.arcs.len() + 40 * graph.nodes;
        control.checkpoint(Progress::new("pruning", 0, 0).memory(memory))?;
        let mut keep = self.promising(problem, graph);
        needed.for_each(|arc| keep[arc] = true);
        let mut keep = keep.into_iter();
        graph.arcs.retain(|_| keep.next() == Some(true));
        graph.arcs.shrink_to_fit();
        drop_bare_nodes(graph);
        Ok(())
    }

    /// Per arc, whether a better packing could use it. Feedback arcs stay, as they hold the costs.
    fn promising(&self, problem: &Problem, graph: &Graph) -> Vec<bool> {
        let prices = problem.incarnations.iter().map(|it| i128::from(self.prices[it.item]));
        let prices: Vec<i128> = prices.chain([0]).collect();
        let price = |arc: &Arc| prices[arc.label as usize];
        let forward = (0..).zip(&graph.arcs).filter(|(_, arc)| arc.head != SOURCE);
        let fans = Lists::new(graph.nodes, forward.map(|(at, arc)| (arc.tail, at)));
        let leaving =
            |node: usize| fans.of(node as u32).iter().map(|&at: &u32| &graph.arcs[at as usize]);

        // Per node: the most that a path to it is worth, and the most that a path from it to a
        // target is worth beyond what that bin type needs.
        let (mut before, mut after) = (vec![NO_PATH; graph.nodes], vec![NO_PATH; graph.nodes]);
        before[SOURCE as usize] = 0;
        for (&target, least) in graph.targets.iter().zip(&self.least_worths) {
            after[target as usize] = least.map_or(NO_PATH, |least| -i128::from(least));
        }
        for arc in (0..graph.nodes).flat_map(leaving) {
            let (tail, head) = (arc.tail as usize, arc.head as usize);
            before[head] = before[head].max(before[tail] + price(arc));
        }
        for arc in (0..graph.nodes).rev().flat_map(leaving) {
            let (tail, head) = (arc.tail as usize, arc.head as usize);
            after[tail] = after[tail].max(after[head] + price(arc));
        }
        let margin = |arc: &Arc| before[arc.tail as usize] + price(arc) + after[arc.head as usize];
        graph.arcs.iter().map(|arc| arc.head == SOURCE || margin(arc) >= 0).collect()
    }
}

/// Renumbers the nodes, in order, without those that no arc touches.
fn drop_bare_nodes(graph: &mut Graph) {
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
