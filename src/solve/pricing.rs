//! Pricing: the most that one bin can be worth, and patterns that come near it.
//!
//! One branch and bound serves every kind of instance, guided by [`Table`]s. Where a table is
//! exact, the first descent is the answer. Elsewhere the search may be cut short, and the highest
//! bound that it left open is then what a bin is worth at most.

use std::cmp::Reverse;

use super::cliques;
use super::effort::{Effort, Holder};
use super::job::{Column, Job, sparse};
use super::table::{Blend, Bundle, Table, Worth};
use crate::error::Result;

/// The cells of all tables together.
const MOST_CELLS: usize = 1 << 23;
/// Dimensions that get a table of their own, beside the blend of all.
const MOST_SINGLES: usize = 4;
/// The patterns of one quote that a shape may be in.
const MOST_APPEARANCES: u32 = 3;
/// The work for further patterns is split into at most this many shares.
const MOST_SHARES: u64 = 50;

/// What pricing keeps from one set of prices to the next.
pub(super) struct Pricer {
    /// The first `tangled` are in conflict. The rest are largest first, by the first table's sizes.
    bundles: Vec<Bundle>,
    tangled: usize,
    /// Whether the job has conflicts before any branching. Only then are cliques sought.
    has_rivals: bool,
    tables: Vec<Table>,
    /// Per bin type of the problem, made when first needed.
    blends: Vec<Option<Blend>>,
    /// The binary logarithm of the tables' width. It moves to where they cost as much as searching.
    detail: u32,
    /// The meter's reading after the last quote.
    last: u64,
}

/// The answer for one set of prices.
pub(super) struct Quote {
    /// Per bin type, what a bin is worth at most.
    pub worths: Vec<u64>,
    pub columns: Vec<Column>,
    /// Whether more patience would bring no better pattern that breaks even.
    pub finished: bool,
}

impl Pricer {
    pub fn new(job: &Job) -> Self {
        let tables = if job.dimensions() == 1 { 1 } else { 1 + job.dimensions().min(MOST_SINGLES) };
        let tables = (0..tables).map(|_| Table::default()).collect();
        let has_rivals = (0..job.shapes.len()).any(|shape| job.rivals(shape).next().is_some());
        Self {
            bundles: Vec::new(),
            tangled: 0,
            has_rivals,
            tables,
            blends: vec![None; job.bins.len()],
            detail: 8,
            last: 0,
        }
    }

    /// Seeks patterns worth more than `break_even` says for their bin type, with about `patience`
    /// work for each type. All that could go into one bin must be worth less than 2^53 together.
    pub fn quote(
        &mut self,
        job: &Job,
        prices: &[i64],
        break_even: &[f64],
        patience: u64,
        effort: &mut Effort,
    ) -> Result<Quote> {
        let mut quote =
            Quote { worths: vec![0; job.bins.len()], columns: Vec::new(), finished: true };
        let (mut tabulated, mut searched) = (0, 0);
        let between = effort.spent() - self.last;
        let mut rooms = Vec::new();
        for bin in job.open_bins() {
            let began = effort.spent();
            if job.dimensions() > 1 {
                rooms = self.tabulate_blend(job, prices, bin, effort)?;
            } else {
                // One table serves all bin types.
                if rooms.is_empty() {
                    self.tabulate_line(job, prices, effort)?;
                }
                rooms = job.bins[bin].capacity.to_vec();
            }
            let before = effort.spent();
            tabulated += before - began;
            let mut knapsack = Knapsack::new(self, job, bin, rooms.clone());
            let (best, bound) = knapsack.search(0.0, patience, effort)?;
            let work = effort.spent() - before;
            quote.worths[bin] = bound as u64;
            quote.finished &= bound <= break_even[bin] || work <= patience;
            searched += work;
            if let Some(best) = best {
                let patience = 3 * (effort.spent() - began) + 50_000;
                quote.columns.extend(knapsack.variety(best, break_even[bin], patience, effort)?);
            }
        }
        // Finer tables also give better columns, so part of the master's work counts as searching.
        let searched = searched + between / 2;
        self.last = effort.spent();
        if searched > tabulated && self.tables[0].is_coarse() {
            self.detail += 1;
        } else if searched < tabulated / 6 && self.detail > 6 {
            self.detail -= 1;
        }
        Ok(quote)
    }

    fn tabulate_line(&mut self, job: &Job, prices: &[i64], effort: &mut Effort) -> Result<()> {
        let capacity = job.largest_capacity();
        self.bundle(job, prices, &capacity, effort)?;
        let size = |shape| weight_in(job, shape, 0);
        self.arrange(job, size, effort)?;
        self.tables[0].fill(&self.bundles, size, capacity[0], self.detail, effort)
    }

    /// Returns the room in an empty bin, per table.
    fn tabulate_blend(
        &mut self,
        job: &Job,
        prices: &[i64],
        bin: usize,
        effort: &mut Effort,
    ) -> Result<Vec<u64>> {
        let capacity = &job.bins[bin].capacity;
        self.bundle(job, prices, capacity, effort)?;
        let blend =
            self.blends[job.bins[bin].kind].get_or_insert_with(|| Blend::even(capacity.len()));
        blend.tune(job, &self.bundles, capacity, effort)?;
        let blend = blend.clone();
        let size = |shape: usize| blend.size(&job.shapes[shape].weight, capacity);
        self.arrange(job, size, effort)?;
        self.tables[0].fill(&self.bundles, size, Blend::CAPACITY, self.detail, effort)?;
        let mut rooms = vec![Blend::CAPACITY];
        for (table, d) in self.tables[1..].iter_mut().zip(blend.ranking()) {
            let size = |shape| weight_in(job, shape, d);
            table.fill(&self.bundles, size, capacity[d], self.detail, effort)?;
            rooms.push(capacity[d]);
        }
        Ok(rooms)
    }

    /// Splits the copies of each shape that is worth packing into bundles of 1, 2, 4 and so on.
    fn bundle(
        &mut self,
        job: &Job,
        prices: &[i64],
        capacity: &[u64],
        effort: &mut Effort,
    ) -> Result<()> {
        self.bundles.clear();
        for (index, shape) in job.shapes.iter().enumerate() {
            let mut left = job.copies(index, capacity);
            let price = |&(item, each): &(usize, u64)| i128::from(prices[item]) * i128::from(each);
            let price = shape.uses.iter().map(price).sum::<i128>() as Worth;
            let mut next = 1;
            while left > 0 && price > 0.0 {
                let copies = left.min(next);
                let worth = price * copies as Worth;
                self.bundles.push(Bundle { shape: index, copies, worth, clique: index });
                (left, next) = (left - copies, 2 * next);
            }
        }
        effort.spend(50 * job.shapes.len())
    }

    /// Puts the bundles in the order of the search, and settles the width of their tables.
    fn arrange(
        &mut self,
        job: &Job,
        size: impl Fn(usize) -> u64,
        effort: &mut Effort,
    ) -> Result<()> {
        self.bundles.sort_by_cached_key(|bundle| Reverse(size(bundle.shape) * bundle.copies));
        if self.has_rivals {
            self.tangled = cliques::gather(job, &mut self.bundles, effort)?;
        }
        let rows = self.tables.len() * (self.bundles.len() + self.tangled + 1);
        self.detail = self.detail.min((MOST_CELLS / rows).max(2).ilog2());
        effort.hold(Holder::Pricing, size_of::<Worth>() * (rows << self.detail))
    }
}

fn weight_in(job: &Job, shape: usize, dimension: usize) -> u64 {
    let weight = &job.shapes[shape].weight;
    weight.binary_search_by_key(&dimension, |entry| entry.0).map_or(0, |at| weight[at].1)
}

/// One bin, partly filled.
struct Knapsack<'a> {
    job: &'a Job,
    bundles: &'a [Bundle],
    tangled: usize,
    tables: &'a [Table],
    bin: usize,
    /// The bundles in it, ascending.
    taken: Vec<usize>,
    worth: Worth,
    /// Per dimension.
    room: Vec<u64>,
    /// Per table.
    rooms: Vec<u64>,
    /// Per item.
    left: Vec<u64>,
    /// Per shape, how many reasons keep it out.
    barred: Vec<u32>,
}

/// A branch that is still to be searched: `bundle` after the first `depth` that are taken.
struct Opening {
    bound: Worth,
    depth: usize,
    bundle: usize,
}

impl<'a> Knapsack<'a> {
    fn new(pricer: &'a Pricer, job: &'a Job, bin: usize, rooms: Vec<u64>) -> Self {
        Self {
            job,
            bundles: &pricer.bundles,
            tangled: pricer.tangled,
            tables: &pricer.tables,
            bin,
            taken: Vec::new(),
            worth: 0.0,
            room: job.bins[bin].capacity.to_vec(),
            rooms,
            left: job.items.iter().map(|need| need.left).collect(),
            barred: job.shapes.iter().map(|shape| shape.banned.contains(&bin).into()).collect(),
        }
    }

    /// The best pattern found that is worth more than `floor`, and what none is worth more than.
    fn search(
        &mut self,
        floor: Worth,
        patience: u64,
        effort: &mut Effort,
    ) -> Result<(Option<Column>, Worth)> {
        let give_up = effort.spent() + patience;
        let base = self.taken.len();
        let mut best = if self.worth > floor { self.taken.clone() } else { Vec::new() };
        let mut best_worth = floor.max(self.worth);
        let mut open = Vec::new();
        effort.spend(self.branch(best_worth, &mut open))?;
        while let Some(Opening { bound, depth, bundle }) = open.pop() {
            if bound <= best_worth {
                continue;
            }
            self.empty_to(depth);
            self.put(bundle);
            if self.worth > best_worth {
                best_worth = self.worth;
                best.clone_from(&self.taken);
            }
            let before = open.len();
            effort.spend(self.branch(best_worth, &mut open))?;
            if open.len() == before && effort.spent() > give_up {
                break;
            }
        }
        self.empty_to(base);
        let pieces =
            sparse(best.iter().map(|&at| (self.bundles[at].shape, self.bundles[at].copies)));
        let column = (!pieces.is_empty()).then_some(Column { bin: self.bin, pieces });
        Ok((column, open.iter().map(|opening| opening.bound).fold(best_worth, Worth::max)))
    }

    /// `best`, and for other choices of the largest bundle a pattern worth more than `floor`. No
    /// item is in many of them, since a master can use only few patterns that share one.
    fn variety(
        &mut self,
        best: Column,
        floor: Worth,
        patience: u64,
        effort: &mut Effort,
    ) -> Result<Vec<Column>> {
        let give_up = effort.spent() + patience;
        let (mut openings, mut columns) = (Vec::new(), Vec::new());
        effort.spend(self.branch(floor, &mut openings))?;
        let each = patience / (openings.len() as u64 + 1).min(MOST_SHARES);
        let (mut found, mut seen) = (Some(best), vec![0; self.barred.len()]);
        loop {
            if let Some(column) = found.take().filter(|column| columns.first() != Some(column)) {
                for &(shape, _) in &column.pieces {
                    seen[shape] += 1;
                    self.barred[shape] += u32::from(seen[shape] >= MOST_APPEARANCES);
                }
                columns.push(column);
            }
            let next = openings.pop().filter(|_| effort.spent() < give_up);
            let Some(Opening { bundle, .. }) = next else { return Ok(columns) };
            if self.admits(&self.bundles[bundle]) {
                self.put(bundle);
                found = self.search(floor, each, effort)?.0;
                self.empty_to(0);
            }
        }
    }

    /// Opens a branch for each next bundle that may lead above `best`, the most promising last.
    /// Returns the work done.
    fn branch(&self, best: Worth, open: &mut Vec<Opening>) -> usize {
        let (main, room, needed) = (&self.tables[0], self.rooms[0], best - self.worth);
        let after = self.taken.last().map_or(0, |last| last + 1);
        let by_size = if after < self.tangled { &[] } else { &main.sizes[after..] };
        let first = after + by_size.partition_point(|&size| size > room);
        let (before, mut work) = (open.len(), 60);
        'bundles: for (at, bundle) in self.bundles.iter().enumerate().skip(first) {
            if main.best_from(at, room) <= needed {
                break;
            }
            work += 6;
            let mut rest = Worth::INFINITY;
            for (table, room) in self.tables.iter().zip(&self.rooms) {
                let Some(room) = room.checked_sub(table.sizes[at]) else { continue 'bundles };
                rest = rest.min(table.best_after(at, room));
                if bundle.worth + rest <= needed {
                    continue 'bundles;
                }
            }
            let repeats = at > first && *bundle == self.bundles[at - 1];
            if !repeats && self.admits(bundle) {
                let bound = self.worth + bundle.worth + rest;
                open.push(Opening { bound, depth: self.taken.len(), bundle: at });
            }
            work += 15;
        }
        open[before..].sort_by(|a, b| a.bound.total_cmp(&b.bound).then(b.bundle.cmp(&a.bundle)));
        work
    }

    fn admits(&self, &Bundle { shape, copies, .. }: &Bundle) -> bool {
        let within = |amounts: &[(usize, u64)], limits: &[u64]| {
            amounts.iter().all(|&(index, amount)| amount * copies <= limits[index])
        };
        self.barred[shape] == 0
            && within(&self.job.shapes[shape].uses, &self.left)
            && within(&self.job.shapes[shape].weight, &self.room)
    }

    fn put(&mut self, at: usize) {
        let Bundle { shape, copies, worth, .. } = self.bundles[at];
        let shape = &self.job.shapes[shape];
        self.taken.push(at);
        self.worth += worth;
        shape.weight.iter().for_each(|&(d, weight)| self.room[d] -= weight * copies);
        shape.uses.iter().for_each(|&(item, each)| self.left[item] -= each * copies);
        shape.conflicts.iter().for_each(|&rival| self.barred[rival] += 1);
        self.rooms.iter_mut().zip(self.tables).for_each(|(room, table)| *room -= table.sizes[at]);
    }

    /// Takes out all but the first `depth` bundles.
    fn empty_to(&mut self, depth: usize) {
        for at in self.taken.drain(depth..) {
            let Bundle { shape, copies, worth, .. } = self.bundles[at];
            let shape = &self.job.shapes[shape];
            self.worth -= worth;
            shape.weight.iter().for_each(|&(d, weight)| self.room[d] += weight * copies);
            shape.uses.iter().for_each(|&(item, each)| self.left[item] += each * copies);
            shape.conflicts.iter().for_each(|&rival| self.barred[rival] -= 1);
            self.rooms
                .iter_mut()
                .zip(self.tables)
                .for_each(|(room, table)| *room += table.sizes[at]);
        }
    }
}
