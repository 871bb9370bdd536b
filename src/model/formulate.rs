//! From a problem and the options to a model's columns.

use super::{Columns, Model, ModelOptions};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{self, Stage};
use crate::problem::{Filling, Problem};

/// The columns that `options` ask for, and the size after each step.
pub(crate) fn formulate(
    problem: &Problem,
    options: &ModelOptions,
    control: &Control,
) -> Result<(Columns, Vec<Stage>)> {
    let (graph, stages) = graph::build(problem, options.compression, control)?;
    Ok((Columns::Flow(graph), stages))
}

impl Model {
    /// The inverse of [`Model::fillings`], for valid patterns that meet every demand exactly.
    pub(crate) fn values(&self, _fillings: &[Filling]) -> Result<Vec<(usize, u64)>> {
        Err(Error::usage("not available yet"))
    }
}
