//! Which parts may not turn, and along which of their sides the grain runs.
//!
//! The grain of a sheet runs along its length. A part or a sheet whose grain runs along its width
//! has its sides swapped, so that this holds for all of them.

use rust_decimal::Decimal;

use crate::error::{Error, Result};
use crate::list::columns::List;
use crate::list::profile::Content;
use crate::list::table::quote;
use crate::list::vocabulary::Term;
use crate::list::words::words;
use crate::options::ColumnRole::{Grain, Ignore, Rotate, Size};
use crate::options::{ListKind, ReadOptions};
use crate::table::{Row, flag, is_none};

// All words are in the form that `words` gives.

/// Headers under which yes keeps a part from turning, and those under which it lets it.
const GRAIN: &str = "grain grained oriented orientation maserung faserrichtung faser nerf \
    draadrichting fil veta venatura veio uslojenie текстура";
const ROTATION: &str = "rotate rotation rotatable turn drehbar drehen draaien rotacion rotar girar \
    rotazione obrot поворот";
/// Words that reverse the meaning of such a header, and words that leave it as it is.
const NEGATIONS: &str = "no not non ignore lock locked fixed kein keine nicht sans sin";
const FILLERS: &str =
    "direction dir can may allow allowed is has follow keep match sens du de la y n";

/// What the cells may say, besides yes and no.
const ALONG: &str = "l length lengthwise long along langs longueur largo";
const ACROSS: &str = "w width widthwise short across cross crosswise qur largeur ancho";
const VERTICAL: &str = "v vertical";
const HORIZONTAL: &str = "h horizontal";
const FREE: &str = "any free either";

/// The side of a part or a sheet along which its grain runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum GrainSide {
    Length,
    Width,
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own == word)
}

impl List<'_> {
    /// Takes the column that says which rows have a grain, or which may turn.
    pub(super) fn take_grain(&mut self) {
        if self.grain_column().is_some() {
            return;
        }
        let claim = |at: usize| {
            let own = || self.header(at).key.split(' ');
            let has = |list| own().any(|word| is_in(list, word));
            let lists = [GRAIN, ROTATION, NEGATIONS, FILLERS];
            let is_sure = own().all(|word| lists.iter().any(|list| is_in(list, word)));
            let role = if has(ROTATION) == has(NEGATIONS) { Grain } else { Rotate };
            let is_claim =
                (has(GRAIN) || has(ROTATION)) && self.profile(at).content != Content::Empty;
            is_claim.then_some((at, role, is_sure))
        };
        let mut claims: Vec<_> = self.undecided().into_iter().filter_map(claim).collect();
        claims.retain(|claim| claim.1 == Grain || self.kind() == ListKind::Items);
        claims.sort_by_key(|claim| !claim.2);
        for (rank, &(column, role, is_sure)) in claims.iter().enumerate() {
            if rank == 0 {
                self.assign(column, role);
                self.columns[column].is_sure = is_sure;
            } else {
                self.assign(column, Ignore);
                let says = format!("is not used, since {} is", self.table.title(claims[0].0));
                self.ask_role(column, &says, &[Ignore]);
            }
        }
    }

    fn grain_column(&self) -> Option<usize> {
        self.first(Grain).or(self.first(Rotate))
    }

    /// Whether any cell of the grain is one of these words.
    fn says_of_grain(&self, list: &str) -> bool {
        let says =
            |column: usize, row: &Row| is_in(list, &words(&row.cells[column].text()).concat());
        self.grain_column().is_some_and(|at| self.table.rows.iter().any(|row| says(at, row)))
    }

    /// Whether its sides are a width and a height, of which the width is read as the length.
    fn is_upright(&self) -> bool {
        self.term(self.dimensions[0]) == Term::Width
    }

    /// Asks which of a width and a height runs along the sheet, if some parts may not turn and the
    /// stock has neither. Without a grain, a list that gives the width first is taken at its word.
    pub(super) fn ask_about_upright_parts(&mut self, bins: Option<&List>, options: &ReadOptions) {
        let [length, width] = [self.dimensions[0], self.dimensions[1]];
        let says_yes =
            |at: usize| self.table.rows.iter().any(|row| flag(&row.cells[at].text()) == Some(true));
        let has_grain = self.first(Grain).is_some_and(says_yes) || self.says_of_grain(ALONG);
        let is_fixed = self.first(Rotate).is_some() || options.gives("rotation");
        let is_open = !self.columns[length].is_answered && !self.columns[width].is_answered;
        let matters = has_grain || (is_fixed && width < length);
        if self.is_upright() && !bins.is_some_and(List::is_upright) && is_open && matters {
            let [own, other] = [length, width].map(|at| self.table.title(at));
            let doubt = self.doubt(format!("the grain is read as running along {own}"));
            let doubt = doubt.or(&format!("along {own}"), "column", self.answer(length, Size));
            self.raise(doubt.or(&format!("along {other}"), "column", self.answer(width, Size)));
        }
    }

    /// Asks about a horizontal grain, unless the stock says which way its own runs.
    pub(super) fn ask_about_horizontal_grain(&mut self, bins: Option<&List>) {
        let Some(column) = self.first(Grain) else { return };
        let is_alike =
            bins.is_some_and(|it| it.says_of_grain(HORIZONTAL) || it.says_of_grain(VERTICAL));
        if self.says_of_grain(HORIZONTAL) && !is_alike && !self.is_upright() {
            let width = self.table.title(self.dimensions[1]);
            let says = format!("has horizontal grain, which is read as running along {width}");
            self.ask_role(column, &says, &[Grain]);
        }
    }

    /// Swaps the sides of each of the rows' `sizes` whose grain runs along its width. Says of each
    /// row whether it may turn.
    pub fn follow_grain(&self, sizes: &mut [Vec<Decimal>]) -> Result<Vec<bool>> {
        let Some(column) = self.grain_column() else { return Ok(vec![true; sizes.len()]) };
        let is_rotate = self.role(column) == Some(Rotate);
        // Where nothing says no, the parts that may turn are ticked.
        let says_no = |row: &Row| flag(&row.cells[column].text()) == Some(false);
        let is_ticked = is_rotate && !self.table.rows.iter().any(says_no);
        let follow = |(row, size): (&Row, &mut Vec<Decimal>)| {
            let side = match row.cells[column].is_empty() {
                true => is_ticked.then_some(GrainSide::Length),
                false => self.grain_in(row, column, is_rotate)?,
            };
            if side == Some(GrainSide::Width) {
                size.reverse();
            }
            Ok(side.is_none())
        };
        self.table.rows.iter().zip(sizes).map(follow).collect()
    }

    /// What a filled cell says. Beside a width, a height is vertical, and so is a length.
    fn grain_in(&self, row: &Row, column: usize, is_rotate: bool) -> Result<Option<GrainSide>> {
        let (cell, text) = (row.cells[column], row.cells[column].text());
        if let Some(is_yes) = flag(&text).or(is_none(&text).then_some(false)) {
            return Ok((is_yes != is_rotate).then_some(GrainSide::Length));
        }
        let (along, across) = (Some(GrainSide::Length), Some(GrainSide::Width));
        let (vertical, horizontal) =
            if self.is_upright() { (across, along) } else { (along, across) };
        let meanings = [
            (ALONG, along),
            (ACROSS, horizontal),
            (VERTICAL, vertical),
            (HORIZONTAL, horizontal),
            (FREE, None),
        ];
        let word = words(&text).concat();
        let meaning = meanings.into_iter().find(|meaning| is_in(meaning.0, &word));
        meaning.map(|meaning| meaning.1).ok_or_else(|| {
            let error = Error::input(format!("{} is {}", self.subject(row, column), quote(cell)));
            let remedy = "write yes or no, or the side that the grain runs along: length or width";
            self.table.locate(cell, error.help(remedy))
        })
    }
}
