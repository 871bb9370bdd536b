//! The graph of the main compression (the paper's Step 3), as its builders hand it over.

use super::labels::Lanes;
use super::registry::Registry;
use crate::graph::Arc;

/// Marks the absence of a node.
pub(super) const NONE: u32 = u32::MAX;

/// A node's label is its fill. Fills fall along every arc, so the source has the highest. The order
/// of nodes and arcs has no effect on the finished graph.
pub(super) struct MainGraph {
    /// The packed fill of each node. Nodes that the source cannot reach are to be ignored.
    pub fills: Vec<u64>,
    pub source: u32,
    /// The finished graph's arcs take over this memory.
    pub arcs: Vec<Arc>,
    /// Whether an arc may be there more than once.
    pub has_repeats: bool,
}

/// Makes room for `more` arcs. Doubling would ask for far more address space than is counted.
pub(super) fn reserve(arcs: &mut Vec<Arc>, more: usize) {
    if arcs.capacity() - arcs.len() < more {
        arcs.reserve_exact(more.max(arcs.len() / 4));
    }
}

/// Moves `new` to the end of `arcs`, each arc once.
pub(super) fn append_distinct(arcs: &mut Vec<Arc>, new: &mut Vec<Arc>) {
    let (two_words, mut seen) =
        (Lanes::new(&[i64::MAX as u64; 2]).fixed::<2>(), Registry::default());
    seen.reset(new.len());
    for Arc { tail, head, label } in new.drain(..) {
        seen.number(&two_words, &[u64::from(tail) << 32 | u64::from(head), label.into()]);
    }
    reserve(arcs, seen.len());
    let arc = |&[ends, label]: &[u64; 2]| Arc {
        tail: (ends >> 32) as u32,
        head: ends as u32,
        label: label as u32,
    };
    arcs.extend(seen.labels.as_chunks().0.iter().map(arc));
}
