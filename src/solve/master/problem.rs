//! The master problem without its patterns: rows, bin types and skips.

/// A cost in multiples of the costs' greatest common divisor, so that any bound may be rounded up.
pub type Cost = i128;

/// The cost of a problem that has no packing.
pub const INFEASIBLE: Cost = Cost::MAX;

/// A packing is a solution in whole numbers that meets every demand exactly. Each of its bins holds
/// a piece of some demand, so it has no more bins than there are pieces.
#[derive(Clone, Debug, Default)]
pub struct MasterProblem {
    pub rows: Vec<MasterRow>,
    pub bins: Vec<BinStock>,
    pub skips: Vec<Skip>,
    /// The cost of what is already decided, which is a constant in the objective.
    pub fixed_cost: Cost,
    /// Dual inequalities `y[from] ≥ y[to]`, each row at most once as `from`. Each is a free column
    /// that exchanges a piece of `from` for one of `to`. They relax the LP, and no proof uses them.
    pub exchanges: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Debug)]
pub struct MasterRow {
    /// The right-hand side: what is left of the total after the decisions so far.
    pub left: u64,
    pub sense: RowSense,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowSense {
    /// So many pieces are packed or skipped. The LP may cover more (≥), which keeps the dual value
    /// from being negative. That loses nothing if a pattern stays valid when a piece is taken out.
    Demand,
    /// A demand that the LP must meet exactly (=), for patterns that do not stay valid.
    ExactDemand,
    /// At most so many pieces are packed (≤), and the rest stay unused at no cost.
    Available,
    /// At most so many (≤): shared stock, the shortfall that is allowed, a branch or a cut.
    Limit,
    /// At least so many bins (≥).
    Quota,
}

/// A bin type, and how many more bins of it a packing may use.
#[derive(Clone, Debug, Default)]
pub struct BinStock {
    /// Of each bin. A negative cost maximises the number of bins, and needs rows of pieces that are not `≥`.
    pub cost: Cost,
    pub least: u64,
    /// `None` is unlimited.
    pub most: Option<u64>,
    /// The limits and quotas in which each of these bins counts as one.
    pub rows: Vec<usize>,
}

/// The choice to leave up to `count` pieces of a demand unpacked.
#[derive(Clone, Copy, Debug)]
pub struct Skip {
    pub row: usize,
    pub count: u64,
    /// Of each piece. Never negative.
    pub cost: Cost,
    /// A limit row, and the skip's coefficient in it.
    pub charge: Option<(usize, u64)>,
}

impl RowSense {
    /// The value nearest to `dual` that has the sign that such a row allows.
    pub fn with_valid_sign(self, dual: i64) -> i64 {
        match self {
            Self::Demand | Self::Quota => dual.max(0),
            Self::ExactDemand => dual,
            Self::Available | Self::Limit => dual.min(0),
        }
    }

    /// Whether such a row counts pieces.
    pub fn is_demand(self) -> bool {
        matches!(self, Self::Demand | Self::ExactDemand | Self::Available)
    }
}

impl MasterProblem {
    /// The pieces that are neither packed nor skipped yet.
    pub fn pieces(&self) -> u64 {
        let demands = self.rows.iter().filter(|row| row.sense.is_demand());
        demands.fold(0, |sum, row| sum.saturating_add(row.left))
    }

    /// The most further bins of a type, by its own stock and the limits that it shares.
    pub fn supply(&self, bin: usize) -> u64 {
        let limits = self.bins[bin].rows.iter().map(|&row| self.rows[row]);
        let limits = limits.filter(|row| row.sense == RowSense::Limit).map(|row| row.left);
        limits.fold(self.bins[bin].most.unwrap_or(u64::MAX), u64::min)
    }

    /// The bin types that are still in stock.
    pub fn open_bins(&self) -> impl Iterator<Item = usize> {
        (0..self.bins.len()).filter(|&bin| self.supply(bin) > 0)
    }

    /// The most further pieces that a skip can take.
    pub fn skippable(&self, skip: usize) -> u64 {
        let Skip { row, count, charge, .. } = self.skips[skip];
        let allowed = charge.map_or(count, |(limit, each)| self.rows[limit].left / each);
        count.min(allowed).min(self.rows[row].left)
    }

    /// Adds a row, and returns its index.
    pub fn add_row(&mut self, sense: RowSense, left: u64) -> usize {
        self.rows.push(MasterRow { left, sense });
        self.rows.len() - 1
    }
}
