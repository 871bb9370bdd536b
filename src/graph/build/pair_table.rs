//! Lifts one dimension to a sum that also fits a second. Doing so both ways is exact in two dimensions.
//!
//! A knapsack table per level says, for each amount of the first dimension, how little of the second
//! a pattern needs to take exactly that amount. A room is lifted to the highest amount that needs no
//! more of the second than it has, so every pattern that fitted still fits. Time and memory are the
//! number of levels times one capacity, and not times both.
//!
//! ```text
//! (5, 4) and (3, 3) to come:    0 needs 0, 3 needs 3, 5 needs 4, 8 needs 7, so room (9, 5) is lifted to 5
//! ```

use std::hint::select_unpredictable;
use std::ops::Range;

use super::labels::{Lane, Lanes};
use super::levels::Level;
use super::max_tree::{MAX_HEIGHT, MaxTree};
use super::pattern_counts::PatternCounts;
use super::sums::unit_and_capacity;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::problem::Problem;

/// The most entries in all pair tables, of two bytes each.
const MAX_ENTRIES: usize = 1 << 23;
/// So few entries are always worth making.
const FEW_ENTRIES: usize = 1 << 19;
/// The padding and fields of a table are as large as this many entries.
const OVERHEAD: usize = 160;

pub(super) struct PairTable {
    lifted: Axis,
    other: Axis,
    /// Per level and for the end. The height at an amount is one more than the most that stays free
    /// of the other axis, and 0 if no pattern takes that amount.
    tables: Vec<MaxTree>,
    /// The bytes of those.
    pub memory: usize,
}

/// A dimension, measured in the largest unit that its sums share. An amount in it is a *place*.
struct Axis {
    lane: Lane,
    unit: u64,
    capacity: usize,
}

/// For one level, how much of the first dimension a pattern can take within an amount of the second.
/// Amounts are rounded up to a few steps.
pub(super) struct Ceiling {
    /// The low bits that the amount loses.
    dropped: u32,
    /// Per step.
    highest: [u16; Self::STEPS],
}

impl Ceiling {
    const STEPS: usize = 128;

    #[inline(always)]
    pub fn within(&self, other: usize) -> usize {
        self.highest[(other >> self.dropped) % Self::STEPS].into()
    }
}

impl PairTable {
    /// The entries that each of so many `tables` may have. More entries than patterns would not pay.
    pub fn most_entries(counts: &PatternCounts, tables: usize) -> usize {
        counts.patterns().clamp(FEW_ENTRIES, MAX_ENTRIES) / tables.max(1)
    }

    /// The tables that lift the first of `dimensions`, unless they would be too large.
    pub fn new<const N: usize>(
        problem: &Problem,
        levels: &[Level],
        lanes: &Lanes<N>,
        dimensions: [usize; 2],
        most_entries: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let axis = |d| {
            let (unit, capacity) = unit_and_capacity(problem, levels, d);
            Some(Axis { lane: lanes.lane(d), unit, capacity: capacity.try_into().ok()? })
        };
        let [Some(lifted), Some(other)] = dimensions.map(axis) else { return Ok(None) };
        let entries = (levels.len() + 1).saturating_mul(lifted.capacity.saturating_add(OVERHEAD));
        if entries > most_entries || other.capacity >= MAX_HEIGHT.into() {
            return Ok(None);
        }
        let memory = size_of::<u16>() * entries;
        control.checkpoint(Progress::new("listing sums", 0, 0).memory(memory))?;

        let largest = problem.max_capacity();
        let mut heights = vec![0; lifted.capacity + 1];
        for bin in &problem.bins {
            let [own, others] = dimensions.map(|d| largest[d] - bin.capacity[d]);
            let height = &mut heights[lifted.place(own)];
            *height = other.height(other.place(others)).max(*height);
        }
        let mut tables = vec![MaxTree::new(&heights)];
        // The heights of the patterns that may follow the current pieces.
        let mut following = Vec::new();
        for (index, level) in levels.iter().enumerate().rev() {
            if level.after == index + 1 {
                following.clone_from(&heights);
            }
            for (bundle, copies) in level.bundles().enumerate() {
                if bundle > 0 {
                    following.clone_from(&heights);
                }
                let [own, others] = dimensions.map(|d| copies * level.weight[d]);
                let need = other.place(others) as u16;
                for (height, rest) in heights[lifted.place(own)..].iter_mut().zip(&following) {
                    *height = rest.saturating_sub(need).max(*height);
                }
            }
            tables.push(MaxTree::new(&heights));
        }
        tables.reverse();
        Ok(Some(Self { lifted, other, tables, memory }))
    }

    /// The [`Ceiling`] of each level and of the end. The lifted axis must fit sixteen bits.
    pub fn ceilings(&self) -> Vec<Ceiling> {
        let dropped = (self.other.capacity / Ceiling::STEPS).checked_ilog2().map_or(0, |it| it + 1);
        let ceiling = |table: &MaxTree| {
            // The last entry is for the amounts that no pattern takes.
            let mut highest = [0; Ceiling::STEPS + 1];
            for place in 0..=self.lifted.capacity {
                let (height, need) = (table.height(place), self.other.capacity + 1);
                let step = (need - usize::from(height)) >> dropped;
                highest[select_unpredictable(height > 0, step, Ceiling::STEPS)] = place as u16;
            }
            (1..Ceiling::STEPS).for_each(|at| highest[at] = highest[at].max(highest[at - 1]));
            Ceiling { dropped, highest: std::array::from_fn(|at| highest[at]) }
        };
        self.tables.iter().map(ceiling).collect()
    }

    /// The most of `own` that a pattern of the levels from `level` on takes, within both amounts.
    #[inline(always)]
    pub fn floor(&self, [own, other]: [usize; 2], level: usize) -> usize {
        self.tables[level].floor(own, self.other.height(other))
    }

    /// Whether [`Self::floor`] is all of `own`.
    #[inline(always)]
    pub fn is_filled(&self, [own, other]: [usize; 2], level: usize) -> bool {
        self.tables[level].height(own) >= self.other.height(other)
    }

    /// Lowers `room` to the most that the levels from `level` on can take of it.
    #[inline(always)]
    pub fn lift(&self, room: &mut [u64], level: usize) {
        let Axis { lane, unit, .. } = self.lifted;
        lane.subtract(room, lane.get(room) - self.floor(self.places(room), level) as u64 * unit);
    }

    /// The first of `levels` that lifts `room` further, and else their end or a level past the last.
    #[inline(always)]
    pub fn next_change(&self, room: &[u64], levels: Range<usize>) -> usize {
        let [own, other] = self.places(room);
        let height = self.other.height(other);
        let tables = &self.tables[levels.start..levels.end.min(self.tables.len())];
        levels.start + tables.partition_point(|table| table.height(own) >= height)
    }

    #[inline(always)]
    fn places(&self, room: &[u64]) -> [usize; 2] {
        let Self { lifted, other, .. } = self;
        [lifted.place(lifted.lane.get(room)), other.place(other.lane.get(room))]
    }
}

impl Axis {
    #[inline(always)]
    fn place(&self, amount: u64) -> usize {
        (if self.unit == 1 { amount } else { amount / self.unit }) as usize
    }

    /// The height of a pattern that takes the axis up to `place`.
    #[inline(always)]
    fn height(&self, place: usize) -> u16 {
        (self.capacity - place + 1) as u16
    }
}
