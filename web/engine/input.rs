//! A list as the user gave it: typed in a table, pasted, or in a file.

use arcpack::CellValue;
use serde::{Deserialize, Serialize};

use crate::failure::{Result, Side};
use crate::host;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Input {
    Table { headers: Vec<String>, rows: Vec<Vec<String>> },
    Text { text: String },
    File(File),
}

#[derive(Deserialize)]
pub struct File {
    pub name: String,
    /// Its position among the request's attachments.
    content: usize,
}

impl File {
    pub fn bytes(&self) -> Vec<u8> {
        host::attachment(self.content)
    }

    pub fn is_mapping(&self) -> bool {
        arcpack::ModelFormat::of(&self.name) == Some(arcpack::ModelFormat::Mapping)
    }
}

fn is_blank(cell: &str) -> bool {
    cell.trim().is_empty()
}

impl Input {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Table { .. } => self.filled_rows().next().is_none(),
            Self::Text { text } => is_blank(text),
            Self::File(_) => false,
        }
    }

    /// What messages call it.
    pub fn name(&self, side: Side) -> &str {
        match (self, side) {
            (Self::File(file), _) => &file.name,
            (_, Side::Parts) => "Parts",
            (_, Side::Stock) => "Stock",
        }
    }

    /// The rows of a typed table that are not blank, with their positions. They are lines 2, 3
    /// and so on of the list that the library reads.
    pub fn filled_rows(&self) -> impl Iterator<Item = (usize, &Vec<String>)> {
        let rows = if let Self::Table { rows, .. } = self { &rows[..] } else { &[] };
        rows.iter().enumerate().filter(|(_, row)| !row.iter().all(|cell| is_blank(cell)))
    }

    /// The row of a typed table, from 0, that the library reads as this line.
    pub fn row_of(&self, line: usize) -> Option<usize> {
        self.filled_rows().nth(line.checked_sub(2)?).map(|(row, _)| row)
    }

    /// A message about this list, with each "line N" of a typed table turned into its row.
    pub fn in_rows(&self, message: &str) -> String {
        let mut parts = message.split(" line ");
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |text, part| {
            let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
            let line = part[..part.len() - rest.len()].parse().ok();
            match line.and_then(|line| self.row_of(line)) {
                Some(row) => format!("{text} row {}{rest}", row + 1),
                None => format!("{text} line {part}"),
            }
        })
    }

    pub fn for_library(&self, side: Side) -> Result<arcpack::Input> {
        let name = self.name(side);
        Ok(match self {
            Self::Table { headers, .. } => arcpack::Input::table(name, self.cells(headers)),
            Self::Text { text } => arcpack::Input::bytes(name, &**text),
            Self::File(file) => arcpack::Input::bytes(name, file.bytes()),
        })
    }

    /// The header and the filled rows. A column in which nothing is typed is left out, unless it is
    /// one of the first two: a missing length is an empty cell, and not a missing column.
    fn cells(&self, headers: &[String]) -> Vec<Vec<CellValue>> {
        let is_used = |&column: &usize| {
            column < 2 || self.filled_rows().any(|(_, row)| !is_blank(&row[column]))
        };
        let columns: Vec<usize> = (0..headers.len()).filter(is_used).collect();
        let cells =
            |row: &[String]| columns.iter().map(|&at| CellValue::Text(row[at].clone())).collect();
        [headers]
            .into_iter()
            .chain(self.filled_rows().map(|(_, row)| &row[..]))
            .map(cells)
            .collect()
    }
}

/// Cells that were copied from a spreadsheet.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Cells {
    rows: Vec<Vec<String>>,
    /// Whether they are a list of their own: a row without numbers, above one that has some.
    has_headers: bool,
}

pub fn split(text: &str) -> Result<Cells> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(b'\t').has_headers(false).flexible(true);
    // The reader skips empty lines, but in a pasted column they are blank cells.
    let lines: Vec<&str> =
        text.lines().map(|line| if line.is_empty() { "\"\"" } else { line }).collect();
    let mut rows: Vec<Vec<String>> = Vec::new();
    for record in reader.from_reader(lines.join("\n").as_bytes()).records() {
        rows.push(record?.iter().map(|cell| cell.replace('\n', " ")).collect());
    }
    let has_number = |row: &Vec<String>| row.iter().any(|cell| cell.starts_with(char::is_numeric));
    let is_one_column = rows.iter().all(|row| row.len() == 1);
    let is_csv = is_one_column && rows.first().is_some_and(|row| row[0].contains([',', ';']));
    let has_headers = rows.first().is_some_and(|first| !has_number(first))
        && (is_csv || rows.iter().any(has_number));
    Ok(Cells { rows, has_headers })
}
