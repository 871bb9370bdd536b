//! The backward sweep, which gives each state its fill and makes the arcs.
//!
//! A state whose successors are both pruned is pruned too. The known patterns join in as paths of
//! their own, whose nodes merge with the others wherever the fills agree.

use super::{NODE, PRUNED, PrunedBuild, SKIP, States};
use crate::control::Progress;
use crate::error::Result;
use crate::graph::build::binary::fill_mark;
use crate::graph::build::labels::Label;
use crate::graph::build::main_graph::{MainGraph, append_distinct};
use crate::graph::{Arc, ensure_size};

pub(super) fn sweep<const N: usize>(
    build: PrunedBuild<N>,
    mut states: States,
) -> Result<MainGraph> {
    let PrunedBuild { problem, levels, fitting, pruning, control } = build;
    let (lanes, loss) = (&fitting.lanes, problem.incarnations.len() as u32);
    let deficits: Vec<Vec<u64>> = build.deficits().collect();
    // Per known pattern, the node from which its pieces of the levels that are done are taken.
    let ends = pruning.known.iter().map(|it| states.nodes.number(lanes, &deficits[it.bin]));
    let mut starts: Vec<u32> = ends.collect();
    let known = build.known_by_level();
    let mut backward =
        Backward { build, states, fill: lanes.zero(), mark: lanes.pack([]), new: Vec::new() };
    let mut arcs = Vec::new();
    let (total, mut steps) = (backward.states.links.len(), 0);
    let mut end = total;
    for index in (0..levels.len()).rev() {
        let mut count_step = |backward: &Backward<N>| {
            steps += 1;
            if steps % build.report_every() != 0 {
                return Ok(());
            }
            ensure_size(arcs.len() + backward.new.len(), "arcs")?;
            let memory =
                backward.states.memory() + size_of::<Arc>() * (arcs.len() + 4 * backward.new.len());
            let progress = Progress::new("labelling states", steps.min(total), total);
            control.checkpoint(progress.states(total).arcs(arcs.len()).memory(memory))
        };
        if problem.binary {
            backward.mark = fill_mark(problem, lanes, levels, index);
        }
        let first = backward.states.starts[index];
        for state in (first..end).rev() {
            count_step(&backward)?;
            let [skip, take] = backward.states.links[state].map(|link| backward.node(link));
            backward.states.links[state][0] = backward.choose(index, skip, take);
        }
        end = first;
        for &(pattern, copies) in &known[index] {
            for _ in 0..copies {
                count_step(&backward)?;
                starts[pattern] = backward.choose(index, PRUNED, starts[pattern]);
            }
        }
        append_distinct(&mut arcs, &mut backward.new);
    }

    // One source leads to the first state and to each known pattern that has pieces.
    let with_pieces = starts.into_iter().zip(&pruning.known).filter(|it| !it.1.pieces.is_empty());
    let first = Some(backward.node(backward.states.links[0][SKIP])).filter(|&it| it != PRUNED);
    let heads: Vec<u32> = with_pieces.map(|(start, _)| start).chain(first).collect();
    let (mut nodes, mut fill) = (backward.states.nodes, vec![0; lanes.words()]);
    heads.iter().for_each(|&head| lanes.raise(&mut fill, lanes.nth(&nodes.labels, head as usize)));
    let source = nodes.number(lanes, &fill);
    let heads = heads.into_iter().filter(|&head| head != source);
    append_distinct(
        &mut arcs,
        &mut heads.map(|head| Arc { tail: source, head, label: loss }).collect(),
    );
    Ok(MainGraph { fills: nodes.labels, source, arcs, has_repeats: true })
}

struct Backward<'a, const N: usize> {
    build: PrunedBuild<'a, N>,
    states: States,
    fill: Label<N>,
    /// With binary patterns, the current level's mark; else zero.
    mark: Vec<u64>,
    /// The arcs of the current level, with repeats.
    new: Vec<Arc>,
}

impl<const N: usize> Backward<'_, N> {
    /// The node that `link` leads to, or [`PRUNED`].
    #[inline]
    fn node(&self, link: u32) -> u32 {
        match link {
            PRUNED => PRUNED,
            NODE.. => link & !NODE,
            state => self.states.links[state as usize][0],
        }
    }

    /// The node of a state that leads to `skip` without `level`, and to `take` with a copy of it.
    #[inline]
    fn choose(&mut self, level: usize, skip: u32, take: u32) -> u32 {
        if take == PRUNED {
            return skip;
        }
        let (fitting, nodes) = (self.build.fitting, &mut self.states.nodes);
        let fill_of = |node: u32| fitting.lanes.nth(&nodes.labels, node as usize);
        fitting.lanes.copy(&mut self.fill, fill_of(take));
        fitting.put_before(&mut self.fill, level);
        fitting.lanes.raise(&mut self.fill, &self.mark);
        if skip != PRUNED {
            fitting.lanes.raise(&mut self.fill, fill_of(skip));
        }
        let node = nodes.number(&fitting.lanes, &self.fill);
        self.new.push(Arc { tail: node, head: take, label: self.build.levels[level].label });
        // The last level adds no loss arc.
        if skip != PRUNED && skip != node && level + 1 < self.build.levels.len() {
            let loss = self.build.problem.incarnations.len() as u32;
            self.new.push(Arc { tail: node, head: skip, label: loss });
        }
        node
    }
}
