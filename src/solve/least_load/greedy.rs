//! A first packing for bin covering.
//!
//! A bin takes the largest pieces that leave room for another, and then the smallest that finishes
//! it. Pieces are found by their size, so the time is nearly linear in the number of items.

use std::collections::{BTreeMap, BTreeSet};

use super::job::{LoadJob, LoadPattern, summed};
use super::tuning::GREEDY_REFUSALS;
use crate::error::Result;
use crate::solve::meter::Meter;

/// The clusters that are left, as group, size and position.
type Remaining = BTreeSet<(usize, u64, usize)>;

/// Covers as many more bins as it can, the smallest types first.
pub fn cover_greedily(job: &mut LoadJob, meter: &mut Meter) -> Result<()> {
    let clusters = (0..job.clusters.len()).filter(|&at| job.left(at) > 0);
    let mut remaining: Remaining = clusters.map(|at| key(job, at)).collect();
    let mut bins: Vec<usize> = job.master.open_bins().collect();
    let empty = vec![0; job.dimensions()];
    bins.sort_by_cached_key(|&bin| job.size_missing(bin, &empty));
    for bin in bins {
        let mut is_covered = true;
        while is_covered && job.master.supply(bin) > 0 {
            let mut tried = Vec::new();
            let pattern = cover_one(job, bin, &mut remaining, &mut tried, meter)?;
            is_covered = pattern.is_some_and(|pattern| job.fix(&pattern, u64::MAX) > 0);
            tried.iter().for_each(|&at| _ = remaining.remove(&key(job, at)));
            remaining
                .extend(tried.into_iter().filter(|&at| job.left(at) > 0).map(|at| key(job, at)));
        }
    }
    Ok(())
}

fn key(job: &LoadJob, cluster: usize) -> (usize, u64, usize) {
    (job.clusters[cluster].group, job.clusters[cluster].size, cluster)
}

/// Fills one bin. The clusters that it looks at go into `tried`, and those of no further use to it
/// leave `remaining`.
fn cover_one(
    job: &LoadJob,
    bin: usize,
    remaining: &mut Remaining,
    tried: &mut Vec<usize>,
    meter: &mut Meter,
) -> Result<Option<LoadPattern>> {
    let (window, mut pieces) = (&job.windows[bin], Vec::new());
    let (mut load, mut taken) = (vec![0; job.dimensions()], BTreeMap::<usize, u64>::new());
    let mut refusals = 0;
    while !window.is_reached(&load) {
        meter.spend(400 + 20 * load.len())?;
        let sized =
            |from, to| remaining.range((window.group, from, 0)..=(window.group, to, usize::MAX));
        let missing = job.size_missing(bin, &load);
        let leaving_room = missing.saturating_sub(sized(0, u64::MAX).next().map_or(0, |it| it.1));
        let next = (sized(missing, missing).next())
            .or_else(|| sized(0, leaving_room).next_back())
            .or_else(|| sized(missing, u64::MAX).next())
            .or_else(|| sized(0, missing).next_back());
        let Some(&(_, size, at)) = next.filter(|_| refusals < GREEDY_REFUSALS) else {
            return Ok(None);
        };
        let cluster = &job.clusters[at];
        let mut dimensions = cluster.weight.iter().zip(&load).zip(&window.least);
        let helps = dimensions.any(|((&weight, &load), &least)| weight > 0 && load < least.into());
        let taken = taken.entry(cluster.row).or_default();
        let left = if helps { job.left(at) - *taken } else { 0 };
        let wanted = job.may_join(&pieces, at, left.min((leaving_room / size.max(1)).max(1)));
        let copies = window.copies(&load, &cluster.weight, wanted);
        tried.push(at);
        if copies == 0 || copies == left {
            remaining.remove(&key(job, at));
        }
        if copies == 0 {
            refusals += 1;
            continue;
        }
        cluster.add_to(&mut load, copies);
        *taken += copies;
        pieces.push((at, copies));
    }
    Ok(Some(LoadPattern { bin, pieces: summed(pieces) }))
}
