//! Values against a model's rows and bounds: exactly to accept them, roughly to explain a refusal.
//!
//! Time follows the number of rows and the entries of the columns that are not zero.

use super::read::ColumnValue;
use crate::model::{Program, Relation, Row};

/// The first thing that is wrong with some values.
#[derive(Clone, Copy, Debug)]
pub(super) enum Breach {
    Fraction { column: usize, value: f64 },
    Bound { column: usize, value: i128 },
    Row { row: usize, activity: i128 },
}

/// The values as counts, ascending by column and without zeros, if they solve the integer model.
pub(super) fn exactly(
    program: &Program,
    values: &[(usize, ColumnValue)],
) -> Result<Vec<(usize, u64)>, Breach> {
    if let Some(&(column, value)) = values.iter().find(|(_, value)| value.rounded().is_none()) {
        return Err(Breach::Fraction { column, value: value.approximate() });
    }
    let mut counts = Vec::new();
    for &(column, value) in values {
        let Some(value) = value.rounded().filter(|&value| value != 0) else { continue };
        counts.push((column, u64::try_from(value).map_err(|_| Breach::Bound { column, value })?));
    }
    first_breach(program, &counts).map_or(Ok(()), Err)?;
    counts.sort_unstable();
    Ok(counts)
}

/// The first bound, or else the first row, that these pairs of column and value break.
pub(super) fn first_breach(program: &Program, counts: &[(usize, u64)]) -> Option<Breach> {
    let mut activities = vec![0i128; program.rows()];
    for &(column, count) in counts {
        let value = i128::from(count);
        if count > upper(program, column) {
            return Some(Breach::Bound { column, value });
        }
        program.entries(column, |row, coefficient| {
            activities[row] = activities[row].saturating_add(i128::from(coefficient) * value);
        });
    }
    activities.into_iter().enumerate().find_map(|(row, activity)| {
        let Row { relation, rhs, .. } = program.row(row);
        let is_met = holds(relation, activity.saturating_sub(rhs.into()), 0);
        (!is_met).then_some(Breach::Row { row, activity })
    })
}

/// The rows that `values` break even if each is off by `error(value)`, or `None` if they break a
/// bound.
pub(super) fn broken_rows(
    program: &Program,
    values: &[(usize, ColumnValue)],
    error: impl Fn(f64) -> f64,
) -> Option<Vec<usize>> {
    let mut sums = vec![(0.0, error(0.0)); program.rows()];
    for &(column, value) in values {
        let value = value.approximate();
        let error = error(value);
        if value + error < 0.0 || value - error > upper(program, column) as f64 {
            return None;
        }
        program.entries(column, |row, coefficient| {
            sums[row].0 += coefficient as f64 * value;
            sums[row].1 += (coefficient as f64).abs() * error;
        });
    }
    let is_broken = |&row: &usize| {
        let (activity, error) = sums[row];
        !holds(program.row(row).relation, activity - program.row(row).rhs as f64, error)
    };
    Some((0..program.rows()).filter(is_broken).collect())
}

pub(super) fn upper(program: &Program, column: usize) -> u64 {
    program.column(column).upper.unwrap_or(u64::MAX)
}

/// Whether a row that exceeds its right-hand side by `excess` holds, give or take `error`.
fn holds<T>(relation: Relation, excess: T, error: T) -> bool
where
    T: Copy + PartialOrd + std::ops::Neg<Output = T>,
{
    match relation {
        Relation::AtLeast => excess >= -error,
        Relation::AtMost => excess <= error,
        Relation::Equal => excess >= -error && excess <= error,
    }
}

/// The objective value, in the units of the model's files.
pub(super) fn cost(program: &Program, values: &[(usize, ColumnValue)]) -> f64 {
    let costs = values.iter().filter_map(|&(column, value)| {
        Some(program.column(column).cost? as f64 * value.approximate())
    });
    program.written_value(costs.sum())
}

/// Whether two objective values are the same but for a solver's noise and printing.
pub(super) fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-5 * a.abs().max(b.abs()) + 1e-6
}
