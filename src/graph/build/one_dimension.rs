//! The main compression in one dimension, where no state needs to be stored.
//!
//! With one dimension a state's fill is the highest [subset sum](SubsetSums) of the remaining levels
//! that fits its room. So nodes are sums, the states of a level are a bitset, and the head of each
//! arc follows from its tail. One sweep through the levels makes all arcs, in nearly linear time.
//!
//! ```text
//! capacity 10, one each of 6, 4 and 3:    10 ──6──> 4, and 10 ··> 7, since without the 6 no sum is higher
//! ```

use super::bits::{BitWord, Bits};
use super::labels::Lanes;
use super::levels::Level;
use super::main_graph::{MainGraph, reserve};
use super::paged::Paged;
use super::sums::{SubsetSums, SumIndex};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{Arc, ensure_room_for};

/// States between two looks at the limits.
const REPORT_EVERY: usize = 1 << 14;
/// From so many arcs on, the sweep counts those that are still to come each time that they double.
const FIRST_FORECAST: usize = 1 << 22;

/// Decides which item arcs are made, by the highest value of a path to their tail.
pub(super) trait Filter {
    type Value: Copy + Default + Ord;

    /// Whether [`take`](Self::take) never drops an arc.
    const KEEPS_ALL: bool = false;

    /// Learns that only the levels from `level` on may follow the next arcs.
    fn advance(&mut self, level: usize) -> Result<()>;

    /// The highest value of a path to `place`.
    fn value(&mut self, place: SumIndex) -> Self::Value;

    /// Records a path to `place`, and returns whether it is the best so far.
    fn raise(&mut self, place: SumIndex, value: Self::Value) -> bool;

    /// The `value` after a piece of `level` that leaves `room`, unless that arc is not needed.
    fn take(&self, level: &Level, value: Self::Value, room: u64) -> Option<Self::Value>;

    fn memory(&self) -> usize;
}

/// Keeps every arc.
pub(super) struct All;

impl Filter for All {
    type Value = ();

    const KEEPS_ALL: bool = true;

    fn advance(&mut self, _: usize) -> Result<()> {
        Ok(())
    }

    fn value(&mut self, _: SumIndex) {}

    fn raise(&mut self, _: SumIndex, (): ()) -> bool {
        false
    }

    fn take(&self, _: &Level, (): (), _: u64) -> Option<()> {
        Some(())
    }

    fn memory(&self) -> usize {
        0
    }
}

/// `sums` must cover every level.
pub(super) fn build<const N: usize, F: Filter>(
    levels: &[Level],
    lanes: &Lanes<N>,
    sums: SubsetSums,
    filter: F,
    loss: u32,
    control: &Control,
) -> Result<MainGraph> {
    let places = sums.scale.places;
    let source = sums.floor(places as SumIndex - 1);
    let mut sweep = Sweep {
        levels,
        control,
        smallest_sum: sums.after(0).map_or(u64::MAX, |place| sums.scale.amount(place)),
        sums,
        filter,
        reached: Bits::new(places),
        leaving: Vec::new(),
        losses: Vec::new(),
        latest: Paged::new(places, 0),
        arcs: Vec::new(),
        nodes: 1,
        states: 0,
        next_report: 0,
    };
    sweep.reached.insert(source);
    sweep.filter.raise(source, F::Value::default());
    let wanted = Vec::from_iter((0..levels.len()).filter(|&index| levels[index].copies > 0));
    let mut next_forecast = FIRST_FORECAST;
    for (done, &index) in wanted.iter().enumerate() {
        if F::KEEPS_ALL && sweep.arcs.len() >= next_forecast {
            ensure_room_for(sweep.least_arcs(&wanted[done..]), control)?;
            next_forecast = 2 * sweep.arcs.len();
        }
        sweep.take(index)?;
        sweep.skip(index);
    }
    Ok(sweep.into_main_graph(lanes, source, loss))
}

struct Sweep<'a, F> {
    levels: &'a [Level<'a>],
    control: &'a Control,
    sums: SubsetSums,
    filter: F,
    /// The states of the current level.
    reached: Bits,
    /// Those of them that the remaining levels can no longer reach as a sum.
    leaving: Vec<BitWord>,
    /// The states that were left behind, each with the head of its loss arc; itself if it has none.
    losses: Vec<[SumIndex; 2]>,
    /// Per place, one more than the position in `arcs` of its latest item arc; 0 if it has none.
    latest: Paged<u32>,
    /// The item arcs. Until the end their nodes are places.
    arcs: Vec<Arc>,
    /// The smallest sum above 0.
    smallest_sum: u64,
    nodes: usize,
    states: usize,
    next_report: usize,
}

impl<F: Filter> Sweep<'_, F> {
    /// Makes the item arcs of a level: from all its states, then from their heads, and so on.
    fn take(&mut self, index: usize) -> Result<()> {
        let level = self.levels[index];
        let weight = level.weight[0] / self.sums.scale.unit;
        let lowest_tail = self.sums.scale.place(weight - 1) + 1;
        // From this much room on, no lift lands on a sum that needs this level.
        let settled = self.sums.highest_needing(index).map_or(0, |place| {
            self.sums.after(place).map_or(u64::MAX, |next| self.sums.scale.amount(next))
        });
        // Only a node that can be a head of this level may be its tail again.
        let capacity = self.sums.scale.amount(self.sums.scale.places as SumIndex - 1);
        let repeats = capacity.checked_sub(weight).filter(|_| level.copies > 1);
        let repeats = repeats.map_or(0, |room| self.sums.scale.place(room) + 1);
        let (mut tails, mut heads, earlier) =
            (Vec::new(), Vec::<(SumIndex, F::Value)>::new(), self.arcs.len());
        self.reached
            .members_from(lowest_tail)
            .for_each(|tail| tails.push((tail, self.filter.value(tail))));
        for left in (0..level.copies).rev() {
            if tails.is_empty() {
                break;
            }
            self.report(index, tails.len())?;
            self.restrict(index, left);
            self.filter.advance(if left > 0 { index } else { index + 1 })?;
            // A node that is reached again, with fewer copies left, gets the same arcs as before
            // unless its room is in this range. Below it, it could not take more copies anyway.
            // Above it, the copies cannot take it down to where a lift depends on their number.
            let reach = left * weight;
            let may_differ = reach + weight..settled.saturating_add(reach);
            let (sums, scale) = (&self.sums, &self.sums.scale);
            reserve(&mut self.arcs, tails.len());
            for &(tail, value) in &tails {
                let room = scale.amount(tail) - weight;
                let Some(value) = self.filter.take(&level, value, room * scale.unit) else {
                    continue;
                };
                let head = if room < self.smallest_sum { 0 } else { sums.floor(scale.place(room)) };
                // A tail's head only falls with the copies left, so a repeat is of its latest arc.
                let mut is_repeat = false;
                if tail < repeats {
                    let latest = self.latest.at(tail);
                    is_repeat =
                        *latest as usize > earlier && self.arcs[*latest as usize - 1].head == head;
                    if !is_repeat {
                        *latest = self.arcs.len() as u32 + 1;
                    }
                }
                if !is_repeat {
                    self.arcs.push(Arc { tail, head, label: level.label });
                }
                let is_new = self.reached.insert(head);
                self.nodes += usize::from(is_new);
                let is_better = self.filter.raise(head, value);
                if left > 0 && head >= lowest_tail {
                    match heads.last_mut() {
                        Some(last) if last.0 == head => last.1 = value.max(last.1),
                        _ if is_new || is_better || may_differ.contains(&scale.amount(head)) => {
                            heads.push((head, value));
                        }
                        _ => {}
                    }
                }
            }
            std::mem::swap(&mut tails, &mut heads);
            heads.clear();
        }
        Ok(())
    }

    /// Leaves a level: each state that needed it moves down to the next sum, by a loss arc.
    fn skip(&mut self, index: usize) {
        self.restrict(index, 0);
        for group in self.leaving.drain(..) {
            self.reached.remove(group);
            for tail in group.numbers() {
                let head = if index + 1 < self.levels.len() { self.sums.floor(tail) } else { tail };
                self.losses.push([tail, head]);
                let value = self.filter.value(tail);
                self.filter.raise(head, value);
                self.nodes += usize::from(head != tail && self.reached.insert(head));
            }
        }
    }

    /// Removes the sums that need more than `copies` of a level.
    fn restrict(&mut self, index: usize, copies: u64) {
        self.sums.restrict(index, copies, |group| self.leaving.extend(self.reached.among(group)));
    }

    /// A lower bound on the item arcs after the `remaining` levels. A state stays until its sum is
    /// removed, and until then it gets an arc on each level that fits.
    fn least_arcs(&self, remaining: &[usize]) -> u64 {
        let scale = &self.sums.scale;
        let heaviest = remaining.iter().map(|&index| self.levels[index].weight[0]).max();
        let fits_all = |place| Some(scale.amount(place) * scale.unit) >= heaviest;
        let to_come = (self.sums.last_levels())
            .filter(|&(place, _)| {
                self.reached.among(BitWord::of(place)).is_some() && fits_all(place)
            })
            .map(|(_, last)| remaining.partition_point(|&index| index <= last) as u64);
        self.arcs.len() as u64 + to_come.sum::<u64>()
    }

    fn report(&mut self, index: usize, states: usize) -> Result<()> {
        self.states += states;
        if self.states < self.next_report {
            return Ok(());
        }
        self.next_report = self.states + REPORT_EVERY;
        let arcs = self.arcs.len() + states;
        super::ensure_size(arcs + 2 * self.nodes + REPORT_EVERY, "arcs")?;
        let tables = self.latest.memory() + self.filter.memory();
        let lists = size_of::<Arc>() * arcs
            + 2 * size_of::<(SumIndex, F::Value)>() * states
            + 32 * self.nodes;
        let memory = self.sums.memory() + tables + lists;
        let progress = Progress::new("building the graph", index, self.levels.len());
        self.control.checkpoint(progress.states(self.states).arcs(arcs).memory(memory))
    }

    /// Numbers the places that were reached.
    fn into_main_graph<const N: usize>(
        self,
        lanes: &Lanes<N>,
        mut source: SumIndex,
        loss: u32,
    ) -> MainGraph {
        let Self { mut arcs, mut reached, losses, sums, latest: mut nodes, .. } = self;
        losses.iter().for_each(|&[tail, _]| _ = reached.insert(tail));
        let mut places: Vec<SumIndex> = reached.members_from(0).collect();
        // Renumbering the arcs is not worth its time to close a few gaps.
        let renumbers = sums.scale.places > 2 * places.len() + arcs.len() / 16;
        reserve(&mut arcs, losses.len());
        let losses = losses.into_iter().filter(|[tail, head]| tail != head);
        arcs.extend(losses.map(|[tail, head]| Arc { tail, head, label: loss }));
        if renumbers {
            (0..).zip(&places).for_each(|(node, &place)| *nodes.at(place) = node);
            for arc in &mut arcs {
                (arc.tail, arc.head) = (*nodes.at(arc.tail), *nodes.at(arc.head));
            }
            source = *nodes.at(source);
        } else {
            places = (0..sums.scale.places as SumIndex).collect();
        }
        let mut fills = vec![0; places.len() * lanes.words()];
        for (fill, place) in fills.chunks_exact_mut(lanes.words()).zip(places) {
            lanes.lane(0).add(fill, sums.scale.amount(place) * sums.scale.unit);
        }
        MainGraph { fills, source, arcs, has_repeats: false }
    }
}
