//! Texts, workbooks and data frames as one table of typed cells, before any column has a meaning.
//!
//! A [`Document`] has [`Sheet`]s, a sheet gives [`Row`]s, and a row has [`Cell`]s. A cell knows what
//! it holds and where it stands, so the reader of lists need not know what kind of file it is from.
//!
//! | Step | In |
//! |---|---|
//! | A text is split into cells | [`text`] |
//! | A workbook's cells are read, with their number formats | [`workbook`], [`format`] |
//! | Those cells, or a program's, are kept with what is merged and hidden | [`grid`] |
//! | A cell's text is read as a number with a unit or a currency | [`figure`], [`rate`] |

mod cell;
mod document;
mod figure;
mod format;
mod grid;
mod rate;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

pub(crate) use self::cell::{Cell, Row, Value};
pub(crate) use self::document::{Document, Sheet};
pub(crate) use self::figure::{Figure, Suffix, flag, is_none, is_unlimited};
pub use self::grid::CellValue;
pub(crate) use self::rate::{Per, parts, split_rate};
pub(crate) use self::text::{Separator, drop_comments};
pub(crate) use self::workbook::is_workbook;
