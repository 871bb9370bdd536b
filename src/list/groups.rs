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
use crate::options::ColumnRole;
use crate::table::{Cell, Row};

pub(super) type Tokens = Vec<String>;

/// The groups of the items.
#[derive(Debug, Default)]
pub(super) struct Groups {
    pub facets: Vec<Facet>,
    pub groups: Vec<Group>,
    /// Per row of the items, its place in `groups`.
    pub of_rows: Vec<Option<usize>>,
}

/// One of the columns that make the group.
#[derive(Debug)]
pub(super) struct Facet {
    pub column: usize,
    pub key: String,
    pub term: Term,
    /// What its numbers are compared in.
    pub unit: Option<Measure>,
}

#[derive(Debug)]
pub(super) struct Group {
    /// Its name in the instance.
    pub label: String,
    /// Per facet; empty where the cell is.
    pub cells: Vec<Tokens>,
}

impl Groups {
    pub fn of(items: &mut List, tally: &Tally) -> Result<Self> {
        let columns = items.with_role(ColumnRole::Group);
        if columns.is_empty() {
            return Ok(Self::default());
        }
        items.fill_blank_groups(&columns);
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
        let mut by_tokens: HashMap<Vec<Tokens>, usize> = HashMap::new();
        let mut labels = HashSet::new();
        for row in &items.table.rows {
            tally.add(0, size_of::<Option<usize>>())?;
            let texts: Vec<_> = columns.iter().map(|&at| row.cells[at].text()).collect();
            if let Some(&known) = by_text.get(&texts) {
                all.of_rows.push(known);
                continue;
            }
            let cells: Vec<Tokens> =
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
    pub fn group_tokens(&self, row: &Row, column: usize, unit: Option<Measure>) -> Tokens {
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
    fn label(&self, row: &Row, facets: &[Facet], cells: &[Tokens]) -> String {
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
    /// empty cell takes the text above it; elsewhere pieces without a group form their own.
    fn fill_blank_groups(&mut self, columns: &[usize]) {
        let rows = &self.table.rows;
        let lacks_all = rows.iter().any(|row| columns.iter().all(|&at| is_blank(row.cells[at])));
        for &column in columns {
            let cells = || self.table.rows.iter().map(|row| row.cells[column]);
            let is_main = column == columns[0] && !self.term(column).is_across();
            let Some(blank) = self
                .table
                .rows
                .iter()
                .find(|row| is_blank(row.cells[column]))
                .filter(|_| lacks_all || is_main)
            else {
                continue;
            };
            if cells().all(is_blank) {
                continue;
            }
            let (line, first) = (blank.line, self.table.rows[0].cells[column]);
            let repeats = cells()
                .zip(cells().skip(1))
                .any(|(above, cell)| !cell.is_empty() && above.text() == cell.text());
            if is_blank(first)
                || repeats
                || !blank.cells[column].is_empty()
                || (!is_main && columns.len() == 1)
            {
                let says =
                    format!("is empty on line {line}; such pieces share no bin with the others");
                self.doubt(column, &says, &[ColumnRole::Group, ColumnRole::Ignore]);
                continue;
            }
            let mut above = first;
            for row in &mut self.table.rows {
                above = if row.cells[column].is_empty() { above } else { row.cells[column] };
                row.cells[column] = above;
            }
            let taken = self
                .table
                .rows
                .iter()
                .find(|row| row.line == line)
                .map_or(first, |row| row.cells[column]);
            let says =
                format!("is empty on line {line}, and is read as the {} above it", quote(taken));
            self.doubt(column, &says, &[ColumnRole::Group, ColumnRole::Ignore]);
        }
    }
}

/// Whether a cell names no material.
fn is_blank(cell: Cell) -> bool {
    !cell.text().contains(char::is_alphanumeric)
        || ["n/a", "none"].iter().any(|it| it.eq_ignore_ascii_case(&cell.text()))
}
