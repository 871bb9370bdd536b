//! Delimited text as rows of cells.
//!
//! General CSV readers forgive a stray quote, which then swallows the rows after it, and do not
//! say where a cell stands. An item list needs the refusal, and its messages need the place.

use std::borrow::Cow;

use crate::control::Tally;
use crate::error::Result;
use crate::io::source::Source;

/// One cell: a part of the source's text, trimmed, with its quotes if it has them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell<'a>(pub &'a str);

impl<'a> Cell<'a> {
    /// What the cell says, without quotes and padding.
    pub fn text(self) -> Cow<'a, str> {
        match self.0.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(str::trim) {
            Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").into(),
            Some(inner) => inner.into(),
            None => self.0.into(),
        }
    }

    pub fn is_empty(self) -> bool {
        self.text().is_empty()
    }

    pub fn is_quoted(self) -> bool {
        self.0.starts_with('"')
    }
}

/// A row that holds anything.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    pub cells: Vec<Cell<'a>>,
    /// All of it, for messages.
    pub text: &'a str,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// Whether an empty row, a heading or a header stands before it.
    pub starts_block: bool,
    /// Whether the option `row` keeps or skips it.
    pub is_kept: Option<bool>,
}

impl<'a> Row<'a> {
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
        Cell(&self.text[self.text.len()..])
    }

    /// Gives it `width` cells, and no room for more.
    pub fn resize(&mut self, width: usize) {
        let blank = self.blank();
        self.cells.reserve_exact(width.saturating_sub(self.cells.len()));
        self.cells.resize(width, blank);
        self.cells.shrink_to_fit();
    }
}

/// The rows that hold anything. A row that cannot be read is an error, and reading goes on at the
/// next line.
pub(super) struct Rows<'a, 't> {
    source: &'a Source,
    delimiter: char,
    rest: &'a str,
    /// The line on which `rest` starts.
    line: usize,
    tally: &'t Tally<'t>,
}

impl<'a, 't> Rows<'a, 't> {
    /// More cells in a row than any list within the limits has use for.
    const MAX_CELLS: usize = 20_000;

    pub fn new(source: &'a Source, delimiter: char, tally: &'t Tally<'t>) -> Self {
        Self { source, delimiter, rest: &source.text, line: 1, tally }
    }

    fn cells(&mut self) -> Result<Vec<Cell<'a>>> {
        let mut cells = vec![self.cell()?];
        while let Some(rest) = self.rest.strip_prefix(self.delimiter) {
            self.rest = rest;
            cells.push(self.cell()?);
            crate::instance::limits::at_most(Self::MAX_CELLS, cells.len(), "cells in a row")
                .map_err(|error| self.source.locate(self.source.span_of(cells[0].0), error))?;
        }
        Ok(cells)
    }

    /// `padding (text | '"' (text | '""')* '"') padding`, up to a delimiter or the line's end.
    fn cell(&mut self) -> Result<Cell<'a>> {
        let ends = [self.delimiter, '\n'];
        let start = self.rest.trim_start_matches(|c: char| c.is_whitespace() && !ends.contains(&c));
        let quoted = if start.starts_with('"') { quoted_length(start) } else { Some(0) };
        let cell = quoted.and_then(|quoted| {
            let length = start[quoted..].find(ends).map_or(start.len(), |at| quoted + at);
            let cell = start[..length].trim_end();
            (quoted == 0 || cell.len() == quoted).then_some((cell, &start[length..]))
        });
        let Some((cell, rest)) = cell else {
            let error = self.source.error_at(
                self.source.span_of(&start[..1]),
                "this quote is not closed at the end of its cell",
            );
            return Err(error.help("put the whole cell in quotes, and double each quote within"));
        };
        self.rest = rest;
        Ok(Cell(cell))
    }
}

/// The length of the quoted text that `text` starts with, both quotes included.
fn quoted_length(text: &str) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with('"') {
        end += text[end + 1..].find('"')? + 2;
    }
    Some(end)
}

impl<'a> Iterator for Rows<'a, '_> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let first_line = self.line;
        while !self.rest.is_empty() {
            let (start, line) = (self.rest, self.line);
            let cells = self.cells();
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            let text = &start[..start.len() - self.rest.len()];
            self.line += memchr::memchr_iter(b'\n', text.as_bytes()).count();
            match self.tally.work(0, text.len()).and(cells) {
                Ok(cells) if cells.iter().all(|cell| cell.is_empty()) => {}
                cells => {
                    let (text, starts_block) = (text.trim_end(), line > first_line);
                    return Some(cells.map(|cells| Row {
                        cells,
                        text,
                        line,
                        starts_block,
                        is_kept: None,
                    }));
                }
            }
        }
        None
    }
}
