//! The constants that only affect speed. No proof depends on one.
//!
//! Work is in the units of [`Meter`](crate::solve::Meter): roughly nanoseconds.

/// The work of the first round, and of the longest. Between them it is a quarter of all so far.
pub const FIRST_ROUND: u64 = 400_000;
pub const LONGEST_ROUND: u64 = 200_000_000;
/// The first search without the least loads gets this work, and each later one so many times more.
pub const FIRST_RELAXED_WORK: u64 = 2_000_000;
pub const RELAXED_GROWTH: u64 = 4;

/// The cells per lot that a table starts with, and the most in all the tables of a bin type.
pub const FEWEST_CELLS: u64 = 256;
pub const TABLE_CELLS: usize = 1 << 23;
pub const MOST_TABLES: usize = 4;
/// The most patterns that one round of pricing gives per bin type.
pub const PATTERNS_PER_ROUND: usize = 120;
/// The work of the search for each of them.
pub const SHORT_SEARCH: u64 = 20_000;
/// See [`Accuracy::tolerance`](crate::solve::master::Accuracy::tolerance).
pub const NODE_TOLERANCE: f64 = 0.1;

/// The memory of open nodes from which the search goes depth first.
pub const TREE_BYTES: usize = 200_000_000;
/// The most times that one path of a dive passes over the best pattern, and the nodes of a dive.
pub const DISCREPANCIES: usize = 2;
pub const DIVE_NODES: usize = 500;
/// The work after which the first dive leaves a node's LP unfinished.
pub const DIVE_WORK: u64 = 50_000_000;

/// A greedy bin is given up once so many clusters could not join it.
pub const GREEDY_REFUSALS: usize = 1_000;
/// The most bins that lack load in one local search, and about the most others.
pub const MENDED_BINS: u64 = 2_000;
/// The most empty bins that a local search for a `min_load` is given besides.
pub const MORE_BINS: u32 = 8;
/// What a piece in the pool is worth beside one in a bin that lacks it. It keeps covered bins from
/// taking pieces that they do not need.
pub const POOL_REWARD: f64 = 0.01;
