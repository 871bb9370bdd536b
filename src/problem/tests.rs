//! Lowering keeps the optimum: brute force on the user's terms against brute force on the problem.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use rust_decimal::Decimal;

use super::{Origin, Problem, Separation, fits, lower, with_conflicts_as_dimensions};
use crate::instance::{Bin, Instance, Item};

/// A job as brute force sees it: what one bin of each type can hold, as pieces per item.
struct Choices {
    bins: Vec<(Decimal, Option<u64>, Vec<Vec<u64>>)>,
    demands: Vec<u64>,
}

/// Every multiset of `kinds` (an item and a size) within the demands that `valid` accepts.
/// Each part of a valid multiset is valid, the empty one too.
fn contents<T: Copy>(
    kinds: &[(usize, T)],
    demands: &[u64],
    valid: impl Fn(&[(usize, T)]) -> bool,
) -> Vec<Vec<u64>> {
    let count = |pieces: &[(usize, T)], item| pieces.iter().filter(|p| p.0 == item).count() as u64;
    let mut found = vec![Vec::new()];
    for &kind in kinds {
        let mut next = 0;
        while let Some(pieces) = found.get(next) {
            let more = [pieces.as_slice(), &[kind]].concat();
            if count(&more, kind.0) <= demands[kind.0] && valid(&more) {
                found.push(more);
            }
            next += 1;
        }
    }
    let per_item = |pieces: &Vec<_>| (0..demands.len()).map(|item| count(pieces, item)).collect();
    let mut contents: Vec<Vec<u64>> = found.iter().map(per_item).collect();
    contents.sort();
    contents.dedup();
    contents
}

impl Choices {
    fn of_instance(instance: &Instance) -> Self {
        let demands: Vec<u64> = instance.items.iter().map(|item| item.demand).collect();
        let items = instance.items.iter().enumerate();
        let kinds: Vec<_> =
            items.flat_map(|(at, item)| item.options.iter().map(move |size| (at, size))).collect();
        let valid = |bin: &Bin, pieces: &[(usize, &Vec<Decimal>)]| {
            let copies = |item| pieces.iter().filter(|piece| piece.0 == item).count();
            let cuts = instance.kerf * Decimal::from(pieces.len() - 1);
            let load = |d: usize| pieces.iter().map(|piece| piece.1[d]).sum::<Decimal>();
            load(0) + cuts <= bin.capacity[0]
                && (1..bin.capacity.len()).all(|d| load(d) <= bin.capacity[d])
                && instance.max_items.is_none_or(|most| pieces.len() as u64 <= most)
                && (!instance.binary || pieces.iter().all(|piece| copies(piece.0) == 1))
                && instance.conflicts.iter().all(|&(a, b)| copies(a) == 0 || copies(b) == 0)
        };
        let bin = |bin: &Bin| {
            (bin.cost, bin.quantity, contents(&kinds, &demands, |pieces| valid(bin, pieces)))
        };
        Self { bins: instance.bins.iter().map(bin).collect(), demands }
    }

    fn of_problem(problem: &Problem) -> Self {
        let demands: Vec<u64> = problem.items.iter().map(|item| item.demand).collect();
        let kinds: Vec<_> = problem.incarnations.iter().map(|it| (it.item, &it.weight)).collect();
        let valid = |capacity: &[u64], pieces: &[(usize, &Vec<u64>)]| {
            let load = |d: usize| pieces.iter().map(|piece| piece.1[d]).sum();
            fits(&(0..capacity.len()).map(load).collect::<Vec<u64>>(), capacity)
                && (!problem.binary || pieces.windows(2).all(|pair| pair[0].0 != pair[1].0))
        };
        let bins = problem.bins.iter().map(|bin| {
            let contents = contents(&kinds, &demands, |pieces| valid(&bin.capacity, pieces));
            (problem.user_cost(bin.cost), bin.quantity, contents)
        });
        Self { bins: bins.collect(), demands }
    }

    /// The least cost, by dynamic programming over what is left to pack.
    fn optimum(&self) -> Option<Decimal> {
        let mut best = HashMap::from([(self.demands.clone(), Decimal::ZERO)]);
        for (cost, quantity, contents) in &self.bins {
            for _ in 0..quantity.unwrap_or(self.demands.iter().sum()) {
                for (left, spent) in best.clone() {
                    for content in contents.iter().filter(|content| fits(content, &left)) {
                        let rest = left.iter().zip(content).map(|(a, b)| a - b).collect();
                        let known = best.entry(rest).or_insert(Decimal::MAX);
                        *known = (spent + cost).min(*known);
                    }
                }
            }
        }
        best.get(&vec![0; self.demands.len()]).copied()
    }
}

fn random_instance(rng: &mut Rng) -> Instance {
    let dimensions = rng.usize(1..=2);
    let vector = |rng: &mut Rng, choices: &[i64]| -> Vec<Decimal> {
        (0..dimensions).map(|_| Decimal::new(rng.choice(choices).copied().unwrap(), 2)).collect()
    };
    let mut instance = Instance::default();
    for _ in 0..rng.usize(1..=3) {
        let cost = Decimal::new(rng.choice([-50, 0, 100, 100, 175]).unwrap(), 2);
        let bin = Bin::new(vector(rng, &[600, 600, 825])).with_cost(cost);
        let is_limited = rng.bool() || cost < Decimal::ZERO;
        instance.bins.push(Bin { quantity: is_limited.then(|| rng.u64(0..3)), ..bin });
    }
    let sizes = [100, 100, 150, 275, 300, 600];
    for _ in 0..rng.usize(2..=4) {
        let item = Item::new(vector(rng, &sizes), rng.u64(0..=3));
        instance.items.push(if rng.u8(..4) == 0 {
            item.with_option(vector(rng, &sizes))
        } else {
            item
        });
    }
    let count = instance.items.len();
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
    let density = rng.u8(..4);
    instance.conflicts = pairs.filter(|_| rng.u8(..4) < density).collect();
    instance.kerf = Decimal::new(rng.choice([0, 0, 125, 500]).unwrap(), 3);
    instance.max_items = (rng.u8(..3) == 0).then(|| rng.u64(1..=4));
    instance.binary = rng.u8(..5) == 0;
    instance.merge = rng.bool();
    instance
}

fn chemicals(demands: &[u64], conflicts: &[(usize, usize)]) -> Instance {
    let items = demands.iter().map(|&demand| Item::new([1], demand)).collect();
    Instance { conflicts: conflicts.to_vec(), ..Instance::new(vec![Bin::new([100])], items) }
}

#[test]
fn lowering_keeps_the_optimum() {
    let mut rng = Rng::with_seed(1);
    let mut feasible = 0;
    for _ in 0..600 {
        let instance = random_instance(&mut rng);
        let (problem, _) = covered(&instance);
        let optimum = Choices::of_instance(&instance).optimum();
        assert_eq!(Choices::of_problem(&problem).optimum(), optimum, "{instance:?}");
        feasible += usize::from(optimum.is_some());
    }
    assert!(feasible > 400, "only {feasible} instances had a packing");
}

#[test]
fn conflicts_allow_exactly_the_bins_that_the_user_allows() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let demands: Vec<u64> = (0..7).map(|_| rng.choice([0, 1, 1, 1, 2, 3]).unwrap()).collect();
        let density = rng.u8(3..10);
        let pairs = (0..7).flat_map(|a| (0..a).map(move |b| (a, b)));
        let instance =
            chemicals(&demands, &pairs.filter(|_| rng.u8(..10) < density).collect::<Vec<_>>());
        assert_same_bins(&instance, Separation::CliquesAndStars);
        assert_same_bins(&instance, Separation::DegreeConstraints);
    }
}

#[test]
fn modes_allow_exactly_the_bins_that_the_user_allows() {
    let mut rng = Rng::with_seed(3);
    let mut with_modes = 0;
    for _ in 0..60 {
        let demands: Vec<u64> = (0..4).map(|_| rng.choice([1, 8, 9, 9]).unwrap()).collect();
        let pairs = (0..4).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut instance = chemicals(&demands, &pairs.filter(|_| rng.bool()).collect::<Vec<_>>());
        instance.bins = vec![Bin::new([9]), Bin::new([5])];
        instance.merge = rng.bool();
        // Slots have too many subsets for brute force here, and have the test above.
        if covered(&instance).0.bins.len() > 2 {
            assert_same_bins(&instance, Separation::CliquesAndStars);
            assert_same_bins(&instance, Separation::DegreeConstraints);
            with_modes += 1;
        }
    }
    assert!(with_modes > 20, "only {with_modes} instances had modes");
}

fn separated(instance: &Instance, separation: Separation) -> (Problem, Origin) {
    let control = &crate::Control::default();
    let lowered = lower(instance, control).unwrap();
    with_conflicts_as_dimensions(instance, lowered, separation, control).unwrap()
}

fn covered(instance: &Instance) -> (Problem, Origin) {
    separated(instance, Separation::CliquesAndStars)
}

/// Asserts that each of the user's bin types holds the same after lowering.
fn assert_same_bins(instance: &Instance, separation: Separation) {
    let (problem, origin) = separated(instance, separation);
    let mut lowered = vec![BTreeSet::new(); instance.bins.len()];
    for (twins, bin) in origin.bins.iter().zip(Choices::of_problem(&problem).bins) {
        lowered[twins[0]].extend(bin.2);
    }
    let merged = |pieces: Vec<u64>| -> Vec<u64> {
        origin.items.iter().map(|twins| twins.iter().map(|&item| pieces[item]).sum()).collect()
    };
    let given = Choices::of_instance(instance).bins.into_iter();
    let given: Vec<BTreeSet<_>> =
        given.map(|bin| bin.2.into_iter().map(merged).collect()).collect();
    assert_eq!(lowered, given, "{instance:?}");
}

#[test]
fn large_demands_in_conflict_cost_a_dimension_a_side_unless_the_stock_is_limited() {
    let mut instance = chemicals(&[50, 60, 70], &[(0, 1), (0, 2)]);
    let (problem, origin) = covered(&instance);
    assert_eq!((problem.dimensions(), origin.bins), (1 + 2, vec![vec![0], vec![0]]));
    instance.bins[0].quantity = Some(3);
    let (problem, origin) = covered(&instance);
    assert_eq!((problem.dimensions(), origin.bins), (1 + 50, vec![vec![0]]));
}

#[test]
fn a_clique_or_a_star_costs_one_dimension() {
    let dimensions = |instance: Instance| covered(&instance).0.dimensions() - 1;
    let clique: Vec<_> = (0..6).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    assert_eq!(dimensions(chemicals(&[1; 6], &clique)), 1);
    assert_eq!(dimensions(chemicals(&[1, 1, 9, 1, 1, 1], &clique)), 1);
    assert_eq!(dimensions(chemicals(&[5, 1, 7, 1], &[(1, 0), (1, 2), (1, 3)])), 1);
    assert_eq!(dimensions(chemicals(&[0, 9], &[(0, 1)])), 0);
}

#[test]
fn whole_numbers_come_through_unchanged() {
    let bins = vec![Bin::new([10, 20]).with_cost(30), Bin::new([10, 20]).with_cost(30)];
    let items = vec![Item::new([4, 0], 0), Item::new([99, 2], 3).with_option([4, 0])];
    let (problem, origin) = lower(&Instance::new(bins, items), &crate::Control::default()).unwrap();
    let weights: Vec<_> = problem.incarnations.iter().map(|it| it.weight.clone()).collect();
    assert_eq!(weights, [[4, 0], [99, 2], [4, 0]]);
    assert_eq!((problem.bins.len(), problem.bins[1].cost, problem.cost_scale), (2, 30, 0));
    assert_eq!(origin.options, [0, 0, 1]);
}

#[test]
fn each_dimension_and_the_costs_have_their_own_unit() {
    let number = |text: &str| text.parse::<Decimal>().unwrap();
    let bins = vec![Bin::new([number("6.00"), number("8")]).with_cost(number("0.192"))];
    let mut instance = Instance::new(bins, vec![Item::new([number("1.5"), number("2.0")], 1)]);
    instance.kerf = number("0.03");
    let (problem, _) = lower(&instance, &crate::Control::default()).unwrap();
    assert_eq!(problem.bins[0].capacity, [603, 8]);
    assert_eq!(problem.incarnations[0].weight, [153, 2]);
    assert_eq!((problem.bins[0].cost, problem.cost_scale), (192, 3));
}

#[test]
fn twins_merge_unless_their_conflicts_differ() {
    let mut instance = chemicals(&[1, 2, 3, 1], &[(0, 3), (2, 3)]);
    instance.bins = vec![Bin::new([9]).with_quantity(2), Bin::new([9]).with_quantity(3)];
    instance.merge = true;
    let (problem, origin) = lower(&instance, &crate::Control::default()).unwrap();
    assert_eq!(origin.items, [vec![0, 2], vec![1], vec![3]]);
    assert_eq!((problem.items[0].demand, problem.bins[0].quantity), (4, Some(5)));
    instance.binary = true;
    assert_eq!(lower(&instance, &crate::Control::default()).unwrap().1.items.len(), 4);
}
