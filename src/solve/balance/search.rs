//! The search for the least largest load, between a proved bound and the best packing.
//!
//! In each round the local search gets some work, and the exact solver is then asked whether the
//! pieces fit under a few loads between the two. A yes lowers the packing, and a no raises the
//! bound. Each round has more work than the last.

use super::job::{BalanceJob, LoadedBin, largest_load};
use super::lattice::Lattice;
use super::local::Leveller;
use super::tuning::{FIRST_QUESTION_WORK, GROWTH, LOCAL_SHARE, OPEN_QUESTIONS, PAIRS_WORK};
use super::{bounds, greedy};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::instance::Feature;
use crate::problem::{BinType, LoweredJob, Problem};
use crate::solve::Meter;
use crate::solve::vector::{Decision, decide};

/// Its packing and its bound are valid at every moment, so it may be stopped anywhere.
pub(super) struct LoadSearch<'a> {
    job: &'a BalanceJob,
    control: &'a Control,
    pub meter: Meter<'a>,
    pub lattice: Lattice,
    leveller: Leveller<'a>,
    pub best: Option<Vec<LoadedBin>>,
    /// No packing has a smaller largest load. It is past the top of every bin if there is none.
    pub bound: u64,
}

impl<'a> LoadSearch<'a> {
    /// Has the bound that needs no search, and the packing `start`, or else a greedy one if it can.
    pub fn new(
        job: &'a BalanceJob,
        start: Option<Vec<LoadedBin>>,
        control: &'a Control,
    ) -> Result<Self> {
        let lattice = Lattice::coarse(job);
        let bound = bounds::least_load(job, &lattice);
        let best = match start {
            None if bound.is_some() => {
                greedy::pack(job, &control.memory_only().tally("spreading the pieces", 0))?
            }
            start => start,
        };
        let (meter, leveller) = (Meter::new(control), Leveller::new(job));
        Ok(Self { job, control, meter, lattice, leveller, best, bound: bound.unwrap_or(u64::MAX) })
    }

    /// The largest load of the best packing.
    pub fn objective(&self) -> Option<u64> {
        self.best.as_deref().map(largest_load)
    }

    /// The highest load that would be a gain: one below the best packing's, or else any.
    pub fn ceiling(&self) -> u64 {
        let top = || self.job.kinds.iter().map(|kind| kind.top).max().unwrap_or(0);
        self.objective().map_or_else(top, |load| load.saturating_sub(1))
    }

    /// Whether the packing is proved optimal, or the job infeasible.
    pub fn is_closed(&self) -> bool {
        self.objective().map_or(self.bound > self.ceiling(), |load| load <= self.bound)
    }

    /// Does what is quick, within `limit`: evens pairs of bins, and lists the loads that can be.
    pub fn begin(&mut self, limit: u64) -> Result<()> {
        self.even_pairs(limit)?;
        if !self.is_closed() {
            self.lattice = Lattice::up_to(self.ceiling() + 1, self.job);
            self.bound = bounds::least_load(self.job, &self.lattice).unwrap_or(u64::MAX);
        }
        Ok(())
    }

    /// Searches until the gap is closed or the meter reads `limit`. `on_progress` sees the search
    /// whenever it is to go on.
    pub fn run(
        &mut self,
        limit: u64,
        mut on_progress: impl FnMut(&Self) -> Result<()>,
    ) -> Result<()> {
        let mut work = FIRST_QUESTION_WORK;
        while !self.is_closed() && self.meter.spent() < limit {
            on_progress(self)?;
            self.report()?;
            self.ask_questions(work, limit)?;
            if let Some(bins) = &mut self.best {
                let until = self.meter.after(LOCAL_SHARE.saturating_mul(work)).min(limit);
                self.leveller.even_pairs(bins, self.bound, until, &mut self.meter)?;
                self.leveller.shake_triples(bins, self.bound, until, &mut self.meter)?;
            }
            work = work.saturating_mul(GROWTH);
        }
        Ok(())
    }

    fn even_pairs(&mut self, limit: u64) -> Result<()> {
        let Some(bins) = &mut self.best else { return Ok(()) };
        let until = self.meter.after(PAIRS_WORK).min(limit);
        self.leveller.restart();
        self.leveller.even_pairs(bins, self.bound, until, &mut self.meter)
    }

    /// Asks first for any gain, since the local search has often found the optimum. Then it
    /// bisects, and stays below the loads that were left open.
    fn ask_questions(&mut self, work: u64, limit: u64) -> Result<()> {
        let (mut below, mut open, mut has_gained) = (u64::MAX, 0, false);
        while !self.is_closed() && open < OPEN_QUESTIONS && self.meter.spent() < limit {
            let loads = self.bound..=self.ceiling().min(below);
            if loads.is_empty() {
                break;
            }
            let load = match open {
                0 if !has_gained => *loads.end(),
                _ if open + 1 == OPEN_QUESTIONS => *loads.start(),
                _ => loads.start().midpoint(*loads.end()),
            };
            let load = self.lattice.round_down(load);
            has_gained = false;
            match self.ask(load, work.min(limit - self.meter.spent()))? {
                Decision::Fits(fillings) => {
                    let bins = self.job.bins_with(&fillings);
                    if largest_load(&bins) > load {
                        return Err(Error::internal(
                            "a packing is past the load that was asked for",
                        ));
                    }
                    (self.best, has_gained) = (Some(bins), true);
                    self.even_pairs(limit)?;
                }
                Decision::Impossible => self.bound = self.lattice.round_up(load + 1),
                Decision::Open => (below, open) = (load.saturating_sub(1), open + 1),
            }
            self.report()?;
        }
        Ok(())
    }

    /// Whether the pieces fit with no load above `load`, which is a bin packing problem.
    fn ask(&mut self, load: u64, work: u64) -> Result<Decision> {
        let LoweredJob { problem, origin } = &self.job.given;
        let mut problem =
            Problem { features: problem.features.without(&[Feature::Balance]), ..problem.clone() };
        problem.bins.iter_mut().for_each(|bin| *bin = BinType { cost: 0, ..bin.up_to(load) });
        // The solver's heuristics do best when they may start from too many bins.
        let mut most = 0;
        if let [only] = self.job.kinds[..] {
            (problem.bins[only.bin].quantity, problem.bins[only.bin].cost) = (None, 1);
            most = only.count.into();
        }
        self.meter.spend(20_000 + 1_000 * problem.items.len())?;
        let question = LoweredJob { problem, origin: origin.clone() };
        decide(&question, most, work, self.control, &mut self.meter)
    }

    /// Tells the observer of the packing and the bound.
    fn report(&mut self) -> Result<()> {
        let shown = |load: u64| Some(self.job.problem().user_cost(load.try_into().ok()?));
        self.meter.progress.best = self.objective().and_then(shown);
        self.meter.progress.bound = shown(self.bound);
        self.meter.check()
    }
}
