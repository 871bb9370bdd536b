//! `arcpack verify`.

use arcpack::{Error, Result};

use super::console::Console;

/// Check an archive against its records
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
