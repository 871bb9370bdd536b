//! One table of a sheet: its headers and its rows.

use std::borrow::Cow;

use rust_decimal::prelude::ToPrimitive;

use super::headers::Header;
use crate::error::{Error, Message, Result};
use crate::instance::number::Fault;
use crate::table::{Cell, Figure, Row, Separator, Sheet};

/// A message quotes this many bytes of a cell, and names this many columns.
const LONGEST_QUOTE: usize = 40;
const MOST_TITLES: usize = 30;

pub(super) struct Table<'a> {
    pub sheet: &'a Sheet,
    pub separator: Separator,
    pub headers: Vec<Header>,
    /// The row of the headers.
    pub head: Row<'a>,
    /// The lone cell above that row, if there is one.
    pub title: Option<Cell<'a>>,
    /// Each has a cell per header.
    pub rows: Vec<Row<'a>>,
    /// The rows above the header, below the table and beside it, which are no part of it.
    pub remarks: Vec<Row<'a>>,
    /// The column of the headings that stood between the rows.
    pub headings: Option<usize>,
    /// What was left out, for the notice.
    pub skipped: Vec<String>,
}

impl<'a> Table<'a> {
    pub fn file(&self) -> &'a str {
        self.sheet.file()
    }

    pub fn ensure_rows(&self) -> Result<()> {
        if self.rows.is_empty() {
            return Err(self.header_error("the list has a header but no rows"));
        }
        Ok(())
    }

    pub fn figure(&self, row: &Row, column: usize) -> Result<Figure, Fault> {
        let (header, cell) = (&self.headers[column], row.cells[column]);
        if header.is_feet_and_inches {
            return Figure::parse(
                &with_foot_mark(&cell.text()).ok_or(Fault::NotANumber)?,
                header.kind(),
            );
        }
        cell.figure(header.kind())
    }

    /// Roughly the number in a cell, in the smallest usual unit of its kind if it has a unit. For
    /// judging what a column or a row is, and never for the instance.
    pub fn estimate(&self, row: &Row, column: usize) -> Option<f64> {
        let figure = self.figure(row, column).ok()?;
        let unit = figure.unit().counted().or(self.headers[column].unit);
        let scale = unit.map_or(1.0, |unit| unit.ratio(unit.kind().usual()[0]));
        Some(figure.point.min(figure.comma).to_f64()? * scale)
    }

    /// `"Length"`, or `column 3` where the header is empty.
    pub fn title(&self, column: usize) -> String {
        match self.headers[column].title.as_str() {
            "" => format!("column {}", column + 1),
            title => format!("\"{title}\""),
        }
    }

    pub fn titles(&self, columns: &[usize]) -> String {
        let shown = columns.iter().take(MOST_TITLES).map(|&column| self.title(column));
        let more = (columns.len() > MOST_TITLES).then(|| "and more".into());
        shown.chain(more).collect::<Vec<_>>().join(", ")
    }

    pub fn row_error(&self, row: &Row, message: impl Into<Message>) -> Error {
        self.sheet.locate_row(row.span.clone(), Error::input(message))
    }

    pub fn header_error(&self, message: impl Into<Message>) -> Error {
        self.row_error(&self.head, message)
    }

    pub fn locate_header(&self, column: usize, error: Error) -> Error {
        self.locate(self.head.cells.get(column).copied().unwrap_or(self.head.blank()), error)
    }

    pub fn locate(&self, cell: Cell, error: Error) -> Error {
        self.sheet.locate(cell, error)
    }
}

/// The start of a cell in quotes, for messages.
pub(super) fn quote(cell: Cell) -> String {
    let text = cell.text();
    let shown = &text[..text.floor_char_boundary(LONGEST_QUOTE)];
    format!("\"{shown}{}\"", if shown.len() < text.len() { "..." } else { "" })
}

/// `5-11` as `5'-11`, and `6` as `6'`. `5.11` could be either feet or feet and inches.
fn with_foot_mark(text: &str) -> Option<Cow<'_, str>> {
    let (feet, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    match text.contains(|c: char| c.is_alphabetic() || "'\"′″’”".contains(c)) {
        true => Some(text.into()),
        false => (rest.is_empty() || rest.starts_with(['-', ' ']))
            .then(|| format!("{feet}'{rest}").into()),
    }
}
