//! Guided local search on a fixed set of bins that may be overfull, until none is (Voudouris and
//! Tsang, 1999).
//!
//! The *overload* is the sum over bins and dimensions of the violation times a penalty. A step
//! takes an overfull bin, and moves or swaps the piece that lowers the overload most. If none does,
//! the penalties of that bin's overfull dimensions rise, which leads out of the local minimum. All
//! penalties fade from time to time. Conflicts are never broken.

use multiversion::multiversion;

use fastrand::Rng;

use super::below;
use crate::error::Result;
use crate::problem::Filling;
use crate::solve::Meter;
use crate::solve::vector::job::{VectorJob, sparse};
use crate::solve::vector::tuning::{
    MOVED_PIECES, OVERFULL_CHARGE, PENALTY_GROWTH, VIOLATION_SLOPE,
};

/// Each piece is in a *slot*. Each bin also has one slot with this for a shape, so that a move is a
/// swap with an empty slot.
const EMPTY: usize = usize::MAX;

#[derive(Default)]
pub(super) struct OverloadSearch {
    bins: Vec<LoadedBin>,
    /// The bins that were overfull when they last changed.
    overfull: Vec<usize>,
    /// Per slot, its shape and its bin.
    shapes: Vec<usize>,
    bin_of: Vec<usize>,
    /// Per dimension, one over the largest capacity. Moves are judged in these units.
    scales: Vec<f32>,
    dimensions: Vec<DimensionLoads>,
    /// Per slot, the overload of its bin, and working space for the change that a swap with it
    /// makes.
    overloads: Vec<f32>,
    changes: Vec<f32>,
    /// The local minima since the penalties last faded.
    minima: usize,
    work: usize,
}

struct LoadedBin {
    kind: usize,
    /// The empty one first.
    slots: Vec<usize>,
    /// Per dimension, the exact load less the capacity, and the penalty on any excess.
    excess: Vec<i128>,
    penalties: Vec<f32>,
}

/// One dimension of every slot, laid out for vector instructions.
#[derive(Clone, Default)]
struct DimensionLoads {
    weights: Vec<f32>,
    /// The excess of the slot's bin without the slot's piece, and that bin's penalty.
    bases: Vec<f32>,
    penalties: Vec<f32>,
}

/// The piece in slot `from` takes the option `shape`, and changes places with the one in `to`.
struct Move {
    from: usize,
    shape: usize,
    to: usize,
}

impl OverloadSearch {
    /// Starts from `bins`, as type and shapes, and puts each of the `loose` shapes where it adds
    /// least overload. `None` if one of them conflicts with every bin.
    pub fn new(job: &VectorJob, bins: Vec<(usize, Vec<usize>)>, loose: &[usize]) -> Option<Self> {
        let scales = job.largest_capacity(bins.iter().map(|bin| bin.0));
        let scales = scales.into_iter().map(|capacity| 1.0 / capacity.max(1) as f32).collect();
        let dimensions = vec![DimensionLoads::default(); job.dimensions()];
        let mut search = Self { scales, dimensions, ..Self::default() };
        for (index, (kind, shapes)) in bins.into_iter().enumerate() {
            let excess =
                job.spaces[kind].capacity.iter().map(|&capacity| -i128::from(capacity)).collect();
            search.bins.push(LoadedBin {
                kind,
                slots: Vec::new(),
                excess,
                penalties: vec![1.0; job.dimensions()],
            });
            [EMPTY].into_iter().chain(shapes).for_each(|shape| search.add(job, shape, index));
            search.refresh(index);
        }
        for &shape in loose {
            let added_overload = |bin: &LoadedBin| {
                let excesses = bin.excess.iter().zip(&job.shapes[shape].weight).zip(&search.scales);
                excesses
                    .map(|((&excess, &w), scale)| {
                        ((excess + i128::from(w)) as f32 * scale + 0.05).max(0.0).powi(2)
                    })
                    .sum::<f32>()
            };
            let open = (0..search.bins.len()).filter(|&bin| search.admits(job, bin, shape, EMPTY));
            let (bin, _) = open
                .map(|bin| (bin, added_overload(&search.bins[bin])))
                .min_by(|a, b| a.1.total_cmp(&b.1))?;
            search.add(job, shape, bin);
            search.refresh(bin);
            search.work += 20 * search.bins.len() * search.dimensions.len();
        }
        Some(search)
    }

    fn add(&mut self, job: &VectorJob, shape: usize, bin: usize) {
        let slot = self.shapes.len();
        self.shapes.push(EMPTY);
        self.bin_of.push(bin);
        self.bins[bin].slots.push(slot);
        let dimensions = self.dimensions.iter_mut().flat_map(|dimension| {
            [&mut dimension.weights, &mut dimension.bases, &mut dimension.penalties]
        });
        dimensions
            .chain([&mut self.overloads, &mut self.changes])
            .for_each(|numbers| numbers.push(0.0));
        self.set(job, slot, shape);
    }

    /// Puts `shape` in the place of what `slot` holds.
    fn set(&mut self, job: &VectorJob, slot: usize, shape: usize) {
        let old = std::mem::replace(&mut self.shapes[slot], shape);
        for (d, excess) in self.bins[self.bin_of[slot]].excess.iter_mut().enumerate() {
            let weight = |shape: usize| job.shapes.get(shape).map_or(0, |shape| shape.weight[d]);
            *excess += i128::from(weight(shape)) - i128::from(weight(old));
            self.dimensions[d].weights[slot] = weight(shape) as f32 * self.scales[d];
        }
    }

    /// Brings the per-slot numbers of a bin up to date.
    fn refresh(&mut self, index: usize) {
        let (bin, mut overload) = (&self.bins[index], 0.0);
        for (d, dimension) in self.dimensions.iter_mut().enumerate() {
            let excess = approximately(bin.excess[d]) * self.scales[d];
            overload += bin.penalties[d] * violation(excess);
            for &slot in &bin.slots {
                (dimension.bases[slot], dimension.penalties[slot]) =
                    (excess - dimension.weights[slot], bin.penalties[d]);
            }
        }
        bin.slots.iter().for_each(|&slot| self.overloads[slot] = overload);
        if bin.is_overfull() && !self.overfull.contains(&index) {
            self.overfull.push(index);
        }
        self.work += 40 + 3 * bin.slots.len() * self.dimensions.len();
    }

    /// Whether conflicts let `shape` into a bin that the piece in the slot `leaving` leaves.
    fn admits(&self, job: &VectorJob, bin: usize, shape: usize, leaving: usize) -> bool {
        let Some(shape) = job.shapes.get(shape).filter(|shape| !shape.conflicts.is_empty()) else {
            return true;
        };
        let mut staying = self.bins[bin].slots[1..].iter().filter(|&&slot| slot != leaving);
        !staying.any(|&slot| job.shapes[self.shapes[slot]].conflicts_with(shape))
    }

    /// Searches until no bin is overfull, and returns true, or until the meter reads `until`.
    pub fn run(
        &mut self,
        job: &VectorJob,
        until: u64,
        random: &mut Rng,
        meter: &mut Meter,
    ) -> Result<bool> {
        while !self.overfull.is_empty() {
            meter.spend(std::mem::take(&mut self.work))?;
            if meter.spent() >= until {
                return Ok(false);
            }
            let at = below(random, self.overfull.len());
            let bin = self.overfull[at];
            if !self.bins[bin].is_overfull() {
                self.overfull.swap_remove(at);
            } else if let Some(best) = self.best_move(job, bin, random) {
                self.make(job, &best);
            } else {
                self.penalise(bin, random);
            }
        }
        Ok(true)
    }

    fn best_move(&mut self, job: &VectorJob, bin: usize, random: &mut Rng) -> Option<Move> {
        let (count, own_overload) =
            (self.bins[bin].slots.len() - 1, self.overloads[self.bins[bin].slots[0]]);
        let (mut best, mut lowest) = (None, own_overload * (1.0 - 1e-4));
        let start = below(random, count);
        for turn in 0..count.min(MOVED_PIECES) {
            let from = self.bins[bin].slots[1 + (start + turn) % count];
            let mut shape = self.shapes[from];
            if job.has_options() && random.bool() {
                let options = job.options(job.shapes[shape].row());
                shape = options.start + below(random, options.len());
            }
            self.changes
                .iter_mut()
                .zip(&self.overloads)
                .for_each(|(change, overload)| *change = -overload);
            let mut in_place = 0.0;
            for ((dimension, &weight), scale) in
                self.dimensions.iter().zip(&job.shapes[shape].weight).zip(&self.scales)
            {
                let (base, penalty, weight) =
                    (dimension.bases[from], dimension.penalties[from], weight as f32 * scale);
                add_changes(&mut self.changes, dimension, base, penalty, weight);
                in_place += penalty * violation(base + weight);
            }
            self.bins[bin].slots.iter().for_each(|&slot| self.changes[slot] = f32::INFINITY);
            self.changes[from] = if shape == self.shapes[from] { f32::INFINITY } else { in_place };
            self.work += 60 + self.changes.len() * (2 + self.dimensions.len()) / 5;
            for (chunk, changes) in self.changes.chunks(16).enumerate() {
                if !changes.iter().fold(false, |any, &change| any | (change < lowest)) {
                    continue;
                }
                for (to, &change) in (16 * chunk..).zip(changes) {
                    let is_allowed = || {
                        self.admits(job, self.bin_of[to], shape, to)
                            && self.admits(job, bin, self.shapes[to], from)
                    };
                    if change < lowest
                        && (to == from || self.shapes[to] != self.shapes[from])
                        && is_allowed()
                    {
                        (best, lowest) = (Some(Move { from, shape, to }), change);
                    }
                }
            }
        }
        best
    }

    fn make(&mut self, job: &VectorJob, &Move { from, shape, to }: &Move) {
        let (source, target) = (self.bin_of[from], self.bin_of[to]);
        let incoming = self.shapes[to];
        self.set(job, from, incoming);
        if incoming == EMPTY {
            self.bins[source].slots.retain(|&slot| slot != from);
            self.bins[target].slots.push(from);
            self.bin_of[from] = target;
        }
        self.set(job, if incoming == EMPTY { from } else { to }, shape);
        self.refresh(source);
        self.refresh(target);
    }

    fn penalise(&mut self, index: usize, random: &mut Rng) {
        let LoadedBin { excess, penalties, .. } = &mut self.bins[index];
        for (penalty, _) in penalties.iter_mut().zip(excess).filter(|it| *it.1 > 0) {
            *penalty *= 1.0 + PENALTY_GROWTH * (0.5 + random.f64() as f32);
        }
        let is_large = penalties.iter().any(|&penalty| penalty > 1e4);
        self.minima += 1;
        if is_large || self.minima >= self.bins.len() {
            self.minima = 0;
            for bin in 0..self.bins.len() {
                self.bins[bin].penalties.iter_mut().for_each(|penalty| *penalty = penalty.sqrt());
                self.refresh(bin);
            }
        }
        self.refresh(index);
    }

    /// The bins that hold anything. None may be overfull.
    pub fn fillings(&self) -> Vec<Filling> {
        let filling = |bin: &LoadedBin| {
            let pieces = sparse(bin.slots[1..].iter().map(|&slot| (self.shapes[slot], 1)));
            Filling { bin: bin.kind, pieces, count: 1 }
        };
        self.bins.iter().filter(|bin| bin.slots.len() > 1).map(filling).collect()
    }
}

impl LoadedBin {
    fn is_overfull(&self) -> bool {
        self.excess.iter().any(|&excess| excess > 0)
    }
}

/// The excess plus a charge for having any, so that one overfull bin is better than two. The charge
/// sets in steeply and not at once, or a rounding error could look like a gain.
#[inline(always)]
fn violation(excess: f32) -> f32 {
    let excess = if excess > 0.0 { excess } else { 0.0 };
    let (steep, charged) = (VIOLATION_SLOPE * excess, excess + OVERFULL_CHARGE);
    if steep < charged { steep } else { charged }
}

/// `excess` as a float, without the slow conversion of 128 bits.
fn approximately(excess: i128) -> f32 {
    excess.clamp(i64::MIN.into(), i64::MAX.into()) as i64 as f32
}

/// Adds to `changes`, per slot, the overload of both bins in one dimension after a swap with a
/// piece of `weight`. Without that piece, its own bin has the excess `base`.
#[multiversion(targets("x86_64+avx2"))]
fn add_changes(
    changes: &mut [f32],
    dimension: &DimensionLoads,
    base: f32,
    penalty: f32,
    weight: f32,
) {
    let slots = dimension.weights.iter().zip(&dimension.bases).zip(&dimension.penalties);
    for (change, ((incoming, their_base), their_penalty)) in changes.iter_mut().zip(slots) {
        *change +=
            penalty * violation(base + incoming) + their_penalty * violation(their_base + weight);
    }
}
