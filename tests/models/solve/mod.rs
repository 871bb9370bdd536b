//! The built-in solver, against brute force and on instances whose answer is known.

mod limits;
pub mod oracle;
mod scale;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use arcpack::{Bin, Control, Decimal, ErrorKind, Instance, Item, Pieces, Status, solve};
use fastrand::Rng;

/// Cancels at the given look at the limits, which is the same point in every run.
fn stopping_at(checkpoint: usize) -> Control {
    let (flag, seen) = (Arc::new(AtomicBool::new(checkpoint == 0)), AtomicUsize::new(1));
    Control::default().with_cancel_flag(Arc::clone(&flag)).with_observer(move |_| {
        flag.store(seen.fetch_add(1, Ordering::Relaxed) >= checkpoint, Ordering::Relaxed);
    })
}

#[track_caller]
fn assert_proves(instance: &Instance, optimum: impl Into<Decimal>) {
    let (packing, optimum) = (solve(instance, &stopping_at(5_000)).unwrap(), optimum.into());
    let found = (packing.status, packing.objective, packing.bound);
    assert_eq!(found, (Status::Optimal, optimum, Some(optimum)), "{instance:?}");
}

fn cutting_stock(capacity: u64, items: impl IntoIterator<Item = (u64, u64)>) -> Instance {
    let items = items.into_iter().map(|(size, demand)| Item::new([size], demand));
    Instance::new(vec![Bin::new([capacity])], items.collect())
}

/// `bins` full bins, each cut into three pieces.
fn triplets(rng: &mut Rng, bins: usize, capacity: u64) -> Instance {
    let cut = |_| {
        let first = rng.u64(capacity * 38 / 100..capacity * 49 / 100);
        let second = rng.u64(capacity / 4..(capacity - first) / 2);
        [(first, 1), (second, 1), (capacity - first - second, 1)]
    };
    cutting_stock(capacity, (0..bins).flat_map(cut))
}

/// `bins` full bins of 1,000 in each dimension, each cut at random into so many `pieces`.
fn perfect_vectors(rng: &mut Rng, bins: usize, pieces: usize, dimensions: usize) -> Instance {
    let mut items = Vec::new();
    for _ in 0..bins {
        let mut cut = || {
            let mut cuts: Vec<u64> =
                (1..pieces).map(|_| rng.u64(1..1_000)).chain([0, 1_000]).collect();
            cuts.sort_unstable();
            cuts
        };
        let cuts: Vec<Vec<u64>> = (0..dimensions).map(|_| cut()).collect();
        items.extend((0..pieces).map(|at| Item::new(cuts.iter().map(|it| it[at + 1] - it[at]), 1)));
    }
    Instance::new(vec![Bin::new(vec![1_000; dimensions])], items)
}

#[test]
fn agrees_with_brute_force() {
    let mut infeasible = 0;
    for seed in 0..1500 {
        let instance = oracle::instance(&mut Rng::with_seed(seed));
        if let Some(optimum) = oracle::optimum(&instance) {
            assert_proves(&instance, optimum);
        } else {
            let error = solve(&instance, &stopping_at(5_000)).unwrap_err();
            // A piece that fits no bin in stock is refused before any search.
            assert!(
                matches!(error.kind(), ErrorKind::NoPacking | ErrorKind::Input),
                "{instance:?}"
            );
            infeasible += usize::from(error.kind() == ErrorKind::NoPacking);
        }
    }
    assert!(infeasible > 50, "{infeasible}");
}

#[test]
fn agrees_with_brute_force_on_groups_and_optional_pieces() {
    let (mut short, mut with_extras) = (0, 0);
    for seed in 0..1500 {
        let instance = oracle::instance_with_options(&mut Rng::with_seed(seed));
        let found = solve(&instance, &stopping_at(5_000)).ok().map(|packing| {
            assert_eq!(packing.status, Status::Optimal, "{instance:?}");
            short += usize::from(!packing.left_out.is_empty());
            with_extras += usize::from(!packing.extras.is_empty());
            let worth =
                |it: &Pieces| instance.items[it.item].value.unwrap() * Decimal::from(it.count);
            (packing.left_out.iter().map(worth).sum(), packing.objective)
        });
        assert_eq!(found, oracle::best(&instance), "{instance:?}");
    }
    assert!(short > 100 && with_extras > 100, "{short} {with_extras}");
}

fn pairs(items: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..items).flat_map(|a| (0..a).map(move |b| (a, b)))
}

#[test]
fn agrees_with_brute_force_however_dense_the_conflicts() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let mut instance = cutting_stock(20, (0..6).map(|_| (rng.u64(2..=9), rng.u64(1..=3))));
        instance.bins[0].cost = 3.into();
        instance.bins.push(Bin::new([13]).with_cost(2).with_quantity(2));
        let density = rng.u8(2..9);
        instance.conflicts = pairs(6).filter(|_| rng.u8(..10) < density).collect();
        assert_proves(&instance, oracle::optimum(&instance).unwrap());
    }
}

#[test]
fn agrees_with_brute_force_where_bins_hold_many_pieces_in_conflict() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let mut instance = cutting_stock(17, (0..3).map(|_| (rng.u64(2..=3), rng.u64(3..=10))));
        instance.bins[0].cost = 4.into();
        instance.bins.push(Bin::new([12]).with_cost(3).with_quantity(rng.u64(0..=3)));
        instance.conflicts = pairs(3).take(rng.usize(1..=3)).collect();
        assert_proves(&instance, oracle::optimum(&instance).unwrap());
    }
}

#[test]
fn proves_that_groups_kept_apart_need_a_bin_for_each_member() {
    let mut rng = Rng::with_seed(1);
    let mut instance = cutting_stock(1_000, (0..120).map(|_| (rng.u64(20..=120), 1)));
    instance.conflicts = pairs(120).filter(|(a, b)| a / 12 == b / 12).collect();
    assert_proves(&instance, 12);
}

/// Two items in conflict need 2.2 and 3.4 bins, so the relaxation suggests six where seven it is.
#[test]
fn conflicts_with_limited_stock_are_settled_however_many_pieces_fit_a_bin() {
    for per_bin in [5, 50, 500_000] {
        let items = [Item::new([2], per_bin * 11 / 5), Item::new([2], per_bin * 17 / 5)];
        let items = items.map(|item| item.with_option([3])).into();
        let mut instance = Instance::new(vec![Bin::new([2 * per_bin]).with_quantity(7)], items);
        instance.conflicts = vec![(0, 1)];
        assert_proves(&instance, 7);
        instance.bins[0].quantity = Some(6);
        let error = solve(&instance, &stopping_at(5_000)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoPacking, "{error}");
    }
}

#[test]
fn takes_conflicts_between_items_with_thousands_of_options() {
    let item = |shift: u64| {
        let sizes = (1..3_000).map(|n| [n + shift, 9_000 - n]);
        sizes.fold(Item::new([shift, 9_000], 1), Item::with_option)
    };
    let mut instance = Instance::new(vec![Bin::new([9_100, 19_100])], vec![item(1), item(2)]);
    assert_proves(&instance, 1);
    instance.conflicts = vec![(0, 1)];
    assert_proves(&instance, 2);
}

/// Fieldhouse's instance: the relaxation needs `3k + 59/30` bins, and a packing `3k + 3`.
fn fieldhouse(k: u64) -> Instance {
    cutting_stock(30, [(15, 2 * k + 1), (10, 3 * k + 2), (6, 5 * k + 4)])
}

#[test]
fn closes_a_gap_of_a_whole_bin_whatever_the_demands() {
    for k in [0, 1, 1_000, 5_000_000] {
        assert_proves(&fieldhouse(k), 3 * k + 3);
    }
}

#[test]
fn proves_infeasible_what_the_relaxation_finds_feasible() {
    for k in [1, 1_000_000] {
        let mut instance = fieldhouse(k);
        instance.bins[0].quantity = Some(3 * k + 2);
        let error = solve(&instance, &stopping_at(5_000)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoPacking, "{error}");
    }
}

#[test]
fn finds_perfect_packings_at_any_capacity() {
    for capacity in [1_000, 1_000_000, 1 << 62 >> 6] {
        assert_proves(&triplets(&mut Rng::with_seed(1), 20, capacity), 20);
    }
}

#[test]
fn packs_a_million_pieces_into_a_bin() {
    assert_proves(&cutting_stock(3_000_001, [(2, 5_000_000), (3, 2_666_669)]), 7);
}
