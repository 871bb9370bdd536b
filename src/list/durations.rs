//! Columns of durations: telling minutes from metres, and hours and minutes from minutes and seconds.

use rust_decimal::Decimal;

use super::columns::List;
use super::loads::LOADS;
use super::table::Table;
use super::vocabulary::Term;
use crate::instance::unit::{Amount, Kind, Measure};
use crate::table::Cell;

/// A time with more decimal places than this is a float with its noise, whose digits would not fit a
/// sum. The times of such a list are balanced to [`PLACES`].
const MOST_PLACES: u32 = 9;
const PLACES: u32 = 6;

impl Table<'_> {
    /// Takes a column for one of times if its cells say so, and its `5m` then for minutes. One such
    /// cell is enough under a header that says nothing else. Under `Length` it takes most of them.
    pub fn notice_durations(&mut self, column: usize, sample: &[usize]) {
        let header = &self.headers[column];
        let is_open = header.is_measure() || matches!(header.term, Term::Unknown | Term::Value);
        if !is_open || header.unit.is_some() {
            return;
        }
        let cells =
            || sample.iter().map(|&at| self.rows[at].cells[column]).filter(|it| !it.is_empty());
        let is_time = |cell: &Cell, expected| {
            cell.figure(expected).is_ok_and(|it| it.unit().kind() == Some(Kind::Time))
        };
        let certain = cells().filter(|cell| is_time(cell, None)).count();
        let agreeing = || match header.kind() {
            Some(_) => certain,
            None => cells().filter(|cell| cell.figure(Some(Kind::Time)).is_ok()).count(),
        };
        if certain > 0 && 2 * agreeing() > cells().count() {
            self.headers[column].term = Term::Time;
        }
    }
}

impl List<'_> {
    /// Makes the bins' columns for `dimension` ones of times, since the items' is.
    pub fn expect_durations(&mut self, dimension: usize) {
        let mut columns = LOADS.map(|role| self.with_role(role)).concat();
        columns.retain(|&at| self.capacity_behind(at) == Some(dimension));
        columns.push(self.dimensions[dimension]);
        for at in columns {
            let header = &mut self.table.headers[at];
            if header.kind() != Some(Kind::Length) {
                header.term = Term::Time;
            }
        }
    }

    /// `amount`, which is read from `cell`, as its column means it: under hours, `1:30` is 1h30m.
    pub fn in_clock_of(&self, column: usize, cell: Cell, amount: Amount) -> Amount {
        match self.header(column).unit {
            Some(Measure::Hour) if is_short_clock(cell) => {
                Amount { number: amount.number.saturating_mul(60.into()), ..amount }
            }
            _ => amount,
        }
    }

    /// Says how a clock in `column` is read, and rounds the `times` from it if they are to be balanced.
    pub fn settle_durations(&mut self, column: usize, times: &mut [Amount]) {
        let clock =
            self.table.rows.iter().map(|row| row.cells[column]).find(|&it| is_short_clock(it));
        if let Some(cell) = clock.filter(|_| self.header(column).unit != Some(Measure::Hour)) {
            self.assumptions.push(format!("{} is minutes and seconds", cell.text()));
        }
        let is_fine = |number: Decimal| number.normalize().scale() > MOST_PLACES;
        if self.context.is_balanced && times.iter().any(|time| is_fine(time.number)) {
            times.iter_mut().for_each(|time| time.number = time.number.round_dp(PLACES));
            self.assumptions.push(format!("times are rounded to {PLACES} decimal places"));
        }
    }
}

fn is_short_clock(cell: Cell) -> bool {
    cell.text().matches(':').count() == 1
}

/// Whether `text` is how a test ended. Each such test takes its time again in the next run.
pub(super) fn is_outcome_of_test(text: &str) -> bool {
    let stems = ["pass", "fail", "skip", "error", "ok", "success", "xfail", "xpass", "flaky"];
    stems.iter().any(|stem| text.to_lowercase().starts_with(stem))
}
