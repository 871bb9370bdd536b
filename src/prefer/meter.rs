//! Counts work and not time, so that a search that is not stopped always ends alike.

use crate::control::{Control, Progress};
use crate::error::Result;

/// The work between two looks at the caller's limits.
const WORK_PER_CHECK: u64 = 1_000_000;

/// A unit of work is about a nanosecond.
pub(super) struct Meter<'a> {
    control: &'a Control,
    pub progress: Progress,
    spent: u64,
    next_check: u64,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, progress: Progress::default(), spent: 0, next_check: WORK_PER_CHECK }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn after(&self, work: u64) -> u64 {
        self.spent.saturating_add(work)
    }

    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.spent += work as u64;
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    pub fn check(&mut self) -> Result<()> {
        self.next_check = self.spent + WORK_PER_CHECK;
        self.control.checkpoint(self.progress)
    }
}
