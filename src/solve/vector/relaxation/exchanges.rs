//! Dual inequalities: in one dimension, a larger piece has at least the dual value of a smaller
//! one.
//!
//! That holds because the smaller piece can take the larger one's place in any pattern (downward
//! closure). A free column for each such *exchange* spares most rounds of column generation
//! (Valério de Carvalho, *Using extra dual cuts to accelerate column generation*, 2005).

use std::cmp::Reverse;
use std::sync::Arc;

use crate::solve::master::MasterSolution;
use crate::solve::tuning::INTEGRALITY;
use crate::solve::vector::job::{VectorJob, VectorPattern, amount, sparse};

/// Pairs of a shape and the next smaller one of its group and class, the largest first. Shapes with a
/// conflict, a cut, a skip or another option are left out.
pub(super) fn exchanges(job: &VectorJob) -> Vec<(usize, usize)> {
    if job.dimensions() > 1 {
        return Vec::new();
    }
    let mut users = vec![0u32; job.rows.len()];
    job.shapes.iter().flat_map(|shape| &shape.uses).for_each(|&(row, _)| users[row] += 1);
    job.skips.iter().for_each(|skip| users[skip.row] += 1);
    let is_free = |&index: &usize| {
        let shape = &job.shapes[index];
        let is_alone =
            matches!(shape.uses[..], [(row, 1)] if users[row] == 1 && job.rows[row].left > 0);
        is_alone && shape.tags.is_empty() && shape.halves.is_empty()
    };
    let mut shapes: Vec<usize> = (0..job.shapes.len()).filter(is_free).collect();
    let kind = |shape: usize| (job.shapes[shape].group, &job.shapes[shape].classes);
    shapes.sort_by_key(|&shape| (kind(shape), Reverse(job.shapes[shape].weight[0])));
    let pairs = shapes.windows(2).map(|pair| (pair[0], pair[1]));
    pairs.filter(|&(a, b)| kind(a) == kind(b)).collect()
}

/// Makes the solution's exchanges in the patterns that it uses, splitting them where needed, so
/// that it consists of patterns alone.
pub(super) fn carry_out(
    job: &VectorJob,
    exchanges: &[(usize, usize)],
    MasterSolution { used, exchanged, columns, .. }: &mut MasterSolution<VectorPattern>,
) {
    let (mut holders, mut is_changed) =
        (vec![Vec::new(); job.shapes.len()], vec![false; used.len()]);
    for (index, (pattern, _)) in used.iter().enumerate() {
        pattern.pieces.iter().for_each(|piece| holders[piece.0].push(index));
    }
    for (&(from, to), mut left) in exchanges.iter().zip(std::mem::take(exchanged)) {
        while left > INTEGRALITY / 100.0 {
            // Patterns with more copies than the demand give one up first, and then the most used.
            let copies = |index: usize| amount(&used[index].0.pieces, from);
            let candidates = holders[from].iter().copied().filter(|&index| copies(index) > 0);
            let best = candidates
                .max_by_key(|&index| (copies(index) > job.demand(from), used[index].1.to_bits()));
            let Some(mut index) = best else { break };
            let (pattern, value) = used[index].clone();
            let each = ((left / value) as u64).clamp(1, copies(index));
            if value > left + INTEGRALITY / 100.0 {
                (used[index].1, index) = (value - left, used.len());
                pattern.pieces.iter().for_each(|piece| holders[piece.0].push(index));
                used.push((Arc::clone(&pattern), left));
                is_changed.push(true);
            }
            let kept =
                pattern.pieces.iter().map(|&(it, n)| (it, if it == from { n - each } else { n }));
            let pieces = sparse(kept.chain([(to, each)]));
            (used[index].0, is_changed[index]) =
                (VectorPattern { bin: pattern.bin, pieces }.into(), true);
            holders[to].push(index);
            left -= used[index].1 * each as f64;
        }
    }
    for ((pattern, _), _) in used.iter_mut().zip(is_changed).filter(|it| it.1) {
        *pattern = Arc::new(job.restrict(pattern));
        columns.push((Arc::clone(pattern), false));
    }
}
