//! The machine, and turns on its cores.
//!
//! Shards that GNU parallel starts on one machine know nothing of each other. So a run holds one of
//! the archive's locks for each of its threads, and a machine has as many such locks as cores.

use std::collections::BTreeSet;
use std::num::NonZero;
use std::sync::Mutex;

use sysinfo::{CpuRefreshKind, MemoryRefreshKind, System};

use crate::archive::Machine;
use crate::archive::lock::{self, Lock, Locks};
use crate::error::Result;
use crate::parallel;

/// The cores that this process may use.
pub(super) fn available() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
}

/// What the system tells of this machine.
pub(super) fn this_machine() -> Machine {
    let mut system = System::new().ok();
    if let Some(system) = &mut system {
        system.refresh_cpu_list(CpuRefreshKind::nothing());
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    }
    let processors = system.as_ref().map_or(&[][..], System::cpus);
    let name = System::long_os_version().unwrap_or_else(|_| std::env::consts::OS.into());
    Machine {
        host: System::host_name().unwrap_or_default(),
        system: format!("{name}, {}", System::cpu_arch()),
        processor: processors.first().map_or("", |it| it.brand()).trim().into(),
        cores: processors.len().max(available()),
        memory_bytes: system.as_ref().map_or(0, System::total_memory),
    }
}

pub(super) struct Cores<'a> {
    locks: &'a Locks,
    machine: &'a Machine,
    /// Those that this process holds. A lock does not keep its own process out.
    held: Mutex<BTreeSet<usize>>,
}

/// Some cores, held until this is dropped.
pub(super) struct CoreTurn<'a> {
    held: &'a Mutex<BTreeSet<usize>>,
    locks: Vec<(usize, Lock<'a>)>,
}

impl<'a> Cores<'a> {
    pub fn new(locks: &'a Locks, machine: &'a Machine) -> Self {
        Self { locks, machine, held: Mutex::default() }
    }

    /// `None` unless so many are free.
    pub fn try_take(&self, count: usize) -> Result<Option<CoreTurn<'_>>> {
        let (mut held, mut locks) = (parallel::lock(&self.held), Vec::new());
        for core in (0..self.machine.cores).filter(|core| !held.contains(core)) {
            if locks.len() < count {
                let key = lock::key(&format!("core {core} of {}", self.machine.host));
                locks.extend(self.locks.try_lock(key)?.map(|lock| (core, lock)));
            }
        }
        if locks.len() < count {
            return Ok(None);
        }
        held.extend(locks.iter().map(|(core, _)| *core));
        Ok(Some(CoreTurn { held: &self.held, locks }))
    }
}

impl Drop for CoreTurn<'_> {
    fn drop(&mut self) {
        let mut held = parallel::lock(self.held);
        self.locks.drain(..).for_each(|(core, _lock)| _ = held.remove(&core));
    }
}
