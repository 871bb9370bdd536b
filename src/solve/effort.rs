//! Counts the solver's work, so that its choices never depend on the clock.

use crate::control::{Control, Progress};
use crate::error::Result;

/// Work between two looks at the clock: about a millisecond.
const CHECK_EVERY: u64 = 1_000_000;

/// A meter of work, in units of roughly a nanosecond, tied to the caller's limits.
pub(super) struct Effort<'a> {
    control: &'a Control,
    spent: u64,
    next_check: u64,
    /// What progress reports say is being done.
    pub stage: &'static str,
    /// Bytes held by the master's inverse, the pricing table and the open nodes.
    held: [usize; 3],
}

/// The parts of the solver that take much memory.
#[derive(Clone, Copy)]
pub(super) enum Holder {
    Master,
    Pricing,
    Tree,
}

impl<'a> Effort<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, spent: 0, next_check: CHECK_EVERY, stage: "packing greedily", held: [0; 3] }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Counts `work`, and fails if the caller wants the job to stop.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.spent += work as u64;
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    /// Declares what `holder` is about to take in all, and fails if that is too much.
    pub fn hold(&mut self, holder: Holder, bytes: usize) -> Result<()> {
        let before = std::mem::replace(&mut self.held[holder as usize], bytes);
        if bytes > before { self.check() } else { Ok(()) }
    }

    fn check(&mut self) -> Result<()> {
        self.next_check = self.spent + CHECK_EVERY;
        self.control.checkpoint(Progress::new(self.stage, 0, 0).memory(self.held.iter().sum()))
    }
}
