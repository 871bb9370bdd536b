//! The constants of the vector solver that only affect speed. No proof depends on one.
//!
//! Work is in the units of [`Meter`](crate::solve::Meter): roughly nanoseconds.

// Rounds

/// The further overtime for a first packing, per shape: what the greedy method usually takes.
pub const OVERTIME_PER_SHAPE: u64 = 2_000;
/// The work of a component's first round. Most small jobs end within a few rounds.
pub const FIRST_ROUND: u64 = 150_000;
/// The work of the longest round. Strategies learn of each other's packings only between rounds.
pub const LONGEST_ROUND: u64 = 60_000_000;
/// Shorter rounds stay on one thread, since waking another would take much of their time.
pub const PARALLEL_FROM: u64 = 4_000_000;
/// The work per item between two packings that are checked and shown: about 20 times what a check
/// takes.
pub const REPORT_WORK: u64 = 40_000;

/// The strategies' shares of a round.
pub struct Shares {
    pub branch_and_price: f64,
    pub dive: f64,
    /// With more than two dimensions the tree is seldom closed, and dives find the last bins.
    pub dive_in_many_dimensions: f64,
    pub local_search: f64,
    pub repack: f64,
    pub completion: f64,
    pub exact_cover: f64,
}

/// Branch and price gets about as much as the others that usually run, so that two cores are both
/// busy.
pub const SHARES: Shares = Shares {
    branch_and_price: 8.0,
    dive: 4.0,
    dive_in_many_dimensions: 10.0,
    local_search: 2.5,
    repack: 1.5,
    completion: 1.6,
    exact_cover: 5.0,
};
/// The share that a strategy gains by improving the incumbent, and the factor on that gain per
/// round.
pub const SUCCESS_BOOST: f64 = 6.0;
pub const SUCCESS_DECAY: f64 = 0.9;

// Jobs and cheap bounds

/// Each bin type is tested for dominance against at most so many, which keeps the time near linear.
pub const MOST_COMPARED_BINS: usize = 256;
/// The dimensions that get cheap bounds and waste limits. Each costs a pass over the pieces.
pub const CHEAP_DIMENSIONS: usize = 8;
// Relaxations

/// The least number of shapes for dual inequalities. With fewer, they save less than it costs to
/// solve the LP once more without them.
pub const EXCHANGES_FROM: usize = 100;
/// The share of its gap that a node's LP may leave open. The last digits would take most rounds.
pub const NODE_TOLERANCE: f64 = 0.02;

// Pricing

/// Pricing makes its pass for discounts only if a round of the master takes this much work.
pub const DISCOUNTS_FROM: u64 = 2_000_000;
/// Two profits are close if one is this share of the other.
pub const CLOSE_BOUND: f64 = 0.99;
/// The binary logarithm of a table's width at first.
pub const FIRST_DETAIL: u32 = 8;
/// Its limit in several dimensions, where finer tables prune no better and fall out of the cache.
pub const SURROGATE_DETAIL: u32 = 8;
/// The most bundles times width, for all tables together. About a third of those cells are stored.
pub const TABLE_CELLS: usize = 1 << 24;
/// The dimensions that get a table of their own beside the surrogate's. It prunes once that
/// dimension is nearly full.
pub const SINGLE_TABLES: usize = 2;
/// The dimensions with bitsets of the bundles that may fit a room. Each costs a word per 64
/// bundles.
pub const FILTERED_DIMENSIONS: usize = 16;
/// The lengths of the subgradient steps on the surrogate's multipliers, in each round.
pub const SURROGATE_STEPS: [f64; 5] = [0.6, 0.3, 0.15, 0.05, 0.0];
/// The most copies in a bin for a shape to join a clique, where each number of copies is a bundle.
pub const CLIQUE_COPIES: u64 = 4;
/// The most patterns of one diversifying pass that a bundle may be in.
pub const MOST_APPEARANCES: u32 = 3;
/// That pass divides its work among so many openings, or among an eighth of them if that is more.
pub const DIVERSIFIED_OPENINGS: u64 = 50;
/// A waste limit above this share of the bin excludes too little to pay for itself.
pub const TIGHT_WASTE: f64 = 0.02;

// Cuts

/// The most rounds of cuts at the root, and the share of the gap that one must close for another to
/// follow.
pub const CUT_ROUNDS: usize = 10;
pub const CUT_GAIN: f64 = 0.05;
/// Each cut is a row of every later master, and slows pricing.
pub const CUTS_PER_ROUND: usize = 20;
/// The least violation of a cut, and the largest demand of its rows. Larger ones are rarely
/// violated.
pub const CUT_VIOLATION: f64 = 0.1;
pub const CUT_DEMAND: u64 = 3;
/// The work of one search for cuts, which is cubic in the pieces of a pattern.
pub const SEPARATION_WORK: u64 = 20_000_000;

// Branching

/// The work after which the heuristics first see an LP solution that has not converged. It then
/// doubles.
pub const FIRST_SNAPSHOT: u64 = 30_000_000;
/// After this work, or that of the root if it is more, a node is branched on without converging.
pub const NODE_WORK: u64 = 100_000_000;
/// A root that takes more work is slow. Branch and price then gets a larger share until the root is
/// solved, and afterwards a smaller one, since its other nodes will be slow too.
pub const SLOW_ROOT_WORK: u64 = 400_000_000;
/// Once the open nodes take more bytes, the tree is searched depth first, which adds few of them.
pub const TREE_BYTES: usize = 200_000_000;
/// The factor on every shape's activity each time that a branch raises a bound.
pub const ACTIVITY_DECAY: f64 = 0.99;
/// Branching on the sides of a conflict needs a pattern with so many copies of a shape. With fewer,
/// branching on pairs is quicker.
pub const COPIES_FOR_SIDES: u64 = 5;
/// The shapes whose sides are examined per node. Each takes a pass over the solution.
pub const MOST_SIDES: usize = 32;
/// The most pieces, and the most bits of subset sums, for bin completion. Each step computes the
/// sums anew.
pub const COMPLETION_PIECES: u64 = 5_000;
pub const COMPLETION_BITS: u64 = 1 << 28;
/// The listing of one piece's completions stops at so many, or after so many steps.
pub const MOST_COMPLETIONS: usize = 50;
pub const COMPLETION_STEPS: usize = 20_000;

// Heuristics

/// The random samples per choice of a piece: in the first greedy packing in several dimensions, and
/// at most in later ones.
pub const FIRST_SAMPLES: usize = 2;
pub const MOST_SAMPLES: usize = 200;
/// The most nodes of the k-d tree per search. A piece that takes more to find is rarely much
/// better.
pub const TREE_VISITS: usize = 150;
/// Once a bin has more shapes, further ones are hidden from that tree, at two updates each.
pub const VISIBLE_PIECES: usize = 8;
/// The bin types that the greedy packing fills on trial for each bin, at least.
pub const TYPES_TRIED: usize = 4;
/// The prices of the resources are found anew once this share of the remaining pieces is packed.
pub const REPRICE_AFTER: f64 = 0.15;
/// The most discrepancies along one path of a dive, and the nodes after which a new dive starts.
pub const DISCREPANCIES: usize = 2;
pub const DIVE_NODES: usize = 600;
/// With more rows, a step of a dive fixes several bins.
pub const DIVE_ROWS: usize = 300;
/// After this work, doubled for each dive so far, a dive goes on although its LP has not converged.
pub const DIVE_WORK: u64 = 10_000_000;
/// The most rows, patterns, and pieces in a pattern for an exact cover. Beyond them it is hopeless.
pub const EXACT_COVER_ROWS: usize = 1_000;
pub const EXACT_COVER_PATTERNS: usize = 20_000;
pub const EXACT_COVER_PIECES: usize = 4;
/// The most work for listing those patterns.
pub const LISTING_WORK: u64 = 200_000_000;
/// The steps before that search first restarts, and the growth of that number.
pub const FIRST_RESTART: f64 = 2_000.0;
pub const RESTART_GROWTH: f64 = 1.3;
/// The most equal bins in a neighbourhood. More would add no new piece.
pub const MOST_EQUAL_BINS: u64 = 3;
/// The most fillings that are rated to draw one neighbourhood.
pub const NEIGHBOURHOOD_POOL: usize = 1_000;
/// A bin is drawn in proportion to its reduced cost plus up to this share of the mean, so that
/// well-filled bins have a chance too.
pub const FULL_BIN_CHANCE: f64 = 0.5;
/// The different pieces and the work of the first attempts of local search. Both grow as attempts
/// fail.
pub const ATTEMPT_PIECES: usize = 100;
pub const ATTEMPT_WORK: u64 = 200_000;
/// The random changes of bin types of which an attempt takes the best.
pub const CHANGES_TRIED: usize = 300;
/// The pieces of an overfull bin whose moves a step compares.
pub const MOVED_PIECES: usize = 16;
/// What an overfull bin is charged beside its excess, as a share of the capacity, and the slope at
/// which that charge sets in.
pub const OVERFULL_CHARGE: f32 = 0.03;
pub const VIOLATION_SLOPE: f32 = 50.0;
/// The mean growth of a penalty where no move helps.
pub const PENALTY_GROWTH: f32 = 0.3;
/// The different pieces that repacking starts with and may grow to, and its work for each job.
pub const REPACK_PIECES: (f64, f64) = (20.0, 400.0);
pub const REPACK_WORK: u64 = 60_000_000;
