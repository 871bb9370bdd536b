//! The factorisation of the basis: a sparse LU, a dense LU of the part that fills in, and one
//! product-form update (an *eta* vector) for each pivot since.

use super::dense::{Dense, dot, subtract};
use super::markowitz::{ActiveSubmatrix, Pivot};
use super::matrix::Matrix;
use crate::error::Result;
use crate::solve::meter::{Lease, Meter};
use crate::solve::tuning::{DENSE_FROM, MOST_ETAS};

/// Smaller entries of an eta are rounding errors.
const NEGLIGIBLE: f64 = 1e-14;

#[derive(Default)]
pub(super) struct Factors {
    pivots: Vec<Pivot>,
    /// Per pivot, its column of L, by row.
    lower: Matrix,
    /// Per pivot, its row of U, by position in the basis.
    upper: Matrix,
    dense: Dense,
    etas: Vec<Eta>,
    /// The entries of the sparse etas; an empty vector for each dense one.
    sparse_etas: Matrix,
    /// The work of factoring, of one solve with the etas alone, and of all such solves so far.
    factor_work: u64,
    eta_work: usize,
    total_eta_work: u64,
    /// Room for the dense part of a solve.
    scratch: Vec<f64>,
}

/// The product-form update for a column that entered at `position`.
struct Eta {
    position: usize,
    pivot: f64,
    /// The column in the old basis's terms, without the pivot, if it is dense.
    dense: Vec<f64>,
}

impl Factors {
    /// Factors as many of `columns` as are independent. Only a full basis can be solved with.
    pub fn new(
        size: usize,
        columns: Vec<Vec<(usize, f64)>>,
        lease: &mut Lease,
        meter: &mut Meter,
    ) -> Result<Self> {
        let (began, mut factors) = (meter.spent(), Self::default());
        let mut active = ActiveSubmatrix::new(size, columns);
        while let Some((pivot, fill)) = active.choose() {
            let left = (size - factors.pivots.len()) as f64;
            if fill > 0 && active.nonzeros as f64 > DENSE_FROM * left * left {
                break;
            }
            active.eliminate(pivot, &mut factors.lower, &mut factors.upper);
            factors.pivots.push(pivot);
            meter.spend(std::mem::take(&mut active.work) + 100)?;
            if factors.pivots.len() % 256 == 0 {
                meter.resize(lease, factors.bytes() + 40 * active.nonzeros)?;
            }
        }
        let mut places = vec![Some(0); size];
        factors.pivots.iter().for_each(|pivot| places[pivot.row] = None);
        let rows: Vec<usize> = (0..size).filter(|&row| places[row].is_some()).collect();
        rows.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        let columns = (0..active.columns.len()).filter(|&it| !active.columns[it].is_empty());
        let columns: Vec<usize> = columns.collect();
        let cells = rows.len().saturating_mul(columns.len());
        meter.resize(lease, cells.saturating_mul(8).saturating_add(factors.bytes()))?;
        let mut values = vec![0.0; cells];
        for (&column, values) in columns.iter().zip(values.chunks_exact_mut(rows.len().max(1))) {
            for &(row, value) in &active.columns[column] {
                values[places[row].expect("an active row")] = value;
            }
        }
        factors.dense = Dense::new(rows, &columns, values, meter)?;
        factors.factor_work = meter.spent() - began;
        Ok(factors)
    }

    /// The positions of the columns that got a pivot.
    pub fn independent(&self) -> impl Iterator<Item = usize> {
        self.pivots.iter().map(|pivot| pivot.column).chain(self.dense.columns.iter().copied())
    }

    /// The rows that got none.
    pub fn uncovered(&self) -> &[usize] {
        &self.dense.rows[self.dense.columns.len()..]
    }

    /// Solves `B x = given` (FTRAN). The result is by position in the basis. `given` is
    /// overwritten.
    pub fn solve(&mut self, given: &mut [f64], result: &mut [f64]) {
        for (k, pivot) in self.pivots.iter().enumerate() {
            self.lower.subtract(k, given[pivot.row], given);
        }
        self.scratch.clear();
        self.scratch.extend(self.dense.rows.iter().map(|&row| given[row]));
        self.dense.solve(&mut self.scratch);
        self.dense.columns.iter().zip(&self.scratch).for_each(|(&at, &value)| result[at] = value);
        for (k, pivot) in self.pivots.iter().enumerate().rev() {
            result[pivot.column] = (given[pivot.row] - self.upper.dot(k, result)) / pivot.value;
        }
        for (k, eta) in self.etas.iter().enumerate() {
            let factor = result[eta.position] / eta.pivot;
            if factor != 0.0 {
                subtract(result, factor, &eta.dense);
                self.sparse_etas.subtract(k, factor, result);
                result[eta.position] = factor;
            }
        }
        self.total_eta_work += self.eta_work as u64;
    }

    /// Solves `Bᵀ y = given` (BTRAN). The result is by row. `given` is overwritten.
    pub fn solve_transposed(&mut self, given: &mut [f64], result: &mut [f64]) {
        for (k, eta) in self.etas.iter().enumerate().rev() {
            let sum = if eta.dense.is_empty() {
                self.sparse_etas.dot(k, given)
            } else {
                dot(&eta.dense, given)
            };
            given[eta.position] = (given[eta.position] - sum) / eta.pivot;
        }
        for (k, pivot) in self.pivots.iter().enumerate() {
            result[pivot.row] = given[pivot.column] / pivot.value;
            self.upper.subtract(k, result[pivot.row], given);
        }
        self.scratch.clear();
        self.scratch.extend(self.dense.columns.iter().map(|&at| given[at]));
        self.dense.solve_transposed(&mut self.scratch);
        self.dense.rows.iter().zip(&self.scratch).for_each(|(&row, &value)| result[row] = value);
        for (k, pivot) in self.pivots.iter().enumerate().rev() {
            result[pivot.row] -= self.lower.dot(k, result);
        }
        self.total_eta_work += self.eta_work as u64;
    }

    /// Replaces the column at `position` by the one for which [`Factors::solve`] gave `column`.
    pub fn update(&mut self, position: usize, column: &[f64]) {
        let entries = || column.iter().copied().enumerate().filter(|it| it.1.abs() > NEGLIGIBLE);
        let (count, mut dense) = (entries().count(), Vec::new());
        if 5 * count > column.len() {
            dense = column.to_vec();
            dense[position] = 0.0;
        }
        self.sparse_etas
            .push(entries().take_while(|_| dense.is_empty()).filter(|it| it.0 != position));
        self.eta_work += 8 + count.min(column.len() / 5);
        self.etas.push(Eta { position, pivot: column[position], dense });
    }

    /// Whether it is time to factor anew: the etas are too many, or have cost more than that would.
    pub fn is_stale(&self) -> bool {
        self.etas.len() >= MOST_ETAS
            || (self.etas.len() >= 20 && self.total_eta_work > self.factor_work)
    }

    pub fn is_fresh(&self) -> bool {
        self.etas.is_empty()
    }

    /// The work of one solve.
    pub fn solve_work(&self) -> usize {
        let dense = self.dense.rows.len();
        let sparse = 7 * self.pivots.len() + self.lower.nonzeros() + self.upper.nonzeros();
        sparse + dense * (16 + dense / 6) + self.eta_work
    }

    pub fn bytes(&self) -> usize {
        let sparse = self.lower.nonzeros() + self.upper.nonzeros();
        40 * self.pivots.len() + 16 * sparse + 8 * self.dense.rows.len().pow(2) + 40 * self.eta_work
    }
}
