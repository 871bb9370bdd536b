//! The LP of a root job as Gilmore and Gomory state it. Unlike that of a node in the search, it is
//! not strengthened by what holds only for whole numbers: no waste limits, and no fixing.

use std::sync::Arc;

use super::TreeNode;
use super::exchanges::{carry_out, exchanges};
use crate::error::Result;
use crate::solve::Meter;
use crate::solve::master::{Accuracy, ColumnGeneration};
use crate::solve::vector::job::Cost;
use crate::solve::vector::pricing::{KnapsackPricer, WasteLimits};
use crate::solve::vector::tuning::EXCHANGES_FROM;

/// When column generation on a root may end.
#[derive(Clone, Copy)]
pub struct RootGoal {
    pub accuracy: Accuracy,
    /// A bound that is high enough.
    pub cutoff: Cost,
    /// The reading of the meter at which to give up.
    pub until: u64,
}

impl TreeNode {
    /// Solves the LP of this root, and returns whether `goal` was reached in time. The node's bound
    /// and proof are the best so far, even after an error.
    pub fn solve_root(&mut self, goal: RootGoal, meter: &mut Meter) -> Result<bool> {
        // An exchange may put more copies into a pattern than the demand, which lowers the value.
        // So exchanges only bring the LP near its optimum, and it is finished without them.
        if self.job.shapes.len() >= EXCHANGES_FROM {
            let exchanges = exchanges(&self.job);
            if !exchanges.is_empty() && !self.generate(&exchanges, goal, meter)? {
                return Ok(false);
            }
        }
        self.generate(&[], goal, meter)
    }

    fn generate(
        &mut self,
        exchanges: &[(usize, usize)],
        RootGoal { accuracy, cutoff, until }: RootGoal,
        meter: &mut Meter,
    ) -> Result<bool> {
        if self.bound >= cutoff {
            return Ok(true);
        }
        let (job, mut problem) = (Arc::clone(&self.job), self.job.master.clone());
        let row = |shape: usize| job.shapes[shape].row();
        problem.exchanges = exchanges.iter().map(|&(from, to)| (row(from), row(to))).collect();
        let (limits, calibration) = (WasteLimits::none(&job), self.calibration.clone());
        let pricer = KnapsackPricer::new(Arc::clone(&job), limits, calibration, meter)?;
        let (proof, start) = (self.proof.clone(), &self.solution);
        let mut generation = ColumnGeneration::new(problem, pricer, proof, start, accuracy, meter)?;

        let outcome = generation.run(cutoff, until, meter);
        self.bound = self.bound.max(generation.bound);
        self.proof.clone_from(&generation.proof);
        if !outcome? {
            return Ok(false);
        }
        self.solution = generation.solution(meter)?.unwrap_or_default();
        carry_out(&job, exchanges, &mut self.solution);
        self.calibration = generation.pricer.calibration;
        Ok(true)
    }
}
