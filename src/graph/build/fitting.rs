//! Which levels and bin types fit a given room, asked of packed labels.
//!
//! *Room* is the largest capacity in each dimension less the load. A bin type's *shortfall* is the
//! room that it lacks, and it holds a load whose room is at least that.

use super::labels::{Lane, Lanes};
use super::levels::Level;
use crate::problem::{Problem, fits};

/// Only the dimensions that rule out most levels get a sieve.
const MAX_SIEVES: usize = 6;
/// A sieve tells this many amounts of room apart, as a power of two.
const SIEVE_BITS: u32 = 8;

/// Part of a bitset of levels.
type Block = u128;
const BLOCK: usize = Block::BITS as usize;

pub(super) struct Fitting<const N: usize> {
    pub lanes: Lanes<N>,
    /// The room in an empty bin of the largest capacities.
    pub empty: Vec<u64>,
    /// Per level; zero where the level has no copies.
    weights: Vec<u64>,
    /// Per bin type.
    shortfalls: Vec<u64>,
    /// Those of the bin types that no other contains; none if one type contains all.
    least_shortfalls: Vec<u64>,
    /// The levels that have copies, as a bitset.
    usable: Vec<Block>,
    sieves: Vec<Sieve>,
}

/// For one dimension: per range of room, the bitset of levels that might fit.
struct Sieve {
    /// Holds the range of a room.
    lane: Lane,
    /// Indexed by block of the bitset, then by range.
    rows: Vec<[Block; 1 << SIEVE_BITS]>,
}

impl<const N: usize> Fitting<N> {
    pub fn new(problem: &Problem, levels: &[Level], lanes: Lanes<N>) -> Self {
        let capacity = problem.max_capacity();
        let shortfall =
            |bin: &Vec<u64>| lanes.pack(capacity.iter().zip(bin).map(|(most, own)| most - own));
        let mut bins: Vec<&Vec<u64>> = problem.bins.iter().map(|bin| &bin.capacity).collect();
        bins.sort();
        bins.dedup();
        let shortfalls = bins.iter().flat_map(|bin| shortfall(bin)).collect();
        let maximal =
            (0..bins.len()).filter(|&at| !bins[at + 1..].iter().any(|other| fits(bins[at], other)));
        let maximal = maximal.map(|at| bins[at]).filter(|&bin| *bin != capacity);
        let least_shortfalls = maximal.flat_map(shortfall).collect();

        let mut usable = vec![0; levels.len().div_ceil(BLOCK)];
        let mut weights = vec![0; levels.len() * lanes.words()];
        let mut pressure = vec![0.0; capacity.len()];
        for (index, level) in levels.iter().enumerate().filter(|(_, level)| level.copies > 0) {
            usable[index / BLOCK] |= 1 << (index % BLOCK);
            lanes.copy(
                lanes.nth_mut(&mut weights, index),
                &lanes.pack(level.weight.iter().copied()),
            );
            for (d, &weight) in level.weight.iter().enumerate() {
                pressure[d] += weight as f64 / capacity[d].max(1) as f64;
            }
        }
        let mut dimensions: Vec<usize> = (0..capacity.len()).collect();
        dimensions.sort_by(|&a, &b| pressure[b].total_cmp(&pressure[a]));
        let sieve = |d: usize| Sieve::new(levels, d, capacity[d], lanes.lane(d));
        let sieves = dimensions.into_iter().take(MAX_SIEVES).map(sieve).collect();
        let empty = lanes.pack(capacity);
        Self { lanes, empty, weights, shortfalls, least_shortfalls, usable, sieves }
    }

    #[inline]
    pub fn weight(&self, level: usize) -> &[u64] {
        self.lanes.nth(&self.weights, level)
    }

    /// The first level from `from` on of which a copy fits in `room`.
    #[inline(always)]
    pub fn next(&self, room: &[u64], from: usize) -> Option<usize> {
        let mut wanted = Block::MAX << (from % BLOCK);
        for at in from / BLOCK..self.usable.len() {
            let sift = |levels, sieve: &Sieve| {
                levels & sieve.rows[at][sieve.lane.get(room) as usize % (1 << SIEVE_BITS)]
            };
            let mut candidates = self.sieves.iter().fold(self.usable[at] & wanted, sift);
            while candidates != 0 {
                let level = BLOCK * at + candidates.trailing_zeros() as usize;
                if self.admits(room, level) {
                    return Some(level);
                }
                candidates &= candidates - 1;
            }
            wanted = Block::MAX;
        }
        None
    }

    #[inline(always)]
    pub fn admits(&self, room: &[u64], level: usize) -> bool {
        let (lanes, weight) = (&self.lanes, self.weight(level));
        lanes.fits(weight, room)
            && (self.least_shortfalls.is_empty()
                || self
                    .each(&self.least_shortfalls)
                    .any(|shortfall| lanes.fits_beside(shortfall, weight, room)))
    }

    /// How many copies of `level` fit in `room`, up to the level's own limit.
    pub fn copies(&self, room: &[u64], level: &Level) -> u64 {
        let beside = |shortfall: Option<&[u64]>| {
            let per_dimension = level.weight.iter().enumerate().filter_map(|(d, &weight)| {
                let lane = self.lanes.lane(d);
                (lane.get(room) - shortfall.map_or(0, |label| lane.get(label))).checked_div(weight)
            });
            per_dimension.fold(level.copies, u64::min)
        };
        let open =
            self.each(&self.least_shortfalls).filter(|shortfall| self.lanes.fits(shortfall, room));
        open.map(|shortfall| beside(Some(shortfall))).max().unwrap_or_else(|| beside(None))
    }

    /// Whether all bin types have the same capacity, so that every [`Self::closing_fill`] is zero.
    #[inline]
    pub fn is_uniform(&self) -> bool {
        self.shortfalls.len() == self.lanes.words()
    }

    /// The fill of a state that takes nothing more: the shortfalls of the bin types that hold it.
    #[inline]
    pub fn closing_fill(&self, room: &[u64], fill: &mut [u64]) {
        fill.fill(0);
        for shortfall in
            self.each(&self.shortfalls).filter(|shortfall| self.lanes.fits(shortfall, room))
        {
            self.lanes.raise(fill, shortfall);
        }
    }

    #[inline]
    fn each<'a>(&self, labels: &'a [u64]) -> impl Iterator<Item = &'a [u64]> + use<'a, N> {
        labels.chunks_exact(self.lanes.words())
    }
}

impl Sieve {
    fn new(levels: &[Level], d: usize, capacity: u64, lane: Lane) -> Self {
        let (lane, dropped) = lane.coarse(capacity, SIEVE_BITS);
        let row = |levels: &[Level]| {
            let mut row = [0; 1 << SIEVE_BITS];
            for (bit, level) in levels.iter().enumerate().filter(|(_, level)| level.copies > 0) {
                row[(level.weight[d] >> dropped) as usize] |= 1 << bit;
            }
            (1..row.len()).for_each(|range| row[range] |= row[range - 1]);
            row
        };
        Self { lane, rows: levels.chunks(BLOCK).map(row).collect() }
    }
}
