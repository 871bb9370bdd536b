//! The columns of the bins' list that say how much room is taken already.

use super::columns::List;
use super::headers::Header;
use super::vocabulary::Scope;
use crate::error::{Error, Result};
use crate::instance::unit::{Amount, Kind, Measure};
use crate::options::ColumnRole;
use crate::table::{Row, is_none};

/// A greater number without a unit may count millicores.
const MOST_CORES: u32 = 512;

impl List<'_> {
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

    /// The dimension of which `column` could give the used part: the only one, or the one that its
    /// header names too, as `cpu used` does `vCPUs`. Percentages go only with percentages.
    pub fn dimension_used_up_by(&self, column: usize) -> Option<usize> {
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

    /// Per row, what is used of its capacity in `dimension`. Empty if no column says.
    pub fn used_amounts(&self, dimension: usize, capacities: &[Amount]) -> Result<Vec<Amount>> {
        let mut columns = Vec::new();
        for column in self.with_role(ColumnRole::Used) {
            let own = self.dimension_used_up_by(column).ok_or_else(|| {
                let title = self.table.title(column);
                self.table
                    .header_error(format!("{title} is the used part of no one capacity"))
                    .help("name its capacity, as in \"memory used\", and give amounts, not shares")
            })?;
            columns.extend((own == dimension).then_some(column));
        }
        let used = |(row, &capacity)| self.used_amount(row, columns[0], capacity, dimension);
        match columns[..] {
            [] => Ok(Vec::new()),
            [_] => self.table.rows.iter().zip(capacities).map(used).collect(),
            _ => Err(self.ambiguous(&columns, "used")),
        }
    }

    /// A bare number is in the unit of the `capacity` beside it, except that beside `4000m` it
    /// counts cores, as in Kubernetes. So does a bare capacity beside `500m`.
    fn used_amount(
        &self,
        row: &Row,
        column: usize,
        capacity: Amount,
        dimension: usize,
    ) -> Result<Amount> {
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
