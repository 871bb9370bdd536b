//! The options of the subcommands that read an instance.

use std::path::Path;

use arcpack::{Instance, Result};

use super::console::Console;

#[derive(clap::Args)]
#[command(next_help_heading = "Instance options", about = None)]
pub struct InstanceOptions {}

impl InstanceOptions {
    /// The files that reading `path` reads, which no output may replace.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        vec![path]
    }

    /// Reads the instance, and prints its notices.
    pub fn read(&self, path: &Path, _console: &Console) -> Result<Instance> {
        Instance::open(path)
    }
}
