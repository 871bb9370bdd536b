//! Branching on how many bins each side of a conflict takes.
//!
//! If acids need 2.2 bins and bleaches 3.4, the relaxation asks for six bins and a packing for
//! seven. Where a bin holds many pieces, branching on pairs shows that only slowly. Branching on
//! the number of bins that hold an acid shows it at once. Either branch splits a bin type in two,
//! so it is a plain [`VectorJob`]:
//!
//! - At least `k`: exactly `k` bins of the stock become a type that takes no bleach.
//! - At most `k`: `k` bins of the stock become a type that takes both, and the others take no acid.

use crate::solve::vector::job::{BinStock, VectorJob, VectorPattern};
use crate::solve::vector::relaxation::TreeNode;

/// Two sets of shapes, ascending. Each shape of one conflicts with each of the other.
#[derive(Clone, Debug)]
pub(super) struct Sides {
    near: Vec<usize>,
    far: Vec<usize>,
}

impl Sides {
    /// The near side is what conflicts with `shape`, and the far side what conflicts with all of
    /// that.
    pub fn against(job: &VectorJob, shape: usize) -> Self {
        let are_in_conflict =
            |a: usize, b: usize| a != b && job.shapes[a].conflicts_with(&job.shapes[b]);
        let shapes = || (0..job.shapes.len()).filter(|&shape| job.demand(shape) > 0);
        let near: Vec<usize> = shapes().filter(|&it| are_in_conflict(shape, it)).collect();
        let far =
            shapes().filter(|&it| near.iter().all(|&member| are_in_conflict(member, it))).collect();
        Self { near, far }
    }

    pub fn is_near(&self, pattern: &VectorPattern) -> bool {
        holds_any(pattern, &self.near)
    }

    pub fn is_far(&self, pattern: &VectorPattern) -> bool {
        holds_any(pattern, &self.far)
    }

    /// The child of `node` in which at least `count` bins of type `bin` hold the near side.
    pub fn at_least(&self, node: &TreeNode, bin: usize, count: u64) -> Option<TreeNode> {
        let (mut job, new) =
            (count <= node.job.supply(bin)).then(|| set_aside(&node.job, bin, count))?;
        job.bins[new].least = count;
        job.keep_out(&self.far, new);
        Some(self.child(node, job, bin))
    }

    /// The child in which at most `count` do. It exists even if the stock is smaller than that.
    pub fn at_most(&self, node: &TreeNode, bin: usize, count: u64) -> TreeNode {
        let (mut job, _) = set_aside(&node.job, bin, count.min(node.job.supply(bin)));
        job.keep_out(&self.near, bin);
        self.child(node, job, bin)
    }

    /// The node for `job`. Its new bin type inherits the patterns that hold the near side.
    fn child(&self, node: &TreeNode, job: VectorJob, bin: usize) -> TreeNode {
        let (new, mut child) = (job.bins.len() - 1, node.child(job));
        let moved =
            node.solution.columns.iter().filter(|it| it.0.bin == bin && self.is_near(&it.0));
        let moved =
            moved.map(|it| (VectorPattern { bin: new, pieces: it.0.pieces.clone() }.into(), false));
        child.solution.columns.extend(moved.filter(|_| child.job.supply(new) > 0));
        child
    }
}

fn holds_any(pattern: &VectorPattern, shapes: &[usize]) -> bool {
    pattern.pieces.iter().any(|piece| shapes.binary_search(&piece.0).is_ok())
}

/// Splits `count` bins of type `bin` off as a new type, and returns its index too.
fn set_aside(job: &VectorJob, bin: usize, count: u64) -> (VectorJob, usize) {
    let (mut job, new) = (job.clone(), job.bins.len());
    let stock = &mut job.bins[bin];
    let aside = BinStock { least: stock.least.min(count), most: Some(count), ..stock.clone() };
    stock.least -= aside.least;
    stock.most = stock.most.map(|most| most - count);
    job.bins.push(aside);
    job.spaces.push(job.spaces[bin].clone());
    (job, new)
}
