//! One graph per group, side by side between a common source and common targets.
//!
//! A path that leaves the source stays within one group's graph, so a bin holds one group. A bin
//! type that serves several groups has one target and one feedback arc, whose bound is its stock.
//! So groups add no dimension, and the size of the graph is the sum of the groups' sizes.
//!
//! ```text
//! S ──> the graph for oak  ──> T
//! S ──> the graph for pine ──> T
//! ```

use super::dag::Dag;
use super::{Arc, Graph, SOURCE, Stage, ensure_size};
use crate::control::Control;
use crate::error::Result;
use crate::problem::{Part, Problem};

/// Joins the graphs that `make` gives for each group, and adds up their stages.
pub(super) fn join(
    problem: &Problem,
    make: impl Fn(&Part, &Control) -> Result<(Graph, Vec<Stage>)>,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let loss = problem.incarnations.len() as u32;
    let paying = (0..problem.bins.len()).filter(|&bin| problem.bins[bin].is_prepaid());
    let arcs = paying.map(|bin| Arc { tail: SOURCE, head: Dag::pending_target(bin), label: loss });
    let mut joined = Dag { nodes: 1, targets: Vec::new(), loss, arcs: arcs.collect() };
    let mut all_stages = Vec::new();
    for part in problem.parts() {
        let (graph, stages) = make(&part, &control.holding(joined.memory()))?;
        ensure_size(joined.arcs.len() + graph.arcs.len() + 2 * problem.bins.len(), "arcs")?;
        append(&mut joined, &part, graph);
        all_stages.push(stages);
    }

    joined.add_targets(&Vec::from_iter(0..problem.bins.len()));
    joined.sort();
    joined.arcs.dedup();
    let mut stages = Stage::totals(&all_stages);
    stages.push(joined.stage("groups joined"));
    Ok((joined.into(), stages))
}

/// Adds a group's graph. A target that leads on to the group's larger bin types stays a node of the
/// group, since other groups may not have those types.
fn append(joined: &mut Dag, part: &Part, graph: Graph) {
    let (first_target, bins) = (graph.first_target(), graph.bins_by_target());
    let mut leads_on = vec![false; bins.len()];
    for arc in graph.arcs.iter().filter(|arc| arc.tail >= first_target && arc.head != SOURCE) {
        leads_on[(arc.tail - first_target) as usize] = true;
    }
    let offset = joined.nodes as u32 - 1;
    joined.nodes += first_target as usize - 1;
    let mut targets = Vec::new();
    for (bin, leads_on) in bins.into_iter().zip(leads_on) {
        let (own, common) = (joined.nodes as u32, Dag::pending_target(part.bins[bin]));
        targets.push(if leads_on { own } else { common });
        if leads_on {
            joined.arcs.push(Arc { tail: own, head: common, label: joined.loss });
            joined.nodes += 1;
        }
    }
    let node = |node: u32| match node.checked_sub(first_target) {
        Some(target) => targets[target as usize],
        None if node == SOURCE => SOURCE,
        None => node + offset,
    };
    let loss = joined.loss;
    let label = |label: u32| part.incarnations.get(label as usize).map_or(loss, |&it| it as u32);
    let forward = graph.arcs.iter().filter(|arc| arc.head != SOURCE);
    joined.arcs.extend(forward.map(|arc| Arc {
        tail: node(arc.tail),
        head: node(arc.head),
        label: label(arc.label),
    }));
}
