//! Diving with limited discrepancy: fix the patterns with the highest values in the LP, solve the
//! LP of what is left, and go on. A dive that cannot beat the incumbent backtracks and takes the
//! next best pattern. That is a *discrepancy*, and one path may have only a few (Sadykov et al.,
//! *Primal heuristics for branch and price: the assets of diving methods*, 2019).

use std::sync::Arc;

use fastrand::Rng;

use super::round;
use crate::error::Result;
use crate::instance::{Feature, Features};
use crate::solve::meter::{Lease, Meter};
use crate::solve::vector::job::{VectorJob, VectorPattern};
use crate::solve::vector::relaxation::{NodeRelaxation, Proving, TreeNode, whole};
use crate::solve::vector::state::{SearchState, Strategy};
use crate::solve::vector::tuning::{
    DISCREPANCIES, DIVE_NODES, DIVE_ROWS, DIVE_WORK, EXCHANGES_FROM,
};

pub struct Dive {
    /// The nodes to go on from, deepest last.
    path: Vec<DiveNode>,
    /// The node that is being solved, with its tabu list.
    current: Option<(NodeRelaxation, Vec<Arc<VectorPattern>>)>,
    /// The dives so far, and the nodes of this one.
    dives: u32,
    nodes: usize,
    random: Rng,
}

struct DiveNode {
    node: Arc<TreeNode>,
    /// The patterns that were tried here or above, and are not to be chosen again.
    tabu: Vec<Arc<VectorPattern>>,
    _lease: Lease,
}

impl Dive {
    pub fn new() -> Self {
        Self { path: Vec::new(), current: None, dives: 0, nodes: 0, random: Rng::with_seed(0) }
    }

    fn push(&mut self, node: Arc<TreeNode>, tabu: Vec<Arc<VectorPattern>>, meter: &Meter) {
        self.path.push(DiveNode { _lease: meter.lease(node.bytes()), node, tabu });
    }

    /// Fixes some bins of a node, and sets up the LP of what is left.
    fn descend(
        &mut self,
        DiveNode { node, tabu, .. }: DiveNode,
        state: &SearchState,
        meter: &mut Meter,
    ) -> Result<()> {
        // Later dives perturb the ranking, so that they take other paths.
        let noise = 0.1 * f64::from(self.dives.min(4).saturating_sub(1));
        let fresh =
            node.solution.used.iter().filter(|(it, _)| !it.pieces.is_empty() && !tabu.contains(it));
        let mut ranked: Vec<_> = fresh
            .map(|(it, value)| (it, *value, value * (1.0 + noise * self.random.f64())))
            .collect();
        ranked.sort_by(|a, b| b.2.total_cmp(&a.2));
        let Some(&(choice, ..)) = ranked.first() else { return Ok(()) };
        let mut job = VectorJob::clone(&node.job);
        ranked
            .iter()
            .filter(|it| whole(it.1) > 0)
            .for_each(|&(pattern, value, _)| job.fix(pattern, whole(value)));
        if job.fixed_bins.len() == node.job.fixed_bins.len() {
            // No pattern has a whole bin, so the best is rounded up. In a large job so are a few
            // more.
            let rows = job.rows.iter().filter(|row| row.left > 0).count();
            let further = rows.saturating_sub(DIVE_ROWS) * ranked.len()
                / (rows * 25 * choice.pieces.len()).max(1);
            job.fix(choice, 1);
            for &(pattern, ..) in ranked[1..].iter().take(further) {
                job.fix(pattern, job.repeats(&job.uses(&pattern.pieces)).min(1));
            }
        }
        if tabu.len() < DISCREPANCIES {
            self.push(Arc::clone(&node), tabu.iter().chain([choice]).cloned().collect(), meter);
        }
        meter.spend(node.bytes())?;
        if job.fixed_bins.len() > node.job.fixed_bins.len() {
            let exchanges =
                (0..job.shapes.len()).filter(|&it| job.demand(it) > 0).count() >= EXCHANGES_FROM;
            let child = Some(node.child(job)).filter(|child| child.bound < state.cutoff);

            let relaxation = child.map(|child| {
                NodeRelaxation::new(child, Proving::Never, exchanges, state.cutoff, meter)
            });
            self.current = relaxation.transpose()?.map(|relaxation| (relaxation, tabu));
        }
        Ok(())
    }
}

impl Strategy for Dive {
    fn supported(&self) -> Features {
        Features::DOWNWARD_CLOSED.with(&[Feature::Classes])
    }

    fn is_ready(&self, state: &SearchState) -> bool {
        state.latest.is_some()
    }

    fn step(&mut self, state: &mut SearchState, until: u64, meter: &mut Meter) -> Result<()> {
        if let Some((mut relaxation, tabu)) = self.current.take() {
            let is_finished =
                relaxation.run(state.cutoff, until.min(meter.after(DIVE_WORK)), meter)?;
            let is_hopeless =
                is_finished && relaxation.estimate() > (state.cutoff - 1) as f64 + 1e-6;
            if is_hopeless || relaxation.node.bound >= state.cutoff {
                return Ok(());
            }
            let is_due = is_finished || relaxation.work() >= DIVE_WORK << self.dives.min(8);
            if is_due && relaxation.record(meter)? {
                round(state, &relaxation.node, meter)?;
                self.push(relaxation.node.into(), tabu, meter);
            } else {
                self.current = Some((relaxation, tabu));
            }
            return Ok(());
        }
        self.path.retain(|fork| fork.node.bound < state.cutoff && self.nodes < DIVE_NODES);
        if let Some(fork) = self.path.pop() {
            self.nodes += 1;
            return self.descend(fork, state, meter);
        }
        (self.dives, self.nodes) = (self.dives + 1, 0);
        let start = state.latest.clone().filter(|node| node.bound < state.cutoff);
        self.push(start.unwrap_or_else(|| Arc::clone(&state.root)), Vec::new(), meter);
        Ok(())
    }
}
