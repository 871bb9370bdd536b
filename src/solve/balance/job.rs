//! A balanced job in whole numbers, and the ways in which its bins are loaded.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_integer::gcd;

use crate::instance::Instance;
use crate::problem::{Filling, LoweredJob, Problem, fits};

/// What is to be spread over the bins. An item has one incarnation, at its own position.
pub(super) struct BalanceJob {
    pub given: LoweredJob,
    /// The items that are in demand, the largest first.
    pub largest_first: Vec<usize>,
    /// The bin types of which the job has any.
    pub kinds: Vec<BinKind>,
    /// The most pieces in a bin, if there are more than that in all.
    pub most_pieces: Option<u64>,
    /// Every size is a multiple of this, which is positive.
    pub step: u64,
}

/// Equal bins. A *load* always includes what is used already.
#[derive(Clone, Copy)]
pub(super) struct BinKind {
    /// The position in the problem.
    pub bin: usize,
    pub count: u64,
    pub used: u64,
    /// The largest load that one can have.
    pub top: u64,
}

/// One bin with its pieces.
#[derive(Clone)]
pub(super) struct LoadedBin {
    pub kind: BinKind,
    pub load: u64,
    pub piece_count: u64,
    /// Per item, its pieces here. None has 0.
    pub pieces: BTreeMap<usize, u64>,
}

impl BalanceJob {
    /// `given` is `instance` lowered.
    pub fn new(instance: &Instance, given: LoweredJob) -> Self {
        let problem = &given.problem;
        let size = |item: usize| problem.incarnations[item].weight[0];
        let mut largest_first: Vec<usize> =
            (0..problem.items.len()).filter(|&item| problem.items[item].demand > 0).collect();
        largest_first.sort_by_key(|&item| Reverse(size(item)));
        let kinds = problem.bins.iter().enumerate().map(|(at, bin)| BinKind {
            bin: at,
            count: bin.quantity.unwrap_or(0),
            used: bin.used(),
            top: bin.used() + bin.capacity[0],
        });
        Self {
            kinds: kinds.filter(|kind| kind.count > 0).collect(),
            most_pieces: instance.max_items.filter(|&most| most < problem.total_demand()),
            step: largest_first.iter().map(|&item| size(item)).fold(0, gcd).max(1),
            largest_first,
            given,
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.given.problem
    }

    pub fn size(&self, item: usize) -> u64 {
        self.problem().incarnations[item].weight[0]
    }

    pub fn demand(&self, item: usize) -> u64 {
        self.problem().items[item].demand
    }

    pub fn bin_count(&self) -> u64 {
        self.kinds.iter().map(|kind| kind.count).sum()
    }

    /// The items that `item` never shares a bin with, ascending.
    pub fn conflicts(&self, item: usize) -> impl ExactSizeIterator<Item = usize> {
        self.problem().conflicts_of(item).iter().map(|&other| other as usize)
    }

    /// Whether a piece of `item` may go into an empty bin of this kind.
    pub fn admits(&self, kind: BinKind, item: usize) -> bool {
        fits(&self.problem().incarnations[item].weight, &self.problem().bins[kind.bin].capacity)
    }

    /// How many more pieces of `item` may go into `bin`.
    pub fn room_for(&self, bin: &LoadedBin, item: usize) -> u64 {
        if !self.admits(bin.kind, item) || self.conflicts(item).any(|other| bin.holds(other)) {
            return 0;
        }
        let limits = [
            (bin.kind.top - bin.load).checked_div(self.size(item)),
            self.most_pieces.map(|most| most - bin.piece_count),
            self.problem().binary.then(|| u64::from(!bin.holds(item))),
        ];
        limits.into_iter().flatten().min().unwrap_or(u64::MAX)
    }

    pub fn add(&self, bin: &mut LoadedBin, item: usize, copies: u64) {
        *bin.pieces.entry(item).or_default() += copies;
        bin.load += copies * self.size(item);
        bin.piece_count += copies;
    }

    pub fn shift(&self, from: &mut LoadedBin, to: &mut LoadedBin, item: usize, copies: u64) {
        match from.pieces[&item] - copies {
            0 => from.pieces.remove(&item),
            left => from.pieces.insert(item, left),
        };
        from.load -= copies * self.size(item);
        from.piece_count -= copies;
        self.add(to, item, copies);
    }

    /// All bins of the job: those of `fillings`, which keep to its stock, and the rest empty.
    pub fn bins_with(&self, fillings: &[Filling]) -> Vec<LoadedBin> {
        let mut of_type = vec![Vec::new(); self.problem().bins.len()];
        fillings.iter().filter(|it| !it.pieces.is_empty()).for_each(|it| of_type[it.bin].push(it));
        let mut bins = Vec::new();
        for &kind in &self.kinds {
            let empty =
                LoadedBin { kind, load: kind.used, piece_count: 0, pieces: BTreeMap::new() };
            let end = bins.len() + kind.count as usize;
            for Filling { pieces, count, .. } in &of_type[kind.bin] {
                let mut bin = empty.clone();
                pieces.iter().for_each(|&(item, copies)| self.add(&mut bin, item, copies));
                bins.extend(std::iter::repeat_n(bin, *count as usize));
            }
            bins.resize(end, empty);
        }
        bins
    }
}

impl LoadedBin {
    pub fn holds(&self, item: usize) -> bool {
        self.pieces.contains_key(&item)
    }

    pub fn filling(&self) -> Filling {
        Filling { bin: self.kind.bin, pieces: self.pieces.clone().into_iter().collect(), count: 1 }
    }
}

pub(super) fn largest_load(bins: &[LoadedBin]) -> u64 {
    bins.iter().map(|bin| bin.load).max().unwrap_or(0)
}

/// The bytes that an item takes in a bin that holds it.
pub(super) const BYTES_PER_ENTRY: usize = 40;
