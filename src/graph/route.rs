//! Finds the path that carries a given pattern, to state a known packing as a flow.
//!
//! Finding a path with given labels in any order is hard. But a graph has a path for each valid
//! pattern with the pieces in the order in which it was built, and there are only a few such orders,
//! which follow from the problem. With the order known, a search visits each node once per piece at
//! most.
//!
//! ```text
//! pattern {3, 5, 3}, largest first:    S ──5──> · ──3──> · ──3──> · ··> T
//! ```

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::arc_items::{ArcItem, arc_items};
use super::dag::Lists;
use super::{Graph, Recipe, SOURCE, order, per_bin, reduce};
use crate::problem::{Part, Problem};

/// Finds paths in a graph that was made by a [`Recipe`], and may have lost arcs since.
pub(crate) struct Router<'a> {
    problem: &'a Problem,
    recipe: Recipe,
    finder: PathFinder<'a>,
    /// The groups, each of which has a graph of its own. Empty if the problem has none.
    parts: Vec<Part>,
    /// Per incarnation, its place in `parts`.
    part_of: Vec<Option<usize>>,
    /// The orders to try, the latest to succeed first: per part, and per bin type if each has its
    /// own graph.
    orders: HashMap<(Option<usize>, Option<usize>), Vec<Ranks>>,
}

/// Per incarnation, the place in an order and the label of the incarnation that stands for it.
type Ranks = Vec<(usize, u32)>;

impl<'a> Router<'a> {
    /// Takes time linear in the size of `graph`.
    pub fn new(problem: &'a Problem, graph: &'a Graph, recipe: Recipe) -> Self {
        let parts = if problem.has_groups() { problem.parts() } else { Vec::new() };
        let mut part_of = vec![None; problem.incarnations.len()];
        for (at, part) in parts.iter().enumerate() {
            part.incarnations.iter().for_each(|&index| part_of[index] = Some(at));
        }
        Self {
            problem,
            recipe,
            finder: PathFinder::new(problem, graph),
            parts,
            part_of,
            orders: HashMap::new(),
        }
    }

    /// The arcs of a cycle through the target of `bin` that carries the items of `pieces`, if
    /// perhaps in other incarnations. `pieces` are pairs of incarnation and copies.
    pub fn cycle(&mut self, bin: usize, pieces: &[(usize, u64)]) -> Option<Vec<usize>> {
        let length = pieces.iter().fold(0u64, |length, piece| length.saturating_add(piece.1));
        if length >= self.finder.graph.nodes as u64 {
            return None;
        }
        let group = pieces.first().and_then(|&(index, _)| self.part_of[index]);
        let (part, recipe) = (group.map(|at| &self.parts[at]), self.recipe);
        let (problem, own_bin) = match part {
            Some(part) => (&part.problem, part.bins.binary_search(&bin).ok()?),
            None => (self.problem, bin),
        };
        let orders =
            self.orders.entry((group, recipe.per_bin.then_some(bin))).or_insert_with(|| {
                let own = recipe.per_bin.then(|| per_bin::restricted(problem, own_bin));
                orders(own.as_ref().unwrap_or(problem), recipe)
            });
        let (found, cycle) = orders.iter().enumerate().find_map(|(at, ranks)| {
            Some((at, self.finder.cycle(bin, &labels(pieces, ranks, part)?)?))
        })?;
        orders[..=found].rotate_right(1);
        Some(cycle)
    }
}

/// A label for each of `pieces`, in the order of `ranks`, which are in the terms of `part`.
fn labels(pieces: &[(usize, u64)], ranks: &Ranks, part: Option<&Part>) -> Option<Vec<u32>> {
    let mut sequence = Vec::new();
    for &(index, copies) in pieces {
        let own = part.map_or(Some(index), |part| part.incarnations.binary_search(&index).ok())?;
        let (place, label) = ranks[own];
        let label = part.map_or(label, |part| part.incarnations[label as usize] as u32);
        sequence.extend((0..copies).map(|_| (place, label)));
    }
    sequence.sort_unstable();
    Some(sequence.into_iter().map(|(_, label)| label).collect())
}

/// Every order that `recipe` may have built the graph in.
fn orders(problem: &Problem, recipe: Recipe) -> Vec<Ranks> {
    let themselves: Vec<usize> = (0..problem.incarnations.len()).collect();
    let (candidates, mut orders) = (order::candidates(problem), Vec::new());
    for order in &candidates {
        orders.push(ranks(problem, order, &themselves));
        if recipe.reduce {
            let usual = reduce::without_dominated(problem, order);
            let (others, stand_ins) =
                (reduce::alternatives(problem, &usual), reduce::stand_ins(problem));
            let reduced = [&usual].into_iter().chain(&others);
            orders.extend(reduced.map(|it| ranks(problem, it, &stand_ins)));
        }
    }
    orders.dedup();
    orders
}

fn ranks(problem: &Problem, order: &[usize], stand_ins: &[usize]) -> Ranks {
    // With binary patterns, an item's incarnations all take the place of its first.
    let owner =
        |index: usize| if problem.binary { problem.incarnations[index].item } else { index };
    let mut places = vec![0; stand_ins.len()];
    for (place, &index) in order.iter().enumerate().rev() {
        places[owner(index)] = place;
    }
    stand_ins.iter().map(|&index| (places[owner(index)], index as u32)).collect()
}

struct PathFinder<'a> {
    graph: &'a Graph,
    arc_items: Vec<ArcItem>,
    /// Per node, the arcs that leave it.
    out_arcs: Lists<u32>,
    /// Per item, the arcs that leave the source with it, and last the source's loss arcs that lead
    /// to any item. The source has arcs for every group, and a pattern needs few of them.
    first_arcs: Lists<u32>,
    /// Per node, the largest total [size](ArcItem::size) of a path from it.
    longest_paths: Vec<u64>,
}

impl<'a> PathFinder<'a> {
    fn new(problem: &Problem, graph: &'a Graph) -> Self {
        let arc_items = arc_items(problem);
        let tails = graph.arcs.iter().enumerate().map(|(index, arc)| (arc.tail, index as u32));
        let out_arcs = Lists::new(graph.nodes, tails);
        let mut longest_paths = vec![0u64; graph.nodes];
        for node in (0..graph.first_target()).rev() {
            let arcs = out_arcs.of(node).iter().map(|&index| graph.arcs[index as usize]);
            let sizes = arcs.map(|arc| {
                longest_paths[arc.head as usize].saturating_add(arc_items[arc.label as usize].size)
            });
            longest_paths[node as usize] = sizes.max().unwrap_or(0);
        }
        let first_arcs = out_arcs.of(SOURCE).iter().filter_map(|&index| {
            let arc = graph.arcs[index as usize];
            let is_dead_end = arc.label == graph.loss && arc.head >= graph.first_target();
            (!is_dead_end).then_some((arc_items[arc.label as usize].item, index))
        });
        let first_arcs = Lists::new(problem.items.len() + 1, first_arcs);
        Self { graph, arc_items, out_arcs, first_arcs, longest_paths }
    }

    /// Some arcs that leave `node`, among them all by which a path can come to the `wanted` label.
    fn arcs_towards(&self, node: u32, wanted: Option<u32>) -> impl Iterator<Item = &u32> {
        let first = |label: u32| self.first_arcs.of(self.arc_items[label as usize].item);
        match wanted {
            Some(label) if node == SOURCE => first(label).iter().chain(first(self.graph.loss)),
            _ => self.out_arcs.of(node).iter().chain(&[]),
        }
    }

    /// Searches depth first for a cycle whose arcs carry the items of `labels`, in this order.
    fn cycle(&self, bin: usize, labels: &[u32]) -> Option<Vec<usize>> {
        let carried = |label: u32| self.arc_items[label as usize];
        let mut sizes_left = vec![0u64; labels.len() + 1];
        for (at, &label) in labels.iter().enumerate().rev() {
            sizes_left[at] = sizes_left[at + 1].saturating_add(carried(label).size);
        }
        // A state is a node and the number of pieces taken; each keeps the arc that led to it.
        let mut arrivals = HashMap::new();
        let mut stack = vec![(SOURCE, 0)];
        let mut steps = Vec::new();
        while let Some((node, taken)) = stack.pop() {
            let wanted = labels.get(taken).copied();
            for &index in self.arcs_towards(node, wanted) {
                let arc = self.graph.arcs[index as usize];
                if arc.head == SOURCE {
                    if wanted.is_none() && node == self.graph.targets[bin] {
                        return Some(self.retrace(index, taken, &arrivals));
                    }
                } else if arc.label == self.graph.loss {
                    steps.push((0, arc.head, taken, index));
                } else if wanted.is_some_and(|label| carried(label).item == carried(arc.label).item)
                {
                    steps.push((
                        1 + u8::from(wanted == Some(arc.label)),
                        arc.head,
                        taken + 1,
                        index,
                    ));
                }
            }
            // The same incarnation is tried first, then another of its item, then a loss arc.
            steps.sort_by_key(|step| step.0);
            for (_, head, taken, index) in steps.drain(..) {
                if sizes_left[taken] <= self.longest_paths[head as usize]
                    && let Entry::Vacant(entry) = arrivals.entry((head, taken))
                {
                    entry.insert(index);
                    stack.push((head, taken));
                }
            }
        }
        None
    }

    fn retrace(
        &self,
        last: u32,
        mut taken: usize,
        arrivals: &HashMap<(u32, usize), u32>,
    ) -> Vec<usize> {
        let previous = |&index: &u32| {
            let arc = self.graph.arcs[index as usize];
            taken -= usize::from(arc.label != self.graph.loss);
            arrivals.get(&(arc.tail, taken)).copied()
        };
        std::iter::successors(Some(last), previous).map(|index| index as usize).collect()
    }
}
