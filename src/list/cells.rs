//! A list as plain cells, for a program that lets its user edit it.

use super::columns::List;
use super::table::Table;
use crate::options::ListKind;
use crate::table::{Cell, Row, Value};

/// The table that was chosen for a list, without what stands around it.
#[derive(Clone, Debug)]
pub struct ListCells {
    /// The list that it was read as.
    pub list: ListKind,
    /// Whether its name or its headers are those of stock.
    pub is_stock: bool,
    /// Whether the cells say all that the file says: it has no title, note or hidden row.
    pub is_whole: bool,
    /// The headers as written.
    pub headers: Vec<String>,
    /// Its rows, totals and headings included.
    pub rows: Vec<RowCells>,
}

/// One row of [`ListCells`].
#[derive(Clone, Debug)]
pub struct RowCells {
    /// Its line in the file, from 1.
    pub line: usize,
    /// A text per header.
    pub cells: Vec<String>,
    /// Whether a filter or its author has hidden it.
    pub is_hidden: bool,
    /// Whether it was read as an item or a bin type.
    pub is_used: bool,
}

impl ListCells {
    pub(super) fn of(list: ListKind, table: &Table) -> Self {
        let row = |row: &Row| RowCells {
            line: row.line,
            cells: row.cells.iter().copied().map(text).collect(),
            is_hidden: row.is_hidden,
            is_used: true,
        };
        let is_guarded = |row: &Row| row.cells.iter().any(|cell| cell.text().starts_with('\''));
        Self {
            list,
            is_stock: table.is_stock(),
            is_whole: table.sheet.is_text()
                && table.remarks.is_empty()
                && table.skipped.is_empty()
                && !table.rows.iter().any(is_guarded),
            headers: table.headers.iter().map(|header| header.title.clone()).collect(),
            rows: table.rows.iter().map(row).collect(),
        }
    }

    /// Notes which rows are left in `list`, once it has been read.
    pub(super) fn mark_used(&mut self, list: &List) {
        for row in &mut self.rows {
            row.is_used = list.table.rows.binary_search_by_key(&row.line, |it| it.line).is_ok();
        }
    }
}

/// A stored `1.125` gets a fourth decimal place, since as text it could be in the thousands.
fn text(cell: Cell) -> String {
    let text = cell.text();
    match cell.value() {
        Value::Number(it, _) if it.scale() == 3 && text == it.to_string() => format!("{text}0"),
        _ => text.into(),
    }
}
