//! The largest instances that are accepted, and the memory that one takes. Each limit is far above
//! real use.

use crate::error::{Error, Result};
use crate::instance::{Bin, Instance, Item};
use crate::text::grouped;

/// Bytes in an instance file, before and after gunzipping.
pub(crate) const FILE_BYTES: u64 = 256_000_000;
/// Dimensions, with those that side constraints add.
pub(crate) const DIMENSIONS: usize = 10_000;
pub(crate) const BIN_TYPES: usize = 10_000;
/// Items, and also the options of all items together.
pub(crate) const ITEMS: usize = 1_000_000;
pub(crate) const CONFLICTS: usize = 1_000_000;
/// The demands of all items together.
pub(crate) const PIECES: u64 = i64::MAX as u64;
/// The numbers in all sizes and capacities: vectors times dimensions.
pub(crate) const NUMBERS: usize = 50_000_000;
/// Bins in a balanced job. A packing lists each of them.
pub(crate) const BALANCED_BINS: u64 = 100_000;
/// Items in a job of sheets.
pub(crate) const SHEET_ITEMS: usize = 20_000;
/// Its groups times the bin types that serve any group. The solver has a sheet type for each pair.
pub(crate) const SHEET_PAIRS: usize = 100_000;
/// The pieces that one sheet could hold. A layout lists each of them.
pub(crate) const SHEET_PIECES: u64 = 10_000;

/// Refuses too many options, and too many numbers in the vectors of bins and options.
pub(crate) fn vectors(bins: usize, options: usize, dimensions: usize) -> Result<()> {
    at_most(ITEMS, options, "options")?;
    at_most(NUMBERS, (bins + options).saturating_mul(dimensions), "numbers in sizes and capacities")
}

/// Refuses another of `things`, a plural, after `count` of them, where the rest are not counted.
pub(crate) fn one_more(limit: usize, count: usize, things: &str) -> Result<()> {
    if count < limit {
        return Ok(());
    }
    Err(Error::limit(format!("there are more {things} than the limit of {}", grouped(limit))))
}

/// Refuses more than `limit` of `things`, a plural.
pub(crate) fn at_most(
    limit: impl TryInto<u128>,
    count: impl TryInto<u128>,
    things: &str,
) -> Result<()> {
    let limit = limit.try_into().unwrap_or(u128::MAX);
    let count = count.try_into().unwrap_or(u128::MAX);
    if count <= limit {
        return Ok(());
    }
    Err(Error::limit(format!(
        "{} {things} are past the limit of {}",
        grouped(count),
        grouped(limit)
    )))
}

impl Instance {
    /// The bytes that it takes.
    pub(crate) fn memory(&self) -> usize {
        let (bins, items) =
            (self.bins.iter().map(Bin::memory), self.items.iter().map(Item::memory));
        bins.chain(items).sum::<usize>() + size_of_val(&self.conflicts[..])
    }
}
