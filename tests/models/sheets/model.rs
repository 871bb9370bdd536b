//! The written two-stage model, through real solvers and back.

use arcpack::{
    Bin, Compression, Control, ErrorKind, Formulation, Item, LegendKind, Model, ModelFormat,
    ModelOptions,
};
use fastrand::Rng;

use super::oracle::SmallJob;
use super::{instance_of, score_of, sheets};
use crate::common::solvers::Solver;
use crate::common::{Scratch, project, text_of};

/// A seeded job, and its model by one of the ways to build it, after the way through its mapping.
fn case(seed: u64) -> (SmallJob, Model) {
    let job = SmallJob::random(&mut Rng::with_seed(seed), 2);
    let (mut instance, mut options) = (instance_of(&job), ModelOptions::default());
    instance.merge = seed.is_multiple_of(2);
    match seed % 5 {
        1 => options.reduce = true,
        2 => options.formulation = Formulation::Simple,
        3 => options.compression = Compression::None,
        4 => (options.per_bin_graphs, options.readable_names) = (true, true),
        _ => {}
    }
    let model = Model::compile(&instance, &options, &Control::default()).unwrap();
    let mapping = text_of(&model, ModelFormat::Mapping);
    let restored = Model::from_mapping("m.afg", mapping.as_bytes(), &Control::default()).unwrap();
    assert_eq!(restored.instance(), model.instance());
    assert_eq!(text_of(&restored, ModelFormat::Lp), text_of(&model, ModelFormat::Lp));
    (job, restored)
}

#[test]
fn a_real_solver_finds_what_enumeration_finds() {
    let Some(solver) = Solver::any() else { return };
    let scratch = Scratch::new();
    let cases: Vec<_> = (0..70).map(case).collect();
    let files = cases.iter().enumerate().map(|(seed, (_, model))| {
        let (ending, format) = [("lp", ModelFormat::Lp), ("mps", ModelFormat::Mps)][seed % 3 % 2];
        scratch.write(&format!("{seed}.{ending}"), text_of(model, format))
    });
    for ((job, model), solution) in cases.iter().zip(solver.solve_all(&Vec::from_iter(files))) {
        let (optimum, decoded) = (job.optimum(), model.decode_file(solution.unwrap()));
        if optimum.0 > 0 && !job.is_partial {
            assert_eq!(decoded.unwrap_err().kind(), ErrorKind::NoPacking, "{job:?}");
        } else {
            assert_eq!(score_of(job, &decoded.unwrap()), optimum, "{job:?}");
        }
    }
}

#[test]
fn a_plan_of_the_built_in_solver_is_a_solution_of_the_model() {
    for (job, model) in (100..160).map(case) {
        let Ok(packing) =
            arcpack::solve(model.instance(), &Control::default().with_work_limit(500_000))
        else {
            continue;
        };
        let decoded = model.decode_values(&model.encode(&packing).unwrap()).unwrap();
        assert_eq!(score_of(&job, &decoded), score_of(&job, &packing), "{job:?}");
    }
}

#[test]
fn decoding_follows_the_patterns_and_not_the_demands() {
    let items = vec![Item::new([6, 10], 600_000_000), Item::new([4, 5], 1_200_000_001)];
    let mut options = ModelOptions::default();
    options.start = true;
    let model =
        Model::compile(&sheets(vec![Bin::new([10, 10])], items), &options, &Control::default())
            .unwrap();
    let mut values = vec![0.0; model.column_count()];
    model.start_values().unwrap().iter().for_each(|&(at, value)| values[at] = value as f64);
    assert_eq!(model.decode_values(&values).unwrap().objective, 600_000_001.into());
    let kinds =
        [LegendKind::Strip, LegendKind::FilledStrips, LegendKind::StripBalance, LegendKind::Bins];
    assert!(kinds.iter().all(|&kind| model.legend().any(|line| line.kind == kind)));
}

#[test]
fn a_job_with_nothing_to_cut_has_a_model() {
    for items in [vec![], vec![Item::new([1, 2], 0)]] {
        let instance = sheets(vec![Bin::new([5, 5])], items);
        let model =
            Model::compile(&instance, &ModelOptions::default(), &Control::default()).unwrap();
        assert_eq!(
            model.decode_values(&vec![0.0; model.column_count()]).unwrap().objective,
            0.into()
        );
        assert!(arcpack::solve(&instance, &Control::default()).unwrap().patterns.is_empty());
    }
}

#[test]
fn the_command_writes_solves_inspects_and_archives_it() {
    let scratch = Scratch::new();
    scratch.copy("instances/bookcase.toml");
    let facts = scratch.arcpack("inspect bookcase.toml --reduce --format json").succeeds().json();
    assert_eq!(
        (&facts["bounds"][0]["argument"], &facts["bounds"][0]["bins"]),
        (&"area".into(), &2.into())
    );
    for (command, cause) in [
        ("vbp2lp bookcase.toml --stages 3", "cannot handle three stages"),
        ("vbp2lp bookcase.toml --prune", "--prune cannot handle sheets"),
        ("vbp2lp bookcase.toml --formulation patterns", "cannot handle sheets"),
        ("vbp2lp bookcase.toml --formulation assignment", "cannot handle sheets"),
        ("vbp2lp bookcase.toml -o a.mod", "cannot handle sheets"),
        ("draw bookcase.toml -o a.svg", "cannot handle sheets"),
    ] {
        scratch.arcpack(command).fails(2, &[cause]);
    }
    scratch.write(
        "e.toml",
        "instances = ['bookcase.toml']\noutput = 'out'\n[[models]]\nname = 'm'\nreduce = true",
    );
    scratch.arcpack("batch e.toml").succeeds();
    scratch.arcpack("verify out").succeeds();
    if Solver::Cbc.is_available() {
        let run = scratch.arcpack("solve bookcase.toml --solver cbc --format json").succeeds();
        assert!(run.stderr.contains("two stages"), "{}", run.stderr);
        assert_eq!(
            (&run.json()["objective"], &run.json()["status"]),
            (&128.into(), &"optimal".into())
        );
    }
}

#[test]
fn the_stored_sample_opens_and_decodes() {
    let sample = |ending: &str| project(&format!("tests/formats/mapping-3/sheets.{ending}"));
    let packing =
        Model::open(sample("afg"), &Control::default()).unwrap().decode_file(sample("glpk"));
    assert_eq!(packing.unwrap().objective, 128.into());
}
