//! The model options from outside: real solvers against brute force, refusals, and stored files.

use crate::common::solvers::Solver;
use crate::common::{Scratch, project};
use crate::solve::oracle;
use arcpack::{
    Bin, Compression, Control, Decimal, ErrorKind, Formulation, Instance, Item, Model, ModelFormat,
    ModelOptions,
};
use fastrand::Rng;

const FORMULATIONS: [&str; 5] = ["full", "simple", "patterns", "reflect", "assignment"];

fn random_options(rng: &mut Rng) -> ModelOptions {
    use Formulation::*;
    let mut options = ModelOptions::default();
    options.formulation = [Full, Full, Full, Simple, Patterns, Reflect, Assignment][rng.usize(..7)];
    if matches!(options.formulation, Full | Simple) {
        let compressions = [Compression::None, Compression::Main, Compression::Full];
        options.compression = compressions[rng.usize(..5).min(2)];
        options.per_bin_graphs = rng.u8(..3) == 0;
        options.reduce = rng.bool();
        options.prune = rng.u8(..4) == 0;
    }
    options.start = rng.u8(..4) == 0;
    options
}

/// At most eight pieces. The first bin type holds the first option of each.
fn random_instance(rng: &mut Rng, is_plain: bool) -> Instance {
    let dimensions = if is_plain { 1 } else { rng.usize(1..=3) };
    let vector = |rng: &mut Rng, least, most| -> Vec<u32> {
        (0..dimensions).map(|d| rng.u32(if d == 0 { least } else { 0 }..=most)).collect()
    };
    let mut bins = vec![Bin::new(vec![rng.u32(9..=15); dimensions]).with_cost(rng.u32(3..=9))];
    for _ in 0..if is_plain { 0 } else { rng.u8(..3) } {
        bins.push(Bin::new(vector(rng, 0, 15)).with_cost(rng.u32(0..=9)));
    }
    for bin in &mut bins {
        if rng.u8(..3) == 0 {
            bin.quantity = Some(rng.u64(..5));
            bin.cost -= Decimal::from(rng.u32(..7));
        }
    }
    let item = |_| {
        let item = Item::new(vector(rng, 1, 9), rng.u64(..4).min(2));
        if rng.u8(..3) == 0 { item.with_option(vector(rng, 1, 12)) } else { item }
    };
    let mut instance = Instance::new(bins, (0..4).map(item).collect());
    instance.binary = !is_plain && rng.u8(..4) == 0;
    instance
}

#[test]
fn a_real_solver_finds_the_optimum_of_brute_force_under_random_options() {
    let Some(solver) = Solver::any() else { return };
    let (scratch, control) = (Scratch::new(), Control::default().with_threads(1));
    let (mut cases, mut files) = (Vec::new(), Vec::new());
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let options = random_options(&mut rng);
        let instance = random_instance(&mut rng, options.formulation == Formulation::Reflect);
        let optimum = oracle::optimum(&instance);
        let model = match Model::compile(&instance, &options, &control) {
            // Whoever looks for a packing first may find that there is none.
            Err(error) if error.kind() == ErrorKind::NoPacking && optimum.is_none() => continue,
            outcome => outcome.unwrap(),
        };
        let (ending, format) = [("lp", ModelFormat::Lp), ("mps", ModelFormat::Mps)][rng.usize(..2)];
        let [file, mapping] = [ending, "afg"].map(|it| scratch.path(&format!("{seed}.{it}")));
        model.save(&[(&file, format), (&mapping, ModelFormat::Mapping)], &control).unwrap();
        cases.push((mapping, optimum, format!("seed {seed}: {options:?} on {instance:?}")));
        files.push(file);
    }
    assert!(cases.iter().filter(|case| case.1.is_some()).count() > 120);
    for ((mapping, optimum, case), solution) in cases.into_iter().zip(solver.solve_all(&files)) {
        let packing = Model::open(mapping, &control).unwrap().decode_file(solution.unwrap());
        let found = packing.map(|packing| packing.objective).map_err(|error| error.kind());
        assert_eq!(found, optimum.ok_or(ErrorKind::NoPacking), "{case}");
    }
}

#[test]
fn every_solver_reads_every_formulation() {
    let scratch = Scratch::new();
    // An odd capacity, a limited stock, and an item that is not wanted.
    scratch.write("odd.mvp", "1  1  11 3 6   4  1 3 7  2 4 5 6  1 3 2  1 0 3");
    scratch.write("none.vbp", "1  11  0");
    let mut jobs = Vec::new();
    for (instance, optimum) in [("odd.mvp", 15), ("none.vbp", 0)] {
        for kind in FORMULATIONS {
            let stem = format!("{kind}{optimum}");
            let outputs = format!("-o {stem}.lp -o {stem}.mps");
            scratch
                .arcpack(&format!("vbp2lp {instance} --formulation {kind} {outputs}"))
                .succeeds();
            jobs.extend(["lp", "mps"].map(|it| (scratch.path(&format!("{stem}.{it}")), optimum)));
        }
    }
    for solver in Solver::ALL {
        let mut jobs = jobs.clone();
        jobs.retain(|job| solver.reads_lp() || job.0.extension().unwrap() == "mps");
        let files: Vec<_> = jobs.iter().map(|job| &job.0).collect();
        for ((file, optimum), solution) in jobs.iter().zip(solver.solve_all(&files)) {
            let Some(solution) = solution else { continue };
            let model = Model::open(file.with_extension("afg"), &Control::default()).unwrap();
            let found = model.decode_file(solution).map(|packing| packing.objective);
            let found = found.map_err(|error| error.to_string());
            assert_eq!(found, Ok(Decimal::from(*optimum)), "{solver:?} on {file:?}");
        }
    }
}

#[test]
fn stored_mapping_files_of_each_kind_still_decode() {
    let rails = ["full", "simple", "patterns", "reflect", "reduced"].map(|it| (it, "12.5"));
    for (name, optimum) in rails.into_iter().chain([("per-bin", "15")]) {
        let stem = project("tests/formats/formulations-1").join(name);
        let model = Model::open(stem.with_extension("afg"), &Control::default()).unwrap();
        let packing = model.decode_file(stem.with_extension("sol")).unwrap();
        assert_eq!(packing.objective, optimum.parse().unwrap(), "{name}");
    }
}

#[test]
fn options_that_do_not_go_together_are_refused_with_the_reason() {
    let scratch = Scratch::new();
    let names = ["choices.mvp", "crates.vbp", "cuts.vbp"];
    names.iter().for_each(|name| _ = scratch.copy(&format!("instances/{name}")));
    let refuses = |arguments: &str, words: &[&str]| {
        scratch.arcpack(&format!("vbp2lp {arguments}")).fails(2, words);
    };
    for option in ["--compression main", "--per-bin-graphs", "--reduce", "--prune"] {
        let flag = option.split(' ').next().unwrap();
        refuses(&format!("cuts.vbp --formulation patterns {option}"), &[flag, "has no graph"]);
        refuses(&format!("cuts.vbp --formulation assignment {option}"), &[flag, "has no graph"]);
        refuses(&format!("cuts.vbp --formulation reflect {option}"), &[flag, "of another kind"]);
    }
    refuses("cuts.vbp --continuous --prune", &["--prune keeps the integer optimum"]);
    refuses("cuts.vbp --continuous --start cuts.mst", &["--start", "continuous"]);
    refuses("crates.vbp --formulation reflect", &["reflect cannot handle several dimensions"]);
    refuses("cuts.vbp --formulation reflect --max-items 3", &["a cap on the pieces"]);
    refuses("cuts.vbp --formulation reflect --binary", &["binary"]);
    assert_eq!(scratch.files(), names);
}

#[test]
fn too_many_patterns_are_a_limit() {
    let scratch = Scratch::new();
    let items: String = (100..200).map(|size| format!(" {size} 5")).collect();
    scratch.write("many.vbp", format!("1 1000 100{items}"));
    scratch.arcpack("vbp2lp many.vbp --formulation patterns").fails(4, &["1,000,000 patterns"]);
    assert_eq!(scratch.files(), ["many.vbp"]);
}

#[test]
fn the_summary_has_a_line_for_each_pass_and_threads_change_nothing() {
    let scratch = Scratch::new();
    let everywhere = ["no dominated options", "best item order", "no implied loss", "twin nodes"];
    for (name, own) in [("cuts.vbp", "loss arcs chained"), ("crates.vbp", "no implied item arcs")] {
        scratch.copy(&format!("instances/{name}"));
        for threads in [1, 3] {
            let command = format!("vbp2lp {name} --reduce --threads {threads} -o {threads}.lp");
            let summary = scratch.arcpack(&command).succeeds().stderr;
            assert!(
                everywhere.iter().chain([&own]).all(|pass| summary.contains(pass)),
                "{summary}"
            );
        }
        assert_eq!(scratch.read("1.afg"), scratch.read("3.afg"));
    }
}
