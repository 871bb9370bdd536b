//! The steps from a problem to its graph, in order.

mod binary;
mod bits;
mod census;
mod draft;
mod fans;
mod fitting;
mod labels;
mod levels;
mod lift;
mod line;
mod paged;
mod plain;
mod plane;
mod pruned;
mod recursion;
mod registry;
mod relabel;
mod skyline;
mod sort;
mod sum_sets;
mod sums;
mod targets;
#[cfg(test)]
mod tests;
mod waves;

use serde::{Deserialize, Serialize};

use self::census::Census;
use self::draft::Draft;
use self::fitting::Fitting;
use self::labels::Lanes;
use self::levels::Level;
pub(super) use self::levels::paper_order;
use self::pruned::Sweeps;
use self::sums::{Listing, Sums};
use self::targets::Targets;
use super::{Graph, Pruning, Stage, ensure_size};
use crate::control::Control;
use crate::error::Result;
use crate::instance::Features;
use crate::problem::Problem;

/// Every node leads to a target, and a lift takes less room for no worse. So whatever part of a
/// pattern a path has taken must be a valid pattern too.
pub(super) const SUPPORTS: Features = Features::DOWNWARD_CLOSED;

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
#[cfg(test)]
pub(crate) fn build(
    problem: &Problem,
    compression: Compression,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    build_in_order(problem, &paper_order(problem), compression, None, control)
}

/// The graph whose patterns take the incarnations in `order` and leave out those not in it, and its
/// size after each step. If it is compressed, it may lack the patterns that `pruning` does not need.
pub(super) fn build_in_order(
    problem: &Problem,
    order: &[usize],
    compression: Compression,
    pruning: Option<&Pruning>,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let levels = levels::levels(problem, order);
    let mut limits = problem.max_capacity();
    limits.extend(problem.binary.then_some(problem.incarnations.len() as u64));
    let lanes = Lanes::new(&limits);
    match lanes.used_words() {
        1 => build_packed(problem, &levels, lanes.fixed::<1>(), compression, pruning, control),
        2 => build_packed(problem, &levels, lanes.fixed::<2>(), compression, pruning, control),
        _ => build_packed(problem, &levels, lanes, compression, pruning, control),
    }
}

fn build_packed<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    lanes: Lanes<N>,
    compression: Compression,
    pruning: Option<&Pruning>,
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

    let census = Census::new(problem, levels, &fitting.tightest);
    let draft = match pruning.filter(|pruning| !pruning.keeps_all()) {
        Some(pruning) => {
            Sweeps { problem, levels, fitting: &fitting, pruning, control }.draft(&census)?
        }
        None => whole_draft(problem, levels, &fitting, &census, control)?,
    };
    let body = relabel::relabel(problem, levels, &fitting, draft, compression, control)?;

    let loads = body.positions.iter().map(|&at| fitting.lanes.nth(&body.loads, at as usize));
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

/// The main-compressed graph of all patterns.
fn whole_draft<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &Fitting<N>,
    census: &Census,
    control: &Control,
) -> Result<Draft> {
    let (lanes, loss) = (&fitting.lanes, problem.incarnations.len() as u32);
    let list = || Sums::new(problem, levels, 0, Listing::Reachable, census, control);
    let sums = (problem.dimensions() == 1).then(list).transpose()?;
    let skips_no_level = (1..).zip(levels).all(|(next, level)| level.after == next);
    let draft = match sums {
        Some(sums) if sums.first_level == 0 && skips_no_level => {
            line::sweep(levels, lanes, sums, line::All, loss, control)?
        }
        sums => match waves::draft(problem, levels, lanes, census, control)? {
            Some(draft) => draft,
            None => recursion::recurse(problem, levels, fitting, census, sums, control)?,
        },
    };
    if problem.binary { binary::split(problem, levels, lanes, draft, control) } else { Ok(draft) }
}
