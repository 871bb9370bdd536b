//! Kinds of large or awkward job, judged at a fixed amount of work.

use arcpack::{Bin, Control, Decimal, ErrorKind, Instance, Item, Packing, Status, solve};
use fastrand::Rng;

use super::{assert_proves, cutting_stock, pairs, triplets};

fn after(work: u64, instance: &Instance) -> Packing {
    solve(instance, &Control::default().with_work_limit(work)).unwrap()
}

/// In hundredths of a percent.
fn gap(packing: &Packing) -> Decimal {
    (packing.objective - packing.bound.unwrap()) * Decimal::from(10_000) / packing.objective
}

#[test]
fn thousands_of_pieces_over_half_a_bin_need_no_search() {
    let packing = after(0, &cutting_stock(10_000, (5_001..8_000).map(|size| (size, 1))));
    assert_eq!((packing.status, packing.objective), (Status::Optimal, 2_999.into()));
}

#[test]
fn thousands_of_triplets_fit_a_stock_with_little_to_spare() {
    let mut instance = triplets(&mut Rng::with_seed(1), 700, 1_000_000);
    instance.bins[0].quantity = Some(721);
    assert!(after(20_000_000, &instance).objective <= 721.into());
}

#[test]
fn machines_are_chosen_for_the_resources_that_are_scarce() {
    let mut rng = Rng::with_seed(1);
    let machine = |_| {
        let (cores, ratio) = (2 << rng.u64(..5), 2 << rng.u64(..3));
        let cost = (cores * 30 + cores * ratio * 4) * rng.u64(100..125) / 100;
        Bin::new([1_000 * cores - 100, 1_024 * cores * ratio - 700]).with_cost(cost)
    };
    let bins = (0..30).map(machine).collect();
    let pod = |_| Item::new([50 * rng.u64(2..=80), 128 * rng.u64(1..=96)], rng.u64(1..=3));
    let packing = after(20_000_000, &Instance::new(bins, (0..400).map(pod).collect()));
    assert!(gap(&packing) < 150.into(), "{}", gap(&packing));
}

#[test]
fn the_first_packing_of_many_vectors_is_near_their_volume() {
    let mut rng = Rng::with_seed(1);
    let items = (0..10_000).map(|_| Item::new([(); 3].map(|()| rng.u64(1..=400)), 1));
    let packing = after(0, &Instance::new(vec![Bin::new([1_000; 3])], items.collect()));
    assert!(gap(&packing) < 400.into(), "{}", gap(&packing));
}

#[test]
fn the_first_packing_fills_bins_that_take_hundreds_of_pieces() {
    let mut rng = Rng::with_seed(1);
    let sizes = (0..10_000).map(|_| (rng.u64(1_000..2_000) << rng.u32(..14), 1));
    assert_eq!(after(0, &cutting_stock(1_000_000_000, sizes)).status, Status::Optimal);
}

#[test]
fn groups_cost_what_they_do_apart() {
    let mut rng = Rng::with_seed(1);
    let mut job = || cutting_stock(6_000, (0..15).map(|_| (rng.u64(200..3_500), rng.u64(1..12))));
    let (mut together, mut total) = (cutting_stock(6_000, []), Decimal::ZERO);
    for (group, mut alone) in (0..20).map(|group| (group, job())) {
        total += after(u64::MAX, &alone).objective;
        alone.items.iter_mut().for_each(|item| item.group = Some(group.to_string()));
        together.items.extend(alone.items);
    }
    assert_proves(&together, total);
    // Now they share a stock, which just suffices or just does not.
    together.bins[0].quantity = Some(total.try_into().unwrap());
    assert_proves(&together, total);
    together.bins[0].quantity = Some(u64::try_from(total).unwrap() - 1);
    let error = solve(&together, &Control::default().with_work_limit(1 << 30)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoPacking);
    assert!(error.to_string().contains("option `partial`"), "{error}");
}

#[test]
fn a_few_items_in_conflict_are_settled_whatever_their_demands() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (count, most) = (rng.usize(2..=6), [40, 1_000, 100_000][rng.usize(..3)]);
        let mut instance =
            cutting_stock(100, (0..count).map(|_| (rng.u64(5..=50), rng.u64(10..most))));
        instance.bins[0].cost = 8.into();
        instance.bins.push(Bin::new([rng.u64(50..130)]).with_cost(rng.u64(..9)).with_quantity(9));
        instance.conflicts = pairs(count).filter(|_| rng.bool()).collect();
        assert_eq!(after(1 << 30, &instance).status, Status::Optimal, "{instance:?}");
    }
}

#[test]
fn a_short_stock_is_filled_to_within_a_thousandth_of_the_most_worth() {
    let mut rng = Rng::with_seed(1);
    let mut instance = cutting_stock(6_000, (0..60).map(|_| (rng.u64(200..3_500), rng.u64(1..40))));
    instance.items.iter_mut().for_each(|item| item.value = Some(rng.u64(1..100).into()));
    (instance.partial, instance.bins[0].quantity) = (true, Some(200));
    let Packing { worth, worth_bound, .. } = after(100_000_000, &instance);
    assert!(
        worth.unwrap() >= worth_bound.unwrap() * Decimal::new(999, 3),
        "{worth:?} {worth_bound:?}"
    );
}
