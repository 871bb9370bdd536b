//! The main-compressed graph (the paper's Step 3) as the sweeps hand it over.

/// Marks the absence of a node.
pub(super) const NONE: u32 = u32::MAX;

/// A node's label is its *fill*: per dimension, the most room that any path from it takes up,
/// which is the largest capacity less the paper's φ. Fills fall along every arc, so the source has
/// the highest.
#[derive(Default)]
pub(super) struct Draft {
    /// The packed fill of each node. Nodes that the source cannot reach are to be ignored.
    pub fills: Vec<u64>,
    pub source: u32,
    /// Per level, the tail and head of each item arc.
    pub item_arcs: Vec<Vec<[u32; 2]>>,
    /// Per node, the head of its loss arc or [`NONE`]. A node has at most one, made at the last
    /// level at which its fill can be reached.
    pub loss_heads: Vec<u32>,
    /// The number of item arcs.
    pub arcs: usize,
}

impl Draft {
    pub fn new(levels: usize) -> Self {
        Self { item_arcs: vec![Vec::new(); levels], ..Self::default() }
    }

    /// Makes room for nodes below `nodes`.
    pub fn grow(&mut self, nodes: usize) {
        self.loss_heads.resize(nodes, NONE);
    }

    /// Stores the item arcs of `level`, and empties `arcs` for the next.
    pub fn finish_level(&mut self, level: usize, arcs: &mut Vec<[u32; 2]>) {
        self.arcs += arcs.len();
        self.item_arcs[level] = arcs.clone();
        arcs.clear();
    }

    pub fn memory(&self) -> usize {
        8 * (self.arcs + self.fills.len()) + 4 * self.loss_heads.len()
    }
}
