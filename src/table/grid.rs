//! The cells of a workbook's sheet or of a data frame, which are stored one by one.
//!
//! Only filled cells are kept, so one at the far corner of a sheet costs no more than any other.

use std::ops::Range;

use rust_decimal::Decimal;

use super::cell::{Cell, Row, Shown, Value};
use crate::control::Tally;
use crate::error::{Error, Result};
use crate::instance::limits;

/// More columns than any list within the limits has use for.
pub(super) const MOST_COLUMNS: usize = 20_000;

/// What a cell of [`Input::table`](crate::Input::table) holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum CellValue {
    /// Nothing.
    Empty,
    /// Text, which is read as in a file: it may be an amount such as `31 7/8"`.
    Text(String),
    /// A number, which no decimal mark can make ambiguous.
    Number(Decimal),
    /// A date or a time, as it is shown. It is never taken for a number.
    Date(String),
    /// Yes or no.
    Boolean(bool),
}

/// A row and a column, both from 0.
pub(super) type Place = (u32, u32);

#[derive(Default)]
pub(super) struct CellGrid {
    /// In the order of their places, once the grid is [finished](Self::finish).
    cells: Vec<StoredCell>,
    texts: String,
    /// The first and the last place of each block of merged cells.
    pub merged: Vec<[Place; 2]>,
    pub hidden_rows: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
}

#[derive(Clone)]
struct StoredCell {
    place: Place,
    value: Value,
    /// Its bytes in [`CellGrid::texts`].
    text: Range<u32>,
    is_merged_copy: bool,
}

impl CellGrid {
    pub fn of_values(rows: Vec<Vec<CellValue>>, tally: &Tally) -> Result<Self> {
        let mut grid = Self::default();
        for (row, values) in (0..).zip(rows) {
            for (column, value) in (0..).zip(values) {
                let (value, text) = match value {
                    CellValue::Empty => continue,
                    CellValue::Text(text) => (Value::Text, text),
                    CellValue::Number(it) => (Value::Number(it, Shown::Plain), it.to_string()),
                    CellValue::Date(text) => (Value::Date, text),
                    CellValue::Boolean(it) => (Value::Boolean(it), it.to_string()),
                };
                grid.put((row, column), value, &text, tally)?;
            }
        }
        if grid.row(0).is_empty() {
            return Err(Error::input("the table has no header").help("name its columns"));
        }
        Ok(grid)
    }

    /// Adds a cell that holds `value` and shows `text`, unless that is blank.
    pub fn put(&mut self, place: Place, value: Value, text: &str, tally: &Tally) -> Result<()> {
        let (start, text) = (self.texts.len(), text.trim());
        if text.is_empty() {
            return tally.work(0, 0);
        }
        limits::at_most(MOST_COLUMNS, u64::from(place.1) + 1, "columns")?;
        limits::at_most(2 * limits::ITEMS, place.0, "rows")?;
        limits::at_most(limits::FILE_BYTES, start + text.len(), "bytes of text")?;
        tally.add(0, text.len())?;
        self.texts += &text.replace(['\n', '\r', '\0'], " ");
        let text = start as u32..self.texts.len() as u32;
        self.push(StoredCell { place, value, text, is_merged_copy: false }, tally)
    }

    fn push(&mut self, cell: StoredCell, tally: &Tally) -> Result<()> {
        limits::one_more(limits::NUMBERS, self.cells.len(), "cells")?;
        tally.add(0, size_of::<StoredCell>())?;
        self.cells.push(cell);
        Ok(())
    }

    /// Orders the cells, and applies the merges: what a merged cell covers is dropped, and the cell
    /// itself stands in each of its rows that holds anything else.
    pub fn finish(mut self, tally: &Tally) -> Result<Self> {
        self.hidden_rows.sort_by_key(|rows| rows.start);
        self.cells.sort_by_key(|cell| cell.place);
        self.cells.dedup_by_key(|cell| cell.place);
        let (mut copies, mut steps) = (Vec::new(), 0);
        for [first, last] in std::mem::take(&mut self.merged) {
            let anchor = self.cells.get(self.first_from(first)).filter(|it| it.place == first);
            let (anchor, mut at) = (anchor.cloned(), self.first_from((first.0, 0)));
            while let Some(row) = self.cells.get(at).map(|it| it.place.0).filter(|&it| it <= last.0)
            {
                let start = self.first_from((row, first.1));
                let end = self.first_from((row, last.1.saturating_add(1))).max(start);
                for covered in self.cells[start..end].iter_mut().filter(|it| it.place != first) {
                    covered.value = Value::Empty;
                }
                if let Some(anchor) = anchor.clone().filter(|_| row > first.0) {
                    tally.add(0, size_of::<StoredCell>())?;
                    copies.push(StoredCell {
                        place: (row, first.1),
                        is_merged_copy: true,
                        ..anchor
                    });
                }
                steps += 1 + end - start;
                limits::one_more(limits::NUMBERS, steps, "merged cells")?;
                tally.work(0, end - start)?;
                at = self.first_from((row + 1, 0));
            }
        }
        self.cells.retain(|cell| cell.value != Value::Empty);
        copies.retain(|copy| !self.row(copy.place.0).is_empty());
        copies.into_iter().try_for_each(|copy| self.push(copy, tally))?;
        self.cells.sort_by_key(|cell| cell.place);
        self.cells.dedup_by_key(|cell| cell.place);
        Ok(self)
    }

    /// The index of the first cell at `place` or after it.
    fn first_from(&self, place: Place) -> usize {
        self.cells.partition_point(|cell| cell.place < place)
    }

    fn row(&self, row: u32) -> &[StoredCell] {
        &self.cells[self.first_from((row, 0))..self.first_from((row + 1, 0))]
    }

    fn text(&self, cell: &StoredCell) -> &str {
        &self.texts[cell.text.start as usize..cell.text.end as usize]
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.cells) + self.texts.len()
    }

    pub fn is_hidden_column(&self, column: usize) -> bool {
        self.hidden_columns.iter().any(|columns| columns.contains(&(column as u32)))
    }

    /// The span of each is the indices of its stored cells.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let (mut end, mut previous) = (0, 0);
        self.cells.chunk_by(|a, b| a.place.0 == b.place.0).map(move |stored| {
            let (row, mut cells) = (stored[0].place.0, Vec::new());
            let line = row as usize + 1;
            for cell in stored {
                let column = cell.place.1 as usize;
                cells.extend((cells.len()..column).map(|at| Cell::of_text("", line, at)));
                cells.push(Cell {
                    value: &cell.value,
                    is_merged_copy: cell.is_merged_copy,
                    ..Cell::of_text(self.text(cell), line, column)
                });
            }
            end += stored.len();
            let hidden =
                &self.hidden_rows[..self.hidden_rows.partition_point(|it| it.start <= row)];
            Row {
                starts_block: line > std::mem::replace(&mut previous, line) + 1,
                is_hidden: hidden.last().is_some_and(|rows| rows.contains(&row)),
                ..Row::new(cells, end - stored.len()..end, line)
            }
        })
    }

    pub fn locate(&self, cell: Cell, error: Error) -> Error {
        let column = u32::from(cell.column);
        self.quote(cell.line - 1, column..column + 1, error).in_column(cell.column() + 1)
    }

    pub fn locate_row(&self, span: Range<usize>, error: Error) -> Error {
        let row = self.cells.get(span.start).map_or(0, |first| first.place.0);
        self.quote(row, 0..u32::MAX, error)
    }

    /// Makes `error` quote the filled cells of `row`, and point at those in `columns`.
    fn quote(&self, row: u32, columns: Range<u32>, error: Error) -> Error {
        let cells = self.row(row);
        let [start, end] =
            [columns.start, columns.end].map(|at| cells.partition_point(|it| it.place.1 < at));
        let texts = |cells: &[StoredCell]| cells.iter().map(|it| self.text(it)).collect::<Vec<_>>();
        let before = [texts(&cells[..start]), vec![""]].concat().join(" | ");
        let marked = texts(&cells[start..end]).join(" | ");
        let after = [vec![""], texts(&cells[end..])].concat().join(" | ");
        let span = before.len()..before.len() + marked.len();
        error.at((before + &marked + &after).as_bytes(), span).on_line(row as usize + 1)
    }
}
