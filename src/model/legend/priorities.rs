//! Branching priorities, in the form that each solver reads.
//!
//! The choices that move the objective come first: the bins of each type, and then the pieces that
//! are left out or extra. Pieces follow, the largest first, and loss arcs come last.

use std::path::Path;

use super::{LegendKind, Meaning};
use crate::error::{Error, Result, message, option};
use crate::io::name::ending;
use crate::model::Model;
use crate::model::write::document::ModelFile;

/// Xpress takes no number above 1,000.
const HIGHEST: u64 = 999;
/// The priority of a piece that fills the largest bin.
const OF_A_FULL_BIN: u64 = 900;

/// A layout of files with branching priorities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PriorityFormat {
    /// Gurobi's `.ord`.
    Gurobi,
    /// CPLEX's `.ord`.
    Cplex,
    /// The CSV that CBC's `-priorityIn` reads.
    Cbc,
    /// Xpress's directives, `.dir`.
    Xpress,
}

impl PriorityFormat {
    /// The words that `--priorities-format` takes, each with its format.
    pub const NAMES: &[(&str, Self)] = &[
        ("gurobi", Self::Gurobi),
        ("cplex", Self::Cplex),
        ("cbc", Self::Cbc),
        ("xpress", Self::Xpress),
    ];

    /// The format that the ending of `path` suggests. CPLEX shares `.ord` with Gurobi.
    pub fn of(path: &Path) -> Self {
        match &*ending(path) {
            "csv" => Self::Cbc,
            "dir" => Self::Xpress,
            _ => Self::Gurobi,
        }
    }
}

pub(in crate::model) fn document(model: &Model, format: PriorityFormat) -> Result<ModelFile<'_>> {
    if model.options.continuous {
        return Err(Error::usage("a continuous model has nothing to branch on")
            .help(message!("leave out the priorities, or else {}", option("continuous"))));
    }
    let (header, footer) = match format {
        PriorityFormat::Gurobi | PriorityFormat::Xpress => ("", ""),
        PriorityFormat::Cplex => ("NAME\n", "ENDATA\n"),
        PriorityFormat::Cbc => ("name,priority\n", ""),
    };
    let (mut document, of_pieces) = (ModelFile::default(), piece_priorities(model));
    document.text(header);
    document.each(model.column_count(), 16, move |column, text| {
        let name = model.column_name(column);
        let priority = priority(&model.column_meaning(column), &of_pieces);
        // CBC and Xpress branch on the lowest number first.
        let rank = HIGHEST + 1 - priority;
        match format {
            PriorityFormat::Gurobi => text.show(format_args!("{name} {priority}\n")),
            PriorityFormat::Cplex => text.show(format_args!("    {name} {priority}\n")),
            PriorityFormat::Cbc => text.show(format_args!("{name},{rank}\n")),
            PriorityFormat::Xpress => text.show(format_args!(" PR {name} {rank}\n")),
        };
    });
    document.text(footer);
    Ok(document)
}

/// The higher, the sooner. A pattern goes by its largest piece.
fn priority(meaning: &Meaning, of_pieces: &[u64]) -> u64 {
    match meaning.kind {
        LegendKind::Level | LegendKind::Bins | LegendKind::EmptyBins | LegendKind::Open => HIGHEST,
        LegendKind::LeftOut | LegendKind::Extras | LegendKind::Total => HIGHEST - 1,
        LegendKind::Presence | LegendKind::FilledStrips => HIGHEST - 2,
        _ => {
            let pieces = meaning.pieces.iter().map(|piece| piece.0).chain(meaning.incarnation);
            pieces.map(|incarnation| of_pieces[incarnation]).max().unwrap_or(0)
        }
    }
}

/// Per incarnation, a priority from 1 up, by its largest share of a bin in the user's dimensions.
fn piece_priorities(model: &Model) -> Vec<u64> {
    let mut capacity = model.problem.max_capacity();
    capacity.truncate(model.instance.dimension_count());
    let by_share = |(&weight, &capacity): (&u64, &u64)| {
        let scaled = u128::from(weight.min(capacity)) * u128::from(OF_A_FULL_BIN);
        scaled.div_ceil(capacity.max(1).into()) as u64
    };
    let incarnations = model.problem.incarnations.iter();
    incarnations.map(|it| it.weight.iter().zip(&capacity).map(by_share).fold(1, u64::max)).collect()
}
