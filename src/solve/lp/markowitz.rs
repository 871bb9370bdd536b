//! Sparse Gaussian elimination that picks its pivots for little fill-in (Markowitz, 1957).

use super::SINGULAR;
use super::matrix::Matrix;
use crate::solve::tuning::PIVOT_THRESHOLD;

/// The part of a matrix that is not yet eliminated.
pub(super) struct ActiveSubmatrix {
    /// Per column, its rows and values. Emptied when the column is done or found dependent.
    pub columns: Vec<Vec<(usize, f64)>>,
    /// Per row, its columns.
    rows: Vec<Vec<usize>>,
    /// Per number of entries, the columns with so many. Outdated entries are skipped when they are
    /// read.
    by_count: Vec<Vec<usize>>,
    /// No column has fewer entries.
    least_count: usize,
    /// Rows that have a single entry, or once had.
    singletons: Vec<usize>,
    pub nonzeros: usize,
    /// Per row, where it is among the multipliers of the current pivot, counted from one.
    places: Vec<usize>,
    pub work: usize,
}

/// One step of the elimination.
#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

impl ActiveSubmatrix {
    pub fn new(size: usize, columns: Vec<Vec<(usize, f64)>>) -> Self {
        let (mut rows, mut by_count) = (vec![Vec::new(); size], vec![Vec::new(); size + 1]);
        for (index, column) in columns.iter().enumerate() {
            column.iter().for_each(|&(row, _)| rows[row].push(index));
            by_count[column.len()].push(index);
        }
        let singletons = (0..size).filter(|&row| rows[row].len() == 1).collect();
        let nonzeros = columns.iter().map(Vec::len).sum();
        let (places, work) = (vec![0; size], 150 * size + 15 * nonzeros);
        Self { columns, rows, by_count, least_count: 1, singletons, nonzeros, places, work }
    }

    /// The next pivot, and the entries that it may fill in. `None` once no column is left.
    pub fn choose(&mut self) -> Option<(Pivot, usize)> {
        loop {
            let column = self.shortest_column()?;
            while let Some(row) = self.singletons.pop_if(|_| self.least_count > 1) {
                let pivot = self.rows[row].first().and_then(|&column| self.best_in(column));
                if let Some(pivot) = pivot.filter(|pivot| self.rows[pivot.row].len() == 1) {
                    return Some((pivot, 0));
                }
            }
            let fill =
                |pivot: Pivot| (pivot, (self.rows[pivot.row].len() - 1) * (self.least_count - 1));
            let others = self.by_count[self.least_count].iter().rev().take(4);
            let others = others.filter(|&&other| self.columns[other].len() == self.least_count);
            let best =
                others.filter_map(|&other| self.best_in(other)).map(fill).min_by_key(|it| it.1);
            if best.is_some() {
                return best;
            }
            self.remove_column(column);
        }
    }

    fn shortest_column(&mut self) -> Option<usize> {
        loop {
            let listed = self.by_count.get_mut(self.least_count)?;
            match listed.last() {
                Some(&column) if self.columns[column].len() == self.least_count => {
                    return Some(column);
                }
                Some(_) => drop(listed.pop()),
                None => self.least_count += 1,
            }
        }
    }

    /// Of a column's entries that are large enough to be stable, the one in the shortest row.
    fn best_in(&self, column: usize) -> Option<Pivot> {
        let entries = &self.columns[column];
        let largest = entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        let stable =
            entries.iter().filter(|it| it.1.abs() >= SINGULAR.max(PIVOT_THRESHOLD * largest));
        let &(row, value) = stable.min_by_key(|entry| self.rows[entry.0].len())?;
        Some(Pivot { row, column, value })
    }

    fn remove_column(&mut self, column: usize) -> Vec<(usize, f64)> {
        let entries = std::mem::take(&mut self.columns[column]);
        for &(row, _) in &entries {
            let listed = &mut self.rows[row];
            self.work += 10 + listed.len() / 2;
            listed.swap_remove(listed.iter().position(|&it| it == column).expect("listed"));
            if listed.len() == 1 {
                self.singletons.push(row);
            }
        }
        self.nonzeros -= entries.len();
        entries
    }

    /// Eliminates `pivot`, and appends its column of L and its row of U.
    pub fn eliminate(&mut self, pivot: Pivot, lower: &mut Matrix, upper: &mut Matrix) {
        let mut multipliers = self.remove_column(pivot.column);
        multipliers.retain(|entry| entry.0 != pivot.row);
        for (at, (row, value)) in multipliers.iter_mut().enumerate() {
            (*value, self.places[*row]) = (*value / pivot.value, at + 1);
        }
        let mut is_present = vec![false; multipliers.len() + 1];
        let listed = std::mem::take(&mut self.rows[pivot.row]);
        upper.push(listed.into_iter().map(|index| {
            let column = &mut self.columns[index];
            self.nonzeros -= column.len();
            let at = column.iter().position(|entry| entry.0 == pivot.row).expect("listed");
            let factor = column.swap_remove(at).1;
            if !multipliers.is_empty() {
                for (row, value) in column.iter_mut().filter(|entry| self.places[entry.0] > 0) {
                    *value -= factor * multipliers[self.places[*row] - 1].1;
                    is_present[self.places[*row]] = true;
                }
            }
            for (&(row, multiplier), is_present) in multipliers.iter().zip(&mut is_present[1..]) {
                if !std::mem::take(is_present) {
                    column.push((row, -factor * multiplier));
                    self.rows[row].push(index);
                }
            }
            self.nonzeros += column.len();
            self.work += 30 + 3 * column.len() + 8 * multipliers.len();
            self.by_count[column.len()].push(index);
            self.least_count = self.least_count.min(column.len().max(1));
            (index, factor)
        }));
        multipliers.iter().for_each(|&(row, _)| self.places[row] = 0);
        lower.push(multipliers);
    }
}
