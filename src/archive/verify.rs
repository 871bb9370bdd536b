//! Checking an archive against its records.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::{fmt, io};

use flate2::read::MultiGzDecoder;

use super::copies::{self, GivenFile};
use super::digest::{Digest, Digesting, sha256};
use super::record::{self, Ending, Record};
use super::summary::{self, SummaryRow};
use super::verify_runs::CheckedRuns;
use super::workers::{self, Share};
use super::{Archive, MARKER, is_temporary, marker, names, runs};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, printable};
use crate::model::Model;
use crate::solution::{SolutionFile, Verdict};
use crate::text::counted;

/// What `arcpack verify` finds. It displays as a line per fault, or as the all-clear.
pub struct Verification {
    faults: Vec<Damage>,
    /// Files that are none of arcpack's, such as a README, from the archive's root.
    pub others: Vec<String>,
    runs: usize,
    /// The runs' solutions that passed the check again.
    solutions: usize,
    finished: usize,
    failed: usize,
    files: usize,
    /// The starts that a rebuild checked as solutions, since no mapping file holds one.
    pub starts_checked: usize,
    fingerprint: String,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Damage {
    /// From the archive's root.
    path: String,
    kind: &'static str,
    detail: String,
}

/// What is kept of a record that is in order.
struct IntactRecord {
    row: SummaryRow,
    /// Paths from the root, each with its SHA-256. None for a failure.
    files: Vec<(String, String)>,
    faults: Vec<Damage>,
}

impl Damage {
    pub fn new(kind: &'static str, path: &str, detail: impl Into<String>) -> Self {
        Self { path: path.into(), kind, detail: detail.into() }
    }
}

impl Archive {
    /// Hashes every file, and checks every run's solution again. With `rebuild`, also writes each
    /// model again from its mapping file.
    pub fn verify(&self, rebuild: bool, control: &Control) -> Result<Verification> {
        let contents = self.contents()?;
        let names: Vec<&str> = contents.iter().filter_map(|path| record::name_of(path)).collect();
        let check = |name: &&str, share: &Share| self.check(name, rebuild, share);
        let checked = workers::run("verifying", &names, control.threads(), control, check)?;
        let stored = fs::read(self.root.join(summary::FILE)).ok();
        let mut listed = summary::names(stored.as_deref().unwrap_or_default());
        listed.extend(self.unbuilt()?);
        // The results that should be there. Each is struck off when its record is found sound.
        let mut lost: BTreeMap<String, Damage> = (listed.iter())
            .map(|name| (names::folded(name), Damage::new("missing", &record::file_name(name), "")))
            .collect();
        let mut known: BTreeSet<String> = [MARKER, summary::FILE].map(names::folded).into();
        let (mut faults, mut files, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        let (mut finished, mut failed) = (0, 0);
        for (name, record) in names.into_iter().zip(checked) {
            let (key, path) = (names::folded(name), record::file_name(name));
            match record {
                Ok(sound) => {
                    lost.remove(&key);
                    known.extend(sound.files.iter().map(|file| names::folded(&file.0)));
                    known.insert(names::folded(&path));
                    *(if sound.files.is_empty() { &mut failed } else { &mut finished }) += 1;
                    rows.push(sound.row);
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
            Some(stored) if lost.is_empty() && stored != summary::text(&rows).as_bytes() => {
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
        let (mut runs, mut solutions) = (0, 0);
        for checked in self.check_all_runs(&contents, control)? {
            known.extend(checked.known.iter().map(|path| names::folded(path)));
            (runs, solutions) = (runs + checked.runs, solutions + checked.solutions);
            faults.extend(checked.faults);
        }
        let mut others = Vec::new();
        // Of two files that differ only in case, one is unknown.
        for path in contents.iter().filter(|path| !known.remove(&names::folded(path))) {
            if let Some(digits) = copies::digits_of(path) {
                let digest = Digest::of_file(&self.root.join(path));
                let is_intact = digest.is_ok_and(|it| it.sha256.starts_with(digits));
                faults.extend((!is_intact).then(|| Damage::new("changed", path, "")));
            } else if is_temporary(path) || runs::split(path).is_some() {
                faults.push(Damage::new("stray", path, UNFINISHED));
            } else if looks_like_a_model(path) {
                faults.push(Damage::new("stray", path, ""));
            } else {
                others.push(path.clone());
            }
        }
        faults.sort();
        faults.dedup();
        let is_start = |file: &&(String, String)| file.0.ends_with(&Ending::Mst.after(""));
        Ok(Verification {
            starts_checked: if rebuild { files.iter().filter(is_start).count() } else { 0 },
            faults,
            others,
            runs,
            solutions,
            finished,
            failed,
            files: files.len(),
            fingerprint: fingerprint(files),
        })
    }

    fn check_all_runs(&self, contents: &[String], control: &Control) -> Result<Vec<CheckedRuns>> {
        let mut by_result = BTreeMap::<&str, Vec<&str>>::new();
        for run in contents.iter().filter_map(|path| runs::name_of(path)) {
            by_result.entry(run.split_once('@').unwrap_or_default().0).or_default().push(run);
        }
        let (by_result, threads) = (Vec::from_iter(by_result), control.threads());
        let check =
            |(name, runs): &(&str, Vec<&str>), share: &Share| self.check_runs(name, runs, share);
        workers::run("checking the solutions", &by_result, threads, control, check)
    }

    /// What is wrong with the file at `path`, from the root, if it is not the one on record.
    pub(super) fn damage_to(&self, path: &str, recorded: &Digest) -> Option<Damage> {
        let file = self.root.join(path);
        match Digest::of_file(&file) {
            Ok(found) => (found != *recorded).then(|| Damage::new("changed", path, "")),
            Err(_) if !file.exists() => Some(Damage::new("missing", path, "")),
            Err(error) => Some(Damage::new("unreadable", path, error.message())),
        }
    }

    /// A copy is hashed once, however many records name it. So this only looks for it.
    pub(super) fn damage_to_copy(&self, given: &GivenFile) -> Option<Damage> {
        let path = given.copy();
        (!self.root.join(&path).exists()).then(|| Damage::new("missing", &path, ""))
    }

    /// The inner error says why the file is no sound record of `name`.
    fn check(&self, name: &str, rebuild: bool, share: &Share) -> Result<Result<IntactRecord>> {
        let record = match self.record(name) {
            Ok(Some(record)) => record,
            Ok(None) => return Ok(Err(Error::input("it is a link to nothing"))),
            Err(error) if error.kind() == ErrorKind::Usage => return Err(error),
            Err(error) => return Ok(Err(error)),
        };
        let (mut files, mut faults) = (Vec::new(), Vec::new());
        for (&ending, recorded) in &record.files {
            faults.extend(self.damage_to(&ending.after(name), recorded));
            files.push((ending.after(&record.name), recorded.sha256.clone()));
        }
        if rebuild && faults.is_empty() && !files.is_empty() {
            faults = share
                .own_failure(self.rebuild(name, &record, &share.control))?
                .unwrap_or_else(|error| {
                    vec![Damage::new("not rebuilt", &Ending::Afg.after(name), error.message())]
                });
        }
        // Records before version 3 were written without copies.
        if let Some(experiment) = &record.experiment {
            let inputs = record.inputs().into_iter().flatten().chain([experiment.clone()]);
            faults.extend(inputs.filter_map(|given| self.damage_to_copy(&given)));
        }
        Ok(Ok(IntactRecord { row: summary::row(&record), files, faults }))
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

const UNFINISHED: &str = "if the batch or study was cut short, run it again";

/// Whether the file at `path` would pass for one of a result, as in a loop over the models.
pub(super) fn looks_like_a_model(path: &str) -> bool {
    let is_hidden = path.split('/').any(|part| part.starts_with('.'));
    path.contains('/') && !is_hidden && Ending::ALL.iter().any(|it| path.ends_with(&it.after("")))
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
                .help("`arcpack batch` restores what is missing, and with --force what has changed")
                .help("`arcpack study --force` repeats the runs that are damaged")),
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
        if self.runs > 0 {
            let (runs, solutions) =
                (counted(self.runs, "run"), counted(self.solutions, "solution"));
            write!(f, "; {runs}, with {solutions} checked again")?;
        }
        writeln!(f, "\nfingerprint: {}", self.fingerprint)
    }
}
