//! Signs of life from long work: a bar on a terminal, and elsewhere an occasional line.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::Progress;
use crate::parallel::lock;

/// Work that ends sooner shows no bar.
const BAR_AFTER: Duration = Duration::from_millis(400);
const BAR_EVERY: Duration = Duration::from_millis(100);
/// Lines start this far apart, and thin out so that a long job does not fill its log.
const LINE_EVERY: Duration = Duration::from_secs(5);

pub struct ProgressLine {
    started: Instant,
    on_terminal: bool,
    state: Mutex<Schedule>,
}

struct Schedule {
    /// When to show progress next, counted from the start.
    due: Duration,
    bar: Option<ProgressBar>,
}

impl ProgressLine {
    pub fn new(started: Instant) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let on_terminal = std::io::stderr().is_terminal() && !is_dumb;
        let due = if on_terminal { BAR_AFTER } else { LINE_EVERY };
        Self { started, on_terminal, state: Mutex::new(Schedule { due, bar: None }) }
    }

    pub fn show(&self, progress: &Progress) {
        self.show_steps(progress.done, progress.total, progress);
    }

    pub fn show_steps(&self, done: u64, total: u64, text: impl Display) {
        let elapsed = self.started.elapsed();
        let Some(mut state) = self.state.try_lock().ok().filter(|state| elapsed >= state.due)
        else {
            return;
        };
        let message = format!("{} s: {text}", elapsed.as_secs());
        if self.on_terminal {
            state.due = elapsed + BAR_EVERY;
            let bar = state.bar.get_or_insert_with(new_bar);
            bar.set_length(total.max(1));
            bar.set_position(done);
            bar.set_message(message);
        } else {
            state.due = elapsed + LINE_EVERY.max(elapsed / 4);
            let _ = writeln!(std::io::stderr(), "{message}");
        }
    }

    /// Takes the bar off the screen until there is more progress.
    pub fn clear(&self) {
        if let Some(bar) = lock(&self.state).bar.take() {
            bar.finish_and_clear();
        }
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} [{bar:12}] {wide_msg}");
    ProgressBar::new(1).with_style(style.expect("a valid template").progress_chars("=> "))
}
