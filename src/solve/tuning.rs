//! The constants of the shared parts that only affect speed. No proof depends on one.
//!
//! Work is in the units of [`Meter`](super::meter::Meter): roughly nanoseconds.

/// The work between two looks at the caller's limits: a prompt stop, at a negligible cost.
pub const CHECK_INTERVAL: u64 = 1_000_000;
/// The work that first packings may take in all after the caller's limits have run out.
pub const OVERTIME: u64 = 300_000_000;
/// The most branches in the covering knapsack of a bound, and the most supplies for which it
/// branches at all.
pub const COVER_BRANCHES: usize = 2_000;
pub const COVER_SUPPLIES: usize = 64;

// The simplex method

/// How far a value may pass its bound, and a reduced cost fall below zero. Costs are scaled to at
/// most 1.
pub const PRIMAL_TOLERANCE: f64 = 1e-9;
pub const DUAL_TOLERANCE: f64 = 1e-10;
/// Right-hand sides and shifted costs move by this, well above the tolerances, so that no basis is
/// degenerate and the method cannot stall.
pub const PERTURBATION: f64 = 1e-7;
/// A value this near a whole number counts as whole. It is above the error that the perturbation
/// leaves.
pub const INTEGRALITY: f64 = 1e-5;
/// A pivot of the factors is at least this share of its column's largest entry: the usual choice.
pub const PIVOT_THRESHOLD: f64 = 0.1;
/// From this density on, dense elimination is faster than sparse.
pub const DENSE_FROM: f64 = 0.15;
/// The most updates between two factorisations, which bounds the rounding errors.
pub const MOST_ETAS: usize = 150;
/// The steepest-edge weights of new columns that are computed per pivot. Each takes a solve.
pub const NEW_WEIGHTS: usize = 2;
/// After so many pivots of the dual simplex, a cold start is likely quicker.
pub const DUAL_PIVOTS_PER_ROW: usize = 10;

// Column generation

/// The cost of an artificial column, as a multiple of the largest real cost. A low one keeps the
/// dual values small, so the next is tried only if the optimum still uses an artificial column.
pub const BIG_M: [f64; 4] = [1.5, 100.0, 1e5, 1e30];
/// The smoothing factor `α` at first and at most, and the factor on `1 - α` after a round that does
/// not raise the bound.
pub const FIRST_SMOOTHING: f64 = 0.8;
pub const MOST_SMOOTHING: f64 = 0.9995;
pub const SMOOTHING_STEP: f64 = 0.93;
/// A stability centre whose bound is far below the objective is a poor one. So `1 - α` is at least
/// this many times the relative gap, up to a half.
pub const DUALS_PER_GAP: f64 = 10.0;
/// The patterns that a restricted master keeps per row. Each one slows every pivot.
pub const COLUMNS_PER_ROW: usize = 3;
/// The work that pricing gets per bin type in a heuristic round.
pub const PRICING_WORK: u64 = 200_000;
/// The work of proving rounds grows up to this, and beyond it only to half of all work so far.
pub const MOST_PRICING_WORK: u64 = 20_000_000;
/// A proving round is made once the estimated gap is at most this share of the proved gap.
pub const UNPROVED_GAP: f64 = 0.02;
