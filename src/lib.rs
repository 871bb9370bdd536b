//! Compiles packing instances into arc-flow models, and solutions back into bins.
#![allow(dead_code, unused_imports)]

mod control;
mod error;
mod graph;
mod instance;
mod io;
mod parallel;
mod problem;
mod solution;
mod solve;
mod text;

pub use control::{Control, Progress};
pub use error::{Error, ErrorKind, Result};
pub use graph::{Compression, Stage};
pub use instance::*;
pub use rust_decimal::Decimal;
pub use solution::{Packing, Pattern, Placement, Status};
pub use solve::*;
