//! `arcpack draw`.

use arcpack::{Error, Result};

use super::console::Console;

/// Draw a small graph
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
