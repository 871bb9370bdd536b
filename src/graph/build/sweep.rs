//! The main compression in any number of dimensions: Algorithm 1 without its recursion.
//!
//! A state is a room, a level whose incarnation fits it, and the copies of that level still
//! allowed. It has two successors: one *skips* the level, and one *takes* a copy. Both jump
//! straight to the next level that fits.
//!
//! The forward pass goes through the levels once. It lifts the rooms that were sent to a level,
//! numbers the distinct ones and sends their successors on; then it forgets the rooms, keeping
//! eight bytes a state. The backward pass computes each state's fill from its successors' and
//! makes the arcs. Time is linear in the number of states.

use std::cmp::Reverse;

use super::draft::{Draft, NONE};
use super::fitting::Fitting;
use super::labels::Registry;
use super::levels::Level;
use super::lift::Lift;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::problem::Problem;

/// Set in a link that names a node, not a state.
const NODE: u32 = 1 << 31;
const SKIP: usize = 0;
const TAKE: usize = 1;
/// States between two looks at the limits.
const REPORT_EVERY: usize = 1 << 12;

pub(super) fn sweep<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &Fitting<N>,
    control: &Control,
) -> Result<Draft> {
    let mut forward = Forward {
        levels,
        fitting,
        control,
        lift: Lift::new(problem, levels, fitting, control)?,
        inboxes: vec![Inbox::default(); levels.len()],
        waiting: 0,
        rooms: Registry::default(),
        // State 0 stands before the first level, and skips to the source.
        states: States { links: vec![[NODE; 2]], starts: Vec::new(), nodes: Registry::default() },
        scratch: vec![0; fitting.lanes.words()],
    };
    forward.states.nodes.number(&fitting.lanes, &forward.scratch);
    forward.send(&fitting.empty, 0, 0);
    for index in 0..levels.len() {
        forward.visit(index)?;
    }
    let states = forward.into_states();
    states.label(problem, levels, fitting, control)
}

/// The recursion's graph, in topological order.
struct States {
    /// Per state, where it skips and takes to. Once it is labelled, the first is its own node.
    links: Vec<[u32; 2]>,
    /// Per level, its first state.
    starts: Vec<usize>,
    /// The fills. Node 0 has the fill zero.
    nodes: Registry,
}

/// Rooms on their way to a level, each with the link that is to name its state.
#[derive(Clone, Default)]
struct Inbox {
    rooms: Vec<u64>,
    /// Twice the sending state, plus [`SKIP`] or [`TAKE`].
    links: Vec<u32>,
}

impl Inbox {
    #[inline]
    fn push(&mut self, room: &[u64], link: u32) {
        self.rooms.extend_from_slice(room);
        self.links.push(link);
    }
}

struct Forward<'a, const N: usize> {
    levels: &'a [Level<'a>],
    fitting: &'a Fitting<N>,
    control: &'a Control,
    lift: Lift,
    inboxes: Vec<Inbox>,
    /// The number of rooms in all inboxes.
    waiting: usize,
    /// The distinct rooms of the states being made.
    rooms: Registry,
    states: States,
    scratch: Vec<u64>,
}

impl<const N: usize> Forward<'_, N> {
    fn into_states(self) -> States {
        self.states
    }

    /// Makes the states of a level, those with the most copies allowed first.
    fn visit(&mut self, index: usize) -> Result<()> {
        self.states.starts.push(self.states.links.len());
        let (lanes, level) = (&self.fitting.lanes, &self.levels[index]);
        let mut inbox = std::mem::take(&mut self.inboxes[index]);
        let received = inbox.links.len();
        if level.copies == 1 {
            self.expand(index, 1, &mut inbox)?;
        } else {
            // Counting only the copies that fit lets states with more to spare coincide.
            let room = |at: usize| lanes.nth(&inbox.rooms, at);
            let allowed = |at| (Reverse(self.fitting.copies(room(at), level)), at);
            let mut queue: Vec<_> = (0..received).map(allowed).collect();
            queue.sort_by_key(|entry| entry.0);
            self.waiting += 2 * received;
            let mut queue = queue.into_iter().peekable();
            let mut batch = Inbox::default();
            while let Some(&(Reverse(most), _)) = queue.peek() {
                for copies in (1..=most).rev() {
                    while let Some((_, at)) = queue.next_if(|entry| entry.0.0 == copies) {
                        batch.push(room(at), inbox.links[at]);
                    }
                    self.expand(index, copies, &mut batch)?;
                }
            }
            self.waiting -= 2 * received;
        }
        self.waiting -= received;
        Ok(())
    }

    /// Makes the states for the rooms in `batch`, which may each take `copies` of the level.
    /// Leaves in `batch` the rooms that may take one fewer.
    fn expand(&mut self, index: usize, copies: u64, batch: &mut Inbox) -> Result<()> {
        let (fitting, lanes) = (self.fitting, &self.fitting.lanes);
        let first = self.states.links.len();
        self.rooms.reset(batch.links.len());
        self.lift.apply(fitting, index, copies, &mut batch.rooms);
        for (at, &link) in batch.links.iter().enumerate() {
            let state = first as u32 + self.rooms.number(lanes, lanes.nth(&batch.rooms, at));
            self.states.links.as_flattened_mut()[link as usize] = state;
        }
        batch.rooms.clear();
        batch.links.clear();

        let mut rooms = std::mem::take(&mut self.rooms.labels);
        for (state, room) in (first..).zip(rooms.chunks_exact_mut(lanes.words())) {
            if state % REPORT_EVERY == 1 {
                self.report(index)?;
            }
            let link = |way: usize| (2 * state + way) as u32;
            self.states.links.push([NODE; 2]);
            self.send(room, index + 1, link(SKIP));
            lanes.subtract(room, fitting.weight(index));
            if copies > 1 {
                batch.push(room, link(TAKE));
            } else {
                self.send(room, self.levels[index].after, link(TAKE));
            }
        }
        self.rooms.labels = rooms;
        Ok(())
    }

    /// Sends `room` to the first level from `from` on that fits it, or else links it to its node.
    #[inline(always)]
    fn send(&mut self, room: &[u64], from: usize, link: u32) {
        let lanes = &self.fitting.lanes;
        if let Some(level) = self.fitting.next(room, from) {
            self.inboxes[level].push(lanes.nth(room, 0), link);
            self.waiting += 1;
        } else if !self.fitting.is_uniform() {
            self.fitting.closing_fill(room, &mut self.scratch);
            let node = self.states.nodes.number(lanes, &self.scratch);
            self.states.links.as_flattened_mut()[link as usize] = NODE | node;
        }
    }

    fn report(&self, index: usize) -> Result<()> {
        let states = self.states.links.len();
        super::ensure_size(states + REPORT_EVERY, "states")?;
        let entry = 8 * self.fitting.lanes.words() + 4;
        // An inbox that grows may leave its old block behind, hence the half more.
        let rooms = (3 * self.waiting / 2 + self.rooms.len()) * entry + self.rooms.memory();
        let memory = rooms + self.states.memory() + self.lift.memory();
        let progress = Progress::new("building the graph", index, self.levels.len());
        self.control.checkpoint(progress.states(states).memory(memory))
    }
}

impl States {
    fn memory(&self) -> usize {
        size_of_val(self.links.as_slice()) + self.nodes.memory()
    }

    #[inline]
    fn node(&self, link: u32) -> u32 {
        if link & NODE == 0 { self.links[link as usize][0] } else { link & !NODE }
    }

    /// The backward pass.
    fn label<const N: usize>(
        mut self,
        problem: &Problem,
        levels: &[Level],
        fitting: &Fitting<N>,
        control: &Control,
    ) -> Result<Draft> {
        let lanes = &fitting.lanes;
        let mut draft = Draft::new(levels.len());
        let (mut fill, mut arcs) = (vec![0; lanes.words()], Vec::new());
        // Per node, the level and head of its latest item arc. Within a level a tail's head depends
        // only on the copies left, and moves one way with them, so a repeat follows its original.
        let mut latest: Vec<[u32; 2]> = Vec::new();
        let total = self.links.len();
        let mut end = total;
        for (index, level) in levels.iter().enumerate().rev() {
            // With binary patterns a fill also counts the levels from its first usable item on.
            let mark = super::relabel::item_mark(problem, lanes, levels.len() + 1 - level.after);
            for state in (self.starts[index]..end).rev() {
                if state % REPORT_EVERY == 0 || state + 1 == total {
                    draft.grow(self.nodes.len() + REPORT_EVERY);
                    latest.resize(draft.loss_heads.len(), [NONE; 2]);
                    let memory =
                        self.memory() + draft.memory() + 8 * latest.len() + 16 * arcs.len();
                    let progress = Progress::new("labelling states", total - state, total);
                    control.checkpoint(progress.states(total).arcs(draft.arcs).memory(memory))?;
                }
                let [skip, take] = self.links[state].map(|link| self.node(link));
                lanes.copy(&mut fill, lanes.nth(&self.nodes.labels, take as usize));
                lanes.add(&mut fill, fitting.weight(index));
                lanes.raise(&mut fill, lanes.nth(&self.nodes.labels, skip as usize));
                lanes.raise(&mut fill, &mark);
                let node = self.nodes.number(lanes, &fill);
                self.links[state][0] = node;
                let arc = [index as u32, take];
                if std::mem::replace(&mut latest[node as usize], arc) != arc {
                    arcs.push([node, take]);
                    if node != skip && index + 1 < levels.len() {
                        draft.loss_heads[node as usize] = skip;
                    }
                }
            }
            end = self.starts[index];
            draft.finish_level(index, &mut arcs);
        }
        draft.grow(self.nodes.len());
        draft.source = self.node(self.links[0][SKIP]);
        draft.fills = self.nodes.labels;
        Ok(draft)
    }
}
