//! Counts the solver's work, so that its choices never depend on the clock.

use crate::control::{Control, Progress};
use crate::error::{Error, Result};

/// Work between two looks at the clock: about a millisecond.
const CHECK_EVERY: u64 = 1_000_000;

/// A meter of work, in units of roughly a nanosecond, tied to the caller's limits.
pub(super) struct Effort<'a> {
    control: &'a Control,
    spent: u64,
    next_check: u64,
    /// The most work in all.
    allowance: u64,
    /// Bytes, per [`Holder`].
    held: [usize; 4],
    /// The state of a SplitMix64 generator, which starts the same in every run.
    dice: u64,
}

/// The parts of the solver that take much memory.
#[derive(Clone, Copy)]
pub(super) enum Holder {
    Master,
    Pricing,
    Dive,
    Tree,
}

impl<'a> Effort<'a> {
    pub fn new(control: &'a Control, allowance: u64) -> Self {
        Self {
            control,
            spent: 0,
            next_check: CHECK_EVERY.min(allowance),
            allowance,
            held: [0; 4],
            dice: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn is_used_up(&self) -> bool {
        self.spent > self.allowance
    }

    /// Counts `work`, and fails if it is past the allowance or the caller wants the job to stop.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.spent += work as u64;
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    /// Declares what `holder` is about to take in all, and fails if that is too much.
    pub fn hold(&mut self, holder: Holder, bytes: usize) -> Result<()> {
        let before = std::mem::replace(&mut self.held[holder as usize], bytes);
        if bytes > before { self.check() } else { Ok(()) }
    }

    /// A random number in `0.0..1.0`.
    pub fn random(&mut self) -> f64 {
        self.dice = self.dice.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.dice ^ (self.dice >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed >> 11) as f64 / (1u64 << 53) as f64
    }

    fn check(&mut self) -> Result<()> {
        if self.is_used_up() {
            return Err(Error::limit("used up the work allowed"));
        }
        self.next_check = self.allowance.min(self.spent + CHECK_EVERY);
        self.control.checkpoint(
            Progress::new("searching for packings", 0, 0).memory(self.held.iter().sum()),
        )
    }
}
