//! Running a study: see which runs the archive lacks, and make those within the machine's means.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::attempt::{Bench, FoundSolver};
use super::cores::{self, Cores};
use super::derived::DerivedFacts;
use super::forecast::Forecast;
use super::solvers::SolverEntry;
use super::{PlannedRun, Study};
use crate::archive::lock::{self, Locks};
use crate::archive::workers::{self, Share};
use crate::archive::{Archive, BatchOptions, BatchReport, Owner, Record, RunOutcome};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::parallel;
use crate::text::counted;

/// How to run a study.
#[derive(Clone, Copy)]
pub struct StudyOptions<'a> {
    /// For the models and the runs alike.
    pub batch: BatchOptions,
    /// The file that runs this program.
    pub arcpack: &'a Path,
    /// Where the paths in a command template start, if not at the study's folder.
    pub folder: Option<&'a Path>,
    /// Called now and then while runs are made.
    pub on_progress: &'a (dyn Fn(&Forecast) + Sync),
}

/// What became of the runs of one shard.
#[derive(Default)]
pub struct StudyReport {
    /// Runs that were made now.
    pub made: usize,
    /// Runs that were there already.
    pub kept: usize,
    /// How many of both had each outcome, by solver.
    pub outcomes: BTreeMap<String, BTreeMap<&'static str, usize>>,
    /// For each solver that failed in some way, the first such run and its cause.
    pub failures: BTreeMap<(String, &'static str), String>,
    /// Runs that wait for a model which could not be built.
    pub without_model: usize,
    /// The runs that are not in the archive as the study describes them, each with the cause.
    pub setbacks: Vec<(String, String)>,
    /// What the user should know.
    pub notices: Vec<String>,
}

/// How a planned run ended.
enum RunFate {
    Recorded { is_new: bool, outcome: RunOutcome, detail: Option<String> },
    WithoutModel,
    Setback(String),
}

/// What the archive holds for a run.
enum RunState<'a> {
    Decided(RunFate),
    /// It is to be made on the model of this record.
    Lacking(&'a Record),
}

impl Study {
    /// Builds the models that this shard's runs need, and its share of the others. `None` if the
    /// study takes its archive as that is.
    pub fn build(&self, options: StudyOptions, control: &Control) -> Result<Option<BatchReport>> {
        let results = self.experiment.stored_results(&workers::untimed(control))?;
        let runs = self.plan(&results)?;
        if !self.experiment.has_models() {
            return Ok(None);
        }
        let own = runs.iter().filter(|run| options.batch.shard.has(run.slot));
        let needed: BTreeSet<&str> = own.map(|run| &*run.result.name).collect();
        let jobs = options.batch.jobs.map(|jobs| jobs.min(usable_cores(control)));
        self.experiment.run_with(&needed, BatchOptions { jobs, ..options.batch }, control).map(Some)
    }

    /// Makes the runs of one shard that the archive lacks.
    ///
    /// # Errors
    ///
    /// If a solver is missing, the archive cannot be written or `control` is cancelled. What goes
    /// wrong with one run is in its record.
    pub fn run(&self, options: StudyOptions, control: &Control) -> Result<StudyReport> {
        let (BatchOptions { shard, force, .. }, control) =
            (options.batch, &workers::untimed(control));
        let results = self.experiment.stored_results(control)?;
        let mut runs = self.plan(&results)?;
        runs.retain(|run| shard.has(run.slot));
        let archive = Archive::open(&self.experiment.output)?;
        let locks = archive.locks();
        self.experiment.prepare(&archive, &locks, options.batch, control)?;

        let (mut report, mut lacking) = (StudyReport::default(), Vec::new());
        let look = |run: &PlannedRun, _: &Share| match state(&archive, run, force)? {
            RunState::Decided(fate) => Ok(Some(fate)),
            RunState::Lacking(_) => Ok(None),
        };
        let fates = workers::run("checking the runs", &runs, control.threads(), control, look)?;
        for (run, fate) in runs.iter().zip(fates) {
            match fate {
                Some(fate) => report.add(run, fate),
                None => lacking.push(run),
            }
        }

        // Instance by instance, so that a study that is cut short, or a machine that slows down,
        // treats every setting alike.
        lacking.sort_by_cached_key(|run| run.result.instance());

        let folder = options.folder.unwrap_or(&self.experiment.base);
        let (mut forecast, mut programs) = (Forecast::default(), Vec::new());
        // Runs that take the same part of the machine go together.
        let mut groups = BTreeMap::<usize, Vec<&PlannedRun>>::new();
        let at_once: Vec<usize> =
            self.solvers.iter().map(|it| at_once(it, options.batch.jobs, control)).collect();
        lacking.iter().for_each(|run| groups.entry(at_once[run.entry]).or_default().push(run));
        for (entry, solver) in self.solvers.iter().enumerate() {
            let count = lacking.iter().filter(|run| run.entry == entry).count();
            forecast.add_solver(count, solver.settings.time_limit, at_once[entry]);
            let found = (count > 0).then(|| {
                report.notices.extend(notices(solver, at_once[entry], options.batch.jobs));
                ensure_cores_for(solver, control)?;
                Ok(FoundSolver {
                    path: solver.find(folder, options.arcpack)?,
                    version: OnceLock::new(),
                })
            });
            programs.push(
                found.transpose().map_err(|it: Error| it.in_file(&self.experiment.source.name))?,
            );
        }

        let (machine, forecast) = (cores::this_machine(), Mutex::new(forecast));
        let bench = Bench {
            study: self,
            archive: &archive,
            machine: &machine,
            arcpack: options.arcpack,
            folder,
            programs,
            derived: results.iter().map(|_| DerivedFacts::default()).collect(),
            idle: Mutex::default(),
            tick: &|| (options.on_progress)(&parallel::lock(&forecast)),
        };
        let turns = Turns {
            bench: &bench,
            locks: &locks,
            cores: Cores::new(&locks, &machine),
            forecast: &forecast,
            force,
        };
        // Progress is counted in runs, and not in the stages of each.
        let control = &control.clone().with_observer(|_| {});
        for (at_once, mut pending) in groups.into_iter().rev() {
            while !pending.is_empty() {
                let fates = workers::run("running", &pending, at_once, control, |run, share| {
                    turns.take(run, share)
                })?;
                for (run, fate) in std::mem::take(&mut pending).into_iter().zip(fates) {
                    match fate {
                        Some(fate) => report.add(run, fate),
                        None => pending.push(run),
                    }
                }
                if !pending.is_empty() {
                    lock::pause(control)?;
                }
            }
        }
        Ok(report)
    }
}

/// What keeps two workers or shards from the same run, and from the same cores.
struct Turns<'a> {
    bench: &'a Bench<'a>,
    locks: &'a Locks,
    cores: Cores<'a>,
    forecast: &'a Mutex<Forecast>,
    force: bool,
}

impl Turns<'_> {
    /// `None` leaves the run for the next round, since another process holds its lock.
    fn take(&self, run: &PlannedRun, share: &Share) -> Result<Option<RunFate>> {
        let owner = Owner::new(run.slot, &run.name());
        let _cores = loop {
            (self.bench.tick)();
            match self.cores.try_take(run.solver.settings.threads)? {
                Some(cores) => break cores,
                None => lock::pause(&share.control)?,
            }
        };
        let Some(_lock) = self.locks.try_lock(owner.key)? else { return Ok(None) };
        let started = Instant::now();
        let (fate, time) = match state(self.bench.archive, run, self.force)? {
            RunState::Decided(fate) => (fate, Duration::ZERO),
            RunState::Lacking(record) => {
                let fate = match self.bench.make(run, record, owner, share)? {
                    Ok(made) => RunFate::Recorded {
                        is_new: true,
                        outcome: made.answer.outcome,
                        detail: made.answer.detail,
                    },
                    Err(error) => RunFate::Setback(error.message().into()),
                };
                (fate, started.elapsed())
            }
        };
        parallel::lock(self.forecast).finish(run.entry, time.as_secs_f64());
        Ok(Some(fate))
    }
}

fn state<'a>(archive: &Archive, run: &PlannedRun<'a>, force: bool) -> Result<RunState<'a>> {
    let set_back = |cause: &str| Ok(RunState::Decided(RunFate::Setback(cause.into())));
    let result = match &run.result.record {
        Ok(record) if record.failure.is_none() => record,
        _ => return Ok(RunState::Decided(RunFate::WithoutModel)),
    };
    let in_the_way =
        |cause: &str| if force { Ok(RunState::Lacking(result)) } else { set_back(cause) };
    let record = match archive.run(&run.name()) {
        Ok(Some(record)) => record,
        Ok(None) => return Ok(RunState::Lacking(result)),
        Err(error) if error.kind() == ErrorKind::Input => return in_the_way(error.message()),
        Err(error) => return Err(error),
    };
    if let Some(change) = run.change_since(&record) {
        return in_the_way(change);
    }
    let outcome = record.answer.outcome;
    let is_mishap = matches!(outcome, RunOutcome::Crashed | RunOutcome::NoLicence);
    Ok(match force && (is_mishap || !archive.has_files_of(&record)) {
        true => RunState::Lacking(result),
        false => RunState::Decided(RunFate::Recorded {
            is_new: false,
            outcome,
            detail: record.answer.detail,
        }),
    })
}

fn usable_cores(control: &Control) -> usize {
    control.threads().min(cores::available())
}

/// How many runs of `solver` the cores and the memory have room for.
fn at_once(solver: &SolverEntry, jobs: Option<usize>, control: &Control) -> usize {
    let by_cores = usable_cores(control) / solver.settings.threads;
    let by_memory = control
        .memory_left()
        .zip(solver.settings.memory)
        .map(|(all, each)| (all / each.max(1)) as usize);
    jobs.into_iter().chain(by_memory).fold(by_cores, usize::min).max(1)
}

fn ensure_cores_for(solver: &SolverEntry, control: &Control) -> Result<()> {
    let (name, threads, cores) = (&solver.name, solver.settings.threads, usable_cores(control));
    if threads <= cores {
        return Ok(());
    }
    Err(Error::usage(format!(
        "the solver `{name}` has {threads} threads, and this run has {}",
        counted(cores, "core")
    ))
    .help("lower its `threads`, or run the study on more cores"))
}

fn notices(
    solver: &SolverEntry,
    at_once: usize,
    jobs: Option<usize>,
) -> impl Iterator<Item = String> {
    let name = &solver.name;
    let fewer = jobs.is_some_and(|jobs| jobs > at_once).then(|| {
        format!(
            "the cores and the memory had room for {} of `{name}` at once",
            counted(at_once, "run")
        )
    });
    let unseeded = (solver.seeds.len() > 1 && !solver.takes_seed())
        .then(|| format!("`{name}` takes no seed, so its runs on a model repeat one search"));
    fewer.into_iter().chain(unseeded)
}

impl StudyReport {
    fn add(&mut self, run: &PlannedRun, fate: RunFate) {
        use RunOutcome::{Crashed, InvalidSolution, NoLicence, NoSolution, NoStart};

        match fate {
            RunFate::Recorded { is_new, outcome, detail } => {
                *(if is_new { &mut self.made } else { &mut self.kept }) += 1;
                let (solver, label) = (&run.solver.name, outcome.label());
                *self.outcomes.entry(solver.clone()).or_default().entry(label).or_default() += 1;
                if matches!(outcome, Crashed | InvalidSolution | NoLicence | NoSolution | NoStart) {
                    let example = || {
                        format!(
                            "{}: {label}{}",
                            run.name(),
                            detail.map_or(String::new(), |it| format!(": {it}"))
                        )
                    };
                    self.failures.entry((solver.clone(), label)).or_insert_with(example);
                }
            }
            RunFate::WithoutModel => self.without_model += 1,
            RunFate::Setback(cause) => self.setbacks.push((run.name(), cause)),
        }
    }

    /// An error if there was a setback. A solver that failed is none.
    pub fn verdict(&self) -> Result<()> {
        if self.setbacks.is_empty() {
            return Ok(());
        }
        Err(Error::input(format!("{} could not be made", counted(self.setbacks.len(), "run")))
            .help("--force replaces older runs; another `name` for the solver keeps both"))
    }
}
