//! The builder against the paper's Algorithms 1 to 3, taken word for word but for the lift.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Mutex;

use fastrand::Rng;

use super::{Compression, build, build_in_order, paper_order};
use crate::control::Control;
use crate::graph::oracle::Shape;
use crate::graph::{Arc, Pruning, SOURCE};
use crate::problem::{Problem, fits, lower};
use crate::{Bin, Instance, Item};

type Label = Vec<u64>;
/// Tail, head and incarnation; a loss arc has the number of incarnations.
type Arcs = BTreeSet<(Label, Label, usize)>;

fn combine(a: &[u64], b: &[u64], each: impl Fn(u64, u64) -> u64) -> Label {
    a.iter().zip(b).map(|(&a, &b)| each(a, b)).collect()
}

struct Recursion<'a> {
    problem: &'a Problem,
    order: Vec<usize>,
    known: HashMap<(Label, usize, u64), Label>,
    arcs: Arcs,
}

impl Recursion<'_> {
    fn smallest_capacities(&self, load: &[u64]) -> Option<Label> {
        let capacities = self.problem.bins.iter().map(|bin| bin.capacity.clone());
        capacities.filter(|it| fits(load, it)).reduce(|a, b| combine(&a, &b, u64::min))
    }

    fn phi(&mut self, load: Label, level: usize, taken: u64) -> Label {
        if let Some(label) = self.known.get(&(load.clone(), level, taken)) {
            return label.clone();
        }
        let (problem, index) = (self.problem, self.order[level]);
        let up = (level + 1 < self.order.len()).then(|| self.phi(load.clone(), level + 1, 0));
        let mut label = up.clone().or_else(|| self.smallest_capacities(&load)).unwrap();
        let incarnation = &problem.incarnations[index];
        let more = combine(&load, &incarnation.weight, |a, b| a + b);
        if taken < problem.items[incarnation.item].demand
            && self.smallest_capacities(&more).is_some()
        {
            let head = self.phi(more, level, taken + 1);
            label = combine(&label, &combine(&head, &incarnation.weight, |a, b| a - b), u64::min);
            self.arcs.insert((label.clone(), head, index));
        }
        if let Some(up) = up.filter(|up| *up != label) {
            self.arcs.insert((label.clone(), up, problem.incarnations.len()));
        }
        self.known.insert((load, level, taken), label.clone());
        label
    }
}

/// The loads of the nodes, and the arcs between them, after the final compression.
fn compressed(problem: &Problem) -> (BTreeSet<Label>, Arcs) {
    let zero = vec![0; problem.dimensions()];
    let mut recursion = Recursion {
        problem,
        order: paper_order(problem),
        known: HashMap::new(),
        arcs: Arcs::new(),
    };
    let mut psi = BTreeMap::from([(recursion.phi(zero.clone(), 0, 0), zero.clone())]);
    for (tail, head, index) in &recursion.arcs {
        let weight = problem.incarnations.get(*index).map_or(&zero, |it| &it.weight);
        let load = combine(&psi[tail], weight, |a, b| a + b);
        psi.insert(head.clone(), combine(psi.get(head).unwrap_or(&zero), &load, u64::max));
    }
    let relabelled =
        recursion.arcs.iter().map(|(u, v, index)| (psi[u].clone(), psi[v].clone(), *index));
    let arcs = relabelled.filter(|(tail, head, _)| tail != head).collect();
    (psi.into_values().collect(), arcs)
}

fn paper_arcs(problem: &Problem) -> BTreeSet<Arc> {
    let (loads, labelled) = compressed(problem);
    let node: HashMap<&Label, u32> = loads.iter().zip(0..).collect();
    let item = |index: usize| problem.incarnations.get(index).map(|it| it.item);
    let mut seen = BTreeSet::new();
    let mut arcs: BTreeSet<Arc> = (labelled.iter())
        .filter(|(tail, head, index)| seen.insert((tail, head, item(*index))))
        .map(|(tail, head, index)| Arc { tail: node[tail], head: node[head], label: *index as u32 })
        .collect();

    let mut bins: Vec<_> = problem.bins.iter().collect();
    bins.sort_by_key(|bin| &bin.capacity);
    let target = |t: usize| (loads.len() + t) as u32;
    let dominates = |a: usize, b: usize| a < b && fits(&bins[a].capacity, &bins[b].capacity);
    let mut lead =
        |tail, head| arcs.insert(Arc { tail, head, label: problem.incarnations.len() as u32 });
    let mut lead_to_least = |tail: u32, valid: &dyn Fn(usize) -> bool| {
        let is_least = |&t: &usize| valid(t) && !(0..t).any(|s| valid(s) && dominates(s, t));
        (0..bins.len()).filter(is_least).for_each(|t| _ = lead(tail, target(t)));
    };
    for load in loads.iter().skip(1) {
        lead_to_least(node[load], &|t| fits(load, &bins[t].capacity));
    }
    (0..bins.len()).for_each(|s| lead_to_least(target(s), &|t| dominates(s, t)));
    for (t, bin) in bins.iter().enumerate() {
        lead(target(t), SOURCE);
        if bin.cost < 0 {
            lead(SOURCE, target(t));
        }
    }
    arcs
}

fn assert_same_arcs(shape: Shape, cases: u64) {
    for seed in 0..cases {
        let problem = Problem { binary: false, ..shape.draw(&mut Rng::with_seed(seed)) };
        let control = Control::default().with_threads(1 + seed as usize % 3);
        let mut arcs = build(&problem, Compression::Full, &control).unwrap().0.arcs;
        arcs.sort();
        assert!(arcs.into_iter().eq(paper_arcs(&problem)), "{problem:?}");
    }
}

#[test]
fn one_dimension_with_gaps_between_the_sums() {
    let shape =
        Shape { items: 9, demand: 5, capacity: 200, weight: (9, 40), zeros: 0, ..Shape::LINE };
    assert_same_arcs(shape, 600);
    assert_same_arcs(Shape { bins: 3, options: 2, items: 5, ..shape }, 300);
    assert_same_arcs(Shape { capacity: 70_000, weight: (15, 45), items: 6, ..shape }, 200);
    assert_same_arcs(Shape { capacity: 1 << 40, weight: (15, 45), items: 6, ..shape }, 200);
}

#[test]
fn several_dimensions_bin_types_and_incarnations() {
    assert_same_arcs(Shape::MIXED, 1000);
    let roomy = Shape {
        dimensions: 2,
        items: 10,
        options: 1,
        capacity: 30,
        weight: (5, 35),
        ..Shape::MIXED
    };
    assert_same_arcs(roomy, 60);
    assert_same_arcs(Shape { dimensions: 30, zeros: 70, capacity: 5, ..Shape::MIXED }, 200);
}

/// Enough patterns for the tables of two and three dimensions, for several threads, and for shared
/// tables that grow.
#[test]
fn many_patterns_on_several_threads() {
    let many = Shape {
        dimensions: 2,
        bins: 2,
        items: 30,
        options: 1,
        capacity: 40,
        weight: (10, 40),
        zeros: 3,
        ..Shape::MIXED
    };
    assert_same_arcs(many, 30);
    assert_same_arcs(Shape { dimensions: 3, capacity: 20, ..many }, 15);
    assert_same_arcs(
        Shape { dimensions: 4, demand: 2, capacity: 300, weight: (15, 45), ..many },
        15,
    );
}

#[test]
fn labels_of_many_words() {
    let wide = Shape {
        dimensions: 30,
        items: 8,
        capacity: 1 << 20,
        weight: (5, 40),
        zeros: 50,
        ..Shape::MIXED
    };
    assert_same_arcs(Shape { options: 1, ..wide }, 40);
}

#[test]
fn too_many_sums_to_list_for_the_first_levels() {
    let sparse =
        Shape { items: 16, demand: 2, capacity: 1 << 40, weight: (3, 30), zeros: 0, ..Shape::LINE };
    assert_same_arcs(Shape { bins: 2, ..sparse }, 12);
}

/// Threads race for the same rooms here, and must still count the same.
#[test]
fn the_graph_and_the_memory_counted_do_not_depend_on_the_threads() {
    let rng = &mut Rng::with_seed(1);
    for (dimensions, capacity) in [(2, 120), (3, 40), (5, 30)] {
        let mut item = || {
            Item::new(
                (0..dimensions).map(|_| rng.u64(capacity / 20..capacity / 2)).collect::<Vec<_>>(),
                rng.u64(1..4),
            )
        };
        let items = (0..36).map(|_| item()).collect();
        let instance = Instance::new(vec![Bin::new(vec![capacity; dimensions])], items);
        let problem = lower(&instance, &Control::default()).unwrap().0;
        let outcomes = [1, 2, 5].map(|threads| {
            let most = std::sync::Arc::new(Mutex::new((0, 0)));
            let seen = most.clone();
            let control = Control::default().with_threads(threads).with_observer(move |progress| {
                let mut most = seen.lock().unwrap();
                *most = (progress.states, progress.memory).max(*most);
            });
            (build(&problem, Compression::Full, &control).unwrap(), *most.lock().unwrap())
        });
        assert!(outcomes[0].1.0 > 500, "{:?}", outcomes[0].1);
        assert_eq!(outcomes.each_ref().map(|it| it.1), [outcomes[0].1; 3]);
        assert!(outcomes[0] == outcomes[1] && outcomes[0] == outcomes[2]);
    }
}

/// The sweeps share no search with the recursion, and mark binary patterns in another way.
#[test]
fn the_sweeps_give_the_same_graph_if_nothing_is_pruned() {
    let crowded = Shape { items: 14, options: 2, capacity: 40, weight: (3, 25), ..Shape::MIXED };
    let shapes =
        [(Shape::MIXED, 500), (Shape { options: 2, bins: 2, ..Shape::LINE }, 300), (crowded, 25)];
    for (shape, seed) in
        shapes.into_iter().flat_map(|(shape, cases)| (0..cases).map(move |seed| (shape, seed)))
    {
        let problem = Problem { binary: seed % 2 == 0, ..shape.draw(&mut Rng::with_seed(seed)) };
        let (duals, least_values) =
            (vec![-1; problem.items.len()], vec![Some(-1000); problem.bins.len()]);
        let pruning = Pruning { duals, least_values, known: Vec::new() };
        let (order, control) = (paper_order(&problem), Control::default().with_threads(2));
        let built = |pruning| {
            build_in_order(&problem, &order, Compression::Full, pruning, &control).unwrap()
        };
        assert!(built(Some(&pruning)) == built(None), "{problem:?}");
    }
}

#[test]
fn many_pieces_in_three_or_more_dimensions() {
    let deep = Shape {
        dimensions: 5,
        bins: 2,
        items: 7,
        options: 1,
        demand: 4,
        capacity: 60,
        weight: (2, 12),
        zeros: 10,
    };
    assert_same_arcs(deep, 25);
    assert_same_arcs(Shape { capacity: 1 << 20, ..deep }, 10);
}

#[test]
fn a_small_graph_takes_little_memory_however_large_the_capacities() {
    let sizes = [[3_000_001, 4_000_003], [2_500_002, 1_000_000], [999_999, 3_333_333]];
    let items = sizes.map(|size| Item::new(size, 3)).into();
    let control = Control::default().with_max_memory(4_000_000);
    let problem =
        lower(&Instance::new(vec![Bin::new([10_000_000; 2])], items), &control).unwrap().0;
    let mut arcs = build(&problem, Compression::Full, &control).unwrap().0.arcs;
    arcs.sort();
    assert!(arcs.into_iter().eq(paper_arcs(&problem)));
}
