//! Finds the levels and bin types that fit a room, without trying each level.
//!
//! For each of the tightest dimensions a *sieve* maps the highest byte of a room to a bitset of the
//! levels that are small enough there. A sieve lets too many levels through, but never too few, and
//! those that pass all sieves are then compared exactly.
//!
//! ```text
//! weights (6, 1), (5, 4), (2, 7) and the room (5, 6):    the sieves give 011 and 110, which leaves 010
//! ```

use std::ops::Range;

use super::conflicts::{FlagBits, Flags};
use super::labels::{Lane, Lanes};
use super::levels::Level;
use crate::problem::Problem;

/// Only the tightest dimensions get a sieve.
const MAX_SIEVES: usize = 6;

/// One block of a bitset of levels. Blocks and their bits go from the last level back.
pub(super) type LevelBits = u128;
const BLOCK: usize = LevelBits::BITS as usize;

/// Per number, a block with so many of its lowest bits set.
static LOWEST: [LevelBits; BLOCK + 1] = {
    let (mut blocks, mut count) = ([0; BLOCK + 1], 0);
    while count < BLOCK {
        blocks[count + 1] = blocks[count] << 1 | 1;
        count += 1;
    }
    blocks
};

pub(super) struct FitIndex<const N: usize> {
    pub lanes: Lanes<N>,
    /// `None` without conflicts.
    pub flags: Option<FlagBits>,
    /// The room in an empty bin of the largest capacities.
    pub empty: Vec<u64>,
    /// The dimensions, first those of which the levels take the largest share.
    pub tightest: Vec<usize>,
    /// The number of levels.
    levels: usize,
    /// Per level, with its flag; zero where the level has no copies.
    weights: Vec<u64>,
    /// Per level, the weight of all its copies.
    total_weights: Vec<u64>,
    /// Per distinct capacity, its deficit.
    deficits: Vec<u64>,
    /// The deficits of the bin types that no other contains; none if one type contains all.
    least_deficits: Vec<u64>,
    /// For each of the tightest dimensions, the lane of a room's highest bits.
    sieve_lanes: Vec<Lane>,
    /// Per block of levels, a sieve for each of those lanes.
    sieves: Vec<Sieve>,
}

/// A search for the levels that fit a room, from the last one back.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// The levels of the current block that are still to be tried.
    candidates: LevelBits,
    /// The level after that block.
    end: usize,
    /// The lowest level that is wanted.
    pub from: usize,
}

impl Cursor {
    /// The number of levels in the current block that may fit.
    #[inline(always)]
    pub fn candidates(&self) -> usize {
        self.candidates.count_ones() as usize
    }
}

/// Per byte at a sieve's lane, the levels of a block that have copies and might fit.
type Sieve = [LevelBits; 1 << u8::BITS];

impl<const N: usize> FitIndex<N> {
    pub fn new(problem: &Problem, levels: &[Level], flags: &Flags, lanes: Lanes<N>) -> Self {
        let capacity = problem.max_capacity();
        let deficit =
            |bin: &[u64]| lanes.pack(capacity.iter().zip(bin).map(|(most, own)| most - own));
        let deficits = problem.distinct_capacities().into_iter().flat_map(deficit).collect();
        let maximal = problem.maximal_capacities().into_iter().filter(|&bin| bin != capacity);
        let least_deficits = maximal.flat_map(deficit).collect();

        let mut weights = vec![0; levels.len() * lanes.words()];
        let mut total_weights = weights.clone();
        let mut total_share = vec![0.0; capacity.len()];
        for (index, level) in levels.iter().enumerate().filter(|(_, level)| level.copies > 0) {
            let weight = lanes.pack(level.weight.iter().copied());
            lanes.copy(lanes.nth_mut(&mut weights, index), &weight);
            let total_weight = lanes.pack(level.weight.iter().map(|weight| weight * level.copies));
            lanes.copy(lanes.nth_mut(&mut total_weights, index), &total_weight);
            for (d, &weight) in level.weight.iter().enumerate() {
                total_share[d] += weight as f64 / capacity[d].max(1) as f64;
            }
        }
        let mut tightest: Vec<usize> = (0..capacity.len()).collect();
        tightest.sort_by(|&a, &b| total_share[b].total_cmp(&total_share[a]));
        let coarse = |&d: &usize| (d, lanes.lane(d).coarse(capacity[d], u8::BITS));
        let sifted: Vec<_> = tightest.iter().take(MAX_SIEVES).map(coarse).collect();
        let mut sieves = Vec::with_capacity(sifted.len() * levels.len().div_ceil(BLOCK));
        for block in levels.rchunks(BLOCK) {
            sieves
                .extend(sifted.iter().map(|&(d, (lane, dropped))| sieve(block, d, lane, dropped)));
        }
        let sieve_lanes = sifted.into_iter().map(|(_, (lane, _))| lane).collect();
        let flags =
            FlagBits::new(flags, problem, levels, &lanes, (tightest[0], capacity[tightest[0]]));
        let mut empty = lanes.pack(capacity);
        if let Some(flags) = &flags {
            lanes.set(&mut empty, &flags.all);
            for weights in [&mut weights, &mut total_weights] {
                weights.iter_mut().zip(&flags.own).for_each(|(weight, own)| *weight |= own);
            }
        }
        Self {
            lanes,
            flags,
            empty,
            tightest,
            levels: levels.len(),
            weights,
            total_weights,
            deficits,
            least_deficits,
            sieve_lanes,
            sieves,
        }
    }

    #[inline(always)]
    pub fn weight(&self, level: usize) -> &[u64] {
        self.lanes.nth(&self.weights, level)
    }

    #[inline(always)]
    pub fn total_weight(&self, level: usize) -> &[u64] {
        self.lanes.nth(&self.total_weights, level)
    }

    /// Makes `room` what is left of it after some `copies` of `level`, which must fit.
    #[inline(always)]
    pub fn take(&self, room: &mut [u64], copies: u64, level: usize) {
        let (lanes, weight) = (&self.lanes, self.weight(level));
        let Some(flags) = &self.flags else { return lanes.subtract(room, copies, weight) };
        let sizes = weight.iter().zip(lanes.nth(&flags.all, 0)).map(|(weight, all)| weight & !all);
        let words = lanes.nth_mut(room, 0).iter_mut().zip(sizes);
        for ((room, size), barred) in words.zip(lanes.nth(&flags.barred, level)) {
            *room = (*room - copies * size) & !barred;
        }
    }

    /// Makes `fill` that of the state which takes a copy of `level` first.
    #[inline(always)]
    pub fn put_before(&self, fill: &mut [u64], level: usize) {
        let (lanes, weight) = (&self.lanes, self.weight(level));
        let Some(flags) = &self.flags else { return lanes.add(fill, weight) };
        let words = lanes.nth_mut(fill, 0).iter_mut().zip(weight);
        for ((fill, weight), all) in words.zip(lanes.nth(&flags.all, 0)) {
            *fill = (*fill + (weight & !all)) | weight & all;
        }
    }

    /// The first level from `from` on of which a copy fits in `room`.
    #[inline(always)]
    pub fn next(&self, room: &[u64], from: usize) -> Option<usize> {
        for block in (0..(self.levels - from).div_ceil(BLOCK)).rev() {
            let end = self.levels - BLOCK * block;
            let mut candidates = self.candidates(room, from, end);
            while let Some(bit) = candidates.checked_ilog2() {
                if self.admits(room, self.weight(end - 1 - bit as usize)) {
                    return Some(end - 1 - bit as usize);
                }
                candidates ^= 1 << bit;
            }
        }
        None
    }

    /// Starts a search among the levels from `from` on.
    #[inline(always)]
    pub fn cursor(&self, room: &[u64], from: usize) -> Cursor {
        Cursor { candidates: self.candidates(room, from, self.levels), end: self.levels, from }
    }

    /// Starts a search among `levels`.
    #[inline(always)]
    pub fn cursor_among(&self, room: &[u64], levels: Range<usize>) -> Cursor {
        let passed = (self.levels - levels.end) % BLOCK;
        let (from, end) = (levels.start, levels.end + passed);
        Cursor { candidates: self.candidates(room, from, end) & !LOWEST[passed], end, from }
    }

    /// Makes `set` the levels from `from` on, as a bitset.
    #[inline(always)]
    pub fn levels_from(&self, from: usize, set: &mut Vec<LevelBits>) {
        let block = |first: usize| LOWEST[(self.levels - from).saturating_sub(first).min(BLOCK)];
        set.clear();
        set.extend((0..self.levels).step_by(BLOCK).map(block));
    }

    #[inline(always)]
    pub fn insert(&self, level: usize, set: &mut [LevelBits]) {
        let bit = self.levels - 1 - level;
        set[bit / BLOCK] |= 1 << (bit % BLOCK);
    }

    /// The next level of a search of which a copy fits in `room`. Unless `within` is empty, no level
    /// outside it does.
    #[inline(always)]
    pub fn previous(
        &self,
        room: &[u64],
        cursor: &mut Cursor,
        within: &[LevelBits],
    ) -> Option<usize> {
        loop {
            if let Some(levels) = within.get((self.levels - cursor.end) / BLOCK) {
                cursor.candidates &= levels;
            }
            while cursor.candidates != 0 {
                let level = cursor.end - 1 - cursor.candidates.trailing_zeros() as usize;
                cursor.candidates &= cursor.candidates - 1;
                if self.admits(room, self.weight(level)) {
                    return Some(level);
                }
            }
            if cursor.end <= cursor.from + BLOCK {
                return None;
            }
            cursor.end -= BLOCK;
            cursor.candidates = self.candidates(room, cursor.from, cursor.end);
        }
    }

    /// The levels from `from` on, in the block before `end`, that the sieves let through.
    #[inline(always)]
    fn candidates(&self, room: &[u64], from: usize, end: usize) -> LevelBits {
        let (lanes, room) = (&self.sieve_lanes[..], self.lanes.nth(room, 0));
        let first = (self.levels - end) / BLOCK * lanes.len();
        let Some(sieves) = self.sieves.get(first..first + lanes.len()) else { return 0 };
        let mut levels = LOWEST[(end - from).min(BLOCK)];
        // The constant bound has the loop unrolled.
        for (sieve, lane) in sieves.iter().zip(lanes).take(MAX_SIEVES) {
            levels &= sieve[usize::from(lane.window(room) as u8)];
        }
        levels
    }

    /// Whether `weight` fits in `room`, in some bin type.
    #[inline(always)]
    pub fn admits(&self, room: &[u64], weight: &[u64]) -> bool {
        let fits = self.lanes.fits(weight, room);
        if self.least_deficits.is_empty() {
            fits
        } else {
            fits && self.some_bin_admits(room, weight)
        }
    }

    #[inline(never)]
    fn some_bin_admits(&self, room: &[u64], weight: &[u64]) -> bool {
        self.each(&self.least_deficits).any(|deficit| self.lanes.fits_beside(deficit, weight, room))
    }

    /// How many copies of `level` fit in `room`, up to the level's own limit.
    pub fn copies(&self, room: &[u64], level: &Level) -> u64 {
        let beside = |deficit: Option<&[u64]>| {
            let per_dimension = level.weight.iter().enumerate().filter_map(|(d, &weight)| {
                let lane = self.lanes.lane(d);
                (lane.get(room) - deficit.map_or(0, |label| lane.get(label))).checked_div(weight)
            });
            per_dimension.fold(level.copies, u64::min)
        };
        let open = self.each(&self.least_deficits).filter(|deficit| self.lanes.fits(deficit, room));
        open.map(|deficit| beside(Some(deficit))).max().unwrap_or_else(|| beside(None))
    }

    /// Whether all bin types have the same capacity, so that every [`Self::final_fill`] is zero.
    #[inline(always)]
    pub fn is_uniform(&self) -> bool {
        self.deficits.len() == self.lanes.words()
    }

    /// The fill of a state that takes nothing more: the largest deficits of the types that hold it.
    #[inline(always)]
    pub fn final_fill(&self, room: &[u64], fill: &mut [u64]) {
        fill.fill(0);
        if self.is_uniform() {
            return;
        }
        for deficit in self.each(&self.deficits) {
            if self.lanes.fits(deficit, room) {
                self.lanes.raise(fill, deficit);
            }
        }
    }

    #[inline]
    fn each<'a>(&self, labels: &'a [u64]) -> impl Iterator<Item = &'a [u64]> + use<'a, N> {
        labels.chunks_exact(self.lanes.words())
    }
}

/// The sieve for `levels` in dimension `d`, whose `lane` has lost the `dropped` lowest bits.
fn sieve(levels: &[Level], d: usize, lane: Lane, dropped: u32) -> Sieve {
    let mut within: Sieve = [0; _];
    for (bit, level) in levels.iter().rev().enumerate().filter(|(_, level)| level.copies > 0) {
        within[(level.weight[d] >> dropped) as usize] |= 1 << bit;
    }
    (1..within.len()).for_each(|amount| within[amount] |= within[amount - 1]);
    std::array::from_fn(|byte| within[lane.in_window(byte as u64) as usize])
}
