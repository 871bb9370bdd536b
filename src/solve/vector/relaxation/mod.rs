//! The LP relaxation of a node: the shared column generation, with what is particular to vectors.
//!
//! That is the knapsack pricer, limits on the waste in a bin, dual inequalities and cuts.

mod cuts;
mod exchanges;
mod node;
mod root;

use std::sync::Arc;

use self::exchanges::{carry_out, exchanges};
use super::job::{Cost, VectorPattern};
use super::pricing::{KnapsackPricer, WasteLimits};
use super::tuning::NODE_TOLERANCE;
use crate::error::Result;
use crate::solve::Meter;
use crate::solve::master::{Accuracy, ColumnGeneration, MasterSolution};
pub(super) use crate::solve::master::{Proving, fraction, whole};
pub(super) use cuts::with_cuts;
pub(super) use node::TreeNode;
pub(super) use root::RootGoal;

/// Column generation on one node. It can be paused and resumed.
pub(super) struct NodeRelaxation {
    /// Its bound and proof are current; its solution is that of the last [`NodeRelaxation::record`].
    pub node: TreeNode,
    generation: ColumnGeneration<KnapsackPricer>,
    /// The cutoff that the waste limits were made for.
    cutoff: Cost,
    /// The pairs of shapes behind the master's exchanges.
    exchanges: Vec<(usize, usize)>,
}

impl NodeRelaxation {
    /// Only packings that cost less than `cutoff` are of interest. `with_exchanges` speeds the LP
    /// up by dual inequalities, but its solution is then no sure guide for branching.
    pub fn new(
        mut node: TreeNode,
        proving: Proving,
        with_exchanges: bool,
        cutoff: Cost,
        meter: &mut Meter,
    ) -> Result<Self> {
        let began = meter.spent();
        meter.spend(node.bytes() / 2)?;
        node.proof.fix_by_reduced_costs(&mut Arc::make_mut(&mut node.job).master, cutoff);
        let (job, limits) = (&node.job, WasteLimits::new(&node.job, cutoff));
        let exchanges =
            if with_exchanges && limits.is_empty() { exchanges(job) } else { Vec::new() };
        let mut problem = job.master.clone();
        problem.exchanges =
            exchanges.iter().map(|&(a, b)| (job.shapes[a].row(), job.shapes[b].row())).collect();
        let (start, proof) = (start(&node, &limits), node.proof.clone());
        let pricer = KnapsackPricer::new(Arc::clone(job), limits, node.calibration.clone(), meter)?;
        let accuracy = Accuracy { tolerance: NODE_TOLERANCE, proving };
        let mut generation =
            ColumnGeneration::new(problem, pricer, proof, &start, accuracy, meter)?;
        (generation.bound, generation.work) =
            (generation.bound.max(node.bound), meter.spent() - began);
        Ok(Self { node, generation, cutoff, exchanges })
    }

    /// Generates columns until the meter reads `until`. Returns true if that is finished, because
    /// the relaxation is solved or its bound has reached `cutoff`.
    pub fn run(&mut self, cutoff: Cost, until: u64, meter: &mut Meter) -> Result<bool> {
        if self.node.bound < cutoff && cutoff < self.cutoff {
            self.tighten_waste_limits(cutoff, meter)?;
        }
        let outcome = self.generation.run(cutoff, until, meter);
        self.node.bound = self.generation.bound;
        self.node.proof.clone_from(&self.generation.proof);
        outcome
    }

    fn tighten_waste_limits(&mut self, cutoff: Cost, meter: &mut Meter) -> Result<()> {
        self.cutoff = cutoff;
        let limits = WasteLimits::new(&self.node.job, cutoff);
        if limits == self.generation.pricer.waste_limits {
            return Ok(());
        }
        self.record(meter)?;
        // A smaller piece in the place of a larger one could waste too much.
        self.exchanges.clear();
        self.generation.problem.exchanges.clear();
        let start = start(&self.node, &limits);
        self.generation.pricer.waste_limits = limits;
        self.generation.restart(&start, meter)
    }

    /// The work so far.
    pub fn work(&self) -> u64 {
        self.generation.work
    }

    /// Whether the master's solution may differ from that of the relaxation proper.
    pub fn has_exchanges(&self) -> bool {
        !self.exchanges.is_empty()
    }

    /// The best guess at the LP's value. It proves nothing.
    pub fn estimate(&self) -> f64 {
        self.generation.estimate()
    }

    /// Writes the master's solution into the node. Returns false if it has none just now.
    pub fn record(&mut self, meter: &mut Meter) -> Result<bool> {
        let Some(mut solution) = self.generation.solution(meter)? else { return Ok(false) };
        solution.columns.retain(|(pattern, _)| !pattern.pieces.is_empty());
        if self.has_exchanges() {
            carry_out(&self.node.job, &self.exchanges, &mut solution);
            meter.spend(500 * solution.used.len())?;
        }
        self.node.solution = solution;
        self.node.calibration.clone_from(&self.generation.pricer.calibration);
        Ok(true)
    }
}

/// The node's solution without the patterns that waste too much, as a start for the master. Bins
/// that a branch forces into use may stay empty in the relaxation, so they get an empty pattern.
fn start(
    TreeNode { job, solution, .. }: &TreeNode,
    limits: &WasteLimits,
) -> MasterSolution<VectorPattern> {
    let mut start = solution.clone();
    start.columns.retain(|(pattern, _)| limits.allows(job, pattern));
    let forced =
        job.open_bins().filter(|&bin| job.bins[bin].least > 0 || !job.bins[bin].rows.is_empty());
    start
        .columns
        .extend(forced.map(|bin| (VectorPattern { bin, pieces: Vec::new() }.into(), false)));
    start
}
