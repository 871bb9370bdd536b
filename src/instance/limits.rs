//! The largest instances that are accepted. Each limit is far above real use.

/// Bytes in an instance file, before and after gunzipping.
pub(crate) const FILE_BYTES: u64 = 256_000_000;
pub(crate) const DIMENSIONS: usize = 10_000;
pub(crate) const BIN_TYPES: usize = 10_000;
/// Items, and also the options of all items together.
pub(crate) const ITEMS: usize = 1_000_000;
