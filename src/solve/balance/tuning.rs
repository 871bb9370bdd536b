//! The constants of balancing that only affect speed and evenness. No proof depends on one.
//!
//! Work is in the units of [`Meter`](crate::solve::Meter): roughly nanoseconds.

/// The most sums of pieces that are listed, and the most steps in listing them. More are so dense
/// that a common divisor says nearly as much.
pub const MOST_SUMS: usize = 1 << 18;
pub const LISTING_WORK: usize = 2_000_000;

/// The moves that an exchange chooses from at first and at most. Each step takes four times the work.
pub const FIRST_WIDTH: usize = 12;
pub const WIDTH_STEP: usize = 4;
pub const MOST_WIDTH: usize = 28;

/// The work for pairs of bins before anything else is tried, and for evening out the best packing.
pub const PAIRS_WORK: u64 = 200_000_000;
/// The work of one question to the exact solver in the first round, and its factor per round.
pub const FIRST_QUESTION_WORK: u64 = 2_000_000;
pub const GROWTH: u64 = 3;
/// The questions that may stay open in a round.
pub const OPEN_QUESTIONS: usize = 3;
/// The work of the local search in a round, as a multiple of that of a question.
pub const LOCAL_SHARE: u64 = 2;
