//! What is passed to a solver, and what becomes of one that fails, lies or will not stop.

use std::fs;
use std::process::Command;

use super::{CUTS, eventually, signal, spawn, with_mock};
use crate::common::{ARCPACK, Run, Scratch};

/// Two pegs that fill one bin.
const PEGS: &str = "1\n10\n1\n5 2\n";
/// Its arcs are X0 peg, X1 feedback, X2 peg from the source, X3 and X4 into the target.
const ONE_BIN: &str = "0 X0 1 0\n1 X1 1 1\n2 X2 1 0\n4 X4 1 0\n";
const TWO_BINS: &str = "1 X1 2 1\n2 X2 2 0\n3 X3 2 0\n";

/// Starts a sleeper of its own, as a wrapper script starts a solver, and tells both their ids.
const LINGER: &str = r#"sleep 600 & echo $$ $! > "$SCRATCH/ids.new"
    mv "$SCRATCH/ids.new" "$SCRATCH/ids"; while :; do wait; done"#;

/// `arcpack solve` on [`PEGS`], where `cbc` runs `script`.
fn solve(scratch: &Scratch, script: &str, options: &str) -> Command {
    scratch.write("pegs.vbp", PEGS);
    fs::create_dir_all(scratch.path("tmp")).unwrap();
    let mut command = with_mock(scratch, ARCPACK, "cbc", script);
    command.args(["solve", "pegs.vbp", "--solver", "cbc", "--format", "json"]);
    command.args(options.split_whitespace()).env("TMPDIR", scratch.path("tmp"));
    command
}

fn writes(status: &str, values: &str) -> String {
    format!("printf '{status}\\n{values}' > solution.sol")
}

fn has_left_no_files(scratch: &Scratch) -> bool {
    fs::read_dir(scratch.path("tmp")).unwrap().next().is_none()
}

fn lingerers_end(scratch: &Scratch) {
    for id in scratch.read("ids").split_whitespace() {
        eventually("the solver's processes end", || {
            let state = Run::of(Command::new("ps").args(["-o", "stat=", "-p", id])).stdout;
            state.trim().is_empty() || state.trim().starts_with('Z')
        });
    }
}

#[test]
fn each_solver_gets_its_settings_and_then_the_users_arguments_untouched() {
    const USER: &str = "two words; $(touch pwned) 'x' *";
    let expectations = [
        (
            "gurobi",
            "gurobi_cl",
            "MIPGap=0|Method=2|TimeLimit=T|Threads=3|InputFile=start.mst|\
             ResultFile=solution.sol|USER|a=1|model.mps|",
        ),
        (
            "cplex",
            "cplex",
            "-c|read model.mps|set mip tolerances mipgap 0|set mip strategy startalgorithm 4|\
             set timelimit T|set threads 3|read start.mst|USER|a=1|optimize|write solution.sol|",
        ),
        (
            "cbc",
            "cbc",
            "model.mps|-ratioGap|0|-cuts|off|-preprocess|off|-timeMode|elapsed|-seconds|T|\
             -threads|3|-mipstart|start.cbc|USER|a=1|-solve|-solution|solution.sol|",
        ),
        (
            "highs",
            "highs",
            "--options_file|settings.txt|--solution_file|solution.sol|--read_solution_file|\
             start.sol|USER|--model_file|model.mps|\
             mip_rel_gap=0\npresolve_rule_off=32768\nmip_lp_solver=ipm\n\
             mip_improving_solution_report_sparse=true\n\
             mip_improving_solution_save=true\nmip_improving_solution_file=incumbents.sol\n\
             time_limit=T\nthreads=3\na=1\n",
        ),
        (
            "scip",
            "scip",
            "-c|read model.mps|-c|set limits gap 0|-c|set lp initalgorithm c|\
             -c|set limits time T|-c|read start.sol|USER|a=1|\
             -c|optimize|-c|write solution solution.sol|-c|quit|",
        ),
        (
            "glpk",
            "glpsol",
            "--freemps|model.mps|--mipgap|0|--write|solution.sol|--save|incumbent-*.sol|\
             --tmlim|T|--use|start.sol|--nointopt|USER|a=1|",
        ),
        ("lp_solve", "lp_solve", "-fmps|model.mps|-S3|-ia|-gr|0|-timeout|T|USER|a=1|"),
        (
            "xpress",
            "optimizer",
            "model|readprob model.mps\nMIPRELSTOP=0\nTIMELIMIT=T\nTHREADS=3\nreadslxsol start.slx\n\
             USER\na=1\nmipoptimize -b\nwriteslxsol solution.slx\nquit\n",
        ),
    ];
    let record = r#"{ printf '%s|' "$@"; cat; } > "$SCRATCH/heard"
        case $0 in *highs) cat settings.txt >> "$SCRATCH/heard"; esac"#;
    for (name, program, expected) in expectations {
        let scratch = Scratch::new();
        scratch.copy(CUTS);
        let mut command = with_mock(&scratch, ARCPACK, program, record);
        command.args(["solve", "instance.vbp", "--solver", name, "--keep", "a 'b' $c"]);
        command.args(["--threads", "3", "--time-limit", "1000", "--", USER, "a=1"]);
        Run::of(&mut command).fails(3, &["without writing a solution"]);
        let heard = scratch.read("heard").replace(USER, "USER");
        // The solver is given the time that is left.
        let heard = (900..=1000).fold(heard, |heard, left| heard.replace(&left.to_string(), "T"));
        assert_eq!(heard, expected);
        assert!(!scratch.path("pwned").exists() && !scratch.path("a 'b' $c/pwned").exists());
    }
}

#[test]
fn only_our_own_bound_makes_a_packing_optimal() {
    let scratch = Scratch::new();
    let outcome = |script: &str, options| {
        let run = Run::of(&mut solve(&scratch, script, options)).succeeds();
        let report = run.json();
        (format!("{} {} {}", report["status"], report["objective"], report["bound"]), run.stderr)
    };
    let false_claim = writes("Optimal - objective value 2", TWO_BINS);
    let (report, said) = outcome(&false_claim, "--no-start");
    assert_eq!(report, r#""feasible" 2 1"#);
    assert!(said.contains("cbc calls this packing optimal"), "{said}");

    let (report, said) = outcome(&false_claim, "");
    assert_eq!(report, r#""optimal" 1 1"#);
    assert!(said.contains("cbc reached only 2"), "{said}");

    let (report, said) = outcome(&writes("Integer infeasible - objective value 0", ""), "");
    assert_eq!(report, r#""optimal" 1 1"#);
    assert!(said.contains("built-in solver's packing"), "{said}");

    let (report, said) = outcome(&writes("Stopped on time - objective value 1", ONE_BIN), "");
    assert_eq!(report, r#""optimal" 1 1"#);
    assert!(!said.contains("note:"), "{said}");
    assert!(has_left_no_files(&scratch));
}

#[test]
fn a_failure_is_reported_in_the_solvers_words_and_not_hidden_by_the_start() {
    let scratch = Scratch::new();
    let fails = |script: &str, status, words: &[&str]| {
        assert_eq!(Run::of(&mut solve(&scratch, script, "")).fails(status, words).stdout, "");
    };
    fails("echo No licence >&2; exit 9", 1, &["cbc failed", "9", "cbc said: No licence"]);
    fails("kill -s SEGV $$", 1, &["cbc failed", "SIGSEGV"]);
    fails("echo Unable to open", 3, &["without writing a solution", "Unable to open", "--keep"]);
    fails(&writes("Optimal - objective value 1", "1 X1 1 1\n"), 3, &["cbc gave no packing"]);
    assert!(has_left_no_files(&scratch));

    let absent = Run::of(solve(&scratch, "", "").env("PATH", scratch.path("tmp")));
    absent.fails(1, &["cannot find the command `cbc`", "leave out --solver"]);
}

#[test]
fn kept_files_decode_later_and_never_pass_for_the_next_runs() {
    let scratch = Scratch::new();
    let script = writes("Optimal - objective value 1", ONE_BIN);
    Run::of(&mut solve(&scratch, &script, "--keep runs/a")).succeeds();
    let later = scratch.arcpack("sol2patterns runs/a/model.afg runs/a/solution.sol --format json");
    assert_eq!(later.succeeds().json()["objective"], 1);
    Run::of(&mut solve(&scratch, "", "--keep runs/a")).fails(3, &["runs/a/solver.log"]);
}

#[test]
fn an_older_highs_is_run_again_without_the_option_that_it_lacks() {
    let scratch = Scratch::new();
    scratch.write("pegs.vbp", PEGS);
    let script = r#"grep -q mip_lp_solver settings.txt &&
        echo 'ERROR:   getOptionIndex: Option "mip_lp_solver" is unknown' && exit 255
        cp start.sol solution.sol"#;
    let mut command = with_mock(&scratch, ARCPACK, "highs", script);
    Run::of(command.args(["solve", "pegs.vbp", "--solver", "highs"])).succeeds();
}

#[test]
fn ctrl_c_reaches_the_solver_and_its_last_solution_counts() {
    let scratch = Scratch::new();
    scratch.write("best", format!("Stopped on ctrl-c - objective value 2\n{TWO_BINS}"));
    let script = format!(r#"trap 'cp "$SCRATCH/best" solution.sol; exit' INT; {LINGER}"#);
    let child = spawn(&mut solve(&scratch, &script, "--no-start"));
    eventually("the solver starts", || scratch.path("ids").exists());
    assert_eq!(signal(child, "INT").succeeds().json()["objective"], 2);
    lingerers_end(&scratch);
    assert!(has_left_no_files(&scratch));
}

#[test]
fn the_solver_and_its_children_end_however_we_end() {
    for name in ["TERM", "HUP", "KILL"] {
        let scratch = Scratch::new();
        let child = spawn(&mut solve(&scratch, LINGER, "--no-start"));
        eventually("the solver starts", || scratch.path("ids").exists());
        assert_eq!(signal(child, name).status, None, "{name}");
        lingerers_end(&scratch);
    }
}

#[test]
fn a_solver_that_ignores_its_time_limit_is_stopped() {
    let scratch = Scratch::new();
    let deaf = format!("trap '' INT; {LINGER}");
    let run = Run::of(&mut solve(&scratch, &deaf, "--time-limit 2")).succeeds();
    assert_eq!(run.json()["objective"], 1);
    assert!(run.stderr.contains("time limit, and cbc was ended before it wrote"), "{}", run.stderr);
    lingerers_end(&scratch);

    Run::of(&mut solve(&scratch, LINGER, "--time-limit 1 --no-start")).fails(4, &["time limit"]);
}
