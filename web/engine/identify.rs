//! What a dropped file or a pasted text is, by its content.

use arcpack::internal::{Survey, is_solution, survey};
use arcpack::{Control, Input, InputFormat, ReadOptions};
use serde::Serialize;

use crate::failure::Result;
use crate::input::File;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Content {
    /// An instance or a mapping file.
    Job,
    /// Parts, and their stock.
    Lists,
    /// A list that is not plainly one of stock.
    List,
    Stock,
    Solution,
    Unknown,
}

pub fn file(file: &File, control: &Control) -> Content {
    if file.is_mapping() {
        return Content::Job;
    }
    match look_at(file.for_library(), control) {
        Some(it) if has_sizes(&it) && it.instance.is_some() => list(&it),
        _ if is_solution(file.bytes(), control) => Content::Solution,
        Some(it) if has_sizes(&it) => list(&it),
        Some(it) if !is_list(it.preview.format) => Content::Job,
        _ => Content::Unknown,
    }
}

pub fn is_list(format: InputFormat) -> bool {
    matches!(format, InputFormat::Csv | InputFormat::Workbook)
}

fn list(survey: &Survey) -> Content {
    match &survey.cells[..] {
        [_, _] => Content::Lists,
        [only] if only.is_stock => Content::Stock,
        _ => Content::List,
    }
}

fn look_at(input: Input, control: &Control) -> Option<Survey> {
    survey(input, None, &ReadOptions::default(), control).ok()
}

/// Whether the reader has found headers, and sizes under one of them.
fn has_sizes(survey: &Survey) -> bool {
    let mut columns = survey.preview.lists.iter().flat_map(|list| &list.columns);
    columns.any(|column| column.dimension.is_some())
}

/// Cells that were copied from a spreadsheet.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Pasted {
    rows: Vec<Vec<String>>,
    /// Whether they are a list of their own, with headers.
    is_list: bool,
}

pub fn pasted(text: &str, control: &Control) -> Result<Pasted> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(b'\t').has_headers(false).flexible(true);
    // The reader skips empty lines, but in a pasted column they are blank cells.
    let lines: Vec<&str> =
        text.lines().map(|line| if line.is_empty() { "\"\"" } else { line }).collect();
    let mut rows: Vec<Vec<String>> = Vec::new();
    for record in reader.from_reader(lines.join("\n").as_bytes()).records() {
        rows.push(record?.iter().map(|cell| cell.replace('\n', " ")).collect());
    }
    let survey = look_at(Input::bytes("pasted.csv", text), control);
    // The reader also finds lengths in names, but a column of names is no list.
    let is_list = survey.is_some_and(|it| {
        let own = it.cells.first().map_or(0, |cells| cells.headers.len());
        let mut columns = it.preview.lists.iter().take(1).flat_map(|list| &list.columns).take(own);
        columns.any(|column| column.dimension.is_some())
    });
    Ok(Pasted { rows, is_list })
}
