//! From a solver's values to a checked packing in the user's terms.

mod assemble;
mod check;
mod packing;
pub(crate) mod read;

pub use packing::{Packing, Pattern, Placement, Status};

pub(crate) use assemble::assemble;
