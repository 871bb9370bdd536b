//! The hidden subcommands by which a study runs arcpack itself.

use std::io;
use std::path::PathBuf;

use super::console::Console;
use crate::{Result, external, study};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run and watch the commands that standard input asks for
    #[command(hide = true)]
    Supervise { folder: PathBuf },
    /// Solve the instance of a mapping file with the built-in solver
    #[command(hide = true)]
    SolveStored { mapping: PathBuf, report: PathBuf },
}

pub fn run(command: Command, console: &Console) -> Result<()> {
    match command {
        Command::Supervise { folder } => console.work(|control| {
            external::serve(io::stdin(), io::stdout(), &folder, control);
            Ok(())
        }),
        Command::SolveStored { mapping, report } => console
            .emit(None, console.work(|control| study::solve_stored(&mapping, &report, control))?),
    }
}
