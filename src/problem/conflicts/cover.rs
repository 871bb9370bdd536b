//! A greedy cover of the conflict graph's edges by [`ConflictDimension`]s.
//!
//! Choosing a separator takes time in proportion to the conflicts of its leaves, whatever the size
//! of the rest of the graph.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::dimensions::{ConflictDimension, STAGE, within_limit};
use crate::control::{Control, Tally};
use crate::error::Result;

/// About what the tables take for an item, and for each end of a conflict.
const BYTES_PER_ITEM: usize = 100;
const BYTES_PER_END: usize = 12;

/// The conflict graph, and the part of it that no separator covers yet.
pub(super) struct Cover<'a> {
    /// Per item, the most pieces that a bin holds.
    most: &'a [u64],
    /// Per item, its conflicts, ascending by the other item.
    edges: Vec<Vec<Edge>>,
    /// Per item, how many of them are open.
    degrees: Vec<usize>,
    /// Per item, a number that is 0 between the calls of methods.
    marks: Vec<u32>,
    /// The conflicts that are covered.
    closed: usize,
    tally: Tally<'a>,
}

#[derive(Clone, Copy)]
struct Edge {
    neighbour: u32,
    /// Whether no separator covers it yet.
    is_open: bool,
}

/// An item as the centre of a star. The least costs the fewest dimensions per conflict.
#[derive(PartialEq, Eq)]
struct Star {
    item: usize,
    dimensions: u64,
    conflicts: usize,
}

/// Stars, each with the conflicts that were open when it was queued.
type StarQueue = BinaryHeap<Reverse<Star>>;

impl Ord for Star {
    fn cmp(&self, other: &Self) -> Ordering {
        let cost = |a: &Self, b: &Self| u128::from(a.dimensions) * b.conflicts as u128;
        cost(self, other).cmp(&cost(other, self)).then(self.item.cmp(&other.item))
    }
}

impl PartialOrd for Star {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<'a> Cover<'a> {
    /// Items of which no bin holds a piece need no separating, and lose their conflicts.
    pub fn new(neighbours: Vec<Vec<u32>>, most: &'a [u64], control: &'a Control) -> Result<Self> {
        let ends: usize = neighbours.iter().map(Vec::len).sum();
        let tally = control.tally(STAGE, ends / 2);
        tally.add(0, most.len() * BYTES_PER_ITEM + ends * BYTES_PER_END)?;
        let mut edges = Vec::with_capacity(most.len());
        for (item, mut neighbours) in neighbours.into_iter().enumerate() {
            neighbours.retain(|&neighbour| most[item] > 0 && most[neighbour as usize] > 0);
            edges.push(
                neighbours.iter().map(|&neighbour| Edge { neighbour, is_open: true }).collect(),
            );
        }
        let degrees = edges.iter().map(Vec::len).collect();
        Ok(Self { most, edges, degrees, marks: vec![0; most.len()], closed: 0, tally })
    }

    /// Per item, its neighbours in the conflicts that are still open, ascending.
    pub fn open_conflicts(&self) -> Vec<Vec<u32>> {
        (0..self.most.len()).map(|item| self.open_neighbours(item)).collect()
    }

    /// Separators that cover every conflict of a single, the one with the most conflicts first.
    pub fn around_singles(&mut self) -> Result<Vec<ConflictDimension>> {
        self.greedily(|most| most == 1, Self::grow)
    }

    /// For each single with conflicts, the star of them all.
    pub fn degree_constraints(&mut self) -> Result<Vec<ConflictDimension>> {
        let singles = (0..self.most.len()).filter(|&it| self.most[it] == 1 && self.degrees[it] > 0);
        let star = |item: usize| {
            let leaves = self.open_neighbours(item);
            ConflictDimension { centres: vec![item as u32], slots: 1, leaves }
        };
        let stars = Vec::from_iter(singles.map(star));
        stars.iter().try_for_each(|star| self.close(star))?;
        Ok(stars)
    }

    /// Stars around items that are split into slots, which cover every open conflict.
    pub fn splits(&mut self) -> Result<Vec<ConflictDimension>> {
        self.greedily(
            |_| true,
            |cover, item| {
                let (centres, leaves) = (vec![item as u32], cover.open_neighbours(item));
                Ok(ConflictDimension { centres, slots: cover.most[item], leaves })
            },
        )
    }

    /// Makes a separator `around` the cheapest item whose pieces in a bin are `eligible`, until
    /// no such item has an open conflict.
    fn greedily(
        &mut self,
        eligible: impl Fn(u64) -> bool,
        around: impl Fn(&mut Self, usize) -> Result<ConflictDimension>,
    ) -> Result<Vec<ConflictDimension>> {
        let items = (0..self.most.len()).filter(|&item| eligible(self.most[item]));
        let mut queue: StarQueue = items.filter_map(|item| self.star(item)).map(Reverse).collect();
        let mut separators = Vec::new();
        while let Some(Reverse(queued)) = queue.pop() {
            self.tally.work(self.closed, 0)?;
            // A star's cost only ever rises, so one that has not changed is still the cheapest.
            if queued.conflicts == self.degrees[queued.item] {
                within_limit(separators.len() + 1)?;
                let separator = around(self, queued.item)?;
                self.close(&separator)?;
                separators.push(separator);
            }
            queue.extend(self.star(queued.item).map(Reverse));
        }
        Ok(separators)
    }

    fn star(&self, item: usize) -> Option<Star> {
        let conflicts = self.degrees[item];
        (conflicts > 0).then(|| Star { item, dimensions: self.most[item], conflicts })
    }

    fn open_neighbours(&self, item: usize) -> Vec<u32> {
        let mut neighbours = Vec::with_capacity(self.degrees[item]);
        neighbours
            .extend(self.edges[item].iter().filter(|edge| edge.is_open).map(|edge| edge.neighbour));
        neighbours
    }

    /// The star around `single`, with each leaf made a centre where that covers more conflicts.
    fn grow(&mut self, single: usize) -> Result<ConflictDimension> {
        let (mut centres, mut leaves) = (vec![single as u32], self.open_neighbours(single));
        // A leaf's mark is the number of its open conflicts with the centres.
        let marks = &mut self.marks;
        leaves.iter().for_each(|&leaf| marks[leaf as usize] = 1);
        let mut covered = leaves.len();
        for candidate in leaves.clone() {
            let (own, edges) = (marks[candidate as usize], &self.edges[candidate as usize]);
            if own == 0 || self.most[candidate as usize] != 1 {
                continue;
            }
            self.tally.work(self.closed, edges.len())?;
            let new_mark = |edge: &Edge| {
                let mark = marks[edge.neighbour as usize];
                mark + u32::from((mark > 0) & edge.is_open)
            };
            let still_covered: usize = edges.iter().map(|edge| new_mark(edge) as usize).sum();
            if own as usize + still_covered > covered {
                let marked = edges.iter().map(|edge| (edge.neighbour, new_mark(edge)));
                let kept: Vec<(u32, u32)> = marked.filter(|&(_, mark)| mark > 0).collect();
                leaves.drain(..).for_each(|leaf| marks[leaf as usize] = 0);
                for (leaf, mark) in kept {
                    marks[leaf as usize] = mark;
                    leaves.push(leaf);
                }
                centres.push(candidate);
                covered = still_covered;
            }
        }
        leaves.iter().for_each(|&leaf| marks[leaf as usize] = 0);
        leaves.shrink_to_fit();
        Ok(ConflictDimension { centres, slots: 1, leaves })
    }

    /// Closes the conflicts that `separator` covers.
    fn close(&mut self, separator: &ConflictDimension) -> Result<()> {
        let ConflictDimension { centres, leaves, .. } = separator;
        self.tally.add(self.closed, size_of_val(&leaves[..]))?;
        for &centre in centres {
            self.tally.work(self.closed, 32 * (centres.len() + leaves.len()))?;
            for &other in centres.iter().chain(leaves) {
                if self.close_end(centre, other) {
                    self.close_end(other, centre);
                    self.closed += 1;
                }
            }
        }
        Ok(())
    }

    /// Returns whether `item` had an open conflict with `neighbour`.
    fn close_end(&mut self, item: u32, neighbour: u32) -> bool {
        let edges = &mut self.edges[item as usize];
        let Ok(at) = edges.binary_search_by_key(&neighbour, |edge| edge.neighbour) else {
            return false;
        };
        let was_open = std::mem::take(&mut edges[at].is_open);
        self.degrees[item as usize] -= usize::from(was_open);
        was_open
    }
}
