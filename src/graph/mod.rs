//! Arc-flow graphs: every valid pattern is a path from the source to its bin type's target.
//!
//! An *item arc* carries one piece of an *incarnation*, which is one of the sizes that an item may
//! take. A *loss arc* carries nothing, and a *feedback arc* leads from a target back to the source.
//!
//! | Module | Job |
//! |---|---|
//! | `build` | The graph of Brandão, *VPSolver 3: Multiple-choice Vector Packing Solver* (arXiv:1602.04876) |
//! | `order` | The order of the items in a pattern, which conflicts make a choice |
//! | `trial` | Building samples, to choose between orders or between ways to state conflicts |
//! | `least_loads` | The graph for bins that must reach a load, which that compression would spoil |
//! | `groups`, `per_bin` | One graph per group or per bin type, joined |
//! | `reduce` | Passes that make a graph smaller and keep its patterns |
//! | `classes` | Leaving out the paths with too many classes |
//! | `prune` | Leaving out the patterns that cannot improve on a known packing |
//! | `exact` | A graph with just the valid patterns, for a model whose costs are unknown |
//! | `route` | Finding the path of a given pattern |
//! | `size`, `advice` | The limits, and what to tell a user who reaches one |

mod advice;
mod arc_items;
mod build;
mod classes;
mod dag;
mod exact;
mod groups;
mod least_loads;
#[cfg(test)]
pub(crate) mod oracle;
mod order;
mod per_bin;
mod prune;
mod reduce;
mod route;
mod size;
#[cfg(test)]
mod tests;
mod trial;

pub use build::Compression;
pub(crate) use dag::Lists;
pub(crate) use exact::make_exact;
pub(crate) use prune::Pruning;
pub(crate) use reduce::{stand_ins, undominated};
pub(crate) use route::Router;
pub(crate) use size::{MAX_SIZE, ensure_room_for, ensure_size, least_arcs};
pub(crate) use trial::smallest_problem;

use self::build::build_in_order;
use crate::control::Control;
use crate::error::{Result, option};
use crate::instance::{Feature, Features};
use crate::problem::{Part, Problem};

/// The node at which every pattern starts.
pub(crate) const SOURCE: u32 = 0;

/// The features that reach a graph only as weights, capacities, demands, conflicts and groups, or,
/// as classes do, only after it is built and reduced.
const LOWERED: Features = Features::VECTOR_PACKING.with(&[
    Feature::Conflicts,
    Feature::Groups,
    Feature::Partial,
    Feature::Extras,
    Feature::Classes,
    Feature::Balance,
]);

/// A directed multigraph whose cycles each hold one feedback arc, from a target to [`SOURCE`].
///
/// Every other arc goes from a lower node to a higher one. No path to a target overfills its bin
/// type, though it may hold more of an item than its demand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    /// Nodes are `0..nodes`.
    pub nodes: usize,
    /// The node of each bin type. These are the highest nodes.
    pub targets: Vec<u32>,
    /// The label of arcs that carry no item: the number of incarnations.
    pub loss: u32,
    /// An arc's position is its column. Built graphs have three runs, each sorted: arcs that
    /// neither leave the source nor enter a target, arcs that leave the source, and the rest.
    pub arcs: Vec<Arc>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Arc {
    pub tail: u32,
    pub head: u32,
    /// An incarnation, or [`Graph::loss`].
    pub label: u32,
}

/// The size of the graph after one step of its construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The step, such as "main compression".
    pub name: &'static str,
    /// The number of nodes.
    pub vertices: usize,
    /// The number of arcs.
    pub arcs: usize,
}

impl Stage {
    /// The sums over several graphs, for the stages that all of them went through.
    pub(crate) fn totals(graphs: &[Vec<Self>]) -> Vec<Self> {
        let total = |&Self { name, .. }: &Self| {
            graphs.iter().try_fold(Self { name, vertices: 0, arcs: 0 }, |sum, stages| {
                let own = stages.iter().find(|stage| stage.name == name)?;
                Some(Self {
                    name,
                    vertices: sum.vertices + own.vertices,
                    arcs: sum.arcs + own.arcs,
                })
            })
        };
        graphs.first().into_iter().flatten().filter_map(total).collect()
    }
}

/// How a graph is made. The default is the paper's way.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Recipe {
    pub compression: Compression,
    pub per_bin: bool,
    pub reduce: bool,
}

/// The graph of `problem`, and its size after each step. It may lack the patterns that `pruning`
/// does not need.
pub(crate) fn make(
    problem: &Problem,
    recipe: Recipe,
    pruning: Option<&Pruning>,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let has_least_loads = problem.features.has_least_loads();
    let supported = if has_least_loads { least_loads::SUPPORTS } else { build::SUPPORTS };
    problem.features.require_within(supported, "an arc-flow graph")?;
    if pruning.is_some() {
        require_prunable(problem.features)?;
    }
    ensure_room_for(least_arcs(problem, pruning), control)
        .and_then(|()| follow(problem, recipe, pruning, control))
        .map_err(|error| advice::explain(error, problem, recipe.compression))
}

/// Refuses, by name, the features under which no graph is pruned.
pub(crate) fn require_prunable(features: Features) -> Result<()> {
    features.require_within(prune::SUPPORTS, option("prune"))
}

/// Splits the problem as far as it and the `recipe` ask, and builds the graph of each part.
fn follow(
    problem: &Problem,
    recipe: Recipe,
    pruning: Option<&Pruning>,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    if problem.has_groups() {
        let of_part = |part: &Part, control: &Control| {
            follow(&part.problem, recipe, pruning.map(|it| it.of_part(part)).as_ref(), control)
        };
        groups::join(problem, of_part, control)
    } else if recipe.per_bin {
        let of_bin = |bin: usize, control: &Control| {
            let (problem, pruning) =
                (per_bin::restricted(problem, bin), pruning.map(|it| it.of_bin(bin)));
            follow(&problem, Recipe { per_bin: false, ..recipe }, pruning.as_ref(), control)
        };
        per_bin::join(problem, of_bin, control)
    } else {
        let order = || order::choose(problem, control);
        let (mut graph, mut stages) = if problem.features.has_least_loads() {
            least_loads::build(problem, &build::paper_order(problem), recipe.compression, control)?
        } else if recipe.reduce {
            reduce::reduce(problem, &order()?, recipe.compression, pruning, control)?
        } else {
            build_in_order(problem, &order()?, recipe.compression, pruning, control)?
        };
        if let Some(most) = problem.max_classes {
            graph = classes::count(problem, graph.into(), most, control)?.into();
            stages.push(graph.stage("classes counted"));
        }
        Ok((graph, stages))
    }
}

impl Graph {
    /// The lowest target; all nodes from here on are targets.
    pub fn first_target(&self) -> u32 {
        (self.nodes - self.targets.len()) as u32
    }

    /// The bin type of each target, from the lowest node up.
    pub fn bins_by_target(&self) -> Vec<usize> {
        let mut bins: Vec<usize> = (0..self.targets.len()).collect();
        bins.sort_by_key(|&bin| self.targets[bin]);
        bins
    }

    pub fn stage(&self, name: &'static str) -> Stage {
        Stage { name, vertices: self.nodes, arcs: self.arcs.len() }
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.arcs.as_slice())
    }
}
