//! What to tell a user whose graph outgrew a limit: why it is large, and what would help.

use super::Compression;
use crate::error::{Error, ErrorKind, message, option};
use crate::instance::Features;
use crate::problem::{Incarnation, Problem};
use crate::text::{counted, grouped};

pub(super) fn explain(error: Error, problem: &Problem, compression: Compression) -> Error {
    if error.kind() != ErrorKind::Limit {
        return error;
    }
    let solve = "`arcpack solve` finds a packing and a bound without the graph";
    let raise = message!("or raise {} or {}", option("max_memory"), option("time_limit"));
    if problem.features.has_least_loads() {
        let cause = "the graph has a node for each load of a bin; coarser units make fewer";
        return error.help(cause).help(solve).help(raise);
    }
    let is_wanted = |it: &&Incarnation| problem.items[it.item].most() > 0;
    let sizes = counted(problem.incarnations.iter().filter(is_wanted).count(), "size");
    let space = match problem.max_capacity()[..] {
        [capacity] => format!("a capacity of {} units", grouped(capacity)),
        _ => counted(problem.dimensions(), "dimension"),
    };
    let pieces = counted(problem.most_pieces(), "piece");
    let error = error.help(format!(
        "the graph has a state for each way to fill part of a bin, and here a bin may hold up to \
         {pieces} of {sizes} in {space}"
    ));
    let error = match compression {
        Compression::None => error.help("compression makes the graph far smaller"),
        _ => error,
    };
    let mut error = error.help(solve);
    if problem.features.are_within(Features::DOWNWARD_CLOSED) {
        let assignment = option("formulation").set_to("assignment");
        error = error.help(message!("{} gives a compact model with no graph", assignment));
    }
    error
        .help("for a smaller graph, round sizes up to coarser units, or bundle the smallest pieces")
        .help(raise)
}
