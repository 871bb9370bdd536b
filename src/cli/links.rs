//! `arcpack links`.

use arcpack::{Error, Result};

use super::console::Console;

/// The names under which the program acts as that subcommand.
pub const NAMES: &[&str] = &["vbp2lp", "sol2patterns"];

/// Make links under the names of VPSolver's commands
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
