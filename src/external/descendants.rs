//! The processes that descend from this one: what they use, and signals to them all.

use std::collections::HashMap;
use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, Signal, System};

/// The descendants, as of the last look.
#[derive(Default)]
pub(super) struct Descendants {
    system: Option<System>,
    members: Vec<Pid>,
    /// The CPU time of each that has been seen, in milliseconds.
    cpu: HashMap<Pid, u64>,
}

impl Descendants {
    /// Looks for descendants among all of the machine's processes, which takes milliseconds. The
    /// process `spared` does not count.
    pub fn search(&mut self, spared: Option<u32>) {
        self.system = self.system.take().or_else(|| System::new().ok());
        let Some(system) = &mut self.system else { return };
        system.refresh_processes_specifics(
            ProcessesToUpdate::All,
            true,
            ProcessRefreshKind::nothing().without_tasks(),
        );
        let mut children = HashMap::<Pid, Vec<Pid>>::new();
        for (&id, process) in system.processes().iter().filter(|it| Some(it.0.as_u32()) != spared) {
            process
                .parent()
                .into_iter()
                .for_each(|parent| children.entry(parent).or_default().push(id));
        }
        self.members.clear();
        let mut parents = vec![Pid::from_u32(std::process::id())];
        while let Some(parent) = parents.pop() {
            let found = children.remove(&parent).unwrap_or_default();
            parents.extend(&found);
            self.members.extend(found);
        }
    }

    /// The memory that the known descendants hold, and the CPU time that they have had.
    pub fn measure(&mut self) -> (u64, Duration) {
        let Some(system) = &mut self.system else { return Default::default() };
        let facts = ProcessRefreshKind::nothing().with_memory().with_cpu().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&self.members), true, facts);
        self.members.retain(|&id| system.process(id).is_some());
        let mut memory = 0;
        for process in self.members.iter().filter_map(|&id| system.process(id)) {
            memory += process.memory();
            self.cpu.insert(process.pid(), process.accumulated_cpu_time());
        }
        (memory, Duration::from_millis(self.cpu.values().sum()))
    }

    pub fn signal(&self, signal: Signal) {
        let members = self.members.iter().filter_map(|&id| self.system.as_ref()?.process(id));
        members.for_each(|process| _ = process.kill_with(signal));
    }
}
