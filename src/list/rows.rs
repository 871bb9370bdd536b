//! Accounting for the rows that are no pieces, other than [`totals`](super::totals): those that are
//! hidden or switched off, padding, and remarks above and below the table.

use rust_decimal::prelude::ToPrimitive;

use super::columns::List;
use super::harmless::Surroundings;
use super::headers::Header;
use super::sheets::names_other_goods;
use super::vocabulary::{Scope, Term};
use crate::control::Tally;
use crate::error::Result;
use crate::instance::unit::Measure;
use crate::options::{ColumnRole, ReadOptions, Rows};
use crate::table::{Cell, Figure, Row, Suffix, flag};
use crate::text::counted;

/// Remarks below a table are among so many last rows.
const FOOTER_ROWS: usize = 30;
/// A text of so many words is a sentence, and not the name of a piece.
const WORDS_IN_A_SENTENCE: usize = 4;

/// What a remark says with a number, as in `Kerf: 3 mm` and `make 2 sets`.
struct Statement {
    subject: Header,
    figure: Figure,
}

impl List<'_> {
    /// Leaves the rows that are pieces or bins. Says whether a number of theirs could be a thousand
    /// times what it is read as.
    pub fn keep_pieces(&mut self, options: &ReadOptions, tally: &Tally) -> Result<bool> {
        let before = self.table.rows.len();
        self.drop_unwanted(options);
        self.drop_padding();
        self.drop_closing_remarks();
        self.table.ensure_rows()?;
        self.marks = self.decide_marks(options, tally)?.marks;
        self.drop_idle_values(options);
        self.drop_totals(tally)?;
        // The totals may have shown the mark, but their own numbers are in no doubt.
        let decision = self.decide_marks(options, tally)?;
        if decision.marks.agree_with(self.marks) {
            self.assumptions.extend(decision.remark);
            self.warnings.extend(decision.warning);
        }
        self.ask_about_hidden(options);
        if self.table.rows.len() < before {
            self.describe_columns(tally)?;
        }
        Ok(decision.has_ambiguous)
    }

    /// Drops the rows for which `is_dropped` holds, unless the options keep them, and notes `why`.
    fn drop_rows(&mut self, why: &str, is_dropped: impl Fn(&Self, &Row) -> bool) {
        let mut rows = std::mem::take(&mut self.table.rows);
        let before = rows.len();
        rows.retain(|row| row.is_kept.is_some() || !is_dropped(self, row));
        if rows.len() < before {
            self.table.skipped.push(format!("{} {why}", counted(before - rows.len(), "row")));
        }
        self.table.rows = rows;
    }

    /// Whether the options keep the hidden rows, if they say.
    fn keeps_hidden(&self, options: &ReadOptions) -> Option<bool> {
        let mut answers = options.rows.iter().rev();
        answers.find(|it| it.list == self.kind() && it.rows == Rows::Hidden).map(|it| it.keep)
    }

    fn drop_unwanted(&mut self, options: &ReadOptions) {
        if self.keeps_hidden(options) == Some(false) {
            self.drop_rows("hidden", |_, row| row.is_hidden);
        }
        if let Some(column) = self.first(ColumnRole::Include) {
            // Where nothing says no, the rows that count are ticked.
            let says_no = |row: &Row| {
                let text = row.cells[column].text();
                flag(&text) == Some(false) || names_other_goods(&text)
            };
            let is_ticked = !self.table.rows.iter().any(says_no);
            let is_off = |row: &Row| says_no(row) || (is_ticked && row.cells[column].is_empty());
            self.columns[column].is_sure &= !self.profile(column).has_gaps;
            self.drop_rows("switched off", |_, row| is_off(row));
        }
    }

    fn ask_about_hidden(&mut self, options: &ReadOptions) {
        let mut hidden =
            self.table.rows.iter().filter(|row| row.is_hidden && row.is_kept.is_none());
        let Some(first) = hidden.next().filter(|_| self.keeps_hidden(options).is_none()) else {
            return;
        };
        let cause = match hidden.count() {
            0 => format!("line {} is hidden, but is read", first.line),
            more => format!("line {} and {more} more are hidden, but are read", first.line),
        };
        self.ask_rows(
            &Rows::Hidden,
            &cause,
            &[("a part of the list", true), ("not wanted", false)],
        );
    }

    /// Drops rules, the empty rows of a form, and the further rows of a piece whose cells are merged.
    fn drop_padding(&mut self) {
        let name = self.first(ColumnRole::Name).filter(|&at| !self.profile(at).numbers_rows);
        let (count, numeric) = (self.first(self.count_role()), self.numeric_columns());
        let is_nothing = |list: &Self, row: &Row, at: usize| match list.table.figure(row, at) {
            Ok(figure) => figure.point.is_zero(),
            Err(_) => {
                row.cells[at].missing().is_none()
                    && !row.cells[at].text().contains(char::is_alphanumeric)
            }
        };
        self.drop_rows("without name or number", |list, row| {
            let has_name =
                name.is_some_and(|at| row.cells[at].text().contains(char::is_alphanumeric));
            let is_unwanted = || count.is_some_and(|at| list.estimate(row, at) == Some(0.0));
            let has_no_size = list.dimensions.iter().all(|&at| is_nothing(list, row, at));
            has_no_size
                && (is_unwanted()
                    || !has_name && numeric.iter().all(|&at| is_nothing(list, row, at)))
        });
        let used: Vec<usize> = (0..self.columns.len())
            .filter(|&at| self.role(at).is_some_and(|role| role != ColumnRole::Ignore))
            .filter(|&at| Some(at) != self.table.headings)
            .collect();
        let size = self.dimensions[0];
        self.drop_rows("merged with the one above", |_, row| {
            let is_copy = |&at: &usize| row.cells[at].is_merged_copy() || row.cells[at].is_empty();
            row.cells[size].is_merged_copy() && used.iter().all(is_copy)
        });
    }

    /// Moves the last rows to the remarks, as long as each is a note or states a setting. A row with
    /// only a short name is a piece that lacks its size.
    fn drop_closing_remarks(&mut self) {
        let (rows, numeric) = (&self.table.rows, self.numeric_columns());
        let is_remark = |at: usize| {
            let row = &rows[at];
            let mut footer = rows[1..=at]
                .iter()
                .rev()
                .take(FOOTER_ROWS)
                .take_while(|it| it.filled().count() <= 3);
            let is_apart = footer.any(|it| it.starts_block);
            let is_note = |(_, cell): (usize, Cell)| {
                let text = cell.text();
                let words = text.split_whitespace().count();
                words >= if is_apart { 2 } else { WORDS_IN_A_SENTENCE }
                    || text.contains(':')
                    || (words > 1 && text.ends_with(['.', '!']))
                    || (words == 1 && row.lone().is_none() && Header::new(&text).term == Term::Note)
            };
            let has_number = numeric.iter().any(|&at| self.table.figure(row, at).is_ok());
            let is_labelled = row.filled().next().is_some_and(|it| it.1.text().ends_with(':'));
            let is_setting = (is_apart || is_labelled) && !statements(row).is_empty();
            // `tbc` in place of a length is no note.
            let is_open =
                |it: (usize, Cell)| !numeric.contains(&it.0) || is_labelled || is_note(it);
            let is_text = row.filled().any(is_note) && row.filled().all(is_open);
            row.is_kept.is_none()
                && row.filled().count() <= 3 - usize::from(has_number)
                && if has_number { is_setting } else { is_text }
        };
        let remarks =
            (1..rows.len()).rev().take(FOOTER_ROWS).take_while(|&at| is_remark(at)).count();
        if remarks > 0 {
            let first = rows.len() - remarks;
            self.table.skipped.push(format!("{} below the table", counted(remarks, "row")));
            self.table.remarks.extend(self.table.rows.drain(first..));
        }
    }

    /// Asks about the remarks that look like rows of the list, or state what the plan depends on.
    pub fn account_for_remarks(&mut self, facts: &Surroundings) {
        let numeric: Vec<usize> =
            self.dimensions.iter().copied().chain(self.first(self.count_role())).collect();
        let mut strays = Vec::new();
        for row in std::mem::take(&mut self.table.remarks) {
            if row.is_kept.is_some() || self.has_enough_doubts() {
                continue;
            }
            let statements = statements(&row);
            let label = row.filled().next().map(|first| first.1.text()).unwrap_or_default();
            let is_field =
                label.ends_with(':') || (numeric.len() == 1 && Header::new(&label).is_known());
            let is_number =
                |&at: &usize| row.cells.get(at).is_some_and(|it| it.figure(None).is_ok());
            if statements.is_empty() && !is_field && numeric.iter().all(is_number) {
                strays.push(row.line);
            }
            statements.iter().for_each(|it| self.ask_about_statement(row.line, it, facts));
        }
        if let Some((&first, &last)) = strays.first().zip(strays.last()) {
            let cause = format!(
                "line {first} stands above the header and is skipped, but looks like a row of the list"
            );
            self.ask_lines(
                first..=last,
                &cause,
                &[("no part of the list", false), ("a part of it", true)],
            );
        }
    }

    fn ask_about_statement(&mut self, line: usize, statement: &Statement, facts: &Surroundings) {
        let Statement { subject, figure } = statement;
        let number = figure.point.min(figure.comma);
        let unit = figure.unit().counted().or(subject.unit).map_or("", Measure::symbol);
        let loss = match subject.term {
            _ if number.is_zero() => return,
            Term::Kerf if !facts.has_kerf => "kerf",
            Term::Trim if !facts.has_trim => "trim",
            Term::Kerf | Term::Trim | Term::Length => return,
            // One set, or the number of pieces or of rows that the list has.
            _ if [1.0, facts.pieces, self.table.rows.len() as f64]
                .map(Some)
                .contains(&number.to_f64()) =>
            {
                return;
            }
            _ => {
                let cause = format!(
                    "line {line} states {number}{unit}, which is not applied to the sizes or the counts"
                );
                return self.ask_lines(line..=line, &cause, &[("only a remark", false)]);
            }
        };
        let amount = format!("{number}{unit}");
        let doubt =
            self.doubt(format!("line {line} states a {loss} of {amount}, which is not applied"));
        self.raise(doubt.or("not needed", loss, "0").or(&format!("the {loss}"), loss, amount));
    }
}

/// What a row states of a kerf, a trim, an allowance, the stock's length or a number of sets.
fn statements(row: &Row) -> Vec<Statement> {
    let mut phrases: Vec<String> = Vec::new();
    for (_, cell) in row.filled().take(12) {
        let text = cell.text();
        let text = &text[..text.floor_char_boundary(400)];
        match phrases.last_mut().filter(|_| cell.figure(None).is_ok()) {
            Some(label) => *label = format!("{label} {text}"),
            None => {
                phrases.extend(text.split(", ").flat_map(|it| it.split("; ")).map(String::from))
            }
        }
    }
    phrases.iter().filter_map(|phrase| statement(phrase)).collect()
}

fn statement(phrase: &str) -> Option<Statement> {
    let words: Vec<&str> = phrase.split([' ', ':', '=']).filter(|it| !it.is_empty()).collect();
    let figure_at = |at: usize, length: usize| {
        let figure =
            Figure::parse(words.get(at..at + length)?.join(" ").trim_end_matches('.'), None)
                .ok()?;
        (length == 1 || figure.unit().counted().is_some()).then_some((at..at + length, figure))
    };
    let (place, figure) = (0..words.len()).find_map(|at| figure_at(at, 2).or(figure_at(at, 1)))?;
    let subject = Header::new(&[&words[..place.start], &words[place.end..]].concat().join(" "));
    let matters = match subject.term {
        _ if subject.scope == Scope::Total => false,
        Term::Kerf | Term::Trim | Term::Allowance | Term::Sets | Term::Count => true,
        Term::Length => subject.scope == Scope::Stock,
        _ => figure.suffix == Suffix::Pieces,
    };
    matters.then_some(Statement { subject, figure })
}
