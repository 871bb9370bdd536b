//! `arcpack sol2patterns`.

use arcpack::{Error, Result};

use super::console::Console;

/// Read a solver's solution back into bin patterns
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
