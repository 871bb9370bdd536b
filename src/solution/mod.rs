//! From a solver's values to a checked packing in the user's terms.

mod assemble;
mod check;
mod packing;
mod read;
mod verdict;

pub use packing::{Packing, Pattern, Placement, Status};
pub use verdict::{Claim, Reason, Rejection, Verdict};

pub(crate) use assemble::assemble;
