//! Long calls: within the caller's limits, without the GIL, and open to Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use std::{panic, thread};

use arcpack::Control;
use pyo3::prelude::*;

use crate::convert::Raise;

/// How often a waiting caller lets Python run its signal handlers.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// That of a main thread, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

/// Asking the system takes longer than a small job does.
static DEFAULT_MEMORY: LazyLock<Option<u64>> = LazyLock::new(arcpack::internal::default_memory);

/// The package's `Limits`, in which every number is positive.
#[derive(FromPyObject)]
pub struct Limits {
    seconds: Option<f64>,
    work: Option<u64>,
    threads: Option<usize>,
    memory: Option<u64>,
}

impl Limits {
    /// Runs `work` on a thread of its own. Python runs signal handlers only on its main thread, and
    /// only when asked, so the caller's thread must stay free to ask.
    ///
    /// If a handler raises, the work is cancelled and waited for, and that exception is the result.
    pub fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Control) -> arcpack::Result<T> + Send,
    ) -> PyResult<T> {
        match self.run_until_signal(py, work)? {
            (_, Some(raised)) => Err(raised),
            (outcome, None) => outcome.or_raise(),
        }
    }

    /// As [`Self::run`], but gives what came of the work beside any exception that cancelled it.
    pub fn run_until_signal<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Control) -> arcpack::Result<T> + Send,
    ) -> PyResult<(arcpack::Result<T>, Option<PyErr>)> {
        let cancel = Arc::new(AtomicBool::new(false));
        let control = self.control().with_cancel_flag(cancel.clone());
        py.detach(|| {
            thread::scope(|scope| {
                // Nothing is sent: the channel closes when the work ends, even by a panic.
                let (running, ended) = mpsc::channel::<()>();
                let worker = thread::Builder::new().stack_size(STACK_BYTES);
                let worker = worker.spawn_scoped(scope, move || {
                    let _running = running;
                    work(&control)
                })?;
                let mut raised = None;
                while raised.is_none()
                    && ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout)
                {
                    raised = Python::attach(|py| py.check_signals()).err();
                }
                cancel.store(true, Ordering::Relaxed);
                Ok((worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)), raised))
            })
        })
    }

    fn control(&self) -> Control {
        let mut control = Control::default();
        if let Some(limit) = self.seconds.and_then(|it| Duration::try_from_secs_f64(it).ok()) {
            control = control.with_time_limit(limit);
        }
        if let Some(work) = self.work {
            control = control.with_work_limit(work);
        }
        if let Some(threads) = self.threads {
            control = control.with_threads(threads);
        }
        if let Some(bytes) = self.memory.or(*DEFAULT_MEMORY) {
            control = control.with_max_memory(bytes);
        }
        control
    }
}
