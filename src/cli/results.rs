//! The results table of an archive, for `arcpack sol2patterns ARCHIVE SOLUTIONS`.

use std::path::Path;

use arcpack::{Error, Result};

use super::console::Console;
use super::report_options::ReportOptions;

pub fn run(_archive: &Path, _solutions: &Path, _: &ReportOptions, _: &Console) -> Result<()> {
    Err(Error::usage("not available yet"))
}
