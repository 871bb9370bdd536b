//! Binary patterns, in which no path may repeat an item.
//!
//! Merging two states could let a path take an item that it has already taken. So labels get one
//! more coordinate, the *mark*, which orders the items: in a fill it is the first item that may
//! still come, in a load the last that may have come. Only nodes with the same mark merge, so the
//! mark moves on along every item arc, and no item comes twice.
//!
//! The main graph is built without marks, and then each node is split into one per item of its arcs:
//!
//! ```text
//! u ──i──> v     u ──j──> w     becomes     uᵢ ──i──> v     uᵢ ··> uⱼ ──j──> w
//! ```

use super::labels::Lanes;
use super::levels::Level;
use super::main_graph::{MainGraph, reserve};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{Arc, ensure_size};
use crate::problem::Problem;

/// A label that is zero but for its mark.
pub(super) fn item_mark<const N: usize>(
    problem: &Problem,
    lanes: &Lanes<N>,
    mark: usize,
) -> Vec<u64> {
    lanes.pack(std::iter::repeat_n(0, problem.dimensions()).chain([mark as u64]))
}

/// The mark in the fill of a state that the level at `index` is the first to fit.
pub(super) fn fill_mark<const N: usize>(
    problem: &Problem,
    lanes: &Lanes<N>,
    levels: &[Level],
    index: usize,
) -> Vec<u64> {
    item_mark(problem, lanes, levels.len() + 1 - levels[index].after)
}

/// Splits the nodes of `main`. Each old node stays, as the part from which no item arc leaves.
pub(super) fn split<const N: usize>(
    problem: &Problem,
    levels: &[Level],
    lanes: &Lanes<N>,
    main: MainGraph,
    control: &Control,
) -> Result<MainGraph> {
    let (words, loss) = (lanes.words(), problem.incarnations.len() as u32);
    let memory = 16 * main.fills.len() + (2 * size_of::<Arc>() + 8 * words) * main.arcs.len();
    let progress =
        Progress::new("splitting nodes by item", 0, 0).arcs(main.arcs.len()).memory(memory);
    let MainGraph { mut fills, source, mut arcs, has_repeats } = main;
    ensure_size(2 * arcs.len(), "arcs")?;
    let mut loss_heads: Vec<u32> = (0..(fills.len() / words) as u32).collect();
    // Per old node, its part for the levels that are done, going from the last one back.
    let mut parts = loss_heads.clone();
    for arc in arcs.extract_if(.., |arc| arc.label == loss) {
        loss_heads[arc.tail as usize] = arc.head;
    }
    let mut level_of = vec![0; problem.incarnations.len()];
    levels.iter().enumerate().for_each(|(index, level)| level_of[level.label as usize] = index);
    let level = |arc: &Arc| level_of[arc.label as usize];
    arcs.sort_unstable_by_key(level);

    let (mut losses, mut skips) = (Vec::new(), Vec::new());
    for item in arcs.chunk_by_mut(|a, b| levels[level(a)].after == levels[level(b)].after).rev() {
        control.checkpoint(progress)?;
        let first_part = (fills.len() / words) as u32;
        let mark = fill_mark(problem, lanes, levels, level(&item[0]));
        item.iter_mut().for_each(|arc| arc.head = parts[arc.head as usize]);
        for option in item.chunk_by_mut(|a, b| a.label == b.label).rev() {
            // The last level adds no loss arc.
            let has_losses = level(&option[0]) + 1 < levels.len();
            skips.clear();
            skips.extend(option.iter().map(|&Arc { tail, .. }| match parts[tail as usize] {
                unsplit if unsplit == tail => parts[loss_heads[tail as usize] as usize],
                own => own,
            }));
            for (arc, &skip) in option.iter_mut().zip(&skips) {
                let (old, new) = (arc.tail as usize, fills.len() / words);
                if parts[old] < first_part {
                    parts[old] = new as u32;
                    fills.extend_from_within(old * words..(old + 1) * words);
                    lanes.add(lanes.nth_mut(&mut fills, new), &mark);
                    losses.extend(has_losses.then_some([new as u32, skip]));
                }
                arc.tail = parts[old];
            }
        }
    }
    reserve(&mut arcs, losses.len());
    arcs.extend(losses.into_iter().map(|[tail, head]| Arc { tail, head, label: loss }));
    Ok(MainGraph { fills, source: parts[source as usize], arcs, has_repeats })
}
