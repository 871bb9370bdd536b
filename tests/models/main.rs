//! Models and the built-in solver, against enumeration, real solvers and VPSolver.

#[path = "../common/mod.rs"]
mod common;

mod balance;
mod conflicts;
mod digests;
mod formulations;
mod jobs;
mod main_job;
mod mapping;
mod prune;
mod real_solvers;
mod research;
mod sheets;
mod solve;
mod soundness;
mod views;
mod vpsolver;
