//! A known solution as a MIP start, in the form that each solver reads.
//!
//! Every column is listed. Most solvers take a missing one as unknown, not as zero, and would
//! solve a second integer program to fill it in.

use std::fmt::{self, Formatter};
use std::path::Path;

use rust_decimal::Decimal;

use super::{Model, Start};
use crate::error::{Error, Result, message, option};
use crate::io::name::ending;

/// A layout of MIP start files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartFormat {
    /// `=obj=` and then `name value` lines, for Gurobi, SCIP, and HiGHS from 1.8 on.
    Pairs,
    /// CPLEX's XML, which SCIP reads too.
    Cplex,
    /// `index name value` lines, for CBC.
    Cbc,
    /// Xpress's `.slx`.
    Xpress,
    /// HiGHS's raw solution style, the only one that HiGHS 1.6 reads. That release takes its values
    /// by position, so it suits the MPS file only.
    HighsRaw,
}

impl StartFormat {
    /// The words that `--start-format` takes, each with its format.
    pub const NAMES: &[(&str, Self)] = &[
        ("gurobi", Self::Pairs),
        ("cplex", Self::Cplex),
        ("cbc", Self::Cbc),
        ("highs", Self::Pairs),
        ("highs-raw", Self::HighsRaw),
        ("scip", Self::Pairs),
        ("xpress", Self::Xpress),
    ];

    /// The format that the ending of `path` suggests.
    pub fn of(path: &Path) -> Self {
        match &*ending(path) {
            "xml" => Self::Cplex,
            "cbc" => Self::Cbc,
            "slx" => Self::Xpress,
            _ => Self::Pairs,
        }
    }
}

impl Model {
    /// The text of a MIP start file, which gives each column by its name.
    ///
    /// # Errors
    ///
    /// If the model was not compiled with [`start`](crate::ModelOptions::start) set.
    pub fn start_file(&self, format: StartFormat) -> Result<String> {
        let start = self.required_start()?;
        Ok(fmt::from_fn(|f| write_named(f, self, start, format)).to_string())
    }

    /// The start as `glpsol --use` reads it. It has no names, so it suits the MPS file only.
    #[cfg(feature = "cli")]
    pub(crate) fn glpk_start_file(&self) -> Result<String> {
        let start = self.required_start()?;
        Ok(fmt::from_fn(|f| write_glpk(f, self, start)).to_string())
    }

    fn required_start(&self) -> Result<&Start> {
        self.start.as_ref().ok_or_else(|| {
            Error::usage("the model has no start")
                .help(message!("compile it with {}", option("start")))
        })
    }
}

fn write_named(
    f: &mut Formatter,
    model: &Model,
    start: &Start,
    format: StartFormat,
) -> fmt::Result {
    let mut columns = every_column(model, start);
    let name = |column| model.column_name(column);
    match format {
        StartFormat::Pairs => {
            // HiGHS knows the layout by this line. Gurobi skips it with a warning.
            writeln!(f, "=obj= {}", cost(model, start))?;
            columns.try_for_each(|(column, value)| writeln!(f, "{} {value}", name(column)))
        }
        StartFormat::HighsRaw => {
            writeln!(f, "Model status\nUnknown\n\n# Primal solution values\nFeasible")?;
            writeln!(f, "Objective {}\n# Columns {}", cost(model, start), model.column_count())?;
            columns.try_for_each(|(column, value)| writeln!(f, "{} {value}", name(column)))
        }
        StartFormat::Cplex => {
            writeln!(f, r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#)?;
            writeln!(f, r#"<CPLEXSolution version="1.2">"#)?;
            writeln!(f, r#"<header solutionName="arcpack"/>"#)?;
            writeln!(f, "<variables>")?;
            columns.try_for_each(|(column, value)| {
                writeln!(f, r#"<variable name="{}" value="{value}"/>"#, name(column))
            })?;
            writeln!(f, "</variables>\n</CPLEXSolution>")
        }
        StartFormat::Cbc => {
            writeln!(f, "Feasible - objective value {}", cost(model, start))?;
            columns.try_for_each(|(column, value)| writeln!(f, "{column} {} {value}", name(column)))
        }
        StartFormat::Xpress => {
            writeln!(f, "NAME arcpack")?;
            columns.try_for_each(|(column, value)| writeln!(f, " C {} {value}", name(column)))?;
            writeln!(f, "ENDATA")
        }
    }
}

/// `s mip rows columns status objective`, then each row's and each column's value, from 1.
#[cfg(feature = "cli")]
fn write_glpk(f: &mut Formatter, model: &Model, start: &Start) -> fmt::Result {
    let program = &model.program;
    let mut rows = vec![0i128; program.rows()];
    for &(column, value) in &start.values {
        program.entries(column, |row, entry| rows[row] += i128::from(entry) * i128::from(value));
    }
    writeln!(f, "s mip {} {} f {}", rows.len(), program.columns(), cost(model, start))?;
    (1..).zip(rows).try_for_each(|(row, value)| writeln!(f, "i {row} {value}"))?;
    every_column(model, start).try_for_each(|(at, value)| writeln!(f, "j {} {value}", at + 1))?;
    writeln!(f, "e o f")
}

fn every_column(model: &Model, start: &Start) -> impl Iterator<Item = (usize, u64)> {
    let mut listed = start.values.iter().peekable();
    (0..model.column_count())
        .map(move |column| (column, listed.next_if(|pair| pair.0 == column).map_or(0, |it| it.1)))
}

/// The objective value, in the units of the model file.
fn cost(model: &Model, start: &Start) -> Decimal {
    let program = &model.program;
    let terms = start.values.iter().filter_map(|&(column, value)| {
        Some(program.written_cost(program.column(column).cost?).saturating_mul(value.into()))
    });
    terms.fold(Decimal::ZERO, Decimal::saturating_add).normalize()
}
