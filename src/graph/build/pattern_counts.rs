//! Upper bounds on the number of patterns, to choose tables and threads that will pay.
//!
//! A knapsack table counts the patterns that fit one dimension, with weights rounded down to coarse
//! steps. Both simplifications only add patterns. The counts affect the speed, and never the graph.
//!
//! ```text
//! capacity 10, one each of 6, 5 and 4:    1, 2 and 3 patterns before the three levels, and 6 in all
//! ```

use super::levels::Level;
use crate::problem::Problem;

/// A capacity is cut into this many steps, and weights are rounded down to whole steps.
const STEPS: usize = 64;
/// The number of dimensions in which patterns are counted.
const MAX_COUNTED: usize = 4;

/// Each bound is the least of the counts in a few dimensions.
pub(super) struct PatternCounts {
    /// Per level and for the end, the patterns of the levels before it.
    before: Vec<f64>,
}

impl PatternCounts {
    /// Counts in the first few of `dimensions`.
    pub fn new(problem: &Problem, levels: &[Level], dimensions: &[usize]) -> Self {
        let capacity = problem.max_capacity();
        let mut before = vec![f64::INFINITY; levels.len() + 1];
        before[0] = 1.0;
        for &d in dimensions.iter().take(MAX_COUNTED) {
            let step = capacity[d] / STEPS as u64 + 1;
            // Per number of steps, the patterns that take at most so many.
            let mut within = vec![1.0; (capacity[d] / step) as usize + 1];
            for (level, bound) in levels.iter().zip(&mut before[1..]) {
                let weight = (level.weight[d] / step).min(STEPS as u64) as usize;
                let copies = level.copies.min(STEPS as u64) as usize;
                for load in (weight..within.len()).rev() {
                    within[load] = match load.checked_div(weight) {
                        Some(fit) => (0..=fit.min(copies)).map(|k| within[load - k * weight]).sum(),
                        None => within[load] * (level.copies as f64 + 1.0),
                    };
                }
                *bound = bound.min(within[within.len() - 1]);
            }
        }
        Self { before }
    }

    /// The patterns of the levels before `level`, which bounds the rooms that reach it.
    pub fn before(&self, level: usize) -> usize {
        self.before[level] as usize
    }

    pub fn patterns(&self) -> usize {
        self.before(self.before.len() - 1)
    }
}
