//! The built-in solver on sheets.

use std::sync::Arc;
use std::time::Duration;

use arcpack::{Bin, Control, Decimal, ErrorKind, Instance, Item, Minimize, Status};
use fastrand::Rng;

use super::oracle::SmallJob;
use super::{instance_of, score_of, sheets};

/// Too many pieces, and too little waste, for a quick proof.
fn kitchen(seed: u64) -> Instance {
    let mut rng = Rng::with_seed(seed);
    let items = (0..25).map(|_| Item::new([rng.u32(300..1200), rng.u32(100..600)], rng.u64(1..7)));
    let mut instance = sheets(vec![Bin::new([2440, 1220])], items.collect());
    (instance.kerf, instance.trim) = (Decimal::new(32, 1), 10.into());
    instance.bins.push(Bin::new([2800, 2070]).with_cost(Decimal::new(193, 2)));
    instance
}

fn with_work(work: u64) -> Control {
    Control::default().with_work_limit(work)
}

#[test]
fn small_jobs_are_solved_as_enumeration_solves_them() {
    let (mut infeasible, mut short) = (0, 0);
    for seed in 0..160u64 {
        let job = SmallJob::random(&mut Rng::with_seed(seed), 2 + u8::from(seed.is_multiple_of(2)));
        let (optimum, outcome) =
            (job.optimum(), arcpack::solve(&instance_of(&job), &with_work(4_000_000)));
        if optimum.0 > 0 && !job.is_partial {
            assert_eq!(outcome.unwrap_err().kind(), ErrorKind::NoPacking, "{job:?}");
            infeasible += 1;
            continue;
        }
        let packing = outcome.unwrap();
        assert_eq!(
            (packing.status, score_of(&job, &packing)),
            (Status::Optimal, optimum),
            "{job:?}"
        );
        short += usize::from(optimum.0 > 0);
    }
    assert!(infeasible > 3 && short > 3, "{infeasible} {short}");
}

#[test]
fn the_bound_is_that_of_the_stages_and_the_first_cut_that_were_asked() {
    // A sheet holds one of each only if the two small pieces lie on top of each other.
    let items = vec![Item::new([6, 10], 600), Item::new([4, 5], 1_200)];
    let mut instance = sheets(vec![Bin::new([10, 10])], items);
    (instance.rotation, instance.first_cut) = (false, Some(arcpack::CutDirection::Length));
    let solved = |instance: &Instance| {
        let packing = arcpack::solve(instance, &with_work(50_000_000)).unwrap();
        assert_eq!(packing.status, Status::Optimal);
        packing.objective
    };
    assert_eq!(solved(&instance), 600.into());
    instance.stages = Some(2);
    assert_eq!(solved(&instance), 750.into());
    instance.first_cut = None;
    assert_eq!(solved(&instance), 600.into());
}

#[test]
fn the_plan_is_the_same_on_any_number_of_threads_and_improves_with_work() {
    let instance = kitchen(1);
    let solved =
        |work, threads| arcpack::solve(&instance, &with_work(work).with_threads(threads)).unwrap();
    let packing = solved(60_000_000, 1);
    assert_eq!(packing, solved(60_000_000, 3));
    assert!(packing.objective < solved(0, 1).objective);
}

#[test]
fn a_search_that_is_stopped_at_once_still_has_a_plan_and_a_bound() {
    let stopped = [
        Control::default().with_time_limit(Duration::ZERO),
        Control::default().with_cancel_flag(Arc::new(true.into())),
        Control::default().with_max_memory(300_000),
    ];
    for control in stopped {
        let packing = arcpack::solve(&kitchen(2), &control).unwrap();
        assert!(packing.status == Status::Feasible && packing.bound > Some(0.into()));
    }
}

#[test]
fn the_last_sheet_of_each_group_keeps_one_large_offcut() {
    // One sheet takes five of each size with no waste, so the sixth of each is all that is left.
    let of_group = |group| [[60, 20], [40, 20]].map(|size| Item::new(size, 6).in_group(group));
    let instance = sheets(vec![Bin::new([100, 100])], [of_group("oak"), of_group("ash")].concat());
    let packing = arcpack::solve(&instance, &Control::default()).unwrap();
    let offcuts = packing.patterns.iter().map(|pattern| {
        pattern.cutting_plan(&instance).unwrap().leftovers.first().map(|it| it.area())
    });
    assert_eq!(Vec::from_iter(offcuts), [None, Some(8_000.into()), None, Some(8_000.into())]);
}

#[test]
fn free_offcuts_are_used_first_and_material_is_area() {
    let offcut = Bin::new([50, 30]).with_cost(0).with_quantity(2).with_trim(0);
    let mut instance =
        sheets(vec![Bin::new([104, 64]).with_cost(9), offcut], vec![Item::new([30, 50], 6)]);
    instance.trim = 2.into();
    assert_eq!(arcpack::solve(&instance, &Control::default()).unwrap().objective, 9.into());
    instance.minimize = Minimize::Material;
    let packing = arcpack::solve(&instance, &Control::default()).unwrap();
    assert_eq!((packing.status, packing.objective), (Status::Optimal, (104 * 64 + 3_000).into()));
}
