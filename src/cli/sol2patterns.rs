//! `arcpack sol2patterns`: a solver's solution to bin patterns.

use std::path::PathBuf;

use super::console::Console;
use super::report_options::ReportOptions;
use super::solutions;
use crate::solution::{SolutionFile, Verdict};
use crate::{Error, ErrorKind, Model, ModelFormat, Result};

const EXAMPLES: &str = "\
Examples:
  arcpack sol2patterns cuts.afg cuts.sol
  arcpack sol2patterns cuts.afg cuts.sol.gz --format csv -o cuts.csv
  lp_solve -fmps cuts.mps | arcpack sol2patterns cuts.afg -
  arcpack sol2patterns archive/ solutions/         a table with a row for each model";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The mapping file (.afg) that was written with the model, or an archive's folder
    graph: PathBuf,
    /// The solution, as written by CBC, COPT, CPLEX, GLPK, Gurobi, HiGHS, lp_solve, MOSEK,
    /// OR-Tools, SCIP or Xpress; may be gzipped, or - for standard input. With an archive, a
    /// folder of solutions
    solution: PathBuf,
    #[command(flatten)]
    report: ReportOptions,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let Args { graph, solution, report } = args;
    if graph.is_dir() {
        return solutions::run(&graph, &solution, &report, console);
    }
    if graph.as_os_str() == "-" && solution.as_os_str() == "-" {
        return Err(Error::usage("the mapping file and the solution are both standard input")
            .help("give at least one of them as a file"));
    }
    report.check(&[&graph, &solution], console)?;
    let model = console.read(|control| Model::open(&graph, control)).map_err(|error| {
        let swapped = ModelFormat::of(&solution) == Some(ModelFormat::Mapping);
        if swapped && error.kind() == ErrorKind::Input {
            error.help("give the mapping file first, and the solution second")
        } else {
            error
        }
    })?;

    model.instance().warnings.iter().for_each(|warning| console.warn(warning));

    let verdict =
        console.read(|control| Ok(Verdict::of(&model, SolutionFile::Path(&solution), control)))?;
    let verdict = verdict.with_lp_bound(&model);
    verdict
        .notices
        .iter()
        .chain(&verdict.status_notice())
        .for_each(|notice| console.notice(notice));
    report.emit(&verdict.packing?, model.instance(), console)
}
