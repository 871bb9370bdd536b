//! The eight real solvers. Those that come as Python packages run behind `stand_in.py`, unless
//! their own command is on `PATH`.

use std::env;
use std::process::Command;

use crate::common::solvers::{Solver, python, skip};
use crate::common::{ARCPACK, Run, Scratch, project};
use crate::{CUTS, with_mock};

struct Real {
    solver: Solver,
    /// For `--solver`.
    name: &'static str,
    program: &'static str,
    /// What its log says when it has taken up a start that costs 10; `|` parts releases.
    takes_start: &'static str,
}

impl Real {
    fn of(solver: Solver) -> Self {
        let (name, program, takes_start) = match solver {
            Solver::Cbc => ("cbc", "cbc", "MIPStart provided solution with cost 10"),
            Solver::Glpk => ("glpk", "glpsol", "mip = 1.000000000e+01 >= -inf"),
            Solver::LpSolve => ("lp_solve", "lp_solve", "no start"),
            Solver::Highs => {
                ("highs", "highs", "is feasible, objective value is 10|Time 0 0 0 0.00% 0 10 ")
            }
            Solver::Scip => ("scip", "scip", "candidate storage, new primal bound 1.000000e+01"),
            Solver::Gurobi => ("gurobi", "gurobi_cl", "Loaded user MIP start with objective 10"),
            Solver::Cplex => ("cplex", "cplex", "defined initial solution with objective 10.0"),
            Solver::Xpress => ("xpress", "optimizer", "Solution loaded ****"),
        };
        Self { solver, name, program, takes_start }
    }

    /// Runs `program`, with this solver's command on `PATH`. `None` means skipped.
    fn run(&self, scratch: &Scratch, program: &str, set_up: impl Fn(&mut Command)) -> Option<Run> {
        let path = env::var_os("PATH").unwrap();
        let mut command = scratch.command(program);
        if !env::split_paths(&path).any(|folder| folder.join(self.program).is_file()) {
            self.solver.is_available().then_some(())?;
            let script = r#"exec "$PYTHON" "$STAND_IN" "${0##*/}" "$@""#;
            command = with_mock(scratch, program, self.program, script);
            command.env("PYTHON", python()?).env("STAND_IN", project("tests/external/stand_in.py"));
        }
        set_up(&mut command);
        let run = Run::of(&mut command);
        let is_commercial = matches!(self.solver, Solver::Gurobi | Solver::Cplex | Solver::Xpress);
        if is_commercial && run.status != Some(0) && is_about_a_licence(&run.stderr) {
            skip(self.solver.name(), "its licence refuses", false);
            return None;
        }
        Some(run)
    }

    fn took_start(&self, log: &str) -> bool {
        let log = log.split_whitespace().collect::<Vec<_>>().join(" ");
        self.takes_start.split('|').any(|words| log.contains(words))
    }

    fn solve(&self, scratch: &Scratch, arguments: &str) -> Option<Run> {
        self.run(scratch, ARCPACK, |command| {
            command.args(["solve", "--solver", self.name, "--format", "json", "--threads", "1"]);
            command.args(arguments.split_whitespace());
        })
    }
}

fn is_about_a_licence(log: &str) -> bool {
    log.to_lowercase().lines().any(|line| line.contains("error:") && line.contains("licen"))
}

#[test]
fn every_solver_reaches_the_optimum_by_itself() {
    for real in Solver::ALL.map(Real::of) {
        let scratch = Scratch::new();
        scratch.copy(CUTS);
        let Some(run) = real.solve(&scratch, "instance.vbp --no-start --keep run") else {
            continue;
        };
        let run = run.succeeds();
        assert_eq!(run.json()["objective"], 10, "{}", real.name);
        assert!(run.stderr.contains("calls this packing optimal"), "{}: {}", real.name, run.stderr);
        assert!(!real.took_start(&scratch.read("run/solver.log")), "{}", real.name);

        scratch.copy("tests/data/cases/too-few-bins.mvp");
        let Some(run) = real.solve(&scratch, "too-few-bins.mvp --no-start") else { continue };
        assert_eq!(run.fails(3, &[real.program]).stdout, "");
    }
}

#[test]
fn every_solver_takes_up_the_start_that_solve_gives_it() {
    for real in Solver::ALL.map(Real::of) {
        let scratch = Scratch::new();
        scratch.copy(CUTS);
        let Some(run) = real.solve(&scratch, "instance.vbp --keep run") else { continue };
        let run = run.succeeds();
        assert_eq!(run.json()["status"], "optimal");
        assert!(!run.stderr.contains("note:"), "{}: {}", real.name, run.stderr);
        let log = scratch.read("run/solver.log");
        assert_eq!(real.took_start(&log), real.solver != Solver::LpSolve, "{}: {log}", real.name);
    }
}

#[test]
fn the_start_suits_every_kind_of_instance_and_model() {
    let cbc = Real::of(Solver::Cbc);
    for arguments in [
        "conflicts.toml",
        "machines.toml",
        "machines.toml --prune",
        "offcuts.toml --reduce",
        "binary-options.mvp",
        "surplus-options.mvp --formulation patterns",
        "python-trailer.vbp --formulation simple",
        "tenths.toml --formulation reflect",
    ] {
        let scratch = Scratch::new();
        let file = arguments.split(' ').next().unwrap();
        scratch.copy(&format!("tests/data/cases/{file}"));
        let Some(run) = cbc.solve(&scratch, &format!("{arguments} --keep run")) else { return };
        let report = run.succeeds().json();
        let built_in = scratch.arcpack(&format!("solve {file} --format json")).succeeds().json();
        let start = scratch.arcpack("sol2patterns run/model.afg run/start.cbc --format json");
        assert_eq!(start.succeeds().json()["objective"], built_in["objective"], "{arguments}");
        for field in ["status", "objective", "bound"] {
            assert_eq!(report[field], built_in[field], "{arguments}");
        }
        let log = scratch.read("run/solver.log");
        assert!(log.contains("MIPStart provided solution"), "{arguments}: {log}");
    }
}

/// An LP file numbers its columns otherwise than the start does, so only the names can match them.
#[test]
fn every_form_of_start_loads_beside_the_lp_file() {
    let scip = |start| format!("-c|read m.lp|-c|read {start}|-c|optimize|-c|quit");
    let highs = "--model_file|m.lp|--read_solution_file|a.sol|--solution_file|out";
    for (solver, start, arguments) in [
        (Solver::Cbc, "a.cbc", "m.lp|-mipstart|a.cbc|-solve"),
        (Solver::Cbc, "a.txt --start-format cbc", "m.lp|-mipstart|a.txt|-solve"),
        (Solver::Highs, "a.sol", highs),
        (Solver::Scip, "a.sol", &scip("a.sol")),
        (Solver::Scip, "a.sol --start-format cplex", &scip("a.sol")),
        (Solver::Gurobi, "a.mst", "InputFile=a.mst|m.lp"),
        (Solver::Cplex, "a.mst --start-format cplex", "-c|read m.lp|read a.mst|optimize"),
        (Solver::Xpress, "a.slx", "m"),
    ] {
        let (real, scratch) = (Real::of(solver), Scratch::new());
        scratch.copy(CUTS);
        scratch.arcpack(&format!("vbp2lp instance.vbp -o m.lp --start {start}")).succeeds();
        let script =
            scratch.write("script", "readprob m.lp\nreadslxsol a.slx\nmipoptimize\nquit\n");
        let run = real.run(&scratch, real.program, |command| {
            command.args(arguments.split('|')).stdin(std::fs::File::open(&script).unwrap());
        });
        let Some(log) = run.map(|run| run.succeeds().stdout) else { continue };
        assert!(real.took_start(&log), "{} with {start}: {log}", real.name);
    }
}
