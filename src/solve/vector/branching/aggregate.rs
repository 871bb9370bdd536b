//! Branching on an *aggregate*: a sum over the bins that is a whole number in every packing. The
//! down branch has fewer than `k` of it, and the up branch at least `k`.
//!
//! The main rule is Ryan and Foster's, carried over to demands above one. Its aggregate is the
//! number of pairs of two shapes that share a bin. Both branches get a *joined* shape for such a
//! pair. In the up branch it has a new demand of `k`. In the down branch it has a limit of `k - 1`,
//! and the two shapes conflict. So every branch is a plain [`VectorJob`], and pricing stays a
//! knapsack with conflicts.

use std::sync::Arc;

use super::sides::Sides;
use crate::solve::vector::job::{RowSense, Shape, VectorJob, VectorPattern, amount, sparse};
use crate::solve::vector::relaxation::TreeNode;

/// What is counted.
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

/// A restriction of a job.
#[derive(Debug)]
pub(super) struct Branch {
    pub aggregate: Aggregate,
    /// Whether its packings have at least `count` of the aggregate, or else at most.
    pub is_up: bool,
    pub count: u64,
}

impl Aggregate {
    /// Its value in one bin.
    pub fn count(&self, pattern: &VectorPattern) -> u64 {
        let copies = |shape| amount(&pattern.pieces, shape);
        match *self {
            Self::Bins(ref bins) => bins.binary_search(&pattern.bin).is_ok().into(),
            Self::Skipped(_) => 0,
            Self::Pairs(a, b) if a == b => copies(a) / 2,
            Self::Pairs(a, b) => copies(a).min(copies(b)),
            Self::Placed { shape, bin } => copies(shape) * u64::from(pattern.bin == bin),
            Self::Side { ref sides, bin } => (pattern.bin == bin && sides.is_near(pattern)).into(),
        }
    }

    /// Its value in the node's LP solution.
    pub fn total(&self, node: &TreeNode) -> f64 {
        match *self {
            Self::Skipped(skip) => node.solution.skipped[skip],
            _ => node
                .solution
                .used
                .iter()
                .map(|(pattern, value)| value * self.count(pattern) as f64)
                .sum(),
        }
    }

    /// The down branch, with fewer than `count`, and the up branch.
    pub fn split(self, count: u64) -> [Branch; 2] {
        [
            Branch { aggregate: self.clone(), is_up: false, count: count - 1 },
            Branch { aggregate: self, is_up: true, count },
        ]
    }

    /// The shapes that are joined in a branch on it.
    pub fn members(&self) -> Vec<usize> {
        match *self {
            Self::Pairs(a, b) => vec![a, b],
            Self::Placed { shape, .. } => vec![shape],
            _ => Vec::new(),
        }
    }
}

impl Branch {
    /// The child of `node` under this restriction; `None` if it plainly has no packing.
    pub fn apply(&self, node: &TreeNode) -> Option<TreeNode> {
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

    /// The child for a branch that needs a joined shape.
    fn join(&self, node: &TreeNode) -> Option<TreeNode> {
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
        let restate = |pattern: &VectorPattern| self.restate(&node.job, pattern, self.count);
        Some(node.child_with_joined(job, &joined, restate))
    }

    /// `pattern` of `job`, with its members joined up to `most` times. `None` if it has none to
    /// join.
    pub fn restate(
        &self,
        job: &VectorJob,
        pattern: &VectorPattern,
        most: u64,
    ) -> Option<VectorPattern> {
        let count = Some(self.aggregate.count(pattern).min(most)).filter(|&count| count > 0)?;
        let members = self.aggregate.members();
        let rest = pattern.pieces.iter().map(|&(shape, copies)| {
            (shape, copies - count * members.iter().filter(|&&it| it == shape).count() as u64)
        });
        Some(VectorPattern {
            bin: pattern.bin,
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

/// `members` as one shape, with the rows, tags and conflicts of them all.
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
        classes: all(|shape| &shape.classes),
        parts: sum(|shape| &shape.parts),
        tags: all(|shape| &shape.tags),
        conflicts: all(|shape| &shape.conflicts).into(),
    }
}
