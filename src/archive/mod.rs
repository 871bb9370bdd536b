//! Experiment archives: many instances under several settings, with records that can be verified.
//!
//! ```text
//! archive/arcpack-archive.toml      marks the folder as an archive
//! archive/summary.csv               a row per record, made from the records alone
//! archive/paper/sets/a.vbp.toml     the record of the result `paper/sets/a.vbp`
//! archive/paper/sets/a.vbp.afg      its files
//! archive/paper/sets/a.vbp.lp
//! archive/paper/sets/a.vbp@cbc.1.toml   the record of a solver's run on it, with `.log` and `.sol`
//! archive/.inputs/9f86d081884c7d65/a.vbp    a copy of its instance
//! ```
//!
//! A result exists once its record does. Every file is written under a temporary name and
//! renamed, the record last, so a run may be killed at any moment. A run holds a [`lock`]
//! on each result while it looks at it or changes it.

mod batch;
mod build;
mod copies;
mod digest;
mod experiment;
mod families;
mod files;
mod inputs;
mod instances;
pub(crate) mod lock;
mod moved;
mod names;
mod options;
mod plan;
mod record;
mod restore;
mod results;
mod runs;
mod sealed;
mod stopwatch;
mod stored;
mod summary;
mod unfinished;
mod verify;
mod verify_runs;
pub(crate) mod workers;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub use self::batch::{BatchOptions, BatchReport, Setback};
pub(crate) use self::copies::GivenFile;
pub(crate) use self::digest::Digest;
pub use self::experiment::Experiment;
pub(crate) use self::experiment::{Keyed, ensure_known, seeds};
use self::lock::Locks;
pub(crate) use self::names::folded;
pub use self::plan::Shard;
pub(crate) use self::record::{Ending, PROGRAM, Record};
pub use self::results::ResultsTable;
pub(crate) use self::runs::{
    BUILT_IN, Execution, Machine, RunAnswer, RunOutcome, RunRecord, SolverSettings, checked_value,
    run_name,
};
pub(crate) use self::stopwatch::in_seconds;
pub(crate) use self::stored::StoredResult;
use crate::error::{Error, Result};
use crate::io::output::{TEMPORARY_PREFIX, resolved};

const MARKER: &str = "arcpack-archive.toml";
/// The version of the layout. Records have versions of their own.
const VERSION: i64 = 1;
/// No more of a marker is read. A real one has two lines.
const MARKER_BYTES: u64 = 4096;

/// A folder that `arcpack batch` writes.
pub struct Archive {
    root: PathBuf,
}

/// Whom a temporary file belongs to. Its name says so, and a later run of the shard that has this
/// `slot` removes it once no run holds the lock `key`.
#[derive(Clone, Copy)]
pub(crate) struct Owner {
    slot: usize,
    pub key: u32,
}

impl Owner {
    /// For the result or run called `name`.
    pub fn new(slot: usize, name: &str) -> Self {
        Self { slot, key: lock::key(name) }
    }

    /// For the files that belong to no result, such as the summary.
    fn of_archive(shard: Shard) -> Self {
        Self::new(shard.own_slot(), MARKER)
    }

    fn prefix(self) -> String {
        format!("{TEMPORARY_PREFIX}{}-{}-", self.slot, self.key)
    }

    fn of_file(name: &str) -> Option<Self> {
        let mut numbers = name.strip_prefix(TEMPORARY_PREFIX)?.split('-');
        let slot = numbers.next()?.parse().ok()?;
        // Earlier releases gave no key.
        Some(Self { slot, key: numbers.next()?.parse().unwrap_or(0) })
    }
}

impl Archive {
    /// An archive that exists.
    pub fn open(root: &Path) -> Result<Self> {
        let marker = root.join(MARKER);
        if !marker.exists() {
            fs::metadata(root).map_err(|cause| Error::io("read", root, &cause))?;
            return Err(Error::input(format!("this is not an archive: it has no {MARKER}"))
                .in_file(root.display())
                .help("give the folder that an experiment names as its `output`"));
        }
        let bytes =
            read_start(&marker, MARKER_BYTES).map_err(|it| Error::io("read", &marker, &it))?;
        let text = str::from_utf8(&bytes).ok().filter(|_| (bytes.len() as u64) < MARKER_BYTES);
        let version =
            text.and_then(|it| it.parse::<toml::Table>().ok()?.get("version")?.as_integer());
        match version {
            Some(VERSION) => Ok(Self { root: root.to_owned() }),
            Some(newer) if newer > VERSION => Err(too_new("archive", newer, VERSION)),
            _ => Err(Error::input("the file is damaged").help("restore it from a copy")),
        }
        .map_err(|error| error.in_file(marker.display()))
    }

    /// Opens `root`, after making it an archive if it is missing or empty.
    fn create(root: &Path, owner: Owner) -> Result<Self> {
        fs::create_dir_all(root).map_err(|cause| Error::io("create", root, &cause))?;
        if files::list(root)?.iter().all(|name| is_temporary(&name.to_string_lossy())) {
            // The marker carries the locks, so one that another run has just made must stay.
            let (path, file) =
                (root.join(MARKER), Self { root: root.into() }.holding(&marker(), owner)?);
            if let Some(failure) = file.persist_noclobber(&path).err().filter(|_| !path.exists()) {
                return Err(Error::io("write", &path, &failure.error));
            }
        } else if !root.join(MARKER).exists() {
            // Another shard would have written the marker before anything else.
            return Err(Error::input("the output folder is not empty, and is not an archive")
                .in_file(root.display())
                .help("name a new folder as the experiment's `output`"));
        }
        Self::open(root)
    }

    /// Whether `output` is a file of this archive, or would pass for one.
    pub fn owns(&self, output: &Path) -> bool {
        let root = self.root.canonicalize().unwrap_or_else(|_| self.root.clone());
        resolved(output).strip_prefix(root).map(files::spell).is_ok_and(|path| {
            is_reserved(&path)
                || runs::split(&path).is_some()
                || record::name_of(&path).is_some()
                || verify::looks_like_a_model(&path)
        })
    }

    /// Nothing may open the archive again while one of these is held.
    pub(crate) fn locks(&self) -> Locks {
        Locks::on(&self.root.join(MARKER))
    }

    /// The file of the result `name` that has this `ending`.
    pub(crate) fn file(&self, name: &str, ending: Ending) -> PathBuf {
        self.root.join(ending.after(name))
    }

    fn record_file(&self, name: &str) -> PathBuf {
        self.root.join(record::file_name(name))
    }

    /// The record of the result `name`, if there is one.
    fn record(&self, name: &str) -> Result<Option<Record>> {
        Record::read(&self.record_file(name), name)
    }

    /// Every file, by its path from the root, sorted.
    fn contents(&self) -> Result<Vec<String>> {
        Ok(files::below(&self.root)?.iter().map(|path| files::spell(path)).collect())
    }

    /// A file to be renamed into place.
    fn temporary(&self, owner: Owner) -> Result<NamedTempFile> {
        // `File::create_new` honours the umask, where a temporary file would be private.
        let prefix = owner.prefix();
        let file =
            tempfile::Builder::new().prefix(&prefix).make_in(&self.root, |it| File::create_new(it));
        file.map_err(|cause| Error::io("write", &self.root, &cause))
    }

    fn holding(&self, content: &str, owner: Owner) -> Result<NamedTempFile> {
        let mut file = self.temporary(owner)?;
        file.write_all(content.as_bytes()).map_err(|it| Error::io("write", &self.root, &it))?;
        Ok(file)
    }

    fn put(&self, path: &Path, content: &str, owner: Owner) -> Result<()> {
        place(self.holding(content, owner)?, path)
    }

    /// Removes the temporary files that killed runs left of this shard's tasks. Those of other
    /// shards stay, since locks may not reach the node that runs them.
    fn sweep(&self, shard: Shard, locks: &Locks) -> Result<()> {
        for name in files::list(&self.root)? {
            let owner = name.to_str().and_then(Owner::of_file).filter(|it| shard.has(it.slot));
            if let Some(owner) = owner
                && let Some(_lock) = locks.try_lock(owner.key)?
            {
                remove(&self.root.join(name))?;
            }
        }
        Ok(())
    }
}

/// The first `most` bytes of a file.
fn read_start(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

fn marker() -> String {
    format!("# Written by `arcpack batch`. Check it with `arcpack verify`.\nversion = {VERSION}\n")
}

fn is_temporary(name: &str) -> bool {
    name.starts_with(TEMPORARY_PREFIX)
}

/// Whether `path`, from an archive's root, is of a file that belongs to no one result.
fn is_reserved(path: &str) -> bool {
    [MARKER, summary::FILE].contains(&path)
        || is_temporary(path)
        || path.starts_with(copies::FOLDER)
}

fn place(file: NamedTempFile, path: &Path) -> Result<()> {
    file.persist(path).map(drop).map_err(|failure| Error::io("write", path, &failure.error))
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(Error::io("remove", path, &cause))
        }
        _ => Ok(()),
    }
}

/// A usage error, so that callers can tell a file that they must leave alone from a damaged one.
fn too_new(what: &str, version: i64, known: i64) -> Error {
    Error::usage(format!("the {what} is of version {version}, and this release reads {known}"))
        .help("use a later release of arcpack")
}
