//! The forward sweep, which makes the states from which a bin can still reach its least dual value.
//!
//! A state is a room, a level whose incarnation fits it, and the copies of that level still
//! allowed. It has two successors: one *skips* the level, and one *takes* a copy. Both jump
//! straight to the next level that fits. At each level the rooms that were sent there are lifted,
//! the distinct ones are numbered, and their successors are sent on; then the rooms are forgotten.

use std::cmp::Reverse;

use super::bounds::Bounds;
use super::{NODE, PRUNED, PrunedBuild, SKIP, States, TAKE};
use crate::control::Progress;
use crate::error::Result;
use crate::graph::build::lift::Lift;
use crate::graph::build::pattern_counts::PatternCounts;
use crate::graph::build::registry::Registry;
use crate::graph::ensure_size;

/// In place of a link: more than one.
const SEVERAL: u32 = u32::MAX;

pub(super) fn sweep<const N: usize>(
    build: PrunedBuild<N>,
    counts: &PatternCounts,
    states: &mut States,
) -> Result<()> {
    let PrunedBuild { problem, levels, fitting, control, .. } = build;
    let lift = Lift::new(problem, levels, fitting, counts, None, control)?;
    let control = &control.holding(lift.memory());
    let mut forward = Forward {
        build: PrunedBuild { control, ..build },
        bounds: Bounds::new(PrunedBuild { control, ..build }, counts)?,
        lift,
        endings: build.endings(),
        inboxes: vec![Inbox::default(); levels.len()],
        waiting: 0,
        rooms: Registry::default(),
        states,
        scratch: vec![0; fitting.lanes.words()],
        until_report: 0,
    };
    forward.send(&fitting.empty, Arrival { value: 0, link: SKIP as u32 }, 0);
    (0..levels.len()).try_for_each(|index| forward.visit(index))
}

/// A path into a state.
#[derive(Clone, Copy)]
struct Arrival {
    /// The highest dual value of the pieces taken so far.
    value: i64,
    /// The link that is to name the state: twice the sending state, plus [`SKIP`] or [`TAKE`].
    link: u32,
}

/// Rooms on their way to a level.
#[derive(Clone, Default)]
struct Inbox {
    rooms: Vec<u64>,
    arrivals: Vec<Arrival>,
}

impl Inbox {
    #[inline]
    fn push(&mut self, room: &[u64], arrival: Arrival) {
        self.rooms.extend_from_slice(room);
        self.arrivals.push(arrival);
    }
}

struct Forward<'a, const N: usize> {
    build: PrunedBuild<'a, N>,
    bounds: Bounds,
    lift: Lift,
    /// The deficit and least dual value of each bin type that a better packing may use.
    endings: Vec<(Vec<u64>, i64)>,
    inboxes: Vec<Inbox>,
    /// The number of rooms in all inboxes.
    waiting: usize,
    /// The distinct rooms of the states being made.
    rooms: Registry,
    states: &'a mut States,
    scratch: Vec<u64>,
    until_report: usize,
}

impl<const N: usize> Forward<'_, N> {
    /// Makes the states of a level, those with the most copies allowed first.
    fn visit(&mut self, index: usize) -> Result<()> {
        self.states.starts[index] = self.states.links.len();
        let (fitting, level) = (self.build.fitting, &self.build.levels[index]);
        let mut inbox = std::mem::take(&mut self.inboxes[index]);
        let received = inbox.arrivals.len();
        // The level's own lists take about as much memory again.
        self.waiting += received;
        if level.copies == 1 && received > 0 {
            self.expand(index, 1, &mut inbox)?;
        } else {
            // Counting only the copies that fit lets states with more to spare coincide.
            let room = |at: usize| fitting.lanes.nth(&inbox.rooms, at);
            let allowed = |at| (Reverse(fitting.copies(room(at), level)), at);
            let mut queue: Vec<_> = (0..received).map(allowed).collect();
            queue.sort_by_key(|entry| entry.0);
            let most = queue.first().map_or(0, |entry| entry.0.0);
            let (mut queue, mut batch) = (queue.into_iter().peekable(), Inbox::default());
            for copies in (1..=most).rev() {
                while let Some((_, at)) = queue.next_if(|entry| entry.0.0 == copies) {
                    batch.push(room(at), inbox.arrivals[at]);
                }
                if batch.arrivals.is_empty() && queue.peek().is_none() {
                    break;
                }
                self.expand(index, copies, &mut batch)?;
            }
        }
        self.waiting -= 2 * received;
        Ok(())
    }

    /// Makes the states for the rooms in `batch`, which may each take `copies` of the level.
    /// Leaves in `batch` the rooms that may take one fewer.
    fn expand(&mut self, index: usize, copies: u64, batch: &mut Inbox) -> Result<()> {
        let (fitting, level) = (self.build.fitting, &self.build.levels[index]);
        let (lanes, dual) = (&fitting.lanes, self.build.dual(level));
        self.bounds.advance(self.build, if copies > 1 { index } else { index + 1 })?;
        let Inbox { mut rooms, arrivals } = std::mem::take(batch);
        let (numbers, mut merged) = self.merge(index, &mut rooms, &arrivals)?;

        let mut rooms = std::mem::take(&mut self.rooms.labels);
        let mut after_taking = vec![0; lanes.words()];
        for (room, arrival) in rooms.chunks_exact_mut(lanes.words()).zip(&mut merged) {
            self.count_step(index)?;
            let (value, state) = (arrival.value, self.states.links.len() as u32);
            lanes.copy(&mut after_taking, room);
            fitting.take(&mut after_taking, 1, index);
            let taking =
                Arrival { value: value.saturating_add(dual), link: 2 * state + TAKE as u32 };
            let takes = self.bounds.allow(&after_taking, taking.value);
            let skips = self.bounds.allow(room, value);
            // A room with one arrival that takes nothing needs no state. Its link moves on.
            let is_state = takes || skips && arrival.link == SEVERAL;
            let link = if is_state { 2 * state + SKIP as u32 } else { arrival.link };
            if is_state {
                self.states.links.push([PRUNED; 2]);
            }
            if skips {
                self.send(room, Arrival { value, link }, index + 1);
            }
            if takes && copies > 1 {
                batch.push(&after_taking, taking);
            } else if takes {
                self.send(&after_taking, taking, level.after);
            }
            arrival.link = if is_state { state } else { PRUNED };
        }
        self.rooms.labels = rooms;
        for (arrival, number) in arrivals.iter().zip(numbers) {
            let state = merged[number as usize].link;
            if state != PRUNED {
                self.states.links.as_flattened_mut()[arrival.link as usize] = state;
            }
        }
        Ok(())
    }

    /// Lifts and numbers `rooms`. Returns their numbers, and per number the best of its arrivals.
    fn merge(
        &mut self,
        index: usize,
        rooms: &mut [u64],
        arrivals: &[Arrival],
    ) -> Result<(Vec<u32>, Vec<Arrival>)> {
        let fitting = self.build.fitting;
        let (mut numbers, mut merged) = (Vec::with_capacity(arrivals.len()), Vec::<Arrival>::new());
        self.rooms.reset(arrivals.len());
        for (room, &arrival) in rooms.chunks_exact_mut(fitting.lanes.words()).zip(arrivals) {
            self.count_step(index)?;
            self.lift.apply(fitting, index, room);
            let number = self.rooms.number(&fitting.lanes, room);
            match merged.get_mut(number as usize) {
                Some(best) => {
                    *best = Arrival { value: best.value.max(arrival.value), link: SEVERAL }
                }
                None => merged.push(arrival),
            }
            numbers.push(number);
        }
        Ok((numbers, merged))
    }

    /// Sends `room` to the first level from `from` on that fits it. If none does and the bin has
    /// enough value, links it to its node.
    #[inline(always)]
    fn send(&mut self, room: &[u64], arrival: Arrival, from: usize) {
        let (fitting, lanes) = (self.build.fitting, &self.build.fitting.lanes);
        let ends = |(deficit, least): &(Vec<u64>, i64)| {
            arrival.value >= *least && lanes.fits(deficit, room)
        };
        if let Some(level) = fitting.next(room, from) {
            self.inboxes[level].push(lanes.nth(room, 0), arrival);
            self.waiting += 1;
        } else if self.endings.iter().any(ends) {
            fitting.final_fill(room, &mut self.scratch);
            let node = self.states.nodes.number(lanes, &self.scratch);
            self.states.links.as_flattened_mut()[arrival.link as usize] = NODE | node;
        }
    }

    #[inline]
    fn count_step(&mut self, index: usize) -> Result<()> {
        self.until_report = self.until_report.saturating_sub(1);
        if self.until_report == 0 { self.report(index) } else { Ok(()) }
    }

    #[cold]
    fn report(&mut self, index: usize) -> Result<()> {
        self.until_report = self.build.report_every();
        let states = self.states.links.len();
        ensure_size(states + self.until_report, "states")?;
        let entry = 8 * self.scratch.len() + size_of::<Arrival>();
        // An inbox that grows may leave its old block behind, hence the half more.
        let rooms = 3 * self.waiting / 2 * entry + self.rooms.memory();
        let memory = rooms + self.states.memory() + self.bounds.memory();
        let progress = Progress::new("building the graph", index, self.build.levels.len());
        self.build.control.checkpoint(progress.states(states).memory(memory))
    }
}
