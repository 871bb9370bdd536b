//! The constants of the search for layouts. They affect speed, and no proof depends on one.

/// The sheet types that the greedy plan tries for each sheet.
pub const GREEDY_SHEET_TYPES: usize = 6;
/// About the most items that it tries in vain on one sheet.
pub const GREEDY_MISSES: usize = 200;
