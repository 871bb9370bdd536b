//! The search of one component. In a partial job it has two objectives, in lexicographic order: the
//! least *shortfall* (the worth of the pieces left out), and then the least cost.
//!
//! A weighted sum of the two would need more digits than floating point has, so each objective is
//! a job of its own. In the cost job, a row limits the shortfall to that of the best packing. Both
//! run from the start, so that a search that is stopped has a fair cost too. The cost search starts
//! anew whenever the shortfall falls.

use super::coupled::CoupledSearch;
use crate::error::{Error, Result};
use crate::problem::Filling;
use crate::solve::meter::{Meter, stop_of};
use crate::solve::vector::heuristics::complete;
use crate::solve::vector::job::{Component, Cost, INFEASIBLE, JobPacking, RowSense, VectorJob};
use crate::solve::vector::state::SearchState;

pub struct ComponentSearch {
    pub component: Component,
    /// `None` if no piece can be left out.
    for_shortfall: Option<CoupledSearch>,
    /// The shortfall of the best packing. The search for the least cost allows no more.
    shortfall: Cost,
    for_cost: CoupledSearch,
}

/// A component's part of the problem's objective, in the problem's units.
pub struct Objective {
    pub shortfall: i128,
    pub cost: i128,
}

impl ComponentSearch {
    pub fn new(component: Component, meter: &mut Meter) -> Result<Self> {
        let for_shortfall = (!component.shortfall.is_empty())
            .then(|| CoupledSearch::new(shortfall_job(&component), None, meter))
            .transpose()?;
        let start = for_shortfall.as_ref().and_then(|it| it.state().incumbent.as_deref());
        let (shortfall, for_cost) =
            (start.map_or(0, |packing| packing.cost), cost_search(&component, start, meter)?);
        let mut search = Self { component, for_shortfall, shortfall, for_cost };
        search.share_packings(meter)?;
        Ok(search)
    }

    /// That of the search for the least cost.
    pub fn state(&self) -> &SearchState {
        self.for_cost.state()
    }

    fn is_shortfall_closed(&self) -> bool {
        self.for_shortfall.as_ref().is_none_or(|search| search.state().is_closed())
    }

    /// Whether the least shortfall is known, and the cost search is among all packings with it.
    pub fn is_shortfall_settled(&self) -> bool {
        self.is_shortfall_closed() && fits_a_row(self.shortfall)
    }

    pub fn is_closed(&self) -> bool {
        self.state().is_closed() && self.is_shortfall_closed()
    }

    pub fn nodes(&self) -> u64 {
        self.for_shortfall.iter().chain([&self.for_cost]).map(|it| it.state().nodes).sum()
    }

    /// That of the best packing, if there is one.
    pub fn objective(&self) -> Option<Objective> {
        Some(self.in_problem_units(self.shortfall, self.state().incumbent.as_ref()?.cost))
    }

    /// A lower bound on both parts; `None` if there is no packing. An optimal packing has no more
    /// shortfall than the best one so far, so the cost search's bound holds for it.
    pub fn bound(&self) -> Option<Objective> {
        let shortfall = self.for_shortfall.as_ref().map_or(0, |search| search.state().bound);
        let cost = if fits_a_row(self.shortfall) { self.state().bound } else { 0 };
        (cost < INFEASIBLE).then(|| self.in_problem_units(shortfall, cost))
    }

    fn in_problem_units(&self, shortfall: Cost, cost: Cost) -> Objective {
        let Component { cost_unit, shortfall_unit, earnings, .. } = self.component;
        Objective {
            shortfall: shortfall * shortfall_unit,
            cost: cost.saturating_mul(cost_unit) - earnings,
        }
    }

    /// The best packing, in the problem's terms.
    pub fn fillings(&self) -> impl Iterator<Item = Filling> {
        let fillings = self.state().incumbent.iter().flat_map(|packing| &packing.fillings);
        fillings.map(|filling| self.component.lift(filling))
    }

    pub fn run(&mut self, work: u64, meter: &mut Meter) -> Result<()> {
        let Some(first) = self.for_shortfall.as_mut().filter(|it| !it.state().is_closed()) else {
            return self.for_cost.run(work, meter);
        };
        let cost_work = if self.for_cost.state().is_closed() { 0 } else { work / 8 };
        let mut stop = stop_of(first.run(work - cost_work, meter))?;
        self.share_packings(meter)?;
        if stop.is_none() && !self.state().is_closed() {
            stop = stop_of(self.for_cost.run(cost_work, meter))?;
            self.share_packings(meter)?;
        }
        stop.map_or(Ok(()), Err)
    }

    /// Gives each search the other's packing, until both have the same shortfall.
    fn share_packings(&mut self, meter: &mut Meter) -> Result<()> {
        let Some(first) = &mut self.for_shortfall else { return Ok(()) };
        let first = &mut first.whole.state;
        loop {
            // If the cost search has lowered the shortfall itself, it goes on from its own packing.
            let mut own = None;
            if let Some(packing) = self.for_cost.state().incumbent.as_deref() {
                let restated = with_fillings(VectorJob::clone(&first.job), packing).finish();
                let restated = restated.filter(|it| it.cost < first.cutoff);
                own = restated
                    .clone()
                    .map(|it| JobPacking { fillings: packing.fillings.clone(), ..it });
                first.offer(restated)?;
            }
            if first.cutoff >= self.shortfall {
                return Ok(());
            }
            let start = own.as_ref().or(first.incumbent.as_deref());
            let next = cost_search(&self.component, start, meter)?;
            if next.state().incumbent.is_none() {
                return Err(Error::internal("the packing with the least shortfall was lost"));
            }
            (self.shortfall, self.for_cost) = (first.cutoff, next);
        }
    }
}

/// Whether a row can state so much shortfall. If not, each item keeps the shortfall that it has.
fn fits_a_row(shortfall: Cost) -> bool {
    shortfall <= i64::MAX.into()
}

fn with_fillings(mut job: VectorJob, packing: &JobPacking) -> VectorJob {
    packing.fillings.iter().for_each(|filling| job.refill(filling.clone()));
    job
}

/// The job of the pieces that may have to be left out, in bins that cost nothing.
fn shortfall_job(component: &Component) -> VectorJob {
    let mut job = component.job.clone();
    (job.skips, job.fixed_skips) =
        (component.shortfall.clone(), vec![0; component.shortfall.len()]);
    job.bins.iter_mut().for_each(|stock| stock.cost = 0);
    job.rows.iter_mut().filter(|row| row.sense == RowSense::Demand).for_each(|row| row.left = 0);
    component.shortfall.iter().for_each(|skip| job.rows[skip.row].left = skip.count);
    job
}

/// The search for the least cost, with no more shortfall than `first`, a packing of
/// [`shortfall_job`], has.
fn cost_search(
    component: &Component,
    first: Option<&JobPacking>,
    meter: &mut Meter,
) -> Result<CoupledSearch> {
    let mut job = component.job.clone();
    let Some(first) = first else { return CoupledSearch::new(job, None, meter) };
    if fits_a_row(first.cost) {
        job.rows.last_mut().expect("the row for the shortfall").left = first.cost as u64;
    } else {
        let skips = job.skips.iter_mut().filter(|skip| skip.charge.is_some());
        for (skip, &count) in skips.zip(&first.skipped) {
            (skip.charge, skip.count) = (None, count);
        }
    }
    let start = complete(with_fillings(job.clone(), first), meter)?;
    CoupledSearch::new(job, start, meter)
}
