//! One graph per bin type, side by side behind a common source.
//!
//! A path stays within one type's graph, which has just the patterns of that type. This is the
//! earlier method that the paper compares itself with: Brandão and Pedroso, *Multiple-choice Vector
//! Bin Packing: Arc-flow Formulation with Graph Compression*.
//!
//! ```text
//! S ··> the graph for capacity  6 ──> T1
//! S ··> the graph for capacity 10 ──> T2
//! ```

use super::dag::Dag;
use super::{Arc, Graph, SOURCE, Stage, ensure_size};
use crate::control::Control;
use crate::error::Result;
use crate::problem::Problem;

/// `problem` with only this bin type. Unlike other problems, it may have items that fit no bin.
pub(super) fn restricted(problem: &Problem, bin: usize) -> Problem {
    Problem {
        bins: vec![problem.bins[bin].clone()],
        items: problem.items.clone(),
        incarnations: problem.incarnations.clone(),
        conflicts: problem.conflicts.clone(),
        ..*problem
    }
}

/// Joins the graphs that `make` gives for each bin type, and adds up their stages.
pub(super) fn join(
    problem: &Problem,
    make: impl Fn(usize, &Control) -> Result<(Graph, Vec<Stage>)>,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let mut bins: Vec<usize> = (0..problem.bins.len()).collect();
    bins.sort_by_key(|&bin| &problem.bins[bin].capacity);
    let loss = problem.incarnations.len() as u32;
    let mut joined = Dag { nodes: 1, targets: Vec::new(), loss, arcs: Vec::new() };
    let (mut entries, mut all_stages) = (Vec::new(), Vec::new());
    for (rank, &bin) in bins.iter().enumerate() {
        let (graph, stages) = make(bin, &control.holding(joined.memory()))?;
        all_stages.push(stages);
        ensure_size(joined.arcs.len() + graph.arcs.len() + 2 * bins.len(), "arcs")?;
        let part = Dag::from(graph);
        let (source, target) = (joined.nodes as u32, part.first_target());
        let moved = |node| if node == target { Dag::pending_target(rank) } else { source + node };
        entries.push(Arc { tail: SOURCE, head: source, label: loss });
        let arcs = part.arcs.iter();
        joined.arcs.extend(arcs.map(|&it| Arc {
            tail: moved(it.tail),
            head: moved(it.head),
            ..it
        }));
        joined.nodes += target as usize;
    }
    joined.add_targets(&bins);
    joined.arcs.splice(..0, entries);
    let mut stages = Stage::totals(&all_stages);
    stages.push(joined.stage("bin types joined"));
    Ok((joined.into(), stages))
}
