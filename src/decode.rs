//! The pipeline from a solver's values to a checked packing, with a bound from the relaxation.

use std::path::Path;

use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::instance::Instance;
use crate::model::Model;
use crate::solution::{Packing, Reason, Rejection, SolutionFile, Status, Verdict};
use crate::solve::{PatternLp, balance, search};

/// The work that decoding may spend on the relaxation: about a hundredth of a second.
const BOUND_WORK: u64 = 10_000_000;

impl Model {
    /// The cheapest valid packing in a solver's solution file, which may be gzipped; `-` is
    /// standard input.
    ///
    /// The format is recognised by content. The values decide and the file's status does not: they
    /// must meet every row and bound of this model, and the packing is then checked against the
    /// instance. It is [`Optimal`](crate::Status::Optimal) only if it meets a bound that arcpack
    /// proves, by a small and fixed amount of work on the [relaxation](crate::relax).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NoPacking`] if the file holds no valid packing, and [`ErrorKind::Input`] if it
    /// is malformed, cut short or has another model's columns. The message says which.
    pub fn decode_file(&self, path: impl AsRef<Path>) -> Result<Packing> {
        self.decode_from(SolutionFile::Path(path.as_ref()))
    }

    /// As [`Model::decode_file`], for the content of such a file.
    pub fn decode(&self, solution: impl AsRef<[u8]>) -> Result<Packing> {
        self.decode_from(SolutionFile::Content(solution.as_ref()))
    }

    /// As [`Model::decode_file`], for one value per column: `values[j]` is that of the column
    /// named `X` and `j` in hexadecimal, which is also the order of the MPS file.
    pub fn decode_values(&self, values: &[f64]) -> Result<Packing> {
        Ok(Verdict::of_values(self, values).with_lp_bound(self).packing?)
    }

    fn decode_from(&self, file: SolutionFile) -> Result<Packing> {
        Ok(Verdict::of(self, file, &Control::default()).with_lp_bound(self).packing?)
    }
}

impl Verdict {
    /// Raises the packing's bound by a fixed amount of work on the relaxation of the instance of
    /// `model`, so the result is the same on every machine.
    #[must_use]
    pub fn with_lp_bound(self, model: &Model) -> Self {
        if model.is_block() {
            return self;
        }
        let packing = self.packing.and_then(|packing| {
            if packing.status == Status::Optimal {
                return Ok(packing);
            }
            let is_searched =
                model.instance.is_sheets() || model.problem.features.has_least_loads();
            let raised = match is_searched {
                true => with_searched_bound(packing, model),
                false => with_lp_bound(packing, model.instance()),
            };
            raised.map_err(|error| Rejection { reason: Reason::Internal, error })
        });
        Self { packing, ..self }
    }
}

fn with_lp_bound(packing: Packing, instance: &Instance) -> Result<Packing> {
    if instance.balance.is_some() {
        return balance::with_bound(instance, packing, BOUND_WORK);
    }
    let mut lp = match PatternLp::new(instance, &Control::default()) {
        // A job that has no such LP, as a partial one, keeps the bound that it has.
        Err(error) if matches!(error.kind(), ErrorKind::Usage | ErrorKind::Limit) => {
            return Ok(packing);
        }
        lp => lp?,
    };
    lp.raise_bound(packing.score(&lp.problem), BOUND_WORK)?;
    let raised = packing.clone().bounded(&lp.problem, lp.packing_bound())?;
    Ok(if raised.bound > packing.bound { raised } else { packing })
}

/// For sheets and for least loads, the relaxation is a part of the search.
fn with_searched_bound(packing: Packing, model: &Model) -> Result<Packing> {
    let control = Control::default().with_work_limit(BOUND_WORK);
    let found = match search(&model.instance, &control, &|_| {}) {
        Err(error) if error.kind() == ErrorKind::Limit => return Ok(packing),
        Err(error) => return Err(Error::internal(format!("a job with a packing fails: {error}"))),
        Ok(found) => found,
    };
    match found.proved_bound(&model.problem).filter(|_| found.bound.is_some()) {
        Some(bound) => packing.bounded(&model.problem, bound),
        None => Ok(packing),
    }
}
