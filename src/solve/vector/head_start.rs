//! What the solver can give a MIP model: a packing to start from, and reduced-cost fixing.

use super::job::{dominates, prepare};
use super::search::Solver;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::instance::Instance;
use crate::problem::{Filling, Locator, Origin, Problem};

/// A good packing, and what is proved about better ones: in some optimal packing, each bin is among
/// `fillings`, or the `prices` of its pieces add up to the least worth of its type.
pub(crate) struct HeadStart {
    /// Valid patterns, within the stock and with no surplus piece.
    pub fillings: Vec<Filling>,
    /// Per item, its dual value at the root.
    pub prices: Vec<i64>,
    /// Per bin type; `None` if no bin of the type is needed beside `fillings`.
    pub least_worths: Vec<Option<i64>>,
    /// Whether `fillings` are proved optimal.
    pub optimal: bool,
}

/// Searches for a fixed amount of `work`, so that the result is the same on every machine.
///
/// The result is in the terms of `problem` and `origin`, which are `instance` lowered. The outer
/// error is a stop by `control` or an internal error; the inner one says why there is no packing.
pub(crate) fn head_start(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
    work: u64,
    control: &Control,
) -> Result<Result<HeadStart>> {
    let given = prepare(instance, control)?;
    let mut solver = Solver::new(&given, control)?;
    solver.run(work, |_| Ok(()))?;
    if let Some(stop) = solver.stop.take() {
        return Err(stop);
    }
    let optimal = match solver.objective_and_bound(instance.wording()) {
        Ok((objective, bound)) => objective == bound,
        Err(error) if error.kind() == ErrorKind::Internal => return Err(error),
        Err(no_packing) => return Ok(Err(no_packing)),
    };
    let (prices, by_type) = match optimal {
        true => (vec![0; problem.items.len()], Vec::new()),
        false => root_duals(&solver, &given.problem),
    };
    let locator = Locator::new(problem, origin);
    let mut least_worths = vec![None; problem.bins.len()];
    for (twins, least) in given.origin.bins.iter().zip(by_type) {
        locator.bin_types(twins[0]).iter().for_each(|&copy| least_worths[copy] = least);
    }
    let locate = |Filling { bin, pieces, count }| {
        let contents = pieces.into_iter().map(|(piece, copies): (usize, u64)| {
            let item = given.problem.incarnations[piece].item;
            (given.origin.items[item][0], given.origin.options[piece], copies)
        });
        locator.filling(given.origin.bins[bin][0], contents, count)
    };
    let fillings = solver.fillings().into_iter().map(locate).collect();
    Ok(Ok(HeadStart { fillings, prices, least_worths, optimal }))
}

/// For the components that are not solved, the root's dual value per item and least profit per bin
/// type.
fn root_duals(solver: &Solver, problem: &Problem) -> (Vec<i64>, Vec<Option<i64>>) {
    let (mut duals, mut by_type) = (vec![0; problem.items.len()], vec![None; problem.bins.len()]);
    for search in solver.components.iter().filter(|search| !search.is_closed()) {
        let (state, component) = (search.state(), &search.component);
        // A packing that leaves less out may cost more, and the dual values say nothing about it.
        let mut least_profits = vec![Some(0); component.bin_types.len()];
        if search.is_shortfall_settled() {
            let own = component.items.iter().zip(&state.root.proof.duals);
            own.for_each(|(&item, &dual)| duals[item] = dual);
            least_profits = state.root.proof.least_profits(&state.root.job, state.cutoff);
        }
        for (&bin, least) in component.bin_types.iter().zip(least_profits) {
            let Some(least) = least else { continue };
            // The search leaves out dominated types, but the model may have only those.
            let dominated = (0..problem.bins.len()).filter(|&other| dominates(problem, bin, other));
            for bin in dominated.chain([bin]) {
                by_type[bin] = Some(by_type[bin].map_or(least, |it: i64| it.min(least)));
            }
        }
    }
    (duals, by_type)
}
