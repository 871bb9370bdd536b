//! Branch and price: the complete search, which closes the gap that diving leaves.
//!
//! It takes the open node with the lowest bound, and of those the newest. Bounds are whole
//! numbers and often equal, so it mostly goes depth first.

use std::rc::Rc;

use super::branch::{self, Branch};
use super::effort::Holder;
use super::history::History;
use super::job::{Cost, NEVER};
use super::node::Node;
use super::solver::Solver;
use crate::error::Result;

/// With open nodes of more bytes than this, the search goes strictly depth first.
const ROOMY_BYTES: usize = 200_000_000;

pub(super) struct Tree {
    /// Oldest first.
    open: Vec<Leaf>,
    /// The lowest bound of a node that could be neither closed nor split.
    stuck: Cost,
    history: History,
}

/// A half of a node that is still to be searched, or all of it.
struct Leaf {
    node: Rc<Node>,
    branch: Option<Branch>,
    bound: Cost,
    bytes: usize,
}

impl Tree {
    pub fn new(root: Node) -> Self {
        let mut tree = Self { open: Vec::new(), stuck: NEVER, history: History::new(&root.job) };
        tree.push(root.into(), None);
        tree
    }

    /// No packing costs less than this, unless the solver has seen it.
    pub fn bound(&self) -> Cost {
        self.open.iter().map(|leaf| leaf.bound).fold(self.stuck, Cost::min)
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    /// Solves one node, and returns it if it was split.
    pub fn step(&mut self, solver: &mut Solver) -> Result<Option<Rc<Node>>> {
        self.open.retain(|leaf| leaf.bound < solver.cost);
        let bytes = self.open.iter().map(|leaf| leaf.bytes).sum();
        solver.effort.hold(Holder::Tree, bytes)?;
        solver.effort.spend(5 * self.open.len())?;
        let urgency = |&at: &usize| if bytes < ROOMY_BYTES { self.open[at].bound } else { 0 };
        let Some(at) = (0..self.open.len()).rev().min_by_key(urgency) else { return Ok(None) };

        // The leaf stays open until its node is solved, so that an interruption loses no bound.
        let Leaf { node, branch, .. } = &self.open[at];
        let mut node = branch.map_or_else(|| Some(Node::clone(node)), |branch| branch.apply(node));
        if let Some(node) = &mut node {
            node.solve(solver, solver.patience())?;
        }
        let leaf = self.open.remove(at);
        let raised = node.as_ref().is_none_or(|node| node.bound > leaf.bound);
        if let Some(pair) = leaf.branch.and_then(Branch::pair).filter(|_| raised) {
            self.history.note(&leaf.node.job, pair);
        }
        let Some(node) = node.filter(|node| node.bound < solver.cost).map(Rc::new) else {
            return Ok(None);
        };
        if !node.settled {
            self.push(node, None);
            return Ok(None);
        }
        match branch::choose(&node, &self.history) {
            Some(halves) => halves.into_iter().for_each(|it| self.push(Rc::clone(&node), Some(it))),
            None => self.stuck = self.stuck.min(node.bound),
        }
        Ok(Some(node))
    }

    fn push(&mut self, node: Rc<Node>, branch: Option<Branch>) {
        self.open.push(Leaf { bound: node.bound, bytes: node.bytes(), node, branch });
    }
}
