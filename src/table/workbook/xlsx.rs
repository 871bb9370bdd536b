//! .xlsx files. calamine streams the values, formats and merges; a walk over each sheet's XML adds
//! what is hidden, and which formulas were never calculated.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Reader, Xlsx};

use super::xml::{Node, walk};
use super::{Book, Package, Sheets, UNCALCULATED, corners, damaged};
use crate::error::{Error, Result};
use crate::table::format::CellFormat;
use crate::table::grid::CellGrid;

pub(super) fn read(book: &Book, archive: &mut Package) -> Result<Sheets> {
    let outline = WorkbookIndex::read(book, archive)?;
    let mut file = Xlsx::new(Cursor::new(book.bytes)).map_err(damaged)?;
    let (mut sheets, mut formats) = (Vec::new(), HashMap::new());
    for (_, name) in book.chosen(file.sheets_metadata())? {
        let mut grid = CellGrid::default();
        let part = outline.parts.get(&name).ok_or_else(|| damaged("a sheet is missing"))?;
        let uncalculated = outline.survey(book, archive, *part, &mut grid)?;
        grid.merged = corners(file.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        let mut cells = file.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut count = 0;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            count += 1;
            if uncalculated.binary_search(&count).is_ok() {
                grid.put(cell.get_position(), UNCALCULATED.0, UNCALCULATED.1, book.tally)?;
                continue;
            }
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let code = format.map_or("", |format| &format.format_code);
            if !formats.contains_key(code) {
                formats.insert(code.to_owned(), CellFormat::new(code));
            }
            let data = cell.get_value().clone().into();
            book.put(&mut grid, cell.get_position(), &data, &formats[code])?;
        }
        sheets.push((name, grid.finish(book.tally)?));
    }
    Ok(sheets)
}

/// What `workbook.xml` says.
#[derive(Default)]
struct WorkbookIndex {
    /// By the name of a sheet, the index of its part in the archive.
    parts: HashMap<String, usize>,
    /// Whether the file asks to be calculated when it is opened. Programs that calculate nothing
    /// ask for that, and some store 0 for each formula.
    awaits_calculation: bool,
}

impl WorkbookIndex {
    fn read(book: &Book, archive: &mut Package) -> Result<Self> {
        let file_name = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
        let mut paths = HashMap::new();
        for index in 0..archive.len() {
            let part = archive.by_index_raw(index).map_err(damaged)?;
            paths.insert(
                String::from_utf8_lossy(part.name_raw()).replace('\\', "/").to_lowercase(),
                index,
            );
        }
        let main = paths.keys().filter(|path| file_name(path) == "workbook.xml").min();
        let main = main.ok_or_else(|| {
            Error::input("this is a zip archive, and no .xlsx or .ods workbook")
                .help("unpack it, or save the workbook as .xlsx")
        })?;
        let folder = main.trim_end_matches("workbook.xml");
        let links = paths.get(&format!("{folder}_rels/workbook.xml.rels"));
        let mut targets: HashMap<String, usize> = HashMap::new();
        walk(archive, *links.ok_or_else(|| damaged("it lists no sheets"))?, book.tally, |node| {
            if let Node::Start("Relationship", tag) = node {
                let path = tag.get::<String>("Target").unwrap_or_default().to_lowercase();
                let index = (paths.get(&format!("{folder}{path}")))
                    .or_else(|| paths.get(path.trim_start_matches('/')));
                targets.extend(tag.get("Id").zip(index.copied()));
            }
            Ok(())
        })?;
        let mut outline = Self::default();
        walk(archive, paths[main], book.tally, |node| {
            match node {
                Node::Start("sheet", tag) => {
                    let index = tag.get::<String>("id").and_then(|id| targets.get(&id).copied());
                    outline.parts.extend(tag.get("name").zip(index));
                }
                Node::Start("calcPr", tag) => {
                    outline.awaits_calculation = tag.is_set("fullCalcOnLoad");
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(outline)
    }

    /// Notes in `grid` what the sheet in `part` hides. Gives the cells whose formula has no value,
    /// by their position among all its cells, from 1.
    fn survey(
        &self,
        book: &Book,
        archive: &mut Package,
        part: usize,
        grid: &mut CellGrid,
    ) -> Result<Vec<usize>> {
        let (mut uncalculated, mut count, mut line) = (Vec::new(), 0, 0u32);
        // Of the current cell.
        let (mut is_text, mut has_formula, mut is_in_value) = (false, false, false);
        let mut value = String::new();
        walk(archive, part, book.tally, |node| {
            match node {
                Node::Start("col", tag) if tag.is_set("hidden") => {
                    let [first, last] = ["min", "max"].map(|end| tag.get(end).unwrap_or(0u32));
                    grid.hidden_columns.push(first.saturating_sub(1)..last);
                }
                Node::Start("row", tag) => {
                    line = tag.get("r").unwrap_or(line.saturating_add(1));
                    let is_hidden = tag.is_set("hidden") || tag.get("ht") == Some(0.0);
                    grid.hidden_rows.extend(is_hidden.then(|| line.saturating_sub(1)..line));
                }
                Node::Start("c", tag) => {
                    is_text =
                        tag.get::<String>("t").is_some_and(|it| it == "str" || it == "inlineStr");
                    (count, has_formula) = (count + 1, false);
                    value.clear();
                }
                Node::Start("f", _) => has_formula = true,
                Node::Start("v" | "is", _) => is_in_value = true,
                Node::End("v" | "is") => is_in_value = false,
                Node::Text(text) if is_in_value => value += text,
                Node::End("c") if has_formula => {
                    let is_placeholder = self.awaits_calculation && matches!(&*value, "" | "0");
                    if is_placeholder || (value.is_empty() && !is_text) {
                        uncalculated.push(count);
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(uncalculated)
    }
}
