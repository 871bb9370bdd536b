//! The rows of the items' list as items. Rows that differ only in their counts add up.

use rust_decimal::Decimal;

use super::columns::List;
use super::groups::Groups;
use super::vocabulary::Term;
use crate::control::Tally;
use crate::error::{Error, Result, message, option};
use crate::instance::reading::Reading;
use crate::instance::twins;
use crate::instance::validate::Subject;
use crate::instance::{Instance, Item};
use crate::options::{ColumnRole, ReadOptions};
use crate::table::Row;

/// What it takes per row to find equal rows, and to remember where they stand.
pub(super) const BYTES_TO_MERGE: usize = 200;

impl List<'_> {
    /// Adds the items, whose `sizes` are given row by row.
    pub fn add_items(
        &mut self,
        mut sizes: Vec<Vec<Decimal>>,
        groups: &Groups,
        reading: &mut Reading,
        tally: &Tally,
    ) -> Result<()> {
        let [name, demand, most, value] =
            [ColumnRole::Name, ColumnRole::Demand, ColumnRole::MaxDemand, ColumnRole::Value]
                .map(|role| self.first(role));
        let [bins, class] = [ColumnRole::Bins, ColumnRole::Class].map(|role| self.first(role));
        let factors = self.with_role(ColumnRole::Multiplier);
        let (may_turn, edges) =
            (self.follow_grain(&mut sizes)?, self.with_role(ColumnRole::Banding));
        let mut items = Vec::with_capacity(sizes.len());
        for (at, (row, size)) in self.table.rows.iter().zip(sizes).enumerate() {
            let filled = |column: Option<usize>| column.filter(|&at| !row.cells[at].is_empty());
            let factor = factors.iter().try_fold(1u64, |product, &at| {
                filled(Some(at)).map_or(Ok(product), |at| {
                    self.count(row, at).map(|it| product.saturating_mul(it))
                })
            })?;
            let count = |column| self.count(row, column).map(|count| count.saturating_mul(factor));
            let item = Item {
                name: name.and_then(|column| self.text(row, column)),
                options: vec![size],
                demand: demand.map_or(Ok(factor), count)?,
                group: groups.label_of_row(at),
                max_demand: filled(most).map(count).transpose()?,
                value: filled(value)
                    .map(|column| self.price(row, column).map(|it| it.0))
                    .transpose()?,
                bins: bins.and_then(|column| self.names(row, column)),
                class: class.and_then(|column| self.text(row, column)),
                rotate: may_turn[at],
                banding: self.banding(row, &edges),
            };
            tally.add(0, item.memory() + BYTES_TO_MERGE)?;
            items.push(item);
        }
        let twins =
            twins::group(items.iter().map(|it| (&it.name, it.traits(), &it.group, &it.banding)));
        let mut is_first = vec![false; items.len()];
        for same in twins {
            let sum = |count: fn(&Item) -> u64| {
                same.iter().fold(0u64, |sum, &at| sum.saturating_add(count(&items[at])))
            };
            let has_extras = same.iter().any(|&at| items[at].max_demand.is_some());
            let counts = (
                sum(|it| it.demand),
                has_extras.then(|| sum(|it| it.max_demand.unwrap_or(it.demand))),
            );
            (items[same[0]].demand, items[same[0]].max_demand) = counts;
            is_first[same[0]] = true;
            reading
                .places
                .push((Subject::Item(reading.places.len()), self.table.rows[same[0]].span.clone()));
        }
        let mut is_first = is_first.into_iter();
        items.retain(|_| is_first.next() == Some(true));
        reading.instance.items = items;
        if demand.is_none() && factors.is_empty() {
            self.assumptions.push("each row is one piece".into());
        }
        Ok(())
    }

    /// A column of values counts only where the plan can depend on it, or if every cell is sound.
    pub fn drop_idle_values(&mut self, options: &ReadOptions) {
        let Some(column) = self.first(ColumnRole::Value) else { return };
        let is_sound = |row: &Row| {
            row.cells[column].is_empty()
                || self.price(row, column).is_ok_and(|it| it.0 >= Decimal::ZERO)
        };
        let matters = options.gives("partial")
            || self.first(ColumnRole::MaxDemand).is_some()
            || self.columns[column].is_answered;
        if !matters && !self.table.rows.iter().all(is_sound) {
            self.assign(column, ColumnRole::Ignore);
        }
    }

    /// Sets the job's kerf or trim from the column of that `role`, which has one value for all rows.
    pub fn set_loss(
        &mut self,
        role: ColumnRole,
        instance: &mut Instance,
    ) -> Result<Option<std::ops::Range<usize>>> {
        let Some(column) = self.first(role) else { return Ok(None) };
        let mut rows = self.table.rows.iter().filter(|row| !row.cells[column].is_empty());
        let Some(first) = rows.next() else { return Ok(None) };
        let mut amount = self.amount(first, column)?;
        for row in rows {
            if row.cells[column].text() != first.cells[column].text()
                && self.amount(row, column)? != amount
            {
                let (title, noun) = (self.table.title(column), role.name());
                let error = Error::input(format!("{title} differs between rows"));
                let error =
                    error.help(message!("a job has one {noun}: choose it with {}", option(noun)));
                return Err(self.table.locate(row.cells[column], error));
            }
        }
        if self.term(column) == Term::Nesting {
            amount.number = Decimal::ZERO - amount.number;
        }
        let place = first.span.clone();
        if let Some(like) = amount.measure() {
            instance.assume_unit(like, &self.table.title(column), self.table.file());
        }
        let number = instance.count(amount)?;
        *if role == ColumnRole::Kerf { &mut instance.kerf } else { &mut instance.trim } = number;
        self.assumptions.push(format!("the {} is {}", role.name(), instance.show(0, number)));
        Ok(Some(place))
    }
}
