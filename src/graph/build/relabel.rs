//! The final compression (Algorithm 2): nodes with the same longest paths from the source merge.
//!
//! A node's new label is its *load*: per dimension, the most that any path to it carries. Every arc
//! still raises the load by at least its weight, so no path through a merged node overfills a bin.
//! The same step drops self-loops, and parallel arcs for further incarnations of one item.
//!
//! ```text
//! S ──6──> a     S ──3──> b ──3──> c     a and c both have the load 6, and become one node
//! ```

use std::ops::Range;

use multiversion::multiversion;

use super::Compression;
use super::adjacency::{Adjacency, OutArc, head_and_label, out_arc};
use super::binary::item_mark;
use super::chains;
use super::fitting::FitIndex;
use super::levels::Level;
use super::main_graph::{MainGraph, NONE};
use super::sort::sort_by_label;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{Arc, SOURCE, Stage};
use crate::parallel;
use crate::problem::Problem;

/// Arcs per part of parallel work.
const PART: usize = 1 << 14;

/// A compressed graph before it has targets.
pub(super) struct Relabelled {
    /// Packed loads, and per node the position of its own. Nodes are in their lexicographic order.
    pub loads: Vec<u64>,
    pub positions: Vec<u32>,
    /// Sorted, and without those that leave the source.
    pub inner_arcs: Vec<Arc>,
    pub source_arcs: Vec<Arc>,
    /// The size of the main graph.
    pub before: Stage,
}

pub(super) fn relabel<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &FitIndex<N>,
    mut main: MainGraph,
    compression: Compression,
    control: &Control,
) -> Result<Relabelled> {
    let lanes = &fitting.lanes;
    let progress = |done| Progress::new("compressing the graph", done, 3).arcs(main.arcs.len());
    let (start, middle) = (progress(0), progress(1));
    let nodes = main.fills.len() / lanes.words();
    let per_node =
        (8 * lanes.words() * if compression == Compression::Full { 1 } else { 2 } + 28) * nodes;
    let control =
        control.holding((size_of::<Arc>() + size_of::<OutArc>()) * main.arcs.len() + per_node);
    control.checkpoint(start)?;
    let (loss, main_arcs) = (problem.incarnations.len() as u32, main.arcs.len());
    // In one dimension nearly every node is the head of an item arc.
    let has_chains = problem.dimensions() > 1 || problem.binary || fitting.flags.is_some();
    let lengths = (has_chains && compression == Compression::Full)
        .then(|| chains::contract(&mut main, lanes, loss))
        .flatten();
    let MainGraph { fills, source, arcs: mut inner_arcs, has_repeats } = main;
    let (nodes, contracted) = (fills.len() / lanes.words(), main_arcs - inner_arcs.len());
    let adjacency = Adjacency::new(
        nodes,
        problem.incarnations.len() + 1,
        &inner_arcs,
        has_repeats,
        control.threads(),
    );
    inner_arcs.clear();
    // Falling fills are a topological order, but long labels are slow to sort.
    let mut order = if N == 1 || compression != Compression::Full {
        let mut order: Vec<u32> = (0..nodes as u32).collect();
        sort_by_label(&mut order, lanes, &fills, control.threads());
        order.reverse();
        order
    } else {
        adjacency.topological_order()
    };
    control.checkpoint(middle)?;

    // The fills are no longer needed, and their memory is quicker to use than fresh memory is.
    let (mut labels, fills) = match compression {
        Compression::Full => (fills, None),
        _ => (fills.clone(), Some(fills)),
    };
    longest_paths(problem, levels, fitting, &adjacency, source, &mut order, &mut labels);
    let vertices = lengths.map_or(order.len(), |lengths| {
        order.iter().map(|&node| lengths[node as usize] as usize).sum()
    });
    let before =
        Stage { name: "main compression", vertices, arcs: adjacency.distinct_arcs() + contracted };
    let classes = if let Some(fills) = fills {
        // The paper's φ, which is the room that the fill leaves.
        for (label, fill) in
            labels.chunks_exact_mut(lanes.words()).zip(fills.chunks_exact(lanes.words()))
        {
            lanes.copy(label, &fitting.empty);
            lanes.saturating_subtract(label, fill);
        }
        Classes::new(nodes, order, |_, _| false)
    } else {
        sort_by_label(&mut order, lanes, &labels, control.threads());
        let label = |node: u32| lanes.nth(&labels, node as usize);
        Classes::new(nodes, order, |a, b| lanes.equal(label(a), label(b)))
    };

    let items: Vec<u32> =
        problem.incarnations.iter().map(|it| it.item as u32).chain([NONE]).collect();
    let mut source_arcs = Vec::new();
    classes.merge_arcs(SOURCE as usize..1, &adjacency, &items, &mut Vec::new(), &mut source_arcs);
    let parts = classes.parts(&adjacency);
    parallel::in_order(
        control.threads(),
        parts.len(),
        |part, (keys, arcs)| {
            classes.merge_arcs(parts[part].clone(), &adjacency, &items, keys, arcs)
        },
        |part, (_, arcs): &mut (Vec<OutArc>, Vec<Arc>)| {
            inner_arcs.append(arcs);
            let progress = Progress::new("merging arcs", part, parts.len()).arcs(inner_arcs.len());
            control.checkpoint(progress)
        },
    )?;
    drop(adjacency);
    let positions = (0..classes.len()).map(|class| classes.of(class)[0]).collect();
    Ok(Relabelled { loads: labels, positions, inner_arcs, source_arcs, before })
}

/// Finds the load of every node. `order` is topological, and loses the nodes that `source` cannot reach.
#[multiversion(targets("x86_64+avx2"))]
fn longest_paths<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &FitIndex<N>,
    adjacency: &Adjacency,
    source: u32,
    order: &mut Vec<u32>,
    loads: &mut [u64],
) {
    let lanes = &fitting.lanes;
    let mut weights = vec![0; (problem.incarnations.len() + 1) * lanes.words()];
    // What an arc raises a load to at least: its mark, and the flags that it bars.
    let mut marks = weights.clone();
    let has_marks = problem.binary || fitting.flags.is_some();
    for (index, level) in levels.iter().enumerate() {
        let weight = lanes.nth_mut(&mut weights, level.label as usize);
        let mark = lanes.nth_mut(&mut marks, level.label as usize);
        lanes.copy(weight, fitting.weight(index));
        if problem.binary {
            lanes.copy(mark, &item_mark(problem, lanes, level.after));
        }
        if let Some(flags) = &fitting.flags {
            lanes.clear(weight, &flags.all);
            lanes.set(mark, lanes.nth(&flags.barred, index));
        }
    }
    loads.fill(0);
    let mut is_reached = vec![false; order.len()];
    is_reached[source as usize] = true;
    let (mut start, mut end) = (lanes.zero(), lanes.zero());
    for (node, out_arcs) in adjacency.of_each(order) {
        if !is_reached[node as usize] {
            continue;
        }
        let load = lanes.nth_mut(loads, node as usize);
        if let Some(flags) = &fitting.flags {
            // Whether an item that no longer fits is barred too should not keep two nodes apart.
            lanes.copy(&mut start, &fitting.empty);
            lanes.saturating_subtract(&mut start, load);
            lanes.set(load, flags.too_large(lanes, &start));
        }
        lanes.copy(&mut start, load);
        for &out_arc in out_arcs {
            let (head, label) = head_and_label(out_arc);
            lanes.copy(&mut end, &start);
            lanes.add(&mut end, lanes.nth(&weights, label as usize));
            if has_marks {
                lanes.raise(&mut end, lanes.nth(&marks, label as usize));
            }
            lanes.raise(lanes.nth_mut(loads, head as usize), &end);
            is_reached[head as usize] = true;
        }
    }
    order.retain(|&node| is_reached[node as usize]);
}

/// The main graph's nodes, in classes that each become one new node.
struct Classes {
    /// Per old node, its class.
    numbers: Vec<u32>,
    members: Vec<u32>,
    /// Where each class starts in `members`, and where the last ends.
    starts: Vec<u32>,
}

impl Classes {
    /// Makes a class of each run of `members` that are the `same`.
    fn new(nodes: usize, members: Vec<u32>, same: impl Fn(u32, u32) -> bool) -> Self {
        let (mut numbers, mut starts) = (vec![NONE; nodes], vec![0]);
        for (number, class) in members.chunk_by(|&a, &b| same(a, b)).enumerate() {
            class.iter().for_each(|&node| numbers[node as usize] = number as u32);
            starts.push(starts[number] + class.len() as u32);
        }
        Self { numbers, members, starts }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn of(&self, class: usize) -> &[u32] {
        &self.members[self.starts[class] as usize..self.starts[class + 1] as usize]
    }

    /// The classes after the source's, in ranges of about [`PART`] arcs.
    fn parts(&self, adjacency: &Adjacency) -> Vec<Range<usize>> {
        let (mut parts, mut start, mut arcs) = (Vec::new(), 1, 0);
        for class in 1..self.len() {
            arcs += self.of(class).iter().map(|&node| adjacency.of(node).len()).sum::<usize>();
            if arcs >= PART || class + 1 == self.len() {
                parts.push(start..class + 1);
                (start, arcs) = (class + 1, 0);
            }
        }
        parts
    }

    /// Appends the arcs of the classes `tails`, sorted. `items` maps labels to items.
    fn merge_arcs(
        &self,
        tails: Range<usize>,
        adjacency: &Adjacency,
        items: &[u32],
        keys: &mut Vec<OutArc>,
        arcs: &mut Vec<Arc>,
    ) {
        let members = self.starts[tails.start] as usize..self.starts[tails.end] as usize;
        let mut adjacency = adjacency.of_each(&self.members[members]);
        for tail in tails {
            keys.clear();
            for (_, out_arcs) in adjacency.by_ref().take(self.of(tail).len()) {
                let key = |&old: &OutArc| {
                    let (head, label) = head_and_label(old);
                    out_arc(self.numbers[head as usize], label)
                };
                keys.extend(out_arcs.iter().map(key));
            }
            keys.sort_unstable();
            let tail = tail as u32;
            // Starting as if after a loss arc to the tail itself drops that self-loop.
            let mut previous = (tail, NONE);
            for &key in &*keys {
                let (head, label) = head_and_label(key);
                if std::mem::replace(&mut previous, (head, items[label as usize])) != previous {
                    arcs.push(Arc { tail, head, label });
                }
            }
        }
    }
}
