//! The answer: which bins to use and what goes in them.

use rust_decimal::Decimal;

/// A packing that meets every demand exactly and has been checked against its instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packing {
    /// Whether the packing is proved to be the cheapest.
    pub status: Status,
    /// The total cost of its bins.
    pub objective: Decimal,
    /// A proved lower bound on the cost of any packing, where one is known.
    pub bound: Option<Decimal>,
    /// The distinct ways in which bins are filled, by bin type and then most used first.
    pub patterns: Vec<Pattern>,
}

/// What is known about a [`Packing`]'s cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The packing is valid; a cheaper one may exist.
    Feasible,
    /// No packing is cheaper.
    Optimal,
}

/// Bins of one type that are filled alike.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pattern {
    /// The position in [`Instance::bins`](crate::Instance::bins).
    pub bin: usize,
    /// The number of such bins.
    pub count: u64,
    /// The sum of the sizes in one bin, per dimension, without kerf.
    pub load: Vec<Decimal>,
    /// The rest of the capacity.
    pub waste: Vec<Decimal>,
    /// What one bin holds. Empty when a solver paid for bins that only held surplus.
    pub items: Vec<Placement>,
}

/// Equal pieces in one bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Placement {
    /// The position in [`Instance::items`](crate::Instance::items).
    pub item: usize,
    /// The position in that item's [`options`](crate::Item::options).
    pub option: usize,
    /// The number of pieces.
    pub count: u64,
}
