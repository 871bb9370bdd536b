//! Two searches on the LP relaxation: branch and price, which is complete, and diving.
//!
//! Branching is first on the number of bins of a type, and then on a pair of clusters: either some
//! bin holds both, and one of each is joined, or none does (Ryan and Foster's rule, as da Silva
//! and Schouery apply it to demands above one). Neither branch takes a piece out of a pattern.
//!
//! A dive fixes the patterns that the LP uses most. If it cannot beat the incumbent, it goes back
//! and takes the next best pattern, but only a few times on one path.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::greedy::cover_greedily;
use super::incumbent::Incumbent;
use super::node::LoadNode;
use super::pricing::WindowPricer;
use super::tuning::{DISCREPANCIES, DIVE_NODES, DIVE_WORK, TREE_BYTES};
use crate::error::Result;
use crate::solve::master::{ColumnGeneration, Cost, INFEASIBLE, Proving, fraction, whole};
use crate::solve::meter::{Lease, Meter};

/// A node that waits for its turn, with the memory that it takes.
type Waiting = (LoadNode, Lease);

fn waiting(node: LoadNode, meter: &Meter) -> Waiting {
    let lease = meter.lease(node.bytes());
    (node, lease)
}

/// A node whose LP is being solved.
struct NodeInWork {
    node: LoadNode,
    generation: ColumnGeneration<WindowPricer>,
    proving: Proving,
}

impl NodeInWork {
    fn new(mut node: LoadNode, cutoff: Cost, proving: Proving, meter: &mut Meter) -> Result<Self> {
        // Only the root is always proved.
        let generation = node.relax(cutoff, proving, proving == Proving::Always, meter)?;
        Ok(Self { node, generation, proving })
    }

    /// Generates columns until the meter reads `until`, and rounds the solution. Returns true if
    /// the node is solved or can be closed.
    fn run(&mut self, best: &mut Incumbent, until: u64, meter: &mut Meter) -> Result<bool> {
        let cutoff = best.cutoff;
        if self.node.narrow_windows(cutoff) {
            self.generation = self.node.relax(cutoff, self.proving, false, meter)?;
        }
        let outcome = self.generation.run(cutoff, until, meter);
        self.node.bound = self.generation.bound;
        let is_finished = outcome?;
        if self.node.bound >= cutoff {
            return Ok(true);
        }
        if !self.node.record(&mut self.generation, meter)? {
            return Ok(false);
        }
        if is_finished && !self.generation.problem.exchanges.is_empty() {
            self.generation = self.node.relax(cutoff, self.proving, false, meter)?;
            return Ok(false);
        }
        let mut rounded = self.node.job.clone();
        for (pattern, value) in &self.node.solution.used {
            rounded.fix(pattern, whole(*value));
        }
        if rounded.is_covering {
            cover_greedily(&mut rounded, meter)?;
        }
        best.offer(rounded);
        meter.spend(self.node.bytes())?;
        // A better incumbent tightens the tolerance and the windows, so the LP goes on.
        Ok(self.node.bound >= best.cutoff || (is_finished && best.cutoff == cutoff))
    }
}

pub struct LoadTree {
    /// By bound, and then the newest first.
    open: BTreeMap<(Cost, Reverse<u64>), Waiting>,
    current: Option<NodeInWork>,
    /// The nodes that have been made, and those that are done.
    made: u64,
    pub nodes: u64,
    /// The lowest bound of a node that could be neither closed nor branched on.
    stuck_bound: Cost,
    /// The root, once its LP is solved.
    pub root: Option<LoadNode>,
}

impl LoadTree {
    pub fn new(root: LoadNode, meter: &Meter) -> Self {
        let open = BTreeMap::from([((root.bound, Reverse(0)), waiting(root, meter))]);
        Self { open, current: None, made: 0, nodes: 0, stuck_bound: INFEASIBLE, root: None }
    }

    pub fn run(&mut self, best: &mut Incumbent, until: u64, meter: &mut Meter) -> Result<()> {
        while meter.spent() < until && !best.is_closed() {
            if self.current.is_none() {
                let Some(node) = self.next_open() else { break };
                let proving =
                    if self.made == 0 { Proving::Always } else { Proving::IfTheBoundRises };
                self.current = Some(NodeInWork::new(node, best.cutoff, proving, meter)?);
            }
            let outcome = self.current.as_mut().map(|it| it.run(best, until, meter));
            if let Some(NodeInWork { node, .. }) =
                self.current.take_if(|_| matches!(outcome, Some(Ok(true))))
            {
                self.branch(node, best.cutoff, meter);
            }
            self.open.split_off(&(best.cutoff, Reverse(u64::MAX)));
            let open = self.open.keys().next().map(|key| key.0);
            let current = self.current.as_ref().map(|current| current.node.bound);
            best.raise_bound(open.into_iter().chain(current).fold(self.stuck_bound, Cost::min));
            outcome.transpose()?;
        }
        Ok(())
    }

    /// With too many open nodes, the search goes strictly depth first.
    fn next_open(&mut self) -> Option<LoadNode> {
        let (&lowest, (node, _)) = self.open.first_key_value()?;
        let key = match self.open.len() * node.bytes() < TREE_BYTES {
            true => lowest,
            false => self.open.keys().copied().min_by_key(|key| key.1)?,
        };
        self.open.remove(&key).map(|it| it.0)
    }

    fn branch(&mut self, node: LoadNode, cutoff: Cost, meter: &Meter) {
        self.nodes += u64::from(self.made > 0);
        if node.bound >= cutoff {
            return;
        }
        let Some(children) = by_bin_count(&node).or_else(|| by_pair(&node)) else {
            self.stuck_bound = self.stuck_bound.min(node.bound);
            return;
        };
        for child in children {
            self.made += 1;
            self.open.insert((child.bound, Reverse(self.made)), waiting(child, meter));
        }
        self.root.get_or_insert(node);
    }
}

/// How far `value` is from a whole number; 0 within the tolerance.
fn distance(value: f64) -> f64 {
    fraction(value).map_or(0.0, |fraction| fraction.min(1.0 - fraction))
}

/// The two children for a bin type of which the LP uses a fractional number.
fn by_bin_count(node: &LoadNode) -> Option<[LoadNode; 2]> {
    let master = &node.job.master;
    if node.job.is_covering {
        // With one type, the rounded bound says all that a branch would.
        master.open_bins().nth(1)?;
    }
    let mut totals = vec![0.0; master.bins.len()];
    node.solution.used.iter().for_each(|(pattern, value)| totals[pattern.bin] += value);
    let score = |bin: usize| distance(totals[bin]) * (master.bins[bin].cost.abs() as f64 + 0.01);
    let splits = |&bin: &usize| {
        let below = whole(totals[bin]);
        score(bin) > 0.0 && (master.bins[bin].least..master.supply(bin)).contains(&below)
    };
    let bin = master.open_bins().filter(splits).max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
    let (mut fewer, mut more) = (node.clone(), node.clone());
    fewer.job.master.bins[bin].most = Some(whole(totals[bin]));
    more.job.master.bins[bin].least = whole(totals[bin]) + 1;
    Some([fewer, more])
}

/// The two children for the largest pair that shares a fractional number of bins. With demands
/// above one all those numbers may be whole, and then any pair in a bin will do.
fn by_pair(node: &LoadNode) -> Option<[LoadNode; 2]> {
    // Per pair, the bins that it shares, and whether one of their patterns is fractional.
    let mut shared = BTreeMap::<(usize, usize), (f64, bool)>::new();
    for (pattern, value) in &node.solution.used {
        for (at, &(a, copies)) in pattern.pieces.iter().enumerate() {
            let others =
                pattern.pieces[at + 1..].iter().map(|&(b, others)| (b, copies.min(others)));
            for (b, pairs) in others.chain([(a, copies / 2)]).filter(|it| it.1 > 0) {
                let entry = shared.entry((a, b)).or_default();
                *entry = (entry.0 + value * pairs as f64, entry.1 || fraction(*value).is_some());
            }
        }
    }
    let size = |cluster: usize| u128::from(node.job.clusters[cluster].size);
    let rank = |&(&(a, b), &(bins, in_fractional)): &(&(usize, usize), &(f64, bool))| {
        (fraction(bins).is_some(), in_fractional, size(a) + size(b))
    };
    let (&(a, b), _) = shared.iter().max_by_key(rank)?;
    let mut apart = node.clone();
    apart.job.separate(a, b);
    Some([apart, node.joined(a, b)])
}

pub struct LoadDive {
    /// The solved nodes to go on from, deepest last.
    path: Vec<Waiting>,
    current: Option<NodeInWork>,
    /// The dives so far, and the nodes of this one.
    dives: u32,
    nodes: usize,
    random: Rng,
}

impl LoadDive {
    pub fn new() -> Self {
        Self { path: Vec::new(), current: None, dives: 0, nodes: 0, random: Rng::with_seed(0) }
    }

    /// Dives from `root`. Each dive first solves that again, as closely as the incumbent calls for.
    pub fn run(
        &mut self,
        root: &mut LoadNode,
        best: &mut Incumbent,
        until: u64,
        meter: &mut Meter,
    ) -> Result<()> {
        while meter.spent() < until && !best.is_closed() {
            let Some(mut current) = self.current.take() else {
                self.path.retain(|(node, _)| node.bound < best.cutoff && self.nodes < DIVE_NODES);
                let next = match self.path.pop() {
                    Some((node, _)) => self.descend(node, meter),
                    None => {
                        (self.dives, self.nodes) = (self.dives + 1, 0);
                        Some(root.clone())
                    }
                };
                meter.spend(1_000)?;
                let start = |node| NodeInWork::new(node, best.cutoff, Proving::Never, meter);
                self.current = next.map(start).transpose()?;
                continue;
            };
            let is_solved = current.run(best, until, meter)?;
            if !is_solved && current.generation.work < DIVE_WORK << self.dives.min(8) {
                self.current = Some(current);
                continue;
            }
            if self.nodes == 0 {
                root.clone_from(&current.node);
            }
            if !is_solved || current.generation.estimate() < (best.cutoff - 1) as f64 + 1e-6 {
                self.path.push(waiting(current.node, meter));
            }
        }
        Ok(())
    }

    /// The child of `node` in which some bins are fixed, if there is one.
    fn descend(&mut self, mut node: LoadNode, meter: &Meter) -> Option<LoadNode> {
        self.nodes += 1;
        // Later dives perturb the ranking, and hold some whole bins back, to take other paths.
        let noise = 0.1 * f64::from(self.dives.clamp(1, 4) - 1);
        let fresh = node.solution.used.iter().filter(|used| !node.tabu.contains(&used.0));
        let mut ranked: Vec<_> = fresh
            .map(|(it, value)| (it, *value, value * (1.0 + noise * self.random.f64())))
            .collect();
        ranked.sort_by(|a, b| b.2.total_cmp(&a.2));
        let mut child = node.clone();
        let mut fixed = 0;
        for &(pattern, value, _) in &ranked {
            let held_back = u64::from(self.random.f64() < noise);
            fixed += child.job.fix(pattern, whole(value).saturating_sub(held_back));
        }
        let mut patterns = ranked.iter().map(|it| it.0);
        let choice = Arc::clone(patterns.find(|it| fixed > 0 || child.job.fix(it, 1) > 0)?);
        if node.tabu.len() < DISCREPANCIES {
            node.tabu.push(choice);
            self.path.push(waiting(node, meter));
        }
        Some(child)
    }
}
