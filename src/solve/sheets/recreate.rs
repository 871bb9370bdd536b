//! The search for a better plan by ruin and recreate.
//!
//! It gives up a sheet of the best plan, so that the others must cost less, and rearranges the
//! pieces until none is left over. While pieces are short, it looks for room for one more.
//!
//! A near miss is of use too: with one more sheet for the few pieces that are left over, it costs
//! what the best plan costs and has a larger offcut.

use super::greedy;
use super::job::{Score, SheetJob, SheetStrategy, Standing};
use super::rearrange::Rearrangement;
use super::tuning::{ATTEMPT_WORK, NEARER_MISS, PARTIAL_ATTEMPT_WORK, REARRANGED_SHEETS};
use crate::error::Result;
use crate::solve::master::Cost;
use crate::solve::meter::Meter;

#[derive(Default)]
pub struct RuinAndRecreate {
    seed: u64,
    attempt: Option<RecreateAttempt>,
}

struct RecreateAttempt {
    rearrangement: Rearrangement,
    /// The score of the plan that it started from.
    start: Score,
    /// It beats that plan once its left-over pieces are worth no more than this.
    allowed: Cost,
    /// The least area that it has left over so far.
    nearest_miss: f64,
    work_left: u64,
}

impl RuinAndRecreate {
    fn attempt(&mut self, job: &SheetJob, Standing { best, bound }: &Standing) -> RecreateAttempt {
        self.seed += 1;
        let mut rearrangement = Rearrangement::new(job, best, None, REARRANGED_SHEETS, self.seed);
        let mut allowed = rearrangement.shortfall(job);
        // While more pieces might fit, a partial job looks for that and for less cost by turns.
        let is_short = best.score.shortfall > bound.shortfall;
        if is_short && (!job.is_partial || !self.seed.is_multiple_of(4)) {
            rearrangement.allow_any_cost();
            allowed -= 1;
        } else {
            rearrangement.lower_the_cost(job);
        }
        let work_left =
            if job.is_partial && is_short { PARTIAL_ATTEMPT_WORK } else { ATTEMPT_WORK };
        let nearest_miss = rearrangement.area_left_over(job);
        RecreateAttempt { rearrangement, start: best.score, allowed, nearest_miss, work_left }
    }
}

impl SheetStrategy for RuinAndRecreate {
    fn run(
        &mut self,
        job: &SheetJob,
        standing: &mut Standing,
        until: u64,
        meter: &mut Meter,
    ) -> Result<bool> {
        while meter.spent() < until && !standing.is_closed(job) {
            let (began, plan_work) =
                (meter.spent(), 1_500 * standing.best.sheets.len() + 20 * job.items.len());
            let current = self
                .attempt
                .take()
                .filter(|it| it.start == standing.best.score && it.work_left > 0);
            let mut attempt = match current {
                Some(attempt) => attempt,
                None => meter.spend(plan_work).map(|()| self.attempt(job, standing))?,
            };
            let RecreateAttempt { rearrangement, allowed, nearest_miss, work_left, .. } =
                &mut attempt;
            let until = until.min(began.saturating_add(*work_left));
            while meter.spent() < until {
                rearrangement.step(job, meter)?;
                if rearrangement.shortfall(job) <= *allowed {
                    standing.offer(rearrangement.plan(job));
                    *work_left = 0;
                    meter.spend(plan_work)?;
                    break;
                }
                let left_over = rearrangement.area_left_over(job);
                if left_over < NEARER_MISS * *nearest_miss {
                    *nearest_miss = left_over;
                    let mut plan = rearrangement.plan(job);
                    meter.spend(plan_work + greedy::complete(job, &mut plan))?;
                    if plan.score <= standing.best.score {
                        standing.best = plan.into();
                    }
                }
            }
            *work_left = work_left.saturating_sub(meter.spent() - began);
            self.attempt = Some(attempt);
        }
        Ok(true)
    }
}
