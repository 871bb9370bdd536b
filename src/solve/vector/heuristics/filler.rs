//! Fills one bin from the pieces that wait to be packed.
//!
//! The largest piece goes first. While much room is left, the next is the one among a few random
//! samples that keeps the load most even over the dimensions. Near the end, a few pairs of pieces
//! are tried, for the pair that fills the rest best.

use std::sync::Arc;

use fastrand::Rng;

use super::below;
use super::kd_tree::KdTree;
use crate::problem::{copies_in, fits};
use crate::solve::vector::job::{Shape, VectorJob};
use crate::solve::vector::tuning::{TREE_VISITS, VISIBLE_PIECES};

/// Pieces of one group that wait to be packed.
pub(super) struct Waiting {
    pub tree: KdTree,
    /// The tree's slots that may still be waiting, in no order.
    live: Vec<usize>,
}

/// One bin, partly filled.
pub(super) struct Filler<'a> {
    /// The shapes of a root job.
    shapes: &'a [Arc<Shape>],
    /// Per shape its row, and whether any shape has a conflict. These copies spare cache misses.
    rows: Vec<u32>,
    has_conflicts: bool,
    /// Per dimension, the size of one unit of weight.
    pub rates: Vec<f64>,
    /// Per row, the pieces in the bin, and per tag, the shapes in the bin that conflict with it.
    taken: Vec<u64>,
    conflict_counts: Vec<u32>,
    /// The classes in the bin, and the most that it may hold.
    classes: Vec<usize>,
    max_classes: Option<usize>,
    pub pieces: Vec<(usize, u64)>,
    room: Vec<u64>,
    /// Per dimension, one over the capacity.
    scales: Vec<f64>,
    /// The random samples per choice. With none, the piece with the highest priority that fits is
    /// taken.
    pub samples: usize,
}

impl Waiting {
    pub fn new(tree: KdTree) -> Self {
        Self { live: (0..tree.shapes.len()).collect(), tree }
    }

    fn sample(&mut self, random: &mut Rng) -> Option<usize> {
        while !self.live.is_empty() {
            let at = below(random, self.live.len());
            if self.tree.priority(self.live[at]) != 0.0 {
                self.tree.work += 25;
                return Some(self.live[at]);
            }
            self.live.swap_remove(at);
        }
        None
    }
}

impl<'a> Filler<'a> {
    pub fn new(shapes: &'a [Arc<Shape>], job: &VectorJob, samples: usize) -> Self {
        let rows = job.rows.len();
        let (taken, conflict_counts) = (vec![0; rows], vec![0; rows]);
        Self {
            shapes,
            rows: shapes.iter().map(|shape| shape.row() as u32).collect(),
            has_conflicts: shapes.iter().any(|shape| !shape.conflicts.is_empty()),
            rates: Vec::new(),
            taken,
            conflict_counts,
            classes: Vec::new(),
            max_classes: job.max_classes,
            pieces: Vec::new(),
            room: Vec::new(),
            scales: Vec::new(),
            samples,
        }
    }

    /// Starts an empty bin.
    pub fn open(&mut self, capacity: &[u64]) {
        for (shape, _) in self.pieces.drain(..) {
            self.taken[self.shapes[shape].row()] = 0;
            self.shapes[shape].conflicts.iter().for_each(|&tag| self.conflict_counts[tag] = 0);
        }
        self.classes.clear();
        capacity.clone_into(&mut self.room);
        self.scales.clear();
        self.scales.extend(capacity.iter().map(|&capacity| 1.0 / capacity.max(1) as f64));
    }

    /// The further copies of `shape` that demands, classes and conflicts allow. `wanted` is per row.
    fn allowed(&self, shape: usize, wanted: &[u64]) -> u64 {
        let (row, shape) = (self.rows[shape] as usize, &self.shapes[shape]);
        let left = wanted[row].saturating_sub(self.taken[row]);
        if !shape.suits_classes(&self.classes, self.max_classes) {
            return 0;
        }
        if !self.has_conflicts {
            return left;
        }
        match shape.tags[..] {
            [tag] if self.conflict_counts[tag] > 0 => 0,
            [_] if shape.conflicts_with(shape) => left.min(1),
            _ => left,
        }
    }

    fn put(&mut self, shape: usize, copies: u64) {
        let it = &*self.shapes[shape];
        self.room.iter_mut().zip(&it.weight).for_each(|(room, weight)| *room -= weight * copies);
        self.taken[it.row()] += copies;
        it.conflicts.iter().for_each(|&tag| self.conflict_counts[tag] += 1);
        it.add_classes(&mut self.classes);
        self.pieces.push((shape, copies));
    }

    fn size(&self, vector: &[u64]) -> f64 {
        vector
            .iter()
            .zip(&self.rates)
            .map(|(&weight, rate)| weight.cast_signed() as f64 * rate)
            .sum()
    }

    /// Adds pieces from `waiting` until none fits.
    pub fn fill(&mut self, waiting: &mut Waiting, wanted: &[u64], random: &mut Rng) {
        let mut hidden = Vec::new();
        let has_rules = self.has_conflicts || self.max_classes.is_some();
        let visits = (TREE_VISITS + 4 * self.samples) * if has_rules { 8 } else { 1 };
        loop {
            // An empty bin gets a complete search, so that no piece is overlooked.
            let visits = if self.pieces.is_empty() { usize::MAX } else { visits };
            let allowed = |shape| self.allowed(shape, wanted) > 0;
            let Some(largest) = waiting.tree.best(&self.room, 0.0, visits, allowed) else { break };
            let is_roomy = self.size(&self.room) > 2.0 * self.size(waiting.tree.weight(largest));
            let slot = match self.samples {
                0 => largest,
                _ if self.pieces.is_empty() => largest,
                _ if !is_roomy => self.best_last_pair(largest, waiting, wanted, random),
                _ if self.room.len() > 1 => self.most_even(largest, waiting, wanted, random),
                _ => largest,
            };
            let (shape, weight) = (waiting.tree.shapes[slot], waiting.tree.weight(slot));
            let fitting = copies_in(&self.room, weight, u64::MAX);
            let batch = if self.samples == 0 { fitting } else { (fitting / 4).max(1) };
            self.put(shape, batch.min(self.allowed(shape, wanted)));
            waiting.tree.work += 60 + self.shapes[shape].conflicts.len();
            // Searches must step over the shapes that are in the bin, so they are hidden once they
            // are many.
            if self.pieces.len() > VISIBLE_PIECES && self.allowed(shape, wanted) == 0 {
                waiting.tree.toggle(slot);
                hidden.push(slot);
            }
        }
        hidden.into_iter().for_each(|slot| waiting.tree.toggle(slot));
    }

    /// Of `largest` and some samples, the slot with the best [`Filler::evenness`].
    fn most_even(
        &self,
        largest: usize,
        waiting: &mut Waiting,
        wanted: &[u64],
        random: &mut Rng,
    ) -> usize {
        let mut best = (largest, self.evenness(waiting.tree.weight(largest)));
        for _ in 0..(4 * self.samples).min(2 * waiting.live.len()) {
            let Some(slot) = waiting.sample(random) else { break };
            let weight = waiting.tree.weight(slot);
            let evenness =
                if fits(weight, &self.room) { self.evenness(weight) } else { f64::NEG_INFINITY };
            if evenness > best.1 && self.allowed(waiting.tree.shapes[slot], wanted) > 0 {
                best = (slot, evenness);
            }
        }
        best.0
    }

    /// A score for adding `weight`: high if the room that is left is even over the dimensions, and
    /// somewhat higher for a large piece.
    fn evenness(&self, weight: &[u64]) -> f64 {
        let (mut sum, mut squares, mut size, mut total) = (0.0, 0.0, 0.0, 0.0);
        for (((&room, &weight), scale), rate) in
            self.room.iter().zip(weight).zip(&self.scales).zip(&self.rates)
        {
            let (left, importance) = ((room - weight).cast_signed() as f64 * scale, rate / scale);
            (sum, squares, total) =
                (sum + importance * left, squares + importance * left * left, total + importance);
            size += rate * weight.cast_signed() as f64;
        }
        let variance = (squares / total - (sum / total).powi(2)).max(0.0);
        0.3 * size / total - variance.sqrt()
    }

    /// Of `largest` and some samples, the slot that fills most of the room together with one more
    /// piece.
    fn best_last_pair(
        &self,
        largest: usize,
        waiting: &mut Waiting,
        wanted: &[u64],
        random: &mut Rng,
    ) -> usize {
        let (mut best, mut rest) = ((largest, 0.0), self.room.clone());
        // One large piece is better than two that fill a little more: small ones are of use later.
        let margin = 1.0 + 0.02 / self.samples as f64;
        for trial in 0..=self.samples.min(waiting.live.len()) {
            let fitting = if trial == 0 {
                Some(largest)
            } else {
                self.fitting_sample(waiting, wanted, random)
            };
            let Some(slot) = fitting else { continue };
            let (shape, priority) = (waiting.tree.shapes[slot], waiting.tree.priority(slot));
            rest.iter_mut()
                .zip(&self.room)
                .zip(waiting.tree.weight(slot))
                .for_each(|((rest, room), w)| *rest = room - w);
            let floor = (best.1 - priority).max(0.0);
            let allowed = |other: usize| {
                let needed = 1 + u64::from(self.rows[other] == self.rows[shape]);
                self.allowed(other, wanted) >= needed
                    && !(self.has_conflicts
                        && self.shapes[other].conflicts_with(&self.shapes[shape]))
            };
            let second = waiting.tree.best(&rest, floor, TREE_VISITS, allowed);
            let total = priority + second.map_or(0.0, |second| waiting.tree.priority(second));
            if total > best.1 {
                best = (slot, if trial == 0 { total * margin } else { total });
            }
        }
        best.0
    }

    fn fitting_sample(
        &self,
        waiting: &mut Waiting,
        wanted: &[u64],
        random: &mut Rng,
    ) -> Option<usize> {
        (0..8).find_map(|_| {
            let slot = waiting.sample(random)?;
            (fits(waiting.tree.weight(slot), &self.room)
                && self.allowed(waiting.tree.shapes[slot], wanted) > 0)
                .then_some(slot)
        })
    }
}
