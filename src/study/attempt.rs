//! Making one run: its files, its command, and its record.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use super::answer::RunEvidence;
use super::derived::DerivedFacts;
use super::solvers::SolverProgram;
use super::template::Placeholder;
use super::{PlannedRun, Study};
use crate::archive::workers::Share;
use crate::archive::{
    Archive, BUILT_IN, Ending, Execution, Machine, Owner, PROGRAM, Record, RunAnswer, RunOutcome,
    RunRecord, SolverSettings, in_seconds,
};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::external::commands::{
    Invocation, LOG, MAPPING, MODEL, Request, SOLUTION, whole_seconds,
};
use crate::external::{ExternalSolver, Launch, LogFacts, RunLimits, SolverOutput, Supervisor};
use crate::model::{Model, ModelFormat, StartFormat};
use crate::parallel::lock;
use crate::save::holds_data;

const LP: &str = "model.lp";
/// The name of the start, for a command that is like no known solver.
const START: &str = "start.sol";
/// A solver may overstay its limit by a tenth of it, within these bounds, before it is interrupted.
const SLACK: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(1)];
/// It then has a tenth of its limit, within these bounds, to write its solution.
const GRACE: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(5)];
/// For a solver to print its version.
const VERSION_TIME: Duration = Duration::from_secs(5);

/// What the runs of a study share.
pub(super) struct Bench<'a> {
    pub study: &'a Study,
    pub archive: &'a Archive,
    pub machine: &'a Machine,
    pub arcpack: &'a Path,
    /// Where the paths of a template start.
    pub folder: &'a Path,
    /// By the position of the solver; `None` for one with no run to make.
    pub programs: Vec<Option<FoundSolver>>,
    /// By the position of the result.
    pub derived: Vec<DerivedFacts>,
    pub idle: Mutex<Vec<Supervisor>>,
    /// Called now and then while a solver runs.
    pub tick: &'a (dyn Fn() + Sync),
}

pub(super) struct FoundSolver {
    pub path: PathBuf,
    /// What it says when it is asked, which it is only if a log has no version.
    pub version: OnceLock<Option<String>>,
}

/// One run in its folder.
pub(super) struct Attempt<'a> {
    pub run: &'a PlannedRun<'a>,
    pub settings: SolverSettings,
    pub limits: RunLimits,
    pub folder: &'a Path,
    pub control: &'a Control,
}

impl Bench<'_> {
    /// Makes `run` on the model of `record`, and stores it. The inner error says why the model does
    /// not open.
    pub fn make(
        &self,
        run: &PlannedRun,
        record: &Record,
        owner: Owner,
        share: &Share,
    ) -> Result<Result<RunRecord>> {
        let (settings, control) = (run.settings(), &share.control.clone().with_threads(1));
        let mut model =
            match share.own_failure(self.archive.model(&run.result.name, record, control))? {
                Ok(model) => model,
                Err(error) => return Ok(Err(error)),
            };
        let idle = lock(&self.idle).pop();
        let mut supervisor = idle.map_or_else(|| Supervisor::start(self.arcpack), Ok)?;
        let folder = supervisor.folder()?;
        let limit = Duration::from_secs_f64(settings.time_limit);
        let limits = RunLimits {
            time: limit + (limit / 10).clamp(SLACK[0], SLACK[1]),
            memory: settings.memory.or(control.memory_left()),
            threads: settings.threads,
        };
        let attempt = Attempt { run, settings, limits, folder: folder.path(), control };

        let relaxation = self.relaxation(&attempt, &model)?;
        let model_lp = self.model_lp(&attempt, &mut model, &mut supervisor)?;
        let start = attempt.settings.start.then(|| self.set_start(&attempt, &mut model, record));
        let (answer, execution) = match share.own_failure(start.transpose())? {
            Ok(_) => {
                let (evidence, execution) = self.execute(&attempt, &model, &mut supervisor)?;
                if evidence.run.is_over_memory && attempt.settings.memory.is_none() {
                    // With only a share of the memory, it runs again alone.
                    _ = share.own_failure::<()>(Err(Error::limit("it outgrew its share")))?;
                }
                (evidence.answer(&run.solver.program, &model, limit), Some(execution))
            }
            Err(error) => {
                let detail = Some(error.message().into());
                (RunAnswer { outcome: RunOutcome::NoStart, detail, ..RunAnswer::default() }, None)
            }
        };
        let root_bound = if attempt.settings.is_built_in() {
            relaxation
        } else {
            answer.root_bound.or(model_lp)
        };
        let answer = RunAnswer { relaxation, root_bound, ..answer };

        let [log, solution] = [LOG, attempt.solution_name()].map(|name| folder.path().join(name));
        let files = [log.is_file().then_some(&*log), holds_data(&solution).then_some(&*solution)];
        let made = RunRecord {
            program: PROGRAM.into(),
            result: run.result.name.clone(),
            solver: run.solver.name.clone(),
            seed: run.seed,
            mapping_sha256: run.result.mapping_sha256().unwrap_or_default().into(),
            experiment: self.study.experiment.given.clone(),
            settings: attempt.settings,
            answer,
            execution,
            machine: self.machine.clone(),
            log: None,
            solution: None,
        };
        let stored = self.archive.store_run(made, files, owner)?;
        drop(folder);
        lock(&self.idle).push(supervisor);
        Ok(Ok(stored))
    }

    /// Writes the solver's files, runs it, and reads what it leaves.
    pub(super) fn execute(
        &self,
        attempt: &Attempt,
        model: &Model,
        supervisor: &mut Supervisor,
    ) -> Result<(RunEvidence, Execution)> {
        let Attempt { run, settings, limits, folder, control } = attempt;
        let program = &run.solver.program;
        let found =
            self.programs[run.entry].as_ref().expect("each solver with a run has been found");
        let start = self.write_inputs(attempt, model)?;
        let grace = (attempt.time_limit() / 10).clamp(GRACE[0], GRACE[1]);
        let mut barrier = true;
        let (ended, log, command, settings_file) = loop {
            let (command, invocation) = attempt.invocation(start, barrier, self.folder);
            let settings_file = lossy(&invocation.settings);
            let launch =
                Launch::prepare(&found.path, invocation, folder, attempt.solution_name(), grace)?;
            let ended = supervisor.run(&launch, *limits, control, self.tick)?;
            let log = LogFacts::read(program.dialect(), folder)?;
            if !(log.refused_barrier && std::mem::take(&mut barrier)) {
                break (ended, log, command, settings_file);
            }
        };
        let output = match program {
            SolverProgram::Known(solver) => solver.output(model, folder, control)?,
            _ => SolverOutput::of_file(&folder.join(SOLUTION), |path| {
                settings.judge(model, path, &control.memory_only())
            })?,
        };
        let version = match (&log.version, program) {
            (None, &SolverProgram::Known(solver)) => {
                found.version.get_or_init(|| ask_version(solver, &found.path, supervisor, control))
            }
            (version, _) => version,
        };
        let termination = &ended.termination;
        let execution = Execution {
            version: version.clone(),
            command,
            settings_file,
            exit: termination.status.clone().unwrap_or_else(|| "killed".into()),
            seconds: in_seconds(termination.wall),
            cpu_seconds: termination.usage.map(|usage| in_seconds(usage.cpu)),
            memory_bytes: termination.usage.map(|usage| usage.memory_bytes),
            memory_limit: limits.memory,
        };
        Ok((RunEvidence { run: ended, log, output }, execution))
    }

    /// Returns the name of the start file, if one was written.
    fn write_inputs(&self, attempt: &Attempt, model: &Model) -> Result<Option<&'static str>> {
        let Attempt { run, folder, control, .. } = attempt;
        let [mps, lp] = [(MODEL, ModelFormat::Mps), (LP, ModelFormat::Lp)]
            .map(|(name, format)| (folder.join(name), format));
        let models = match &run.solver.program {
            SolverProgram::BuiltIn => {
                let (stored, copy) =
                    (self.archive.file(&run.result.name, Ending::Afg), folder.join(MAPPING));
                return fs::copy(stored, &copy)
                    .map(|_| None)
                    .map_err(|it| Error::io("write", &copy, &it));
            }
            SolverProgram::Known(_) => vec![mps],
            SolverProgram::Own(template, _) => {
                let asked = [(Placeholder::Model, mps), (Placeholder::Lp, lp)].into_iter();
                asked.filter(|it| template.has(it.0)).map(|it| it.1).collect()
            }
        };
        model.save(&models, control)?;
        if !attempt.settings.start {
            return Ok(None);
        }
        let dialect = run.solver.program.dialect();
        let name = dialect.and_then(ExternalSolver::start_name).unwrap_or(START);
        let text = dialect
            .map_or_else(|| model.start_file(StartFormat::Pairs), |it| it.start_file(model))?;
        let path = folder.join(name);
        fs::write(&path, text).map_err(|cause| Error::io("write", &path, &cause))?;
        Ok(Some(name))
    }
}

impl Attempt<'_> {
    pub fn time_limit(&self) -> Duration {
        Duration::from_secs_f64(self.settings.time_limit)
    }

    fn solution_name(&self) -> &'static str {
        match self.run.solver.program {
            SolverProgram::Known(solver) => solver.solution_name(),
            _ => SOLUTION,
        }
    }

    /// The words of the command for its record, which tell nothing of this machine's folders, and
    /// how to run it. The paths of a template start at `base`.
    fn invocation(
        &self,
        start: Option<&str>,
        barrier: bool,
        base: &Path,
    ) -> (Vec<String>, Invocation) {
        let Self { settings, run, .. } = self;
        let (name, invocation) = match &run.solver.program {
            SolverProgram::BuiltIn => {
                let time = format!("--time-limit={}", settings.time_limit);
                let threads = format!("--threads={}", settings.threads);
                let arguments = ["solve-stored", MAPPING, SOLUTION, &time, &threads];
                let arguments = arguments.map(OsString::from).into();
                (BUILT_IN, Invocation { arguments, ..Invocation::default() })
            }
            SolverProgram::Known(solver) => {
                let request = Request {
                    seconds: whole_seconds(settings.time_limit.ceil()),
                    threads: Some(settings.threads),
                    seed: Some(run.seed),
                    statistics: true,
                    start,
                    barrier,
                    user: &Vec::from_iter(settings.options.iter().map(OsString::from)),
                };
                (solver.program(), solver.invocation(request))
            }
            SolverProgram::Own(template, _) => {
                let words = template.fill(|placeholder| match placeholder {
                    Placeholder::Model => MODEL.into(),
                    Placeholder::Lp => LP.into(),
                    Placeholder::Solution => SOLUTION.into(),
                    Placeholder::Start => start.unwrap_or_default().into(),
                    Placeholder::Seed => run.seed.to_string(),
                    Placeholder::TimeLimit => settings.time_limit.to_string(),
                    Placeholder::Threads => settings.threads.to_string(),
                    Placeholder::Memory => (settings.memory.unwrap_or(0) / 1_000_000).to_string(),
                });
                let (arguments, prints_solution) =
                    (template.arguments(&words, base), !template.has(Placeholder::Solution));
                return (words, Invocation { arguments, prints_solution, ..Invocation::default() });
            }
        };
        ([vec![name.to_owned()], lossy(&invocation.arguments)].concat(), invocation)
    }
}

/// A log has no version if the solver prints none, or was killed before it had flushed its output.
fn ask_version(
    solver: ExternalSolver,
    program: &Path,
    supervisor: &mut Supervisor,
    control: &Control,
) -> Option<String> {
    let folder = supervisor.folder().ok()?;
    let arguments = solver.version_arguments().iter().map(OsString::from).collect();
    let invocation = Invocation { arguments, ..Invocation::default() };
    let launch = Launch::prepare(program, invocation, folder.path(), SOLUTION, GRACE[0]).ok()?;
    supervisor
        .run(&launch, RunLimits { time: VERSION_TIME, memory: None, threads: 1 }, control, &|| {})
        .ok()?;
    LogFacts::read(Some(solver), folder.path()).ok()?.version
}

fn lossy(words: &[OsString]) -> Vec<String> {
    words.iter().map(|word| word.to_string_lossy().into_owned()).collect()
}
