//! A job with its linear relaxation, which column generation solves.
//!
//! Pricing does not get the master's duals as they are, for they swing widely. It gets a mix of
//! them and the prices that proved the best bound so far (Wentges, *Weighted Dantzig-Wolfe
//! decomposition for linear mixed-integer programming*, 1997). The duals' share falls while
//! the bound stalls, and rises when the mix yields no column that the master can use.

use std::rc::Rc;

use super::job::{Column, Cost, Job, Shape};
use super::master::{Master, Solution};
use super::proof::Proof;
use super::solver::Solver;
use crate::error::Result;
use crate::problem::Filling;

/// The share of the master's duals in the mix, at first.
const FIRST_BOLDNESS: f64 = 0.2;
/// The work that pricing gets at first. It gets more only when it finds nothing.
const FIRST_PATIENCE: u64 = 300_000;
/// How much covering the items counts against their cost. The next is tried when one falls short.
const URGENCIES: [f64; 4] = [1.0, 1e3, 1e6, 1e30];

#[derive(Clone)]
pub(super) struct Node {
    pub job: Job,
    /// No packing of the job costs less.
    pub bound: Cost,
    /// The proof that comes nearest to the relaxation's optimum.
    pub proof: Proof,
    pub solution: Solution,
    /// Whether column generation has nothing more to give.
    pub settled: bool,
    /// The share of the master's duals in the mix.
    boldness: f64,
}

impl Node {
    /// A node that knows only the volume of the pieces. The job must not have been branched on.
    pub fn new(job: Job) -> Self {
        let proofs = (0..job.dimensions()).map(|dimension| Proof::by_volume(&job, dimension));
        let rated = proofs.map(|proof| (proof.estimate(&job).0, proof));
        let (_, proof) = rated.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a dimension");
        let (prices, premiums) = (vec![0.0; job.items.len()], vec![0.0; job.bins.len()]);
        let solution = Solution { prices, premiums, ..Solution::default() };
        Self {
            bound: proof.bound(&job),
            job,
            proof,
            solution,
            settled: false,
            boldness: FIRST_BOLDNESS,
        }
    }

    /// Gives the first master the patterns of a packing.
    pub fn suggest(&mut self, fillings: Vec<Filling>) {
        let column = |Filling { bin, pieces, .. }| Rc::new(Column { bin, pieces });
        self.solution.columns.extend(fillings.into_iter().map(column));
    }

    /// The node for `job`, which was made from this one's. `restate` gives a column's counterpart
    /// there, if it has one; the proof and the prices cover any new item or bin type.
    pub fn child(
        &self,
        job: Job,
        added: Option<&[(usize, u64)]>,
        restate: impl Fn(&Column) -> Option<Column>,
    ) -> Self {
        let Solution { columns, values, prices, premiums } = &self.solution;
        let (mut proof, prices, premiums) = (self.proof.clone(), prices.clone(), premiums.clone());
        let mut solution = Solution { prices, premiums, ..Solution::default() };
        if let Some(new) = job.bins.get(self.job.bins.len()) {
            let alike = self.job.bins.iter().zip(&proof.worths).filter(|it| it.0.kind == new.kind);
            proof.worths.push(alike.map(|(_, &worth)| worth).max().unwrap_or(0));
            solution.premiums.push(0.0);
        }
        if let Some(uses) = added {
            let exact = uses.iter().map(|&(item, n)| proof.prices[item] * n.cast_signed());
            proof.prices.push(exact.sum());
            let dual = uses.iter().map(|&(item, n)| solution.prices[item] * n as f64);
            solution.prices.push(dual.sum());
        }
        let is_unchanged = |(old, new): (&Shape, &Shape)| {
            let same_need =
                |&(item, _): &(usize, u64)| self.job.items[item].left == job.items[item].left;
            old.uses.iter().all(same_need)
                && old.conflicts == new.conflicts
                && old.banned == new.banned
        };
        let unchanged: Vec<bool> =
            self.job.shapes.iter().zip(job.shapes.iter()).map(is_unchanged).collect();
        for (at, column) in columns.iter().enumerate() {
            let column = if column.pieces.iter().all(|piece| unchanged[piece.0]) {
                Rc::clone(column)
            } else {
                job.trim(restate(column).as_ref().unwrap_or(column)).into()
            };
            if !column.pieces.is_empty() && job.bins[column.bin].most != Some(0) {
                solution.columns.push(column);
                solution.values.extend(values.get(at));
            }
        }
        Self {
            bound: self.bound.max(proof.bound(&job)),
            job,
            proof,
            solution,
            settled: false,
            boldness: FIRST_BOLDNESS,
        }
    }

    /// Generates columns until the node is settled or cannot beat the best packing, or for about
    /// `patience` work. Then rounds the solution to a packing.
    pub fn solve(&mut self, solver: &mut Solver, patience: u64) -> Result<()> {
        solver.effort.spend(self.bytes() / 2)?;
        let give_up = solver.effort.spent() + patience;
        let mut urgencies = URGENCIES.into_iter().peekable();
        while !self.settled && self.bound < solver.cost && solver.effort.spent() < give_up {
            let urgency = *urgencies.peek().expect("settled after the last");
            if self.generate(solver, urgency, give_up)? {
                urgencies.next();
                self.settled = urgencies.peek().is_none();
            }
        }
        if self.bound < solver.cost { solver.round(self) } else { Ok(()) }
    }

    /// Works on one master for as long as it lasts. Returns whether it needs more urgency.
    fn generate(&mut self, solver: &mut Solver, urgency: f64, give_up: u64) -> Result<bool> {
        let Self { job, bound, proof, solution, settled, boldness } = self;
        let Solver { effort, pricer, cost, .. } = solver;
        let mut master = Master::new(job, solution, urgency, effort)?;
        let (mut estimate, mut rate) = proof.estimate(job);
        let mut patience = FIRST_PATIENCE;
        let mut exhausted = false;
        while !exhausted && master.optimise(effort)? && *bound < *cost && effort.spent() < give_up {
            let objective = master.objective();
            if objective - estimate <= 1e-9 && !master.falls_short() {
                exhausted = true;
                break;
            }
            let mixed = master.prices().into_iter().zip(&proof.prices);
            let mixed = mixed
                .map(|(dual, &best)| *boldness * dual + (1.0 - *boldness) * best as f64 * rate);
            let (prices, scale) = whole_prices(job, &mixed.collect::<Vec<_>>());
            let break_even: Vec<f64> = master.break_even().iter().map(|it| it * scale).collect();
            let quote = pricer.quote(job, &prices, &break_even, patience, effort)?;

            let new = Proof { prices, worths: quote.worths };
            *bound = new.bound(job).max(*bound);
            effort.spend(100 * job.items.len() + 2000 * job.bins.len())?;
            let (new_estimate, new_rate) = new.estimate(job);
            let improved = new_estimate > estimate;
            if improved {
                (*proof, estimate, rate) = (new, new_estimate, new_rate);
            }
            if master.offer(quote.columns) {
                *boldness = (*boldness * if improved { 1.0 } else { 0.93 }).clamp(0.0005, 0.5);
                patience = FIRST_PATIENCE.max(patience / 2);
            } else if *boldness < 1.0 {
                *boldness = (*boldness * 4.0).min(1.0);
            } else {
                exhausted = quote.finished;
                patience = (4 * patience).min(give_up.saturating_sub(effort.spent()));
            }
        }
        *solution = master.solution();
        *settled = exhausted && !master.falls_short();
        Ok(exhausted && !*settled)
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        let Job { bins, items, shapes, fixed, .. } = &self.job;
        let pieces = self.solution.columns.iter().map(|column| 2 + column.pieces.len() / 2);
        64 * (bins.len() + items.len() + 4 * shapes.len() + 2 * fixed.len())
            + 16 * pieces.sum::<usize>()
    }
}

/// `prices` in whole numbers, as large as pricing can add exactly, and the factor that made them.
fn whole_prices(job: &Job, prices: &[f64]) -> (Vec<i64>, f64) {
    let capacity = job.largest_capacity();
    let mut total: f64 = prices.iter().map(|price| price.abs()).sum();
    for (index, shape) in job.shapes.iter().enumerate() {
        let price = shape.uses.iter().map(|&(item, each)| prices[item].abs() * each as f64);
        total += price.sum::<f64>() * job.copies(index, &capacity) as f64;
    }
    let scale = if total.is_normal() { (1u64 << 52) as f64 / total.max(1e-100) } else { 0.0 };
    let whole = prices.iter().zip(&job.items).map(|(price, need)| {
        let price = (price * scale) as i64;
        if need.permit { price.min(0) } else { price }
    });
    (whole.collect(), scale)
}
