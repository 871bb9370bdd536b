//! The solver for bins that must reach a load: a `min_load`, and bin covering.
//!
//! Here a piece cannot be taken out of a pattern, so nothing of [`vector`](super::vector) applies
//! to the job itself. Covering is the case in which bins have no upper limit, each costs -1, and
//! pieces may stay unused.
//!
//! | Module | Does |
//! |---|---|
//! | `tuning` | Constants |
//! | `job`, `root` | What is left to pack, and how a problem becomes a job |
//! | `table`, `pricing` | The most profitable pattern whose load lies in a window |
//! | `node` | The LP of a node, and the bounds by volume |
//! | `incumbent` | What the strategies share |
//! | `greedy`, `mend` | A first covering, and local search |
//! | `tree` | Branch and price, and diving |
//! | `search` | Which strategy gets to work when |

mod greedy;
mod incumbent;
mod job;
mod mend;
mod node;
mod pricing;
mod root;
mod search;
mod table;
mod tree;
mod tuning;

use self::root::RootJob;
use self::search::LoadSearch;
use super::HeadStart;
use super::meter::stop_of;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::instance::Instance;
use crate::problem::{LoweredJob, Origin, Problem};
use crate::solution::{Packing, Status};

/// As [`search`](super::search), for an instance whose bins must reach a load.
pub(super) fn search(
    instance: &Instance,
    control: &Control,
    on_improvement: &(dyn Fn(&Packing) + Sync),
) -> Result<Packing> {
    let control = &control.holding(2 * instance.memory());
    let given = LoweredJob::within(&instance.merged(), &control.memory_only())?;
    let control = &control.holding(3 * given.problem.memory());
    let root = RootJob::new(&given.problem, &control.memory_only())?;
    let mut search = LoadSearch::new(instance, &given.origin, &root, control)?;
    let (limit, mut shown) = (control.work_limit().unwrap_or(u64::MAX), None);
    let mut stop = None;
    while stop.is_none() && !search.is_over(limit) {
        if search.cost() != shown {
            shown = search.cost();
            on_improvement(&search.packing(None)?);
        }
        stop = stop_of(search.round(limit))?;
    }
    search.packing(stop).inspect(on_improvement)
}

/// As [`head_start`](super::head_start). No graph of such an instance is pruned, so it has no prices.
pub(super) fn head_start(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
    work: u64,
    control: &Control,
) -> Result<Result<HeadStart>> {
    let found = search(instance, &control.clone().with_work_limit(work), &|_| {});
    // A packing that a stop has cut short would differ from one machine to the next.
    control.checkpoint(Progress::new("searching for packings", 0, 0))?;
    Ok(found.and_then(|packing| {
        Ok(HeadStart {
            fillings: packing.fillings(instance, problem, origin)?,
            prices: Vec::new(),
            least_worths: Vec::new(),
            optimal: packing.status == Status::Optimal,
        })
    }))
}
