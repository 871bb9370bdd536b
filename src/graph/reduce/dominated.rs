//! Leaves out each incarnation that is *dominated*: another of its item is no larger in any dimension.
//!
//! That is safe because the smaller one, its *stand-in*, fits wherever the larger does, and meets
//! the same demand. Of equal incarnations the first stays.
//!
//! ```text
//! (3, 5)   (4, 2)   (4, 6)     (4, 6) is dropped
//! ```

use crate::graph::LOWERED;
use crate::instance::Features;
use crate::problem::{Problem, fits};

/// Incarnations must differ in nothing but weight, and a lighter bin must never be worse.
pub(super) const SUPPORTS: Features = LOWERED;

/// Each incarnation is compared with at most this many others, so that the time stays near linear.
const MOST_COMPARED: usize = 1_000;

/// Per incarnation, the one to use in its place: itself, unless it is dominated.
pub(crate) fn stand_ins(problem: &Problem) -> Vec<usize> {
    let incarnations = &problem.incarnations;
    let mut stand_ins: Vec<usize> = (0..incarnations.len()).collect();
    if !problem.features.are_within(SUPPORTS) {
        return stand_ins;
    }
    let mut sorted = stand_ins.clone();
    sorted.sort_by_key(|&index| (incarnations[index].item, &incarnations[index].weight));
    for group in sorted.chunk_by(|&a, &b| incarnations[a].item == incarnations[b].item) {
        let mut kept: Vec<usize> = Vec::new();
        for &index in group {
            let is_smaller =
                |&other: &usize| fits(&incarnations[other].weight, &incarnations[index].weight);
            let smaller = kept.iter().copied().take(MOST_COMPARED).find(is_smaller);
            stand_ins[index] = smaller.unwrap_or_else(|| {
                kept.push(index);
                index
            });
        }
    }
    stand_ins
}

/// The incarnations that none dominates, in the paper's order.
pub(crate) fn undominated(problem: &Problem) -> Vec<usize> {
    without_dominated(problem, &crate::graph::build::paper_order(problem))
}

/// Those in `order` that none dominates.
pub(in crate::graph) fn without_dominated(problem: &Problem, order: &[usize]) -> Vec<usize> {
    let stand_ins = stand_ins(problem);
    order.iter().copied().filter(|&index| stand_ins[index] == index).collect()
}
