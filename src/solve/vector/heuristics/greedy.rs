//! Greedy packing, in time about n log n. Each pattern is repeated as often as the demands allow,
//! so large demands cost nothing.
//!
//! A piece's *size* is the sum of its weights at the prices of [`resource_prices`], so that bin
//! types are chosen for the dimensions that are scarce. Pieces that must be packed come first.
//! Optional ones fill up those bins, and open new ones where that pays.

use std::sync::Arc;

use fastrand::Rng;

use super::filler::{Filler, Waiting};
use super::kd_tree::KdTree;
use crate::error::Result;
use crate::problem::fits;
use crate::solve::Meter;
use crate::solve::vector::bounds::resource_prices;
use crate::solve::vector::job::{Sparse, VectorJob, VectorPattern, sparse};
use crate::solve::vector::tuning::{REPRICE_AFTER, TYPES_TRIED};

/// The two kinds of piece, as indices.
const NEEDED: usize = 0;
const OPTIONAL: usize = 1;

/// Packs as much of `job` as the stock allows, with so many `samples` per choice. The job must not
/// have been branched on.
pub(super) fn pack(
    job: &mut VectorJob,
    samples: usize,
    random: &mut Rng,
    meter: &mut Meter,
) -> Result<()> {
    let all = Arc::clone(&job.shapes);
    let shapes: Vec<usize> = (0..all.len()).filter(|&shape| job.demand(shape) > 0).collect();
    let mut filler = Filler::new(&all, job, samples);
    meter.spend(25 * all.len())?;
    for shapes in shapes.chunk_by(|&a, &b| all[a].group == all[b].group) {
        loop {
            let bins = job.open_bins().filter(|&bin| job.spaces[bin].group == all[shapes[0]].group);
            let mut packer = Packer::new(job, shapes, bins.collect(), meter)?;
            let stale_at = packer.stale_at;
            filler.rates.clone_from(&packer.rates);
            let mut is_stale = false;
            while !is_stale
                && let Some(pattern) = packer.best_bin(job, &mut filler, random, meter)?
            {
                meter.spend(400 + 150 * pattern.pieces.len())?;
                packer.fix(job, &pattern);
                is_stale = packer.to_pack < stale_at;
            }
            if !is_stale {
                break;
            }
        }
    }
    Ok(())
}

/// The pieces and bin types of one group, at one set of prices.
struct Packer {
    /// Per dimension, the size of a unit of weight.
    rates: Vec<f64>,
    /// The types that may still be of use, with their sizes, the cheapest for its size first.
    bins: Vec<(usize, f64)>,
    /// The types that were tried for the last bin. If they took long to find, they are used again
    /// for so many more bins.
    shortlist: Vec<usize>,
    shortlist_uses: usize,
    /// Per dimension, the largest capacity.
    capacity: Vec<u64>,
    /// Per row, the size of its smallest shape, and what an optional piece earns.
    sizes: Vec<f64>,
    earnings: Vec<f64>,
    /// For the needed pieces and for the optional ones: those that wait; per row, the most pieces
    /// that a bin may hold once this kind is added; and per shape, its slot in the tree.
    waiting: [Waiting; 2],
    wanted: [Vec<u64>; 2],
    slots: [Vec<Option<usize>>; 2],
    /// The total size of the needed pieces, and the total below which the prices are found anew.
    to_pack: f64,
    stale_at: f64,
}

fn size(vector: &[u64], rates: &[f64]) -> f64 {
    vector.iter().zip(rates).map(|(&weight, rate)| weight as f64 * rate).sum::<f64>().max(1e-100)
}

/// Per dimension, the size of a unit of weight, and whether the prices of an LP have a part in it.
fn rates(
    job: &VectorJob,
    shapes: &[usize],
    bins: &[usize],
    meter: &mut Meter,
) -> Result<(Vec<f64>, bool)> {
    let mut loads = vec![0.0; job.dimensions()];
    for &shape in shapes {
        let demand = job.demand(shape) as f64;
        loads
            .iter_mut()
            .zip(&job.shapes[shape].weight)
            .for_each(|(load, &w)| *load += w as f64 * demand);
    }
    let capacity = job.largest_capacity(bins.iter().copied());
    let scarcity = |(load, &capacity): (&f64, &u64)| {
        (load / capacity.max(1) as f64 + 1e-6) / capacity.max(1) as f64
    };
    let scarcities: Vec<f64> = loads.iter().zip(&capacity).map(scarcity).collect();
    let is_steered = bins.len() > 1 && loads.len() > 1;
    let Some(prices) = (if is_steered { resource_prices(job, &loads, bins, meter)? } else { None })
    else {
        return Ok((scarcities, false));
    };
    // A dimension with the price 0 still counts a little, or the last bins would run out of it.
    let total = |rates: &[f64]| {
        rates.iter().zip(&loads).map(|(rate, load)| rate * load).sum::<f64>().max(1e-300)
    };
    let (by_price, by_scarcity) = (total(&prices), total(&scarcities));
    let mixed = prices
        .iter()
        .zip(&scarcities)
        .map(|(price, scarcity)| 0.95 * price / by_price + 0.05 * scarcity / by_scarcity);
    Ok((mixed.collect(), true))
}

impl Packer {
    fn new(job: &VectorJob, shapes: &[usize], bins: Vec<usize>, meter: &mut Meter) -> Result<Self> {
        let (rates, is_steered) = rates(job, shapes, &bins, meter)?;
        let (mut sizes, mut earnings) = (vec![0.0f64; job.rows.len()], vec![0.0; job.rows.len()]);
        for shape in shapes.iter().map(|&shape| &job.shapes[shape]) {
            let (smallest, own) = (&mut sizes[shape.row()], size(&shape.weight, &rates));
            *smallest = if *smallest > 0.0 { smallest.min(own) } else { own };
        }
        let left: Vec<u64> = job.rows.iter().map(|row| row.left).collect();
        let mut needed = left.clone();
        // Pieces of a possible shortfall count as needed, so that only what does not fit is left
        // out.
        for skip in job.skips.iter().filter(|skip| skip.charge.is_none()) {
            needed[skip.row] = needed[skip.row].saturating_sub(skip.count);
            earnings[skip.row] = skip.cost as f64;
        }
        let capacity = job.largest_capacity(bins.iter().copied());
        let (full, mut slots) =
            (size(&capacity, &rates), [(); 2].map(|()| vec![None; job.shapes.len()]));
        let waiting = [NEEDED, OPTIONAL].map(|kind| {
            let entries = shapes.iter().filter_map(|&index| {
                let (weight, row) = (&*job.shapes[index].weight, job.shapes[index].row());
                // Optional pieces go by what they earn for their size, and then by size.
                let (count, priority) = match kind {
                    NEEDED => (needed[row], sizes[row]),
                    _ => (
                        left[row] - needed[row],
                        (earnings[row] + 1e-9) * (1.0 / sizes[row] + 0.01 / full),
                    ),
                };
                // An option that is larger than the smallest counts for less.
                (count > 0).then(|| {
                    (index, (priority * (sizes[row] / size(weight, &rates))).max(1e-300), weight)
                })
            });
            let tree = KdTree::new(&entries.collect::<Vec<_>>(), &capacity);
            tree.shapes
                .iter()
                .enumerate()
                .for_each(|(slot, &shape)| slots[kind][shape] = Some(slot));
            Waiting::new(tree)
        });
        let to_pack: f64 =
            needed.iter().zip(&sizes).map(|(&count, size)| count as f64 * size).sum();
        let stale_at = if is_steered && to_pack > 0.0 {
            to_pack * (1.0 - REPRICE_AFTER)
        } else {
            f64::NEG_INFINITY
        };
        let bins =
            bins.into_iter().map(|bin| (bin, size(&job.spaces[bin].capacity, &rates))).collect();
        let mut packer = Self {
            rates,
            bins,
            shortlist: Vec::new(),
            shortlist_uses: 0,
            capacity,
            sizes,
            earnings,
            waiting,
            wanted: [needed, left],
            slots,
            to_pack,
            stale_at,
        };
        meter.spend(15 * job.rows.len() + 100 * shapes.len() + packer.rank(job, f64::INFINITY))?;
        Ok(packer)
    }

    /// Orders the bin types by their cost for a load of at most `size`. Returns the work done.
    fn rank(&mut self, job: &VectorJob, size: f64) -> usize {
        self.bins.sort_by_cached_key(|&(bin, own)| {
            ((job.bins[bin].cost as f64 + 1e-9) / own.min(size)).to_bits()
        });
        40 * self.bins.len()
    }

    /// Fills a bin of a few promising types, and returns the one that packs most for its cost.
    fn best_bin(
        &mut self,
        job: &VectorJob,
        filler: &mut Filler,
        random: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Option<VectorPattern>> {
        let largest = self.waiting[NEEDED].tree.best(&self.capacity, 0.0, usize::MAX, |_| true);
        if largest.is_some()
            && self.bins.len() > TYPES_TRIED
            && self.to_pack < size(&self.capacity, &self.rates)
        {
            meter.spend(self.rank(job, self.to_pack.max(1e-100)))?;
        }
        // Types that hold the largest piece come first: the shortlist, then all of them, then any
        // type.
        for (is_anew, largest) in
            [(self.shortlist_uses == 0, largest), (true, largest), (true, None)]
        {
            let holds = |bin: usize, waiting: &Waiting| {
                largest
                    .is_none_or(|slot| fits(waiting.tree.weight(slot), &job.spaces[bin].capacity))
            };
            let (last, mut useless) = (std::mem::take(&mut self.shortlist), Vec::new());
            let (mut best, mut seen) = (None::<(f64, VectorPattern)>, 0);
            while self.shortlist.len() < TYPES_TRIED + filler.samples / 2
                && let Some(bin) = if is_anew {
                    self.bins.get(seen).map(|it| it.0)
                } else {
                    last.get(seen).copied()
                }
            {
                seen += 1;
                meter.spend(8)?;
                if !holds(bin, &self.waiting[NEEDED]) {
                    continue;
                }
                let merit =
                    (job.supply(bin) > 0).then(|| self.fill(job, bin, filler, random)).flatten();
                meter.spend(
                    self.waiting.iter_mut().map(|it| std::mem::take(&mut it.tree.work)).sum(),
                )?;
                (if merit.is_some() { &mut self.shortlist } else { &mut useless }).push(bin);
                if let Some(merit) =
                    merit.filter(|&merit| best.as_ref().is_none_or(|best| merit > best.0))
                {
                    best = Some((
                        merit,
                        VectorPattern { bin, pieces: sparse(filler.pieces.iter().copied()) },
                    ));
                }
            }
            self.shortlist_uses = if is_anew { seen / 64 } else { self.shortlist_uses - 1 };
            if !useless.is_empty() {
                useless.sort_unstable();
                meter.spend(2 * self.bins.len())?;
                self.bins.retain(|bin| useless.binary_search(&bin.0).is_err());
            }
            if let Some((_, pattern)) = best {
                return Ok(Some(pattern));
            }
        }
        Ok(None)
    }

    /// Fills a bin on trial, and returns its merit, unless it is empty or does not pay.
    fn fill(
        &mut self,
        job: &VectorJob,
        bin: usize,
        filler: &mut Filler,
        random: &mut Rng,
    ) -> Option<f64> {
        let total = |per_row: &[f64], pieces: &Sparse| -> f64 {
            pieces.iter().map(|&(shape, n)| per_row[job.shapes[shape].row()] * n as f64).sum()
        };
        filler.open(&job.spaces[bin].capacity);
        filler.fill(&mut self.waiting[NEEDED], &self.wanted[NEEDED], random);
        let needed = filler.pieces.len();
        filler.fill(&mut self.waiting[OPTIONAL], &self.wanted[OPTIONAL], random);
        let (cost, earned) =
            (job.bins[bin].cost as f64, total(&self.earnings, &filler.pieces[needed..]));
        if needed == 0 {
            // Negative, so that any bin with a needed piece is preferred.
            return (earned > cost)
                .then(|| -size(&job.spaces[bin].capacity, &self.rates) / (earned - cost));
        }
        Some(
            total(&self.sizes, &filler.pieces[..needed])
                / ((cost - earned).max(0.01 * cost) + 1e-9),
        )
    }

    /// Fills bins like `pattern` for as long as its pieces last, or its needed pieces if it has
    /// any.
    fn fix(&mut self, job: &mut VectorJob, pattern: &VectorPattern) {
        let (uses, needed) = (job.uses(&pattern.pieces), &self.wanted[NEEDED]);
        let repeats = uses
            .iter()
            .filter(|it| needed[it.0] > 0)
            .map(|&(row, each)| (needed[row] / each).max(1));
        let count = repeats.fold(job.repeats(&uses).min(job.supply(pattern.bin)), u64::min);
        job.fix(pattern, count);
        for &(shape, copies) in &pattern.pieces {
            let row = job.shapes[shape].row();
            self.to_pack -= (copies * count).min(self.wanted[NEEDED][row]) as f64 * self.sizes[row];
            for kind in [NEEDED, OPTIONAL] {
                self.wanted[kind][row] = self.wanted[kind][row].saturating_sub(copies * count);
                let options = if job.has_options() { job.options(row) } else { shape..shape + 1 };
                let slots =
                    self.slots[kind][options].iter_mut().filter(|_| self.wanted[kind][row] == 0);
                slots
                    .filter_map(Option::take)
                    .for_each(|slot| self.waiting[kind].tree.remove(slot));
            }
        }
    }
}
