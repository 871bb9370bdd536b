//! Text files and workbooks as tables, before any column has a meaning.

pub(crate) mod document;
pub(crate) mod workbook;
