//! The solver for sheets, where a pattern is a tree of strips, stacks and pieces.
//!
//! Imports point only up this table. Every part relies on downward closure: a layout stays valid
//! when a piece is taken out.
//!
//! | Module | Does |
//! |---|---|
//! | `tuning` | Constants |
//! | `job`, `components` | What is to be cut, and how a problem becomes jobs |
//! | `draft`, `greedy` | A sheet that takes pieces one by one, and a first plan |
//! | `rearrange`, `recreate`, `offcut` | Ruin and recreate: for a cheaper plan, and for one large offcut |
//! | `lp` | Column generation, its bound, and dives |
//! | `exact` | The complete search for small jobs |
//! | `portfolio` | Which strategy gets to work when |

mod components;
mod draft;
mod exact;
mod greedy;
mod job;
mod lp;
mod offcut;
mod portfolio;
mod rearrange;
mod recreate;
#[cfg(test)]
mod tests;
mod tuning;

use std::sync::Arc;

use rust_decimal::Decimal;

use self::components::{SheetComponent, components};
use self::job::{Score, Standing};
use self::portfolio::SheetPortfolio;
use self::tuning::{FIRST_ROUND, LONGEST_ROUND, OFFCUT_WORK, PARALLEL_ROUND, REPORT_WORK};
use super::meter::{Meter, stop_of, undecided};
use crate::control::Control;
use crate::error::{Error, Result, message, option};
use crate::instance::Instance;
use crate::problem::bounds::quick_bound;
use crate::problem::sheets::SheetPattern;
use crate::problem::{Origin, Problem, lower};
use crate::solution::{Packing, assemble_sheets};

/// As [`search`](super::search), for a job of sheets.
pub(super) fn search(
    instance: &Instance,
    control: &Control,
    on_improvement: &(dyn Fn(&Packing) + Sync),
) -> Result<Packing> {
    let (problem, origin) = lower(&instance.merged(), &control.memory_only())?;
    let control = &control.holding(2 * instance.memory() + 2 * problem.memory());
    let (components, unfit) = components(instance, &problem);
    let meter = Meter::new(control);
    let portfolios =
        components.iter().map(|it| SheetPortfolio::new(&it.job, it.quick_bound(), &meter));
    let mut solver = SheetSolver {
        instance,
        problem: &problem,
        origin: &origin,
        components: &components,
        portfolios: portfolios.collect(),
        unfit,
        quick_bound: quick_bound(&problem),
        meter,
    };
    let limit = control.work_limit().unwrap_or(u64::MAX);
    let stop = stop_of(solver.run(limit, on_improvement))?;
    if solver.objective().is_none() {
        return Err(solver.why_no_packing(stop));
    }
    // A search that was stopped overruns its limit by a tenth at most.
    let searched = if solver.is_closed() { limit } else { solver.meter.spent() };
    solver.gather_offcuts(OFFCUT_WORK.min(searched / 10))?;
    solver.packing().inspect(on_improvement)
}

/// Its plan and its bound are valid at every moment, so it may be stopped anywhere.
struct SheetSolver<'a> {
    instance: &'a Instance,
    problem: &'a Problem,
    origin: &'a Origin,
    components: &'a [SheetComponent],
    /// One per component.
    portfolios: Vec<SheetPortfolio<'a>>,
    /// The worth of the pieces that fit no sheet in stock.
    unfit: i128,
    /// The bound that needs no search; `None` if it shows that there is no packing.
    quick_bound: Option<i128>,
    meter: Meter<'a>,
}

impl SheetSolver<'_> {
    /// Searches until the gap is closed, about `limit` work is done, or the caller stops it.
    fn run(&mut self, limit: u64, on_improvement: &dyn Fn(&Packing)) -> Result<()> {
        let (mut shown, mut due) = (None, 0);
        while !self.is_closed() && self.meter.spent() < limit {
            let (spent, objective) = (self.meter.spent(), self.objective());
            if spent >= due && objective != shown {
                let packing = self.packing()?;
                let pieces: usize = packing.patterns.iter().map(|it| it.layout.len()).sum();
                (shown, due) = (objective, spent + REPORT_WORK * pieces as u64);
                on_improvement(&packing);
            }
            self.report()?;
            let mut open: Vec<_> =
                self.portfolios.iter_mut().filter(|it| !it.is_closed()).collect();
            let count = open.len().max(1) as u64;
            let each = (spent / 8).min(LONGEST_ROUND) / count;
            let each = each.max(FIRST_ROUND).min((limit - spent).div_ceil(2 * count));
            let is_parallel = each * count >= PARALLEL_ROUND;
            self.meter
                .fork(&mut open, is_parallel, |portfolio, meter| portfolio.round(each, meter))?;
            self.meter.spend(1_000 + 100 * self.portfolios.len())?;
        }
        Ok(())
    }

    /// Tells the observer of the best cost and worth, and of their bounds.
    fn report(&mut self) -> Result<()> {
        let (best, bound) = (self.total(|it| it.best.score), self.total(|it| it.bound));
        let cost =
            |score: Score| i64::try_from(score.cost).ok().map(|it| self.problem.user_cost(it));
        self.meter.progress.best = self.objective().and(cost(best));
        self.meter.progress.bound = cost(bound).filter(|_| bound.shortfall == best.shortfall);
        let all: i128 = self
            .problem
            .total_shortfall_cost()
            .checked_div(self.problem.shortfall_weight.into())
            .unwrap_or(0);
        let worth = |score: Score| {
            let units = Decimal::try_from_i128_with_scale(all - score.shortfall, 0).ok();
            Some(
                units
                    .filter(|_| self.instance.partial)?
                    .checked_mul(self.problem.worth_unit)?
                    .normalize(),
            )
        };
        (self.meter.progress.worth, self.meter.progress.worth_bound) = (worth(best), worth(bound));
        self.meter.check()
    }

    fn total(&self, part: impl Fn(&Standing) -> Score) -> Score {
        let parts = self.components.iter().zip(&self.portfolios);
        parts.fold(Score { shortfall: self.unfit, cost: 0 }, |sum, (component, portfolio)| {
            let Score { shortfall, cost } = component.in_problem(part(&portfolio.standing));
            Score { shortfall: sum.shortfall + shortfall, cost: sum.cost.saturating_add(cost) }
        })
    }

    /// A score as the problem's objective; `None` if it leaves out pieces that must be cut.
    fn objective_of(&self, Score { shortfall, cost }: Score) -> Option<i128> {
        let weight = i128::from(self.problem.shortfall_weight);
        (shortfall == 0 || self.instance.partial).then(|| cost.saturating_add(shortfall * weight))
    }

    fn objective(&self) -> Option<i128> {
        self.objective_of(self.total(|it| it.best.score))
    }

    /// A lower bound on the objective; `None` if there is no packing.
    fn bound(&self) -> Option<i128> {
        Some(self.objective_of(self.total(|it| it.bound))?.max(self.quick_bound?))
    }

    fn is_closed(&self) -> bool {
        self.bound().is_none_or(|bound| self.objective().is_some_and(|it| it <= bound))
    }

    /// Shares `work` among the groups.
    fn gather_offcuts(&mut self, work: u64) -> Result<()> {
        let groups = |it: &SheetPortfolio| it.job.items.last().map_or(0, |item| item.group + 1);
        let mut groups_left = self.portfolios.iter().map(groups).sum::<usize>() as u64;
        let meter = &mut Meter::unlimited();
        for portfolio in &mut self.portfolios {
            for group in 0..groups(portfolio) {
                let (job, plan) = (portfolio.job, Arc::make_mut(&mut portfolio.standing.best));
                offcut::gather(
                    job,
                    plan,
                    group,
                    work.saturating_sub(meter.spent()) / groups_left,
                    meter,
                )?;
                groups_left -= 1;
            }
        }
        Ok(())
    }

    /// The best plan, checked and with its bound.
    fn packing(&self) -> Result<Packing> {
        let parts = self.components.iter().zip(&self.portfolios);
        let sheets: Vec<(SheetPattern, u64)> =
            parts.flat_map(|(it, of)| it.sheets(&of.standing.best)).collect();
        let packing = assemble_sheets(self.instance, self.problem, self.origin, &sheets)?;
        if Some(packing.score(self.problem)) != self.objective() {
            return Err(Error::internal("a packing's cost is not what the solver counted"));
        }
        let bound = self
            .bound()
            .ok_or_else(|| Error::internal("the solver's bound excludes its own packing"))?;
        packing.bounded(self.problem, bound)
    }

    fn why_no_packing(&self, stop: Option<Error>) -> Error {
        let remedy =
            message!("add sheets to the stock, or cut what fits, with {}", option("partial"));
        if self.bound().is_some() {
            return undecided(stop, message!("raise the limit, {}", &remedy), remedy);
        }
        Error::no_packing("the stock falls short: its sheets are too few, however they are cut")
            .help(remedy)
    }
}
