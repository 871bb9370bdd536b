//! The answer: which bins to use and what goes in them.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::PlacedPiece;
use crate::error::{Error, Result};
use crate::instance::{Instance, ObjectiveKind, Preference};
use crate::problem::Problem;

/// A packing that has been checked against its instance. It meets every demand exactly, but for
/// the pieces that it lists as left out or extra.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Packing {
    /// Whether the packing is proved to be the best.
    pub status: Status,
    /// What the objective measures, and whether less or more is better.
    #[serde(default)]
    pub objective_kind: ObjectiveKind,
    /// The cost of its bins, less what its extras earn, unless it is of another kind.
    pub objective: Decimal,
    /// A proved bound, where one is known: no packing has a better objective. In a partial job it
    /// holds among the packings of the most worth, and is known only once this is one of them.
    pub bound: Option<Decimal>,
    /// The distinct ways in which bins are filled, by group and bin type, the most used first.
    pub patterns: Vec<Pattern>,
    /// The cost of its bins.
    pub cost: Decimal,
    /// What its extras earn.
    pub earnings: Decimal,
    /// The pieces in demand that a partial job leaves out or covering does not use, by item.
    pub left_out: Vec<Pieces>,
    /// The pieces beyond the demand, by item.
    pub extras: Vec<Pieces>,
    /// In a partial job, the worth of the pieces in demand that are packed.
    pub worth: Option<Decimal>,
    /// A proved upper bound on that worth, where one is known.
    pub worth_bound: Option<Decimal>,
    /// The secondary objective that was followed, if any.
    pub preference: Option<Preferred>,
}

/// Some pieces of one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pieces {
    /// The position in [`Instance::items`].
    pub item: usize,
    /// The number of pieces.
    pub count: u64,
}

/// How far a secondary objective was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Preferred {
    /// The secondary objective.
    pub preference: Preference,
    /// For patterns: whether no packing has fewer. For offcuts: whether no way to put each group's
    /// pieces into its bins leaves a longer leftover.
    pub proved: bool,
}

/// What is known about a [`Packing`]'s objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The packing is valid; a better one may exist.
    Feasible,
    /// No packing is better.
    Optimal,
}

/// Bins of one type that are filled alike.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pattern {
    /// The position in [`Instance::bins`].
    pub bin: usize,
    /// The number of such bins.
    pub count: u64,
    /// The sum of the sizes in one bin, per dimension, without kerf. For a sheet it is one number:
    /// the area of its pieces.
    pub load: Vec<Decimal>,
    /// The rest of the capacity that was not used already, with what kerf and trim take. For a
    /// sheet it is the rest of its area. Under [`cover`](Instance::cover) it is the excess: how far
    /// the bin passes its capacity.
    pub waste: Vec<Decimal>,
    /// What one bin holds. Empty when a solver paid for bins that only held surplus.
    pub items: Vec<Placement>,
    /// Where each of those pieces lies on a sheet. Empty for any other bin.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub layout: Vec<PlacedPiece>,
}

/// Equal pieces in one bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// The position in [`Instance::items`].
    pub item: usize,
    /// The position in that item's [`options`](crate::Item::options).
    pub option: usize,
    /// The number of pieces.
    pub count: u64,
}

impl Packing {
    /// Its objective as `problem` counts it: in whole units, with the cost of the shortfall, and
    /// negated if more is better.
    pub(crate) fn score(&self, problem: &Problem) -> i128 {
        self.score_with(self.objective, self.worth, problem)
    }

    /// What its bounds prove of any [score](Self::score): [`Self::bounded`] reversed.
    pub(crate) fn proved_bound(&self, problem: &Problem) -> Option<i128> {
        let Some(bound) = self.bound else {
            let shortfall = self.score_with(Decimal::ZERO, Some(self.worth_bound?), problem);
            return Some(shortfall.saturating_add(problem.cost_floor()));
        };
        Some(self.score_with(bound, self.worth, problem))
    }

    fn score_with(&self, objective: Decimal, worth: Option<Decimal>, problem: &Problem) -> i128 {
        let packed = in_units(worth.unwrap_or_default(), problem.worth_unit);
        let shortfall =
            problem.total_shortfall_cost() - packed * i128::from(problem.shortfall_weight);
        let objective = self.objective_kind.minimized(objective);
        in_units(objective, Decimal::new(1, problem.cost_scale)) + shortfall
    }

    /// Sets the status and the bounds, given that no packing of `problem` scores below `bound`.
    /// This packing is one of them, so a bound above its score is an internal error.
    pub(crate) fn bounded(mut self, problem: &Problem, bound: i128) -> Result<Self> {
        let score = self.score(problem);
        if bound.max(problem.cost_floor()) > score {
            return Err(Error::internal(format!(
                "a checked packing has an objective of {score}, below the lower bound of {bound}"
            )));
        }
        let bound = bound.max(problem.cost_floor());
        self.status = if bound == score { Status::Optimal } else { Status::Feasible };
        let decimal =
            |units, scale| Some(Decimal::try_from_i128_with_scale(units, scale).ok()?.normalize());
        let Some(worth) = self.worth else {
            let bound = if self.objective_kind.is_maximized() { -bound } else { bound };
            return Ok(Self { bound: decimal(bound, problem.cost_scale), ..self });
        };
        // The best packing's score is at least the bound, and its bins cost at most the ceiling.
        let (weight, unit) = (i128::from(problem.shortfall_weight), problem.worth_unit);
        let total = problem.total_shortfall_cost() / weight;
        let left_out = total - in_units(worth, unit);
        let unavoidable = num_integer::div_ceil(bound - problem.cost_ceiling(), weight);
        let unavoidable = if bound == score { left_out } else { unavoidable.clamp(0, left_out) };
        self.worth_bound = decimal((total - unavoidable) * unit.mantissa(), unit.scale());
        let cost_bound = (bound - weight * left_out).max(problem.cost_floor());
        self.bound = decimal(cost_bound, problem.cost_scale).filter(|_| unavoidable == left_out);
        Ok(self)
    }
}

/// How many times `unit` goes into `amount`, which is a multiple of it.
fn in_units(amount: Decimal, unit: Decimal) -> i128 {
    let amount = amount.normalize();
    amount.mantissa() * 10i128.pow(unit.scale() - amount.scale()) / unit.mantissa()
}

/// The group of `pieces`, or else the one that their bin type is kept for.
pub(super) fn group_of<'a>(
    instance: &'a Instance,
    bin: usize,
    pieces: &[Placement],
) -> Option<&'a str> {
    match pieces.first() {
        Some(placement) => instance.items[placement.item].group.as_deref(),
        None => instance.bins[bin].group.as_deref().filter(|group| !group.is_empty()),
    }
}

impl Pattern {
    /// The group of its pieces, or of its bin type if it is empty.
    ///
    /// # Panics
    ///
    /// May panic if this is a pattern of another instance.
    pub fn group<'a>(&self, instance: &'a Instance) -> Option<&'a str> {
        group_of(instance, self.bin, &self.items)
    }

    /// What remains of one bin in the first dimension, after its trim, its pieces and the cut that
    /// frees the last of them. An empty bin remains whole. For a sheet, see [`Self::cutting_plan`].
    ///
    /// # Panics
    ///
    /// May panic if this is a pattern of another instance.
    pub fn leftover(&self, instance: &Instance) -> Decimal {
        if instance.balance.is_some() {
            return self.waste[0];
        } else if self.items.is_empty() {
            return instance.bins[self.bin].free_in(0);
        }
        let cuts: Decimal = self.items.iter().map(|placement| Decimal::from(placement.count)).sum();
        let unused = instance.room_in(self.bin, 0) - self.load[0];
        unused.saturating_sub(instance.kerf.saturating_mul(cuts)).max(Decimal::ZERO).normalize()
    }
}
