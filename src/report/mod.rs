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
pub(crate) use self::{
    html::HEAD as HTML_HEAD, svg::escape, words::cost as spell_cost, words::worth as spell_worth,
};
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
    /// end, so its warnings spell options as the command does. A format that cannot show all of it starts
    /// with a warning that says so; [`ReportFormat::ensure_shows`] makes that an error.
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
        let write = match format {
            ReportFormat::Text => text::write,
            ReportFormat::Json => json::write,
            ReportFormat::Csv => csv::write,
            ReportFormat::Svg => picture::write,
            ReportFormat::Vpsolver => vpsolver::write_solution,
            ReportFormat::Html => html::write,
        };
        let instance = instance.with_capacity(self.objective);
        fmt::from_fn(|f| write(f, &Plan::new(&instance, self))).to_string()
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
