//! The graph for bins that must reach a load.
//!
//! The paper's compression moves a node to the highest load from which the same patterns still fit,
//! so a node no longer says how full its bin is. Here a node is a true load, as in the graphs of
//! Valério de Carvalho and, for skiving, of Martinovic and Scheithauer. Each incarnation in turn
//! adds chains of arcs to the nodes that the earlier ones have made, and a loss arc leads to a bin
//! type's target from the loads that are valid for it. So every path is a valid pattern, whatever
//! its order, unless it exceeds a demand.
//!
//! ```text
//! capacity 10, least load 8, sizes 5 and 3:    0 ──5──> 5 ──5──> 10 ··> T
//!                                                       5 ──3──>  8 ··> T
//! ```
//!
//! Three things keep it small. Loads past the last limit that matters are one. Nodes that lead to
//! no target are dropped. And nodes with the same future or the same past are merged.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::arc_items::arc_items;
use super::dag::Dag;
use super::reduce::equivalent_nodes;
use super::{Arc, Compression, Graph, LOWERED, SOURCE, Stage, ensure_size};
use crate::control::Control;
use crate::error::Result;
use crate::instance::{Feature, Features};
use crate::problem::{BinType, Problem, fits};

pub(super) const SUPPORTS: Features = LOWERED
    .without(&[Feature::Binary, Feature::Partial, Feature::Extras])
    .with(&[Feature::MinLoad, Feature::Cover]);

/// The graph with a path for each valid pattern in `order`, and its size after each step. Under
/// covering it may lack the patterns that have a piece to spare.
pub(super) fn build(
    problem: &Problem,
    order: &[usize],
    compression: Compression,
    control: &Control,
) -> Result<(Graph, Vec<Stage>)> {
    let (rules, tally) =
        (LoadRules::new(problem), control.tally("building the graph", order.len()));
    let (mut states, mut arcs) = (LoadStates::new(rules.width()), Vec::new());
    let (mut next, mut copies) = (Vec::new(), Vec::new());
    for (done, &label) in order.iter().enumerate() {
        // Per state, the fewest copies of this incarnation on a path to it.
        copies.clear();
        copies.resize(states.count(), 0);
        let (most, mut tail) = (problem.items[problem.incarnations[label].item].most(), 0);
        while tail < copies.len() {
            tally.work(done, rules.width() * problem.bins.len())?;
            if copies[tail] < most && rules.add(states.get(tail), label, &mut next) {
                let head = states.insert(&next);
                if head == copies.len() {
                    copies.push(copies[tail] + 1);
                    tally.add(done, 8 * rules.width() + 48)?;
                }
                arcs.push(Arc { tail: tail as u32, head: head as u32, label: label as u32 });
                tally.add(done, 3 * size_of::<Arc>())?;
                ensure_size(arcs.len() + problem.bins.len(), "arcs")?;
            }
            tail += 1;
        }
    }

    let loss = problem.incarnations.len() as u32;
    for state in 0..states.count() {
        let is_end = |(_, bin): &(usize, &BinType)| match state as u32 {
            SOURCE => bin.is_prepaid(),
            _ => is_valid_in(bin, states.get(state)),
        };
        let (ends, before) = (problem.bins.iter().enumerate().filter(is_end), arcs.len());
        let tail = state as u32;
        arcs.extend(ends.map(|(bin, _)| Arc { tail, head: Dag::pending_target(bin), label: loss }));
        tally.work(order.len(), rules.width() * problem.bins.len())?;
        tally.add(order.len(), 3 * size_of::<Arc>() * (arcs.len() - before))?;
        ensure_size(arcs.len() + problem.bins.len(), "arcs")?;
    }
    let numbers = states.ascending_numbers();
    for end in arcs.iter_mut().flat_map(|arc| [&mut arc.tail, &mut arc.head]) {
        *end = numbers.get(*end as usize).copied().unwrap_or(*end);
    }
    let mut dag = Dag { nodes: numbers.len(), targets: Vec::new(), loss, arcs };
    dag.add_targets(&Vec::from_iter(0..problem.bins.len()));
    dag.sort();
    let mut dag = dag.without_dead_ends();

    let mut stages = vec![dag.stage("valid loads")];
    if compression != Compression::None {
        equivalent_nodes::merge(&mut dag, &arc_items(problem), control)?;
        stages.push(dag.stage("twin nodes merged"));
    }
    Ok((dag.into(), stages))
}

fn is_valid_in(bin: &BinType, state: &[u64]) -> bool {
    fits(&bin.least_load, state) && fits(state, &bin.capacity)
}

/// How a state follows from another. A *state* is a load per dimension, and then a bit for each
/// item that conflicts with a piece in the bin.
struct LoadRules<'a> {
    problem: &'a Problem,
    /// Per dimension, the load from which on all are alike.
    ceilings: Vec<u64>,
    /// Per item, its bit. Only those with conflicts use theirs.
    bits: Vec<usize>,
    words: usize,
}

impl<'a> LoadRules<'a> {
    fn new(problem: &'a Problem) -> Self {
        let given = problem.bins[0].least_load.len();
        let most_pieces = problem.most_pieces_by(given);
        let ceiling = |d: usize| {
            let capacities = problem.bins.iter().filter_map(|bin| bin.most_in(d));
            if d < given {
                let least = problem.bins.iter().map(|bin| bin.least_in(d)).max();
                return capacities.max().map(|most| most + 1).or(least).unwrap_or(0);
            }
            // A side constraint matters only where the pieces in a bin could break it.
            let heaviest = problem.incarnations.iter().map(|it| it.weight[d]).fold(0, u64::max);
            let binding = capacities.filter(|&most| most < heaviest.saturating_mul(most_pieces));
            binding.max().map_or(0, |most| most + 1)
        };
        let (mut bits, mut count) = (Vec::new(), 0);
        for item in 0..problem.items.len() {
            bits.push(count);
            count += usize::from(!problem.conflicts_of(item).is_empty());
        }
        let ceilings = (0..problem.dimensions()).map(ceiling).collect();
        Self { problem, ceilings, bits, words: count.div_ceil(64) }
    }

    fn width(&self) -> usize {
        self.ceilings.len() + self.words
    }

    /// Makes `next` the state after one more piece. Returns false if that is of use in no bin.
    fn add(&self, state: &[u64], label: usize, next: &mut Vec<u64>) -> bool {
        let Self { problem, ceilings, bits, .. } = self;
        let (piece, (load, barred)) =
            (&problem.incarnations[label], state.split_at(ceilings.len()));
        let conflicts = problem.conflicts_of(piece.item);
        let bit = |item: usize| (bits[item] / 64, 1 << (bits[item] % 64));
        if !conflicts.is_empty() && barred[bit(piece.item).0] & bit(piece.item).1 != 0 {
            return false;
        }
        next.clear();
        let sums = load.iter().zip(&piece.weight).map(|(load, weight)| load + weight);
        next.extend(sums.zip(ceilings).map(|(sum, &ceiling)| sum.min(ceiling)));
        let is_covering = problem.features.has(Feature::Cover);
        let takes_it = |bin: &BinType| {
            let mut lacking = load.iter().zip(&bin.least_load).zip(&piece.weight);
            fits(next, &bin.capacity)
                && (!is_covering
                    || lacking.any(|((load, least), &weight)| load < least && weight > 0))
        };
        if !problem.bins.iter().any(takes_it) {
            return false;
        }
        next.extend(barred);
        for (word, mask) in conflicts.iter().map(|&other| bit(other as usize)) {
            next[ceilings.len() + word] |= mask;
        }
        true
    }
}

/// The states, numbered in the order in which they were found. The first is the empty bin.
struct LoadStates {
    width: usize,
    words: Vec<u64>,
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl LoadStates {
    fn new(width: usize) -> Self {
        let (words, numbers, hasher) = Default::default();
        let mut states = Self { width, words, numbers, hasher };
        states.insert(&vec![0; width]);
        states
    }

    fn count(&self) -> usize {
        self.numbers.len()
    }

    fn get(&self, number: usize) -> &[u64] {
        &self.words[number * self.width..][..self.width]
    }

    fn insert(&mut self, state: &[u64]) -> usize {
        let Self { width, words, numbers, hasher } = self;
        let (new, get) = (numbers.len() as u32, |it: u32| &words[it as usize * *width..][..*width]);
        let entry = numbers.entry(
            hasher.hash_one(state),
            |&it| get(it) == state,
            |&it| hasher.hash_one(get(it)),
        );
        let number = *entry.or_insert(new).get();
        if number == new {
            words.extend(state);
        }
        number as usize
    }

    /// Per state, its place in lexicographic order. Every piece leads to a later state.
    fn ascending_numbers(self) -> Vec<u32> {
        let mut order: Vec<usize> = (0..self.count()).collect();
        order.sort_unstable_by_key(|&number| self.get(number));
        let mut numbers = vec![0; order.len()];
        (0..).zip(order).for_each(|(place, number)| numbers[number] = place);
        numbers
    }
}
