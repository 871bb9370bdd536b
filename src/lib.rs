//! Compiles packing instances into arc-flow models, and solutions back into bins.
#![allow(dead_code, unused_imports)]

mod archive;
mod compile;
mod control;
mod error;
mod external;
mod graph;
mod instance;
mod io;
mod model;
mod parallel;
mod problem;
mod report;
mod solution;
mod solve;
mod text;

pub use archive::*;
pub use control::{Control, Progress};
pub use error::{Error, ErrorKind, Result};
pub use external::*;
pub use graph::*;
pub use instance::*;
pub use model::*;
pub use report::*;
pub use rust_decimal::Decimal;
pub use solution::*;
pub use solve::*;

/// What the `arcpack` command needs beyond the library. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::printable;
    pub use crate::io::output::{Output, ensure_distinct};
    pub use crate::text::{bytes, counted, grouped, nearest};
}
