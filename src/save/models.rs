//! Saving a model with its mapping file, over those of an earlier run.
//!
//! No record of earlier runs is kept, so this also works on a folder that was copied, or that an
//! older release wrote:
//!
//! - A mapping file is ours and unedited if its checksum holds.
//! - A model file is ours and unedited if the old mapping file gives the same bytes again.
//!
//! A mapping file that changes may be needed by other files in its folder. A solution gets a copy
//! of the old one, `cuts.sol.afg` for `cuts.sol`. So does a model that is not being rewritten, if
//! this is an earlier command run again. Otherwise that model is a reason to stop: the user is
//! making a second model, which needs a name of its own.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{Destination, FileKind, NOT_OURS, check, content_of, holds_data, refusal};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Message, Result, message, option};
use crate::io::name::{ending, is_gzip, with_ending};
use crate::io::output::{Output, is_same_file};
use crate::model::{Model, ModelFormat, ModelOptions};
use crate::solution::{SolutionFile, Verdict};

const MAPPING: FileKind = FileKind::Model(ModelFormat::Mapping);
/// How our mapping files begin. VPSolver's lack the space, and have no checksum.
const OPENING: &[u8; 17] = b"#INSTANCE_BEGIN# ";
const SOLUTION_ENDINGS: [&str; 2] = ["sol", "slx"];
const ANOTHER_NAME: &str = "give the model another name";

/// The files of one model, complete but not yet in place. Dropping it leaves no trace.
///
/// It does not borrow the model, which may be dropped to make room for the old one.
#[derive(Debug)]
pub struct ModelFiles {
    files: Vec<(Destination, Output)>,
    /// Files of the earlier run that go when these are put in place.
    discarded: Vec<PathBuf>,
    options: ModelOptions,
    force: bool,
}

impl ModelFiles {
    /// Writes the model files, mapping file and start that `destinations` ask for.
    pub fn write(
        model: &Model,
        destinations: &[Destination],
        force: bool,
        control: &Control,
    ) -> Result<Self> {
        check(destinations, &[], force)?;
        let write = |Destination { path, kind, .. }: &Destination| match *kind {
            FileKind::Start(format) => Output::holding(path, model.start_file(format)?.as_bytes()),
            FileKind::Model(format) => {
                let mut output = Output::create(path)?;
                let written = match is_gzip(path) {
                    true => model.write_gzipped(format, &mut output, control),
                    false => model.write(format, &mut output, control),
                };
                written.map_err(|error| error.writing(path))?;
                Ok(output)
            }
            other => Err(Error::internal(format_args!("{other:?} is no file of a model"))),
        };
        let files = destinations.iter().map(|it| Ok((it.clone(), write(it)?)));
        let (files, options) = (files.collect::<Result<_>>()?, model.options.clone());
        Ok(Self { files, discarded: Vec::new(), options, force })
    }

    /// Has [`Self::commit`] delete `paths`, which the caller knows to be an earlier run's.
    #[cfg(feature = "cli")]
    pub(crate) fn discarding(self, paths: Vec<PathBuf>) -> Self {
        Self { discarded: paths, ..self }
    }

    /// The bytes in each file.
    pub fn sizes(&self) -> Vec<u64> {
        self.files.iter().map(|(_, output)| output.size()).collect()
    }

    /// Puts all files in place, or none. Returns a notice for each copy of the old mapping file.
    pub fn commit(self, control: &Control) -> Result<Vec<Message>> {
        let (mut copies, mut notices) = (Vec::new(), Vec::new());
        for (mapping, dependent) in self.dependents(control)? {
            let copy = own_mapping(&dependent);
            let mut output = Output::create(&copy)?;
            File::open(mapping)
                .and_then(|mut old| io::copy(&mut old, &mut output))
                .map_err(|cause| Error::io("write", &copy, &cause))?;
            copies.push(output);
            let (dependent, copy) = (dependent.display(), copy.display());
            notices.push(message!(
                "{dependent} is of the earlier model, whose mapping file is now {copy}"
            ));
        }
        for path in &self.discarded {
            fs::remove_file(path).map_err(|cause| Error::io("replace", path, &cause))?;
        }
        let mut outputs =
            copies.into_iter().chain(self.files.into_iter().map(|(_, output)| output));
        outputs.try_for_each(Output::commit)?;
        Ok(notices)
    }

    /// Refuses to replace what is not ours. Returns each file that needs a copy of the old mapping
    /// file, after the path of that.
    fn dependents(&self, control: &Control) -> Result<Vec<(&Path, PathBuf)>> {
        let mapping = self.files.iter().find(|(it, _)| it.kind == MAPPING).map(|(it, _)| &*it.path);
        let changed = self.files.iter().filter(|(it, output)| {
            !self.force && !it.is_named && holds_data(&it.path) && !is_unchanged(&it.path, output)
        });
        let changed: Vec<&Path> = changed.map(|(it, _)| &*it.path).collect();
        let Some(mapping) = mapping.filter(|_| !changed.is_empty()) else {
            return changed
                .first()
                .map_or(Ok(Vec::new()), |it| Err(refusal(it, NOT_OURS, ANOTHER_NAME)));
        };
        let old = open_ours(mapping, control)?;
        for &path in changed.iter().filter(|&&path| path != mapping) {
            let is_ours = is_file_of(old.as_ref(), path, control)?
                || is_file_of(open_ours(&own_mapping(path), control)?.as_ref(), path, control)?;
            if !is_ours {
                return Err(refusal(path, NOT_OURS, ANOTHER_NAME));
            }
        }
        if !changed.contains(&mapping) {
            return Ok(Vec::new());
        }
        let old = old.ok_or_else(|| refusal(mapping, NOT_OURS, ANOTHER_NAME))?;
        let is_run_again =
            old.options == self.options && self.files.iter().all(|(it, _)| it.path.exists());
        let mut dependents = Vec::new();
        for path in self.neighbours(mapping)? {
            if !depends_on(&old, mapping, &path, control)? {
                continue;
            }
            if !is_solution(&path) && is_file_of(self.new_model(control)?.as_ref(), &path, control)?
            {
                // Only an option such as `start`, or a name in the instance, has changed.
                continue;
            }
            if !is_solution(&path) && !is_run_again {
                let name = path.display();
                let reason = format!("the solutions of {name} cannot be read without it");
                return Err(refusal(mapping, &reason, format!("{ANOTHER_NAME}, delete {name}")));
            }
            let copy = own_mapping(&path);
            if holds_data(&copy) && open_ours(&copy, control)?.is_none() {
                return Err(refusal(&copy, NOT_OURS, ANOTHER_NAME));
            }
            dependents.push((mapping, path));
        }
        Ok(dependents)
    }

    /// The model in the new mapping file.
    fn new_model(&self, control: &Control) -> Result<Option<Model>> {
        let mut file = Vec::new();
        for (_, output) in self.files.iter().filter(|(it, _)| it.kind == MAPPING) {
            let read = output.reopen().and_then(|mut written| written.read_to_end(&mut file));
            read.map_err(|cause| Error::stream("read the new mapping file", &cause))?;
        }
        unless_stopped(Model::from_mapping("the new mapping file", &file, control))
    }

    /// The models and solutions in the folder of `mapping` that this run does not write, sorted.
    fn neighbours(&self, mapping: &Path) -> Result<Vec<PathBuf>> {
        let folder = mapping.with_file_name(".");
        let entries = fs::read_dir(&folder).map_err(|cause| Error::io("read", &folder, &cause))?;
        let mut paths: Vec<PathBuf> =
            entries.flatten().map(|entry| mapping.with_file_name(entry.file_name())).collect();
        paths.retain(|path| {
            (is_solution(path) || !model_formats(path).is_empty())
                && holds_data(path)
                && !self.discarded.contains(path)
                && !self.files.iter().any(|(written, _)| is_same_file(&written.path, path))
        });
        paths.sort();
        Ok(paths)
    }
}

/// Whether the model or solution at `path` needs `mapping`, which holds the model `old`.
fn depends_on(old: &Model, mapping: &Path, path: &Path, control: &Control) -> Result<bool> {
    let modified = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
    if modified(&own_mapping(path)) > modified(path) {
        return Ok(false);
    }
    let usual_mapping = with_ending(path, "afg");
    if usual_mapping != mapping && usual_mapping.exists() {
        return Ok(false);
    }
    if is_solution(path) {
        let packing =
            Verdict::of(old, SolutionFile::Path(path), control).packing.map_err(Error::from);
        return Ok(unless_stopped(packing)?.is_some());
    }
    // A model of the same name counts even if the user has added rows. A `.dat` may be anything.
    Ok((usual_mapping == mapping && ending(path) != "dat") || is_file_of(Some(old), path, control)?)
}

/// Where the old mapping file is kept for `dependent`.
fn own_mapping(dependent: &Path) -> PathBuf {
    dependent.with_added_extension("afg")
}

fn is_solution(path: &Path) -> bool {
    SOLUTION_ENDINGS.contains(&&*ending(path))
}

/// The formats in which a file of this name may hold a model's columns.
fn model_formats(path: &Path) -> &'static [ModelFormat] {
    match ModelFormat::of(path) {
        Some(ModelFormat::Lp) => &[ModelFormat::Lp],
        Some(ModelFormat::Mps) => {
            &[ModelFormat::Mps, ModelFormat::FixedMps, ModelFormat::MarkedMps]
        }
        Some(ModelFormat::AmplData) => &[ModelFormat::AmplData],
        _ => &[],
    }
}

/// The model in `mapping`, if arcpack wrote that file and nobody has changed it.
fn open_ours(mapping: &Path, control: &Control) -> Result<Option<Model>> {
    let mut opening = [0; OPENING.len()];
    let mut read = || content_of(mapping)?.read_exact(&mut opening);
    if !holds_data(mapping) || read().is_err() || opening != *OPENING {
        return Ok(None);
    }
    unless_stopped(Model::open(mapping, control))
}

/// Whether the file `path` is `model`, byte for byte. It stops at the first difference.
fn is_file_of(model: Option<&Model>, path: &Path, control: &Control) -> Result<bool> {
    let Some(model) = model else { return Ok(false) };
    for &format in model_formats(path) {
        let Ok(content) = content_of(path) else { break };
        let mut comparison = Comparison::with(content);
        let written = unless_stopped(model.write(format, &mut comparison, control))?;
        if written.is_some() && comparison.is_at_end() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether the file `path` already holds what was written to `output`.
fn is_unchanged(path: &Path, output: &Output) -> bool {
    let compare = || {
        let mut comparison = Comparison::with(File::open(path)?);
        io::copy(&mut io::BufReader::with_capacity(1 << 17, output.reopen()?), &mut comparison)
    };
    fs::metadata(path).is_ok_and(|old| old.len() == output.size()) && compare().is_ok()
}

/// `None` for a failure that is the fault of an old file. Limits and bugs stay errors.
fn unless_stopped<T>(outcome: Result<T>) -> Result<Option<T>> {
    outcome.map(Some).or_else(|error| match error.kind() {
        ErrorKind::Limit => Err(error
            .explaining("cannot check the files of the earlier run")
            .help(message!("or replace them unchecked with {}", option("force")))),
        ErrorKind::Interrupted | ErrorKind::Internal => Err(error),
        _ => Ok(None),
    })
}

/// A sink that fails unless it is given the bytes that its reader gives.
struct Comparison<R> {
    expected: R,
    buffer: Vec<u8>,
}

impl<R: Read> Comparison<R> {
    fn with(expected: R) -> Self {
        Self { expected, buffer: Vec::new() }
    }

    fn is_at_end(&mut self) -> bool {
        matches!(self.expected.read(&mut [0]), Ok(0))
    }
}

impl<R: Read> Write for Comparison<R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.resize(bytes.len(), 0);
        self.expected.read_exact(&mut self.buffer)?;
        if self.buffer == bytes { Ok(bytes.len()) } else { Err(io::ErrorKind::InvalidData.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
