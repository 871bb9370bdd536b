//! Which aggregate to branch on. Floating point decides that, and nothing else: both halves are kept.

use std::collections::BTreeMap;

use super::aggregate::{Aggregate, Branch};
use super::sides::Sides;
use crate::solve::tuning::INTEGRALITY;
use crate::solve::vector::job::{Shape, VectorJob};
use crate::solve::vector::relaxation::{Node, fraction};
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

    /// That of the shape's most active part.
    fn of(&self, shape: &Shape) -> f64 {
        shape.parts.iter().map(|part| self.0[part.0]).fold(0.0, f64::max)
    }
}

/// How to split a node with a solution. `None` if that shows no way, which takes rounding errors.
pub(super) fn choose(node: &Node, activities: &Activities) -> Option<[Branch; 2]> {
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

/// Bins come first where there is a choice, since they decide the cost. Types that can stand in
/// for each other are counted together first, or a fraction would only move from one to the next.
fn bin_count(Node { job, solution, .. }: &Node) -> Option<Aggregate> {
    job.open_bins().nth(1)?;
    let mut totals = vec![0.0; job.bins.len()];
    solution.used.iter().for_each(|(column, value)| totals[column.bin] += value);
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

fn skip_count(Node { job, solution, .. }: &Node) -> Option<Aggregate> {
    let skips = job.skips.iter().zip(&solution.skipped).enumerate();
    highest(skips.filter_map(|(index, (skip, &value))| {
        Some((distance(value)? * (solution.duals[skip.row] + 1e-9), Aggregate::Skipped(index)))
    }))
}

/// A side of a conflict whose bins cannot be rounded up without taking one from the other side.
fn crowded_side(node: &Node) -> Option<Aggregate> {
    let Node { job, solution, .. } = node;
    if solution.fractional().flat_map(|used| &used.0.pieces).all(|piece| piece.1 < COPIES_FOR_SIDES)
    {
        return None;
    }
    let with_conflicts = (0..job.shapes.len())
        .filter(|&it| !job.shapes[it].conflicts.is_empty() && job.demand(it) > 0);
    with_conflicts.take(MOST_SIDES).find_map(|shape| {
        let sides = Sides::against(job, shape);
        let (mut near, mut open) = (vec![0.0; job.bins.len()], vec![0.0; job.bins.len()]);
        for (column, value) in &solution.used {
            near[column.bin] += if sides.is_near(column) { *value } else { 0.0 };
            open[column.bin] += if sides.is_far(column) { 0.0 } else { *value };
        }
        let is_crowded = |&bin: &usize| {
            fraction(near[bin]).is_some() && open[bin] + INTEGRALITY < near[bin].ceil()
        };
        job.open_bins().find(is_crowded).map(|bin| Aggregate::Side { sides, bin })
    })
}

/// Per shape, how much of a bin it takes: mostly by its price, and by its size where duals tie.
fn bin_shares(Node { job, proof, .. }: &Node) -> Vec<f64> {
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

/// Of the pairs that the solution has a fractional number of, the most telling: bulky, far from a
/// whole number, and of shapes whose branches have lately raised a bound.
fn best_pair(node: &Node, activities: &Activities) -> Option<Aggregate> {
    let (Node { job, solution, .. }, bin_shares) = (node, bin_shares(node));
    let mut holders = vec![Vec::new(); job.shapes.len()];
    for (column, value) in &solution.used {
        for (at, &(shape, _)) in column.pieces.iter().enumerate() {
            holders[shape].push((&column.pieces[at..], value));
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

fn placement(node: &Node) -> Option<Aggregate> {
    let mut aggregates = node.solution.fractional().flat_map(|(column, _)| {
        column.pieces.iter().map(|&(shape, _)| Aggregate::Placed { shape, bin: column.bin })
    });
    aggregates.find(|aggregate| fraction(aggregate.total(node)).is_some())
}

/// With demands above one, every pair may have a whole number in a solution that is not whole.
fn any_pair(node: &Node) -> Option<Aggregate> {
    node.solution.fractional().find_map(|(column, _)| match column.pieces[..] {
        [(a, _), (b, _), ..] => Some(Aggregate::Pairs(a, b)),
        [(a, 2..)] => Some(Aggregate::Pairs(a, a)),
        _ => None,
    })
}

/// With a whole solution that the bound falls short of, fixing the bins and skips fixes the cost.
fn unfixed_count(node: &Node) -> Option<[Branch; 2]> {
    let (job, pieces) = (&node.job, node.job.pieces());
    let bins = job
        .open_bins()
        .map(|it| (Aggregate::Bins(vec![it]), job.bins[it].least, job.supply(it).min(pieces)));
    let skips = (0..job.skips.len()).map(|it| (Aggregate::Skipped(it), 0, job.skippable(it)));
    let (aggregate, least, most) = bins.chain(skips).find(|(_, least, most)| least < most)?;
    let count = (aggregate.total(node).round() as u64).clamp(least + 1, most);
    Some(aggregate.split(count))
}
