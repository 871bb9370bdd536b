//! Signals that end the program: at once while there is nothing to tidy, and else through the
//! job's cancel flag.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

#[derive(Clone)]
pub struct Signals {
    /// Whether a signal ends the program on the spot.
    idle: Arc<AtomicBool>,
    pub cancel: Arc<AtomicBool>,
    /// The signal that set `cancel`.
    caught: Arc<AtomicUsize>,
}

impl Signals {
    /// The process has one set of handlers, however often a command runs in it.
    pub fn install() -> Self {
        static INSTALLED: OnceLock<Signals> = OnceLock::new();
        INSTALLED.get_or_init(Self::register).clone()
    }

    /// If a handler cannot be installed, its signal just keeps its usual effect.
    fn register() -> Self {
        let idle = Arc::new(AtomicBool::new(true));
        let signals = Self { idle, cancel: Arc::default(), caught: Arc::default() };
        for signal in [SIGINT, SIGTERM].into_iter().chain(other_endings()) {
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

/// What a closed terminal, Ctrl-\, `ulimit -t` and batch schedulers send. One that is ignored, as
/// under `nohup`, stays so.
#[cfg(unix)]
#[allow(unsafe_code, reason = "`signal_hook` cannot tell whether a signal is ignored")]
fn other_endings() -> impl Iterator<Item = c_int> {
    use libc::{SIGALRM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU};

    [SIGHUP, SIGQUIT, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2].into_iter().filter(|&signal| {
        // SAFETY: All zeros are a valid `sigaction`, and with no new action the call only fills it.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == libc::SIG_DFL
        }
    })
}

#[cfg(not(unix))]
fn other_endings() -> impl Iterator<Item = c_int> {
    std::iter::empty()
}
