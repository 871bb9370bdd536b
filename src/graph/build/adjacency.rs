//! The arcs of a main graph, grouped by tail.

use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::graph::Arc;
use crate::parallel;

/// Starting a thread takes about as long as placing this many arcs.
const ARCS_PER_THREAD: usize = 1 << 15;

/// The nodes whose arcs are fetched at once.
const READ_AHEAD: usize = 64;

pub(super) struct Adjacency {
    /// Where each node's arcs start, and where the last node's end.
    starts: Vec<u32>,
    out_arcs: Vec<OutArc>,
    /// The number of arcs that repeat another.
    repeats: usize,
}

/// The head of an arc in the high half, and its label in the low: the order of the finished graph.
pub(super) type OutArc = u64;

#[inline(always)]
pub(super) fn out_arc(head: u32, label: u32) -> OutArc {
    u64::from(head) << 32 | u64::from(label)
}

#[inline(always)]
pub(super) fn head_and_label(out_arc: OutArc) -> (u32, u32) {
    ((out_arc >> 32) as u32, out_arc as u32)
}

impl Adjacency {
    /// A counting sort, in which each thread places the arcs of a range of tails.
    pub fn new(
        nodes: usize,
        labels: usize,
        all: &[Arc],
        has_repeats: bool,
        threads: usize,
    ) -> Self {
        let mut ends = vec![0u32; nodes + 1];
        all.iter().for_each(|arc| ends[arc.tail as usize] += 1);
        (1..=nodes).for_each(|node| ends[node] += ends[node - 1]);
        let arcs = ends[nodes] as usize;
        let mut out_arcs = vec![0; arcs];

        let threads = threads.min(arcs / ARCS_PER_THREAD).max(1);
        let (mut ranges, mut rest) = (Vec::new(), (&mut ends[..nodes], &mut out_arcs[..]));
        let (mut first_node, mut first_arc) = (0, 0);
        for range in 1..=threads {
            let nodes = rest
                .0
                .partition_point(|&end| end as usize <= arcs / threads * range + arcs % threads);
            let (ends, later_ends) = rest.0.split_at_mut(nodes);
            let last_arc = ends.last().map_or(first_arc, |&end| end);
            let (out_arcs, later_arcs) = rest.1.split_at_mut((last_arc - first_arc) as usize);
            ranges.push((first_node, ends, first_arc, out_arcs));
            rest = (later_ends, later_arcs);
            (first_node, first_arc) = (first_node + nodes as u32, last_arc);
        }
        let repeats = AtomicUsize::new(0);
        parallel::for_each(
            threads,
            ranges.into_iter(),
            |(first_node, ends, first_arc, out_arcs)| {
                // In one dimension heavy arcs come first, so filling each list from its end leaves it
                // nearly in the order of heads.
                for &Arc { tail, head, label } in all {
                    if let Some(end) = ends.get_mut(tail.wrapping_sub(first_node) as usize) {
                        *end -= 1;
                        out_arcs[(*end - first_arc) as usize] = out_arc(head, label);
                    }
                }
                if has_repeats {
                    let (mut rest, mut counter) = (&*out_arcs, Repeats::new(labels));
                    let count = |&start: &u32| {
                        let own =
                            rest.split_off((start - first_arc) as usize..).expect("starts ascend");
                        counter.count(own)
                    };
                    repeats.fetch_add(ends.iter().rev().map(count).sum(), Ordering::Relaxed);
                }
            },
        );
        Self { starts: ends, out_arcs, repeats: repeats.into_inner() }
    }

    #[inline(always)]
    pub fn of(&self, node: u32) -> &[OutArc] {
        &self.out_arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// `nodes` with their arcs. These lie anywhere in memory, so the first arcs of some are read
    /// ahead, in a loop without branches, whose waits for memory overlap.
    #[inline(always)]
    pub fn of_each<'a>(&'a self, nodes: &'a [u32]) -> impl Iterator<Item = (u32, &'a [OutArc])> {
        nodes.chunks(READ_AHEAD).flat_map(
            #[inline(always)]
            |nodes| {
                let first = |&node: &u32| self.out_arcs.get(self.starts[node as usize] as usize);
                std::hint::black_box(
                    nodes.iter().filter_map(first).fold(0, |any, out_arc| any | out_arc),
                );
                nodes.iter().map(|&node| (node, self.of(node)))
            },
        )
    }

    /// All nodes, each before its heads and as a rule just after one of its tails.
    pub fn topological_order(&self) -> Vec<u32> {
        let nodes = self.starts.len() - 1;
        let (mut order, mut in_degrees) = (Vec::with_capacity(nodes), vec![0u32; nodes]);
        self.out_arcs
            .iter()
            .for_each(|&out_arc| in_degrees[head_and_label(out_arc).0 as usize] += 1);
        let mut ready: Vec<u32> =
            (0..nodes as u32).filter(|&node| in_degrees[node as usize] == 0).collect();
        while let Some(node) = ready.pop() {
            order.push(node);
            for (head, _) in self.of(node).iter().copied().map(head_and_label) {
                in_degrees[head as usize] -= 1;
                if in_degrees[head as usize] == 0 {
                    ready.push(head);
                }
            }
        }
        order
    }

    pub fn distinct_arcs(&self) -> usize {
        self.out_arcs.len() - self.repeats
    }
}

/// Counts the arcs of a node that repeat another. As a rule its arcs of one label have one head, so
/// only those with other heads need sorting.
struct Repeats {
    /// Per label, the last tail that had it, and its first head there.
    firsts: Vec<[u32; 2]>,
    tails: u32,
    others: Vec<OutArc>,
}

impl Repeats {
    fn new(labels: usize) -> Self {
        Self { firsts: vec![[0; 2]; labels], tails: 0, others: Vec::new() }
    }

    fn count(&mut self, own: &[OutArc]) -> usize {
        self.tails += 1;
        let mut distinct = 0;
        for &out_arc in own {
            let (head, label) = head_and_label(out_arc);
            let first = &mut self.firsts[label as usize];
            let is_new = first[0] != self.tails;
            *first = [self.tails, select_unpredictable(is_new, head, first[1])];
            distinct += usize::from(is_new);
            if first[1] != head {
                self.others.push(out_arc);
            }
        }
        self.others.sort_unstable();
        self.others.dedup();
        own.len() - distinct - self.others.drain(..).len()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn counts_each_arc_once_however_often_it_is_repeated() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (nodes, arcs) in [(1, 0), (3, 40), (30, 500), (300, 3 * ARCS_PER_THREAD)] {
            let arc = |_| Arc { tail: rng.u32(..nodes), head: rng.u32(..3), label: rng.u32(..90) };
            let arcs: Vec<Arc> = (0..arcs).map(arc).collect();
            let tails = Adjacency::new(nodes as usize, 90, &arcs, true, 3);
            assert_eq!(tails.distinct_arcs(), BTreeSet::from_iter(arcs).len());
        }
    }
}
