//! The cells of a list whose columns are known, read as names, counts, amounts and prices.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::columns::List;
use super::profile::is_date;
use super::table::quote;
use super::vocabulary::Term;
use crate::error::{Error, Result, message, option};
use crate::instance::Unit;
use crate::instance::number::{self, Fault};
use crate::instance::unit::{Amount, Kind, Measure, Notation};
use crate::options::{ColumnRole, ListKind};
use crate::table::{Figure, Per, Row, Suffix, is_none};

impl List<'_> {
    /// The columns whose numbers are used.
    pub fn numeric_columns(&self) -> Vec<usize> {
        use ColumnRole::{Banding, Bins, Class, Grain, Group, Ignore, Include, Name, Rotate, Unit};
        let is_numeric = |role| {
            !matches!(
                role,
                Name | Group | Ignore | Unit | Include | Bins | Class | Grain | Rotate | Banding
            )
        };
        (0..self.columns.len())
            .filter(|&at| self.columns[at].role.is_some_and(is_numeric))
            .collect()
    }

    /// A text as it stands. In a list of bins it loses one leading apostrophe, with which stock is
    /// written so that spreadsheets leave it alone.
    pub fn text(&self, row: &Row, column: usize) -> Option<String> {
        let text = row.cells[column].text();
        let guarded = text
            .strip_prefix('\'')
            .filter(|_| self.kind() == ListKind::Bins && self.table.sheet.is_text());
        Some(guarded.unwrap_or(&text).to_owned()).filter(|text| !text.is_empty())
    }

    /// The names in a cell, between semicolons or bars, or else between commas.
    pub fn names(&self, row: &Row, column: usize) -> Option<Vec<String>> {
        let text = self.text(row, column)?;
        let marks: &[char] = if text.contains([';', '|']) { &[';', '|'] } else { &[','] };
        Some(text.split(marks).map(str::trim).filter(|it| !it.is_empty()).map(Into::into).collect())
    }

    /// Roughly the number in a cell, with its unit left out unless the column has several.
    pub fn estimate(&self, row: &Row, column: usize) -> Option<f64> {
        let figure = self.table.figure(row, column).ok()?;
        let figure = self.marks.of(row.cells[column]).map_or(figure, |mark| figure.with_mark(mark));
        let usual = self.header(column).unit.or(self.profile(column).unit);
        let scale = figure.unit().counted().zip(usual).map_or(1.0, |(own, usual)| own.ratio(usual));
        Some(figure.point.max(figure.comma).to_f64()? * scale)
    }

    /// The estimates of a column, in the rows that it is judged by.
    pub fn numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        self.sampled().filter_map(move |row| self.estimate(row, column))
    }

    /// The number in a cell, if what is written with it `suits`.
    fn figure(&self, row: &Row, column: usize, suits: fn(Suffix) -> bool) -> Result<Figure> {
        let cell = row.cells[column];
        let figure = match self.table.figure(row, column) {
            Ok(figure) if !suits(figure.suffix) => {
                return Err(self.refuse(row, column, Fault::NotANumber));
            }
            Ok(figure) => figure,
            Err(_) if cell.is_empty() => {
                let error = Error::input(format!("{} is empty", self.subject(row, column)));
                let aim = if self.kind() == ListKind::Bins { self.kind().prefix() } else { "" };
                let remedy = message!(
                    "fill in the cell, or leave out the row with {}",
                    option("row").set_to(format!("{aim}{}=skip", row.line))
                );
                return Err(self.table.locate(cell, error.help(remedy)));
            }
            Err(fault) => return Err(self.refuse(row, column, fault)),
        };
        Ok(self
            .marks
            .of(cell)
            .filter(|_| figure.is_ambiguous())
            .map_or(figure, |mark| figure.with_mark(mark)))
    }

    fn refuse(&self, row: &Row, column: usize, fault: Fault) -> Error {
        let text = row.cells[column].text();
        let mut error = fault.error(&self.subject(row, column), &text);
        if is_date(&text) {
            error = error.help(
                "a spreadsheet may have made a date of a fraction: format the column as text",
            );
        }
        let is_digits = |part: &str| part.parse::<u8>().is_ok();
        if text.split_once('-').is_some_and(|(feet, inches)| is_digits(feet) && is_digits(inches)) {
            error = error.help("if these are feet and inches, end the header in `(ft-in)`");
        }
        self.table.locate(row.cells[column], error)
    }

    /// `"Length" of "sill"`, for messages.
    pub fn subject(&self, row: &Row, column: usize) -> String {
        let name =
            self.first(ColumnRole::Name).map(|at| row.cells[at]).filter(|cell| !cell.is_empty());
        self.table.title(column)
            + &name.map(|name| format!(" of {}", quote(name))).unwrap_or_default()
    }

    pub fn count(&self, row: &Row, column: usize) -> Result<u64> {
        let figure =
            self.figure(row, column, |suffix| matches!(suffix, Suffix::None | Suffix::Pieces))?;
        number::natural(figure.point).map_err(|fault| self.refuse(row, column, fault))
    }

    /// A price, and what it is for if that is not one bin.
    pub fn price(&self, row: &Row, column: usize) -> Result<(Decimal, Option<Per>)> {
        let figure =
            self.figure(row, column, |suffix| matches!(suffix, Suffix::None | Suffix::Money(_)))?;
        let period = |row| self.table.figure(row, column).ok()?.period;
        if let Some(own) = figure.period
            && let Some(other) = self.table.rows.iter().find_map(period)
            && own != other
        {
            let message =
                format!("{} is per {own}, but another is per {other}", self.subject(row, column));
            let error = Error::input(message).help("give all prices for the same time");
            return Err(self.table.locate(row.cells[column], error));
        }
        let own = if let Suffix::Money(per) = figure.suffix { per } else { None };
        let of_row = self.columns[column].unit_column.and_then(|units| {
            let text = row.cells[units].text().to_lowercase();
            super::headers::split_rate(&format!(
                "price/{}",
                text.trim_start_matches("per ").trim_start_matches('/')
            ))
            .1
        });
        let sold_by =
            self.header(column).unit.filter(|it| matches!(it.kind(), Kind::Length | Kind::Mass));
        Ok((figure.point, own.or(of_row).or(sold_by.map(Per::Measure)).or(self.header(column).per)))
    }

    /// A number in the unit of its cell, or else of its row, or else of its header.
    pub fn amount(&self, row: &Row, column: usize) -> Result<Amount> {
        let figure = self.figure(row, column, |suffix| {
            !matches!(suffix, Suffix::Pieces | Suffix::Money(Some(_)))
        })?;
        let amount = Amount { number: figure.point, unit: figure.unit() };
        let amount = self.in_clock_of(column, row.cells[column], amount);
        let Some(units) = self.columns[column].unit_column.filter(|&at| !row.cells[at].is_empty())
        else {
            return Ok(amount.or_in(self.header(column).unit));
        };
        let measure = Measure::named(&row.cells[units].text(), self.header(column).kind())
            .ok_or_else(|| {
                let error = Error::input(format!(
                    "{} is {}, not a unit",
                    self.subject(row, units),
                    quote(row.cells[units])
                ));
                self.table
                    .locate(row.cells[units], error.help("write one such as mm, cm, m, in or ft"))
            })?;
        Ok(amount.or_in(Some(measure)))
    }

    /// The size or the capacity of a row in a dimension.
    pub fn size(&self, row: &Row, dimension: usize) -> Result<Amount> {
        let column = self.dimensions[dimension];
        let addends =
            self.addends.iter().filter(|&&at| dimension == 0 && !row.cells[at].is_empty());
        let (cell, term) = (row.cells[column], self.term(column));
        let is_zero = match cell.is_empty() {
            true => {
                addends.clone().next().is_some()
                    || (matches!(term, Term::Gpu | Term::GpuMemory) && self.dimensions.len() > 1)
            }
            false => term.is_resource() && is_none(&cell.text()),
        };
        let mut size = match is_zero {
            true => Amount::default().or_in(self.header(column).unit),
            false => self.amount(row, column)?,
        };
        for &at in addends {
            let addend = self.amount(row, at)?;
            let sum = match size.measure() {
                Some(Measure::Foot) => size.plus(addend.or_in(Some(Measure::Inch))),
                measure => size.number.checked_add(addend.number).map(|number| {
                    let has_feet = size.unit.notation() == Notation::FeetAndInches;
                    Amount {
                        number,
                        unit: if has_feet {
                            size.unit
                        } else {
                            Unit::new(measure, Notation::Fractions)
                        },
                    }
                }),
            };
            size = sum.ok_or_else(|| self.refuse(row, at, Fault::NotANumber))?;
        }
        Ok(size)
    }
}
