//! Every option against enumeration: through the built-in solver, and through each formulation and
//! a real solver.

use arcpack::{
    Bin, Control, Decimal, ErrorKind, Formulation, Instance, Item, Model, ModelFormat,
    ModelOptions, Packing, Status,
};
use fastrand::Rng;

use super::oracle::{best_score, random_job, score, worth};
use crate::common::Scratch;
use crate::common::solvers::Solver;

pub fn one_thread() -> Control {
    Control::default().with_threads(1)
}

/// `solve` proves the optimum of enumeration, or that there is none. Cut short, it states true bounds.
/// Returns the optimal packing.
pub fn assert_solve_is_exact(job: &Instance, rng: &mut Rng) -> Option<Packing> {
    let outcome = arcpack::solve(job, &one_thread().with_work_limit(100_000_000));
    let Some(best @ (lost, objective)) = best_score(job) else {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::NoPacking, "{job:?}");
        return None;
    };
    let packing = outcome.unwrap_or_else(|error| panic!("{error} for {job:?}"));
    assert_eq!((score(job, &packing), packing.status), (best, Status::Optimal), "{job:?}");
    assert_eq!((packing.bound, packing.worth_bound), (Some(packing.objective), packing.worth));
    match arcpack::solve(job, &one_thread().with_work_limit(rng.u64(..2000))) {
        Ok(early) => {
            let worths = job.items.iter().map(|it| worth(it) * Decimal::from(it.demand));
            let (most, kind) = (worths.sum::<Decimal>() - lost, early.objective_kind);
            assert!(early.worth_bound.is_none_or(|bound| bound >= most), "{job:?}");
            assert!(early.bound.is_none_or(|bound| kind.minimized(bound) <= objective), "{job:?}");
            assert!(early.status != Status::Optimal || score(job, &early) == best, "{job:?}");
        }
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{job:?}"),
    }
    Some(packing)
}

#[test]
fn solve_proves_the_optimum_of_enumeration() {
    let (mut short, mut extra, mut infeasible, mut hard) = (0, 0, 0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let job = random_job(rng, seed % 3 == 0);
        let Some(packing) = assert_solve_is_exact(&job, rng) else {
            infeasible += 1;
            continue;
        };
        short += usize::from(!packing.left_out.is_empty());
        extra += usize::from(!packing.extras.is_empty());
        let first = arcpack::solve(&job, &one_thread().with_work_limit(0));
        hard += usize::from(first.is_ok_and(|it| it.status != Status::Optimal));
    }
    assert!(short.min(extra).min(infeasible).min(hard) > 50, "{short} {extra} {infeasible} {hard}");
}

fn random_options(rng: &mut Rng, formulation: Formulation) -> ModelOptions {
    let mut options = ModelOptions::default();
    options.formulation = formulation;
    if matches!(formulation, Formulation::Full | Formulation::Simple) {
        options.per_bin_graphs = rng.u8(..3) == 0;
        options.reduce = rng.bool();
        options.prune = rng.u8(..4) == 0;
    }
    options
}

fn bytes(model: &Model, format: ModelFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write(format, &mut bytes, &one_thread()).unwrap();
    bytes
}

/// The model of `job`, read back from its mapping file, has the optimum of enumeration in `solver`.
pub fn assert_model_is_exact(
    job: &Instance,
    mut options: ModelOptions,
    rng: &mut Rng,
    solver: Solver,
    scratch: &Scratch,
) {
    let best = best_score(job);
    options.start = best.is_some();
    let written = Model::compile(job, &options, &one_thread())
        .unwrap_or_else(|it| panic!("{it} for {job:?}"));
    let model =
        Model::from_mapping("job.afg", &bytes(&written, ModelFormat::Mapping), &one_thread());
    let model = model.unwrap_or_else(|error| panic!("{error} for {job:?}"));
    let stored = model.instance();
    assert_eq!((&stored.bins, &stored.items, stored.trim), (&job.bins, &job.items, job.trim));

    let (name, format) =
        if rng.bool() { ("job.lp", ModelFormat::Lp) } else { ("job.mps", ModelFormat::Mps) };
    assert!(bytes(&model, format) == bytes(&written, format), "{job:?}");
    let solution = solver.solve(&scratch.write(name, bytes(&model, format))).unwrap();
    let found = model.decode_file(solution).ok().map(|packing| score(job, &packing));
    assert_eq!(found, best, "{options:?} {job:?}");
    if options.start {
        let start =
            scratch.write("start.sol", written.start_file(arcpack::StartFormat::Pairs).unwrap());
        let start =
            model.decode_file(start).unwrap_or_else(|it| panic!("{it} for {options:?} {job:?}"));
        assert_eq!(Some(score(job, &start)), best, "{options:?} {job:?}");
    }
}

#[test]
fn every_formulation_has_the_optimum_of_enumeration_in_a_real_solver() {
    use Formulation::*;
    let Some(solver) = [Solver::Glpk, Solver::Cbc].into_iter().find(|it| it.is_available()) else {
        return;
    };
    let scratch = Scratch::new();
    for seed in 0..700 {
        let rng = &mut Rng::with_seed(seed);
        let formulation =
            [Full, Full, Simple, Patterns, Reflect, Assignment, Assignment][seed as usize % 7];
        let job = random_job(rng, formulation == Reflect);
        assert_model_is_exact(&job, random_options(rng, formulation), rng, solver, &scratch);
    }
}

#[test]
fn groups_add_up_in_the_model_and_cost_no_dimension() {
    let rng = &mut Rng::with_seed(1);
    let lengths =
        |rng: &mut Rng| (0..8).map(|_| Item::new([rng.u32(300..2500)], rng.u64(1..5))).collect();
    let jobs: Vec<_> =
        (0..12).map(|_| Instance::new(vec![Bin::new([6000])], lengths(rng))).collect();
    let items = jobs.iter().enumerate().flat_map(|(group, job)| {
        job.items.iter().map(move |item| item.clone().in_group(format!("section {group}")))
    });
    let joint = Instance::new(vec![Bin::new([6000])], items.collect());
    let columns =
        |job| Model::compile(job, &ModelOptions::default(), &one_thread()).unwrap().column_count();
    // They share one feedback arc.
    assert_eq!(columns(&joint) - 1, jobs.iter().map(|job| columns(job) - 1).sum::<usize>());
    let bars = |job| arcpack::solve(job, &one_thread()).unwrap().objective;
    assert_eq!(bars(&joint), jobs.iter().map(bars).sum::<Decimal>());
}
