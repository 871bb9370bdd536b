//! Spreadsheets' own files, through calamine: .xlsx, .xls and .ods.
//!
//! Each visible sheet becomes a text with a line per row and tabs between the cells, which the
//! reader of lists takes like any other. Texts are in quotes and numbers are not, so that it never
//! mistakes a stored 1.234 for thousands.

mod bounds;
mod grid;

use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};

use calamine::{
    Data, Dimensions, Ods, Range, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx,
};

use self::grid::Grid;
use crate::control::{Control, Tally};
use crate::error::{Error, Result};
use crate::io::source::Source;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether `bytes` start as a workbook does.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The name and the text of the sheets of the workbook `file` that are visible or `wanted` by name.
pub(crate) fn sheets(
    file: &str,
    bytes: &[u8],
    wanted: &[&str],
    control: &Control,
) -> Result<Vec<(String, Source)>> {
    let held = control.holding(bytes.len());
    let tally = held.tally("reading the workbook", 0);
    let book = Book { bytes, wanted, control: &held, tally: &tally };
    // calamine indexes by what a file says, so a damaged one can make it panic.
    let read = panic::catch_unwind(AssertUnwindSafe(|| book.read()));
    let texts = read.unwrap_or_else(|_| Err(damaged("its records contradict each other")));
    let sheet = |(name, text): (String, String)| {
        (name.clone(), Source::new(format!("{file}[{name}]"), text, control))
    };
    Ok(texts.map_err(|error| error.in_file(file))?.into_iter().map(sheet).collect())
}

fn damaged(cause: impl ToString) -> Error {
    Error::input(format!("the workbook cannot be read: {}", cause.to_string()))
        .help("save it again as .xlsx without a password, or save the sheet as CSV")
}

struct Book<'a> {
    bytes: &'a [u8],
    wanted: &'a [&'a str],
    control: &'a Control,
    tally: &'a Tally<'a>,
}

impl Book<'_> {
    /// The name and the text of each sheet.
    fn read(&self) -> Result<Vec<(String, String)>> {
        if self.bytes.starts_with(COMPOUND_FILE) {
            return self.read_xls();
        }
        match bounds::unzip(self.bytes, self.tally)? {
            bounds::Zipped::Xlsx => self.read_xlsx(),
            bounds::Zipped::Ods => {
                let mut book = Ods::new(Cursor::new(self.bytes)).map_err(damaged)?;
                self.each_sheet(&mut book, |book, name| {
                    self.text_of(&book.worksheet_range(name).map_err(damaged)?, Vec::new())
                })
            }
        }
    }

    /// Streams the cells, so that one at the far corner of a sheet costs no more than any other.
    fn read_xlsx(&self) -> Result<Vec<(String, String)>> {
        let mut book = Xlsx::new(Cursor::new(self.bytes)).map_err(damaged)?;
        self.each_sheet(&mut book, |book, name| {
            let mut grid =
                Grid::new(book.merge_cells_by_sheet_name(name).map_err(damaged)?, self.tally);
            let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
                let format =
                    cells.styles().get(style).and_then(|style| style.number_format.as_ref());
                let value = Data::from(cell.get_value().clone());
                grid.put(
                    cell.get_position(),
                    &value,
                    format.map_or("", |format| &format.format_code),
                )?;
            }
            grid.into_text()
        })
    }

    fn read_xls(&self) -> Result<Vec<(String, String)>> {
        let mut options = XlsOptions::default();
        options.max_cells = bounds::xls_cells(self.bytes, self.control, self.tally)?;
        let mut book = Xls::new_with_options(Cursor::new(self.bytes), options).map_err(
            |cause| match cause {
                XlsError::CellLimitExceeded { requested, .. } => {
                    bounds::too_many_cells(requested, self.tally)
                }
                cause => damaged(cause),
            },
        )?;
        self.each_sheet(&mut book, |book, name| {
            let merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
            let range = book.worksheet_range(name).map_err(damaged)?;
            self.tally.add(0, range.get_size().0 * range.get_size().1 * size_of::<Data>())?;
            self.text_of(&range, merged)
        })
    }

    fn each_sheet<'b, B: Reader<Cursor<&'b [u8]>>>(
        &self,
        book: &mut B,
        mut text_of: impl FnMut(&mut B, &str) -> Result<String>,
    ) -> Result<Vec<(String, String)>> {
        let is_wanted = |name: &str| {
            self.wanted.iter().any(|wanted| wanted.to_lowercase() == name.to_lowercase())
        };
        let sheets = book.sheets_metadata().iter().filter(|sheet| {
            sheet.typ == SheetType::WorkSheet
                && (sheet.visible == SheetVisible::Visible || is_wanted(&sheet.name))
        });
        let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
        crate::instance::limits::at_most(bounds::SHEETS, names.len(), "sheets")?;
        names.into_iter().map(|name| text_of(book, &name).map(|text| (name, text))).collect()
    }

    fn text_of(&self, range: &Range<Data>, merged: Vec<Dimensions>) -> Result<String> {
        let (top, left) = range.start().unwrap_or_default();
        let mut grid = Grid::new(merged, self.tally);
        for (row, column, value) in range.used_cells() {
            grid.put((top + row as u32, left + column as u32), value, "")?;
        }
        grid.into_text()
    }
}
