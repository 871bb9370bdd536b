//! The steps and bridges that some way of splitting each pattern needs.
//!
//! Deal a pattern's pieces from large to small, each to the end with the lesser load. If a piece
//! would pass the middle, it is the bridge, and all that follow go to the other end. So an item
//! starts only at loads that larger items reach, and never at one with less room opposite it than
//! behind it. With an odd capacity the middle is rounded down; nothing needs to be doubled.

use std::collections::VecDeque;

use super::{Bridge, Reflect};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{Arc, SOURCE, ensure_room_for, ensure_size, least_arcs, undominated};
use crate::model::program::Structure;
use crate::problem::Problem;

impl Reflect {
    /// Takes time nearly linear in the number of arcs, however large the capacity is.
    pub(in crate::model) fn build(problem: &Problem, control: &Control) -> Result<Self> {
        // One half of a pattern has at least half of its pieces.
        ensure_room_for(least_arcs(problem, None) / 2, control)?;
        let mut order = undominated(problem);
        order.sort_by_key(|&index| dealing_order(problem, index));
        let sections: Vec<_> = problem.by_bin_and_group(&order).collect();
        let (bin_types, loss) = (problem.bins.len(), problem.incarnations.len() as u32);
        let first_target = u32::from(sections.len() > 1);
        let mut reflect =
            Self { first_target, bin_types, loss, steps: Vec::new(), bridges: Vec::new() };
        for (bin, order) in sections {
            reflect.add_section(problem, bin, &order, &control.holding(reflect.memory()))?;
        }
        reflect.steps.sort_unstable();
        reflect.bridges.sort_unstable();
        Ok(reflect)
    }

    /// Adds the loads, steps and bridges with which the incarnations in `order` fill a `bin`.
    fn add_section(
        &mut self,
        problem: &Problem,
        bin: usize,
        order: &[usize],
        control: &Control,
    ) -> Result<()> {
        let capacity = problem.bins[bin].capacity[0];
        let mut loads = vec![0];
        let mut starts: Vec<Vec<u64>> = Vec::new();
        let mut arcs = 0;
        for &index in order {
            let watch = |more: usize| {
                ensure_size(self.columns() + 2 * (arcs + more), "arcs")?;
                let progress = Progress::new("building the graph", starts.len(), order.len());
                // Each start becomes an arc, and may bring a load with its loss step.
                control.checkpoint(progress.arcs(arcs + more).memory(20 * arcs + 48 * more))
            };
            let own = spread(&mut loads, problem, bin, index, watch)?;
            arcs += own.len();
            starts.push(own);
        }
        let progress = Progress::new("building the graph", order.len(), order.len());
        control.checkpoint(progress.arcs(arcs).memory(20 * (arcs + loads.len())))?;

        let (first, loss, bin) = (self.first_target, self.loss, bin as u32);
        let floor = |load: u64| first + loads.partition_point(|&other| other <= load) as u32 - 1;
        let highest = floor(capacity);
        self.first_target = highest + 1;
        let Self { steps, bridges, .. } = self;
        steps.reserve(arcs + loads.len());
        steps.extend((first != SOURCE).then_some(Arc { tail: SOURCE, head: first, label: loss }));
        steps.extend((first..highest).map(|tail| Arc { tail, head: tail + 1, label: loss }));
        bridges.push(Bridge { arc: Arc { tail: highest, head: highest, label: loss }, bin });
        for (&index, starts) in order.iter().zip(starts) {
            let (label, weight) = (index as u32, problem.incarnations[index].weight[0]);
            for start in starts {
                let (tail, end) = (floor(start), start + weight);
                if end <= capacity / 2 {
                    steps.push(Arc { tail, head: floor(end), label });
                    continue;
                }
                let head = floor(capacity - end);
                // Loss steps lead on to this tail, so an earlier bridge to the same head can go.
                bridges.pop_if(|earlier| (earlier.arc.head, earlier.arc.label) == (head, label));
                bridges.push(Bridge { arc: Arc { tail, head, label }, bin });
            }
        }
        Ok(())
    }
}

/// The key by which pieces are dealt: the largest first.
pub(super) fn dealing_order(problem: &Problem, index: usize) -> impl Ord {
    (std::cmp::Reverse(problem.incarnations[index].weight[0]), index)
}

/// Adds the loads that copies of an incarnation reach to `loads`, which are ascending, and returns
/// those at which a copy may start. `watch` hears how many there are so far.
fn spread(
    loads: &mut Vec<u64>,
    problem: &Problem,
    bin: usize,
    index: usize,
    watch: impl Fn(usize) -> Result<()>,
) -> Result<Vec<u64>> {
    let (capacity, weight) = (problem.bins[bin].capacity[0], problem.incarnations[index].weight[0]);
    let copies = problem.copies_in(index, bin);
    let mut known = std::mem::take(loads).into_iter().peekable();
    // Loads that this incarnation reaches, each with the copies that it takes.
    let mut reached = VecDeque::<(u64, u64)>::new();
    let mut starts = Vec::new();
    loop {
        let (load, taken) =
            match known.next_if(|&old| reached.front().is_none_or(|new| old <= new.0)) {
                Some(old) => {
                    reached.pop_front_if(|new| new.0 == old);
                    (old, 0)
                }
                None => match reached.pop_front() {
                    Some(new) => new,
                    None => return Ok(starts),
                },
            };
        loads.push(load);
        if taken < copies && load <= (capacity - weight) / 2 {
            if starts.len() % (1 << 14) == 0 {
                watch(starts.len())?;
            }
            starts.push(load);
            if load + weight <= capacity / 2 {
                reached.push_back((load + weight, taken + 1));
            }
        }
    }
}
