//! Splitting a job in two, so that each of its packings belongs to one of the halves.
//!
//! The main rule is Ryan and Foster's, carried over to demands above one: either the bins hold at
//! least `k` pairs of two shapes, or fewer. In the first half, `k` pairs become a new demand with a
//! joined shape. In the second, the two shapes conflict, and the joined shape has a limit of
//! `k - 1`. Every half is a plain [`VectorJob`], and pricing stays a knapsack with conflicts.

use std::sync::Arc;

use super::sides::Sides;
use crate::solve::vector::job::{RowSense, Shape, VectorJob, VectorPattern, amount, sparse};
use crate::solve::vector::relaxation::Node;

/// Something that a packing has a whole number of.
#[derive(Clone, Debug)]
pub(super) enum Aggregate {
    /// Bins of these types, ascending.
    Bins(Vec<usize>),
    /// Pieces that a skip takes.
    Skipped(usize),
    /// Pairs of two shapes, which may be the same, that share a bin. No piece counts twice.
    Pairs(usize, usize),
    /// Pieces of a shape in bins of a type.
    Placed { shape: usize, bin: usize },
    /// Bins of a type that hold the near side of a conflict.
    Side { sides: Sides, bin: usize },
}

/// One half of a job.
#[derive(Clone, Debug)]
pub(super) struct Branch {
    pub aggregate: Aggregate,
    /// Whether its packings have at least `count` of the aggregate, or else at most.
    pub is_up: bool,
    pub count: u64,
}

impl Aggregate {
    /// How many of it one bin has.
    pub fn count(&self, column: &VectorPattern) -> u64 {
        let copies = |shape| amount(&column.pieces, shape);
        match *self {
            Self::Bins(ref bins) => bins.binary_search(&column.bin).is_ok().into(),
            Self::Skipped(_) => 0,
            Self::Pairs(a, b) if a == b => copies(a) / 2,
            Self::Pairs(a, b) => copies(a).min(copies(b)),
            Self::Placed { shape, bin } => copies(shape) * u64::from(column.bin == bin),
            Self::Side { ref sides, bin } => (column.bin == bin && sides.is_near(column)).into(),
        }
    }

    /// How many of it the node's solution has.
    pub fn total(&self, node: &Node) -> f64 {
        match *self {
            Self::Skipped(skip) => node.solution.skipped[skip],
            _ => node
                .solution
                .used
                .iter()
                .map(|(column, value)| value * self.count(column) as f64)
                .sum(),
        }
    }

    /// The halves with fewer than `count` of it and with the rest, the one to search first last.
    pub fn split(self, count: u64) -> [Branch; 2] {
        [
            Branch { aggregate: self.clone(), is_up: false, count: count - 1 },
            Branch { aggregate: self, is_up: true, count },
        ]
    }

    /// The shapes that one of it consists of.
    pub fn members(&self) -> Vec<usize> {
        match *self {
            Self::Pairs(a, b) => vec![a, b],
            Self::Placed { shape, .. } => vec![shape],
            _ => Vec::new(),
        }
    }
}

impl Branch {
    /// This half of `node`; `None` if it plainly has no packing.
    pub fn apply(&self, node: &Node) -> Option<Node> {
        let (mut job, count) = (VectorJob::clone(&node.job), self.count);
        match (&self.aggregate, self.is_up) {
            (Aggregate::Side { sides, bin }, true) => return sides.at_least(node, *bin, count),
            (Aggregate::Side { sides, bin }, false) => {
                return Some(sides.at_most(node, *bin, count));
            }
            (Aggregate::Pairs(..) | Aggregate::Placed { .. }, _) => return self.join(node),
            (Aggregate::Bins(bins), true) if bins.len() == 1 => {
                job.bins[bins[0]].least = job.bins[bins[0]].least.max(count);
            }
            (Aggregate::Bins(bins), false) if bins.len() == 1 => {
                job.bins[bins[0]].most = Some(job.supply(bins[0]).min(count));
            }
            (Aggregate::Bins(bins), is_up) => {
                let row = job.add_row(if is_up { RowSense::Quota } else { RowSense::Limit }, count);
                bins.iter().for_each(|&bin| job.bins[bin].rows.push(row));
            }
            (&Aggregate::Skipped(skip), true) if job.skippable(skip) < count => return None,
            (&Aggregate::Skipped(skip), true) => job.skip(skip, count),
            (&Aggregate::Skipped(skip), false) => {
                job.skips[skip].count = job.skips[skip].count.min(count)
            }
        }
        Some(node.child(job))
    }

    /// The half in which the aggregate is a shape of its own.
    fn join(&self, node: &Node) -> Option<Node> {
        let (mut job, members) = (VectorJob::clone(&node.job), self.aggregate.members());
        let (mut shape, mut joined) = (union(&job, &members), Vec::new());
        if self.is_up {
            if job.repeats(&shape.uses) < self.count {
                return None;
            }
            job.take(&shape.uses, self.count);
            joined = std::mem::take(&mut shape.uses);
        }
        shape.uses.push((
            job.add_row(if self.is_up { RowSense::Demand } else { RowSense::Limit }, self.count),
            1,
        ));
        match self.aggregate {
            Aggregate::Pairs(a, b) if !self.is_up => keep_apart(&mut job, a, b),
            Aggregate::Placed { shape: original, bin } => {
                let tag = job.add_tag();
                shape.tags.push(tag);
                job.spaces
                    .iter_mut()
                    .enumerate()
                    .filter(|it| it.0 != bin)
                    .for_each(|it| it.1.conflicts.push(tag));
                if !self.is_up {
                    job.keep_out(&[original], bin);
                }
            }
            _ => {}
        }
        Arc::make_mut(&mut job.shapes).push(Arc::new(shape));
        let restate = |column: &VectorPattern| self.restate(&node.job, column, self.count);
        Some(node.child_with_joined(job, &joined, restate))
    }

    /// `column` of `job`, with up to `most` of the aggregate as the joined shape, if it has any.
    pub fn restate(
        &self,
        job: &VectorJob,
        column: &VectorPattern,
        most: u64,
    ) -> Option<VectorPattern> {
        let count = Some(self.aggregate.count(column).min(most)).filter(|&count| count > 0)?;
        let members = self.aggregate.members();
        let rest = column.pieces.iter().map(|&(shape, copies)| {
            (shape, copies - count * members.iter().filter(|&&it| it == shape).count() as u64)
        });
        Some(VectorPattern {
            bin: column.bin,
            pieces: sparse(rest.chain([(job.shapes.len(), count)])),
        })
    }
}

/// Makes two shapes conflict. If they are the same, a bin holds one.
fn keep_apart(job: &mut VectorJob, a: usize, b: usize) {
    for (tagged, barring) in [(a, b), (b, a)] {
        let tag = job.add_tag();
        job.shape_mut(tagged).tags.push(tag);
        let barring = job.shape_mut(barring);
        barring.conflicts = barring.conflicts.iter().copied().chain([tag]).collect();
    }
}

/// `members` as one shape, under every restriction of each.
fn union(job: &VectorJob, members: &[usize]) -> Shape {
    let shapes = || members.iter().map(|&member| &*job.shapes[member]);
    let all = |list: fn(&Shape) -> &[usize]| {
        let mut all: Vec<usize> = shapes().flat_map(list).copied().collect();
        all.sort_unstable();
        all.dedup();
        all
    };
    let sum = |list: fn(&Shape) -> &Vec<(usize, u64)>| sparse(shapes().flat_map(list).copied());
    Shape {
        uses: sum(|shape| &shape.uses),
        halves: sum(|shape| &shape.halves),
        weight: (0..job.dimensions())
            .map(|d| shapes().map(|shape| shape.weight[d]).sum())
            .collect(),
        group: job.shapes[members[0]].group,
        parts: sum(|shape| &shape.parts),
        tags: all(|shape| &shape.tags),
        conflicts: all(|shape| &shape.conflicts).into(),
    }
}
