//! A child process that does not outlive us.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::Duration;

/// A running command. Dropping it kills the command and, on Unix, all that it started.
pub(super) struct Process {
    child: Child,
    guard: Option<platform::Guard>,
}

impl Process {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let guard = platform::Guard::over(command);
        Ok(Self { child: command.spawn()?, guard })
    }

    /// Waits for the command to end; `None` if `give_up` turns true first.
    pub fn wait_unless(
        &mut self,
        mut give_up: impl FnMut() -> bool,
    ) -> io::Result<Option<ExitStatus>> {
        let mut pause = Duration::from_millis(1);
        loop {
            let status = self.child.try_wait()?;
            if status.is_some() || give_up() {
                return Ok(status);
            }
            thread::sleep(pause);
            pause = (pause * 2).min(Duration::from_millis(25));
        }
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
        // These fail only if the child is gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[cfg(unix)]
mod platform {
    use std::io::Write;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    /// A second process that leads the command's process group and reads a pipe from us.
    ///
    /// A line on the pipe interrupts the group, and the end of the pipe kills it. The kernel
    /// closes the pipe however we end, `kill -9` included. Linux's parent-death signal would reach
    /// only the direct child, and many solvers are installed behind a wrapper script.
    pub struct Guard(Child);

    /// A constant, so that no text of the user's ever reaches the shell.
    const SCRIPT: &str = "trap '' INT; while read -r _; do kill -s INT 0; done; kill -s KILL 0";

    impl Guard {
        /// Starts a guard and puts `command` in its group. `None` on a system with no `/bin/sh`.
        pub fn over(command: &mut Command) -> Option<Self> {
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", SCRIPT]).env_clear().process_group(0);
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            let guard = Self(shell.spawn().ok()?);
            command.process_group(guard.0.id().try_into().ok()?);
            Some(guard)
        }

        pub fn interrupt(&mut self) {
            if let Some(pipe) = &mut self.0.stdin {
                // Without a guard to hear this, the command is killed a little later.
                let _ = pipe.write_all(b"\n");
            }
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            // Waiting closes the pipe first.
            let _ = self.0.wait();
        }
    }
}

/// Elsewhere the command shares our console, and hears Ctrl-C by itself.
#[cfg(not(unix))]
mod platform {
    use std::process::Command;

    pub struct Guard;

    impl Guard {
        pub fn over(_: &mut Command) -> Option<Self> {
            Some(Self)
        }

        pub fn interrupt(&mut self) {}
    }
}
