//! The graph against brute force: every valid pattern is a path, and no path overfills a bin.

use fastrand::Rng;

use super::build::{Compression, build};
use super::oracle::{Shape, assert_sound, valid_patterns};
use super::{Recipe, Router, make};
use crate::control::Control;

fn assert_all_sound(shape: Shape, cases: u64) {
    let control = Control::default().with_threads(1);
    for seed in 0..cases {
        let problem = shape.draw(&mut Rng::with_seed(seed));
        let graphs = [Compression::None, Compression::Main, Compression::Full]
            .map(|compression| build(&problem, compression, &control).unwrap().0);
        graphs.iter().for_each(|graph| assert_sound(&problem, graph));
        assert!(graphs.is_sorted_by(|a, b| a.nodes >= b.nodes), "{problem:?}");
    }
}

#[test]
fn several_dimensions_bin_types_and_incarnations() {
    assert_all_sound(Shape::MIXED, 1500);
}

#[test]
fn one_dimension() {
    assert_all_sound(Shape::LINE, 500);
    assert_all_sound(Shape { bins: 4, options: 2, ..Shape::LINE }, 500);
}

#[test]
fn many_copies_of_small_items() {
    let small = Shape { items: 3, demand: 9, capacity: 90, weight: (4, 30), ..Shape::LINE };
    assert_all_sound(Shape { bins: 3, ..small }, 400);
    assert_all_sound(Shape { dimensions: 2, bins: 2, ..small }, 200);
}

#[test]
fn mostly_zero_weights_and_flags_in_many_dimensions() {
    assert_all_sound(Shape { dimensions: 40, capacity: 3, zeros: 85, ..Shape::MIXED }, 200);
    assert_all_sound(Shape { dimensions: 20, weight: (5, 50), zeros: 40, ..Shape::MIXED }, 200);
}

#[test]
fn capacities_up_to_the_largest_number() {
    for capacity in [1 << 20, 1 << 31, 1 << 40, i64::MAX as u64] {
        assert_all_sound(Shape { capacity, ..Shape::MIXED }, 100);
        assert_all_sound(Shape { capacity, bins: 2, ..Shape::LINE }, 100);
    }
}

#[test]
fn more_levels_than_a_word_has_bits() {
    let many = Shape { items: 90, demand: 2, capacity: 300, weight: (36, 80), ..Shape::LINE };
    assert_all_sound(Shape { zeros: 0, bins: 2, ..many }, 6);
    assert_all_sound(Shape { zeros: 0, dimensions: 3, options: 2, ..many }, 6);
}

#[test]
fn conflicts_are_kept_by_every_recipe_and_each_pattern_has_its_route() {
    let singles = Shape { items: 14, demand: 1, weight: (12, 50), ..Shape::LINE };
    // These have more flags than one word holds.
    let many =
        Shape { items: 170, demand: 2, capacity: 300, weight: (30, 90), zeros: 0, ..singles };
    for (shape, cases) in [(Shape::MIXED, 600), (Shape::LINE, 150), (singles, 45), (many, 6)] {
        for seed in 0..cases {
            let mut rng = Rng::with_seed(seed);
            let problem = shape.draw_with_conflicts(&mut rng);
            let compression =
                [Compression::Full, Compression::Main, Compression::None][seed as usize % 3];
            let recipe = Recipe { compression, per_bin: rng.u8(..4) == 0, reduce: rng.bool() };
            let control = Control::default().with_threads(rng.usize(1..=2));
            let graph = make(&problem, recipe, None, &control).unwrap().0;
            assert_sound(&problem, &graph);
            let mut router = Router::new(&problem, &graph, recipe);
            for pattern in valid_patterns(&problem, 0) {
                let pieces = Vec::from_iter(pattern.into_iter().enumerate().filter(|it| it.1 > 0));
                assert!(router.cycle(0, &pieces).is_some(), "{pieces:?} in {problem:?}");
            }
        }
    }
}
