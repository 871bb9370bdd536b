//! Drops each item arc that loss arcs and another arc of the same item can stand in for.
//!
//! That is safe because a path can take the detour and carry the same items, if perhaps in another
//! incarnation. The stand-in lies strictly within the arc that it replaces, or joins the same nodes
//! with a lower label, so some stand-in always stays.
//!
//! ```text
//! a ··> b ──i──> c ··> d     a ──i──> d goes
//! ```
//!
//! A stand-in must fit between the longest paths to `a` and to `d`. Most arcs leave it no slack,
//! so that the search ends at once.

use super::walk::Walk;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::LOWERED;
use crate::graph::cargo::Cargo;
use crate::graph::dag::{Dag, Lists};
use crate::instance::Features;

/// It must not matter which incarnation of an item a path carries.
pub(super) const SUPPORTS: Features = LOWERED;

pub(super) fn remove(dag: &mut Dag, cargoes: &[Cargo], control: &Control) -> Result<()> {
    let cargo = |label: u32| cargoes[label as usize];
    let items = cargo(dag.loss).item;
    let progress = |item| Progress::new("dropping implied item arcs", item, items as usize);

    let spans = dag.arcs.iter().map(|arc| (cargo(arc.label).item, [arc.tail, arc.head]));
    let spans = Lists::new(items as usize + 1, spans);
    let mut search = Search::new(dag, cargoes, spans.of(items));
    let mut verdicts = vec![Vec::new(); items as usize + 1];
    for Cargo { item, bulk } in cargoes.chunk_by(|a, b| a.item == b.item).map(|group| group[0]) {
        control.checkpoint(progress(item as usize).arcs(dag.arcs.len()))?;
        if item < items {
            verdicts[item as usize] = search.implied(spans.of(item), bulk);
        }
    }
    let mut verdicts: Vec<_> = verdicts.into_iter().map(Vec::into_iter).collect();
    dag.arcs.retain(|arc| verdicts[cargo(arc.label).item as usize].next() != Some(true));
    Ok(())
}

/// The tail and head of an arc.
type Span = [u32; 2];

struct Search {
    /// Per node, the most bulk on a path to it.
    loads: Vec<u64>,
    loss_heads: Lists<u32>,
    loss_tails: Lists<u32>,
    ahead: Walk,
    behind: Walk,
    /// Per node, where its arcs of the current item start, if it has any.
    firsts: Vec<u32>,
}

impl Search {
    fn new(dag: &Dag, cargoes: &[Cargo], loss_arcs: &[Span]) -> Self {
        let mut loads = vec![0; dag.nodes];
        for arc in &dag.arcs {
            let load = loads[arc.tail as usize] + cargoes[arc.label as usize].bulk;
            loads[arc.head as usize] = load.max(loads[arc.head as usize]);
        }
        Self {
            loads,
            loss_heads: Lists::new(dag.nodes, loss_arcs.iter().map(|&[tail, head]| (tail, head))),
            // Nearest first, for a walk that is cut short.
            loss_tails: Lists::new(
                dag.nodes,
                loss_arcs.iter().rev().map(|&[tail, head]| (head, tail)),
            ),
            ahead: Walk::new(dag.nodes),
            behind: Walk::new(dag.nodes),
            firsts: vec![0; dag.nodes],
        }
    }

    /// Whether each of `spans`, the sorted arcs of one item, has a stand-in.
    fn implied(&mut self, spans: &[Span], bulk: u64) -> Vec<bool> {
        for (at, &[tail, _]) in spans.iter().enumerate().rev() {
            self.firsts[tail as usize] = at as u32;
        }
        let is_repeat = |at: usize| at > 0 && spans[at - 1] == spans[at];
        (0..spans.len()).map(|at| is_repeat(at) || self.encloses(spans[at], spans, bulk)).collect()
    }

    /// Whether loss arcs lead from the tail of `outer` to another of `spans`, and on to its head.
    fn encloses(&mut self, outer: Span, spans: &[Span], bulk: u64) -> bool {
        let [tail, head] = outer;
        let load = |node: u32| self.loads[node as usize];
        let (earliest_end, latest_start) = (load(tail) + bulk, load(head) - bulk);
        self.ahead.spread(&[tail], &self.loss_heads, |it| load(it) <= latest_start && it < head);
        let mut inner = self.ahead.reached().iter().flat_map(|&start| {
            let from_first = spans.iter().skip(self.firsts[start as usize] as usize);
            let leaving = from_first.take_while(move |span| span[0] == start);
            leaving.filter(|&&span| span != outer && span[1] <= head)
        });
        let Some(first) = inner.next() else { return false };
        first[1] == head || {
            let is_open = |it| load(it) >= earliest_end && it > tail;
            self.behind.spread(&[head], &self.loss_tails, is_open);
            [first].into_iter().chain(inner).any(|span| self.behind.has_reached(span[1]))
        }
    }
}
