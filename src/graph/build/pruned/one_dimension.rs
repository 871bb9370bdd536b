//! Pruning in one dimension, as a filter on the arcs of the sweep that builds the whole graph.
//!
//! It never makes more nodes or arcs than that sweep, apart from the paths of the known patterns.

use super::PrunedBuild;
use super::bounds::Bounds;
use crate::error::Result;
use crate::graph::Arc;
use crate::graph::build::levels::Level;
use crate::graph::build::main_graph::{MainGraph, reserve};
use crate::graph::build::one_dimension::{self, Filter};
use crate::graph::build::paged::Paged;
use crate::graph::build::pattern_counts::PatternCounts;
use crate::graph::build::sums::{SubsetSums, SumIndex};

/// Patterns must not be binary, so that a label is simply an amount. `sums` must cover every level.
pub(super) fn build<const N: usize>(
    build: PrunedBuild<N>,
    sums: SubsetSums,
    counts: &PatternCounts,
) -> Result<MainGraph> {
    let PrunedBuild { problem, levels, fitting, control, .. } = build;
    let bounds = Bounds::new(build, counts)?;
    let filter = ByDualValue { build, bounds, values: Paged::new(sums.scale.places, i64::MIN) };
    let loss = problem.incarnations.len() as u32;
    let mut main = one_dimension::build(levels, &fitting.lanes, sums, filter, loss, control)?;
    add_known(build, &mut main);
    Ok(main)
}

/// Gives each known pattern a path of new nodes, from its last piece back to the source.
fn add_known<const N: usize>(build: PrunedBuild<N>, main: &mut MainGraph) {
    let mut patterns = vec![Vec::<&Level>::new(); build.pruning.known.len()];
    for (level, known) in build.levels.iter().zip(build.known_by_level()) {
        for (pattern, copies) in known {
            patterns[pattern].extend((0..copies).map(|_| level));
        }
    }
    let deficits: Vec<Vec<u64>> = build.deficits().collect();
    for (pieces, filling) in patterns.into_iter().zip(&build.pruning.known) {
        let mut fill = deficits[filling.bin][0];
        reserve(&mut main.arcs, pieces.len());
        for (earlier, level) in pieces.into_iter().enumerate().rev() {
            let head = main.fills.len() as u32;
            main.fills.push(fill);
            fill += level.weight[0];
            let tail = if earlier == 0 { main.source } else { head + 1 };
            main.arcs.push(Arc { tail, head, label: level.label });
        }
    }
}

struct ByDualValue<'a, const N: usize> {
    build: PrunedBuild<'a, N>,
    bounds: Bounds,
    values: Paged<i64>,
}

impl<const N: usize> Filter for ByDualValue<'_, N> {
    type Value = i64;

    fn advance(&mut self, level: usize) -> Result<()> {
        self.bounds.advance(self.build, level)
    }

    fn value(&mut self, place: SumIndex) -> i64 {
        *self.values.at(place)
    }

    fn raise(&mut self, place: SumIndex, value: i64) -> bool {
        let best = self.values.at(place);
        std::mem::replace(best, value.max(*best)) < value
    }

    #[inline]
    fn take(&self, level: &Level, value: i64, room: u64) -> Option<i64> {
        let value = value.saturating_add(self.build.dual(level));
        self.bounds.allow(&[room], value).then_some(value)
    }

    fn memory(&self) -> usize {
        self.bounds.memory() + self.values.memory()
    }
}
