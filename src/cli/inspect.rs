//! `arcpack inspect`.

use arcpack::{Error, Result};

use super::console::Console;

/// Describe an instance or a mapping file
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
