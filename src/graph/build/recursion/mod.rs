//! The main compression in any number of dimensions: Algorithm 1, depth first and on every core.
//!
//! A state is a room and a level, and its node is named by its fill. The states of one room form a
//! chain. Going from the last level back, each level that fits may raise the fill, to that of the
//! state after taking a piece plus the piece. So a room is remembered once, with the lowest level
//! that its chain has come to, and loss arcs lead from there to its node at any later level.
//! Most rooms allow so few patterns that they are not remembered, and `tree` solves them.
//!
//! Threads take the first pieces of a bin in turns, and share all that they find. They may repeat
//! a little of each other's work, but the sets of nodes, arcs and remembered rooms are the same for
//! any timing. So are the graph, and whether it fits the memory limit.

mod findings;
mod table;
mod tables;
mod tree;
mod worker;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError, RwLock};

use self::table::Table;
use self::tables::{Memo, Node, Tables};
use self::worker::Worker;
use super::census::Census;
use super::draft::{Draft, reserve};
use super::fitting::Fitting;
use super::levels::Level;
use super::lift::Lift;
use super::sums::Sums;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{Arc, ensure_size};
use crate::parallel;
use crate::problem::Problem;

/// Starting a thread takes about as long as this many patterns do.
const PATTERNS_PER_THREAD: usize = 5_000;

pub(super) fn recurse<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &Fitting<N>,
    census: &Census,
    sums: Option<Sums>,
    control: &Control,
) -> Result<Draft> {
    let lift = Lift::new(problem, levels, fitting, census, sums, control)?;
    let mut root = fitting.empty.clone();
    lift.apply(&fitting.lanes, 0, &mut root);
    let recursion = Recursion {
        levels,
        fitting,
        control: control.holding(lift.memory()),
        lift,
        root,
        tables: RwLock::default(),
        begun: AtomicUsize::new(0),
        found: Mutex::default(),
    };
    let threads = control.threads().min(levels.len()).min(census.patterns() / PATTERNS_PER_THREAD);
    parallel::on_threads(threads, || recursion.explore()).into_iter().collect::<Result<()>>()?;
    // All that follows a first piece is now known, so the chain of the empty bin is quick.
    let mut worker = Worker::new(levels, fitting, &recursion.lift);
    let source = recursion.solve(&mut worker, &recursion.root, 0)?;
    recursion.report(&mut worker)?;
    Ok(recursion.into_draft(source, problem.incarnations.len() as u32))
}

struct Recursion<'a, const N: usize> {
    levels: &'a [Level<'a>],
    fitting: &'a Fitting<N>,
    control: Control,
    lift: Lift,
    /// The room of an empty bin, lifted.
    root: Vec<u64>,
    /// Threads hold this for reading while they work, and for writing to let the tables grow.
    tables: RwLock<Tables>,
    /// The number of levels that some thread has taken as a bin's first.
    begun: AtomicUsize,
    found: Mutex<Found>,
}

/// What the threads have reported.
#[derive(Default)]
struct Found {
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
                self.fitting.lanes.subtract(&mut room, 1, self.fitting.weight(index));
                self.solve(&mut worker, &room, level.after)?;
            }
        }
        self.report(&mut worker)
    }

    /// The node of `room` at `level`, once all that follows it is made.
    fn solve(&self, worker: &mut Worker<N>, room: &[u64], level: usize) -> Result<u32> {
        worker.begin(room, level);
        loop {
            let tables = self.tables.read().unwrap_or_else(PoisonError::into_inner);
            let (mut found, mut has_room) = (None, true);
            while found.is_none() && !worker.is_due() && !tables.must_grow() {
                has_room = worker.reserve(&tables);
                found = worker::run(worker, &tables);
            }
            drop(tables);
            if worker.is_due() {
                self.report(worker)?;
            }
            if let Some(node) = found {
                return Ok(node);
            }
            if !has_room {
                let mut tables = self.tables.write().unwrap_or_else(PoisonError::into_inner);
                tables.grow(self.fitting.lanes.words());
            }
        }
    }

    /// Adds the worker's news to the totals, and looks at the limits. Once one thread is past a
    /// limit, so are the others at their next report.
    fn report(&self, worker: &mut Worker<N>) -> Result<()> {
        let [new_nodes, new_rooms] = worker.take_counts();
        let mut found = parallel::lock(&self.found);
        found.nodes += new_nodes;
        found.rooms += new_rooms;
        found.has_repeats |= worker.found.has_repeats;
        reserve(&mut found.arcs, worker.found.arcs.len());
        found.arcs.append(&mut worker.found.arcs);
        let (nodes, rooms, arcs) = (found.nodes, found.rooms, found.arcs.len());
        drop(found);
        ensure_size(arcs + nodes, "arcs")?;
        ensure_size(rooms, "states")?;
        let words = self.fitting.lanes.words();
        let memory = nodes * Table::<Node>::entry_bytes(words)
            + rooms * Table::<Memo>::entry_bytes(words)
            + (arcs + nodes) * size_of::<Arc>()
            + worker.memory();
        let done = self.begun.load(Relaxed).saturating_sub(1).min(self.levels.len());
        let progress = Progress::new("building the graph", done, self.levels.len());
        self.control.checkpoint(progress.states(nodes + rooms).arcs(arcs).memory(memory))
    }

    fn into_draft(self, source: u32, loss: u32) -> Draft {
        let Tables { nodes, rooms, .. } =
            self.tables.into_inner().unwrap_or_else(PoisonError::into_inner);
        drop((rooms, self.lift));
        let (fills, nodes) = nodes.into_parts(self.fitting.lanes.words());
        let Found { mut arcs, has_repeats, .. } = std::mem::take(&mut *parallel::lock(&self.found));
        // The last level adds no loss arc.
        let levels = self.levels.len().saturating_sub(1);
        let loss_arc = |(tail, node): (u32, &Node)| {
            Some(Arc { tail, head: node.loss_head(levels)?, label: loss })
        };
        reserve(&mut arcs, nodes.len());
        arcs.extend((0..).zip(&nodes).filter_map(loss_arc));
        Draft { fills, source, arcs, has_repeats }
    }
}
