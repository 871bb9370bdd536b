//! What the strategies share: the best packing, and the bound.

use super::job::{LoadJob, LoadPattern};
use crate::solve::master::{Cost, INFEASIBLE};

pub struct Incumbent {
    /// The bins of the best packing, with their numbers, if there is one.
    pub bins: Option<Vec<(LoadPattern, u64)>>,
    /// Its cost. Only cheaper packings are of interest.
    pub cutoff: Cost,
    /// No packing costs less.
    pub bound: Cost,
}

impl Incumbent {
    pub fn new(bound: Cost) -> Self {
        Self { bins: None, cutoff: INFEASIBLE, bound }
    }

    /// Whether the packing is proved optimal, or the job infeasible.
    pub fn is_closed(&self) -> bool {
        self.bound >= self.cutoff
    }

    /// Keeps the fixed bins of `job`, if they are a better packing.
    pub fn offer(&mut self, job: LoadJob) {
        if job.is_complete() && job.master.fixed_cost < self.cutoff {
            (self.cutoff, self.bins) = (job.master.fixed_cost, Some(job.fixed));
        }
    }

    /// Takes in a bound on the packings that cost less than the cutoff.
    pub fn raise_bound(&mut self, bound: Cost) {
        self.bound = self.bound.max(bound.min(self.cutoff));
    }
}
