//! The eight real solvers, and further releases of three. Those that come as Python packages run
//! behind `stand_in.py`, unless their own command is on `PATH`.

use std::process::Command;
use std::{env, fmt};

use super::{CUTS, with_mock};
use crate::common::solvers::{Release, Solver, is_on_path, python, skip};
use crate::common::{ARCPACK, Run, Scratch, project};

pub struct Real {
    pub solver: Solver,
    release: Option<Release>,
    /// For `--solver`.
    pub name: &'static str,
    program: &'static str,
    /// What its log says when it has taken up a start that costs 10; `|` parts releases.
    takes_start: &'static str,
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {:?}", self.name, self.release)
    }
}

impl Real {
    pub fn all() -> impl Iterator<Item = Self> {
        let further =
            Release::ALL.map(|(solver, it)| Self { release: Some(it), ..Self::of(solver) });
        Solver::ALL.map(Self::of).into_iter().chain(further)
    }

    pub fn of(solver: Solver) -> Self {
        let (name, program, takes_start) = match solver {
            Solver::Cbc => (
                "cbc",
                "cbc",
                "MIPStart provided solution with cost 10|Solution with cost 10 found",
            ),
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
        Self { solver, release: None, name, program, takes_start }
    }

    /// Whether it is the solver's own command, and no stand-in.
    pub fn has_command(&self) -> bool {
        self.release.is_some() || is_on_path(self.program)
    }

    /// `program`, set to run with this solver's command on `PATH`. `None` means skipped.
    pub fn command(&self, scratch: &Scratch, program: &str) -> Option<Command> {
        let mut command = scratch.command(program);
        if let Some(release) = self.release {
            let path = env::var_os("PATH").unwrap();
            let folders = [release.folder()?].into_iter().chain(env::split_paths(&path));
            command.env("PATH", env::join_paths(folders).unwrap());
        } else if !self.has_command() {
            self.solver.is_available().then_some(())?;
            let script = r#"exec "$PYTHON" "$STAND_IN" "${0##*/}" "$@""#;
            command = with_mock(scratch, program, self.program, script);
            command
                .env("PYTHON", python()?)
                .env("STAND_IN", project("tests/command/external/stand_in.py"));
        }
        Some(command)
    }

    fn run(&self, scratch: &Scratch, program: &str, set_up: impl Fn(&mut Command)) -> Option<Run> {
        let mut command = self.command(scratch, program)?;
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

    pub fn solve(&self, scratch: &Scratch, arguments: &str) -> Option<Run> {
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
    for real in Real::all() {
        let scratch = Scratch::new();
        // A bin holds two of these pieces at most, which their volume does not show.
        scratch.write("a.vbp", "1\n100\n3\n34 7\n35 6\n36 6\n");
        let Some(run) = real.solve(&scratch, "a.vbp --no-start --keep run") else {
            continue;
        };
        let run = run.succeeds();
        assert_eq!(run.json()["objective"], 10, "{real}");
        assert!(run.stderr.contains("calls this packing optimal"), "{real}: {}", run.stderr);
        assert!(!real.took_start(&scratch.read("run/solver.log")), "{real}");

        scratch.copy("tests/data/cases/too-few-bins.mvp");
        let Some(run) = real.solve(&scratch, "too-few-bins.mvp --no-start") else { continue };
        assert_eq!(run.fails(3, &[real.program]).stdout, "");
    }
}

#[test]
fn every_solver_takes_up_the_start_that_solve_gives_it() {
    for real in Real::all() {
        let scratch = Scratch::new();
        scratch.copy(CUTS);
        let Some(run) = real.solve(&scratch, "instance.vbp --keep run") else { continue };
        let run = run.succeeds();
        assert_eq!(run.json()["status"], "optimal");
        assert!(!run.stderr.contains("note:"), "{real}: {}", run.stderr);
        let log = scratch.read("run/solver.log");
        assert_eq!(real.took_start(&log), real.solver != Solver::LpSolve, "{real}: {log}");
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
        // HiGHS 1.6 reads only the raw style, with the MPS file, which `solve` gives it.
        let reads_it = |real: &Real| {
            real.solver == solver && real.release != Some(Release::Conda("highs-1.6"))
        };
        let scratch = Scratch::new();
        scratch.copy(CUTS);
        scratch.arcpack(&format!("vbp2lp instance.vbp -o m.lp --start {start}")).succeeds();
        let script =
            scratch.write("script", "readprob m.lp\nreadslxsol a.slx\nmipoptimize\nquit\n");
        for real in Real::all().filter(reads_it) {
            let run = real.run(&scratch, real.program, |command| {
                command.args(arguments.split('|')).stdin(std::fs::File::open(&script).unwrap());
            });
            let Some(log) = run.map(|run| run.succeeds().stdout) else { continue };
            assert!(real.took_start(&log), "{real} with {start}: {log}");
        }
    }
}
