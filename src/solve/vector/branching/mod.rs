//! Branch, cut and price: the complete search, which closes the gap that the heuristics leave.
//!
//! It takes the open node with the lowest bound, and of those the newest. Bounds are whole
//! numbers and often equal, so it mostly goes depth first.

mod aggregate;
mod choose;
mod completion;
mod sides;
#[cfg(test)]
mod witness;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use self::aggregate::Branch;
use self::choose::{Activities, choose};
use super::heuristics::round;
use super::job::{Cost, INFEASIBLE, VectorJob};
use super::relaxation::{NodeRelaxation, Proving, TreeNode, with_cuts};
use super::state::{SearchState, Strategy};
use super::tuning::{
    CUT_GAIN, CUT_ROUNDS, EXCHANGES_FROM, FIRST_SNAPSHOT, NODE_WORK, SLOW_ROOT_WORK, TREE_BYTES,
};
use crate::error::Result;
use crate::instance::{Feature, Features};
use crate::solve::meter::{Lease, Meter};
pub(super) use completion::BinCompletion;

pub(super) struct BranchAndPrice {
    /// By bound, and then the newest first.
    open: BTreeMap<(Cost, Reverse<u64>), OpenNode>,
    /// The number of nodes made so far.
    made: u64,
    /// The bytes of the open nodes.
    bytes: usize,
    current: Option<ActiveNode>,
    is_started: bool,
    /// The lowest bound of a node that could be neither closed nor branched on.
    stuck_bound: Cost,
    activities: Activities,
    /// Whether the root's relaxation has converged, and the work that the root has taken.
    has_root_bound: bool,
    root_work: u64,
}

/// A node that is still to be searched. Its job is made only when its turn comes.
struct OpenNode {
    parent: Arc<TreeNode>,
    branch: Branch,
    bytes: usize,
    _lease: Lease,
}

/// The node that is being solved.
struct ActiveNode {
    relaxation: NodeRelaxation,
    /// `None` at the root.
    open_node: Option<OpenNode>,
    /// The work after which the heuristics next see its LP solution.
    next_snapshot: u64,
    /// The rounds of cuts so far, and the LP's value before the last of them.
    cut_rounds: usize,
    before_cuts: f64,
}

impl BranchAndPrice {
    pub fn new(root: &VectorJob) -> Self {
        let (open, activities) = (BTreeMap::new(), Activities::new(root));
        Self {
            open,
            made: 0,
            bytes: 0,
            current: None,
            is_started: false,
            stuck_bound: INFEASIBLE,
            activities,
            has_root_bound: false,
            root_work: 0,
        }
    }

    /// Takes up the root, or else the next open node.
    fn begin(&mut self, state: &mut SearchState, meter: &mut Meter) -> Result<()> {
        let (node, open_node) = if std::mem::replace(&mut self.is_started, true) {
            // With too many open nodes, the search goes strictly depth first.
            let newest = || self.open.keys().copied().min_by_key(|key| key.1);
            let key =
                if self.bytes < TREE_BYTES { self.open.keys().next().copied() } else { newest() };
            let Some(open_node) = key.and_then(|key| self.open.remove(&key)) else { return Ok(()) };
            self.bytes -= open_node.bytes;
            meter.spend(open_node.bytes)?;
            state.nodes += 1;
            let node =
                open_node.branch.apply(&open_node.parent).filter(|node| node.bound < state.cutoff);
            let Some(node) = node else {
                self.activities.bump(&open_node.parent.job, &open_node.branch.aggregate.members());
                return Ok(());
            };
            (node, Some(open_node))
        } else {
            let mut root = TreeNode::clone(&state.root);
            state.incumbent.iter().for_each(|packing| root.start_from(&packing.fillings));
            (root, None)
        };
        let is_root = open_node.is_none();
        let proving = if is_root { Proving::Always } else { Proving::IfTheBoundRises };
        let exchanges = is_root && state.job.shapes.len() >= EXCHANGES_FROM;
        let relaxation = NodeRelaxation::new(node, proving, exchanges, state.cutoff, meter)?;
        self.current = Some(ActiveNode {
            relaxation,
            open_node,
            next_snapshot: FIRST_SNAPSHOT,
            cut_rounds: 0,
            before_cuts: f64::NEG_INFINITY,
        });
        Ok(())
    }

    /// Works on a node, and returns it if there is more to do.
    fn solve(
        &mut self,
        mut current: ActiveNode,
        state: &mut SearchState,
        until: u64,
        meter: &mut Meter,
    ) -> Result<Option<ActiveNode>> {
        let (relaxation, is_root) = (&mut current.relaxation, current.open_node.is_none());
        let before = meter.spent();
        let outcome = relaxation.run(state.cutoff, until, meter);
        if is_root {
            self.root_work += meter.spent() - before;
            state.raise_bound(relaxation.node.bound);
        }
        let mut is_finished = outcome?;
        if relaxation.node.bound < state.cutoff {
            let is_due = is_finished || relaxation.work() >= current.next_snapshot;
            if !is_due || !relaxation.record(meter)? {
                return Ok(Some(current));
            }
            current.next_snapshot = 2 * relaxation.work();
            let cutoff = state.cutoff;
            round(state, &relaxation.node, meter)?;
            // A better incumbent tightens the tolerance and the waste limits, so the LP goes on.
            is_finished &= state.cutoff == cutoff;
            // A node that is slow to converge is branched on early, if its solution is fractional.
            let is_overdue = !is_root && relaxation.work() > NODE_WORK.max(self.root_work);
            is_finished |= is_overdue && relaxation.node.solution.fractional().next().is_some();
        }
        let node = Arc::new(relaxation.node.clone());
        if is_root && current.cut_rounds == 0 {
            state.root = Arc::clone(&node);
        }
        if let Some(open_node) =
            current.open_node.as_ref().filter(|open_node| node.bound > open_node.parent.bound)
        {
            self.activities.bump(&open_node.parent.job, &open_node.branch.aggregate.members());
        }
        if node.bound >= state.cutoff {
            return Ok(None);
        }
        if current.cut_rounds == 0 {
            state.latest = Some(Arc::clone(&node));
        }
        if !is_finished {
            return Ok(Some(current));
        }
        self.has_root_bound = true;
        let next = if relaxation.has_exchanges() {
            Some(TreeNode::clone(&node))
        } else {
            let gap = (state.cutoff - 1) as f64 - current.before_cuts;
            let is_paying = current.cut_rounds == 0
                || relaxation.estimate() - current.before_cuts > CUT_GAIN * gap;
            (current.cut_rounds, current.before_cuts) =
                (current.cut_rounds + 1, relaxation.estimate());
            if is_root && is_paying && current.cut_rounds <= CUT_ROUNDS {
                with_cuts(&node, meter)?
            } else {
                None
            }
        };
        if let Some(next) = next {
            *relaxation =
                NodeRelaxation::new(next, Proving::IfTheBoundRises, false, state.cutoff, meter)?;
            return Ok(Some(current));
        }
        meter.spend(node.bytes() / 2)?;
        let Some(branches) = choose(&node, &self.activities) else {
            self.stuck_bound = self.stuck_bound.min(node.bound);
            return Ok(None);
        };
        for branch in branches {
            let (parent, bytes) = (Arc::clone(&node), node.bytes());
            (self.made, self.bytes) = (self.made + 1, self.bytes + bytes);
            self.open.insert(
                (node.bound, Reverse(self.made)),
                OpenNode { parent, branch, bytes, _lease: meter.lease(bytes) },
            );
        }
        Ok(None)
    }
}

impl Strategy for BranchAndPrice {
    fn supported(&self) -> Features {
        Features::DOWNWARD_CLOSED.with(&[Feature::Classes])
    }

    fn is_ready(&self, _: &SearchState) -> bool {
        !self.is_started || self.current.is_some() || !self.open.is_empty()
    }

    fn share_factor(&self) -> f64 {
        let cheapness = SLOW_ROOT_WORK as f64 / self.root_work.max(1) as f64;
        if self.has_root_bound {
            cheapness.clamp(0.25, 1.0)
        } else if cheapness < 1.0 {
            1.6
        } else {
            1.0
        }
    }

    fn step(&mut self, state: &mut SearchState, until: u64, meter: &mut Meter) -> Result<()> {
        match self.current.take() {
            Some(current) => self.current = self.solve(current, state, until, meter)?,
            None => self.begin(state, meter)?,
        }
        while let Some(last) = self.open.last_entry().filter(|last| last.key().0 >= state.cutoff) {
            self.bytes -= last.remove().bytes;
        }
        let open = self.open.keys().next().map(|key| key.0);
        let current = self.current.as_ref().map(|current| current.relaxation.node.bound);
        state.raise_bound(open.into_iter().chain(current).fold(self.stuck_bound, Cost::min));
        Ok(())
    }
}
