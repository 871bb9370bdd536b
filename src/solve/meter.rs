//! Counts the solver's work and its large tables.
//!
//! Every choice of the solver goes by counted work and never by the clock, so a run gives the same
//! result on every machine. The caller's limits are looked at as the count grows.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::tuning::{CHECK_INTERVAL, OVERTIME};
use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Message, Result, message};
use crate::parallel;

/// One thread's count of work, in units of roughly a nanosecond, tied to the caller's limits.
pub struct Meter<'a> {
    /// `None` if only `overtime` can stop the work.
    control: Option<&'a Control>,
    /// What the observer is told.
    pub progress: Progress,
    /// The bytes of all [`Lease`]s.
    memory: Arc<AtomicUsize>,
    threads: usize,
    spent: u64,
    next_check: u64,
    /// The work that may still be done after a stop. Without a control, it is the limit on all
    /// work.
    overtime: u64,
}

/// The memory of a table that can be large. It counts against the limit until this is dropped.
pub struct Lease {
    memory: Arc<AtomicUsize>,
    bytes: usize,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self {
            control: Some(control),
            threads: control.threads(),
            overtime: OVERTIME,
            ..Self::unlimited()
        }
    }

    /// A meter for work that must be finished whatever the limits.
    pub fn unlimited() -> Self {
        Self {
            control: None,
            progress: Progress::new("searching for packings", 0, 0),
            memory: Arc::default(),
            threads: 1,
            spent: 0,
            next_check: CHECK_INTERVAL,
            overtime: u64::MAX,
        }
    }

    /// A meter that stops after about `work`, and for nothing else.
    pub fn limited_to(work: u64) -> Self {
        Self { overtime: work, ..Self::unlimited() }
    }

    /// Runs `work` although the caller wants the search to stop. It may use what is left of the
    /// overtime, and `extra` beyond that.
    pub fn in_overtime(
        &mut self,
        extra: u64,
        work: impl FnOnce(&mut Meter) -> Result<()>,
    ) -> Result<()> {
        let mut meter =
            Meter { overtime: self.overtime.saturating_add(extra), ..Meter::unlimited() };
        let outcome = work(&mut meter);
        self.overtime = self.overtime.min(meter.overtime.saturating_sub(meter.spent));
        outcome
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The reading of the meter once `work` more is done.
    pub fn after(&self, work: u64) -> u64 {
        self.spent.saturating_add(work)
    }

    /// Counts `work`, and fails if the caller wants the search to stop.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.spent += work as u64;
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    /// Counts `work` that is done, and whose result must not be lost to a stop.
    pub fn count(&mut self, work: u64) {
        self.spent += work;
    }

    /// Reports progress, and fails if the caller wants the search to stop.
    pub fn check(&mut self) -> Result<()> {
        let progress = self.progress.memory(self.memory.load(Ordering::Relaxed));
        match self.control {
            Some(control) => control.checkpoint(progress)?,
            None if self.spent > self.overtime => return Err(Error::limit("used up the overtime")),
            None => {}
        }
        self.next_check = self.spent + CHECK_INTERVAL;
        Ok(())
    }

    /// Counts `bytes` that are already allocated. The next check compares them with the limit.
    pub fn lease(&self, bytes: usize) -> Lease {
        self.memory.fetch_add(bytes, Ordering::Relaxed);
        Lease { memory: Arc::clone(&self.memory), bytes }
    }

    /// Declares that the holder of `lease` is about to take `bytes` in all.
    pub fn resize(&mut self, lease: &mut Lease, bytes: usize) -> Result<()> {
        // No allocation is this large, and the sum of a few such numbers does not overflow.
        let bytes = bytes.min(usize::MAX / 4);
        let before = std::mem::replace(&mut lease.bytes, bytes);
        let change = bytes.wrapping_sub(before);
        let total = self.memory.fetch_add(change, Ordering::Relaxed).wrapping_add(change);
        let limit = self.control.and_then(Control::memory_left);
        if limit.is_some_and(|limit| total as u64 > limit) { self.check() } else { Ok(()) }
    }

    /// Calls `run` on each task with a meter of its own, on several threads if `parallel`, and
    /// counts their work. Tasks share nothing, so the outcome does not depend on the threads.
    pub fn fork<T: Send>(
        &mut self,
        tasks: &mut [T],
        parallel: bool,
        run: impl Fn(&mut T, &mut Meter) -> Result<()> + Sync,
    ) -> Result<()> {
        let workers = if parallel { self.threads.min(tasks.len()).max(1) } else { 1 };
        if workers == 1 {
            return tasks.iter_mut().try_for_each(|task| run(task, self));
        }
        let queue = Mutex::new(tasks.iter_mut());
        let next = || parallel::lock(&queue).next();
        let work = || {
            let (memory, threads) = (Arc::clone(&self.memory), self.threads.div_ceil(workers));
            let mut meter = Meter { memory, threads, spent: 0, next_check: 0, ..*self };
            let outcome = std::iter::from_fn(next).try_for_each(|task| run(task, &mut meter));
            (meter.spent, outcome)
        };
        let outcomes = parallel::on_threads(workers, work);
        self.spent += outcomes.iter().map(|outcome| outcome.0).sum::<u64>();
        // One thread's stop must not hide another's internal error.
        let stops = outcomes.into_iter().map(|outcome| stop_of(outcome.1));
        stops.collect::<Result<Vec<_>>>()?.into_iter().flatten().next().map_or(Ok(()), Err)
    }
}

/// The stop by the caller's limits or cancellation that ended some work, if any. The solver's
/// state is still true after such a stop. Any other error is passed on.
pub fn stop_of(outcome: Result<()>) -> Result<Option<Error>> {
    match outcome {
        Err(stop) if matches!(stop.kind(), ErrorKind::Limit | ErrorKind::Interrupted) => {
            Ok(Some(stop))
        }
        outcome => outcome.map(|()| None),
    }
}

/// The error for a search that ended with no packing, and no proof that there is none. It has one
/// remedy for a `stop` by the caller's limits, and another for the end of its work.
pub fn undecided(stop: Option<Error>, after_stop: Message, after_work: Message) -> Error {
    const OUTCOME: &str = "found no packing, and no proof that there is none";
    match stop {
        Some(stop) if stop.kind() == ErrorKind::Interrupted => stop,
        Some(stop) => Error::limit(message!("{OUTCOME}: {}", stop.cause())).help(after_stop),
        None => Error::limit(format!("{OUTCOME}, within the built-in solver's work limit"))
            .help(after_work),
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.memory.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}
