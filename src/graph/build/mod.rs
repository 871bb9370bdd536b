//! From a problem to the paper's graph, in time that is nearly linear in its arcs.
//!
//! The paper's Algorithm 1 is a knapsack recursion that gives the graph of the *main compression*
//! (its Step 3) directly. Algorithm 2 is the *final compression* (Step 4), and Algorithm 3 joins the
//! graph to the targets. All files here use these terms:
//!
//! | Term | Meaning |
//! |---|---|
//! | level | An incarnation's place in the order in which patterns take their pieces |
//! | room | Per dimension, the largest capacity less the load so far |
//! | deficit | The largest capacity less that of a bin type. The type holds a load that leaves so much room |
//! | state | A room, a level, and the copies of that level already taken |
//! | fill | Per dimension, the most of a state's room that any way to complete it takes, deficit included. It is the largest capacity less the paper's φ |
//! | lift | Lowering a state's room towards its fill, so that more states coincide. The paper raises the load, which is the same |
//! | flag | With [`conflicts`], a bit in a room that says whether some items may still come |
//! | label | Of a node, its fill or later its load, [packed into words](labels). Of an arc, its incarnation |
//!
//! States with the same fill allow the same completions as far as capacity goes, and are one node:
//!
//! ```text
//! capacity 10, one 4 and one 3 still to come:    rooms 7 to 10 have the fill 7, rooms 4 to 6 the fill 4
//! ```
//!
//! Three builders give the same [`MainGraph`], and the first that applies is used: [`one_dimension`],
//! [`breadth_first`] for two or three dimensions, and [`depth_first`] for any problem, and for all
//! with conflicts. [`pruned`] builds only a part of it, and [`uncompressed`] builds the recursion's own graph.

mod adjacency;
mod binary;
mod bits;
mod breadth_first;
mod chains;
mod conflicts;
mod depth_first;
mod fitting;
mod labels;
mod levels;
mod lift;
mod main_graph;
mod max_tree;
mod one_dimension;
mod paged;
mod pair_table;
mod pattern_counts;
mod pruned;
mod registry;
mod relabel;
mod sort;
mod sum_sets;
mod sums;
mod targets;
#[cfg(test)]
mod tests;
mod uncompressed;

use serde::{Deserialize, Serialize};

use self::conflicts::Flags;
use self::fitting::FitIndex;
use self::labels::Lanes;
use self::levels::Level;
pub(super) use self::levels::paper_order;
use self::main_graph::MainGraph;
use self::pattern_counts::PatternCounts;
use self::pruned::PrunedBuild;
use self::sums::{Listing, SubsetSums};
use self::targets::Targets;
use super::{Graph, Pruning, Stage, ensure_size};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::instance::{Feature, Features, limits};
use crate::problem::Problem;

/// Every node leads to a target, so any start of a path is a pattern too. This assumes that taking
/// a piece out of a valid pattern leaves it valid.
pub(super) const SUPPORTS: Features =
    Features::DOWNWARD_CLOSED.with(&[Feature::Balance, Feature::Classes]);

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
    let flags = Flags::new(problem, &levels);
    let mut limits = problem.max_capacity();
    limits.extend(problem.binary.then_some(problem.incarnations.len() as u64));
    limits.extend(std::iter::repeat_n(1, flags.len()));
    let lanes = Lanes::new(&limits);
    let control = &match flags.len() {
        0 => control.clone(),
        _ => holding_flags(levels.len().saturating_mul(lanes.words()), control)?,
    };
    let job = BuildInput { problem, levels: &levels, flags, limits, compression, pruning, control };
    match lanes.used_words() {
        1 => build_packed(job, lanes.fixed::<1>()),
        2 => build_packed(job, lanes.fixed::<2>()),
        3 | 4 => build_packed(job, lanes.fixed::<4>()),
        _ => build_packed(job, lanes),
    }
}

/// `control`, with the tables counted that have a label per level, of so many `words` in all. With
/// conflicts these may be far larger than the problem.
fn holding_flags(words: usize, control: &Control) -> Result<Control> {
    const TABLES: usize = 7;
    limits::at_most(limits::NUMBERS, words, "words for the conflicts of all items")?;
    let control = control.holding(TABLES * size_of::<u64>() * words);
    control.checkpoint(Progress::new("listing conflicts", 0, 0)).map(|()| control)
}

/// What a build needs, whatever the length of its labels.
struct BuildInput<'a> {
    problem: &'a Problem,
    levels: &'a [Level<'a>],
    flags: Flags,
    /// Of a label's coordinates: the dimensions, any mark, and the flags.
    limits: Vec<u64>,
    compression: Compression,
    pruning: Option<&'a Pruning>,
    control: &'a Control,
}

fn build_packed<const N: usize>(job: BuildInput, lanes: Lanes<N>) -> Result<(Graph, Vec<Stage>)> {
    let BuildInput { problem, levels, flags, limits, compression, pruning, control } = job;
    let fitting = FitIndex::new(problem, levels, &flags, lanes);
    drop(flags);
    let targets = Targets::new(problem, &limits, &fitting.lanes);
    let loss = problem.incarnations.len() as u32;
    if compression == Compression::None {
        let graph = uncompressed::build(levels, &fitting, &targets, loss, control)?;
        let stages = vec![graph.stage("recursion")];
        return Ok((graph, stages));
    }

    let counts = PatternCounts::new(problem, levels, &fitting.tightest);
    let main = match pruning.filter(|pruning| !pruning.keeps_all()) {
        Some(pruning) => {
            PrunedBuild { problem, levels, fitting: &fitting, pruning, control }.build(&counts)?
        }
        None => build_unpruned(problem, levels, &fitting, &counts, control)?,
    };
    let relabelled = relabel::relabel(problem, levels, &fitting, main, compression, control)?;

    let loads =
        relabelled.positions.iter().map(|&at| fitting.lanes.nth(&relabelled.loads, at as usize));
    let mut stages = vec![relabelled.before];
    if compression == Compression::Full {
        let arcs = relabelled.inner_arcs.len() + relabelled.source_arcs.len();
        stages.push(Stage { name: "final compression", vertices: loads.len(), arcs });
    }
    // The paper leads every node to its targets. Conflicts are beyond its graph anyway, so there a
    // node has no arc to a target that it reaches by its first loss arc.
    let mut loss_heads = Vec::new();
    if fitting.flags.is_some() {
        loss_heads.resize(loads.len(), None);
        let loss_arcs = relabelled.inner_arcs.iter().rev().filter(|arc| arc.label == loss);
        loss_arcs.for_each(|arc| loss_heads[arc.tail as usize] = Some(arc.head as usize));
    }
    let load_after = |node: u32| {
        let head = (*loss_heads.get(node as usize)?)?;
        Some(fitting.lanes.nth(&relabelled.loads, relabelled.positions[head] as usize))
    };
    let graph = targets.join(
        loads.len(),
        (0..).zip(loads).skip(1),
        load_after,
        relabelled.inner_arcs,
        &relabelled.source_arcs,
        loss,
    );
    ensure_size(graph.arcs.len(), "arcs")?;
    stages.push(graph.stage("with targets"));
    Ok((graph, stages))
}

/// The main-compressed graph of all patterns.
fn build_unpruned<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &FitIndex<N>,
    counts: &PatternCounts,
    control: &Control,
) -> Result<MainGraph> {
    let (lanes, loss) = (&fitting.lanes, problem.incarnations.len() as u32);
    let list = || SubsetSums::new(problem, levels, 0, Listing::Reachable, counts, control);
    let has_flags = fitting.flags.is_some();
    let sums = (problem.dimensions() == 1 && !has_flags).then(list).transpose()?;
    let skips_no_level = (1..).zip(levels).all(|(next, level)| level.after == next);
    let main = match sums {
        Some(sums) if sums.first_level == 0 && skips_no_level => {
            one_dimension::build(levels, lanes, sums, one_dimension::All, loss, control)?
        }
        _ if has_flags => depth_first::build(problem, levels, fitting, counts, None, control)?,
        sums => match breadth_first::build(problem, levels, lanes, counts, control)? {
            Some(main) => main,
            None => depth_first::build(problem, levels, fitting, counts, sums, control)?,
        },
    };
    if problem.binary { binary::split(problem, levels, lanes, main, control) } else { Ok(main) }
}
