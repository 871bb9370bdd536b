//! Rows and cells, as they are borrowed from a sheet.

use std::borrow::Cow;
use std::ops::Range;

use rust_decimal::Decimal;

use super::figure::Figure;
use crate::error::Error;
use crate::instance::number::Fault;
use crate::instance::unit::Kind;

/// What a cell holds. All cells of a text file hold text, which may spell a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Empty,
    Text,
    Number(Decimal, Shown),
    Date,
    Boolean(bool),
    Missing(Missing),
}

/// What its format adds to a stored number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    /// Nothing but rounding and separators, which are ignored.
    Plain,
    /// A unit, a currency or a fraction: the cell's text is a [`Figure`].
    AsFigure,
    /// Words or a scale whose meaning is not known.
    Unread,
}

/// Why a cell that is not empty has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Missing {
    /// The program that wrote its formula did not calculate it.
    Formula,
    /// It holds an error such as `#N/A`.
    Error,
}

impl Missing {
    /// The error for a `cell` that is needed as `subject`. It has no place yet.
    pub fn error(self, subject: &str, cell: Cell) -> Error {
        match self {
            Self::Formula => Error::input(format!("{subject} is a formula with no stored value"))
                .help("open the workbook in a spreadsheet, recalculate it and save it"),
            Self::Error => Error::input(format!("{subject} is the error {}", cell.text()))
                .help("mend its formula, or type the value"),
        }
    }
}

/// One cell, and its place in its sheet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell<'a> {
    /// Without padding and outer quotes. In a text file, it is a slice of that text.
    pub(super) text: &'a str,
    pub(super) value: &'a Value,
    pub(super) line: u32,
    pub(super) column: u16,
    /// Whether each quote in `text` is doubled.
    pub(super) is_escaped: bool,
    pub(super) is_merged_copy: bool,
}

impl<'a> Cell<'a> {
    pub(super) fn of_text(text: &'a str, line: usize, column: usize) -> Self {
        let value = if text.is_empty() { &Value::Empty } else { &Value::Text };
        let (line, column) = (line as u32, column as u16);
        Self { text, value, line, column, is_escaped: false, is_merged_copy: false }
    }

    /// What a person sees in it, but with no number rounded: `2.4 m`, `60%`, `TRUE`, `#N/A`.
    pub fn text(self) -> Cow<'a, str> {
        if self.is_escaped { self.text.replace("\"\"", "\"").into() } else { self.text.into() }
    }

    pub fn value(self) -> Value {
        *self.value
    }

    /// A cell whose value is [missing](Self::missing) is not empty.
    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    /// Its number, in a column that measures what is `expected`. A stored number is never
    /// ambiguous, and says nothing of the decimal mark in the texts beside it.
    pub fn figure(self, expected: Option<Kind>) -> Result<Figure, Fault> {
        match self.value() {
            Value::Text => Figure::parse(&self.text(), expected),
            Value::Number(_, Shown::AsFigure) => Figure::parse_stored(self.text, expected),
            Value::Number(number, _) => Ok(Figure::certain(number, None)),
            _ => Err(Fault::NotANumber),
        }
    }

    pub fn missing(self) -> Option<Missing> {
        if let Value::Missing(cause) = self.value() { Some(cause) } else { None }
    }

    /// Its text, if its format shows something that [`Cell::figure`] leaves out: `3 bundles`.
    pub fn unread_format(self) -> Option<&'a str> {
        matches!(self.value, Value::Number(_, Shown::Unread)).then_some(self.text)
    }

    /// Whether it repeats a cell above, with which it is merged.
    pub fn is_merged_copy(self) -> bool {
        self.is_merged_copy
    }

    /// Its line in the sheet, from 1.
    pub fn line(self) -> usize {
        self.line as usize
    }

    /// Its column in the sheet, from 0.
    pub fn column(self) -> usize {
        self.column.into()
    }

    /// A cell at the same place, with the bytes `range` of its [text](Self::text), trimmed.
    pub fn part(self, range: Range<usize>) -> Self {
        let whole = self.text();
        let stored = |at| at + if self.is_escaped { whole[..at].matches('"').count() } else { 0 };
        let text = self.text[stored(range.start)..stored(range.end)].trim();
        Self { is_escaped: self.is_escaped, ..Self::of_text(text, self.line(), self.column()) }
    }

    /// An empty cell at the same place.
    pub fn blank(self) -> Self {
        Self::of_text(&self.text[self.text.len()..], self.line(), self.column())
    }
}

/// A row that holds anything.
#[derive(Clone, Debug)]
pub(crate) struct Row<'a> {
    /// One at least.
    pub cells: Vec<Cell<'a>>,
    /// Its place, for [`Sheet::locate_row`](super::Sheet::locate_row).
    pub span: Range<usize>,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// Whether an empty row, a heading or a header stands before it.
    pub starts_block: bool,
    /// Whether the option `row` keeps or skips it.
    pub is_kept: Option<bool>,
    /// Whether a filter or its author has hidden it.
    pub is_hidden: bool,
    /// Whether it starts as a comment does; see [`drop_comments`](super::drop_comments).
    pub is_comment: bool,
}

impl<'a> Row<'a> {
    pub(super) fn new(cells: Vec<Cell<'a>>, span: Range<usize>, line: usize) -> Self {
        let (starts_block, is_hidden, is_comment) = (false, false, false);
        Self { cells, span, line, starts_block, is_kept: None, is_hidden, is_comment }
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, Cell<'a>)> + Clone + '_ {
        self.cells.iter().copied().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// Its cell and that cell's column, if it has only one.
    pub fn lone(&self) -> Option<(usize, Cell<'a>)> {
        let mut filled = self.filled();
        filled.next().filter(|_| filled.next().is_none())
    }

    /// An empty cell at its end.
    pub fn blank(&self) -> Cell<'a> {
        self.cells.last().map_or(Cell::of_text("", self.line, 0), |last| last.blank())
    }

    /// Gives it `width` cells, and no room for more.
    pub fn resize(&mut self, width: usize) {
        let (blank, old) = (self.blank(), self.cells.len());
        self.cells.reserve_exact(width.saturating_sub(old));
        self.cells.extend((old..width).map(|column| Cell { column: column as u16, ..blank }));
        self.cells.truncate(width);
        self.cells.shrink_to_fit();
    }

    /// A header without text for a table that starts with this row. Its line is 0.
    pub fn nameless(&self) -> Self {
        let cells = self.cells.iter().map(|cell| cell.blank()).collect();
        Self { starts_block: true, ..Self::new(cells, self.span.start..self.span.start, 0) }
    }
}
