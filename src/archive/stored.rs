//! The results that a study works on: those that an experiment asks for, or all that an archive has.

use std::collections::HashMap;
use std::path::Path;

use super::digest::Digest;
use super::experiment::Experiment;
use super::inputs::OpenCollection;
use super::instances::FileLocation;
use super::record::{self, Ending, Record};
use super::{Archive, files, summary};
use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;

/// One model of one instance.
pub(crate) struct StoredResult {
    pub name: String,
    pub model: String,
    pub file: String,
    pub pick: Option<String>,
    /// Whether its setting has a start.
    pub has_start: bool,
    /// The optimum that a generated instance was made to have.
    pub optimum: Option<u64>,
    /// Or why the archive has none that serves.
    pub record: Result<Record, String>,
}

const NOT_BUILT: &str = "the model has not been built";

impl StoredResult {
    /// The instance: its file, and its name within a file of several.
    pub fn instance(&self) -> String {
        self.pick.as_ref().map_or_else(|| self.file.clone(), |pick| format!("{}/{pick}", self.file))
    }

    /// `None` unless it has a model.
    pub fn mapping_sha256(&self) -> Option<&str> {
        Some(&self.record.as_ref().ok()?.files.get(&Ending::Afg)?.sha256)
    }
}

impl Experiment {
    /// The results that it asks for, in the same order for every shard.
    pub(crate) fn stored_results(&self, control: &Control) -> Result<Vec<StoredResult>> {
        if !self.has_models() {
            return Archive::open(&self.output)?.stored_results();
        }
        let (archive, open) = (Archive { root: self.output.clone() }, OpenCollection::default());
        let (tasks, mut results) = (self.tasks(&open, control)?, Vec::new());
        for task in &tasks {
            control.checkpoint(Progress::new("reading the records", results.len(), tasks.len()))?;
            let record = archive.usable_record(&task.name)?.and_then(|record| {
                task.change_since(&record).map_or(Ok(record), |change| Err(change.into()))
            });
            results.push(StoredResult {
                name: task.name.clone(),
                model: task.recipe.name.clone(),
                file: files::spell(&task.file.path),
                pick: task.pick.clone(),
                has_start: task.recipe.options.model.start,
                optimum: match &task.file.location {
                    FileLocation::Generated(member) => member.optimum(),
                    FileLocation::Below(_) => None,
                },
                record,
            });
        }
        Ok(results)
    }
}

impl Archive {
    /// Every result that it has or should have, by name.
    pub(crate) fn stored_results(&self) -> Result<Vec<StoredResult>> {
        let mut names = self.unbuilt()?;
        names.extend(summary::names(
            &std::fs::read(self.root.join(summary::FILE)).unwrap_or_default(),
        ));
        let contents = self.contents()?;
        let recorded = contents.iter().filter_map(|path| record::name_of(path));
        names.extend(
            recorded.filter(|name| matches!(self.record(name), Ok(Some(_)))).map(String::from),
        );

        // An instance that moved between two settings is still one instance.
        let (mut results, mut first_paths) = (Vec::new(), HashMap::new());
        for name in names {
            let record = self.usable_record(&name)?;
            let (model, instance) = name.split_once('/').unwrap_or_default();
            let (mut file, mut pick) = (instance.to_owned(), None);
            if let Ok(Record { instance, .. }) = &record {
                let file_name = Path::new(&instance.file).file_name().map(ToOwned::to_owned);
                let key = (file_name, instance.sha256.clone(), instance.pick.clone());
                let (first_model, first_path) = first_paths
                    .entry(key)
                    .or_insert_with(|| (model.to_owned(), instance.file.clone()));
                let is_there =
                    |path: &str| self.record_file(&format!("{first_model}/{path}")).exists();
                let has_moved = first_model != model && !is_there(&file);
                file = if has_moved { first_path.clone() } else { instance.file.clone() };
                pick.clone_from(&instance.pick);
            }
            let has_start = record.as_ref().is_ok_and(|it| it.files.contains_key(&Ending::Mst));
            let model = model.to_owned();
            results.push(StoredResult {
                name,
                model,
                file,
                pick,
                has_start,
                optimum: None,
                record,
            });
        }
        Ok(results)
    }

    /// The inner error says why the result `name` has no sound record.
    fn usable_record(&self, name: &str) -> Result<Result<Record, String>> {
        match self.record(name) {
            Ok(record) => Ok(record.ok_or_else(|| NOT_BUILT.into())),
            Err(error) if error.kind() == ErrorKind::Input => Ok(Err(error.message().into())),
            Err(error) => Err(error),
        }
    }

    /// The model of a finished result, if its mapping file is the one on record.
    pub(crate) fn model(&self, name: &str, record: &Record, control: &Control) -> Result<Model> {
        let path = self.file(name, Ending::Afg);
        if record.files.get(&Ending::Afg) != Some(&Digest::of_file(&path)?) {
            return Err(Error::input("the mapping file has been changed"));
        }
        Model::open(path, control)
    }
}
