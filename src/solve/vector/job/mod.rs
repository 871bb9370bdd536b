//! A *job* is what is left to pack at one point of the search.
//!
//! Branching, cutting and diving only ever turn one [`VectorJob`] into another, so every algorithm
//! sees a self-contained problem and knows nothing of the decisions that led to it. A *root* job is
//! one that none of them has touched. A job's packings have no empty bin and no surplus piece.

mod build;
mod groups;
mod parts;
#[cfg(test)]
pub(super) mod samples;
mod subjob;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::instance::Features;
use crate::problem::{Filling, copies_in};
use crate::solve::master::MasterProblem;
pub(super) use crate::solve::master::{BinStock, Cost, INFEASIBLE, MasterRow, RowSense, Skip};
pub(super) use build::{Component, components, prepare};
pub(super) use groups::dominates;
pub(super) use parts::{
    BinSpace, JobPacking, Shape, Sparse, VectorPattern, amount, filling_bytes, sparse,
};
pub(super) use subjob::Subjob;

/// A master problem, which it dereferences to, with the vectors that say what a pattern is.
#[derive(Clone, Debug, Default)]
pub struct VectorJob {
    /// Its demands are `≥` rows (downward closure), and no cost is negative. In a root job the
    /// demands come first, and the rest are limits. Skips are in the order of their rows, with a
    /// row's extras before its shortfall.
    pub master: MasterProblem,
    /// Per bin type.
    pub spaces: Vec<BinSpace>,
    /// In a root job each takes one piece of one row, and they are in the order of their rows.
    pub shapes: Arc<Vec<Arc<Shape>>>,
    /// The number of tags; see [`Shape`].
    pub tags: usize,
    /// The most classes in a bin, if any shape has one.
    pub max_classes: Option<usize>,
    /// What is already decided: bins, in the root job's terms, and per skip its pieces.
    pub fixed_bins: Vec<Filling>,
    pub fixed_skips: Vec<u64>,
    /// Those of the instance.
    pub features: Features,
}

impl Deref for VectorJob {
    type Target = MasterProblem;

    fn deref(&self) -> &MasterProblem {
        &self.master
    }
}

impl DerefMut for VectorJob {
    fn deref_mut(&mut self) -> &mut MasterProblem {
        &mut self.master
    }
}

impl VectorJob {
    pub fn dimensions(&self) -> usize {
        self.shapes.first().map_or(0, |shape| shape.weight.len())
    }

    /// How many times `uses` can be taken from what is left of the rows.
    pub fn repeats(&self, uses: &Sparse) -> u64 {
        uses.iter().map(|&(row, each)| self.rows[row].left / each).min().unwrap_or(0)
    }

    /// The most copies of `shape` in a packing.
    pub fn demand(&self, shape: usize) -> u64 {
        self.repeats(&self.shapes[shape].uses)
    }

    /// The most copies of `shape` in `room`.
    pub fn copies(&self, shape: usize, room: &[u64]) -> u64 {
        let (demand, shape) = (self.demand(shape), &self.shapes[shape]);
        let wanted = if demand > 1 && shape.conflicts_with(shape) { 1 } else { demand };
        copies_in(room, &shape.weight, wanted)
    }

    /// Whether some demand of a root job has several shapes.
    pub fn has_options(&self) -> bool {
        self.shapes.last().is_some_and(|last| last.row() + 1 < self.shapes.len())
    }

    /// The shapes of a root job that meet the demand `row`.
    pub fn options(&self, row: usize) -> std::ops::Range<usize> {
        let first = |row| self.shapes.partition_point(|shape| shape.row() < row);
        first(row)..first(row + 1)
    }

    /// The largest capacity among `bins`, per dimension.
    pub fn largest_capacity(&self, bins: impl IntoIterator<Item = usize>) -> Vec<u64> {
        let mut largest = vec![0; self.dimensions()];
        for bin in bins {
            largest.iter_mut().zip(&*self.spaces[bin].capacity).for_each(|(a, &b)| *a = b.max(*a));
        }
        largest
    }

    /// The weight of `pieces`, which fit some bin, in one dimension.
    pub fn load(&self, pieces: &Sparse, dimension: usize) -> u64 {
        pieces.iter().map(|&(shape, copies)| self.shapes[shape].weight[dimension] * copies).sum()
    }

    /// The coefficients of `pieces` in the rows that are not cuts.
    pub fn uses(&self, pieces: &Sparse) -> Vec<(usize, u64)> {
        self.gather(pieces, |shape| &shape.uses)
    }

    /// The coefficients of a pattern with these `pieces`, in all rows but those of its bin type.
    pub fn coefficients(&self, pieces: &Sparse) -> Vec<(usize, u64)> {
        let (mut entries, halves) = (self.uses(pieces), self.gather(pieces, |shape| &shape.halves));
        entries.extend(halves.into_iter().filter(|it| it.1 > 1).map(|(row, n)| (row, n / 2)));
        entries
    }

    fn gather(&self, pieces: &Sparse, list: impl Fn(&Shape) -> &Sparse) -> Vec<(usize, u64)> {
        sparse(pieces.iter().flat_map(|&(shape, copies)| {
            list(&self.shapes[shape]).iter().map(move |&(index, each)| (index, each * copies))
        }))
    }

    /// `count` bins like `pattern`, in the root job's terms.
    pub fn filling(&self, pattern: &VectorPattern, count: u64) -> Filling {
        let pieces = self.gather(&pattern.pieces, |shape| &shape.parts);
        Filling { bin: self.spaces[pattern.bin].root, pieces, count }
    }

    /// `pattern` without the pieces that exceed a row or break a conflict of this job. The rest is
    /// a pattern too (downward closure).
    pub fn restrict(&self, pattern: &VectorPattern) -> VectorPattern {
        let mut pieces: Vec<(usize, u64)> = Vec::with_capacity(pattern.pieces.len());
        let uses = self.uses(&pattern.pieces);
        let mut left: Vec<u64> = uses.iter().map(|&(row, _)| self.rows[row].left).collect();
        let slot = |row: usize| uses.partition_point(|entry| entry.0 < row);
        for &(index, copies) in &pattern.pieces {
            let shape = &*self.shapes[index];
            let allowed = shape.uses.iter().map(|&(row, each)| left[slot(row)] / each);
            let copies =
                allowed.fold(if shape.conflicts_with(shape) { 1 } else { copies }, u64::min);
            let clashes = !shape.conflicts.is_empty()
                && pieces.iter().any(|&(kept, _)| self.shapes[kept].conflicts_with(shape));
            if copies > 0 && !clashes && self.spaces[pattern.bin].admits(shape) {
                shape.uses.iter().for_each(|&(row, each)| left[slot(row)] -= each * copies);
                pieces.push((index, copies));
            }
        }
        VectorPattern { bin: pattern.bin, pieces }
    }

    /// Fills up to `count` bins like `pattern`, leaving out pieces once their demand is met.
    pub fn fix(&mut self, pattern: &VectorPattern, mut count: u64) {
        while count > 0 {
            let pattern = self.restrict(pattern);
            let batch = self.repeats(&self.uses(&pattern.pieces));
            let batch = batch.min(self.supply(pattern.bin)).min(count);
            if batch == 0 {
                return;
            }
            count -= batch;
            let mut entries = self.coefficients(&pattern.pieces);
            entries.extend(self.bins[pattern.bin].rows.iter().map(|&row| (row, 1)));
            self.take(&entries, batch);
            let bin = &mut self.master.bins[pattern.bin];
            bin.least = bin.least.saturating_sub(batch);
            bin.most = bin.most.map(|most| most - batch);
            self.master.fixed_cost += bin.cost * Cost::from(batch);
            self.fixed_bins.push(self.filling(&pattern, batch));
        }
    }

    /// [`VectorJob::fix`] for a filling, in a job that has not been branched on.
    pub fn refill(&mut self, Filling { bin, pieces, count }: Filling) {
        self.fix(&VectorPattern { bin, pieces }, count);
    }

    /// Leaves up to `count` pieces unpacked.
    pub fn skip(&mut self, skip: usize, count: u64) {
        let (Skip { row, cost, charge, .. }, count) =
            (self.skips[skip], self.skippable(skip).min(count));
        self.take(&[(row, 1)], count);
        self.take(charge.as_slice(), count);
        self.skips[skip].count -= count;
        self.fixed_skips[skip] += count;
        self.fixed_cost += cost * Cost::from(count);
    }

    /// The packing that skips whatever is left, if that is allowed.
    pub fn finish(mut self) -> Option<JobPacking> {
        (0..self.skips.len()).for_each(|skip| self.skip(skip, u64::MAX));
        let (is_complete, cost) = (self.pieces() == 0, self.fixed_cost);
        is_complete.then_some(JobPacking {
            fillings: self.fixed_bins,
            skipped: self.fixed_skips,
            cost,
        })
    }

    /// [`VectorJob::finish`], after a search that claims to have packed every piece.
    pub fn finish_found(self) -> Result<JobPacking> {
        self.finish().ok_or_else(|| Error::internal("a packing that a search found lacks a piece"))
    }

    /// Subtracts `count` times `uses` from the rows. A quota that is more than met stays at 0.
    pub fn take(&mut self, uses: &Sparse, count: u64) {
        for &(row, each) in uses {
            self.rows[row].left = self.rows[row].left.saturating_sub(each * count);
        }
    }

    /// Returns a tag that nothing has yet.
    pub fn add_tag(&mut self) -> usize {
        self.tags += 1;
        self.tags - 1
    }

    /// Forbids `shapes` in a bin type.
    pub fn keep_out(&mut self, shapes: &[usize], bin: usize) {
        let tag = self.add_tag();
        shapes.iter().for_each(|&shape| self.shape_mut(shape).tags.push(tag));
        self.spaces[bin].conflicts.push(tag);
    }

    /// A shape to change. It is copied first if other jobs share it.
    pub fn shape_mut(&mut self, shape: usize) -> &mut Shape {
        Arc::make_mut(&mut Arc::make_mut(&mut self.shapes)[shape])
    }

    /// Roughly the memory of a clone, which shares the shapes.
    pub fn bytes(&self) -> usize {
        let lists = 160 * self.bins.len() + 16 * self.rows.len() + 8 * self.shapes.len();
        lists + 64 * self.skips.len() + filling_bytes(&self.fixed_bins)
    }

    /// Roughly the memory that the shapes take, with their conflicts.
    pub fn shape_bytes(&self) -> usize {
        let conflicts =
            |shape: &Shape| 8 * shape.conflicts.len() / Arc::strong_count(&shape.conflicts);
        self.shapes.iter().map(|shape| Shape::bytes(shape.weight.len()) + conflicts(shape)).sum()
    }
}
