//! The folder of `--keep`, in which a run replaces the files of an earlier run and no others.
//!
//! The model and its mapping file follow the rule of [`crate::save`]. A solver's files cannot be
//! made again to compare, so each run lists them in [`LIST`] with their checksums.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use flate2::CrcReader;

use super::commands::{ExternalSolver, LOG, MAPPING, MODEL, SETTINGS};
use crate::error::{Error, Result};
use crate::io::output::Output;
use crate::model::ModelFormat;
use crate::save::{Destination, FileKind, NOT_OURS, holds_data, refusal};

const LIST: &str = "arcpack-run.txt";
const HEADING: &str = "# The files of this run, which the next may replace, with their CRC-32.\n";
/// Stays in the list of a run that was killed. The solver's outputs then have no checksums.
const RUNNING: &str = "running";

/// A folder for a solver's files that outlasts the run.
#[derive(Clone)]
pub struct KeptFolder {
    pub path: PathBuf,
    /// Whether to replace the user's own files too.
    pub force: bool,
}

impl KeptFolder {
    /// Every file that a run of `solver` may write.
    pub fn files(&self, solver: ExternalSolver) -> Vec<PathBuf> {
        let mut files = self.solver_files(solver);
        files.extend([MODEL, MAPPING, LIST].map(|name| self.path.join(name)));
        files
    }

    pub(super) fn model_files(&self) -> [Destination; 2] {
        [(MODEL, ModelFormat::Mps), (MAPPING, ModelFormat::Mapping)].map(|(name, format)| {
            Destination::implied(self.path.join(name), FileKind::Model(format))
        })
    }

    /// The files that must go before `solver` runs, so that no earlier solution passes for its own.
    /// Fails if one of the user's is in the way.
    pub(super) fn earlier_files(&self, solver: ExternalSolver) -> Result<Vec<PathBuf>> {
        let list_path = self.path.join(LIST);
        let list = fs::read_to_string(&list_path).unwrap_or_default();
        let in_the_way =
            |path: &Path| Err(refusal(path, NOT_OURS, "keep the files in another folder"));
        if !self.force && holds_data(&list_path) && !list.starts_with(HEADING) {
            return in_the_way(&list_path);
        }
        let lists = |line: &str| list.lines().any(|listed| listed == line);
        let mut files = Vec::new();
        for &(_, earlier) in ExternalSolver::NAMES {
            let was_killed = lists(&format!("{RUNNING} {}", earlier.program()));
            let unlisted = if was_killed { self.outputs(earlier) } else { Vec::new() };
            let is_ours = |path: &PathBuf| {
                unlisted.contains(path) || line_for(path).is_ok_and(|line| lists(&line))
            };
            files.extend(self.solver_files(earlier).into_iter().filter(is_ours));
        }
        for path in self.solver_files(solver) {
            if !self.force && holds_data(&path) && !files.contains(&path) {
                return in_the_way(&path);
            }
            files.push(path);
        }
        files.sort();
        files.dedup();
        files.retain(|path| path.exists());
        Ok(files)
    }

    /// Lists the files of `solver` as they are now.
    pub(super) fn record(&self, solver: ExternalSolver, is_running: bool) -> Result<()> {
        let mut list = HEADING.to_owned();
        if is_running {
            list += &format!("{RUNNING} {}\n", solver.program());
        }
        for path in self.solver_files(solver).iter().filter(|path| path.exists()) {
            list += &(line_for(path).map_err(|cause| Error::io("read", path, &cause))? + "\n");
        }
        Output::write_whole(&self.path.join(LIST), list.as_bytes())
    }

    /// The settings and the start that `solver` is given, and then its outputs.
    fn solver_files(&self, solver: ExternalSolver) -> Vec<PathBuf> {
        let inputs =
            solver.reads_settings().then_some(SETTINGS).into_iter().chain(solver.start_name());
        inputs.map(|name| self.path.join(name)).chain(self.outputs(solver)).collect()
    }

    fn outputs(&self, solver: ExternalSolver) -> Vec<PathBuf> {
        let mut files = Vec::from([LOG, solver.solution_name()].map(|name| self.path.join(name)));
        files.extend(solver.incumbents().into_iter().flat_map(|it| it.files(&self.path)));
        files.dedup();
        files
    }
}

/// The line that lists the file `path`.
fn line_for(path: &Path) -> io::Result<String> {
    let mut file = CrcReader::new(File::open(path)?);
    io::copy(&mut file, &mut io::sink())?;
    Ok(format!("{:08x} {}", file.crc().sum(), path.file_name().unwrap_or_default().display()))
}
