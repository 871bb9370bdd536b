//! Many independent jobs at once, within one memory limit and under one progress bar.
//!
//! Workers split the memory and the threads evenly. A job that needs more than its share waits
//! until the others are done, and then runs alone with all of it. So whether a job fits does not
//! depend on the number of workers, nor on what else happened to be running.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Result};

/// What one job may use.
pub(super) struct Share {
    /// Its time limit starts with the job.
    pub control: Control,
    is_all: bool,
    peak: Arc<AtomicU64>,
}

impl Share {
    /// The most memory that the job has reported.
    pub fn peak(&self) -> u64 {
        self.peak.load(Relaxed)
    }

    /// Sorts out how a step of a job ended. The outer error is for the job to return: it stops
    /// all work, or has the job run again alone. The inner one is the job's own, and final.
    pub fn settle<T>(&self, outcome: Result<T>) -> Result<Result<T>> {
        match outcome {
            Err(error) if error.kind() == ErrorKind::Interrupted || self.is_outgrown(&error) => {
                Err(error)
            }
            outcome => Ok(outcome),
        }
    }

    fn is_outgrown(&self, error: &Error) -> bool {
        let has_time = self.control.time_left() != Some(Duration::ZERO);
        error.kind() == ErrorKind::Limit && has_time && !self.is_all
    }
}

/// `control` for the work between jobs, to which the time limit does not apply.
pub(super) fn untimed(control: &Control) -> Control {
    control.clone().with_time_limit(Duration::MAX)
}

/// The outcomes of `work` on each of `jobs`, in order, from at most `workers` threads.
pub(super) fn run<J: Sync, T: Send>(
    stage: &'static str,
    jobs: &[J],
    workers: usize,
    control: &Control,
    work: impl Fn(&J, &Share) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let board =
        Arc::new(Board { stage, total: jobs.len(), done: 0.into(), control: untimed(control) });
    let outcomes = Mutex::new(Vec::with_capacity(jobs.len()));
    let (outgrown, stop) = (Mutex::new(Vec::new()), OnceLock::new());
    let attempt = |at: usize, workers: usize| {
        let share = board.share(control, workers);
        match board.show().and_then(|()| work(&jobs[at], &share)) {
            Ok(outcome) => {
                push(&outcomes, (at, outcome));
                board.done.fetch_add(1, Relaxed);
            }
            Err(error) if share.is_outgrown(&error) => push(&outgrown, at),
            Err(error) => drop(stop.set(error)),
        }
    };

    let (workers, unclaimed) = (workers.min(jobs.len()).max(1), AtomicUsize::new(0));
    let take_turns = || {
        let claims = std::iter::repeat_with(|| unclaimed.fetch_add(1, Relaxed));
        claims
            .take_while(|&at| at < jobs.len() && stop.get().is_none())
            .for_each(|at| attempt(at, workers));
    };
    std::thread::scope(|scope| {
        for _ in 1..workers {
            // Without the extra thread the work is merely slower.
            let _ = std::thread::Builder::new().spawn_scoped(scope, take_turns);
        }
        take_turns();
    });
    drain(&outgrown).into_iter().take_while(|_| stop.get().is_none()).for_each(|at| attempt(at, 1));

    let mut outcomes = drain(&outcomes);
    outcomes.sort_by_key(|&(at, _)| at);
    stop.into_inner().map_or_else(|| Ok(outcomes.into_iter().map(|(_, it)| it).collect()), Err)
}

fn push<T>(list: &Mutex<Vec<T>>, entry: T) {
    list.lock().unwrap_or_else(PoisonError::into_inner).push(entry);
}

fn drain<T>(list: &Mutex<Vec<T>>) -> Vec<T> {
    std::mem::take(&mut list.lock().unwrap_or_else(PoisonError::into_inner))
}

/// The progress of all jobs together.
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
                // The job's own control sees the same cancel flag.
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
    fn a_job_fits_or_not_whatever_the_number_of_workers() {
        let (needs, control) =
            ([10, 900, 20, 1001, 400, 30], Control::default().with_max_memory(1000));
        for workers in [1, 2, 5, 50] {
            let granted = AtomicU64::new(0);
            let fits = run("testing", &needs, workers, &control, |&need, share| {
                let own = share.control.memory_left().unwrap();
                assert!(granted.fetch_add(own, Relaxed) + own <= 1000);
                let outcome = share.control.checkpoint(Progress::default().memory(need));
                granted.fetch_sub(own, Relaxed);
                Ok(share.settle(outcome)?.is_ok())
            });
            assert_eq!(fits.unwrap(), [true, true, true, false, true, true]);
        }
    }
}
