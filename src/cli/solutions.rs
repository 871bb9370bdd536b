//! The results table of an archive, for `arcpack sol2patterns ARCHIVE SOLUTIONS`.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::report_options::ReportOptions;
use crate::archive::{Archive, ResultsTable};
use crate::text::counted;
use crate::{Error, Result};

pub fn run(root: &Path, solutions: &Path, report: &ReportOptions, console: &Console) -> Result<()> {
    console.stop_watchdog();
    let archive = Archive::open(root)?;
    report.ensure_table()?;
    if solutions.is_file() {
        return Err(Error::usage("an archive goes with a folder of solutions, not with one file")
            .help("for one solution, give the .afg file of its model in place of the archive"));
    }
    if !ResultsTable::FORMATS.contains(&report.format()) {
        return Err(Error::usage("the results table comes as text, json or csv"));
    }
    if report.output.as_deref().is_some_and(|output| archive.owns(output)) {
        return Err(Error::usage("the table would pass for a file of the archive")
            .help("give the output another name"));
    }
    report.check(&[], console)?;
    let table = console.work(|control| archive.results(solutions, control))?;
    report.check(&table.inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(), console)?;
    table.warnings.iter().for_each(|warning| console.warn(warning));
    console.emit(report.destination().as_ref(), table.report(report.format()))?;
    if let Some(first) = table.unmatched.first() {
        console.notice(format_args!(
            "skipped {} named after no result, such as {first}; the solution of \
             MODEL/PATH.lp in the archive is MODEL/PATH.sol",
            counted(table.unmatched.len(), "file"),
        ));
    }
    console.say(table.tally());
    table.verdict()
}
