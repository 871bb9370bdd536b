//! Branching on how many bins each side of a conflict takes.
//!
//! If acids need 2.2 bins and bleaches 3.4, the relaxation asks for six bins and a packing for
//! seven. Pairs show that only slowly where a bin holds many pieces. The number of bins that hold
//! an acid shows it at once. Either half splits a bin type in two, so it is a plain [`VectorJob`]:
//!
//! - At least `k`: exactly `k` bins of the stock become a type that takes no bleach.
//! - At most `k`: `k` bins of the stock become a type as it was, and the others take no acid.

use crate::solve::vector::job::{BinStock, VectorJob, VectorPattern};
use crate::solve::vector::relaxation::Node;

/// Two sets of shapes, ascending, of which no bin holds both.
#[derive(Clone, Debug)]
pub(super) struct Sides {
    near: Vec<usize>,
    far: Vec<usize>,
}

impl Sides {
    /// The rivals of `shape` are the near side, and the rivals of them all are the far one.
    pub fn against(job: &VectorJob, shape: usize) -> Self {
        let are_in_conflict =
            |a: usize, b: usize| a != b && job.shapes[a].conflicts_with(&job.shapes[b]);
        let shapes = || (0..job.shapes.len()).filter(|&shape| job.demand(shape) > 0);
        let near: Vec<usize> = shapes().filter(|&it| are_in_conflict(shape, it)).collect();
        let far =
            shapes().filter(|&it| near.iter().all(|&member| are_in_conflict(member, it))).collect();
        Self { near, far }
    }

    pub fn is_near(&self, column: &VectorPattern) -> bool {
        holds_any(column, &self.near)
    }

    pub fn is_far(&self, column: &VectorPattern) -> bool {
        holds_any(column, &self.far)
    }

    /// The half of `node` in which at least `count` bins of type `bin` hold the near side.
    pub fn at_least(&self, node: &Node, bin: usize, count: u64) -> Option<Node> {
        let (mut job, new) =
            (count <= node.job.supply(bin)).then(|| set_aside(&node.job, bin, count))?;
        job.bins[new].least = count;
        job.keep_out(&self.far, new);
        Some(self.child(node, job, bin))
    }

    /// The half in which at most `count` do. It exists even if the stock is smaller than that.
    pub fn at_most(&self, node: &Node, bin: usize, count: u64) -> Node {
        let (mut job, _) = set_aside(&node.job, bin, count.min(node.job.supply(bin)));
        job.keep_out(&self.near, bin);
        self.child(node, job, bin)
    }

    /// The node for `job`, in which the new bin type has the patterns with the near side too.
    fn child(&self, node: &Node, job: VectorJob, bin: usize) -> Node {
        let (new, mut child) = (job.bins.len() - 1, node.child(job));
        let moved =
            node.solution.columns.iter().filter(|it| it.0.bin == bin && self.is_near(&it.0));
        let moved =
            moved.map(|it| (VectorPattern { bin: new, pieces: it.0.pieces.clone() }.into(), false));
        child.solution.columns.extend(moved.filter(|_| child.job.supply(new) > 0));
        child
    }
}

fn holds_any(column: &VectorPattern, shapes: &[usize]) -> bool {
    column.pieces.iter().any(|piece| shapes.binary_search(&piece.0).is_ok())
}

/// Makes a new type of the first `count` bins of type `bin`, which has so many.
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
