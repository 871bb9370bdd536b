//! Merges nodes with the same outgoing arcs, and then nodes with the same incoming arcs.
//!
//! Two nodes have the same *future* if their arcs have the same labels and heads, or if the only
//! arc from one is a loss arc to the other. Merging them is safe because a path that reaches either
//! could already go on in every way that the merged node offers. The *past* is the same in the
//! reversed graph. The source and the targets are never merged into another node.
//!
//! The labels must be equal: another incarnation of the same item may not fit what came before.
//!
//! ```text
//! a ──i──> c     b ──i──> c     a and b become one
//! a ··> b, and nothing else     a becomes b
//! ```

use hashbrown::HashTable;

use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::LOWERED;
use crate::graph::arc_items::ArcItem;
use crate::graph::dag::{Dag, Lists};
use crate::graph::{Arc, SOURCE};
use crate::instance::Features;

/// Of parallel arcs of one item only one stays, so its incarnation must not matter.
pub(super) const SUPPORTS: Features = LOWERED;

pub(in crate::graph) fn merge(
    dag: &mut Dag,
    arc_items: &[ArcItem],
    control: &Control,
) -> Result<()> {
    for side in [Side::Future, Side::Past] {
        let progress = Progress::new("merging nodes", side as usize, 2);
        control.checkpoint(progress.arcs(dag.arcs.len()))?;
        let representatives = representatives(dag, side);
        contract(dag, arc_items, &representatives, side);
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Future,
    Past,
}

impl Side {
    /// The end of `arc` whose future or past it is part of, and the other end.
    fn ends(self, arc: &Arc) -> (u32, u32) {
        if self == Self::Future { (arc.tail, arc.head) } else { (arc.head, arc.tail) }
    }
}

/// Per node, the node that takes its place: itself, or one further to `side`.
fn representatives(dag: &Dag, side: Side) -> Vec<u32> {
    let steps = dag.arcs.iter().map(|arc| {
        let (node, neighbour) = side.ends(arc);
        (node, (neighbour, arc.label))
    });
    let steps = Lists::new(dag.nodes, steps);
    let signature = |node: u32, representatives: &[u32], list: &mut Vec<u64>| {
        let key = |&(to, label): &(u32, u32)| {
            u64::from(representatives[to as usize]) << 32 | u64::from(label)
        };
        list.clear();
        list.extend(steps.of(node).iter().map(key));
        list.sort();
        list.dedup();
    };
    let mut inner: Vec<u32> = (SOURCE + 1..dag.first_target()).collect();
    if side == Side::Future {
        inner.reverse();
    }
    let mut representatives: Vec<u32> = (0..dag.nodes as u32).collect();
    let mut known = HashTable::<(u64, u32)>::with_capacity(inner.len());
    let (mut own, mut other) = (Vec::new(), Vec::new());
    for node in inner {
        signature(node, &representatives, &mut own);
        representatives[node as usize] = match own[..] {
            [only] if only as u32 == dag.loss => (only >> 32) as u32,
            _ => {
                let hash = own.iter().fold(0, mix);
                let is_equivalent = |&(its_hash, earlier): &(u64, u32)| {
                    its_hash == hash && {
                        signature(earlier, &representatives, &mut other);
                        own == other
                    }
                };
                known.entry(hash, is_equivalent, |entry| entry.0).or_insert((hash, node)).get().1
            }
        };
    }
    representatives
}

fn mix(hash: u64, word: &u64) -> u64 {
    (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26)
}

/// Hands each node's arcs to its representative, which already has those on `side`, and closes the gaps.
fn contract(dag: &mut Dag, arc_items: &[ArcItem], representatives: &[u32], side: Side) {
    let stays = |node: u32| representatives[node as usize] == node;
    let mut numbers = vec![0; dag.nodes];
    let survivors = (0..dag.nodes as u32).filter(|&node| stays(node));
    dag.nodes = (0..).zip(survivors).map(|(number, node)| numbers[node as usize] = number).count();
    if dag.nodes == numbers.len() {
        return;
    }
    let number = |node: u32| numbers[representatives[node as usize] as usize];
    dag.targets.iter_mut().for_each(|target| *target = number(*target));
    dag.arcs.retain_mut(|arc| {
        let is_kept = stays(side.ends(arc).0);
        (arc.tail, arc.head) = (number(arc.tail), number(arc.head));
        is_kept
    });
    dag.sort();
    dag.arcs.dedup_by_key(|arc| (arc.tail, arc.head, arc_items[arc.label as usize].item));
}
