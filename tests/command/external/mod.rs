//! `arcpack solve` and MIP starts: with the built-in solver, real solvers, and mocks of them.
#![cfg(unix)]

mod jobs;
mod libraries;
mod mocks;
mod real;
mod slurm;
mod stopping;

use std::ffi::OsStr;
use std::os::unix::fs::symlink;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use crate::common::{ARCPACK, Run, Scratch, project};

/// Needs 10 bins; the linear relaxation gives 9.38.
const CUTS: &str = "tests/data/solutions/csp/instance.vbp";

/// `program`, set to run in `scratch` where `solver` is a command that runs the shell's `script`.
fn with_mock(scratch: &Scratch, program: &str, solver: &str, script: &str) -> Command {
    let bin = scratch.path("bin");
    fs::create_dir_all(&bin).unwrap();
    _ = symlink(project("tests/command/external/mock.sh"), bin.join(solver));
    let path = env::var_os("PATH").unwrap();
    let path = env::join_paths([bin].into_iter().chain(env::split_paths(&path))).unwrap();
    let mut command = scratch.command(program);
    command.env("PATH", path).env("MOCK", script).env("SCRATCH", scratch.root());
    command
}

#[track_caller]
fn eventually(what: &str, condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(180), "never happened: {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

fn spawn(command: &mut Command) -> Child {
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Sends `signal` to `child`, and waits for it.
fn signal(child: Child, signal: impl AsRef<OsStr>) -> Run {
    let mut kill = Command::new("sh");
    Run::of(kill.args(["-c", r#"kill -s "$0" "$1""#]).arg(signal).arg(child.id().to_string()));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// Four hundred items in six dimensions, which no search finishes.
fn hard_instance() -> String {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut item = |_| (0..6).map(|_| format!("{} ", rng.u32(20..300))).collect::<String>() + "1\n";
    format!("6\n{}\n400\n{}", "1000 ".repeat(6), (0..400).map(&mut item).collect::<String>())
}

#[test]
fn the_built_in_solver_needs_nothing_on_path() {
    let scratch = Scratch::new();
    scratch.copy(CUTS);
    let mut command = scratch.command(ARCPACK);
    let run = Run::of(command.args(["solve", "instance.vbp", "--format", "json"]).env("PATH", ""));
    let report = run.succeeds().json();
    assert_eq!((&report["status"], &report["objective"]), (&"optimal".into(), &10.into()));
    assert_eq!(scratch.files(), ["instance.vbp"]);

    scratch.copy("tests/data/cases/too-few-bins.mvp");
    scratch.arcpack("solve too-few-bins.mvp").fails(3, &["infeasible"]);
}

#[test]
fn the_time_limit_gives_the_best_packing_so_far() {
    let scratch = Scratch::new();
    scratch.write("hard.vbp", hard_instance());
    let report = scratch.arcpack("solve hard.vbp --time-limit 0.5 --format json").succeeds().json();
    assert_eq!(report["status"], "feasible");
    assert!(report["bound"].as_u64().unwrap() < report["objective"].as_u64().unwrap());
}

#[test]
fn ctrl_c_gives_the_best_packing_so_far() {
    let scratch = Scratch::new();
    scratch.write("hard.vbp", hard_instance());
    let mut command = scratch.command(ARCPACK);
    command.args(["solve", "hard.vbp", "--format", "json", "--threads", "1"]);
    let log = fs::File::create(scratch.path("log")).unwrap();
    let child = command.stdout(Stdio::piped()).stderr(log).spawn().unwrap();
    eventually("a line of progress", || !scratch.read("log").is_empty());
    assert_eq!(signal(child, "INT").succeeds().json()["status"], "feasible");
}

#[test]
fn options_that_would_do_nothing_or_harm_are_refused() {
    let scratch = Scratch::new();
    scratch.copy(CUTS);
    scratch.write("run/model.mps", scratch.read("instance.vbp"));
    for (arguments, words) in [
        ("instance.vbp --prune", "--solver"),
        ("instance.vbp --keep run", "--solver"),
        ("instance.vbp -- -sec 3", "--solver"),
        ("instance.vbp --solver cbc --continuous", "no packing"),
        ("instance.vbp --solver gurobbi", "gurobi"),
        ("instance.vbp -o instance.vbp", "overwrite an input"),
        ("run/model.mps --input-format vbp --solver cbc --keep run", "overwrite an input"),
        ("instance.vbp --solver cbc --keep run -o run/solver.log", "two outputs"),
    ] {
        scratch.arcpack(&format!("solve {arguments}")).fails(2, &[words]);
    }
}
