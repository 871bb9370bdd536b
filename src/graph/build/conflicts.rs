//! Conflicts as flags in a label.
//!
//! Items that conflict with the same others share a *flag*, which is one bit. A piece needs its own
//! flag in the room, and does not use it up. It *bars* the items that it conflicts with, by clearing
//! their flags. So a fill has the flags of the items that can still come, and a load those that some
//! path has barred.
//!
//! ```text
//! a conflicts with b and c:    the flags are a and bc; taking a clears bc, and taking b or c clears a
//! ```
//!
//! An *opener* is a level that can only be a pattern's first, because all earlier ones are too large
//! or conflict with it. The openers share one flag, which every piece bars.
//!
//! Brandão and Pedroso (*Bin packing and related problems: general arc-flow formulation with graph
//! compression*, 2016) give each item a dimension that counts its neighbours in the bin. A flag
//! only knows whether there is one. So more nodes merge, and an item may come any number of times.

use std::collections::HashMap;

use super::labels::{Lane, Lanes};
use super::levels::Level;
use crate::problem::Problem;

/// See [`FlagBits::are_nested`].
const ONE_NESTED_IN: usize = 8;

/// Which levels have which flag. Flags are numbered in the order of their last levels.
#[derive(Default)]
pub(super) struct Flags {
    /// Per level, its flag; `None` if it conflicts with no other level.
    of_level: Vec<Option<usize>>,
    /// Per item, the flag of its levels that are no openers.
    of_twins: Vec<Option<usize>>,
    /// The flag of the openers.
    of_openers: Option<usize>,
    count: usize,
}

impl Flags {
    /// Only conflicts between `levels` that have copies count.
    pub fn new(problem: &Problem, levels: &[Level]) -> Self {
        if problem.conflicts.is_empty() {
            return Self::default();
        }
        let item = |level: &Level| problem.incarnations[level.label as usize].item;
        let used = || levels.iter().enumerate().filter(|(_, level)| level.copies > 0);
        let mut is_used = vec![false; problem.items.len()];
        used().for_each(|(_, level)| is_used[item(level)] = true);

        // Levels by the items that they conflict with, or under `None` if they are openers.
        let mut sharing = HashMap::<Option<Vec<u32>>, Vec<usize>>::new();
        let (capacity, mut earlier) = (problem.max_capacity(), vec![0; problem.items.len()]);
        let mut lightest = capacity.clone();
        for (before, (index, level)) in used().enumerate() {
            let mut others = problem.conflicts_of(item(level)).to_vec();
            others.retain(|&other| is_used[other as usize]);
            let is_too_large =
                (0..capacity.len()).any(|d| level.weight[d] > capacity[d] - lightest[d]);
            let in_conflict: usize = others.iter().map(|&other| earlier[other as usize]).sum();
            let is_opener = level.copies == 1 && (is_too_large || in_conflict == before);
            if !others.is_empty() {
                sharing.entry((!is_opener).then_some(others)).or_default().push(index);
            }
            earlier[item(level)] += 1;
            lightest
                .iter_mut()
                .zip(level.weight)
                .for_each(|(least, &own)| *least = own.min(*least));
        }

        let mut sharing = Vec::from_iter(sharing);
        sharing.sort_unstable_by_key(|(_, levels)| levels.last().copied());
        let (of_level, of_twins) = (vec![None; levels.len()], vec![None; problem.items.len()]);
        let mut flags = Self { of_level, of_twins, of_openers: None, count: sharing.len() };
        for (flag, (others, own)) in sharing.into_iter().enumerate() {
            for index in own {
                flags.of_level[index] = Some(flag);
                match others {
                    Some(_) => flags.of_twins[item(&levels[index])] = Some(flag),
                    None => flags.of_openers = Some(flag),
                }
            }
        }
        flags
    }

    pub fn len(&self) -> usize {
        self.count
    }
}

/// The flags as bits of labels, in which they are the last coordinates.
pub(super) struct FlagBits {
    /// A label with every flag and nothing else.
    pub all: Vec<u64>,
    /// Per level, its own flag, and those that it bars.
    pub own: Vec<u64>,
    pub barred: Vec<u64>,
    /// Per bit of a label, from the highest of the first word, the level after its flag's last.
    ends: Vec<usize>,
    /// The highest bits of a room in the tightest dimension, and per value of those, the flags of
    /// which no level fits.
    lane: Lane,
    too_large: Vec<u64>,
}

impl FlagBits {
    /// `None` if there are no `flags`. The `tightest` dimension has this `capacity`.
    pub fn new<const N: usize>(
        flags: &Flags,
        problem: &Problem,
        levels: &[Level],
        lanes: &Lanes<N>,
        (tightest, capacity): (usize, u64),
    ) -> Option<Self> {
        if flags.len() == 0 {
            return None;
        }
        let lane_of = |flag: usize| lanes.lane(lanes.coordinates() - flags.len() + flag);
        let mut all = vec![0; lanes.words()];
        (0..flags.len()).for_each(|flag| lane_of(flag).set(&mut all));
        let (lane, dropped) = lanes.lane(tightest).coarse(capacity, u8::BITS);
        let (mut own, mut barred) = (lanes.zeros(levels.len()), lanes.zeros(levels.len()));
        let mut too_large = lanes.zeros((capacity >> dropped) as usize + 1);
        let mut ends = vec![0; u64::BITS as usize * lanes.words()];
        for (index, (level, flag)) in levels.iter().zip(&flags.of_level).enumerate() {
            let barred = lanes.nth_mut(&mut barred, index);
            let others = problem.conflicts_of(problem.incarnations[level.label as usize].item);
            let of_others = others.iter().filter_map(|&other| flags.of_twins[other as usize]);
            of_others.chain(flags.of_openers).for_each(|other| lane_of(other).set(barred));
            let Some(flag) = *flag else { continue };
            lane_of(flag).set(lanes.nth_mut(&mut own, index));
            let size = (level.weight[tightest] >> dropped) as usize;
            lane_of(flag).set(lanes.nth_mut(&mut too_large, size));
            ends[lane_of(flag).place()] = index + 1;
        }
        // So far each entry has the flags that first fit there.
        let mut left = all.clone();
        for entry in too_large.chunks_exact_mut(lanes.words()) {
            lanes.clear(&mut left, entry);
            lanes.copy(entry, &left);
        }
        Some(Self { all, own, barred, ends, lane, too_large })
    }

    /// Whether a level often bars all that the next does, or the other way round. Then the sets that
    /// several pieces bar are few. In a random graph that is rare, and all the sets differ.
    pub fn are_nested<const N: usize>(&self, lanes: &Lanes<N>) -> bool {
        let levels = self.barred.chunks_exact(lanes.words());
        let pairs = levels.clone().zip(levels.skip(1));
        let nested = pairs.clone().filter(|(a, b)| lanes.fits(a, b) || lanes.fits(b, a));
        nested.count() * ONE_NESTED_IN >= pairs.len()
    }

    /// The flags of items that are plainly too large for `room`.
    #[inline(always)]
    pub fn too_large<const N: usize>(&self, lanes: &Lanes<N>, room: &[u64]) -> &[u64] {
        lanes.nth(&self.too_large, self.lane.get(room) as usize)
    }

    /// The first level from which on one of the flags in `room` is of no more use.
    #[inline(always)]
    pub fn first_end<const N: usize>(&self, lanes: &Lanes<N>, room: &[u64]) -> Option<usize> {
        let words = lanes.nth(room, 0).iter().zip(&self.all).map(|(room, all)| room & all);
        let (index, word) = words.enumerate().find(|&(_, word)| word != 0)?;
        Some(self.ends[index * u64::BITS as usize + word.leading_zeros() as usize])
    }
}
