//! The built-in solver: branch, cut and price on Gilmore and Gomory's model, with no graph.
//!
//! Imports point only up this table. All but the last rows serve every kind of pattern.
//!
//! | Module | Does |
//! |---|---|
//! | `tuning`, `meter` | Constants; counted work, memory and threads |
//! | `lp` | The simplex method |
//! | `master` | Column generation and its exact bound, for any `Pricer` |
//! | `vector` | Vector packing: its pricer, heuristics and branching |
//! | `least_load` | The same for bins that must reach a load: a `min_load`, and bin covering |
//! | `sheets` | The same for guillotine cutting |
//! | `balance` | The least largest load, by local search and by questions to `vector` |

pub(crate) mod balance;
mod least_load;
mod lp;
pub(crate) mod master;
mod meter;
mod sheets;
mod tuning;
mod vector;

use crate::control::Control;
use crate::error::Result;
use crate::instance::Instance;
use crate::problem::{Origin, Problem};
use crate::solution::Packing;
pub(crate) use meter::Meter;
pub(crate) use vector::{HeadStart, PatternLp, search_counted};

/// The best packing that the search finds, with its bound. `on_improvement` sees better packings
/// as they come, though not so often that checking them slows the search, and always the last.
pub(crate) fn search(
    instance: &Instance,
    control: &Control,
    on_improvement: &(dyn Fn(&Packing) + Sync),
) -> Result<Packing> {
    if instance.balance.is_some() {
        return balance::search(instance, control, on_improvement);
    }
    if instance.has_least_loads() {
        return least_load::search(instance, control, on_improvement);
    }
    if instance.is_sheets() {
        return sheets::search(instance, control, on_improvement);
    }
    search_counted(instance, control, on_improvement, &mut 0)
}

/// A packing for a model of `problem` to start from, as [`vector::head_start`] gives it.
pub(crate) fn head_start(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
    work: u64,
    control: &Control,
) -> Result<Result<HeadStart>> {
    match problem.features.has_least_loads() {
        true => least_load::head_start(instance, problem, origin, work, control),
        false => vector::head_start(instance, problem, origin, work, control),
    }
}
