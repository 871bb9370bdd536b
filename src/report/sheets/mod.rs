//! The reports of a job of sheets.
//!
//! A packing becomes a [`plan`] once, with each sheet's cuts as [`steps`] at the saw. [`lists`] and
//! [`phrases`] put that into words and [`drawing`] into shapes, which [`text`], [`picture`] and
//! [`html`] lay out. [`json`] and [`csv`] write its numbers.

mod csv;
mod drawing;
mod html;
mod json;
mod lists;
mod phrases;
mod picture;
mod plan;
mod steps;
mod text;

use std::fmt;

pub(super) use self::html::page;
pub use self::phrases::spell_area;
use self::plan::PanelPlan;
use super::plan::Leftovers;
use super::text::write_warnings;
use super::{ReportFormat, vpsolver};
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::solution::Packing;

const NO_POSITIONS: &str = "the format `vpsolver` cannot show where pieces lie on a sheet";

impl ReportFormat {
    /// Whether a report of this format can show a packing of `instance`.
    ///
    /// # Errors
    ///
    /// [`Usage`](crate::ErrorKind::Usage) for sheets in VPSolver's format.
    pub fn ensure_shows(self, instance: &Instance) -> Result<()> {
        if self == Self::Vpsolver && instance.is_sheets() {
            return Err(Error::usage(NO_POSITIONS).help("choose text, html, svg, json or csv"));
        }
        Ok(())
    }
}

pub(super) fn report(instance: &Instance, packing: &Packing, format: ReportFormat) -> String {
    let write = match format {
        ReportFormat::Text => text::write,
        ReportFormat::Json => json::write,
        ReportFormat::Csv => csv::write,
        ReportFormat::Svg => picture::write,
        ReportFormat::Html => html::write,
        ReportFormat::Vpsolver => write_without_positions,
    };
    let plan = PanelPlan::of_sheets(instance, packing);
    fmt::from_fn(|f| write(f, &plan)).to_string()
}

/// What each sheet holds, after a warning that this is no cutting plan.
fn write_without_positions(f: &mut fmt::Formatter, plan: &PanelPlan) -> fmt::Result {
    let warnings = [&plan.warnings[..], &[NO_POSITIONS.into()]].concat();
    write_warnings(f, &warnings)?;
    vpsolver::write_patterns(f, plan.instance, plan.packing)
}

/// The offcuts of `packing`. Without a least offcut, every leftover is one.
pub(super) fn offcuts<'a>(instance: &'a Instance, packing: &'a Packing) -> Vec<Leftovers<'a>> {
    let plan = PanelPlan::of_sheets(instance, packing);
    plan.leftovers(|area| instance.min_offcut.is_none() || plan.is_offcut(area))
}
