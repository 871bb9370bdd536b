//! The solution that a solver has left in its folder, checked.

use std::path::Path;

use super::commands::ExternalSolver;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::io::output::Output;
use crate::model::Model;
use crate::save::holds_data;
use crate::solution::{Claim, Packing, Rejection, SolutionFile, Verdict};

/// What a solver wrote. Without a solution file it has neither a packing nor a rejection.
#[derive(Default)]
pub(crate) struct SolverOutput {
    /// What the file says of `packing`, or of the model if there is none.
    pub claim: Claim,
    pub packing: Option<Packing>,
    /// Why the solution file gives no packing.
    pub rejection: Option<Rejection>,
    /// Where the file's own words disagree with its packing.
    pub notices: Vec<String>,
    /// Whether the packing is one that the solver saved along the way.
    pub is_recovered: bool,
}

impl SolverOutput {
    /// The solution file at `path` as `judge` sees it, if there is one.
    pub fn of_file(path: &Path, judge: impl FnOnce(&Path) -> Verdict) -> Result<Self> {
        if !holds_data(path) {
            return Ok(Self::default());
        }
        let Verdict { claim, packing, notices } = judge(path);
        let (packing, rejection) = match packing {
            Ok(packing) => (Some(packing), None),
            Err(Rejection { error, .. }) if error.kind() == ErrorKind::Internal => {
                return Err(error);
            }
            Err(rejection) => (None, Some(rejection)),
        };
        Ok(Self { claim, packing, rejection, notices, is_recovered: false })
    }
}

impl ExternalSolver {
    /// Its solution in `folder`, or else the last packing that it saved along the way. The text of
    /// that becomes the solution file.
    pub(crate) fn output(
        self,
        model: &Model,
        folder: &Path,
        control: &Control,
    ) -> Result<SolverOutput> {
        let path = folder.join(self.solution_name());
        let judge =
            |path: &Path| Verdict::of(model, SolutionFile::Path(path), &control.memory_only());
        let output = SolverOutput::of_file(&path, judge)?;
        let Some(incumbents) = self.incumbents().filter(|_| output.packing.is_none()) else {
            return Ok(output);
        };
        let Some((packing, text)) = incumbents.latest(model, folder)? else { return Ok(output) };
        // The text is still where it was found, so a full disk need not cost the packing.
        let _ = Output::write_whole(&path, &text);
        Ok(SolverOutput {
            claim: Claim::Silent,
            packing: Some(packing),
            is_recovered: true,
            ..output
        })
    }
}
