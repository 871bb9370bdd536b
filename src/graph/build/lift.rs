//! Lifting: giving up room that the remaining levels cannot use, so that more states coincide.
//!
//! Any room between a state's fill and its true room allows the same patterns. So a lift may be as
//! weak as is convenient, and the graph stays the same. From the weakest to the strongest, a
//! dimension is lowered to the total weight of the remaining levels, to their highest
//! [subset sum](super::sums) that fits, or to the highest that also fits a
//! [second dimension](super::pair_table). A [conflict's flag](super::conflicts) is cleared once its
//! items are past or too large.
//!
//! ```text
//! room (9, 5), with (5, 4) and (3, 3) to come:    totals give (8, 5), sums (8, 4), and pairs (5, 4)
//! ```

use super::fitting::FitIndex;
use super::labels::Lane;
use super::levels::Level;
use super::max_tree::{MAX_HEIGHT, MaxTree};
use super::pair_table::PairTable;
use super::pattern_counts::PatternCounts;
use super::sums::{Listing, SubsetSums, SumScale};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::problem::Problem;

/// Dimensions with a capacity up to this are flags or counters, for which totals lift well enough.
const SMALL_CAPACITY: u64 = 1;
/// Only this many dimensions get more than their totals.
const MAX_LIFTED: usize = 12;
/// With fewer pieces in a bin, so few rooms coincide that a lift which is not exact costs more time
/// than it saves.
const MANY_PIECES: u64 = 10;

pub(super) struct Lift {
    /// Per level and for the end, the most room that the levels from there on could take, in the
    /// smallest bin type.
    totals: Vec<u64>,
    pairs: Vec<PairTable>,
    /// For the dimensions without a pair table.
    sum_lifts: Vec<SumLift>,
    /// Whether a lifted room is, as a rule, the state's fill.
    pub is_exact: bool,
    /// Whether rooms that differ now are likely to coincide at a later level.
    pub rooms_coincide: bool,
}

/// Lifts one dimension to its subset sums.
struct SumLift {
    lane: Lane,
    scale: SumScale,
    /// Per place, one more than the last level from which on it is a sum; 0 if it never is.
    last_levels: MaxTree,
    /// The low bits that those levels lose, to stay below [`MAX_HEIGHT`].
    coarseness: u32,
    /// The sums are known for this level and later ones.
    first_level: usize,
}

impl Lift {
    /// In one dimension, the caller may have the `sums` already.
    pub fn new<const N: usize>(
        problem: &Problem,
        levels: &[Level],
        fitting: &FitIndex<N>,
        counts: &PatternCounts,
        mut sums: Option<SubsetSums>,
        control: &Control,
    ) -> Result<Self> {
        let (lanes, capacity) = (&fitting.lanes, problem.max_capacity());
        // The room of the smallest bin type that the levels so far cannot take.
        let (mut spare, mut deficit) = (fitting.empty.clone(), lanes.zero());
        fitting.final_fill(&spare, &mut deficit);
        lanes.subtract(&mut spare, 1, &deficit);
        let mut totals = fitting.empty.repeat(levels.len() + 1);
        for (level, total) in totals.chunks_exact_mut(lanes.words()).enumerate().rev() {
            if level < levels.len() {
                lanes.saturating_subtract(&mut spare, fitting.total_weight(level));
            }
            lanes.subtract(total, 1, &spare);
        }
        let mut lift = Self {
            totals,
            pairs: Vec::new(),
            sum_lifts: Vec::new(),
            is_exact: false,
            rooms_coincide: capacity.len() <= MAX_LIFTED && problem.most_pieces() >= MANY_PIECES,
        };

        let large = fitting.tightest.iter().copied().filter(|&d| capacity[d] > SMALL_CAPACITY);
        let large: Vec<usize> = large.take(MAX_LIFTED).collect();
        let uses_pairs = large.len() > 1 && (capacity.len() == 2 || lift.rooms_coincide);
        let uses_sums = capacity.len() == 1 || lift.rooms_coincide;
        let entries = PairTable::most_entries(counts, large.len());
        for (at, &d) in large.iter().enumerate() {
            let control = control.holding(lift.memory());
            // Dimensions go in pairs, and one that is left over goes with the tightest. That way no
            // lift opens the way for another, so lifting twice is the same as lifting once.
            let pair = [d, *large.get(at ^ 1).unwrap_or(&large[0])];
            if uses_pairs
                && let Some(table) =
                    PairTable::new(problem, levels, lanes, pair, entries, &control)?
            {
                lift.pairs.push(table);
            } else if uses_sums && lanes.lane(d).get(&spare) == 0 {
                let list = || SubsetSums::new(problem, levels, d, Listing::All, counts, &control);
                let sums = sums.take().map_or_else(list, Ok)?;
                lift.sum_lifts.push(SumLift::new(lanes.lane(d), sums, levels.len(), &control)?);
            }
        }
        let has_flags = fitting.flags.is_some();
        lift.is_exact = capacity.len() == 1 && lift.sum_lifts.len() == 1 && !has_flags;
        lift.rooms_coincide |=
            lift.is_exact || fitting.flags.as_ref().is_some_and(|it| it.are_nested(lanes));
        Ok(lift)
    }

    /// Lifts `room` for the levels from `level` on.
    #[inline(always)]
    pub fn apply<const N: usize>(&self, fitting: &FitIndex<N>, level: usize, room: &mut [u64]) {
        let lanes = &fitting.lanes;
        if !self.is_exact {
            lanes.lower(room, lanes.nth(&self.totals, level));
        }
        for sum_lifts in &self.sum_lifts {
            sum_lifts.lift(room, level);
        }
        for table in &self.pairs {
            table.lift(room, level);
        }
        if let Some(flags) = &fitting.flags {
            let too_large = flags.too_large(lanes, room);
            lanes.clear(room, too_large);
        }
    }

    /// The first level after `level` that may lift `room` further, which is lifted for `level`.
    /// It is past the end if there is none, or if a lift there is unlikely to pay.
    #[inline(always)]
    pub fn next_change<const N: usize>(
        &self,
        fitting: &FitIndex<N>,
        room: &[u64],
        level: usize,
    ) -> usize {
        if !self.rooms_coincide {
            return usize::MAX;
        }
        let sum_lifts = self.sum_lifts.iter().map(|sum_lifts| sum_lifts.next_change(room, level));
        let of_flags = fitting.flags.as_ref().and_then(|it| it.first_end(&fitting.lanes, room));
        let mut change = sum_lifts.fold(of_flags.unwrap_or(usize::MAX), usize::min);
        for table in &self.pairs {
            change = table.next_change(room, level + 1..change);
        }
        change
    }

    pub fn memory(&self) -> usize {
        let sums = self.sum_lifts.iter().map(|it| size_of::<u16>() * it.scale.places);
        self.pairs.iter().map(|table| table.memory).chain(sums).sum()
    }
}

impl SumLift {
    fn new(lane: Lane, mut sums: SubsetSums, levels: usize, control: &Control) -> Result<Self> {
        sums.compact();
        let memory = sums.memory() + 2 * size_of::<u16>() * sums.scale.places;
        control.checkpoint(Progress::new("listing sums", 0, 0).memory(memory))?;
        let coarseness = (0..).find(|bits| levels >> bits < MAX_HEIGHT.into()).unwrap_or(0);
        let mut heights = vec![0; sums.scale.places];
        for (place, level) in sums.last_levels() {
            heights[place as usize] = (level.min(levels) >> coarseness) as u16 + 1;
        }
        let (last_levels, first_level) = (MaxTree::new(&heights), sums.first_level);
        Ok(Self { lane, scale: sums.scale, last_levels, coarseness, first_level })
    }

    #[inline(always)]
    fn lift(&self, room: &mut [u64], level: usize) {
        if level >= self.first_level {
            let (amount, height) = (self.lane.get(room), (level >> self.coarseness) as u16 + 1);
            let sum = self.last_levels.floor(self.place(amount), height);
            self.lane.subtract(room, amount - self.scale.amount(sum as u32) * self.scale.unit);
        }
    }

    #[inline(always)]
    fn next_change(&self, room: &[u64], level: usize) -> usize {
        if level < self.first_level {
            return self.first_level;
        }
        usize::from(self.last_levels.height(self.place(self.lane.get(room)))) << self.coarseness
    }

    #[inline(always)]
    fn place(&self, amount: u64) -> usize {
        let unit = self.scale.unit;
        self.scale.place(if unit == 1 { amount } else { amount / unit }) as usize
    }
}
