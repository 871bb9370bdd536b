//! Empties a few bins of the best packing, and makes a small job of their pieces.
//!
//! Solving such jobs is what improves a packing when the whole relaxation is too large or too slow.

use std::collections::BTreeMap;

use super::job::{Cost, Job, Need, Shape, sparse};
use super::proof::Proof;
use super::solver::Solver;
use crate::error::Result;
use crate::problem::Filling;

/// How many shapes the emptied bins hold, at least and at most.
const SHAPES: (f64, f64) = (20.0, 200.0);
/// The most bins of one filling that are emptied.
const MOST_ALIKE: u64 = 3;

/// Part of the best packing.
pub(super) struct Part {
    pub job: Job,
    /// What its bins cost now.
    pub cost: Cost,
    /// Per filling of the best packing, the bins that are emptied.
    emptied: Vec<u64>,
    /// Per shape of `job`, the one of the whole job.
    origins: Vec<usize>,
}

impl Part {
    /// Draws bins at random, and sooner those that `proof` shows to be poorly filled.
    pub fn draw(solver: &mut Solver, proof: &Proof) -> Result<Self> {
        let Solver { job, fillings, effort, .. } = solver;
        effort.spend(200 * fillings.len() + 10 * job.shapes.len())?;
        let rate = proof.estimate(job).1;
        let waste = |Filling { bin, pieces, .. }: &Filling| {
            let price = |shape: usize| proof.prices[job.shapes[shape].item()] as f64;
            let worth: f64 = pieces.iter().map(|&(shape, n)| price(shape) * n as f64).sum();
            (proof.worths[*bin] as f64 * rate).max(job.bins[*bin].cost as f64) - worth * rate
        };
        let wastes: Vec<f64> = fillings.iter().map(waste).collect();
        let floor = wastes.iter().sum::<f64>() / wastes.len() as f64 / 4.0 + 1e-9;
        let lots = wastes.iter().map(|waste| effort.random() / (waste + floor));
        let mut lots: Vec<(usize, f64)> = lots.enumerate().collect();
        lots.sort_by(|a, b| a.1.total_cmp(&b.1));

        let mut room =
            (SHAPES.0 + effort.random() * effort.random() * (SHAPES.1 - SHAPES.0)) as usize;
        let mut emptied = vec![0; fillings.len()];
        for (rank, &(at, _)) in lots.iter().enumerate() {
            if room == 0 && rank >= 2 {
                break;
            }
            emptied[at] = fillings[at].count.min(MOST_ALIKE);
            room = room.saturating_sub(fillings[at].pieces.len());
        }
        Ok(Self::new(job, fillings, emptied))
    }

    fn new(whole: &Job, fillings: &[Filling], emptied: Vec<u64>) -> Self {
        let (mut bins, mut cost) = (whole.bins.clone(), 0);
        let mut demands = BTreeMap::<usize, u64>::new();
        for (filling, &count) in fillings.iter().zip(&emptied) {
            let bin = &mut bins[filling.bin];
            bin.most = bin.most.map(|most| most - (filling.count - count));
            cost += bin.cost * Cost::from(count);
            for &(shape, copies) in filling.pieces.iter().filter(|_| count > 0) {
                *demands.entry(whole.shapes[shape].item()).or_default() += copies * count;
            }
        }
        let first = |item| whole.shapes.partition_point(|it| it.item() < item);
        let options = |item| first(item)..first(item + 1);
        let origins: Vec<usize> = demands.keys().flat_map(|&item| options(item)).collect();
        let (mut items, mut shapes) = (Vec::new(), Vec::new());
        for (item, left) in demands {
            for shape in &whole.shapes[options(item)] {
                let rivals = shape.conflicts.iter().filter_map(|it| origins.binary_search(it).ok());
                shapes.push(Shape {
                    uses: vec![(items.len(), 1)],
                    weight: shape.weight.clone(),
                    parts: vec![(shapes.len(), 1)],
                    conflicts: rivals.collect(),
                    banned: Vec::new(),
                });
            }
            items.push(Need { left, permit: false });
        }
        let job = Job { bins, items, shapes: shapes.into(), fixed: Vec::new(), paid: 0 };
        Self { job, cost, emptied, origins }
    }

    /// Puts `fillings`, a packing of this part that costs `cost`, in the place of its bins.
    pub fn replace(&self, solver: &mut Solver, fillings: Vec<Filling>, cost: Cost) {
        solver.fillings.iter_mut().zip(&self.emptied).for_each(|(it, count)| it.count -= count);
        solver.fillings.retain(|filling| filling.count > 0);
        solver.fillings.extend(fillings.into_iter().map(|filling| {
            let pieces = filling.pieces.iter().map(|&(shape, n)| (self.origins[shape], n));
            Filling { pieces: sparse(pieces), ..filling }
        }));
        solver.cost -= self.cost - cost;
    }
}
