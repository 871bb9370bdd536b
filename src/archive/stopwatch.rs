//! Wall and CPU time of one task, while others run in the same process.

use std::time::{Duration, Instant};

use crate::parallel::on_every_thread;

/// The time that some work took.
#[derive(Clone, Copy)]
pub(super) struct TimeSpent {
    pub wall: Duration,
    /// `None` where the system does not tell.
    pub cpu: Option<Duration>,
}

/// Times the calling thread and its helpers.
pub(super) struct Stopwatch {
    threads: usize,
    wall: Instant,
    cpu: Option<Duration>,
    spent: TimeSpent,
}

impl Stopwatch {
    /// A running one, for work on so many `threads`.
    pub fn start(threads: usize) -> Self {
        let cpu = cpu_time(threads);
        let spent = TimeSpent { wall: Duration::ZERO, cpu: Some(Duration::ZERO) };
        Self { threads, wall: Instant::now(), cpu, spent }
    }

    /// Stops it, and gives the time for which it has run in all.
    pub fn stop(&mut self) -> TimeSpent {
        self.spent.wall += self.wall.elapsed();
        let lap = cpu_time(self.threads).zip(self.cpu).map(|(now, then)| now.saturating_sub(then));
        self.spent.cpu = self.spent.cpu.zip(lap).map(|(before, lap)| before + lap);
        self.spent
    }

    pub fn resume(&mut self) {
        *self = Self { spent: self.spent, ..Self::start(self.threads) };
    }
}

/// To the microsecond.
pub(crate) fn in_seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

fn cpu_time(threads: usize) -> Option<Duration> {
    on_every_thread(threads, thread_cpu_time).into_iter().sum()
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library has no clock of CPU time")]
fn thread_cpu_time() -> Option<Duration> {
    // SAFETY: All zeros are a valid `timespec`, and the call only fills it in.
    let (status, time) = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        (libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time), time)
    };
    (status == 0).then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

#[cfg(not(unix))]
fn thread_cpu_time() -> Option<Duration> {
    None
}
