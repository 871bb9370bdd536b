//! Solves the rooms that allow few patterns, which are nearly all rooms.
//!
//! The patterns of such a room are first listed as a tree, which gives every fill and reads no
//! shared table. Nodes are then looked up from the root, and only as far as they are new. The fills
//! are those of the recursion, so the graph is the same.
//!
//! ```text
//! room 8, levels 5, 4 and 3:    3     4 ── 3     5 ── 3     five patterns, and the fill 8
//! ```

use std::ops::Range;

use multiversion::multiversion;

use super::hash_table::SharedTable;
use super::output::NodeBuffer;
use super::shared::NodeData;
use crate::graph::Arc;
use crate::graph::build::bits::ones;
use crate::graph::build::fitting::{FitIndex, LevelBits};
use crate::graph::build::labels::EightLabels;
use crate::graph::build::levels::Level;

/// The most patterns in a tree. This also bounds the depth of the calls that walk it.
pub(super) const MAX_PATTERNS: usize = 48;

pub(super) struct PatternTree<'a, const N: usize> {
    levels: &'a [Level<'a>],
    fitting: &'a FitIndex<N>,
    /// The most patterns that this tree takes.
    limit: usize,
    /// The first `len` are in use. Those that fit one room lie together, from the last level back,
    /// and the first `roots` fit the room itself.
    pieces: [PatternNode; 2 * MAX_PATTERNS],
    len: usize,
    roots: usize,
    /// The weights of the roots.
    weights: [EightLabels; MAX_PATTERNS / EightLabels::LABELS],
    /// Per piece, the fill of its room at its level.
    fills: Vec<u64>,
}

/// A pattern, as its last piece.
#[derive(Clone, Copy, Default)]
struct PatternNode {
    level: u32,
    /// The root of the same level.
    root: u8,
    /// The copies of the level just before it, if those limit how many may follow; else 0.
    taken: u8,
    /// The first of the pieces that may follow it, and their number.
    next: [u8; 2],
}

impl<'a, const N: usize> PatternTree<'a, N> {
    pub fn new(levels: &'a [Level<'a>], fitting: &'a FitIndex<N>, limit: usize) -> Self {
        let (pieces, weights) = ([PatternNode::default(); _], [EightLabels::default(); _]);
        let fills = vec![0; limit * fitting.lanes.words()];
        Self { levels, fitting, limit, pieces, len: 0, roots: 0, weights, fills }
    }

    /// Lists the patterns of `room` from the level `from` on, and returns their number unless they
    /// are too many. `within` is as for [`FitIndex::previous`].
    #[inline(always)]
    pub fn grow(&mut self, room: &[u64], from: usize, within: &[LevelBits]) -> Option<usize> {
        let fitting = self.fitting;
        let (mut cursor, mut roots) = (fitting.cursor(room, from), 0);
        // The sieves know too few of the dimensions of long labels to tell.
        if N != 0 && cursor.candidates() > self.limit {
            return None;
        }
        while let Some(level) = fitting.previous(room, &mut cursor, within) {
            if roots == self.limit {
                return None;
            }
            self.pieces[roots] =
                PatternNode { level: level as u32, root: roots as u8, ..PatternNode::default() };
            self.weights[roots / EightLabels::LABELS]
                .set(roots % EightLabels::LABELS, fitting.weight(level));
            roots += 1;
        }
        (self.len, self.roots) = (roots, roots);
        (roots == 0 || expand(fitting, self, room, 0..roots)).then_some(self.len)
    }

    /// The node of the `room` whose patterns are listed, with all that follows it made. Sets `fill`
    /// to that node's. This adds at most two nodes for each pattern, and one more.
    #[inline(always)]
    pub fn node(
        &self,
        nodes: &SharedTable<NodeData>,
        output: &mut NodeBuffer,
        room: &[u64],
        fill: &mut [u64],
    ) -> u32 {
        if self.roots == 0 {
            return output.final_node(nodes, self.fitting, room, fill);
        }
        self.fitting.lanes.copy(fill, self.fill(self.roots - 1));
        self.node_among(nodes, output, room, 0..self.roots)
    }

    /// The node of `room` if only `pieces` may be taken, with all that follows it made.
    #[inline(always)]
    fn node_among(
        &self,
        nodes: &SharedTable<NodeData>,
        output: &mut NodeBuffer,
        room: &[u64],
        pieces: Range<usize>,
    ) -> u32 {
        let lanes = &self.fitting.lanes;
        let Some(last) = pieces.clone().next_back() else {
            let known = output.only_final_node;
            return known.unwrap_or_else(|| {
                output.final_node(nodes, self.fitting, room, &mut lanes.zero())
            });
        };
        let PatternNode { level, taken, .. } = self.pieces[last];
        match nodes.find(lanes, self.fill(last)) {
            Some(node) if taken == 0 && nodes.value(node).has_arcs(level) => node,
            _ => make(self, nodes, output, room, pieces),
        }
    }

    #[inline(always)]
    fn fill(&self, piece: usize) -> &[u64] {
        self.fitting.lanes.nth(&self.fills, piece)
    }

    /// Lists those of the `roots` that may follow the piece `at`, which leaves the `rest` of `room`.
    #[inline(always)]
    fn follow(&mut self, at: usize, roots: u64, room: &[u64], rest: &[u64]) -> Range<usize> {
        let (fitting, start, piece) = (self.fitting, self.len, self.pieces[at]);
        let Level { copies, after, .. } = self.levels[piece.level as usize];
        for root in ones(roots) {
            let mut next = PatternNode { next: [0; 2], ..self.pieces[root] };
            let mut may_follow = next.level as usize >= after;
            if next.level == piece.level && u64::from(piece.taken) + 1 < copies {
                let is_limited = piece.taken > 0
                    || fitting.admits(room, fitting.total_weight(piece.level as usize));
                (next.taken, may_follow) = (if is_limited { piece.taken + 1 } else { 0 }, true);
            }
            if may_follow && fitting.admits(rest, fitting.weight(next.level as usize)) {
                self.pieces[self.len] = next;
                self.len += 1;
            }
        }
        self.pieces[at].next = [start as u8, (self.len - start) as u8];
        start..self.len
    }
}

/// Lists what may follow each of the `pieces` that fit `room`, and finds their fills. Returns false
/// once the tree is past its limit.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn expand<const N: usize>(
    fitting: &FitIndex<N>,
    tree: &mut PatternTree<N>,
    room: &[u64],
    pieces: Range<usize>,
) -> bool {
    let (lanes, room) = (&fitting.lanes, fitting.lanes.nth(room, 0));
    let (mut fill, mut rest) = (lanes.zero(), lanes.zero());
    fitting.final_fill(room, &mut fill);
    for at in pieces {
        let PatternNode { level, root, .. } = tree.pieces[at];
        let weight = fitting.weight(level as usize);
        lanes.copy(&mut rest, room);
        fitting.take(&mut rest, 1, level as usize);
        let candidates = usize::from(root) + usize::from(tree.levels[level as usize].copies > 1);
        let roots = lanes.may_fit(&tree.weights, candidates, &rest);
        // Most pieces are the last that fit their bin.
        if roots == 0 && fitting.is_uniform() {
            lanes.raise(&mut fill, weight);
        } else {
            let next = tree.follow(at, roots, room, &rest);
            if next.is_empty() {
                fitting.final_fill(&rest, lanes.nth_mut(&mut tree.fills, at));
            } else if tree.len > tree.limit || !expand(fitting, tree, &rest, next.clone()) {
                return false;
            }
            lanes.copy(&mut rest, lanes.nth(&tree.fills, next.last().unwrap_or(at)));
            fitting.put_before(&mut rest, level as usize);
            lanes.raise(&mut fill, &rest);
        }
        lanes.copy(lanes.nth_mut(&mut tree.fills, at), &fill);
    }
    true
}

/// As [`PatternTree::node_among`], for a node that is new or lacks arcs.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn make<const N: usize>(
    tree: &PatternTree<N>,
    nodes: &SharedTable<NodeData>,
    output: &mut NodeBuffer,
    room: &[u64],
    pieces: Range<usize>,
) -> u32 {
    let (fitting, lanes) = (tree.fitting, &tree.fitting.lanes);
    let (fill, mut label) = (tree.fill(pieces.end - 1), lanes.zero());
    // The node's own pieces are those that have its fill, and its loss arc leads to the others.
    let others = pieces.clone().rfind(|&at| !lanes.equal(tree.fill(at), fill));
    let others = pieces.start..others.map_or(pieces.start, |last| last + 1);
    let own = &tree.pieces[others.end..pieces.end];
    let mut tail = tree.node_among(nodes, output, room, others);
    fitting.final_fill(room, &mut label);
    if !lanes.equal(&label, fill) {
        tail = nodes.before(lanes, tail, own[0].level as usize, fill, &mut output.nodes);
    }
    let lowest = own.iter().rfind(|piece| piece.taken == 0);
    let made = lowest.map_or(0, |piece| nodes.value(tail).claim(piece.level));
    for piece in own.iter().rev().take_while(|piece| piece.taken > 0 || piece.level < made) {
        lanes.copy(&mut label, room);
        fitting.take(&mut label, 1, piece.level as usize);
        let [first, count] = piece.next.map(usize::from);
        let head = tree.node_among(nodes, output, &label, first..first + count);
        output.arcs.push(Arc { tail, head, label: tree.levels[piece.level as usize].label });
        output.has_repeats |= piece.taken > 0;
    }
    tail
}
