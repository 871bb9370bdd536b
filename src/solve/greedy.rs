//! First fit decreasing, a pattern at a time: a packing at once, whatever the demands.

use std::collections::BTreeSet;

use super::effort::Effort;
use super::job::{Column, Job, copies_in, sparse};
use crate::error::Result;

/// Shapes that may fail to fit before a bin counts as full; keeps huge jobs near linear time.
const MOST_MISSES: usize = 2_000;

/// Packs as much of `job` as the stock allows. Its shapes must be the problem's incarnations.
pub(super) fn pack(job: &mut Job, effort: &mut Effort) -> Result<()> {
    effort.spend(50 * job.shapes.len())?;
    let mut packer = Packer::new(job);
    while let Some(column) = packer.best_bin(job, effort)? {
        job.fix(&column, job.repeats(&sparse(job.uses(&column))));
        for &(shape, _) in column.pieces.iter().filter(|piece| job.demand(piece.0) == 0) {
            packer.waiting.remove(&packer.key(shape));
        }
    }
    Ok(())
}

struct Packer {
    rates: Vec<f64>,
    /// Per shape.
    sizes: Vec<f64>,
    /// Per item, the size of its smallest shape: what packing a piece achieves.
    gains: Vec<f64>,
    /// The shapes still wanted, smallest first.
    waiting: BTreeSet<(u64, usize)>,
    /// Per item, the pieces in the bin being filled.
    taken: Vec<u64>,
}

impl Packer {
    fn new(job: &Job) -> Self {
        let rates = job.scarcity();
        let sizes = job.sizes();
        let mut gains = vec![f64::INFINITY; job.items.len()];
        for (shape, &size) in job.shapes.iter().zip(&sizes) {
            gains[shape.item()] = gains[shape.item()].min(size);
        }
        let taken = vec![0; gains.len()];
        let mut packer = Self { rates, sizes, gains, waiting: BTreeSet::new(), taken };
        let wanted = (0..job.shapes.len()).filter(|&shape| job.demand(shape) > 0);
        packer.waiting = wanted.map(|shape| packer.key(shape)).collect();
        packer
    }

    /// Sizes are never negative, so their bits order as they do.
    fn key(&self, shape: usize) -> (u64, usize) {
        (self.sizes[shape].to_bits(), shape)
    }

    /// Fills a bin of each type and keeps the one that packs most for its cost.
    fn best_bin(&mut self, job: &Job, effort: &mut Effort) -> Result<Option<Column>> {
        let mut best: Option<(Column, f64, f64)> = None;
        for bin in job.open_bins() {
            let column = self.fill(job, bin, effort)?;
            let gain = |(item, copies): (usize, u64)| self.gains[item] * copies as f64;
            let gain: f64 = job.uses(&column).map(gain).sum();
            let cost = job.bins[bin].cost as f64;
            let better = |&(_, best_gain, best_cost): &(Column, f64, f64)| {
                (gain * best_cost, gain, best_cost) > (best_gain * cost, best_gain, cost)
            };
            if !column.pieces.is_empty() && best.as_ref().is_none_or(better) {
                best = Some((column, gain, cost));
            }
        }
        Ok(best.map(|(column, ..)| column))
    }

    fn fill(&mut self, job: &Job, bin: usize, effort: &mut Effort) -> Result<Column> {
        let mut room = job.bins[bin].capacity.to_vec();
        let mut pieces: Vec<(usize, u64)> = Vec::new();
        let (mut below, mut misses) = (self.largest_key(&room), 0);
        while let Some(&key) = self.waiting.range(..below).next_back() {
            let (index, shape) = (key.1, &job.shapes[key.1]);
            below = key;
            let clashes = !shape.conflicts.is_empty()
                && pieces.iter().any(|piece| job.in_conflict(index, piece.0));
            let wanted =
                if clashes { 0 } else { job.items[shape.item()].left - self.taken[shape.item()] };
            let copies = copies_in(&room, &shape.weight, wanted).min(job.copies(index, &room));
            if copies > 0 {
                shape.weight.iter().for_each(|&(d, weight)| room[d] -= weight * copies);
                self.taken[shape.item()] += copies;
                pieces.push((index, copies));
                below = below.min(self.largest_key(&room));
            } else if job.items[shape.item()].left == 0 {
                self.waiting.remove(&key);
            } else if misses >= MOST_MISSES && !pieces.is_empty() {
                break;
            } else {
                misses += 1;
            }
        }
        pieces.iter().for_each(|piece| self.taken[job.shapes[piece.0].item()] = 0);
        effort.spend(200 + 50 * misses + (100 + room.len()) * pieces.len())?;
        Ok(Column { bin, pieces: sparse(pieces) })
    }

    /// A key above that of every shape that fits in `room`.
    fn largest_key(&self, room: &[u64]) -> (u64, usize) {
        let size = self.rates.iter().zip(room).fold(0.0, |size, (r, &room)| size + r * room as f64);
        (f64::to_bits(size), usize::MAX)
    }
}
