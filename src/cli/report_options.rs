//! The options of the subcommands that print a packing.

use std::path::{Path, PathBuf};

use arcpack::{Instance, Packing, Result};

use super::console::Console;

#[derive(clap::Args)]
#[command(about = None)]
pub struct ReportOptions {
    /// Write the report to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl ReportOptions {
    /// Refuses an output that would replace one of `inputs`. Call it before long work.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        arcpack::internal::ensure_distinct(inputs, self.output.as_deref().as_slice())
    }

    pub fn emit(&self, packing: &Packing, _instance: &Instance, console: &Console) -> Result<()> {
        console.emit(self.output.as_deref(), format!("{packing:?}\n"))
    }
}
