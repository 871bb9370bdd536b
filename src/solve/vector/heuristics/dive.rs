//! Diving with limited discrepancy: fix the bins that the relaxation likes best, solve what is
//! left, and go on. A dive that cannot beat the incumbent backs up and tries a second choice, but
//! only a few times along one path (Sadykov et al., *Primal heuristics for branch and price: the
//! assets of diving methods*, 2019).

use std::sync::Arc;

use super::round;
use crate::error::Result;
use crate::instance::Features;
use crate::solve::meter::{Lease, Meter};
use crate::solve::vector::job::{VectorJob, VectorPattern};
use crate::solve::vector::relaxation::{Node, Proving, Relaxation, whole};
use crate::solve::vector::state::{State, Strategy};
use crate::solve::vector::tuning::{
    DISCREPANCIES, DIVE_NODES, DIVE_ROWS, DIVE_WORK, EXCHANGES_FROM,
};
use fastrand::Rng;

pub struct Dive {
    /// The nodes to go on from, deepest last.
    path: Vec<DiveNode>,
    /// The node that is being solved, and the patterns that are not to be chosen there.
    current: Option<(Relaxation, Vec<Arc<VectorPattern>>)>,
    /// The dives so far, and the nodes of this one.
    dives: u32,
    nodes: usize,
    random: Rng,
}

struct DiveNode {
    node: Arc<Node>,
    /// The patterns that were tried here or above, and are not to be chosen again.
    tried: Vec<Arc<VectorPattern>>,
    _lease: Lease,
}

impl Dive {
    pub fn new() -> Self {
        Self { path: Vec::new(), current: None, dives: 0, nodes: 0, random: Rng::with_seed(0) }
    }

    fn push(&mut self, node: Arc<Node>, tried: Vec<Arc<VectorPattern>>, meter: &Meter) {
        self.path.push(DiveNode { _lease: meter.lease(node.bytes()), node, tried });
    }

    /// Fixes some bins of a node, and sets up what is left.
    fn descend(
        &mut self,
        DiveNode { node, tried, .. }: DiveNode,
        state: &State,
        meter: &mut Meter,
    ) -> Result<()> {
        // Later dives take other turns.
        let noise = 0.1 * f64::from(self.dives.min(4).saturating_sub(1));
        let fresh = node
            .solution
            .used
            .iter()
            .filter(|(it, _)| !it.pieces.is_empty() && !tried.contains(it));
        let mut ranked: Vec<_> = fresh
            .map(|(it, value)| (it, *value, value * (1.0 + noise * self.random.f64())))
            .collect();
        ranked.sort_by(|a, b| b.2.total_cmp(&a.2));
        let Some(&(choice, ..)) = ranked.first() else { return Ok(()) };
        let mut job = VectorJob::clone(&node.job);
        ranked
            .iter()
            .filter(|it| whole(it.1) > 0)
            .for_each(|&(column, value, _)| job.fix(column, whole(value)));
        if job.fixed_bins.len() == node.job.fixed_bins.len() {
            // In a large job, a few more bins that do not get in each other's way are fixed with it.
            let rows = job.rows.iter().filter(|row| row.left > 0).count();
            let further = rows.saturating_sub(DIVE_ROWS) * ranked.len()
                / (rows * 25 * choice.pieces.len()).max(1);
            job.fix(choice, 1);
            for &(column, ..) in ranked[1..].iter().take(further) {
                job.fix(column, job.repeats(&job.uses(&column.pieces)).min(1));
            }
        }
        if tried.len() < DISCREPANCIES {
            self.push(Arc::clone(&node), tried.iter().chain([choice]).cloned().collect(), meter);
        }
        meter.spend(node.bytes())?;
        if job.fixed_bins.len() > node.job.fixed_bins.len() {
            let exchanges =
                (0..job.shapes.len()).filter(|&it| job.demand(it) > 0).count() >= EXCHANGES_FROM;
            let child = Some(node.child(job)).filter(|child| child.bound < state.cutoff);

            let relaxation = child.map(|child| {
                Relaxation::new(child, Proving::Never, exchanges, state.cutoff, meter)
            });
            self.current = relaxation.transpose()?.map(|relaxation| (relaxation, tried));
        }
        Ok(())
    }
}

impl Strategy for Dive {
    fn supported(&self) -> Features {
        Features::DOWNWARD_CLOSED
    }

    fn is_ready(&self, state: &State) -> bool {
        state.latest.is_some()
    }

    fn step(&mut self, state: &mut State, until: u64, meter: &mut Meter) -> Result<()> {
        if let Some((mut relaxation, tried)) = self.current.take() {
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
                self.push(relaxation.node.into(), tried, meter);
            } else {
                self.current = Some((relaxation, tried));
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
