//! Instance files: one reader for each format, the choice among them, and the writers.

mod benchmarks;
mod input;
mod read;
pub(crate) mod tokens;
mod toml;
pub(crate) mod vbp;
mod write;

pub use self::input::Input;
pub use self::read::{Loaded, Preview};
