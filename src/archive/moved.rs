//! Results whose instance has moved.
//!
//! A result is named after the path of its instance. When a folder of instances is renamed, its
//! results keep their names, so that nothing is made twice and whatever refers to them stays right.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::Path;

use super::plan::Task;
use super::record::{self, Record};
use super::{Archive, lock, names};
use crate::error::Result;
use crate::io::output::is_same_file;

impl Archive {
    /// Renames each task that has no record to the result of the same model and the same file in
    /// another place, if the archive has one that no other task asks for.
    pub(super) fn follow_moves(&self, tasks: &mut [Task]) -> Result<()> {
        let asked: HashSet<String> = tasks.iter().map(|task| names::folded(&task.name)).collect();
        let mut lacking: Vec<&mut Task> =
            tasks.iter_mut().filter(|task| !self.record_file(&task.name).exists()).collect();
        if lacking.is_empty() {
            return Ok(());
        }
        let key = |model: &str, file: &Path, pick: &Option<String>| {
            (model.to_owned(), file.file_name().map(OsString::from), pick.clone())
        };
        let mut spare = HashMap::<_, Vec<Record>>::new();
        for name in self.contents()?.iter().filter_map(|path| record::name_of(path)) {
            if !asked.contains(&names::folded(name))
                && let Ok(Some(record)) = self.record(name)
            {
                let key = key(&record.model, record.instance.file.as_ref(), &record.instance.pick);
                spare.entry(key).or_default().push(record);
            }
        }
        for task in &mut lacking {
            let key = key(&task.recipe.name, &task.file.path, &task.pick);
            if let Some(records) = spare.get_mut(&key)
                && let Some(at) = records.iter().position(|record| task.has_moved_from(record))
            {
                task.name = records.remove(at).name;
                (task.owner.key, task.has_moved) = (lock::key(&task.name), true);
            }
        }
        Ok(())
    }
}

impl Task<'_> {
    /// A copy whose original is still there has not moved: another experiment may be using that.
    fn has_moved_from(&self, record: &Record) -> bool {
        let former = self.base.join(&record.instance.file);
        let sha256 = self.provenance().sha256;
        let is_gone = || sha256.is_some() && sha256 == record.instance.sha256 && !former.exists();
        is_gone() || is_same_file(&former, &self.path())
    }
}
