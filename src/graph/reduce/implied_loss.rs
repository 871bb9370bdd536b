//! Drops each loss arc whose ends a longer path of loss arcs also joins.
//!
//! That is safe because a path can take the detour and carry the same. The graph has no cycles, so
//! every arc of the detour is shorter than the one it replaces, and some detour always stays.
//!
//! ```text
//! a ··> b ··> c     a ··> c is dropped
//! ```
//!
//! Most of the dropped arcs are those into targets, which the builder gives to every node.

use super::walk::Walk;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::dag::{Dag, Lists};
use crate::instance::{Feature, Features};

/// Paths carry just what they did, so this pass is right wherever the graph is.
pub(super) const SUPPORTS: Features =
    Features::DOWNWARD_CLOSED.with(&[Feature::Balance, Feature::Classes]);

pub(super) fn remove(dag: &mut Dag, control: &Control) -> Result<()> {
    let links = Lists::new(dag.nodes, dag.loss_arcs().map(|arc| (arc.tail, arc.head)));
    let mut walk = Walk::new(dag.nodes);
    let (mut seconds, mut is_implied) = (Vec::new(), Vec::new());
    for tail in 0..dag.nodes {
        if tail % 4096 == 0 {
            let progress = Progress::new("dropping implied loss arcs", tail, dag.nodes);
            control.checkpoint(progress.arcs(dag.arcs.len()))?;
        }
        let heads = links.of(tail as u32);
        let &[ref nearer @ .., farthest] = heads else { continue };
        seconds.clear();
        seconds.extend(nearer.iter().flat_map(|&head| links.of(head)));
        walk.spread(&seconds, &links, |node| node <= farthest);
        is_implied.extend(heads.iter().map(|&head| walk.has_reached(head)));
    }
    let mut is_implied = is_implied.into_iter();
    dag.arcs.retain(|arc| arc.label != dag.loss || is_implied.next() == Some(false));
    Ok(())
}
