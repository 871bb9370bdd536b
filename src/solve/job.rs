//! What is left to pack at one point of the search.
//!
//! Branching and diving only ever turn one [`Job`] into another, so every algorithm sees a
//! self-contained problem and knows nothing of the decisions that led to it. A job's packings
//! meet its demands exactly and have no empty bin.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::problem::{Filling, Problem};

/// A cost in multiples of [`Tariff::unit`], so that any bound may be rounded up.
pub(super) type Cost = i128;

/// The cost of what cannot be done.
pub(super) const NEVER: Cost = Cost::MAX;

/// Pairs of an index and an amount: ascending, each index once, no zeros.
pub(super) type Sparse = [(usize, u64)];

#[derive(Clone, Debug)]
pub(super) struct Job {
    pub bins: Vec<Stock>,
    /// Per item, the pieces left. Joining two shapes adds an item.
    pub demands: Vec<u64>,
    /// At first the problem's incarnations, in order. Joining two shapes adds one.
    pub shapes: Vec<Shape>,
    pub rules: Vec<Rule>,
    /// The bins that are already filled.
    pub fixed: Vec<Filling>,
    /// What they cost.
    pub paid: Cost,
}

/// A bin type, and how many more bins of it a packing uses.
#[derive(Clone, Debug)]
pub(super) struct Stock {
    /// In the dimensions that can bind.
    pub capacity: Rc<[u64]>,
    /// Never negative.
    pub cost: Cost,
    pub least: u64,
    /// `None` is unlimited.
    pub most: Option<u64>,
}

/// One way to pack a piece of an item.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub item: usize,
    /// Per dimension.
    pub weight: Rc<Sparse>,
    /// The problem's incarnations that it consists of.
    pub parts: Rc<Sparse>,
    /// The shapes that never share a bin with it, ascending. If it is among them, a bin holds one.
    pub conflicts: Vec<usize>,
    /// The bin types that may not hold it.
    pub banned: Vec<usize>,
    /// What a piece adds to the tally of each rule that it is part of.
    pub tallies: Vec<(usize, Tally)>,
}

/// Two sums over the pieces in one bin.
pub(super) type Tally = [u64; 2];

/// A limit on the pairs that all bins hold together. Adding a piece never lowers a bin's pairs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    /// Whether a pair takes one from each side of the tally, and not two from the first.
    pub across: bool,
    pub most: u64,
}

impl Rule {
    pub fn pairs(self, [left, right]: Tally) -> u64 {
        if self.across { left.min(right) } else { left / 2 }
    }
}

/// One bin's contents, by shape.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Column {
    pub bin: usize,
    pub pieces: Vec<(usize, u64)>,
}

/// Adds up the amounts of equal indices.
pub(super) fn sparse(entries: impl IntoIterator<Item = (usize, u64)>) -> Vec<(usize, u64)> {
    let mut entries: Vec<_> = entries.into_iter().filter(|entry| entry.1 > 0).collect();
    entries.sort_unstable();
    entries.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 = kept.1.saturating_add(next.1);
        }
        same
    });
    entries
}

/// How many copies of `weight` fit in `room`, up to `wanted`.
#[inline]
pub(super) fn copies_in(room: &[u64], weight: &Sparse, mut wanted: u64) -> u64 {
    for &(dimension, weight) in weight {
        if weight > room[dimension] {
            return 0;
        }
        if weight.saturating_mul(wanted) > room[dimension] {
            wanted = room[dimension] / weight;
        }
    }
    wanted
}

pub(super) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// How a job's costs relate to the problem's.
///
/// The arc-flow model opens every bin of negative cost, full or not: up to its quantity, or the
/// total demand if it has none. So those bins are paid for beforehand, and free within the job.
pub(super) struct Tariff {
    /// The greatest common divisor of the positive costs.
    pub unit: i128,
    /// The bins of negative cost: type and number.
    pub prepaid: Vec<(usize, u64)>,
    offset: i128,
}

impl Tariff {
    pub fn new(problem: &Problem) -> Self {
        let stocked = || problem.bins.iter().enumerate().filter(|(_, bin)| bin.quantity != Some(0));
        let unit = stocked().map(|(_, bin)| bin.cost.max(0).unsigned_abs()).fold(0, gcd).max(1);
        let demand = problem.total_demand();
        let prepaid: Vec<_> = stocked()
            .filter(|(_, bin)| bin.cost < 0)
            .map(|(index, bin)| (index, bin.quantity.unwrap_or(demand)))
            .collect();
        let worth = |&(bin, count): &(usize, u64)| {
            i128::from(problem.bins[bin].cost).saturating_mul(count.into())
        };
        let offset = prepaid.iter().map(worth).fold(0, i128::saturating_add);
        Self { unit: unit.into(), prepaid, offset }
    }

    /// A job's cost in the problem's units.
    pub fn total(&self, cost: Cost) -> i128 {
        cost.saturating_mul(self.unit).saturating_add(self.offset)
    }
}

impl Job {
    pub fn new(problem: &Problem, tariff: &Tariff) -> Self {
        let dimensions = binding_dimensions(problem);
        let bins = problem.bins.iter().map(|bin| Stock {
            capacity: dimensions.iter().map(|&d| bin.capacity[d]).collect(),
            cost: Cost::from(bin.cost.max(0)) / tariff.unit,
            least: 0,
            most: bin.quantity,
        });
        let mut shapes = Vec::new();
        for options in problem.incarnations.chunk_by(|a, b| a.item == b.item) {
            let repeats = problem.items[options[0].item].demand > 1;
            let rivals = if problem.binary && repeats { options.len() } else { 0 };
            let rivals = shapes.len()..shapes.len() + rivals;
            for option in options {
                shapes.push(Shape {
                    item: option.item,
                    weight: sparse(dimensions.iter().map(|&d| option.weight[d]).enumerate()).into(),
                    parts: [(shapes.len(), 1)].into(),
                    conflicts: rivals.clone().collect(),
                    banned: Vec::new(),
                    tallies: Vec::new(),
                });
            }
        }
        let demands = problem.items.iter().map(|item| item.demand).collect();
        Self { bins: bins.collect(), demands, shapes, rules: vec![], fixed: vec![], paid: 0 }
    }

    pub fn dimensions(&self) -> usize {
        self.bins[0].capacity.len()
    }

    pub fn pieces(&self) -> u64 {
        self.demands.iter().sum()
    }

    /// The pieces left of the item that `shape` packs.
    pub fn demand(&self, shape: usize) -> u64 {
        self.demands[self.shapes[shape].item]
    }

    /// The bin types that are still in stock.
    pub fn open_bins(&self) -> impl Iterator<Item = usize> {
        (0..self.bins.len()).filter(|&bin| self.bins[bin].most != Some(0))
    }

    /// The largest capacity in stock, per dimension.
    pub fn largest_capacity(&self) -> Vec<u64> {
        let largest = |d| self.open_bins().map(|bin| self.bins[bin].capacity[d]).max().unwrap_or(0);
        (0..self.dimensions()).map(largest).collect()
    }

    pub fn in_conflict(&self, a: usize, b: usize) -> bool {
        self.shapes[a].conflicts.binary_search(&b).is_ok()
    }

    /// The most copies of `shape` in a bin of this capacity.
    pub fn copies(&self, shape: usize, capacity: &[u64]) -> u64 {
        let most = if self.in_conflict(shape, shape) { 1 } else { u64::MAX };
        copies_in(capacity, &self.shapes[shape].weight, self.demand(shape).min(most))
    }

    /// Whether a bin of type `bin` may hold a piece of `shape`.
    pub fn admits(&self, bin: usize, shape: usize) -> bool {
        !self.shapes[shape].banned.contains(&bin)
            && self.copies(shape, &self.bins[bin].capacity) > 0
    }

    /// The pieces in `column`, per item.
    pub fn items_in(&self, column: &Column) -> Vec<(usize, u64)> {
        sparse(column.pieces.iter().map(|&(shape, copies)| (self.shapes[shape].item, copies)))
    }

    /// The pairs in `column`, per rule.
    pub fn pairs_in(&self, column: &Column) -> Vec<(usize, u64)> {
        let mut sums = BTreeMap::<usize, Tally>::new();
        for &(shape, copies) in &column.pieces {
            for &(rule, [left, right]) in &self.shapes[shape].tallies {
                let sum = sums.entry(rule).or_default();
                *sum = [sum[0] + left * copies, sum[1] + right * copies];
            }
        }
        let pairs = sums.into_iter().map(|(rule, tally)| (rule, self.rules[rule].pairs(tally)));
        pairs.filter(|entry| entry.1 > 0).collect()
    }

    /// Takes out of `column`, which fits its bin, the pieces that this job does not allow.
    pub fn trim(&self, column: &mut Column) {
        for at in 0..column.pieces.len() {
            let (shape, mut copies) = column.pieces[at];
            let Shape { item, conflicts, banned, .. } = &self.shapes[shape];
            let earlier = || column.pieces[..at].iter().filter(|piece| piece.1 > 0);
            let siblings = earlier().rev().take_while(|piece| self.shapes[piece.0].item == *item);
            copies = copies.min(self.demands[*item] - siblings.map(|piece| piece.1).sum::<u64>());
            if self.in_conflict(shape, shape) {
                copies = copies.min(1);
            }
            let clashes =
                !conflicts.is_empty() && earlier().any(|piece| self.in_conflict(shape, piece.0));
            column.pieces[at].1 = if clashes || banned.contains(&column.bin) { 0 } else { copies };
        }
        column.pieces.retain(|piece| piece.1 > 0);
    }

    /// Fills up to `count` bins like `column`, leaving out pieces once their demand is met.
    pub fn fix(&mut self, column: &Column, mut count: u64) {
        let mut column = column.clone();
        loop {
            self.trim(&mut column);
            let items = self.items_in(&column);
            let wanted = items.iter().map(|&(item, copies)| self.demands[item] / copies).min();
            let stock = self.bins[column.bin].most.unwrap_or(u64::MAX);
            let batch = wanted.unwrap_or(0).min(stock).min(count);
            if batch == 0 {
                return;
            }
            count -= batch;
            for (item, copies) in items {
                self.demands[item] -= copies * batch;
            }
            for (rule, pairs) in self.pairs_in(&column) {
                let most = &mut self.rules[rule].most;
                *most = most.saturating_sub(pairs * batch);
            }
            let bin = &mut self.bins[column.bin];
            bin.least = bin.least.saturating_sub(batch);
            bin.most = bin.most.map(|most| most - batch);
            self.paid += bin.cost * Cost::from(batch);
            let parts = column.pieces.iter().flat_map(|&(shape, copies)| {
                self.shapes[shape].parts.iter().map(move |&(part, each)| (part, each * copies))
            });
            self.fixed.push(Filling { bin: column.bin, pieces: sparse(parts), count: batch });
        }
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        let lists = self.shapes.iter().map(|shape| shape.conflicts.len() + 3 * shape.tallies.len());
        size_of_val(&self.shapes[..]) + size_of_val(&self.bins[..]) + 8 * lists.sum::<usize>()
    }
}

/// The dimensions in which all pieces together could overfill some bin; at least one.
fn binding_dimensions(problem: &Problem) -> Vec<usize> {
    let binds = |&d: &usize| {
        let loads = problem.incarnations.iter().map(|incarnation| {
            incarnation.weight[d].saturating_mul(problem.items[incarnation.item].demand)
        });
        let load = loads.fold(0, u64::saturating_add);
        problem.bins.iter().any(|bin| load > bin.capacity[d])
    };
    let binding: Vec<usize> = (0..problem.dimensions()).filter(binds).collect();
    if binding.is_empty() { vec![0] } else { binding }
}
