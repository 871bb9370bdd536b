//! The strategies take turns, in rounds of counted work that grow longer.
//!
//! Most jobs with a `min_load` are nearly ordinary ones. So the vector solver packs them without
//! it, which gives a bound, and local search mends the few bins that fall short.

use fastrand::Rng;
use rust_decimal::Decimal;

use super::greedy::cover_greedily;
use super::incumbent::Incumbent;
use super::job::LoadPattern;
use super::mend::Mender;
use super::node::LoadNode;
use super::root::RootJob;
use super::tree::{LoadDive, LoadTree};
use super::tuning::{FIRST_RELAXED_WORK, FIRST_ROUND, LONGEST_ROUND, MORE_BINS, RELAXED_GROWTH};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, message};
use crate::instance::Instance;
use crate::problem::Origin;
use crate::problem::bounds::quick_bound;
use crate::solution::{Packing, Status, assemble};
use crate::solve::master::{Cost, INFEASIBLE};
use crate::solve::meter::{Meter, stop_of, undecided};
use crate::solve::vector::search_counted;

/// Its packing and its bound are valid at every moment, so it may be stopped anywhere.
pub struct LoadSearch<'a> {
    instance: &'a Instance,
    origin: &'a Origin,
    root: &'a RootJob<'a>,
    control: &'a Control,
    meter: Meter<'a>,
    best: Incumbent,
    tree: LoadTree,
    dive: LoadDive,
    /// The best packing without the least loads, and its cost.
    relaxed: Option<(Vec<(LoadPattern, u64)>, Cost)>,
    /// The work for the next search without them; `None` if none is needed.
    relaxed_work: Option<u64>,
    /// The local search, the cutoff that it is to beat, and the work that it has left.
    mender: Option<(Mender, Cost, u64)>,
    /// The local searches that have failed since the last better start.
    failures: u32,
    random: Rng,
}

impl<'a> LoadSearch<'a> {
    /// Looks for a first packing, even if the time is up.
    pub fn new(
        instance: &'a Instance,
        origin: &'a Origin,
        root: &'a RootJob<'a>,
        control: &'a Control,
    ) -> Result<Self> {
        let (meter, node) = (Meter::new(control), LoadNode::root(root.job.clone()));
        let quick = quick_bound(root.problem).map_or(INFEASIBLE, |bound| root.cost(bound));
        let mut search = Self {
            instance,
            origin,
            root,
            control,
            best: Incumbent::new(node.bound.max(quick)),
            tree: LoadTree::new(node, &meter),
            dive: LoadDive::new(),
            meter,
            relaxed: None,
            relaxed_work: (!root.job.is_covering).then_some(FIRST_RELAXED_WORK),
            mender: None,
            failures: 0,
            random: Rng::with_seed(0),
        };
        let mut job = root.job.clone();
        if job.is_covering {
            cover_greedily(&mut job, &mut Meter::unlimited())?;
        } else if !search.best.is_closed() {
            stop_of(search.solve_relaxed(control.work_limit().unwrap_or(u64::MAX)))?;
            let limited = std::mem::replace(&mut search.meter, Meter::unlimited());
            search.mend(FIRST_RELAXED_WORK)?;
            search.meter = limited;
        }
        search.best.offer(job);
        Ok(search)
    }

    /// Whether the gap is closed, or about `limit` work is done.
    pub fn is_over(&self, limit: u64) -> bool {
        self.best.is_closed() || self.meter.spent() >= limit
    }

    /// The cost of the best packing, if there is one.
    pub fn cost(&self) -> Option<Cost> {
        self.best.bins.as_ref().map(|_| self.best.cutoff)
    }

    pub fn round(&mut self, limit: u64) -> Result<()> {
        self.report()?;
        let spent = self.meter.spent();
        let work = (spent / 4).clamp(FIRST_ROUND, LONGEST_ROUND).min((limit - spent).max(1_000));
        if self.relaxed_work.is_some_and(|next| next <= 2 * spent) {
            self.solve_relaxed(limit - spent)?;
        }
        self.mend(work / 5)?;
        let Self { tree, dive, best, meter, .. } = self;
        tree.run(best, meter.after(if tree.root.is_some() { 2 * work / 5 } else { work }), meter)?;
        if let Some(root) = &mut tree.root {
            dive.run(root, best, meter.after(2 * work / 5), meter)?;
        }
        meter.spend(1_000)
    }

    /// Tells the observer of the incumbent, the bound and the nodes.
    fn report(&mut self) -> Result<()> {
        let shown = |cost: Cost| {
            let (units, scale) = (self.root.objective(cost), self.root.problem.cost_scale);
            let objective = Decimal::try_from_i128_with_scale(units, scale).ok()?;
            Some(self.instance.objective_kind().minimized(objective).normalize())
        };
        let (best, bound) = (self.cost().and_then(shown), shown(self.best.bound));
        let progress = &mut self.meter.progress;
        (progress.best, progress.bound, progress.nodes) = (best, bound, self.tree.nodes);
        self.meter.check()
    }

    /// Packs the instance without its least loads, with at most `limit` work.
    fn solve_relaxed(&mut self, limit: u64) -> Result<()> {
        let Some(allowed) = self.relaxed_work else { return Ok(()) };
        let mut relaxed = self.instance.clone();
        relaxed.bins.iter_mut().for_each(|bin| bin.min_load.clear());
        // Its packings are none of ours, so the observer keeps hearing of our own.
        let (outer, progress) = (self.control.clone(), self.meter.progress);
        let control = (self.control.clone().with_work_limit(allowed.min(limit)))
            .with_observer(move |_| _ = outer.checkpoint(progress));
        let mut work = 0;
        self.relaxed_work = Some(allowed.saturating_mul(RELAXED_GROWTH));
        match search_counted(&relaxed, &control, &|_| {}, &mut work) {
            Ok(packing) => self.take_relaxed(&relaxed, packing)?,
            Err(error) if error.kind() == ErrorKind::NoPacking => self.best.bound = INFEASIBLE,
            Err(error) => _ = stop_of(Err(error))?,
        }
        self.meter.spend(work as usize)
    }

    fn take_relaxed(&mut self, relaxed: &Instance, packing: Packing) -> Result<()> {
        let problem = self.root.problem;
        let cost = self.root.cost(packing.score(problem));
        if self.relaxed.as_ref().is_none_or(|known| cost < known.1) {
            let bins = self.root.patterns(packing.fillings(relaxed, problem, self.origin)?);
            (self.relaxed, self.mender, self.failures) = (Some((bins, cost)), None, 0);
        }
        self.relaxed_work = self.relaxed_work.filter(|_| packing.status != Status::Optimal);
        if let Some(bound) = packing.proved_bound(problem) {
            self.best.bound = self.best.bound.max(self.root.cost(bound));
        }
        Ok(())
    }

    /// Gives local search about so much `work`. One that fails is followed by a longer one.
    fn mend(&mut self, work: u64) -> Result<()> {
        let until = self.meter.after(work);
        while self.meter.spent() < until && !self.best.is_closed() {
            let current = self.mender.take().filter(|it| it.1 == self.best.cutoff);
            let Some((mut mender, cutoff, left)) = current.or_else(|| self.start_mending()) else {
                break;
            };
            let began = self.meter.spent();
            self.meter.spend(self.root.job.bytes() + mender.size())?;
            let mended = mender.run(until.min(self.meter.after(left)), &mut self.meter)?;
            let left = left.saturating_sub(self.meter.spent() - began);
            if mended.is_none() && left > 0 {
                self.mender = Some((mender, cutoff, left));
                break;
            }
            mended.into_iter().for_each(|job| self.best.offer(job));
            if self.best.cutoff == cutoff {
                self.failures += 1;
                break;
            }
            self.failures = 0;
        }
        Ok(())
    }

    fn start_mending(&mut self) -> Option<(Mender, Cost, u64)> {
        let (job, random) = (&self.root.job, &mut self.random);
        let mut bins = match &self.relaxed {
            Some((bins, cost)) => (*cost < self.best.cutoff).then(|| bins.clone())?,
            None => self.best.bins.clone().filter(|_| job.is_covering)?,
        };
        // Covering needs one more bin. Otherwise more bins, or others, are the last resort.
        let may_retype = !job.is_covering && self.failures % 2 == 1;
        let more = if may_retype {
            random.u32(..=self.failures.min(MORE_BINS))
        } else {
            job.is_covering.into()
        };
        let mut stock = job.master.clone();
        let mut take = |bin: usize, count: u64| {
            let is_in_stock = stock.supply(bin) >= count;
            let own = &mut stock.bins[bin];
            if is_in_stock {
                own.most = own.most.map(|most| most - count);
                own.rows.iter().for_each(|&row| stock.rows[row].left -= count);
            }
            is_in_stock
        };
        bins.iter().for_each(|(pattern, count)| _ = take(pattern.bin, *count));
        for _ in 0..more {
            let mut types: Vec<usize> = (0..job.windows.len()).collect();
            random.shuffle(&mut types);
            match types.into_iter().find(|&bin| take(bin, 1)) {
                Some(bin) => bins.push((LoadPattern { bin, pieces: Vec::new() }, 1)),
                None if job.is_covering => return None,
                None => break,
            }
        }
        let work = (FIRST_ROUND + 100 * job.bytes() as u64) << (self.failures / 2).min(20);
        Some((Mender::new(job, &bins, may_retype, random.u64(..))?, self.best.cutoff, work))
    }

    /// The best packing with its bound, or why there is none. The search may have had a `stop`.
    pub fn packing(&self, stop: Option<Error>) -> Result<Packing> {
        let (problem, Incumbent { bins, cutoff, bound }) = (self.root.problem, &self.best);
        let Some(bins) = bins else {
            let unproved = || undecided(stop, message!("raise the limit, {REMEDY}"), REMEDY.into());
            return Err(if self.best.is_closed() { infeasible() } else { unproved() });
        };
        let packing = assemble(self.instance, problem, self.origin, &self.root.fillings(bins))?;
        if packing.score(problem) != self.root.objective(*cutoff) {
            return Err(Error::internal("a packing's cost is not what the solver counted"));
        }
        packing.bounded(problem, self.root.objective(*bound))
    }
}

const REMEDY: &str = "lower a `min_load`, add a bin type without one, or add to the stock";

fn infeasible() -> Error {
    Error::no_packing(
        "the instance is infeasible: the pieces cannot all go into bins in stock that each reach \
         their `min_load`",
    )
    .help(REMEDY)
}
