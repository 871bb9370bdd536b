//! A small revised simplex method: minimise `c x` subject to `A x >= b` and `x >= 0`.
//!
//! Column generation needs duals, new columns without starting over, and a start from a related
//! problem's basis. No pure Rust library gives all three, and the default build needs cargo alone.
//! Nothing here has to be right for a claim to be: see [`proof`](super::proof).
//!
//! The inverse is dense, so memory and a pivot both cost the square of the rows. Each row has a
//! surplus column and a dear artificial one, so there is always a solution.

use std::ops::Range;

use multiversion::multiversion;

use super::effort::{Effort, Holder};
use crate::error::Result;

/// The cost of covering one unit of a row with no real column.
const PENALTY: f64 = 2.0;
/// A column improves the solution if its reduced cost is below minus this.
pub(super) const COST_TOLERANCE: f64 = 1e-10;
const SMALLEST_PIVOT: f64 = 1e-7;
/// The size of the random shifts that keep degenerate problems from stalling.
const NUDGE: f64 = 1e-7;

pub(super) struct Simplex {
    rhs: Vec<f64>,
    /// How far below zero a value may be.
    tolerance: f64,
    /// The surplus columns, the artificial ones, then the caller's.
    columns: Vec<Variable>,
    /// Pairs of row and coefficient.
    entries: Vec<(usize, f64)>,
    /// The column at each position. `None` is a placeholder that must leave.
    basis: Vec<Option<usize>>,
    /// Per position, for a right-hand side that was nudged down.
    values: Vec<f64>,
    /// One row per position.
    inverse: Vec<f64>,
    duals: Vec<f64>,
    pivots: usize,
}

struct Variable {
    cost: f64,
    entries: Range<usize>,
    basic: bool,
    reduced_cost: f64,
    /// Its Devex reference weight.
    weight: f64,
    /// Its entry in the tableau's row for the position that is being left.
    rate: f64,
}

impl Simplex {
    pub fn new(rhs: Vec<f64>, effort: &mut Effort) -> Result<Self> {
        let rows = rhs.len();
        effort.hold(Holder::Master, rows * rows * size_of::<f64>())?;
        let largest = rhs.iter().copied().fold(0.0, f64::max);
        let mut simplex = Self {
            rhs,
            tolerance: 1e-9 + 1e-14 * largest,
            columns: Vec::new(),
            entries: Vec::new(),
            basis: vec![None; rows],
            values: Vec::new(),
            inverse: vec![0.0; rows * rows],
            duals: vec![0.0; rows],
            pivots: 0,
        };
        (0..rows).for_each(|row| simplex.add(0.0, [(row, -1.0)]));
        (0..rows).for_each(|row| simplex.add(PENALTY, [(row, 1.0)]));
        Ok(simplex)
    }

    /// Adds a column. Entries for the same row add up.
    pub fn add(&mut self, cost: f64, entries: impl IntoIterator<Item = (usize, f64)>) {
        let first = self.entries.len();
        self.entries.extend(entries);
        let entries = first..self.entries.len();
        let (reduced_cost, weight, rate) = (0.0, 1.0, 0.0);
        self.columns.push(Variable { cost, entries, basic: false, reduced_cost, weight, rate });
    }

    /// Finds a feasible basis near that of a related problem, whose duals were `guess` and whose
    /// basic columns were the first `hinted` that were added.
    ///
    /// The guess stays dual feasible when a placeholder for each row is priced at it. Columns that
    /// it leaves no reduced cost replace placeholders, and the dual method does the rest.
    pub fn start(&mut self, guess: Vec<f64>, hinted: usize, effort: &mut Effort) -> Result<()> {
        let rows = self.rows();
        self.reset(effort);
        self.duals = guess;
        self.price();
        for column in (2 * rows..2 * rows + hinted).chain(0..2 * rows) {
            if self.columns[column].reduced_cost.abs() < NUDGE {
                let direction = self.direction(column);
                let vacant = (0..rows).filter(|&at| self.basis[at].is_none());
                let at = largest(vacant.map(|at| (at, direction[at].abs())), 1e-4);
                at.map_or(Ok(()), |at| self.pivot(at, column, &direction, effort))?;
            }
        }
        for column in &mut self.columns {
            column.reduced_cost = column.reduced_cost.max(0.0) + NUDGE * (1.0 + effort.random());
        }
        if !self.restore_feasibility(effort)? {
            self.reset(effort);
            for row in 0..rows {
                let column = if self.values[row] > 0.0 { rows + row } else { row };
                self.pivot(row, column, &self.direction(column), effort)?;
            }
        }
        self.pivots = 0;
        Ok(())
    }

    /// The primal method. Returns false if it stopped short, and a fresh start is due.
    pub fn optimise(&mut self, effort: &mut Effort) -> Result<bool> {
        self.compute_duals(effort)?;
        self.price();
        self.columns.iter_mut().for_each(|column| column.weight = 1.0);
        let optimal = loop {
            let gains = self.nonbasic().filter(|(_, it)| it.reduced_cost < -COST_TOLERANCE);
            let gains = gains.map(|(j, it)| (j, it.reduced_cost * it.reduced_cost / it.weight));
            let Some(column) = largest(gains, 0.0) else { break true };
            let direction = self.direction(column);
            let limits = self.values.iter().zip(&direction).map(|(&value, &rate)| (value, rate));
            let leaving = ratio_test(limits.enumerate(), self.tolerance);
            let Some(at) = leaving.filter(|_| self.pivots < 500 + 10 * self.rows()) else {
                break false;
            };
            self.values[at] = self.values[at].max(0.0);
            self.compute_rates(at, effort)?;
            self.exchange(at, column, &direction, effort)?;
        };
        self.compute_duals(effort)?;
        Ok(optimal)
    }

    /// Per row, never negative.
    pub fn duals(&self) -> impl Iterator<Item = f64> {
        self.duals.iter().map(|dual| dual.max(0.0))
    }

    pub fn objective(&self) -> f64 {
        dot(&self.duals, &self.rhs)
    }

    /// For each column that was added, its value if it is basic, and its reduced cost.
    pub fn solution(&self) -> Vec<(Option<f64>, f64)> {
        let mut solution: Vec<_> = self.columns.iter().map(|it| (None, it.reduced_cost)).collect();
        for (column, row) in self.basis.iter().zip(self.inverse.chunks(self.rows().max(1))) {
            solution[column.expect("a started basis")] = (Some(dot(row, &self.rhs).max(0.0)), 0.0);
        }
        solution.split_off(2 * self.rows())
    }

    /// Whether the solution leans on artificial columns.
    pub fn is_artificial(&self) -> bool {
        let artificial = self.rows()..2 * self.rows();
        let mut used = self.basis.iter().zip(&self.values).filter(|it| *it.1 > self.tolerance);
        used.any(|(column, _)| column.is_some_and(|column| artificial.contains(&column)))
    }

    fn rows(&self) -> usize {
        self.rhs.len()
    }

    fn row(&self, at: usize) -> &[f64] {
        &self.inverse[at * self.rows()..][..self.rows()]
    }

    fn nonbasic(&self) -> impl Iterator<Item = (usize, &Variable)> + Clone {
        self.columns.iter().enumerate().filter(|(_, column)| !column.basic)
    }

    /// Makes the basis all placeholders.
    fn reset(&mut self, effort: &mut Effort) {
        let nudge = 100.0 * self.tolerance;
        self.values = self.rhs.iter().map(|rhs| rhs - nudge * (1.0 + effort.random())).collect();
        self.columns.iter_mut().for_each(|column| column.basic = false);
        self.basis.fill(None);
        self.inverse.fill(0.0);
        self.inverse.iter_mut().step_by(self.rhs.len() + 1).for_each(|entry| *entry = 1.0);
    }

    /// The dual method with steepest edges. Returns false if it lost its way.
    fn restore_feasibility(&mut self, effort: &mut Effort) -> Result<bool> {
        for _ in 0..100 + 10 * self.rows() {
            let wrong = |&at: &usize| self.basis[at].is_none() || self.values[at] < -self.tolerance;
            let slope = |at| self.values[at] * self.values[at] / dot(self.row(at), self.row(at));
            let slopes = (0..self.rows()).filter(wrong).map(|at| (at, slope(at)));
            let Some(at) = largest(slopes, -1.0) else { return Ok(true) };
            effort.spend(self.rows() * self.rows() / 16)?;
            self.compute_rates(at, effort)?;
            let sign = self.values[at].signum();
            let limits = self.nonbasic().map(|(j, it)| (j, (it.reduced_cost, sign * it.rate)));
            let Some(column) = ratio_test(limits, 10.0 * COST_TOLERANCE) else { break };
            self.columns[column].reduced_cost = self.columns[column].reduced_cost.max(0.0);
            self.exchange(at, column, &self.direction(column), effort)?;
        }
        Ok(false)
    }

    fn compute_duals(&mut self, effort: &mut Effort) -> Result<()> {
        let mut duals = vec![0.0; self.rows()];
        for (at, column) in self.basis.iter().enumerate() {
            let cost = column.map_or(0.0, |column| self.columns[column].cost);
            subtract(&mut duals, -cost, self.row(at));
        }
        self.duals = duals;
        effort.spend(self.inverse.len() / 4 + self.entries.len())
    }

    fn price(&mut self) {
        for column in &mut self.columns {
            let worth = sparse_dot(&self.entries[column.entries.clone()], &self.duals);
            column.reduced_cost = column.cost - worth;
        }
    }

    fn compute_rates(&mut self, at: usize, effort: &mut Effort) -> Result<()> {
        let row = &self.inverse[at * self.rhs.len()..];
        for column in &mut self.columns {
            column.rate = sparse_dot(&self.entries[column.entries.clone()], row);
        }
        effort.spend(self.entries.len() + 8 * self.columns.len())
    }

    /// How fast each basic value falls as `column` grows.
    fn direction(&self, column: usize) -> Vec<f64> {
        let entries = &self.entries[self.columns[column].entries.clone()];
        self.inverse.chunks(self.rows()).map(|row| sparse_dot(entries, row)).collect()
    }

    /// Pivots, and updates reduced costs and weights from the rates.
    fn exchange(
        &mut self,
        at: usize,
        enters: usize,
        direction: &[f64],
        effort: &mut Effort,
    ) -> Result<()> {
        let Variable { reduced_cost, weight, rate, .. } = self.columns[enters];
        let (step, weight) = (reduced_cost / rate, weight / (rate * rate));
        if let Some(leaves) = self.basis[at] {
            (self.columns[leaves].reduced_cost, self.columns[leaves].weight) = (0.0, 1.0);
        }
        for column in &mut self.columns {
            column.reduced_cost -= step * column.rate;
            column.weight = column.weight.max(weight * column.rate * column.rate);
        }
        self.pivot(at, enters, direction, effort)
    }

    fn pivot(
        &mut self,
        at: usize,
        enters: usize,
        direction: &[f64],
        effort: &mut Effort,
    ) -> Result<()> {
        let rows = self.rows();
        let pivot_row: Vec<f64> = self.row(at).iter().map(|entry| entry / direction[at]).collect();
        let step = self.values[at] / direction[at];
        let mut touched = 0;
        for (row, &rate) in self.inverse.chunks_mut(rows).zip(direction) {
            if rate.abs() > 1e-14 {
                subtract(row, rate, &pivot_row);
                touched += 1;
            }
        }
        subtract(&mut self.values, step, direction);
        self.values[at] = step;
        self.inverse[at * rows..][..rows].copy_from_slice(&pivot_row);
        if let Some(leaves) = self.basis[at].replace(enters) {
            self.columns[leaves].basic = false;
        }
        self.columns[enters].basic = true;
        self.pivots += 1;
        effort.spend(100 + (40 + touched) * rows / 4)
    }
}

/// Harris's test. Of the amounts that falling at their rate brings to zero about first, picks the
/// one with the largest rate.
fn ratio_test(
    limits: impl Iterator<Item = (usize, (f64, f64))> + Clone,
    tolerance: f64,
) -> Option<usize> {
    let falling = limits.filter(|&(_, (_, rate))| rate > SMALLEST_PIVOT);
    let steps = falling.clone().map(|(_, (amount, rate))| (amount.max(0.0) + tolerance) / rate);
    let step = steps.fold(f64::INFINITY, f64::min);
    let first = falling.filter(|&(_, (amount, rate))| amount <= step * rate);
    largest(first.map(|(index, (_, rate))| (index, rate)), 0.0)
}

/// The first index with the highest score, if that is above `floor`.
fn largest(scores: impl Iterator<Item = (usize, f64)>, floor: f64) -> Option<usize> {
    let better =
        |best: (_, f64), (index, score)| if score > best.1 { (Some(index), score) } else { best };
    scores.fold((None, floor), better).0
}

#[multiversion(targets("x86_64+avx2"))]
fn subtract(from: &mut [f64], factor: f64, other: &[f64]) {
    from.iter_mut().zip(other).for_each(|(entry, other)| *entry -= factor * other);
}

/// Sums in eight lanes, which lets the compiler vectorise it.
#[multiversion(targets("x86_64+avx2"))]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a * b).chain(lanes).sum()
}

fn sparse_dot(entries: &[(usize, f64)], dense: &[f64]) -> f64 {
    entries.iter().map(|&(row, coefficient)| coefficient * dense[row]).sum()
}
