//! Delimited text as rows of cells.
//!
//! General CSV readers forgive a stray quote, which then swallows the rows after it, and do not
//! say where a cell stands. An item list needs the refusal, and its messages need the place.

use std::borrow::Cow;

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
}

/// The rows that hold anything. A row that cannot be read is an error, and reading goes on at the
/// next line.
#[derive(Clone, Debug)]
pub(super) struct Rows<'a> {
    source: &'a Source,
    delimiter: char,
    rest: &'a str,
}

impl<'a> Rows<'a> {
    /// More cells in a row than any list within the limits has use for.
    const MAX_CELLS: usize = 20_000;

    pub fn new(source: &'a Source, delimiter: char) -> Self {
        Self { source, delimiter, rest: &source.text }
    }

    fn row(&mut self) -> Result<Vec<Cell<'a>>> {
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

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Vec<Cell<'a>>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let row = self.row();
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            if !row.as_ref().is_ok_and(|cells| cells.iter().all(|cell| cell.is_empty())) {
                return Some(row);
            }
        }
        None
    }
}
