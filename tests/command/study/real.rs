//! Studies of CBC, GLPK, HiGHS and SCIP.

use std::process::{Command, Stdio};
use std::{env, fs};

use super::stand_in::eventually;
use super::{ONE_MODEL, Row, lines, runs};
use crate::archive::files;
use crate::common::solvers::{Release, Solver};
use crate::common::{ARCPACK, Run, Scratch, project};

/// Needs 10 bins; its model's LP gives 9.38.
const CUTS: &str = "tests/data/solutions/csp/instance.vbp";

/// A study of `instance` by each of the four that is installed, with these `keys`, and a way to run
/// arcpack with them on `PATH`.
fn study(
    instance: &str,
    models: &str,
    keys: &str,
) -> Option<(Scratch, impl Fn(&Scratch, &str) -> Command)> {
    let (mut names, mut folders) = (Vec::new(), Vec::new());
    for (name, solver) in [("cbc", Solver::Cbc), ("glpk", Solver::Glpk)] {
        names.extend(solver.is_available().then_some(name));
    }
    for name in ["highs", "scip"] {
        let folder = Release::Conda(name).folder();
        names.extend(folder.is_some().then_some(name));
        folders.extend(folder);
    }
    folders.extend(env::split_paths(&env::var_os("PATH").unwrap()));
    let (scratch, path) = (Scratch::new(), env::join_paths(folders).unwrap());
    let tables =
        String::from_iter(names.iter().map(|it| format!("[[solvers]]\nsolver = '{it}'\n{keys}\n")));
    scratch.write(
        &format!("sets/a.{}", instance.rsplit('.').next().unwrap()),
        fs::read(project(instance)).unwrap(),
    );
    scratch.write("s.toml", format!("{}{models}\n{tables}", ONE_MODEL.replace("*.vbp", "*")));
    let arcpack = move |scratch: &Scratch, arguments: &str| {
        let mut command = scratch.command(ARCPACK);
        command.args(arguments.split(' ')).env("PATH", &path);
        command
    };
    (!names.is_empty()).then_some((scratch, arcpack))
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("no {column} in {row:?}"))
}

#[test]
fn each_solver_proves_the_optimum_although_the_study_is_killed() {
    let Some((scratch, arcpack)) = study(CUTS, "", "seeds = 3") else { return };
    let records = || {
        let mut found =
            files(&scratch.path("archive/m"), &|path| fs::read(path).unwrap_or_default());
        found.retain(|path, _| path.contains('@') && path.ends_with(".toml"));
        found
    };
    let mut child =
        arcpack(&scratch, "study s.toml --jobs 1").stderr(Stdio::null()).spawn().unwrap();
    eventually("a run is made", || !records().is_empty());
    child.kill().unwrap();
    child.wait().unwrap();
    let before = records();
    Run::of(&mut arcpack(&scratch, "study s.toml")).succeeds();
    let after = records();
    assert!(before.iter().all(|(path, record)| after[path] == *record));

    for row in &runs(&scratch) {
        assert_eq!(
            lines(std::slice::from_ref(row), "outcome objective bound start"),
            ["optimal|10|10|false"]
        );
        assert!((number(row, "root_bound") - 9.37778).abs() < 1e-4, "{row:?}");
        assert!((9.37..10.0).contains(&number(row, "relaxation")) && number(row, "nodes") >= 0.0);
        assert!(["seconds", "cpu_seconds", "memory_bytes"].iter().all(|it| number(row, it) > 0.0));
        assert!(
            row["version"].trim_start_matches('\'').starts_with(|c: char| c.is_ascii_digit()),
            "{row:?}"
        );
        let record = scratch.read(&format!("archive/{}", row["log"].replace(".log", ".toml")));
        let seed = match &*row["solver"] {
            "cbc" => "\"-randomCbcSeed\", \"",
            "highs" => "random_seed=",
            "scip" => "randomseedshift ",
            _ => "seed = ",
        };
        assert!(record.contains(&format!("{seed}{}", row["seed"])), "{record}");
    }
    scratch.arcpack("verify archive").succeeds();
    let again = Run::of(&mut arcpack(&scratch, "reproduce archive m/sets/a.vbp")).succeeds().stdout;
    assert_eq!(
        again.lines().filter(|line| line.starts_with("agrees: ")).count(),
        2 + after.len(),
        "{again}"
    );
}

#[test]
fn one_models_start_is_laid_out_for_each_solver() {
    let Some((scratch, arcpack)) = study(CUTS, "start = true\n[[models]]\nname = 'cold'", "")
    else {
        return;
    };
    Run::of(&mut arcpack(&scratch, "study s.toml")).succeeds();
    for row in runs(&scratch) {
        let log = scratch.read(&format!("archive/{}", row["log"]));
        let log = Vec::from_iter(log.split_whitespace()).join(" ");
        let sign = match &*row["solver"] {
            "cbc" => "MIPStart provided solution with cost 10",
            "glpk" => "mip = 1.000000000e+01 >= -inf",
            "highs" => "is feasible, objective value is 10",
            _ => "candidate storage, new primal bound 1.000000e+01",
        };
        assert_eq!(log.contains(sign), row["model"] == "m", "{log}");
        assert_eq!(row["outcome"], "optimal");
    }
}

#[test]
fn a_solver_that_runs_out_of_time_gives_its_own_packing_and_bound() {
    let hard = "tests/command/external/data/slow-proof.mvp";
    let Some((scratch, arcpack)) = study(hard, "", "time_limit = 1") else { return };
    Run::of(&mut arcpack(&scratch, "study s.toml")).succeeds();
    for row in runs(&scratch) {
        assert_eq!((&*row["outcome"], &*row["contradiction"]), ("time limit", ""), "{row:?}");
        // On a busy machine a solver may have neither.
        let solution = scratch.path("archive").join(row["log"].replace(".log", ".sol"));
        assert!(row["objective"].is_empty() || solution.exists());
        assert!(row["bound"].is_empty() || number(&row, "bound") < 18_000.0, "{row:?}");
    }
    scratch.arcpack("verify archive").succeeds();
}

#[test]
fn a_maximum_has_an_upper_bound_and_is_contradicted_from_above() {
    let Some((scratch, arcpack)) = study(CUTS, "cover = true", "") else { return };
    scratch.write("s.toml", scratch.read("s.toml") + "[[solvers]]\nsolver = 'arcpack'");
    // Five pieces of 6 reach 10 in two bins, or in two and a half.
    scratch.write("sets/a.vbp", "1\n10\n1\n6 5\n");
    Run::of(&mut arcpack(&scratch, "study s.toml")).succeeds();
    for row in runs(&scratch) {
        let found = lines(std::slice::from_ref(&row), "solved objective bound contradiction");
        assert_eq!(found, ["true|2|2|"], "{row:?}");
        assert!(row["root_bound"].is_empty() || (2.0..=3.0).contains(&number(&row, "root_bound")));
    }
    scratch.arcpack("verify archive").succeeds();
    for (optimum, words) in [(3, "calls 2 optimal, but the published"), (1, "is 1, but m/")] {
        scratch.write("known.csv", format!("instance,optimum\na,{optimum}"));
        let said = scratch.arcpack("results s.toml --optima known.csv").succeeds().stderr;
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn solvers_agree_on_sheets_and_on_a_balanced_job() {
    let models = "instances = ['sheets.toml']\n[[models]]\nname = 'even'\nbalance = 2\ninstances = ['times.csv']";
    let Some((scratch, arcpack)) = study(CUTS, models, "start = true") else { return };
    scratch.write("s.toml", scratch.read("s.toml") + "[[solvers]]\nsolver = 'arcpack'");
    let sheets =
        "layout = 'sheets'\n[[bins]]\ncapacity = [10, 8]\n[[items]]\nsize = [6, 4]\ndemand = 5";
    scratch.write("sheets.toml", sheets);
    scratch.write("times.csv", "size\n3.5\n3\n2\n2\n2\n");
    Run::of(&mut arcpack(&scratch, "study s.toml")).succeeds();
    for row in runs(&scratch) {
        let expected = if row["model"] == "even" { "true|6.5|" } else { "true|2|" };
        let found = lines(std::slice::from_ref(&row), "solved objective contradiction");
        assert_eq!(found, [expected], "{row:?}");
    }
    scratch.arcpack("verify archive").succeeds();
}

#[test]
fn an_infeasible_model_and_a_continuous_one_are_settled_too() {
    let models = "instances = ['sets/a.*']\n[[models]]\nname = 'lp'\ncontinuous = true\ninstances = ['cuts.vbp']";
    let Some((scratch, arcpack)) = study("tests/data/solutions/intinfeas/instance.mvp", models, "")
    else {
        return;
    };
    scratch.write("cuts.vbp", fs::read(project(CUTS)).unwrap());
    Run::of(&mut arcpack(&scratch, "study s.toml")).succeeds();
    for row in runs(&scratch) {
        let is_lp = row["model"] == "lp";
        let expected = if is_lp { "optimal|true|" } else { "infeasible|true|" };
        assert_eq!(
            lines(std::slice::from_ref(&row), "outcome solved contradiction"),
            [expected],
            "{row:?}"
        );
        assert!(!is_lp || (number(&row, "objective") - 9.37778).abs() < 1e-4);
    }
    scratch.arcpack("verify archive").succeeds();
}
