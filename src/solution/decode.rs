//! From a solution file to a packing: read, check every row, decompose, and check again.

use std::borrow::Cow;
use std::path::Path;

use super::assemble::batches;
use super::check::{CheckFailure, check};
use super::diagnose::diagnose;
use super::read::{self, ColumnValue, SolutionSheet, SolverPoint};
use super::{Claim, Packing, Reason, Rejection, Verdict, audit};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::io::source::{self, Source};
use crate::model::Model;
use crate::problem::bounds::quick_bound;

/// Where a solver's solution is. It may be gzipped.
#[derive(Clone, Copy, Debug)]
pub enum SolutionFile<'a> {
    /// In a file; `-` is standard input.
    Path(&'a Path),
    /// In memory.
    Content(&'a [u8]),
}

impl Verdict {
    /// Checks `file` against `model`. Beside the packing of [`Model::decode_file`], it gives the
    /// file's own claim, and causes that programs can tell apart. The packing has only the bound that
    /// takes no search, until [`Verdict::with_lp_bound`] raises it.
    pub fn of(model: &Model, file: SolutionFile, control: &Control) -> Self {
        let control = &control.holding(model.memory());
        let room = control.memory_left().unwrap_or(u64::MAX);
        match file {
            SolutionFile::Path(path) => {
                let verdict = model.judge_content(source::read_within(path, room, control));
                let in_file = |error: Error| error.in_file(source::display_name(path));
                Self { packing: verdict.packing.map_err(|it| it.map(in_file)), ..verdict }
            }
            SolutionFile::Content(bytes) => {
                model.judge_content(source::gunzip("the solution", bytes.to_vec(), room, control))
            }
        }
    }

    /// As [`Verdict::of`], for one value per column.
    pub(crate) fn of_values(model: &Model, values: &[f64]) -> Self {
        let sheet = SolutionSheet::of_values(values, model.column_count());
        sheet.map_or_else(Self::from, |sheet| model.judge(&sheet))
    }
}

impl Model {
    /// The verdict on what came of reading a file, and gunzipping it.
    fn judge_content(&self, content: Result<Vec<u8>>) -> Verdict {
        let content = content.map_err(|error| {
            // Only gzip data is ever found to be bad input at this stage.
            let is_gzip = error.kind() == ErrorKind::Input;
            Rejection { reason: if is_gzip { Reason::CutShort } else { Reason::Unreadable }, error }
        });
        let verdict =
            content.and_then(|bytes| Ok(self.judge(&read::read(&text_of(&bytes)?, self)?)));
        verdict.unwrap_or_else(Verdict::from)
    }

    fn judge(&self, sheet: &SolutionSheet) -> Verdict {
        if self.is_block() {
            return self.judge_block(sheet);
        }
        let lp_order = sheet.nameless.then(|| self.lp_order());
        let readings = |point| readings(point, lp_order.as_deref());
        let points = sheet.earlier.iter().chain([&sheet.last]);
        let mut valid: Vec<Candidate> = points
            .filter(|point| point.listed > 0 || stands_for_all_zeros(sheet, point))
            .filter_map(|point| {
                let valid = readings(point).filter_map(|values| self.candidate(point, &values));
                valid.min_by_key(|candidate| (candidate.other_objective.is_some(), candidate.cost))
            })
            .collect();
        valid.sort_by_key(|candidate| candidate.cost);

        let mut rejection = None;
        for candidate in &valid {
            match self.packing(&candidate.values).map_err(Rejection::of_check) {
                Ok(packing) => {
                    let (claim, notices) = self.compare(sheet, candidate);
                    return Verdict { claim, packing: Ok(packing), notices };
                }
                Err(ours @ Rejection { reason: Reason::Internal, .. }) => return ours.into(),
                Err(invalid) => _ = rejection.get_or_insert(invalid),
            }
        }
        let rejection = rejection
            .unwrap_or_else(|| diagnose(self, sheet, &readings(&sheet.last).collect::<Vec<_>>()));
        Verdict { claim: sheet.claim, ..rejection.into() }
    }

    fn candidate(&self, point: &SolverPoint, values: &[(usize, ColumnValue)]) -> Option<Candidate> {
        let program = &self.program;
        let whole = audit::exactly(program, values).ok()?;
        let approximate = audit::cost(program, values);
        let other_objective = point.objective.filter(|&it| !audit::agree(it, approximate));
        let costs = whole.iter().filter_map(|&(column, count)| {
            Some(i128::from(program.column(column).cost?) * i128::from(count))
        });
        Some(Candidate {
            cost: costs.fold(0, i128::saturating_add),
            values: whole,
            other_objective,
        })
    }

    /// The packing for `values` that meet every row and bound.
    fn packing(&self, values: &[(usize, u64)]) -> Result<Packing> {
        let Self { instance, problem, origin, .. } = self;
        let packing = if instance.is_sheets() {
            self.packing_of_sheets(values)?
        } else {
            let batches = batches(instance, problem, origin, &self.fillings(values)?);
            check(instance, batches).map_err(|failure| self.blame(failure))?
        };
        let bound = quick_bound(problem).ok_or_else(|| {
            Error::internal("an instance with a checked packing is proved infeasible")
        })?;
        packing.bounded(problem, bound)
    }

    /// The error for values that meet every row and bound, and fail the check all the same. The
    /// model is then wrong, and so is whoever made it: the mapping file, or arcpack.
    pub(super) fn blame(&self, failure: CheckFailure) -> Error {
        match failure {
            CheckFailure::Invalid(_) if self.is_stored => failure
                .refusal()
                .help("the values meet the model, so the mapping file is at fault: write it again"),
            CheckFailure::Invalid(_) => failure.of_our_own(),
            CheckFailure::TooLarge(_) => failure.refusal(),
        }
    }

    /// What the file claims of the `chosen` solution, and where its words disagree with that.
    fn compare(&self, sheet: &SolutionSheet, chosen: &Candidate) -> (Claim, Vec<String>) {
        let cost = self.program.written_value(chosen.cost as f64);
        let (mut claim, mut notices) = (sheet.claim, Vec::new());
        if matches!(claim, Claim::Infeasible | Claim::NoSolution) {
            notices.push(format!("the file says \"{}\", but holds a valid packing", sheet.status));
        }
        if let Some(name) = &sheet.name_past_the_end {
            notices.push(format!(
                "`{name}` is no column of this model, so it was passed over as a variable of your own"
            ));
        }
        let stated = sheet.earlier.iter().chain([&sheet.last]).filter_map(|point| point.objective);
        let best = stated.fold(cost, f64::min);
        if let Some(stated) = chosen.other_objective {
            notices.push(format!(
                "the file gives an objective value of {stated}, but its packing costs {cost}; \
                 the solver may have had a model with other costs"
            ));
        } else if !audit::agree(best, cost) {
            notices.push(format!(
                "the file's solution with an objective value of {best} is no valid packing; \
                 this is the best one that is"
            ));
            // Any claim of an optimum is about that other solution.
            claim = if claim == Claim::Optimal { Claim::Silent } else { claim };
        }
        (claim, notices)
    }
}

/// Values that meet every row and bound.
struct Candidate {
    cost: i128,
    /// Ascending by column, without zeros.
    values: Vec<(usize, u64)>,
    /// The objective value that the file states, if it is not their cost.
    other_objective: Option<f64>,
}

/// The values of `point` by column. Values without names follow the model file that the solver
/// read, so they are taken both in the MPS's order and in the LP's.
fn readings<'a>(
    point: &'a SolverPoint,
    lp_order: Option<&[u32]>,
) -> impl Iterator<Item = Cow<'a, [(usize, ColumnValue)]>> + use<'a> {
    let as_lp =
        lp_order.map(|order| point.values.iter().map(|&(at, n)| (order[at] as usize, n)).collect());
    [Cow::from(&point.values)].into_iter().chain(as_lp)
}

/// Whether a solution that lists nothing can mean that every value is zero, as in an empty job.
fn stands_for_all_zeros(sheet: &SolutionSheet, point: &SolverPoint) -> bool {
    !matches!(sheet.claim, Claim::Infeasible | Claim::NoSolution)
        && point.objective.is_none_or(|objective| objective == 0.0)
}

/// The text in `bytes`. Plain UTF-8, as solvers write, is not copied.
fn text_of(bytes: &[u8]) -> Result<Cow<'_, str>, Rejection> {
    match str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => Ok(text.trim_start_matches('\u{feff}').into()),
        _ => Source::decode(String::new(), bytes.to_vec()).map(|it| it.text.into()).map_err(|_| {
            Reason::Binary.because(
                "this is a binary file, and only text solutions can be read",
                "have the solver write text: `solution FILE` and not `saveSolution` in CBC, \
                 `writeslxsol` and not `writebinsol` in Xpress",
            )
        }),
    }
}
