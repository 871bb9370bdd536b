//! One command in the folder of its files, from its start to its end.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::commands::{Invocation, LOG, SETTINGS};
use super::process::{Process, ResourceUsage};
use crate::error::{Error, ErrorKind, Result};
use crate::io::output::Output;

/// A process is looked at a hundred times within its age, so its time is right to a hundredth.
const LOOKS: u32 = 100;
const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
const LONGEST_PAUSE: Duration = Duration::from_millis(25);

/// A command that is ready to run. What it prints goes to the log in its folder.
#[derive(Serialize, Deserialize)]
pub(crate) struct Launch {
    pub program: OsString,
    arguments: Vec<OsString>,
    folder: OsString,
    /// The name of its solution file.
    solution: String,
    pipes_settings: bool,
    prints_solution: bool,
    /// How long it may go without writing to its solution once it is interrupted.
    pub grace: Duration,
}

/// What to do about a running command.
pub(super) enum Intervention {
    /// Press Ctrl-C, and kill it after its grace.
    Interrupt,
    Kill,
}

/// How a command ended.
#[derive(Serialize, Deserialize)]
pub(crate) struct Termination {
    /// Its exit status or signal, in words; `None` if it had to be killed.
    pub status: Option<String>,
    pub code: Option<i32>,
    pub was_interrupted: bool,
    pub wall: Duration,
    pub usage: Option<ResourceUsage>,
}

impl Termination {
    /// A solver may stop a little early, when its next step would pass its `limit`.
    pub fn has_used_up(&self, limit: Duration) -> bool {
        self.wall >= limit - limit / 10
    }
}

/// The absolute path of the command `name`, from `PATH`.
pub(crate) fn find_program(name: &str) -> Result<PathBuf> {
    which::which(name).ok().and_then(|path| std::path::absolute(path).ok()).ok_or_else(|| {
        Error::new(ErrorKind::Io, format!("cannot find the command `{name}` on PATH"))
            .help("install it or add its folder to PATH")
    })
}

impl Launch {
    /// Writes the settings of `invocation`, if it has any, into `folder`.
    pub fn prepare(
        program: &Path,
        invocation: Invocation,
        folder: &Path,
        solution: &str,
        grace: Duration,
    ) -> Result<Self> {
        let Invocation { arguments, settings, pipes_settings, prints_solution } = invocation;
        if !settings.is_empty() {
            let lines = settings.iter().flat_map(|it| [it.as_encoded_bytes(), b"\n"]);
            Output::write_whole(&folder.join(SETTINGS), &lines.collect::<Vec<_>>().concat())?;
        }
        let (program, folder, solution) = (program.into(), folder.into(), solution.into());
        Ok(Self { program, arguments, folder, solution, pipes_settings, prints_solution, grace })
    }

    fn file(&self, name: &str) -> PathBuf {
        Path::new(&self.folder).join(name)
    }

    pub(super) fn command(&self) -> io::Result<Command> {
        let log = File::create(self.file(LOG))?;
        let input = if self.pipes_settings {
            File::open(self.file(SETTINGS))?.into()
        } else {
            Stdio::null()
        };
        let output = if self.prints_solution {
            File::create(self.file(&self.solution))?
        } else {
            log.try_clone()?
        };
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).current_dir(&self.folder);
        command.stdin(input).stdout(output).stderr(log);
        Ok(command)
    }

    /// Runs [`Self::command`] until it ends, and asks `watch` now and then what to do about it.
    pub(super) fn run(
        &self,
        mut command: Command,
        mut watch: impl FnMut(&Process) -> Option<Intervention>,
    ) -> io::Result<Termination> {
        let mut process = Process::spawn(&mut command)?;
        let solution_bytes = || self.file(&self.solution).metadata().map_or(0, |it| it.len());
        // Once it is interrupted: the size of its solution, and since when that has not grown.
        let mut written: Option<(u64, Duration)> = None;
        let status = loop {
            if let Some(status) = process.try_wait()? {
                break Some(status);
            }
            let age = process.elapsed();
            match (watch(&process), written) {
                (Some(Intervention::Kill), _) => break None,
                (Some(Intervention::Interrupt), None) => {
                    process.interrupt();
                    written = Some((solution_bytes(), age));
                }
                // A solver that prints its solution as it goes would never be done.
                (_, Some((bytes, _))) if !self.prints_solution && solution_bytes() > bytes => {
                    written = Some((solution_bytes(), age));
                }
                (_, Some((_, since))) if age - since > self.grace => break None,
                _ => {}
            }
            thread::sleep((age / LOOKS).clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
        };
        Ok(Termination {
            status: status.map(|status| status.to_string()),
            code: status.and_then(|status| status.code()),
            was_interrupted: written.is_some(),
            wall: process.elapsed(),
            usage: process.end(),
        })
    }
}
