//! Drops each item arc that has a detour: loss arcs, another arc of the same item, and loss arcs.
//!
//! That is safe because a path can take the detour and carry the same items, if perhaps in another
//! incarnation. The detour's item arc lies strictly within the arc that it replaces, or joins the
//! same nodes with a lower label, so some detour always stays.
//!
//! ```text
//! a ··> b ──i──> c ··> d     a ──i──> d is dropped
//! ```
//!
//! A detour must fit between the longest paths to `a` and to `d`. Most arcs leave no slack for one,
//! so that the search ends at once.

use super::walk::Walk;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::LOWERED;
use crate::graph::arc_items::ArcItem;
use crate::graph::dag::{Dag, Lists};
use crate::instance::Features;

/// It must not matter which incarnation of an item a path carries.
pub(super) const SUPPORTS: Features = LOWERED;

pub(super) fn remove(dag: &mut Dag, arc_items: &[ArcItem], control: &Control) -> Result<()> {
    let carried = |label: u32| arc_items[label as usize];
    let items = carried(dag.loss).item;
    let progress = |item| Progress::new("dropping implied item arcs", item, items as usize);

    let arcs = dag.arcs.iter().map(|arc| (carried(arc.label).item, [arc.tail, arc.head]));
    let arcs = Lists::new(items as usize + 1, arcs);
    let mut detours = Detours::new(dag, arc_items, arcs.of(items));
    let mut is_implied = vec![Vec::new(); items as usize + 1];
    for ArcItem { item, size } in arc_items.chunk_by(|a, b| a.item == b.item).map(|group| group[0])
    {
        control.checkpoint(progress(item as usize).arcs(dag.arcs.len()))?;
        if item < items {
            is_implied[item as usize] = detours.implied(arcs.of(item), size);
        }
    }
    let mut is_implied: Vec<_> = is_implied.into_iter().map(Vec::into_iter).collect();
    dag.arcs.retain(|arc| is_implied[carried(arc.label).item as usize].next() != Some(true));
    Ok(())
}

/// The tail and head of an arc.
type Ends = [u32; 2];

struct Detours {
    /// Per node, the largest total [size](ArcItem::size) of a path to it.
    loads: Vec<u64>,
    loss_heads: Lists<u32>,
    loss_tails: Lists<u32>,
    ahead: Walk,
    behind: Walk,
    /// Per node, where its arcs of the current item start, if it has any.
    firsts: Vec<u32>,
}

impl Detours {
    fn new(dag: &Dag, arc_items: &[ArcItem], loss_arcs: &[Ends]) -> Self {
        let mut loads = vec![0; dag.nodes];
        for arc in &dag.arcs {
            let load = loads[arc.tail as usize] + arc_items[arc.label as usize].size;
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

    /// Whether each of `arcs`, the sorted arcs of one item, has a detour.
    fn implied(&mut self, arcs: &[Ends], size: u64) -> Vec<bool> {
        for (at, &[tail, _]) in arcs.iter().enumerate().rev() {
            self.firsts[tail as usize] = at as u32;
        }
        let is_repeat = |at: usize| at > 0 && arcs[at - 1] == arcs[at];
        (0..arcs.len()).map(|at| is_repeat(at) || self.encloses(arcs[at], arcs, size)).collect()
    }

    /// Whether loss arcs lead from the tail of `outer` to another of `arcs`, and on to its head.
    fn encloses(&mut self, outer: Ends, arcs: &[Ends], size: u64) -> bool {
        let [tail, head] = outer;
        let load = |node: u32| self.loads[node as usize];
        let (earliest_end, latest_start) = (load(tail) + size, load(head) - size);
        self.ahead.spread(&[tail], &self.loss_heads, |it| load(it) <= latest_start && it < head);
        let mut inner = self.ahead.reached().iter().flat_map(|&start| {
            let from_first = arcs.iter().skip(self.firsts[start as usize] as usize);
            let leaving = from_first.take_while(move |arc| arc[0] == start);
            leaving.filter(|&&arc| arc != outer && arc[1] <= head)
        });
        let Some(first) = inner.next() else { return false };
        first[1] == head || {
            let is_open = |it| load(it) >= earliest_end && it > tail;
            self.behind.spread(&[head], &self.loss_tails, is_open);
            [first].into_iter().chain(inner).any(|arc| self.behind.has_reached(arc[1]))
        }
    }
}
