//! Running an experiment: see what the archive lacks, make that, and sum up.

use std::collections::BTreeSet;

use super::build::Draft;
use super::digest::Digest;
use super::experiment::Experiment;
use super::plan::{Job, Shard};
use super::record::{Failure, FailureKind, PROGRAM, Record};
use super::restore::{Obstacle, restore};
use super::workers::{self, Share};
use super::{Archive, names, summary};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::text::counted;

/// How to run an experiment. A time limit in the [`Control`] applies to each result.
#[derive(Clone, Copy, Debug)]
pub struct BatchOptions {
    /// How many results to make at once; by default one per thread.
    pub jobs: Option<usize>,
    /// The part of the work to do.
    pub shard: Shard,
    /// Whether to replace the results that are not what this run would make.
    pub force: bool,
}

/// What became of the jobs of one shard.
#[derive(Debug, Default)]
pub struct BatchReport {
    /// Results that this run made.
    pub built: usize,
    /// Results that were there already.
    pub kept: usize,
    /// Built results whose records hold notices.
    pub with_notices: usize,
    /// The warnings in the records of this shard, whichever run made them: sorted, each once.
    pub warnings: BTreeSet<String>,
    /// Finished results of this shard that another release made.
    pub of_other_releases: usize,
    /// The jobs that have no result.
    pub setbacks: Vec<Setback>,
    /// Jobs of any shard that have no record yet. Until there are none, no summary is written.
    pub outstanding: usize,
    /// Records of results that the experiment no longer asks for.
    pub foreign: usize,
}

/// A job whose result is not in the archive as the experiment describes it.
#[derive(Debug)]
pub struct Setback {
    /// The result's name in the archive.
    pub name: String,
    /// The cause.
    pub message: String,
    /// `None` if an older result is in the way.
    failure: Option<FailureKind>,
}

/// What a job comes to.
enum Outcome {
    Built {
        notices: bool,
    },
    Kept,
    Failed(FailureKind, String),
    /// What is in the archive stays, since this run was not forced.
    Refrained(String),
}

/// What a look at the archive says of a job.
enum Standing {
    Settled(Outcome),
    /// There is nothing worth keeping.
    Unmade,
    /// The finished result lacks files.
    Incomplete(Box<Record>),
    /// The finished result is to give way to a new one, if that can be made.
    Superseded,
}

/// What a job's record has to tell on every run.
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
        let BatchOptions { shard, force, .. } = options;
        let at_once = options.jobs.unwrap_or(control.threads());
        let all = self.jobs(&workers::untimed(control))?;
        let archive = Archive::create(&self.output, shard.own_slot())?;
        archive.sweep(shard)?;

        let own: Vec<&Job> = all.iter().filter(|job| shard.has(job.slot)).collect();
        let look = |job: &&Job, _: &Share| {
            let record = archive.record(&job.name);
            let remarks = Remarks::of(&record);
            Ok((standing(&archive, job, record, force, control)?, remarks))
        };
        let standings = workers::run("checking the archive", &own, at_once, control, look)?;
        let (mut report, mut pending) = (BatchReport::default(), Vec::new());
        for (job, (standing, remarks)) in own.into_iter().zip(standings) {
            match standing {
                Standing::Settled(outcome) => report.add(job, outcome, remarks),
                standing => pending.push((job, standing)),
            }
        }
        let work = |(job, standing): &(&Job, Standing), share: &Share| {
            Ok((make(&archive, job, standing, share)?, Remarks::of(&archive.record(&job.name))))
        };
        let outcomes = workers::run("building the models", &pending, at_once, control, work)?;
        for ((job, _), (outcome, remarks)) in pending.iter().zip(outcomes) {
            report.add(job, outcome, remarks);
        }
        report.setbacks.sort_by(|a, b| a.name.cmp(&b.name));

        report.outstanding =
            all.iter().filter(|job| !archive.record_file(&job.name).exists()).count();
        if report.outstanding == 0 {
            let listed = summary::update(&archive, shard.own_slot(), &workers::untimed(control))?;
            let asked: BTreeSet<String> = all.iter().map(|job| names::folded(&job.name)).collect();
            report.foreign =
                listed.iter().filter(|name| !asked.contains(&names::folded(name))).count();
        }
        Ok(report)
    }
}

fn standing(
    archive: &Archive,
    job: &Job,
    record: Result<Option<Record>>,
    force: bool,
    control: &Control,
) -> Result<Standing> {
    let in_the_way = |cause: &str| match force {
        true => Standing::Superseded,
        false => Standing::Settled(Outcome::Refrained(cause.into())),
    };
    let record = match record {
        Ok(Some(record)) => record,
        Ok(None) => return Ok(Standing::Unmade),
        Err(error) if error.kind() == ErrorKind::Input => return Ok(in_the_way(error.message())),
        Err(error) => return Err(error),
    };
    let change = if record.instance != job.provenance() {
        Some("the instance has changed since this result was made")
    } else if !record.options().is_some_and(|it| it.give_same_result(&job.recipe.options)) {
        Some("the options have changed since this result was made")
    } else {
        None
    };
    if let Some(failure) = record.failure.clone() {
        let retry = force
            || change.is_some()
            || record.options().as_ref() != Some(&job.recipe.options)
            || record.program != PROGRAM
            || has_more_room(&failure, control);
        let known = Outcome::Failed(failure.kind, failure.message);
        return Ok(if retry { Standing::Unmade } else { Standing::Settled(known) });
    }
    if let Some(change) = change {
        return Ok(in_the_way(change));
    }
    if force && (record.program != PROGRAM || !record.files.keys().eq(&job.recipe.endings)) {
        return Ok(Standing::Superseded);
    }
    let mut is_whole = job.recipe.endings.iter().all(|ending| record.files.contains_key(ending));
    for (&ending, digest) in &record.files {
        let path = archive.file(&job.name, ending);
        match path.metadata() {
            // Reading every file on every run would cost about as much as making it.
            Ok(file)
                if file.len() == digest.bytes && (!force || Digest::of_file(&path)? == *digest) => {
            }
            Ok(_) => {
                return Ok(in_the_way(&format!("{} has been changed", ending.after(&job.name))));
            }
            Err(_) => is_whole = false,
        }
    }
    Ok(match (is_whole, force) {
        (true, _) => Standing::Settled(Outcome::Kept),
        (false, true) => Standing::Superseded,
        (false, false) => Standing::Incomplete(Box::new(record)),
    })
}

/// Whether a limit that was in force at `failure` has been raised since.
fn has_more_room(failure: &Failure, control: &Control) -> bool {
    let seconds = control.time_limit().map(|limit| limit.as_secs_f64());
    failure.max_memory.is_some_and(|then| control.memory_left().is_none_or(|now| now > then))
        || failure.time_limit.is_some_and(|then| seconds.is_none_or(|now| now > then))
}

fn make(archive: &Archive, job: &Job, standing: &Standing, share: &Share) -> Result<Outcome> {
    let left_alone = |kind, message: &str| {
        Outcome::Failed(kind, format!("{message}\n  the older result is left as it was"))
    };
    if let Standing::Incomplete(old) = standing {
        return Ok(match restore(archive, job, (**old).clone(), share)? {
            Ok(()) => Outcome::Built { notices: false },
            Err(Obstacle::Failed(error)) => {
                left_alone(FailureKind::of(&error), &job.describe(error))
            }
            Err(Obstacle::Differs(ending)) => Outcome::Refrained(format!(
                "it lacks a file, and {PROGRAM} does not make what {} made as {}",
                old.program,
                ending.after(&job.name)
            )),
        });
    }
    let draft = Draft::new(archive, job, share)?;
    let outcome = match &draft.record.failure {
        Some(failure) if matches!(standing, Standing::Unmade) => {
            Outcome::Failed(failure.kind, failure.message.clone())
        }
        Some(failure) => return Ok(left_alone(failure.kind, &failure.message)),
        None => Outcome::Built { notices: !draft.record.notices.is_empty() },
    };
    draft.replace(archive, job.slot)?;
    Ok(outcome)
}

impl BatchReport {
    fn add(&mut self, job: &Job, outcome: Outcome, remarks: Remarks) {
        self.warnings.extend(remarks.warnings);
        self.of_other_releases += usize::from(remarks.is_of_other_release);
        let mut set_back = |failure, message| {
            self.setbacks.push(Setback { name: job.name.clone(), message, failure });
        };
        match outcome {
            Outcome::Built { notices } => {
                self.built += 1;
                self.with_notices += usize::from(notices);
            }
            Outcome::Kept => self.kept += 1,
            Outcome::Failed(kind, message) => set_back(Some(kind), message),
            Outcome::Refrained(message) => set_back(None, message),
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
