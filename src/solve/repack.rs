//! Empties a few bins of the best packing and packs their pieces again by branch and price.
//!
//! This is what improves jobs too large for one relaxation, and it fine-tunes the mix of bin types.

use super::job::{Column, Job, NEVER};
use super::node::Node;
use super::proof::Proof;
use super::solver::Solver;
use super::tree::Tree;
use crate::error::Result;
use crate::problem::Filling;

/// Distinct items set free at a time, at least and at most.
const ITEMS: (f64, f64) = (15.0, 120.0);
/// Nodes searched each time.
const NODES: usize = 100;

/// One attempt. `proof` tells which bins are filled poorly.
pub(super) fn step(solver: &mut Solver, proof: &Proof) -> Result<()> {
    if solver.cost == NEVER {
        return Ok(());
    }
    let mut node = Node::new(set_free(solver, proof)?);
    node.suggest(solver.complete(node.job.clone())?.split_off(node.job.fixed.len()));
    let give_up = solver.effort.spent() + 2 * solver.patience();
    let mut tree = Tree::new(node);
    for _ in 0..NODES {
        if !tree.is_done() && solver.effort.spent() < give_up {
            tree.step(solver)?;
        }
    }
    Ok(())
}

/// The job with all of the best packing fixed but some bins, drawn by how much they waste.
fn set_free(solver: &mut Solver, proof: &Proof) -> Result<Job> {
    let Solver { job, fillings, effort, .. } = solver;
    let rate = proof.estimate(job).1;
    let waste = |filling: &Filling| {
        let price =
            |&(shape, n): &(usize, u64)| proof.prices[job.shapes[shape].item()] as f64 * n as f64;
        let worth: f64 = filling.pieces.iter().map(price).sum();
        let most = (proof.worths[filling.bin] as f64 * rate).max(job.bins[filling.bin].cost as f64);
        most - worth * rate
    };
    let mean = fillings.iter().map(waste).sum::<f64>() / fillings.len() as f64;
    let mut draw = |filling| (effort.random() / (waste(filling) + mean + 1e-9), filling);
    let mut drawn: Vec<(f64, &Filling)> = fillings.iter().map(&mut draw).collect();
    drawn.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut room = (ITEMS.0 + effort.random() * effort.random() * (ITEMS.1 - ITEMS.0)) as usize;
    let mut job = job.clone();
    for (rank, (_, filling)) in drawn.into_iter().enumerate() {
        let freed = if room > 0 || rank < 2 { filling.count.min(3) } else { 0 };
        room = room.saturating_sub(filling.pieces.len());
        job.refill(Filling { count: filling.count - freed, ..filling.clone() });
    }
    effort.spend(500 * fillings.len() + 100 * job.shapes.len())?;
    Ok(job)
}
