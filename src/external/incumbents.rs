//! The solutions that a solver saves as it finds them.
//!
//! HiGHS, GLPK and lp_solve die at Ctrl-C without writing their solution, and the first two also
//! overrun their time limits. So each is asked to save every incumbent, and the last whole one is
//! taken when the solver leaves no other.

use std::fs;
use std::path::{Path, PathBuf};

use memchr::memmem;

use crate::error::{ErrorKind, Result};
use crate::model::Model;
use crate::solution::Packing;

/// Where a solver saves its incumbents.
#[derive(Clone, Copy)]
pub(super) enum Incumbents {
    /// One after another in the file `name`, each from a line that starts with `heading`.
    Appended { name: &'static str, heading: &'static str },
    /// Each in a file of its own, named as [`NUMBERED`].
    Numbered,
}

/// GLPK puts a count in place of the `*`.
pub(super) const NUMBERED: &str = "incumbent-*.sol";

impl Incumbents {
    /// The files that hold them in `folder`, the latest first.
    pub fn files(self, folder: &Path) -> Vec<PathBuf> {
        if let Self::Appended { name, .. } = self {
            return vec![folder.join(name)];
        }
        let (before, after) = NUMBERED.split_once('*').unwrap_or_default();
        let numbered = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| {
            let name = entry.file_name();
            let count = name.to_str()?.strip_prefix(before)?.strip_suffix(after)?;
            Some((count.parse::<u64>().ok()?, entry.path()))
        });
        let mut numbered: Vec<_> = numbered.collect();
        numbered.sort_unstable();
        numbered.into_iter().rev().map(|(_, path)| path).collect()
    }

    /// The latest incumbent that is a valid packing, and its text. The very last may be cut short.
    pub fn latest(self, model: &Model, folder: &Path) -> Result<Option<(Packing, Vec<u8>)>> {
        let decoded = |text: &[u8]| match model.decode(text) {
            Ok(packing) => Some(Ok((packing, text.to_vec()))),
            Err(error) => (error.kind() == ErrorKind::Internal).then_some(Err(error)),
        };
        let latest = self.files(folder).into_iter().find_map(|path| {
            let file = fs::read(path).ok()?;
            let Self::Appended { heading, .. } = self else { return decoded(&file) };
            let mut end = file.len();
            memmem::rfind_iter(&file, heading)
                .find_map(|start| decoded(&file[start..std::mem::replace(&mut end, start)]))
        });
        latest.transpose()
    }
}
