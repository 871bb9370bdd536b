//! Which columns of a list hold the length and the width of its rectangles.

use std::ops::Range;

use crate::control::Tally;
use crate::error::{Result, message, option};
use crate::list::columns::{List, ListColumn};
use crate::list::headers::Header;
use crate::list::materials::CROSSES;
use crate::list::vocabulary::{Scope, Term};
use crate::list::words::words;
use crate::options::ColumnRole::{Dimension, Ignore, Size, Width};
use crate::options::{ListKind, ReadOptions};
use crate::table::{Cell, Figure};

/// A longer text is no pair of sides.
const LONGEST_SIDES: usize = 80;
/// Up to this [rank](List::rank_of_side), a header names the size that the saw cuts.
const SAWN: u8 = 1;

/// Gives each measure in cells such as `600x400` a column, if the job may be one of sheets.
pub fn split_cells<'a>(
    items: &mut List<'a>,
    bins: Option<&mut List<'a>>,
    options: &ReadOptions,
    tally: &Tally,
) -> Result<()> {
    let has_sides = |list: &List| list.named_sides().is_some() || list.joined_sides().is_some();
    let may_be_sheets = match bins.as_deref() {
        _ if options.gives("layout") => options.gives_sheets(),
        Some(bins) => has_sides(items) && has_sides(bins),
        None => options.capacity.len() != 1 && items.size_claims().is_empty(),
    };
    for list in [items].into_iter().chain(bins).filter(|_| may_be_sheets) {
        if let Some(column) = list.joined_sides() {
            list.split_sides(column, tally)?;
        }
    }
    Ok(())
}

/// The places of the two or three measures that make up `text`.
fn measures_in(text: &str) -> Option<Vec<Range<usize>>> {
    if text.len() > LONGEST_SIDES {
        return None;
    }
    let (mut places, mut start) = (Vec::new(), 0);
    for (at, cross) in text.match_indices(CROSSES).chain([(text.len(), "")]) {
        Figure::parse(text[start..at].trim(), None).ok()?;
        places.push(start..at);
        start = at + cross.len();
    }
    (2..=3).contains(&places.len()).then_some(places)
}

impl<'a> List<'a> {
    /// The column whose cells have both sides, in a list that has none for the length.
    fn joined_sides(&self) -> Option<usize> {
        let is_length = |at| self.term(at) == Term::Length && self.is_numeric(at);
        if (0..self.columns.len()).any(is_length) || self.named_sides().is_some() {
            return None;
        }
        let has_sides = |&at: &usize| {
            let joined = self.sampled().filter(|row| measures_in(&row.cells[at].text()).is_some());
            2 * joined.count() >= self.sample.len() && !self.term(at).is_material()
                || self.term(at) == Term::Width && self.profile(at).has_sides
        };
        (0..self.columns.len().min(64)).filter(has_sides).min_by_key(|&at| self.term(at))
    }

    /// Leaves the length in `column`, and adds one for the width and one for any thickness. The
    /// length comes first, unless the header says `W x L` or the thickness leads, as in `T x W x L`.
    fn split_sides(&mut self, column: usize, tally: &Tally) -> Result<()> {
        let measure = |cell: Cell<'a>, at: usize| {
            Some(cell.part(measures_in(&cell.text())?.get(at)?.clone()))
        };
        let greatest = |at: usize| {
            let cells = self.sampled().filter_map(|row| measure(row.cells[column], at));
            cells.filter_map(|cell| Some(cell.figure(None).ok()?.point)).max()
        };
        let (header, has_thickness) = (self.header(column).clone(), greatest(2).is_some());
        let title = words(&header.title).concat();
        let [length, width, thickness] = match () {
            () if has_thickness && greatest(0) < greatest(2) => [2, 1, 0],
            () if title.contains("wxl") || title.contains("widthxlength") => [1, 0, 2],
            () => [0, 1, 2],
        };
        // In `60x40x2cm`, the unit is that of all three.
        let of_thickness = self
            .sampled()
            .find_map(|row| measure(row.cells[column], 2)?.figure(None).ok()?.unit().counted());
        let side = |term, title: &str| Header {
            term,
            scope: Scope::Plain,
            unit: header.unit.or(of_thickness),
            aside: None,
            ..Header::new(title)
        };
        let added = [(Term::Width, "width in cell", width)].into_iter();
        let third = has_thickness.then_some((Term::Thickness, "thickness in cell", thickness));
        for (term, title, at) in added.chain(third) {
            tally.add(0, self.table.rows.len() * size_of::<Cell>())?;
            let part = |cell: Cell<'a>| measure(cell, at).unwrap_or(cell.blank());
            self.table.add_column(side(term, title), |row| part(row.cells[column]));
            self.columns.push(ListColumn { is_sure: true, ..ListColumn::default() });
        }
        self.table.headers[column] = side(Term::Length, &header.title);
        for row in &mut self.table.rows {
            row.cells[column] = measure(row.cells[column], length).unwrap_or(row.cells[column]);
        }
        self.describe_columns(tally)
    }

    /// How likely a column that is headed as a side is the one to go by; the lowest rank wins.
    fn rank_of_side(&self, column: usize) -> Option<u8> {
        let header = self.header(column);
        let is_stated = matches!(header.scope, Scope::Plain | Scope::Cut) && header.key.len() > 1;
        match (header.scope, self.kind()) {
            _ if header.per.is_some() => None,
            // Text under the plainest headers is a fault to report, if nothing else is the side.
            _ if !self.is_numeric(column) => is_stated.then_some(6),
            (Scope::Total | Scope::Done, _) => None,
            (Scope::Cut, ListKind::Items) => Some(0),
            (Scope::Rough, ListKind::Items) => Some(SAWN),
            // OpenCutList calls the size to cut `Length - raw`.
            (Scope::Stock, ListKind::Items) if header.key.ends_with(" raw") => Some(SAWN),
            (Scope::Stock, ListKind::Items) => Some(5),
            (Scope::Stock | Scope::Plain | Scope::Each, _) => Some(2),
            (Scope::Finished, _) => Some(3),
            _ => Some(4),
        }
    }

    /// The undecided columns that their headers call the length and the width. Without a length,
    /// `Width` and `Height` are those, in that order, and so are `X` and `Y`.
    pub(super) fn named_sides(&self) -> Option<[usize; 2]> {
        let [length, width, height] =
            [Term::Length, Term::Width, Term::Height].map(|it| self.best_side(it));
        let axis = |key: &str| {
            let is_it = |&at: &usize| self.header(at).key == key && self.is_numeric(at);
            self.undecided().into_iter().find(is_it)
        };
        let pairs =
            [length.zip(width), length.zip(height), width.zip(height), axis("x").zip(axis("y"))];
        pairs.into_iter().flatten().next().map(Into::into)
    }

    fn best_side(&self, term: Term) -> Option<usize> {
        let own = self.undecided().into_iter().filter(|&at| self.term(at) == term);
        own.filter_map(|at| Some((self.rank_of_side(at)?, at))).min().map(|best| best.1)
    }

    /// Makes the length the first dimension and the width the second. A side that neither the
    /// options nor a header names is the next column of unexplained numbers, and is in doubt.
    pub(super) fn take_sides(&mut self) -> Result<()> {
        // Two columns that the options call dimensions are the sides, from the left.
        let mut dimensions = self.with_role(Dimension);
        let width = self.first(Width).or_else(|| dimensions.pop());
        let answered = [self.first(Size).or_else(|| dimensions.pop()), width];
        let named = self.named_sides();
        for (side, role) in [Size, Width].into_iter().enumerate() {
            let terms = [[Term::Length, Term::Width], [Term::Width, Term::Length]][side];
            let by_header =
                || terms.into_iter().chain([Term::Height]).find_map(|it| self.best_side(it));
            let known = match (answered, named) {
                ([None, None], Some(named)) => Some(named[side]),
                _ => answered[side].or_else(by_header),
            };
            let Some(column) = known.or_else(|| self.unexplained_measure()) else {
                let noun = ["length", "width"][side];
                let remedy = option("column").set_to(format!("HEADER={}", role.name()));
                return Err((self
                    .table
                    .header_error(format!("no column holds the {noun} of a rectangle")))
                .help(message!("call it \"{noun}\", or name it with {}", remedy)));
            };
            if role == Size {
                self.take_size(column, known.is_some())?;
            } else {
                self.assign(column, Width);
                self.columns[column].is_sure = known.is_some();
                self.dimensions.push(column);
            }
        }
        if let Some(further) = self.first(Dimension) {
            return Err(self.ambiguous(&[self.dimensions[1], further], Width.name()));
        }
        (self.context.has_length, self.context.has_sheets) = (true, true);
        self.drop_finished_sizes();
        Ok(())
    }

    fn unexplained_measure(&self) -> Option<usize> {
        self.undecided().into_iter().find(|&at| {
            matches!(self.term(at), Term::Unknown | Term::Size | Term::Capacity)
                && self.is_numeric(at)
                && !self.profile(at).numbers_rows
        })
    }

    /// Beside the sizes to cut, those of the finished part are not needed.
    fn drop_finished_sizes(&mut self) {
        let is_sawn = |list: &Self, at| list.rank_of_side(at).is_some_and(|rank| rank <= SAWN);
        if !self.dimensions.iter().all(|&at| is_sawn(self, at)) {
            return;
        }
        let has_thickness = self.best_side(Term::Thickness).is_some_and(|at| is_sawn(self, at));
        for at in self.undecided() {
            let term = self.term(at);
            let is_twin = self.dimensions.iter().any(|&side| self.term(side) == term)
                || (term == Term::Thickness && has_thickness);
            if is_twin && !is_sawn(self, at) {
                self.assign(at, Ignore);
            }
        }
    }
}
