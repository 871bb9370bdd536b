//! Temporary files that can all be removed at once, by a program that must exit on the spot.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::NamedTempFile;

use crate::parallel::lock;

static UNFINISHED: Mutex<Unfinished> =
    Mutex::new(Unfinished { paths: Vec::new(), is_committing: false });

struct Unfinished {
    paths: Vec<PathBuf>,
    /// Whether a file was put in place since the last was made, so that the rest must follow it.
    is_committing: bool,
}

/// A file that is removed unless it is put in place.
#[derive(Debug)]
pub(super) struct Temporary {
    file: NamedTempFile,
    /// Dropped after the file.
    _registration: Registration,
}

/// A path's place among the unfinished.
#[derive(Debug)]
struct Registration(PathBuf);

impl Temporary {
    pub fn create(prefix: &str, folder: &Path) -> io::Result<Self> {
        let mut unfinished = lock(&UNFINISHED);
        // `File::create_new` honours the umask, where a temporary file would be private.
        let mut builder = tempfile::Builder::new();
        let file = builder.prefix(prefix).make_in(folder, |name| File::create_new(name))?;
        unfinished.paths.push(file.path().to_owned());
        unfinished.is_committing = false;
        Ok(Self { _registration: Registration(file.path().to_owned()), file })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn as_file_mut(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    pub fn persist(self, target: &Path) -> io::Result<()> {
        lock(&UNFINISHED).is_committing = true;
        self.file.persist(target).map(drop).map_err(|failure| failure.error)
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        lock(&UNFINISHED).paths.retain(|path| *path != self.0);
    }
}

/// See [`Output::abandon_all`](super::output::Output::abandon_all).
pub(super) fn abandon_all() -> bool {
    // The caller may be out of memory in the middle of `create`, so this must not wait.
    let Ok(unfinished) = UNFINISHED.try_lock() else { return false };
    if unfinished.is_committing && !unfinished.paths.is_empty() {
        return false;
    }
    for path in &unfinished.paths {
        let _ = fs::remove_file(path);
    }
    // The lock stays taken, which stops any thread that would make or commit a file.
    std::mem::forget(unfinished);
    true
}
