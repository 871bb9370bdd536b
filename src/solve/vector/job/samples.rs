//! Small random jobs for tests, with all their patterns and an optimal packing by brute force.

use std::collections::HashMap;

use fastrand::Rng;

use super::{Cost, VectorJob, VectorPattern, components, prepare};
use crate::control::Control;
use crate::instance::{Bin, Instance, Item};
use crate::problem::fits;

/// A packing: one pattern per bin, and per skip its pieces.
#[derive(Clone, Debug, Default)]
pub struct Witness {
    pub bins: Vec<VectorPattern>,
    pub skipped: Vec<u64>,
    pub cost: Cost,
}

/// The root job of the largest component of `instance`.
pub fn job_of(instance: &Instance) -> Option<VectorJob> {
    let (parts, _) = components(&prepare(instance, &Control::default()).ok()?)?;
    parts.into_iter().map(|part| part.job).max_by_key(|job| job.pieces())
}

/// A job of a dozen pieces or so, which may have options, conflicts, groups, extras and short
/// stock.
pub fn random_job(rng: &mut Rng) -> Option<VectorJob> {
    let (dimensions, unit) = ([1, 1, 2, 3][rng.usize(..4)], [1, 1, 1_000_003][rng.usize(..3)]);
    let (count, most, sizes) =
        [(9, 1, 6..=19), (9, 1, 6..=19), (5, 3, 5..=19), (3, 9, 3..=8)][rng.usize(..4)].clone();
    let bins = (0..rng.usize(1..=3)).map(|index| {
        let bin =
            Bin::new((0..dimensions).map(|_| rng.u64(24..=36) * unit)).with_cost(rng.u64(2..=4));
        if index > 0 || rng.u8(..4) == 0 { bin.with_quantity(rng.u64(1..=4)) } else { bin }
    });
    let mut instance = Instance::new(bins.collect(), Vec::new());
    let (has_extras, has_groups) = (rng.u8(..5) == 0, rng.u8(..5) == 0);
    for _ in 0..count {
        let size = |rng: &mut Rng| -> Vec<u64> {
            (0..dimensions).map(|_| rng.u64(sizes.clone()) * unit + rng.u64(..unit)).collect()
        };
        let mut item = Item::new(size(rng), rng.u64(1..=most));
        if has_extras && rng.bool() {
            (item.max_demand, item.demand, item.value) =
                (Some(item.demand), item.demand / 2, Some(rng.u64(1..=2).into()));
        }
        item.group = (has_groups && rng.bool()).then(|| "other".into());
        instance.items.push(if rng.u8(..6) == 0 { item.with_option(size(rng)) } else { item });
    }
    let pairs =
        (0..rng.usize(..2) * rng.usize(..12)).map(|_| (rng.usize(..count), rng.usize(..count)));
    instance.conflicts = pairs.filter(|(a, b)| a != b).collect();
    instance.binary = rng.u8(..10) == 0;
    job_of(&instance)
}

/// Whether one bin of `job` can be filled like `pattern`.
pub fn is_pattern(job: &VectorJob, VectorPattern { bin, pieces }: &VectorPattern) -> bool {
    let load: Vec<u64> = (0..job.dimensions()).map(|d| job.load(pieces, d)).collect();
    let clash = |&(a, copies): &(usize, u64), &(b, _): &(usize, u64)| {
        (a != b || copies > 1)
            && job.shapes[a].tags.iter().any(|tag| job.shapes[b].conflicts.contains(tag))
    };
    fits(&load, &job.spaces[*bin].capacity)
        && job.uses(pieces).iter().all(|&(row, count)| count <= job.rows[row].left)
        && pieces.iter().all(|a| {
            job.spaces[*bin].admits(&job.shapes[a.0]) && !pieces.iter().any(|b| clash(a, b))
        })
}

/// The coefficients of `pattern` in every row.
pub fn all_coefficients(job: &VectorJob, pattern: &VectorPattern) -> Vec<(usize, u64)> {
    let of_bin = job.bins[pattern.bin].rows.iter().map(|&row| (row, 1));
    job.coefficients(&pattern.pieces).into_iter().chain(of_bin).collect()
}

/// Every pattern of a bin type, the empty one first.
pub fn patterns(job: &VectorJob, bin: usize) -> Vec<VectorPattern> {
    let mut all = vec![VectorPattern { bin, pieces: Vec::new() }];
    for shape in 0..job.shapes.len() {
        for at in 0..all.len() {
            let pieces = all[at].pieces.clone();
            let with =
                |copies| VectorPattern { bin, pieces: [&pieces[..], &[(shape, copies)]].concat() };
            all.extend((1..).map(with).take_while(|pattern| is_pattern(job, pattern)));
        }
    }
    all
}

/// An optimal packing of a root job, if it has any.
pub fn optimum(job: &VectorJob) -> Option<Witness> {
    let all: Vec<VectorPattern> = (0..job.bins.len()).flat_map(|bin| patterns(job, bin)).collect();
    let all: Vec<_> =
        all.into_iter().map(|pattern| (all_coefficients(job, &pattern), pattern)).collect();
    let left = job
        .rows
        .iter()
        .map(|row| row.left)
        .chain(job.bins.iter().map(|bin| bin.most.unwrap_or(u64::MAX)));
    let left = left.chain(job.skips.iter().map(|skip| skip.count)).collect();
    cheapest(job, &all, left, &mut HashMap::new())
}

/// `left` has the rows, then the stock, then the skips.
fn cheapest(
    job: &VectorJob,
    all: &[(Vec<(usize, u64)>, VectorPattern)],
    left: Vec<u64>,
    known: &mut HashMap<Vec<u64>, Option<Witness>>,
) -> Option<Witness> {
    let Some(row) = job.shapes.iter().map(|shape| shape.row()).find(|&row| left[row] > 0) else {
        return Some(Witness { skipped: vec![0; job.skips.len()], ..Witness::default() });
    };
    if let Some(known) = known.get(&left) {
        return known.clone();
    }
    let mut after = |uses: &[(usize, u64)], own: usize| {
        let mut left = left.clone();
        for &(at, count) in uses
            .iter()
            .chain(&[(job.rows.len() + own, 1)])
            .filter(|it| left[it.0] < u64::MAX)
            .collect::<Vec<_>>()
        {
            left[at] = left[at].checked_sub(count)?;
        }
        cheapest(job, all, left, known)
    };
    let mut ways = Vec::new();
    for (uses, pattern) in all.iter().filter(|it| it.0.first().is_some_and(|first| first.0 == row))
    {
        if let Some(mut rest) = after(uses, pattern.bin) {
            rest.cost += job.bins[pattern.bin].cost;
            rest.bins.push(pattern.clone());
            ways.push(rest);
        }
    }
    for (index, skip) in job.skips.iter().enumerate().filter(|it| it.1.row == row) {
        if let Some(mut rest) = after(&[(row, 1)], job.bins.len() + index) {
            (rest.cost, rest.skipped[index]) = (rest.cost + skip.cost, rest.skipped[index] + 1);
            ways.push(rest);
        }
    }
    known.entry(left).or_insert(ways.into_iter().min_by_key(|way| way.cost)).clone()
}
