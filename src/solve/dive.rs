//! Diving with limited discrepancy: fix the bins that the relaxation likes best, solve what is
//! left, and go on. A dive that cannot beat the best packing backs up and tries a second choice,
//! but only a few times along one path (Sadykov et al., *Primal heuristics for branch and price:
//! the assets of diving methods*, 2019).

use std::rc::Rc;

use super::effort::Holder;
use super::job::Column;
use super::master::FUZZ;
use super::node::Node;
use super::solver::Solver;
use crate::error::Result;

/// The second choices along one path.
const MOST_DISCREPANCIES: usize = 2;

#[derive(Default)]
pub(super) struct Dive {
    /// The nodes to go on from, deepest last.
    path: Vec<Fork>,
}

struct Fork {
    node: Rc<Node>,
    /// The patterns that were tried here or above, and are not to be chosen again.
    tried: Vec<Rc<Column>>,
    bytes: usize,
}

impl Dive {
    /// A dive from a solved node.
    pub fn new(node: Rc<Node>) -> Self {
        Self { path: vec![Fork { bytes: node.bytes(), node, tried: Vec::new() }] }
    }

    pub fn is_done(&self) -> bool {
        self.path.is_empty()
    }

    /// Goes one node further.
    pub fn step(&mut self, solver: &mut Solver) -> Result<()> {
        solver.effort.hold(Holder::Dive, self.path.iter().map(|fork| fork.bytes).sum())?;
        self.path.retain(|fork| fork.node.bound < solver.cost);
        let Some(Fork { node, tried, bytes }) = self.path.pop() else { return Ok(()) };
        let fresh =
            || node.solution.used().filter(|(it, _)| !it.pieces.is_empty() && !tried.contains(it));
        let Some((choice, value)) = fresh().max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Ok(());
        };
        let mut job = node.job.clone();
        if value + FUZZ < 1.0 {
            job.fix(choice, 1);
        } else {
            fresh().for_each(|(column, value)| job.fix(column, (value + FUZZ) as u64));
        }
        let mut child = node.child(job, None, |_| None);
        child.solve(solver, solver.patience())?;
        if tried.len() < MOST_DISCREPANCIES {
            let tried = tried.iter().chain([choice]).cloned().collect();
            self.path.push(Fork { node: Rc::clone(&node), tried, bytes });
        }
        if child.job.paid > node.job.paid || child.job.pieces() < node.job.pieces() {
            self.path.push(Fork { bytes: child.bytes(), node: child.into(), tried });
        }
        Ok(())
    }
}
