//! Balancing as a user of the command meets it.

use crate::common::solvers::Solver;
use crate::common::{Scratch, project};

const TESTS: &str = "test,duration\nlogin,90s\nsearch,1m30s\nupload,2:00\nexport,5m\nlint,500ms\n\
                     skipped,0s\nreport,59.5s\n";

#[test]
fn one_command_splits_a_test_suite() {
    let scratch = Scratch::new();
    scratch.write("tests.csv", TESTS);
    let text = scratch.arcpack("solve tests.csv --balance 3").succeeds().stdout;
    assert!(text.starts_with("3 bins, largest load 5min, optimal\n"), "{text}");
    assert!(
        text.contains("Bin 2: load 3min, spare 2min") && text.contains("2 x 1m30s  login, search"),
        "{text}"
    );
    assert!(!text.contains("kerf") && !text.contains("cost"), "{text}");
    let json = scratch.arcpack("solve tests.csv --balance 3 --format json").succeeds().json();
    assert_eq!((&json["objective"], &json["units"][0]), (&300.into(), &"s".into()));
    scratch.arcpack("solve tests.csv").fails(2, &["--balance N"]);
    scratch
        .arcpack("solve tests.csv --balance 3 --stock-out s.csv")
        .fails(2, &["--stock-out", "--balance"]);
}

#[test]
fn workers_may_be_busy_already_and_need_no_capacity() {
    let scratch = Scratch::new();
    scratch.write("tests.csv", TESTS);
    scratch.write("workers.csv", "worker,used\nfast,0\nbusy,5m\n");
    let run = scratch.arcpack("solve tests.csv --balance 2 --bins workers.csv").succeeds();
    assert!(run.stdout.starts_with("2 bins, largest load 8min, optimal"), "{}", run.stdout);
    scratch.arcpack("solve tests.csv --balance 2 --capacity 5m").fails(3, &["infeasible"]);
}

#[test]
fn a_file_of_jobs_and_machines_has_one_optimum_by_every_way() {
    let scratch = Scratch::new();
    // Graham's rule gives 15.
    scratch.write("jobs", "9 4\n7\n7\n6\n6\n5\n5\n4\n4\n4\n");
    let objective = |command: &str| {
        scratch.arcpack(&format!("{command} --format json")).succeeds().json()["objective"].clone()
    };
    scratch.arcpack("solve jobs").fails(1, &["--input-format makespan"]);
    assert_eq!(objective("solve jobs --input-format makespan"), 12);
    assert_eq!(objective("solve jobs --input-format makespan --balance 2"), 24);
    scratch.arcpack("convert jobs --input-format makespan -o jobs.toml").succeeds();
    assert!(!scratch.read("jobs.toml").contains("bins"));
    scratch.arcpack("vbp2lp jobs.toml").succeeds();
    assert_eq!(objective("solve jobs.afg"), 12);
    scratch.arcpack("draw jobs.toml -o jobs.svg").succeeds();
    if Solver::Cbc.solve(&scratch.path("jobs.lp")).is_some() {
        assert_eq!(objective("solve jobs.toml --solver cbc"), 12);
        assert_eq!(objective("solve jobs.afg --solver cbc --no-start"), 12);
    }
}

#[test]
fn the_samples_of_the_formats_open() {
    for name in ["instance-v3-balance.toml", "mapping-3/balance.afg"] {
        let scratch = Scratch::new();
        let mut command = scratch.command(crate::common::ARCPACK);
        let run =
            crate::common::Run::of(command.arg("solve").arg(project("tests/formats").join(name)));
        assert!(run.succeeds().stdout.starts_with("3 bins, largest load 4m30s, optimal"), "{name}");
    }
}
