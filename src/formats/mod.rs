//! Instance files: one reader for each format, the choice among them, and the writers.

mod benchmarks;
mod collection;
mod conflicts;
mod input;
mod numbers;
mod read;
mod recognise;
pub(crate) mod stock;
mod survey;
pub(crate) mod tokens;
mod toml;
pub(crate) mod vbp;
mod write;

#[cfg(feature = "cli")]
pub(crate) use self::collection::Collection;
pub use self::input::Input;
pub use self::read::{Loaded, Preview};
pub use self::survey::{Survey, list_rows, survey};
