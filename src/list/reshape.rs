//! Giving each row a cell for all that a table says of it: what a ditto mark repeats, the heading
//! above it, and the length in its name.
//!
//! ```text
//! Part                  Part           heading  length in name
//! Oak                   post 1980 mm   Oak      1980 mm
//! post 1980 mm    →     rail 870 mm    Pine     870 mm
//! Pine
//! rail 870 mm
//! ```

use std::ops::Range;

use super::headers::Header;
use super::layout::is_title;
use super::materials::mention;
use super::table::Table;
use super::totals::label;
use super::vocabulary::Term;
use crate::control::Tally;
use crate::error::Result;
use crate::instance::unit::Kind;
use crate::table::{Cell, Figure, Row};

/// The headers of the columns that are added.
pub(super) const HEADINGS: &str = "heading";
const LENGTHS: &str = "length in name";
const PROFILES: &str = "profile in name";

/// What a cell says that repeats the one above it, in lower case.
const DITTOS: [&str; 10] = ["\"", "″", "〃", "''", "-\"-", "do.", "ditto", "dito", "dto.", "idem"];

impl<'a> Table<'a> {
    pub fn reshape(&mut self, tally: &Tally) -> Result<()> {
        self.fill_dittos();
        self.spread_headings(tally)?;
        self.ensure_rows()?;
        self.split_names(tally)
    }

    fn fill_dittos(&mut self) {
        for at in 1..self.rows.len() {
            let (above, rest) = self.rows.split_at_mut(at);
            for (cell, upper) in rest[0].cells.iter_mut().zip(&above[at - 1].cells) {
                let text = cell.text();
                if text.len() < 8 && DITTOS.iter().any(|ditto| ditto.eq_ignore_ascii_case(&text)) {
                    *cell = *upper;
                }
            }
        }
    }

    pub fn add_column(&mut self, header: Header, mut cell: impl FnMut(&Row<'a>) -> Cell<'a>) {
        self.headers.push(header);
        for row in &mut self.rows {
            let cell = cell(row);
            row.cells.reserve_exact(1);
            row.cells.push(cell);
        }
    }

    /// Moves headings into the rows below them: into their own column if those rows leave it
    /// empty, and else into a new one.
    ///
    /// A lone text is a heading only if the rows start with one, and there is another or it names
    /// a material. Otherwise it is a piece that lacks its size.
    fn spread_headings(&mut self, tally: &Tally) -> Result<()> {
        let heading_at = |at: usize| {
            let row = self.rows.get(at).filter(|row| is_title(row))?;
            let tops_rows = self.rows[at + 1..].iter().take(3).any(|next| !is_title(next));
            let says_something =
                |text: &str| text.contains(char::is_alphanumeric) && label(text).is_none();
            row.lone().filter(|lone| tops_rows && says_something(&lone.1.text()))
        };
        let Some((column, first)) = heading_at(0).filter(|_| self.headers.len() > 1) else {
            return Ok(());
        };
        let is_heading = |at| heading_at(at).is_some_and(|it| it.0 == column);
        let places: Vec<bool> = (0..self.rows.len()).map(is_heading).collect();
        let mut rows = self.rows.iter().zip(&places);
        let is_own = rows.all(|(row, &is_heading)| is_heading || row.cells[column].is_empty());
        let is_single = places.iter().filter(|&&it| it).count() == 1;
        if !is_own && is_single && !mention(&first.text()).is_some_and(|it| it.is_all) {
            return Ok(());
        }
        tally.add(0, self.rows.len() * size_of::<Cell>())?;
        if !is_own {
            self.headings = Some(self.headers.len());
            self.add_column(Header::new(HEADINGS), Row::blank);
        }
        let (mut heading, mut starts_block) = (first, false);
        for (row, &is_heading) in self.rows.iter_mut().zip(&places) {
            row.starts_block |= std::mem::replace(&mut starts_block, is_heading);
            heading = if is_heading { row.cells[column] } else { heading };
            row.cells[self.headings.unwrap_or(column)] = heading;
        }
        let mut places = places.into_iter();
        self.rows.retain(|_| places.next() == Some(false));
        Ok(())
    }

    /// Where no column has lengths but most names have one, as in `Profile 4040 620mm`, gives them
    /// a column. What stands before them gets one too, if it always names a section.
    fn split_names(&mut self, tally: &Tally) -> Result<()> {
        let is_measure = |it: &Header| {
            it.is_measure() && it.term != Term::Weight || it.kind() == Some(Kind::Length)
        };
        if self.headers.iter().any(is_measure) {
            return Ok(());
        }
        let sample = self.sample();
        let rows = &self.rows;
        let cells = |column: usize| sample.iter().map(move |&at| rows[at].cells[column]);
        let is_length =
            |cell: Cell| cell.figure(None).is_ok_and(|it| it.unit().kind() == Some(Kind::Length));
        let columns = || 0..self.headers.len().min(64);
        let has_lengths = |&column: &usize| {
            2 * cells(column).filter(|cell| length_in(&cell.text()).is_some()).count()
                > sample.len()
        };
        let column = columns().find(has_lengths).filter(|&at| self.headers[at].term != Term::Note);
        let Some(column) = column.filter(|_| !columns().any(|at| cells(at).any(is_length))) else {
            return Ok(());
        };
        let part = |cell: Cell<'a>, is_length: bool| match length_in(&cell.text()) {
            Some(place) if is_length => cell.part(place),
            Some(place) => cell.part(0..cell.text()[..place.start].trim_end_matches(BEFORE).len()),
            None => cell.blank(),
        };
        let names_section =
            |text: &str| text.is_empty() || mention(text).is_some_and(|it| it.is_all);
        let rests = || cells(column).map(|cell| part(cell, false));
        let has_sections =
            rests().all(|it| names_section(&it.text())) && !rests().all(Cell::is_empty);
        tally.add(0, 2 * self.rows.len() * size_of::<Cell>())?;
        self.add_column(Header::new(LENGTHS), |row| part(row.cells[column], true));
        if has_sections {
            self.add_column(Header::new(PROFILES), |row| part(row.cells[column], false));
        }
        Ok(())
    }
}

/// What may stand between a name and its length.
const BEFORE: [char; 10] = [' ', ',', '-', '–', '(', '=', ':', '@', '_', '×'];

/// The place of the one length with a unit that a name has. In `40x40mm` and `18mm oak 620mm`, none
/// is sure to be the length.
fn length_in(name: &str) -> Option<Range<usize>> {
    if name.len() > 120 || !name.contains(char::is_numeric) {
        return None;
    }
    let starts = name
        .char_indices()
        .filter(|&(at, c)| c.is_numeric() && (at == 0 || name[..at].ends_with(BEFORE)));
    let ends = || name.match_indices([' ', ')', ',']).map(|it| it.0).chain([name.len()]);
    let is_length = |place: &Range<usize>| {
        let text = &name[place.clone()];
        // A space between digits parts two numbers here, unless a fraction follows.
        let is_two = text.split_once(' ').is_some_and(|it| it.1.starts_with(char::is_numeric));
        (!is_two || text.contains(['/', '\'']))
            && Figure::parse(text, None).is_ok_and(|it| it.unit().kind() == Some(Kind::Length))
    };
    let mut found: Option<Range<usize>> = None;
    for (start, _) in starts {
        if found.as_ref().is_some_and(|it| start < it.end) {
            continue;
        }
        let longest = ends()
            .filter(|&end| end > start)
            .map(|end| start..end)
            .filter(is_length)
            .max_by_key(Range::len);
        if longest.is_some() && std::mem::replace(&mut found, longest).is_some() {
            return None;
        }
    }
    found.filter(|place| place.len() < name.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_one_length_in_a_name() {
        for (name, length) in [
            ("Profile 2020 350mm", Some("350mm")),
            ("Tube 40 350 mm", Some("350 mm")),
            ("2x4 @ 31 7/8\"", Some("31 7/8\"")),
            ("rail (2,4 m)", Some("2,4 m")),
            ("6' 2\" post", Some("6' 2\"")),
            ("SHS 40x40mm", None),
            ("18mm oak 620mm", None),
            ("rail 870", None),
        ] {
            assert_eq!(length_in(name).map(|place| &name[place]), length, "{name}");
        }
    }
}
