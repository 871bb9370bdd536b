//! The columns of the bins' list that give a part of a capacity: the room that is taken already,
//! and the least load.

use super::columns::List;
use super::headers::Header;
use super::vocabulary::Scope;
use crate::error::{Error, Result};
use crate::instance::unit::{Amount, Kind, Measure};
use crate::options::{ColumnRole, ListKind};
use crate::table::{Row, is_none};

/// A greater number without a unit may count millicores.
const MOST_CORES: u32 = 512;

/// The roles of such columns.
pub(super) const LOADS: [ColumnRole; 2] = [ColumnRole::Used, ColumnRole::MinLoad];

impl List<'_> {
    /// Takes the columns that are headed `min load`. In `min load (cpu)` or `min_load_volume`, the
    /// other word says what is measured.
    pub fn take_min_loads(&mut self) {
        let undecided = self.undecided();
        for column in 0..self.columns.len() {
            let Header { key, scope, aside, .. } = self.header(column);
            let (loads, mut others): (Vec<_>, Vec<_>) =
                key.split(' ').partition(|it| *it == "load");
            if *scope != Scope::Min || loads.is_empty() {
                continue;
            }
            others.extend(aside.as_deref());
            let rest = Header::new(&others.join(" "));
            if others.len() > 1 {
                let header = &mut self.table.headers[column];
                (header.term, header.key) = (rest.term, rest.key);
            }
            if undecided.contains(&column) {
                self.assign(column, ColumnRole::MinLoad);
            }
        }
    }

    /// Whether `column` is headed as the least of something that the bins have a capacity for.
    pub fn may_be_min_load(&self, column: usize) -> bool {
        let header = self.header(column);
        self.kind() == ListKind::Bins
            && header.scope == Scope::Min
            && header.is_measure()
            && self.capacity_behind(column).is_some()
    }

    /// In a balanced job, the column of what is used, if no other could be a capacity. It then takes
    /// the capacity's place among the `dimensions`.
    pub fn used_without_capacity(&self) -> Option<usize> {
        let is_used = |&at: &usize| match self.role(at) {
            None => self.header(at).scope == Scope::Done && self.is_numeric(at),
            role => role == Some(ColumnRole::Used),
        };
        let column = (0..self.columns.len()).find(is_used)?;
        let is_alone = self.size_claims().iter().all(|it| it.0 == column || it.1.is_last_resort());
        (self.context.is_balanced && is_alone && self.first(ColumnRole::Dimension).is_none())
            .then_some(column)
    }

    /// Whether its bins have a capacity, and not only room that is used.
    pub fn has_capacities(&self) -> bool {
        self.role(self.dimensions[0]) != Some(ColumnRole::Used)
    }

    /// The dimension of which `column` could give a part: the only one, or the one that its
    /// header names too, as `cpu used` does `vCPUs`. Percentages go only with percentages.
    pub fn capacity_behind(&self, column: usize) -> Option<usize> {
        let own = self.header(column);
        let is_named = |other: &Header| match own.is_measure() && other.is_measure() {
            true => own.term == other.term,
            false => format!(" {} ", own.key).contains(&format!(" {} ", other.key)),
        };
        let is_other = |other: &Header| own.term.is_resource() && own.term != other.term;
        let suits = |&d: &usize| {
            let capacity = self.dimensions[d];
            let other = self.header(capacity);
            self.profile(column).is_percent == self.profile(capacity).is_percent
                && (is_named(other) || self.dimensions.len() == 1 && !is_other(other))
        };
        let mut found = (0..self.dimensions.len()).filter(suits);
        found.next().filter(|_| found.next().is_none())
    }

    /// Per row, the part of its capacity in `dimension` that has one of the roles in [`LOADS`]. Empty
    /// if no column says.
    pub fn loads(
        &self,
        role: ColumnRole,
        dimension: usize,
        capacities: &[Amount],
    ) -> Result<Vec<Amount>> {
        let mut columns = Vec::new();
        for column in self.with_role(role) {
            let own = self.capacity_behind(column).ok_or_else(|| {
                let (title, name) = (self.table.title(column), role.name());
                self.table.header_error(format!("{title} is the `{name}` of no one capacity")).help(
                    format!(
                        "name its capacity, as in \"memory {name}\", and give amounts, not shares"
                    ),
                )
            })?;
            columns.extend((own == dimension).then_some(column));
        }
        let load = |(row, &capacity)| self.load(row, columns[0], capacity, dimension);
        match columns[..] {
            [] => Ok(Vec::new()),
            [_] => self.table.rows.iter().zip(capacities).map(load).collect(),
            _ => Err(self.ambiguous(&columns, role.name())),
        }
    }

    /// A bare number is in the unit of the `capacity` beside it, except that beside `4000m` it
    /// counts cores, as in Kubernetes. So does a bare capacity beside `500m`.
    fn load(&self, row: &Row, column: usize, capacity: Amount, dimension: usize) -> Result<Amount> {
        let cell = row.cells[column];
        if cell.is_empty() || is_none(&cell.text()) {
            return Ok(Amount::default().or_in(capacity.measure()));
        }
        let amount = self.amount(row, column)?;
        if let Some(measure) = amount.measure().filter(|_| capacity.measure().is_none()) {
            let cores = measure
                .convert(amount.number, Measure::Core)
                .filter(|_| measure.kind() == Kind::Cores && capacity.number <= MOST_CORES.into());
            if let Some(cores) = cores {
                return Ok(Amount::bare(cores));
            }
            let subject = self.subject(row, column);
            let other = if self.has_capacities() { "the capacity has" } else { "the sizes have" };
            let error = Error::input(format!("{subject} has a unit, but {other} none"));
            return Err(self.table.locate(cell, error.help("give both a unit, or neither")));
        }
        let is_declared = self.header(self.dimensions[dimension]).unit.is_some();
        Ok(amount.or_in(match capacity.measure() {
            Some(Measure::Millicore) if !is_declared => Some(Measure::Core),
            measure => measure,
        }))
    }
}
