//! The dual simplex, which turns any basis into a feasible one.
//!
//! The costs are shifted so that the starting dual values are dual feasible. After a branch, a cut
//! or a step of a dive these are the parent's optimal ones, so few pivots are left for the primal
//! simplex.

use fastrand::Rng;

use super::dense::dot;
use super::{BasisStatus, Lp, Phase, SMALLEST_PIVOT};
use crate::error::Result;
use crate::solve::meter::Meter;
use crate::solve::tuning::{DUAL_PIVOTS_PER_ROW, DUAL_TOLERANCE, PERTURBATION};

impl Lp {
    pub(super) fn start_dual(&mut self, meter: &mut Meter) -> Result<()> {
        self.compute_reduced_costs(meter)?;
        let mut random = Rng::with_seed(0);
        for variable in self.variables.iter_mut().filter(|it| it.status != BasisStatus::Basic) {
            if variable.is_attractive() && variable.upper.is_finite() {
                variable.put(if variable.status == BasisStatus::Lower {
                    BasisStatus::Upper
                } else {
                    BasisStatus::Lower
                });
            }
            let (direction, margin) = (variable.direction, PERTURBATION * (1.0 + random.f64()));
            variable.reduced_cost =
                direction * ((direction * variable.reduced_cost).max(0.0) + margin);
        }
        self.row_weights = vec![1.0; self.size()];
        self.phase = Phase::Dual(DUAL_PIVOTS_PER_ROW * (self.size() + 10));
        self.compute_values(meter)
    }

    /// Makes one pivot, or hands over to the primal simplex.
    pub(super) fn dual_step(&mut self, meter: &mut Meter) -> Result<()> {
        let Phase::Dual(pivots_left @ 1..) = self.phase else { return self.cold_start(meter) };
        self.phase = Phase::Dual(pivots_left - 1);
        if self.factors.is_stale() {
            self.refactor(meter)?;
        }
        let violations = (0..self.size()).map(|position| (position, self.violation(position)));
        let score = |&(position, by): &(usize, f64)| by * by / self.row_weights[position];
        let worst = violations
            .filter(|it| it.1.abs() > self.tolerance)
            .max_by(|a, b| score(a).total_cmp(&score(b)));
        let Some((position, violation)) = worst else { return self.start_primal(meter) };
        self.solve_row(position);
        meter.spend(2 * self.factors.solve_work() + 3 * self.scan_work() / 2 + 8 * self.size())?;

        // The leaving row's entries. A variable with a positive `rate` can reduce the violation.
        let mut entries = Vec::new();
        let mut reach = f64::INFINITY;
        for (index, variable) in self.variables.iter().enumerate() {
            let direction = variable.direction;
            let entry = if direction == 0.0 { 0.0 } else { self.matrix.dot(index, &self.row) };
            if entry != 0.0 {
                let (rate, room) =
                    (entry * direction * violation.signum(), variable.reduced_cost * direction);
                entries.push((index, entry, rate, room.max(0.0)));
                if rate > SMALLEST_PIVOT && room.max(0.0) + DUAL_TOLERANCE < reach * rate {
                    reach = (room.max(0.0) + DUAL_TOLERANCE) / rate;
                }
            }
        }
        let first = entries
            .iter()
            .filter(|&&(_, _, rate, room)| rate > SMALLEST_PIVOT && room <= reach * rate);
        // The artificials keep the LP feasible, so only rounding errors leave no candidate.
        let Some(&(entering, entry, rate, room)) = first.max_by(|a, b| a.2.total_cmp(&b.2)) else {
            return self.cold_start(meter);
        };
        self.solve_column(entering);
        let pivot = self.column[position];
        if (pivot - entry).abs() > 1e-4 * entry.abs() {
            return if self.factors.is_fresh() {
                self.cold_start(meter)
            } else {
                self.refactor(meter)
            };
        }
        let step = room / rate * violation.signum();
        for &(index, entry, ..) in &entries {
            self.variables[index].reduced_cost -= step * entry;
        }
        self.variables[self.basis[position]].reduced_cost = -step;
        let weight = dot(&self.row, &self.row) / (pivot * pivot);
        for (row_weight, entry) in self.row_weights.iter_mut().zip(&self.column) {
            *row_weight = row_weight.max(entry * entry * weight);
        }
        self.row_weights[position] = weight.max(1.0);
        let status = if violation < 0.0 { BasisStatus::Lower } else { BasisStatus::Upper };
        self.pivot(entering, violation / pivot, position, status);
        Ok(())
    }
}
