//! Checking an archive's runs: their files by hash, and each solution against its model again.

use super::Archive;
use super::record::{self, Ending, Record};
use super::runs::{RunRecord, checked_value};
use super::verify::Damage;
use super::workers::Share;
use crate::error::{ErrorKind, Result};
use crate::model::Model;

/// What the runs of one result come to.
#[derive(Default)]
pub(super) struct CheckedRuns {
    /// The files that their records account for, from the archive's root.
    pub known: Vec<String>,
    pub faults: Vec<Damage>,
    pub runs: usize,
    pub solutions: usize,
}

impl Archive {
    /// Checks the `runs` of the result `name`.
    pub(super) fn check_runs(
        &self,
        name: &str,
        runs: &[&str],
        share: &Share,
    ) -> Result<CheckedRuns> {
        let result = self.record(name).ok().flatten();
        let mapping = result.as_ref().and_then(|it: &Record| it.files.get(&Ending::Afg));
        let (mut checked, mut model) = (CheckedRuns::default(), None);
        for run in runs {
            let path = record::file_name(run);
            checked.known.push(path.clone());
            let run = match self.run(run) {
                Ok(Some(run)) => run,
                Ok(None) => continue,
                Err(error) if error.kind() == ErrorKind::Usage => return Err(error),
                Err(error) => {
                    checked.faults.push(Damage::new("changed", &path, error.message()));
                    continue;
                }
            };
            checked.runs += 1;
            checked.known.extend(run.files().map(|(path, _)| path));
            let before = checked.faults.len();
            checked.faults.extend(run.files().filter_map(|(path, it)| self.damage_to(&path, it)));
            checked.faults.extend(self.damage_to_copy(&run.experiment));
            let Some(result) = result
                .as_ref()
                .filter(|_| mapping.is_some_and(|it| it.sha256 == run.mapping_sha256))
            else {
                let detail = "the archive no longer has the model that it ran on";
                checked.faults.push(Damage::new("outdated", &path, detail));
                continue;
            };
            if run.answer.objective.is_none() || checked.faults.len() > before {
                continue;
            }
            if model.is_none() {
                model = Some(share.own_failure(self.model(name, result, &share.control))?);
            }
            let fault = match &model {
                Some(Ok(model)) => self.fault_of_solution(&run, model, share)?,
                _ => {
                    Some(Damage::new("unchecked", &run.solution_path(), "its model does not open"))
                }
            };
            checked.solutions += usize::from(fault.is_none());
            checked.faults.extend(fault);
        }
        Ok(checked)
    }

    fn fault_of_solution(
        &self,
        run: &RunRecord,
        model: &Model,
        share: &Share,
    ) -> Result<Option<Damage>> {
        let (path, answer) = (run.solution_path(), &run.answer);
        let packing = run.settings.judge(model, &self.root.join(&path), &share.control).packing;
        let detail = match (checked_value(packing.as_ref(), answer.continuous), packing) {
            (Some(value), _) if (Some(value.0), value.1) == (answer.objective, answer.worth) => {
                return Ok(None);
            }
            (Some((objective, _)), _) => {
                format!("its objective is {objective}, and not that on record")
            }
            (None, packing) => {
                let error = share.own_failure(packing.map_err(|it| it.error))?.err();
                error.map(|error| error.message().to_owned()).unwrap_or_default()
            }
        };
        Ok(Some(Damage::new("invalid", &path, detail)))
    }
}
