//! Other programs: running a MIP solver's command on a model, and answering as VPSolver does.

mod commands;
mod incumbents;
mod kept;
mod process;
mod run;
mod solve;
mod vpsolver;

pub use commands::ExternalSolver;
pub use kept::KeptFolder;
pub use solve::{ExternalSolve, ModelSource};
