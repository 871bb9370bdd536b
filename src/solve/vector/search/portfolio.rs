//! The strategies for one job, which run side by side in rounds of counted work.
//!
//! Within a round each sees only the state at its start, so threads change nothing but the time.

use super::repack::Repack;
use crate::error::Result;
use crate::solve::meter::{Lease, Meter, stop_of};
use crate::solve::vector::branching::{BinCompletion, BranchAndPrice};
use crate::solve::vector::heuristics::{Dive, ExactCover, LocalSearch, complete};
use crate::solve::vector::job::{JobPacking, VectorJob, filling_bytes};
use crate::solve::vector::state::{SearchState, Strategy};
use crate::solve::vector::tuning::{PARALLEL_FROM, SHARES, SUCCESS_BOOST, SUCCESS_DECAY};

pub(super) struct Portfolio {
    pub state: SearchState,
    /// Made for the first round, and dropped once the job is closed.
    members: Option<Vec<ScheduledStrategy>>,
    _lease: Lease,
}

/// A strategy, with what decides its part of a round.
struct ScheduledStrategy {
    strategy: Box<dyn Strategy>,
    share: f64,
    /// Between 0 and 1: how recently it has improved the incumbent.
    success: f64,
    /// The work that it has done beyond its allowances. It is taken off the next ones.
    debt: u64,
}

impl Portfolio {
    /// Finds the cheap bounds at once, and a greedy packing unless there is a `start`.
    pub fn new(job: VectorJob, start: Option<JobPacking>, meter: &mut Meter) -> Result<Self> {
        let packing = if start.is_some() { start } else { complete(job.clone(), meter)? };
        // Strategies keep copies of the job and of the incumbent, but share the shapes.
        let packing_bytes = packing.as_ref().map_or(0, |it| filling_bytes(&it.fillings));
        let lease = meter.lease(job.shape_bytes() + 2 * job.bytes() + 3 * packing_bytes);
        let mut state = SearchState::new(job)?;
        state.offer(packing)?;
        Ok(Self { state, members: None, _lease: lease })
    }

    /// Gives the strategies about `work` in all.
    pub fn run(&mut self, work: u64, meter: &mut Meter) -> Result<()> {
        let state = &mut self.state;
        let members = self.members.get_or_insert_with(|| members(&state.job, meter));
        let mut ready: Vec<_> =
            members.iter_mut().filter(|it| it.strategy.is_ready(state)).collect();
        let total: f64 = ready.iter().map(|member| member.current_share()).sum();
        // The longest go first, which keeps the threads equally busy.
        ready.sort_by(|a, b| b.current_share().total_cmp(&a.current_share()));
        let is_parallel = work >= PARALLEL_FROM;
        for members in ready.chunks_mut(if is_parallel { usize::MAX } else { 1 }) {
            let before = state.clone();
            let mut turns: Vec<_> = members.iter_mut().map(|it| (it, before.clone())).collect();
            let stop = stop_of(meter.fork(&mut turns, is_parallel, |(member, state), meter| {
                let allowance = (work as f64 * member.current_share() / total) as u64;
                member.run(state, allowance, meter)
            }))?;
            turns.into_iter().try_for_each(|(_, after)| state.merge(&before, after))?;
            stop.map_or(Ok(()), Err)?;
        }
        if state.is_closed() {
            (self.members, state.latest) = (None, None);
        }
        Ok(())
    }
}

/// The strategies that suit `job`.
fn members(job: &VectorJob, meter: &Meter) -> Vec<ScheduledStrategy> {
    let member = |strategy, share| ScheduledStrategy { strategy, share, success: 0.0, debt: 0 };
    let dive = if job.dimensions() > 2 { SHARES.dive_in_many_dimensions } else { SHARES.dive };
    let mut members = vec![
        member(Box::new(BranchAndPrice::new(job)), SHARES.branch_and_price),
        member(Box::new(Dive::new()), dive),
        member(Box::new(LocalSearch::new()), SHARES.local_search),
        member(Box::new(Repack::new()), SHARES.repack),
    ];
    members
        .extend(BinCompletion::new(job, meter).map(|it| member(Box::new(it), SHARES.completion)));
    members.extend(ExactCover::new(job).map(|it| member(Box::new(it), SHARES.exact_cover)));
    members.retain(|member| job.features.are_within(member.strategy.supported()));
    members
}

impl ScheduledStrategy {
    fn current_share(&self) -> f64 {
        self.share * self.strategy.share_factor() + SUCCESS_BOOST * self.success
    }

    fn run(&mut self, state: &mut SearchState, allowance: u64, meter: &mut Meter) -> Result<()> {
        let (began, cutoff) = (meter.spent(), state.cutoff);
        let until = meter.after(allowance).saturating_sub(self.debt);
        while meter.spent() < until && !state.is_closed() && self.strategy.is_ready(state) {
            self.strategy.step(state, until, meter)?;
            meter.spend(300)?;
        }
        self.debt = (self.debt + meter.spent() - began).saturating_sub(allowance);
        self.success = if state.cutoff < cutoff { 1.0 } else { self.success * SUCCESS_DECAY };
        Ok(())
    }
}
