//! Lifting: giving up room that the remaining levels cannot use, so that more states coincide.
//!
//! Any room between a state's fill and its true room allows the same patterns, so a lift may be
//! as weak as it likes and the graph stays the same.

use super::fitting::Fitting;
use super::labels::Lane;
use super::levels::Level;
use super::sums::Sums;
use crate::control::Control;
use crate::error::Result;
use crate::problem::Problem;

/// Dimensions with a capacity up to this are flags or counters, for which totals lift well enough.
const SMALL_CAPACITY: u64 = 1;
/// Only this many dimensions get their sums listed.
const MAX_LISTED: usize = 12;

pub(super) struct Lift {
    /// Dimensions with their sums.
    listed: Vec<Listed>,
    /// Per level, the weight of all its copies, up to the capacity.
    bulks: Vec<u64>,
    /// Per level, the most room that it and the later levels could take, in the smallest bin type.
    totals: Vec<u64>,
    /// Whether to total only the levels that fit each state. That takes a search per state, and
    /// pays when dimensions are many: with conflicts, states differ in flags that nothing can use.
    searches: bool,
    scratch: Vec<u64>,
}

struct Listed {
    lane: Lane,
    sums: Sums,
    /// Per amount of room, what a lift takes off. Empty where making it would cost more than it saves.
    excess: Vec<u16>,
    capacity: u64,
}

impl Lift {
    pub fn new<const N: usize>(
        problem: &Problem,
        levels: &[Level],
        fitting: &Fitting<N>,
        control: &Control,
    ) -> Result<Self> {
        let (lanes, capacity) = (&fitting.lanes, problem.max_capacity());
        let mut bulks = vec![0; levels.len() * lanes.words()];
        let mut totals = bulks.clone();
        let mut closing = vec![0; lanes.words()];
        fitting.closing_fill(&fitting.empty, &mut closing);
        let mut spare = fitting.empty.clone();
        lanes.subtract(&mut spare, &closing);
        for (index, level) in levels.iter().enumerate().rev() {
            let bulk = lanes.pack(level.weight.iter().map(|weight| weight * level.copies));
            lanes.copy(lanes.nth_mut(&mut bulks, index), &bulk);
            lanes.saturating_subtract(&mut spare, &bulk);
            let total = lanes.nth_mut(&mut totals, index);
            lanes.copy(total, &fitting.empty);
            lanes.subtract(total, &spare);
        }
        let binds = |&d: &usize| capacity[d] > SMALL_CAPACITY && lanes.lane(d).get(&spare) == 0;
        let listed = (0..capacity.len()).filter(binds).take(MAX_LISTED);
        let list = |d| {
            let sums = Sums::new(problem, levels, d, control)?;
            Ok(Listed { lane: lanes.lane(d), sums, excess: Vec::new(), capacity: capacity[d] })
        };
        let listed = listed.map(list).collect::<Result<_>>()?;
        let searches = capacity.len() > MAX_LISTED;
        Ok(Self { listed, bulks, totals, searches, scratch: closing })
    }

    /// Lifts `rooms`, which may take `copies` of `level`. Both must only go forward.
    pub fn apply<const N: usize>(
        &mut self,
        fitting: &Fitting<N>,
        level: usize,
        copies: u64,
        rooms: &mut [u64],
    ) {
        let lanes = &fitting.lanes;
        for room in rooms.chunks_exact_mut(lanes.words()) {
            if self.searches {
                self.shed_unusable(fitting, level, room);
            } else {
                lanes.lower(room, lanes.nth(&self.totals, level));
            }
        }
        for listed in self.listed.iter_mut().filter(|listed| listed.sums.covers(level)) {
            listed.advance(level, copies, rooms.len() / lanes.words());
            let Listed { lane, sums, excess, .. } = &*listed;
            for room in rooms.chunks_exact_mut(lanes.words()) {
                let amount = lane.get(room);
                let tabled = excess.get(amount as usize).map(|&excess| excess.into());
                lane.subtract(room, tabled.unwrap_or_else(|| amount - sums.lift(amount)));
            }
        }
    }

    fn shed_unusable<const N: usize>(
        &mut self,
        fitting: &Fitting<N>,
        level: usize,
        room: &mut [u64],
    ) {
        let (lanes, spare) = (&fitting.lanes, &mut self.scratch);
        fitting.closing_fill(room, spare);
        spare.iter_mut().zip(&*room).for_each(|(spare, room)| *spare = room - *spare);
        let mut level = Some(level);
        while let Some(at) = level {
            lanes.saturating_subtract(spare, lanes.nth(&self.bulks, at));
            level = fitting.next(room, at + 1);
        }
        lanes.subtract(room, spare);
    }

    pub fn memory(&self) -> usize {
        16 * self.bulks.len() + self.listed.iter().map(|it| it.sums.memory()).sum::<usize>()
    }
}

impl Listed {
    /// Prepares to lift this many `rooms`.
    fn advance(&mut self, level: usize, copies: u64, rooms: usize) {
        if self.sums.restrict(level, copies) {
            self.excess.clear();
        }
        if self.excess.is_empty() && self.capacity <= (rooms as u64).min(u16::MAX.into()) {
            self.excess
                .extend((0..=self.capacity).map(|room| (room - self.sums.lift(room)) as u16));
        }
    }
}
