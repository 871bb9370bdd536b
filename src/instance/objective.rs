//! What a job's objective measures, and whether less or more of it is better.

use std::fmt::Display;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::instance::Instance;

/// What the [`objective`](crate::Packing::objective) of a packing measures. Its
/// [`bound`](crate::Packing::bound), and those of [`Progress`](crate::Progress), measure the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ObjectiveKind {
    /// The cost of the bins, less what extras earn.
    #[default]
    LeastCost,
    /// The number of bins that are [covered](Instance::cover).
    MostBins,
    /// The load of the fullest bin of a [balanced](Instance::balance) job.
    LeastLargestLoad,
}

impl ObjectiveKind {
    /// Whether more is better, so that a bound is an upper bound.
    pub fn is_maximized(self) -> bool {
        self == Self::MostBins
    }

    /// `value`, negated if more is better. Models and the built-in solver always minimise, and
    /// this leads both to their objective and back.
    pub fn minimized(self, value: Decimal) -> Decimal {
        if self.is_maximized() { Decimal::ZERO - value } else { value }
    }

    /// The one of two bounds that proves more.
    pub fn tighter(self, a: Option<Decimal>, b: Option<Decimal>) -> Option<Decimal> {
        a.into_iter().chain(b).max_by_key(|&bound| self.minimized(bound))
    }

    /// `lower bound` or `upper bound`.
    pub fn bound_name(self) -> &'static str {
        if self.is_maximized() { "upper bound" } else { "lower bound" }
    }

    /// What `bound` proves, as in `no packing costs less than 12`.
    pub fn proved_by(self, bound: impl Display) -> String {
        match self {
            Self::LeastCost => format!("no packing costs less than {bound}"),
            Self::MostBins => format!("no packing covers more bins than {bound}"),
            Self::LeastLargestLoad => format!("no packing has a largest load below {bound}"),
        }
    }
}

impl Instance {
    /// What makes one packing of this job better than another.
    pub fn objective_kind(&self) -> ObjectiveKind {
        match self.balance {
            Some(_) => ObjectiveKind::LeastLargestLoad,
            None if self.cover => ObjectiveKind::MostBins,
            None => ObjectiveKind::LeastCost,
        }
    }
}
