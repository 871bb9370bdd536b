//! Stops, limits, threads and what the caller sees along the way.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use arcpack::{Control, Instance, Status, solve, solve_watching};
use fastrand::Rng;

use super::{perfect_vectors, stopping_at};

/// It fills 40 bins exactly, which no short search finds.
fn hard() -> Instance {
    perfect_vectors(&mut Rng::with_seed(2), 40, 5, 4)
}

#[test]
fn a_stop_at_any_point_leaves_a_packing_and_a_true_bound() {
    let mut last = None;
    for checkpoint in [0, 1, 2, 3, 5, 8, 13, 21, 34, 55] {
        let packing = solve(&hard(), &stopping_at(checkpoint).with_threads(1)).unwrap();
        assert_eq!((packing.status, packing.bound), (Status::Feasible, Some(40.into())));
        assert!(last.replace(packing.objective).is_none_or(|last| packing.objective <= last));
    }
}

#[test]
fn any_limit_leaves_the_greedy_packing() {
    let large = perfect_vectors(&mut Rng::with_seed(3), 1_000, 5, 3);
    let limits = [
        (hard(), Control::default().with_max_memory(400_000)),
        (hard(), Control::default().with_work_limit(0)),
        (large, Control::default().with_time_limit(Duration::ZERO)),
    ];
    for (instance, control) in limits {
        assert_eq!(solve(&instance, &control).unwrap().status, Status::Feasible);
    }
}

#[test]
fn threads_change_nothing() {
    let mut grouped = hard();
    grouped.items.iter_mut().skip(100).for_each(|item| item.group = Some("other".into()));
    for instance in [hard(), grouped] {
        let with = |threads| {
            solve(&instance, &Control::default().with_work_limit(50_000_000).with_threads(threads))
        };
        let alone = with(1).unwrap();
        assert_eq!(alone.status, Status::Feasible);
        assert_eq!(alone, with(3).unwrap());
    }
}

#[test]
fn the_caller_sees_better_packings_and_the_gap() {
    let (packings, reports) = (Mutex::new(Vec::new()), Arc::new(Mutex::new(Vec::new())));
    let seen = Arc::clone(&reports);
    let control = Control::default()
        .with_work_limit(40_000_000)
        .with_observer(move |progress| seen.lock().unwrap().push((progress.best, progress.bound)));
    let watch = |packing: &arcpack::Packing| packings.lock().unwrap().push(packing.clone());
    let last = solve_watching(&hard(), &control, watch).unwrap();

    let packings = packings.into_inner().unwrap();
    assert_eq!(packings.last(), Some(&last));
    assert!(packings[0].objective > last.objective);
    assert!(packings.is_sorted_by(|a, b| a.objective >= b.objective));
    assert!(packings.iter().all(|packing| packing.bound == Some(40.into())));
    assert!(reports.lock().unwrap().contains(&(Some(packings[0].objective), Some(40.into()))));
}

#[test]
fn while_pieces_are_left_out_the_caller_sees_the_worth_and_its_bound() {
    let mut instance = hard();
    (instance.partial, instance.bins[0].quantity) = (true, Some(40));
    // A piece that fits no bin is in no component of the search.
    let too_large = instance.bins[0].capacity.iter().map(|size| size + size);
    instance.items.push(arcpack::Item::new(too_large, 1));
    let reports = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&reports);
    let control = Control::default()
        .with_work_limit(10_000_000)
        .with_observer(move |progress| seen.lock().unwrap().push(*progress));
    let first = Mutex::new(None);
    let watch = |packing: &arcpack::Packing| _ = first.lock().unwrap().get_or_insert(packing.worth);
    solve_watching(&instance, &control, watch).unwrap();

    let reports = reports.lock().unwrap();
    let report = reports.iter().find(|progress| progress.worth.is_some()).unwrap();
    let all = instance.bins[0].capacity[0] * arcpack::Decimal::from(40);
    assert_eq!(report.worth, first.into_inner().unwrap().unwrap());
    assert_eq!((report.worth_bound, report.bound), (Some(all), None));
    assert!(report.gap_in_percent().is_some_and(|gap| gap > 0.into()));
    assert!(report.to_string().contains(&format!("at most {all}, gap")), "{report}");
}
