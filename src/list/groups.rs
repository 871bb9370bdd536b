//! The groups that the columns of the items make.
//!
//! Two cells name the same material if they have the same [`tokens`], so case, spacing and the
//! spelling of numbers do not matter.

use std::collections::{HashMap, HashSet};

use super::columns::List;
use super::table::quote;
use super::vocabulary::Term;
use super::words::tokens;
use crate::control::{Tally, heap};
use crate::error::Result;
use crate::instance::unit::Measure;
use crate::options::{ColumnFact, ColumnRole, Empty, ListKind};
use crate::table::{Cell, Row};

pub(super) type NameTokens = Vec<String>;

/// The groups of the items.
#[derive(Default)]
pub(super) struct Groups {
    pub facets: Vec<Facet>,
    pub groups: Vec<Group>,
    /// Per row of the items, its place in `groups`.
    pub of_rows: Vec<Option<usize>>,
}

/// One of the columns that make the group.
pub(super) struct Facet {
    pub column: usize,
    pub key: String,
    pub term: Term,
    /// What its numbers are compared in.
    pub unit: Option<Measure>,
}

pub(super) struct Group {
    /// Its name in the instance.
    pub label: String,
    /// Per facet; empty where the cell is.
    pub cells: Vec<NameTokens>,
}

impl Groups {
    pub fn of(items: &List, tally: &Tally) -> Result<Self> {
        let columns = items.with_role(ColumnRole::Group);
        if columns.is_empty() {
            return Ok(Self::default());
        }

        let facet = |&column: &usize| {
            let header = items.header(column);
            Facet {
                column,
                key: header.key.clone(),
                term: header.term,
                unit: header.unit.or(items.profile(column).unit),
            }
        };
        let mut all = Self { facets: columns.iter().map(facet).collect(), ..Self::default() };
        let mut by_text: HashMap<Vec<_>, Option<usize>> = HashMap::new();
        let mut by_tokens: HashMap<Vec<NameTokens>, usize> = HashMap::new();
        let mut labels = HashSet::new();
        for row in &items.table.rows {
            tally.add(0, size_of::<Option<usize>>())?;
            let texts: Vec<_> = columns.iter().map(|&at| row.cells[at].text()).collect();
            if let Some(&known) = by_text.get(&texts) {
                all.of_rows.push(known);
                continue;
            }
            let cells: Vec<NameTokens> =
                all.facets.iter().map(|it| items.group_tokens(row, it.column, it.unit)).collect();
            let kept: usize =
                cells.iter().flatten().map(|token| size_of::<String>() + heap(token.len())).sum();
            tally.add(0, 3 * kept + 160 * columns.len() + 256)?;
            let group = cells.iter().any(|cell| !cell.is_empty()).then(|| {
                *by_tokens.entry(cells.clone()).or_insert_with(|| {
                    let mut label = items.label(row, &all.facets, &cells);
                    if !labels.insert(label.clone()) {
                        label = format!("{label} (line {})", row.line);
                    }
                    all.groups.push(Group { label, cells });
                    all.groups.len() - 1
                })
            });
            by_text.insert(texts, group);
            all.of_rows.push(group);
        }
        Ok(all)
    }

    pub fn label_of_row(&self, row: usize) -> Option<String> {
        Some(self.groups[(*self.of_rows.get(row)?)?].label.clone())
    }
}

impl List<'_> {
    /// What a cell of a group is compared by. A measure is its number of `unit`.
    pub fn group_tokens(&self, row: &Row, column: usize, unit: Option<Measure>) -> NameTokens {
        let is_measure =
            self.term(column).is_across() || matches!(self.term(column), Term::Size | Term::Length);
        let figure =
            self.table.figure(row, column).ok().filter(|it| is_measure && !it.is_ambiguous());
        let number = figure.and_then(|figure| {
            match figure.unit().counted().or(self.header(column).unit).zip(unit) {
                Some((own, unit)) => own.convert(figure.point, unit),
                None => Some(figure.point),
            }
        });
        match number {
            Some(number) if number.is_zero() => Vec::new(),
            Some(number) => vec![number.normalize().to_string()],
            None if is_blank(row.cells[column]) => Vec::new(),
            None => tokens(&self.text(row, column).unwrap_or_default()),
        }
    }

    /// `oak, 38x89` or `B500, Ø12`: the texts, and then the measures.
    fn label(&self, row: &Row, facets: &[Facet], cells: &[NameTokens]) -> String {
        let (mut parts, mut sides) = (Vec::new(), Vec::new());
        for (facet, _) in facets.iter().zip(cells).filter(|it| !it.1.is_empty()) {
            let text =
                row.cells[facet.column].text().split_whitespace().collect::<Vec<_>>().join(" ");
            match facet.term {
                _ if self.table.figure(row, facet.column).is_err() => parts.push(text),
                Term::Diameter => parts.push(format!("Ø{text}")),
                term if term.is_across() => sides.push(text),
                _ => parts.push(text),
            }
        }
        parts.extend((!sides.is_empty()).then(|| sides.join("x")));
        parts.join(", ")
    }

    /// People write a material once, above all its rows. Where a column looks like that, each
    /// empty cell takes the text above it. Elsewhere it names no material. Either is a doubt.
    pub fn fill_empty_groups(&mut self) {
        let (columns, is_items) =
            (self.with_role(ColumnRole::Group), self.kind() == ListKind::Items);
        for &column in &columns {
            let cells = || self.table.rows.iter().map(|row| row.cells[column]);
            let is_main = column == columns[0] && !self.term(column).is_across();
            let lacks_all = |row: &Row| columns.iter().all(|&at| is_blank(row.cells[at]));
            let is_main = is_main || self.table.rows.iter().any(lacks_all);
            let pairs = || cells().zip(cells().skip(1)).filter(|(above, _)| !above.is_empty());
            let gap = pairs().find(|(_, cell)| cell.is_empty());
            let is_written_once = is_main
                && !is_blank(self.table.rows[0].cells[column])
                && !pairs().any(|(above, cell)| above.text() == cell.text());
            let Some(blank) = cells().find(|&cell| is_blank(cell)) else { continue };
            let is_plain = if is_items {
                !is_main && gap.is_none()
            } else {
                !is_written_once || self.term(column) == Term::Group
            };
            let likeliest = gap.filter(|_| is_written_once && !is_plain);
            let answer = self.columns[column].empty;
            if answer.is_none() && !is_plain && !cells().all(is_blank) {
                let mut answers = vec![("no material", ColumnFact::Empty(Empty::None))];
                answers.extend(gap.map(|_| ("the one above", ColumnFact::Empty(Empty::Above))));
                answers.rotate_left(usize::from(likeliest.is_some()));
                let says = match likeliest {
                    Some((above, cell)) => format!(
                        "is empty on line {}, and is read as the {} above it",
                        cell.line(),
                        quote(above)
                    ),
                    None if is_items => format!(
                        "is empty on line {}; such pieces share no {} with the others",
                        blank.line(),
                        self.wording().bin
                    ),
                    None => format!(
                        "is empty on line {}; such {}s serve any piece",
                        blank.line(),
                        self.wording().bin
                    ),
                };
                self.ask(column, &says, &answers);
            }
            if answer.map_or(likeliest.is_some(), |answer| answer == Empty::Above) {
                let mut above = self.table.rows[0].cells[column];
                for row in &mut self.table.rows {
                    above = if row.cells[column].is_empty() { above } else { row.cells[column] };
                    row.cells[column] = above;
                }
            }
        }
    }
}

/// Whether a cell names no material.
fn is_blank(cell: Cell) -> bool {
    !cell.text().contains(char::is_alphanumeric)
        || ["n/a", "none"].iter().any(|it| it.eq_ignore_ascii_case(&cell.text()))
}
