//! The steps from a problem to its graph, in order.

mod advice;
mod bits;
mod draft;
mod fitting;
mod labels;
mod levels;
mod lift;
mod line;
mod plain;
mod relabel;
mod sums;
mod sweep;
mod targets;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use self::fitting::Fitting;
use self::labels::Lanes;
use self::levels::Level;
pub(super) use self::levels::paper_order;
use self::sums::Sums;
use self::targets::Targets;
use super::{Graph, Stage, ensure_size};
use crate::control::Control;
use crate::error::Result;
use crate::problem::Problem;

/// How far the graph of the knapsack recursion is compressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Compression {
    /// Not at all: a node per state (the paper's Step 2).
    None,
    /// By longest paths to the targets (Step 3).
    Main,
    /// Then by longest paths from the source (Step 4).
    #[default]
    Full,
}

/// The paper's graph for `problem`, and its size after each step.
pub(crate) fn build(
    problem: &Problem,
    compression: Compression,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    build_in_order(problem, &paper_order(problem), compression, control)
}

/// The graph whose patterns take the incarnations in `order`, and leave out those not in it.
pub(super) fn build_in_order(
    problem: &Problem,
    order: &[usize],
    compression: Compression,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let levels = levels::levels(problem, order);
    let mut limits = problem.max_capacity();
    limits.extend(problem.binary.then_some(problem.incarnations.len() as u64));
    let lanes = Lanes::new(&limits);
    let built = match lanes.words() {
        1 => build_packed(problem, &levels, lanes.fixed::<1>(), compression, control),
        2 => build_packed(problem, &levels, lanes.fixed::<2>(), compression, control),
        _ => build_packed(problem, &levels, lanes, compression, control),
    };
    built.map_err(|error| advice::explain(error, problem, &levels, compression))
}

fn build_packed<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    lanes: Lanes<N>,
    compression: Compression,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let fitting = Fitting::new(problem, levels, lanes);
    let targets = Targets::new(problem, &fitting.lanes);
    let loss = problem.incarnations.len() as u32;
    if compression == Compression::None {
        let graph = plain::unfold(levels, &fitting, &targets, loss, control)?;
        let stages = vec![graph.stage("recursion")];
        return Ok((graph, stages));
    }

    let on_a_line = problem.dimensions() == 1 && !problem.binary;
    let sums = on_a_line.then(|| Sums::new(problem, levels, 0, control)).transpose()?;
    let draft = match sums.filter(|sums| sums.covers(0)) {
        Some(sums) => line::sweep(levels, sums, control)?,
        None => sweep::sweep(problem, levels, &fitting, control)?,
    };
    let body = relabel::relabel(problem, levels, &fitting, draft, compression, control)?;

    let loads = body.loads.chunks_exact(fitting.lanes.words());
    let mut stages = vec![body.before];
    if compression == Compression::Full {
        let arcs = body.inner_arcs.len() + body.source_arcs.len();
        stages.push(Stage { name: "final compression", vertices: loads.len(), arcs });
    }
    let graph = targets.join(
        loads.len(),
        (0..).zip(loads).skip(1),
        body.inner_arcs,
        &body.source_arcs,
        loss,
    );
    ensure_size(graph.arcs.len(), "arcs")?;
    stages.push(graph.stage("with targets"));
    Ok((graph, stages))
}
