//! Other programs: running a MIP solver's command on a model, and answering as VPSolver does.
//!
//! [`commands`] says how to call each solver, [`launch`] runs a command, and [`logs`] and [`output`]
//! read what it leaves. None of those decides what an answer is worth: [`solve`] does that for
//! `solve --solver`, and a study for its own runs, which it gives to a [`supervisor`].

pub(crate) mod commands;
mod descendants;
mod incumbents;
mod kept;
mod launch;
mod logs;
mod output;
mod process;
mod run;
mod solve;
mod supervisor;
mod vpsolver;

pub use commands::ExternalSolver;
pub use kept::KeptFolder;
pub(crate) use launch::{Launch, find_program};
pub(crate) use logs::LogFacts;
pub(crate) use output::SolverOutput;
pub use solve::{ExternalSolve, ModelSource};
pub(crate) use supervisor::{RunLimits, SupervisedRun, Supervisor, serve};
