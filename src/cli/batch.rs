//! `arcpack batch`.

use arcpack::{Error, Result};

use super::console::Console;

/// Build the models of an experiment into an archive
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
