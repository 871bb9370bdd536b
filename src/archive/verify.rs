//! Checking an archive against its records.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::{fmt, io};

use flate2::read::MultiGzDecoder;

use super::digest::{Digest, Digesting, sha256};
use super::record::{self, Ending, Record};
use super::workers::{self, Share};
use super::{Archive, MARKER, is_temporary, marker, names, summary};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, printable};
use crate::model::Model;
use crate::solution::{SolutionFile, Verdict};
use crate::text::counted;

/// What `arcpack verify` finds. It displays as a line per fault, or as the all-clear.
#[derive(Debug)]
pub struct Verification {
    faults: Vec<Damage>,
    finished: usize,
    failed: usize,
    files: usize,
    /// The starts that a rebuild checked as solutions, since no mapping file holds one.
    pub starts_checked: usize,
    fingerprint: String,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Damage {
    /// From the archive's root.
    path: String,
    kind: &'static str,
    detail: String,
}

/// A file that may be a record, and what checking it gave.
struct Checked<'a> {
    name: &'a str,
    record: Result<Sound>,
}

/// What is kept of a record that is in order.
struct Sound {
    row: String,
    /// Paths from the root, each with its SHA-256. None for a failure.
    files: Vec<(String, String)>,
    faults: Vec<Damage>,
}

impl Damage {
    fn new(kind: &'static str, path: &str, detail: impl Into<String>) -> Self {
        Self { path: path.into(), kind, detail: detail.into() }
    }
}

impl Archive {
    /// Hashes every file. With `rebuild`, also writes each model again from its mapping file.
    pub fn verify(&self, rebuild: bool, control: &Control) -> Result<Verification> {
        let contents = self.contents()?;
        let names: Vec<&str> = contents.iter().filter_map(|path| record::name_of(path)).collect();
        let checked =
            workers::run("verifying", &names, control.threads(), control, |&name, share| {
                Ok(Checked { name, record: self.check(name, rebuild, share)? })
            })?;
        let stored = fs::read(self.root.join(summary::FILE)).ok();
        let mut listed = summary::names(stored.as_deref().unwrap_or_default());
        listed.extend(self.unbuilt()?);
        // The results that should be there. Each is struck off when its record is found sound.
        let mut lost: BTreeMap<String, Damage> = (listed.iter())
            .map(|name| (names::folded(name), Damage::new("missing", &record::file_name(name), "")))
            .collect();
        let mut known: BTreeSet<String> = [MARKER, summary::FILE].map(names::folded).into();
        let (mut faults, mut files, mut rows) =
            (Vec::new(), Vec::new(), summary::HEADER.to_owned());
        let (mut finished, mut failed) = (0, 0);
        for Checked { name, record } in checked {
            let (key, path) = (names::folded(name), record::file_name(name));
            match record {
                Ok(sound) => {
                    lost.remove(&key);
                    known.extend(sound.files.iter().map(|file| names::folded(&file.0)));
                    known.insert(names::folded(&path));
                    *(if sound.files.is_empty() { &mut failed } else { &mut finished }) += 1;
                    rows += &sound.row;
                    files.extend(sound.files);
                    faults.extend(sound.faults);
                }
                Err(error) if lost.contains_key(&key) || self.file(name, Ending::Afg).exists() => {
                    lost.insert(key, Damage::new("changed", &path, error.message()));
                }
                Err(_) => {}
            }
        }

        match stored {
            None => faults.push(Damage::new("missing", summary::FILE, UNFINISHED)),
            Some(stored) if lost.is_empty() && stored != rows.as_bytes() => {
                faults.push(Damage::new("changed", summary::FILE, UNFINISHED));
            }
            Some(_) => {}
        }
        if fs::read(self.root.join(MARKER)).is_ok_and(|stored| stored != marker().as_bytes()) {
            faults.push(Damage::new("changed", MARKER, ""));
        }
        for (name, fault) in lost {
            // Without their record, nothing can be said of a result's files.
            known.extend(Ending::ALL.map(|ending| names::folded(&ending.after(&name))));
            known.insert(names::folded(&fault.path));
            faults.push(fault);
        }
        faults.extend(strays(&contents, known));
        faults.sort();
        let is_start = |file: &&(String, String)| file.0.ends_with(&Ending::Mst.after(""));
        Ok(Verification {
            starts_checked: if rebuild { files.iter().filter(is_start).count() } else { 0 },
            faults,
            finished,
            failed,
            files: files.len(),
            fingerprint: fingerprint(files),
        })
    }

    /// The inner error says why the file is no sound record of `name`.
    fn check(&self, name: &str, rebuild: bool, share: &Share) -> Result<Result<Sound>> {
        let record = match self.record(name) {
            Ok(Some(record)) => record,
            Ok(None) => return Ok(Err(Error::input("it is a link to nothing"))),
            Err(error) if error.kind() == ErrorKind::Usage => return Err(error),
            Err(error) => return Ok(Err(error)),
        };
        let (mut files, mut faults) = (Vec::new(), Vec::new());
        for (&ending, recorded) in &record.files {
            let (path, file) = (ending.after(name), self.file(name, ending));
            match Digest::of_file(&file) {
                Ok(found) if found == *recorded => {}
                Ok(_) => faults.push(Damage::new("changed", &path, "")),
                Err(_) if !file.exists() => faults.push(Damage::new("missing", &path, "")),
                Err(error) => faults.push(Damage::new("unreadable", &path, error.message())),
            }
            files.push((ending.after(&record.name), recorded.sha256.clone()));
        }
        if rebuild && faults.is_empty() && !files.is_empty() {
            faults = share
                .own_failure(self.rebuild(name, &record, &share.control))?
                .unwrap_or_else(|error| {
                    vec![Damage::new("not rebuilt", &Ending::Afg.after(name), error.message())]
                });
        }
        Ok(Ok(Sound { row: summary::row(&record), files, faults }))
    }

    /// Compares each file with what the mapping file gives now. Gzipped files are compared by
    /// their content, which does not depend on the release of the compressor. A start is checked
    /// as a solution of the model.
    fn rebuild(&self, name: &str, record: &Record, control: &Control) -> Result<Vec<Damage>> {
        let model = Model::open(self.file(name, Ending::Afg), control)?;
        let options = record.options().unwrap_or_default().write;
        let mut faults = Vec::new();
        for (&ending, recorded) in record.files.iter().filter(|file| *file.0 != Ending::Afg) {
            let (path, mut sink) = (self.file(name, ending), Digesting::new(io::sink()));
            let Some(format) = ending.format(&options) else {
                match Verdict::of(&model, SolutionFile::Path(&path), control)
                    .packing
                    .map_err(Error::from)
                {
                    Ok(_) => {}
                    Err(error) if is_stop(&error) => return Err(error),
                    Err(error) => {
                        faults.push(Damage::new("invalid", &ending.after(name), error.message()))
                    }
                }
                continue;
            };
            model.write(format, &mut sink, control)?;
            let content = match ending.is_gzip() {
                true => File::open(&path).and_then(|it| Digest::of_reader(MultiGzDecoder::new(it))),
                false => Ok(recorded.clone()),
            };
            if content.map_err(|cause| Error::io("read", &path, &cause))? != sink.finish() {
                let detail = "the mapping file gives another model";
                faults.push(Damage::new("differs", &ending.after(name), detail));
            }
        }
        Ok(faults)
    }
}

fn is_stop(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Limit | ErrorKind::Interrupted | ErrorKind::Internal)
}

const UNFINISHED: &str = "if a run was cut short, run the batch again";

/// The `contents` whose folded paths are not `known`. Of two files that differ only in case, one is
/// a stray.
fn strays(contents: &[String], mut known: BTreeSet<String>) -> impl Iterator<Item = Damage> {
    let strays = contents.iter().filter(move |path| !known.remove(&names::folded(path)));
    strays.map(|path| Damage::new("stray", path, if is_temporary(path) { UNFINISHED } else { "" }))
}

/// The SHA-256 of what `sha256sum` prints for `files`, in the order of their paths.
fn fingerprint(mut files: Vec<(String, String)>) -> String {
    files.sort();
    let lines: String = files.iter().map(|(path, hash)| format!("{hash}  {path}\n")).collect();
    sha256(lines.as_bytes())
}

impl Verification {
    /// An error if there is a fault.
    pub fn verdict(&self) -> Result<()> {
        match self.faults.len() {
            0 => Ok(()),
            faults => Err(Error::input(format!("the archive has {}", counted(faults, "fault")))
                .help(
                    "`arcpack batch` restores what is missing, and with --force what has changed",
                )),
        }
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for Damage { path, kind, detail } in &self.faults {
            let detail = if detail.is_empty() { String::new() } else { format!(" ({detail})") };
            writeln!(f, "{}", printable(&format!("{kind}: {path}{detail}")))?;
        }
        if !self.faults.is_empty() {
            return Ok(());
        }
        write!(
            f,
            "intact: {} in {}",
            counted(self.finished, "result"),
            counted(self.files, "file")
        )?;
        if self.failed > 0 {
            write!(f, ", and {}", counted(self.failed, "recorded failure"))?;
        }
        writeln!(f, "\nfingerprint: {}", self.fingerprint)
    }
}
