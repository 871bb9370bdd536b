//! .xls files. calamine reads the values and merges; a walk over the records of [MS-XLS] adds the
//! formats, what is hidden, and which formulas were never calculated.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{Reader, Xls, XlsError, XlsOptions};
use encoding_rs::UTF_16LE;

use super::{Book, Sheets, UNCALCULATED, corners, damaged};
use crate::error::{Error, Result};
use crate::table::format::CellFormat;
use crate::table::grid::{CellGrid, Place};
use crate::text::grouped;

/// Cells in the rectangles that the sheets span. calamine holds them all, filled or not.
const MOST_CELLS: usize = 10_000_000;
/// What calamine keeps of such a cell: its value, its formula, and a copy while it is read.
const BYTES_PER_CELL: usize = 96;

// The types of record.
const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000a;
const COLUMN_INFO: u16 = 0x007d;
const BOUND_SHEET: u16 = 0x0085;
const MULTIPLE_RK: u16 = 0x00bd;
const XF: u16 = 0x00e0;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027e;
const FORMAT: u16 = 0x041e;

pub(super) fn read(book: &Book) -> Result<Sheets> {
    let stream = stream(book)?;
    let mut file = open(book)?;
    let (starts, formats) = globals(&stream);
    let (general, mut sheets) = (CellFormat::new(""), Vec::new());
    for (at, name) in book.chosen(file.sheets_metadata())? {
        let mut grid = CellGrid::default();
        let records = starts.get(at).and_then(|&start| stream.get(start..)).unwrap_or_default();
        let styles = survey(book, records, &mut grid)?;
        grid.merged = corners(file.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        let range = file.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let place = (top + row as u32, left + column as u32);
            let format = styles.get(&place).and_then(|&style| formats.get(usize::from(style)));
            book.put(&mut grid, place, data, format.unwrap_or(&general))?;
        }
        sheets.push((name, grid.finish(book.tally)?));
    }
    Ok(sheets)
}

/// The records of the workbook, from the compound file around them.
fn stream(book: &Book) -> Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(book.bytes)).map_err(damaged)?;
    if file.is_stream("EncryptedPackage") {
        return Err(damaged("it has a password"));
    }
    let part = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"));
    let part =
        part.map_err(|_| Error::input("this is a document of another kind, and no .xls workbook"))?;
    if part.len() > book.bytes.len() as u64 {
        return Err(damaged("it is cut short"));
    }
    book.tally.add(0, 2 * book.bytes.len())?;
    let mut stream = Vec::new();
    part.take(book.bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

fn open<'a>(book: &Book<'a>) -> Result<Xls<Cursor<&'a [u8]>>> {
    let room = book.control.memory_left().map_or(u64::MAX, |left| left / BYTES_PER_CELL as u64);
    let most = room.clamp(1 << 10, MOST_CELLS as u64) as usize;
    let mut options = XlsOptions::default();
    options.max_cells = most;
    Xls::new_with_options(Cursor::new(book.bytes), options).map_err(|cause| match cause {
        XlsError::CellLimitExceeded { requested, .. } => {
            let past_memory = book.tally.add(0, requested.saturating_mul(BYTES_PER_CELL)).err();
            let (cells, most) = (grouped(requested), grouped(most));
            let message = format!("the sheets span {cells} cells, past the limit of {most}");
            (past_memory.unwrap_or_else(|| Error::limit(message)))
                .help("clear any cell far from the list, or save the workbook as .xlsx")
        }
        cause => damaged(cause),
    })
}

/// The type and the data of each record, up to the end of the part that `stream` starts with.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let head = stream.split_off(..4)?;
        let data = stream.split_off(..usize::from(word(head, 2)))?;
        Some((word(head, 0), data)).filter(|record| record.0 != EOF)
    })
}

/// The 16 bits at the byte `at`, or 0 past the end.
fn word(data: &[u8], at: usize) -> u16 {
    data.get(at..at + 2).map_or(0, |it| u16::from_le_bytes([it[0], it[1]]))
}

/// Where the records of each sheet start, and the number format of each cell style.
fn globals(stream: &[u8]) -> (Vec<usize>, Vec<CellFormat>) {
    let (mut starts, mut codes, mut styles) = (Vec::new(), HashMap::new(), Vec::new());
    // Before Excel 97, the text of a format has a shorter head and no wide characters.
    let is_biff8 = word(stream, 4) == 0x0600;
    for (kind, data) in records(stream) {
        match (kind, data) {
            (BOUND_SHEET, _) => {
                starts.push(usize::from(word(data, 0)) | usize::from(word(data, 2)) << 16);
            }
            (FORMAT, [_, _, _, _, 1, wide @ ..]) if is_biff8 => {
                codes.insert(word(data, 0), UTF_16LE.decode_without_bom_handling(wide).0.into());
            }
            (FORMAT, _) => {
                let narrow = data.iter().skip(if is_biff8 { 5 } else { 3 });
                codes.insert(word(data, 0), narrow.copied().map(char::from).collect::<String>());
            }
            (XF, _) if styles.len() <= usize::from(u16::MAX) => styles.push(word(data, 2)),
            _ => {}
        }
    }
    let format = |id: u16| {
        let code = codes.get(&id).map(String::as_str);
        CellFormat::new(code.or(ssfmt::format_code_from_id(id.into())).unwrap_or_default())
    };
    (starts, styles.into_iter().map(format).collect())
}

/// Notes in `grid` what a sheet hides and which formulas have no value. Gives each number's style.
fn survey(book: &Book, sheet: &[u8], grid: &mut CellGrid) -> Result<HashMap<Place, u16>> {
    let (mut styles, mut formulas, mut is_calculated) = (HashMap::new(), Vec::new(), false);
    for (kind, data) in records(sheet) {
        book.tally.add(0, 4 * data.len())?;
        let (first, second) = (u32::from(word(data, 0)), u32::from(word(data, 2)));
        match kind {
            ROW if word(data, 12) & 0x20 != 0 => grid.hidden_rows.push(first..first + 1),
            COLUMN_INFO if word(data, 8) & 1 != 0 => grid.hidden_columns.push(first..second + 1),
            NUMBER | RK | FORMULA => drop(styles.insert((first, second), word(data, 4))),
            MULTIPLE_RK => {
                let numbers = data.get(4..).unwrap_or_default().chunks_exact(6);
                styles.extend((second..).zip(numbers).map(|(at, it)| ((first, at), word(it, 0))));
            }
            _ => {}
        }
        if kind == FORMULA {
            // Programs that calculate nothing store an empty text for every formula.
            is_calculated |= word(data, 6) & 0xff != 3 || word(data, 12) != 0xffff;
            formulas.push((first, second));
        }
    }
    for place in formulas.into_iter().filter(|_| !is_calculated) {
        grid.put(place, UNCALCULATED.0, UNCALCULATED.1, book.tally)?;
    }
    Ok(styles)
}
