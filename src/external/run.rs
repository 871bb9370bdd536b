//! One run of a solver: its files, its process, and what it leaves behind.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::commands::{ExternalSolver, Invocation, LOG, MODEL, Request, SETTINGS};
use super::kept::KeptFolder;
use super::process::Process;
use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Message, Result, message, option};
use crate::io::output::Output;
use crate::model::{Model, ModelFormat};
use crate::save::ModelFiles;
use crate::solution::Packing;

/// How long a solver may overstay its time limit before it is interrupted.
const SLACK: Duration = Duration::from_secs(1);
/// How long an interrupted solver may go without writing to its solution before it is killed.
const GRACE: Duration = Duration::from_secs(5);
/// The end of the log that is searched, and the lines of it that an error quotes.
const LOG_BYTES: u64 = 16_384;
const LOG_LINES: usize = 6;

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
    pub status: Option<ExitStatus>,
    /// Whether that status reports an outcome, and not a failure or a signal.
    pub is_orderly: bool,
    /// Whether it used up its time or was interrupted.
    pub stopped: bool,
    /// The end of what it printed.
    pub log: String,
}

impl Runner {
    pub fn new(solver: ExternalSolver, kept: Option<KeptFolder>) -> Result<Self> {
        let name = solver.program();
        let found = which::which(name).ok().and_then(|path| std::path::absolute(path).ok());
        let program = found.ok_or_else(|| {
            Error::new(ErrorKind::Io, format!("cannot find the command `{name}` on PATH"))
                .help("install it or add its folder to PATH")
                .help(message!(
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

    /// The solution file, if the solver wrote anything to it.
    pub fn solution(&self) -> Option<PathBuf> {
        (self.solution_bytes() > 0).then(|| self.solution_path())
    }

    /// The last packing that the solver saved along the way. Its text becomes the solution file.
    pub fn recover(&self, model: &Model) -> Result<Option<Packing>> {
        let Some(incumbents) = self.solver.incumbents() else { return Ok(None) };
        let Some((packing, text)) = incumbents.latest(model, &self.folder)? else {
            return Ok(None);
        };
        // The text is still where it was found, so a full disk need not cost the packing.
        let _ = Output::write_whole(&self.solution_path(), &text).and_then(|()| self.record(false));
        Ok(Some(packing))
    }

    fn record(&self, is_running: bool) -> Result<()> {
        self.kept.as_ref().map_or(Ok(()), |kept| kept.record(self.solver, is_running))
    }

    fn solution_path(&self) -> PathBuf {
        self.folder.join(self.solver.solution_name())
    }

    fn solution_bytes(&self) -> u64 {
        self.solution_path().metadata().map_or(0, |metadata| metadata.len())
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
            // GLPK takes whole seconds only, and as many as fit an `int` of milliseconds.
            let whole = |left: Duration| left.as_secs_f64().round().max(1.0) as u64;
            let seconds = control.time_left().filter(|left| left.as_secs() < 2_000_000).map(whole);
            let request = Request { seconds, threads, start, barrier, user };
            let invocation = self.solver.invocation(request);
            self.write_settings(&invocation)?;
            self.record(true)?;
            let exit = self.supervise(&invocation, seconds, control);
            // If this fails, the list that was written before the run still serves.
            let _ = self.record(false);
            exit.map_err(|cause| Error::io("run it", &self.program, &cause))
        };
        let exit = attempt(true)?;
        if self.solver.refused_barrier(&exit.log) { attempt(false) } else { Ok(exit) }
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

    fn write_settings(&self, invocation: &Invocation) -> Result<()> {
        if !self.solver.reads_settings() {
            return Ok(());
        }
        let lines = invocation.settings.iter().flat_map(|it| [it.as_encoded_bytes(), b"\n"]);
        Output::write_whole(&self.folder.join(SETTINGS), &lines.collect::<Vec<_>>().concat())
    }

    fn supervise(
        &self,
        invocation: &Invocation,
        seconds: Option<u64>,
        control: &Control,
    ) -> io::Result<Exit> {
        let mut process = Process::spawn(&mut self.command(invocation)?)?;
        let started = Instant::now();
        let limit = seconds.map_or(Duration::MAX, Duration::from_secs);
        let mut status = process.wait_unless(|| {
            let (done, total) = (started.elapsed().min(limit).as_secs(), seconds.unwrap_or(0));
            // Only for the progress shown: the solver minds its own time limit.
            let _ = control.checkpoint(Progress::new("solving", done as usize, total as usize));
            control.is_cancelled() || started.elapsed() > limit.saturating_add(SLACK)
        })?;
        if status.is_none() {
            process.interrupt();
            let (mut bytes, mut since) = (self.solution_bytes(), Instant::now());
            status = process.wait_unless(|| {
                // A solver that prints its solution as it goes would never be done.
                if !invocation.prints_solution && self.solution_bytes() > bytes {
                    (bytes, since) = (self.solution_bytes(), Instant::now());
                }
                since.elapsed() > GRACE
            })?;
        }
        drop(process);
        // A solver may stop a little early, when its next step would pass the limit.
        let stopped = control.is_cancelled() || started.elapsed() >= limit - limit / 10;
        let is_orderly =
            status.and_then(|it| it.code()).is_some_and(|it| self.solver.ended_well(it));
        Ok(Exit { status, is_orderly, stopped, log: tail(&self.folder.join(LOG))? })
    }

    fn command(&self, invocation: &Invocation) -> io::Result<Command> {
        let settings = self.folder.join(SETTINGS);
        let log = File::create(self.folder.join(LOG))?;
        let input =
            if invocation.pipes_settings { File::open(settings)?.into() } else { Stdio::null() };
        let output = if invocation.prints_solution {
            File::create(self.solution_path())?
        } else {
            log.try_clone()?
        };
        let mut command = Command::new(&self.program);
        command.args(&invocation.arguments).current_dir(&self.folder);
        command.stdin(input).stdout(output).stderr(log);
        Ok(command)
    }

    /// `error`, with the last lines of the log, and where to find the rest.
    pub fn with_log(&self, error: Error, exit: &Exit) -> Error {
        let lines: Vec<&str> =
            exit.log.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let last = lines[lines.len().saturating_sub(LOG_LINES)..].iter();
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

fn tail(log: &Path) -> io::Result<String> {
    let mut file = File::open(log)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LOG_BYTES)))?;
    let mut bytes = Vec::new();
    file.take(LOG_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
