//! Any valid packing becomes values that meet the model, in every formulation.

use arcpack::{
    Bin, Decimal, ErrorKind, Formulation, Instance, Item, Model, ModelOptions, Packing, Placement,
    ReportFormat,
};
use fastrand::Rng;

use super::{job_and_options, one_thread};
use crate::common::Scratch;
use crate::jobs::oracle::{OpenBin, every_packing, score};

/// Up to `count` of all the packings of `job`, good and bad alike.
fn some_packings(job: &Instance, count: usize, rng: &mut Rng) -> Vec<Packing> {
    let mut all: Vec<Vec<OpenBin>> = Vec::new();
    // Larger jobs have too many packings to list quickly.
    if job.items.iter().map(|it| it.max_demand.unwrap_or(it.demand)).sum::<u64>() <= 6 {
        every_packing(job, &mut |bins, _| all.push(bins.to_vec()));
    }
    let pattern = |(bin, pieces): OpenBin| {
        (bin, 1, pieces.into_iter().map(|(item, option)| Placement::new(item, option, 1)).collect())
    };
    let chosen = rng.choose_multiple(all, count).into_iter();
    chosen.map(|bins| Packing::new(job, bins.into_iter().map(pattern)).unwrap()).collect()
}

/// Checks `values` against the model's own matrix, and returns their cost in the user's units.
fn objective(model: &Model, values: &[f64]) -> Decimal {
    let mut rows = vec![0; model.row_count()];
    model.coefficients().for_each(|it| rows[it.row] += it.value * values[it.column] as i64);
    for (row, sum) in model.constraints().zip(rows) {
        let sum = i128::from(sum);
        assert!(row.lower.is_none_or(|it| it <= sum) && row.upper.is_none_or(|it| sum <= it));
    }
    let terms = model.variables().zip(values).map(|(variable, &value)| {
        assert!(value.fract() == 0.0 && variable.upper.is_none_or(|it| value <= it as f64));
        variable.cost * Decimal::from(value as u64)
    });
    terms.sum::<Decimal>() / Decimal::from(10u64.pow(model.cost_exponent()))
}

fn check_values(job: &Instance, model: &Model, packing: &Packing, values: &[f64]) {
    let objective = objective(model, values);
    assert!(job.partial || objective == packing.objective, "{objective} {packing:?} {job:?}");
    let decoded = model.decode_values(values).unwrap();
    assert!(score(job, &decoded) <= score(job, packing), "{packing:?} {job:?}");
    // Decoding states a bound from the relaxation, which must hold for the best packing.
    let best = arcpack::solve(job, &one_thread()).unwrap().objective;
    assert!(decoded.bound.is_none_or(|bound| bound <= best), "{job:?}");
}

#[test]
fn every_formulation_holds_every_packing_at_its_cost() {
    let (mut encoded, mut too_many_bins) = (0, 0);
    for seed in 0..600 {
        let (job, options) = job_and_options(seed);
        let model = Model::compile(&job, &options, &one_thread()).unwrap();
        for packing in some_packings(&job, 4, &mut Rng::with_seed(seed)) {
            let report = packing.report(&job, ReportFormat::Json);
            assert_eq!(Packing::from_report(&job, &report).unwrap(), packing);
            match model.encode(&packing) {
                Ok(values) => check_values(&job, &model, &packing, &values),
                // It has only the bins of a good packing, unless it is made for this one.
                Err(error) if options.formulation == Formulation::Assignment => {
                    assert!(error.message().contains("more bins"), "{error} for {job:?}");
                    let own = Model::compile_with_start(&job, &options, &packing, &one_thread());
                    let own = own.unwrap_or_else(|error| panic!("{error} for {job:?}"));
                    check_values(&job, &own, &packing, &own.encode(&packing).unwrap());
                    too_many_bins += 1;
                }
                Err(error) => panic!("{error} for {options:?} {packing:?} {job:?}"),
            }
            encoded += 1;
        }
    }
    assert!(encoded > 500 && too_many_bins > 5, "{encoded} {too_many_bins}");
}

#[test]
fn a_pruned_model_holds_a_packing_or_says_that_it_lacks_it() {
    let (mut held, mut lacked) = (0, 0);
    for seed in (0..1000).step_by(5) {
        let (job, mut options) = job_and_options(seed);
        options.prune = true;
        let model = Model::compile(&job, &options, &one_thread()).unwrap();
        for packing in some_packings(&job, 4, &mut Rng::with_seed(seed)) {
            match model.encode(&packing) {
                Ok(values) => {
                    check_values(&job, &model, &packing, &values);
                    held += 1;
                }
                Err(error) => {
                    assert!(error.message().contains("pruned graph lacks pattern"), "{error}");
                    lacked += 1;
                }
            }
        }
    }
    assert!(held > 20 && lacked > 20, "{held} {lacked}");
}

#[test]
fn a_packing_is_checked_against_the_models_own_instance() {
    let job = |capacity| Instance::new(vec![Bin::new([capacity])], vec![Item::new([4], 3)]);
    let model = Model::compile(&job(10), &ModelOptions::default(), &one_thread()).unwrap();
    let error = model.encode(&arcpack::solve(&job(12), &one_thread()).unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoPacking);
    assert!(error.message().contains("overfull"), "{error}");
}

#[test]
fn the_command_takes_a_report_as_the_start_or_names_its_fault() {
    let scratch = Scratch::new();
    scratch.write("job.vbp", "1\n10\n2\n4 2\n5 2\n");
    let start = |patterns: &str, more: &str| {
        scratch.write("own.json", format!("\u{feff}{{\"patterns\": [{patterns}]}}"));
        scratch.arcpack(&format!(
            "vbp2lp job.vbp --start-from own.json --start job.mst --force {more}"
        ))
    };
    let singles = r#"{"count": 2, "items": [{"item": 1}]}, {"count": 2, "items": [{"item": 2}]}"#;
    for formulation in ["full", "simple", "patterns", "reflect", "assignment"] {
        start(singles, &format!("--formulation {formulation}")).succeeds();
        assert!(scratch.read("job.mst").starts_with("=obj= 4\n"), "{formulation}");
        let decoded = scratch.arcpack("sol2patterns job.afg job.mst --format json").succeeds();
        assert_eq!(decoded.json()["objective"], 4);
    }
    start(singles, "--prune").fails(3, &["pruned graph lacks pattern 1", "--prune"]);
    start(r#"{"count": 2, "items": [{"item": 1}]}"#, "")
        .fails(3, &["own.json", "item 2 has 0 pieces"]);
    start(r#"{"items": [{"item": 3}]}"#, "").fails(3, &["item 3, but the instance has 2 items"]);
    start(r#"{"items": [{"item": 0}]}"#, "").fails(1, &["count from 1"]);
    start(r#"{"count": 1.5, "items": []}"#, "").fails(1, &["own.json", "no JSON report"]);
    scratch.arcpack("vbp2lp job.vbp --start own.json").fails(2, &["--start-from"]);
}
