//! A first packing by Graham's rule: the largest piece first, each into the lightest bin that takes it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::job::{BYTES_PER_ENTRY, BalanceJob, LoadedBin};
use crate::control::Tally;
use crate::error::Result;

/// `None` if some piece finds no bin, even with the items that have the fewest choices taken first.
pub(super) fn pack(job: &BalanceJob, tally: &Tally) -> Result<Option<Vec<LoadedBin>>> {
    if let Some(bins) = in_order(job, &job.largest_first, tally)? {
        return Ok(Some(bins));
    }
    let mut order = job.largest_first.clone();
    order.sort_by_cached_key(|&item| {
        let kinds = job.kinds.iter().filter(|&&kind| job.admits(kind, item));
        let spread = if job.problem().binary { job.demand(item) } else { 1 };
        (
            kinds.map(|kind| kind.count).sum::<u64>(),
            Reverse(spread + job.conflicts(item).len() as u64),
        )
    });
    in_order(job, &order, tally)
}

fn in_order(job: &BalanceJob, order: &[usize], tally: &Tally) -> Result<Option<Vec<LoadedBin>>> {
    let mut bins = job.bins_with(&[]);
    let count = bins.len() as u64;
    // Pieces without a size go where the pieces are fewest, since they too take some time in truth.
    for items in order.chunk_by(|&a, &b| (job.size(a) == 0) == (job.size(b) == 0)) {
        let has_size = job.size(items[0]) > 0;
        let entry = |at: usize, bin: &LoadedBin| {
            Reverse((if has_size { bin.load } else { bin.piece_count }, at))
        };
        let mut lightest: BinaryHeap<_> =
            bins.iter().enumerate().map(|(at, it)| entry(at, it)).collect();
        for &item in items {
            let (mut left, mut passed_over) = (job.demand(item), Vec::new());
            while left > 0 {
                let Some(next @ Reverse((_, at))) = lightest.pop() else { return Ok(None) };
                let bin = &mut bins[at];
                // A bin's even share of the rest cannot take the lightest past the final mean.
                let copies = (left / count).max(1).min(job.room_for(bin, item));
                if copies == 0 {
                    passed_over.push(next);
                    continue;
                }
                tally.add(0, if bin.holds(item) { 0 } else { BYTES_PER_ENTRY })?;
                job.add(bin, item, copies);
                left -= copies;
                if job.most_pieces != Some(bin.piece_count) {
                    lightest.push(entry(at, bin));
                }
            }
            lightest.extend(passed_over);
        }
    }
    Ok(Some(bins))
}

/// Gives each bin that holds nothing at all a piece from the heaviest bin that can spare one. No
/// load then passes the largest, since the piece was a part of one.
pub(super) fn fill_empty_bins(job: &BalanceJob, bins: &mut [LoadedBin]) {
    let things = |bin: &LoadedBin| bin.piece_count + u64::from(bin.kind.used > 0);
    let rank = |at: usize, bin: &LoadedBin| (things(bin) > 1).then_some((Reverse(bin.load), at));
    let mut givers: BTreeSet<_> =
        bins.iter().enumerate().filter_map(|(at, it)| rank(at, it)).collect();
    let mut hopeless = None;
    for empty in 0..bins.len() {
        if things(&bins[empty]) > 0 || hopeless == Some(bins[empty].kind.bin) {
            continue;
        }
        let gift = givers.iter().find_map(|&giver| {
            let mut items = bins[giver.1].pieces.keys().copied();
            Some((giver, items.find(|&item| job.admits(bins[empty].kind, item))?))
        });
        let Some((giver, item)) = gift else {
            hopeless = Some(bins[empty].kind.bin);
            continue;
        };
        let [from, to] = bins.get_disjoint_mut([giver.1, empty]).expect("one is empty, one is not");
        job.shift(from, to, item, 1);
        givers.remove(&giver);
        givers.extend(rank(giver.1, from));
    }
}
