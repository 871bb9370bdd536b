//! The constants of the search for layouts. They affect speed, and no proof depends on one.
//!
//! Work is in the units of [`Meter`](crate::solve::Meter): roughly nanoseconds.

// Rounds

/// The least and the most work that a strategy gets between two exchanges of plans and bounds.
pub const FIRST_ROUND: u64 = 200_000;
pub const LONGEST_ROUND: u64 = 50_000_000;
/// A shorter round is not worth a thread.
pub const PARALLEL_ROUND: u64 = 2_000_000;
/// The work between two plans that are shown, per piece on their patterns.
pub const REPORT_WORK: u64 = 50_000;

// The greedy plan

/// The sheet types that are tried for each sheet.
pub const GREEDY_SHEET_TYPES: usize = 6;
/// About the most items that are tried in vain on one sheet.
pub const GREEDY_MISSES: usize = 200;

// Ruin and recreate. Penalties and temperatures are in areas of the largest sheet.

/// The sheets and the pieces of a plan that are rearranged, and those that it may take in.
pub const REARRANGED_SHEETS: usize = 300;
pub const REARRANGED_PIECES: usize = 5_000;
pub const LEFT_OVER_PIECES: usize = 200;
/// The work after which an attempt starts again from the best plan. A partial job changes its
/// goal sooner.
pub const ATTEMPT_WORK: u64 = 2_000_000_000;
pub const PARTIAL_ATTEMPT_WORK: u64 = 50_000_000;
/// A miss is made into a plan if it leaves over less than this share of the last one that was.
pub const NEARER_MISS: f64 = 0.9;
/// The most sheets that a step ruins, and the others on which it looks for room.
pub const RUINED_SHEETS: usize = 3;
pub const OTHER_SHEETS: usize = 3;
/// The pieces that are taken from anywhere on a sheet, on average.
pub const SCATTERED_PIECES: usize = 3;
/// The sheet types that are looked at for a new sheet.
pub const SHEET_TYPES_TRIED: usize = 50;
/// A piece may count as this much larger when the order is drawn.
pub const ORDER_NOISE: f64 = 0.6;
/// The chance of overlooking the best place so far.
pub const BLINK_CHANCE: f64 = 0.02;
/// The weight of the free rectangles' value beside the penalties.
pub const WASTE_WEIGHT: f64 = 0.6;
/// A step is given up once its penalties have grown by this, which the waste seldom makes good.
pub const LARGEST_GAIN: f64 = 0.02;
/// The factor on the penalty of a piece for each step that it stays left over, and its ceiling.
pub const PENALTY_GROWTH: f64 = 1.0001;
pub const LARGEST_PENALTY: f64 = 1e6;
/// The temperature falls from the first by a factor of `1 + COOLING`, in so many steps.
pub const FIRST_TEMPERATURE: f64 = 0.0005;
pub const COOLING: f64 = 7.0;
pub const COOLING_STEPS: u64 = 20_000;

// The last offcut

/// The work for all groups together, and the least number of attempts that a group's is cut into.
pub const OFFCUT_WORK: u64 = 200_000_000;
pub const OFFCUT_ATTEMPTS: u64 = 8;
/// The work of an attempt in a small job, per pair of its pieces.
pub const SETTLING_WORK: u64 = 5_000;
/// Few sheets of one pattern are rearranged, since each then becomes a set-up of its own.
pub const OFFCUT_SHEETS: usize = 12;

// The complete search

/// The most pieces for which it is tried.
pub const EXACT_PIECES: usize = 30;
/// The work for the layout of one sheet at first, and that at which the search gives up.
pub const FIRST_LAYOUT_WORK: u64 = 100_000;
pub const MOST_LAYOUT_WORK: u64 = 400_000_000;
pub const REMEMBERED_LAYOUTS: usize = 20_000;

// The linear relaxation

/// With more items and sheet types, it is not solved in any useful time.
pub const MOST_LP_ROWS: usize = 1_000;
/// See [`Accuracy::tolerance`](crate::solve::master::Accuracy::tolerance).
pub const LP_TOLERANCE: f64 = 0.01;
/// The most cells along a side. Every number up to 10 divides it, so equal parts lose nothing.
pub const MOST_CELLS: u64 = 5_040;
/// Pricing gives up beyond this memory.
pub const MOST_TABLE_BYTES: usize = 100_000_000;
/// The patterns that pricing gives per sheet type and first cut.
pub const LAYOUTS_PER_SHEET: usize = 4;
/// The strips after which the rest of a sheet is filled anew, to keep to the demands.
pub const REFILLED_STRIPS: usize = 6;
/// The most nodes that branching on the numbers of sheets keeps.
pub const MOST_COUNT_NODES: usize = 1_000;
/// The other patterns that a dive may try on one path, and the dead ends after which it stops.
pub const DIVE_CHANGES: usize = 2;
pub const DIVE_FAILURES: usize = 2;
/// What chance may add to the fraction by which a pattern is chosen.
pub const DIVE_NOISE: f64 = 0.6;
