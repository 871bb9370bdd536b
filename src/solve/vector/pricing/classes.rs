//! An upper bound for pricing that knows the cap on the classes in a bin.
//!
//! The bundles stand in runs of one class each, so a pattern *opens* one run after another. The table
//! is that of a knapsack in one dimension, with a layer for each number of runs that may still be
//! opened. A joined shape counts only its first class here, which keeps the bound valid. At the root
//! of a job in one dimension it is exact, unless the sizes are rounded.

use super::table::{Profit, TableSpec, excess_bits, extend};
use crate::error::Result;
use crate::solve::meter::{Lease, Meter};
use crate::solve::vector::tuning::TABLE_CELLS;

/// A higher cap seldom binds, and would take a layer for each class.
const MOST_LAYERS: usize = 16;

pub(super) struct ClassTable {
    /// The cap. After its first class, a pattern may open from 0 to one fewer than this many runs.
    layers: usize,
    /// Sizes are rounded down by shifting out so many bits.
    shift: u32,
    width: usize,
    /// By bundle, layer and room: the most profit that the later bundles bring, if the run of that
    /// bundle is open.
    cells: Vec<Profit>,
    lease: Lease,
}

impl ClassTable {
    /// A table for a job with this cap, if that is worth one.
    pub fn new(max_classes: Option<usize>, meter: &Meter) -> Option<Self> {
        let layers = max_classes.filter(|&most| most <= MOST_LAYERS)?;
        Some(Self { layers, shift: 0, width: 0, cells: Vec::new(), lease: meter.lease(0) })
    }

    /// An upper bound on the profit of the bundles after `last` in `room`, for a pattern that has
    /// opened so many `runs` with a class.
    #[inline]
    pub fn best(&self, last: usize, runs: usize, room: u64) -> Profit {
        let layer = self.layers - runs.max(1);
        self.cells[(last * self.layers + layer) * self.width + (room >> self.shift) as usize]
    }

    /// Fills the table for bundles of these `sizes`.
    pub fn fill(&mut self, spec: &TableSpec, sizes: &[u64], meter: &mut Meter) -> Result<()> {
        let TableSpec { bundles, profits, capacity, .. } = *spec;
        let detail = (TABLE_CELLS / (self.layers * (bundles.len() + 1))).max(2).ilog2();
        self.shift = excess_bits(capacity, detail.min(spec.detail));
        self.width = (capacity >> self.shift) as usize + 1;
        let (width, block) = (self.width, self.layers * self.width);
        meter.resize(&mut self.lease, bundles.len() * block * size_of::<Profit>())?;
        self.cells.clear();
        self.cells.resize(bundles.len() * block, 0.0);
        // The block of the last bundle in the current run, which holds what the later runs bring.
        let mut run_end = bundles.len().saturating_sub(1);
        for at in (1..bundles.len()).rev() {
            let (before, after) = self.cells.split_at_mut(at * block);
            let own = &mut before[(at - 1) * block..];
            let size = (sizes[at] >> self.shift) as usize;
            for (row, rest) in own.chunks_mut(width).zip(after.chunks(width)) {
                match profits[at].filter(|_| sizes[at] <= capacity) {
                    Some(profit) => extend(row, rest, rest, size, profit),
                    None => row.copy_from_slice(rest),
                }
            }
            if bundles[at].class != bundles[at - 1].class {
                if bundles[at].class.is_some() {
                    // From the run before, this one is either skipped, or opened at a layer's cost.
                    let skipped = &after[(run_end - at) * block..][..block];
                    own.copy_within(..block - width, width);
                    own[..width].fill(0.0);
                    own.iter_mut().zip(skipped).for_each(|(cell, &other)| *cell = cell.max(other));
                }
                run_end = at - 1;
            }
            meter.spend(20 + block / 2)?;
        }
        Ok(())
    }
}
