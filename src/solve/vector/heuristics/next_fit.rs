//! Next fit: the last resort for a first packing, once the caller's limits have run out.
//!
//! It keeps one bin open, and closes it when the next shape does not go in. That is a single pass
//! over the shapes, and it cannot fail if the stock is unlimited.

use crate::solve::vector::job::{VectorJob, VectorPattern};

/// Packs as much of `job` as the stock allows. The job must not have been branched on.
pub(super) fn pack(job: &mut VectorJob) {
    for skip in 0..job.skips.len() {
        job.skip(skip, if job.skips[skip].charge.is_none() { u64::MAX } else { 0 });
    }
    let mut types: Vec<usize> = job.open_bins().collect();
    types.sort_by_key(|&bin| (job.supply(bin) < u64::MAX, job.bins[bin].cost));
    let (mut open, mut room) = (VectorPattern { bin: 0, pieces: Vec::new() }, Vec::new());
    let mut classes = Vec::new();
    for shape in 0..job.shapes.len() {
        let it = std::sync::Arc::clone(&job.shapes[shape]);
        // Another option of the same item has taken all its pieces.
        if open.pieces.last().is_some_and(|last| job.shapes[last.0].row() == it.row()) {
            continue;
        }
        while let demand @ 1.. = job.demand(shape) {
            let has_conflict = !it.conflicts.is_empty()
                && open.pieces.iter().any(|other| job.shapes[other.0].conflicts_with(&it));
            let is_admitted = !room.is_empty()
                && job.spaces[open.bin].admits(&it)
                && !has_conflict
                && it.suits_classes(&classes, job.max_classes);
            if is_admitted && job.copies(shape, &room) == demand {
                room.iter_mut().zip(&it.weight).for_each(|(room, weight)| *room -= weight * demand);
                open.pieces.push((shape, demand));
                it.add_classes(&mut classes);
                break;
            }
            job.fix(&open, 1);
            open.pieces.clear();
            room.clear();
            classes.clear();
            let copies_in = |bin: usize| job.copies(shape, &job.spaces[bin].capacity);
            let holds = |&bin: &usize| {
                job.spaces[bin].admits(&it) && job.supply(bin) > 0 && copies_in(bin) > 0
            };
            let Some(bin) = types.iter().copied().find(holds) else { break };
            // Whole bins of this shape alone, until the rest fits the next one.
            let copies = copies_in(bin);
            job.fix(&VectorPattern { bin, pieces: vec![(shape, copies)] }, (demand - 1) / copies);
            if job.supply(bin) > 0 {
                (open.bin, room) = (bin, job.spaces[bin].capacity.to_vec());
            }
        }
    }
    job.fix(&open, 1);
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::solve::vector::job::samples::{is_pattern, random_job};

    #[test]
    fn packs_every_job_with_unlimited_stock_into_valid_patterns() {
        let mut unlimited = 0;
        for root in (0..600).filter_map(|seed| random_job(&mut Rng::with_seed(seed))) {
            let mut job = root.clone();
            pack(&mut job);
            for filling in &job.fixed_bins {
                let pattern = VectorPattern { bin: filling.bin, pieces: filling.pieces.clone() };
                assert!(is_pattern(&root, &pattern), "{root:?}");
            }
            if (0..root.bins.len()).any(|bin| root.supply(bin) == u64::MAX) {
                assert_eq!(job.pieces(), 0, "{root:?}");
                unlimited += 1;
            }
        }
        assert!(unlimited > 300, "{unlimited}");
    }
}
