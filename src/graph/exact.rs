//! A graph whose paths are exactly the valid patterns, for costs and rows that are not known.
//!
//! The paper's graph takes three liberties that are harmless only under its own objective. Each is
//! closed by restating the problem, so every builder and every reduction serves unchanged:
//!
//! | The paper's graph | The restated problem |
//! |---|---|
//! | A path may hold more of an item than its demand | A dimension counts the item's pieces |
//! | Once reduced, it has one incarnation in place of another | Each incarnation is an item |
//! | It has no empty bin unless that pays | Every bin pays |

use super::{Graph, Recipe, Stage, make};
use crate::control::Control;
use crate::error::Result;
use crate::instance::limits;
use crate::problem::{BinType, Incarnation, Problem, copies_in};

/// The graph, and its size after each step. A bin holds no more of an item than a packing may.
pub(crate) fn make_exact(
    problem: &Problem,
    recipe: Recipe,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let restated = restate(problem, control)?;
    make(&restated, recipe, None, &control.holding(restated.memory()))
}

/// The pieces of one item in one bin.
struct Copies {
    /// What its demand allows.
    allowed: u64,
    /// An upper bound on what the capacities allow.
    fitting: u64,
    incarnations: usize,
}

fn restate(problem: &Problem, control: &Control) -> Result<Problem> {
    let tally = control.tally("limiting the copies in a bin", 0);
    let mut copies = Vec::new();
    for options in problem.incarnations.chunk_by(|a, b| a.item == b.item) {
        tally.work(0, (problem.bins.len() + options.len()) * problem.dimensions())?;
        let most = problem.items[options[0].item].most();
        copies.push(Copies {
            allowed: if problem.binary { most.min(1) } else { most },
            fitting: most_that_fit(problem, options),
            incarnations: options.len(),
        });
    }
    // Binary patterns need no dimension, and so are much quicker to build.
    let could_exceed = |it: &Copies| (1..it.fitting).contains(&it.allowed);
    let binary =
        copies.iter().any(could_exceed) && copies.iter().all(|it| it.allowed.min(it.fitting) <= 1);
    let needs_dimension = |it: &Copies| could_exceed(it) && (!binary || it.incarnations > 1);
    let counted: Vec<usize> =
        (0..copies.len()).filter(|&it| needs_dimension(&copies[it])).collect();

    let (bins, incarnations) = (problem.bins.len(), problem.incarnations.len());
    let dimensions = problem.dimensions() + counted.len();
    limits::at_most(limits::DIMENSIONS, dimensions, "dimensions with the limits on copies")
        .and_then(|()| limits::vectors(bins, incarnations, dimensions))
        .map_err(|error| error.help("an item needs none if its demand is as many as fit a bin"))?;
    tally.add(0, (bins + incarnations) * dimensions * size_of::<u64>())?;

    let bins = problem.bins.iter().map(|bin| {
        let allowed = counted.iter().map(|&item| copies[item].allowed);
        BinType {
            capacity: bin.capacity.iter().copied().chain(allowed).collect(),
            cost: -1,
            ..bin.clone()
        }
    });
    let incarnations = problem.incarnations.iter().enumerate().map(|(own, it)| {
        let counts = counted.iter().map(|&item| u64::from(item == it.item));
        Incarnation { item: own, weight: it.weight.iter().copied().chain(counts).collect() }
    });
    Ok(Problem {
        bins: bins.collect(),
        items: problem.incarnations.iter().map(|it| problem.items[it.item].clone()).collect(),
        incarnations: incarnations.collect(),
        conflicts: problem.conflicts_of_incarnations()?,
        binary,
        ..*problem
    })
}

/// No bin has room for more pieces of an item with these `options`.
fn most_that_fit(problem: &Problem, options: &[Incarnation]) -> u64 {
    let least = |d: usize| options.iter().map(|option| option.weight[d]).min().unwrap_or(0);
    let least: Vec<u64> = (0..problem.dimensions()).map(least).collect();
    let in_bin = |bin: &BinType| copies_in(&bin.capacity, &least, u64::MAX);
    problem.bins.iter().map(in_bin).max().unwrap_or(0)
}
