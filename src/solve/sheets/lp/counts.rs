//! Branching on the numbers of sheets, first of all types together and then of each.
//!
//! With several prices, most of the gap between the LP and a plan comes from sheets that the LP
//! buys in part. These branches leave the pricing as it is. Once all numbers are fixed the cost is
//! too, and dives look for a plan with just those sheets. The least bound of any node or such leaf
//! holds for the job.

use std::sync::Arc;

use fastrand::Rng;

use super::dive::SheetDive;
use super::pricer::PatternUse;
use super::{
    Aim, CountRanges, Generation, LpSolution, area_proof, generation, master_problem, row_count,
};
use crate::error::Result;
use crate::solve::master::{Cost, INFEASIBLE, Proof, fraction, whole};
use crate::solve::meter::{Lease, Meter};
use crate::solve::sheets::job::{Score, SheetJob, SheetPlan, SheetStrategy, Standing};
use crate::solve::sheets::tuning::{MOST_COUNT_NODES, MOST_LP_ROWS};

/// About what a node keeps for each row of its LP.
const BYTES_PER_ROW: usize = 200;

pub struct CountSearch<'a> {
    job: &'a SheetJob,
    aim: Option<Aim>,
    /// The nodes whose LP is not solved yet.
    open: Vec<CountNode>,
    current: Option<(CountNode, Generation<'a>)>,
    /// The nodes that are not divided further.
    leaves: Vec<CountNode>,
    /// The first node, once its LP is solved.
    root: Option<CountNode>,
    dive: Option<SheetDive<'a>>,
    /// The work of all dives, less that of all nodes.
    diving_lead: i64,
    rng: Rng,
    lease: Lease,
}

#[derive(Clone)]
struct CountNode {
    ranges: CountRanges,
    bound: Cost,
    /// Of its own LP once that is solved, and until then of its parent's.
    lp: Arc<(Proof, LpSolution)>,
    dives: u32,
}

impl<'a> CountSearch<'a> {
    /// `None` if the LP would be too large.
    pub fn new(job: &'a SheetJob, meter: &Meter) -> Option<Self> {
        let rows = job.items.len().max(job.orientations.len() / 2) + job.sheets.len();
        (rows <= MOST_LP_ROWS).then(|| Self {
            job,
            aim: None,
            open: Vec::new(),
            current: None,
            leaves: Vec::new(),
            root: None,
            dive: None,
            diving_lead: 0,
            rng: Rng::with_seed(1),
            lease: meter.lease(0),
        })
    }

    fn restart(&mut self, aim: Aim, best: &SheetPlan) {
        let columns = best.sheets.iter().map(|(pattern, _)| (pattern.clone().into(), false));
        let start = LpSolution { columns: columns.collect(), ..LpSolution::default() };
        let (ranges, lp) = (
            vec![[0, self.job.pieces()]; self.job.sheets.len() + 1],
            (area_proof(self.job), start),
        );
        self.open = vec![CountNode { ranges, bound: 0, lp: lp.into(), dives: 0 }];
        (self.aim, self.current, self.root, self.dive) = (Some(aim), None, None, None);
        self.leaves.clear();
    }

    /// Works on the node with the least bound. Returns false if the pricer cannot take the job.
    fn solve_node(
        &mut self,
        aim: Aim,
        cutoff: Cost,
        until: u64,
        meter: &mut Meter,
    ) -> Result<bool> {
        let job = self.job;
        if self.current.is_none() {
            let least = (0..self.open.len()).rev().min_by_key(|&at| self.open[at].bound);
            let Some(node) = least.map(|at| &self.open[at]) else { return Ok(true) };
            let problem = master_problem(job, &SheetPlan::new(job), aim, &node.ranges);
            let lp = generation(job, problem, PatternUse::Proof, (&node.lp.0, &node.lp.1), meter)?;
            self.current = least.zip(lp).map(|(at, lp)| (self.open.remove(at), lp));
        }
        let Some((node, lp)) = &mut self.current else { return Ok(false) };
        let is_solved = lp.run(cutoff, until, meter);
        node.bound = node.bound.max(lp.bound);
        // Without branches, all that a node gives is its bound.
        let is_solved =
            is_solved? || (job.sheets.len() == 1 && lp.objective() <= node.bound as f64);
        if is_solved {
            let solution = lp.solution(meter)?.unwrap_or_default();
            let node = CountNode { lp: (lp.proof.clone(), solution).into(), ..node.clone() };
            self.current = None;
            self.root.get_or_insert_with(|| node.clone());
            self.branch(node, aim);
        }
        Ok(true)
    }

    fn branch(&mut self, node: CountNode, aim: Aim) {
        if node.bound == INFEASIBLE {
            return;
        }
        let total = self.job.sheets.len();
        let mut counts = vec![0.0; total + 1];
        for (pattern, count) in &node.lp.1.used {
            counts[pattern.bin] += count;
            counts[total] += count;
        }
        let free = [total]
            .into_iter()
            .chain(0..total)
            .filter(|&at| node.ranges[at][0] < node.ranges[at][1]);
        let chosen =
            free.clone().find(|&at| fraction(counts[at]).is_some()).or(free.clone().next());
        let is_worthwhile = aim != Aim::Shortfall
            && total > 1
            && self.open.len() + self.leaves.len() < MOST_COUNT_NODES;
        let Some(at) = chosen.filter(|_| is_worthwhile) else { return self.leaves.push(node) };
        let [least, most] = node.ranges[at];
        let count = whole(counts[at]).clamp(least, most);
        let parts = match fraction(counts[at]).filter(|_| count < most) {
            Some(_) => vec![least..count + 1, count + 1..most + 1],
            None => vec![least..count, count + 1..most + 1, count..count + 1],
        };
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            let mut child = node.clone();
            child.ranges[at] = [part.start, part.end - 1];
            self.open.push(child);
        }
    }

    /// Starts a dive from the root or a leaf, whichever has had the fewest.
    fn start_dive(&mut self, aim: Aim, meter: &mut Meter) -> Result<()> {
        let is_first = self.root.as_ref().is_some_and(|root| root.dives == 0);
        let nodes = self.root.iter_mut().chain(&mut self.leaves);
        let Some(node) = nodes.min_by_key(|node| (node.dives, node.bound)) else { return Ok(()) };
        node.dives += 1;
        let ranges = node.ranges.iter().map(|range| [0, range[1]]).collect();
        // The first dive is the quickest kind, and so is every third or so.
        let is_quick = is_first || self.rng.u8(..3) == 0;
        let careful_steps =
            if is_quick { 0 } else { self.rng.u32(..=self.job.items.len() as u32 / 2) };
        let (start, rng) = ((&node.lp.0, &node.lp.1), self.rng.fork());
        self.dive = Some(SheetDive::new(
            self.job,
            (aim, ranges),
            start,
            careful_steps as usize,
            rng,
            meter,
        )?);
        Ok(())
    }

    /// Drops the nodes that cannot hold a better plan, and raises the bound to that of the others.
    fn prune(&mut self, aim: Aim, standing: &mut Standing) {
        let cutoff = aim.cutoff(standing.best.score);
        self.open.retain(|node| node.bound < cutoff);
        self.leaves.retain(|node| node.bound < cutoff);
        let nodes = self.open.iter().chain(&self.leaves).chain(self.current.iter().map(|it| &it.0));
        let bound = match (aim, nodes.map(|node| node.bound).fold(cutoff, Cost::min)) {
            (Aim::Shortfall, shortfall) => Score { shortfall, cost: 0 },
            (Aim::Cost(allowed), INFEASIBLE) => Score { shortfall: allowed + 1, cost: 0 },
            (Aim::Cost(shortfall), cost) => Score { shortfall, cost },
        };
        standing.bound = standing.bound.max(bound);
    }
}

impl SheetStrategy for CountSearch<'_> {
    fn run(
        &mut self,
        job: &SheetJob,
        standing: &mut Standing,
        until: u64,
        meter: &mut Meter,
    ) -> Result<bool> {
        while meter.spent() < until && !standing.is_closed(job) {
            let (best, began) = (standing.best.score, meter.spent());
            let is_short = job.is_partial && best.shortfall > standing.bound.shortfall;
            let aim = if is_short { Aim::Shortfall } else { Aim::Cost(standing.bound.shortfall) };
            if self.aim != Some(aim) {
                self.restart(aim, &standing.best);
            }
            let has_nodes = self.current.is_some() || !self.open.is_empty();
            if has_nodes && (self.root.is_none() || self.diving_lead > 0) {
                let outcome = self.solve_node(aim, aim.cutoff(best), until, meter);
                self.prune(aim, standing);
                if !outcome? {
                    return Ok(false);
                }
                self.diving_lead = (self.diving_lead - (meter.spent() - began) as i64).max(0);
            } else {
                match &mut self.dive {
                    Some(dive) => {
                        if dive.run(standing, until, meter)? {
                            self.dive = None;
                        }
                    }
                    None => self.start_dive(aim, meter)?,
                }
                self.prune(aim, standing);
                self.diving_lead += (meter.spent() - began) as i64;
            }
            let nodes = self.open.len() + self.leaves.len();
            meter.resize(&mut self.lease, nodes * BYTES_PER_ROW * row_count(job))?;
            meter.spend(1_000 + 10 * nodes)?;
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::sheets::tests::case;

    /// The bound after some nodes, with no dive and no plan to cap it.
    fn bound(job: &SheetJob, aim: Aim) -> Score {
        let (meter, mut plan) = (&mut Meter::unlimited(), SheetPlan::new(job));
        let mut search = CountSearch::new(job, meter).unwrap();
        search.restart(aim, &plan);
        plan.score.shortfall = 1_000;
        let mut standing = Standing { best: plan.into(), bound: Score::default() };
        for _ in 0..30 {
            assert!(search.solve_node(aim, INFEASIBLE, u64::MAX, meter).unwrap());
        }
        search.prune(aim, &mut standing);
        standing.bound
    }

    #[test]
    fn the_bound_never_passes_the_optimum_and_often_meets_it() {
        let mut met = [0, 0];
        for seed in 0..200 {
            let (job, optimum) = case(seed);
            let shortfall = bound(&job, Aim::Shortfall).shortfall;
            let cost = bound(&job, Aim::Cost(optimum.shortfall));
            assert!(shortfall <= optimum.shortfall && cost <= optimum, "seed {seed}");
            met[0] += usize::from(shortfall > 0 && shortfall == optimum.shortfall);
            met[1] += usize::from(cost == optimum);
        }
        assert!(met[0] > 5 && met[1] > 120, "{met:?}");
    }
}
