//! Locks that keep two runs from working on the same part of an archive.
//!
//! Each lock is one byte of the marker file, past its end, so there are no lock files to tidy up.
//! Cluster file systems share such record locks between nodes, which not all do for `flock`, and
//! the system frees them when a run is killed.
//!
//! POSIX also frees them when the process closes any handle on that file. So nothing may open the
//! marker while a lock is held.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use file_guard::FileGuard;

use super::names;
use crate::control::{Control, Progress};
use crate::error::{Error, Result};

/// The locked bytes start here, and end below 2 GB, where old file servers stop.
const FIRST_BYTE: usize = 1 << 20;
const KEY_BITS: u32 = 30;
const PAUSE: Duration = Duration::from_millis(50);

/// The locks of one archive.
pub(crate) struct Locks {
    path: PathBuf,
    /// The marker, or why it cannot be locked.
    file: io::Result<File>,
}

/// A lock, held until this is dropped.
pub(crate) struct Lock<'a> {
    _guard: Option<FileGuard<&'a File>>,
}

/// The lock for the result or file called `name`. Two names may share one, which only costs a wait.
pub(crate) fn key(name: &str) -> u32 {
    crc32fast::hash(names::folded(name).as_bytes()) >> (32 - KEY_BITS)
}

impl Locks {
    pub fn on(marker: &Path) -> Self {
        let file = File::options().read(true).write(true).open(marker);
        let file = file.and_then(|file| try_byte(&file, 0).map(drop).map(|()| file));
        Self { path: marker.into(), file }
    }

    /// Why there are no locks, as on a file system that has none. Every lock is then granted.
    pub fn failure(&self) -> Option<&io::Error> {
        self.file.as_ref().err()
    }

    /// `None` if another run holds the lock.
    pub fn try_lock(&self, key: u32) -> Result<Option<Lock<'_>>> {
        let Ok(file) = &self.file else { return Ok(Some(Lock { _guard: None })) };
        let guard = try_byte(file, key).map_err(|cause| Error::io("lock", &self.path, &cause))?;
        Ok(guard.map(|guard| Lock { _guard: Some(guard) }))
    }

    /// Waits for the lock.
    pub fn lock(&self, key: u32, control: &Control) -> Result<Lock<'_>> {
        loop {
            match self.try_lock(key)? {
                Some(lock) => return Ok(lock),
                None => pause(control)?,
            }
        }
    }
}

/// Gives another run time to free its locks. A blocking call would not notice Ctrl-C.
pub(crate) fn pause(control: &Control) -> Result<()> {
    std::thread::sleep(PAUSE);
    control.checkpoint(Progress::new("waiting for another run", 0, 0))
}

fn try_byte(file: &File, key: u32) -> io::Result<Option<FileGuard<&File>>> {
    use io::ErrorKind::{PermissionDenied, WouldBlock};

    match file_guard::try_lock(file, file_guard::Lock::Exclusive, FIRST_BYTE + key as usize, 1) {
        // POSIX allows either error for a lock that is held.
        Err(cause) if matches!(cause.kind(), WouldBlock | PermissionDenied) => Ok(None),
        locked => locked.map(Some),
    }
}
