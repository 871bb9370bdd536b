//! A job of several groups that share limited stock.
//!
//! Each group is first searched as if it had all the stock. The sum of those bounds holds for the
//! whole, and if the groups' packings fit the stock together, nothing else is needed. Otherwise the
//! job is also searched as one, with the shared stock as rows of its master.

use super::portfolio::Portfolio;
use crate::error::Result;
use crate::solve::meter::{Meter, stop_of};
use crate::solve::vector::heuristics::complete;
use crate::solve::vector::job::{Cost, JobPacking, Subjob, VectorJob};
use crate::solve::vector::state::SearchState;
use crate::solve::vector::tuning::PARALLEL_FROM;

pub(super) struct CoupledSearch {
    pub whole: Portfolio,
    /// Empty if there is one group.
    groups: Vec<(Subjob, Portfolio)>,
    /// The total cost of the groups' packings when they were last put together.
    combined_cost: Option<Cost>,
    /// Whether they then fitted the stock together.
    is_compatible: bool,
}

impl CoupledSearch {
    pub fn new(job: VectorJob, start: Option<JobPacking>, meter: &mut Meter) -> Result<Self> {
        let members: Vec<_> = job.shapes.chunk_by(|a, b| a.group == b.group).collect();
        let (used, skipped) = (vec![0; job.bins.len()], vec![0; job.skips.len()]);
        let mut groups = Vec::new();
        for shapes in members.iter().filter(|_| members.len() > 1) {
            let mut demands: Vec<_> =
                shapes.iter().map(|it| (it.row(), job.rows[it.row()].left)).collect();
            demands.dedup();
            let (subjob, part) = Subjob::new(&job, &demands, &used, &skipped);
            groups.push((subjob, Portfolio::new(part, None, meter)?));
        }
        let whole = Portfolio::new(job, start, meter)?;
        let mut search = Self { whole, groups, combined_cost: None, is_compatible: true };
        search.combine(meter)?;
        Ok(search)
    }

    pub fn state(&self) -> &SearchState {
        &self.whole.state
    }

    pub fn run(&mut self, work: u64, meter: &mut Meter) -> Result<()> {
        let mut open: Vec<_> =
            self.groups.iter_mut().map(|it| &mut it.1).filter(|it| !it.state.is_closed()).collect();
        let for_groups = match (open.is_empty(), self.is_compatible) {
            (true, _) => 0,
            (false, true) => work,
            (false, false) => work / 4,
        };
        if for_groups > 0 {
            let each = (for_groups / open.len() as u64).max(10_000);
            let is_parallel = for_groups >= PARALLEL_FROM;
            let stop =
                stop_of(meter.fork(&mut open, is_parallel, |it, meter| it.run(each, meter)))?;
            self.combine(meter)?;
            stop.map_or(Ok(()), Err)?;
        }
        if for_groups < work && !self.state().is_closed() {
            self.whole.run(work - for_groups, meter)?;
        }
        Ok(())
    }

    /// Hands the sum of the groups' bounds to the whole job, and their packings as far as they fit.
    fn combine(&mut self, meter: &mut Meter) -> Result<()> {
        let (state, states) = (&mut self.whole.state, || self.groups.iter().map(|it| &it.1.state));
        state.bound = states().map(|it| it.bound).fold(0, Cost::saturating_add).max(state.bound);
        let cost = states().map(|it| it.cutoff).fold(0, Cost::saturating_add);
        if self.groups.is_empty() || self.combined_cost.replace(cost) == Some(cost) {
            return state.check();
        }
        let mut job = VectorJob::clone(&state.job);
        for (subjob, group) in &self.groups {
            let Some(packing) = &group.state.incumbent else { continue };
            packing.fillings.iter().for_each(|filling| job.refill(subjob.lift(filling)));
            subjob.skips.iter().zip(&packing.skipped).for_each(|(&skip, &n)| job.skip(skip, n));
        }
        self.is_compatible = job.pieces() == 0;
        state.offer(complete(job, meter)?)
    }
}
