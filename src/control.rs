//! How a caller bounds, watches and cancels long work.
//!
//! A stage keeps the limits by calling [`Control::checkpoint`] now and then, or through a [`Tally`]
//! if its steps are small. Memory is counted by hand, and only for tables that an input can make
//! large: a stage states the bytes of its own in each [`Progress`], and [`Control::holding`] adds
//! those that its callers keep. Scratch space and tables of a few megabytes at most are not counted.

mod tally;

use std::fmt;
use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rust_decimal::Decimal;

pub(crate) use self::tally::{Tally, heap};
use crate::error::{Error, ErrorKind, Result};
use crate::text::{bytes, counted};

/// Threads, limits, cancellation and progress reporting for one job.
///
/// The default uses every core and sets no limit. Results never depend on the number of threads.
#[derive(Clone)]
pub struct Control {
    threads: usize,
    max_memory: Option<u64>,
    /// When the clock started, and how long it may run.
    time_limit: Option<(Instant, Duration)>,
    work_limit: Option<u64>,
    cancel: Arc<AtomicBool>,
    /// Whether the process is past the memory limit, whatever the count says.
    memory_alarm: Arc<AtomicBool>,
    observer: Option<Observer>,
    /// Bytes that finished stages still hold while the current one runs.
    held: u64,
}

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// How far the current stage has come.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, such as "building the graph".
    pub stage: &'static str,
    /// Steps of this stage that are done.
    pub done: u64,
    /// Steps in this stage; 0 when unknown.
    pub total: u64,
    /// States of the recursion seen so far.
    pub states: u64,
    /// Arcs made so far.
    pub arcs: u64,
    /// Bytes that the job's tables hold or are about to take.
    pub memory: u64,
    /// The objective of the best packing so far.
    pub best: Option<Decimal>,
    /// The best proved bound on the objective. In a partial job there is none until the worth is
    /// proved the most.
    pub bound: Option<Decimal>,
    /// In a partial job, the worth of the best packing so far.
    pub worth: Option<Decimal>,
    /// The best proved upper bound on that worth.
    pub worth_bound: Option<Decimal>,
    /// Nodes of the search tree that are done.
    pub nodes: u64,
}

impl Progress {
    pub(crate) fn new(stage: &'static str, done: usize, total: usize) -> Self {
        Self { stage, done: done as u64, total: total as u64, ..Self::default() }
    }

    pub(crate) fn states(self, states: usize) -> Self {
        Self { states: states as u64, ..self }
    }

    pub(crate) fn arcs(self, arcs: usize) -> Self {
        Self { arcs: arcs as u64, ..self }
    }

    pub(crate) fn memory(self, memory: usize) -> Self {
        Self { memory: memory as u64, ..self }
    }

    /// The share by which a better packing could beat the best so far, in percent: in worth while
    /// that is open, and then in the objective.
    pub fn gap_in_percent(&self) -> Option<Decimal> {
        let open_worth = self.worth_bound.zip(self.worth).filter(|(most, worth)| most > worth);
        let (whole, other) = open_worth.or(self.best.zip(self.bound))?;
        whole.checked_sub(other)?.checked_div(whole)?.abs().checked_mul(Decimal::ONE_HUNDRED)
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.stage)?;
        if self.total > 0 {
            write!(f, ", {:.0}% through", 100.0 * self.done as f64 / self.total as f64)?;
        }
        for (number, noun) in [(self.states, "state"), (self.arcs, "arc"), (self.nodes, "node")] {
            if number > 0 {
                write!(f, ", {}", counted(number, noun))?;
            }
        }
        let worths = [(self.worth, "worth"), (self.worth_bound, "at most")];
        for (value, noun) in [(self.best, "best"), (self.bound, "bound")].into_iter().chain(worths)
        {
            value.iter().try_for_each(|value| write!(f, ", {noun} {value}"))?;
        }
        if let Some(percent) = self.gap_in_percent() {
            write!(f, ", gap {:.2}%", percent.round_dp(2))?;
        }
        if self.memory > 0 {
            write!(f, ", {}", bytes(self.memory))?;
        }
        Ok(())
    }
}

impl Default for Control {
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, NonZero::get),
            max_memory: None,
            time_limit: None,
            work_limit: None,
            cancel: Arc::default(),
            memory_alarm: Arc::default(),
            observer: None,
            held: 0,
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("threads", &self.threads)
            .field("max_memory", &self.max_memory)
            .field("time_limit", &self.time_limit())
            .finish_non_exhaustive()
    }
}

impl Control {
    /// Uses at most this many threads, and at least one.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Stops with [`ErrorKind::Limit`] before the job's tables pass this many bytes.
    #[must_use]
    pub fn with_max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Stops once this much time has passed, counted from now.
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some((Instant::now(), limit)), ..self }
    }

    /// Stops the built-in solver after this much work, with the same result on every machine.
    /// A unit is roughly one arithmetic step, and a core does about a billion a second.
    #[must_use]
    pub fn with_work_limit(self, work: u64) -> Self {
        Self { work_limit: Some(work), ..self }
    }

    /// Stops soon after `flag` becomes true.
    #[must_use]
    pub fn with_cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: flag, ..self }
    }

    /// Takes the memory limit as reached while `flag` is true.
    #[must_use]
    pub fn with_memory_alarm(self, flag: Arc<AtomicBool>) -> Self {
        Self { memory_alarm: flag, ..self }
    }

    /// Calls `observer` as the work goes on: often, and from any thread.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// The bytes that the current stage may take.
    pub(crate) fn memory_left(&self) -> Option<u64> {
        self.max_memory.map(|limit| limit.saturating_sub(self.held))
    }

    pub(crate) fn time_limit(&self) -> Option<Duration> {
        self.time_limit.map(|(_, limit)| limit)
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.time_limit.map(|(start, limit)| limit.saturating_sub(start.elapsed()))
    }

    pub(crate) fn work_limit(&self) -> Option<u64> {
        self.work_limit
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    /// The control for a stage that runs while its caller keeps `bytes` more in memory.
    pub(crate) fn holding(&self, bytes: usize) -> Self {
        Self { held: self.held.saturating_add(bytes as u64), ..self.clone() }
    }

    /// The control for work that must be done even after the time limit or a cancellation.
    pub(crate) fn memory_only(&self) -> Self {
        Self { time_limit: None, cancel: Arc::default(), ..self.clone() }
    }

    /// Reports progress, and fails if the job must stop.
    ///
    /// Stages count their own tables and call this *before* they grow them, so the memory limit
    /// holds per job, and on any platform.
    pub(crate) fn checkpoint(&self, mut progress: Progress) -> Result<()> {
        progress.memory = progress.memory.saturating_add(self.held);
        if self.is_cancelled() {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        let is_alarmed = self.memory_alarm.load(Ordering::Relaxed);
        if let Some(limit) = self.max_memory.filter(|&it| progress.memory > it || is_alarmed) {
            let limit = bytes(limit);
            return Err(Error::limit(format!(
                "reached the memory limit of {limit} while {progress}"
            )));
        }
        if let Some((_, limit)) = self.time_limit.filter(|(start, limit)| start.elapsed() >= *limit)
        {
            let limit = limit.as_secs_f64();
            return Err(Error::limit(format!(
                "reached the time limit of {limit} s while {progress}"
            )));
        }
        if let Some(observer) = &self.observer {
            observer(&progress);
        }
        Ok(())
    }
}
