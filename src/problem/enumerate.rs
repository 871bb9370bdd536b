//! Enumerates the patterns of one bin type, depth first.
//!
//! The search fills the bin greedily, taking the incarnations in a given order. To move on, it
//! gives back copies of the last one that it took, and fills up with later ones. It skips a branch
//! if all later incarnations together could not meet the [`Goal`], so it misses no pattern that does.
//!
//! ```text
//! capacity 10, sizes 5, 4 and 3, at most two of each, waste at most 1:    5 5,  5 4,  4 3 3
//! ```

use super::{Problem, copies_in, fits};

/// The copies of an incarnation that a pattern may hold: `least`, `least + step` and so on, up to
/// `most`.
#[derive(Clone, Copy)]
pub(crate) struct CopyRange {
    pub incarnation: usize,
    pub least: u64,
    pub step: u64,
    pub most: u64,
}

impl CopyRange {
    pub fn up_to(incarnation: usize, most: u64) -> Self {
        Self { incarnation, least: 0, step: 1, most }
    }
}

/// Which patterns are wanted.
pub(crate) enum Goal {
    /// Those to which no piece can be added.
    Maximal,
    /// Those that leave at most this much room in each dimension.
    WasteAtMost(Vec<u64>),
}

pub(crate) struct Enumeration<'a> {
    problem: &'a Problem,
    /// Each incarnation at most once. A *position* is an index into this list.
    ranges: Vec<CopyRange>,
    /// It may be tightened during the search.
    pub goal: Goal,
    /// Per position and dimension, the most weight that it and the later positions can add.
    later_weights: Vec<u64>,
    /// Per position, the last position with an incarnation of the same item.
    last_of_item: Vec<usize>,
    /// At each such last position, the pieces of the item that the bin may still take.
    pieces_left: Vec<u64>,
    room: Vec<u64>,
    /// Per position, the copies in the bin.
    copies: Vec<u64>,
    /// The positions that have more than their least copies, ascending.
    raised: Vec<usize>,
    /// The positions whose least copies are more than none.
    required: Vec<usize>,
    has_begun: bool,
}

impl<'a> Enumeration<'a> {
    /// A search that takes `ranges` in their order. `None` if the least copies are no valid pattern.
    pub fn new(
        problem: &'a Problem,
        bin: usize,
        ranges: Vec<CopyRange>,
        goal: Goal,
    ) -> Option<Self> {
        let (count, dimensions) = (ranges.len(), problem.dimensions());
        let piece = |at: usize| &problem.incarnations[ranges[at].incarnation];
        let mut later_weights = vec![0u64; (count + 1) * dimensions];
        for (at, range) in ranges.iter().enumerate().rev() {
            for (d, weight) in piece(at).weight.iter().enumerate() {
                let own = weight.saturating_mul(range.most - range.least);
                later_weights[at * dimensions + d] =
                    later_weights[(at + 1) * dimensions + d].saturating_add(own);
            }
        }
        let mut last_of_item: Vec<usize> = (0..count).collect();
        if problem.incarnations.len() > problem.items.len() {
            let mut by_item = last_of_item.clone();
            by_item.sort_by_key(|&at| piece(at).item);
            for same in by_item.chunk_by(|&a, &b| piece(a).item == piece(b).item) {
                same.iter().for_each(|&at| last_of_item[at] = same[same.len() - 1]);
            }
        }
        let most = if problem.binary { 1 } else { u64::MAX };
        let pieces_left = (0..count).map(|at| problem.items[piece(at).item].most().min(most));
        let mut search = Self {
            problem,
            goal,
            later_weights,
            last_of_item,
            pieces_left: pieces_left.collect(),
            ranges,
            room: problem.bins[bin].capacity.clone(),
            copies: vec![0; count],
            raised: Vec::new(),
            required: Vec::new(),
            has_begun: false,
        };
        for at in 0..count {
            let least = search.ranges[at].least;
            if least > 0 {
                (search.addable(at) >= least).then(|| search.set(at, least))?;
                search.required.push(at);
            }
        }
        Some(search)
    }

    /// Moves to the next candidate, which may or may not [meet the goal](Self::meets_goal), and
    /// returns the number of positions that it tried. `None` if there is no other candidate.
    pub fn advance(&mut self) -> Option<usize> {
        let first =
            if std::mem::replace(&mut self.has_begun, true) { self.backtrack()? } else { 0 };
        let mut at = first;
        while at < self.ranges.len() && self.can_limit_waste_from(at) {
            let (CopyRange { least, step, .. }, more) = (self.ranges[at], self.addable(at));
            if more >= step {
                self.set(at, least + more - more % step);
                self.raised.push(at);
            }
            at += 1;
        }
        Some(at - first)
    }

    pub fn meets_goal(&self) -> bool {
        match self.goal {
            Goal::Maximal => (0..self.ranges.len()).rev().all(|at| self.addable(at) == 0),
            Goal::WasteAtMost(_) => self.can_limit_waste_from(self.ranges.len()),
        }
    }

    /// The candidate, as pairs of incarnation and copies, ascending.
    pub fn pieces(&self) -> Vec<(usize, u64)> {
        let held = self.ranges.iter().zip(&self.copies).filter(|(_, copies)| **copies > 0);
        let mut pieces: Vec<_> = held.map(|(range, &copies)| (range.incarnation, copies)).collect();
        pieces.sort_unstable();
        pieces
    }

    /// Takes one step of copies from the last raised position after which the goal is still in
    /// reach, and returns the position after it.
    fn backtrack(&mut self) -> Option<usize> {
        loop {
            let at = self.raised.pop()?;
            let CopyRange { least, step, .. } = self.ranges[at];
            self.set(at, self.copies[at] - step);
            let is_in_reach = match self.goal {
                Goal::Maximal => self.can_keep_out(at),
                Goal::WasteAtMost(_) => self.can_limit_waste_from(at + 1),
            };
            if is_in_reach {
                self.raised.extend((self.copies[at] > least).then_some(at));
                return Some(at + 1);
            }
            self.set(at, least);
        }
    }

    /// Whether the later positions could keep out the copy that `at` has just given back.
    fn can_keep_out(&self, at: usize) -> bool {
        let later = &self.later_weights[(at + 1) * self.room.len()..];
        let spare = self.room.iter().zip(self.weight(at)).map(|(room, own)| room - own);
        self.last_of_item[at] != at
            || spare.zip(later).any(|(spare, &later)| later > spare)
            || self.conflicts_with_any(at, at + 1..self.ranges.len())
    }

    /// Whether the positions from `first` on could bring the waste within its limit, if it has one.
    #[inline]
    fn can_limit_waste_from(&self, first: usize) -> bool {
        let Goal::WasteAtMost(limits) = &self.goal else { return true };
        let later = &self.later_weights[first * self.room.len()..];
        let mut dimensions = self.room.iter().zip(later).zip(limits);
        dimensions.all(|((room, &later), &limit)| room.saturating_sub(later) <= limit)
    }

    /// How many more copies of a position the bin can take.
    #[inline]
    fn addable(&self, at: usize) -> u64 {
        let held = self.required.iter().chain(&self.raised).copied();
        if !fits(self.weight(at), &self.room) || self.conflicts_with_any(at, held) {
            return 0;
        }
        let in_range = self.ranges[at].most - self.copies[at];
        let wanted = in_range.min(self.pieces_left[self.last_of_item[at]]);
        copies_in(&self.room, self.weight(at), wanted)
    }

    #[inline]
    fn conflicts_with_any(&self, at: usize, mut others: impl Iterator<Item = usize>) -> bool {
        let item = |at: usize| self.problem.incarnations[self.ranges[at].incarnation].item;
        !self.problem.conflicts_of(item(at)).is_empty()
            && others.any(|other| self.problem.are_in_conflict(item(at), item(other)))
    }

    #[inline]
    fn weight(&self, at: usize) -> &'a [u64] {
        &self.problem.incarnations[self.ranges[at].incarnation].weight
    }

    fn set(&mut self, at: usize, copies: u64) {
        let (before, weights) = (std::mem::replace(&mut self.copies[at], copies), self.weight(at));
        for (room, weight) in self.room.iter_mut().zip(weights) {
            *room = *room + weight * before - weight * copies;
        }
        let left = &mut self.pieces_left[self.last_of_item[at]];
        *left = *left + before - copies;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;

    use super::*;
    use crate::graph::oracle::{Shape, valid_patterns};

    #[test]
    fn finds_each_pattern_within_the_ranges_and_the_waste_and_without_a_conflict() {
        let mut patterns = 0;
        for seed in 0..1500 {
            let rng = &mut Rng::with_seed(seed);
            let shape = Shape { weight: (5, 40), items: 4, options: 2, ..Shape::MIXED };
            let problem = if rng.bool() { shape.draw(rng) } else { shape.draw_with_conflicts(rng) };
            let range = |incarnation| CopyRange {
                least: u64::from(rng.u8(..8) == 0),
                step: rng.u64(1..=2),
                ..CopyRange::up_to(incarnation, rng.u64(1..=3))
            };
            let ranges: Vec<_> = (0..problem.incarnations.len()).map(range).collect();
            let capacity = &problem.bins[0].capacity;
            let limits: Vec<u64> = capacity.iter().map(|&most| rng.u64(most / 2..=most)).collect();

            let is_wanted = |copies: &Vec<u64>| {
                let held = || problem.incarnations.iter().zip(copies).filter(|it| *it.1 > 0);
                let load = |d: usize| held().map(|(it, n)| it.weight[d] * n).sum::<u64>();
                let is_in_range = |(it, &n): (&CopyRange, &u64)| {
                    (it.least..=it.most).step_by(it.step as usize).any(|allowed| allowed == n)
                };
                ranges.iter().zip(copies).all(is_in_range)
                    && (0..limits.len()).all(|d| capacity[d] - load(d) <= limits[d])
            };
            let sparse = |copies: Vec<u64>| (0..).zip(copies).filter(|it| it.1 > 0).collect();
            let expected: BTreeSet<Vec<(usize, u64)>> =
                valid_patterns(&problem, 0).into_iter().filter(is_wanted).map(sparse).collect();

            let (mut found, goal) = (Vec::new(), Goal::WasteAtMost(limits));
            if let Some(mut search) = Enumeration::new(&problem, 0, ranges, goal) {
                while search.advance().is_some() {
                    found.extend(search.meets_goal().then(|| search.pieces()));
                }
            }
            found.retain(|pieces| !pieces.is_empty());
            found.sort();
            assert!(found.iter().eq(&expected), "seed {seed}");
            patterns += found.len();
        }
        assert!(patterns > 500, "{patterns}");
    }
}
