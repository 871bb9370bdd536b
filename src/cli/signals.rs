//! Ctrl-C and `kill`: at once while there is nothing to tidy, else through the job's cancel flag.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

pub struct Signals {
    /// Whether a signal ends the program on the spot.
    idle: Arc<AtomicBool>,
    pub cancel: Arc<AtomicBool>,
    /// The signal that set `cancel`.
    caught: Arc<AtomicUsize>,
}

impl Signals {
    /// If a handler cannot be installed, its signal just keeps its usual effect.
    pub fn install() -> Self {
        let idle = Arc::new(AtomicBool::new(true));
        let signals = Self { idle, cancel: Arc::default(), caught: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            let _ = flag::register_conditional_default(signal, signals.idle.clone());
            let _ = flag::register_usize(signal, signals.caught.clone(), signal as usize);
            let _ = flag::register(signal, signals.cancel.clone());
        }
        // A write past `ulimit -f` then fails as one to a full disk does.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        signals
    }

    /// Runs `work`, during which a signal only sets the cancel flag.
    pub fn deferred<T>(&self, work: impl FnOnce() -> T) -> T {
        let was_idle = self.idle.swap(false, Ordering::SeqCst);
        let outcome = work();
        self.idle.store(was_idle, Ordering::SeqCst);
        outcome
    }

    /// Ends the program by the signal that was caught, so that a shell's loop around it stops too.
    pub fn resume(&self) {
        if let signal @ 1.. = self.caught.load(Ordering::SeqCst) {
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }
}
