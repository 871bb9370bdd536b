//! Making the nodes and arcs of a grid, breadth first.
//!
//! Nodes are expanded in waves, each for the levels at which the wave before has newly reached it.
//! Any thread finds the arcs of a part of the wave, and one thread at a time numbers their heads.

use std::ops::Range;

use hashbrown::HashMap;
use multiversion::multiversion;

use super::grid::{Fills, Grid, State};
use super::point::Point;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::build::labels::Lanes;
use crate::graph::build::levels::Level;
use crate::graph::build::main_graph::{MainGraph, NONE, reserve};
use crate::graph::build::registry::WordHashing;
use crate::graph::{Arc, ensure_size};
use crate::parallel;

/// A part of a wave has about this many levels to try.
const PART: usize = 1 << 13;
/// So many copies of a level count as one more level. As a rule only the first makes an arc.
const COPIES_PER_LEVEL: u64 = 8;
/// The most bytes that a node takes in its table, while that grows.
const NODE_BYTES: usize = 48;
/// The most bytes that an arc takes in [`PendingArcs`], and while its head is lifted.
const PENDING_ARC_BYTES: usize = 48;
/// A level after all others.
const NEVER: u16 = u16::MAX;

pub(super) fn expand<const N: usize, const D: usize>(
    levels: &[Level],
    lanes: &Lanes<N>,
    grid: &Grid<D>,
    fills: impl Fills<D>,
    loss: u32,
    control: &Control,
) -> Result<MainGraph> {
    let copies: u64 = levels.iter().map(|level| level.copies).sum();
    let control = control.holding(fills.memory() + copies as usize * PENDING_ARC_BYTES);
    let mut work_before = vec![0];
    for (index, level) in levels.iter().enumerate() {
        work_before.push(work_before[index] + 1 + (level.copies / COPIES_PER_LEVEL) as usize);
    }
    let (mut explored, mut empty) = (Explored::default(), [State { room: grid.empty, level: 0 }]);
    fills.lift(&mut empty);
    let source = explored.reach(empty[0]);
    while !explored.waiting.is_empty() {
        let wave = std::mem::take(&mut explored.waiting);
        let parts = parts(&wave, &work_before);
        let make = |part: usize, pending: &mut _| {
            find_arcs(levels, grid, &fills, loss, parts[part], pending)
        };
        parallel::in_order(control.threads(), parts.len(), make, |_, pending| {
            explored.add(pending);
            let (nodes, arcs) = (explored.nodes.len(), explored.arcs.len());
            ensure_size(arcs, "arcs")?;
            let tasks = (wave.len() + explored.waiting.len()) * size_of::<Expansion<D>>();
            let memory = nodes * NODE_BYTES + tasks + arcs * size_of::<Arc>();
            let progress = Progress::new("building the graph", 0, 0);
            control.checkpoint(progress.states(nodes).arcs(arcs).memory(memory))
        })?;
    }
    drop(fills);
    let mut labels = vec![0; explored.nodes.len() * lanes.words()];
    for (fill, node) in explored.nodes {
        grid.pack(fill, lanes, lanes.nth_mut(&mut labels, node.number as usize));
    }
    Ok(MainGraph { fills: labels, source, arcs: explored.arcs, has_repeats: explored.has_repeats })
}

/// The graph so far.
#[derive(Default)]
struct Explored<const D: usize> {
    /// By their fill.
    nodes: HashMap<Point<D>, Reached, WordHashing>,
    /// The next wave.
    waiting: Vec<Expansion<D>>,
    arcs: Vec<Arc>,
    has_repeats: bool,
}

#[derive(Clone, Copy)]
#[repr(Rust, packed(2))]
struct Reached {
    number: u32,
    /// The lowest level at which it is reached.
    level: u16,
}

/// A node, and some levels for which it lacks its arcs.
#[derive(Clone, Copy)]
struct Expansion<const D: usize> {
    node: u32,
    fill: Point<D>,
    from: u16,
    /// [`NEVER`] if the node is new.
    until: u16,
}

/// Arcs whose heads have no numbers yet.
#[derive(Default)]
struct PendingArcs<const D: usize> {
    /// Tails and labels. The tail is [`NONE`] for a further copy, whose tail is the previous head.
    tails: Vec<[u32; 2]>,
    heads: Vec<State<D>>,
    has_further_copies: bool,
}

impl<const D: usize> Explored<D> {
    /// The node of a state whose room is its fill.
    #[inline(always)]
    fn reach(&mut self, State { room: fill, level }: State<D>) -> u32 {
        let new = Reached { number: self.nodes.len() as u32, level: NEVER };
        let node = self.nodes.entry(fill).or_insert(new);
        if level < node.level {
            self.waiting.push(Expansion {
                node: node.number,
                fill,
                from: level,
                until: node.level,
            });
            node.level = level;
        }
        node.number
    }

    /// Leaves `pending` empty.
    fn add(&mut self, pending: &mut PendingArcs<D>) {
        reserve(&mut self.arcs, pending.heads.len());
        self.has_repeats |= std::mem::take(&mut pending.has_further_copies);
        let mut head = NONE;
        for ([tail, label], state) in pending.tails.drain(..).zip(pending.heads.drain(..)) {
            let tail = if tail == NONE { head } else { tail };
            head = self.reach(state);
            self.arcs.push(Arc { tail, head, label });
        }
    }
}

impl<const D: usize> Expansion<D> {
    /// Its levels before `end`.
    #[inline(always)]
    fn levels(&self, end: usize) -> Range<usize> {
        self.from.into()..end.min(self.until.into())
    }
}

impl<const D: usize> PendingArcs<D> {
    #[inline(always)]
    fn push(&mut self, tail: u32, label: u32, room: Point<D>, level: usize) {
        self.tails.push([tail, label]);
        self.heads.push(State { room, level: level as u16 });
    }
}

/// Cuts up a `wave`, given the work of the levels before each level and the end.
fn parts<'a, const D: usize>(
    wave: &'a [Expansion<D>],
    work_before: &[usize],
) -> Vec<&'a [Expansion<D>]> {
    let mut work = 0;
    let is_full = |task: &Expansion<D>| {
        let Range { start, end } = task.levels(work_before.len() - 1);
        work = work % PART + 1 + work_before[end] - work_before[start];
        work >= PART
    };
    wave.split_inclusive(is_full).collect()
}

/// Finds the arcs of `tasks`. Their heads are rooms at first, and are then lifted all at once.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn find_arcs<const D: usize, F: Fills<D>>(
    levels: &[Level],
    grid: &Grid<D>,
    fills: &F,
    loss: u32,
    tasks: &[Expansion<D>],
    pending: &mut PendingArcs<D>,
) {
    let mut fitting = vec![0; levels.len()];
    for task @ &Expansion { node, fill, .. } in tasks {
        let mut end = levels.len();
        if task.until == NEVER {
            end = end.min(fills.first_level_without(fill));
            // The last level adds no loss arc.
            if end < levels.len() {
                pending.push(node, loss, fill, end);
            }
        }
        // Which levels fit cannot be predicted, so all are written and only those kept.
        let mut count = 0;
        for (index, weight) in task.levels(end).zip(&grid.weights[task.levels(end)]) {
            fitting[count] = index;
            count += usize::from(weight.fits(fill));
        }
        for &index in &fitting[..count] {
            let Level { mut copies, mut after, label, .. } = levels[index];
            let (weight, total_weight) = (grid.weights[index], grid.total_weights[index]);
            let mut room = fill - weight;
            if !fills.holds(room) {
                continue;
            }
            // If not all copies fit, the state after one is an ordinary state of the same level.
            if copies > 1 && !(total_weight.fits(fill) && fills.holds(fill - total_weight)) {
                (copies, after) = (1, index);
            }
            pending.push(node, label, room, after);
            for _ in 1..copies {
                room = room - weight;
                pending.push(NONE, label, room, after);
                pending.has_further_copies = true;
            }
        }
    }
    let PendingArcs { tails, heads, has_further_copies } = pending;
    fills.lift(heads);
    if *has_further_copies {
        // A state with copies left may skip them, or take the next.
        for at in (1..heads.len()).rev().filter(|&at| tails[at][0] == NONE) {
            let taking = heads[at].room + grid.weights[usize::from(heads[at].level) - 1];
            heads[at - 1].room = heads[at - 1].room.max(taking);
        }
    }
}
