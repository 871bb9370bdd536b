//! The final compression (Algorithm 2): nodes with the same longest paths from the source merge.
//!
//! A node's new label is its *load*: per dimension, the most that any path to it carries. Every
//! arc still spans at least its weight, so no path through a merged node overfills a bin. The same
//! step drops self-loops, and parallel arcs for further incarnations of one item.

use std::ops::Range;

use super::Compression;
use super::draft::{Draft, NONE};
use super::fitting::Fitting;
use super::labels::Lanes;
use super::levels::Level;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{Arc, SOURCE, Stage};
use crate::parallel;
use crate::problem::Problem;

/// Arcs per piece of parallel work.
const PIECE: usize = 1 << 14;

/// A compressed graph before it has targets.
pub(super) struct Body {
    /// The packed load of each node, in lexicographic order.
    pub loads: Vec<u64>,
    /// Sorted, and without those that leave the source.
    pub inner_arcs: Vec<Arc>,
    pub source_arcs: Vec<Arc>,
    /// The size of the draft.
    pub before: Stage,
}

/// A label that is zero but for `value` in the extra coordinate that binary patterns have.
///
/// That coordinate orders the items: in a fill it is the first item that may still come, in a load
/// the last that may have come. Only nodes that agree on it merge, so no path repeats an item.
pub(super) fn item_mark<const N: usize>(
    problem: &Problem,
    lanes: &Lanes<N>,
    value: usize,
) -> Vec<u64> {
    let zeros = std::iter::repeat_n(0, if problem.binary { problem.dimensions() } else { 0 });
    lanes.pack(zeros.chain(problem.binary.then_some(value as u64)))
}

pub(super) fn relabel<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &Fitting<N>,
    mut draft: Draft,
    compression: Compression,
    control: &Control,
) -> Result<Body> {
    let lanes = &fitting.lanes;
    let progress = |done| Progress::new("compressing the graph", done, 3).arcs(draft.arcs);
    let (start, middle) = (progress(0), progress(1));
    let per_node = (16 * lanes.words() + 32) * draft.loss_heads.len();
    control.checkpoint(start.memory(draft.memory() + 8 * draft.arcs + per_node))?;
    let fills = std::mem::take(&mut draft.fills);
    let source = draft.source;
    let fans = Fans::new(draft, levels, problem.incarnations.len() as u32);
    let control = control.holding(size_of_val(fans.steps.as_slice()) + per_node);
    control.checkpoint(middle)?;

    let mut order = fans.reachable(source);
    order.sort_unstable_by_key(|&node| std::cmp::Reverse(lanes.nth(&fills, node as usize)));
    let before = Stage { name: "main compression", vertices: order.len(), arcs: fans.steps.len() };
    let mut labels = longest_paths(problem, levels, fitting, &fans, &order);
    let mut groups =
        Groups { numbers: vec![NONE; fans.nodes()], members: order, starts: Vec::new() };
    if compression == Compression::Full {
        groups.members.sort_by_key(|&node| lanes.nth(&labels, node as usize));
        groups.number(|a, b| lanes.nth(&labels, a as usize) == lanes.nth(&labels, b as usize));
    } else {
        groups.number(|_, _| false);
        // The paper's φ, which is the room that the fill leaves.
        for (label, fill) in
            labels.chunks_exact_mut(lanes.words()).zip(fills.chunks_exact(lanes.words()))
        {
            lanes.copy(label, &fitting.empty);
            lanes.saturating_subtract(label, fill);
        }
    }
    let firsts = groups.starts[..groups.len()].iter().map(|&at| groups.members[at as usize]);
    let loads = firsts.flat_map(|node| lanes.nth(&labels, node as usize)).copied().collect();
    drop((labels, fills));

    let items: Vec<u32> =
        problem.incarnations.iter().map(|it| it.item as u32).chain([NONE]).collect();
    let mut source_arcs = Vec::new();
    groups.merge_arcs(SOURCE as usize..1, &fans, &items, &mut Vec::new(), &mut source_arcs);
    let pieces = groups.pieces(&fans);
    let mut inner_arcs =
        Vec::with_capacity(fans.steps.len() + groups.len() + 2 * problem.bins.len());
    parallel::in_order(
        control.threads(),
        pieces.len(),
        |piece, (keys, arcs)| groups.merge_arcs(pieces[piece].clone(), &fans, &items, keys, arcs),
        |piece, (_, arcs): &mut (Vec<u64>, Vec<Arc>)| {
            inner_arcs.append(arcs);
            let progress =
                Progress::new("merging arcs", piece, pieces.len()).arcs(inner_arcs.len());
            control.checkpoint(progress.memory(size_of_val(inner_arcs.as_slice())))
        },
    )?;
    Ok(Body { loads, inner_arcs, source_arcs, before })
}

/// The draft's arcs by tail.
struct Fans {
    starts: Vec<u32>,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Default)]
struct Step {
    head: u32,
    label: u32,
}

impl Fans {
    fn new(draft: Draft, levels: &[Level], loss: u32) -> Self {
        let mut ends: Vec<u32> =
            draft.loss_heads.iter().map(|&head| u32::from(head != NONE)).collect();
        draft.item_arcs.iter().flatten().for_each(|&[tail, _]| ends[tail as usize] += 1);
        ends.push(0);
        (1..ends.len()).for_each(|node| ends[node] += ends[node - 1]);
        let mut steps = vec![Step::default(); ends[ends.len() - 1] as usize];
        // Filling each fan from its end puts light arcs first, which is nearly the order of heads.
        let mut place = |tail: usize, step| {
            ends[tail] -= 1;
            steps[ends[tail] as usize] = step;
        };
        for (level, arcs) in levels.iter().zip(draft.item_arcs) {
            arcs.into_iter()
                .for_each(|[tail, head]| place(tail as usize, Step { head, label: level.label }));
        }
        for (tail, &head) in draft.loss_heads.iter().enumerate().filter(|&(_, &head)| head != NONE)
        {
            place(tail, Step { head, label: loss });
        }
        Self { starts: ends, steps }
    }

    fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn of(&self, node: u32) -> &[Step] {
        &self.steps[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// The source and every head, since only reachable nodes have arcs.
    fn reachable(&self, source: u32) -> Vec<u32> {
        let mut reached = vec![false; self.nodes()];
        reached[source as usize] = true;
        self.steps.iter().for_each(|step| reached[step.head as usize] = true);
        (0..self.nodes() as u32).filter(|&node| reached[node as usize]).collect()
    }
}

/// The load of every node, given them in topological order.
fn longest_paths<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    fitting: &Fitting<N>,
    fans: &Fans,
    order: &[u32],
) -> Vec<u64> {
    let lanes = &fitting.lanes;
    let mut weights = vec![0; (problem.incarnations.len() + 1) * lanes.words()];
    let mut marks = weights.clone();
    for (index, level) in levels.iter().enumerate() {
        lanes.copy(lanes.nth_mut(&mut weights, level.label as usize), fitting.weight(index));
        lanes.copy(
            lanes.nth_mut(&mut marks, level.label as usize),
            &item_mark(problem, lanes, level.after),
        );
    }
    let mut loads = vec![0; fans.nodes() * lanes.words()];
    let (mut start, mut end) = (vec![0; lanes.words()], vec![0; lanes.words()]);
    for &node in order {
        lanes.copy(&mut start, lanes.nth(&loads, node as usize));
        for step in fans.of(node) {
            lanes.copy(&mut end, &start);
            lanes.add(&mut end, lanes.nth(&weights, step.label as usize));
            if problem.binary {
                lanes.raise(&mut end, lanes.nth(&marks, step.label as usize));
            }
            lanes.raise(lanes.nth_mut(&mut loads, step.head as usize), &end);
        }
    }
    loads
}

/// The draft's nodes, grouped into the new ones.
struct Groups {
    /// Per old node, its group.
    numbers: Vec<u32>,
    members: Vec<u32>,
    /// Where each group starts in `members`, and where the last ends.
    starts: Vec<u32>,
}

impl Groups {
    fn number(&mut self, same: impl Fn(u32, u32) -> bool) {
        self.starts.push(0);
        for (number, group) in self.members.chunk_by(|&a, &b| same(a, b)).enumerate() {
            group.iter().for_each(|&node| self.numbers[node as usize] = number as u32);
            self.starts.push(self.starts[number] + group.len() as u32);
        }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn of(&self, group: usize) -> &[u32] {
        &self.members[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    /// The groups after the source's, in ranges of about [`PIECE`] arcs.
    fn pieces(&self, fans: &Fans) -> Vec<Range<usize>> {
        let (mut pieces, mut start, mut arcs) = (Vec::new(), 1, 0);
        for group in 1..self.len() {
            arcs += self.of(group).iter().map(|&node| fans.of(node).len()).sum::<usize>();
            if arcs >= PIECE || group + 1 == self.len() {
                pieces.push(start..group + 1);
                (start, arcs) = (group + 1, 0);
            }
        }
        pieces
    }

    /// Appends the arcs of the groups `tails`, sorted. `items` maps labels to items.
    fn merge_arcs(
        &self,
        tails: Range<usize>,
        fans: &Fans,
        items: &[u32],
        keys: &mut Vec<u64>,
        arcs: &mut Vec<Arc>,
    ) {
        for tail in tails {
            keys.clear();
            for &node in self.of(tail) {
                let key = |step: &Step| {
                    u64::from(self.numbers[step.head as usize]) << 32 | u64::from(step.label)
                };
                keys.extend(fans.of(node).iter().map(key));
            }
            keys.sort_unstable();
            let tail = tail as u32;
            // Starting as if after a loss arc to the tail itself drops that self-loop.
            let mut previous = (tail, NONE);
            for &key in &*keys {
                let (head, label) = ((key >> 32) as u32, key as u32);
                if std::mem::replace(&mut previous, (head, items[label as usize])) != previous {
                    arcs.push(Arc { tail, head, label });
                }
            }
        }
    }
}
