//! What all subcommands share: the limits, standard error, and the exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::limits;
use super::progress::ProgressLine;
use super::signals::Signals;
use super::watchdog::Watchdog;
use crate::error::printable;
use crate::io::output::Output;
use crate::save::{self, Destination};
use crate::text::shell_quoted;
use crate::{Control, Error, ErrorKind, Mention, Message, Result};

/// What a shell reports for a program that Ctrl-C ended, and for one whose reader went away.
const INTERRUPTED: u8 = 130;
const CLOSED_PIPE: u8 = 141;
const SEARCH_TIME: Duration = Duration::from_secs(60);

/// The options that every subcommand takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits and output", next_display_order = 900, about = None)]
pub struct Settings {
    /// Stop rather than use more memory, such as 4GB [default: 80% of what the machine allows]
    #[arg(long, global = true, value_name = "SIZE", value_parser = limits::memory)]
    pub max_memory: Option<u64>,
    /// Stop after this long [default: no limit; 60 for solve]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = limits::seconds)]
    pub time_limit: Option<Duration>,
    /// Use at most this many threads [default: every core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZero<usize>>,
    /// Print no progress, summary or notices
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Replace files that arcpack would leave alone: edited or foreign ones, and an archive's
    /// finished results
    #[arg(long, global = true)]
    pub force: bool,
}

pub struct Console {
    pub settings: Settings,
    started: Instant,
    /// Made at the start, which is when the time limit begins to count.
    control: Control,
    is_reading_timed: AtomicBool,
    max_memory: Option<u64>,
    meter: Arc<ProgressLine>,
    signals: Signals,
    watchdog: Watchdog,
    program: Option<PathBuf>,
}

impl Console {
    pub fn new(settings: Settings, program: Option<PathBuf>) -> Self {
        let (started, signals) = (Instant::now(), Signals::install());
        let meter = Arc::new(ProgressLine::new(started));
        let watchdog = Watchdog::default();
        let mut control = Control::default()
            .with_cancel_flag(signals.cancel.clone())
            .with_memory_alarm(watchdog.memory_alarm.clone());
        let max_memory = limits::max_memory(settings.max_memory);
        if let Some(bytes) = max_memory {
            control = control.with_max_memory(bytes);
        }
        if let Some(limit) = settings.time_limit {
            control = control.with_time_limit(limit);
        }
        if let Some(threads) = settings.threads {
            control = control.with_threads(threads.get());
        }
        if !settings.quiet {
            let meter = meter.clone();
            control = control.with_observer(move |progress| meter.show(progress));
        }
        Self {
            settings,
            started,
            control,
            is_reading_timed: true.into(),
            max_memory,
            meter,
            signals,
            watchdog,
            program,
        }
    }

    /// Has the program ended if it goes well past a limit without reaching a checkpoint.
    pub fn start_watchdog(&self) {
        let meter = self.meter.clone();
        self.watchdog.start(
            self.max_memory,
            self.settings.time_limit,
            self.started,
            move |error| {
                meter.clear();
                signal_hook::low_level::exit(report(error).into());
            },
        );
    }

    /// For work on the many jobs of an archive, each with limits of its own.
    pub fn stop_watchdog(&self) {
        self.watchdog.stop();
    }

    /// The file that runs this command.
    pub fn program(&self) -> io::Result<PathBuf> {
        self.program.clone().map_or_else(std::env::current_exe, Ok)
    }

    /// Runs `read` under the user's limits, with progress shown. It has nothing to tidy, so a
    /// signal ends the program at once, also while it waits for a pipe.
    pub fn read<T>(&self, read: impl FnOnce(&Control) -> Result<T>) -> Result<T> {
        let is_timed = self.is_reading_timed.load(Ordering::Relaxed);
        self.showing_progress(|| {
            read(&if is_timed { self.control.clone() } else { self.control.memory_only() })
        })
    }

    fn showing_progress<T>(&self, work: impl FnOnce() -> T) -> T {
        let outcome = work();
        self.meter.clear();
        outcome
    }

    /// Runs `work` under the user's limits, with progress shown. A signal cancels it through its
    /// [`Control`], so that it can tidy up; outside of such work a signal ends the program.
    pub fn work<T>(&self, work: impl FnOnce(&Control) -> Result<T>) -> Result<T> {
        self.signals.deferred(|| self.showing_progress(|| work(&self.control)))
    }

    /// As [`Self::work`], for a search that has a result to give when its time is up. It has a time
    /// limit even if the user gave none.
    pub fn search<T>(&self, search: impl FnOnce(&Control) -> Result<T>) -> Result<T> {
        self.watchdog.lift_time_limit();
        self.work(|control| match self.settings.time_limit {
            Some(_) => search(control),
            None => search(&control.clone().with_time_limit(SEARCH_TIME)),
        })
    }

    /// The time since the command began.
    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// From now on, [`Self::read`] finishes however long it takes. The time limit still holds for
    /// [`Self::work`], and counts from the start.
    pub fn read_without_time_limit(&self) {
        self.watchdog.lift_time_limit();
        self.is_reading_timed.store(false, Ordering::Relaxed);
    }

    /// Refuses `outputs` that cannot be written, or would replace one of `inputs` or a file of
    /// another kind. Call it before long work.
    pub fn check(&self, outputs: &[Destination], inputs: &[&Path]) -> Result<()> {
        save::check(outputs, inputs, self.settings.force)
    }

    /// Writes a result to `output`, whole or not at all, or else to standard output.
    pub fn emit(&self, output: Option<&Destination>, content: impl AsRef<[u8]>) -> Result<()> {
        // The work is done, and a slow reader of the result is no reason to lose it.
        self.watchdog.lift_time_limit();
        match output.filter(|output| output.path != *"-") {
            Some(output) => {
                self.signals.deferred(|| save::text(output, content.as_ref(), self.settings.force))
            }
            None => Output::write_whole(Path::new("-"), content.as_ref()),
        }
    }

    /// Shows progress that no [`Control`] reports: so many steps of all, and a description.
    pub fn show(&self, (done, total): (usize, usize), text: impl Display) {
        if !self.settings.quiet {
            self.meter.show_steps(done as u64, total as u64, text);
        }
    }

    /// Prints lines of a summary to standard error.
    pub fn say(&self, text: impl Display) {
        if !self.settings.quiet {
            self.meter.clear();
            let lines: String =
                text.to_string().lines().map(|line| printable(line) + "\n").collect();
            let _ = io::stderr().write_all(lines.as_bytes());
        }
    }

    /// Prints something that the user should know, but that does not stop the job.
    pub fn notice(&self, text: impl Into<Message>) {
        self.say(format_args!("note: {}", text.into().spelled(Mention::flag)));
    }

    /// Prints a doubt that could change the plan, however quiet the user asked for it to be.
    pub fn warn(&self, text: impl Into<Message>) {
        self.meter.clear();
        let text = printable(&text.into().spelled(Mention::flag));
        let _ = writeln!(io::stderr(), "warning: {text}");
    }

    /// Prints the error, if any, and gives the exit status.
    pub fn finish(&self, outcome: Result<()>) -> u8 {
        self.watchdog.stop();
        let Err(error) = outcome else { return 0 };
        let status = report(&error);
        if status == INTERRUPTED {
            self.signals.resume();
        }
        status
    }
}

/// Prints `error`, and gives its exit status.
fn report(error: &Error) -> u8 {
    if error.is_closed_pipe() {
        return CLOSED_PIPE;
    }
    let _ = writeln!(io::stderr(), "error: {}", error.spelled(Mention::flag));
    match error.kind() {
        ErrorKind::Usage => 2,
        ErrorKind::NoPacking => 3,
        ErrorKind::Limit => 4,
        // EX_SOFTWARE of sysexits.h.
        ErrorKind::Internal => 70,
        ErrorKind::Interrupted => INTERRUPTED,
        _ => 1,
    }
}

/// `path` as one word of a shell command that no program takes for an option.
pub fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    shell_quoted(&if text.starts_with('-') { format!("./{text}") } else { text })
}
