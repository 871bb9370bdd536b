//! `arcpack convert`.

use arcpack::{Error, Result};

use super::console::Console;

/// Write an instance in another format
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
