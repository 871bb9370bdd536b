//! Breadth-first searches along loss arcs, each of bounded length.

use crate::graph::dag::Lists;

/// The most arcs that one walk looks at. This keeps the passes linear; a walk that is cut short
/// can only leave in an arc that might have gone.
const MAX_STEPS: usize = 512;

/// The nodes that the latest walk reached.
pub(super) struct Walk {
    reached: Vec<u32>,
    is_reached: Vec<bool>,
}

impl Walk {
    pub fn new(nodes: usize) -> Self {
        Self { reached: Vec::new(), is_reached: vec![false; nodes] }
    }

    /// Goes breadth first from `starts` along `links`, into the nodes that `is_open` accepts.
    #[inline]
    pub fn spread(&mut self, starts: &[u32], links: &Lists<u32>, is_open: impl Fn(u32) -> bool) {
        self.reached.drain(..).for_each(|node| self.is_reached[node as usize] = false);
        starts.iter().for_each(|&node| self.reach(node));
        let (mut next, mut steps_left) = (0, MAX_STEPS);
        while let Some(&node) = self.reached.get(next) {
            let neighbours = links.of(node);
            let neighbours = &neighbours[..neighbours.len().min(steps_left)];
            neighbours.iter().filter(|&&node| is_open(node)).for_each(|&node| self.reach(node));
            steps_left -= neighbours.len();
            next += 1;
        }
    }

    #[inline]
    fn reach(&mut self, node: u32) {
        if !std::mem::replace(&mut self.is_reached[node as usize], true) {
            self.reached.push(node);
        }
    }

    pub fn reached(&self) -> &[u32] {
        &self.reached
    }

    pub fn has_reached(&self, node: u32) -> bool {
        self.is_reached[node as usize]
    }
}
