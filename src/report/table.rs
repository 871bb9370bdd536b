//! Text in aligned columns.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::error::printable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Align {
    Left,
    Right,
}

/// Headings, and rows of as many cells. Displays with two spaces between columns, and without
/// the columns that are empty in every row.
pub(crate) struct Table {
    alignments: Vec<Align>,
    /// The headings come first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(columns: &[(&str, Align)]) -> Self {
        let (headings, alignments) =
            columns.iter().map(|&(heading, align)| (heading.to_owned(), align)).unzip();
        Self { alignments, rows: vec![headings] }
    }

    pub fn row(&mut self, cells: &[String]) {
        debug_assert_eq!(cells.len(), self.alignments.len());
        self.rows.push(cells.iter().map(|cell| printable(cell)).collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths = (0..self.alignments.len())
            .filter(|&column| self.rows[1..].iter().any(|row| !row[column].is_empty()))
            .map(|column| {
                (column, self.rows.iter().map(|row| row[column].width()).fold(0, usize::max))
            });
        let widths: Vec<(usize, usize)> = widths.collect();
        for row in &self.rows {
            let cells = widths.iter().map(|&(column, width)| {
                let padding = " ".repeat(width - row[column].width());
                match self.alignments[column] {
                    Align::Left => format!("{}{padding}", row[column]),
                    Align::Right => format!("{padding}{}", row[column]),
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
