//! .ods files, in one walk over their content.
//!
//! calamine gives neither their merges, nor what is hidden, nor the text that a number is shown as.
//! Those stand in the same tags as the values, so the values are read here too.

use super::xml::{Attributes, Node, walk};
use super::{Book, MOST_SHEETS, Package, Sheets, UNCALCULATED, damaged};
use crate::error::Result;
use crate::instance::limits;
use crate::table::cell::{Missing, Value};
use crate::table::format::Decoration;
use crate::table::grid::{CellGrid, Place};

pub(super) const CONTENT: &str = "content.xml";

pub(super) fn read(book: &Book, archive: &mut Package) -> Result<Sheets> {
    let mut reader = OdsReader::default();
    let content = archive.index_for_name(CONTENT).ok_or_else(|| damaged("it has no content"))?;
    walk(archive, content, book.tally, |node| reader.visit(book, node))?;
    Ok(reader.sheets)
}

#[derive(Default)]
struct OdsReader {
    sheets: Sheets,
    /// The style that is being defined, and those that hide a sheet.
    style: String,
    hiding_styles: Vec<String>,
    /// The current sheet's name, if it is to be read.
    name: Option<String>,
    grid: CellGrid,
    /// The columns that have been declared.
    columns: u32,
    /// Where the next cell stands, and how often its row is repeated.
    place: Place,
    row_repeats: u32,
    cell: Option<OpenCell>,
    /// How deep the walk is in a cell's comment or drawing, whose text is not the cell's.
    depth_aside: usize,
}

/// A cell whose end tag is still to come.
#[derive(Default)]
struct OpenCell {
    kind: String,
    number: Option<f64>,
    time: String,
    is_true: bool,
    has_formula: bool,
    repeats: u32,
    text: String,
    is_in_paragraph: bool,
}

impl OdsReader {
    fn visit(&mut self, book: &Book, node: Node) -> Result<()> {
        match (node, &mut self.cell) {
            (Node::Start(..), _) if self.depth_aside > 0 => self.depth_aside += 1,
            (Node::End(_), _) if self.depth_aside > 0 => self.depth_aside -= 1,
            (Node::Text(_), _) if self.depth_aside > 0 => {}
            (Node::Start("p" | "h", _), Some(cell)) => cell.is_in_paragraph = true,
            (Node::Start(..), Some(cell)) if !cell.is_in_paragraph => self.depth_aside = 1,
            (Node::Start("s" | "tab" | "line-break", _), Some(cell)) => cell.text.push(' '),
            (Node::Text(text), Some(cell)) if cell.is_in_paragraph => cell.text += text,
            (Node::End("p" | "h"), Some(cell)) => {
                cell.is_in_paragraph = false;
                cell.text.push(' ');
            }
            (Node::Start(name, tag), None) => self.start(book, name, &tag),
            (Node::End("table-cell" | "covered-table-cell"), _) => self.end_cell(book)?,
            (Node::End("table-row"), _) => {
                self.place = (self.place.0.saturating_add(self.row_repeats), 0);
            }
            (Node::End("table"), _) => {
                let grid = std::mem::take(&mut self.grid).finish(book.tally)?;
                self.sheets.extend(self.name.take().map(|name| (name, grid)));
                limits::at_most(MOST_SHEETS, self.sheets.len(), "sheets")?;
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, book: &Book, name: &str, tag: &Attributes) {
        let count = |name| tag.get(name).unwrap_or(1u32).max(1);
        let text = |name| tag.get::<String>(name).unwrap_or_default();
        let hidden = |from: u32, count| {
            let is_hidden = matches!(&*text("visibility"), "collapse" | "filter");
            is_hidden.then(|| from..from.saturating_add(count))
        };
        match name {
            "style" => self.style = text("name"),
            "table-properties" if text("display") == "false" => {
                self.hiding_styles.push(std::mem::take(&mut self.style));
            }
            "table" => {
                let is_visible = !self.hiding_styles.contains(&text("style-name"));
                self.name = tag.get::<String>("name").filter(|name| book.wants(name, is_visible));
                (self.columns, self.place) = (0, (0, 0));
            }
            "table-column" => {
                let repeats = count("number-columns-repeated");
                self.grid.hidden_columns.extend(hidden(self.columns, repeats));
                self.columns = self.columns.saturating_add(repeats);
            }
            "table-row" => {
                self.row_repeats = count("number-rows-repeated");
                self.grid.hidden_rows.extend(hidden(self.place.0, self.row_repeats));
            }
            "table-cell" | "covered-table-cell" => {
                let last = (
                    self.place.0.saturating_add(count("number-rows-spanned") - 1),
                    self.place.1.saturating_add(count("number-columns-spanned") - 1),
                );
                self.grid.merged.extend((last != self.place).then_some([self.place, last]));
                self.cell = Some(OpenCell {
                    kind: text("value-type"),
                    number: tag.get("value"),
                    time: text("time-value"),
                    is_true: text("boolean-value").eq_ignore_ascii_case("true"),
                    has_formula: !text("formula").is_empty(),
                    repeats: count("number-columns-repeated"),
                    ..OpenCell::default()
                });
            }
            _ => {}
        }
    }

    fn end_cell(&mut self, book: &Book) -> Result<()> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let (rows, columns) = (
            self.place.0..self.place.0.saturating_add(self.row_repeats),
            self.place.1..self.place.1.saturating_add(cell.repeats),
        );
        self.place.1 = columns.end;
        let (value, text) = cell.content();
        if self.name.is_none() || text.trim().is_empty() {
            return Ok(());
        }
        limits::at_most(limits::NUMBERS, rows.len() as u64 * columns.len() as u64, "cells")?;
        let mut places = rows.flat_map(|row| columns.clone().map(move |column| (row, column)));
        places.try_for_each(|place| self.grid.put(place, value, &text, book.tally))
    }
}

impl OpenCell {
    fn content(self) -> (Value, String) {
        let is_blank = self.text.trim().is_empty();
        match (&*self.kind, self.number) {
            ("error", _) => (Value::Missing(Missing::Error), self.text),
            // `PT01H30M00S` is stored, whether it is shown as `1:30` or as `90:00`.
            ("time", _) if let Some(time) = self.time.strip_prefix("PT") => {
                (Value::Text, time.to_lowercase())
            }
            ("date" | "time", _) => (Value::Date, self.text),
            ("boolean", _) => (Value::Boolean(self.is_true), self.is_true.to_string()),
            // LibreOffice saves a truth value from an .xlsx file as a number that is shown as one.
            ("float", Some(number)) if matches!(self.text.trim(), "TRUE" | "FALSE") => {
                (Value::Boolean(number != 0.0), (number != 0.0).to_string())
            }
            ("percentage", Some(number)) if is_blank => {
                Decoration::of_shown(number, &format!("{:.0}%", 100.0 * number)).apply(number)
            }
            ("float" | "currency" | "percentage", Some(number)) => {
                Decoration::of_shown(number, self.text.trim()).apply(number)
            }
            // A formula that gave an empty text has an empty paragraph.
            _ if self.has_formula && self.text.is_empty() => {
                (UNCALCULATED.0, UNCALCULATED.1.into())
            }
            _ => (Value::Text, self.text),
        }
    }
}
