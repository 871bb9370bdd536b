//! Costs that a solver can tell apart.
//!
//! Solvers stop within an absolute gap of up to 1e-5, so with prices near 1e-7 they call almost any
//! packing optimal. Multiplying all costs by a power of ten is exact, and puts that right.

use num_integer::Integer;

use super::Model;
use crate::error::{Error, Result};
use crate::problem::Problem;

/// Objective values that differ in this decimal place are ten times the widest usual gap apart.
const SAFE_PLACES: u32 = 4;
/// Costs that must be scaled become whole numbers, as far as that keeps them below this.
const COMFORTABLE_DIGITS: u32 = 6;
/// A cost such as 0.3333333333333333 is resolved to this many digits only.
const SIGNIFICANT_DIGITS: u32 = 9;
/// The digits that a solver's floating point holds.
const DOUBLE_DIGITS: u32 = 15;
/// The inverse of the usual relative gap.
const STEPS_IN_A_GAP: i128 = 10_000;

/// The sizes of the costs that are not 0.
fn magnitudes(problem: &Problem) -> impl Iterator<Item = u64> {
    let items = problem.items.iter().flat_map(|it| [it.earning, it.shortfall_cost.unwrap_or(0)]);
    let costs = problem.bins.iter().map(|bin| bin.cost).chain(items);
    costs.map(i64::unsigned_abs).filter(|&cost| cost > 0)
}

/// Any two objective values differ by a multiple of this.
fn step(problem: &Problem) -> u64 {
    magnitudes(problem).fold(0, |step, cost| cost.gcd(&step)).max(1)
}

/// The decimal places with which to write the problem's whole costs: the user's own, or fewer.
pub(super) fn sound_places(problem: &Problem) -> Result<u32> {
    let (Some(least), Some(most)) = (magnitudes(problem).min(), magnitudes(problem).max()) else {
        return Ok(problem.cost_scale);
    };
    let resolution = step(problem).max(least / 10u64.pow(SIGNIFICANT_DIGITS));
    if most / resolution >= 10u64.pow(DOUBLE_DIGITS) {
        let [most, resolution] = [most, resolution].map(|it| problem.user_cost(it.cast_signed()));
        let remedy = match problem.shortfall_weight {
            0 => "round the costs, or leave out the bin types that cost far more than the rest",
            _ => {
                "in a partial job, a piece that is left out costs more than all the bins: round \
                  the values or sizes, or the costs, to the precision that matters"
            }
        };
        return Err(Error::limit(format!(
            "the model needs a cost of {most} and differences of {resolution}, and solvers \
             compute with {DOUBLE_DIGITS} digits"
        ))
        .help(remedy)
        .help("arcpack's own solver is exact, and takes the job as it is"));
    }
    let safe = resolution.ilog10() + SAFE_PLACES;
    if problem.cost_scale <= safe {
        return Ok(problem.cost_scale);
    }
    Ok(safe.min((most.ilog10() + 1).saturating_sub(COMFORTABLE_DIGITS)))
}

impl Model {
    /// The costs in the model are the instance's times ten to this power. It is 0 unless they are
    /// so small that a solver would take different packings for equally good.
    pub fn cost_exponent(&self) -> u32 {
        self.problem.cost_scale - self.program.cost_places
    }

    /// Whether a solver's usual relative gap of 0.01% could hide a better packing, so that the gap
    /// must be set to 0. The usual absolute gaps cannot.
    pub fn needs_zero_gap(&self) -> bool {
        let largest = self.problem.cost_ceiling().max(-self.problem.cost_floor());
        self.instance.partial || largest / i128::from(step(&self.problem)) >= STEPS_IN_A_GAP
    }
}
