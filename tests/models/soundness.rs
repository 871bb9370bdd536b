//! Written models have numbers that real solvers handle, and other programs' files are understood.

use arcpack::{
    Bin, Control, Decimal, ErrorKind, Formulation, Instance, Item, Model, ModelOptions, StartFormat,
};

use crate::common::Scratch;
use crate::common::solvers::Solver;

fn with_faults(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    names.iter().for_each(|name| _ = scratch.copy(&format!("tests/data/faults/{name}")));
    scratch
}

/// Writes the model, has each solver at hand solve it, and expects `optimum` with no notice of a
/// disagreement.
fn every_solver_finds(scratch: &Scratch, job: &str, optimum: &str) {
    scratch.arcpack(&format!("vbp2lp {job} -o m.mps")).succeeds();
    for solver in Solver::ALL {
        let Some(solution) = solver.solve(&scratch.path("m.mps")) else { continue };
        scratch.write("m.solution", std::fs::read(solution).unwrap());
        let run = scratch.arcpack("sol2patterns m.afg m.solution --format json").succeeds();
        let objective = run.json()["objective"].as_f64();
        assert_eq!(objective, optimum.parse().ok(), "{solver:?} on {job}");
        assert!(!run.stderr.contains("other costs"), "{solver:?}: {}", run.stderr);
    }
}

fn largest_coefficient(scratch: &Scratch) -> i64 {
    let model = Model::open(scratch.path("m.afg"), &Control::default()).unwrap();
    model.coefficients().map(|entry| entry.value.abs()).max().unwrap()
}

fn compile(costs: &[&str], options: &ModelOptions) -> arcpack::Result<Model> {
    let bins = costs.iter().map(|cost| Bin::new([10]).with_cost(cost.parse::<Decimal>().unwrap()));
    let instance = Instance::new(bins.collect(), vec![Item::new([4], 5)]);
    Model::compile(&instance, options, &Control::default())
}

#[test]
fn capacity_rows_in_bytes_or_long_decimals_are_scaled_exactly() {
    let scratch = with_faults(&["pods.csv", "pods.bins.csv", "long-floats.csv"]);
    let pods = "pods.csv --bins pods.bins.csv --formulation assignment";
    every_solver_finds(&scratch, pods, "0.466");
    assert!(largest_coefficient(&scratch) <= 1_000_000);
    assert!(scratch.read("m.afg").contains(r#""scaled":[{"dimension":1,"unit":"#));
    every_solver_finds(&scratch, "long-floats.csv --capacity 1 --formulation assignment", "3");
    assert!(largest_coefficient(&scratch) <= 1_000_000);
}

#[test]
fn capacity_rows_that_cannot_be_scaled_are_refused_with_the_remedy() {
    // The first two sizes round alike, but only the first fits beside the third.
    let sizes = [300_000_000_001u64, 300_000_000_003, 699_999_999_998];
    let items = sizes.map(|size| Item::new([size], 2));
    let instance = Instance::new(vec![Bin::new([1_000_000_000_000u64])], items.into());
    let mut options = ModelOptions::default();
    assert!(Model::compile(&instance, &options, &Control::default()).is_ok());
    options.formulation = Formulation::Assignment;
    let error = Model::compile(&instance, &options, &Control::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("too precise") && error.to_string().contains("round"));
}

#[test]
fn a_pattern_of_too_many_pieces_is_refused() {
    let mut options = ModelOptions::default();
    options.formulation = Formulation::Patterns;
    let compile = |pieces: u64| {
        let instance = Instance::new(vec![Bin::new([pieces])], vec![Item::new([1], pieces)]);
        Model::compile(&instance, &options, &Control::default()).map(drop).map_err(|it| it.kind())
    };
    assert_eq!([compile(10_000_000), compile(10_000_001)], [Ok(()), Err(ErrorKind::Limit)]);
}

#[test]
fn small_prices_are_scaled_in_every_formulation() {
    let scratch = with_faults(&["small-prices.csv", "small-prices.bins.csv"]);
    let job = "small-prices.csv --bins small-prices.bins.csv";
    for formulation in ["full", "patterns", "reflect", "assignment"] {
        every_solver_finds(&scratch, &format!("{job} --formulation {formulation}"), "0.00000135");
        assert!(scratch.read("m.afg").contains(r#""cost_exponent":8"#));
    }
}

#[test]
fn costs_are_scaled_only_where_a_solver_could_not_tell_them_apart() {
    let exponent = |costs: &[&str]| {
        let model = compile(costs, &ModelOptions::default());
        model.map(|model| model.cost_exponent()).map_err(|error| error.kind())
    };
    assert_eq!(exponent(&["41.5", "0.0001"]), Ok(0));
    assert_eq!(exponent(&["0", "1000000000000000000"]), Ok(0));
    assert_eq!(exponent(&["0.00015", "0.0003"]), Ok(0));
    assert_eq!(exponent(&["0.00001", "0.0003"]), Ok(5));
    assert_eq!(exponent(&["1.0000001", "1.0000002"]), Ok(5));
    assert_eq!(exponent(&["0.3333333333333333", "0.5"]), Ok(6));
    assert_eq!(exponent(&["0.00000001", "9999999"]), Ok(4));
    assert_eq!(exponent(&["0.00000001", "10000000"]), Err(ErrorKind::Limit));
}

#[test]
fn a_start_counts_in_the_models_costs_and_a_relaxation_in_the_users() {
    let mut options = ModelOptions::default();
    options.start = true;
    let model = compile(&["0.0000003"], &options).unwrap();
    assert!(model.start_file(StartFormat::Pairs).unwrap().starts_with("=obj= 9\n"));
    let scratch = with_faults(&["small-prices.csv", "small-prices.bins.csv"]);
    let job = "small-prices.csv --bins small-prices.bins.csv --continuous";
    scratch.arcpack(&format!("vbp2lp {job} -o m.mps")).succeeds();
    let Some(solution) = Solver::any().and_then(|it| it.solve(&scratch.path("m.mps"))) else {
        return;
    };
    let model = Model::open(scratch.path("m.afg"), &Control::default()).unwrap();
    let error = model.decode_file(solution).unwrap_err();
    assert!(error.message().contains("the relaxation's value is 0.000001"), "{error}");
}

#[test]
fn a_zero_gap_is_needed_where_the_usual_one_hides_a_step() {
    let needs = |costs: &[&str]| compile(costs, &ModelOptions::default()).unwrap().needs_zero_gap();
    assert!(!needs(&["1"]) && !needs(&["5000", "7500"]) && needs(&["41.50", "41.51"]));
    let mut partial = Instance::new(vec![Bin::new([10])], vec![Item::new([4], 5)]);
    partial.partial = true;
    let model = Model::compile(&partial, &ModelOptions::default(), &Control::default());
    assert!(model.unwrap().needs_zero_gap());
}

#[test]
fn renamed_columns_are_not_blamed_on_another_model() {
    let scratch = with_faults(&["renamed.afg", "renamed.sol"]);
    let run = scratch.arcpack("sol2patterns renamed.afg renamed.sol");
    let run = run.fails(1, &["the columns were renamed", "PuLP", "v.varValue"]);
    assert!(!run.stderr.contains("another model"), "{}", run.stderr);
}

#[test]
fn a_variable_of_ones_own_may_look_like_a_column() {
    let scratch = Scratch::new();
    scratch.copy("instances/small.vbp");
    scratch.arcpack("vbp2lp small.vbp --start small.mst").succeeds();
    scratch.write("own.sol", scratch.read("small.mst") + "Xfeed 7.5\n");
    let run = scratch.arcpack("sol2patterns small.afg own.sol").succeeds();
    assert!(run.stderr.contains("`Xfeed` is no column of this model"), "{}", run.stderr);
    scratch.write("other.sol", "X1 1\nXfeed 1\n");
    scratch.arcpack("sol2patterns small.afg other.sol").fails(1, &["another model", "`Xfeed`"]);
}
