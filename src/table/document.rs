//! An input as text, whether it was a text or a workbook.

use crate::io::source::Source;

/// An input as text: itself, or each visible sheet of a workbook.
#[derive(Debug)]
pub(crate) struct Document {
    pub name: String,
    /// At least one.
    pub sheets: Vec<Sheet>,
}

/// A text, or one sheet of a workbook with tabs between its cells and a line to each row.
#[derive(Debug)]
pub(crate) struct Sheet {
    /// `None` for a text.
    pub name: Option<String>,
    pub source: Source,
}

impl Document {
    pub fn is_workbook(&self) -> bool {
        self.sheets[0].name.is_some()
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        self.sheets.iter().map(|sheet| sheet.source.text.len()).sum()
    }
}
