//! The main compression in any number of dimensions: Algorithm 1, depth first and on every core.
//!
//! The states of one room, at all levels, form a *chain*. Going from the last level back, each level
//! that fits may raise the fill, to that of the state after taking a piece plus the piece. So a room
//! is memoised once, with the lowest level that its chain has reached, and loss arcs lead from there
//! to its node at any later level.
//!
//! ```text
//! room (9, 5), levels (5, 4) and (3, 3):    the chain has the fills (5, 4) ··> (3, 3) ··> (0, 0)
//! ```
//!
//! Most rooms allow so few patterns that they are not memoised, and [`pattern_tree`] solves them.
//!
//! Threads take the first pieces of a bin in turns, and share all that they find. They may repeat
//! a little of each other's work, but the sets of nodes, arcs and memoised rooms are the same for
//! any timing. So are the graph, and whether it fits the memory limit.

mod hash_table;
mod output;
mod pattern_tree;
mod shared;
mod worker;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError, RwLock};

use self::hash_table::SharedTable;
use self::shared::{Memo, NodeData, Shared};
use self::worker::Worker;
use super::fitting::FitIndex;
use super::levels::Level;
use super::lift::Lift;
use super::main_graph::{MainGraph, reserve};
use super::pattern_counts::PatternCounts;
use super::sums::SubsetSums;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{Arc, ensure_size};
use crate::parallel;
use crate::problem::Problem;

/// Starting a thread takes about as long as this many patterns do.
const PATTERNS_PER_THREAD: usize = 5_000;

pub(super) fn build<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &FitIndex<N>,
    counts: &PatternCounts,
    sums: Option<SubsetSums>,
    control: &Control,
) -> Result<MainGraph> {
    let lift = Lift::new(problem, levels, fitting, counts, sums, control)?;
    let mut root = fitting.empty.clone();
    lift.apply(fitting, 0, &mut root);
    let recursion = Recursion {
        levels,
        fitting,
        control: control.holding(lift.memory()),
        lift,
        root,
        shared: RwLock::default(),
        begun: AtomicUsize::new(0),
        totals: Mutex::default(),
    };
    let threads = control.threads().min(levels.len()).min(counts.patterns() / PATTERNS_PER_THREAD);
    parallel::on_threads(threads, || recursion.explore()).into_iter().collect::<Result<()>>()?;
    // All that follows a first piece is now known, so the chain of the empty bin is quick.
    let mut worker = Worker::new(levels, fitting, &recursion.lift);
    let source = recursion.solve(&mut worker, &recursion.root, 0)?;
    recursion.report(&mut worker)?;
    Ok(recursion.into_main_graph(source, problem.incarnations.len() as u32))
}

struct Recursion<'a, const N: usize> {
    levels: &'a [Level<'a>],
    fitting: &'a FitIndex<N>,
    control: Control,
    lift: Lift,
    /// The room of an empty bin, lifted.
    root: Vec<u64>,
    /// Threads hold this for reading while they work, and for writing to let the tables grow.
    shared: RwLock<Shared>,
    /// The number of levels that some thread has taken as a bin's first.
    begun: AtomicUsize,
    totals: Mutex<ThreadCounts>,
}

/// What the threads have reported.
#[derive(Default)]
struct ThreadCounts {
    nodes: usize,
    rooms: usize,
    arcs: Vec<Arc>,
    has_repeats: bool,
}

impl<const N: usize> Recursion<'_, N> {
    /// One thread's work: the bins that start with any level that it is the first to take.
    fn explore(&self) -> Result<()> {
        let mut worker = Worker::new(self.levels, self.fitting, &self.lift);
        loop {
            let index = self.begun.fetch_add(1, Relaxed);
            let Some(level) = self.levels.get(index) else { break };
            let mut room = self.root.clone();
            for _ in 0..level.copies {
                self.fitting.take(&mut room, 1, index);
                self.solve(&mut worker, &room, level.after)?;
            }
        }
        self.report(&mut worker)
    }

    /// The node of `room` at `level`, once all that follows it is made.
    fn solve(&self, worker: &mut Worker<N>, room: &[u64], level: usize) -> Result<u32> {
        worker.begin(room, level);
        loop {
            let shared = self.shared.read().unwrap_or_else(PoisonError::into_inner);
            let (mut found, mut has_room) = (None, true);
            while found.is_none() && !worker.is_due() && !shared.must_grow() {
                has_room = worker.reserve(&shared);
                found = worker::run(worker, &shared);
            }
            drop(shared);
            if worker.is_due() {
                self.report(worker)?;
            }
            if let Some(node) = found {
                return Ok(node);
            }
            if !has_room {
                let mut shared = self.shared.write().unwrap_or_else(PoisonError::into_inner);
                shared.grow(self.fitting.lanes.words());
            }
        }
    }

    /// Adds the worker's output to the totals, and looks at the limits. Once one thread is past a
    /// limit, so are the others at their next report.
    fn report(&self, worker: &mut Worker<N>) -> Result<()> {
        let [new_nodes, new_rooms] = worker.take_counts();
        let mut totals = parallel::lock(&self.totals);
        totals.nodes += new_nodes;
        totals.rooms += new_rooms;
        totals.has_repeats |= worker.output.has_repeats;
        reserve(&mut totals.arcs, worker.output.arcs.len());
        totals.arcs.append(&mut worker.output.arcs);
        let (nodes, rooms, arcs) = (totals.nodes, totals.rooms, totals.arcs.len());
        drop(totals);
        ensure_size(arcs + nodes, "arcs")?;
        ensure_size(rooms, "states")?;
        let words = self.fitting.lanes.words();
        let memory = nodes * SharedTable::<NodeData>::entry_bytes(words)
            + rooms * SharedTable::<Memo>::entry_bytes(words)
            + (arcs + nodes) * size_of::<Arc>()
            + worker.memory();
        let done = self.begun.load(Relaxed).saturating_sub(1).min(self.levels.len());
        let progress = Progress::new("building the graph", done, self.levels.len());
        self.control.checkpoint(progress.states(nodes + rooms).arcs(arcs).memory(memory))
    }

    fn into_main_graph(self, source: u32, loss: u32) -> MainGraph {
        let Shared { nodes, rooms, .. } =
            self.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        drop((rooms, self.lift));
        let (fills, nodes) = nodes.into_parts(self.fitting.lanes.words());
        let ThreadCounts { mut arcs, has_repeats, .. } =
            std::mem::take(&mut *parallel::lock(&self.totals));
        // The last level adds no loss arc.
        let levels = self.levels.len().saturating_sub(1);
        let loss_arc = |(tail, node): (u32, &NodeData)| {
            Some(Arc { tail, head: node.loss_head(levels)?, label: loss })
        };
        reserve(&mut arcs, nodes.len());
        arcs.extend((0..).zip(&nodes).filter_map(loss_arc));
        MainGraph { fills, source, arcs, has_repeats }
    }
}
