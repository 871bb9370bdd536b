//! A solver that is stopped keeps its packing, or the message says that it is lost.

use std::fs;
use std::process::Command;

use super::real::Real;
use super::{eventually, signal, spawn, with_mock};
use crate::common::solvers::Solver;
use crate::common::{ARCPACK, Run, Scratch};

/// Each solver has a packing of this within a second, and needs far longer to prove one optimal.
const SLOW_PROOF: &str = "tests/command/external/data/slow-proof.mvp";

/// Three pegs, two to a bin. The arcs are X0 peg, X1 feedback, X2 peg from the source, and X3 and
/// X4 into the target.
const PEGS: &str = "1\n10\n1\n5 3\n";
const THREE_BINS: &str = "Objective 3\n# Columns -3\nX1 3 1\nX2 3 2\nX3 3 3\n";
const TWO_BINS: &str = "Objective 2\n# Columns -5\nX0 1 0\nX1 2 1\nX2 2 2\nX3 1 3\nX4 1 4\n";

#[test]
fn real_solvers_that_die_at_ctrl_c_keep_their_packing() {
    for real in Real::all() {
        // The file in which a packing shows, and a sign that the first one there is whole.
        let (file, heading, count) = match real.solver {
            Solver::Highs if real.has_command() => ("incumbents.sol", "Objective ", 2),
            Solver::Glpk => ("incumbent-001.sol", "e o f", 1),
            Solver::LpSolve => ("solution.sol", "Value of objective", 2),
            _ => continue,
        };
        let scratch = Scratch::new();
        scratch.copy(SLOW_PROOF);
        let Some(mut command) = real.command(&scratch, ARCPACK) else { continue };
        command.args(["solve", "slow-proof.mvp", "--solver", real.name, "--no-start"]);
        command.args([
            "--keep",
            "run",
            "--threads",
            "1",
            "--time-limit",
            "600",
            "--format",
            "json",
        ]);
        let child = spawn(&mut command);
        eventually("a packing is saved", || {
            let saved = fs::read_to_string(scratch.path("run").join(file));
            saved.is_ok_and(|text| text.matches(heading).count() >= count)
        });
        let run = signal(child, "TERM").succeeds();
        assert_eq!(run.json()["status"], "feasible", "{real}");
        assert!(!run.stderr.contains("optimal"), "{real}: {}", run.stderr);
        let later = scratch.arcpack("sol2patterns run/model.afg run/solution.sol --format json");
        assert_eq!(later.succeeds().json()["objective"], run.json()["objective"], "{real}");
    }
}

/// `arcpack solve` on [`PEGS`] with no start, where the command of `solver` runs `script`.
fn solve(scratch: &Scratch, solver: &str, script: &str) -> Command {
    scratch.write("pegs.vbp", PEGS);
    let program = if solver == "glpk" { "glpsol" } else { solver };
    let mut command = with_mock(scratch, ARCPACK, program, script);
    command.args(["solve", "pegs.vbp", "--solver", solver, "--no-start", "--format", "json"]);
    command
}

/// Runs `script`, and stops `arcpack` by a signal while the solver is still at work.
fn interrupted(scratch: &Scratch, solver: &str, script: &str) -> Run {
    let script = format!(r#"{script}; touch "$SCRATCH/ready"; exec sleep 600"#);
    let child = spawn(&mut solve(scratch, solver, &script));
    eventually("the solver is at work", || scratch.path("ready").exists());
    signal(child, "TERM")
}

#[test]
fn a_solver_that_overruns_its_time_limit_keeps_its_last_packing() {
    let scratch = Scratch::new();
    scratch.write("saved", format!("{THREE_BINS}{TWO_BINS}"));
    let script = r#"cp "$SCRATCH/saved" incumbents.sol; exec sleep 600"#;
    let run = Run::of(solve(&scratch, "highs", script).args(["--time-limit", "3"])).succeeds();
    assert_eq!((&run.json()["objective"], &run.json()["status"]), (&2.into(), &"optimal".into()));
}

#[test]
fn a_packing_that_is_cut_short_gives_way_to_the_one_before_and_is_called_lost() {
    let scratch = Scratch::new();
    scratch.write("saved", format!("{THREE_BINS}{}", &TWO_BINS[..35]));
    let script = r#"cp "$SCRATCH/saved" incumbents.sol
        echo ' L  0  0  0   0.00%   1.5  2   25.00%   2  1  0  1580  3.0s'"#;
    let run = interrupted(&scratch, "highs", script).succeeds();
    assert_eq!(run.json()["objective"], 3);
    assert!(run.stderr.contains("an objective of 2, which is lost"), "{}", run.stderr);
}

#[test]
fn numbered_packings_are_taken_by_their_number_and_never_from_an_earlier_run() {
    let scratch = Scratch::new();
    let raw = |values: [u8; 5]| {
        let lines: String =
            (1..).zip(values).map(|(j, value)| format!("j {j} {value}\n")).collect();
        format!("s mip 5 5 f {}\n{lines}e o f\n", values[1])
    };
    scratch.write("saved/incumbent-999.sol", raw([0, 3, 3, 3, 0]));
    scratch.write("saved/incumbent-1000.sol", raw([1, 2, 2, 1, 1]));
    scratch.write("saved/incumbent-1001.sol", "s mip 5 5 f 1\nj 1");
    let crash = r#"cp "$SCRATCH"/saved/* .; kill -s KILL $$"#;
    let run = Run::of(solve(&scratch, "glpk", crash).args(["--keep", "run"])).succeeds();
    assert_eq!(run.json()["objective"], 2);
    assert!(run.stderr.contains("glpsol failed, with signal: 9"), "{}", run.stderr);
    Run::of(solve(&scratch, "glpk", "").args(["--keep", "run"])).fails(3, &["without writing"]);
}

#[test]
fn a_solver_that_is_ended_unheard_is_not_said_to_have_had_no_packing() {
    let scratch = Scratch::new();
    let run = interrupted(&scratch, "cbc", "echo 'Cbc0012I Integer solution of 3 found by dive'");
    for words in ["an objective of 3, which is lost", "ended before it wrote a solution"] {
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
    assert_eq!((run.status, &*run.stdout), (None, ""));
}
