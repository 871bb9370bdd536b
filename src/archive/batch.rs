//! Running an experiment: see what the archive lacks, make that, and sum up.

use std::collections::BTreeSet;
use std::fs;

use super::build::PendingResult;
use super::copies::GivenFile;
use super::digest::Digest;
use super::experiment::Experiment;
use super::inputs::OpenCollection;
use super::lock::{self, Locks};
use super::plan::{Shard, Task};
use super::record::{Failure, FailureKind, PROGRAM, Record};
use super::restore::{Obstacle, restore};
use super::workers::{self, Share};
use super::{Archive, Owner, names, summary};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::text::counted;

/// How to run an experiment. A time limit in the [`Control`] applies to each result.
#[derive(Clone, Copy)]
pub struct BatchOptions {
    /// How many results to make at once; by default one per thread.
    pub jobs: Option<usize>,
    /// The part of the work to do.
    pub shard: Shard,
    /// Whether to replace the results that are not what this run would make.
    pub force: bool,
}

/// What became of the tasks of one shard.
#[derive(Default)]
pub struct BatchReport {
    /// Results that this run made.
    pub built: usize,
    /// Results that were there already.
    pub kept: usize,
    /// Results that are named after a place where their instance no longer is.
    pub moved: usize,
    /// Built results whose records hold notices.
    pub with_notices: usize,
    /// The warnings in the records of this shard, whichever run made them: sorted, each once.
    pub warnings: BTreeSet<String>,
    /// Finished results of this shard that another release made.
    pub of_other_releases: usize,
    /// The tasks that have no result.
    pub setbacks: Vec<Setback>,
    /// Jobs of any shard that have no record yet. Until there are none, no summary is written.
    pub outstanding: usize,
    /// Records of results that the experiment no longer asks for.
    pub foreign: usize,
}

/// A task whose result is not in the archive as the experiment describes it.
pub struct Setback {
    /// The result's name in the archive.
    pub name: String,
    /// The cause.
    pub message: String,
    /// `None` if an older result is in the way.
    failure: Option<FailureKind>,
}

/// How a task ended.
enum Outcome {
    Built {
        notices: bool,
    },
    Kept,
    Failed(FailureKind, String),
    /// What is in the archive stays, since this run was not forced.
    Blocked(String),
}

/// What the archive holds for a task before it runs.
enum TaskState {
    Decided(Outcome),
    /// There is nothing worth keeping.
    Missing,
    /// The finished result lacks files.
    Incomplete(Box<Record>),
    /// The finished result is to give way to a new one, if that can be made.
    Superseded,
}

/// What every run reports from a task's record, whichever run made it.
#[derive(Default)]
struct Remarks {
    warnings: Vec<String>,
    /// Whether it is of a result that another release finished.
    is_of_other_release: bool,
}

impl Remarks {
    fn of(record: &Result<Option<Record>>) -> Self {
        let Ok(Some(record)) = record else { return Self::default() };
        Self {
            warnings: record.warnings.clone(),
            is_of_other_release: record.failure.is_none() && record.program != PROGRAM,
        }
    }
}

impl Experiment {
    /// Brings one shard of the archive up to date.
    ///
    /// # Errors
    ///
    /// If the archive cannot be written or `control` is cancelled. What goes wrong with one
    /// instance is in the report.
    pub fn run(&self, options: BatchOptions, control: &Control) -> Result<BatchReport> {
        if !self.has_models() {
            return Err(Error::input(
                "the experiment has no [[models]] table, so nothing to build",
            )
            .in_file(self.path.display())
            .help("`arcpack study` runs its solvers on what the archive holds"));
        }
        self.run_with(&BTreeSet::new(), options, control)
    }

    /// As [`Self::run`], and makes the results that are `needed` whichever shard they belong to.
    pub(crate) fn run_with(
        &self,
        needed: &BTreeSet<&str>,
        options: BatchOptions,
        control: &Control,
    ) -> Result<BatchReport> {
        let BatchOptions { shard, force, .. } = options;
        let at_once = options.jobs.unwrap_or(control.threads());
        let (untimed, open) = (workers::untimed(control), OpenCollection::default());
        let all = self.tasks(&open, &untimed)?;
        let owner = Owner::of_archive(shard);
        let archive = Archive::create(&self.output, owner)?;
        let locks = archive.locks();
        self.prepare(&archive, &locks, options, &untimed)?;
        let outstanding =
            || all.iter().filter(|it| !archive.record_file(&it.name).exists()).count();
        if outstanding() > 0 {
            let _lock = locks.lock(owner.key, &untimed)?;
            archive.begin(
                &self.path,
                &Vec::from_iter(all.iter().map(|task| &*task.name)),
                owner,
            )?;
        }

        // `None` leaves the task for the next round, as when another run holds its lock.
        let work = |task: &Task, may_build: bool, share: &Share| {
            let Some(_lock) = locks.try_lock(task.owner.key)? else { return Ok(None) };
            let record = archive.record(&task.name);
            let remarks = Remarks::of(&record);
            let state = state(&archive, task, record, force, control)?;
            if !matches!(state, TaskState::Decided(Outcome::Blocked(_))) {
                task.keep_inputs(&archive, force)?;
            }
            Ok(Some(match state {
                TaskState::Decided(outcome) => (outcome, remarks),
                _ if !may_build => return Ok(None),
                state => {
                    (make(&archive, task, &state, share)?, Remarks::of(&archive.record(&task.name)))
                }
            }))
        };
        let mut report = BatchReport::default();
        let mut pending: Vec<&Task> = all
            .iter()
            .filter(|task| shard.has(task.owner.slot) || needed.contains(&*task.name))
            .collect();
        // The first round only looks, so that the threads are divided among the tasks that are left.
        for round in 0.. {
            let stage = if round == 0 { "checking the archive" } else { "building the models" };
            let attempt = |task: &&Task, share: &Share| work(task, round > 0, share);
            let outcomes = workers::run(stage, &pending, at_once, control, attempt)?;
            for (task, outcome) in std::mem::take(&mut pending).into_iter().zip(outcomes) {
                match outcome {
                    Some((outcome, remarks)) => report.add(task, outcome, remarks),
                    None => pending.push(task),
                }
            }
            if pending.is_empty() {
                break;
            } else if round > 0 {
                lock::pause(&untimed)?;
            }
        }
        if let Some(cause) = locks.failure().filter(|_| report.built > 0) {
            report.warnings.insert(format!(
                "the archive cannot be locked ({cause}), so runs at the same time must be \
                 different shards of one experiment"
            ));
        }
        report.setbacks.sort_by(|a, b| a.name.cmp(&b.name));

        report.outstanding = outstanding();
        if report.outstanding == 0 {
            let _lock = locks.lock(owner.key, &untimed)?;
            let listed = summary::update(&archive, owner, &untimed)?;
            archive.finish(&self.path)?;
            let asked: BTreeSet<String> =
                all.iter().map(|task| names::folded(&task.name)).collect();
            report.foreign =
                listed.iter().filter(|name| !asked.contains(&names::folded(name))).count();
        }
        Ok(report)
    }

    /// Tidies `archive` after killed runs, and puts copies of the experiment file and its table of
    /// optima into it.
    pub(crate) fn prepare(
        &self,
        archive: &Archive,
        locks: &Locks,
        options: BatchOptions,
        control: &Control,
    ) -> Result<()> {
        let (force, owner) = (options.force, Owner::of_archive(options.shard));
        archive.sweep(options.shard, locks)?;
        let _lock = locks.lock(owner.key, control)?;
        archive.keep(&self.given, || Ok(self.source.text.as_bytes()), force, owner)?;
        let Some(path) = &self.optima else { return Ok(()) };
        let table = fs::read(path).map_err(|cause| Error::io("read", path, &cause))?;
        archive.keep(&GivenFile::holding(path, &table), || Ok(&*table), force, owner)
    }
}

impl Task<'_> {
    /// Why `record` is not of the result that this task would make, if it is not.
    pub fn change_since(&self, record: &Record) -> Option<&'static str> {
        if record.instance.content() != self.provenance().content() {
            Some("the instance has changed since this result was made")
        } else if !record.options().is_some_and(|it| it.give_same_result(&self.recipe.options)) {
            Some("the options have changed since this result was made")
        } else {
            None
        }
    }
}

fn state(
    archive: &Archive,
    task: &Task,
    record: Result<Option<Record>>,
    force: bool,
    control: &Control,
) -> Result<TaskState> {
    let in_the_way = |cause: &str| match force {
        true => TaskState::Superseded,
        false => TaskState::Decided(Outcome::Blocked(cause.into())),
    };
    let record = match record {
        Ok(Some(record)) => record,
        Ok(None) => return Ok(TaskState::Missing),
        Err(error) if error.kind() == ErrorKind::Input => return Ok(in_the_way(error.message())),
        Err(error) => return Err(error),
    };
    let change = task.change_since(&record);
    if let Some(failure) = record.failure.clone() {
        let retry = force
            || change.is_some()
            || record.options().as_ref() != Some(&task.recipe.options)
            || record.program != PROGRAM
            || has_more_room(&failure, control);
        let known = Outcome::Failed(failure.kind, failure.message);
        return Ok(if retry { TaskState::Missing } else { TaskState::Decided(known) });
    }
    if let Some(change) = change {
        return Ok(in_the_way(change));
    }
    if force && (record.program != PROGRAM || !record.files.keys().eq(&task.recipe.endings)) {
        return Ok(TaskState::Superseded);
    }
    let mut is_whole = task.recipe.endings.iter().all(|ending| record.files.contains_key(ending));
    for (&ending, digest) in &record.files {
        let path = archive.file(&task.name, ending);
        match path.metadata() {
            // Reading every file on every run would cost about as much as making it.
            Ok(file)
                if file.len() == digest.bytes && (!force || Digest::of_file(&path)? == *digest) => {
            }
            Ok(_) => {
                return Ok(in_the_way(&format!("{} has been changed", ending.after(&task.name))));
            }
            Err(_) => is_whole = false,
        }
    }
    Ok(match (is_whole, force) {
        (true, _) => TaskState::Decided(Outcome::Kept),
        (false, true) => TaskState::Superseded,
        (false, false) => TaskState::Incomplete(Box::new(record)),
    })
}

/// Whether a limit that was in force at `failure` has been raised since.
fn has_more_room(failure: &Failure, control: &Control) -> bool {
    let seconds = control.time_limit().map(|limit| limit.as_secs_f64());
    failure.max_memory.is_some_and(|then| control.memory_left().is_none_or(|now| now > then))
        || failure.time_limit.is_some_and(|then| seconds.is_none_or(|now| now > then))
}

fn make(archive: &Archive, task: &Task, state: &TaskState, share: &Share) -> Result<Outcome> {
    let left_alone = |kind, message: &str| {
        Outcome::Failed(kind, format!("{message}\n  the older result is left as it was"))
    };
    if let TaskState::Incomplete(old) = state {
        return Ok(match restore(archive, task, (**old).clone(), share)? {
            Ok(has_new_notice) => Outcome::Built { notices: has_new_notice },
            Err(Obstacle::Failed(error)) => {
                left_alone(FailureKind::of(&error), &task.describe(error))
            }
            Err(Obstacle::Differs(ending)) => Outcome::Blocked(format!(
                "it lacks a file, and {PROGRAM} does not make what {} made as {}",
                old.program,
                ending.after(&task.name)
            )),
        });
    }
    let draft = PendingResult::new(archive, task, share)?;
    let outcome = match &draft.record.failure {
        Some(failure) if matches!(state, TaskState::Missing) => {
            Outcome::Failed(failure.kind, failure.message.clone())
        }
        Some(failure) => return Ok(left_alone(failure.kind, &failure.message)),
        None => Outcome::Built { notices: !draft.record.notices.is_empty() },
    };
    draft.replace(archive, task.owner)?;
    Ok(outcome)
}

impl BatchReport {
    fn add(&mut self, task: &Task, outcome: Outcome, remarks: Remarks) {
        self.warnings.extend(remarks.warnings);
        self.moved += usize::from(task.has_moved);
        self.of_other_releases += usize::from(remarks.is_of_other_release);
        let mut set_back = |failure, message| {
            self.setbacks.push(Setback { name: task.name.clone(), message, failure });
        };
        match outcome {
            Outcome::Built { notices } => {
                self.built += 1;
                self.with_notices += usize::from(notices);
            }
            Outcome::Kept => self.kept += 1,
            Outcome::Failed(kind, message) => set_back(Some(kind), message),
            Outcome::Blocked(message) => set_back(None, message),
        }
    }

    /// An error if there was a setback: of their kind if they are all alike, else of bad input.
    pub fn verdict(&self) -> Result<()> {
        let Some(first) = self.setbacks.first() else { return Ok(()) };
        let of_kind = |kind| self.setbacks.iter().filter(|it| it.failure == kind).count();
        let shared = first.failure.filter(|_| of_kind(first.failure) == self.setbacks.len());
        let kind = shared.map_or(ErrorKind::Input, FailureKind::error_kind);
        let all = counted(self.built + self.kept + self.setbacks.len(), "result");
        let mut error =
            Error::new(kind, format!("{} of {all} could not be made", self.setbacks.len()));
        if of_kind(None) > 0 {
            error = error.help("--force replaces older results; another `output` keeps both");
        }
        if of_kind(Some(FailureKind::Limit)) > 0 {
            error = error.help("a run with a higher --max-memory or --time-limit tries again");
        }
        Err(error)
    }
}
