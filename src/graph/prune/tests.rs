//! Pruned graphs against enumeration, for any dual values and whatever solver they came from.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::Pruning;
use crate::control::Control;
use crate::graph::oracle::{
    Counts, Shape, assert_well_formed, is_packable, paths, per_item, valid_patterns,
};
use crate::graph::{Compression, Graph, Recipe, Router, make};
use crate::problem::{Filling, Problem};

fn value(pruning: &Pruning, pieces: &[u64]) -> i64 {
    pruning.duals.iter().zip(pieces).map(|(dual, &pieces)| dual * pieces as i64).sum()
}

/// Per bin type, the valid patterns that keep to one group.
fn patterns(problem: &Problem) -> Vec<Vec<Counts>> {
    let of_bin = |bin: usize| {
        let mut patterns = valid_patterns(problem, bin);
        patterns.retain(|pattern| groups(problem, pattern).len() == 1);
        patterns
    };
    (0..problem.bins.len()).map(of_bin).collect()
}

fn groups(problem: &Problem, pattern: &[u64]) -> BTreeSet<usize> {
    let taken = problem.incarnations.iter().zip(pattern).filter(|(_, copies)| **copies > 0);
    taken.map(|(it, _)| problem.items[it.item].group).collect()
}

/// Dual values of either sign, least values that some patterns reach exactly, and a few known patterns.
fn random_pruning(rng: &mut Rng, problem: &Problem, patterns: &[Vec<Counts>]) -> Pruning {
    let lowest = if rng.u8(..4) == 0 { -20 } else { 0 };
    let duals = problem.items.iter().map(|_| rng.i64(lowest..40)).collect();
    let mut pruning = Pruning { duals, least_values: Vec::new(), known: Vec::new() };
    for (bin, patterns) in patterns.iter().enumerate() {
        let drawn = (0..3).filter_map(|_| rng.choice(patterns));
        let least = drawn.map(|pattern| value(&pruning, &per_item(problem, pattern))).max();
        pruning.least_values.push(least.filter(|_| rng.u8(..6) > 0));
        for pattern in (0..rng.usize(..3)).filter_map(|_| rng.choice(patterns)) {
            let pieces = pattern.iter().copied().enumerate().filter(|piece| piece.1 > 0).collect();
            pruning.known.push(Filling { bin, pieces, count: 1 });
        }
    }
    pruning
}

/// Panics unless no path overfills a bin, and every pattern of enough value has one. Returns
/// the arcs of the known patterns.
fn assert_complete(
    problem: &Problem,
    patterns: &[Vec<Counts>],
    pruning: &Pruning,
    recipe: Recipe,
    graph: &Graph,
) -> Vec<usize> {
    let case = || format!("{recipe:?} {pruning:?} {problem:?}");
    assert_well_formed(problem, graph);
    for (bin, paths) in paths(graph).iter().enumerate() {
        let is_valid =
            |path: &Counts| is_packable(problem, bin, path) && groups(problem, path).len() <= 1;
        assert!(paths.iter().all(is_valid), "{}", case());
        let carried: BTreeSet<Counts> = paths.iter().map(|path| per_item(problem, path)).collect();
        for pieces in patterns[bin].iter().map(|pattern| per_item(problem, pattern)) {
            let is_needed =
                pruning.least_values[bin].is_some_and(|least| value(pruning, &pieces) >= least);
            assert!(!is_needed || carried.contains(&pieces), "{pieces:?} in {bin}: {}", case());
        }
    }
    let mut router = Router::new(problem, graph, recipe);
    let cycle =
        |it: &Filling| router.cycle(it.bin, &it.pieces).unwrap_or_else(|| panic!("{}", case()));
    pruning.known.iter().flat_map(cycle).collect()
}

/// Returns the share of the arcs that the builder alone left.
fn assert_all_complete(shape: Shape, cases: u64) -> f64 {
    let (control, mut whole, mut built) = (Control::default().with_threads(1), 0, 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = shape.draw(rng);
        if rng.u8(..5) == 0 {
            problem.items.iter_mut().for_each(|item| item.group = rng.usize(..2));
        }
        problem.items.iter_mut().for_each(|item| item.extras = u64::from(rng.u8(..8) == 0));
        let compressions = [Compression::None, Compression::Main, Compression::Full];
        let compression = compressions[rng.usize(..8).min(2)];
        let recipe = Recipe { compression, per_bin: rng.u8(..4) == 0, reduce: rng.u8(..3) == 0 };
        let patterns = patterns(&problem);
        let pruning = random_pruning(rng, &problem, &patterns);

        let mut graph = make(&problem, recipe, Some(&pruning), &control).unwrap().0;
        let needed = assert_complete(&problem, &patterns, &pruning, recipe, &graph);
        if compression != Compression::None {
            built += graph.arcs.len();
            whole += make(&problem, recipe, None, &control).unwrap().0.arcs.len();
        }
        pruning.trim(&problem, &mut graph, needed.into_iter(), &control).unwrap();
        assert_complete(&problem, &patterns, &pruning, recipe, &graph);
    }
    built as f64 / whole as f64
}

#[test]
fn several_dimensions_bin_types_and_incarnations() {
    assert!(assert_all_complete(Shape::MIXED, 800) < 0.9);
    let roomy = Shape {
        dimensions: 2,
        items: 8,
        options: 1,
        capacity: 30,
        weight: (8, 40),
        ..Shape::MIXED
    };
    assert!(assert_all_complete(roomy, 100) < 0.9);
}

#[test]
fn one_dimension_and_many_copies() {
    assert_all_complete(Shape { bins: 3, options: 2, ..Shape::LINE }, 400);
    let small = Shape { items: 3, demand: 9, capacity: 90, weight: (4, 30), ..Shape::LINE };
    assert_all_complete(Shape { bins: 2, ..small }, 300);
    let gaps =
        Shape { items: 6, demand: 4, capacity: 200, weight: (9, 40), zeros: 0, ..Shape::LINE };
    assert_all_complete(gaps, 200);
}

#[test]
fn flags_and_capacities_too_large_for_exact_bounds() {
    assert_all_complete(Shape { dimensions: 40, capacity: 3, zeros: 85, ..Shape::MIXED }, 100);
    for capacity in [1 << 20, i64::MAX as u64] {
        assert_all_complete(Shape { capacity, ..Shape::MIXED }, 100);
        assert_all_complete(Shape { capacity, bins: 2, ..Shape::LINE }, 100);
    }
}

/// Sixty sizes in three dimensions have far too many patterns, but only one has enough value.
#[test]
fn the_memory_follows_the_states_that_are_kept() {
    let rng = &mut Rng::with_seed(1);
    let mut size = || crate::Item::new([(); 3].map(|()| rng.u64(40..100)), 1);
    let instance =
        crate::Instance::new(vec![crate::Bin::new([1000; 3])], (0..60).map(|_| size()).collect());
    let control = Control::default().with_max_memory(2_000_000);
    let problem = crate::problem::lower(&instance, &control).unwrap().0;
    let duals = (0..60).map(|item| if item % 6 == 0 { 100 } else { -1 }).collect();
    let pruning = Pruning { duals, least_values: vec![Some(1000)], known: Vec::new() };
    assert!(make(&problem, Recipe::default(), None, &control).is_err());
    let graph = make(&problem, Recipe::default(), Some(&pruning), &control).unwrap().0;
    assert_eq!(graph.arcs.iter().filter(|arc| arc.label != graph.loss).count(), 10);
}
