//! The restricted master problem: how many bins of each known pattern, in fractions.
//!
//! It has a row for each item that is left and for each limit on a bin type. An item's row is
//! divided by the most that one bin takes of it, and costs by the dearest bin's, so that all
//! numbers stay near one.

use std::rc::Rc;

use super::effort::Effort;
use super::job::{Column, Job};
use super::simplex::{COST_TOLERANCE, Simplex};
use crate::error::Result;

/// Columns per row that a solution hands on.
const KEPT_PER_ROW: usize = 6;
/// Columns per row at which a fresh start pays.
const MOST_PER_ROW: usize = 20;

/// A solution of a master, and all that a related one needs for a warm start.
#[derive(Clone, Default)]
pub(super) struct Solution {
    /// The basic columns, then the most promising others.
    pub columns: Vec<Rc<Column>>,
    /// Per basic column.
    pub values: Vec<f64>,
    /// The dual value of each item, in the job's costs.
    pub prices: Vec<f64>,
    /// Per bin type, what its limits add to the cost of a bin.
    pub premiums: Vec<f64>,
}

impl Solution {
    /// The columns in use, with their values.
    pub fn used(&self) -> impl Iterator<Item = (&Rc<Column>, f64)> {
        self.columns.iter().zip(self.values.iter().copied()).filter(|used| used.1 > FUZZ)
    }
}

/// How far from a whole number a value may be and still count as one.
pub(super) const FUZZ: f64 = 1e-6;

pub(super) struct Master<'a> {
    job: &'a Job,
    simplex: Simplex,
    columns: Vec<Rc<Column>>,
    /// Per item that is left, its row and the coefficient of one piece.
    item_rows: Vec<Option<(usize, f64)>>,
    /// Per bin type, the row and the coefficient of one bin for its lower and its upper limit.
    bin_rows: Vec<[Option<(usize, f64)>; 2]>,
    /// The job's cost that the simplex sees as one.
    unit: f64,
    rows: usize,
}

impl<'a> Master<'a> {
    /// Starts from `start`, whose columns the job must allow. With a higher `urgency`, covering
    /// the items counts for more against their cost.
    pub fn new(job: &'a Job, start: &Solution, urgency: f64, effort: &mut Effort) -> Result<Self> {
        let dearest = job.open_bins().map(|bin| job.bins[bin].cost).max().unwrap_or(0);
        let unit = dearest.max(1) as f64 * urgency;
        let (mut rhs, mut guess) = (Vec::new(), Vec::new());
        let mut row = |coefficient: f64, amount: u64, dual: f64| {
            rhs.push(coefficient * amount as f64);
            guess.push((dual / coefficient / unit).max(0.0));
            (rhs.len() - 1, coefficient)
        };
        let items = job.items.iter().zip(most_per_bin(job)).zip(&start.prices);
        let item_rows = items.map(|((need, most), &price)| {
            let sign = if need.permit { -1.0 } else { 1.0 };
            (need.left > 0).then(|| row(sign / most as f64, need.left, price))
        });
        let item_rows = item_rows.collect();
        let pieces = job.pieces();
        let bin_rows = job.bins.iter().zip(&start.premiums).map(|(bin, &premium)| {
            let most = bin.most.filter(|most| (1..pieces).contains(most));
            let least = (bin.least > 0).then(|| row(1.0, bin.least, -premium));
            [least, most.map(|most| row(-1.0, most, -premium))]
        });
        let bin_rows = bin_rows.collect();
        let (rows, simplex) = (rhs.len(), Simplex::new(rhs, effort)?);
        let mut master =
            Self { job, simplex, columns: Vec::new(), item_rows, bin_rows, unit, rows };
        start.columns.iter().for_each(|column| master.add(Rc::clone(column)));
        for bin in (0..job.bins.len()).filter(|&bin| job.bins[bin].least > 0) {
            master.add(Rc::new(Column { bin, pieces: Vec::new() }));
        }
        effort.spend(200 * start.columns.len() + 30 * job.shapes.len())?;
        master.simplex.start(guess, start.values.len(), effort)?;
        Ok(master)
    }

    fn add(&mut self, column: Rc<Column>) {
        let items = self.job.uses(&column).filter_map(|(item, amount)| {
            self.item_rows[item].map(|(row, each)| (row, each * amount as f64))
        });
        let limits = self.bin_rows[column.bin].into_iter().flatten();
        self.simplex.add(self.job.bins[column.bin].cost as f64 / self.unit, items.chain(limits));
        self.columns.push(column);
    }

    /// Adds those of `columns` that would improve the solution, and says whether there were any.
    pub fn offer(&mut self, columns: Vec<Column>) -> bool {
        let (prices, break_even, before) = (self.prices(), self.break_even(), self.columns.len());
        for column in columns {
            let worth = self.job.uses(&column).map(|(item, amount)| prices[item] * amount as f64);
            if worth.sum::<f64>() > break_even[column.bin] {
                self.add(Rc::new(column));
            }
        }
        self.columns.len() > before
    }

    /// Returns false if the master should be made afresh from its solution.
    pub fn optimise(&mut self, effort: &mut Effort) -> Result<bool> {
        let optimal = self.simplex.optimise(effort)?;
        Ok(optimal && self.columns.len() <= MOST_PER_ROW * self.rows + 200)
    }

    /// The cost of the solution, with the bins that the job has fixed.
    pub fn objective(&self) -> f64 {
        self.job.paid as f64 + self.simplex.objective() * self.unit
    }

    /// Whether the solution leaves some demand uncovered.
    pub fn falls_short(&self) -> bool {
        self.simplex.is_artificial()
    }

    pub fn prices(&self) -> Vec<f64> {
        let duals: Vec<f64> = self.simplex.duals().collect();
        let price = |(row, each): (usize, f64)| duals[row] * each * self.unit;
        self.item_rows.iter().map(|row| row.map_or(0.0, price)).collect()
    }

    fn premiums(&self) -> Vec<f64> {
        let duals: Vec<f64> = self.simplex.duals().collect();
        let premium = |&(row, each): &(usize, f64)| -duals[row] * each * self.unit;
        self.bin_rows.iter().map(|rows| rows.iter().flatten().map(premium).sum()).collect()
    }

    /// Per bin type, the worth above which a pattern improves the solution.
    pub fn break_even(&self) -> Vec<f64> {
        let margin = 10.0 * COST_TOLERANCE * self.unit;
        let bins = self.job.bins.iter().zip(self.premiums());
        bins.map(|(bin, premium)| bin.cost as f64 + premium + margin).collect()
    }

    pub fn solution(&self) -> Solution {
        let mut ranked: Vec<_> = self.simplex.solution().into_iter().zip(&self.columns).collect();
        let rank = |(value, reduced_cost): (Option<f64>, f64)| {
            value.map_or(reduced_cost.max(0.0), |value| -1.0 - value)
        };
        ranked.sort_by(|a, b| rank(a.0).total_cmp(&rank(b.0)).then_with(|| a.1.cmp(b.1)));
        ranked.dedup_by_key(|entry| entry.1);
        ranked.truncate(KEPT_PER_ROW * self.rows + 100);
        Solution {
            values: ranked.iter().map_while(|((value, _), _)| *value).collect(),
            columns: ranked.into_iter().map(|(_, column)| Rc::clone(column)).collect(),
            prices: self.prices(),
            premiums: self.premiums(),
        }
    }
}

/// Per item, roughly the most that one bin takes of it; at least one.
fn most_per_bin(job: &Job) -> Vec<u64> {
    let (capacity, mut most) = (job.largest_capacity(), vec![1; job.items.len()]);
    for (index, shape) in job.shapes.iter().enumerate() {
        let copies = job.copies(index, &capacity);
        shape.uses.iter().for_each(|&(item, each)| most[item] = most[item].max(each * copies));
    }
    most
}
