//! Heuristics: ways to good packings that prove nothing.
//!
//! All of them take a bin to be valid as soon as it is not overfull and holds no conflict, and
//! leave out pieces whose demand is met (downward closure).

mod dive;
mod exact_cover;
mod filler;
mod greedy;
mod kd_tree;
mod local;
mod neighbourhood;
mod next_fit;
mod overload;

use fastrand::Rng;

use super::job::{JobPacking, VectorJob};
use super::relaxation::{TreeNode, whole};
use super::state::SearchState;
use super::tuning::{FIRST_SAMPLES, OVERTIME_PER_SHAPE};
use crate::error::Result;
use crate::solve::meter::{Meter, stop_of};
pub(super) use dive::Dive;
pub(super) use exact_cover::ExactCover;
pub(super) use local::LocalSearch;
pub(super) use neighbourhood::Neighbourhood;

/// A random number in `0..count`. `Rng::usize` would give other numbers on a 32-bit machine.
pub(super) fn below(random: &mut Rng, count: usize) -> usize {
    random.u64(..count as u64) as usize
}

/// Packs the rest of `job`, which has not been branched on, greedily. With unlimited stock it
/// always gives a packing: if the caller's limits stop it, it goes on with ever quicker methods.
pub(super) fn complete(mut job: VectorJob, meter: &mut Meter) -> Result<Option<JobPacking>> {
    if stop_of(pack_greedily(&mut job, meter))?.is_some() {
        let overtime = OVERTIME_PER_SHAPE * job.shapes.len() as u64;
        let quickly = |meter: &mut Meter| greedy::pack(&mut job, 0, &mut Rng::with_seed(0), meter);
        if stop_of(meter.in_overtime(overtime, quickly))?.is_some() {
            next_fit::pack(&mut job);
        }
    }
    Ok(job.finish())
}

fn pack_greedily(job: &mut VectorJob, meter: &mut Meter) -> Result<()> {
    let samples = if job.dimensions() > 1 { FIRST_SAMPLES } else { 0 };
    greedy::pack(job, samples, &mut Rng::with_seed(0), meter)
}

/// Rounds a node's solution down, then up where more than half a bin is left, and completes it
/// greedily.
pub(super) fn round(state: &mut SearchState, node: &TreeNode, meter: &mut Meter) -> Result<()> {
    let (TreeNode { job: own, solution, .. }, mut job) = (node, VectorJob::clone(&state.job));
    own.fixed_bins.iter().for_each(|filling| job.refill(filling.clone()));
    let mut fractions = Vec::new();
    for (pattern, value) in &solution.used {
        if whole(*value) > 0 {
            job.refill(own.filling(pattern, whole(*value)));
        }
        fractions.push((value - whole(*value) as f64, pattern));
    }
    fractions.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, pattern) in fractions.iter().take_while(|(fraction, _)| *fraction > 0.5) {
        job.refill(own.filling(pattern, 1));
    }
    for (skip, (&fixed, &value)) in own.fixed_skips.iter().zip(&solution.skipped).enumerate() {
        job.skip(skip, fixed + whole(value));
    }
    meter.spend(500 * job.fixed_bins.len() + 20 * job.rows.len())?;
    if job.fixed_cost < state.cutoff {
        pack_greedily(&mut job, meter)?;
        state.offer(job.finish())?;
    }
    Ok(())
}
