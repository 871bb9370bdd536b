//! In one dimension: replaces the loss arcs by one chain through all nodes, and keeps of each
//! item's arcs only as many as the chain needs.
//!
//! Give each node a load that every arc raises by at least its weight, and join it only to bin
//! types that hold that load. Then no path overfills a bin, whichever arcs there are. So a loss arc
//! may lead from each node to the next, and an item arc may end at the first node with enough load.
//! An arc that encloses another of its item is not needed, since the chain leads to that one and on.
//!
//! ```text
//! 2 ··> 3 ──i──> 7 ··> 8     2 ──i──> 8 is dropped
//! ```
//!
//! Every pattern stays. A new path may hold more of an item than its demand, but it fits its bin.

use crate::graph::LOWERED;
use crate::graph::dag::Dag;
use crate::graph::{Arc, SOURCE};
use crate::instance::{Feature, Features};
use crate::problem::Problem;

/// The chain makes new paths, and knows them to be valid from their weight alone.
pub(super) const SUPPORTS: Features = LOWERED.without(&[Feature::Conflicts]);

/// The nodes must be in the order of their loads, as full compression leaves them.
pub(super) fn apply(dag: &mut Dag, problem: &Problem) {
    let (loss, first_target) = (dag.loss, dag.first_target());
    let is_replaced = |arc: &Arc| arc.label == loss && (1..first_target).contains(&arc.tail);
    let weights: Vec<u64> = problem.incarnations.iter().map(|it| it.weight[0]).chain([0]).collect();
    let loads = loads(dag, &weights);
    let chain = chain(dag, problem, &loads);
    if chain.len() > dag.arcs.iter().filter(|arc| is_replaced(arc)).count() {
        // With nearly as many bin types as nodes, the chain could add more than it saves.
        return;
    }

    // From the last tail back, an arc is kept unless it encloses one that is kept. Its head then
    // moves to the first node with enough load.
    let mut nearest_heads = vec![u32::MAX; problem.items.len()];
    let mut kept = dag.arcs.len();
    for at in (0..dag.arcs.len()).rev() {
        let mut arc = dag.arcs[at];
        if let Some(incarnation) = problem.incarnations.get(arc.label as usize) {
            let nearest_head = &mut nearest_heads[incarnation.item];
            // The chain leaves out the source, so that no bin is empty.
            if arc.head >= *nearest_head && arc.tail != SOURCE {
                continue;
            }
            let load = loads[arc.tail as usize] + weights[arc.label as usize];
            if loads[arc.head as usize - 1] >= load {
                arc.head = loads.partition_point(|&other| other < load) as u32;
            }
            *nearest_head = arc.head;
        } else if is_replaced(&arc) {
            continue;
        }
        kept -= 1;
        dag.arcs[kept] = arc;
    }
    dag.arcs.splice(..kept, chain);
    dag.sort();
}

/// The longest path to each node but the targets, once the chain is there.
fn loads(dag: &Dag, weights: &[u64]) -> Vec<u64> {
    let mut loads = vec![0; dag.nodes];
    let mut arcs = dag.arcs.iter().peekable();
    let mut load = 0;
    for node in 0..dag.first_target() {
        load = loads[node as usize].max(load);
        loads[node as usize] = load;
        while let Some(arc) = arcs.next_if(|arc| arc.tail == node) {
            let head = &mut loads[arc.head as usize];
            *head = (load + weights[arc.label as usize]).max(*head);
        }
    }
    loads.truncate(dag.first_target() as usize);
    loads
}

/// The chain, and an arc into each target from the last node that it holds.
fn chain(dag: &Dag, problem: &Problem, loads: &[u64]) -> Vec<Arc> {
    let link = |tail, head| Arc { tail, head, label: dag.loss };
    let mut exits: Vec<Arc> = (problem.bins.iter().zip(&dag.targets))
        .map(|(bin, &target)| (loads.partition_point(|&load| load <= bin.capacity[0]), target))
        .filter(|&(held, _)| held > 1)
        .map(|(held, target)| link(held as u32 - 1, target))
        .collect();
    // Each target leads to the next larger.
    exits.sort();
    exits.dedup_by_key(|arc| arc.tail);
    (2..dag.first_target()).map(|head| link(head - 1, head)).chain(exits).collect()
}
