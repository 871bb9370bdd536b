//! The strategies for one job, side by side. After each round they share the best plan and bound.

use std::sync::Arc;

use super::exact::ExactSearch;
use super::greedy;
use super::job::{Score, SheetJob, SheetPlan, SheetStrategy, Standing};
use super::lp::CountSearch;
use super::recreate::RuinAndRecreate;
use super::tuning::PARALLEL_ROUND;
use crate::error::Result;
use crate::solve::meter::Meter;

/// Its standing is true at every moment, so it may be stopped anywhere.
pub struct SheetPortfolio<'a> {
    pub job: &'a SheetJob,
    pub standing: Standing,
    lanes: Vec<StrategyLane<'a>>,
}

/// A strategy with its own copy of the standing, so that no outcome depends on the threads.
struct StrategyLane<'a> {
    strategy: Box<dyn SheetStrategy + 'a>,
    standing: Standing,
    /// The work that it is owed; negative if it has overrun its share.
    credit: i64,
    /// It gets the work of a round divided by this.
    divisor: i64,
    has_more: bool,
}

impl<'a> SheetPortfolio<'a> {
    /// Makes a first plan, whatever the limits. No plan scores below `bound`.
    pub fn new(job: &'a SheetJob, bound: Score, meter: &Meter) -> Self {
        let mut plan = SheetPlan::new(job);
        greedy::complete(job, &mut plan);
        let standing = Standing { best: plan.into(), bound };
        let lane = |strategy, divisor| StrategyLane {
            strategy,
            standing: standing.clone(),
            credit: 0,
            divisor,
            has_more: true,
        };
        let mut lanes = vec![lane(Box::<RuinAndRecreate>::default(), 1)];
        lanes.extend(CountSearch::new(job, meter).map(|it| lane(Box::new(it), 1)));
        lanes.extend(ExactSearch::new(job).map(|it| lane(Box::new(it), 2)));
        Self { job, standing, lanes }
    }

    pub fn is_closed(&self) -> bool {
        self.standing.is_closed(self.job)
    }

    /// Gives each strategy about so much `work`.
    pub fn round(&mut self, work: u64, meter: &mut Meter) -> Result<()> {
        let job = self.job;
        for lane in &mut self.lanes {
            (lane.standing, lane.credit) =
                (self.standing.clone(), lane.credit.min(0) + work as i64 / lane.divisor);
        }
        let outcome = meter.fork(&mut self.lanes, work >= PARALLEL_ROUND, |lane, meter| {
            let (began, until) = (meter.spent(), meter.after(lane.credit.max(0) as u64));
            lane.has_more = lane.strategy.run(job, &mut lane.standing, until, meter)?;
            lane.credit -= (meter.spent() - began) as i64;
            Ok(())
        });
        // A new plan of the same score has a larger offcut.
        let old = Arc::clone(&self.standing.best);
        for StrategyLane { standing, .. } in &self.lanes {
            if !Arc::ptr_eq(&standing.best, &old) && standing.best.score <= self.standing.best.score
            {
                self.standing.best = standing.best.clone();
            }
            self.standing.bound = self.standing.bound.max(standing.bound);
        }
        self.lanes.retain(|lane| lane.has_more);
        outcome
    }
}
