//! From a solver's values to a checked packing in the user's terms.

mod assemble;
mod audit;
mod block;
mod check;
mod check_balance;
mod decode;
mod diagnose;
mod given;
mod packing;
mod read;
mod sheets;
mod start;
mod verdict;

pub use decode::SolutionFile;
pub use packing::{Packing, Pattern, Pieces, Placement, Preferred, Status};
pub use read::is_solution;
pub use sheets::{Cut, CuttingPlan, PlacedPiece, Rectangle};
pub use verdict::{Claim, Reason, Rejection, Verdict};

pub(crate) use assemble::assemble;
pub(crate) use given::check_each_bin;
pub(crate) use sheets::assemble_sheets;
pub(crate) use start::spare_bins;
