//! The relaxation against an LP over every pattern.

use arcpack::{Bin, Decimal, ErrorKind, Instance, Item, Minimize, Model, Relaxation, Status};
use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::one_thread;
use crate::common::Scratch;
use crate::jobs::oracle::{OpenBin, is_valid, random_job};

const TOLERANCE: f64 = 1e-5;

fn float(number: Decimal) -> f64 {
    number.try_into().unwrap()
}

fn cost(job: &Instance, bin: usize) -> f64 {
    let bin = &job.bins[bin];
    float(if job.minimize == Minimize::Material { bin.capacity[0] } else { bin.cost })
}

/// The pieces beyond the demand that earn something, and what each earns.
fn extras(item: &Item) -> (u64, f64) {
    let earning = float(item.value.unwrap_or_default());
    (item.max_demand.filter(|_| earning > 0.0).map_or(0, |most| most - item.demand), earning)
}

fn copies(pattern: &OpenBin, item: usize) -> u64 {
    pattern.1.iter().filter(|piece| piece.0 == item).count() as u64
}

/// Every valid pattern within the demands, the empty ones too.
fn every_pattern(job: &Instance) -> Vec<OpenBin> {
    let mut patterns: Vec<OpenBin> = (0..job.bins.len()).map(|bin| (bin, Vec::new())).collect();
    for (at, item) in job.items.iter().enumerate() {
        for option in 0..item.options.len() {
            let mut next = 0;
            while let Some(mut longer) = patterns.get(next).cloned() {
                longer.1.push((at, option));
                if copies(&longer, at) <= item.demand + extras(item).0 && is_valid(job, &longer) {
                    patterns.push(longer);
                }
                next += 1;
            }
        }
    }
    patterns
}

/// `None` if the LP is infeasible.
fn optimum(job: &Instance, patterns: &[OpenBin]) -> Option<f64> {
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let columns: Vec<_> =
        patterns.iter().map(|it| (it, lp.add_var(cost(job, it.0), (0.0, f64::INFINITY)))).collect();
    for (at, item) in job.items.iter().enumerate() {
        let (most, earning) = extras(item);
        let sold = lp.add_var(-earning, (0.0, most as f64));
        let packed = columns.iter().map(|&(pattern, it)| (it, copies(pattern, at) as f64));
        let terms: Vec<_> = packed.filter(|term| term.1 > 0.0).chain([(sold, -1.0)]).collect();
        lp.add_constraint(terms, ComparisonOp::Ge, item.demand as f64);
    }
    for (at, bin) in job.bins.iter().enumerate() {
        if let Some(quantity) = bin.quantity {
            let own = columns.iter().filter(|it| it.0.0 == at).map(|it| (it.1, 1.0));
            lp.add_constraint(own.collect::<Vec<_>>(), ComparisonOp::Le, quantity as f64);
        }
    }
    match lp.solve() {
        Err(microlp::Error::Infeasible) => None,
        solved => Some(solved.unwrap().into_solution().unwrap().objective()),
    }
}

#[track_caller]
fn assert_near(a: f64, b: f64, job: &Instance) {
    assert!((a - b).abs() <= TOLERANCE * b.abs().max(1.0), "{a} is not {b} for {job:?}");
}

/// The patterns are valid, meet the demands and keep to the stock, and cost the value.
fn check_solution(job: &Instance, patterns: &[OpenBin], relaxation: &Relaxation) {
    let (mut packed, mut used) = (vec![0.0; job.items.len()], vec![0.0; job.bins.len()]);
    for pattern in &relaxation.patterns {
        let pieces = pattern.items.iter().flat_map(|it| vec![(it.item, it.option); it.count as _]);
        assert!(patterns.contains(&(pattern.bin, pieces.collect())), "{pattern:?} for {job:?}");
        assert!(pattern.count > 0.0);
        used[pattern.bin] += pattern.count;
        pattern.items.iter().for_each(|it| packed[it.item] += it.count as f64 * pattern.count);
    }
    let mut total = 0.0;
    for (at, used) in used.into_iter().enumerate() {
        assert!(job.bins[at].quantity.is_none_or(|it| used <= it as f64 + TOLERANCE), "{job:?}");
        total += used * cost(job, at);
    }
    for (item, packed) in job.items.iter().zip(packed) {
        let ((most, earning), surplus) = (extras(item), packed - item.demand as f64);
        assert!(surplus >= -TOLERANCE, "{job:?}");
        total -= surplus.min(most as f64) * earning;
    }
    assert_near(total, relaxation.value.unwrap(), job);
}

/// No pattern is worth more than its bin at these prices. Returns the value of that dual solution.
fn check_prices(job: &Instance, patterns: &[OpenBin], relaxation: &Relaxation) -> f64 {
    let Relaxation { prices, stock_prices, .. } = relaxation;
    for (bin, pieces) in patterns.iter().filter(|it| job.bins[it.0].quantity != Some(0)) {
        let worth: f64 = pieces.iter().map(|piece| prices[piece.0]).sum();
        assert!(
            worth + stock_prices[*bin] <= cost(job, *bin) + TOLERANCE,
            "{relaxation:?} {job:?}"
        );
    }
    let of_items = job.items.iter().zip(prices).map(|(item, &price)| {
        assert!(price >= 0.0);
        let (most, earning) = extras(item);
        item.demand as f64 * price + most as f64 * (price - earning).min(0.0)
    });
    let of_stock = job.bins.iter().zip(stock_prices).map(|(bin, &price)| {
        assert!(price <= 0.0 && (bin.quantity.is_some() || price == 0.0), "{job:?}");
        bin.quantity.unwrap_or(0) as f64 * price
    });
    of_items.chain(of_stock).sum()
}

/// The checked relaxation of `job`, unless it is infeasible.
fn check(job: &Instance) -> Option<Relaxation> {
    let (patterns, outcome) = (every_pattern(job), arcpack::relax(job, &one_thread()));
    let Some(optimum) = optimum(job, &patterns) else {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::NoPacking, "{job:?}");
        return None;
    };
    let relaxation = outcome.unwrap_or_else(|error| panic!("{error} for {job:?}"));
    assert_eq!(relaxation.stopped, None, "{job:?}");
    assert_near(relaxation.value.unwrap(), optimum, job);
    assert_near(relaxation.bound, optimum, job);
    assert!(float(relaxation.packing_bound) >= optimum - TOLERANCE * optimum.abs().max(1.0));
    check_solution(job, &patterns, &relaxation);
    assert_near(check_prices(job, &patterns, &relaxation), optimum, job);
    Some(relaxation)
}

#[test]
fn jobs_with_every_rule_have_the_value_a_solution_and_prices_of_the_full_lp() {
    let (mut fractional, mut infeasible) = (0, 0);
    for seed in 0..2000 {
        let mut job = random_job(&mut Rng::with_seed(seed), seed % 3 == 0);
        job.partial = false;
        if job.check().is_err() {
            continue;
        }
        let Some(relaxation) = check(&job) else {
            infeasible += 1;
            continue;
        };
        if let Ok(best) = arcpack::solve(&job, &one_thread()).map(|it| it.objective) {
            assert!(relaxation.packing_bound <= best, "{job:?}");
            fractional += usize::from(relaxation.value.unwrap() < float(best) - TOLERANCE);
        }
    }
    assert!(fractional > 50 && infeasible > 50, "{fractional} {infeasible}");
}

/// So many `items`, with sizes from `sizes` in bins of about `capacity`.
fn larger_job(rng: &mut Rng, items: usize, sizes: std::ops::Range<u32>, capacity: u32) -> Instance {
    let dimensions = if items < 20 { rng.usize(1..=3) } else { 1 };
    let mut bins = vec![Bin::new(vec![capacity; dimensions]).with_cost(10)];
    for _ in 0..rng.u8(..3) {
        let smaller = Bin::new(vec![capacity * 4 / 5; dimensions]).with_cost(6);
        bins.push(smaller.with_quantity(rng.u64(1..4)));
    }
    let item = |_| {
        let size: Vec<u32> = (0..dimensions).map(|_| rng.u32(sizes.clone())).collect();
        Item::new(size, rng.u64(..5))
    };
    Instance::new(bins, (0..items).map(item).collect())
}

#[test]
fn patterns_are_shared_out_among_equal_items_and_equal_bins() {
    for seed in 0..150 {
        check(&larger_job(&mut Rng::with_seed(seed), 10, 3..7, 15)).unwrap();
    }
}

#[test]
fn dual_inequalities_leave_the_value_as_it_is() {
    // Enough sizes for exchanges, which would put two of a piece in demand once into a bin.
    for seed in 0..3 {
        check(&larger_job(&mut Rng::with_seed(seed), 150, 330..700, 1000)).unwrap();
    }
}

#[test]
fn a_stop_is_stated_and_leaves_a_true_bound_with_its_prices() {
    let mut stops = 0;
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let job = larger_job(rng, 12, 20..60, 100);
        let limited = one_thread().with_work_limit(rng.u64(1..100_000));
        let (relaxation, patterns) = (arcpack::relax(&job, &limited).unwrap(), every_pattern(&job));
        let optimum = optimum(&job, &patterns).unwrap();
        assert_eq!(relaxation.stopped.is_some(), relaxation.value.is_none());
        assert!(relaxation.bound <= optimum + TOLERANCE, "{job:?}");
        assert!(check_prices(&job, &patterns, &relaxation) >= relaxation.bound - 100.0 * TOLERANCE);
        stops += usize::from(relaxation.value.is_none());
    }
    assert!(stops > 20, "{stops}");
}

#[test]
fn decoding_proves_an_optimum_that_the_simple_bounds_miss() {
    // By volume 4 bins would do, but at most two pieces of 4 fit a bin.
    let job = Instance::new(vec![Bin::new([11])], vec![Item::new([4], 9), Item::new([1], 1)]);
    let model = Model::compile(&job, &Default::default(), &one_thread()).unwrap();
    let values = model.encode(&arcpack::solve(&job, &one_thread()).unwrap()).unwrap();
    let packing = model.decode_values(&values).unwrap();
    assert_eq!((packing.status, packing.bound), (Status::Optimal, Some(5.into())));
}

#[test]
fn the_command_gives_json_in_the_users_order_and_units() {
    let scratch = Scratch::new();
    let items = "[[items]]\nsize = 4\ndemand = 3\n[[items]]\nname = 'long'\nsize = 9\ndemand = 1\n";
    scratch.write("job.toml", format!("[[bins]]\ncapacity = 10\ncost = 2.5\n{items}"));
    let report = scratch.arcpack("relax job.toml --format json").succeeds().json();
    assert_eq!((&report["status"], &report["value"]), (&"optimal".into(), &6.25.into()));
    assert_eq!(report["prices"], serde_json::json!([1.25, 2.5]));
    assert_eq!(report["packing_bound"], 7.5);
    let long = serde_json::json!([{"item": 2, "name": "long", "option": 1, "count": 1}]);
    assert_eq!(
        (&report["patterns"][0]["count"], &report["patterns"][1]["items"]),
        (&1.5.into(), &long)
    );
    assert!(scratch.arcpack("relax job.toml").succeeds().stdout.contains("Relaxation: 6.25\n"));
    scratch.arcpack("relax job.toml --partial").fails(2, &["cannot handle a partial job"]);
    scratch.arcpack("relax job.toml -o job.svg").fails(2, &["as text or as JSON"]);
}
