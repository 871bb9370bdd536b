//! Text in aligned columns.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::error::printable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Align {
    Left,
    Right,
}

/// Headings, and rows of as many cells. The columns that are empty in every row are not shown.
/// Displays with two spaces between columns.
pub(crate) struct Table {
    alignments: Vec<Align>,
    /// The headings come first.
    rows: Vec<Vec<String>>,
    /// Whether the last row sums the others.
    has_total: bool,
}

/// The part that a row plays in its table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowKind {
    Headings,
    Entry,
    Total,
}

impl Table {
    pub fn new(columns: &[(&str, Align)]) -> Self {
        let (headings, alignments) =
            columns.iter().map(|&(heading, align)| (heading.to_owned(), align)).unzip();
        Self { alignments, rows: vec![headings], has_total: false }
    }

    pub fn row(&mut self, cells: &[String]) {
        debug_assert_eq!(cells.len(), self.alignments.len());
        self.rows.push(cells.iter().map(|cell| printable(cell)).collect());
    }

    /// Ends the table with `sums` in its last columns, and `Total` in the first that is shown.
    pub(super) fn total(&mut self, sums: &[String]) {
        let mut cells = vec![String::new(); self.alignments.len() - sums.len()];
        cells[self.shown_columns()[0]] = "Total".into();
        cells.extend_from_slice(sums);
        self.row(&cells);
        self.has_total = true;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }

    /// Each row with its cells in the columns that are shown.
    pub(super) fn shown(&self) -> Vec<(RowKind, Vec<(&str, Align)>)> {
        let columns = self.shown_columns();
        let rows = self.rows.iter().enumerate().map(|(at, row)| {
            let kind = match at {
                0 => RowKind::Headings,
                _ if self.has_total && at + 1 == self.rows.len() => RowKind::Total,
                _ => RowKind::Entry,
            };
            (kind, columns.iter().map(|&column| (&*row[column], self.alignments[column])).collect())
        });
        rows.collect()
    }

    fn shown_columns(&self) -> Vec<usize> {
        let is_used = |&column: &usize| self.rows[1..].iter().any(|row| !row[column].is_empty());
        (0..self.alignments.len()).filter(is_used).collect()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.shown();
        let width = |column: usize| rows.iter().fold(0, |w, row| row.1[column].0.width().max(w));
        let widths: Vec<usize> = (0..rows[0].1.len()).map(width).collect();
        for (_, cells) in &rows {
            let cells = cells.iter().zip(&widths).map(|(&(cell, align), width)| {
                let padding = " ".repeat(width - cell.width());
                match align {
                    Align::Left => format!("{cell}{padding}"),
                    Align::Right => format!("{padding}{cell}"),
                }
            });
            writeln!(f, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn aligns_wide_characters_and_drops_empty_columns() {
        let mut table =
            Table::new(&[("Name", Align::Left), ("Note", Align::Left), ("N", Align::Right)]);
        table.row(&["窓枠材".into(), String::new(), "7".into()]);
        table.row(&["a\x1bb".into(), String::new(), "120".into()]);
        assert_eq!(table.to_string(), "Name      N\n窓枠材    7\na b     120\n");
    }
}
