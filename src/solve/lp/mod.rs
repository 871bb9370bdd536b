//! A revised simplex method for column generation. No proof relies on its floating point.
//!
//! It minimises `c x` subject to `lower ≤ A x ≤ lower + range` and `0 ≤ x ≤ upper`. Each row has a
//! *slack* column, and an *artificial* one at the cost big-M, so the LP always has a solution. The
//! primal simplex goes on after columns are added; the dual simplex takes over the basis of another
//! LP. No crate offers both of these with dual values, nor an LU that repairs and updates a basis.

mod dense;
mod dual;
mod factors;
mod markowitz;
mod matrix;
mod primal;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::factors::Factors;
use self::matrix::Matrix;
use super::meter::{Lease, Meter};
use super::tuning::{DUAL_TOLERANCE, PERTURBATION, PRIMAL_TOLERANCE};
use crate::error::Result;

/// The smallest pivot in a factorisation.
const SINGULAR: f64 = 1e-9;
/// The smallest pivot in a step of the simplex.
const SMALLEST_PIVOT: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum BasisStatus {
    Lower,
    Upper,
    Basic,
}

#[derive(Clone, Copy)]
struct LpVariable {
    cost: f64,
    upper: f64,
    status: BasisStatus,
    /// The sign of its only possible move: 0 if it is basic or fixed.
    direction: f64,
    reduced_cost: f64,
    /// The squared length of its edge, for steepest-edge pricing; 0 until it is first needed.
    weight: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// `basis` is only a list of candidates, and is not yet factored.
    Start,
    /// The dual simplex is making the basis feasible, with so many pivots left to do it in.
    Dual(usize),
    Primal,
}

pub(super) struct Lp {
    /// Per row, its lower side as given, and as perturbed against degeneracy.
    lower: Vec<f64>,
    perturbed: Vec<f64>,
    /// The slacks, then the artificials, then the caller's columns.
    matrix: Matrix,
    variables: Vec<LpVariable>,
    /// Per position in the basis, the variable and its value.
    basis: Vec<usize>,
    values: Vec<f64>,
    duals: Vec<f64>,
    factors: Factors,
    phase: Phase,
    /// How far a value may pass its bound. It grows with the right-hand sides.
    tolerance: f64,
    /// `B⁻¹` times the entering column, the leaving row of `B⁻¹`, and working space for their
    /// solves.
    column: Vec<f64>,
    row: Vec<f64>,
    scratch: Vec<f64>,
    /// `column` solved once more, with the transposed basis, for the steepest-edge weights.
    edge: Vec<f64>,
    /// Per position, the dual simplex's Devex weight.
    row_weights: Vec<f64>,
    matrix_lease: Lease,
    factors_lease: Lease,
}

impl Lp {
    /// An LP without columns, whose rows have these lower sides and ranges.
    pub fn new(rows: Vec<(f64, f64)>, big_m: f64, meter: &Meter) -> Self {
        let size = rows.len();
        let magnitude = rows.iter().fold(1.0, |most, row| (row.0 * 1e-5).max(most));
        let mut random = Rng::with_seed(0);
        let shifts: Vec<f64> =
            (0..size).map(|_| PERTURBATION * magnitude * (1.0 + random.f64())).collect();
        let mut lp = Self {
            lower: rows.iter().map(|row| row.0).collect(),
            perturbed: rows.iter().zip(&shifts).map(|(row, shift)| row.0 - shift).collect(),
            matrix: Matrix::default(),
            variables: Vec::new(),
            basis: Vec::new(),
            values: vec![0.0; size],
            duals: vec![0.0; size],
            factors: Factors::default(),
            phase: Phase::Start,
            tolerance: PRIMAL_TOLERANCE * magnitude,
            column: vec![0.0; size],
            row: vec![0.0; size],
            scratch: vec![0.0; size],
            edge: vec![0.0; size],
            row_weights: Vec::new(),
            matrix_lease: meter.lease(0),
            factors_lease: meter.lease(0),
        };
        for (row, (&(_, range), shift)) in rows.iter().zip(shifts).enumerate() {
            lp.add_column([(row, -1.0)], 0.0, range + 2.0 * shift);
        }
        for row in 0..size {
            lp.add_column(
                [(row, 1.0)],
                big_m,
                if lp.perturbed[row] > 0.0 { f64::INFINITY } else { 0.0 },
            );
        }
        lp
    }

    fn size(&self) -> usize {
        self.lower.len()
    }

    /// The index of the caller's first variable. A row's slack has the index of the row.
    pub fn first_column(&self) -> usize {
        2 * self.size()
    }

    pub fn add_column(
        &mut self,
        entries: impl IntoIterator<Item = (usize, f64)>,
        cost: f64,
        upper: f64,
    ) {
        self.matrix.push(entries);
        let reduced_cost = cost - self.matrix.dot(self.variables.len(), &self.duals);
        let direction = if upper > 0.0 { 1.0 } else { 0.0 };
        self.variables.push(LpVariable {
            cost,
            upper,
            status: BasisStatus::Lower,
            direction,
            reduced_cost,
            weight: 0.0,
        });
    }

    /// Drops the variables that are not to `keep`, which must be at zero. Later ones move up.
    pub fn retain(&mut self, keep: &[bool]) {
        let (mut matrix, mut variables, mut moved) = (Matrix::default(), Vec::new(), Vec::new());
        for (index, variable) in self.variables.iter().enumerate() {
            moved.push(variables.len());
            if keep[index] {
                matrix.push(self.matrix.entries(index));
                variables.push(*variable);
            }
        }
        self.basis.iter_mut().for_each(|variable| *variable = moved[*variable]);
        (self.matrix, self.variables) = (matrix, variables);
    }

    /// Starts from as many of the variables `basis` as are independent, and from these `duals`.
    pub fn warm_start(&mut self, basis: Vec<usize>, duals: Vec<f64>) {
        (self.basis, self.duals, self.phase) = (basis, duals, Phase::Start);
    }

    /// Pivots until the solution is optimal, and returns true, or until the meter reads `until`.
    pub fn optimize(&mut self, until: u64, meter: &mut Meter) -> Result<bool> {
        let bytes = 64 * self.variables.len() + 16 * self.matrix.nonzeros() + 80 * self.size();
        meter.resize(&mut self.matrix_lease, bytes)?;
        loop {
            match self.phase {
                Phase::Start if self.basis.is_empty() => self.cold_start(meter)?,
                Phase::Start => {
                    self.refactor(meter)?;
                    self.start_dual(meter)?;
                }
                Phase::Dual(_) => self.dual_step(meter)?,
                Phase::Primal => {
                    if self.primal_step(meter)? {
                        return Ok(true);
                    }
                }
            }
            if meter.spent() >= until {
                return Ok(false);
            }
        }
    }

    /// Whether the basis is feasible, so that there are values to read.
    pub fn is_feasible(&self) -> bool {
        self.phase == Phase::Primal
    }

    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    pub fn reduced_cost(&self, variable: usize) -> f64 {
        self.variables[variable].reduced_cost
    }

    pub fn is_basic(&self, variable: usize) -> bool {
        self.variables[variable].status == BasisStatus::Basic
    }

    /// The objective without the perturbation.
    pub fn objective(&self) -> f64 {
        let at_upper =
            self.variables.iter().filter(|variable| variable.status == BasisStatus::Upper);
        dense::dot(&self.duals, &self.lower)
            + at_upper.map(|it| it.reduced_cost * it.upper).sum::<f64>()
    }

    /// Whether the solution needs an artificial column.
    pub fn uses_artificials(&self) -> bool {
        let artificials = self.size()..self.first_column();
        let mut basics = self.basis.iter().zip(&self.values);
        basics.any(|(variable, &value)| {
            artificials.contains(variable) && value > 100.0 * self.tolerance
        })
    }

    /// Per variable, its value without the perturbation.
    pub fn solution(&mut self) -> Vec<f64> {
        let bound = |it: &LpVariable| if it.status == BasisStatus::Upper { it.upper } else { 0.0 };
        let mut solution: Vec<f64> = self.variables.iter().map(bound).collect();
        // A slack's range was widened by twice the perturbation of its row.
        for (row, slack) in solution[..self.size()].iter_mut().enumerate().filter(|it| *it.1 > 0.0)
        {
            *slack -= 2.0 * (self.lower[row] - self.perturbed[row]);
        }
        self.scratch.copy_from_slice(&self.lower);
        for (variable, &value) in solution.iter().enumerate() {
            self.matrix.subtract(variable, value, &mut self.scratch);
        }
        self.factors.solve(&mut self.scratch, &mut self.column);
        for (&variable, value) in self.basis.iter().zip(&self.column) {
            solution[variable] = value.max(0.0);
        }
        solution
    }

    /// Starts from slacks and artificials alone, which is always feasible.
    fn cold_start(&mut self, meter: &mut Meter) -> Result<()> {
        self.variables.iter_mut().for_each(|variable| variable.put(BasisStatus::Lower));
        let logical = |row: usize| if self.perturbed[row] > 0.0 { self.size() + row } else { row };
        self.basis = (0..self.size()).map(logical).collect();
        self.refactor(meter)?;
        self.start_primal(meter)
    }

    /// Factors the basis, with slacks in place of dependent columns, and computes its values.
    fn refactor(&mut self, meter: &mut Meter) -> Result<()> {
        self.basis.iter().for_each(|&variable| self.variables[variable].put(BasisStatus::Lower));
        for attempt in 0.. {
            let columns = self.basis.iter().map(|&it| self.matrix.entries(it).collect()).collect();
            self.factors = Factors::default();
            self.factors = Factors::new(self.size(), columns, &mut self.factors_lease, meter)?;
            if self.factors.uncovered().is_empty() && self.basis.len() == self.size() {
                break;
            }
            let kept = self.factors.independent().map(|position| self.basis[position]);
            let repaired = kept.chain(self.factors.uncovered().iter().copied());
            // Rounding errors could call for repairs without end.
            self.basis = if attempt < 3 { repaired.collect() } else { (0..self.size()).collect() };
        }
        self.basis.iter().for_each(|&variable| self.variables[variable].put(BasisStatus::Basic));
        meter.resize(&mut self.factors_lease, 2 * self.factors.bytes())?;
        self.compute_values(meter)
    }

    fn compute_values(&mut self, meter: &mut Meter) -> Result<()> {
        self.scratch.copy_from_slice(&self.perturbed);
        for (index, variable) in
            self.variables.iter().enumerate().filter(|it| it.1.status == BasisStatus::Upper)
        {
            self.matrix.subtract(index, variable.upper, &mut self.scratch);
        }
        self.factors.solve(&mut self.scratch, &mut self.values);
        meter.spend(self.factors.solve_work() + self.variables.len())
    }

    fn compute_reduced_costs(&mut self, meter: &mut Meter) -> Result<()> {
        for (index, variable) in self.variables.iter_mut().enumerate() {
            let is_basic = variable.status == BasisStatus::Basic;
            variable.reduced_cost =
                if is_basic { 0.0 } else { variable.cost - self.matrix.dot(index, &self.duals) };
        }
        meter.spend(self.scan_work())
    }

    /// How far the value at `position` is below zero (negative) or above its upper bound.
    fn violation(&self, position: usize) -> f64 {
        let value = self.values[position];
        value.min(0.0) + (value - self.variables[self.basis[position]].upper).max(0.0)
    }

    /// Puts `B⁻¹` times a variable's column into `self.column`.
    fn solve_column(&mut self, variable: usize) {
        self.scratch.fill(0.0);
        self.matrix.subtract(variable, -1.0, &mut self.scratch);
        self.factors.solve(&mut self.scratch, &mut self.column);
    }

    /// Puts a row of the basis's inverse into `self.row`.
    fn solve_row(&mut self, position: usize) {
        self.scratch.fill(0.0);
        self.scratch[position] = 1.0;
        self.factors.solve_transposed(&mut self.scratch, &mut self.row);
    }

    /// Moves the variable `entering` by `change`, and makes it basic in the place of the one at
    /// `position`, which gets `status`. `self.column` must be solved for it.
    fn pivot(&mut self, entering: usize, change: f64, position: usize, status: BasisStatus) {
        dense::subtract(&mut self.values, change, &self.column);
        let variable = &mut self.variables[entering];
        self.values[position] =
            change + if variable.status == BasisStatus::Upper { variable.upper } else { 0.0 };
        variable.put(BasisStatus::Basic);
        variable.reduced_cost = 0.0;
        let leaving = std::mem::replace(&mut self.basis[position], entering);
        self.variables[leaving].put(status);
        self.factors.update(position, &self.column);
    }

    /// The work of a product with every column.
    fn scan_work(&self) -> usize {
        4 * self.variables.len() + self.matrix.nonzeros()
    }
}

impl LpVariable {
    fn put(&mut self, status: BasisStatus) {
        self.status = status;
        self.direction = match status {
            BasisStatus::Lower if self.upper > 0.0 => 1.0,
            BasisStatus::Upper => -1.0,
            _ => 0.0,
        };
    }

    fn is_attractive(&self) -> bool {
        self.direction * self.reduced_cost < -DUAL_TOLERANCE
    }
}
