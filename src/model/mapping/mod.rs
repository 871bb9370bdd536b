//! The mapping file: VPSolver's `.afg`, followed by a trailer of our own.
//!
//! It alone is enough to restore a model and decode its solutions, so it stores results (the
//! lowered problem, the program, the way back) and never relies on a later release to compute them
//! alike. `docs/mapping.md` describes the format.

mod earlier;
mod instance;
mod layout;
mod lines;
mod problem;
mod read;
mod trailer;
mod write;

pub(super) use write::document;

/// How our files begin. VPSolver's lack the space, which tells one of theirs from one of ours that
/// was cut off just before its trailer.
const OPENING: &str = "#INSTANCE_BEGIN# \n";

/// Stands before the blocks of a program that is more than a graph and its demands. VPSolver
/// refuses the file there, and would otherwise write another model.
const OPTIONAL: &str = "#OPTIONAL_PIECES#";
