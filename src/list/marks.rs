//! The decimal mark in numbers such as `1.200`, which could have either.
//!
//! It is the one that the list's other numbers show. If none does, a comma is decimal between
//! semicolons and a point elsewhere, unless the numbers beside it speak for thousands. Any other
//! case is a doubt.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::columns::List;
use super::vocabulary::Term;
use crate::control::Tally;
use crate::error::{Result, Warning};
use crate::instance::unit::{Kind, Measure};
use crate::options::Mark;
use crate::options::{ColumnRole, ReadOptions};
use crate::table::{Cell, Figure, Separator};

/// The decimal mark for an ambiguous number with a point, and for one with a comma.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks([Option<Mark>; 2]);

/// The marks of a list, and what there is to say about them.
#[derive(Default)]
pub(super) struct Decision {
    pub marks: Marks,
    pub remark: Option<String>,
    pub warning: Option<Warning>,
    pub has_ambiguous: bool,
}

/// What the numbers beside an ambiguous one say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Hint {
    Nothing,
    PerhapsThousands,
    LikelyThousands,
    /// A count, which cannot be 1.2; or megabytes, which nobody gives to three places.
    Thousands,
}

impl Marks {
    pub fn of(self, cell: Cell) -> Option<Mark> {
        self.0[own_mark(cell) as usize]
    }

    /// Whether `others` has each mark that this has.
    pub fn agree_with(self, others: Self) -> bool {
        self.0.iter().zip(others.0).all(|(own, other)| own.is_none() || *own == other)
    }
}

fn own_mark(cell: Cell) -> Mark {
    if cell
        .text()
        .split(|c: char| c.is_alphabetic())
        .any(|part| part.trim_end_matches(['-', ',']).contains(','))
    {
        Mark::Comma
    } else {
        Mark::Point
    }
}

fn other(mark: Mark) -> Mark {
    if mark == Mark::Point { Mark::Comma } else { Mark::Point }
}

impl<'a> List<'a> {
    pub fn decide_marks(&self, options: &ReadOptions, tally: &Tally) -> Result<Decision> {
        if let Some(mark) = options.decimal_mark {
            return Ok(Decision { marks: Marks([Some(mark); 2]), ..Decision::default() });
        }
        let mut shown = Vec::new();
        // Per own mark, the ambiguous cell with the strongest hint.
        let mut doubtful: [Option<(Hint, Cell, Figure)>; 2] = [None; 2];
        for column in self.numeric_columns() {
            for (hint, cell, figure) in self.scan(column, &mut shown, tally)? {
                let strongest = &mut doubtful[own_mark(cell) as usize];
                if strongest.is_none_or(|it| it.0 < hint) {
                    *strongest = Some((hint, cell, figure));
                }
            }
        }
        let has_ambiguous = doubtful.iter().any(Option::is_some);
        let remark = shown.contains(&Mark::Comma).then(|| "commas are decimal marks".into());
        let mut decision = Decision { has_ambiguous, remark, ..Decision::default() };
        if has_ambiguous && shown.is_empty() {
            for column in (0..self.columns.len()).filter(|&at| {
                matches!(self.term(at), Term::Weight | Term::Cost | Term::Length)
                    || self.term(at).is_across()
            }) {
                self.scan(column, &mut shown, tally)?;
            }
        }
        let has_semicolons = self.has_semicolons();
        for (hint, cell, figure) in doubtful.into_iter().flatten() {
            let own = own_mark(cell);
            let (mark, is_guess) = match (&shown[..], hint) {
                (&[mark], _) => (mark, false),
                ([], Hint::Thousands | Hint::LikelyThousands) => (other(own), false),
                ([], _) if has_semicolons == (own == Mark::Comma) => (own, false),
                _ => (other(own), true),
            };
            decision.marks.0[own as usize] = Some(mark);
            let value = |mark| figure.with_mark(mark).point;
            let number = |mark| {
                if value(mark).scale() < 3 { value(mark).to_string() } else { spelled(value(mark)) }
            };
            let is_shown = !shown.is_empty() && mark != own;
            if is_guess
                || matches!(hint, Hint::PerhapsThousands | Hint::LikelyThousands) && !is_shown
            {
                let message = format!(
                    "{} is read as {}, but could be {}",
                    cell.text(),
                    number(mark),
                    number(other(mark))
                );
                let warning = Warning::new(self.table.file(), message);
                let offer = |warning: Warning, mark: Mark| {
                    warning.or(&number(mark), "decimal_mark", mark.name())
                };
                decision.warning = Some([mark, other(mark)].into_iter().fold(warning, offer));
            } else if self.table.separator != Separator::Comma
                || mark != Mark::Point
                || own != Mark::Point
            {
                decision.remark =
                    Some(format!("{} is read as {}", cell.text(), spelled(value(mark))));
            }
        }
        Ok(decision)
    }

    fn has_semicolons(&self) -> bool {
        self.table.separator == Separator::Semicolon && self.table.headers.len() > 1
    }

    /// Adds the marks that a column shows to `shown`, and gives its first ambiguous cell with a
    /// point and with a comma.
    fn scan(
        &self,
        column: usize,
        shown: &mut Vec<Mark>,
        tally: &Tally,
    ) -> Result<Vec<(Hint, Cell<'a>, Figure)>> {
        let mut firsts: Vec<(Cell, Figure)> = Vec::new();
        let (mut greatest, mut ends_in_zero, mut has_fraction) = (0.0, false, false);
        let mut are_eighths = true;
        for row in
            self.table.rows.iter().filter(|row| row.cells[column].text().contains(['.', ',']))
        {
            tally.work(0, 64)?;
            let (cell, Ok(figure)) = (row.cells[column], self.table.figure(row, column)) else {
                continue;
            };
            shown.extend(figure.mark.filter(|mark| !shown.contains(mark)));
            if figure.is_ambiguous() {
                let (small, large) =
                    (figure.point.min(figure.comma), figure.point.max(figure.comma));
                greatest = small.to_f64().unwrap_or_default().max(greatest);
                ends_in_zero |= (large % Decimal::TEN).is_zero();
                are_eighths &= (small * Decimal::from(8)).is_integer();
                has_fraction |= !small.is_integer();
                if firsts.iter().all(|first| own_mark(first.0) != own_mark(cell)) {
                    firsts.push((cell, figure));
                }
            }
        }
        if firsts.is_empty() {
            return Ok(Vec::new());
        }
        let rows = self
            .table
            .rows
            .iter()
            .filter(|row| !row.cells[column].text().contains(['.', ',', '/']));
        let mut plain: Vec<f64> = rows
            .take(1000)
            .filter_map(|row| {
                self.table
                    .figure(row, column)
                    .ok()
                    .filter(|it| it.unit() == firsts[0].1.unit())?
                    .point
                    .to_f64()
            })
            .collect();
        plain.sort_by(f64::total_cmp);
        let (least, median) = (
            plain.first().copied().unwrap_or(0.0),
            plain.get(plain.len() / 2).copied().unwrap_or(0.0),
        );
        let role = self.columns[column].role;
        let is_count = matches!(
            role,
            Some(
                ColumnRole::Demand
                    | ColumnRole::Quantity
                    | ColumnRole::MaxDemand
                    | ColumnRole::Multiplier
            )
        );
        let unit = self.header(column).unit.or(firsts[0].1.unit().counted());
        let is_tiny =
            role == Some(ColumnRole::Size) && unit == Some(Measure::Millimetre) && greatest < 20.0;
        // Gigabytes come in eighths, as `1,875` does.
        let is_megabytes = unit.map_or(
            self.header(column).kind() == Some(Kind::Bytes) && !(are_eighths && has_fraction),
            |unit| (Measure::Byte..=Measure::Mebibyte).contains(&unit),
        );
        let has_commas = firsts.iter().all(|first| own_mark(first.0) == Mark::Comma);
        let hint = match () {
            () if is_megabytes && has_commas && !self.has_semicolons() => Hint::Thousands,
            () if is_count && has_fraction => Hint::Thousands,
            () if is_count && !plain.is_empty() => Hint::LikelyThousands,
            () if is_count => Hint::PerhapsThousands,
            () if self.columns[column].unit_column.is_some() => Hint::Nothing,
            () if is_tiny
                || least >= 20.0 * greatest
                || (ends_in_zero && median >= 50.0 && median > 2.0 * greatest) =>
            {
                Hint::LikelyThousands
            }
            () if median >= 100.0 && greatest < 20.0 => Hint::PerhapsThousands,
            () => Hint::Nothing,
        };
        Ok(firsts.into_iter().map(|(cell, figure)| (hint, cell, figure)).collect())
    }
}

/// `1450` as it is, and `1.45` as `1.4500`, which nobody takes for thousands.
fn spelled(number: Decimal) -> String {
    if number.is_integer() { number.to_string() } else { format!("{number:.4}") }
}
