//! Lower bounds in exact integer arithmetic.
//!
//! Take any whole dual values `y`. Adding up the rows with these multipliers shows that the bins
//! and skips of a packing have a total profit of at least `Σ y[i] left[i]`. Pricing bounds the
//! profit of one bin of each type. So a packing costs at least as much as the cheapest set of bins
//! and skips whose profits reach that total, and if no set does, there is no packing. With one bin
//! type this is Farley's bound (1990).
//!
//! The argument holds for any `y` of the right signs. Floating point only suggests them, so a
//! rounding error can weaken a bound but cannot make it false.

use super::cover::{CoverItem, CoveringKnapsack};
use super::problem::{Cost, INFEASIBLE, MasterProblem, Skip};

/// The data of that argument. It stays true when the problem is restricted further.
#[derive(Clone)]
pub struct Proof {
    /// Per row. Never positive for a limit, and never negative for a quota.
    pub duals: Vec<i64>,
    /// Per bin type, a profit that no bin exceeds.
    pub max_profits: Vec<i64>,
}

/// A proof's bound in floating point, which proves nothing.
#[derive(Clone, Copy)]
pub struct Estimate {
    /// The bound if bins could be split: the value that the proof shows for the LP.
    pub value: f64,
    /// The factor that turns the proof's dual values and profits into units of cost.
    pub cost_per_profit: f64,
}

impl Proof {
    /// The proof that holds for every problem: all dual values are 0.
    pub fn trivial(problem: &MasterProblem) -> Self {
        Self { duals: vec![0; problem.rows.len()], max_profits: vec![0; problem.bins.len()] }
    }

    /// A lower bound on the cost of a packing, and the work that it took.
    pub fn bound(&self, problem: &MasterProblem) -> (Cost, usize) {
        self.knapsack(problem).integer_bound()
    }

    pub fn estimate(&self, problem: &MasterProblem) -> Estimate {
        let (value, cost_per_profit) = self.knapsack(problem).estimate();
        Estimate { value, cost_per_profit }
    }

    /// Per bin type, the least profit that such a bin has in any packing that costs less than
    /// `cutoff`; `None` if no such packing uses the type.
    pub fn least_profits(&self, problem: &MasterProblem, cutoff: Cost) -> Vec<Option<i64>> {
        let knapsack = self.knapsack(problem);
        let least = |(bin, &most): (usize, &i64)| {
            let stock = &problem.bins[bin];
            // If some bins of the type must be used, this is one of them and is paid for already.
            // The other bins may draw on the whole stock, which errs on the safe side.
            let (cost, counted) = if stock.least > 0 { (0, most.into()) } else { (stock.cost, 0) };
            let needed = knapsack.least_profit(cost, cutoff)?.saturating_add(counted);
            let needed = i64::try_from(needed.max((i64::MIN / 4).into())).ok()?;
            (problem.supply(bin) > 0 && needed <= most).then_some(needed)
        };
        self.max_profits.iter().enumerate().map(least).collect()
    }

    /// Reduced-cost fixing: closes the bin types and skips that no packing below `cutoff` uses.
    pub fn fix_by_reduced_costs(&self, problem: &mut MasterProblem, cutoff: Cost) {
        let (knapsack, least_profits) =
            (self.knapsack(problem), self.least_profits(problem, cutoff));
        for (stock, least_profit) in problem.bins.iter_mut().zip(least_profits) {
            if least_profit.is_none() && stock.least == 0 {
                stock.most = Some(0);
            }
        }
        for skip in &mut problem.skips {
            if knapsack.fractional_bound(skip.cost, self.skip_profit(skip)) >= cutoff {
                skip.count = 0;
            }
        }
    }

    fn skip_profit(&self, skip: &Skip) -> i128 {
        let charge = skip.charge.map(|(row, each)| i128::from(self.duals[row]) * i128::from(each));
        i128::from(self.duals[skip.row]) + charge.unwrap_or(0)
    }

    fn knapsack(&self, problem: &MasterProblem) -> CoveringKnapsack {
        let rows = self.duals.iter().zip(&problem.rows);
        let mut missing: i128 =
            rows.map(|(&dual, row)| i128::from(dual) * i128::from(row.left)).sum();
        let (mut paid, mut supplies, pieces) = (problem.fixed_cost, Vec::new(), problem.pieces());
        for (bin, (stock, &profit)) in problem.bins.iter().zip(&self.max_profits).enumerate() {
            let (least, most) =
                (i128::from(stock.least), i128::from(problem.supply(bin).min(pieces)));
            if most < least {
                return CoveringKnapsack::new(INFEASIBLE, 0, Vec::new());
            }
            // Bins of negative cost are all taken at first. The choice is then to give some back.
            let (taken, sign) = if stock.cost < 0 { (most, -1) } else { (least, 1) };
            let (profit, count) = (i128::from(profit), most - least);
            paid = paid.saturating_add(stock.cost * taken);
            missing = missing.saturating_sub(profit * taken);
            supplies.push(CoverItem { profit: sign * profit, cost: sign * stock.cost, count });
        }
        supplies.extend(problem.skips.iter().enumerate().map(|(index, skip)| CoverItem {
            profit: self.skip_profit(skip),
            cost: skip.cost,
            count: problem.skippable(index).into(),
        }));
        CoveringKnapsack::new(paid, missing, supplies)
    }
}
