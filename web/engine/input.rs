//! A list as the page holds it: a table of cells, or a file.

use arcpack::CellValue;
use arcpack::internal::text_cell;
use serde::{Deserialize, Serialize};

use crate::failure::Side;
use crate::host;
use crate::job::Setting;

#[derive(Clone, Default, Deserialize)]
pub struct List {
    /// A file that no table holds yet. It is read in place of `table`.
    pub file: Option<File>,
    pub table: Table,
    /// Whether the table was typed, and not taken from a file or from a list with headers.
    pub typed: bool,
    /// The options of reading that are about this list alone.
    pub settings: Vec<Setting>,
}

/// The headers are row 1, so a row has the number that the reader calls its line.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<String>>,
}

/// The line of a table's first row below the headers.
pub const FIRST_LINE: usize = 2;

/// A role or a unit that is empty is left to the reader.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Column {
    pub header: String,
    pub role: String,
    pub unit: String,
}

#[derive(Clone, Deserialize)]
pub struct File {
    pub name: String,
    /// Its position among the request's attachments.
    content: usize,
}

impl File {
    pub fn bytes(&self) -> Vec<u8> {
        host::attachment(self.content)
    }

    pub fn for_library(&self) -> arcpack::Input {
        arcpack::Input::bytes(&self.name, self.bytes())
    }

    pub fn is_mapping(&self) -> bool {
        arcpack::ModelFormat::of(&self.name) == Some(arcpack::ModelFormat::Mapping)
    }
}

fn is_blank(cell: &str) -> bool {
    cell.trim().is_empty()
}

impl List {
    pub fn of_table(table: Table) -> Self {
        Self { table, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.file.is_none() && self.table.rows.iter().flatten().all(|cell| is_blank(cell))
    }

    /// What messages call it.
    pub fn name(&self, side: Side) -> &str {
        self.file.as_ref().map_or(side.title(), |file| &file.name)
    }

    /// The columns that the reader gets. One in which nothing is typed is left out, unless it is
    /// one of the first two or a width: a missing size is an empty cell, and not a missing column.
    pub fn given_columns(&self) -> Vec<usize> {
        let Table { columns, rows } = &self.table;
        let is_given = |&at: &usize| {
            !self.typed
                || at < 2
                || columns[at].role == arcpack::ColumnRole::Width.name()
                || rows.iter().filter_map(|row| row.get(at)).any(|it| !is_blank(it))
        };
        (0..columns.len()).filter(is_given).collect()
    }

    /// Its settings, and those that say what its columns hold.
    pub fn all_settings(&self, side: Side) -> Vec<Setting> {
        let mut settings = self.settings.clone();
        if self.file.is_some() {
            return settings;
        }
        for (place, at) in (1..).zip(self.given_columns()) {
            let Column { role, unit, .. } = &self.table.columns[at];
            let facts = [role, unit].into_iter().filter(|fact| !fact.is_empty());
            settings.extend(facts.map(|fact| Setting::column(side, place, fact)));
        }
        // Its empty cells read "any".
        if self.typed && side == Side::Stock {
            settings.push(Setting::new("supply", "unlimited"));
        }
        settings
    }

    pub fn for_library(&self, side: Side) -> arcpack::Input {
        if let Some(file) = &self.file {
            return file.for_library();
        }
        let rows = self.grid(|column| column.header.clone());
        let cells = rows.map(|row| row.into_iter().map(CellValue::Text).collect());
        arcpack::Input::table(self.name(side), cells.collect())
    }

    /// The table as a file for a spreadsheet, with each chosen unit in its header.
    pub fn to_csv(&self) -> String {
        let header = |Column { header, unit, .. }: &Column| match unit.is_empty() {
            true => header.clone(),
            false => format!("{} ({unit})", header.split(" (").next().unwrap_or(header)),
        };
        // A number stays one, and only text is kept from being run.
        let cell = |text: &String| match text.starts_with(|c: char| c.is_ascii_digit()) {
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text_cell(text),
        };
        self.grid(header).map(|row| Vec::from_iter(row.iter().map(cell)).join(",") + "\n").collect()
    }

    /// The given columns of the header and of each row.
    fn grid(&self, header: impl Fn(&Column) -> String) -> impl Iterator<Item = Vec<String>> {
        let given = self.given_columns();
        let headers = given.iter().map(|&at| header(&self.table.columns[at])).collect();
        let cells = move |row: &Vec<String>| {
            given.iter().map(|&at| row.get(at).cloned().unwrap_or_default()).collect()
        };
        [headers].into_iter().chain(self.table.rows.iter().map(cells))
    }
}
