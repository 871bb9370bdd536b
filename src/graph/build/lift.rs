//! Lifting: giving up room that the remaining levels cannot use, so that more states coincide.
//!
//! Any room between a state's fill and its true room allows the same patterns, so a lift may be
//! as weak as it likes and the graph stays the same. From the weakest to the strongest, a dimension
//! is lowered to the total of the remaining levels, to one of their sums, or to a sum that also
//! fits a second dimension.

use super::census::Census;
use super::fitting::Fitting;
use super::labels::{Lane, Lanes};
use super::levels::Level;
use super::plane::Plane;
use super::skyline::{MAX_HEIGHT, Skyline};
use super::sums::{Listing, Scale, Sums};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::problem::Problem;

/// Dimensions with a capacity up to this are flags or counters, for which totals lift well enough.
const SMALL_CAPACITY: u64 = 1;
/// Only this many dimensions get more than their totals.
const MAX_LISTED: usize = 12;
/// With fewer pieces in a bin, so few rooms coincide that a lift which is not exact costs more time
/// than it saves.
const MANY_PIECES: u64 = 10;

pub(super) struct Lift {
    /// Per level and for the end, the most room that the levels from there on could take, in the
    /// smallest bin type.
    totals: Vec<u64>,
    planes: Vec<Plane>,
    /// The other dimensions that matter.
    listed: Vec<Listed>,
    /// Whether a lifted room is, as a rule, the state's fill.
    pub is_exact: bool,
    /// Whether rooms that differ now are likely to coincide at a later level.
    pub converges: bool,
}

/// A dimension with its sums.
struct Listed {
    lane: Lane,
    scale: Scale,
    /// Per place, the height of the last level from which on it is a sum; 0 if it never is.
    last_levels: Skyline,
    /// The low bits that a level loses, to fit a height.
    coarseness: u32,
    /// The sums are known for this level and later ones.
    first_level: usize,
}

impl Lift {
    /// In one dimension, the caller may have the `sums` already.
    pub fn new<const N: usize>(
        problem: &Problem,
        levels: &[Level],
        fitting: &Fitting<N>,
        census: &Census,
        mut sums: Option<Sums>,
        control: &Control,
    ) -> Result<Self> {
        let (lanes, capacity) = (&fitting.lanes, problem.max_capacity());
        // The room of the smallest bin type that the levels so far cannot take.
        let (mut spare, mut deficit) = (fitting.empty.clone(), lanes.zero());
        fitting.closing_fill(&spare, &mut deficit);
        lanes.subtract(&mut spare, 1, &deficit);
        let mut totals = fitting.empty.repeat(levels.len() + 1);
        for (level, total) in totals.chunks_exact_mut(lanes.words()).enumerate().rev() {
            if level < levels.len() {
                lanes.saturating_subtract(&mut spare, fitting.bulk(level));
            }
            lanes.subtract(total, 1, &spare);
        }
        let mut lift = Self {
            totals,
            planes: Vec::new(),
            listed: Vec::new(),
            is_exact: false,
            converges: capacity.len() <= MAX_LISTED && problem.most_pieces() >= MANY_PIECES,
        };

        let large = fitting.tightest.iter().copied().filter(|&d| capacity[d] > SMALL_CAPACITY);
        let large: Vec<usize> = large.take(MAX_LISTED).collect();
        let uses_planes = large.len() > 1 && (capacity.len() == 2 || lift.converges);
        let uses_sums = capacity.len() == 1 || lift.converges;
        let entries = Plane::most_entries(census, large.len());
        for (at, &d) in large.iter().enumerate() {
            let control = control.holding(lift.memory());
            // Dimensions go in pairs, and one that is left over goes with the tightest. That way no
            // lift opens the way for another, so lifting twice is the same as lifting once.
            let pair = [d, *large.get(at ^ 1).unwrap_or(&large[0])];
            if uses_planes
                && let Some(plane) = Plane::new(problem, levels, lanes, pair, entries, &control)?
            {
                lift.planes.push(plane);
            } else if uses_sums && lanes.lane(d).get(&spare) == 0 {
                let list = || Sums::new(problem, levels, d, Listing::All, census, &control);
                let sums = sums.take().map_or_else(list, Ok)?;
                lift.listed.push(Listed::new(lanes.lane(d), sums, levels.len(), &control)?);
            }
        }
        lift.is_exact = capacity.len() == 1 && lift.listed.len() == 1;
        lift.converges |= lift.is_exact;
        Ok(lift)
    }

    /// Lifts `room` for the levels from `level` on.
    #[inline(always)]
    pub fn apply<const N: usize>(&self, lanes: &Lanes<N>, level: usize, room: &mut [u64]) {
        if !self.is_exact {
            lanes.lower(room, lanes.nth(&self.totals, level));
        }
        for listed in &self.listed {
            listed.lift(room, level);
        }
        for plane in &self.planes {
            plane.lift(room, level);
        }
    }

    /// The first level after `level` that may lift `room` further, which is lifted for `level`.
    /// It is past the end if there is none, or if a lift there is unlikely to pay.
    #[inline(always)]
    pub fn next_change(&self, room: &[u64], level: usize) -> usize {
        if !self.converges {
            return usize::MAX;
        }
        let listed = self.listed.iter().map(|listed| listed.next_change(room, level));
        let mut change = listed.fold(usize::MAX, usize::min);
        for plane in &self.planes {
            change = plane.next_change(room, level + 1..change);
        }
        change
    }

    pub fn memory(&self) -> usize {
        let sums = self.listed.iter().map(|it| size_of::<u16>() * it.scale.places);
        self.planes.iter().map(|plane| plane.memory).chain(sums).sum()
    }
}

impl Listed {
    fn new(lane: Lane, mut sums: Sums, levels: usize, control: &Control) -> Result<Self> {
        sums.compact();
        let memory = sums.memory() + 2 * size_of::<u16>() * sums.scale.places;
        control.checkpoint(Progress::new("listing sums", 0, 0).memory(memory))?;
        let coarseness = (0..).find(|bits| levels >> bits < MAX_HEIGHT.into()).unwrap_or(0);
        let mut heights = vec![0; sums.scale.places];
        for (place, level) in sums.last_levels() {
            heights[place as usize] = (level.min(levels) >> coarseness) as u16 + 1;
        }
        let (last_levels, first_level) = (Skyline::new(&heights), sums.first_level);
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
