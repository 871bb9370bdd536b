//! VPSolver's commands, with its own arguments.

use arcpack::Result;

use super::console::Console;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command, _console: &Console) -> Result<()> {
    match command {}
}
