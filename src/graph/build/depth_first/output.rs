//! What one thread of the recursion adds to the graph.

use super::hash_table::{Reservation, SharedTable};
use super::shared::NodeData;
use crate::graph::Arc;
use crate::graph::build::fitting::FitIndex;

#[derive(Default)]
pub(super) struct NodeBuffer {
    pub nodes: Reservation,
    /// The item arcs since the last report. Those for further copies may be repeats.
    pub arcs: Vec<Arc>,
    pub has_repeats: bool,
    /// If all bin types are alike, the node at which every path ends, once this thread has met it.
    pub only_final_node: Option<u32>,
}

impl NodeBuffer {
    /// The node of `room` once it takes nothing more. Sets `fill` to that node's.
    #[inline(always)]
    pub fn final_node<const N: usize>(
        &mut self,
        nodes: &SharedTable<NodeData>,
        fitting: &FitIndex<N>,
        room: &[u64],
        fill: &mut [u64],
    ) -> u32 {
        fitting.final_fill(room, fill);
        if let Some(node) = self.only_final_node {
            return node;
        }
        let node = nodes.number(&fitting.lanes, fill, &mut self.nodes, |at, it| it.close(at));
        self.only_final_node = fitting.is_uniform().then_some(node);
        node
    }
}
