//! Experiment archives: many instances under several settings, with records that can be verified.
//!
//! ```text
//! archive/arcpack-archive.toml      marks the folder as an archive
//! archive/summary.csv               a row per record, made from the records alone
//! archive/paper/sets/a.vbp.toml     the record of the result `paper/sets/a.vbp`
//! archive/paper/sets/a.vbp.afg      its files
//! archive/paper/sets/a.vbp.lp
//! ```
//!
//! A result exists once its record does. Every file is written under a temporary name and
//! renamed, the record last, so a run may be killed at any moment. No two results share a file,
//! so shards need no locks.

mod batch;
mod build;
mod digest;
mod experiment;
mod files;
mod names;
mod options;
mod plan;
mod record;
mod restore;
mod results;
mod summary;
mod verify;
mod workers;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub use self::batch::{BatchOptions, BatchReport, Setback};
pub use self::experiment::Experiment;
pub use self::plan::Shard;
use self::record::{Ending, Record};
pub use self::results::ResultsTable;
use crate::error::{Error, Result};
use crate::io::output::TEMPORARY_PREFIX;

const MARKER: &str = "arcpack-archive.toml";
/// The version of the layout and of the summary's columns.
const VERSION: i64 = 1;

/// A folder that `arcpack batch` writes.
#[derive(Debug)]
pub struct Archive {
    root: PathBuf,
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
        let text = fs::read_to_string(&marker).map_err(|it| Error::io("read", &marker, &it))?;
        let version =
            text.parse::<toml::Table>().ok().and_then(|it| it.get("version")?.as_integer());
        match version {
            Some(VERSION) => Ok(Self { root: root.to_owned() }),
            Some(newer) if newer > VERSION => Err(too_new("archive", newer, VERSION)),
            _ => Err(Error::input("the file is damaged").help("restore it from a copy")),
        }
        .map_err(|error| error.in_file(marker.display()))
    }

    /// Opens `root`, after making it an archive if it is missing or empty.
    fn create(root: &Path, slot: usize) -> Result<Self> {
        fs::create_dir_all(root).map_err(|cause| Error::io("create", root, &cause))?;
        if files::list(root)?.iter().all(|name| is_temporary(&name.to_string_lossy())) {
            Self { root: root.to_owned() }.put(&root.join(MARKER), &marker(), slot)?;
        } else if !root.join(MARKER).exists() {
            // Another shard would have written the marker before anything else.
            return Err(Error::input("the output folder is not empty, and is not an archive")
                .in_file(root.display())
                .help("name a new folder as the experiment's `output`"));
        }
        Self::open(root)
    }

    /// The file of the result `name` that has this `ending`.
    fn file(&self, name: &str, ending: Ending) -> PathBuf {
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

    /// A file to be renamed into place. It is named for the `slot` of its job, so that whichever
    /// shard has that job later knows that it may sweep the file up.
    fn temporary(&self, slot: usize) -> Result<NamedTempFile> {
        // `File::create_new` honours the umask, where a temporary file would be private.
        let prefix = format!("{TEMPORARY_PREFIX}{slot}-");
        let file =
            tempfile::Builder::new().prefix(&prefix).make_in(&self.root, |it| File::create_new(it));
        file.map_err(|cause| Error::io("write", &self.root, &cause))
    }

    fn put(&self, path: &Path, content: &str, slot: usize) -> Result<()> {
        let mut file = self.temporary(slot)?;
        file.write_all(content.as_bytes()).map_err(|cause| Error::io("write", path, &cause))?;
        place(file, path)
    }

    /// Removes what killed runs left of the jobs that are now this shard's.
    fn sweep(&self, shard: Shard) -> Result<()> {
        let slot =
            |name: &str| name.strip_prefix(TEMPORARY_PREFIX)?.split_once('-')?.0.parse().ok();
        let mut names = files::list(&self.root)?;
        names.retain(|name| name.to_str().and_then(slot).is_some_and(|slot| shard.has(slot)));
        names.iter().try_for_each(|name| remove(&self.root.join(name)))
    }
}

fn marker() -> String {
    format!("# Written by `arcpack batch`. Check it with `arcpack verify`.\nversion = {VERSION}\n")
}

fn is_temporary(name: &str) -> bool {
    name.starts_with(TEMPORARY_PREFIX)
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
