//! Random small problems, and what brute force knows about them. Shares no code with the builder.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::{Graph, SOURCE};
use crate::instance::{Feature, Sense};
use crate::problem::{BinType, Incarnation, ItemType, Problem};

/// Copies per incarnation, or pieces per item.
pub(crate) type Counts = Vec<u64>;

/// The ranges that [`Shape::draw`] takes a problem from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub dimensions: usize,
    pub bins: usize,
    pub items: usize,
    pub options: usize,
    pub demand: u64,
    pub capacity: u64,
    /// The least and the most that a weight is, in percent of a capacity, unless it is zero.
    pub weight: (u64, u64),
    /// How many in a hundred weights are zero.
    pub zeros: u32,
}

impl Shape {
    /// A little of everything.
    pub const MIXED: Self = Self {
        dimensions: 3,
        bins: 3,
        items: 5,
        options: 3,
        demand: 3,
        capacity: 14,
        weight: (10, 75),
        zeros: 12,
    };
    /// Cutting stock.
    pub const LINE: Self =
        Self { dimensions: 1, bins: 1, items: 6, options: 1, capacity: 40, ..Self::MIXED };

    /// A problem of at most this shape. It keeps the promises of [`Problem`] and no others.
    pub fn draw(self, rng: &mut Rng) -> Problem {
        let dimensions = rng.usize(1..=self.dimensions);
        let scale: Vec<u64> =
            (0..dimensions).map(|_| rng.u64(self.capacity.div_ceil(3)..=self.capacity)).collect();
        let mut bins: Vec<BinType> = Vec::new();
        for _ in 0..rng.usize(1..=self.bins) {
            let capacity = match (rng.u32(..8), bins.last()) {
                (0, Some(twin)) => twin.capacity.clone(),
                (1, _) => scale.iter().map(|&most| most * rng.u64(..2)).collect(),
                _ => scale.iter().map(|&most| rng.u64(most / 2..=most)).collect(),
            };
            let quantity = (rng.u32(..4) == 0).then(|| rng.u64(..4));
            let cost = rng.i64(if quantity.is_some() { -4 } else { 0 }..=9);
            bins.push(BinType { capacity, least_load: Vec::new(), cost, quantity, group: None });
        }
        let (mut items, mut incarnations) = (Vec::new(), Vec::<Incarnation>::new());
        for item in 0..rng.usize(1..=self.items) {
            let mut packable = false;
            for _ in 0..rng.usize(1..=self.options) {
                let twin = incarnations.last().filter(|_| rng.u32(..10) == 0);
                let weight = twin.map_or_else(|| self.weight(rng, &scale), |it| it.weight.clone());
                packable |= bins.iter().any(|bin| holds(&bin.capacity, &weight));
                incarnations.push(Incarnation { item, weight });
            }
            let demand = if packable && rng.u32(..10) > 0 { rng.u64(1..=self.demand) } else { 0 };
            let sense =
                if demand <= 1 || rng.u32(..8) == 0 { Sense::Equal } else { Sense::AtLeast };
            items.push(ItemType::new(demand, sense));
        }
        Problem { binary: rng.u32(..4) == 0, ..Problem::new(bins, items, incarnations) }
    }

    /// As [`Shape::draw`], with few conflicts or many.
    pub fn draw_with_conflicts(self, rng: &mut Rng) -> Problem {
        let (mut problem, percent) = (self.draw(rng), rng.u32(5..90));
        problem.conflicts = vec![Vec::new(); problem.items.len()];
        for a in 0..problem.items.len() {
            for b in (0..a).filter(|_| rng.u32(..100) < percent) {
                problem.conflicts[a].push(b as u32);
                problem.conflicts[b].push(a as u32);
            }
        }
        problem.features = problem.features.with(&[Feature::Conflicts]);
        problem
    }

    fn weight(self, rng: &mut Rng, scale: &[u64]) -> Vec<u64> {
        let part = |most: u64, percent| (u128::from(most) * u128::from(percent) / 100) as u64;
        let mut weight: Vec<u64> = scale
            .iter()
            .map(|&most| match rng.u32(..100) < self.zeros {
                true => 0,
                false => rng.u64(part(most, self.weight.0)..=part(most, self.weight.1)),
            })
            .collect();
        if weight.iter().all(|&amount| amount == 0) {
            weight[0] = scale[0].div_ceil(4);
        }
        weight
    }
}

fn holds(capacity: &[u64], load: &[u64]) -> bool {
    (0..load.len()).all(|d| load[d] <= capacity[d])
}

/// The pieces of each item in `pattern`, which counts incarnations.
pub(crate) fn per_item(problem: &Problem, pattern: &[u64]) -> Counts {
    let mut pieces = vec![0; problem.items.len()];
    problem.incarnations.iter().zip(pattern).for_each(|(it, copies)| pieces[it.item] += copies);
    pieces
}

/// Whether a bin can hold `pattern`, wanted or not.
pub(crate) fn is_packable(problem: &Problem, bin: usize, pattern: &[u64]) -> bool {
    let load = |d: usize| -> u128 {
        let pieces = problem.incarnations.iter().zip(pattern);
        pieces.map(|(it, &copies)| u128::from(it.weight[d]) * u128::from(copies)).sum()
    };
    let pieces = per_item(problem, pattern);
    let are_apart = |(&own, others): (&u64, &Vec<u32>)| {
        own == 0 || others.iter().all(|&other| pieces[other as usize] == 0)
    };
    problem.bins[bin].capacity.iter().enumerate().all(|(d, &most)| load(d) <= u128::from(most))
        && (!problem.binary || pieces.iter().all(|&pieces| pieces <= 1))
        && pieces.iter().zip(&problem.conflicts).all(are_apart)
}

fn is_wanted(problem: &Problem, pieces: &[u64]) -> bool {
    problem.items.iter().zip(pieces).all(|(item, &pieces)| pieces <= item.most())
}

/// Every way to fill a bin with at least one piece and no more than is wanted, by incarnation.
pub(crate) fn valid_patterns(problem: &Problem, bin: usize) -> Vec<Counts> {
    let mut found = vec![vec![0; problem.incarnations.len()]];
    for incarnation in 0..problem.incarnations.len() {
        let mut next = 0;
        while let Some(mut more) = found.get(next).cloned() {
            more[incarnation] += 1;
            if is_wanted(problem, &per_item(problem, &more)) && is_packable(problem, bin, &more) {
                found.push(more);
            }
            next += 1;
        }
    }
    found.split_off(1)
}

/// Per bin type, what each path to its target carries, by incarnation.
pub(crate) fn paths(graph: &Graph) -> Vec<BTreeSet<Counts>> {
    let mut carried = vec![BTreeSet::new(); graph.nodes];
    carried[SOURCE as usize].insert(vec![0; graph.loss as usize]);
    let mut arcs = graph.arcs.clone();
    arcs.sort();
    for arc in arcs.iter().filter(|arc| arc.head != SOURCE) {
        for mut pattern in carried[arc.tail as usize].clone() {
            if arc.label != graph.loss {
                pattern[arc.label as usize] += 1;
            }
            carried[arc.head as usize].insert(pattern);
        }
    }
    graph.targets.iter().map(|&target| carried[target as usize].clone()).collect()
}

/// Panics unless `graph` is well formed, and its paths are exactly the valid patterns, counted by
/// item, and perhaps packable ones with surplus.
pub(crate) fn assert_sound(problem: &Problem, graph: &Graph) {
    assert_well_formed(problem, graph);
    for (bin, paths) in paths(graph).iter().enumerate() {
        for path in paths {
            assert!(is_packable(problem, bin, path), "bin {bin} cannot hold {path:?}: {problem:?}");
        }
        let carried: BTreeSet<Counts> = paths.iter().map(|path| per_item(problem, path)).collect();
        let empty = (problem.bins[bin].cost < 0).then(|| vec![0; problem.incarnations.len()]);
        for pattern in valid_patterns(problem, bin).into_iter().chain(empty) {
            let is_path = carried.contains(&per_item(problem, &pattern));
            assert!(is_path, "no path to bin {bin} carries {pattern:?}: {problem:?}");
        }
    }
}

pub(crate) fn assert_well_formed(problem: &Problem, graph: &Graph) {
    assert_eq!(graph.loss as usize, problem.incarnations.len());
    let first_target = graph.nodes - problem.bins.len();
    let mut targets = graph.targets.clone();
    targets.sort();
    assert!(targets.iter().map(|&node| node as usize).eq(first_target..graph.nodes));
    let feedback = graph.arcs.iter().filter(|arc| arc.head == SOURCE);
    assert!(feedback.clone().all(|arc| arc.label == graph.loss));
    assert!(feedback.map(|arc| arc.tail).eq(targets), "{problem:?}");
    for arc in &graph.arcs {
        let goes_forward = arc.tail < arc.head && (arc.head as usize) < graph.nodes;
        assert!(arc.head == SOURCE || goes_forward && arc.label <= graph.loss, "{problem:?}");
    }
    let place = |arc: &super::Arc| match (arc.tail == SOURCE, arc.head as usize >= first_target) {
        (false, false) => (0, *arc),
        (true, _) => (1, *arc),
        (false, true) => (2, *arc),
    };
    assert!(graph.arcs.is_sorted_by(|a, b| place(a) < place(b)), "{problem:?}");
}

/// The least cost of packing everything, if that can be done.
pub(crate) fn optimum(problem: &Problem) -> Option<i64> {
    // The least cost of leaving each vector of demands unmet.
    let demands: Counts = problem.items.iter().map(|item| item.demand).collect();
    let mut costs = BTreeMap::from([(demands, 0)]);
    for (bin, BinType { cost, quantity, .. }) in problem.bins.iter().enumerate() {
        let mut contents: BTreeSet<Counts> =
            valid_patterns(problem, bin).iter().map(|it| per_item(problem, it)).collect();
        contents.insert(vec![0; problem.items.len()]);
        for _ in 0..quantity.unwrap_or(problem.total_demand()) {
            for (unmet, spent) in costs.clone() {
                for pieces in &contents {
                    let rest = unmet.iter().zip(pieces).map(|(unmet, it)| unmet.checked_sub(*it));
                    if let Some(rest) = rest.collect() {
                        let least = costs.entry(rest).or_insert(i64::MAX);
                        *least = (spent + cost).min(*least);
                    }
                }
            }
        }
    }
    costs.get(&vec![0; problem.items.len()]).copied()
}
