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
use super::ReportFormat;
use crate::error::{Error, Result};
use crate::formats::stock::OFFCUT;
use crate::instance::{Bin, Instance};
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
        ReportFormat::Vpsolver => return format!("Error: {NO_POSITIONS}\n"),
    };
    let plan = PanelPlan::new(instance, packing);
    fmt::from_fn(|f| write(f, &plan)).to_string()
}

/// The offcuts of `packing` as bin types. Without a least offcut, every leftover is one.
pub(super) fn offcuts(instance: &Instance, packing: &Packing) -> Vec<Bin> {
    let plan = PanelPlan::new(instance, packing);
    let kept = plan.leftovers(|area| instance.min_offcut.is_none() || plan.is_offcut(area));
    let bins = kept.into_iter().map(|offcuts| Bin {
        group: Some(offcuts.group.unwrap_or_default().into()),
        trim: offcuts.is_trimmed.then_some(0.into()),
        quantity: Some(offcuts.count.try_into().unwrap_or(u64::MAX)),
        ..Bin::new(offcuts.sides).named(OFFCUT).with_cost(0)
    });
    bins.collect()
}
