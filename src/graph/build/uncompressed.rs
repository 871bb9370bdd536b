//! The graph of the knapsack recursion itself, without compression (section 3.1 of the paper).
//!
//! A node is a state: a load, a level, and the copies of that level taken. Every state has a loss
//! arc to the next level, and a final state leads only to bin types that hold it.
//!
//! ```text
//! (0, level 1, 0) ──6──> (6, level 1, 1) ··> (6, level 2, 0) ──4──> (10, level 2, 1) ··> ...
//! ```

use super::fitting::FitIndex;
use super::levels::Level;
use super::registry::Registry;
use super::targets::Targets;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{Arc, Graph, SOURCE};

pub(super) fn build<const N: usize>(
    levels: &[Level],
    fitting: &FitIndex<N>,
    targets: &Targets<N>,
    loss: u32,
    control: &Control,
) -> Result<Graph> {
    let lanes = &fitting.lanes;
    // The states that wait to be numbered: per level those with no copy taken, and then those of
    // the current level with one more. Each remembers the arcs that lead to it.
    let mut layers: Vec<Layer> = (0..=levels.len()).map(|_| Layer::default()).collect();
    layers[0].rooms.number(lanes, &fitting.empty);
    let (mut arcs, mut nodes) = (Vec::new(), 0);
    let mut room = fitting.empty.clone();
    for (index, level) in levels.iter().enumerate() {
        let mut layer = std::mem::take(&mut layers[index]);
        for taken in 0..=level.copies {
            let first = layer.settle(&mut arcs, &mut nodes)?;
            let mut next = Layer::default();
            for (tail, start) in (first..).zip(layer.rooms.labels.chunks_exact(lanes.words())) {
                if tail % 4096 == 0 {
                    let waiting: usize = layers[index..]
                        .iter()
                        .chain([&layer, &next])
                        .map(|it| it.rooms.memory())
                        .sum();
                    let progress = Progress::new("building the graph", index, levels.len());
                    control.checkpoint(
                        progress.states(nodes).arcs(arcs.len()).memory(waiting + 20 * arcs.len()),
                    )?;
                }
                let mut lead = |layer: &mut Layer, room: &[u64], label| {
                    layer.entering.push(arcs.len() as u32);
                    arcs.push(Arc { tail, head: layer.rooms.number(lanes, room), label });
                };
                lead(&mut layers[if taken == 0 { index + 1 } else { level.after }], start, loss);
                if taken < level.copies && fitting.admits(start, fitting.weight(index)) {
                    lanes.copy(&mut room, start);
                    fitting.take(&mut room, 1, index);
                    lead(&mut next, &room, level.label);
                }
            }
            layer = next;
        }
    }
    let last = &mut layers[levels.len()];
    let first = last.settle(&mut arcs, &mut nodes)?;
    for room in last.rooms.labels.chunks_exact_mut(lanes.words()) {
        room.iter_mut().zip(&fitting.empty).for_each(|(room, empty)| *room = empty - *room);
    }
    let ends = (first..).zip(last.rooms.labels.chunks_exact(lanes.words()));
    arcs.chunk_by_mut(|a, b| a.tail == b.tail).for_each(<[Arc]>::sort_unstable);
    let source_arcs: Vec<Arc> =
        arcs.drain(..arcs.partition_point(|arc| arc.tail == SOURCE)).collect();
    Ok(targets.join(
        nodes,
        ends.filter(|&(node, _)| node != SOURCE),
        |_| None,
        arcs,
        &source_arcs,
        loss,
    ))
}

/// States that differ only in their room.
#[derive(Default)]
struct Layer {
    rooms: Registry,
    /// The arcs whose heads are still positions in `rooms`.
    entering: Vec<u32>,
}

impl Layer {
    /// Makes the states the next nodes, and returns the first.
    fn settle(&self, arcs: &mut [Arc], nodes: &mut usize) -> Result<u32> {
        let first = *nodes as u32;
        *nodes += self.rooms.len();
        super::ensure_size(2 * *nodes, "arcs")?;
        self.entering.iter().for_each(|&arc| arcs[arc as usize].head += first);
        Ok(first)
    }
}
