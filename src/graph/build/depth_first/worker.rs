//! One thread of the recursion. It keeps its own stack, so that no input can overflow the system's.
//!
//! A frame *asks for* a state where the paper makes a recursive call, and *receives* its node.

use multiversion::multiversion;

use super::hash_table::{LEAST_RESERVED, Reservation};
use super::output::NodeBuffer;
use super::pattern_tree::{MAX_PATTERNS, PatternTree};
use super::shared::Shared;
use crate::graph::Arc;
use crate::graph::build::fitting::{Cursor, FitIndex, LevelBits};
use crate::graph::build::labels::Label;
use crate::graph::build::levels::Level;
use crate::graph::build::lift::Lift;
use crate::graph::build::main_graph::NONE;

/// Where rooms often coincide, only one with so few patterns is quicker to list than to look up.
const FEW_PATTERNS: usize = 4;
/// The steps between two reports, times the words of a label.
const STEP_WORDS: usize = 1 << 14;

pub(super) struct Worker<'a, const N: usize> {
    levels: &'a [Level<'a>],
    fitting: &'a FitIndex<N>,
    lift: &'a Lift,
    /// The first `depth` are in use; the rest keep their labels' memory for the next time.
    frames: Vec<Frame<N>>,
    depth: usize,
    /// The state that is asked for next, if its level is set.
    room: Label<N>,
    level: Option<usize>,
    /// The fill of the node that was found last.
    fill: Label<N>,
    /// The arcs for further copies of the frames' levels. They are kept if the first copy's is new.
    further: Vec<Arc>,
    tree: PatternTree<'a, N>,
    pub output: NodeBuffer,
    memos: Reservation,
    /// The steps since the last report.
    steps: usize,
}

/// A room whose chain is being made, from the last level back.
struct Frame<const N: usize> {
    room: Label<N>,
    /// The room's number in [`Shared::rooms`].
    memo: u32,
    /// The levels that are still to come.
    cursor: Cursor,
    /// With long labels, which are slow to compare: the levels behind the cursor that may fit.
    /// No others fit the states that the frame asks for.
    fitting: Vec<LevelBits>,
    /// The room's node for the levels that are done, and its fill. It is [`NONE`] while the frame
    /// asks for that.
    node: u32,
    fill: Label<N>,
    /// The current level, and the copies of it that the state being asked for has taken.
    level: usize,
    taken: u64,
    /// The node of the state that has taken one copy more, or [`NONE`].
    head: u32,
}

/// Works until the node that was asked for is known, or it is time to report, reserve or pause.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn run<const N: usize>(worker: &mut Worker<N>, shared: &Shared) -> Option<u32> {
    const { assert!(2 * MAX_PATTERNS < LEAST_RESERVED, "a reservation lasts for a step") };
    while worker.output.nodes.has_room()
        && worker.memos.has_room()
        && !worker.is_due()
        && !shared.must_grow()
    {
        worker.steps += 1;
        let node = match worker.level.take() {
            Some(level) => worker.enter(shared, level),
            None => worker.advance(shared),
        };
        match node {
            Some(_) if worker.depth == 0 => return node,
            Some(node) => worker.receive(shared, node),
            None => {}
        }
    }
    None
}

impl<'a, const N: usize> Worker<'a, N> {
    pub fn new(levels: &'a [Level<'a>], fitting: &'a FitIndex<N>, lift: &'a Lift) -> Self {
        let patterns = if lift.rooms_coincide { FEW_PATTERNS } else { MAX_PATTERNS };
        Self {
            levels,
            fitting,
            lift,
            frames: Vec::new(),
            depth: 0,
            room: fitting.lanes.zero(),
            level: None,
            fill: fitting.lanes.zero(),
            further: Vec::new(),
            tree: PatternTree::new(levels, fitting, patterns),
            output: NodeBuffer::default(),
            memos: Reservation::default(),
            steps: 0,
        }
    }

    /// Asks for the node of `room` at `level`.
    pub fn begin(&mut self, room: &[u64], level: usize) {
        self.fitting.lanes.copy(&mut self.room, room);
        self.level = Some(level);
    }

    /// Makes room for a step's new entries. Returns false if the tables must grow first.
    pub fn reserve(&mut self, shared: &Shared) -> bool {
        shared.reserve(self.fitting.lanes.words(), &mut self.output.nodes, &mut self.memos)
    }

    /// Whether it is time to report.
    pub fn is_due(&self) -> bool {
        self.steps * self.fitting.lanes.words() >= STEP_WORDS
    }

    /// The numbers of nodes and of rooms that this thread has added since it was last asked.
    pub fn take_counts(&mut self) -> [usize; 2] {
        self.steps = 0;
        [&mut self.output.nodes.added, &mut self.memos.added].map(std::mem::take)
    }

    /// The bytes of the stack.
    pub fn memory(&self) -> usize {
        self.depth * (size_of::<Frame<N>>() + 16 * self.fitting.lanes.words())
            + size_of_val(self.further.as_slice())
    }

    /// Moves the last frame on through its levels, until it must ask for a state. Ends the frame
    /// and returns its node if it is complete.
    #[inline(always)]
    fn advance(&mut self, shared: &Shared) -> Option<u32> {
        let (fitting, lanes) = (self.fitting, &self.fitting.lanes);
        let (earlier, rest) = self.frames.split_at_mut(self.depth - 1);
        let (frame, within) = (&mut rest[0], levels_within(earlier));
        let Some(level) = fitting.previous(&frame.room, &mut frame.cursor, within) else {
            shared.rooms.value(frame.memo).record(frame.cursor.from, frame.node);
            lanes.copy(&mut self.fill, &frame.fill);
            self.depth -= 1;
            return Some(frame.node);
        };
        if N == 0 {
            fitting.insert(level, &mut frame.fitting);
        }
        let Level { copies: mut taken, after: mut from, .. } = self.levels[level];
        // If not all copies fit, the state after one is an ordinary state of the same level.
        // Otherwise it has fewer left, and this frame asks for every number of copies itself.
        if taken > 1 && !fitting.admits(&frame.room, fitting.total_weight(level)) {
            (taken, from) = (1, level);
        }
        lanes.copy(&mut self.room, &frame.room);
        fitting.take(&mut self.room, taken, level);
        (frame.level, frame.taken, self.level) = (level, taken, Some(from));
        None
    }

    /// Returns the node of the state at `from` if it is known or soon found, and else starts a frame.
    #[inline(always)]
    fn enter(&mut self, shared: &Shared, from: usize) -> Option<u32> {
        let (fitting, lanes, last) = (self.fitting, &self.fitting.lanes, self.levels.len());
        let within = levels_within(&self.frames[..self.depth]);
        if !self.lift.is_exact
            && let Some(patterns) = self.tree.grow(&self.room, from, within)
        {
            self.steps += patterns;
            return Some(self.tree.node(
                &shared.nodes,
                &mut self.output,
                &self.room,
                &mut self.fill,
            ));
        }
        self.lift.apply(fitting, from, &mut self.room);
        let memo = shared.rooms.number(lanes, &self.room, &mut self.memos, |_, _| ());
        let (end, node) = if let Some((known, node)) = shared.rooms.value(memo).get() {
            let node = shared.nodes.at_level(node, from);
            shared.nodes.read(lanes, node, &mut self.fill);
            if known <= from {
                return Some(node);
            }
            (known, node)
        } else if let change = self.lift.next_change(fitting, &self.room, from)
            && change < last
        {
            // From where its lift changes, the chain is that of a smaller room.
            self.level = Some(change);
            (change, NONE)
        } else {
            (last, self.output.final_node(&shared.nodes, fitting, &self.room, &mut self.fill))
        };
        self.push(memo, fitting.cursor_among(&self.room, from..end), end, node)
    }

    /// Starts a frame for the room, whose chain has come to `node` at the level `end`.
    #[inline(always)]
    fn push(&mut self, memo: u32, cursor: Cursor, end: usize, node: u32) -> Option<u32> {
        let lanes = &self.fitting.lanes;
        if self.depth == self.frames.len() {
            let (room, fill) = (lanes.zero(), lanes.zero());
            self.frames.push(Frame {
                room,
                memo,
                cursor,
                fitting: Vec::new(),
                node,
                fill,
                level: 0,
                taken: 0,
                head: NONE,
            });
        }
        let frame = &mut self.frames[self.depth];
        (frame.memo, frame.cursor, frame.node) = (memo, cursor, node);
        if N == 0 {
            self.fitting.levels_from(end, &mut frame.fitting);
        }
        lanes.copy(&mut frame.room, &self.room);
        lanes.copy(&mut frame.fill, &self.fill);
        self.depth += 1;
        None
    }

    /// Hands the last frame the `node` that it asked for.
    #[inline(always)]
    fn receive(&mut self, shared: &Shared, node: u32) {
        let (nodes, fitting, lanes) = (&shared.nodes, self.fitting, &self.fitting.lanes);
        let frame = &mut self.frames[self.depth - 1];
        if frame.node == NONE {
            frame.node = node;
            return lanes.copy(&mut frame.fill, &self.fill);
        }
        let level = frame.level;
        let (mut head, mut further, label) = (node, 0, self.levels[level].label);
        if frame.head != NONE {
            // The state that was asked for may skip the level, or take one more copy.
            nodes.read(lanes, frame.head, &mut self.room);
            fitting.put_before(&mut self.room, level);
            head = nodes.choose(
                lanes,
                level,
                node,
                &mut self.fill,
                &self.room,
                &mut self.output.nodes,
            );
            self.further.push(Arc {
                tail: head,
                head: std::mem::replace(&mut frame.head, NONE),
                label,
            });
            further = self.levels[level].copies as usize - 1;
        }
        if frame.taken > 1 {
            (frame.taken, frame.head) = (frame.taken - 1, head);
            lanes.copy(&mut self.room, &frame.room);
            fitting.take(&mut self.room, frame.taken, level);
            self.level = Some(level + 1);
            return;
        }
        fitting.put_before(&mut self.fill, level);
        frame.node = nodes.choose(
            lanes,
            level,
            frame.node,
            &mut frame.fill,
            &self.fill,
            &mut self.output.nodes,
        );
        let is_new = nodes.value(frame.node).claim(level as u32) > level as u32;
        if is_new {
            self.output.arcs.push(Arc { tail: frame.node, head, label });
        }
        if further > 0 {
            let arcs = self.further.drain(self.further.len() - further..);
            self.output.arcs.extend(arcs.filter(|_| is_new));
            self.output.has_repeats = true;
        }
    }
}

/// The levels that may fit a state that the last of `frames` asks for; empty if any may.
#[inline(always)]
fn levels_within<const N: usize>(frames: &[Frame<N>]) -> &[LevelBits] {
    frames.last().filter(|_| N == 0).map_or(&[], |frame| &frame.fitting)
}
