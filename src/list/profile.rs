//! What the cells of a column say about it, whatever its header.

use std::collections::HashSet;

use rust_decimal::prelude::ToPrimitive;

use super::materials::{has_cross, is_place, mention};
use super::table::Table;
use super::totals::label;
use crate::instance::unit::{Kind, Measure};
use crate::table::{Cell, Figure, Suffix, flag, is_none, is_unlimited};

/// A longer list is judged by about so many rows, evenly spaced.
const ROWS_SAMPLED: usize = 500;

/// What most of the filled cells hold. A slip in one cell is then an error, and not a reason to
/// take the column for something else.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Content {
    #[default]
    Empty,
    /// Whole numbers, none negative.
    Whole,
    /// Other numbers without a unit.
    Decimals,
    /// Numbers with a unit: `1980 mm`.
    Amounts(Kind),
    /// `8 pcs`.
    Counts,
    /// `€41.50`.
    Money,
    /// `mm` and `m`.
    Units,
    Dates,
    /// Yes and no.
    Flags,
    /// Names of materials or sections, and nothing else: `oak`, `IPE 200`.
    Materials,
    /// Texts that mention them: `oak post`.
    Mentions,
    Text,
}

#[derive(Default)]
pub(super) struct Profile {
    pub content: Content,
    /// Whether it counts its rows: 1, 2, 3 or 10, 20, 30.
    pub numbers_rows: bool,
    /// Whether each of several numbers is one more than the one before.
    pub counts_on: bool,
    /// Whether each number is greater than the one before.
    pub ascends: bool,
    /// Whether two cells differ.
    pub varies: bool,
    /// Whether two cells are the same.
    pub repeats: bool,
    /// Whether few cells are empty.
    pub is_full: bool,
    /// Whether any is.
    pub has_gaps: bool,
    /// Whether a cell is an error, or a formula that was never calculated.
    pub lacks_values: bool,
    /// Whether a number is a percentage.
    pub is_percent: bool,
    /// Whether its texts have several measures, as `2000x500` has.
    pub has_sides: bool,
    /// Whether its texts are parts of a building, such as `north wall`.
    pub names_places: bool,
    /// The greatest number, as written.
    pub greatest: f64,
    /// The first unit in a cell.
    pub unit: Option<Measure>,
}

impl Content {
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Whole | Self::Decimals | Self::Amounts(_) | Self::Counts | Self::Money)
    }
}

impl Table<'_> {
    /// The rows by which columns are judged. Those that are called totals are not among them.
    pub fn sample(&self) -> Vec<usize> {
        let is_total = |&at: &usize| {
            self.rows[at].filled().take(3).any(|(_, cell)| label(&cell.text()).is_some())
        };
        let spaced = || (0..self.rows.len()).step_by(self.rows.len() / ROWS_SAMPLED + 1);
        let sample: Vec<usize> = spaced().filter(|at| !is_total(at)).collect();
        if sample.is_empty() { spaced().collect() } else { sample }
    }

    pub fn profile(&self, column: usize, sample: &[usize]) -> Profile {
        let says_something = |cell: Cell| {
            let text = cell.text();
            let has_signs = text.contains(|c: char| c.is_alphanumeric() || "\"'✓".contains(c));
            cell.missing().is_some() || has_signs && !is_unlimited(&text) && !is_none(&text)
        };
        let mut rows: Vec<_> = sample.iter().map(|&at| &self.rows[at]).collect();
        let gaps = rows.iter().filter(|row| row.cells[column].is_empty()).count();
        rows.retain(|row| says_something(row.cells[column]));
        if rows.is_empty() {
            rows.extend(
                self.rows.iter().filter(|row| says_something(row.cells[column])).take(ROWS_SAMPLED),
            );
        }
        let texts: Vec<_> = rows.iter().map(|row| row.cells[column].text()).collect();
        let figures: Vec<Figure> =
            rows.iter().filter_map(|row| self.figure(row, column).ok()).collect();
        let numbers: Vec<f64> =
            figures.iter().filter_map(|it| it.point.min(it.comma).to_f64()).collect();
        let content = match figures.len() {
            _ if texts.is_empty() => Content::Empty,
            count
                if count < texts.len()
                    && of_figures(&figures) == Content::Counts
                    && !self.headers[column].is_known() =>
            {
                Content::Text
            }
            count if 2 * count >= texts.len() => of_figures(&figures),
            _ => of_texts(texts.iter().map(|text| &**text)),
        };
        let mut cells =
            self.rows.iter().map(|row| row.cells[column].text()).filter(|text| !text.is_empty());
        let first =
            self.rows.iter().take(ROWS_SAMPLED).filter_map(|row| self.estimate(row, column));
        Profile {
            content,
            numbers_rows: content == Content::Whole
                && numbers_rows(&first.collect::<Vec<f64>>(), column),
            ascends: numbers.is_sorted_by(|a, b| a < b),
            varies: cells.next().is_some_and(|first| cells.any(|other| other != first)),
            repeats: texts.iter().collect::<HashSet<_>>().len() < texts.len(),
            is_full: 4 * gaps <= sample.len() + 1,
            has_gaps: gaps > 0,
            lacks_values: rows.iter().any(|row| row.cells[column].missing().is_some()),
            is_percent: figures.iter().any(|figure| figure.suffix == Suffix::Percent),
            has_sides: !texts.is_empty() && texts.iter().all(|text| has_cross(text)),
            counts_on: numbers.len() > 1 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0),
            names_places: content == Content::Text
                && texts.iter().take(20).any(|text| is_place(text)),
            greatest: numbers.iter().copied().fold(0.0, f64::max),
            unit: figures.iter().find_map(|figure| figure.unit().counted()),
        }
    }
}

fn of_figures(figures: &[Figure]) -> Content {
    let marked = figures.iter().find_map(|figure| match figure.suffix {
        Suffix::Unit(unit) => unit.kind().map(Content::Amounts),
        Suffix::Pieces => Some(Content::Counts),
        Suffix::Money(_) => Some(Content::Money),
        Suffix::None | Suffix::Percent => None,
    });
    let mut certain = figures.iter().filter(|figure| !figure.is_ambiguous()).peekable();
    let are_whole = certain.peek().is_some()
        && certain.all(|it| it.point.is_integer() && it.point.is_sign_positive());
    marked.unwrap_or(if are_whole { Content::Whole } else { Content::Decimals })
}

fn of_texts<'a>(texts: impl ExactSizeIterator<Item = &'a str> + Clone) -> Content {
    let count = texts.len();
    let mentions: Vec<bool> =
        texts.clone().filter_map(|text| Some(mention(text)?.is_all)).collect();
    let is_unit = |text: &str| {
        Measure::named(text, None).is_some() && text.len() > 1 || text == "m" || text == "\""
    };
    if 2 * texts.clone().filter(|text| is_unit(text)).count() >= count {
        Content::Units
    } else if texts.clone().all(is_date) {
        Content::Dates
    } else if texts.clone().all(|text| flag(text).is_some()) {
        Content::Flags
    } else if mentions.len() == count && mentions.iter().all(|&is_all| is_all) {
        Content::Materials
    } else if 2 * mentions.len() >= count {
        Content::Mentions
    } else {
        Content::Text
    }
}

/// A few counts could be 1, 2, 3 by chance, so it takes more rows in any column but the first.
fn numbers_rows(numbers: &[f64], column: usize) -> bool {
    let counts = |first: f64, step: f64| {
        numbers.iter().zip(0..).all(|(&it, row)| it == first + step * f64::from(row))
    };
    let from_one = counts(1.0, 1.0) || counts(0.0, 1.0);
    if column == 0 { from_one || counts(10.0, 10.0) } else { from_one && numbers.len() > 4 }
}

/// Whether `text` starts with a date, such as `2-Jan` or `2024-01-02`.
pub(super) fn is_date(text: &str) -> bool {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let date = text.split([' ', 'T']).next().unwrap_or(text);
    let parts: Vec<&str> = date.splitn(4, ['-', '/', '.']).collect();
    let is_month = |part: &&str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(part));
    parts.iter().any(is_month)
        || (parts.len() == 3 && parts.iter().all(|part| part.parse::<u16>().is_ok()))
}
