//! Orders pricing's bundles so that its tables can allow for conflicts.
//!
//! The shapes in conflict are split greedily into cliques, the most valuable first. A bin holds
//! one shape of a clique at most, which a [`Table`](super::table::Table) can follow exactly. They
//! go before all others, so that the search settles the remaining conflicts near its root.

use super::effort::Effort;
use super::job::Job;
use super::table::Bundle;
use crate::error::Result;

/// Moves the bundles of shapes in conflict to the front, by clique and then by shape, and returns
/// their number. The others keep their order.
pub(super) fn gather(job: &Job, bundles: &mut [Bundle], effort: &mut Effort) -> Result<usize> {
    let mut worths = vec![0.0; job.shapes.len()];
    bundles.iter().for_each(|bundle| worths[bundle.shape] += bundle.worth);
    let rivals = |shape: usize| job.rivals(shape).filter(|&rival| worths[rival] > 0.0);
    let by_worth =
        |shapes: &mut Vec<usize>| shapes.sort_by(|&a, &b| worths[b].total_cmp(&worths[a]));
    let is_tangled = |&shape: &usize| worths[shape] > 0.0 && rivals(shape).next().is_some();
    let mut tangled: Vec<usize> = (0..worths.len()).filter(is_tangled).collect();
    by_worth(&mut tangled);

    // Per shape: its place in the order, and the first shape of its clique.
    let mut places: Vec<Option<(usize, usize)>> = vec![None; worths.len()];
    let mut placed = 0;
    for &first in &tangled {
        if places[first].is_some() {
            continue;
        }
        let mut candidates: Vec<usize> = rivals(first).filter(|&it| places[it].is_none()).collect();
        by_worth(&mut candidates);
        let mut clique = vec![first];
        for candidate in candidates {
            if clique[1..].iter().all(|&member| job.in_conflict(member, candidate)) {
                clique.push(candidate);
            }
        }
        effort.spend(50 + 20 * (job.shapes[first].conflicts.len() + clique.len().pow(2)))?;
        for member in clique {
            places[member] = Some((placed, first));
            placed += 1;
        }
    }
    for bundle in bundles.iter_mut() {
        bundle.clique = places[bundle.shape].map_or(bundle.shape, |(_, first)| first);
    }
    bundles.sort_by_key(|bundle| places[bundle.shape].map_or(usize::MAX, |(place, _)| place));
    Ok(bundles.partition_point(|bundle| places[bundle.shape].is_some()))
}
