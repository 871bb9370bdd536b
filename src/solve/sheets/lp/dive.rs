//! Diving: round up the sheets of one pattern of the LP, solve it again for the rest, and so on.
//!
//! When the LP shows that the rest costs too much, the dive takes back its last rounding and tries
//! the next pattern. It makes only a few such changes on any path (limited discrepancy search;
//! Sadykov and others, *Primal heuristics for branch and price*, 2019).

use std::sync::Arc;

use fastrand::Rng;

use super::pricer::PatternUse;
use super::{Aim, CountRanges, Generation, LpSolution, generation, master_problem};
use crate::error::Result;
use crate::problem::sheets::SheetPattern;
use crate::solve::master::{Proof, fraction, whole};
use crate::solve::meter::Meter;
use crate::solve::sheets::draft::DraftSheet;
use crate::solve::sheets::greedy;
use crate::solve::sheets::job::{SheetJob, SheetPlan, Standing};
use crate::solve::sheets::tuning::{DIVE_CHANGES, DIVE_FAILURES, DIVE_NOISE};

pub struct SheetDive<'a> {
    job: &'a SheetJob,
    aim: Aim,
    ranges: CountRanges,
    /// The roundings so far that have other patterns to try.
    forks: Vec<DiveFork>,
    /// The sheets that are cut, the LP of the rest, and the changes that may still be made.
    current: Option<(SheetPlan, Generation<'a>, usize)>,
    failures_left: usize,
    /// It rounds so many patterns one at a time, before it cuts all whole sheets at once.
    careful_steps: usize,
    rng: Rng,
}

struct DiveFork {
    plan: SheetPlan,
    proof: Proof,
    solution: LpSolution,
    /// The patterns to try, with their numbers rounded up. The next one is the last.
    candidates: Vec<(Arc<SheetPattern>, u64)>,
}

impl<'a> SheetDive<'a> {
    /// Starts from the solution of a relaxation of the whole job.
    pub fn new(
        job: &'a SheetJob,
        (aim, ranges): (Aim, CountRanges),
        (proof, start): (&Proof, &LpSolution),
        careful_steps: usize,
        rng: Rng,
        meter: &mut Meter,
    ) -> Result<Self> {
        let (forks, failures_left) = (Vec::new(), DIVE_FAILURES);
        let mut dive =
            Self { job, aim, ranges, forks, current: None, failures_left, careful_steps, rng };
        let mut start = start.clone();
        start.columns.retain(|(pattern, _)| !DraftSheet::of(job, pattern).is_overfull());
        dive.descend(SheetPlan::new(job), (proof, &start), DIVE_CHANGES, meter)?;
        Ok(dive)
    }

    /// Sets up the LP for what `plan` leaves.
    fn descend(
        &mut self,
        plan: SheetPlan,
        (proof, start): (&Proof, &LpSolution),
        changes: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let (job, mut start) = (self.job, start.clone());
        for (pattern, _) in &mut start.columns {
            if job.copies(pattern).iter().any(|&(item, copies)| copies > plan.wanted[item]) {
                *pattern = job.without_surplus(pattern, &plan.wanted).into();
            }
        }
        start.columns.retain(|(pattern, _)| !pattern.strips.is_empty());
        meter.spend(500 * start.columns.len() + 300 * plan.sheets.len())?;
        let problem = master_problem(job, &plan, self.aim, &self.ranges);
        let lp = generation(job, problem, PatternUse::Plan, (proof, &start), meter)?;
        self.current = lp.map(|lp| (plan, lp, changes));
        Ok(())
    }

    /// Works until the meter reads `until`. Returns true once the dive is over.
    pub fn run(&mut self, standing: &mut Standing, until: u64, meter: &mut Meter) -> Result<bool> {
        while meter.spent() < until {
            let Some((plan, mut lp, changes)) = self.current.take() else {
                let Some(fork) = self.forks.pop().filter(|_| self.failures_left > 0) else {
                    return Ok(true);
                };
                self.failures_left -= 1;
                self.round_up(fork, meter)?;
                continue;
            };
            let cutoff = self.aim.cutoff(standing.best.score);
            if !lp.run(cutoff, until, meter)? {
                self.current = Some((plan, lp, changes));
                continue;
            }
            let is_promising = lp.objective() < cutoff as f64 - 0.999;
            if let Some(solution) = lp.solution(meter)?.filter(|_| is_promising) {
                let fork = DiveFork { plan, proof: lp.proof, solution, candidates: Vec::new() };
                self.round(fork, changes, standing, meter)?;
            }
        }
        Ok(false)
    }

    /// Offers the plan that rounding the whole solution gives, and goes on with a part of that.
    fn round(
        &mut self,
        mut fork: DiveFork,
        changes: usize,
        standing: &mut Standing,
        meter: &mut Meter,
    ) -> Result<()> {
        let (job, mut used) = (self.job, fork.solution.used.clone());
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut rounded_down = fork.plan.clone();
        used.iter().for_each(|(pattern, count)| _ = rounded_down.add(job, pattern, whole(*count)));
        let mut completed = rounded_down.clone();
        let nearly_whole = used.iter().filter(|it| fraction(it.1).is_some_and(|it| it > 0.7));
        nearly_whole.for_each(|(pattern, _)| _ = completed.add(job, pattern, 1));
        meter.spend(greedy::complete(job, &mut completed) + 1_500 * used.len())?;
        standing.offer(completed);

        if (self.careful_steps..rounded_down.sheets.len()).contains(&fork.plan.sheets.len()) {
            return self.descend(rounded_down, (&fork.proof, &fork.solution), changes, meter);
        }
        let ranked = used.into_iter().filter_map(|(pattern, count)| {
            Some((fraction(count)? + DIVE_NOISE * self.rng.f64(), pattern, whole(count) + 1))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        fork.candidates =
            ranked.into_iter().take(changes + 1).rev().map(|it| (it.1, it.2)).collect();
        self.round_up(fork, meter)
    }

    fn round_up(&mut self, mut fork: DiveFork, meter: &mut Meter) -> Result<()> {
        let mut plan = fork.plan.clone();
        if fork
            .candidates
            .pop()
            .is_some_and(|(pattern, count)| plan.add(self.job, &pattern, count) > 0)
        {
            self.descend(plan, (&fork.proof, &fork.solution), fork.candidates.len(), meter)?;
        }
        self.forks.extend((!fork.candidates.is_empty()).then_some(fork));
        Ok(())
    }
}
