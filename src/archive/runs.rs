//! The record of one run of a solver on a result's model.
//!
//! A run's files lie beside those of its result, as `NAME@SOLVER.SEED` and an ending. No result has
//! an `@` in its name. As with a result, the record is written last, and the run exists once it does.

use std::fs::File;
use std::io;
use std::path::Path;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::copies::GivenFile;
use super::digest::{Digest, Digesting};
use super::sealed::Seal;
use super::{Archive, Owner, names, place, remove};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::solution::{Claim, Packing, Reason, Rejection, SolutionFile, Verdict};

const SEAL: Seal = Seal { key: "arcpack_run", noun: "run record", version: 1 };
/// The word for the built-in solver.
pub(crate) const BUILT_IN: &str = "arcpack";
const LOG: &str = "log";
const SOLUTION: &str = "sol";
/// The built-in solver's solution is its report.
const REPORT: &str = "json";

#[derive(Serialize, Deserialize)]
pub(crate) struct RunRecord {
    pub program: String,
    /// The name of the result whose model was solved.
    pub result: String,
    /// The `name` of the `[[solvers]]` table.
    pub solver: String,
    pub seed: u64,
    pub mapping_sha256: String,
    pub experiment: GivenFile,
    pub settings: SolverSettings,
    pub answer: RunAnswer,
    /// `None` if the solver could not be given what the settings ask for.
    pub execution: Option<Execution>,
    pub machine: Machine,
    pub log: Option<Digest>,
    pub solution: Option<Digest>,
}

/// All that a `[[solvers]]` table says of one run.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SolverSettings {
    /// The one word of a solver that arcpack knows, or the words of a template.
    pub solver: Vec<String>,
    pub options: Vec<String>,
    pub time_limit: f64,
    pub threads: usize,
    pub memory: Option<u64>,
    pub start: bool,
    /// The known solver whose log and start a template's command has.
    pub like: Option<String>,
}

/// What came of a run. Objectives and bounds are in the instance's terms.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct RunAnswer {
    pub outcome: RunOutcome,
    /// Why there is no proof or no packing.
    pub detail: Option<String>,
    /// The solver's own word, which nothing has checked.
    pub solver_status: Option<String>,
    /// Where the solver's words disagree with its own values.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub discrepancies: Vec<String>,
    /// Of the checked packing, or in a continuous model of the checked values.
    pub objective: Option<Decimal>,
    /// What a partial job packs, which counts before its objective.
    pub worth: Option<Decimal>,
    /// Whether a higher objective is better.
    pub maximized: bool,
    /// Whether the objective is that of the model's LP, and not of a packing.
    pub continuous: bool,
    /// The solver's claims, unchecked: its last bound, that of the model's LP, and its search tree.
    pub bound: Option<f64>,
    pub root_bound: Option<f64>,
    pub nodes: Option<u64>,
    /// The value that `arcpack relax` gives the instance.
    pub relaxation: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RunOutcome {
    /// Within its limits, the solver gave a valid packing and called it optimal.
    Optimal,
    /// Within its limits, it said that there is no packing.
    Infeasible,
    /// It ended early with a valid packing, and claimed no proof.
    Feasible,
    TimeLimit,
    MemoryLimit,
    Crashed,
    NoLicence,
    InvalidSolution,
    #[default]
    NoSolution,
    /// A start was asked for, and there is none.
    NoStart,
}

/// The solver's process.
#[derive(Serialize, Deserialize)]
pub(crate) struct Execution {
    pub version: Option<String>,
    /// As it ran in the folder of its files.
    pub command: Vec<String>,
    /// The lines of `settings.txt`, for a solver that takes some of its settings from that.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub settings_file: Vec<String>,
    pub exit: String,
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    /// The most that it and its children held, and the most that they might.
    pub memory_bytes: Option<u64>,
    pub memory_limit: Option<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub host: String,
    pub system: String,
    pub processor: String,
    pub cores: usize,
    pub memory_bytes: u64,
}

impl RunOutcome {
    pub fn label(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Feasible => "feasible",
            Self::TimeLimit => "time limit",
            Self::MemoryLimit => "memory limit",
            Self::Crashed => "crashed",
            Self::NoLicence => "no licence",
            Self::InvalidSolution => "invalid solution",
            Self::NoSolution => "no solution",
            Self::NoStart => "no start",
        }
    }

    /// Whether the solver says that it has settled the instance.
    pub fn is_proof(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible)
    }
}

impl SolverSettings {
    pub fn is_built_in(&self) -> bool {
        self.solver == [BUILT_IN]
    }

    /// The verdict on the solution that such a solver wrote to `path`.
    pub fn judge(&self, model: &Model, path: &Path, control: &Control) -> Verdict {
        if !self.is_built_in() {
            return Verdict::of(model, SolutionFile::Path(path), control);
        }
        let packing = Packing::open(model.instance(), path).map_err(Rejection::of_check);
        Verdict { claim: Claim::Silent, packing, notices: Vec::new() }
    }
}

/// The objective and the worth that a check gave. Fractions count only in a `continuous` model.
pub(crate) fn checked_value(
    packing: Result<&Packing, &Rejection>,
    continuous: bool,
) -> Option<(Decimal, Option<Decimal>)> {
    match packing {
        Ok(packing) => Some((packing.objective.normalize(), packing.worth)),
        Err(Rejection { reason: Reason::Fractional(Some(cost)), .. }) if continuous => {
            Some((cost.normalize(), None))
        }
        Err(_) => None,
    }
}

/// The path of a run's files from the archive's root, without their endings.
pub(crate) fn run_name(result: &str, solver: &str, seed: u64) -> String {
    format!("{result}@{}.{seed}", names::portable(solver.as_bytes()))
}

/// The run whose file the one at `path` would be, and that file's ending.
pub(super) fn split(path: &str) -> Option<(&str, &str)> {
    let (run, ending) = path.rsplit_once('.')?;
    let (result, rest) = run.split_once('@')?;
    let is_run = result.contains('/')
        && !result.split('/').any(|part| part.starts_with('.'))
        && rest.rsplit_once('.')?.1.parse::<u64>().is_ok()
        && ["toml", LOG, SOLUTION, REPORT].contains(&ending);
    is_run.then_some((run, ending))
}

/// The run whose record the file at `path` would be.
pub(super) fn name_of(path: &str) -> Option<&str> {
    split(path).filter(|it| it.1 == "toml").map(|it| it.0)
}

impl RunRecord {
    pub fn name(&self) -> String {
        run_name(&self.result, &self.solver, self.seed)
    }

    /// From the archive's root.
    pub fn log_path(&self) -> String {
        format!("{}.{LOG}", self.name())
    }

    /// From the archive's root.
    pub fn solution_path(&self) -> String {
        format!("{}.{}", self.name(), if self.settings.is_built_in() { REPORT } else { SOLUTION })
    }

    /// The paths of the files that it has, each with its digest.
    pub(super) fn files(&self) -> impl Iterator<Item = (String, &Digest)> {
        let files = [(self.log_path(), &self.log), (self.solution_path(), &self.solution)];
        files.into_iter().filter_map(|(path, digest)| Some((path, digest.as_ref()?)))
    }
}

impl Archive {
    /// The record of the run `name`, if there is one.
    pub(crate) fn run(&self, name: &str) -> Result<Option<RunRecord>> {
        SEAL.read(&self.record_file(name), name, RunRecord::name)
    }

    /// The names of all runs, sorted.
    pub(crate) fn run_names(&self) -> Result<Vec<String>> {
        Ok(self.contents()?.iter().filter_map(|path| name_of(path)).map(str::to_owned).collect())
    }

    /// Whether the log and the solution of `run` are the ones on record.
    pub(crate) fn has_files_of(&self, run: &RunRecord) -> bool {
        run.files().all(|(path, digest)| self.damage_to(&path, digest).is_none())
    }

    /// Puts `run` in place of whatever is under its name, with copies of its log and its solution.
    pub(crate) fn store_run(
        &self,
        mut run: RunRecord,
        [log, solution]: [Option<&Path>; 2],
        owner: Owner,
    ) -> Result<RunRecord> {
        let name = run.name();
        for ending in ["toml", LOG, SOLUTION, REPORT] {
            remove(&self.root.join(format!("{name}.{ending}")))?;
        }
        let copy = |from: &Path, to: String| {
            let (target, mut file) = (self.root.join(to), self.temporary(owner)?);
            let mut sink = Digesting::new(file.as_file_mut());
            let copied = File::open(from).and_then(|mut it| io::copy(&mut it, &mut sink));
            copied.map_err(|cause| Error::io("write", &target, &cause))?;
            let digest = sink.finish();
            place(file, &target).map(|()| digest)
        };
        run.log = log.map(|log| copy(log, run.log_path())).transpose()?;
        run.solution = solution.map(|solution| copy(solution, run.solution_path())).transpose()?;
        self.put(&self.record_file(&name), &SEAL.text(&run), owner).map(|()| run)
    }
}
