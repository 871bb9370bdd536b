//! The linear relaxation over guillotine patterns: its bound, and the plans that it leads to.
//!
//! | Module | Does |
//! |---|---|
//! | `knapsack`, `stages`, `pricer` | The most profitable patterns, and a bound on all |
//! | this one | The master problem for what is left of a job |
//! | `dive` | Rounds the LP's solution, a few sheets at a time |
//! | `counts` | Branches on the numbers of sheets, and starts the dives |

mod counts;
mod dive;
mod knapsack;
mod pricer;
mod stages;

pub use self::counts::CountSearch;
use self::pricer::{GuillotinePricer, PatternUse};
use super::job::{Score, SheetJob, SheetPlan, area};
use super::tuning::LP_TOLERANCE;
use crate::error::Result;
use crate::problem::sheets::SheetPattern;
use crate::solve::master::{
    Accuracy, BinStock, ColumnGeneration, Cost, INFEASIBLE, MasterProblem, MasterSolution, Proof,
    Proving, RowSense, Skip,
};
use crate::solve::meter::Meter;

type Generation<'a> = ColumnGeneration<GuillotinePricer<'a>>;
type LpSolution = MasterSolution<SheetPattern>;

/// The part of the score that the LP minimises.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    Shortfall,
    /// The cost, among the plans with at most this shortfall.
    Cost(Cost),
}

impl Aim {
    /// The value from which a plan is no better than `best`.
    fn cutoff(self, best: Score) -> Cost {
        match self {
            Self::Shortfall => best.shortfall,
            Self::Cost(allowed) if best.shortfall > allowed => INFEASIBLE,
            Self::Cost(_) => best.cost,
        }
    }
}

/// The least and the most sheets of each type that a plan may use, and last of all types together.
type CountRanges = Vec<[u64; 2]>;

/// The rows are the demands, then the stocks, the least and the most sheets, and the shortfall.
fn row_count(job: &SheetJob) -> usize {
    job.items.len() + job.stocks.len() + 3
}

/// The problem of completing `plan` within `ranges`, which count its sheets too.
fn master_problem(
    job: &SheetJob,
    plan: &SheetPlan,
    aim: Aim,
    ranges: &CountRanges,
) -> MasterProblem {
    let mut used = vec![0; ranges.len()];
    for (pattern, count) in &plan.sheets {
        used[pattern.bin] += count;
        used[job.sheets.len()] += count;
    }
    let left = |at: usize| ranges[at].map(|count| count.saturating_sub(used[at]));
    let mut problem = MasterProblem::default();
    plan.wanted.iter().for_each(|&wanted| _ = problem.add_row(RowSense::Demand, wanted));
    // A limit that no plan reaches becomes a quota of 0, which the LP leaves out.
    let pieces = job.pieces();
    let mut limit = |most: u64, can_bind: bool| match can_bind {
        true => problem.add_row(RowSense::Limit, most),
        false => problem.add_row(RowSense::Quota, 0),
    };
    let stocks: Vec<usize> = plan
        .stocks
        .iter()
        .zip(&job.stocks)
        .map(|(&left, &all)| limit(left, all < pieces))
        .collect();
    let [fewest, most] = left(job.sheets.len());
    let at_most = limit(most, ranges[job.sheets.len()][1] < pieces);
    let allowed = match aim {
        Aim::Cost(allowed) => u64::try_from(allowed).ok(),
        Aim::Shortfall => None,
    };
    let shortfall = limit(allowed.unwrap_or(0), allowed.is_some_and(|it| it > 0));
    let at_least = problem.add_row(RowSense::Quota, fewest);

    let is_cost = aim != Aim::Shortfall;
    problem.fixed_cost = if is_cost { plan.score.cost } else { 0 };
    for (at, sheet) in job.sheets.iter().enumerate() {
        let ([least, most], cost) = (left(at), if is_cost { sheet.cost } else { 0 });
        let rows = vec![stocks[sheet.stock], at_most, at_least];
        problem.bins.push(BinStock {
            cost,
            least,
            most: Some(most).filter(|&it| it < pieces),
            rows,
        });
    }
    for (row, item) in job.items.iter().enumerate().filter(|_| allowed != Some(0)) {
        let (count, cost) = (plan.wanted[row], if is_cost { 0 } else { item.worth.into() });
        problem.skips.push(Skip {
            row,
            count,
            cost,
            charge: allowed.map(|_| (shortfall, item.worth)),
        });
    }
    problem
}

/// The proof by area, whose dual values are a good first guess.
fn area_proof(job: &SheetJob) -> Proof {
    let scale = (1u64 << 40) as f64 / job.sheets.iter().map(|it| area(it.size)).fold(1.0, f64::max);
    // Rounding errors are far below 1 here.
    let mut duals: Vec<i64> =
        job.items.iter().map(|it| ((it.area * scale) as i64 - 1).max(0)).collect();
    duals.resize(row_count(job), 0);
    Proof {
        duals,
        max_profits: job.sheets.iter().map(|it| (area(it.size) * scale) as i64 + 2).collect(),
    }
}

/// Column generation on `problem`; `None` if the pricer cannot take the job.
fn generation<'a>(
    job: &'a SheetJob,
    problem: MasterProblem,
    purpose: PatternUse,
    (proof, start): (&Proof, &LpSolution),
    meter: &mut Meter,
) -> Result<Option<Generation<'a>>> {
    let wanted: Vec<u64> = problem.rows[..job.items.len()].iter().map(|row| row.left).collect();
    let Some(pricer) = GuillotinePricer::new(job, &wanted, purpose, meter) else { return Ok(None) };
    let proving = if purpose == PatternUse::Proof { Proving::Always } else { Proving::Never };
    let accuracy = Accuracy { tolerance: LP_TOLERANCE, proving };
    ColumnGeneration::new(problem, pricer, proof.clone(), start, accuracy, meter).map(Some)
}
