//! Branching on how many bins each side of a conflict takes.
//!
//! If acids need 2.2 bins and bleaches 3.4, the relaxation asks for six bins and a packing for
//! seven. Pairs show that only slowly where a bin holds many pieces. The number of bins that hold
//! an acid shows it at once. Either half splits a bin type in two, so it is a plain [`Job`]:
//!
//! - At least `k`: exactly `k` bins of the stock become a type that takes no bleach.
//! - At most `k`: `k` bins of the stock become a type as it was, and the others take no acid.

use std::rc::Rc;

use super::job::{Column, Job, Stock};
use super::node::Node;

/// Two sets of shapes, ascending, of which no bin holds both.
pub(super) struct Sides {
    near: Vec<usize>,
    far: Vec<usize>,
}

impl Sides {
    /// The rivals of `shape` are the near side, and the rivals of them all are the far one.
    pub fn against(job: &Job, shape: usize) -> Self {
        let near: Vec<usize> = job.rivals(shape).collect();
        let mut far = near.first().map_or(Vec::new(), |&first| job.rivals(first).collect());
        far.retain(|&it| near.iter().all(|&member| job.are_rivals(member, it)));
        Self { near, far }
    }

    pub fn is_far(&self, column: &Column) -> bool {
        holds_any(column, &self.far)
    }

    /// The half of `node` in which at least `count` bins of type `bin` hold the near side.
    pub fn at_least(&self, node: &Node, bin: usize, count: u64) -> Option<Node> {
        let (mut job, new) = set_aside(&node.job, bin, count)?;
        job.bins[new].least = count;
        ban(&mut job, &self.far, new);
        Some(node.child(job, None, |_| None))
    }

    /// The half in which at most `count` do.
    pub fn at_most(&self, node: &Node, bin: usize, count: u64) -> Option<Node> {
        let (mut job, new) = set_aside(&node.job, bin, count)?;
        ban(&mut job, &self.near, bin);
        let restate = |column: &Column| {
            let moves = column.bin == bin && holds_any(column, &self.near);
            moves.then(|| Column { bin: new, pieces: column.pieces.clone() })
        };
        Some(node.child(job, None, restate))
    }
}

fn holds_any(column: &Column, shapes: &[usize]) -> bool {
    column.pieces.iter().any(|piece| shapes.binary_search(&piece.0).is_ok())
}

/// Makes a new type of the first `count` bins of type `bin`, if there are so many.
fn set_aside(job: &Job, bin: usize, count: u64) -> Option<(Job, usize)> {
    let (mut job, new) = (job.clone(), job.bins.len());
    let stock = &mut job.bins[bin];
    let aside = Stock { least: stock.least.min(count), most: Some(count), ..stock.clone() };
    stock.least -= aside.least;
    if let Some(most) = &mut stock.most {
        *most = most.checked_sub(count)?;
    }
    job.bins.push(aside);
    let shapes = Rc::make_mut(&mut job.shapes).iter_mut();
    shapes.filter(|shape| shape.banned.contains(&bin)).for_each(|shape| shape.banned.push(new));
    Some((job, new))
}

fn ban(job: &mut Job, shapes: &[usize], bin: usize) {
    let all = Rc::make_mut(&mut job.shapes);
    shapes.iter().for_each(|&shape| all[shape].banned.push(bin));
}
