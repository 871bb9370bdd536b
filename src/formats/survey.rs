//! One reading that tells all there is to know of a job, for an editor that shows it.

use super::input::Input;
use super::read::{Files, Preview};
use crate::control::Control;
use crate::error::{Message, Result};
use crate::instance::{Instance, ListRows};
use crate::list::{Findings, ListCells};
use crate::options::ReadOptions;

/// A [`Preview`], with the job and the cells of its lists.
#[derive(Debug)]
pub struct Survey {
    /// Its format, columns, doubts and refusal.
    pub preview: Preview,
    /// The job as far as it was read. A list that came without bins has none, and is not checked.
    pub instance: Option<Instance>,
    /// As in [`Loaded`](super::Loaded).
    pub notices: Vec<Message>,
    /// The tables of the lists in `preview`.
    pub cells: Vec<ListCells>,
}

/// Reads a job whatever its doubts are.
///
/// # Errors
///
/// As for [`Instance::preview`].
pub fn survey(
    items: Input,
    bins: Option<Input>,
    options: &ReadOptions,
    control: &Control,
) -> Result<Survey> {
    let files = Files::open(items, bins, options, control)?;
    let mut findings = Findings { cells: Some(Vec::new()), ..Findings::default() };
    let outcome = files.load(options, &mut findings);
    let mut cells = findings.cells.take().unwrap_or_default();
    // The table of a stock list is only an outline of it.
    cells.truncate(findings.lists.len().max(1));
    let (instance, notices) = match &outcome {
        Ok(loaded) => (Some(loaded.instance.clone()), loaded.notices.clone()),
        Err(_) => (findings.without_bins.clone(), Vec::new()),
    };
    Ok(Survey { preview: files.preview(options, outcome, findings), instance, notices, cells })
}

/// What is known of the list that `instance` was read from. Reports use it, but it is no part
/// of the serialised instance, so a program that stores one stores this beside it.
pub fn list_rows(instance: &mut Instance) -> &mut ListRows {
    &mut instance.list_rows
}
