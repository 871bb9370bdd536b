//! The search for the cheapest packing: a greedy packing, the root's bound, and then diving,
//! branching and repacking in turns, each with its share of the work.

use std::rc::Rc;

use super::dive::Dive;
use super::job::{Cost, Job};
use super::node::Node;
use super::proof::Proof;
use super::repack;
use super::solver::Solver;
use super::tree::Tree;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::problem::Filling;

/// With more items than this, the whole job's master is too slow to be of use.
const MOST_ROWS: usize = 3_000;
/// The work that the root gets before anything else is tried.
const ROOT_PATIENCE: u64 = 500_000_000;

/// What a search has found.
pub(super) struct Findings {
    /// The best packing, if `cost` is not `NEVER`.
    pub fillings: Vec<Filling>,
    pub cost: Cost,
    /// No packing costs less.
    pub bound: Cost,
    /// The best proof that holds for the whole job.
    pub proof: Proof,
    /// What stopped the search, if the caller's limits did.
    pub stop: Option<Error>,
}

/// Searches until the gap is closed, `work` is done or `control` says stop.
pub(super) fn run(job: &Job, control: &Control, work: u64) -> Findings {
    let (solver, root) = (Solver::new(job, control), Rc::new(Node::new(job.clone())));
    let mut search =
        Search { solver, root, tree: None, dive: Dive::default(), latest: None, dives: 0 };
    let stop = search.run(work).err();
    let (bound, proof) = (search.bound(), search.root.proof.clone());
    Findings { fillings: search.solver.fillings, cost: search.solver.cost, bound, proof, stop }
}

/// Valid at every moment, so it may be stopped anywhere.
struct Search<'a> {
    solver: Solver<'a>,
    root: Rc<Node>,
    /// Planted once the root is settled.
    tree: Option<Tree>,
    dive: Dive,
    /// The node that the tree split last.
    latest: Option<Rc<Node>>,
    dives: usize,
}

#[derive(Clone, Copy, Debug)]
enum Strategy {
    Dive,
    Branch,
    Repack,
}

impl Search<'_> {
    fn bound(&self) -> Cost {
        self.tree.as_ref().map_or(self.root.bound, Tree::bound).min(self.solver.cost)
    }

    fn is_over(&self) -> bool {
        self.bound() == self.solver.cost || self.tree.as_ref().is_some_and(Tree::is_done)
    }

    fn run(&mut self, work: u64) -> Result<()> {
        let job = self.solver.job;
        let greedy = self.solver.complete(job.clone())?;
        // Each strategy, what its work counts for, and what it has had.
        let mut turns = vec![(Strategy::Repack, 8, 400_000_000)];
        if job.items.len() + job.bins.len() <= MOST_ROWS {
            self.solver.effort.stage = "generating patterns";
            let root = Rc::make_mut(&mut self.root);
            root.suggest(greedy);
            root.solve(&mut self.solver, ROOT_PATIENCE.min(work))?;
            turns.extend([(Strategy::Dive, 2, 0), (Strategy::Branch, 1, 100_000_000)]);
        }
        self.solver.effort.stage = "closing the gap";
        loop {
            if self.is_over() || self.solver.effort.spent() >= work {
                break;
            }
            let (strategy, weight, had) =
                turns.iter_mut().min_by_key(|turn| turn.2).expect("a turn");
            let before = self.solver.effort.spent();
            match strategy {
                Strategy::Dive => self.dive(),
                Strategy::Branch => self.branch(),
                Strategy::Repack => repack::step(&mut self.solver, &self.root.proof),
            }?;
            self.solver.effort.spend(1_000)?;
            *had += *weight * (self.solver.effort.spent() - before);
        }
        Ok(())
    }

    fn dive(&mut self) -> Result<()> {
        if self.dive.is_done() {
            self.dive = Dive::new(self.latest.take().unwrap_or_else(|| Rc::clone(&self.root)));
        }
        self.dive.step(&mut self.solver)
    }

    fn branch(&mut self) -> Result<()> {
        if !self.root.settled {
            let patience = 4 * self.solver.patience();
            return Rc::make_mut(&mut self.root).solve(&mut self.solver, patience);
        }
        let tree = self.tree.get_or_insert_with(|| Tree::new(Node::clone(&self.root)));
        self.latest = tree.step(&mut self.solver)?.or(self.latest.take());
        Ok(())
    }
}
