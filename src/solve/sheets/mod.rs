//! The solver for sheets, where a pattern is a tree of strips, stacks and pieces.

mod components;
mod draft;
mod greedy;
mod job;
mod tuning;

use self::job::SheetPlan;
use crate::control::Control;
use crate::error::{Error, Result, message, option};
use crate::instance::Instance;
use crate::problem::bounds::quick_bound;
use crate::problem::lower;
use crate::solution::{Packing, assemble_sheets};

/// As [`search`](super::search), for a job of sheets.
pub(super) fn search(
    instance: &Instance,
    control: &Control,
    on_improvement: &(dyn Fn(&Packing) + Sync),
) -> Result<Packing> {
    let (problem, origin) =
        lower(&Instance { merge: true, ..instance.clone() }, &control.memory_only())?;
    let remedy = message!("add sheets to the stock, or cut what fits, with {}", option("partial"));
    let bound = quick_bound(&problem).ok_or_else(|| {
        Error::no_packing("the instance is infeasible: the sheets in stock are too few")
            .help(&remedy)
    })?;
    let (components, mut shortfall) = components::components(instance, &problem);
    let mut sheets = Vec::new();
    for component in &components {
        let mut plan = SheetPlan::new(&component.job);
        greedy::complete(&component.job, &mut plan);
        shortfall += component.in_problem(plan.score).shortfall;
        sheets.extend(component.sheets(&plan));
    }
    if shortfall > 0 && !instance.partial {
        return Err(Error::limit("found no packing, and no proof that there is none").help(remedy));
    }
    let packing =
        assemble_sheets(instance, &problem, &origin, &sheets)?.bounded(&problem, bound)?;
    on_improvement(&packing);
    Ok(packing)
}
