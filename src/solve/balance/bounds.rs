//! Lower bounds on the largest load that take no search.
//!
//! Those by counting are from Dell'Amico and Martello, *Optimal Scheduling of Tasks on Identical
//! Parallel Processors* (ORSA Journal on Computing 7(2), 1995).

use super::job::BalanceJob;
use super::lattice::Lattice;

/// No packing has a smaller largest load. `None` if the bins are too small or too few for any.
pub(super) fn least_load(job: &BalanceJob, lattice: &Lattice) -> Option<u64> {
    let pieces = SortedPieces::new(job);
    let used = || job.kinds.iter().map(|kind| kind.used);
    let in_one_bin = by_large_pieces(job, &pieces).max(by_cap_on_pieces(job, &pieces)?);
    let least = by_volume(job, lattice, pieces.sum_of_first(pieces.count()))?
        .max(used().max()?)
        .max(used().min()? + in_one_bin);
    Some(lattice.round_up(least)).filter(|&least| job.kinds.iter().any(|kind| least <= kind.top))
}

/// The least load up to which the bins together have room for `total`.
fn by_volume(job: &BalanceJob, lattice: &Lattice, total: u64) -> Option<u64> {
    let suffices = |load: u64| {
        let rooms = job.kinds.iter().map(|kind| {
            let room = lattice.fill(load.min(kind.top).saturating_sub(kind.used));
            u128::from(room) * u128::from(kind.count)
        });
        rooms.sum::<u128>() >= total.into()
    };
    let (mut low, mut high) = (0, job.kinds.iter().map(|kind| kind.top).max()?);
    while low < high {
        let middle = low.midpoint(high);
        if suffices(middle) { high = middle } else { low = middle + 1 }
    }
    suffices(high).then_some(high)
}

/// Of the `k n + 1` largest pieces, one of `n` bins holds `k + 1`, and at best the smallest.
fn by_large_pieces(job: &BalanceJob, pieces: &SortedPieces) -> u64 {
    let bins = job.bin_count();
    let shared = pieces.ends.iter().map(|&(count, _)| {
        let k = (count - 1) / bins;
        pieces.sum_of_first(k * bins + 1) - pieces.sum_of_first(k * bins - k)
    });
    shared.max().unwrap_or(0)
}

/// The bin of the largest piece takes all that the others have no place for, and at best the
/// smallest. `None` if that is past the cap.
fn by_cap_on_pieces(job: &BalanceJob, pieces: &SortedPieces) -> Option<u64> {
    let Some(most) = job.most_pieces else { return Some(0) };
    let count = pieces.count();
    let beside = (count - 1).saturating_sub(most.saturating_mul(job.bin_count() - 1));
    (beside < most).then(|| {
        pieces.sum_of_first(1) + pieces.sum_of_first(count) - pieces.sum_of_first(count - beside)
    })
}

/// All pieces in a row, the largest first.
struct SortedPieces<'a> {
    job: &'a BalanceJob,
    /// Per item in that order, the number and the sum of the pieces up to its last.
    ends: Vec<(u64, u64)>,
}

impl<'a> SortedPieces<'a> {
    fn new(job: &'a BalanceJob) -> Self {
        let ends = job.largest_first.iter().scan((0, 0), |end, &item| {
            *end = (end.0 + job.demand(item), end.1 + job.demand(item) * job.size(item));
            Some(*end)
        });
        Self { job, ends: ends.collect() }
    }

    fn count(&self) -> u64 {
        self.ends.last().map_or(0, |end| end.0)
    }

    fn sum_of_first(&self, count: u64) -> u64 {
        let at = self.ends.partition_point(|end| end.0 < count);
        let short = |&(end, sum): &(u64, u64)| {
            sum - (end - count) * self.job.size(self.job.largest_first[at])
        };
        self.ends.get(at).map_or(0, short)
    }
}
