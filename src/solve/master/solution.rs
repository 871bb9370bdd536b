//! A solution of the master's LP, with the basis from which a similar LP can start.

use std::sync::Arc;

use crate::solve::tuning::INTEGRALITY;

#[derive(Clone)]
pub struct MasterSolution<Pattern> {
    /// The patterns in use, with their numbers of bins.
    pub used: Vec<(Arc<Pattern>, f64)>,
    /// Per skip, the pieces, and per exchange, how often it is made.
    pub skipped: Vec<f64>,
    pub exchanged: Vec<f64>,
    /// Every pattern of the restricted master, and whether it is basic.
    pub columns: Vec<(Arc<Pattern>, bool)>,
    /// The other basic variables.
    pub basics: Vec<Auxiliary>,
    /// In units of cost: `y` per row, and `w` per bin type. In a start, later ones may be missing.
    pub duals: Vec<f64>,
    pub bin_duals: Vec<f64>,
}

/// A variable of the master that is not a pattern.
#[derive(Clone, Copy)]
pub enum Auxiliary {
    RowSlack(usize),
    BinSlack(usize),
    Skip(usize),
    /// The exchange from this row.
    Exchange(usize),
}

/// The fractional part of `value`, unless it is a whole number within the tolerance.
pub fn fraction(value: f64) -> Option<f64> {
    Some(value.fract()).filter(|fraction| (INTEGRALITY..1.0 - INTEGRALITY).contains(fraction))
}

/// `value` rounded down, unless it is within the tolerance of the next whole number.
pub fn whole(value: f64) -> u64 {
    (value + INTEGRALITY) as u64
}

impl<Pattern> Default for MasterSolution<Pattern> {
    fn default() -> Self {
        let (used, skipped, exchanged, columns, basics, duals, bin_duals) = Default::default();
        Self { used, skipped, exchanged, columns, basics, duals, bin_duals }
    }
}

impl<Pattern> MasterSolution<Pattern> {
    /// The patterns in use whose number of bins is not whole.
    pub fn fractional(&self) -> impl Iterator<Item = (&Pattern, f64)> {
        let fractional = self.used.iter().filter(|used| fraction(used.1).is_some());
        fractional.map(|(pattern, value)| (&**pattern, *value))
    }
}
