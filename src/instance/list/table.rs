//! The table in a delimited file: its header and its rows, without what people put around them.

use std::cmp::Reverse;
use std::ops::Range;

use super::cells::{Cell, Rows};
use super::headers::{Header, Role, is_unit};
use super::notation::Figure;
use crate::error::{Error, Result};
use crate::instance::limits;
use crate::io::source::Source;
use crate::text::counted;

/// In order of preference, which decides for a single column: there `1450,5` is one number.
const DELIMITERS: [char; 4] = [';', '\t', ',', '|'];
/// The header is among this many rows at the top.
const ROWS_SEARCHED: usize = 100;

#[derive(Debug)]
pub(super) struct Table<'a> {
    pub source: &'a Source,
    pub delimiter: char,
    pub headers: Vec<Header>,
    /// At least one; each has a cell per header.
    pub rows: Vec<Vec<Cell<'a>>>,
    /// What was left out, for the notice.
    pub skipped: Vec<String>,
    header_span: Range<usize>,
}

impl<'a> Table<'a> {
    pub fn read(source: &'a Source) -> Result<Self> {
        let (delimiter, above, header) = find_header(source)?;
        let width = header.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let mut table = Self {
            source,
            delimiter,
            headers: header[..width].iter().map(|cell| Header::new(&cell.text())).collect(),
            rows: Vec::new(),
            skipped: Vec::new(),
            header_span: span_of_row(source, &header),
        };
        if above > 0 {
            table.skipped.push(format!("{} above the header", counted(above, "row")));
        }
        table.read_rows(Rows::new(source, delimiter).skip(above + 1), header.len())?;
        table.take_units();
        table.ensure_rows().map(|()| table)
    }

    pub fn ensure_rows(&self) -> Result<()> {
        if self.rows.is_empty() {
            return Err(self.header_error("the list has a header but no rows"));
        }
        Ok(())
    }

    /// A row longer than the header has its cells under the wrong columns, unless the extra ones
    /// are empty and the first row ends the same way.
    fn read_rows(
        &mut self,
        rows: impl Iterator<Item = Result<Vec<Cell<'a>>>>,
        header_cells: usize,
    ) -> Result<()> {
        let width = self.headers.len();
        let mut long_rows = None;
        for row in rows {
            let mut row = row?;
            let is_long = row.len() > header_cells;
            let uneven = *long_rows.get_or_insert(is_long) != is_long && self.delimiter == ',';
            if uneven || row.iter().skip(width).any(|cell| !cell.is_empty()) {
                return Err(self.too_many_cells(if is_long || !uneven {
                    &row
                } else {
                    &self.rows[0]
                }));
            }
            let end = row[row.len() - 1].0;
            row.resize(width, Cell(&end[end.len()..]));
            self.rows.push(row);
            let rows = self.rows.len();
            limits::at_most(limits::ITEMS, rows, "rows")
                .and_then(|()| limits::at_most(limits::NUMBERS, rows * width, "cells"))
                .map_err(|error| error.in_file(&self.source.name))?;
        }
        Ok(())
    }

    fn too_many_cells(&self, row: &[Cell]) -> Error {
        let columns = counted(self.headers.len(), "column");
        let message = format!("this row has more cells than the header's {columns}");
        let remedy = match self.delimiter {
            ',' => "put quotes around a name or a number with a comma in it",
            _ => "give every column a header, and put quotes around a name with a separator in it",
        };
        self.source.error_at(span_of_row(self.source, row), message).help(remedy)
    }

    /// Moves a row of units below the header into the header.
    fn take_units(&mut self) {
        let Some(row) = self.rows.first() else { return };
        let texts: Vec<_> = row.iter().map(|cell| cell.text()).collect();
        if texts.iter().any(|text| is_unit(text)) && !row.iter().any(|&cell| is_number(cell)) {
            for (header, text) in self.headers.iter_mut().zip(texts).filter(|it| is_unit(&it.1)) {
                header.unit = Some(text.trim_matches(['(', ')', '[', ']']).to_lowercase());
            }
            self.rows.remove(0);
            self.skipped.push("a row of units".into());
        }
    }

    /// The columns of `role`, the preferred one first.
    pub fn columns(&self, role: Role) -> Vec<usize> {
        let mut columns: Vec<usize> =
            (0..self.headers.len()).filter(|&at| self.headers[at].role == Some(role)).collect();
        columns.sort_by_key(|&at| self.headers[at].rank);
        columns
    }

    /// Whether numbers fill at least half of the cells that are filled. A slip in one cell is
    /// then an error, and not a reason to ignore the column.
    pub fn is_numeric(&self, column: usize) -> bool {
        let filled = self.rows.iter().map(|row| row[column]).filter(|cell| !cell.is_empty());
        let numbers = filled.clone().filter(|&cell| is_number(cell)).count();
        numbers > 0 && 2 * numbers >= filled.count()
    }

    /// `"Length"`, or `column 3` where the header is empty.
    pub fn title(&self, column: usize) -> String {
        match self.headers[column].title.as_str() {
            "" => format!("column {}", column + 1),
            title => format!("\"{title}\""),
        }
    }

    pub fn titles(&self, columns: &[usize]) -> String {
        columns.iter().map(|&column| self.title(column)).collect::<Vec<_>>().join(", ")
    }

    pub fn header_error(&self, message: impl Into<String>) -> Error {
        self.source.error_at(self.header_span.clone(), message)
    }

    pub fn locate(&self, cell: Cell, error: Error) -> Error {
        self.source.locate(self.source.span_of(cell.0), error)
    }
}

pub(super) fn span_of_row(source: &Source, row: &[Cell]) -> Range<usize> {
    source.span_of(row[0].0).start..source.span_of(row[row.len() - 1].0).end
}

fn is_number(cell: Cell) -> bool {
    Figure::parse(&cell.text()).is_ok()
}

/// The delimiter, the number of rows above the header, and the header: the first row of words with
/// the most usual headers, or failing that with the most cells.
fn find_header(source: &Source) -> Result<(char, usize, Vec<Cell<'_>>)> {
    let candidates = DELIMITERS.into_iter().flat_map(|delimiter| {
        let rows = Rows::new(source, delimiter).take(ROWS_SEARCHED).enumerate();
        rows.filter_map(move |(above, row)| Some((delimiter, above, row.ok()?)))
    });
    let scored = candidates.filter_map(|(delimiter, above, row)| {
        let usual = row.iter().filter(|cell| Header::new(&cell.text()).role.is_some()).count();
        let words = row.iter().filter(|cell| cell.text().contains(char::is_alphabetic)).count();
        let has_numbers = row.iter().any(|&cell| is_number(cell));
        (words > 0 && (usual > 1 || !has_numbers))
            .then_some(((usual, words), (delimiter, above, row)))
    });
    let best = scored.min_by_key(|(score, (_, above, _))| (Reverse(*score), *above));
    best.map(|(_, header)| header).ok_or_else(|| {
        source
            .error_at(0..0, "the list has no header row")
            .help("add a first row that names the columns, such as `name,length,quantity`")
    })
}
