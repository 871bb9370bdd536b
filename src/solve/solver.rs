//! What every strategy shares: the best packing so far, the pricer and the meter of work.

use super::effort::Effort;
use super::greedy;
use super::job::{Cost, Job, NEVER};
use super::master::FUZZ;
use super::node::Node;
use super::pricing::Pricer;
use crate::error::Result;
use crate::problem::Filling;

/// The work that one relaxation may take at first.
const FIRST_PATIENCE: u64 = 50_000_000;

pub(super) struct Solver<'a, 'c> {
    /// The whole job.
    pub job: &'a Job,
    /// The best packing, if `cost` is not `NEVER`.
    pub fillings: Vec<Filling>,
    pub cost: Cost,
    pub pricer: Pricer,
    pub effort: &'a mut Effort<'c>,
}

impl<'a, 'c> Solver<'a, 'c> {
    pub fn new(job: &'a Job, effort: &'a mut Effort<'c>) -> Self {
        Self { job, fillings: Vec::new(), cost: NEVER, pricer: Pricer::new(job), effort }
    }

    /// The work that one relaxation may take: the longer the search has run, the more.
    pub fn patience(&self) -> u64 {
        FIRST_PATIENCE.max(self.effort.spent() / 32)
    }

    /// Packs the rest of `job`, which has not been branched on, greedily, and keeps the packing if
    /// it is the best so far. Returns its bins.
    pub fn complete(&mut self, mut job: Job) -> Result<Vec<Filling>> {
        greedy::pack(&mut job, self.effort)?;
        if job.pieces() == 0 && job.paid < self.cost {
            self.cost = job.paid;
            self.fillings.clone_from(&job.fixed);
        }
        Ok(job.fixed)
    }

    /// Rounds a node's solution down, then up where a bin is mostly used, and completes it.
    pub fn round(&mut self, node: &Node) -> Result<()> {
        let mut job = self.job.clone();
        node.job.fixed.iter().for_each(|filling| job.refill(filling.clone()));
        let mut fractions = Vec::new();
        for (column, value) in node.solution.used() {
            let whole = (value + FUZZ).floor();
            job.refill(node.job.filling(column, whole as u64));
            fractions.push((value - whole, column));
        }
        fractions.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, column) in fractions.iter().take_while(|(fraction, _)| *fraction > 0.5) {
            job.refill(node.job.filling(column, 1));
        }
        self.effort.spend(400 * (job.fixed.len() + fractions.len()))?;
        self.complete(job).map(drop)
    }
}
