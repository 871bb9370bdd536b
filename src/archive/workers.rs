//! Many independent tasks at once, within one memory limit and under one progress bar.
//!
//! Workers split the memory and the threads evenly. A task that needs more than its share waits
//! until the others are done, and then runs alone with all of it. So whether a task fits does not
//! depend on the number of workers, nor on what else happened to be running.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Result};
use crate::parallel::lock;

/// What one task may use.
pub(crate) struct Share {
    /// Its time limit starts with the task.
    pub control: Control,
    is_all: bool,
    peak: Arc<AtomicU64>,
}

impl Share {
    /// The most memory that the task has reported.
    pub fn peak(&self) -> u64 {
        self.peak.load(Relaxed)
    }

    /// Tells the task's own failure, which is the inner error and goes on record, from one that
    /// the task must return: that stops all work, or has the task run again alone.
    pub fn own_failure<T>(&self, outcome: Result<T>) -> Result<Result<T>> {
        let stops_all =
            |error: &Error| matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::Internal);
        match outcome {
            Err(error) if stops_all(&error) || self.is_outgrown(&error) => Err(error),
            outcome => Ok(outcome),
        }
    }

    /// Whether `error` shows that the task needs more than its share of the memory.
    fn is_outgrown(&self, error: &Error) -> bool {
        let has_time = self.control.time_left() != Some(Duration::ZERO);
        error.kind() == ErrorKind::Limit && has_time && !self.is_all
    }
}

/// `control` for the work between tasks, to which the time limit does not apply.
pub(crate) fn untimed(control: &Control) -> Control {
    control.clone().with_time_limit(Duration::MAX)
}

/// The outcomes of `work` on each of `tasks`, in order, from at most `workers` threads.
pub(crate) fn run<J: Sync, T: Send>(
    stage: &'static str,
    tasks: &[J],
    workers: usize,
    control: &Control,
    work: impl Fn(&J, &Share) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let outcomes = Mutex::new(Vec::from_iter(tasks.iter().map(|_| None)));
    run_each(stage, tasks.len(), workers, control, &|at, share| {
        work(&tasks[at], share).map(|outcome| lock(&outcomes)[at] = Some(outcome))
    })?;
    Ok(lock(&outcomes).drain(..).flatten().collect())
}

/// The part of [`run`] that need not be compiled for each kind of task. A task is its position.
fn run_each(
    stage: &'static str,
    total: usize,
    workers: usize,
    control: &Control,
    work: &(dyn Fn(usize, &Share) -> Result<()> + Sync),
) -> Result<()> {
    let board = Arc::new(Board { stage, total, done: 0.into(), control: untimed(control) });
    let (outgrown, stop) = (Mutex::new(Vec::new()), OnceLock::new());
    let attempt = |at: usize, workers: usize| {
        let share = board.share(control, workers);
        match board.show().and_then(|()| work(at, &share)) {
            Ok(()) => _ = board.done.fetch_add(1, Relaxed),
            Err(error) if share.is_outgrown(&error) => lock(&outgrown).push(at),
            Err(error) => drop(stop.set(error)),
        }
    };

    let (workers, unclaimed) = (workers.min(total).max(1), AtomicUsize::new(0));
    let take_turns = || {
        let claims = std::iter::repeat_with(|| unclaimed.fetch_add(1, Relaxed));
        claims
            .take_while(|&at| at < total && stop.get().is_none())
            .for_each(|at| attempt(at, workers));
    };
    std::thread::scope(|scope| {
        for _ in 1..workers {
            // Without the extra thread the work is merely slower.
            let _ = std::thread::Builder::new().spawn_scoped(scope, take_turns);
        }
        take_turns();
    });
    let again = std::mem::take(&mut *lock(&outgrown));
    again.into_iter().take_while(|_| stop.get().is_none()).for_each(|at| attempt(at, 1));

    stop.into_inner().map_or(Ok(()), Err)
}

/// The progress of all tasks together.
struct Board {
    stage: &'static str,
    total: usize,
    done: AtomicUsize,
    control: Control,
}

impl Board {
    fn show(&self) -> Result<()> {
        self.control.checkpoint(Progress::new(self.stage, self.done.load(Relaxed), self.total))
    }

    fn share(self: &Arc<Self>, whole: &Control, workers: usize) -> Share {
        let peak = Arc::new(AtomicU64::new(0));
        let (board, seen) = (self.clone(), peak.clone());
        let mut control =
            whole.clone().with_threads(whole.threads() / workers).with_observer(move |now| {
                seen.fetch_max(now.memory, Relaxed);
                // The task's own control sees the same cancel flag.
                let _ = board.show();
            });
        if let Some(bytes) = whole.memory_left() {
            control = control.with_max_memory(bytes / workers as u64);
        }
        if let Some(limit) = whole.time_limit() {
            control = control.with_time_limit(limit);
        }
        Share { control, is_all: workers == 1, peak }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_internal_error_stops_the_work_and_is_no_failure_of_a_task() {
        let outcome = run("testing", &[()], 1, &Control::default(), |(), share| {
            Ok(share.own_failure::<()>(Err(Error::internal("a test")))?.is_ok())
        });
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Internal);
    }

    #[test]
    fn a_task_fits_or_not_whatever_the_number_of_workers() {
        let (needs, control) =
            ([10, 900, 20, 1001, 400, 30], Control::default().with_max_memory(1000));
        for workers in [1, 2, 5, 50] {
            let granted = AtomicU64::new(0);
            let fits = run("testing", &needs, workers, &control, |&need, share| {
                let own = share.control.memory_left().unwrap();
                assert!(granted.fetch_add(own, Relaxed) + own <= 1000);
                let outcome = share.control.checkpoint(Progress::default().memory(need));
                granted.fetch_sub(own, Relaxed);
                Ok(share.own_failure(outcome)?.is_ok())
            });
            assert_eq!(fits.unwrap(), [true, true, true, false, true, true]);
        }
    }
}
