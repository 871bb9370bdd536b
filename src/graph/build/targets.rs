//! Joins a graph to its targets (Algorithm 3).
//!
//! A node leads only to the smallest bin types that hold it, and each target to the next larger
//! ones, so it still reaches every type that holds it. In one dimension that is one arc a node,
//! however many types there are.
//!
//! ```text
//! capacities 6, 8 and 10:    a node of load 7 ··> T(8) ··> T(10)
//! ```

use super::labels::Lanes;
use super::main_graph::reserve;
use crate::graph::{Arc, Graph, SOURCE};
use crate::problem::Problem;

/// The bin types in the order of their targets: by capacity, lexicographically, then by position.
pub(super) struct Targets<'a, const N: usize> {
    lanes: &'a Lanes<N>,
    bins: Vec<usize>,
    /// Packed, and without limit in the further coordinates: the mark, and the flags.
    capacities: Vec<u64>,
    /// The targets of negative cost. It pays to open their bins even empty.
    paying: Vec<usize>,
}

impl<'a, const N: usize> Targets<'a, N> {
    /// `limits` are those of the `lanes`.
    pub fn new(problem: &Problem, limits: &[u64], lanes: &'a Lanes<N>) -> Self {
        let mut bins: Vec<usize> = (0..problem.bins.len()).collect();
        bins.sort_by_key(|&bin| &problem.bins[bin].capacity);
        let further = &limits[problem.dimensions()..];
        let packed =
            |&bin: &usize| lanes.pack(problem.bins[bin].capacity.iter().chain(further).copied());
        let paying =
            (0..bins.len()).filter(|&target| problem.bins[bins[target]].cost < 0).collect();
        Self { lanes, capacities: bins.iter().flat_map(packed).collect(), paying, bins }
    }

    /// Completes a graph on the nodes `0..nodes`, of which `ends` may end a pattern with the given
    /// loads. `ends` and both lists of arcs are sorted; `inner_arcs` are those not from the source.
    /// A node is not led to the targets that hold its `load_after`, that of the head of a loss arc.
    pub fn join<'l>(
        &self,
        nodes: usize,
        ends: impl Iterator<Item = (u32, &'l [u64])>,
        load_after: impl Fn(u32) -> Option<&'l [u64]>,
        inner_arcs: Vec<Arc>,
        source_arcs: &[Arc],
        loss: u32,
    ) -> Graph {
        let node = |target: usize| (nodes + target) as u32;
        let mut arcs = inner_arcs;
        reserve(&mut arcs, source_arcs.len() + nodes + 3 * self.bins.len());
        arcs.extend((0..self.bins.len()).map(|target| Arc {
            tail: node(target),
            head: SOURCE,
            label: loss,
        }));
        arcs.extend(source_arcs);
        arcs.extend(self.paying.iter().map(|&target| Arc {
            tail: SOURCE,
            head: node(target),
            label: loss,
        }));
        let mut smallest = Vec::new();
        let mut lead = |tail: u32, load: &[u64], from: usize| {
            self.smallest(load, from, &mut smallest);
            if let Some(after) = load_after(tail) {
                // An only bin type holds every load, which then need not be read.
                let holds = |target| self.lanes.fits(after, self.capacity(target));
                smallest.retain(|&target| self.bins.len() > 1 && !holds(target));
            }
            reserve(&mut arcs, smallest.len());
            arcs.extend(smallest.iter().map(|&target| Arc {
                tail,
                head: node(target),
                label: loss,
            }));
        };
        ends.for_each(|(tail, load)| lead(tail, load, 0));
        let mut targets = vec![0; self.bins.len()];
        for (target, &bin) in self.bins.iter().enumerate() {
            targets[bin] = node(target);
            lead(node(target), self.capacity(target), target + 1);
        }
        arcs.shrink_to_fit();
        Graph { nodes: nodes + targets.len(), targets, loss, arcs }
    }

    fn capacity(&self, target: usize) -> &[u64] {
        self.lanes.nth(&self.capacities, target)
    }

    /// The targets from `from` on that hold `load` and contain no other that does. A target can
    /// only contain earlier ones.
    fn smallest(&self, load: &[u64], from: usize, found: &mut Vec<usize>) {
        found.clear();
        // An only bin type holds every load, which then need not be read.
        if self.bins.len() == 1 {
            return found.extend(from..1);
        }
        for target in from..self.bins.len() {
            let holds = |load| self.lanes.fits(load, self.capacity(target));
            if holds(load) && !found.iter().any(|&smaller| holds(self.capacity(smaller))) {
                found.push(target);
            }
        }
    }
}
