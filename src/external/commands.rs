//! Each solver's command line, with settings that suit arc-flow models.
//!
//! A solver runs in the folder that holds its files, under fixed names, so that no path has to be
//! quoted in its command language. The user's arguments follow our settings, and so win over them.

use std::ffi::OsString;

use super::incumbents::{self, Incumbents};
use crate::error::Result;
use crate::model::{Model, StartFormat};

pub(crate) const MODEL: &str = "model.mps";
pub(crate) const MAPPING: &str = "model.afg";
pub(crate) const LOG: &str = "solver.log";
/// Gurobi and CPLEX choose the format by this ending.
pub(crate) const SOLUTION: &str = "solution.sol";
/// Xpress adds its own ending to a name that lacks it.
const XPRESS_SOLUTION: &str = "solution.slx";
const HIGHS_INCUMBENTS: &str = "incumbents.sol";
/// What a solver takes from a file and not from its arguments.
pub(crate) const SETTINGS: &str = "settings.txt";

/// A MIP solver with a command of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExternalSolver {
    Gurobi,
    Cplex,
    Cbc,
    Highs,
    Scip,
    Glpk,
    LpSolve,
    Xpress,
}

/// What one run is asked to do.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub seconds: Option<u64>,
    pub threads: Option<usize>,
    /// Not every solver [takes one](ExternalSolver::takes_seed).
    pub seed: Option<u64>,
    /// Whether the log is to have all that [`super::LogFacts`] can hold.
    pub statistics: bool,
    /// The name of the start file, if there is one.
    pub start: Option<&'a str>,
    /// Whether to ask for an interior-point method at the root.
    pub barrier: bool,
    pub user: &'a [OsString],
}

/// How to make that run.
#[derive(Default)]
pub(crate) struct Invocation {
    pub arguments: Vec<OsString>,
    /// The lines of [`SETTINGS`].
    pub settings: Vec<OsString>,
    /// Whether [`SETTINGS`] is the command's standard input.
    pub pipes_settings: bool,
    /// Whether the solution file is its standard output.
    pub prints_solution: bool,
}

impl ExternalSolver {
    /// The words that `--solver` takes, each with its solver.
    pub const NAMES: &[(&str, Self)] = &[
        ("gurobi", Self::Gurobi),
        ("cplex", Self::Cplex),
        ("cbc", Self::Cbc),
        ("highs", Self::Highs),
        ("scip", Self::Scip),
        ("glpk", Self::Glpk),
        ("lp_solve", Self::LpSolve),
        ("xpress", Self::Xpress),
    ];

    /// The name of its command.
    pub(crate) fn program(self) -> &'static str {
        match self {
            Self::Gurobi => "gurobi_cl",
            Self::Cplex => "cplex",
            Self::Cbc => "cbc",
            Self::Highs => "highs",
            Self::Scip => "scip",
            Self::Glpk => "glpsol",
            Self::LpSolve => "lp_solve",
            Self::Xpress => "optimizer",
        }
    }

    pub(crate) fn solution_name(self) -> &'static str {
        if self == Self::Xpress { XPRESS_SOLUTION } else { SOLUTION }
    }

    /// The arguments at which it prints its version, and ends.
    pub(crate) fn version_arguments(self) -> &'static [&'static str] {
        match self {
            Self::Gurobi | Self::Highs | Self::Scip | Self::Glpk => &["--version"],
            Self::Cplex => &["-c", "quit"],
            Self::Cbc => &["-quit"],
            Self::LpSolve => &["-h"],
            Self::Xpress => &["model"],
        }
    }

    /// GLPK's `--seed` is for its modelling language, and changes nothing in its search.
    pub(crate) fn takes_seed(self) -> bool {
        !matches!(self, Self::Glpk | Self::LpSolve)
    }

    /// Whether its log has the value of its first LP.
    pub(crate) fn logs_root_bound(self) -> bool {
        !matches!(self, Self::Highs | Self::LpSolve)
    }

    /// Whether its [`Invocation`] has settings.
    pub(crate) fn reads_settings(self) -> bool {
        matches!(self, Self::Highs | Self::Xpress)
    }

    /// The name of its start file, if it reads one.
    pub(crate) fn start_name(self) -> Option<&'static str> {
        match self {
            Self::Gurobi | Self::Cplex => Some("start.mst"),
            Self::Highs | Self::Scip | Self::Glpk => Some("start.sol"),
            Self::Cbc => Some("start.cbc"),
            Self::Xpress => Some("start.slx"),
            Self::LpSolve => None,
        }
    }

    pub(crate) fn start_file(self, model: &Model) -> Result<String> {
        match self {
            Self::Glpk => model.glpk_start_file(),
            Self::Cplex => model.start_file(StartFormat::Cplex),
            Self::Cbc => model.start_file(StartFormat::Cbc),
            Self::Highs => model.start_file(StartFormat::HighsRaw),
            Self::Xpress => model.start_file(StartFormat::Xpress),
            _ => model.start_file(StartFormat::Pairs),
        }
    }

    /// Where it saves each solution that it finds. The others write their best at Ctrl-C.
    pub(super) fn incumbents(self) -> Option<Incumbents> {
        let appended = |name, heading| Some(Incumbents::Appended { name, heading });
        match self {
            Self::Highs => appended(HIGHS_INCUMBENTS, "Objective "),
            Self::LpSolve => appended(SOLUTION, "Value of objective function:"),
            Self::Glpk => Some(Incumbents::Numbered),
            _ => None,
        }
    }

    /// Whether an exit status reports an outcome, and not a failure.
    pub(crate) fn ended_well(self, code: i32) -> bool {
        match self {
            // Suboptimal, infeasible, out of time.
            Self::LpSolve => matches!(code, 0 | 1 | 2 | 7),
            // A warning, which is what reaching a limit is.
            Self::Highs => matches!(code, 0 | 1),
            _ => code == 0,
        }
    }

    pub(crate) fn invocation(self, request: Request) -> Invocation {
        match self {
            Self::Gurobi => gurobi(request),
            Self::Cplex => cplex(request),
            Self::Cbc => cbc(request),
            Self::Highs => highs(request),
            Self::Scip => scip(request),
            Self::Glpk => glpk(request),
            Self::LpSolve => lp_solve(request),
            Self::Xpress => xpress(request),
        }
    }
}

/// A time limit as every solver takes it. GLPK takes whole seconds only, and as many as fit an `int`
/// of milliseconds.
pub(crate) fn whole_seconds(seconds: f64) -> Option<u64> {
    (seconds < 2e6).then_some(seconds.max(1.0) as u64)
}

/// Builds a list of arguments, or of lines.
#[derive(Default)]
struct Words(Vec<OsString>);

impl Words {
    fn then(mut self, words: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.0.extend(words.into_iter().map(Into::into));
        self
    }

    /// One word of `prefix` and `value`, if there is a value.
    fn joined(self, prefix: &str, value: Option<impl ToString>) -> Self {
        self.then(value.map(|value| format!("{prefix}{}", value.to_string())))
    }

    /// The two words `flag` and `value`, if there is a value.
    fn flag(self, flag: &str, value: Option<impl ToString>) -> Self {
        self.then(value.into_iter().flat_map(|value| [flag.to_owned(), value.to_string()]))
    }

    fn run(self) -> Invocation {
        Invocation { arguments: self.0, ..Invocation::default() }
    }
}

fn gurobi(request: Request) -> Invocation {
    Words::default()
        .then(["MIPGap=0"])
        .then(request.barrier.then_some("Method=2"))
        .joined("TimeLimit=", request.seconds)
        .joined("Threads=", request.threads)
        .joined("Seed=", request.seed)
        .joined("InputFile=", request.start)
        .joined("ResultFile=", Some(SOLUTION))
        .then(request.user)
        .then([MODEL])
        .run()
}

/// Each argument after `-c` is one command of the Interactive Optimizer.
fn cplex(request: Request) -> Invocation {
    Words::default()
        .then(["-c", &format!("read {MODEL}"), "set mip tolerances mipgap 0"])
        .then(request.barrier.then_some("set mip strategy startalgorithm 4"))
        .joined("set timelimit ", request.seconds)
        .joined("set threads ", request.threads)
        .joined("set randomseed ", request.seed)
        .joined("read ", request.start)
        .then(request.user)
        .then(["optimize", &format!("write {SOLUTION}")])
        .run()
}

/// Cuts seldom lift an arc-flow bound, and CBC is several times faster without them and without
/// its preprocessing. Its barrier gains nothing here, and calls a model infeasible when the time
/// runs out during it.
fn cbc(request: Request) -> Invocation {
    // For a seed of 0 it would take the time of day, so it keeps its own.
    let seed = request.seed.filter(|&seed| seed > 0);
    Words::default()
        .then([MODEL, "-ratioGap", "0", "-cuts", "off", "-preprocess", "off"])
        .then(["-timeMode", "elapsed"])
        .flag("-seconds", request.seconds)
        .flag("-threads", request.threads)
        .flag("-randomSeed", seed)
        .flag("-randomCbcSeed", seed)
        .flag("-mipstart", request.start)
        .then(request.user)
        .then(["-solve", "-solution", SOLUTION])
        .run()
}

/// HiGHS takes most options only from a file, and only one such file, so the user's `name=value`
/// arguments join ours there. The presolve rule that is turned off is probing, which costs far more
/// than it gains on these models.
fn highs(request: Request) -> Invocation {
    let (options, flags): (Vec<_>, Vec<_>) = request.user.iter().partition(|argument| {
        let bytes = argument.as_encoded_bytes();
        bytes.contains(&b'=') && !bytes.starts_with(b"-")
    });
    let settings = Words::default()
        .then(["mip_rel_gap=0", "presolve_rule_off=32768"])
        .then(request.barrier.then_some("mip_lp_solver=ipm"))
        // HiGHS 1.6, which has no barrier, never flushes this file. It gets the dense style, in
        // which a solution is long enough to push the one before it out of the buffer.
        .then(request.barrier.then_some("mip_improving_solution_report_sparse=true"))
        .then(["mip_improving_solution_save=true"])
        .joined("mip_improving_solution_file=", Some(HIGHS_INCUMBENTS))
        .joined("time_limit=", request.seconds)
        .joined("threads=", request.threads)
        .joined("random_seed=", request.seed)
        .then(options);
    let arguments = Words::default()
        .then(["--options_file", SETTINGS, "--solution_file", SOLUTION])
        .flag("--read_solution_file", request.start)
        .then(flags)
        .then(["--model_file", MODEL]);
    Invocation { settings: settings.0, ..arguments.run() }
}

/// Each `-c` gives one command of SCIP's shell. Builds whose LP solver has no barrier, such as
/// SoPlex, use the simplex method in its place.
fn scip(request: Request) -> Invocation {
    let commands = |words: Words| words.0.into_iter().flat_map(|command| ["-c".into(), command]);
    let before = Words::default()
        .then([&format!("read {MODEL}"), "set limits gap 0"])
        .then(request.barrier.then_some("set lp initalgorithm c"))
        .joined("set limits time ", request.seconds)
        .joined("set randomization randomseedshift ", request.seed)
        .joined("read ", request.start);
    let after = Words::default()
        .then(["optimize", &format!("write solution {SOLUTION}")])
        .then(request.statistics.then_some("display statistics"))
        .then(["quit"]);
    Words::default().then(commands(before)).then(request.user).then(commands(after)).run()
}

/// `--write` keeps every digit, where the report of `--output` keeps six. With its presolver on,
/// GLPK 5.0 writes all zeros, as optimal, when it finds nothing better than the start. It applies
/// `--tmlim` to the relaxation and again to the search, so it often has to be interrupted.
fn glpk(request: Request) -> Invocation {
    Words::default()
        .then(["--freemps", MODEL, "--mipgap", "0", "--write", SOLUTION])
        .then(["--save", incumbents::NUMBERED])
        .flag("--tmlim", request.seconds)
        .flag("--use", request.start)
        .then(request.start.map(|_| "--nointopt"))
        .then(request.user)
        .run()
}

/// `-ia` prints each improved solution at once, without its zeros.
fn lp_solve(request: Request) -> Invocation {
    let arguments = Words::default()
        .then(["-fmps", MODEL, "-S3", "-ia", "-gr", "0"])
        .flag("-timeout", request.seconds)
        .then(request.user);
    Invocation { prints_solution: true, ..arguments.run() }
}

/// The console reads its commands from standard input, and asks for a problem's name unless it is
/// given one. Commands in lower case keep the case of their file names.
fn xpress(request: Request) -> Invocation {
    let script = Words::default()
        .then([&format!("readprob {MODEL}"), "MIPRELSTOP=0"])
        .joined("TIMELIMIT=", request.seconds)
        .joined("THREADS=", request.threads)
        .joined("RANDOMSEED=", request.seed)
        .joined("readslxsol ", request.start)
        .then(request.user)
        .then([if request.barrier { "mipoptimize -b" } else { "mipoptimize" }])
        .then([&format!("writeslxsol {XPRESS_SOLUTION}"), "quit"]);
    Invocation {
        settings: script.0,
        pipes_settings: true,
        ..Words::default().then(["model"]).run()
    }
}
