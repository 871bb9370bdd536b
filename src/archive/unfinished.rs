//! What an archive still lacks.
//!
//! A run begins by listing the results of its experiment in a hidden file, and whichever run finds
//! that all have a record removes it. So an interrupted archive can name what is missing, without
//! its experiment.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::digest::sha256;
use super::{Archive, Owner, files, remove};
use crate::error::Result;

const PREFIX: &str = ".arcpack-unfinished-";

impl Archive {
    /// Lists `names` as the results that the file `experiment` asks for.
    pub(super) fn begin(&self, experiment: &Path, names: &[&str], owner: Owner) -> Result<()> {
        self.put(&self.list_of(experiment), &(names.join("\n") + "\n"), owner)
    }

    /// Removes the list of `experiment`, and any other whose results all have a record.
    pub(super) fn finish(&self, experiment: &Path) -> Result<()> {
        remove(&self.list_of(experiment))?;
        let lists = self.lists()?;
        lists.iter().filter(|it| self.unbuilt_in(it).is_empty()).try_for_each(|it| remove(it))
    }

    /// The results that a run has set out to make, and that have no record.
    pub(super) fn unbuilt(&self) -> Result<BTreeSet<String>> {
        Ok(self.lists()?.iter().flat_map(|list| self.unbuilt_in(list)).collect())
    }

    /// Several experiments may share an archive, so each has a list of its own.
    fn list_of(&self, experiment: &Path) -> PathBuf {
        let hash = sha256(experiment.file_name().unwrap_or_default().as_encoded_bytes());
        self.root.join(format!("{PREFIX}{}", &hash[..10]))
    }

    fn lists(&self) -> Result<Vec<PathBuf>> {
        let mut names = files::list(&self.root)?;
        names.retain(|name| name.to_string_lossy().starts_with(PREFIX));
        Ok(names.iter().map(|name| self.root.join(name)).collect())
    }

    fn unbuilt_in(&self, list: &Path) -> Vec<String> {
        // Another run may just have removed it.
        let text = fs::read_to_string(list).unwrap_or_default();
        text.lines().filter(|name| !self.record_file(name).exists()).map(str::to_owned).collect()
    }
}
