//! A node of a search tree, and its LP relaxation.

use std::sync::Arc;

use super::job::{LoadJob, LoadPattern, UNLIMITED};
use super::pricing::WindowPricer;
use super::tuning::{FEWEST_CELLS, NODE_TOLERANCE};
use crate::error::Result;
use crate::solve::master::{
    Accuracy, Auxiliary, ColumnGeneration, Cost, MasterSolution, Proof, Proving,
};
use crate::solve::meter::Meter;

/// Larger loads are not used as profits.
const LARGEST_PROFIT: u64 = 1 << 52;

#[derive(Clone)]
pub struct LoadNode {
    pub job: LoadJob,
    /// No packing of the job that costs less than the cutoff costs less than this. The proof too
    /// holds only for such packings.
    pub bound: Cost,
    pub proof: Proof,
    /// Its own once it is solved, and until then its parent's.
    pub solution: MasterSolution<LoadPattern>,
    /// In a dive, the patterns that were tried here or above, and are not to be chosen again.
    pub tabu: Vec<Arc<LoadPattern>>,
    /// The pricer's cells per lot.
    cells: u64,
}

/// The argument that the pieces have a total weight in one dimension, and each bin takes at most
/// its capacity of it or at least its least load.
struct VolumeProof {
    dimension: usize,
    /// Whether it is about the least loads. Profits are then negative weights.
    is_from_below: bool,
    proof: Proof,
}

impl LoadNode {
    /// A root that knows the bounds by volume.
    pub fn root(job: LoadJob) -> Self {
        let proofs = volume_proofs(&job).map(|it| it.proof).chain([Proof::trivial(&job.master)]);
        let rank = |proof: Proof| (proof.bound(&job.master).0, proof.estimate(&job.master), proof);
        let best =
            proofs.map(rank).max_by(|a, b| a.0.cmp(&b.0).then(a.1.value.total_cmp(&b.1.value)));
        let (bound, _, proof) = best.expect("the trivial proof");
        let (solution, tabu) = (MasterSolution::default(), Vec::new());
        Self { job, bound, proof, solution, tabu, cells: FEWEST_CELLS }
    }

    /// The node in which one `a` and one `b` are joined.
    pub fn joined(&self, a: usize, b: usize) -> Self {
        let mut child = self.clone();
        child.job.join(a, b);
        let joined = child.job.clusters.len() - 1;
        let [first, second] = [a, b].map(|it| self.job.clusters[it].row);
        child.proof.duals.push(self.proof.duals[first] + self.proof.duals[second]);
        child.solution.duals.push(self.solution.duals[first] + self.solution.duals[second]);
        for (pattern, is_basic) in &self.solution.columns {
            let mut pieces = pattern.pieces.clone();
            let mut take = |cluster| {
                let piece = pieces.iter_mut().find(|it| it.0 == cluster && it.1 > 0);
                piece.map(|piece| piece.1 -= 1).is_some()
            };
            if take(a) && take(b) {
                pieces.retain(|piece| piece.1 > 0);
                pieces.push((joined, 1));
                let restated = LoadPattern { bin: pattern.bin, pieces };
                child.solution.columns.push((restated.into(), *is_basic));
            }
        }
        child
    }

    /// Starts column generation for the packings that cost less than `cutoff`. `with_exchanges`
    /// speeds it up, but its solution is then no guide for branching.
    pub fn relax(
        &mut self,
        cutoff: Cost,
        proving: Proving,
        with_exchanges: bool,
        meter: &mut Meter,
    ) -> Result<ColumnGeneration<WindowPricer>> {
        meter.spend(3 * self.bytes())?;
        self.narrow_windows(cutoff);
        let Self { job, solution, .. } = self;
        solution.columns.retain(|(pattern, _)| job.admits(pattern));
        solution.basics.retain(|it| with_exchanges || !matches!(it, Auxiliary::Exchange(_)));
        if solution.basics.is_empty() && solution.columns.is_empty() && job.is_covering {
            solution.basics = (0..job.master.rows.len()).map(Auxiliary::RowSlack).collect();
        }
        let pricer = WindowPricer::new(Arc::new(job.clone()), self.cells, meter);
        let accuracy = Accuracy { tolerance: NODE_TOLERANCE, proving };
        let (mut master, proof) = (job.master.clone(), self.proof.clone());
        if with_exchanges {
            master.exchanges = exchanges(job);
        }
        let mut generation =
            ColumnGeneration::new(master, pricer, proof, solution, accuracy, meter)?;
        generation.bound = generation.bound.max(self.bound);
        Ok(generation)
    }

    /// Takes in what `generation` has found. Returns false if it has no solution just now.
    pub fn record(
        &mut self,
        generation: &mut ColumnGeneration<WindowPricer>,
        meter: &mut Meter,
    ) -> Result<bool> {
        let Some(solution) = generation.solution(meter)? else { return Ok(false) };
        (self.solution, self.cells) = (solution, generation.pricer.cells);
        self.proof.clone_from(&generation.proof);
        Ok(true)
    }

    /// Where a packing below `cutoff` leaves little to spare, no bin may waste more than that.
    /// Returns whether any window has changed.
    pub fn narrow_windows(&mut self, cutoff: Cost) -> bool {
        let mut windows = self.job.windows.clone();
        for VolumeProof { dimension: d, is_from_below, proof } in volume_proofs(&self.job) {
            let heaviest = self.job.clusters.iter().map(|it| it.weight[d]).fold(0, u64::max);
            let profits = proof.least_profits(&self.job.master, cutoff);
            for (window, profit) in windows.iter_mut().zip(profits) {
                // A profit far below 0 may have been cut off, and then says nothing.
                let Some(profit) = profit.filter(|it| it.unsigned_abs() <= LARGEST_PROFIT) else {
                    continue;
                };
                if !is_from_below {
                    window.least[d] = window.least[d].max(profit.max(0).unsigned_abs());
                } else if window.most[d] != UNLIMITED
                    || profit.unsigned_abs() < window.least[d] + heaviest
                {
                    window.most[d] = window.most[d].min(profit.unsigned_abs());
                }
            }
        }
        std::mem::replace(&mut self.job.windows, windows) != self.job.windows
    }

    /// Roughly the memory that it takes, if half of its patterns are shared with other nodes.
    pub fn bytes(&self) -> usize {
        let patterns = self.solution.columns.iter().map(|it| 48 + 8 * it.0.pieces.len());
        self.job.bytes() + patterns.sum::<usize>() + 32 * self.proof.duals.len()
    }
}

/// Dual inequalities, as pairs of rows: where loads have one dimension and no upper limit, a piece
/// can give its place to the next larger one of its group and class.
fn exchanges(job: &LoadJob) -> Vec<(usize, usize)> {
    if job.windows.iter().any(|window| window.most != [UNLIMITED]) {
        return Vec::new();
    }
    let options = job.clusters.chunk_by(|a, b| a.row == b.row);
    let mut free: Vec<_> =
        options.filter(|it| it.len() == 1 && it[0].conflicts.is_empty()).flatten().collect();
    // The LP has no row for an item without pieces, so an exchange could draw on it without end.
    free.retain(|it| job.master.rows[it.row].left > 0);
    free.sort_by_key(|it| (it.group, &it.classes, it.size));
    let pairs =
        free.windows(2).filter(|it| it[0].group == it[1].group && it[0].classes == it[1].classes);
    pairs.map(|pair| (pair[0].row, pair[1].row)).collect()
}

fn volume_proofs(job: &LoadJob) -> impl Iterator<Item = VolumeProof> {
    let sides = (0..job.dimensions()).flat_map(|d| [(d, true), (d, false)]);
    let sides = sides.filter(|&(_, is_from_below)| is_from_below || !job.is_covering);
    sides.filter_map(|(dimension, is_from_below)| {
        let profit = |load: u64| {
            let load = (load <= LARGEST_PROFIT).then_some(load.cast_signed())?;
            Some(if is_from_below { -load } else { load })
        };
        // Of a row's options, the one with the least profit counts.
        let mut duals = vec![None; job.master.rows.len()];
        for cluster in &job.clusters {
            let (dual, own) = (&mut duals[cluster.row], profit(cluster.weight[dimension])?);
            *dual = Some(dual.map_or(own, |other: i64| other.min(own)));
        }
        let sides = job.windows.iter().map(|it| if is_from_below { &it.least } else { &it.most });
        let max_profits = sides.map(|side| profit(side[dimension])).collect::<Option<_>>()?;
        let duals = duals.into_iter().map(Option::unwrap_or_default).collect();
        Some(VolumeProof { dimension, is_from_below, proof: Proof { duals, max_profits } })
    })
}
