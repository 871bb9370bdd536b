//! A *neighbourhood* is some bins of the incumbent, to be emptied and packed anew.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::below;
use crate::problem::Filling;
use crate::solve::vector::job::{Cost, JobPacking, VectorJob};
use crate::solve::vector::state::SearchState;
use crate::solve::vector::tuning::{FULL_BIN_CHANCE, MOST_EQUAL_BINS, NEIGHBOURHOOD_POOL};

pub struct Neighbourhood {
    /// The positions of the drawn fillings in the packing, each with the number of its bins that
    /// are drawn.
    counts: BTreeMap<usize, u64>,
    pub fillings: Vec<Filling>,
    /// What they cost.
    pub cost: Cost,
    /// Per bin type, the packing's bins that are not drawn.
    pub others: Vec<u64>,
    pub work: usize,
}

impl Neighbourhood {
    /// Draws bins of `packing` until they hold about `entries` different pieces. Bins with a high
    /// reduced cost at the root are more likely. With `one_group`, all are of the same group.
    pub fn draw(
        state: &SearchState,
        packing: &JobPacking,
        entries: usize,
        one_group: bool,
        random: &mut Rng,
    ) -> Self {
        let (job, proof, fillings) = (&*state.job, &state.root.proof, &packing.fillings);
        // A bin's reduced cost, as a share of its cost or of the best profit of its type.
        let rate = proof.estimate(job).cost_per_profit;
        let reduced_cost = |Filling { bin, pieces, .. }: &Filling| {
            let rows = pieces.iter().map(|&(shape, copies)| (job.shapes[shape].row(), copies));
            let rows = rows.chain(job.bins[*bin].rows.iter().map(|&row| (row, 1)));
            let profit: f64 = rows.map(|(row, count)| proof.duals[row] as f64 * count as f64).sum();
            let most =
                (proof.max_profits[*bin] as f64 * rate).max(job.bins[*bin].cost as f64).max(1e-9);
            (1.0 - profit * rate / most).clamp(0.0, 1.0)
        };
        let stride = fillings.len().div_ceil(NEIGHBOURHOOD_POOL).max(1);
        let pool = (0..fillings.len())
            .step_by(stride)
            .map(|at| (at + below(random, stride)).min(fillings.len() - 1));
        let mut lots: Vec<(usize, f64)> =
            pool.map(|at| (at, reduced_cost(&fillings[at]))).collect();
        let work = 10 * (fillings.len() + job.rows.len())
            + lots.iter().map(|it| 80 + 15 * fillings[it.0].pieces.len()).sum::<usize>();
        let floor = random.f64() * FULL_BIN_CHANCE * lots.iter().map(|lot| lot.1).sum::<f64>()
            / lots.len() as f64
            + 1e-9;
        lots.iter_mut()
            .for_each(|(_, reduced_cost)| *reduced_cost = random.f64() / (*reduced_cost + floor));
        lots.sort_by(|a, b| a.1.total_cmp(&b.1));

        let (mut counts, mut held) = (BTreeMap::new(), 0);
        let group = |at: usize| job.spaces[fillings[at].bin].group;
        for &(at, _) in lots.iter().filter(|lot| !one_group || group(lot.0) == group(lots[0].0)) {
            if held >= entries && counts.len() >= 2 {
                break;
            }
            counts.insert(at, fillings[at].count.min(MOST_EQUAL_BINS));
            held += fillings[at].pieces.len();
        }
        let mut others = vec![0; job.bins.len()];
        fillings.iter().for_each(|filling| others[filling.bin] += filling.count);
        let fillings: Vec<_> =
            counts.iter().map(|(&at, &count)| Filling { count, ..fillings[at].clone() }).collect();
        fillings.iter().for_each(|filling| others[filling.bin] -= filling.count);
        Self { cost: cost_of(job, &fillings), counts, fillings, others, work }
    }

    /// Puts `fillings` in the place of these bins of `packing`, from which they were drawn.
    pub fn replace(&self, job: &VectorJob, packing: &mut JobPacking, fillings: Vec<Filling>) {
        for (&at, &count) in self.counts.iter().rev() {
            packing.fillings[at].count -= count;
            if packing.fillings[at].count == 0 {
                packing.fillings.swap_remove(at);
            }
        }
        packing.cost += cost_of(job, &fillings) - self.cost;
        packing.fillings.extend(fillings);
    }
}

fn cost_of(job: &VectorJob, fillings: &[Filling]) -> Cost {
    fillings.iter().map(|filling| job.bins[filling.bin].cost * Cost::from(filling.count)).sum()
}
