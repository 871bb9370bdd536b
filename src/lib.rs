//! Compiles bin packing, cutting stock and multiple-choice vector packing instances into arc-flow
//! models, and any solver's solution back into bins.
//!
//! | To | Use |
//! |---|---|
//! | State a job | [`Instance::new`], [`Instance::open`] for a file, or an [`Input`] for bytes |
//! | Get an answer with no other solver | [`solve`], [`solve_watching`] |
//! | Make and write a model | [`Model::compile`], [`Model::write`], [`Model::save`] |
//! | Hand it to a solver's library | Its [`Variable`]s, [`Constraint`]s, [`Coefficient`]s and [`FlowArc`]s |
//! | Make packing one part of your own model | [`Instance::block`] |
//! | See what its columns are, or start from your own packing | [`Model::legend`], [`Model::encode`] |
//! | Get the LP bound and its prices | [`relax()`] |
//! | Read a solver's answer | [`Model::open`], [`Model::decode_file`], [`Model::decode_values`] |
//! | Show it | The fields of [`Packing`], or [`Packing::report`] |
//! | See its size and simple bounds | [`Inspection`] |
//! | Limit, watch or cancel the work | [`Control`] |
//!
//! The library never prints or exits. A program written against the items documented here keeps
//! working in every later release. With `default-features = false` it builds without the command
//! line, and for `wasm32`.
//!
//! ```
#![doc = include_str!("../examples/round_trip.rs")]
//! ```
//!
//! The method is that of F. Brandão, *VPSolver 3: Multiple-choice Vector Packing Solver*,
//! [arXiv:1602.04876](https://arxiv.org/abs/1602.04876).

#[cfg(feature = "cli")]
mod archive;
mod block;
#[cfg(feature = "cli")]
mod cli;
mod compile;
mod control;
mod decode;
mod error;
#[cfg(feature = "cli")]
mod external;
mod formats;
mod graph;
mod instance;
mod io;
mod list;
mod model;
mod optimize;
mod options;
mod parallel;
mod prefer;
mod problem;
mod relax;
mod report;
mod restate;
mod save;
mod solution;
mod solve;
#[cfg(feature = "cli")]
mod study;
mod table;
mod text;

pub use block::Block;
pub use control::{Control, Progress};
pub use error::{Choice, Error, ErrorKind, Mention, Message, MessagePart, Result, Warning};
pub use formats::{Input, Loaded, Preview};
pub use graph::{Compression, Stage};
pub use instance::{
    Bin, BinLayout, CutDirection, Instance, Item, Minimize, ObjectiveKind, Preference, Unit,
};
pub use model::{
    ArcKind, Coefficient, Constraint, FlowArc, Formulation, LegendKind, LegendLine, Model,
    ModelFormat, ModelOptions, PriorityFormat, StartFormat, Variable,
};
pub use optimize::{solve, solve_watching};
pub use options::{ColumnRole, ColumnSummary, InputFormat, ListKind, ListSummary, ReadOptions};
pub use relax::{FractionalPattern, Relaxation, relax};
pub use report::{DrawingFormat, Inspection, ReportFormat};
pub use rust_decimal::Decimal;
pub use solution::{
    Cut, CuttingPlan, Packing, Pattern, Pieces, PlacedPiece, Placement, Preferred, Rectangle,
    Status,
};
pub use table::CellValue;

/// What the program, the Python package and the page need beyond the library. It may change in any
/// release.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "cli")]
    pub use crate::cli::{
        limits::default_memory, limits::memory as parse_memory, main as run_command,
    };
    pub use crate::error::printable;
    pub use crate::formats::{Survey, list_rows, survey};
    pub use crate::instance::unit::restate_values;
    pub use crate::io::name::ending;
    pub use crate::io::output::Output;
    pub use crate::list::{ListCells, RowCells};
    pub use crate::model::declared::{declarations, descriptions};
    pub use crate::model::restore_start;
    pub use crate::options::sides_of_a_sheet;
    pub use crate::options::{Declaration, Description, Purpose, RULES, ValueType};
    pub use crate::prefer::apply as apply_preference;
    pub use crate::report::{Page, csv_as_shown, html_page, spell_area};
    pub use crate::restate::lowered;
    pub use crate::save::{
        Destination, FileKind, ModelFiles, check as check_outputs, text as save_text,
    };
    pub use crate::solution::is_solution;
    pub use crate::solution::{Claim, Reason, Rejection, SolutionFile, Verdict};
    pub use crate::text::{counted, text_cell};
}
