//! The search of a whole problem: its components side by side, in rounds that grow longer.

mod coupled;
mod phases;
mod portfolio;
mod repack;

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use self::phases::Phases;
use super::job::{Shape, components};
use super::meter::{Lease, Meter};
use super::tuning::{FIRST_ROUND, LONGEST_ROUND, OVERTIME_SHAPES, PARALLEL_FROM};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, message, option};
use crate::problem::bounds::quick_bound;
use crate::problem::{Filling, Problem, WithConflicts};

/// Valid at every moment, so it may be stopped anywhere.
pub(super) struct Search<'a> {
    problem: &'a Problem,
    pub components: Vec<Phases>,
    /// The part of the objective that is no component's.
    constant: i128,
    /// The bound that takes no search; `None` if it shows that there is no packing.
    pub quick_bound: Option<i128>,
    meter: Meter<'a>,
    _lease: Lease,
}

impl<'a> Search<'a> {
    /// Has a greedy packing and cheap bounds at once. Fails only if the jobs would take too much
    /// memory, or are huge and `control` stops the work.
    pub fn new(given: &'a WithConflicts, control: &'a Control) -> Result<Self> {
        let (problem, mut meter) = (&given.problem, Meter::new(control));
        let rivals: usize = given.rivals.iter().map(Vec::len).sum();
        let held = problem.memory() + 24 * given.rivals.len() + 4 * rivals;
        let shapes = problem.incarnations.len() * Shape::bytes(problem.dimensions()) + 8 * rivals;
        control.memory_only().tally("preparing the search", 0).add(0, held + shapes)?;
        let lease = meter.lease(held);
        // Overtime would not suffice for a first packing of so many items, so a stop ends it all.
        let is_huge = problem.incarnations.len() > OVERTIME_SHAPES;
        let check = |meter: &mut Meter| {
            if is_huge { meter.check().map_err(|stop| undecided(Some(&stop))) } else { Ok(()) }
        };
        check(&mut meter)?;
        let bound = quick_bound(problem);
        check(&mut meter)?;
        let parts = bound.and_then(|_| components(given));
        let quick_bound = bound.filter(|_| parts.is_some());
        let (parts, constant) = parts.unwrap_or_default();
        let start = |component| check(&mut meter).map(|()| Phases::new(component, &mut meter));
        let components = parts.into_iter().map(start).collect::<Result<_>>()?;
        Ok(Self { problem, components, constant, quick_bound, meter, _lease: lease })
    }

    /// Searches until the gap is closed or about `limit` work is done. `after_round` sees the search
    /// whenever it is to go on, with the work so far.
    pub fn run(
        &mut self,
        limit: u64,
        mut after_round: impl FnMut(&Self, u64) -> Result<()>,
    ) -> Result<()> {
        while !self.is_closed() && self.meter.spent() < limit {
            self.report()?;
            after_round(self, self.meter.spent())?;
            let (spent, is_open) = (self.meter.spent(), |it: &&mut Phases| !it.is_closed());
            let mut open: Vec<&mut Phases> = self.components.iter_mut().filter(is_open).collect();
            let count = open.len() as u64;
            let each =
                (spent / count / 4).clamp(FIRST_ROUND, FIRST_ROUND.max(LONGEST_ROUND / count));
            let each = each.min((limit - spent).div_ceil(count).max(1_000));
            self.meter
                .fork(&mut open, each * count >= PARALLEL_FROM, |it, meter| it.run(each, meter))?;
            self.meter.spend(1_000 + 100 * self.components.len())?;
        }
        Ok(())
    }

    /// Tells the observer of the incumbent, the bound and the nodes.
    fn report(&mut self) -> Result<()> {
        let prepaid = self.problem.prepaid();
        let total = |part: &dyn Fn(&Phases) -> Option<(i128, i128)>| {
            let cost = self
                .components
                .iter()
                .try_fold(prepaid, |sum, it| Some(sum.saturating_add(part(it)?.1)))?;
            Some(Decimal::try_from_i128_with_scale(cost, self.problem.cost_scale).ok()?.normalize())
        };
        let progress = &mut self.meter.progress;
        progress.best = total(&Phases::objective);
        progress.bound = total(&|it| it.bound().filter(|_| it.is_shortfall_settled()));
        progress.nodes = self.components.iter().map(Phases::nodes).sum();
        self.meter.check()
    }

    fn is_closed(&self) -> bool {
        let is_met = |bound| self.objective().is_some_and(|objective| objective <= bound);
        self.bound().is_none_or(is_met) || self.components.iter().all(Phases::is_closed)
    }

    fn total(&self, part: impl Fn(&Phases) -> Option<(i128, i128)>) -> Option<i128> {
        let add = |sum: i128, it| {
            part(it).map(|(shortfall, cost)| sum.saturating_add(shortfall).saturating_add(cost))
        };
        self.components.iter().try_fold(self.constant, add)
    }

    /// The problem's objective for the best packing, if there is one.
    pub fn objective(&self) -> Option<i128> {
        self.quick_bound.and(self.total(Phases::objective))
    }

    /// What no packing's objective is below; `None` if there is no packing.
    pub fn bound(&self) -> Option<i128> {
        Some(self.total(Phases::bound)?.max(self.quick_bound?))
    }

    /// The best packing, with equal fillings together and every bin of negative cost opened, or why
    /// there is none. `stop` is what ended the search, if the caller's limits did.
    pub fn fillings(&self, stop: Option<&Error>) -> Result<Vec<Filling>> {
        if self.bound().is_none() {
            return Err(self.infeasible());
        }
        if self.objective().is_none() {
            return Err(undecided(stop));
        }
        let (mut counts, mut used) = (BTreeMap::new(), vec![0; self.problem.bins.len()]);
        for Filling { bin, pieces, count } in self.components.iter().flat_map(Phases::fillings) {
            *counts.entry((bin, pieces)).or_default() += count;
            used[bin] += count;
        }
        for (bin, (kind, used)) in
            self.problem.bins.iter().zip(used).enumerate().filter(|it| it.1.0.cost < 0)
        {
            counts.extend(
                kind.quantity.filter(|&it| it > used).map(|it| ((bin, Vec::new()), it - used)),
            );
        }
        Ok(counts
            .into_iter()
            .map(|((bin, pieces), count)| Filling { bin, pieces, count })
            .collect())
    }

    fn infeasible(&self) -> Error {
        let cause = if self.quick_bound.is_none() {
            "the pieces need more room than all the bins in stock have"
        } else if self.components.iter().any(|it| it.bound().is_none() && it.nodes() == 0) {
            "the bins in stock are too few, however they are filled"
        } else {
            "a complete search found no way to fit every piece into the bins in stock"
        };
        Error::no_packing(format!("the instance is infeasible: {cause}")).help(
            message!("raise the quantity of a bin type, add a bin type, or lower a demand; or pack what fits, with {}", option("partial")),
        )
    }
}

fn undecided(stop: Option<&Error>) -> Error {
    const OUTCOME: &str = "found no packing, and no proof that there is none";
    match stop {
        Some(stop) if stop.kind() == ErrorKind::Interrupted => stop.clone(),
        Some(stop) => Error::limit(message!("{OUTCOME}: {}", stop.cause())).help(message!(
            "raise the limit, add bins to the stock, or pack what fits, with {}",
            option("partial")
        )),
        None => Error::limit(format!("{OUTCOME}, within the built-in solver's work limit"))
            .help("add bins to the stock, or give the plain model to a MIP solver"),
    }
}
