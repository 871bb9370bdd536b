//! The cells of a sheet as lines of text.

use calamine::{Data, Dimensions};
use rust_decimal::Decimal;

use crate::control::Tally;
use crate::error::Result;
use crate::instance::unit::{Measure, Notation};
use crate::instance::{limits, number};
use crate::io::source::too_large;

/// A stored number is read to so many digits. Spreadsheets show fewer, and the last digits of a
/// double hold the rounding errors of its formula.
const DIGITS: usize = 12;
/// A number with more decimal places than this is a quotient, and is read as its format shows it.
const MOST_PLACES: u32 = 6;

/// The filled cells of a sheet, in any order.
pub(super) struct Grid<'a> {
    /// The row and the column of each, and where it starts and ends in `texts`.
    cells: Vec<((u32, u32), usize, usize)>,
    texts: String,
    merged: Vec<Dimensions>,
    tally: &'a Tally<'a>,
}

impl<'a> Grid<'a> {
    pub fn new(merged: Vec<Dimensions>, tally: &'a Tally<'a>) -> Self {
        Self { cells: Vec::new(), texts: String::new(), merged, tally }
    }

    /// Adds the cell at `place`, whose number `format` is empty if it is not known.
    pub fn put(&mut self, place: (u32, u32), value: &Data, format: &str) -> Result<()> {
        let quoted = |text: &str| {
            format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r', '\0'], " "))
        };
        let text = match value {
            Data::Empty => return self.tally.work(0, 0),
            Data::Int(number) => number.to_string(),
            Data::Float(number) => shown(*number, format),
            Data::DateTime(time) => {
                let (year, month, day, ..) = time.to_ymd_hms_milli();
                quoted(&format!("{year}-{month:02}-{day:02}"))
            }
            other => quoted(&other.to_string()),
        };
        self.keep(place, self.texts.len(), self.texts.len() + text.len(), text.len())?;
        self.texts += &text;
        Ok(())
    }

    fn keep(&mut self, place: (u32, u32), start: usize, end: usize, bytes: usize) -> Result<()> {
        self.tally.add(0, size_of::<((u32, u32), usize, usize)>() + bytes)?;
        limits::at_most(limits::NUMBERS, self.cells.len() + 1, "cells")?;
        ensure_room(end)?;
        self.cells.push((place, start, end));
        Ok(())
    }

    /// A cell that is merged with those below it stands in each of their rows that has any other.
    pub fn into_text(mut self) -> Result<String> {
        self.cells.sort_unstable();
        let count = self.cells.len();
        let mut rows: Vec<u32> = self.cells.iter().map(|cell| cell.0.0).collect();
        rows.dedup();
        for Dimensions { start, end } in std::mem::take(&mut self.merged) {
            let find = |place| self.cells[..count].binary_search_by_key(&place, |cell| cell.0).ok();
            let Some((_, from, to)) = find(start).map(|at| self.cells[at]) else { continue };
            let below = rows[rows.partition_point(|&row| row <= start.0)..]
                .iter()
                .take_while(|&&row| row <= end.0);
            for &row in below {
                self.keep((row, start.1), from, to, 0)?;
            }
        }
        self.cells.sort_unstable();
        self.cells.dedup_by_key(|cell| cell.0);
        let (mut text, mut at) = (String::new(), (0, 0));
        for &((row, column), start, end) in &self.cells {
            let (lines, tabs) = (row - at.0, if row == at.0 { column - at.1 } else { column });
            let bytes = (lines as usize).saturating_add(tabs as usize).saturating_add(end - start);
            ensure_room(text.len().saturating_add(bytes))?;
            self.tally.add(0, bytes)?;
            text.extend(
                std::iter::repeat_n('\n', lines as usize)
                    .chain(std::iter::repeat_n('\t', tabs as usize)),
            );
            text += &self.texts[start..end];
            at = (row, column);
        }
        Ok(text)
    }
}

fn ensure_room(bytes: usize) -> Result<()> {
    if bytes as u64 > limits::FILE_BYTES { Err(too_large(limits::FILE_BYTES)) } else { Ok(()) }
}

/// A stored number as the cell shows it, with the unit or the fractions of its `format`, but
/// without a rounding that would make a piece shorter than was typed.
fn shown(stored: f64, format: &str) -> String {
    let digits = if stored.fract() == 0.0 { f64::DIGITS as usize + 1 } else { DIGITS };
    let Ok(mut number) = number::parse(&format!("{stored:.*e}", digits - 1)) else {
        return format!("{stored:e}");
    };
    let format = format.split(';').next().unwrap_or_default();
    let is_digit = |c: char| matches!(c, '0' | '#' | '?');
    let end = format.rfind(is_digit).map_or(0, |at| at + 1);
    if number.scale() > MOST_PLACES && format.contains('0') && !format.contains(['%', '/', 'E']) {
        let places = format[..end].split_once('.').map_or(0, |(_, places)| places.len());
        number = Some(number.round_dp(places as u32))
            .filter(|it| *it != Decimal::ZERO)
            .unwrap_or(number);
    }
    let suffix = format[end..].replace("\\\"", "″").replace(['"', '\\', ' '], "");
    let unit =
        Measure::named(&suffix, None).filter(|_| end > 0).map(|unit| format!(" {}", unit.symbol()));
    let notation = if format.contains("?/") { Notation::Fractions } else { Notation::Decimals };
    notation.write(number) + &unit.unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_what_its_cell_shows() {
        for (stored, format, text) in [
            (870.3, "General", "870.3"),
            (6000.1 - 5999.8, "", "0.3"),
            (1000.1 - 129.8, "0.0", "870.3"),
            (870.34, "0.0", "870.34"),
            (2611.0 / 3.0, "#,##0.0", "870.3"),
            (123_456_789_012_345.0, "", "123456789012345"),
            (2.4, "0.00\" m\"", "2.4 m"),
            (31.875, "# ??/??\\\"", "31 7/8 in"),
        ] {
            assert_eq!(shown(stored, format), text);
        }
    }
}
