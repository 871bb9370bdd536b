//! The command as users run it: reports, archives, other solvers, limits and the manual.

#[path = "../common/mod.rs"]
mod common;

mod archive;
mod docs;
mod external;
mod install;
mod limits;
mod reports;
mod study;
