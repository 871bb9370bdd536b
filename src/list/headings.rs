//! Headings between the rows of a table, which say something about all the rows below them.
//!
//! ```text
//! Part,Length           Part,Length,heading
//! Oak,                  post,1980,Oak
//! post,1980       →     rail,870,Pine
//! Pine,
//! rail,870
//! ```

use super::headers::Header;
use super::layout::is_title;
use super::materials::mention;
use super::table::Table;
use super::totals::label;
use crate::control::Tally;
use crate::error::Result;
use crate::table::Cell;

/// The header of the column that headings are put in.
pub(super) const HEADER: &str = "heading";

/// What a cell says that repeats the one above it, in lower case.
const DITTOS: [&str; 10] = ["\"", "″", "〃", "''", "-\"-", "do.", "ditto", "dito", "dto.", "idem"];

impl<'a> Table<'a> {
    /// Puts into each cell with a ditto mark what stands above it.
    pub fn fill_dittos(&mut self) {
        for at in 1..self.rows.len() {
            let (above, rest) = self.rows.split_at_mut(at);
            for (cell, upper) in rest[0].cells.iter_mut().zip(&above[at - 1].cells) {
                if cell.text().len() < 8
                    && DITTOS.iter().any(|ditto| ditto.eq_ignore_ascii_case(&cell.text()))
                {
                    *cell = *upper;
                }
            }
        }
    }

    /// Moves headings into the rows below them: into their own column if those rows leave it
    /// empty, and else into a new one.
    ///
    /// A lone text is a heading only if the rows start with one, and there is another or it names
    /// a material. Otherwise it is a piece that lacks its size.
    pub fn spread_headings(&mut self, tally: &Tally) -> Result<()> {
        let is_heading = |at: usize| {
            let row = &self.rows[at];
            let says_something = |cell: Cell| {
                cell.text().contains(char::is_alphanumeric) && label(&cell.text()).is_none()
            };
            let tops_rows = self.rows[at + 1..].iter().take(3).any(|next| !is_title(next));
            is_title(row) && tops_rows && row.lone().is_some_and(|lone| says_something(lone.1))
        };
        let Some((column, first)) =
            self.rows.first().filter(|_| is_heading(0)).and_then(|row| row.lone())
        else {
            return Ok(());
        };
        let places: Vec<bool> = (0..self.rows.len())
            .map(|at| !self.rows[at].cells[column].is_empty() && is_heading(at))
            .collect();
        let is_own = self
            .rows
            .iter()
            .zip(&places)
            .all(|(row, &is_heading)| is_heading || row.cells[column].is_empty());
        let is_single = places.iter().filter(|&&it| it).count() == 1;
        if self.headers.len() < 2
            || (!is_own && is_single && !mention(&first.text()).is_some_and(|it| it.is_all))
        {
            return Ok(());
        }
        let (mut heading, mut starts_block) = (first, false);
        for (row, &is_heading) in self.rows.iter_mut().zip(&places) {
            tally.add(0, size_of::<Cell>())?;
            row.starts_block |= std::mem::replace(&mut starts_block, is_heading);
            if is_heading {
                heading = row.cells[column];
            } else if is_own {
                row.cells[column] = heading;
            } else {
                row.cells.reserve_exact(1);
                row.cells.push(heading);
            }
        }
        let mut places = places.into_iter();
        self.rows.retain(|_| places.next() == Some(false));
        self.headers.extend((!is_own).then(|| Header::new(HEADER)));
        self.has_headings = !is_own;
        Ok(())
    }
}
