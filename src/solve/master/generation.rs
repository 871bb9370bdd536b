//! The loop of column generation: solve the restricted master, price, add the patterns, repeat.
//!
//! The master's dual values swing widely from round to round, so pricing gets smoothed ones: `α
//! centre + (1 - α) duals`, where the *stability centre* is the dual solution with the best bound
//! so far (Wentges, *Weighted Dantzig-Wolfe decomposition for linear mixed-integer programming*,
//! 1997). The factor `α` rises while the bound stalls, and falls after a *misprice*: a round that
//! finds no pattern with a negative reduced cost. Every round gives a valid bound.
//!
//! Where exact pricing is slow, most rounds are *heuristic*: their search is cut short, so the
//! bound that they prove is weak. The centre is then chosen by the pricer's estimated profits. Once
//! the master's objective is down to the centre's estimated bound, a *proving* round prices the
//! centre with much more work. It either proves that bound or finds the patterns that were missed.

use super::problem::{Cost, MasterProblem};
use super::proof::{Estimate, Proof};
use super::restricted::RestrictedMaster;
use super::solution::MasterSolution;
use super::{MasterColumn, Priced, Pricer, Query};
use crate::error::{Error, Result};
use crate::solve::meter::Meter;
use crate::solve::tuning::{
    BIG_M, DUALS_PER_GAP, FIRST_SMOOTHING, MOST_PRICING_WORK, MOST_SMOOTHING, PRICING_WORK,
    SMOOTHING_STEP, UNPROVED_GAP,
};

/// How closely the LP is to be solved.
#[derive(Clone, Copy)]
pub struct Accuracy {
    /// The gap that may stay between objective and bound, as a share of the distance to the next
    /// cost that matters. With 0, the LP is solved to about nine digits.
    pub tolerance: f64,
    pub proving: Proving,
}

/// When to make proving rounds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Proving {
    Always,
    IfTheBoundRises,
    Never,
}

/// The stability centre, in units of cost.
struct Centre {
    duals: Vec<f64>,
    max_profits: Vec<f64>,
    /// The LP bound that it gives if its profits, which may be estimates, are true.
    value: f64,
}

impl Centre {
    fn new(proof: &Proof, problem: &MasterProblem) -> Self {
        let Estimate { value, cost_per_profit } = proof.estimate(problem);
        let in_cost = |all: &[i64]| all.iter().map(|&it| it as f64 * cost_per_profit).collect();
        Self { duals: in_cost(&proof.duals), max_profits: in_cost(&proof.max_profits), value }
    }
}

/// Column generation on one master problem. It can be paused and resumed.
pub struct ColumnGeneration<P: Pricer> {
    pub problem: MasterProblem,
    pub pricer: P,
    /// No packing by the pricer's patterns costs less. It is true at every moment.
    pub bound: Cost,
    /// The proof that comes nearest to the LP's optimum, and the LP bound that it shows.
    pub proof: Proof,
    proved_value: f64,
    /// The work of all runs so far.
    pub work: u64,
    accuracy: Accuracy,
    master: RestrictedMaster<P::Pattern>,
    /// Per row, a bound on its coefficient in any pattern or skip.
    largest_coefficients: Vec<f64>,
    /// The position in [`BIG_M`].
    big_m: usize,
    centre: Centre,
    /// The factor `α`.
    smoothing: f64,
    /// Whether the last round found no pattern although it had the master's own dual values.
    is_stalled: bool,
    /// The work per bin type of the next proving round.
    proving_work: u64,
    /// The master's work since the last round.
    master_work: u64,
}

impl<P: Pricer> ColumnGeneration<P> {
    /// Starts from a `proof` that holds for `problem`, and from the patterns and basis of `start`.
    /// [`Proof::trivial`] and an empty solution will do.
    pub fn new(
        problem: MasterProblem,
        pricer: P,
        proof: Proof,
        start: &MasterSolution<P::Pattern>,
        accuracy: Accuracy,
        meter: &mut Meter,
    ) -> Result<Self> {
        // One more, for the rows of bin types and of skips.
        let mut largest_coefficients = pricer.largest_coefficients();
        largest_coefficients.iter_mut().for_each(|largest| *largest += 1.0);
        for (row, each) in problem.skips.iter().filter_map(|skip| skip.charge) {
            largest_coefficients[row] += each as f64;
        }
        let centre = Centre::new(&proof, &problem);
        Ok(Self {
            master: RestrictedMaster::new(&problem, &pricer, start, BIG_M[0], meter)?,
            bound: proof.bound(&problem).0,
            problem,
            pricer,
            proof,
            proved_value: centre.value,
            work: 0,
            accuracy,
            largest_coefficients,
            big_m: 0,
            centre,
            smoothing: FIRST_SMOOTHING,
            is_stalled: false,
            proving_work: 8 * PRICING_WORK,
            master_work: 0,
        })
    }

    /// Generates columns until the meter reads `until`. Returns true if that is finished, because
    /// the LP is solved or the bound has reached `cutoff`.
    pub fn run(&mut self, cutoff: Cost, until: u64, meter: &mut Meter) -> Result<bool> {
        let (began, mut is_finished) = (meter.spent(), self.bound >= cutoff);
        while !is_finished && meter.spent() < until {
            let before = meter.spent();
            let is_optimal = self.master.lp.optimize(until, meter)?;
            self.master_work += meter.spent() - before;
            is_finished = is_optimal && (self.round(cutoff, meter)? || self.bound >= cutoff);
        }
        self.work += meter.spent() - began;
        Ok(is_finished)
    }

    /// The best guess at the LP's value from below. It proves nothing.
    pub fn estimate(&self) -> f64 {
        self.centre.value
    }

    /// The restricted master's objective, which is infinite while its patterns cannot meet the rows.
    pub fn objective(&self) -> f64 {
        self.master.objective(&self.problem)
    }

    /// The restricted master's solution; `None` if the simplex was paused before it had one.
    pub fn solution(&mut self, meter: &mut Meter) -> Result<Option<MasterSolution<P::Pattern>>> {
        let has_solution = self.master.lp.is_feasible();
        has_solution.then(|| self.master.solution(&self.problem, meter)).transpose()
    }

    /// Builds the restricted master anew from `start`, as is needed when the pricer has come to
    /// forbid some patterns. The bound and the stability centre stay.
    pub fn restart(&mut self, start: &MasterSolution<P::Pattern>, meter: &mut Meter) -> Result<()> {
        self.master =
            RestrictedMaster::new(&self.problem, &self.pricer, start, BIG_M[self.big_m], meter)?;
        Ok(())
    }

    /// Prices once, for an optimal restricted master. Returns true if there is no more to gain.
    fn round(&mut self, cutoff: Cost, meter: &mut Meter) -> Result<bool> {
        let (objective, tolerance) = (self.master.objective(&self.problem), self.tolerance(cutoff));
        let must_prove = match self.accuracy.proving {
            Proving::Always => true,
            Proving::IfTheBoundRises => objective - tolerance > self.bound as f64,
            Proving::Never => false,
        };
        let (gap, estimated_gap) = (objective - self.proved_value, objective - self.centre.value);
        if gap <= tolerance || (estimated_gap <= tolerance && !must_prove) {
            return Ok(true);
        }
        let has_converged = gap.is_finite() && estimated_gap <= tolerance.max(UNPROVED_GAP * gap);
        let is_proving = must_prove && (self.is_stalled || has_converged);
        let smoothing = match (self.is_stalled, is_proving) {
            (true, _) => 0.0,
            (false, true) => 1.0,
            (false, false) => self.smoothing,
        };
        let work = if is_proving { self.proving_work } else { PRICING_WORK };
        let (duals, mut priced) = self.price(smoothing, work, meter)?;
        let patterns = self.checked_patterns(&duals, &mut priced)?;
        let centre = self.keep_best_proof(duals, &mut priced, meter)?;
        // A proving round also corrects a centre that heuristic rounds have overrated.
        let has_improved = centre.value > self.centre.value;
        if has_improved || is_proving {
            self.centre = centre;
        }
        if is_proving && !priced.is_exact {
            self.proving_work = (4 * self.proving_work).min(MOST_PRICING_WORK.max(self.work / 2));
        }
        let is_misprice = !self.master.add_improving(&self.problem, patterns, meter)?;
        self.is_stalled = is_misprice && smoothing == 0.0;
        self.adapt_smoothing(estimated_gap, is_misprice, has_improved);
        if !self.is_stalled || (must_prove && !priced.is_exact) {
            return Ok(false);
        }
        if objective.is_finite() || self.big_m + 1 == BIG_M.len() || self.bound >= cutoff {
            return Ok(true);
        }
        // The optimum still uses an artificial column, so those must become more expensive.
        (self.big_m, self.is_stalled) = (self.big_m + 1, false);
        let start = self.master.solution(&self.problem, meter)?;
        self.restart(&start, meter).map(|()| false)
    }

    fn adapt_smoothing(&mut self, estimated_gap: f64, is_misprice: bool, has_improved: bool) {
        let relative_gap = estimated_gap / self.centre.value.abs().max(1e-9);
        let most = if estimated_gap.is_finite() { 1.0 - DUALS_PER_GAP * relative_gap } else { 1.0 };
        let (most, duals_share) = (most.clamp(0.5, MOST_SMOOTHING), 1.0 - self.smoothing);
        self.smoothing = match (is_misprice, has_improved) {
            (true, _) => (1.0 - 4.0 * duals_share).max(0.0),
            (false, true) => self.smoothing.clamp(0.5, most),
            (false, false) => (1.0 - duals_share * SMOOTHING_STEP).clamp(0.5, most),
        };
    }

    /// How far the objective may stay above the LP bound. The cost that matters is the next whole
    /// one, or the last below the cutoff if that is nearer.
    fn tolerance(&self, cutoff: Cost) -> f64 {
        let value = self.centre.value.min(1e300);
        let to_next_cost = (value.ceil() - value).max(1e-3 * value.abs());
        let distance = ((cutoff - 1) as f64 - value).min(to_next_cost);
        (self.accuracy.tolerance * distance).max(1e-10 * value.abs() + 1e-9)
    }

    /// Prices at smoothed dual values, and returns those in whole numbers with the answer.
    fn price(
        &mut self,
        smoothing: f64,
        work: u64,
        meter: &mut Meter,
    ) -> Result<(Vec<i64>, Priced<P::Pattern>)> {
        let MasterProblem { rows, bins, skips, .. } = &self.problem;
        let smooth = |own: f64, centre: f64| (1.0 - smoothing) * own + smoothing * centre;
        let duals = self.master.duals().into_iter().zip(&self.centre.duals);
        let duals: Vec<f64> = duals.map(|(own, &centre)| smooth(own, centre)).collect();
        let largest_profit: f64 =
            duals.iter().zip(&self.largest_coefficients).map(|(y, n)| y.abs() * n).sum();
        let scale = match largest_profit.is_normal() {
            true => (1u64 << 52) as f64 / largest_profit.max(1e-100),
            // With dual values of 0, every profit is 0, and only the sign of a cost matters.
            false => 1.0,
        };
        let duals = duals.iter().zip(rows);
        let duals: Vec<i64> =
            duals.map(|(dual, row)| row.sense.with_valid_sign((dual * scale) as i64)).collect();

        let types = bins.iter().zip(self.master.bin_duals()).zip(&self.centre.max_profits);
        let break_even = types.map(|((stock, bin_dual), &profit)| {
            // At the centre, a bound on the number of bins takes up what profit and cost differ by.
            let cost = stock.cost as f64;
            let is_bounded = if profit > cost { stock.most.is_some() } else { stock.least > 0 };
            smooth(cost - bin_dual, if is_bounded { profit } else { cost }) * scale
                - sum_of(&duals, &stock.rows) as f64
        });
        let (break_even, master_work) =
            (Vec::from_iter(break_even), std::mem::take(&mut self.master_work));
        let query = Query { duals: &duals, break_even: &break_even, work, master_work };
        let priced = self.pricer.price(&query, meter)?;
        meter.spend(100 * rows.len() + 500 * (bins.len() + skips.len()))?;
        Ok((duals, priced))
    }

    /// Takes the patterns of `priced`, with their columns. One that exceeds the pricer's own bound
    /// shows that bound to be false.
    fn checked_patterns(
        &self,
        duals: &[i64],
        priced: &mut Priced<P::Pattern>,
    ) -> Result<Vec<(P::Pattern, MasterColumn)>> {
        let checked = priced.patterns.drain(..).map(|pattern| {
            let column = self.pricer.column(&pattern);
            let terms =
                column.entries.iter().map(|&(row, n)| i128::from(duals[row]) * i128::from(n));
            if terms.sum::<i128>() > priced.max_profits[column.bin].into() {
                return Err(Error::internal("pricing found a pattern above its own bound"));
            }
            Ok((pattern, column))
        });
        checked.collect()
    }

    /// Raises the bound by the proofs of a round. Returns the round's candidate for the centre.
    fn keep_best_proof(
        &mut self,
        duals: Vec<i64>,
        priced: &mut Priced<P::Pattern>,
        meter: &mut Meter,
    ) -> Result<Centre> {
        let problem = &self.problem;
        let with_bin_rows = |mut proof: Proof| {
            for (profit, stock) in proof.max_profits.iter_mut().zip(&problem.bins) {
                *profit += sum_of(&proof.duals, &stock.rows);
            }
            proof
        };
        let estimates = priced.estimated_profits.iter().zip(&priced.max_profits);
        let max_profits = estimates.map(|(estimate, &most)| estimate.unwrap_or(most)).collect();
        let centre =
            Centre::new(&with_bin_rows(Proof { duals: duals.clone(), max_profits }), problem);
        let own = Proof { duals, max_profits: std::mem::take(&mut priced.max_profits) };
        for proof in [own].into_iter().chain(priced.other_proof.take()).map(with_bin_rows) {
            let value = proof.estimate(problem).value;
            if value > self.proved_value {
                let (bound, work) = proof.bound(problem);
                (self.bound, self.proof, self.proved_value) = (bound.max(self.bound), proof, value);
                meter.spend(work)?;
            }
        }
        let is_of_use = (self.proved_value..f64::INFINITY).contains(&centre.value);
        Ok(if is_of_use { centre } else { Centre::new(&self.proof, problem) })
    }
}

fn sum_of(duals: &[i64], rows: &[usize]) -> i64 {
    rows.iter().map(|&row| duals[row]).sum()
}
