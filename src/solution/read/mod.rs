//! Solvers' solution files, recognised by content.
//!
//! Each family of formats has a file here with one [`Family`] in it. Its reader copies what the
//! file says onto a [`SolutionSheet`] and judges nothing. Readers borrow from the text and keep only the
//! values that are not zero, so memory beyond the text follows the solution's support.

mod cbc;
mod cp_sat;
mod cplex;
mod glpk;
mod gurobi;
mod highs;
mod lp_solve;
mod mosek;
mod pairs;
mod scan;
mod scip;
mod sheet;
mod xpress;

use super::{Reason, Rejection};
use crate::control::Control;
use crate::io::source;
use crate::model::Model;
pub(super) use scan::{ColumnValue, is_renamed};
pub(super) use sheet::{SolutionSheet, SolverPoint};

/// The formats of one solver.
struct Family {
    /// Whether a text, without leading white space, is in one of these formats.
    recognises: fn(&str) -> bool,
    read: fn(&mut SolutionSheet) -> Read,
    /// How to make this solver write every value with every digit.
    full_output: &'static str,
}

type Read<T = ()> = Result<T, Rejection>;

/// The first to recognise a text reads it. The last two have no fixed first line.
const FAMILIES: [&Family; 11] = [
    &gurobi::FAMILY,
    &cplex::FAMILY,
    &cbc::FAMILY,
    &glpk::FAMILY,
    &highs::FAMILY,
    &scip::FAMILY,
    &mosek::FAMILY,
    &xpress::FAMILY,
    &cp_sat::FAMILY,
    &lp_solve::FAMILY,
    &pairs::FAMILY,
];

/// Reads `text` as the solution file of `model`.
pub(super) fn read<'a>(text: &'a str, model: &Model) -> Read<SolutionSheet<'a>> {
    let start = text.trim_start();
    let family = FAMILIES.into_iter().find(|family| (family.recognises)(start));
    let family = family.ok_or_else(|| unrecognised(text))?;
    let mut sheet = SolutionSheet::new(text, model.column_count(), family.full_output);
    sheet.has_labels = model.options.readable_names;
    (family.read)(&mut sheet)?;
    Ok(sheet)
}

/// Whether a file is a solver's solution of some model. Lines of a name and a number could as well be
/// a list, so they count only if one names a column.
pub fn is_solution(file: Vec<u8>, control: &Control) -> bool {
    let bytes = source::gunzip("", file, u64::MAX, control).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let (pairs, own_formats) = FAMILIES.split_last().expect("there are families");
    let recognises = |family: &&Family| (family.recognises)(text.trim_start());
    own_formats.iter().any(recognises) || recognises(pairs) && pairs::names_a_column(&text)
}

fn unrecognised(text: &str) -> Rejection {
    let first = scan::lines(text).next().unwrap_or_default();
    let remedy = if first.starts_with("#INSTANCE_BEGIN#") {
        "this is a mapping file: give it first, and the solver's solution second"
    } else {
        "give the file that the solver writes its values to, not its log or the model; \
         `name value` lines, such as `X1f 2`, always work"
    };
    Reason::Unreadable
        .because("this is not a solution file in any known format", remedy)
        .map(|error| error.at(text.as_bytes(), scan::span(text, first)))
}
