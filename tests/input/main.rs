//! Reading: instances, lists and solvers' solutions, whole and damaged.

#[path = "../common/mod.rs"]
mod common;

mod cases;
mod damage;
mod durations;
mod instances;
mod lists;
mod options;
mod solutions;
