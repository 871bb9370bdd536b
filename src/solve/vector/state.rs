//! What the strategies know about a job. Each works on a copy, and the copies are then merged.

use std::sync::Arc;

use super::job::{Cost, INFEASIBLE, JobPacking, VectorJob};
use super::relaxation::TreeNode;
use crate::error::{Error, Result};
use crate::instance::Features;
use crate::solve::Meter;

#[derive(Clone)]
pub(super) struct SearchState {
    /// A root job.
    pub job: Arc<VectorJob>,
    /// The best packing so far.
    pub incumbent: Option<Arc<JobPacking>>,
    /// The cost of the best packing that is known. Only cheaper ones are of interest.
    pub cutoff: Cost,
    /// No packing costs less. It is never above the cutoff.
    pub bound: Cost,
    /// The root node, as far as it is solved.
    pub root: Arc<TreeNode>,
    /// The node that was solved last, where a dive can start.
    pub latest: Option<Arc<TreeNode>>,
    /// The nodes of the tree that are done.
    pub nodes: u64,
}

/// One way of looking for better packings or bounds.
pub(super) trait Strategy: Send {
    /// The features for which it is right. It is left out for an instance with any other.
    fn supported(&self) -> Features;

    /// Whether it has anything to do.
    fn is_ready(&self, state: &SearchState) -> bool;

    /// The factor on its usual share of the work.
    fn share_factor(&self) -> f64 {
        1.0
    }

    /// Does some work, if possible not much past the meter's reading `until`. After a stop by the
    /// caller's limits, `state` is still true, but the strategy cannot go on.
    fn step(&mut self, state: &mut SearchState, until: u64, meter: &mut Meter) -> Result<()>;
}

impl SearchState {
    /// Has the bounds that need no search, and no packing.
    pub fn new(job: VectorJob) -> Result<Self> {
        let job = Arc::new(job);
        let root = Arc::new(TreeNode::root(Arc::clone(&job))?);
        let (cutoff, bound) = (INFEASIBLE, root.bound);
        Ok(Self { job, incumbent: None, cutoff, bound, root, latest: None, nodes: 0 })
    }

    /// Whether the incumbent is proved optimal, or the job infeasible.
    pub fn is_closed(&self) -> bool {
        self.bound >= self.cutoff
    }

    /// Keeps `packing` if it is better than the incumbent.
    pub fn offer(&mut self, packing: Option<JobPacking>) -> Result<()> {
        if let Some(packing) = packing.filter(|packing| packing.cost < self.cutoff) {
            (self.cutoff, self.incumbent) = (packing.cost, Some(packing.into()));
        }
        self.check()
    }

    /// Takes in a bound on the packings that cost less than the cutoff. It says nothing about the
    /// incumbent, so it counts only up to the cutoff.
    pub fn raise_bound(&mut self, bound: Cost) {
        self.bound = self.bound.max(bound.min(self.cutoff));
    }

    /// Takes in what a strategy has learnt on a copy of `before`.
    pub fn merge(&mut self, before: &Self, after: Self) -> Result<()> {
        if after.cutoff < self.cutoff {
            (self.cutoff, self.incumbent) = (after.cutoff, after.incumbent);
        }
        self.bound = self.bound.max(after.bound);
        if !Arc::ptr_eq(&before.root, &after.root) {
            self.root = after.root;
        }
        if before.latest.as_ref().map(Arc::as_ptr) != after.latest.as_ref().map(Arc::as_ptr) {
            self.latest = after.latest;
        }
        self.nodes += after.nodes - before.nodes;
        self.check()
    }

    /// Fails if a known packing contradicts the bound.
    pub fn check(&self) -> Result<()> {
        if self.bound > self.cutoff {
            return Err(Error::internal("the solver found a packing below its own bound"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::vector::job::samples::job_of;
    use crate::{Bin, ErrorKind, Instance, Item};

    #[test]
    fn a_packing_below_the_bound_is_an_internal_error_and_no_proof() {
        let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([4], 6)]);
        let before = SearchState::new(job_of(&instance).unwrap()).unwrap();
        let packing = || Some(JobPacking { fillings: Vec::new(), skipped: Vec::new(), cost: 3 });
        let (mut with_packing, mut with_bound) = (before.clone(), before.clone());
        with_packing.offer(packing()).unwrap();
        with_bound.raise_bound(4);
        assert_eq!(with_bound.clone().offer(packing()).unwrap_err().kind(), ErrorKind::Internal);
        assert_eq!(
            with_packing.merge(&before, with_bound).unwrap_err().kind(),
            ErrorKind::Internal
        );
    }
}
