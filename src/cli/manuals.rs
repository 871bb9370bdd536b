//! `arcpack manuals`.

use arcpack::{Error, Result};

use super::console::Console;

/// Write shell completions and man pages
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
