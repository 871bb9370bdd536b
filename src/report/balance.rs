//! What the reports for people say of a balanced job: its bins one by one, and their loads.
//!
//! A bin without a capacity is shown as one that the largest load fills.

use super::plan::{Plan, Setup};
use super::totals::exact_sum;
use super::words::{self, counted, length};

impl Plan<'_> {
    pub fn is_balanced(&self) -> bool {
        self.instance.balance.is_some()
    }

    /// `Bin 3`, or `Bin 3 (busy)` if there are several types.
    pub fn balanced_bin(&self, setup: &Setup) -> String {
        let name = words::bins(self.instance, &setup.bins).pop().map(|name| format!(" ({name})"));
        format!("Bin {}{}", setup.number, name.unwrap_or_default())
    }

    /// `7 pieces: loads from 3min to 5min`. They include what is used already, as the objective does.
    pub fn spread(&self) -> String {
        let (instance, largest) = (self.instance, self.packing.objective);
        let loads = self.packing.patterns.iter().filter_map(|pattern| {
            exact_sum([(instance.bins[pattern.bin].used_in(0), 1), (pattern.load[0], 1)])
        });
        let (pieces, top) = (counted(self.totals.pieces, "piece"), length(instance, largest));
        match loads.min().filter(|&least| least < largest) {
            Some(least) => format!("{pieces}: loads from {} to {top}", length(instance, least)),
            None => format!("{pieces}: every load is {top}"),
        }
    }
}
