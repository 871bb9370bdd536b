//! The main compression in one dimension, where no state needs to be stored.
//!
//! With one dimension a lifted state *is* its label: the highest sum that the remaining levels can
//! fit into its room. So nodes are places of [`Sums`], the states of a level are a bitset, and each
//! arc is known as soon as its tail is. Time is nearly linear in the number of arcs.

use super::bits::Bits;
use super::draft::Draft;
use super::levels::Level;
use super::sums::{Place, Sums};
use crate::control::{Control, Progress};
use crate::error::Result;

/// States between two looks at the limits.
const REPORT_EVERY: usize = 1 << 14;
/// The smallest amount of memory that the system hands out.
const PAGE: usize = 4096;

/// `sums` must cover every level.
pub(super) fn sweep(levels: &[Level], sums: Sums, control: &Control) -> Result<Draft> {
    let places = sums.scale.places;
    let source = sums.floor(places as Place - 1);
    let mut line = Line {
        levels,
        control,
        sums,
        draft: Draft::new(levels.len()),
        reached: Bits::new(places),
        losses: Vec::new(),
        latest: vec![0; places],
        arcs: Vec::new(),
        nodes: 1,
        states: 0,
        next_report: 0,
    };
    line.reached.insert(source);
    let mut retiring = Vec::new();
    for index in (0..levels.len()).filter(|&index| levels[index].copies > 0) {
        retiring.clear();
        retiring.extend_from_slice(line.sums.needing(index));
        line.take(index, retiring.iter().copied().max())?;
        line.skip(index, &retiring);
    }
    Ok(line.into_draft(source))
}

struct Line<'a> {
    levels: &'a [Level<'a>],
    control: &'a Control,
    sums: Sums,
    /// Until the end its nodes are places, most of which may never be reached.
    draft: Draft,
    /// The states of the current level.
    reached: Bits,
    /// The states that are gone, each with the head of its loss arc; itself if it has none.
    losses: Vec<[Place; 2]>,
    /// Per place, the number of item arcs up to and with its latest.
    latest: Vec<u32>,
    /// The item arcs of the current level.
    arcs: Vec<[Place; 2]>,
    nodes: usize,
    states: usize,
    next_report: usize,
}

impl Line<'_> {
    /// Makes the item arcs of a level: from all its states, then from their heads, and so on.
    fn take(&mut self, index: usize, highest_retiring: Option<Place>) -> Result<()> {
        let level = self.levels[index];
        let weight = level.weight[0] / self.sums.scale.unit;
        let lowest_tail = self.sums.scale.place(weight - 1) + 1;
        // From this much room on, no lift lands on a sum that the level retires.
        let settled = highest_retiring.map_or(0, |place| {
            self.sums.after(place).map_or(u64::MAX, |next| self.sums.scale.amount(next))
        });
        let (mut tails, mut heads) = (Vec::new(), Vec::new());
        self.reached.members_from(lowest_tail).for_each(|tail| tails.push(tail));
        for left in (0..level.copies).rev() {
            if tails.is_empty() {
                break;
            }
            self.report(index, tails.len())?;
            self.sums.restrict(index, left);
            // A node met again with fewer copies left repeats itself if it could not use more
            // anyway, or if those copies cannot take it down to where lifts depend on them.
            let reach = left * weight;
            let may_differ = reach + weight..settled.saturating_add(reach);
            let (sums, scale, earlier) = (&self.sums, &self.sums.scale, self.draft.arcs);
            for &tail in &tails {
                let head = sums.floor(scale.place(scale.amount(tail) - weight));
                // A tail's head moves one way with the copies left, so a repeat follows its original.
                let latest = &mut self.latest[tail as usize];
                if level.copies == 1 {
                    self.arcs.push([tail, head]);
                } else if (*latest as usize)
                    .checked_sub(earlier + 1)
                    .is_none_or(|at| self.arcs[at][1] != head)
                {
                    self.arcs.push([tail, head]);
                    *latest = (earlier + self.arcs.len()) as u32;
                }
                let is_new = self.reached.insert(head);
                self.nodes += usize::from(is_new);
                if left > 0
                    && head >= lowest_tail
                    && heads.last() != Some(&head)
                    && (is_new || may_differ.contains(&scale.amount(head)))
                {
                    heads.push(head);
                }
            }
            std::mem::swap(&mut tails, &mut heads);
            heads.clear();
        }
        self.draft.finish_level(index, &mut self.arcs);
        Ok(())
    }

    /// Leaves a level: each state that needed it moves down to the next sum, by a loss arc.
    fn skip(&mut self, index: usize, retiring: &[Place]) {
        self.sums.restrict(index, 0);
        for &tail in retiring {
            if self.reached.remove(tail) {
                let head = if index + 1 < self.levels.len() { self.sums.floor(tail) } else { tail };
                self.losses.push([tail, head]);
                self.nodes += usize::from(head != tail && self.reached.insert(head));
            }
        }
    }

    fn report(&mut self, index: usize, states: usize) -> Result<()> {
        self.states += states;
        if self.states < self.next_report {
            return Ok(());
        }
        self.next_report = self.states + REPORT_EVERY;
        let arcs = self.draft.arcs + self.arcs.len() + states;
        super::ensure_size(arcs + 2 * self.nodes + REPORT_EVERY, "arcs")?;
        let touched = size_of_val(self.latest.as_slice()).min(PAGE * self.nodes);
        let lists = 16 * (self.arcs.len() + states) + 32 * self.nodes;
        let memory =
            self.sums.memory() + self.reached.memory() + self.draft.memory() + touched + lists;
        let progress = Progress::new("building the graph", index, self.levels.len());
        self.control.checkpoint(progress.states(self.states).arcs(arcs).memory(memory))
    }

    /// Numbers the places that were reached.
    fn into_draft(self, source: Place) -> Draft {
        let Self { mut draft, mut reached, losses, sums, latest, .. } = self;
        drop(latest);
        losses.iter().for_each(|&[tail, _]| _ = reached.insert(tail));
        let mut places: Vec<Place> = reached.members_from(0).collect();
        let rank = reached.ranks();
        // Renumbering the arcs is not worth its time to close a few gaps.
        let renumbers = sums.scale.places > 2 * places.len() + draft.arcs / 16;
        let node = |place: Place| if renumbers { rank(place) } else { place };
        if renumbers {
            draft.item_arcs.iter_mut().flatten().flatten().for_each(|end| *end = rank(*end));
        } else {
            places = (0..sums.scale.places as Place).collect();
        }
        draft.fills =
            places.iter().map(|&place| sums.scale.amount(place) * sums.scale.unit).collect();
        draft.grow(places.len());
        for &[tail, head] in losses.iter().filter(|[tail, head]| tail != head) {
            draft.loss_heads[node(tail) as usize] = node(head);
        }
        draft.source = node(source);
        draft
    }
}
