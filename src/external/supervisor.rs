//! A second arcpack process that runs commands one by one, measures each, and holds it to its limits.
//!
//! Since it starts nothing else, all of its descendants are the command's, also those that leave the
//! process group or outlive their parent. It hears of the first process's end by a closed pipe, even
//! after `kill -9`, and then kills them all. Requests and answers are lines of JSON.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use sysinfo::Signal;
use tempfile::TempDir;

use super::descendants::Descendants;
use super::launch::{Intervention, Launch, Termination};
use super::process::{self, Process, ResourceUsage};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};

/// How often memory and CPU time are measured, and a cancellation is looked for.
const TICK: Duration = Duration::from_millis(25);
/// The search for new children grows rarer as a run goes on, up to this.
const LONGEST_BETWEEN_SEARCHES: Duration = Duration::from_secs(1);
/// The CPU time that a command may have beyond that of its threads, as a factor and on top.
const CPU_FACTOR: f64 = 1.05;
const CPU_ALLOWANCE: Duration = Duration::from_millis(100);
/// However a command keeps writing, it is killed so many graces after its time.
const MOST_GRACES: u32 = 4;
/// A process that has not died of SIGKILL by then is beyond our reach.
const KILLING_TIME: Duration = Duration::from_secs(10);
/// A scheduler signals all processes of a job, in any order. The others hear of it within this.
const SIGNAL_DELAY: Duration = Duration::from_millis(200);

/// What a command may use, together with all that it starts.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct RunLimits {
    /// It is interrupted at this age.
    pub time: Duration,
    /// It is killed if it holds more.
    pub memory: Option<u64>,
    /// It is paused whenever it has had more CPU time than so many threads could.
    pub threads: usize,
}

/// How a command ended. Its usage covers all that it started.
#[derive(Serialize, Deserialize)]
pub(crate) struct SupervisedRun {
    pub termination: Termination,
    pub is_over_memory: bool,
}

/// The handle on a supervisor. Dropping it ends that, and whatever it runs.
pub(crate) struct Supervisor {
    child: Child,
    answers: Receiver<String>,
    /// Whichever of the two processes ends last removes it.
    folder: TempDir,
}

impl Supervisor {
    /// Starts `arcpack`, whose subcommand `supervise` calls [`serve`].
    pub fn start(arcpack: &Path) -> Result<Self> {
        let folder = std::path::absolute(std::env::temp_dir())
            .and_then(|within| TempDir::with_prefix_in("arcpack-", within))
            .map_err(|cause| Error::io("make a folder", &std::env::temp_dir(), &cause))?;
        let mut command = Command::new(arcpack);
        command.arg("supervise").arg(folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
        // A signal to our whole group must leave it to tidy up.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn().map_err(|cause| Error::io("run it", arcpack, &cause))?;
        let answers = lines(child.stdout.take().expect("it is piped"));
        Ok(Self { child, answers, folder })
    }

    /// A new folder for a command's files.
    pub fn folder(&self) -> Result<TempDir> {
        let within = self.folder.path();
        TempDir::with_prefix_in("run-", within)
            .map_err(|it| Error::io("make a folder", within, &it))
    }

    /// Runs `launch`, and calls `tick` while it waits. A run that `control` cancels, or that the
    /// same signal may have ended, is an error.
    pub fn run(
        &mut self,
        launch: &Launch,
        limits: RunLimits,
        control: &Control,
        tick: &dyn Fn(),
    ) -> Result<SupervisedRun> {
        let request = serde_json::to_string(&(launch, limits)).expect("strings and numbers") + "\n";
        // If it has ended, its closed output says so.
        let _ = self.child.stdin.as_mut().expect("it is piped").write_all(request.as_bytes());
        let answer: Option<Result<SupervisedRun, String>> = loop {
            match self.answers.recv_timeout(TICK) {
                Ok(line) => break serde_json::from_str(&line).ok(),
                Err(RecvTimeoutError::Timeout) if !control.is_cancelled() => tick(),
                Err(_) => break None,
            }
        };
        let ended = answer.as_ref().and_then(|it| it.as_ref().ok()).map(|it| &it.termination);
        let is_signalled = |it: &Termination| {
            it.status.is_some() && !it.was_interrupted && it.code.is_none_or(|code| code > 128)
        };
        if !control.is_cancelled() && ended.is_none_or(is_signalled) {
            thread::sleep(SIGNAL_DELAY);
        }
        match answer {
            _ if control.is_cancelled() => Err(Error::new(ErrorKind::Interrupted, "interrupted")),
            Some(Ok(run)) => Ok(run),
            Some(Err(cause)) => {
                Err(Error::io("run it", launch.program.as_ref(), &io::Error::other(cause)))
            }
            None => Err(Error::new(ErrorKind::Io, "the process that watches the solver was ended")),
        }
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        // Waiting closes the pipe first.
        let _ = self.child.wait();
    }
}

/// The lines of `source`, which a thread reads until its end.
fn lines(source: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    // Without the thread, the source seems to have ended.
    let _ = thread::Builder::new().spawn(move || {
        BufReader::new(source).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    receiver
}

/// Answers a [`Supervisor`] until its requests end or `control` is cancelled. Then removes its
/// `folder`.
pub(crate) fn serve(
    requests: impl Read + Send + 'static,
    mut answers: impl Write,
    folder: &Path,
    control: &Control,
) {
    process::adopt_orphans();
    let requests = lines(requests);
    // No request comes during a run.
    let is_abandoned =
        || control.is_cancelled() || requests.try_recv() == Err(TryRecvError::Disconnected);
    while !control.is_cancelled() {
        let line = match requests.recv_timeout(LONGEST_BETWEEN_SEARCHES) {
            Ok(line) => line,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        let Ok((launch, limits)) = serde_json::from_str(&line) else { break };
        let answer = supervise(&launch, limits, &is_abandoned).map_err(|cause| cause.to_string());
        let line = serde_json::to_string(&answer).expect("strings and numbers");
        if is_abandoned() || writeln!(answers, "{line}").and_then(|()| answers.flush()).is_err() {
            break;
        }
    }
    // Only the folders of runs go, since anyone may call this with any folder.
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let is_ours = folder.file_name().is_some_and(|it| it.to_string_lossy().starts_with("arcpack-"));
    for run in entries.filter(|it| is_ours && it.file_name().to_string_lossy().starts_with("run-"))
    {
        let _ = fs::remove_dir_all(run.path());
    }
    let _ = is_ours.then(|| fs::remove_dir(folder));
}

fn supervise(
    launch: &Launch,
    limits: RunLimits,
    is_abandoned: &dyn Fn() -> bool,
) -> io::Result<SupervisedRun> {
    let mut command = launch.command()?;
    process::start_afresh(&mut command);
    for library in ["OMP", "OPENBLAS", "MKL"] {
        command.env(format!("{library}_NUM_THREADS"), limits.threads.to_string());
    }
    let mut gauge = UsageGauge { next_look: TICK, ..UsageGauge::default() };
    let is_over_memory = |bytes| limits.memory.is_some_and(|limit| bytes > limit);
    let last_moment = limits.time.saturating_add(launch.grace * MOST_GRACES);
    let outcome = launch.run(command, |process| {
        gauge.look(process, limits.threads);
        if is_abandoned() || is_over_memory(gauge.peak) || process.elapsed() > last_moment {
            return Some(Intervention::Kill);
        }
        (process.elapsed() > limits.time).then_some(Intervention::Interrupt)
    });

    let mut usage = outcome.as_ref().ok().and_then(|it| it.usage).unwrap_or_default();
    let killing = Instant::now();
    while process::collect_orphans(&mut usage) && killing.elapsed() < KILLING_TIME {
        gauge.descendants.search(None);
        gauge.descendants.signal(Signal::Kill);
        thread::sleep(Duration::from_millis(1));
    }
    let (mut termination, memory_bytes) = (outcome?, usage.memory_bytes.max(gauge.peak));
    termination.usage = termination.usage.map(|_| ResourceUsage { memory_bytes, ..usage });
    Ok(SupervisedRun { termination, is_over_memory: is_over_memory(memory_bytes) })
}

/// Follows what a command and its children use.
#[derive(Default)]
struct UsageGauge {
    descendants: Descendants,
    /// As ages of the command.
    next_look: Duration,
    next_search: Duration,
    /// The most memory that they have held together.
    peak: u64,
    is_paused: bool,
}

impl UsageGauge {
    /// Measures them if it is time to, and pauses them while they are ahead of their `threads`.
    fn look(&mut self, process: &Process, threads: usize) {
        let age = process.elapsed();
        if age < self.next_look {
            return;
        }
        self.next_look = age + TICK;
        if age >= self.next_search {
            self.descendants.search(process.guard_id());
            self.next_search = age + age.min(LONGEST_BETWEEN_SEARCHES);
        }
        let (memory, cpu) = self.descendants.measure();
        self.peak = self.peak.max(memory);
        let is_ahead = cpu > age.mul_f64(threads as f64 * CPU_FACTOR) + CPU_ALLOWANCE;
        if is_ahead || self.is_paused {
            self.descendants.signal(if is_ahead { Signal::Stop } else { Signal::Continue });
        }
        self.is_paused = is_ahead;
    }
}
