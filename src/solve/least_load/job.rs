//! What is left to pack at one point of the search, and which patterns are valid there.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::solve::master::{Cost, MasterColumn, MasterProblem, RowSense};

/// The upper limit of a load that has none.
pub const UNLIMITED: u64 = u64::MAX;
/// With several dimensions, the size of a piece that fills one of them.
const WHOLE_SPAN: u128 = 1 << 32;

/// A master problem, with the vectors that say what a pattern is.
#[derive(Clone, Default)]
pub struct LoadJob {
    /// Demands are met exactly, but under covering pieces may stay unused. No bin is empty.
    pub master: MasterProblem,
    pub is_covering: bool,
    /// Per bin type of the master.
    pub windows: Vec<BinWindow>,
    pub clusters: Vec<Arc<PieceCluster>>,
    pub max_classes: Option<usize>,
    /// Per dimension, the weight that counts as filling it, in [`Self::size_of`].
    pub spans: Vec<u64>,
    /// The bins that are decided, with their numbers, in terms of the root's clusters.
    pub fixed: Vec<(LoadPattern, u64)>,
}

/// The loads that a bin may have: per dimension, from `least` to `most`. It takes one group.
#[derive(Clone, PartialEq, Eq)]
pub struct BinWindow {
    pub group: usize,
    pub least: Vec<u64>,
    pub most: Vec<u64>,
}

/// Pieces that go into a bin together. At the root each is one piece in one of its options, and
/// branching joins them.
#[derive(Clone)]
pub struct PieceCluster {
    /// The row that counts it.
    pub row: usize,
    pub weight: Vec<u64>,
    /// The weights as one number, by which clusters are put in order.
    pub size: u64,
    pub group: usize,
    pub classes: Vec<usize>,
    /// The clusters that never share a bin with it, ascending. It may be among them.
    pub conflicts: Vec<usize>,
    /// The root's clusters that it consists of, with their copies.
    pub parts: Vec<(usize, u64)>,
}

/// The contents of one bin.
#[derive(Clone, PartialEq, Eq)]
pub struct LoadPattern {
    pub bin: usize,
    /// Pairs of cluster and copies: ascending, each cluster once, no zeros.
    pub pieces: Vec<(usize, u64)>,
}

/// `entries` in ascending order, with the amounts of each index added up and no zeros.
pub fn summed(entries: impl IntoIterator<Item = (usize, u64)>) -> Vec<(usize, u64)> {
    let mut entries: Vec<_> = entries.into_iter().filter(|entry| entry.1 > 0).collect();
    entries.sort_unstable();
    let runs = entries.chunk_by(|a, b| a.0 == b.0);
    runs.map(|run| (run[0].0, run.iter().map(|entry| entry.1).sum())).collect()
}

impl BinWindow {
    pub fn is_reached(&self, load: &[u128]) -> bool {
        load.iter().zip(&self.least).all(|(&load, &least)| load >= least.into())
    }

    /// How many copies of `weight` fit beside `load`, up to `wanted`.
    pub fn copies(&self, load: &[u128], weight: &[u64], mut wanted: u64) -> u64 {
        for ((&most, &load), &weight) in self.most.iter().zip(load).zip(weight) {
            let room = u128::from(most).saturating_sub(load) as u64;
            if most != UNLIMITED && u128::from(weight) * u128::from(wanted) > room.into() {
                wanted = room / weight;
            }
        }
        wanted
    }

    /// The share of the least load that `load` lacks, summed over the dimensions.
    pub fn deficit(&self, load: &[u128]) -> f64 {
        let lacking = load.iter().zip(&self.least).filter(|&(&load, &least)| load < least.into());
        lacking.map(|(&load, &least)| (least - load as u64) as f64 / least as f64).sum()
    }
}

impl PieceCluster {
    pub fn add_to(&self, load: &mut [u128], copies: u64) {
        let weights = self.weight.iter().map(|&weight| u128::from(weight) * u128::from(copies));
        load.iter_mut().zip(weights).for_each(|(load, weight)| *load += weight);
    }

    pub fn take_from(&self, load: &mut [u128], copies: u64) {
        let weights = self.weight.iter().map(|&weight| u128::from(weight) * u128::from(copies));
        load.iter_mut().zip(weights).for_each(|(load, weight)| *load -= weight);
    }
}

impl LoadJob {
    pub fn dimensions(&self) -> usize {
        self.spans.len()
    }

    /// `weights` as one number.
    pub fn size_of(&self, weights: impl Iterator<Item = u64>) -> u64 {
        let share = |(weight, &span): (u64, &u64)| match self.spans.len() {
            1 => u128::from(weight),
            _ => u128::from(weight) * WHOLE_SPAN / u128::from(span.max(1)),
        };
        weights.zip(&self.spans).map(share).sum::<u128>().try_into().unwrap_or(u64::MAX)
    }

    /// The size of what a bin of this type with `load` lacks.
    pub fn size_missing(&self, bin: usize, load: &[u128]) -> u64 {
        let pairs = self.windows[bin].least.iter().zip(load);
        self.size_of(pairs.map(|(&least, &load)| u128::from(least).saturating_sub(load) as u64))
    }

    /// The copies of `cluster` that are left.
    pub fn left(&self, cluster: usize) -> u64 {
        self.master.rows[self.clusters[cluster].row].left
    }

    pub fn load(&self, pieces: &[(usize, u64)]) -> Vec<u128> {
        let mut load = vec![0; self.dimensions()];
        pieces.iter().for_each(|&(at, copies)| self.clusters[at].add_to(&mut load, copies));
        load
    }

    /// How many of `wanted` copies of `cluster` may join `pieces`, by conflicts and classes.
    pub fn may_join(&self, pieces: &[(usize, u64)], cluster: usize, wanted: u64) -> u64 {
        let PieceCluster { conflicts, classes, .. } = &*self.clusters[cluster];
        let conflicts_with = |other: usize| conflicts.binary_search(&other).is_ok();
        if !conflicts.is_empty() && pieces.iter().any(|piece| conflicts_with(piece.0)) {
            return 0;
        }
        if let Some(most) = self.max_classes.filter(|_| !classes.is_empty()) {
            let held = pieces.iter().flat_map(|piece| &self.clusters[piece.0].classes);
            if held.chain(classes).collect::<BTreeSet<_>>().len() > most {
                return 0;
            }
        }
        if conflicts_with(cluster) { wanted.min(1) } else { wanted }
    }

    pub fn column(&self, LoadPattern { bin, pieces }: &LoadPattern) -> MasterColumn {
        let entries = pieces.iter().map(|&(at, copies)| (self.clusters[at].row, copies));
        MasterColumn { bin: *bin, entries: summed(entries) }
    }

    /// How many bins like `pattern` the pieces and the stock that are left allow.
    pub fn repeats(&self, pattern: &LoadPattern) -> u64 {
        let entries = self.column(pattern).entries.into_iter();
        let by_rows = entries.map(|(row, each)| self.master.rows[row].left / each).min();
        by_rows.unwrap_or(0).min(self.master.supply(pattern.bin))
    }

    /// Whether `pattern` is valid, and could be used at least once.
    pub fn admits(&self, pattern: &LoadPattern) -> bool {
        let (window, pieces) = (&self.windows[pattern.bin], &pattern.pieces);
        let mut load = vec![0; self.dimensions()];
        let joins = |(at, &(cluster, copies)): (usize, &(usize, u64))| {
            let fits = window.copies(&load, &self.clusters[cluster].weight, copies) == copies;
            self.clusters[cluster].add_to(&mut load, copies);
            fits && self.may_join(&pieces[..at], cluster, copies) == copies
        };
        pieces.iter().enumerate().all(joins)
            && window.is_reached(&load)
            && self.repeats(pattern) > 0
    }

    /// Fills as many as it can of `count` bins like the valid `pattern`, and returns how many.
    pub fn fix(&mut self, pattern: &LoadPattern, count: u64) -> u64 {
        let count = count.min(self.repeats(pattern));
        if count == 0 {
            return 0;
        }
        self.column(pattern).entries.into_iter().for_each(|(row, n)| self.take(row, n * count));
        let MasterProblem { rows, bins, fixed_cost, .. } = &mut self.master;
        let stock = &mut bins[pattern.bin];
        stock.rows.iter().for_each(|&row| rows[row].left -= count);
        stock.least = stock.least.saturating_sub(count);
        stock.most = stock.most.map(|most| most - count);
        *fixed_cost += stock.cost * Cost::from(count);
        let pieces = self.parts(&pattern.pieces);
        self.fixed.push((LoadPattern { bin: pattern.bin, pieces }, count));
        count
    }

    /// Whether the fixed bins are a packing.
    pub fn is_complete(&self) -> bool {
        self.is_covering || self.master.pieces() == 0
    }

    fn take(&mut self, row: usize, count: u64) {
        let row = &mut self.master.rows[row];
        row.left -= count;
        if row.left == 0 {
            // No pattern has a piece of it any more, and the LP leaves out such a row.
            row.sense = RowSense::Demand;
        }
    }

    fn parts(&self, pieces: &[(usize, u64)]) -> Vec<(usize, u64)> {
        summed(pieces.iter().flat_map(|&(at, copies)| {
            self.clusters[at].parts.iter().map(move |&(part, each)| (part, each * copies))
        }))
    }

    /// Keeps `a` and `b` out of each other's bins.
    pub fn separate(&mut self, a: usize, b: usize) {
        for (own, other) in [(a, b), (b, a)] {
            let conflicts = &mut Arc::make_mut(&mut self.clusters[own]).conflicts;
            if let Err(place) = conflicts.binary_search(&other) {
                conflicts.insert(place, other);
            }
        }
    }

    /// Joins one `a` and one `b`, which some valid pattern holds, into the last cluster. It gets a
    /// row of its own.
    pub fn join(&mut self, a: usize, b: usize) {
        let (first, second) = (Arc::clone(&self.clusters[a]), Arc::clone(&self.clusters[b]));
        let row = self.master.add_row(self.master.rows[first.row].sense, 1);
        self.take(first.row, 1);
        self.take(second.row, 1);
        let weights = first.weight.iter().zip(&second.weight);
        self.clusters.push(Arc::new(PieceCluster {
            row,
            weight: weights.map(|(a, b)| a.saturating_add(*b)).collect(),
            size: first.size.saturating_add(second.size),
            group: first.group,
            classes: [&first.classes[..], &second.classes].concat(),
            conflicts: Vec::new(),
            parts: self.parts(&[(a, 1), (b, 1)]),
        }));
        let joined = self.clusters.len() - 1;
        first.conflicts.iter().chain(&second.conflicts).for_each(|&it| self.separate(joined, it));
    }

    /// Roughly the memory of a clone, which shares the clusters.
    pub fn bytes(&self) -> usize {
        let fixed: usize = self.fixed.iter().map(|it| 56 + 16 * it.0.pieces.len()).sum();
        let bins = self.windows.len() * (160 + 16 * self.dimensions());
        16 * self.master.rows.len() + 8 * self.clusters.len() + bins + fixed
    }
}
