//! The solver for a balanced job: so many bins, and the largest load as small as can be.
//!
//! Imports point only up this table.
//!
//! | Module | Does |
//! |---|---|
//! | `tuning`, `job` | Constants; the job in whole numbers, and its bins |
//! | `lattice`, `bounds` | The loads that a bin can have, and proofs that need no search |
//! | `greedy` | A first packing, and a piece for each empty bin |
//! | `exchange`, `local` | The best exchange between two bins, and the search that is made of those |
//! | `search` | Bisection on the largest load, with the solver for vector packing as the judge |

mod bounds;
mod exchange;
mod greedy;
mod job;
mod lattice;
mod local;
mod search;
mod tuning;

use self::job::{BalanceJob, LoadedBin, largest_load};
use self::lattice::Lattice;
use self::local::Leveller;
use self::search::LoadSearch;
use self::tuning::PAIRS_WORK;
use super::meter::{Meter, stop_of, undecided};
use crate::control::Control;
use crate::error::{Error, Result, message, option};
use crate::instance::{Instance, limits};
use crate::problem::{Filling, LoweredJob};
use crate::solution::{Packing, assemble, spare_bins};

/// A model with up to so many levels is not worth a search for closer bounds.
const FEW_LEVELS: usize = 200;

/// As [`search`](super::search), with the loads evened out at the end.
pub(crate) fn search(
    instance: &Instance,
    control: &Control,
    on_improvement: &(dyn Fn(&Packing) + Sync),
) -> Result<Packing> {
    let job = prepare(instance, control)?;
    let control = &control.holding(instance.memory() + 2 * job.problem().memory());
    let (mut search, mut shown) = (LoadSearch::new(&job, None, control)?, None);
    let limit = control.work_limit().unwrap_or(u64::MAX);
    let show = |search: &LoadSearch| {
        if let Some(bins) = search.best.as_ref().filter(|_| search.objective() != shown) {
            shown = search.objective();
            on_improvement(&checked(instance, &job, bins, search.bound)?);
        }
        Ok(())
    };
    let stop = stop_of(search.begin(limit).and_then(|()| search.run(limit, show)))?;
    let Some(bins) = search.best.take() else { return Err(no_packing(&search, stop)) };
    let packing = checked(instance, &job, &evened(&job, bins, limit)?, search.bound)?;
    on_improvement(&packing);
    Ok(packing)
}

/// `packing` with its loads evened out. Its largest load may fall, and never rises.
pub(crate) fn even_out(instance: &Instance, packing: &Packing) -> Result<Packing> {
    let job = prepare(instance, &Control::default())?;
    let bins = evened(&job, bins_of(instance, &job, packing)?, u64::MAX)?;
    // A packing is in the job's own terms, so its score is a load.
    let known = packing.proved_bound(job.problem()).unwrap_or(0) as u64;
    let quick = bounds::least_load(&job, &Lattice::coarse(&job)).unwrap_or(u64::MAX);
    checked(instance, &job, &bins, known.max(quick))
}

/// `packing` as it is, with the bound that so much `work` proves.
pub(crate) fn with_bound(instance: &Instance, packing: Packing, work: u64) -> Result<Packing> {
    let control = Control::default();
    let job = prepare(instance, &control)?;
    let mut search = LoadSearch::new(&job, Some(bins_of(instance, &job, &packing)?), &control)?;
    search.begin(work / 2)?;
    search.run(work, |_| Ok(()))?;
    packing.bounded(job.problem(), search.bound.into())
}

/// The bound that takes no search, in the lowered problem's units. `None` if there is no packing.
pub(crate) fn least_load(instance: &Instance) -> Result<Option<u64>> {
    let job = prepare(instance, &Control::default())?;
    Ok(bounds::least_load(&job, &Lattice::coarse(&job)))
}

/// What a model must be able to choose its largest load from, and a packing that has one of them.
///
/// The loads ascend, from a proved bound to that of a checked packing, or else to the top of the
/// bins. So the optimum is among them, however good either is. They go on up to the load of `start`.
/// Only if they are many, or there is no packing yet, does the exact solver get `work`.
pub(crate) fn levels(
    instance: &Instance,
    start: Option<&Packing>,
    work: u64,
    control: &Control,
) -> Result<(Vec<u64>, Result<Packing>)> {
    let job = prepare(instance, control)?;
    let mut search = LoadSearch::new(&job, None, control)?;
    let given = start.map(|it| bins_of(instance, &job, it)).transpose()?;
    let most = limits::BIN_TYPES / instance.bins.len();
    let list = |search: &LoadSearch| {
        let top = search.objective().max(given.as_deref().map(largest_load));
        let next = |&load: &u64| Some(search.lattice.round_up(load.checked_add(1)?));
        let loads = std::iter::successors(Some(search.bound), next);
        loads.take_while(|&load| load <= top.unwrap_or(search.ceiling())).take(most + 1).collect()
    };
    search.begin(work)?;
    let mut loads: Vec<u64> = list(&search);
    if search.best.is_none() || loads.len() > most.min(FEW_LEVELS) {
        search.run(work, |_| Ok(()))?;
        loads = list(&search);
    }
    if loads.is_empty() {
        return Err(no_packing(&search, None));
    } else if loads.len() > most {
        let cause = format!("the model would choose among more than {most} largest loads");
        return Err(Error::limit(cause)
            .help("round the sizes to the precision that matters")
            .help("`arcpack solve` finds a packing and a bound without a model"));
    }
    let known = match &search.best {
        Some(bins) => Ok(checked(instance, &job, bins, search.bound)?),
        None => Err(no_packing(&search, None)),
    };
    Ok((loads, known))
}

/// The job of `instance`, even if the time is up. Equal items are one, which spares much symmetry.
fn prepare(instance: &Instance, control: &Control) -> Result<BalanceJob> {
    let given = LoweredJob::within(&instance.merged(), &control.memory_only())?;
    Ok(BalanceJob::new(instance, given))
}

fn bins_of(instance: &Instance, job: &BalanceJob, packing: &Packing) -> Result<Vec<LoadedBin>> {
    let fillings = packing.fillings(instance, job.problem(), &job.given.origin)?;
    let bins = job.bins_with(&fillings);
    let pieces: u64 = bins.iter().map(|bin| bin.piece_count).sum();
    if pieces == job.problem().total_demand() { Ok(bins) } else { Err(spare_bins()) }
}

/// The secondary aim. It takes a fixed amount of work, whatever the time.
fn evened(job: &BalanceJob, mut bins: Vec<LoadedBin>, limit: u64) -> Result<Vec<LoadedBin>> {
    let until = PAIRS_WORK.min(limit);
    greedy::fill_empty_bins(job, &mut bins);
    Leveller::new(job).even_pairs(&mut bins, 0, until, &mut Meter::unlimited())?;
    greedy::fill_empty_bins(job, &mut bins);
    Ok(bins)
}

fn checked(
    instance: &Instance,
    job: &BalanceJob,
    bins: &[LoadedBin],
    bound: u64,
) -> Result<Packing> {
    let LoweredJob { problem, origin } = &job.given;
    let fillings: Vec<Filling> = bins.iter().map(LoadedBin::filling).collect();
    let packing = assemble(instance, problem, origin, &fillings)?;
    if packing.score(problem) != i128::from(largest_load(bins)) {
        return Err(Error::internal("a packing's largest load is not what the solver counted"));
    }
    packing.bounded(problem, bound.into())
}

/// Why `search`, which `stop` may have ended, has no packing.
fn no_packing(search: &LoadSearch, stop: Option<Error>) -> Error {
    let more = message!("raise {}", option("balance"));
    if !search.is_closed() {
        return undecided(stop, message!("{}, or the limit", &more), more);
    }
    Error::no_packing("the instance is infeasible: the bins are too few, however they are filled")
        .help(message!("{}, or ease the capacity, the conflicts or the cap on pieces", more))
}
