//! Column generation for any kind of pattern, with a lower bound in exact arithmetic.
//!
//! A *pattern* is one way to fill one bin. The master problem (Gilmore and Gomory, 1961) chooses
//! the number `x[p]` of bins that are filled by each pattern, and the number `z[s]` of pieces that
//! each *skip* leaves unpacked:
//!
//! ```text
//! minimise    Σ cost[type(p)] x[p] + Σ cost[s] z[s]
//!
//! subject to  Σ a[i][p] x[p] + Σ a[i][s] z[s]  ≥, = or ≤  left[i]   per row i,      dual value y[i]
//!             least[t]  ≤  Σ x[p] over p of type t  ≤  most[t]      per bin type t, dual value w[t]
//!             0 ≤ x[p],   0 ≤ z[s] ≤ count[s]
//! ```
//!
//! The *profit* of a pattern is `Σ a[i][p] y[i]`, and its reduced cost is
//! `cost[type(p)] - w[type(p)] - profit`. The patterns are too many to list, so a [`Pricer`] is
//! asked for the most profitable ones, until none has a negative reduced cost.
//!
//! Nothing here knows what a pattern looks like, or assumes that a part of a pattern is one too. A
//! kind of problem states a [`MasterProblem`], implements [`Pricer`] and runs a
//! [`ColumnGeneration`]. `tests.rs` does that for a small kind whose patterns carry a layout.

mod cover;
mod generation;
mod problem;
mod proof;
mod restricted;
mod solution;
#[cfg(test)]
mod tests;

use super::meter::Meter;
use crate::error::Result;
pub use generation::{Accuracy, ColumnGeneration, Proving};
pub use problem::{BinStock, Cost, INFEASIBLE, MasterProblem, MasterRow, RowSense, Skip};
pub use proof::{Estimate, Proof};
pub use solution::{Auxiliary, MasterSolution, fraction, whole};

/// All that column generation needs to know about a kind of pattern.
pub trait Pricer {
    /// The contents of one bin, with whatever layout this kind needs. The master only stores it.
    type Pattern;

    /// What the master sees of `pattern`.
    fn column(&self, pattern: &Self::Pattern) -> MasterColumn;

    /// Per row, an upper bound on its coefficient in any pattern. The dual values are scaled by
    /// these, so that every profit lies within ±2^53 and is exact in an `i64` and in an `f64`.
    fn largest_coefficients(&self) -> Vec<f64>;

    /// Finds profitable patterns, and bounds the profit of all patterns.
    fn price(&mut self, query: &Query, meter: &mut Meter) -> Result<Priced<Self::Pattern>>;
}

/// A pattern as a column of the master problem.
pub struct MasterColumn {
    pub bin: usize,
    /// Rows with their coefficients, each row once. The master adds [`BinStock::rows`] by itself,
    /// here and in every profit that a pricer is given or gives.
    pub entries: Vec<(usize, u64)>,
}

/// One pricing problem.
pub struct Query<'a> {
    /// Per row, its dual value, scaled and rounded to a whole number.
    pub duals: &'a [i64],
    /// Per bin type, the profit above which a pattern has a negative reduced cost.
    pub break_even: &'a [f64],
    /// The work that the search of each bin type may take. It grows if answers stay inexact.
    pub work: u64,
    /// The master's work since the last query. Beside a slow master, a longer search costs little.
    pub master_work: u64,
}

/// The answer to a [`Query`].
pub struct Priced<Pattern> {
    /// The best patterns found. The master keeps those with a negative reduced cost.
    pub patterns: Vec<Pattern>,
    /// Per bin type in stock, a profit that none of its patterns exceeds. **Every proof rests on
    /// this.** If a type has no pattern at all, any number is true, and -2^53 is the strongest.
    pub max_profits: Vec<i64>,
    /// Whether more work would find no better pattern with a negative reduced cost.
    pub is_exact: bool,
    /// Per bin type, a guess at the best profit, where a search was cut short far below its bound.
    /// It only steers the smoothing of the dual values.
    pub estimated_profits: Vec<Option<i64>>,
    /// A proof for other dual values, if the search came by one. The better bound is kept.
    pub other_proof: Option<Proof>,
}

impl<Pattern> Priced<Pattern> {
    /// An exact answer for so many bin types, with no pattern yet and every bound at 0.
    pub fn new(bins: usize) -> Self {
        Self {
            patterns: Vec::new(),
            max_profits: vec![0; bins],
            is_exact: true,
            estimated_profits: vec![None; bins],
            other_proof: None,
        }
    }
}
