//! The run of a solver for `solve`: its folder, its files and its time.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use tempfile::TempDir;

use super::commands::{ExternalSolver, LOG, MODEL, Request, whole_seconds};
use super::kept::KeptFolder;
use super::launch::{Intervention, Launch, find_program};
use super::logs::LogFacts;
use super::output::SolverOutput;
use crate::control::{Control, Progress};
use crate::error::{Error, Message, Result, message, option};
use crate::io::output::Output;
use crate::model::{Model, ModelFormat};
use crate::save::ModelFiles;

/// How long a solver may overstay its time limit before it is interrupted.
const SLACK: Duration = Duration::from_secs(1);
/// How long an interrupted solver may go without writing to its solution before it is killed.
const GRACE: Duration = Duration::from_secs(5);

/// A solver that has been found, and a folder for its files.
pub(super) struct Runner {
    solver: ExternalSolver,
    program: PathBuf,
    folder: PathBuf,
    kept: Option<KeptFolder>,
    /// The folder, unless it is kept. Dropping this removes it.
    _temporary: Option<TempDir>,
}

/// How a run ended.
pub(super) struct Exit {
    /// `None` if the solver had to be killed.
    pub status: Option<String>,
    /// Whether that status reports an outcome, and not a failure or a signal.
    pub is_orderly: bool,
    /// Whether it used up its time or was interrupted.
    pub stopped: bool,
    pub log: LogFacts,
}

impl Runner {
    pub fn new(solver: ExternalSolver, kept: Option<KeptFolder>) -> Result<Self> {
        let program = find_program(solver.program()).map_err(|error| {
            error.help(message!(
                "or leave out {}, and the built-in solver does the job",
                option("solver")
            ))
        })?;
        let (folder, temporary) = if let Some(kept) = &kept {
            // A file in the way should stop the job before its model is built.
            kept.earlier_files(solver)?;
            (kept.path.clone(), None)
        } else {
            let made = TempDir::with_prefix("arcpack-")
                .map_err(|cause| Error::io("make a folder", &std::env::temp_dir(), &cause))?;
            (made.path().to_owned(), Some(made))
        };
        Ok(Self { solver, program, folder, kept, _temporary: temporary })
    }

    /// What the solver has left in its folder.
    pub fn output(&self, model: &Model, control: &Control) -> Result<SolverOutput> {
        let output = self.solver.output(model, &self.folder, control)?;
        if output.is_recovered {
            // The packing is worth more than a list that is up to date.
            let _ = self.record(false);
        }
        Ok(output)
    }

    fn record(&self, is_running: bool) -> Result<()> {
        self.kept.as_ref().map_or(Ok(()), |kept| kept.record(self.solver, is_running))
    }

    /// Writes the files of `model`, and runs the solver until it ends or `control` stops it.
    pub fn run(
        &self,
        model: &Model,
        threads: Option<usize>,
        user: &[OsString],
        control: &Control,
        notice: &dyn Fn(Message),
    ) -> Result<Exit> {
        let start = self.write_inputs(model, control, notice)?;
        let attempt = |barrier| {
            let seconds =
                control.time_left().and_then(|it| whole_seconds(it.as_secs_f64().round()));
            let request =
                Request { seconds, threads, seed: None, statistics: false, start, barrier, user };
            let (invocation, solution) =
                (self.solver.invocation(request), self.solver.solution_name());
            let launch = Launch::prepare(&self.program, invocation, &self.folder, solution, GRACE)?;
            self.record(true)?;
            let exit = self.supervise(&launch, seconds, control);
            // If this fails, the list that was written before the run still serves.
            let _ = self.record(false);
            exit
        };
        let exit = attempt(true)?;
        if exit.log.refused_barrier { attempt(false) } else { Ok(exit) }
    }

    /// Returns the name of the start file, if one was written.
    fn write_inputs(
        &self,
        model: &Model,
        control: &Control,
        notice: &dyn Fn(Message),
    ) -> Result<Option<&'static str>> {
        if let Some(kept) = &self.kept {
            let earlier = kept.earlier_files(self.solver)?;
            let files = ModelFiles::write(model, &kept.model_files(), kept.force, control)?;
            let files = files.discarding(earlier);
            files.commit(&control.holding(model.memory()))?.into_iter().for_each(notice);
        } else {
            model.save(&[(self.folder.join(MODEL), ModelFormat::Mps)], control)?;
        }
        let start = self.solver.start_name().filter(|_| model.start.is_some());
        if let Some(name) = start {
            Output::write_whole(
                &self.folder.join(name),
                self.solver.start_file(model)?.as_bytes(),
            )?;
        }
        Ok(start)
    }

    fn supervise(&self, launch: &Launch, seconds: Option<u64>, control: &Control) -> Result<Exit> {
        let limit = seconds.map_or(Duration::MAX, Duration::from_secs);
        let ended = launch.command().and_then(|command| {
            launch.run(command, |process| {
                let (done, total) = (process.elapsed().min(limit).as_secs(), seconds.unwrap_or(0));
                // Only for the progress shown: the solver minds its own time limit.
                let _ = control.checkpoint(Progress::new("solving", done as usize, total as usize));
                let is_due =
                    control.is_cancelled() || process.elapsed() > limit.saturating_add(SLACK);
                is_due.then_some(Intervention::Interrupt)
            })
        });
        let ended = ended.map_err(|cause| Error::io("run it", &self.program, &cause))?;
        Ok(Exit {
            is_orderly: ended.code.is_some_and(|code| self.solver.ended_well(code)),
            stopped: control.is_cancelled() || ended.has_used_up(limit),
            status: ended.status,
            log: LogFacts::read(Some(self.solver), &self.folder)?,
        })
    }

    /// `error`, with the last lines of the log, and where to find the rest.
    pub fn with_log(&self, error: Error, exit: &Exit) -> Error {
        let last = exit.log.last_lines.iter();
        let name = self.solver.program();
        let error = last.fold(error, |error, line| error.help(format!("{name} said: {line:.200}")));
        match self.kept {
            None => error.help(message!(
                "{} keeps the model and the whole log",
                option("keep").set_to("FOLDER")
            )),
            Some(_) => error.help(format!("the log is {}", self.folder.join(LOG).display())),
        }
    }
}
