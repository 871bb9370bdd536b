//! The loads that a bin can have. The largest load of a packing is one of them, so a bound rounds up
//! to the next, and a search need try no others.
//!
//! ```text
//! pieces 4, 4 and 7, in bins with 0 or 1 used:    0 1 4 5 7 8 9 11 12 15 16
//! ```

use super::job::BalanceJob;
use super::tuning::{LISTING_WORK, MOST_SUMS};
use crate::problem::doubling;

/// A set of loads that has all those that a bin can have, and as few others as is cheap to tell.
pub(super) struct Lattice {
    /// What is used already in some bin, each amount once.
    offsets: Vec<u64>,
    /// The sums of sets of pieces, ascending from 0. Past the last, any multiple of `step` may be one.
    sums: Vec<u64>,
    step: u64,
}

impl Lattice {
    /// Knows only the common divisor of the sizes.
    pub fn coarse(job: &BalanceJob) -> Self {
        let mut offsets: Vec<u64> = job.kinds.iter().map(|kind| kind.used).collect();
        offsets.sort_unstable();
        offsets.dedup();
        Self { offsets, sums: vec![0], step: job.step }
    }

    /// Lists the sums up to `top`, unless they are too many.
    pub fn up_to(top: u64, job: &BalanceJob) -> Self {
        let (mut sums, mut work) = (vec![0], 0);
        for &item in job.largest_first.iter().filter(|&&item| job.size(item) > 0) {
            let size = job.size(item);
            for copies in doubling(job.demand(item).min(top / size)) {
                let raised = sums.iter().map(|sum| sum + copies * size);
                sums.extend(raised.take_while(|&sum| sum <= top).collect::<Vec<_>>());
                // A stable sort merges the two runs in linear time.
                sums.sort();
                sums.dedup();
                work += sums.len();
                if sums.len() > MOST_SUMS || work > LISTING_WORK {
                    return Self::coarse(job);
                }
            }
        }
        sums.push((top / job.step + 1) * job.step);
        Self { sums, ..Self::coarse(job) }
    }

    /// The largest sum of pieces that fits `room`.
    pub fn fill(&self, room: u64) -> u64 {
        match self.sums.partition_point(|&sum| sum <= room) {
            all if all == self.sums.len() => room - room % self.step,
            fitting => self.sums[fitting - 1],
        }
    }

    /// The largest load up to `load`, which is no less than what is used in some bin.
    pub fn round_down(&self, load: u64) -> u64 {
        let each =
            self.offsets.iter().filter_map(|used| Some(used + self.fill(load.checked_sub(*used)?)));
        each.max().unwrap_or(load)
    }

    /// The least load from `load` on.
    pub fn round_up(&self, load: u64) -> u64 {
        let least_sum = |wanted: u64| {
            let listed = self.sums.get(self.sums.partition_point(|&sum| sum < wanted));
            listed.copied().unwrap_or(wanted.next_multiple_of(self.step))
        };
        let each = self
            .offsets
            .iter()
            .map(|used| used.saturating_add(least_sum(load.saturating_sub(*used))));
        each.min().unwrap_or(load)
    }
}
