//! The restricted master problem: the LP over the patterns that have been generated so far.
//!
//! The simplex method takes every row as `≥`, with costs of at most 1. This file negates and scales
//! on the way in, and undoes that on the way out.

use std::sync::Arc;

use super::problem::{MasterProblem, RowSense};
use super::solution::{Auxiliary, MasterSolution};
use super::{MasterColumn, Pricer};
use crate::error::Result;
use crate::solve::lp::Lp;
use crate::solve::meter::Meter;
use crate::solve::tuning::{COLUMNS_PER_ROW, DUAL_TOLERANCE, INTEGRALITY};

pub(super) struct RestrictedMaster<Pattern> {
    /// Its columns are the skips, then the exchanges, then `patterns`.
    pub lp: Lp,
    /// The LP's cost for one unit of the problem's. An artificial column costs 1 in the LP.
    cost_factor: f64,
    /// Per row of the problem, its row in the LP and the factor on its entries. A row that every
    /// solution meets has none.
    rows: Vec<Option<(usize, f64)>>,
    /// Per bin type, the LP's row for its number of bins, if that is bounded.
    bin_rows: Vec<Option<usize>>,
    /// Per row of the LP, what its slack stands for.
    slacks: Vec<Auxiliary>,
    patterns: Vec<Arc<Pattern>>,
    /// The LP's variable for the first of them.
    first_pattern: usize,
}

impl<Pattern> RestrictedMaster<Pattern> {
    /// Starts from the patterns, basis and dual values of `start`. An artificial column costs
    /// `big_m` times the largest cost.
    pub fn new(
        problem: &MasterProblem,
        pricer: &impl Pricer<Pattern = Pattern>,
        start: &MasterSolution<Pattern>,
        big_m: f64,
        meter: &mut Meter,
    ) -> Result<Self> {
        let costs = problem.open_bins().map(|bin| problem.bins[bin].cost.abs());
        let costs = costs.chain(problem.skips.iter().map(|skip| skip.cost));
        let cost_factor = 1.0 / (big_m * costs.fold(1, i128::max) as f64);
        let mut largest = vec![1; problem.rows.len()];
        for (row, each) in problem.skips.iter().filter_map(|skip| skip.charge) {
            largest[row] = each.max(largest[row]);
        }
        let (mut sides, mut slacks, mut duals) = (Vec::new(), Vec::new(), Vec::new());
        let mut add_row = |slack, lower: u64, range: f64, dual: Option<&f64>, factor: f64| {
            sides.push((lower as f64 * factor, range));
            duals.push(dual.map_or(0.0, |dual| (dual * cost_factor / factor).clamp(-1e3, 1e3)));
            slacks.push(slack);
            sides.len() - 1
        };
        let rows = problem.rows.iter().zip(largest).enumerate().map(|(index, (row, largest))| {
            let (factor, range) = match row.sense {
                RowSense::Demand | RowSense::Quota if row.left == 0 => return None,
                RowSense::Demand | RowSense::Quota => (1.0, f64::INFINITY),
                RowSense::ExactDemand => (1.0, 0.0),
                RowSense::Available | RowSense::Limit => (-1.0 / largest as f64, f64::INFINITY),
            };
            let (slack, dual) = (Auxiliary::RowSlack(index), start.duals.get(index));
            Some((add_row(slack, row.left, range, dual, factor), factor))
        });
        let (rows, pieces): (Vec<_>, _) = (rows.collect(), problem.pieces());
        let bin_rows = problem.bins.iter().enumerate().map(|(index, stock)| {
            let most = stock.most.filter(|&most| most < pieces);
            let range = most.map_or(f64::INFINITY, |most| most.saturating_sub(stock.least) as f64);
            let (slack, dual) = (Auxiliary::BinSlack(index), start.bin_duals.get(index));
            let is_bounded = problem.supply(index) > 0 && (stock.least > 0 || most.is_some());
            is_bounded.then(|| add_row(slack, stock.least, range, dual, 1.0))
        });
        let (bin_rows, lp) = (bin_rows.collect(), Lp::new(sides, 1.0, meter));
        let first_pattern = lp.first_column() + problem.skips.len() + problem.exchanges.len();
        let patterns = Vec::new();
        let mut master = Self { lp, cost_factor, rows, bin_rows, slacks, patterns, first_pattern };
        let mut basis = master.add_auxiliaries(problem, &start.basics);
        for (pattern, is_basic) in &start.columns {
            let column = pricer.column(pattern);
            if problem.supply(column.bin) > 0 {
                basis.extend(is_basic.then_some(first_pattern + master.patterns.len()));
                meter.spend(master.add(problem, Arc::clone(pattern), &column))?;
            }
        }
        master.lp.warm_start(basis, duals);
        meter.spend(100 * problem.rows.len())?;
        Ok(master)
    }

    /// Adds the skips and the exchanges, and returns the LP's variables for `basics`.
    fn add_auxiliaries(&mut self, problem: &MasterProblem, basics: &[Auxiliary]) -> Vec<usize> {
        let entry = |(row, n): (usize, f64)| self.rows[row].map(|(row, factor)| (row, factor * n));
        for (index, skip) in problem.skips.iter().enumerate() {
            let uses = [(skip.row, 1)].into_iter().chain(skip.charge);
            let entries = uses.filter_map(|(row, n)| entry((row, n as f64)));
            let cost = skip.cost as f64 * self.cost_factor;
            self.lp.add_column(entries, cost, problem.skippable(index) as f64);
        }
        let (first, mut exchange_from) = (self.lp.first_column(), vec![None; problem.rows.len()]);
        for (index, &(from, to)) in problem.exchanges.iter().enumerate() {
            let entries = [(from, -1.0), (to, 1.0)].into_iter().filter_map(entry);
            self.lp.add_column(entries, 0.0, f64::INFINITY);
            exchange_from[from] = Some(first + problem.skips.len() + index);
        }
        let variable = |&auxiliary: &Auxiliary| match auxiliary {
            Auxiliary::RowSlack(row) => self.rows[row].map(|row| row.0),
            Auxiliary::BinSlack(bin) => self.bin_rows[bin],
            Auxiliary::Skip(skip) => (problem.skippable(skip) > 0).then_some(first + skip),
            Auxiliary::Exchange(row) => exchange_from[row],
        };
        basics.iter().filter_map(variable).collect()
    }

    /// The cost and the entries of `column` in the LP.
    fn scaled(&self, problem: &MasterProblem, column: &MasterColumn) -> (f64, Vec<(usize, f64)>) {
        let stock = &problem.bins[column.bin];
        let entries = column.entries.iter().copied().chain(stock.rows.iter().map(|&row| (row, 1)));
        let entry =
            |(row, n): (usize, u64)| self.rows[row].map(|(row, factor)| (row, factor * n as f64));
        let count = self.bin_rows[column.bin].map(|row| (row, 1.0));
        (stock.cost as f64 * self.cost_factor, entries.filter_map(entry).chain(count).collect())
    }

    /// Adds a pattern, and returns the work done.
    fn add(
        &mut self,
        problem: &MasterProblem,
        pattern: Arc<Pattern>,
        column: &MasterColumn,
    ) -> usize {
        let (cost, entries) = self.scaled(problem, column);
        self.lp.add_column(entries, cost, f64::INFINITY);
        self.patterns.push(pattern);
        120 + 25 * column.entries.len()
    }

    /// Adds the patterns that have a negative reduced cost. Returns whether there were any.
    pub fn add_improving(
        &mut self,
        problem: &MasterProblem,
        patterns: Vec<(Pattern, MasterColumn)>,
        meter: &mut Meter,
    ) -> Result<bool> {
        self.drop_poor_patterns();
        let before = self.patterns.len();
        for (pattern, column) in patterns {
            let (cost, entries) = self.scaled(problem, &column);
            let profit: f64 = entries.iter().map(|&(row, n)| self.lp.duals()[row] * n).sum();
            if cost - profit < -2.0 * DUAL_TOLERANCE {
                meter.spend(2 * self.add(problem, pattern.into(), &column))?;
            }
        }
        Ok(self.patterns.len() > before)
    }

    /// Once there are too many patterns, drops the third with the highest reduced costs.
    fn drop_poor_patterns(&mut self) {
        let (first, count) = (self.first_pattern, self.patterns.len());
        if count <= COLUMNS_PER_ROW * (self.slacks.len() + 50) {
            return;
        }
        let mut costs: Vec<f64> =
            (first..first + count).map(|it| self.lp.reduced_cost(it)).collect();
        let threshold = *costs.select_nth_unstable_by(2 * count / 3, f64::total_cmp).1;
        let is_kept =
            |it: usize| it < first || self.lp.is_basic(it) || self.lp.reduced_cost(it) <= threshold;
        let keep: Vec<bool> = (0..first + count).map(is_kept).collect();
        self.lp.retain(&keep);
        let mut keep = keep[first..].iter();
        self.patterns.retain(|_| keep.next() == Some(&true));
    }

    /// The objective in units of cost. It is infinite while artificial columns are in use.
    pub fn objective(&self, problem: &MasterProblem) -> f64 {
        if self.lp.uses_artificials() {
            f64::INFINITY
        } else {
            self.lp.objective() / self.cost_factor + problem.fixed_cost as f64
        }
    }

    /// Per row of the problem, its dual value in units of cost.
    pub fn duals(&self) -> Vec<f64> {
        let dual = |(row, factor): (usize, f64)| self.lp.duals()[row] * factor / self.cost_factor;
        self.rows.iter().map(|row| row.map_or(0.0, dual)).collect()
    }

    /// Per bin type, the dual value of its number of bins, in units of cost.
    pub fn bin_duals(&self) -> Vec<f64> {
        let dual = |row: usize| self.lp.duals()[row] / self.cost_factor;
        self.bin_rows.iter().map(|row| row.map_or(0.0, dual)).collect()
    }

    /// The current solution. The basis must be feasible.
    pub fn solution(
        &mut self,
        problem: &MasterProblem,
        meter: &mut Meter,
    ) -> Result<MasterSolution<Pattern>> {
        let (values, first) = (self.lp.solution(), self.lp.first_column());
        let (skipped, exchanged) = values[first..self.first_pattern].split_at(problem.skips.len());
        let patterns = || self.patterns.iter().zip(self.first_pattern..);
        let used = patterns().filter(|it| values[it.1] > INTEGRALITY / 100.0);
        let skips = (0..problem.skips.len()).map(Auxiliary::Skip);
        let exchanges = problem.exchanges.iter().map(|it| Auxiliary::Exchange(it.0));
        let slacks = self.slacks.iter().copied().zip(0..);
        let auxiliaries = slacks.chain(skips.chain(exchanges).zip(first..));
        meter.spend(30 * values.len())?;
        Ok(MasterSolution {
            used: used.map(|(pattern, at)| (Arc::clone(pattern), values[at])).collect(),
            skipped: skipped.to_vec(),
            exchanged: exchanged.to_vec(),
            columns: patterns().map(|(it, at)| (Arc::clone(it), self.lp.is_basic(at))).collect(),
            basics: auxiliaries.filter(|it| self.lp.is_basic(it.1)).map(|it| it.0).collect(),
            duals: self.duals(),
            bin_duals: self.bin_duals(),
        })
    }
}
