//! Upper bounds for pricing, by dynamic programming on a knapsack with one dimension.
//!
//! A table relaxes the real knapsack. It ignores cuts, and conflicts outside the cliques. It keeps
//! one dimension or the surrogate of all, and it rounds sizes down to fit its width. Where none of
//! this loses anything, it is exact.

use multiversion::multiversion;

use super::bundles::Bundle;
use crate::error::Result;
use crate::solve::meter::{Lease, Meter};

/// A whole number below 2^53, so sums are exact. Processors compare floats faster than 64-bit
/// integers.
pub(super) type Profit = f64;

pub(super) struct BoundTable {
    /// Per bundle.
    pub sizes: Vec<u64>,
    /// Sizes are rounded down by shifting out so many bits.
    shift: u32,
    /// Per bundle and for the end, where its row starts. Equal rows are stored once.
    starts: Vec<usize>,
    /// A bundle's row has, for each room, the most profit that it and the later bundles bring
    /// there. It is read only after an earlier bundle was taken, so it is only as wide as the room
    /// that this can leave.
    cells: Vec<Profit>,
    lease: Lease,
}

/// The knapsack of a table.
pub(super) struct TableSpec<'a> {
    pub bundles: &'a [Bundle],
    /// Per bundle; `None` if it is left out.
    pub profits: &'a [Option<Profit>],
    pub capacity: u64,
    /// The binary logarithm of the most cells in a row.
    pub detail: u32,
    /// The most room that may stay empty. It counts only if no size is rounded.
    pub max_waste: u64,
}

impl BoundTable {
    pub fn new(meter: &Meter) -> Self {
        Self {
            sizes: Vec::new(),
            shift: 0,
            starts: Vec::new(),
            cells: Vec::new(),
            lease: meter.lease(0),
        }
    }

    /// Whether sizes were rounded.
    pub fn is_coarse(&self) -> bool {
        self.shift > 0
    }

    /// An upper bound on the profit of the bundles from `first` on in `room`.
    #[inline]
    pub fn best(&self, first: usize, room: u64) -> Profit {
        self.cells[self.starts[first] + (room >> self.shift) as usize]
    }

    /// Fills the table for its `sizes`, in time and memory of the bundles times the width.
    pub fn fill(&mut self, spec: &TableSpec, meter: &mut Meter) -> Result<()> {
        let TableSpec { bundles, profits, capacity, .. } = *spec;
        self.shift = excess_bits(capacity, spec.detail);
        // Per bundle that gets a row of its own, the width.
        let (mut widths, mut width) = (Vec::with_capacity(bundles.len()), 0);
        for (&size, profit) in self.sizes.iter().zip(profits) {
            widths.push(if profit.is_some() && (size >> self.shift) < width as u64 {
                width
            } else {
                0
            });
            if profit.is_some() {
                width = width.max(((capacity - size) >> self.shift) as usize + 1);
            }
        }
        let total = widths.iter().fold(width, |total, &width| total.saturating_add(width));
        if total > self.cells.len() {
            meter.resize(&mut self.lease, total.saturating_mul(size_of::<Profit>()))?;
            self.cells = Vec::new();
            self.cells = vec![0.0; total];
        }
        let max_waste = if self.is_coarse() { u64::MAX } else { spec.max_waste };
        for (room, cell) in self.cells[..width].iter_mut().enumerate() {
            *cell = if room as u64 <= max_waste { 0.0 } else { Profit::NEG_INFINITY };
        }
        self.starts.clear();
        self.starts.resize(bundles.len() + 1, 0);
        let mut end = width;
        for (at, bundle) in bundles.iter().enumerate().rev() {
            self.starts[at] = self.starts[at + 1];
            let (width @ 1.., Some(profit)) = (widths[at], profits[at]) else { continue };
            let (done, row) = self.cells.split_at_mut(end);
            let (without, with) = (&done[self.starts[at + 1]..], &done[self.starts[bundle.next]..]);
            extend(
                &mut row[..width],
                without,
                with,
                (self.sizes[at] >> self.shift) as usize,
                profit,
            );
            (self.starts[at], end) = (end, end + width);
            meter.spend(20 + width / 2)?;
        }
        meter.spend(8 * bundles.len())
    }
}

/// The bits to shift out of `capacity`, so that at most `kept` are left.
pub(super) fn excess_bits(capacity: u64, kept: u32) -> u32 {
    (u64::BITS - capacity.leading_zeros()).saturating_sub(kept)
}

/// One row of the recursion, from the rows that follow `without` and `with` its bundle.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn extend(
    row: &mut [Profit],
    without: &[Profit],
    with: &[Profit],
    size: usize,
    profit: Profit,
) {
    row[..size].copy_from_slice(&without[..size]);
    for ((cell, &without), &rest) in row[size..].iter_mut().zip(&without[size..]).zip(with) {
        *cell = if rest + profit > without { rest + profit } else { without };
    }
}
