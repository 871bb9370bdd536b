//! The objective of a balanced job, whose problem has bin types for each [level](Problem::levels).
//!
//! A binary column `y[l]` says that the largest load reaches the level `l`, and costs the step up to
//! it. All bins come from the highest level that is reached:
//!
//! ```text
//! minimise   the sum of  (load[l] - load[l-1]) y[l]
//!            y[0] >= 1
//!            bins[t, l] <= quantity[t] (y[l] - y[l+1])      for each bin type t and level l
//! ```
//!
//! So a branch on one column halves the levels, as a bisection would.

use super::program::{Column, ExtraColumn, Relation, Role, Row, RowName, Terms};
use crate::problem::Problem;

/// Adds those rows. Returns the terms of each bin type, and the column of each level.
pub(super) fn choose_one(problem: &Problem, rows: &mut Vec<Row>) -> (Vec<Terms>, Vec<ExtraColumn>) {
    let first_row = rows.len();
    let row_of = |bin: usize| (first_row + bin) as u32;
    let stock_row = |bin| Row { name: RowName::Quantity(bin), relation: Relation::AtMost, rhs: 0 };
    rows.extend((0..problem.bins.len()).map(stock_row));
    rows.push(Row { name: RowName::LowestLevel, relation: Relation::AtLeast, rhs: 1 });

    let stock = |bins: std::ops::Range<usize>, sign: i64| {
        let quantity = |bin: usize| problem.bins[bin].quantity.unwrap_or(0).cast_signed();
        bins.map(move |bin| (row_of(bin), sign * quantity(bin))).filter(|entry| entry.1 != 0)
    };
    let (mut columns, mut below, mut load_below) = (Vec::new(), 0..0, 0);
    for bins in problem.levels() {
        let (own, load) = (below.end..below.end + bins.len(), bins[0].cost);
        let lowest = below.is_empty().then_some((row_of(problem.bins.len()), 1));
        let entries = stock(below, 1).chain(stock(own.clone(), -1)).chain(lowest).collect();
        let column = Column { cost: Some(load - load_below), upper: Some(1) };
        columns
            .push(ExtraColumn { role: Role::Level(own.start), terms: Terms { column, entries } });
        (below, load_below) = (own, load);
    }
    let bins = problem.bins.iter().enumerate().map(|(at, bin)| Terms {
        column: Column { cost: None, upper: bin.quantity },
        entries: vec![(row_of(at), 1)],
    });
    (bins.collect(), columns)
}
