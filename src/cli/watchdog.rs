//! The backstop for the limits: a thread that watches the process's memory and the clock.
//!
//! The library counts its own tables and looks at the clock between steps. That misses what a
//! dependency allocates, and a wait for a pipe. So a little past the memory limit the watchdog
//! makes the next checkpoint fail, and further past either limit it ends the program.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use super::limits::ResidentMemory;
use crate::Error;
use crate::io::output::Output;
use crate::parallel::lock;
use crate::text::bytes;

/// Checkpoints fail at this multiple of the memory limit.
const ALARM_FACTOR: f64 = 1.05;
/// The program ends at this multiple of either limit, which leaves room to be late within 1.25.
const END_FACTOR: f64 = 1.15;
/// Allowed on top, so that a job whose tables just fit a small limit is not ended for its code.
const PROGRAM_BYTES: u64 = 4_000_000;
/// Smaller limits count as these, since the program itself needs some memory and time.
const LEAST_MEMORY: u64 = 40_000_000;
const LEAST_TIME: Duration = Duration::from_secs(1);
/// The bytes a second by which a process can grow, which says how soon to look again.
const FASTEST_GROWTH: f64 = 8e9;
const SHORTEST_SLEEP: Duration = Duration::from_millis(1);
const LONGEST_SLEEP: Duration = Duration::from_millis(25);

#[derive(Default)]
pub struct Watchdog {
    /// Set while the process is past its memory limit.
    pub memory_alarm: Arc<AtomicBool>,
    limits: Arc<Mutex<Limits>>,
}

/// The limits that are still watched.
#[derive(Default)]
struct Limits {
    memory: Option<u64>,
    time: Option<Duration>,
}

impl Watchdog {
    /// Watches the limits. At one, it removes unfinished outputs and calls `end`, which exits.
    pub fn start(
        &self,
        max_memory: Option<u64>,
        time_limit: Option<Duration>,
        started: Instant,
        end: impl Fn(&Error) + Send + 'static,
    ) {
        *lock(&self.limits) = Limits { memory: max_memory, time: time_limit };
        let (limits, alarm) = (self.limits.clone(), self.memory_alarm.clone());
        let watch = move || {
            let (mut resident, mut used) = (ResidentMemory::default(), 0);
            loop {
                let Some(sleep) = lock(&limits).sleep(used) else { return };
                thread::sleep(sleep);
                used = resident.bytes();
                // Held to the end, so that the main thread cannot finish meanwhile.
                let limits = lock(&limits);
                alarm.store(used > limits.memory_times(ALARM_FACTOR), Ordering::Relaxed);
                if let Some(error) = limits.passed(used, started.elapsed())
                    && Output::abandon_all()
                {
                    end(&error);
                }
            }
        };
        // Without the thread, the counted limits still hold.
        let _ = thread::Builder::new().spawn(watch);
    }

    /// From now on, only checkpoints keep the time limit.
    pub fn lift_time_limit(&self) {
        lock(&self.limits).time = None;
    }

    pub fn stop(&self) {
        *lock(&self.limits) = Limits::default();
    }
}

impl Limits {
    fn memory_times(&self, factor: f64) -> u64 {
        let times = |limit: u64| (limit.max(LEAST_MEMORY) as f64 * factor) as u64;
        self.memory.map_or(u64::MAX, times).saturating_add(PROGRAM_BYTES)
    }

    /// How long no limit can be passed by much; `None` if none is watched.
    fn sleep(&self, used: u64) -> Option<Duration> {
        let room = self.memory_times(ALARM_FACTOR).saturating_sub(used);
        let sleep = Duration::from_secs_f64(room as f64 / FASTEST_GROWTH);
        let is_watching = self.memory.is_some() || self.time.is_some();
        is_watching.then(|| sleep.clamp(SHORTEST_SLEEP, LONGEST_SLEEP))
    }

    fn passed(&self, used: u64, elapsed: Duration) -> Option<Error> {
        if let Some(limit) = self.memory.filter(|_| used > self.memory_times(END_FACTOR)) {
            let error = Error::limit(format!("reached the memory limit of {}", bytes(limit)));
            return Some(error.help("raise --max-memory, or make the job smaller"));
        }
        let limit = self.time.filter(|&it| elapsed.div_f64(END_FACTOR) > it.max(LEAST_TIME))?;
        let error = Error::limit(format!("reached the time limit of {} s", limit.as_secs_f64()));
        Some(error.help("raise --time-limit, or make the job smaller"))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn memory_that_nothing_counts_raises_the_alarm_and_ends_the_program() {
        let (watchdog, (sender, endings)) = (Watchdog::default(), mpsc::channel());
        watchdog.start(Some(LEAST_MEMORY), None, Instant::now(), move |error| {
            let _ = sender.send(error.clone());
        });
        let _uncounted = std::hint::black_box(vec![1u8; 2 * LEAST_MEMORY as usize]);
        let error = endings.recv_timeout(Duration::from_secs(300)).unwrap();
        assert_eq!(error.message(), "reached the memory limit of 40.0 MB");
        assert!(watchdog.memory_alarm.load(Ordering::Relaxed));
        watchdog.stop();
    }
}
