//! Waste limits: how empty a bin can be in a packing that beats the incumbent.
//!
//! If ten bins of 100 must hold 997, no bin wastes more than 3. In general this is reduced-cost
//! fixing with the proof by volume. Pricing leaves out the patterns that waste more.

use crate::solve::vector::bounds::by_volume;
use crate::solve::vector::job::{Cost, VectorJob, VectorPattern};
use crate::solve::vector::tuning::{CHEAP_DIMENSIONS, TABLE_CELLS, TIGHT_WASTE};

/// Per bin type, the most room that may stay empty in each dimension, or no entries.
#[derive(Clone, PartialEq)]
pub struct WasteLimits(Vec<Vec<u64>>);

impl WasteLimits {
    /// The limits for packings that cost less than `cutoff`, where they are tight enough to pay.
    pub fn new(job: &VectorJob, cutoff: Cost) -> Self {
        let mut limits = vec![Vec::new(); job.bins.len()];
        // In one dimension, pricing needs an exact table to find the patterns that are left.
        let cells = |capacity: &[u64]| capacity[0].saturating_mul(job.shapes.len() as u64);
        let dimensions = match job.dimensions() {
            1 if cells(&job.largest_capacity(job.open_bins())) > TABLE_CELLS as u64 => 0,
            dimensions => dimensions.min(CHEAP_DIMENSIONS),
        };
        for d in 0..dimensions {
            let loads = by_volume(job, d).least_profits(job, cutoff);
            for ((limits, space), load) in limits.iter_mut().zip(&job.spaces).zip(loads) {
                let waste = space.capacity[d] - load.unwrap_or(0).max(0).cast_unsigned();
                if (waste as f64) < TIGHT_WASTE * space.capacity[d] as f64 {
                    limits.resize(job.dimensions(), u64::MAX);
                    limits[d] = waste;
                }
            }
        }
        Self(limits)
    }

    /// Every pattern is allowed.
    pub fn none(job: &VectorJob) -> Self {
        Self(vec![Vec::new(); job.bins.len()])
    }

    pub fn of(&self, bin: usize) -> &[u64] {
        &self.0[bin]
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    pub fn allows(&self, job: &VectorJob, pattern: &VectorPattern) -> bool {
        let capacity = &job.spaces[pattern.bin].capacity;
        let mut limits = self.of(pattern.bin).iter().enumerate();
        limits.all(|(d, &most)| capacity[d] - job.load(&pattern.pieces, d) <= most)
    }
}
