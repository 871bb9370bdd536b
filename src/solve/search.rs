//! The search for the cheapest packing: a greedy packing, the root's bound, and then branching,
//! diving and repacking in turns, each with its share of the work.

use std::rc::Rc;

use super::dive::Dive;
use super::effort::Effort;
use super::job::{Cost, Job, NEVER};
use super::node::Node;
use super::proof::Proof;
use super::repack::Part;
use super::solver::Solver;
use super::tree::Tree;
use crate::error::{Error, Result};
use crate::problem::Filling;

/// With more items and bin types than this, a master for the whole job is too slow to be of use.
const MOST_ROWS: usize = 2_000;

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

/// Searches until the gap is closed or `effort` says stop.
pub(super) fn run(job: &Job, mut effort: Effort) -> Findings {
    let mut search = Search::new(Solver::new(job, &mut effort));
    let stop = search.run(&[Strategy::Branch, Strategy::Dive, Strategy::Repack], u64::MAX).err();
    let (bound, proof) = (search.bound(), search.root.proof.clone());
    let Solver { fillings, cost, .. } = search.solver;
    Findings { fillings, cost, bound, proof, stop: stop.filter(|_| !effort.is_used_up()) }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Strategy {
    /// Solves the root, and then the tree.
    Branch,
    Dive,
    Repack,
}

/// Valid at every moment, so it may be stopped anywhere.
struct Search<'a, 'c> {
    solver: Solver<'a, 'c>,
    root: Rc<Node>,
    /// Planted once the root is settled.
    tree: Option<Tree>,
    dive: Dive,
    /// Where the next dive starts: the node solved last.
    latest: Option<Rc<Node>>,
}

impl<'a, 'c> Search<'a, 'c> {
    fn new(solver: Solver<'a, 'c>) -> Self {
        let root = Rc::new(Node::new(solver.job.clone()));
        Self { solver, root, tree: None, dive: Dive::default(), latest: None }
    }

    fn bound(&self) -> Cost {
        self.tree.as_ref().map_or(self.root.bound, Tree::bound).min(self.solver.cost)
    }

    /// Gives turns to `strategies` until nothing is left to do, or until the meter reads `until`.
    fn run(&mut self, strategies: &[Strategy], until: u64) -> Result<()> {
        let greedy = self.solver.complete(self.solver.job.clone())?;
        Rc::make_mut(&mut self.root).suggest(greedy);
        let mut turns: Vec<(Strategy, u64)> = strategies.iter().map(|&it| (it, 0)).collect();
        while self.bound() < self.solver.cost && self.solver.effort.spent() < until {
            let ready = turns.iter_mut().filter(|(strategy, _)| self.is_ready(*strategy));
            let Some((strategy, had)) = ready.min_by_key(|turn| turn.1) else { break };
            let before = self.solver.effort.spent();
            match strategy {
                Strategy::Branch => self.branch()?,
                Strategy::Dive => self.dive()?,
                Strategy::Repack => self.repack()?,
            }
            self.solver.effort.spend(2_000)?;
            *had += (self.solver.effort.spent() - before) / self.share(*strategy);
        }
        Ok(())
    }

    fn is_ready(&self, strategy: Strategy) -> bool {
        let Job { items, bins, .. } = self.solver.job;
        let exhausted = self.tree.as_ref().is_some_and(Tree::is_done);
        match strategy {
            Strategy::Branch => !exhausted && items.len() + bins.len() <= MOST_ROWS,
            Strategy::Dive => !self.dive.is_done() || self.latest.is_some(),
            Strategy::Repack => !exhausted && self.solver.cost < NEVER,
        }
    }

    fn share(&self, strategy: Strategy) -> u64 {
        match (strategy, self.root.settled) {
            (Strategy::Branch, _) => 12,
            (Strategy::Dive, true) => 6,
            (Strategy::Dive, false) => 3,
            (Strategy::Repack, true) => 1,
            (Strategy::Repack, false) => 4,
        }
    }

    fn branch(&mut self) -> Result<()> {
        if self.root.settled {
            let tree = self.tree.get_or_insert_with(|| Tree::new(Node::clone(&self.root)));
            self.latest = tree.step(&mut self.solver)?.or(self.latest.take());
        } else {
            let patience = 8 * self.solver.patience();
            Rc::make_mut(&mut self.root).solve(&mut self.solver, patience)?;
            self.latest = Some(Rc::clone(&self.root));
        }
        Ok(())
    }

    fn dive(&mut self) -> Result<()> {
        if let Some(node) = self.latest.take_if(|_| self.dive.is_done()) {
            self.dive = Dive::new(node);
        }
        self.dive.step(&mut self.solver)
    }

    fn repack(&mut self) -> Result<()> {
        let part = Part::draw(&mut self.solver, &self.root.proof)?;
        let until = self.solver.effort.spent() + 2 * self.solver.patience();
        let mut search = Search::new(Solver::new(&part.job, self.solver.effort));
        search.solver.cost = part.cost;
        let outcome = search.run(&[Strategy::Branch, Strategy::Dive], until);
        let Solver { fillings, cost, .. } = search.solver;
        if cost < part.cost {
            part.replace(&mut self.solver, fillings, cost);
        }
        outcome
    }
}
