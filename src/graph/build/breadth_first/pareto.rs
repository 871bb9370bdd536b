//! The Pareto front of loads that decides fills along one axis, `x`, of three.
//!
//! Of the patterns that take the same `x`, one that takes at least another's `y` and `z` fits only
//! rooms that the other fits too, so it is not needed. The rest are a front of a few loads for each
//! `x`. It is kept up to date from the last level back, as the table of a knapsack problem is.
//!
//! ```text
//! (7, 2, 5)   (7, 4, 1)   (7, 4, 6)     (7, 4, 6) is dropped
//! ```

use super::point::Point;

/// A load, and the least number of last levels that can make it, which is its *suffix*. These are
/// packed into one word, which sorts by `x`, `y`, `z` and the suffix.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u64);

/// Where `x`, `y` and `z` start in an entry.
const SHIFTS: [u32; 3] = [48, 32, 16];
const FIELD: u64 = 0xffff;
/// The highest bits of `x`, `y` and `z`, which no place has.
const GUARDS: u64 = 0x8000_8000_8000_0000;
/// Sorts after every entry.
const END: Entry = Entry(u64::MAX);

impl Entry {
    pub fn new(Point([x, y, z]): Point<3>, suffix: u16) -> Self {
        Self([x, y, z, suffix].into_iter().fold(0, |word, field| word << 16 | u64::from(field)))
    }

    /// The place on the axis so many `steps` after `x`.
    #[inline(always)]
    pub fn place(self, steps: usize) -> u16 {
        (self.0 >> SHIFTS[steps]) as u16
    }

    pub fn suffix(self) -> u16 {
        self.0 as u16
    }

    /// In a sorted list, an entry is undominated just if its rank is below all earlier ranks.
    fn rank(self) -> u64 {
        !self.0 & FIELD << SHIFTS[0] | self.0 & FIELD << SHIFTS[2]
    }
}

pub(super) struct Front {
    /// Sorted.
    pub entries: Vec<Entry>,
    /// The largest capacities.
    capacity: Entry,
    /// Room for the entries that are to be merged in, and for the result.
    new: Vec<Entry>,
    merged: Vec<Entry>,
}

impl Front {
    /// The front of patterns that take nothing, but start from one of the `deficits`.
    pub fn new(capacity: Point<3>, deficits: impl Iterator<Item = Point<3>>) -> Self {
        let mut new: Vec<Entry> = deficits.map(|load| Entry::new(load, 0)).collect();
        new.sort_unstable();
        let capacity = Entry::new(capacity, u16::MAX);
        let mut front = Self { entries: Vec::new(), capacity, new, merged: Vec::new() };
        front.merge();
        front
    }

    /// Adds the patterns that take `piece` and then one of `following`. They get its suffix.
    pub fn extend(&mut self, piece: Entry, following: &[Entry]) {
        self.new.resize(following.len(), END);
        let mut len = 0;
        for rest in following {
            let load = (rest.0 & !FIELD) + piece.0;
            self.new[len] = Entry(load);
            len += usize::from(((self.capacity.0 | GUARDS) - load) & GUARDS == GUARDS);
        }
        self.new.truncate(len);
        self.merge();
    }

    /// Which list is next and what is dominated cannot be predicted, so neither is a branch.
    fn merge(&mut self) {
        let Self { entries, new, merged, .. } = self;
        merged.resize(entries.len() + new.len(), END);
        entries.push(END);
        new.push(END);
        let (mut old, mut len, mut least_rank) = (0, 0, u64::MAX);
        for taken in 0..merged.len() {
            let next = entries[old].min(new[taken - old]);
            old += usize::from(entries[old] <= new[taken - old]);
            merged[len] = next;
            len += usize::from(next.rank() < least_rank);
            least_rank = least_rank.min(next.rank());
        }
        merged.truncate(len);
        std::mem::swap(entries, merged);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_just_the_loads_that_no_other_dominates_with_their_least_spans() {
        for seed in 0..100 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let unit = if seed % 2 == 0 { 1 } else { 2700 };
            let mut point = |most: u16| Point([0; 3].map(|_| unit * rng.u16(..=most)));
            let (capacity, deficits) = (Point([12 * unit; 3]), [point(3), point(3)]);
            let mut front = Front::new(capacity, deficits.into_iter());
            let mut all = deficits.map(|load| (load, 0)).to_vec();
            for suffix in 1..8 {
                let weight = point(if suffix == 4 { 12 } else { 5 });
                front.extend(Entry::new(weight, suffix), &front.entries.clone());
                let sums = all.clone().into_iter().map(|(load, _)| (load + weight, suffix));
                all.extend(sums.filter(|(load, _)| load.fits(capacity)));
            }
            let is_dominated = |&(load, suffix): &(Point<3>, u16)| {
                let mut others = all.iter().filter(|it| it.0.0[0] == load.0[0] && it.0.fits(load));
                others.any(|&(other, earlier)| other != load || earlier < suffix)
            };
            let kept = all.iter().filter(|it| !is_dominated(it));
            let mut kept: Vec<Entry> =
                kept.map(|&(load, suffix)| Entry::new(load, suffix)).collect();
            kept.sort();
            kept.dedup();
            assert!(front.entries == kept, "seed {seed}");
        }
    }
}
