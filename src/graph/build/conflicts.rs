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
//! Brandão and Pedroso (*Bin packing and related problems: general arc-flow formulation with graph
//! compression*, 2016) give each item a dimension that counts its neighbours in the bin. A flag
//! only knows whether there is one. So more nodes merge, and an item may come any number of times.

use std::collections::HashMap;

use super::labels::{Lane, Lanes};
use super::levels::Level;
use crate::problem::Problem;

/// Which levels have which flag. Flags are numbered in the order of their last levels.
#[derive(Default)]
pub(super) struct Flags {
    /// Per level, its flag; `None` if it conflicts with no other level.
    of_level: Vec<Option<usize>>,
    /// Per flag, those that its pieces bar, perhaps with repeats.
    barred: Vec<Vec<usize>>,
}

impl Flags {
    /// Only conflicts between `levels` that have copies count.
    pub fn new(problem: &Problem, levels: &[Level]) -> Self {
        if problem.conflicts.is_empty() {
            return Self::default();
        }
        let item = |level: &Level| problem.incarnations[level.label as usize].item;
        let mut last_levels = vec![None; problem.items.len()];
        for (index, level) in levels.iter().enumerate().filter(|(_, level)| level.copies > 0) {
            last_levels[item(level)] = Some(index);
        }
        let mut twins = HashMap::<Vec<u32>, Vec<usize>>::new();
        for own in (0..problem.items.len()).filter(|&own| last_levels[own].is_some()) {
            let mut others = problem.conflicts_of(own).to_vec();
            others.retain(|&other| last_levels[other as usize].is_some());
            if !others.is_empty() {
                twins.entry(others).or_default().push(own);
            }
        }
        let mut twins = Vec::from_iter(twins);
        twins.sort_by_cached_key(|(_, items)| items.iter().map(|&it| last_levels[it]).max());
        let mut of_item = vec![None; problem.items.len()];
        for (flag, (_, items)) in twins.iter().enumerate() {
            items.iter().for_each(|&item| of_item[item] = Some(flag));
        }
        let flags = |items: &[u32]| items.iter().filter_map(|&it| of_item[it as usize]).collect();
        Self {
            of_level: levels.iter().map(|it| of_item[item(it)].filter(|_| it.copies > 0)).collect(),
            barred: twins.iter().map(|(others, _)| flags(others)).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.barred.len()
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
            let Some(flag) = *flag else { continue };
            lane_of(flag).set(lanes.nth_mut(&mut own, index));
            let barred = lanes.nth_mut(&mut barred, index);
            flags.barred[flag].iter().for_each(|&other| lane_of(other).set(barred));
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
