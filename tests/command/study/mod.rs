//! `study`, `results` and `reproduce`, with real solvers and with a stand-in that misbehaves.
#![cfg(unix)]

mod real;
mod releases;
mod reproduce;
mod stand_in;
mod tables;

use std::collections::BTreeMap;
use std::os::unix::fs::symlink;

use crate::archive::{edit, rows};
use crate::common::{Scratch, project};

type Row = BTreeMap<String, String>;

/// Two pegs that fill one bin.
const PEGS: &str = "1\n10\n1\n5 2\n";
const ONE_MODEL: &str =
    "instances = ['sets/**/*.vbp']\noutput = 'archive'\n[[models]]\nname = 'm'\n";

/// A table in which the stand-in behaves as `mode`, with further `keys`.
fn stand_in(mode: &str, keys: &str) -> String {
    let command = format!("sh stand_in.sh {mode} {{solution}} {{seed}} {{model}}");
    format!("[[solvers]]\nname = '{mode}'\nsolver = '{command}'\n{keys}\n")
}

/// A study of [`PEGS`] with these `solvers`.
fn study(solvers: &str) -> Scratch {
    let scratch = Scratch::new();
    symlink(project("tests/command/study/stand_in.sh"), scratch.path("stand_in.sh")).unwrap();
    scratch.write("sets/pegs.vbp", PEGS);
    scratch.write("s.toml", format!("{ONE_MODEL}{solvers}"));
    scratch
}

fn runs(scratch: &Scratch) -> Vec<Row> {
    rows(&scratch.arcpack("results s.toml --format csv").succeeds().stdout)
}

/// The `columns` of each row, as a line.
fn lines(rows: &[Row], columns: &str) -> Vec<String> {
    let line = |row: &Row| Vec::from_iter(columns.split(' ').map(|it| &*row[it])).join("|");
    rows.iter().map(line).collect()
}

#[test]
fn a_faulty_solver_table_is_refused_before_anything_is_built() {
    for (table, words) in [
        ("solver = 'cbc'\ntimelimit = 3", "did you mean `time_limit`?"),
        ("solver = 'gurobbi'", "unknown solver `gurobbi`"),
        ("name = 'a'", "no `solver`"),
        ("solver = 'cbc'\ntime_limit = 0", "positive number of seconds"),
        ("solver = 'cbc'\nmemory = 4", "with its unit"),
        ("solver = 'cbc'\nseeds = [1, 1]", "a number twice"),
        ("solver = 'cbc'\n[[solvers]]\nsolver = 'CBC'", "two solvers are called"),
        ("solver = 'cbc'\nmodels = ['mm']", "no model is called `mm`"),
        ("solver = 'arcpack'\noptions = ['-x']", "takes no options"),
        ("solver = 'lp_solve'\nstart = true", "cannot take the start"),
        ("solver = 'mine {model}'", "needs a `name`"),
        ("name = 'a'\nsolver = 'mine {modle}'", "`{modle}` is none of the placeholders"),
        ("name = 'a'\nsolver = 'mine {solution}'", "would get no model"),
        ("name = 'a'\nsolver = 'mine {lp} > {solution}'", "no shell runs this"),
        ("name = 'a'\nsolver = 'mine {lp} {start}'", "`start = true`"),
    ] {
        let scratch = study(&format!("[[solvers]]\n{table}"));
        scratch.arcpack("study s.toml").fails(1, &["s.toml:", words]);
        assert!(!scratch.path("archive").exists(), "{table}");
    }
    study("").arcpack("study s.toml").fails(1, &["no [[solvers]] table"]);
}

#[test]
fn a_missing_program_or_too_many_threads_stop_the_study_before_its_first_run() {
    let scratch =
        study(&(stand_in("honest", "") + "[[solvers]]\nname = 'a'\nsolver = './none {lp}'\n"));
    scratch.arcpack("study s.toml").fails(1, &["`./none` is no program"]);
    edit(&scratch, "s.toml", "'./none {lp}'", "'arcpack'\nthreads = 2");
    scratch.arcpack("study s.toml --threads 1").fails(2, &["has 2 threads", "1 core"]);
    assert!(!scratch.path("calls").exists());
}

#[test]
fn the_built_in_solver_is_studied_as_any_other() {
    let scratch =
        study("[[models]]\nname = 'single'\nmax_items = 1\n[[solvers]]\nsolver = 'arcpack'");
    scratch.write("sets/three.vbp", "1\n10\n1\n4 3\n");
    scratch.arcpack("study s.toml").succeeds();
    let expected = [
        "m|sets/pegs.vbp|optimal|1|1|1",
        "m|sets/three.vbp|optimal|2|2|1.5",
        "single|sets/pegs.vbp|optimal|2|2|2",
        "single|sets/three.vbp|optimal|3|3|3",
    ];
    let all = runs(&scratch);
    assert_eq!(lines(&all, "model instance outcome objective bound relaxation"), expected);
    // A setting that changes the job has optima of its own.
    assert_eq!(lines(&all, "contradiction"), [""; 4]);
    let verified = scratch.arcpack("verify archive").succeeds().stdout;
    assert!(verified.contains("4 runs, with 4 solutions checked again"), "{verified}");
}
