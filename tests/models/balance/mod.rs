//! Balanced jobs against enumeration: through the built-in solver, and through a model and a real one.

mod command;
mod oracle;

use arcpack::{
    Bin, Control, Decimal, ErrorKind, Formulation, Inspection, Instance, Item, Minimize, Model,
    ModelFormat, ModelOptions, Packing, Placement, Preference, ReportFormat, Status,
};
use fastrand::Rng;

use self::oracle::{loads, optimum, random_job};
use crate::common::solvers::Solver;
use crate::common::{Scratch, text_of};

fn one_thread() -> Control {
    Control::default().with_threads(1)
}

fn job_of(sizes: impl IntoIterator<Item = u64>, bins: u64) -> Instance {
    Instance::balanced(sizes.into_iter().map(|size| Item::new([size], 1)).collect(), bins)
}

#[test]
fn solve_proves_the_optimum_of_enumeration_and_a_stop_leaves_a_true_bound() {
    let (mut infeasible, mut unproved) = (0, 0);
    for seed in 0..1500 {
        let job = random_job(&mut Rng::with_seed(seed), seed % 4 == 0);
        let outcome = arcpack::solve(&job, &one_thread());
        let Some(best) = optimum(&job) else {
            assert_eq!(outcome.unwrap_err().kind(), ErrorKind::NoPacking, "{job:?}");
            infeasible += 1;
            continue;
        };
        let packing = outcome.unwrap_or_else(|error| panic!("{error} for {job:?}"));
        loads(&job, &packing);
        let found = (packing.status, packing.objective, packing.bound);
        assert_eq!(found, (Status::Optimal, best, Some(best)), "{job:?}");
        match arcpack::solve(&job, &one_thread().with_work_limit(0)) {
            Ok(early) => {
                loads(&job, &early);
                assert!(early.bound <= Some(best), "{job:?}");
                unproved += usize::from(early.status != Status::Optimal);
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{job:?}"),
        }
    }
    assert!(infeasible > 50 && unproved > 50, "{infeasible} {unproved}");
}

#[test]
fn a_real_solver_finds_that_optimum_in_the_model_of_a_mapping_file() {
    use Formulation::*;
    let Some(solver) = [Solver::Glpk, Solver::Cbc].into_iter().find(|it| it.is_available()) else {
        return;
    };
    let (scratch, mut with_choice) = (Scratch::new(), 0);
    for seed in 0..500 {
        let (rng, mut options) = (&mut Rng::with_seed(seed), ModelOptions::default());
        options.formulation = [Full, Full, Simple, Patterns, Reflect][seed as usize % 5];
        let job = random_job(rng, options.formulation == Reflect);
        if matches!(options.formulation, Full | Simple) {
            (options.reduce, options.per_bin_graphs) = (rng.bool(), rng.u8(..4) == 0);
        }
        let Some(best) = optimum(&job) else {
            let error = Model::compile(&job, &options, &one_thread()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::NoPacking, "{job:?}");
            continue;
        };
        // A poor start gives the model more loads to choose from.
        let start =
            arcpack::solve(&job, &one_thread().with_work_limit(0)).ok().filter(|_| rng.bool());
        options.start = true;
        let written = match &start {
            Some(start) => Model::compile_with_start(&job, &options, start, &one_thread()),
            None => Model::compile(&job, &options, &one_thread()),
        };
        let written = written.unwrap_or_else(|error| panic!("{error} for {options:?} {job:?}"));
        let mapping = text_of(&written, ModelFormat::Mapping);
        let model = Model::from_mapping("job.afg", mapping.as_bytes(), &one_thread());
        let model = model.unwrap_or_else(|error| panic!("{error} for {job:?}"));
        assert_eq!(model.instance(), &job);

        let (name, format) =
            [("job.lp", ModelFormat::Lp), ("job.mps", ModelFormat::Mps)][rng.usize(..2)];
        assert_eq!(text_of(&model, format), text_of(&written, format));
        let solution = solver.solve(&scratch.write(name, text_of(&model, format))).unwrap();
        let packing =
            model.decode_file(solution).unwrap_or_else(|it| panic!("{it} for {options:?} {job:?}"));
        loads(&job, &packing);
        assert_eq!((packing.objective, packing.bound), (best, Some(best)), "{options:?} {job:?}");

        // The model's own objective is the largest load too.
        let values =
            model.encode(&packing).unwrap_or_else(|it| panic!("{it} for {options:?} {job:?}"));
        let costs =
            model.variables().zip(values).map(|(it, value)| it.cost * Decimal::from(value as u64));
        assert_eq!(costs.sum::<Decimal>(), best, "{options:?} {job:?}");
        with_choice +=
            usize::from(model.legend().filter(|it| it.kind.word() == "level").count() > 2);
    }
    assert!(with_choice > 40, "{with_choice}");
}

#[test]
fn no_bin_stays_empty_and_no_two_could_share_more_evenly() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        // One long piece settles the optimum, and leaves the rest to the secondary aim.
        let sizes: Vec<u64> = (0..rng.u8(1..12)).map(|_| rng.u64(..20)).chain([200]).collect();
        let job = job_of(sizes.iter().copied(), rng.u64(2..8));
        let packing = arcpack::solve(&job, &one_thread()).unwrap();
        let bins: Vec<Vec<u64>> = (packing.patterns.iter())
            .map(|pattern| pattern.items.iter().map(|it| sizes[it.item]).collect())
            .collect();
        assert_eq!(bins.iter().filter(|it| !it.is_empty()).count(), bins.len().min(sizes.len()));
        for (a, b) in (0..bins.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let pair = job_of([&bins[a][..], &bins[b]].concat(), 2);
            let larger: u64 = bins[a].iter().sum::<u64>().max(bins[b].iter().sum());
            assert_eq!(optimum(&pair), Some(larger.into()), "{bins:?}");
        }
    }
}

#[test]
fn many_durations_and_huge_demands_reach_the_bound_with_little_work() {
    let rng = &mut Rng::with_seed(1);
    let tests = job_of((0..2000).map(|_| rng.u64(1..200).pow(2)), 32);
    let microseconds = job_of((0..1000).map(|_| rng.u64(..60_000_000)), 4);
    let copies =
        [(7, 1u64 << 50), (1001, 1 << 40), (0, 1 << 30)].map(|(size, n)| Item::new([size], n));
    for job in [tests, microseconds, Instance::balanced(copies.into(), 100)] {
        let packing = arcpack::solve(&job, &one_thread().with_work_limit(30_000_000)).unwrap();
        let total: Decimal =
            job.items.iter().map(|it| it.options[0][0] * Decimal::from(it.demand)).sum();
        let mean = total / Decimal::from(job.balance.unwrap());
        assert!(packing.bound >= Some(mean) && packing.objective < mean + Decimal::from(7));
    }
}

#[test]
fn the_check_counts_the_bins_and_adds_the_empty_ones() {
    let mut job = job_of([5, 4, 3], 3);
    job.bins = vec![Bin::unbounded().with_quantity(2), Bin::unbounded().with_used([20])];
    let alone = |item| vec![Placement::new(item, 0, 1)];
    let packing =
        Packing::new(&job, [(0, 1, alone(0)), (0, 1, [alone(1), alone(2)].concat())]).unwrap();
    assert_eq!(loads(&job, &packing), [5, 7, 20].map(Decimal::from));
    assert_eq!(packing.patterns[1].waste, [13.into()]);
    job.balance = Some(2);
    let error = Packing::new(&job, [0, 1, 2].map(|item| (item / 2, 1, alone(item)))).unwrap_err();
    assert!(error.message().contains("3 bins"), "{error}");

    // That is a packing, but the model is built for better ones.
    let worse = Packing::new(&job, [(0, 1, [0, 1, 2].map(alone).concat())]).unwrap();
    let model = Model::compile(&job, &ModelOptions::default(), &one_thread()).unwrap();
    assert_eq!(model.encode(&worse).unwrap_err().kind(), ErrorKind::NoPacking);
    let model =
        Model::compile_with_start(&job, &ModelOptions::default(), &worse, &one_thread()).unwrap();
    assert_eq!(model.decode_values(&model.encode(&worse).unwrap()).unwrap().objective, 12.into());
}

#[test]
fn toml_and_every_report_take_any_job() {
    use ReportFormat::*;
    let scratch = Scratch::new();
    for seed in 0..150 {
        let mut job = random_job(&mut Rng::with_seed(seed), false);
        job.merge = true;
        assert_eq!(Instance::open(scratch.write("job.toml", job.to_toml().unwrap())).unwrap(), job);
        let facts = Inspection::of_instance(&job, &one_thread()).unwrap();
        let Ok(packing) = arcpack::solve(&job, &one_thread()) else { continue };
        let facts: serde_json::Value = serde_json::from_str(&facts.json()).unwrap();
        assert!(
            facts["bound"]["cost"].to_string().parse::<Decimal>().unwrap() <= packing.objective
        );
        for format in [Text, Svg, Html] {
            let report = packing.report(&job, format);
            assert!(
                report.contains(&format!("largest load {}, optimal", packing.objective)),
                "{report}"
            );
        }
        assert!(
            packing
                .report(&job, Vpsolver)
                .starts_with(&format!("Objective: {}", packing.objective))
        );
        let rows = packing.patterns.iter().map(|it| it.items.len().max(1)).sum::<usize>();
        assert_eq!(packing.report(&job, Csv).lines().count(), 1 + rows);
        let again = Packing::from_report(&job, &packing.report(&job, Json)).unwrap();
        assert_eq!(again.patterns, packing.patterns);
    }
}

#[test]
fn what_does_not_combine_is_refused_by_name() {
    let refused = |name: &str, change: fn(&mut Instance)| {
        let mut job = job_of([5, 4, 3], 2);
        change(&mut job);
        let error = arcpack::solve(&job, &one_thread()).unwrap_err();
        assert!(error.message().contains(name), "{error}");
    };
    refused("a kerf", |it| it.kerf = 1.into());
    refused("groups", |it| it.items[0].group = Some("oak".into()));
    refused("a partial job", |it| it.partial = true);
    refused("beyond the demand", |it| it.items[0].max_demand = Some(2));
    refused("several options", |it| it.items[0].options.push(vec![2.into()]));
    refused("several dimensions", |it| it.items = vec![Item::new([1, 2], 1)]);
    refused("minimize", |it| it.minimize = Minimize::Material);
    refused("prefer", |it| it.prefer = Some(Preference::Patterns));
    refused("min_offcut", |it| it.min_offcut = Some(1.into()));
    refused("0 bins", |it| it.balance = Some(0));
    refused("limit", |it| it.balance = Some(u64::MAX));
    refused("only 1 bin", |it| it.bins[0].quantity = Some(1));
    refused("which", |it| it.bins = vec![Bin::new([6]), Bin::new([20]).with_used([3])]);
    refused("no capacity", |it| it.balance = None);

    let job = job_of([5, 4, 3], 2);
    let compile = |name, value| {
        let mut options = ModelOptions::default();
        options
            .set(name, value)
            .and_then(|()| Model::compile(&job, &options, &one_thread()))
            .map(drop)
    };
    for outcome in [
        compile("prune", "true"),
        compile("formulation", "assignment"),
        arcpack::relax(&job, &one_thread()).map(drop),
        job.block(&ModelOptions::default(), &one_thread()).map(drop),
        job.to_text(arcpack::InputFormat::Mvp).map(drop),
    ] {
        assert!(outcome.unwrap_err().message().contains("balanced loads"));
    }
}
