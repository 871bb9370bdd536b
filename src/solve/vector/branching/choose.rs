//! The choice of the aggregate to branch on. It uses floating point, which is safe: both branches
//! are always kept.

use std::collections::BTreeMap;

use super::aggregate::{Aggregate, Branch};
use super::sides::Sides;
use crate::solve::tuning::INTEGRALITY;
use crate::solve::vector::job::{Shape, VectorJob};
use crate::solve::vector::relaxation::{TreeNode, fraction};
use crate::solve::vector::tuning::{ACTIVITY_DECAY, COPIES_FOR_SIDES, MOST_SIDES};

/// Per root shape, how often branches on it have lately raised a bound, as in a SAT solver.
pub(super) struct Activities(Vec<f64>);

impl Activities {
    pub fn new(root: &VectorJob) -> Self {
        Self(vec![0.0; root.shapes.len()])
    }

    /// Notes that a branch on these shapes of `job` raised the bound.
    pub fn bump(&mut self, job: &VectorJob, shapes: &[usize]) {
        shapes
            .iter()
            .flat_map(|&shape| &job.shapes[shape].parts)
            .for_each(|part| self.0[part.0] += 1.0);
        self.0.iter_mut().for_each(|activity| *activity *= ACTIVITY_DECAY);
    }

    /// The activity of the shape's most active part.
    fn of(&self, shape: &Shape) -> f64 {
        shape.parts.iter().map(|part| self.0[part.0]).fold(0.0, f64::max)
    }
}

/// The two branches for a node whose LP is solved. `None` if there are none, which happens only
/// through rounding errors.
pub(super) fn choose(node: &TreeNode, activities: &Activities) -> Option<[Branch; 2]> {
    let aggregate = bin_count(node)
        .or_else(|| skip_count(node))
        .or_else(|| crowded_side(node))
        .or_else(|| best_pair(node, activities))
        .or_else(|| placement(node))
        .or_else(|| any_pair(node));
    let split = |aggregate: Aggregate| {
        let count = (aggregate.total(node) - INTEGRALITY).ceil() as u64;
        aggregate.split(count.max(1))
    };
    aggregate.map(split).or_else(|| unfixed_count(node))
}

/// How far `value` is from a whole number, unless it is one.
fn distance(value: f64) -> Option<f64> {
    fraction(value).map(|fraction| fraction.min(1.0 - fraction))
}

fn highest<T>(scored: impl Iterator<Item = (f64, T)>) -> Option<T> {
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// A fractional number of bins. These come first, since they decide the cost. Types of the same
/// group or cost are counted together before any single one, or the fraction would only move from
/// one type to the next.
fn bin_count(TreeNode { job, solution, .. }: &TreeNode) -> Option<Aggregate> {
    job.open_bins().nth(1)?;
    let mut totals = vec![0.0; job.bins.len()];
    solution.used.iter().for_each(|(pattern, value)| totals[pattern.bin] += value);
    let mut sets = BTreeMap::<_, Vec<usize>>::new();
    for bin in job.open_bins() {
        sets.entry((job.spaces[bin].group, Some(job.bins[bin].cost))).or_default().push(bin);
        sets.entry((job.spaces[bin].group, None)).or_default().push(bin);
    }
    let has_groups = sets.keys().next().map(|key| key.0) != sets.keys().last().map(|key| key.0);
    let sets = sets
        .into_iter()
        .filter(|((_, cost), bins)| bins.len() > 1 && (has_groups || cost.is_some()));
    let score = |bins: Vec<usize>| {
        let cost = bins.iter().map(|&bin| job.bins[bin].cost).max()?;
        let distance = distance(bins.iter().map(|&bin| totals[bin]).sum())?;
        Some((distance * (cost as f64 + 0.01), Aggregate::Bins(bins)))
    };
    highest(sets.filter_map(|set| score(set.1)))
        .or_else(|| highest(job.open_bins().filter_map(|bin| score(vec![bin]))))
}

fn skip_count(TreeNode { job, solution, .. }: &TreeNode) -> Option<Aggregate> {
    let skips = job.skips.iter().zip(&solution.skipped).enumerate();
    highest(skips.filter_map(|(index, (skip, &value))| {
        Some((distance(value)? * (solution.duals[skip.row] + 1e-9), Aggregate::Skipped(index)))
    }))
}

/// A side of a conflict whose number of bins cannot be rounded up without taking one from the other
/// side.
fn crowded_side(node: &TreeNode) -> Option<Aggregate> {
    let TreeNode { job, solution, .. } = node;
    if solution.fractional().flat_map(|used| &used.0.pieces).all(|piece| piece.1 < COPIES_FOR_SIDES)
    {
        return None;
    }
    let with_conflicts = (0..job.shapes.len())
        .filter(|&it| !job.shapes[it].conflicts.is_empty() && job.demand(it) > 0);
    with_conflicts.take(MOST_SIDES).find_map(|shape| {
        let sides = Sides::against(job, shape);
        let (mut near, mut open) = (vec![0.0; job.bins.len()], vec![0.0; job.bins.len()]);
        for (pattern, value) in &solution.used {
            near[pattern.bin] += if sides.is_near(pattern) { *value } else { 0.0 };
            open[pattern.bin] += if sides.is_far(pattern) { 0.0 } else { *value };
        }
        let is_crowded = |&bin: &usize| {
            fraction(near[bin]).is_some() && open[bin] + INTEGRALITY < near[bin].ceil()
        };
        job.open_bins().find(is_crowded).map(|bin| Aggregate::Side { sides, bin })
    })
}

/// Per shape, the share of a bin that it takes: mostly by its dual value, and by its weight to
/// break ties.
fn bin_shares(TreeNode { job, proof, .. }: &TreeNode) -> Vec<f64> {
    let capacity = job.largest_capacity(job.open_bins());
    let profit = proof.max_profits.iter().copied().fold(1, i64::max) as f64;
    let share = |shape: &Shape| {
        let price = shape.uses.iter().map(|&(row, n)| proof.duals[row] as f64 * n as f64);
        let size = shape.weight.iter().zip(&capacity).map(|(&w, &c)| w as f64 / c.max(1) as f64);
        0.95 * price.sum::<f64>().max(0.0) / profit
            + 0.05 * size.sum::<f64>() / capacity.len() as f64
    };
    job.shapes.iter().map(|shape| share(shape)).collect()
}

/// Of the pairs with a fractional count, the one that is most likely to raise the bound: its shapes
/// are large and active, and its count is far from a whole number.
fn best_pair(node: &TreeNode, activities: &Activities) -> Option<Aggregate> {
    let (TreeNode { job, solution, .. }, bin_shares) = (node, bin_shares(node));
    let mut holders = vec![Vec::new(); job.shapes.len()];
    for (pattern, value) in &solution.used {
        for (at, &(shape, _)) in pattern.pieces.iter().enumerate() {
            holders[shape].push((&pattern.pieces[at..], value));
        }
    }
    let (mut best, mut best_score) = (None, f64::NEG_INFINITY);
    let mut totals = vec![0.0; job.shapes.len()];
    for (a, holders) in holders.iter().enumerate() {
        for &(pieces, value) in holders {
            let copies = pieces[0].1;
            totals[a] += value * (copies / 2) as f64;
            pieces[1..]
                .iter()
                .for_each(|&(b, others)| totals[b] += value * copies.min(others) as f64);
        }
        for &(b, _) in holders.iter().flat_map(|holder| holder.0) {
            let Some(distance) = distance(std::mem::take(&mut totals[b])) else { continue };
            let activity = activities.of(&job.shapes[a]) + activities.of(&job.shapes[b]);
            let score = bin_shares[a] * bin_shares[b] * distance * (1.0 + activity);
            if score > best_score {
                (best, best_score) = (Some(Aggregate::Pairs(a, b)), score);
            }
        }
    }
    best
}

fn placement(node: &TreeNode) -> Option<Aggregate> {
    let mut aggregates = node.solution.fractional().flat_map(|(pattern, _)| {
        pattern.pieces.iter().map(|&(shape, _)| Aggregate::Placed { shape, bin: pattern.bin })
    });
    aggregates.find(|aggregate| fraction(aggregate.total(node)).is_some())
}

/// Any pair in a fractional pattern. With demands above one, all counts may be whole although the
/// solution is not.
fn any_pair(node: &TreeNode) -> Option<Aggregate> {
    node.solution.fractional().find_map(|(pattern, _)| match pattern.pieces[..] {
        [(a, _), (b, _), ..] => Some(Aggregate::Pairs(a, b)),
        [(a, 2..)] => Some(Aggregate::Pairs(a, a)),
        _ => None,
    })
}

/// For a whole solution that the bound falls short of: a number of bins or skipped pieces that is
/// not yet fixed. Once all are, the bound is exact.
fn unfixed_count(node: &TreeNode) -> Option<[Branch; 2]> {
    let (job, pieces) = (&node.job, node.job.pieces());
    let bins = job
        .open_bins()
        .map(|it| (Aggregate::Bins(vec![it]), job.bins[it].least, job.supply(it).min(pieces)));
    let skips = (0..job.skips.len()).map(|it| (Aggregate::Skipped(it), 0, job.skippable(it)));
    let (aggregate, least, most) = bins.chain(skips).find(|(_, least, most)| least < most)?;
    let count = (aggregate.total(node).round() as u64).clamp(least + 1, most);
    Some(aggregate.split(count))
}
