//! Contracts the chains of loss arcs in a main graph, as a quick start to the final compression.
//!
//! A node that only one arc enters, and that a loss arc, has the load of the arc's tail. So the
//! final compression would merge the two. In many dimensions and with conflicts most nodes are of
//! this kind, and merging them first spares finding and sorting their loads.
//!
//! ```text
//! ──6──> a ··> b ··> c <──4──     a and b are one chain, and c starts another
//! ```

use std::hint::select_unpredictable;

use super::labels::Lanes;
use super::main_graph::{MainGraph, NONE};
use crate::graph::Arc;

/// With more arcs to a node than this, the nodes take too little of the time.
const ARCS_PER_NODE: usize = 7;

/// Set in an entry that is the number of a chain, and not that of an earlier node in it.
const CHAIN: u32 = 1 << 31;

/// Makes each chain one node with the fill of its first, if that is worth the time. Returns per new
/// node how many old ones it stands for.
pub(super) fn contract<const N: usize>(
    main: &mut MainGraph,
    lanes: &Lanes<N>,
    loss: u32,
) -> Option<Vec<u32>> {
    let (words, nodes) = (lanes.words(), main.fills.len() / lanes.words());
    if main.arcs.len() > ARCS_PER_NODE * nodes {
        return None;
    }
    // Per node, the tail of its only arc if that is a loss arc, and else `NONE` or `CHAIN`.
    let mut entries = vec![NONE; nodes];
    for &Arc { tail, head, label } in &main.arcs {
        let entry = &mut entries[head as usize];
        *entry = select_unpredictable((*entry == NONE) & (label == loss), tail, CHAIN);
    }
    let (mut chains, mut open, mut left) = (0, vec![0; nodes], 0);
    for (node, entry) in entries.iter_mut().enumerate() {
        let is_first = *entry >= CHAIN;
        *entry = select_unpredictable(is_first, CHAIN | chains as u32, *entry);
        main.fills.copy_within(node * words..(node + 1) * words, chains * words);
        open[left] = node as u32;
        (chains, left) = (chains + usize::from(is_first), left + usize::from(!is_first));
    }
    main.fills.truncate(chains * words);
    main.fills.shrink_to_fit();
    // Each round doubles how far an entry leads.
    while left > 0 {
        for at in 0..std::mem::take(&mut left) {
            let node = open[at] as usize;
            entries[node] = entries[entries[node] as usize];
            open[left] = node as u32;
            left += usize::from(entries[node] < CHAIN);
        }
    }
    drop(open);

    let chain = |node: u32| entries[node as usize] ^ CHAIN;
    let mut kept = 0;
    for at in 0..main.arcs.len() {
        let Arc { tail, head, label } = main.arcs[at];
        let arc = Arc { tail: chain(tail), head: chain(head), label };
        main.arcs[kept] = arc;
        kept += usize::from(arc.tail != arc.head);
    }
    main.arcs.truncate(kept);
    main.source = chain(main.source);
    let mut lengths = vec![0; chains];
    (0..nodes as u32).for_each(|node| lengths[chain(node) as usize] += 1);
    Some(lengths)
}
