//! Amounts of memory and time as users type them, and the memory that the machine allows.

use std::time::Duration;

use sysinfo::{MemoryRefreshKind, Process, ProcessRefreshKind, ProcessesToUpdate, System};

pub use crate::text::parse_bytes as memory;

/// The share of the memory that the system allows which a job may take by default.
const DEFAULT_SHARE: f64 = 0.8;

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or_else(|| "give a positive number of seconds, such as 60 or 0.5".into())
}

/// The limit for a command whose user `asked` for one, or did not.
pub fn max_memory(asked: Option<u64>) -> Option<u64> {
    match asked {
        Some(asked) => Some(ulimit().map(share).map_or(asked, |most| asked.min(most))),
        None => default_memory(),
    }
}

/// Most of the memory that this process may use, if the system tells.
pub fn default_memory() -> Option<u64> {
    physical_memory().into_iter().chain(ulimit()).min().map(share)
}

fn share(bytes: u64) -> u64 {
    (bytes as f64 * DEFAULT_SHARE) as u64
}

/// The memory of the machine, or of the cgroup if that is less.
fn physical_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    // A batch scheduler limits the job's own cgroup, and a container the one at the root.
    let own = own_process(&mut system, ProcessRefreshKind::nothing());
    let cgroup = own.and_then(Process::cgroup_limits).or_else(|| system.cgroup_limits());
    let cgroup = cgroup.map(|limits| limits.total_memory);
    cgroup.into_iter().chain([system.total_memory()]).filter(|&it| it > 0).min()
}

/// The lower of `ulimit -v` and `ulimit -d`, in bytes.
#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library cannot ask for these limits")]
fn ulimit() -> Option<u64> {
    let current = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `getrlimit` only fills in `limit`.
        let is_known = unsafe { libc::getrlimit(resource, &raw mut limit) } == 0;
        let is_set = is_known && limit.rlim_cur != libc::RLIM_INFINITY;
        is_set.then(|| u128::from(limit.rlim_cur).try_into().unwrap_or(u64::MAX))
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(current).min()
}

#[cfg(not(unix))]
fn ulimit() -> Option<u64> {
    None
}

/// glibc reserves 64 MB of addresses for each thread that allocates, which `ulimit -v` counts. Under
/// such a limit, this makes the threads share.
#[allow(unsafe_code, reason = "the standard library cannot tune the allocator")]
pub fn save_addresses() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if ulimit().is_some() {
        // SAFETY: `mallopt` takes plain numbers, and may be called at any time.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// A gauge of the memory that this process occupies.
#[derive(Default)]
pub struct ResidentMemory(Option<System>);

impl ResidentMemory {
    /// 0 if the system does not tell.
    pub fn bytes(&mut self) -> u64 {
        self.0 = self.0.take().or_else(|| System::new().ok());
        let memory = ProcessRefreshKind::nothing().with_memory();
        self.0.as_mut().and_then(|system| own_process(system, memory)).map_or(0, Process::memory)
    }
}

fn own_process(system: &mut System, facts: ProcessRefreshKind) -> Option<&Process> {
    let pid = sysinfo::get_current_pid().ok()?;
    let own = ProcessesToUpdate::Some(&[pid]);
    system.refresh_processes_specifics(own, false, facts.without_tasks());
    system.process(pid)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_sizes_and_refuses_what_is_likely_a_slip() {
        let sizes = ["500M", "1.5 GB", "2GiB", "64kb", "8000000"].map(|text| memory(text).unwrap());
        assert_eq!(sizes, [500_000_000, 1_500_000_000, 2 << 30, 64_000, 8_000_000]);
        for text in ["", "4096", "0G", "-1G", "G", "4 gigs", "nan"] {
            assert!(memory(text).is_err(), "{text}");
        }
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert!(["0", "-1", "inf", "soon"].iter().all(|text| seconds(text).is_err()));
    }
}
