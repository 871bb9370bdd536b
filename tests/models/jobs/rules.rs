//! Rules on single items and bin types, among all other options, against enumeration.

use arcpack::{Bin, Decimal, Formulation, Instance, Item, Model, ModelOptions, Preference, Status};
use fastrand::Rng;

use super::oracle::{best_score, every_packing, random_job, score, spare};
use super::properties::{assert_model_is_exact, assert_solve_is_exact, one_thread};
use crate::common::solvers::Solver;
use crate::common::{Scratch, project};

/// Adds one kind of rule to a job, at random.
pub type Rule = fn(&mut Instance, &mut Rng);

/// Each rule alone, and then all together.
const MIXES: &[&[Rule]] =
    &[&[allow_bins], &[use_room], &[cap_classes], &[allow_bins, use_room, cap_classes]];

/// Adds a twin of a bin type and of an item, which only the lists then tell apart.
pub fn allow_bins(job: &mut Instance, rng: &mut Rng) {
    let mut twin = job.bins[0].clone();
    twin.cost += Decimal::from(rng.u8(..2));
    job.bins.push(twin);
    if job.items[0].demand > 1 && job.items[0].max_demand.is_none() {
        let mut twin = job.items[0].clone();
        (twin.demand, job.items[0].demand) = (1, twin.demand - 1);
        job.items.push(twin);
    }
    job.bins.iter_mut().for_each(|bin| bin.name = Some(format!("type {}", rng.u8(..5))));
    for item in &mut job.items {
        let is_restricted = rng.u8(..4) > 0;
        let names = job.bins.iter().filter(|_| rng.bool()).filter_map(|bin| bin.name.clone());
        item.bins = Some(names.collect()).filter(|it: &Vec<_>| is_restricted && !it.is_empty());
    }
}

/// Adds a twin of a bin type too, which only what is used then tells apart.
pub fn use_room(job: &mut Instance, rng: &mut Rng) {
    job.bins.push(job.bins[0].clone());
    for bin in &mut job.bins {
        let used = bin.capacity.iter().map(|&it| it.min(Decimal::new(25 * rng.i64(0..36), 2)));
        bin.used = used.collect();
        if rng.u8(..4) == 0 {
            bin.used.clear();
        }
    }
}

/// Makes the pieces smaller and the items more, so that many classes would fit a bin.
pub fn cap_classes(job: &mut Instance, rng: &mut Rng) {
    for at in 0..job.items.len() {
        job.items[at].options.iter_mut().flatten().for_each(|size| *size /= Decimal::TWO);
        if job.items[at].demand > 1 && job.items[at].max_demand.is_none() {
            job.items[at].demand -= 1;
            let mut twin = job.items[at].clone();
            twin.demand = 1;
            job.items.push(twin);
        }
    }
    job.items
        .iter_mut()
        .for_each(|it| it.class = rng.u8(..6).checked_sub(1).map(|it| it.to_string()));
    job.max_classes = Some(rng.u64(1..=2));
}

/// A job with `rules`. They add bin types and items, so enumeration allows it only five pieces.
fn job_with(rules: &[Rule], rng: &mut Rng, is_plain: bool) -> Instance {
    loop {
        let mut job = random_job(rng, is_plain);
        rules.iter().for_each(|rule| rule(&mut job, rng));
        let pieces: u64 = job.items.iter().map(|it| it.max_demand.unwrap_or(it.demand)).sum();
        if (3..=5).contains(&pieces) && job.check().is_ok() {
            return job;
        }
    }
}

fn without_rules(mut job: Instance) -> Instance {
    job.items.iter_mut().for_each(|item| (item.bins, item.class) = (None, None));
    job.max_classes = None;
    job.bins.iter_mut().for_each(|bin| bin.used.clear());
    job
}

#[test]
fn solve_proves_the_optimum_of_enumeration() {
    for rules in MIXES {
        let (mut binding, mut infeasible) = (0, 0);
        for seed in 0..300 {
            let rng = &mut Rng::with_seed(seed);
            let job = job_with(rules, rng, seed % 3 == 0);
            let Some(packing) = assert_solve_is_exact(&job, rng) else {
                infeasible += 1;
                continue;
            };
            let best = score(&job, &packing);
            binding += usize::from(best_score(&without_rules(job)) != Some(best));
        }
        assert!(binding > 30 && infeasible > 0, "{binding} {infeasible}");
    }
}

#[test]
fn a_real_solver_finds_that_optimum_with_every_reduction_on() {
    use Formulation::*;
    let Some(solver) = [Solver::Glpk, Solver::Cbc].into_iter().find(|it| it.is_available()) else {
        return;
    };
    let scratch = Scratch::new();
    for (rules, seed) in MIXES.iter().flat_map(|rules| (0..80).map(move |seed| (rules, seed))) {
        let rng = &mut Rng::with_seed(seed);
        let mut options = ModelOptions::default();
        options.formulation = [Full, Full, Simple, Patterns, Assignment][seed as usize % 5];
        let mut job = job_with(rules, rng, seed % 10 == 3);
        if seed % 10 == 3 && job.items.iter().all(|item| item.bins.is_none()) {
            options.formulation = Reflect;
        }
        if job.max_classes.is_some() && !matches!(options.formulation, Full | Simple) {
            options.formulation = Full;
        }
        job.merge = true;
        if matches!(options.formulation, Full | Simple) {
            (options.reduce, options.prune) = (seed % 5 > 0, seed % 5 > 0 && rng.bool());
            options.per_bin_graphs = rng.u8(..3) == 0;
        }
        assert_model_is_exact(&job, options, rng, solver, &scratch);
    }
}

#[test]
fn a_preference_keeps_the_optimum_and_proves_only_the_longest_leftover() {
    let mut proved = 0;
    for (rules, seed) in MIXES.iter().flat_map(|rules| (0..80).map(move |seed| (rules, seed))) {
        let mut job = job_with(rules, &mut Rng::with_seed(seed), true);
        job.max_classes = None;
        job.prefer = Some([Preference::Offcuts, Preference::Patterns][usize::from(seed % 3 == 0)]);
        job.bins.iter_mut().for_each(|bin| (bin.group, bin.cost) = (None, Decimal::ONE));
        job.items.iter_mut().for_each(|item| (item.group, item.max_demand) = (None, None));
        let Some(best) = best_score(&job) else { continue };
        let packing = arcpack::solve(&job, &one_thread().with_work_limit(20_000_000)).unwrap();
        assert_eq!((score(&job, &packing), packing.status), (best, Status::Optimal), "{job:?}");
        if seed % 3 == 0 || job.partial || !packing.preference.unwrap().proved {
            continue;
        }
        let found = packing.patterns.iter().map(|it| it.leftover(&job)).max().unwrap_or_default();
        let types = packing.patterns.iter().flat_map(|it| (0..it.count).map(|_| it.bin));
        let types: Vec<usize> = types.collect();
        every_packing(&job, &mut |bins, _| {
            let mut used: Vec<usize> = bins.iter().map(|bin| bin.0).collect();
            used.sort_unstable();
            let is_longer = bins.iter().any(|bin| spare(&job, bin, 0) - job.kerf > found);
            assert!(used != types || !is_longer, "{job:?}");
        });
        proved += 1;
    }
    assert!(proved > 20, "{proved}");
}

#[test]
fn toml_holds_the_rules_and_lowering_keeps_their_optimum() {
    let (scratch, mut lowered) = (Scratch::new(), 0);
    for (rules, seed) in MIXES.iter().flat_map(|rules| (0..100).map(move |seed| (rules, seed))) {
        let mut job = job_with(rules, &mut Rng::with_seed(seed), true);
        job.merge = true;
        let text = job.to_toml().unwrap();
        assert_eq!(Instance::open(scratch.write("job.toml", &text)).unwrap(), job);
        let Ok((whole, places)) = arcpack::internal::lowered(&job, &one_thread()) else { continue };
        let cost = best_score(&whole).map(|best| best.1 * Decimal::new(1, places));
        assert_eq!(cost, best_score(&job).map(|best| best.1), "{job:?}");
        lowered += 1;
    }
    assert!(lowered > 10, "{lowered}");
}

#[test]
fn allowed_bins_cost_a_dimension_per_list_or_per_kind_of_bin_whichever_are_fewer() {
    let dimensions = |bins: usize, lists: &[&[usize]]| {
        let bins = (0..bins).map(|bin| Bin::new([10]).named(bin.to_string())).collect();
        let item = |list: &&[usize]| Item::new([3], 2).only_in(list.iter().map(usize::to_string));
        let job = Instance::new(bins, lists.iter().map(item).collect());
        arcpack::internal::lowered(&job, &one_thread()).unwrap().0.bins[0].capacity.len()
    };
    assert_eq!(dimensions(2, &[&[0, 1], &[1, 0, 1]]), 1);
    assert_eq!(dimensions(8, &[&[0, 1, 2, 3], &[2, 3, 4, 5]]), 1 + 2);
    assert_eq!(dimensions(3, &[&[0], &[1], &[2], &[0, 1], &[1, 2], &[0, 2]]), 1 + 3);
}

#[test]
fn a_list_of_bins_that_cannot_be_met_is_refused_with_its_cause() {
    let bins = vec![Bin::new([10]).named("large"), Bin::new([4]).named("small")];
    let job = |names: &[&str]| {
        Instance::new(bins.clone(), vec![Item::new([5], 1).only_in(names.iter().copied())])
    };
    for (names, words) in [
        (&["lage"][..], "did you mean \"large\""),
        (&[], "an empty list"),
        (&["small"], "it needs 5, and bin type 2 \"small\" holds 4"),
    ] {
        let error = job(names).check().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let mut options = ModelOptions::default();
    options.formulation = Formulation::Reflect;
    let error = Model::compile(&job(&["large"]), &options, &one_thread()).err().unwrap();
    assert!(error.to_string().contains("cannot handle items with a list of allowed bins"));
}

#[test]
fn version_3_of_toml_opens() {
    let job = Instance::open(project("tests/formats/instance-v3.toml")).unwrap();
    let allowed = |item: usize| job.items[item].bins.as_ref().map(|names| names.join(" "));
    assert_eq!([0, 1, 2].map(allowed), [Some("gpu".into()), Some("gpu old".into()), None]);
    assert_eq!((job.max_classes, job.items[0].class.as_deref()), (Some(1), Some("research")));
    assert_eq!(job.bins[1].used, [Decimal::ONE, Decimal::new(5, 1)]);
}

#[test]
fn every_report_accounts_for_used_room_and_the_stock_list_keeps_it() {
    let scratch = Scratch::new();
    scratch.write("parts.csv", "name,length (mm),qty\npost,1500,2\n");
    scratch.write("rack.csv", "name,length (m),used (mm),qty\nbar,6,2500,2\n");
    let job = "solve parts.csv --bins rack.csv --kerf 4 --trim 10";
    scratch.arcpack(job).fails(1, &["used (mm)=used"]);
    let job = format!("{job} --column used=used");
    let text = scratch.arcpack(&format!("{job} --stock-out left.csv")).succeeds().stdout;
    let account = "already used 2500 mm, load 3000 mm, kerf 8 mm, trim 20 mm, leftover 472 mm";
    assert!(text.contains(account), "{text}");
    let report = |format| scratch.arcpack(&format!("{job} --format {format}")).succeeds();
    let pattern = &report("json").json()["patterns"][0];
    assert_eq!([&pattern["used"][0], &pattern["waste"][0]], [2500, 500]);
    assert!(report("csv").stdout.contains("6000,3000,500,mm,2500,10"));
    assert!(report("svg").stdout.contains("already used 2500 mm"));
    assert!(report("html").stdout.contains("<span>4010</span>, <span>5514</span>"));
    scratch.arcpack("convert parts.csv --bins left.csv -o next.toml").succeeds();
    let stock = Instance::open(scratch.path("next.toml")).unwrap().bins;
    assert_eq!((&stock[0].used[..], stock[0].quantity), (&[2500.into()][..], Some(1)));
    assert_eq!((stock[1].capacity[0], stock[1].used.len()), (472.into(), 0));
}

#[test]
fn lists_give_allowed_bins_and_the_used_room_of_each_dimension() {
    let scratch = Scratch::new();
    let pods = "pod,cpu,memory,allowed nodes\ndb,2,4Gi,b\ndb,2,4Gi,a; b\nweb,500m,1Gi,\n";
    scratch.write("pods.csv", pods);
    scratch.write(
        "nodes.csv",
        "node,cpu,memory,memory used,allocated cpu\na,4,8Gi,512Mi,1500m\nb,4,16Gi,,1\n",
    );
    let job = "pods.csv --bins nodes.csv";
    scratch.arcpack(&format!("solve {job}")).fails(1, &["memory used=used", "allocated cpu=used"]);
    let job = format!("{job} --column bins:#4=used --column bins:#5=used");
    scratch.arcpack(&format!("convert {job} -o job.toml")).succeeds();
    let read = Instance::open(scratch.path("job.toml")).unwrap();
    let allowed: Vec<_> =
        read.items.iter().map(|it| it.bins.as_ref().map(|it| it.join(" "))).collect();
    assert_eq!(allowed, [Some("b".into()), Some("a b".into()), None]);
    let share = |bin: &Bin, d: usize| bin.used[d] / bin.capacity[d] * Decimal::from(16);
    let sixteenths: Vec<_> = read.bins.iter().flat_map(|it| [share(it, 0), share(it, 1)]).collect();
    assert_eq!(sixteenths, [6, 1, 4, 0].map(Decimal::from));
    assert!(read.bins.iter().all(|bin| bin.quantity == Some(1)));

    scratch.write("pods.csv", "pod,cpu,memory\ndb,3,4Gi\n");
    scratch.arcpack(&format!("solve {job} --stock-out left.csv")).succeeds();
    scratch.arcpack("solve pods.csv --bins left.csv").fails(3, &["infeasible"]);
}

#[test]
fn used_room_that_cannot_be_is_refused() {
    for (used, words) in [
        (&[11][..], "has 11 used, of only 10"),
        (&[-1], "negative `used`"),
        (&[1, 1], "in 2 dimensions"),
        (&[6], "holds 4 beside what is used"),
    ] {
        let bin = Bin::new([10]).with_used(used.iter().copied());
        let error = Instance::new(vec![bin], vec![Item::new([5], 1)]).check().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

/// These are past enumeration, and need pricing and branching.
#[test]
fn solve_and_a_real_solver_agree_on_larger_jobs_with_classes() {
    let Some(solver) = Solver::any() else { return };
    let (scratch, mut binding) = (Scratch::new(), 0);
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let dimensions = 1 + usize::from(seed % 4 == 0);
        let items = (0..18).map(|_| {
            let size: Vec<u32> = (0..dimensions).map(|_| rng.u32(2..=9)).collect();
            let mut item = Item::new(size, rng.u64(1..=2));
            item.class = rng.u8(..12).checked_sub(1).map(|class| class.to_string());
            item
        });
        let mut job = Instance::new(vec![Bin::new(vec![21; dimensions])], items.collect());
        let free = arcpack::solve(&job, &one_thread()).unwrap().objective;
        job.max_classes = Some(1 + u64::from(seed % 3 > 0));
        let packing = arcpack::solve(&job, &one_thread()).unwrap();
        assert_eq!(packing.status, Status::Optimal);
        let mut options = ModelOptions::default();
        options.reduce = seed % 2 == 0;
        let (model, mut text) =
            (Model::compile(&job, &options, &one_thread()).unwrap(), Vec::new());
        model.write(arcpack::ModelFormat::Mps, &mut text, &one_thread()).unwrap();
        let solution = solver.solve(&scratch.write("job.mps", text)).unwrap();
        assert_eq!(model.decode_file(solution).unwrap().objective, packing.objective, "{job:?}");
        binding += usize::from(packing.objective > free);
    }
    assert!(binding > 6, "{binding}");
}

#[test]
fn classes_come_from_lists_and_benchmark_files_and_reach_the_reports() {
    let scratch = Scratch::new();
    scratch.write("job.txt", "4 3 10 2\n2 0\n2 1\n2 2\n2 2\n");
    scratch.write("job.csv", "name,size,class\na,2,0\nb,2,1\nc,2,2\nd,2,2\n");
    for job in ["job.txt --input-format ccbpp", "job.csv --capacity 10 --max-classes 2"] {
        let run = |options: &str| scratch.arcpack(&format!("solve {job} {options}"));
        let report = run("--format json").succeeds().json();
        assert_eq!(report["objective"], 2);
        assert!(report["patterns"][0]["items"][0]["class"].is_string());
        assert!(run("--format csv").succeeds().stdout.contains(",class\n"));
        assert!(run("").succeeds().stdout.contains(" [2]"));
        let refusal = "cannot handle a cap on the classes in a bin";
        for prefer in ["offcuts", "patterns"] {
            run(&format!("--prefer {prefer}")).fails(2, &[refusal]);
        }
        for formulation in ["patterns", "reflect", "assignment"] {
            let compile = format!("vbp2lp {job} --formulation {formulation} -o job.lp");
            scratch.arcpack(&compile).fails(2, &[refusal]);
        }
        let convert = scratch.arcpack(&format!("convert {job} -o job.mvp"));
        convert.fails(1, &[refusal]);
    }
    scratch.arcpack("solve job.txt").fails(1, &["--input-format ccbpp"]);
    scratch.write("job.csv", "name,size\na,2\n");
    scratch
        .arcpack("solve job.csv --capacity 10 --max-classes 2")
        .fails(1, &["no item has a class"]);
}
