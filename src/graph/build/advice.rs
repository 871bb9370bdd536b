//! What to tell a user whose graph outgrew a limit: why it is large, and what would help.

use super::Compression;
use super::levels::Level;
use crate::error::{Error, ErrorKind};
use crate::problem::Problem;
use crate::text::{counted, grouped};

pub(super) fn explain(
    error: Error,
    problem: &Problem,
    levels: &[Level],
    compression: Compression,
) -> Error {
    if error.kind() != ErrorKind::Limit {
        return error;
    }
    let sizes = counted(levels.iter().filter(|level| level.copies > 0).count(), "size");
    let space = match problem.max_capacity()[..] {
        [capacity] => format!("a capacity of {} units", grouped(capacity)),
        _ => counted(problem.dimensions(), "dimension"),
    };
    let pieces = counted(most_pieces(problem, levels), "piece");
    let error = error.help(format!(
        "the graph has a state for each way to fill part of a bin, and here a bin may hold up to \
         {pieces} of {sizes} in {space}"
    ));
    let error = match compression {
        Compression::None => error.help("compression makes the graph far smaller"),
        _ => error,
    };
    error
        .help("`arcpack solve` finds a packing and a bound without the graph")
        .help("for a smaller graph, round sizes up to coarser units, or bundle the smallest pieces")
        .help("or raise --max-memory or --time-limit")
}

/// An upper bound on the pieces in a bin: the least, over dimensions, that its lightest make.
fn most_pieces(problem: &Problem, levels: &[Level]) -> u64 {
    let in_dimension = |(d, mut room): (usize, u64)| {
        let mut weights: Vec<_> = levels.iter().map(|it| (it.weight[d], it.copies)).collect();
        weights.sort_unstable();
        weights.into_iter().fold(0u64, |pieces, (weight, copies)| {
            let taken = room.checked_div(weight).map_or(copies, |fit| fit.min(copies));
            room -= taken * weight;
            pieces.saturating_add(taken)
        })
    };
    let bounds = problem.max_capacity().into_iter().enumerate().map(in_dimension);
    bounds.fold(problem.total_demand(), u64::min)
}
