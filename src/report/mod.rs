//! Packings and graphs as people and other programs read them.
//!
//! A packing becomes a [`plan`] once. [`lists`] and [`phrases`] put that into words and [`bar`]
//! into shapes, which [`text`], [`picture`] and [`html`] lay out. [`json`], [`csv`] and
//! [`vpsolver`] write its numbers. A job of [`sheets`] has a plan and formats of its own.

mod balance;
mod bar;
pub(crate) mod csv;
mod drawing;
mod html;
mod inspect;
pub(crate) mod json;
mod lists;
mod phrases;
mod picture;
mod plan;
mod poster;
mod relaxation;
mod sheets;
mod stock;
mod svg;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod text;
mod totals;
mod vpsolver;
mod words;

use std::fmt;

pub use self::csv::as_shown as csv_as_shown;
pub use self::drawing::DrawingFormat;
pub use self::html::{Page, page as html_page};
pub use self::inspect::Inspection;
use self::plan::Plan;
pub use self::sheets::spell_area;
#[cfg(feature = "cli")]
pub(crate) use self::svg::escape;
use crate::instance::Instance;
use crate::solution::Packing;

/// A way to write down a [`Packing`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ReportFormat {
    /// For people: what to buy, and each pattern with its sizes, load and waste.
    #[default]
    Text,
    /// For programs, with exact decimals.
    Json,
    /// For spreadsheets: a row per item of each pattern.
    Csv,
    /// The patterns to scale, in one picture.
    Svg,
    /// What VPSolver's vbpsol prints, which lists every piece of a pattern.
    Vpsolver,
    /// A page to print: what to buy, each pattern with its cuts, a checklist and labels.
    Html,
}

impl Packing {
    /// This packing in the names and units of `instance`. A report is the same from every front
    /// end, so its warnings spell options as the command does. A format that
    /// [cannot show it](ReportFormat::ensure_shows) gives only a line that says so.
    ///
    /// ```
    /// use arcpack::{Bin, Control, Instance, Item, ReportFormat};
    ///
    /// let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([4], 6).named("peg")]);
    /// let packing = arcpack::solve(&instance, &Control::default())?;
    /// assert!(packing.report(&instance, ReportFormat::Text).contains("2 x 4  peg"));
    /// # Ok::<(), arcpack::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// May panic if this is a packing of another instance.
    pub fn report(&self, instance: &Instance, format: ReportFormat) -> String {
        if instance.is_sheets() {
            return sheets::report(instance, self, format);
        }
        render(&Plan::new(&instance.with_capacity(self.objective), self), format)
    }

    /// The `PYSOL=` line that VPSolver's Python package reads.
    #[cfg(feature = "cli")]
    pub(crate) fn vpsolver_pysol(&self, instance: &Instance) -> String {
        fmt::from_fn(|f| vpsolver::write_pysol(f, instance, self)).to_string()
    }
}

impl Instance {
    /// The `Instance:` listing of `vbpsol`, which stands between the solution and `PYSOL=`.
    #[cfg(feature = "cli")]
    pub(crate) fn vpsolver_listing(&self) -> String {
        fmt::from_fn(|f| vpsolver::write_instance(f, self)).to_string()
    }
}

fn render(plan: &Plan, format: ReportFormat) -> String {
    let write = match format {
        ReportFormat::Text => text::write,
        ReportFormat::Json => json::write,
        ReportFormat::Csv => csv::write,
        ReportFormat::Svg => picture::write,
        ReportFormat::Vpsolver => vpsolver::write_solution,
        ReportFormat::Html => html::write,
    };
    fmt::from_fn(|f| write(f, plan)).to_string()
}
