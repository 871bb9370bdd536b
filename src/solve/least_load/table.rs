//! A bound on the profit that the rest of a pattern can bring, by dynamic programming along one
//! axis: a dimension, or a sum of several.
//!
//! A load is known only up to its *cell*, which spans `grain` units. Adding a weight leads to one
//! of two cells, and the table takes the better. So it never understates, and with a grain of 1 it
//! is exact for its axis.

use super::job::UNLIMITED;

/// Whole numbers within ±2^53, or [`NO_PATTERN`].
pub type Profit = f64;
pub const NO_PATTERN: Profit = f64::NEG_INFINITY;

#[derive(Default)]
pub struct WindowTable {
    /// Per lot.
    pub weights: Vec<u64>,
    /// The highest load that is told apart: the upper limit, or without one the least load.
    top: u64,
    has_upper: bool,
    grain: u64,
    cells: usize,
    /// Per first lot that may still be taken, and per cell.
    best: Vec<Profit>,
}

impl WindowTable {
    /// Fills the table for lots with these `profits` and [`Self::weights`], and loads from `least`
    /// to `most`, with at most `cells` cells. Returns the work done.
    pub fn fill(&mut self, profits: &[Profit], (least, most): (u64, u64), cells: u64) -> usize {
        self.has_upper = most != UNLIMITED;
        self.top = if self.has_upper { most } else { least };
        self.grain = (self.top + 1).div_ceil(cells);
        self.cells = (self.top / self.grain) as usize + 1;
        let (cells, grain) = (self.cells, self.grain);
        self.best.resize(cells * (profits.len() + 1), NO_PATTERN);
        for (cell, best) in self.best[cells * profits.len()..].iter_mut().enumerate() {
            *best = if cell as u64 >= least / grain { 0.0 } else { NO_PATTERN };
        }
        for (lot, (&profit, &weight)) in profits.iter().zip(&self.weights).enumerate().rev() {
            let (row, next) = self.best[lot * cells..][..2 * cells].split_at_mut(cells);
            row.copy_from_slice(next);
            let past_the_top = if self.has_upper { NO_PATTERN } else { next[cells - 1] };
            for step in weight / grain..=weight.div_ceil(grain) {
                let step = step.min(cells as u64) as usize;
                let (within, beyond) = row.split_at_mut(cells - step);
                within
                    .iter_mut()
                    .zip(&next[step..])
                    .for_each(|(it, rest)| raise(it, profit + rest));
                beyond.iter_mut().for_each(|it| raise(it, profit + past_the_top));
            }
        }
        (20 + cells) * profits.len()
    }

    /// No choice among the lots from `lot` on makes a valid bin of `load` with more profit.
    #[inline]
    pub fn best(&self, lot: usize, load: u128) -> Profit {
        if self.has_upper && load > self.top.into() {
            return NO_PATTERN;
        }
        let cell = load.min(self.top.into()) as u64 / self.grain;
        self.best[lot * self.cells + cell as usize]
    }

    /// Whether more than `cells`, which it was asked for, would make it finer.
    pub fn can_refine(&self, cells: u64) -> bool {
        self.grain > 1 && 2 * self.cells as u64 > cells
    }
}

/// Unlike `f64::max`, this is one vector instruction.
#[inline]
fn raise(best: &mut Profit, profit: Profit) {
    *best = if profit > *best { profit } else { *best };
}
