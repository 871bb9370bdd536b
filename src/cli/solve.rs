//! `arcpack solve`.

use arcpack::{Error, Result};

use super::console::Console;

/// Find the cheapest packing
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
