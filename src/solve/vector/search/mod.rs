//! The search of a whole problem: its components side by side, in rounds that grow longer.
//!
//! A [`Solver`] has a `ComponentSearch` per component. That has a `CoupledSearch` per objective,
//! which has a `Portfolio` of strategies for the whole job and one for each of its groups.

mod component;
mod coupled;
mod decide;
mod portfolio;
mod repack;

use rust_decimal::Decimal;

use self::component::{ComponentSearch, Objective};
pub(in crate::solve) use self::decide::{Decision, decide};
use super::job::{Shape, components};
use super::tuning::{FIRST_ROUND, LONGEST_ROUND, PARALLEL_FROM};
use crate::control::Control;
use crate::error::{Error, Result, message, option};
use crate::instance::Wording;
use crate::problem::bounds::quick_bound;
use crate::problem::{Filling, LoweredJob, Problem, merged};
use crate::solve::meter::{Lease, Meter, stop_of, undecided};

/// Its packing and its bound are valid at every moment, so it may be stopped anywhere.
pub(super) struct Solver<'a> {
    problem: &'a Problem,
    pub components: Vec<ComponentSearch>,
    /// The part of the objective that belongs to no component.
    constant: i128,
    /// The bound that needs no search; `None` if it shows that there is no packing.
    quick_bound: Option<i128>,
    /// The caller's limit or cancellation, if one has ended the search.
    pub stop: Option<Error>,
    meter: Meter<'a>,
    _lease: Lease,
}

impl<'a> Solver<'a> {
    /// Finds a greedy packing and cheap bounds, even if the time is up. Fails if the jobs would
    /// take too much memory.
    pub fn new(given: &'a LoweredJob, control: &'a Control) -> Result<Self> {
        let (problem, mut meter) = (&given.problem, Meter::new(control));
        let conflicts: usize = problem.conflicts.iter().map(Vec::len).sum();
        let held = problem.memory();
        let shapes =
            problem.incarnations.len() * Shape::bytes(problem.dimensions()) + 8 * conflicts;
        control.memory_only().tally("preparing the search", 0).add(0, held + shapes)?;
        let (lease, bound) = (meter.lease(held), quick_bound(problem));
        let parts = bound.and_then(|_| components(given));
        let quick_bound = bound.filter(|_| parts.is_some());
        let (parts, constant) = parts.unwrap_or_default();
        let start = |component| ComponentSearch::new(component, &mut meter);
        let components = parts.into_iter().map(start).collect::<Result<_>>()?;
        Ok(Self { problem, components, constant, quick_bound, stop: None, meter, _lease: lease })
    }

    /// Searches until the gap is closed, about `limit` work is done, or the caller stops it. None
    /// of these is an error. `before_round` sees the solver whenever it is to go on.
    pub fn run(
        &mut self,
        limit: u64,
        mut before_round: impl FnMut(&Self) -> Result<()>,
    ) -> Result<()> {
        while !self.is_closed() && self.work() < limit && self.stop.is_none() {
            let outcome = self.report().and_then(|()| before_round(self));
            self.stop = stop_of(outcome.and_then(|()| self.round(limit)))?;
        }
        Ok(())
    }

    /// Gives the open components a quarter of the work so far, in equal parts.
    fn round(&mut self, limit: u64) -> Result<()> {
        let mut open: Vec<_> = self.components.iter_mut().filter(|it| !it.is_closed()).collect();
        let (spent, count) = (self.meter.spent(), open.len() as u64);
        let each = (spent / count / 4).clamp(FIRST_ROUND, FIRST_ROUND.max(LONGEST_ROUND / count));
        let each = each.min((limit - spent).div_ceil(count).max(1_000));
        let is_parallel = each * count >= PARALLEL_FROM;
        self.meter.fork(&mut open, is_parallel, |search, meter| search.run(each, meter))?;
        self.meter.spend(1_000 + 100 * self.components.len())
    }

    pub fn work(&self) -> u64 {
        self.meter.spent()
    }

    /// Tells the observer of the incumbent, the bounds and the nodes.
    fn report(&mut self) -> Result<()> {
        let total_cost = |part: &dyn Fn(&ComponentSearch) -> Option<Objective>| {
            let add = |sum: i128, search| Some(sum.saturating_add(part(search)?.cost));
            let cost = self.components.iter().try_fold(self.problem.prepaid(), add)?;
            Some(Decimal::try_from_i128_with_scale(cost, self.problem.cost_scale).ok()?.normalize())
        };
        let worths = [ComponentSearch::objective, ComponentSearch::bound].map(|it| self.worth(it));
        let progress = &mut self.meter.progress;
        [progress.worth, progress.worth_bound] = worths;
        progress.best = total_cost(&ComponentSearch::objective);
        progress.bound = total_cost(&|it| it.bound().filter(|_| it.is_shortfall_settled()));
        progress.nodes = self.components.iter().map(ComponentSearch::nodes).sum();
        self.meter.check()
    }

    /// In a partial job, the worth that is packed if each component has the shortfall of `part`.
    fn worth(&self, part: fn(&ComponentSearch) -> Option<Objective>) -> Option<Decimal> {
        let Problem { shortfall_weight, worth_unit, .. } = *self.problem;
        if shortfall_weight == 0 {
            return None;
        }
        let packable = self.problem.total_shortfall_cost() - self.constant + self.problem.prepaid();
        let take = |rest: i128, search| Some(rest - part(search)?.shortfall);
        let packed = self.components.iter().try_fold(packable, take)?;
        let units = (packed / i128::from(shortfall_weight)).checked_mul(worth_unit.mantissa())?;
        Some(Decimal::try_from_i128_with_scale(units, worth_unit.scale()).ok()?.normalize())
    }

    fn is_closed(&self) -> bool {
        let is_met = |bound| self.objective().is_some_and(|objective| objective <= bound);
        self.bound().is_none_or(is_met) || self.components.iter().all(ComponentSearch::is_closed)
    }

    fn total(&self, part: impl Fn(&ComponentSearch) -> Option<Objective>) -> Option<i128> {
        self.components.iter().try_fold(self.constant, |sum, search| {
            part(search).map(|it| sum.saturating_add(it.shortfall).saturating_add(it.cost))
        })
    }

    /// The problem's objective for the best packing, if there is one.
    pub fn objective(&self) -> Option<i128> {
        self.quick_bound.and(self.total(ComponentSearch::objective))
    }

    /// A lower bound on the problem's objective; `None` if there is no packing.
    fn bound(&self) -> Option<i128> {
        Some(self.total(ComponentSearch::bound)?.max(self.quick_bound?))
    }

    /// Both, or why there is no packing.
    pub fn objective_and_bound(&self, wording: Wording) -> Result<(i128, i128)> {
        match (self.objective(), self.bound()) {
            (Some(objective), Some(bound)) if bound <= objective => Ok((objective, bound)),
            (Some(_), _) => Err(Error::internal("the solver's bound excludes its own packing")),
            (None, _) if self.must_have_packing() => {
                Err(Error::internal("the solver found no packing although the stock is unlimited"))
            }
            (None, None) => Err(self.infeasible(wording)),
            (None, Some(_)) => Err(self.undecided(wording)),
        }
    }

    /// Every piece that must be packed fits some bin type, so only the stock can fall short.
    fn must_have_packing(&self) -> bool {
        self.problem.bins.iter().all(|bin| bin.quantity.is_none())
    }

    /// The best packing, with equal fillings together and every bin of negative cost opened.
    pub fn fillings(&self) -> Vec<Filling> {
        let mut fillings = self.components.iter().flat_map(|it| it.fillings()).collect();
        self.problem.add_empty_paying_bins(&mut fillings);
        merged(fillings)
    }

    fn infeasible(&self, Wording { bin, demand, pack, infeasible, .. }: Wording) -> Error {
        let cause = if self.quick_bound.is_none() {
            format!("the pieces need more room than all the {bin}s in stock have")
        } else if self.components.iter().any(|it| it.bound().is_none() && it.nodes() == 0) {
            format!("the {bin}s in stock are too few, however they are filled")
        } else {
            format!("a complete search found no way to fit every piece into the {bin}s in stock")
        };
        Error::no_packing(format!("{infeasible}: {cause}")).help(message!(
            "add {bin}s to the stock, or lower a {demand}; or {pack} what fits, with {}",
            option("partial")
        ))
    }

    fn undecided(&self, Wording { bin, pack, .. }: Wording) -> Error {
        let after_stop = message!(
            "raise the limit, add {bin}s to the stock, or {pack} what fits, with {}",
            option("partial")
        );
        let after_work =
            message!("add {bin}s to the stock, or give the plain model to a MIP solver");
        undecided(self.stop.clone(), after_stop, after_work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::vector::job::prepare;
    use crate::{Bin, ErrorKind, Instance, Item};

    #[test]
    fn a_limit_is_a_stop_but_a_broken_invariant_is_an_error() {
        // The bounds that need no search give 4 bins, and a packing takes 5.
        let instance =
            Instance::new(vec![Bin::new([11])], vec![Item::new([4], 9), Item::new([1], 1)]);
        let control = Control::default();
        let given = prepare(&instance, &control).unwrap();
        let mut solver = Solver::new(&given, &control).unwrap();
        let error = solver.run(u64::MAX, |_| Err(Error::internal("broken"))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        solver.run(u64::MAX, |_| Err(Error::limit("stopped"))).unwrap();
        assert_eq!(solver.objective_and_bound(instance.wording()).unwrap(), (5, 4));
        // A bound above the packing, and a claim that unlimited stock falls short.
        for false_bound in [Some(6), None] {
            solver.quick_bound = false_bound;
            assert_eq!(
                solver.objective_and_bound(instance.wording()).unwrap_err().kind(),
                ErrorKind::Internal
            );
        }
    }
}
