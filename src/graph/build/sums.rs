//! The amounts of room that the remaining levels can fill exactly, in one dimension.
//!
//! *Room* is the largest capacity less the load, so a smaller bin type is a fixed amount that is
//! filled from the start. Lifting a state (line 5 of Algorithm 1) lowers its room to the nearest
//! such sum. The paper solves a knapsack per state for that. Here the sums are found once, from
//! the last level to the first, noting what each one needs. A sweep from the first level then
//! only ever *retires* sums, so a union-find forest answers "nearest live sum" in almost constant
//! time. Memory is linear in the number of sums, whatever the capacity and the number of levels.

use hashbrown::HashSet;

use super::levels::Level;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::problem::Problem;

/// Up to this capacity, over all dimensions and in units of the common divisor, sums are bits.
const DENSE_CAPACITY: u64 = 1 << 26;
/// Past that capacity, sums may be exponentially many, and only this many are listed in all.
const SPARSE_SUMS: usize = 1 << 18;
const BYTES_PER_SUM: usize = 48;

/// A position in the ascending list of all sums.
pub(super) type Rank = u32;

pub(super) struct Sums {
    /// Ascending; the first is 0, which is never retired.
    values: Vec<u64>,
    /// The rank of the highest value that is at most `slot << shift`.
    slots: Vec<Rank>,
    shift: u32,
    /// A live rank points to itself, and a retired one to some lower rank.
    parents: Vec<Rank>,
    /// The live sums that need some level, the first to retire on top.
    needs: Vec<Need>,
    /// The sums are known for this level and later ones.
    first_level: usize,
}

/// A sum can be reached with `copies` of `level` and any of the later levels, but not with less.
#[derive(Clone, Copy)]
struct Need {
    rank: Rank,
    level: u32,
    copies: u32,
}

impl Sums {
    pub fn new(problem: &Problem, levels: &[Level], d: usize, control: &Control) -> Result<Self> {
        let capacity = problem.bins.iter().map(|bin| bin.capacity[d]).max().unwrap_or(0);
        let mut found: Vec<u64> =
            problem.bins.iter().map(|bin| capacity - bin.capacity[d]).collect();
        let weights = levels.iter().filter(|level| level.copies > 0).map(|level| level.weight[d]);
        let unit = weights.chain(found.iter().copied()).fold(0, gcd).max(1);
        let mut set = SumSet::new(capacity / unit, problem.dimensions());
        found.iter_mut().for_each(|sum| *sum /= unit);
        found.retain(|&sum| set.insert(sum));
        let given = found.len();

        let mut needs = Vec::new();
        let mut first_level = 0;
        'levels: for (index, level) in levels.iter().enumerate().rev() {
            let weight = level.weight[d] / unit;
            let known = found.len();
            // Only the sums that the last copy found can lead the next copy to new ones.
            let mut fresh = 0..known;
            for copies in (1..=level.copies).take_while(|_| weight > 0) {
                if copies % 1024 == 1 {
                    let progress =
                        Progress::new("listing sums", levels.len() - index, levels.len());
                    control
                        .checkpoint(progress.memory((found.len() + fresh.len()) * BYTES_PER_SUM))?;
                }
                let start = found.len();
                set.extend(&mut found, fresh, weight);
                if found.len() > set.most {
                    found.truncate(known);
                    needs.truncate(known - given);
                    first_level = index + 1;
                    break 'levels;
                }
                needs.resize(
                    found.len() - given,
                    Need { rank: 0, level: index as u32, copies: copies as u32 },
                );
                fresh = start..found.len();
                if fresh.is_empty() {
                    break;
                }
            }
        }

        let mut values = set.sorted(&found);
        values.iter_mut().for_each(|value| *value *= unit);
        let mut sums = Self::index(values, capacity, first_level);
        for (need, &sum) in needs.iter_mut().zip(&found[given..]) {
            need.rank = sums.rank(sum * unit);
        }
        sums.needs = needs;
        Ok(sums)
    }

    fn index(values: Vec<u64>, capacity: u64, first_level: usize) -> Self {
        let most_slots = (4 * values.len() as u64).max(2048);
        let shift = (0..64).find(|&shift| capacity >> shift < most_slots).unwrap_or(63);
        let mut rank = 0;
        let slots = (0..=(capacity >> shift) + 1).map(|slot| {
            while values.get(rank + 1).is_some_and(|&value| value <= slot << shift) {
                rank += 1;
            }
            rank as Rank
        });
        let (slots, parents) = (slots.collect(), (0..values.len() as Rank).collect());
        Self { values, slots, shift, parents, needs: Vec::new(), first_level }
    }

    pub fn values(&self) -> &[u64] {
        &self.values
    }

    pub fn into_values(self) -> Vec<u64> {
        self.values
    }

    pub fn memory(&self) -> usize {
        24 * self.values.len() + 4 * self.slots.len()
    }

    /// Whether all sums of `level` and the later levels are listed.
    pub fn covers(&self, level: usize) -> bool {
        level >= self.first_level
    }

    /// The live sums that cannot do without `level`, which must be the first one left.
    pub fn needing(&self, level: usize) -> impl Iterator<Item = Rank> {
        self.needs
            .iter()
            .rev()
            .take_while(move |need| need.level as usize == level)
            .map(|need| need.rank)
    }

    /// Retires the sums that need an earlier level, or more than `copies` of this one.
    pub fn restrict(&mut self, level: usize, copies: u64) {
        let out_of_reach = |need: &mut Need| match (need.level as usize).cmp(&level) {
            std::cmp::Ordering::Equal => u64::from(need.copies) > copies,
            order => order.is_lt(),
        };
        while let Some(Need { rank, .. }) = self.needs.pop_if(out_of_reach) {
            self.parents[rank as usize] = rank - 1;
        }
    }

    /// The highest live sum that is at most `room`.
    #[inline]
    pub fn floor(&mut self, room: u64) -> Rank {
        self.live(self.rank(room))
    }

    /// The highest live rank that is at most `rank`.
    #[inline]
    pub fn live(&mut self, mut rank: Rank) -> Rank {
        // Most searches end within a step, and taking it blindly spares a mispredicted branch.
        let start = rank as usize;
        rank = self.parents[start];
        while self.parents[rank as usize] != rank {
            let grandparent = self.parents[self.parents[rank as usize] as usize];
            self.parents[rank as usize] = grandparent;
            rank = grandparent;
            self.parents[start] = rank;
        }
        rank
    }

    /// The highest sum, live or not, that is at most `room`.
    #[inline]
    pub fn rank(&self, room: u64) -> Rank {
        let slot = (room >> self.shift) as usize;
        let low = self.slots[slot];
        if self.shift == 0 {
            return low;
        }
        let higher = &self.values[low as usize + 1..=self.slots[slot + 1] as usize];
        low + higher.partition_point(|&value| value <= room) as Rank
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The sums found so far.
struct SumSet {
    capacity: u64,
    /// The most sums worth listing.
    most: usize,
    members: Members,
}

enum Members {
    Bits(Vec<u64>),
    Hashed(HashSet<u64, super::labels::WordHashing>),
}

impl SumSet {
    fn new(capacity: u64, dimensions: usize) -> Self {
        if capacity <= DENSE_CAPACITY / (dimensions * dimensions) as u64 {
            let members = Members::Bits(vec![0; capacity as usize / 64 + 1]);
            Self { capacity, most: usize::MAX, members }
        } else {
            Self {
                capacity,
                most: SPARSE_SUMS / dimensions,
                members: Members::Hashed(HashSet::default()),
            }
        }
    }

    fn insert(&mut self, sum: u64) -> bool {
        sum <= self.capacity
            && match &mut self.members {
                Members::Bits(words) => {
                    let (word, bit) = (&mut words[sum as usize / 64], 1 << (sum % 64));
                    std::mem::replace(word, *word | bit) & bit == 0
                }
                Members::Hashed(set) => set.insert(sum),
            }
    }

    /// Appends to `found` the new sums that `weight` makes from `found[fresh]`.
    fn extend(&mut self, found: &mut Vec<u64>, fresh: std::ops::Range<usize>, weight: u64) {
        match &mut self.members {
            // Shifting every sum is as good, since the older ones lead to nothing new.
            Members::Bits(words) if words.len() < fresh.len() => {
                let (skip, shift) = (weight as usize / 64, weight % 64);
                let mut within = u64::MAX >> (63 - self.capacity % 64);
                for at in (skip..words.len()).rev() {
                    let carry =
                        if at > skip { words[at - skip - 1] >> 1 >> (63 - shift) } else { 0 };
                    let new = (words[at - skip] << shift | carry) & !words[at] & within;
                    words[at] |= new;
                    found.extend(ones(new).map(|bit| (64 * at + bit) as u64));
                    within = u64::MAX;
                }
            }
            _ => {
                for at in fresh {
                    let sum = found[at] + weight;
                    if self.insert(sum) {
                        found.push(sum);
                    }
                }
            }
        }
    }

    fn sorted(self, found: &[u64]) -> Vec<u64> {
        let mut values = Vec::with_capacity(found.len());
        if let Members::Bits(words) = self.members {
            for (at, word) in words.into_iter().enumerate() {
                values.extend(ones(word).map(|bit| (64 * at + bit) as u64));
            }
        } else {
            values.extend(found);
            values.sort_unstable();
        }
        values
    }
}

/// The positions of the set bits, ascending.
#[inline]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
