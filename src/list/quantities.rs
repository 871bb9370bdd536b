//! How many bins a row stands for, where it does not say: one in an inventory, and any number in a
//! catalogue.

use rust_decimal::Decimal;

use super::columns::List;
use super::materials::speaks_of_offcuts;
use super::supply::Served;
use super::vocabulary::{Scope, Term};
use crate::error::Warning;
use crate::instance::{Bin, twins};
use crate::options::{ColumnFact, ColumnRole, Empty, ReadOptions, Supply};
use crate::table::Row;

/// In an inventory with prices, a type has at least so many rows on average. A price list has
/// equal rows too, but few.
const ROWS_PER_TYPE: usize = 4;

impl List<'_> {
    /// Gives a quantity to each of the `bins` whose row has none.
    pub fn complete_quantities(
        &mut self,
        bins: &mut [Bin],
        served: &[Served],
        options: &ReadOptions,
    ) {
        let is_filled = |&at: &usize| self.table.rows.iter().any(|row| !row.cells[at].is_empty());
        if let Some(column) = self.first(ColumnRole::Quantity).filter(is_filled) {
            return self.fill_empty_quantities(column, bins, options);
        }
        let supply = options.supply.unwrap_or_else(|| self.infer_supply(bins, served));
        bins.iter_mut().for_each(|bin| bin.quantity = (supply == Supply::One).then_some(1));
        self.assumptions.push(match supply {
            Supply::One => {
                format!("no row has a quantity, so each row is one {}", self.wording().bin)
            }
            Supply::Unlimited => "the supply is unlimited".into(),
        });
    }

    /// An empty quantity is plainly unlimited for a bin that has a price, and so can be bought.
    /// Under `On hand` it may as well be none, unless only free offcuts are counted.
    fn fill_empty_quantities(&mut self, column: usize, bins: &mut [Bin], options: &ReadOptions) {
        let quantity = match (self.columns[column].empty, options.supply) {
            (Some(Empty::None), _) => Some(Some(0)),
            (_, supply) => supply.map(|supply| (supply == Supply::One).then_some(1)),
        };
        let header = self.header(column);
        let is_counted_offcut =
            |(bin, row): (&Bin, &Row)| row.cells[column].is_empty() || bin.cost.is_zero();
        let is_for_sale = self.first(ColumnRole::Cost).is_some()
            && ((header.term, header.scope) == (Term::Count, Scope::Plain)
                || bins.iter().zip(&self.table.rows).all(is_counted_offcut));
        let mut unclear = None;
        for (bin, row) in bins.iter_mut().zip(&self.table.rows) {
            if row.cells[column].is_empty() {
                bin.quantity = quantity.flatten();
                let is_clear = quantity.is_some() || (is_for_sale && bin.cost > Decimal::ZERO);
                unclear = unclear.or((!is_clear).then_some(row.line));
            }
        }
        if let Some(line) = unclear {
            let doubt = self
                .doubt_about(column, &format!("is empty on line {line}, and is read as unlimited"));
            let doubt = doubt.or("unlimited", "supply", "unlimited");
            let doubt =
                doubt.or("none", "column", self.answer(column, ColumnFact::Empty(Empty::None)));
            self.raise(doubt.or("one", "supply", "one"));
        }
    }

    /// Rows that repeat are single bins, if their names differ only by a number. Rows that do not
    /// are types, unless they look like things on a rack: offcuts, or numbered machines.
    fn infer_supply(&mut self, bins: &[Bin], served: &[Served]) -> Supply {
        let is_priced = self.first(ColumnRole::Cost).is_some();
        let has_used = self.first(ColumnRole::Used).is_some();
        if has_used && !is_priced {
            return Supply::One;
        }
        let stem = |bin: &Bin| {
            let name = bin.name.as_deref().unwrap_or_default();
            name.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase()
        };
        let types = twins::group(
            bins.iter().zip(served).map(|(it, served)| (&it.capacity, it.cost, served)),
        );
        let are_alike =
            |same: &Vec<usize>| same.iter().all(|&at| stem(&bins[at]) == stem(&bins[same[0]]));
        let has_sorts = self
            .with_role(ColumnRole::Ignore)
            .iter()
            .any(|&at| self.term(at).is_material() && self.profile(at).varies);
        let name = self.first(ColumnRole::Name);
        let titles =
            [self.table.title.map(|it| it.text().into_owned()), self.table.sheet.name.clone()];
        let are_offcuts =
            (self.table.headers.iter().map(|it| &it.title).chain(titles.iter().flatten()))
                .any(|text| speaks_of_offcuts(text));
        let is_numbered = |bin: &Bin| {
            bin.name
                .as_ref()
                .is_some_and(|it| it.ends_with(char::is_numeric) || it.chars().count() == 1)
        };
        let is_odd = |bin: &Bin| {
            let length = bin.capacity.first().copied().unwrap_or_default();
            let is_sheet = self.context.has_sheets && (length % Decimal::TEN).is_zero();
            self.context.has_length && !is_round(length) && !is_sheet
        };
        let is_offcut =
            |bin: &Bin| bin.cost.is_zero() || bin.name.as_deref().is_some_and(speaks_of_offcuts);
        let are_serial = bins.iter().all(|bin| is_numbered(bin) && stem(bin) == stem(&bins[0]));
        let are_numbered = are_serial
            && !self.context.is_linear
            && name.is_some_and(|at| !self.profile(at).numbers_rows);
        let single = format!("the rows look like single {}s", self.wording().bin);
        let (supply, cause) = match types.len() < bins.len() {
            true if types.iter().all(are_alike)
                && !has_sorts
                && (!is_priced || bins.len() >= ROWS_PER_TYPE * types.len()) =>
            {
                return Supply::One;
            }
            true if has_sorts || is_priced && !are_serial => {
                (Supply::Unlimited, "some rows are alike")
            }
            true => (Supply::One, "some rows are alike"),
            false if has_used => (Supply::One, "they are partly used"),
            false if are_offcuts => (Supply::One, "these are offcuts"),
            false if bins.iter().any(is_offcut) => {
                (Supply::Unlimited, "some rows look like offcuts")
            }
            false if !is_priced && bins.len() > 1 && (are_numbered || bins.iter().any(is_odd)) => {
                (Supply::Unlimited, &*single)
            }
            false => return Supply::Unlimited,
        };
        let mut answers = [("any number of each row", "unlimited"), ("one of each row", "one")];
        answers.rotate_left(usize::from(supply == Supply::One));
        let doubt = self.doubt(format!(
            "{cause}, and none has a quantity; the stock is read as {}",
            answers[0].0
        ));
        let offer = |doubt: Warning, (label, value): (&str, &str)| doubt.or(label, "supply", value);
        self.raise(answers.into_iter().fold(doubt, offer));
        supply
    }
}

/// Whether stock is sold in such a length: 4800, 480, 96 or 4.8, but not 2210.
fn is_round(length: Decimal) -> bool {
    let is_multiple = |step: i64, places| (length % Decimal::new(step, places)).is_zero();
    match length {
        _ if length >= 700.into() => is_multiple(100, 0) || is_multiple(3048, 1),
        _ if length >= 30.into() => is_multiple(10, 0) || is_multiple(12, 0),
        _ => is_multiple(1, 1),
    }
}
