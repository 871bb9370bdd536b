//! How the columns of a list were read, for programs that show it.

use serde::{Deserialize, Serialize};

/// Which of a job's two lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ListKind {
    /// What is to be packed or cut.
    Items,
    /// The bin types, or stock.
    Bins,
}

/// What a column of a list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ColumnRole {
    /// The name in reports.
    Name,
    /// The size or the capacity, in the first dimension.
    Size,
    /// The number of pieces of an item.
    Demand,
    /// The material, or a part of what makes it: a grade, a section, a diameter.
    Group,
    /// The size or the capacity in a further dimension.
    Dimension,
    /// The cost of a bin.
    Cost,
    /// The number of bins in stock.
    Quantity,
    /// Nothing that the plan depends on.
    Ignore,
    /// The worth of a piece.
    Value,
    /// The most pieces of an item that may be made.
    MaxDemand,
    /// A factor on the demand, such as the number of assemblies.
    Multiplier,
    /// The kerf, the same in every row.
    Kerf,
    /// What is lost at each end of a bar.
    Trim,
    /// The unit of the row's size, or the length that its price is for.
    Unit,
    /// Yes or no: whether the row counts.
    Include,
    /// The names of the only bin types that may hold the item.
    Bins,
    /// The room that is taken already in a bin, in one dimension.
    Used,
    /// What counts towards the cap on the classes in a bin.
    Class,
    /// The least that a bin holds if it is opened, in one dimension.
    MinLoad,
    /// The width of a rectangle or a sheet, whose length is the size.
    Width,
    /// Whether a rectangle has a grain, or the side along which that runs.
    Grain,
    /// Yes or no: whether a rectangle may turn.
    Rotate,
    /// What an edge of a rectangle is banded with.
    Banding,
}

/// One list, as it was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ListSummary {
    /// Whether it holds the items or the bins.
    pub list: ListKind,
    /// The name of its file.
    pub file: String,
    /// Its sheet, in a workbook.
    pub sheet: Option<String>,
    /// Its columns from left to right, and last the headings between its rows, if it has any.
    pub columns: Vec<ColumnSummary>,
}

/// One column of a list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ColumnSummary {
    /// The header as written.
    pub header: String,
    /// What names this column, and no other, before the `=` of the option `column`.
    pub key: String,
    /// What it was read as.
    pub role: ColumnRole,
    /// The dimension that it gives, from 0.
    pub dimension: Option<usize>,
    /// The symbol of the unit in its header, or else in its cells.
    pub unit: Option<String>,
    /// Its first three cells.
    pub cells: Vec<String>,
}

impl ListKind {
    pub(crate) fn other(self) -> Self {
        if self == Self::Items { Self::Bins } else { Self::Items }
    }

    /// What aims an option at this list alone.
    pub(crate) fn prefix(self) -> &'static str {
        match self {
            Self::Items => "items:",
            Self::Bins => "bins:",
        }
    }
}

impl ColumnRole {
    /// Every role.
    pub const ALL: &[Self] = &[
        Self::Name,
        Self::Size,
        Self::Demand,
        Self::Group,
        Self::Dimension,
        Self::Cost,
        Self::Quantity,
        Self::Ignore,
        Self::Value,
        Self::MaxDemand,
        Self::Multiplier,
        Self::Kerf,
        Self::Trim,
        Self::Unit,
        Self::Include,
        Self::Bins,
        Self::Used,
        Self::Class,
        Self::MinLoad,
        Self::Width,
        Self::Grain,
        Self::Rotate,
        Self::Banding,
    ];

    /// Its name in the option `column`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Size => "size",
            Self::Demand => "demand",
            Self::Group => "group",
            Self::Dimension => "dimension",
            Self::Cost => "cost",
            Self::Quantity => "quantity",
            Self::Ignore => "ignore",
            Self::Value => "value",
            Self::MaxDemand => "max_demand",
            Self::Multiplier => "multiplier",
            Self::Kerf => "kerf",
            Self::Trim => "trim",
            Self::Unit => "unit",
            Self::Include => "include",
            Self::Bins => "bins",
            Self::Used => "used",
            Self::Class => "class",
            Self::MinLoad => "min_load",
            Self::Width => "width",
            Self::Grain => "grain",
            Self::Rotate => "rotate",
            Self::Banding => "banding",
        }
    }
}
