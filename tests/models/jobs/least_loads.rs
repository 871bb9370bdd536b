//! Minimum loads and bin covering, under which no piece can be taken out of a pattern.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use arcpack::{
    Bin, Compression, Decimal, ErrorKind, Instance, Item, Minimize, Model, ModelFormat,
    ModelOptions, ObjectiveKind, Packing, Placement, Status,
};
use fastrand::Rng;

use super::oracle::{best_score, random_job};
use super::properties::{assert_model_is_exact, assert_solve_is_exact, one_thread};
use super::rules::{Rule, allow_bins, cap_classes, use_room};
use crate::common::solvers::Solver;
use crate::common::{Scratch, project, text_of};

const KINDS: [Rule; 2] = [require_min_load, cover];

/// Adds a twin of a bin type too, which only its minimum then tells apart.
fn require_min_load(job: &mut Instance, rng: &mut Rng) {
    job.bins.push(job.bins[0].clone());
    for bin in &mut job.bins {
        let is_given = rng.u8(..5) > 0;
        let least = |&capacity: &Decimal| capacity * Decimal::new(rng.i64(0..=9), 1);
        bin.min_load = bin.capacity.iter().filter(|_| is_given).map(least).collect();
    }
}

fn cover(job: &mut Instance, rng: &mut Rng) {
    (job.cover, job.minimize) = (true, Minimize::Cost);
    (job.kerf, job.trim) = (Decimal::ZERO, Decimal::ZERO);
    for bin in &mut job.bins {
        (bin.cost, bin.trim) = (Decimal::ONE, None);
        let share = Decimal::new(rng.i64(3..=10), 1);
        bin.capacity.iter_mut().chain(&mut bin.used).for_each(|amount| *amount *= share);
    }
}

/// A job of this `kind`, with any of the other rules that it combines with.
fn job_of(kind: Rule, rng: &mut Rng) -> Instance {
    loop {
        let is_plain = rng.u8(..3) == 0;
        let mut job = random_job(rng, is_plain);
        (job.partial, job.binary) = (false, false);
        job.items.iter_mut().for_each(|item| item.max_demand = None);
        for rule in [allow_bins, use_room, cap_classes] {
            if rng.u8(..3) == 0 {
                rule(&mut job, rng);
            }
        }
        kind(&mut job, rng);
        let pieces: u64 = job.items.iter().map(|item| item.demand).sum();
        if (2..=5).contains(&pieces) && job.check().is_ok() {
            return job;
        }
    }
}

#[test]
fn solve_proves_the_optimum_of_enumeration_with_a_min_load() {
    let (mut dearer, mut impossible) = (0, 0);
    for seed in 0..900 {
        let rng = &mut Rng::with_seed(seed);
        let mut job = job_of(require_min_load, rng);
        let found = assert_solve_is_exact(&job, rng).map(|packing| packing.objective);
        job.bins.iter_mut().for_each(|bin| bin.min_load.clear());
        let without = best_score(&job).map(|best| best.1);
        dearer += usize::from(found > without);
        impossible += usize::from(found < without);
    }
    assert!(dearer > 100 && impossible > 100, "{dearer} {impossible}");
}

#[test]
fn solve_covers_as_many_bins_as_enumeration() {
    let mut several = 0;
    for seed in 0..900 {
        let rng = &mut Rng::with_seed(seed);
        let packing = assert_solve_is_exact(&job_of(cover, rng), rng).unwrap();
        assert_eq!(packing.objective_kind, ObjectiveKind::MostBins);
        several += usize::from(packing.objective > Decimal::ONE && !packing.left_out.is_empty());
    }
    assert!(several > 50, "{several}");
}

#[test]
fn a_real_solver_finds_those_optima_with_every_reduction_on() {
    let Some(solver) = [Solver::Glpk, Solver::Cbc].into_iter().find(|it| it.is_available()) else {
        return;
    };
    let scratch = Scratch::new();
    for (kind, seed) in KINDS.into_iter().flat_map(|kind| (0..250).map(move |seed| (kind, seed))) {
        let rng = &mut Rng::with_seed(seed);
        let (mut job, mut options) = (job_of(kind, rng), ModelOptions::default());
        job.merge = seed % 5 > 0;
        (options.reduce, options.per_bin_graphs) = (seed % 5 > 0, rng.u8(..3) == 0);
        options.compression = if seed % 7 == 0 { Compression::None } else { Compression::Full };
        assert_model_is_exact(&job, options, rng, solver, &scratch);
    }
}

/// A job past enumeration, in which bins must be filled nearly to the brim, or covered.
fn tight_job(seed: u64) -> Instance {
    let rng = &mut Rng::with_seed(seed);
    let (is_covering, dimensions) =
        (seed.is_multiple_of(2), 1 + usize::from(seed.is_multiple_of(5)));
    let item = |_| {
        let size: Vec<u32> = (0..dimensions).map(|_| rng.u32(7..=24)).collect();
        Item::new(size, rng.u64(1..=2))
    };
    let items = (0..12).map(item).collect();
    let bins = [(47, 9), (38, 8), (55, 11)].into_iter().take(rng.usize(1..=3));
    let bins = bins.map(|(capacity, cost)| match is_covering {
        true => Bin::new(vec![capacity; dimensions]).with_quantity(rng.u64(2..9)),
        false => {
            let least = capacity - rng.u32(1..=4) * [1, 5][dimensions - 1];
            Bin::new(vec![capacity; dimensions])
                .with_cost(cost)
                .with_min_load(vec![least; dimensions])
        }
    });
    let mut job = Instance::new(bins.collect(), items);
    job.conflicts = (0..rng.usize(..5)).map(|item| (item, item + rng.usize(1..6))).collect();
    job.cover = is_covering;
    job
}

#[test]
fn branching_agrees_with_a_real_solver_on_larger_jobs() {
    let Some(solver) = Solver::any() else { return };
    let (scratch, mut branched, mut infeasible) = (Scratch::new(), 0, 0);
    for job in (0..80).map(tight_job) {
        let has_branched = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&has_branched);
        let control = one_thread()
            .with_observer(move |it| _ = flag.fetch_or(it.nodes > 0, Ordering::Relaxed));
        let ours = arcpack::solve(&job, &control.with_work_limit(300_000_000));
        let model = Model::compile(&job, &ModelOptions::default(), &one_thread()).unwrap();
        let solution = solver.solve(&scratch.write("job.mps", text_of(&model, ModelFormat::Mps)));
        let theirs = model.decode_file(solution.unwrap()).map(|it| (it.objective, Status::Optimal));
        infeasible += usize::from(theirs.is_err());
        let ours = ours.map(|packing| (packing.objective, packing.status));
        assert_eq!(ours.map_err(|it| it.kind()), theirs.map_err(|it| it.kind()), "{job:?}");
        branched += usize::from(has_branched.load(Ordering::Relaxed));
    }
    assert!(branched > 2 && infeasible > 4, "{branched} {infeasible}");
}

#[test]
fn the_work_follows_the_items_and_not_their_demands() {
    let items = [37, 29, 23, 11].map(|size| Item::new([size], 1_000_000_007)).to_vec();
    let mut job = Instance::new(vec![Bin::new([101]).with_min_load([97])], items);
    let control = one_thread().with_work_limit(50_000_000);
    let packed = arcpack::solve(&job, &control).unwrap();
    (job.cover, job.bins[0].min_load) = (true, Vec::new());
    let covered = arcpack::solve(&job, &control).unwrap();
    assert_eq!([packed.status, covered.status], [Status::Optimal; 2]);
    // The pieces weigh 990,099,016.8 bins.
    assert!(covered.objective <= 990_099_016.into() && packed.objective > covered.objective);
}

#[test]
fn a_start_may_have_a_piece_to_spare() {
    let mut job = Instance::new(vec![Bin::new([10])], vec![Item::new([6], 3), Item::new([1], 2)]);
    job.cover = true;
    let all = vec![Placement::new(0, 0, 3), Placement::new(1, 0, 2)];
    let wasteful = Packing::new(&job, [(0, 1, all)]).unwrap();
    assert_eq!((wasteful.objective, wasteful.patterns[0].waste[0]), (1.into(), 10.into()));
    let model = Model::compile(&job, &ModelOptions::default(), &one_thread()).unwrap();
    let decoded = model.decode_values(&model.encode(&wasteful).unwrap()).unwrap();
    assert_eq!((decoded.objective, decoded.patterns[0].waste[0]), (1.into(), 2.into()));
    let short = Packing::new(&job, [(0, 1, vec![Placement::new(0, 0, 1)])]).unwrap_err();
    assert_eq!(short.kind(), ErrorKind::NoPacking);
}

#[test]
fn every_report_shows_the_bins_covered_their_excess_and_the_unused() {
    let scratch = Scratch::new();
    scratch.write("ends.csv", "name,length (mm),qty\nlong,1300,1\nmid,600,5\n");
    let job = "ends.csv --capacity 1m --cover";
    let report = |format| scratch.arcpack(&format!("solve {job} --format {format}")).succeeds();
    let json = report("json").json();
    assert_eq!(json["objective_kind"], "most_bins");
    assert_eq!([&json["objective"], &json["bound"], &json["left_out"][0]["count"]], [3, 3, 1]);
    for format in ["text", "svg", "html"] {
        let shown = report(format).stdout;
        assert!(shown.contains("s covered, 1 piece left out, optimal"), "{shown}");
        assert!(
            shown.contains("load 1200 mm, excess 200 mm") && !shown.contains("kerf,"),
            "{shown}"
        );
    }
    assert!(report("csv").stdout.contains(",1000,1200,200,mm,\n"));
    let inspected = scratch.arcpack(&format!("inspect {job}")).succeeds().stdout;
    assert!(inspected.contains("at most 4") && !inspected.contains("Lower bound"), "{inspected}");
    let written = scratch.arcpack(&format!("vbp2lp {job} --start start.sol")).succeeds();
    assert!(written.stderr.contains("minus the number of bins"), "{}", written.stderr);
    assert!(scratch.read("start.sol").starts_with("=obj= -3\n"));
    let decoded =
        scratch.arcpack("sol2patterns ends.afg start.sol --format json").succeeds().json();
    assert_eq!([&decoded["objective"], &decoded["bound"]], [3, 3]);
}

#[test]
fn lists_give_the_min_load_of_each_dimension_and_the_stock_list_keeps_it() {
    let scratch = Scratch::new();
    scratch.write("goods.csv", "name,weight (kg),volume,qty\ncrate,900,2,4\n");
    let read = |headers: &str, options: &str| {
        let list =
            format!("name,weight (t),volume,{headers},cost\nlorry,3,10,2.5,5,3\nvan,1,4,,,2\n");
        scratch.write("fleet.csv", list);
        scratch.arcpack(&format!("solve goods.csv --bins fleet.csv --supply unlimited {options}"))
    };
    let text = read("min load (t),min_load_volume", "--stock-out left.csv").succeeds().stdout;
    assert!(text.contains("2 bins, cost 5, optimal") && text.contains("(2500 kg, 5)"), "{text}");
    read("min weight,min volume", "").fails(1, &["min weight=min_load", "min volume=min_load"]);
    let answers = "--column bins:#4=min_load --column bins:#5=min_load --format";
    let report = |format| read("min weight,min volume", &format!("{answers} {format}")).succeeds();
    assert_eq!(report("json").json()["purchases"][0]["min_load"], serde_json::json!([2500, 5]));
    assert!(report("csv").stdout.contains(",2500,5\n"));
    scratch.arcpack("convert goods.csv --bins left.csv -o next.toml").succeeds();
    let stock = Instance::open(scratch.path("next.toml")).unwrap().bins;
    assert_eq!(stock[0].min_load, [2500, 5].map(Decimal::from));
}

#[test]
fn what_does_not_combine_is_refused_by_name() {
    let scratch = Scratch::new();
    let job = |bin: &str, item: &str| {
        format!("bins = [{{{bin}}}]\nitems = [{{size = 4, demand = 4{item}}}]")
    };
    scratch.write("min.toml", job("capacity = 10, min_load = 7", ""));
    scratch.write("cover.toml", "cover = true\n".to_owned() + &job("capacity = 10", ""));
    for (file, name) in [("min.toml", "a minimum load"), ("cover.toml", "bin covering")] {
        let others = ["simple", "patterns", "reflect", "assignment"];
        let formulations = others.map(|it| format!("vbp2lp --formulation {it}"));
        let more = ["vbp2lp --prune", "vbp2lp -o job.mod", "relax", "solve --prefer patterns"];
        for command in formulations.iter().map(|it| &**it).chain(more) {
            scratch.arcpack(&format!("{command} {file}")).fails(2, &["cannot handle", name]);
        }
        scratch.arcpack(&format!("convert {file} -o job.mvp")).fails(1, &[name]);
        scratch.arcpack(&format!("solve {file} --partial")).fails(1, &["a partial job"]);
        scratch.arcpack(&format!("solve {file} --binary")).fails(1, &["binary patterns"]);
    }
    for (text, options, words) in [
        (job("capacity = 10", ""), "--cover --kerf 1", "--cover cannot handle a kerf"),
        (
            job("capacity = 10", ""),
            "--cover --minimize material",
            "does not combine with --minimize",
        ),
        (job("capacity = 10, cost = 2", ""), "--cover", "cannot handle costs"),
        (job("capacity = 10, used = 10", ""), "--cover", "is covered without any piece"),
        (job("capacity = 10, min_load = 7", ""), "--cover", "cannot handle a minimum load"),
        (job("capacity = 10, min_load = 7", ", max_demand = 5"), "", "pieces beyond the demand"),
        (job("capacity = 10, min_load = 80", ""), "", "above its capacity of 10"),
    ] {
        scratch.write("job.toml", text);
        scratch.arcpack(&format!("solve job.toml {options}")).fails(1, &[words]);
    }
    scratch.write("job.toml", job("capacity = 10, min_load = 9", ""));
    scratch.arcpack("solve job.toml").fails(3, &["infeasible", "min_load"]);
}

#[test]
fn stored_instances_and_models_open() {
    for (name, objective) in [("min-load", "10"), ("cover", "3")] {
        let sample = |ending: &str| project(&format!("tests/formats/mapping-3/{name}.{ending}"));
        let model = Model::open(sample("afg"), &one_thread()).unwrap();
        assert_eq!(*model.instance(), Instance::open(sample("toml")).unwrap());
        assert_eq!(
            text_of(&model, ModelFormat::Lp),
            std::fs::read_to_string(sample("lp")).unwrap()
        );
        let packing = model.decode_file(sample("glpk")).unwrap();
        assert_eq!(packing.objective, objective.parse().unwrap());
    }
}
