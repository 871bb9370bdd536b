//! Reduction keeps the patterns, and each pass removes what its example says.

use fastrand::Rng;

use super::*;
use crate::error::ErrorKind;
use crate::graph::oracle::{Shape, assert_sound};
use crate::graph::{Arc, Recipe, make};
use crate::problem::lower;
use crate::{Bin, Instance, Item};

const LOSS: u32 = 2;

fn problem(capacity: &[u64], items: Vec<Item>) -> Problem {
    lower(
        &Instance::new(vec![Bin::new(capacity.iter().copied())], items),
        &crate::Control::default(),
    )
    .unwrap()
    .0
}

/// Runs `pass` on these arcs, whose labels are of an item of size 4, one of size 2, and loss.
fn after(
    pass: impl Fn(&mut Dag, &Problem, &Control) -> Result<()>,
    arcs: &[[u32; 3]],
) -> Vec<[u32; 3]> {
    let target = arcs.iter().map(|arc| arc[1]).max().unwrap();
    let arcs = arcs.iter().map(|&[tail, head, label]| Arc { tail, head, label }).collect();
    let mut dag = Dag { nodes: target as usize + 1, targets: vec![target], loss: LOSS, arcs };
    let problem = problem(&[10], vec![Item::new([4], 2), Item::new([2], 2)]);
    pass(&mut dag, &problem, &Control::default()).unwrap();
    dag.arcs.iter().map(|arc| [arc.tail, arc.head, arc.label]).collect()
}

#[test]
fn a_loss_arc_goes_only_if_loss_arcs_alone_bypass_it() {
    let pass = |dag: &mut Dag, _: &Problem, control: &Control| implied_loss::remove(dag, control);
    let detour = [[0, 1, LOSS], [1, 2, LOSS], [2, 3, LOSS]];
    assert_eq!(after(pass, &[detour[0], [0, 3, LOSS], detour[1], detour[2]]), detour);
    let loaded = [[0, 1, LOSS], [0, 3, LOSS], [1, 2, 0], [2, 3, LOSS]];
    assert_eq!(after(pass, &loaded), loaded);
}

#[test]
fn an_item_arc_goes_only_if_it_encloses_one_of_its_own_item() {
    let pass = |dag: &mut Dag, problem: &Problem, control: &Control| {
        implied_items::remove(dag, &arc_items(problem), control)
    };
    let arcs = [[0, 1, LOSS], [0, 3, 0], [0, 3, 1], [1, 2, 0], [2, 3, LOSS]];
    assert_eq!(after(pass, &arcs), [[0, 1, LOSS], [0, 3, 1], [1, 2, 0], [2, 3, LOSS]]);
}

#[test]
fn equivalent_nodes_merge_on_either_side() {
    let pass = |dag: &mut Dag, problem: &Problem, control: &Control| {
        equivalent_nodes::merge(dag, &arc_items(problem), control)
    };
    let same_future = [[0, 1, 0], [0, 2, 1], [1, 3, 1], [2, 3, 1], [3, 4, LOSS]];
    assert_eq!(after(pass, &same_future), [[0, 1, 0], [0, 1, 1], [1, 2, 1]]);
    let same_past = [[0, 1, 0], [0, 2, 0], [1, 3, 0], [2, 3, 1]];
    assert_eq!(after(pass, &same_past), [[0, 1, 0], [1, 2, 0], [1, 2, 1]]);
}

#[test]
fn the_chain_replaces_the_exits_and_the_enclosing_arc() {
    let pass = |dag: &mut Dag, problem: &Problem, _: &Control| {
        chain::apply(dag, problem);
        Ok(())
    };
    // The loads are 0, 2, 4 and 8.
    let items = [[0, 1, 1], [0, 2, 0], [1, 3, 0], [2, 3, 0]];
    let mut arcs = [&items[..], &[[1, 4, LOSS], [2, 4, LOSS], [3, 4, LOSS]]].concat();
    arcs.sort();
    let expected = [[0, 1, 1], [0, 2, 0], [1, 2, LOSS], [2, 3, 0], [2, 3, LOSS], [3, 4, LOSS]];
    assert_eq!(after(pass, &arcs), expected);
}

#[test]
fn the_smaller_and_then_the_first_incarnation_stands_in() {
    let item = Item::new([4, 6], 1).with_option([3, 5]).with_option([4, 2]).with_option([4, 2]);
    let problem = problem(&[9, 9], vec![item, Item::new([5, 7], 1)]);
    assert_eq!(stand_ins(&problem), [1, 1, 2, 2, 4]);
}

#[test]
fn orders_fold_around_a_divisor_that_not_all_weights_share() {
    let folded = |weights: &[u64]| -> Vec<u64> {
        let problem = problem(&[900], weights.iter().map(|&it| Item::new([it], 1)).collect());
        let orders = alternatives(&problem, &undominated(&problem));
        orders[0].iter().map(|&index| weights[index]).collect()
    };
    assert_eq!(folded(&[9, 8, 7, 6, 5, 4]), [8, 6, 4, 5, 7, 9]);
    assert_eq!(folded(&[90, 80, 70, 60, 50, 40]), [80, 60, 40, 50, 70, 90]);
    assert_eq!(folded(&[75, 62, 50, 35, 25]), [75, 50, 35, 25, 62]);
}

#[test]
fn the_patterns_stay_and_the_arcs_never_grow() {
    let control = Control::default().with_threads(1);
    let small = Shape { items: 5, capacity: 60, weight: (10, 45), ..Shape::LINE };
    let shapes = [Shape::MIXED, small, Shape { bins: 4, options: 2, ..Shape::LINE }];
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let problem = shapes[seed as usize % shapes.len()].draw(&mut rng);
        let compressions = [Compression::None, Compression::Main, Compression::Full];
        let compression = compressions[rng.usize(..6).min(2)];
        let plain = Recipe { compression, per_bin: rng.u8(..4) == 0, reduce: false };
        let (before, _) = make(&problem, plain, None, &control).unwrap();
        let (graph, stages) =
            make(&problem, Recipe { reduce: true, ..plain }, None, &control).unwrap();
        assert_sound(&problem, &before);
        assert_sound(&problem, &graph);
        assert!(graph.arcs.len() <= before.arcs.len(), "{problem:?}");
        assert_eq!(stages.last().map(|it| graph.stage(it.name)).as_ref(), stages.last());
    }
}

#[test]
fn an_order_that_outgrows_its_allowance_is_skipped_but_the_callers_limit_is_an_error() {
    let problem = problem(&[900], (50..150).map(|size| Item::new([size], 1)).collect());
    let attempt = |allowance, control: Control| {
        let arc_items = arc_items(&problem);
        let reducer = Reducer {
            problem: &problem,
            pruning: None,
            compression: Compression::Full,
            arc_items,
            allowance,
        };
        let graph = reducer.try_order(&undominated(&problem), &control);
        graph.map(|graph| graph.is_some()).map_err(|error| error.kind())
    };
    assert_eq!(attempt(TRIAL_FLOOR, Control::default()), Ok(true));
    assert_eq!(attempt(1_000, Control::default()), Ok(false));
    assert_eq!(attempt(1_000, Control::default().with_max_memory(2_000)), Ok(false));
    assert_eq!(attempt(2_000, Control::default().with_max_memory(1_000)), Err(ErrorKind::Limit));
    let late = Control::default().with_time_limit(std::time::Duration::ZERO);
    assert_eq!(attempt(TRIAL_FLOOR, late), Err(ErrorKind::Limit));
}
