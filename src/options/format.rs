//! The formats of instance files.

use serde::{Deserialize, Serialize};

/// The format of an instance file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum InputFormat {
    /// VPSolver's vector packing: one bin type, one size per item.
    Vbp,
    /// VPSolver's multiple-choice vector packing, also the first half of an .afg.
    Mvp,
    /// Names, decimals and side constraints.
    Toml,
    /// An item list with a header, separated by commas, semicolons or tabs.
    #[serde(alias = "tsv")]
    #[cfg_attr(feature = "cli", value(alias = "tsv"))]
    Csv,
    /// BPPLIB's bin packing layout: item count, capacity, one weight a line.
    Bpp,
    /// BPPLIB's cutting stock layout: item count, capacity, a weight and a demand a line.
    Csp,
    /// OR-Library's files of several named instances.
    Orlib,
    /// Variable-sized bin packing: bin types with capacity, quantity and cost, then items.
    Vsbpp,
    /// Class-constrained bin packing: the counts of items and classes, the capacity and the most
    /// classes in a bin, then a weight and a class a line.
    Ccbpp,
    /// Jobs to balance over identical machines: the counts of both, then a time a line.
    Makespan,
    /// Bin packing with conflicts, in Muritiba's layout: item count and capacity, then a line per
    /// item with its number, its weight and the numbers of those that it conflicts with.
    Bppc,
    /// A DIMACS graph to colour. Its vertices are items, its edges conflicts, and bins are colours.
    Col,
    /// An item list in a spreadsheet's own file: .xlsx, .xls or .ods.
    #[serde(alias = "xlsx", alias = "xls", alias = "ods")]
    #[cfg_attr(feature = "cli", value(aliases = ["xlsx", "xls", "ods"]))]
    Workbook,
    /// Bare numbers, as [`ReadOptions::numbers`](crate::ReadOptions::numbers) describes them.
    #[serde(skip_deserializing)]
    #[cfg_attr(feature = "cli", value(skip))]
    Numbers,
}

impl InputFormat {
    pub(crate) fn is_list(self) -> bool {
        matches!(self, Self::Csv | Self::Workbook)
    }

    /// Its name in the option `input_format`.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
