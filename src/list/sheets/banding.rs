//! The columns that say which edges of a part are banded. No cut depends on them: they become one
//! text per item, for its labels.

use crate::list::columns::List;
use crate::list::headers::meanings;
use crate::list::vocabulary::{Scope, Term, WordMeaning};
use crate::list::words::words;
use crate::options::ColumnRole::Banding;
use crate::table::{Row, flag, is_none};

/// The words of their headers, in the form that [`words`] gives.
const EDGES: &str = "edge edges edging edgeband edgebanding band bands banding lipping kante kanten \
    umleimer anleimer kantenband chant chants canto cantos bordo bordi fita obrzeze hrana кромка";
/// Headers of single edges, as keys. It takes two of them.
const SIDES: [&str; 4] = ["l 1", "l 2", "w 1", "w 2"];

impl List<'_> {
    pub(super) fn take_banding(&mut self) {
        let is_side = |at: usize| SIDES.contains(&&*self.header(at).key);
        let has_sides = (0..self.columns.len()).filter(|&at| is_side(at)).count() > 1;
        let is_banding = |&at: &usize| {
            let (header, own) = (self.header(at), words(&self.header(at).title));
            // A price, an allowance or a total of banding is none.
            let others = [Term::Cost, Term::Allowance, Term::Trim].map(WordMeaning::Term);
            let is_other = header.scope == Scope::Total
                || meanings(&own).iter().any(|meaning| others.contains(meaning));
            let has_word = EDGES.split_whitespace().any(|word| own.iter().any(|it| it == word));
            (has_word && !is_other) || (has_sides && is_side(at))
        };
        let columns: Vec<usize> = self.undecided().into_iter().filter(is_banding).collect();
        columns.into_iter().for_each(|column| self.assign(column, Banding));
    }

    /// `Top band, Left band: oak; Right band: ABS`, from these `columns`. An edge that only says
    /// yes stands alone, and so does the text of the only column.
    pub fn banding(&self, row: &Row, columns: &[usize]) -> Option<String> {
        let mut tapes: Vec<(String, Vec<&str>)> = Vec::new();
        for &column in columns {
            let (text, profile) = (row.cells[column].text(), self.profile(column));
            // Beside a 2, a 1 counts edges.
            let is_count = profile.content.is_numeric() && profile.greatest > 1.0;
            let tape = match flag(&text) {
                _ if text.is_empty() || is_none(&text) => continue,
                Some(false) => continue,
                Some(true) if !is_count => String::new(),
                _ if columns.len() == 1 && !is_count => return Some(text.into()),
                _ => text.into(),
            };
            let edge = &*self.header(column).title;
            match tapes.iter_mut().find(|known| known.0 == tape) {
                Some((_, edges)) => edges.push(edge),
                None => tapes.push((tape, vec![edge])),
            }
        }
        let phrase = |(tape, edges): &(String, Vec<&str>)| match &**tape {
            "" => edges.join(", "),
            tape => format!("{}: {tape}", edges.join(", ")),
        };
        (!tapes.is_empty()).then(|| tapes.iter().map(phrase).collect::<Vec<_>>().join("; "))
    }
}
