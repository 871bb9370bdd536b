//! A child process that does not outlive us.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

pub(super) use self::platform::{adopt_orphans, collect_orphans, start_afresh};

/// A running command. Dropping it kills the command and, on Unix, its process group.
pub(super) struct Process {
    child: Child,
    started: Instant,
    /// Once it has ended, and its id may be another's.
    ended: Option<(ExitStatus, Option<ResourceUsage>)>,
    guard: Option<platform::Guard>,
}

/// What a process used, with the children that it waited for.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct ResourceUsage {
    pub cpu: Duration,
    /// The most that one of them held.
    pub memory_bytes: u64,
}

impl Process {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let (guard, started) = (platform::Guard::over(command), Instant::now());
        Ok(Self { child: command.spawn()?, started, ended: None, guard })
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The process that guards the command, and is no part of it.
    pub fn guard_id(&self) -> Option<u32> {
        self.guard.as_ref().and_then(platform::Guard::id)
    }

    /// Its exit status, if it has ended.
    pub fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        if self.ended.is_none() {
            self.ended = platform::wait(&mut self.child, false)?;
        }
        Ok(self.ended.map(|(status, _)| status))
    }

    /// Kills the command if it still runs, and says what it used where the system tells.
    pub fn end(&mut self) -> Option<ResourceUsage> {
        if self.ended.is_none() {
            // These fail only if the child is gone already.
            let _ = self.child.kill();
            self.ended = platform::wait(&mut self.child, true).ok().flatten();
        }
        self.ended?.1
    }

    /// Presses Ctrl-C for the command, at which most solvers write their best solution and end.
    pub fn interrupt(&mut self) {
        if let Some(guard) = &mut self.guard {
            guard.interrupt();
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

#[cfg(unix)]
mod platform {
    use std::io::{self, Write};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Child, Command, ExitStatus, Stdio};
    use std::time::Duration;

    use super::ResourceUsage;

    type Ended = (ExitStatus, Option<ResourceUsage>);

    pub fn wait(child: &mut Child, blocks: bool) -> io::Result<Option<Ended>> {
        wait_for(child.id().cast_signed(), blocks)
    }

    /// Waits for the child `id`, or for any child if that is -1.
    #[allow(unsafe_code, reason = "the standard library does not tell what a child has used")]
    fn wait_for(id: libc::pid_t, blocks: bool) -> io::Result<Option<Ended>> {
        const MEMORY_UNIT: u64 = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
        let (flags, mut status) = (if blocks { 0 } else { libc::WNOHANG }, 0);
        // SAFETY: All zeros are a valid `rusage`, and the call only fills in that and `status`.
        let (found, used) = unsafe {
            let mut used: libc::rusage = std::mem::zeroed();
            (libc::wait4(id, &raw mut status, flags, &raw mut used), used)
        };
        if found < 0 {
            let cause = io::Error::last_os_error();
            return if cause.kind() == io::ErrorKind::Interrupted {
                wait_for(id, blocks)
            } else {
                Err(cause)
            };
        }
        let time = |it: libc::timeval| Duration::new(it.tv_sec as u64, it.tv_usec as u32 * 1000);
        let usage = ResourceUsage {
            cpu: time(used.ru_utime) + time(used.ru_stime),
            memory_bytes: used.ru_maxrss as u64 * MEMORY_UNIT,
        };
        Ok((found > 0).then(|| (ExitStatus::from_raw(status), Some(usage))))
    }

    /// On Linux, makes this process the parent of each descendant whose own parent ends.
    #[allow(unsafe_code, reason = "the standard library has no such call")]
    pub fn adopt_orphans() {
        // SAFETY: The call takes plain numbers, and sets a flag of this process.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong);
        }
    }

    /// Adds what the children that have ended used to `total`, and says whether any still run.
    pub fn collect_orphans(total: &mut ResourceUsage) -> bool {
        loop {
            match wait_for(-1, false) {
                Ok(Some((_, usage))) => {
                    let ResourceUsage { cpu, memory_bytes } = usage.unwrap_or_default();
                    total.cpu += cpu;
                    total.memory_bytes = total.memory_bytes.max(memory_bytes);
                }
                outcome => return outcome.is_ok(),
            }
        }
    }

    /// Keeps our own peak memory out of that of `command`. Linux counts it in when a child is
    /// spawned, and any hook makes the standard library fork instead.
    #[allow(unsafe_code, reason = "a hook before `exec` is unsafe, whatever it does")]
    pub fn start_afresh(command: &mut Command) {
        // SAFETY: The hook does nothing.
        unsafe { command.pre_exec(|| Ok(())) };
    }

    /// A second process that leads the command's process group and reads a pipe from us.
    ///
    /// An empty line on the pipe interrupts the group, and any other kills it. So does the end of
    /// the pipe, which the kernel closes however we end, `kill -9` included. The guard then also
    /// looks in `/proc` for processes that left the group, as those under `timeout` do, and knows
    /// them by [`MARK`]. Linux's parent-death signal would reach only the direct child, and many
    /// solvers are installed behind a wrapper script.
    pub struct Guard(Child);

    /// In the command's environment, with the guard's id.
    const MARK: &str = "ARCPACK_GUARD";
    /// A constant, so that no text of the user's ever reaches the shell.
    const SCRIPT: &str = r#"trap '' INT
        while read -r word; do if [ "$word" ]; then kill -s KILL 0; else kill -s INT 0; fi; done
        for file in $(grep -lzx "$0=$$" /proc/[0-9]*/environ); do
            file=${file%/*}; kill -s KILL "${file##*/}"
        done
        kill -s KILL 0"#;

    impl Guard {
        /// Starts a guard and puts `command` in its group. `None` on a system with no `/bin/sh`.
        pub fn over(command: &mut Command) -> Option<Self> {
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", SCRIPT, MARK]).env_clear().process_group(0);
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            let guard = Self(shell.spawn().ok()?);
            command.process_group(guard.0.id().try_into().ok()?);
            command.env(MARK, guard.0.id().to_string());
            Some(guard)
        }

        pub fn id(&self) -> Option<u32> {
            Some(self.0.id())
        }

        pub fn interrupt(&mut self) {
            // Without a guard to hear this, the command is killed a little later.
            self.say(b"\n");
        }

        fn say(&mut self, line: &[u8]) {
            if let Some(pipe) = &mut self.0.stdin {
                let _ = pipe.write_all(line);
            }
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            self.say(b"end\n");
            let _ = self.0.wait();
        }
    }
}

/// Elsewhere the command shares our console, and hears Ctrl-C by itself.
#[cfg(not(unix))]
mod platform {
    use std::io;
    use std::process::{Child, Command, ExitStatus};

    use super::ResourceUsage;

    pub fn wait(
        child: &mut Child,
        blocks: bool,
    ) -> io::Result<Option<(ExitStatus, Option<ResourceUsage>)>> {
        let status = if blocks { Some(child.wait()?) } else { child.try_wait()? };
        Ok(status.map(|status| (status, None)))
    }

    pub fn adopt_orphans() {}

    pub fn collect_orphans(_: &mut ResourceUsage) -> bool {
        false
    }

    pub fn start_afresh(_: &mut Command) {}

    pub struct Guard;

    impl Guard {
        pub fn over(_: &mut Command) -> Option<Self> {
            Some(Self)
        }

        pub fn id(&self) -> Option<u32> {
            None
        }

        pub fn interrupt(&mut self) {}
    }
}
