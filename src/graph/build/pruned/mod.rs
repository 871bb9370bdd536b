//! The main compression of only those patterns that a [`Pruning`] keeps.
//!
//! A state is needed if the highest dual value of a path to it, plus an upper [bound](bounds) on
//! what the remaining levels can add, reaches the least value of a bin. The bound errs upwards, so
//! no pattern that is to be kept is lost.
//!
//! ```text
//! least value 0.8; the best path here has 0.3, and the room allows 0.4 more:    the state is not made
//! ```
//!
//! All paths to a state must be known before it is expanded, so two sweeps through the levels replace
//! the recursion. [`forward`] makes the states that are needed, keeping eight bytes of each, and
//! [`backward`] labels them and makes the arcs. A fill counts only the patterns that are kept. Time
//! and memory follow the states that are made. [`one_dimension`] needs only one sweep.

mod backward;
mod bounds;
mod forward;
mod one_dimension;

use super::fitting::FitIndex;
use super::levels::Level;
use super::main_graph::MainGraph;
use super::pattern_counts::PatternCounts;
use super::registry::Registry;
use super::sums::{Listing, SubsetSums};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Pruning, stand_ins};
use crate::problem::Problem;

/// Set in a link that names a node, not a state.
const NODE: u32 = 1 << 31;
/// A link to nothing: no pattern that is kept goes this way.
const PRUNED: u32 = u32::MAX;
const SKIP: usize = 0;
const TAKE: usize = 1;
/// States between two looks at the limits, times the words of a label.
const REPORT_WORDS: usize = 1 << 12;

/// What both sweeps read.
#[derive(Clone, Copy)]
pub(super) struct PrunedBuild<'a, const N: usize> {
    pub problem: &'a Problem,
    pub levels: &'a [Level<'a>],
    pub fitting: &'a FitIndex<N>,
    pub pruning: &'a Pruning,
    pub control: &'a Control,
}

/// The recursion's graph, in topological order. State 0 stands before the first level, and skips
/// to the source.
struct States {
    /// Per state, its successors by [`SKIP`] and [`TAKE`]. Once it is labelled, the first is its own node.
    links: Vec<[u32; 2]>,
    /// Per level, its first state.
    starts: Vec<usize>,
    /// The fills.
    nodes: Registry,
}

impl<const N: usize> PrunedBuild<'_, N> {
    pub fn build(self, counts: &PatternCounts) -> Result<MainGraph> {
        let Self { problem, levels, control, .. } = self;
        let needs_only_known = self.pruning.least_values.iter().all(Option::is_none);
        let is_plain = !problem.binary && self.fitting.flags.is_none();
        if problem.dimensions() == 1 && is_plain && !needs_only_known {
            let sums = SubsetSums::new(problem, levels, 0, Listing::Reachable, counts, control)?;
            if sums.first_level == 0 {
                return one_dimension::build(self, sums, counts);
            }
        }
        let starts = vec![1; self.levels.len()];
        let mut states = States { links: vec![[PRUNED; 2]], starts, nodes: Registry::default() };
        if !needs_only_known {
            forward::sweep(self, counts, &mut states)?;
        }
        backward::sweep(self, states)
    }

    fn dual(&self, level: &Level) -> i64 {
        self.pruning.duals[self.problem.incarnations[level.label as usize].item]
    }

    /// Per bin type, its deficit.
    fn deficits(&self) -> impl Iterator<Item = Vec<u64>> {
        let largest = self.problem.max_capacity();
        self.problem.bins.iter().map(move |bin| {
            self.fitting.lanes.pack(largest.iter().zip(&bin.capacity).map(|(most, own)| most - own))
        })
    }

    /// Per level, the known patterns that hold it, and their copies.
    fn known_by_level(&self) -> Vec<Vec<(usize, u64)>> {
        let mut level_of = vec![None; self.problem.incarnations.len()];
        for (index, level) in self.levels.iter().enumerate() {
            level_of[level.label as usize] = Some(index);
        }
        // Only an incarnation that is dominated can be without a level.
        let stand_ins = level_of.contains(&None).then(|| stand_ins(self.problem));
        let mut known = vec![Vec::new(); self.levels.len()];
        for (pattern, filling) in self.pruning.known.iter().enumerate() {
            for &(incarnation, copies) in &filling.pieces {
                let used = stand_ins.as_ref().map_or(incarnation, |it| it[incarnation]);
                known[level_of[used].expect("a stand-in has a level")].push((pattern, copies));
            }
        }
        known
    }

    /// The deficit and least dual value of each bin type that a better packing may use.
    fn endings(&self) -> Vec<(Vec<u64>, i64)> {
        let all = self.deficits().zip(&self.pruning.least_values);
        all.filter_map(|(deficit, &least)| Some((deficit, least?))).collect()
    }

    fn report_every(&self) -> usize {
        REPORT_WORDS.div_ceil(self.fitting.lanes.words())
    }
}

impl States {
    fn memory(&self) -> usize {
        size_of_val(self.links.as_slice()) + self.nodes.memory()
    }
}
