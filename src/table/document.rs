//! An input as sheets, whether it was a text, a workbook or a program's own cells.

use std::ops::Range;

use super::cell::{Cell, Row};
use super::grid::{CellGrid, CellValue};
use super::text::{self, Separator};
use super::workbook;
use crate::control::{Control, Tally};
use crate::error::{Error, Result};
use crate::io::source::Source;

/// An input that has been opened.
pub(crate) struct Document {
    pub name: String,
    /// Only a workbook has more or fewer than one.
    pub sheets: Vec<Sheet>,
}

/// A text, one sheet of a workbook, or a program's cells.
pub(crate) struct Sheet {
    /// The name on its tab, if it is in a workbook.
    pub name: Option<String>,
    file: String,
    content: Body,
}

enum Body {
    Text(Source),
    Cells(CellGrid),
}

impl Document {
    pub fn of_text(source: Source) -> Self {
        Self::of_one(source.name.clone(), Body::Text(source))
    }

    /// The sheets of a workbook that are visible, or `wanted` by name.
    pub fn of_workbook(
        name: String,
        bytes: &[u8],
        wanted: &[&str],
        control: &Control,
    ) -> Result<Self> {
        let grids = workbook::read(bytes, wanted, control).map_err(|it| it.in_file(&name))?;
        let sheet = |(tab, grid)| Sheet {
            file: format!("{name}[{tab}]"),
            name: Some(tab),
            content: Body::Cells(grid),
        };
        Ok(Self { sheets: grids.into_iter().map(sheet).collect(), name })
    }

    /// A table whose first row is its header.
    pub fn of_cells(name: String, rows: Vec<Vec<CellValue>>, control: &Control) -> Result<Self> {
        let grid = CellGrid::of_values(rows, &control.tally("reading the table", 0));
        let grid = grid.map_err(|error| error.in_file(&name))?;
        Ok(Self::of_one(name, Body::Cells(grid)))
    }

    fn of_one(name: String, content: Body) -> Self {
        Self { sheets: vec![Sheet { name: None, file: name.clone(), content }], name }
    }

    pub fn is_workbook(&self) -> bool {
        self.sheets.iter().all(|sheet| sheet.name.is_some())
    }

    /// Its text, if it is one.
    pub fn text(&self) -> Option<&Source> {
        match &self.sheets.first()?.content {
            Body::Text(source) => Some(source),
            Body::Cells(_) => None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.sheets.iter().all(|sheet| match &sheet.content {
            Body::Text(source) => source.text.trim().is_empty(),
            Body::Cells(grid) => grid.is_empty(),
        })
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        let of_sheet = |sheet: &Sheet| match &sheet.content {
            Body::Text(source) => source.text.len(),
            Body::Cells(grid) => grid.memory(),
        };
        self.sheets.iter().map(of_sheet).sum()
    }
}

impl Sheet {
    /// What messages call it: `cuts.csv`, or `job.xlsx[Parts]`.
    pub fn file(&self) -> &str {
        &self.file
    }

    pub fn is_text(&self) -> bool {
        matches!(self.content, Body::Text(_))
    }

    /// Whether its first row is known to be its header, as a data frame's is.
    pub fn has_header_first(&self) -> bool {
        !self.is_text() && self.name.is_none()
    }

    pub fn is_hidden_column(&self, column: usize) -> bool {
        matches!(&self.content, Body::Cells(grid) if grid.is_hidden_column(column))
    }

    /// What may stand between its cells, in order of preference.
    pub fn separators(&self) -> Vec<Separator> {
        match &self.content {
            Body::Text(source) => text::separators(&source.text),
            Body::Cells(_) => vec![Separator::Stored],
        }
    }

    /// The rows that hold anything. A row that cannot be read is an error, and reading goes on at
    /// the next line.
    pub fn rows<'a: 't, 't>(
        &'a self,
        separator: Separator,
        tally: &'t Tally,
    ) -> Box<dyn Iterator<Item = Result<Row<'a>>> + 't> {
        match &self.content {
            Body::Text(source) => Box::new(text::TextRows::new(source, separator, tally)),
            Body::Cells(grid) => {
                Box::new(grid.rows().map(|row| tally.work(0, row.cells.len()).map(|()| row)))
            }
        }
    }

    /// Makes `error` quote the row of `cell`, and point at it.
    pub fn locate(&self, cell: Cell, error: Error) -> Error {
        match &self.content {
            Body::Text(source) => source.locate(source.span_of(cell.text), error),
            Body::Cells(grid) => grid.locate(cell, error).in_file(&self.file),
        }
    }

    /// Makes `error` quote the row whose [`Row::span`] is `span`.
    pub fn locate_row(&self, span: Range<usize>, error: Error) -> Error {
        match &self.content {
            Body::Text(source) => source.locate(span, error),
            Body::Cells(grid) => grid.locate_row(span, error).in_file(&self.file),
        }
    }
}
