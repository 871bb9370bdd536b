//! The primal simplex, with steepest-edge pricing (Goldfarb and Reid, 1977) and Harris's ratio
//! test.

use super::dense::{dot, subtract};
use super::{BasisStatus, Lp, Phase, SMALLEST_PIVOT};
use crate::error::Result;
use crate::solve::meter::Meter;
use crate::solve::tuning::NEW_WEIGHTS;

impl Lp {
    /// Goes over to the true costs, from a feasible basis.
    pub(super) fn start_primal(&mut self, meter: &mut Meter) -> Result<()> {
        self.phase = Phase::Primal;
        self.variables.iter_mut().for_each(|variable| variable.weight = 0.0);
        self.compute_duals(meter)
    }

    fn compute_duals(&mut self, meter: &mut Meter) -> Result<()> {
        for (cost, &variable) in self.scratch.iter_mut().zip(&self.basis) {
            *cost = self.variables[variable].cost;
        }
        self.factors.solve_transposed(&mut self.scratch, &mut self.duals);
        self.compute_reduced_costs(meter)
    }

    /// Factors anew. If rounding errors have made the basis infeasible, hands over to the dual
    /// simplex.
    fn refresh(&mut self, meter: &mut Meter) -> Result<()> {
        self.refactor(meter)?;
        self.compute_duals(meter)?;
        let is_infeasible = |position| self.violation(position).abs() > 1e3 * self.tolerance;
        if (0..self.size()).any(is_infeasible) { self.start_dual(meter) } else { Ok(()) }
    }

    /// Makes one pivot. Returns true if there is none to make.
    pub(super) fn primal_step(&mut self, meter: &mut Meter) -> Result<bool> {
        if self.factors.is_stale() {
            return self.refresh(meter).map(|()| false);
        }
        let Some(entering) = self.choose_entering(meter)? else { return Ok(true) };
        self.solve_column(entering);
        meter.spend(self.factors.solve_work() + 6 * self.size())?;
        let variable = self.variables[entering];
        let direction = variable.direction;
        match self.choose_leaving(direction).filter(|leaving| leaving.1 < variable.upper) {
            Some((position, step)) => {
                let is_falling = direction * self.column[position] > 0.0;
                self.update_duals(entering, position);
                self.pivot(
                    entering,
                    direction * step,
                    position,
                    if is_falling { BasisStatus::Lower } else { BasisStatus::Upper },
                );
                meter.spend(2 * self.factors.solve_work() + 3 * self.scan_work() / 2)?;
            }
            None if variable.upper.is_finite() => {
                subtract(&mut self.values, direction * variable.upper, &self.column);
                self.variables[entering].put(if direction > 0.0 {
                    BasisStatus::Upper
                } else {
                    BasisStatus::Lower
                });
            }
            // The callers' LPs are bounded, so only rounding errors can make one look unbounded.
            None if self.factors.is_fresh() => self.variables[entering].reduced_cost = 0.0,
            None => self.refresh(meter)?,
        }
        Ok(false)
    }

    /// The variable whose edge is steepest. Each call also computes a few weights that are still
    /// unknown.
    fn choose_entering(&mut self, meter: &mut Meter) -> Result<Option<usize>> {
        let (mut best, mut steepest) = (None, 0.0);
        let mut unknown = [(0.0, 0); NEW_WEIGHTS];
        for (index, variable) in self.variables.iter().enumerate().filter(|it| it.1.is_attractive())
        {
            let gain = variable.reduced_cost * variable.reduced_cost;
            if variable.weight == 0.0 {
                if gain > unknown[0].0 {
                    unknown[0] = (gain, index);
                    unknown.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                }
            } else if gain > steepest * variable.weight {
                (best, steepest) = (Some(index), gain / variable.weight);
            }
        }
        for (gain, index) in unknown.into_iter().filter(|it| it.0 > 0.0) {
            self.solve_column(index);
            meter.spend(self.factors.solve_work())?;
            let weight = 1.0 + dot(&self.column, &self.column);
            self.variables[index].weight = weight;
            if gain > steepest * weight {
                (best, steepest) = (Some(index), gain / weight);
            }
        }
        meter.spend(2 * self.variables.len())?;
        Ok(best)
    }

    /// The ratio test: of the positions that block first, within the tolerance, the one with the
    /// largest pivot. Also gives how far the entering variable moves.
    fn choose_leaving(&self, direction: f64) -> Option<(usize, f64)> {
        let blockers = || {
            let moving = self.column.iter().enumerate().filter(|it| it.1.abs() > SMALLEST_PIVOT);
            moving.map(|(position, &rate)| {
                let value = self.values[position];
                let is_falling = direction * rate > 0.0;
                let room = if is_falling {
                    value
                } else {
                    self.variables[self.basis[position]].upper - value
                };
                (position, room.max(0.0), rate.abs())
            })
        };
        let mut reach = f64::INFINITY;
        for (_, room, rate) in blockers() {
            if room + self.tolerance < reach * rate {
                reach = (room + self.tolerance) / rate;
            }
        }
        let first = blockers().filter(|&(_, room, rate)| room.is_finite() && room <= reach * rate);
        first
            .max_by(|a, b| a.2.total_cmp(&b.2))
            .map(|(position, room, rate)| (position, room / rate))
    }

    /// Brings the duals, reduced costs and weights to the basis after this pivot.
    fn update_duals(&mut self, entering: usize, position: usize) {
        let (pivot, weight) = (self.column[position], 1.0 + dot(&self.column, &self.column));
        let (step, inverse) = (self.variables[entering].reduced_cost / pivot, 1.0 / pivot);
        self.solve_row(position);
        self.scratch.copy_from_slice(&self.column);
        self.factors.solve_transposed(&mut self.scratch, &mut self.edge);
        let paired: Vec<[f64; 2]> =
            self.row.iter().zip(&self.edge).map(|(&row, &edge)| [row, edge]).collect();
        // Basic variables have the entry 0, and updating them too is quicker than testing for them.
        for (index, variable) in self.variables.iter_mut().enumerate() {
            let [entry, overlap] = self.matrix.dots(index, &paired);
            let ratio = entry * inverse;
            let (updated, least) =
                (variable.weight + ratio * (ratio * weight - 2.0 * overlap), 1.0 + ratio * ratio);
            let updated = if updated > least { updated } else { least };
            variable.reduced_cost -= step * entry;
            variable.weight = if variable.weight > 0.0 { updated } else { 0.0 };
        }
        subtract(&mut self.duals, -step, &self.row);
        let leaving = &mut self.variables[self.basis[position]];
        (leaving.reduced_cost, leaving.weight) = (-step, (weight / (pivot * pivot)).max(1.0));
    }
}
