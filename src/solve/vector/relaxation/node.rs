//! A node of the search tree: a job, with what is known about its LP relaxation.

use std::sync::Arc;

use crate::error::Result;
use crate::problem::Filling;
use crate::solve::master::{Auxiliary, MasterSolution, Proof};
use crate::solve::vector::bounds::cheap_proofs;
use crate::solve::vector::job::{Cost, RowSense, Shape, VectorJob, VectorPattern};
use crate::solve::vector::pricing::Calibration;

#[derive(Clone)]
pub struct TreeNode {
    pub job: Arc<VectorJob>,
    /// No packing of the job that costs less than the cutoff costs less than this. The proof too
    /// holds only for such packings, since pricing leaves out patterns that waste too much for
    /// them.
    pub bound: Cost,
    /// The proof that comes nearest to the relaxation's optimum.
    pub proof: Proof,
    pub solution: MasterSolution<VectorPattern>,
    pub calibration: Calibration,
}

impl TreeNode {
    /// A root node that knows only the bounds that need no search.
    pub fn root(job: Arc<VectorJob>) -> Result<Self> {
        let (mut bound, mut best) = (0, (f64::NEG_INFINITY, Proof::trivial(&job)));
        cheap_proofs(&job, |proof| {
            bound = proof.bound(&job).0.max(bound);
            let value = proof.estimate(&job).value;
            if value > best.0 {
                best = (value, proof);
            }
        })?;
        let (solution, calibration) = (MasterSolution::default(), Calibration::new(&job));
        Ok(Self { job, bound, proof: best.1, solution, calibration })
    }

    /// Gives the first master of a root node the patterns of a packing, as its basis.
    pub fn start_from(&mut self, fillings: &[Filling]) {
        let patterns =
            fillings.iter().map(|it| VectorPattern { bin: it.bin, pieces: it.pieces.clone() });
        self.solution.columns.extend(patterns.map(|pattern| (Arc::new(pattern), true)));
    }

    /// The node for `job`, which restricts this one's. It inherits the proof, patterns and basis.
    pub fn child(&self, job: VectorJob) -> Self {
        self.child_with_joined(job, &[], |_| None)
    }

    /// As [`TreeNode::child`], for a job with a joined shape. If that has a demand row of its own,
    /// one piece of the row stands for `joined` of the old rows. `restate` gives a pattern in terms
    /// of the joined shape, if it changes.
    pub fn child_with_joined(
        &self,
        job: VectorJob,
        joined: &[(usize, u64)],
        restate: impl Fn(&VectorPattern) -> Option<VectorPattern>,
    ) -> Self {
        let MasterSolution { basics, duals, bin_duals, .. } = &self.solution;
        let (basics, duals, bin_duals) = (basics.clone(), duals.clone(), bin_duals.clone());
        let mut solution = MasterSolution { basics, duals, bin_duals, ..MasterSolution::default() };
        let mut proof = self.proof.clone();
        solution.duals.resize(self.job.rows.len(), 0.0);
        for row in self.job.rows.len()..job.rows.len() {
            let joined = if job.rows[row].sense == RowSense::Demand { joined } else { &[] };
            let whole = joined.iter().map(|&(row, n)| proof.duals[row] * n.cast_signed()).sum();
            let real = joined.iter().map(|&(row, n)| solution.duals[row] * n as f64).sum();
            proof.duals.push(whole);
            solution.duals.push(real);
            solution.basics.extend(joined.is_empty().then_some(Auxiliary::RowSlack(row)));
        }
        // A new bin type is split off an old one, and has no pattern that the old one lacks.
        for new in &job.spaces[self.job.spaces.len()..] {
            let old = self.job.spaces.iter().zip(&self.proof.max_profits);
            let profits = old.filter(|it| it.0.root == new.root).map(|it| *it.1);
            proof.max_profits.push(profits.max().expect("the type that was split"));
        }

        let allowed = self.allowed_copies(&job);
        for (pattern, is_basic) in &self.solution.columns {
            let mut entry =
                (restate(pattern).map_or_else(|| Arc::clone(pattern), Arc::new), *is_basic);
            if entry.0.pieces.iter().any(|&(shape, copies)| copies > allowed[shape]) {
                let restricted = job.restrict(&entry.0);
                entry = if restricted == *entry.0 { entry } else { (Arc::new(restricted), false) };
            }
            if !entry.0.pieces.is_empty() && job.supply(entry.0.bin) > 0 {
                solution.columns.push(entry);
            }
        }
        let bound = self.bound.max(proof.bound(&job).0);
        Self { job: job.into(), bound, proof, solution, calibration: self.calibration.clone() }
    }

    /// Per shape of the child's `job`, the copies that an inherited pattern can surely keep. A
    /// pattern with more has to be looked at piece by piece.
    fn allowed_copies(&self, job: &VectorJob) -> Vec<u64> {
        let mut users = vec![0u32; job.rows.len()];
        job.shapes.iter().flat_map(|shape| &shape.uses).for_each(|&(row, _)| users[row] += 1);
        let allowed = |(index, shape): (usize, &Arc<Shape>)| {
            let is_safe = |&(row, _): &(usize, u64)| {
                users[row] == 1 || self.job.rows[row].left == job.rows[row].left
            };
            let is_old = self.job.shapes.get(index).is_some_and(|old| old.tags == shape.tags);
            if is_old && shape.uses.iter().all(is_safe) { job.demand(index) } else { 0 }
        };
        job.shapes.iter().enumerate().map(allowed).collect()
    }

    /// Roughly the memory that it takes, if half of its patterns are shared with other nodes.
    pub fn bytes(&self) -> usize {
        let MasterSolution { columns, used, basics, .. } = &self.solution;
        let patterns: usize = columns.iter().map(|it| 48 + 8 * it.0.pieces.len()).sum();
        self.job.bytes() + patterns + 16 * (used.len() + basics.len() + self.proof.duals.len())
    }
}
