//! Small jobs with known values, from their lists and through the command.

use std::fs;

use arcpack::{Control, Decimal, Instance, Packing, Preference, ReadOptions};
use serde_json::Value;

use crate::common::solvers::Solver;
use crate::common::{Scratch, project};

fn lists() -> Scratch {
    let scratch = Scratch::new();
    for entry in fs::read_dir(project("tests/data/jobs")).unwrap() {
        scratch.copy(&format!("tests/data/jobs/{}", entry.unwrap().file_name().display()));
    }
    scratch
}

/// The JSON reports of `solve`, and of a real solver on each model that takes the job.
fn reports(arguments: &str) -> Vec<Value> {
    let scratch = lists();
    let mut reports =
        vec![scratch.arcpack(&format!("solve {arguments} --format json")).succeeds().json()];
    for formulation in ["full", "patterns", "reflect", "assignment"] {
        let Some(solver) = Solver::any() else { break };
        scratch
            .arcpack(&format!("vbp2lp {arguments} --formulation {formulation} -o job.mps"))
            .succeeds();
        let solution = solver.solve(&scratch.path("job.mps")).unwrap();
        let decode = format!(
            "sol2patterns job.afg {} --format json",
            solution.file_name().unwrap().display()
        );
        reports.push(scratch.arcpack(&decode).succeeds().json());
    }
    reports
}

#[test]
fn unpriced_lengths_count_bars_unless_material_is_minimized() {
    let job = "unpriced.csv --bins unpriced.bins.csv --kerf 3";
    assert!(
        lists().arcpack(&format!("solve {job}")).succeeds().stderr.contains("--minimize material")
    );
    reports(job).iter().for_each(|report| assert_eq!(report["objective"], 1));
    reports(&format!("{job} --minimize material"))
        .iter()
        .for_each(|it| assert_eq!(it["objective"], 3000));
}

#[test]
fn short_stock_is_infeasible_unless_the_job_is_partial() {
    let job = "short-stock.csv --bins short-stock.bins.csv --kerf 3";
    lists().arcpack(&format!("solve {job}")).fails(3, &["the stock falls short", "--partial"]);
    reports(&format!("{job} --partial")).iter().for_each(|it| assert_eq!(it["worth"], 11650));
}

#[test]
fn a_partial_job_with_values_is_a_multiple_knapsack() {
    let reports = reports("knapsack.csv --bins knapsack.bins.csv --partial");
    reports.iter().for_each(|report| assert_eq!(report["worth"], 156));
}

fn preferred(list: &str, capacity: u32, kerf: u32, preference: Preference) -> (Instance, Packing) {
    let mut options = ReadOptions::default();
    options.set("capacity", &capacity.to_string()).unwrap();
    options.set("kerf", &kerf.to_string()).unwrap();
    let list = arcpack::Input::path(project("tests/data/jobs").join(list));
    let mut job = Instance::load(list, None, &options, &Default::default()).unwrap().instance;
    job.prefer = Some(preference);
    let packing = arcpack::solve(&job, &Control::default()).unwrap();
    (job, packing)
}

#[test]
fn the_waste_is_gathered_into_the_longest_offcut() {
    let (job, packing) = preferred("longest-offcut.csv", 6000, 3, Preference::Offcuts);
    let longest = packing.patterns.iter().map(|pattern| pattern.leftover(&job)).max();
    assert_eq!((packing.objective, longest), (3.into(), Some(Decimal::from(1694))));
    assert!(packing.preference.unwrap().proved);
}

#[test]
fn one_pattern_is_found_and_proved() {
    let (_, packing) = preferred("fewest-patterns.csv", 6000, 0, Preference::Patterns);
    assert_eq!((packing.objective, packing.patterns.len()), (12.into(), 1));
    assert!(packing.preference.unwrap().proved);
}

/// The example of Wikipedia's "Cutting stock problem", where ten is given as the least.
#[test]
fn paper_rolls_get_the_fewest_patterns_and_no_claim_of_proof() {
    let (_, packing) = preferred("paper-rolls.csv", 5600, 0, Preference::Patterns);
    assert_eq!((packing.objective, packing.patterns.len()), (73.into(), 10));
    assert!(!packing.preference.unwrap().proved);
}

#[test]
fn what_cannot_mean_anything_is_refused_by_name() {
    let scratch = lists();
    scratch.copy("instances/machines.toml");
    scratch
        .arcpack("solve machines.toml --prefer offcuts")
        .fails(1, &["--prefer offcuts", "several dimensions"]);
    let partial = "knapsack.csv --bins knapsack.bins.csv --partial";
    scratch.arcpack(&format!("convert {partial} -o job.mvp")).fails(1, &["partial"]);
}
