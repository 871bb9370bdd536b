//! A k-d tree of shapes, which finds the one with the highest priority that fits a room.

use crate::problem::fits;

/// The shapes in a leaf of the tree.
const LEAF: usize = 8;

/// Shapes are known by their *slots*, which are their positions in the tree's order.
pub(super) struct KdTree {
    dimensions: usize,
    /// Per slot.
    pub shapes: Vec<usize>,
    /// Per slot; negative while it is hidden, and 0 once it is removed.
    priorities: Vec<f64>,
    /// Per slot and dimension.
    weights: Vec<u64>,
    /// The first leaf. The root is 1, and the children of `n` are `2 n` and `2 n + 1`.
    first_leaf: usize,
    /// Per node, the highest priority below it.
    highest: Vec<f64>,
    /// Per node and dimension, the least weight below it.
    lightest: Vec<u64>,
    stack: Vec<usize>,
    pub work: usize,
}

impl KdTree {
    /// Takes shapes with their positive priorities and their weights, in time n log n.
    pub fn new(entries: &[(usize, f64, &[u64])], capacity: &[u64]) -> Self {
        let (dimensions, count) = (capacity.len(), entries.len());
        let first_leaf = count.div_ceil(LEAF).next_power_of_two();
        let weights: Vec<u64> = entries.iter().flat_map(|entry| entry.2).copied().collect();
        let order = tree_order(&weights, capacity, first_leaf);
        let mut index = Self {
            dimensions,
            shapes: order.iter().map(|&at| entries[at].0).collect(),
            priorities: order.iter().map(|&at| entries[at].1).collect(),
            weights: order
                .iter()
                .flat_map(|&at| &weights[at * dimensions..][..dimensions])
                .copied()
                .collect(),
            first_leaf,
            highest: vec![0.0; 2 * first_leaf],
            lightest: vec![u64::MAX; 2 * first_leaf * dimensions],
            stack: Vec::new(),
            work: count * (20 + 5 * dimensions + 12 * first_leaf.ilog2() as usize),
        };
        (1..2 * first_leaf).rev().for_each(|node| index.update(node));
        index
    }

    pub fn priority(&self, slot: usize) -> f64 {
        self.priorities[slot]
    }

    #[inline]
    pub fn weight(&self, slot: usize) -> &[u64] {
        &self.weights[slot * self.dimensions..][..self.dimensions]
    }

    pub fn remove(&mut self, slot: usize) {
        self.set(slot, 0.0);
    }

    /// Hides a slot from searches, or shows it again.
    pub fn toggle(&mut self, slot: usize) {
        self.set(slot, -self.priorities[slot]);
    }

    fn set(&mut self, slot: usize, priority: f64) {
        self.priorities[slot] = priority;
        let leaf = self.first_leaf + slot / LEAF;
        (0..=leaf.ilog2()).for_each(|level| self.update(leaf >> level));
        self.work += (10 + 2 * self.dimensions) * (LEAF + leaf.ilog2() as usize);
    }

    fn slots(&self, leaf: usize) -> std::ops::Range<usize> {
        let first = (leaf - self.first_leaf) * LEAF;
        first..self.priorities.len().min(first + LEAF)
    }

    fn update(&mut self, node: usize) {
        let dimensions = self.dimensions;
        if node < self.first_leaf {
            self.highest[node] = self.highest[2 * node].max(self.highest[2 * node + 1]);
            for d in 0..dimensions {
                let of = |child: usize| self.lightest[child * dimensions + d];
                self.lightest[node * dimensions + d] = of(2 * node).min(of(2 * node + 1));
            }
            return;
        }
        self.highest[node] = self.slots(node).map(|slot| self.priorities[slot]).fold(0.0, f64::max);
        for d in 0..dimensions {
            let live = self.slots(node).filter(|&slot| self.priorities[slot] > 0.0);
            let lightest = live.map(|slot| self.weights[slot * dimensions + d]).min();
            self.lightest[node * dimensions + d] = lightest.unwrap_or(u64::MAX);
        }
    }

    /// The slot with the highest priority above `floor` that fits `room` and is `allowed`. The
    /// search gives up after `visits` nodes.
    pub fn best(
        &mut self,
        room: &[u64],
        mut floor: f64,
        visits: usize,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let (mut best, mut visited) = (None, 0);
        self.stack.clear();
        self.stack.push(1);
        while let Some(node) = self.stack.pop().filter(|_| visited < visits) {
            visited += 1;
            if self.highest[node] <= floor || !fits(&self.lightest[node * self.dimensions..], room)
            {
                continue;
            }
            if node < self.first_leaf {
                let higher =
                    2 * node + usize::from(self.highest[2 * node + 1] >= self.highest[2 * node]);
                self.stack.extend([higher ^ 1, higher]);
                continue;
            }
            visited += 2;
            for slot in self.slots(node) {
                if self.priorities[slot] > floor
                    && fits(self.weight(slot), room)
                    && allowed(self.shapes[slot])
                {
                    (best, floor) = (Some(slot), self.priorities[slot]);
                }
            }
        }
        self.work += visited * (8 + self.dimensions);
        best
    }
}

/// The order of the vectors in `weights` in which each node halves its vectors along their widest
/// dimension.
fn tree_order(weights: &[u64], capacity: &[u64], leaves: usize) -> Vec<usize> {
    let weight = |at: usize, d: usize| weights[at * capacity.len() + d];
    let mut keyed: Vec<(u64, usize)> =
        weights.iter().step_by(capacity.len()).copied().zip(0..).collect();
    if capacity.len() == 1 {
        keyed.sort_unstable();
    }
    for level in (0..leaves.ilog2()).filter(|_| capacity.len() > 1) {
        let span = (LEAF * leaves) >> level;
        for chunk in keyed.chunks_mut(span).filter(|chunk| chunk.len() > span / 2) {
            let spread = |d: usize| {
                let sample = chunk.iter().step_by(1 + chunk.len() / 16).map(|it| weight(it.1, d));
                let (low, high) =
                    sample.fold((u64::MAX, 0), |(low, high), w| (w.min(low), w.max(high)));
                (d, (high - low) as f64 / capacity[d].max(1) as f64)
            };
            let widest = (0..capacity.len())
                .map(spread)
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |it| it.0);
            chunk.iter_mut().for_each(|(key, at)| *key = weight(*at, widest));
            chunk.select_nth_unstable(span / 2);
        }
    }
    keyed.into_iter().map(|it| it.1).collect()
}
