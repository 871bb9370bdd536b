//! What the threads of the recursion share: the nodes, and the rooms whose nodes are known.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use super::hash_table::{Reservation, SharedTable};
use crate::graph::build::labels::Lanes;
use crate::graph::build::main_graph::NONE;

#[derive(Default)]
pub(super) struct Shared {
    /// By fill.
    pub nodes: SharedTable<NodeData>,
    /// By lifted room.
    pub rooms: SharedTable<Memo>,
    /// Set while a thread waits for the others to pause.
    must_grow: AtomicBool,
}

impl Shared {
    #[inline(always)]
    pub fn must_grow(&self) -> bool {
        self.must_grow.load(Relaxed)
    }

    /// Tops up both reservations, or else asks all threads to pause and returns false.
    pub fn reserve(&self, words: usize, nodes: &mut Reservation, rooms: &mut Reservation) -> bool {
        let has_room = self.nodes.reserve(words, nodes) && self.rooms.reserve(words, rooms);
        if !has_room {
            self.must_grow.store(true, Relaxed);
        }
        has_room
    }

    pub fn grow(&mut self, words: usize) {
        self.must_grow = false.into();
        self.nodes.grow(words);
        self.rooms.grow(words);
    }
}

/// All fields but `first_level` follow from the node's fill, and never change.
pub(super) struct NodeData {
    /// The lowest level for which the node has its item arcs; it has those of all later ones too.
    first_level: AtomicU32,
    /// The last level from which on its fill can be reached; [`NONE`] if that takes no piece.
    last_level: AtomicU32,
    /// The head of its loss arc: the node of the same room after the last level.
    next: AtomicU32,
    /// A node further along the loss arcs, as in Myers, *An applicative random-access stack* (1983).
    jump: AtomicU32,
    /// The number of loss arcs that follow one another from here.
    depth: AtomicU32,
}

impl Default for NodeData {
    fn default() -> Self {
        let [first_level, last_level, next, jump] = [NONE; 4].map(AtomicU32::new);
        Self { first_level, last_level, next, jump, depth: 0.into() }
    }
}

impl NodeData {
    /// Makes this the node `number` of states that take nothing more.
    #[inline(always)]
    pub fn close(&self, number: u32) {
        self.set(NONE, number, number, 0);
    }

    /// Makes this a node that needs `level`, and without it becomes `next`.
    #[inline(always)]
    fn precede(&self, nodes: &SharedTable<NodeData>, level: usize, next: u32) {
        let jump = |node: u32| nodes.value(node).jump.load(Relaxed);
        let depth = |node: u32| nodes.value(node).depth.load(Relaxed);
        let (near, far) = (jump(next), jump(jump(next)));
        let is_even = depth(next) - depth(near) == depth(near) - depth(far);
        self.set(level as u32, next, if is_even { far } else { next }, depth(next) + 1);
    }

    #[inline(always)]
    fn set(&self, last_level: u32, next: u32, jump: u32, depth: u32) {
        self.last_level.store(last_level, Relaxed);
        self.next.store(next, Relaxed);
        self.jump.store(jump, Relaxed);
        self.depth.store(depth, Relaxed);
    }

    /// Whether some thread makes its arcs for the levels from `level` on, and all that follows them.
    #[inline(always)]
    pub fn has_arcs(&self, level: u32) -> bool {
        self.first_level.load(Relaxed) <= level
    }

    /// The caller is to make this node's arcs from `level` on, and before the level returned.
    #[inline(always)]
    pub fn claim(&self, level: u32) -> u32 {
        if self.has_arcs(level) { level } else { self.first_level.fetch_min(level, Relaxed) }
    }

    /// The head of its loss arc, if that leaves one of the first `levels`.
    pub fn loss_head(&self, levels: usize) -> Option<u32> {
        ((self.last_level.load(Relaxed) as usize) < levels).then(|| self.next.load(Relaxed))
    }
}

impl SharedTable<NodeData> {
    /// The node of a state at `level`, which either goes on to the node `skip`, or takes a copy
    /// and then has the fill `taking`.
    /// `fill` is that of `skip`, and becomes the state's own.
    #[inline(always)]
    pub fn choose<const N: usize>(
        &self,
        lanes: &Lanes<N>,
        level: usize,
        skip: u32,
        fill: &mut [u64],
        taking: &[u64],
        reservation: &mut Reservation,
    ) -> u32 {
        if lanes.fits(taking, fill) {
            return skip;
        }
        lanes.raise(fill, taking);
        self.before(lanes, skip, level, fill, reservation)
    }

    /// The node of `fill`, which needs `level` and without it becomes `next`.
    #[inline(always)]
    pub fn before<const N: usize>(
        &self,
        lanes: &Lanes<N>,
        next: u32,
        level: usize,
        fill: &[u64],
        reservation: &mut Reservation,
    ) -> u32 {
        self.number(
            lanes,
            fill,
            reservation,
            #[inline(always)]
            |_, node| node.precede(self, level, next),
        )
    }

    /// The node that the chain of `node` has at `level`. Takes time logarithmic in the loss arcs on the way.
    #[inline(always)]
    pub fn at_level(&self, mut node: u32, level: usize) -> u32 {
        let is_past = |node: u32| (self.value(node).last_level.load(Relaxed) as usize) < level;
        while is_past(node) {
            let NodeData { next, jump, .. } = self.value(node);
            let jump = jump.load(Relaxed);
            node = if is_past(jump) { jump } else { next.load(Relaxed) };
        }
        node
    }
}

/// The lowest level at which a room's node is known, in the high half, and that node.
pub(super) struct Memo(AtomicU64);

impl Default for Memo {
    fn default() -> Self {
        Self(u64::MAX.into())
    }
}

impl Memo {
    #[inline(always)]
    pub fn get(&self) -> Option<(usize, u32)> {
        let both = self.0.load(Acquire);
        (both != u64::MAX).then_some(((both >> 32) as usize, both as u32))
    }

    #[inline(always)]
    pub fn record(&self, level: usize, node: u32) {
        self.0.fetch_min((level as u64) << 32 | u64::from(node), Release);
    }
}
