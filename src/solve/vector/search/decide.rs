//! The search as a yes-or-no question: is there a packing within a given cost?

use super::Solver;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::problem::{Filling, LoweredJob};
use crate::solve::Meter;

pub(in crate::solve) enum Decision {
    /// These bins hold all pieces, within the cost.
    Fits(Vec<Filling>),
    /// It is proved that none do.
    Impossible,
    /// The work ran out first.
    Open,
}

/// Whether some packing of `given` costs at most `most`. It takes about `work` at most, which it
/// counts on `meter`. A stop by `control` is an error.
pub(in crate::solve) fn decide(
    given: &LoweredJob,
    most: i128,
    work: u64,
    control: &Control,
    meter: &mut Meter,
) -> Result<Decision> {
    let mut solver = Solver::new(given, control)?;
    solver.meter.progress = meter.progress;
    let decision = loop {
        if solver.objective().is_some_and(|cost| cost <= most) {
            break Decision::Fits(solver.fillings());
        } else if solver.bound().is_none_or(|bound| bound > most) {
            break Decision::Impossible;
        } else if solver.is_closed() {
            return Err(Error::internal("a finished search has a gap"));
        } else if solver.work() >= work {
            break Decision::Open;
        }
        solver.round(work)?;
    };
    meter.count(solver.work());
    Ok(decision)
}
