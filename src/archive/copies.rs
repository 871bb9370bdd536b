//! The experiment files and instances, as they were given.
//!
//! Each is kept as `.inputs/HASH/NAME`. The hash keeps every version of a file apart, and lets a
//! record find its own. The folder is hidden so that no pattern takes a copy for an instance.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::digest::{Digest, Digesting, sha256};
use super::{Archive, Owner, names, place};
use crate::error::{Error, Result};

pub(super) const FOLDER: &str = ".inputs";
/// Of the SHA-256, in the name of a copy's folder.
const DIGITS: usize = 16;

/// A file that the user gave.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct GivenFile {
    /// Its name, without a folder.
    pub file: String,
    pub sha256: String,
}

impl GivenFile {
    pub(super) fn new(path: impl AsRef<Path>, sha256: &str) -> Self {
        let name = path.as_ref().file_name().unwrap_or_default();
        Self { file: name.to_string_lossy().into(), sha256: sha256.into() }
    }

    pub(super) fn holding(path: &Path, content: &[u8]) -> Self {
        Self::new(path, &sha256(content))
    }

    /// Where its copy is, from the archive's root.
    pub fn copy(&self) -> String {
        let digits: String =
            self.sha256.chars().filter(char::is_ascii_hexdigit).take(DIGITS).collect();
        format!("{FOLDER}/{digits}/{}", names::plain(&self.file))
    }
}

/// The digits that the hash of the file at `path` starts with, if that is the path of a copy.
pub(super) fn digits_of(path: &str) -> Option<&str> {
    let (digits, name) = path.strip_prefix(FOLDER)?.strip_prefix('/')?.split_once('/')?;
    (digits.len() == DIGITS && !name.starts_with('.')).then_some(digits)
}

impl Archive {
    /// Makes a copy of `given` from what `open` reads, unless there is one. With `force`, a copy
    /// that has been changed is replaced.
    pub(super) fn keep<R: Read>(
        &self,
        given: &GivenFile,
        open: impl FnOnce() -> io::Result<R>,
        force: bool,
        owner: Owner,
    ) -> Result<()> {
        let target = self.root.join(given.copy());
        if target.exists() && (!force || self.copy_of(given).is_ok()) {
            return Ok(());
        }
        let mut file = self.temporary(owner)?;
        let mut sink = Digesting::new(file.as_file_mut());
        let copied = open().and_then(|mut content| io::copy(&mut content, &mut sink));
        copied.map_err(|cause| Error::io("write", &target, &cause))?;
        // A file that has changed since it was hashed fails its task, which says so.
        if sink.finish().sha256 != given.sha256 {
            return Ok(());
        }
        let folder = target.parent().unwrap_or(&self.root);
        fs::create_dir_all(folder).map_err(|cause| Error::io("create", folder, &cause))?;
        place(file, &target)
    }

    /// The copy of `given`, if it is intact.
    pub(crate) fn copy_of(&self, given: &GivenFile) -> Result<PathBuf> {
        let path = self.root.join(given.copy());
        if path.exists() && Digest::of_file(&path)?.sha256 == given.sha256 {
            return Ok(path);
        }
        Err(Error::input(format!("the archive holds no intact copy of {}", given.file))
            .in_file(self.root.display())
            .help("`arcpack batch` makes one, where the experiment and its instances are at hand"))
    }
}
