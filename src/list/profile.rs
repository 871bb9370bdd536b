//! What the cells of a column say about it, whatever its header.

use std::collections::HashSet;

use rust_decimal::prelude::ToPrimitive;

use super::materials::{is_place, mention};
use super::table::Table;
use super::totals::label;
use crate::instance::unit::{Kind, Measure};
use crate::table::{Figure, Suffix, flag, is_none, is_unlimited};

/// A longer list is judged by about so many rows, evenly spaced.
const ROWS_SAMPLED: usize = 500;

/// What most of the filled cells hold. A slip in one cell is then an error, and not a reason to
/// take the column for something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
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
    /// Yes and no.
    Flags,
    /// Names of materials or sections, and nothing else: `oak`, `IPE 200`.
    Materials,
    /// Texts that mention them: `oak post`.
    Mentions,
    Text,
}

#[derive(Clone, Debug)]
pub(super) struct Profile {
    pub content: Content,
    /// Whether it counts its rows: 1, 2, 3 or 10, 20, 30.
    pub numbers_rows: bool,
    /// Whether each number is greater than the one before.
    pub ascends: bool,
    /// Whether two cells differ.
    pub varies: bool,
    /// Whether two cells are the same.
    pub repeats: bool,
    /// Whether few cells are empty.
    pub is_full: bool,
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
        let says_something = |text: &str| {
            !is_unlimited(text)
                && !is_none(text)
                && text.contains(|c: char| c.is_alphanumeric() || "\"'✓".contains(c))
        };
        let mut rows: Vec<_> = sample.iter().map(|&at| &self.rows[at]).collect();
        let is_full =
            4 * rows.iter().filter(|row| row.cells[column].is_empty()).count() <= rows.len() + 1;
        rows.retain(|row| says_something(&row.cells[column].text()));
        if rows.is_empty() {
            rows.extend(
                self.rows
                    .iter()
                    .filter(|row| says_something(&row.cells[column].text()))
                    .take(ROWS_SAMPLED),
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
            is_full,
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
