//! Compiles bin packing, cutting stock and multiple-choice vector packing instances into arc-flow
//! models, and any solver's solution back into bins.
//!
//! | To | Use |
//! |---|---|
//! | State a job | [`Instance::new`], or [`Instance::open`] for a file |
//! | Get an answer with no other solver | [`solve`] |
//! | Make and write a model | [`Model::compile`], [`Model::write`], [`Model::save`] |
//! | Read a solver's answer | [`Model::open`], [`Model::decode_file`], [`Model::decode_values`] |
//! | Show it | The fields of [`Packing`], or [`Packing::report`] |
//! | Limit, watch or cancel the work | [`Control`] |
//!
//! The library never prints or exits. A program written against the items documented here keeps
//! working in every later release.
//!
//! ```
#![doc = include_str!("../examples/round_trip.rs")]
//! ```
//!
//! The method is that of F. Brandão, *VPSolver 3: Multiple-choice Vector Packing Solver*,
//! [arXiv:1602.04876](https://arxiv.org/abs/1602.04876).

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

pub use control::{Control, Progress};
pub use error::{Error, ErrorKind, Result};
pub use graph::{Compression, Stage};
pub use instance::{Bin, InputFormat, Instance, Item, ReadOptions};
pub use model::{Formulation, Model, ModelFormat, ModelOptions, StartFormat};
pub use report::{DrawingFormat, ReportFormat};
pub use rust_decimal::Decimal;
pub use solution::{Packing, Pattern, Placement, Status};
pub use solve::solve;

/// What the `arcpack` command needs beyond the library. Like every item that is hidden from the
/// documentation, it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::archive::{
        Archive, BatchOptions, BatchReport, Experiment, ResultsTable, Setback, Shard, Verification,
    };
    pub use crate::error::printable;
    pub use crate::external::{ExternalSolve, ExternalSolver};
    pub use crate::instance::number::parse_decimal;
    pub use crate::io::name::{ending, is_gzip};
    pub use crate::io::output::{Output, ensure_distinct};
    pub use crate::report::Inspection;
    pub use crate::solution::{Claim, Reason, Rejection, Verdict};
    pub use crate::text::{bytes, counted, grouped, nearest};
}
