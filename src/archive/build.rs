//! Making one result and putting it in place.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{MAIN_SEPARATOR, Path};
use std::time::Instant;

use tempfile::NamedTempFile;

use super::digest::{Digest, Digesting};
use super::instances::FileLocation;
use super::options::as_key;
use super::plan::Task;
use super::record::{Ending, Failure, FailureKind, JobFacts, Measured, PROGRAM, Record, Sizes};
use super::stopwatch::{Stopwatch, TimeSpent, in_seconds};
use super::workers::Share;
use super::{Archive, Owner, files, place, remove};
use crate::compile::HEAD_START_WORK;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Message, Result, Warning};
use crate::formats::Loaded;
use crate::model::{Encoding, Model};

/// A result that is not in the archive yet. Dropping it leaves no trace.
pub(super) struct PendingResult {
    pub record: Record,
    files: BTreeMap<Ending, NamedTempFile>,
}

impl Task<'_> {
    /// `error` as the text for the record.
    pub fn describe(&self, error: Error) -> String {
        self.relative(&error.in_file(self.path().display()).spelled(as_key))
    }

    /// `message` in the terms of the experiment: its paths, and its keys.
    fn worded(&self, message: &Message) -> String {
        self.relative(&message.spelled(as_key))
    }

    /// A warning names its file without a folder. Among many instances, it needs the folder too.
    fn warning(&self, mut warning: Warning) -> String {
        if warning.file.as_deref() == self.file.path.file_name().and_then(|name| name.to_str()) {
            warning.file = Some(files::spell(&self.file.path));
        }
        self.worded(&warning.sentence())
    }

    /// `message` with its paths from the experiment's folder, so that it is the same anywhere.
    fn relative(&self, message: &str) -> String {
        let without = |message: &str, folder: &Path| match folder.parent() {
            Some(_) => message.replace(&format!("{}{MAIN_SEPARATOR}", folder.display()), ""),
            None => message.into(),
        };
        let message = without(message, self.base);
        match &self.file.location {
            FileLocation::Below(root) => without(&message, root),
            FileLocation::Generated(_) => message,
        }
    }
}

impl PendingResult {
    /// Makes the task's files, or else a record of why the instance has none. A
    /// failure to write is no fault of the instance, and is returned.
    pub fn new(archive: &Archive, task: &Task, share: &Share) -> Result<Self> {
        let record = Record {
            program: PROGRAM.into(),
            name: task.name.clone(),
            model: task.recipe.name.clone(),
            notices: Vec::new(),
            warnings: Vec::new(),
            experiment: Some(task.experiment.clone()),
            instance: task.provenance(),
            job: None,
            options: task.recipe.options.to_table(),
            sizes: None,
            files: BTreeMap::new(),
            failure: None,
            measured: None,
        };
        let (mut draft, control) = (Self { record, files: BTreeMap::new() }, &share.control);
        let (model, building) = match share.own_failure(draft.compile(task, control))? {
            Ok(built) => built,
            Err(error) => return Ok(draft.failed(task, error, control)),
        };
        let started = Instant::now();
        for &ending in &task.recipe.endings {
            let written = write(archive, task, &model, ending, ending.encoding(), control);
            match share.own_failure(written)? {
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => return Ok(draft.failed(task, error, control)),
                Ok((file, digest)) => {
                    draft.record.files.insert(ending, digest);
                    draft.files.insert(ending, file);
                }
            }
        }
        draft.record.measured = Some(Measured {
            build_seconds: in_seconds(building.wall),
            build_cpu_seconds: building.cpu.map(in_seconds),
            write_seconds: in_seconds(started.elapsed()),
            memory_bytes: share.peak(),
            threads: control.threads(),
        });
        let graph = model.stages().last();
        draft.record.sizes = Some(Sizes {
            vertices: graph.map(|stage| stage.vertices),
            arcs: graph.map(|stage| stage.arcs),
            rows: model.row_count(),
            columns: model.column_count(),
            nonzeros: model.nonzero_count(),
        });
        Ok(draft)
    }

    /// The model, and the time for its graph alone.
    fn compile(&mut self, task: &Task, control: &Control) -> Result<(Model, TimeSpent)> {
        let Loaded { instance, notices, .. } = task.read(false, control)?;
        self.record.notices = notices.iter().map(|notice| task.worded(notice)).collect();
        self.record.warnings =
            instance.warnings.iter().map(|it| task.warning(it.clone())).collect();
        self.record.job = Some(JobFacts::of(&instance));
        let watch = RefCell::new(Stopwatch::start(control.threads()));
        let on_start = |is_at_work| match is_at_work {
            true => _ = watch.borrow_mut().stop(),
            false => watch.borrow_mut().resume(),
        };
        let (options, work) = (&task.recipe.options.model, HEAD_START_WORK);
        let model = Model::compile_with_work(&instance, options, work, &on_start, control)?;
        Ok((model, watch.into_inner().stop()))
    }

    fn failed(self, task: &Task, error: Error, control: &Control) -> Self {
        let kind = FailureKind::of(&error);
        let limits = (kind == FailureKind::Limit).then_some(control);
        let failure = Failure {
            kind,
            message: task.describe(error),
            // If time ran out, the task had only a share of the memory, which says nothing.
            max_memory: limits
                .filter(|it| it.time_left().is_none_or(|left| !left.is_zero()))
                .and_then(Control::memory_left),
            time_limit: limits.and_then(Control::time_limit).map(|limit| limit.as_secs_f64()),
        };
        let record = Record { failure: Some(failure), files: BTreeMap::new(), ..self.record };
        Self { record, files: BTreeMap::new() }
    }

    /// Puts the result in place of whatever is under its name.
    ///
    /// Old files go before their record, and new files come before theirs. So wherever this is
    /// cut short, a record may lack a file but never stands beside one that it does not describe.
    pub fn replace(self, archive: &Archive, owner: Owner) -> Result<()> {
        let name = &self.record.name;
        let record = archive.record_file(name);
        let folder = record.parent().unwrap_or(&archive.root);
        fs::create_dir_all(folder).map_err(|cause| Error::io("create", folder, &cause))?;
        Ending::ALL.iter().try_for_each(|&ending| remove(&archive.file(name, ending)))?;
        remove(&record)?;
        for (ending, file) in self.files {
            place(file, &archive.file(name, ending))?;
        }
        archive.put(&record, &self.record.to_toml(), owner)
    }
}

/// One file of the task's result, under a temporary name.
pub(super) fn write(
    archive: &Archive,
    task: &Task,
    model: &Model,
    ending: Ending,
    encoding: Encoding,
    control: &Control,
) -> Result<(NamedTempFile, Digest)> {
    let (options, target) = (&task.recipe.options.write, archive.file(&task.name, ending));
    let mut file = archive.temporary(task.owner)?;
    let mut sink = Digesting::new(file.as_file_mut());
    if let Some(format) = ending.format(options) {
        let written = model.stream(format, &mut sink, encoding, control);
        written.map_err(|error| error.writing(&target))?;
    } else {
        let start = model.start_file(options.start_format().map_err(Error::usage)?)?;
        sink.write_all(start.as_bytes()).map_err(|cause| Error::io("write", &target, &cause))?;
    }
    let digest = sink.finish();
    Ok((file, digest))
}
