//! Spreadsheets' own files: .xlsx, .xls and .ods.
//!
//! calamine reads the values. It does not tell which rows are hidden, nor all formats, so each
//! kind of file has a module that adds those.

mod ods;
mod xls;
mod xlsx;
mod xml;

use std::io::{self, Cursor, Read};
use std::panic::{self, AssertUnwindSafe};

use calamine::{Data, Dimensions, SheetType, SheetVisible};
use zip::ZipArchive;

use super::cell::{Missing, Value};
use super::format::CellFormat;
use super::grid::{CellGrid, Place};
use crate::control::{Control, Tally};
use crate::error::{Error, Result};
use crate::instance::limits;
use crate::io::source::too_large;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
const MOST_SHEETS: usize = 1_000;
/// The value and the text of a formula that was never calculated.
const UNCALCULATED: (Value, &str) = (Value::Missing(Missing::Formula), "=?");

type Package<'a> = ZipArchive<Cursor<&'a [u8]>>;
/// The name and the cells of each sheet.
type Sheets = Vec<(String, CellGrid)>;

/// Whether `bytes` start as a workbook does.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The sheets that are visible, or `wanted` by name.
pub(super) fn read(bytes: &[u8], wanted: &[&str], control: &Control) -> Result<Sheets> {
    let control = &control.holding(bytes.len());
    let book = Book { bytes, wanted, control, tally: &control.tally("reading the workbook", 0) };
    // calamine indexes by what a file says, so a damaged one can make it panic.
    let read = panic::catch_unwind(AssertUnwindSafe(|| book.read()));
    read.unwrap_or_else(|_| Err(damaged("its records contradict each other")))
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

/// So many `days` as `1:02:03.5`, to the millisecond, as spreadsheets keep time.
fn clock(days: f64) -> String {
    let (sign, millis) =
        (if days < 0.0 { "-" } else { "" }, (days.abs() * 86_400_000.0).round() as u64);
    let (hours, minutes, seconds) = (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
    let text = format!("{sign}{hours}:{minutes:02}:{seconds:02}.{:03}", millis % 1000);
    text.trim_end_matches(".000").into()
}

impl Book<'_> {
    fn read(&self) -> Result<Sheets> {
        if self.bytes.starts_with(COMPOUND_FILE) {
            return xls::read(self);
        }
        let mut archive = ZipArchive::new(Cursor::new(self.bytes)).map_err(damaged)?;
        self.cap_unpacked_size(&mut archive)?;
        if archive.index_for_name(ods::CONTENT).is_some() {
            ods::read(self, &mut archive)
        } else {
            xlsx::read(self, &mut archive)
        }
    }

    /// Unpacks the archive without keeping it, since the sizes that it states may be false. The
    /// unpacked size stands for the memory that calamine takes.
    fn cap_unpacked_size(&self, archive: &mut Package) -> Result<()> {
        let mut unpacked = 0;
        for index in 0..archive.len() {
            let mut part = archive.by_index(index).map_err(damaged)?;
            while let length @ 1.. =
                io::copy(&mut part.by_ref().take(1 << 16), &mut io::sink()).map_err(damaged)?
            {
                unpacked += length;
                if unpacked > limits::FILE_BYTES {
                    return Err(too_large(limits::FILE_BYTES).help("that is its size unpacked"));
                }
                self.tally.add(0, length as usize)?;
            }
        }
        Ok(())
    }

    fn wants(&self, name: &str, is_visible: bool) -> bool {
        is_visible || self.wanted.iter().any(|it| it.to_lowercase() == name.to_lowercase())
    }

    /// The position and the name of each of `all` that is to be read.
    fn chosen(&self, all: &[calamine::Sheet]) -> Result<Vec<(usize, String)>> {
        limits::at_most(MOST_SHEETS, all.len(), "sheets")?;
        let chosen = all.iter().enumerate().filter(|(_, it)| {
            it.typ == SheetType::WorkSheet
                && self.wants(&it.name, it.visible == SheetVisible::Visible)
        });
        Ok(chosen.map(|(at, sheet)| (at, sheet.name.clone())).collect())
    }

    /// Adds a cell that calamine has read.
    fn put(
        &self,
        grid: &mut CellGrid,
        place: Place,
        data: &Data,
        format: &CellFormat,
    ) -> Result<()> {
        let number = |number| format.decoration(number).apply(number);
        let (value, text) = match data {
            Data::Int(whole) => number(*whole as f64),
            Data::Float(float) => number(*float),
            Data::DateTime(time) if time.is_duration() || (0.0..1.0).contains(&time.as_f64()) => {
                (Value::Text, clock(time.as_f64()))
            }
            Data::DateTime(time) => {
                let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
                let text = format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}");
                (Value::Date, text.trim_end_matches(" 00:00").into())
            }
            Data::DateTimeIso(text) | Data::DurationIso(text) => (Value::Date, text.clone()),
            Data::Bool(truth) => (Value::Boolean(*truth), truth.to_string()),
            Data::Error(error) => (Value::Missing(Missing::Error), error.to_string()),
            other => (Value::Text, other.to_string()),
        };
        grid.put(place, value, &text, self.tally)
    }
}

fn corners(blocks: Vec<Dimensions>) -> Vec<[Place; 2]> {
    blocks.into_iter().map(|block| [block.start, block.end]).collect()
}
