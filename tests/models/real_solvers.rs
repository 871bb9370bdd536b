//! Every real solver reads each kind of model file, finds the known optimum, and is understood.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::solvers::{self, Solver};
use crate::common::{Scratch, project, text_of};
use arcpack::internal::{Reason, SolutionFile, Verdict};
use arcpack::{Control, Decimal, Formulation, Instance, Model, ModelFormat, ModelOptions};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Optimum(Decimal),
    Relaxation(Decimal),
    Infeasible,
}

struct Case {
    name: &'static str,
    model: Model,
    expected: Outcome,
}

fn optimum(cost: &str) -> Outcome {
    Outcome::Optimum(cost.parse().unwrap())
}

fn cases(scratch: &Scratch) -> Vec<Case> {
    let kept = |path: &str| project(&format!("tests/data/{path}"));
    let csp = kept("solutions/csp/instance.vbp");
    let offcuts = kept("cases/offcuts.toml");
    // The bin of 6 pays 2, so all three are opened; the piece of 9 needs one more bin, at 5.
    let paying = scratch.write("paying.mvp", "1\n2\n6 -2 3\n10 5 -1\n2\n1 1\n4\n1 1\n9\n");
    let free = scratch.write("free.mvp", "1\n1\n10 0 -1\n1\n1 5\n4\n");
    // Two pieces to a bin: two bins, or one and a half.
    let quarter = "[[bins]]\ncapacity = 10\ncost = 0.25\n[[items]]\nsize = 5\ndemand = 3\n";
    let quarter = scratch.write("quarter.toml", quarter);
    let three_eighths = Outcome::Relaxation(Decimal::new(375, 3));

    let case = |name, path: &Path, choose: fn(&mut ModelOptions), expected| {
        let mut options = ModelOptions::default();
        choose(&mut options);
        let model = Model::compile(&Instance::open(path).unwrap(), &options, &Control::default());
        Case { name, model: model.unwrap(), expected }
    };
    let plain = |name, path: &Path, expected| case(name, path, |_| {}, expected);
    vec![
        plain("one-dimension", &csp, optimum("10")),
        plain("bin-types", &kept("cases/spent-bins.mvp"), optimum("7")),
        plain("incarnations", &kept("cases/surplus-options.mvp"), optimum("2")),
        plain("binary", &kept("cases/binary-options.mvp"), optimum("2")),
        plain("decimal-costs", &kept("cases/machines.toml"), optimum("0.809")),
        plain("some-zero-costs", &offcuts, optimum("83")),
        plain("only-zero-costs", &free, optimum("0")),
        plain("negative-costs", &paying, optimum("-1")),
        plain("long-rows", &long_rows(scratch), optimum("250")),
        plain("long-objective", &long_objective(scratch), optimum("111.234567")),
        plain("no-demand", &kept("cases/no-demand.vbp"), optimum("0")),
        plain("no-items", &scratch.write("none.vbp", "1\n10\n0\n"), optimum("0")),
        plain("infeasible", &kept("solutions/infeas/instance.mvp"), Outcome::Infeasible),
        plain("only-fractions", &kept("solutions/intinfeas/instance.mvp"), Outcome::Infeasible),
        case("continuous", &quarter, |it| it.continuous = true, three_eighths),
        case("unbounded-columns", &csp, |it| it.formulation = Formulation::Simple, optimum("10")),
        case("patterns", &offcuts, |it| it.formulation = Formulation::Patterns, optimum("83")),
        case("reflect", &csp, |it| it.formulation = Formulation::Reflect, optimum("10")),
    ]
}

/// 250 pieces, no two of which share a bin. The source's row has a term for each.
fn long_rows(scratch: &Scratch) -> PathBuf {
    let items: String = (501..=750).map(|size| format!("{size} 1\n")).collect();
    scratch.write("long-rows.vbp", format!("1\n1000\n250\n{items}"))
}

/// One piece and 80 bin types, of which the cheapest that holds it is the one of size 111.
fn long_objective(scratch: &Scratch) -> PathBuf {
    let bins: String =
        (100..180).map(|n| format!("[[bins]]\ncapacity = {n}\ncost = {n}.234567\n")).collect();
    scratch.write("long-objective.toml", format!("{bins}[[items]]\nsize = 111\n"))
}

/// What a solution file says of `model`, decoded through its mapping file as a user would.
fn outcome(scratch: &Scratch, case: &Case, solution: &Path) -> Result<Outcome, String> {
    let (mapping, control) = (scratch.path("model.afg"), Control::default());
    case.model.save(&[(&mapping, ModelFormat::Mapping)], &control).unwrap();
    let verdict = Verdict::of(
        &Model::open(&mapping, &control).unwrap(),
        SolutionFile::Path(solution),
        &control,
    );
    // A notice would mean that the solver's objective is not ours.
    if let Some(notice) = verdict.notices.first() {
        return Err(notice.clone());
    }
    let rejection = match verdict.packing {
        Ok(packing) => return Ok(Outcome::Optimum(packing.objective)),
        Err(rejection) => rejection,
    };
    // Through Python, CPLEX, SCIP and Xpress write no status when they have no solution.
    let text = fs::read_to_string(solution).unwrap();
    match rejection.reason {
        Reason::Fractional(Some(value)) => Ok(Outcome::Relaxation(value)),
        Reason::Infeasible => Ok(Outcome::Infeasible),
        Reason::NoSolution if text.lines().count() <= 1 => Ok(Outcome::Infeasible),
        _ => Err(rejection.error.to_string()),
    }
}

fn solves_every_case_from_every_file(solver: Solver) {
    if !solver.is_available() {
        return;
    }
    let mut endings = vec![
        ("mps", ModelFormat::Mps),
        ("mps.gz", ModelFormat::Mps),
        ("fixed.mps", ModelFormat::FixedMps),
        ("marked.mps", ModelFormat::MarkedMps),
    ];
    if solver.reads_lp() {
        endings.extend([("lp", ModelFormat::Lp), ("lp.gz", ModelFormat::Lp)]);
    }
    let scratch = Scratch::new();
    let cases = cases(&scratch);
    let (mut owners, mut models) = (Vec::new(), Vec::new());
    for case in &cases {
        for &(ending, format) in &endings {
            let path = scratch.path(&format!("{}.{ending}", case.name));
            case.model.save(&[(&path, format)], &Control::default()).unwrap();
            owners.push(case);
            models.push(path);
        }
    }
    let solved = owners.into_iter().zip(solver.solve_all(&models));
    let wrong = solved.filter_map(|(case, solution)| {
        let found = outcome(&scratch, case, solution.as_ref()?);
        let complaint = format!("{solution:?}: {found:?}, not {:?}", case.expected);
        (found != Ok(case.expected)).then_some(complaint)
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

macro_rules! a_test_for_each {
    ($($test:ident: $solver:ident),*) => {$(
        #[test]
        fn $test() {
            solves_every_case_from_every_file(Solver::$solver);
        }
    )*};
}

a_test_for_each!(cbc: Cbc, glpk: Glpk, lp_solve: LpSolve, highs: Highs);
a_test_for_each!(scip: Scip, gurobi: Gurobi, cplex: Cplex, xpress: Xpress);

#[test]
fn the_long_cases_would_pass_cbcs_line_limit_unwrapped() {
    for case in cases(&Scratch::new()).iter().filter(|case| case.name.starts_with("long")) {
        let lp = text_of(&case.model, ModelFormat::Lp);
        let longest = |text: &str| text.lines().map(str::len).max().unwrap();
        assert!(longest(&lp) <= 1022 && longest(&lp.replace("\n ", " ")) > 1022, "{}", case.name);
    }
}

/// Runs a command line in `scratch`, and decodes the `model.sol` that it writes.
fn decoded(scratch: &Scratch, case: &Case, line: &str) -> Result<Outcome, String> {
    let (program, arguments) = line.split_once(' ').unwrap();
    let solution = scratch.path("model.sol");
    _ = fs::remove_file(&solution);
    let (status, log) = solvers::run(scratch.command(program).args(arguments.split(' ')));
    assert!(status.success() && solution.exists(), "{}: {line}\n{log}", case.name);
    outcome(scratch, case, &solution)
}

#[test]
fn glpsol_solves_the_mathprog_model() {
    if !Solver::Glpk.is_available() {
        return;
    }
    let scratch = Scratch::new();
    let files = [
        (scratch.path("model.mod"), ModelFormat::AmplModel),
        (scratch.path("model.dat"), ModelFormat::AmplData),
    ];
    let has_arcs = |case: &&Case| !["patterns", "reflect"].contains(&case.name);
    for case in cases(&scratch).iter().filter(has_arcs) {
        case.model.save(&files, &Control::default()).unwrap();
        for style in ["-w", "-o"] {
            let line = format!("glpsol --math model.mod --data model.dat {style} model.sol");
            assert_eq!(decoded(&scratch, case, &line), Ok(case.expected), "{} {style}", case.name);
        }
    }
}

#[test]
fn other_styles_and_fixed_mps_readers_agree() {
    let scratch = Scratch::new();
    let files = [
        (scratch.path("model.lp"), ModelFormat::Lp),
        (scratch.path("model.mps"), ModelFormat::FixedMps),
    ];
    let styles = ["all", "rows", "csv", "integer", "special"].map(|style| {
        (Solver::Cbc, format!("cbc model.lp -solve -printingOptions {style} -solution model.sol"))
    });
    let fixed = (Solver::Glpk, "glpsol --mps model.mps -o model.sol".to_string());
    let has_optimum = |case: &&Case| matches!(case.expected, Outcome::Optimum(_));
    for case in cases(&scratch).iter().filter(has_optimum) {
        case.model.save(&files, &Control::default()).unwrap();
        for (_, line) in styles.iter().chain([&fixed]).filter(|it| it.0.is_available()) {
            assert_eq!(decoded(&scratch, case, line), Ok(case.expected), "{}: {line}", case.name);
        }
    }
}
