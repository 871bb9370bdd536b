//! A job as plain vectors, for the files and programs that take nothing else.

use crate::control::Control;
use crate::error::Result;
use crate::graph::smallest_problem;
use crate::instance::{Feature, Features, Instance};
use crate::problem::{Separation, lower, with_conflicts_as_dimensions};

/// The same job in whole numbers, with no names, kerf, cap or conflicts, and the power of ten
/// by which its costs are multiplied. Groups and optional pieces have no such form.
///
/// Conflicts become dimensions in the way that gives the smaller graph.
pub fn lowered(instance: &Instance, control: &Control) -> Result<(Instance, u32)> {
    let (problem, origin) = lower(instance, control)?;
    let supported = Features::VECTOR_PACKING.with(&[Feature::Conflicts]);
    (problem.features.require_within(supported, "the .vbp and .mvp formats"))
        .map_err(|error| error.help("write TOML, or write the model itself"))?;
    let mut problems = Vec::new();
    for &separation in Separation::worth_trying(&problem) {
        let copy = (problem.clone(), origin.clone());
        problems.push(with_conflicts_as_dimensions(instance, copy, separation, control)?.0);
    }
    let problem = match problems.is_empty() {
        true => &problem,
        false => &problems[smallest_problem(&problems, control)?],
    };
    let mut directives = instance.directives.clone();
    let given = |twins: &Vec<usize>| instance.directives.senses.get(twins[0]).copied();
    directives.senses = origin.items.iter().filter_map(given).collect();
    Ok((Instance { directives, ..problem.as_instance() }, problem.cost_scale))
}
