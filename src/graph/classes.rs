//! Keeps a graph to the paths that have at most so many classes.
//!
//! No capacity can say that: if it admits four pieces of either of two classes, it admits two of
//! each. So the count goes into the nodes. Each node is split by the number of classes that a path
//! has *opened* on its way there, and by the class that is still *open*. Pieces of the open class
//! are free, a loss arc closes it, and the next piece with a class opens another.
//!
//! ```text
//! S ──red──> (1, red) ──red──> (1, red) ··> (1, closed) ──blue──> (2, blue) ··> T
//! ```
//!
//! A path that returns to a class counts it twice, so no path has too many. No pattern is lost,
//! because [the order](super::build::paper_order) keeps each class together, and a graph has a path
//! for every pattern in its order. With a cap of `c`, an item arc has at most `2c + 1` copies.

use super::dag::{Dag, Lists};
use super::{Arc, SOURCE, ensure_size};
use crate::control::Control;
use crate::error::Result;
use crate::problem::Problem;

/// What a path has counted. At one node, open states come before closed ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ClassCount {
    Open { opened: usize, class: usize },
    Closed { opened: usize },
}

impl ClassCount {
    fn opened(self) -> usize {
        let (Self::Open { opened, .. } | Self::Closed { opened }) = self;
        opened
    }

    fn closed(self) -> Self {
        Self::Closed { opened: self.opened() }
    }
}

/// An arc of the new graph, whose head has no number yet.
struct Pending {
    tail: u32,
    head: (u32, ClassCount),
    label: u32,
}

/// Per node, a bit for each class that the next piece of a path from there may have.
struct NextClasses {
    words: usize,
    bits: Vec<u64>,
}

impl NextClasses {
    fn new(dag: &Dag, words: usize, class_of: impl Fn(u32) -> Option<usize>) -> Self {
        let mut bits = vec![0; dag.nodes * words];
        for arc in dag.arcs.iter().rev() {
            let (tail, head) = (arc.tail as usize * words, arc.head as usize * words);
            if let Some(class) = class_of(arc.label) {
                bits[tail + class / 64] |= 1 << (class % 64);
            } else if arc.label == dag.loss {
                (0..words).for_each(|word| bits[tail + word] |= bits[head + word]);
            }
        }
        Self { words, bits }
    }

    fn has(&self, node: u32, class: usize) -> bool {
        self.bits[node as usize * self.words + class / 64] >> (class % 64) & 1 == 1
    }
}

/// `dag` with only the paths of at most `most` classes.
pub(super) fn count(problem: &Problem, dag: Dag, most: usize, control: &Control) -> Result<Dag> {
    let class_of = |label: u32| problem.items[problem.incarnations.get(label as usize)?.item].class;
    let words = problem.items.iter().filter_map(|item| item.class).max().unwrap_or(0) / 64 + 1;
    let tally = control.tally("counting the classes", 0);
    tally.add(0, 2 * dag.memory() + dag.nodes * (8 * words + 32))?;
    let next = NextClasses::new(&dag, words, class_of);
    let out_arcs = Lists::new(dag.nodes, dag.arcs.iter().map(|it| (it.tail, (it.head, it.label))));
    let (first_target, start) = (dag.first_target(), ClassCount::Closed { opened: 0 });

    // Per node, its counts, and the number of the first. Nothing is counted at a target.
    let (mut counts, mut firsts) = (vec![Vec::new(); dag.nodes], Vec::new());
    counts[SOURCE as usize].push(start);
    let (mut nodes, mut arcs) = (0, Vec::new());
    for node in 0..dag.nodes as u32 {
        let mut own = std::mem::take(&mut counts[node as usize]);
        own.extend(own.clone().into_iter().map(ClassCount::closed));
        own.extend((node >= first_target).then_some(start));
        own.sort_unstable();
        own.dedup();
        own.shrink_to_fit();
        let before = arcs.len();
        for (tail, &count) in (nodes..).zip(&own) {
            if count != count.closed() {
                arcs.push(Pending { tail, head: (node, count.closed()), label: dag.loss });
            }
            for &(head, label) in out_arcs.of(node) {
                let after = match (count, class_of(label)) {
                    (ClassCount::Open { class, .. }, Some(own)) if own == class => count,
                    (ClassCount::Open { class, .. }, _)
                        if label == dag.loss && next.has(head, class) =>
                    {
                        count
                    }
                    (ClassCount::Closed { .. }, None) => count,
                    (ClassCount::Closed { opened }, Some(class)) if opened < most => {
                        ClassCount::Open { opened: opened + 1, class }
                    }
                    _ => continue,
                };
                let after = match after {
                    _ if head >= first_target => start,
                    ClassCount::Open { class, .. } if !next.has(head, class) => after.closed(),
                    _ => after,
                };
                counts[head as usize].push(after);
                arcs.push(Pending { tail, head: (head, after), label });
            }
        }
        ensure_size(arcs.len() + dag.targets.len(), "arcs")?;
        let bytes = size_of::<Pending>() + size_of::<ClassCount>() + size_of::<Arc>();
        tally.add(0, (arcs.len() - before) * bytes)?;
        firsts.push(nodes);
        nodes += own.len() as u32;
        counts[node as usize] = own;
    }

    let number = |Pending { tail, head: (node, count), label }| {
        let place = counts[node as usize].partition_point(|&other| other < count);
        Arc { tail, head: firsts[node as usize] + place as u32, label }
    };
    let targets = dag.targets.iter().map(|&target| firsts[target as usize]).collect();
    let arcs = arcs.into_iter().map(number).collect();
    Ok(Dag { nodes: nodes as usize, targets, loss: dag.loss, arcs }.without_dead_ends())
}
