//! The subset sums of the remaining levels in one dimension: the rooms that they can fill exactly.
//!
//! Lifting a state (line 5 of Algorithm 1) lowers its room to the nearest such sum, which keeps every
//! pattern that fitted. The paper solves a knapsack per state for that. Here the sums are found
//! once, from the last level to the first, in a log of the level and copies that each one requires.
//! A sweep from the first level then only ever removes sums, by undoing the log, and a lift is a
//! search in a bitset. Memory is linear in the number of sums, whatever the number of levels.
//!
//! ```text
//! capacity 10, levels 6, 4 and 3:    the log is  0 | 3 | 4 7 | 6 9 10,  and after the 6 its last part goes
//! ```
//!
//! The deficit of a smaller bin type counts as a sum that requires no level.
//!
//! Late levels have few sums and many states, and early levels the reverse. Where the sums would
//! far outnumber the arcs, those of the early levels are not listed.

use num_integer::gcd;

use super::bits::{BitWord, Bits};
use super::levels::Level;
use super::pattern_counts::PatternCounts;
use super::sum_sets::{DenseSums, SparseSums, SumSet};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::problem::Problem;

/// Up to this capacity, over all dimensions and in units of the common divisor, sums are bits.
const DENSE_CAPACITY: u64 = 1 << 26;
/// Past that capacity, sums may be exponentially many, and only this many are listed in all.
const SPARSE_SUMS: usize = 1 << 18;
/// A table with an entry for every amount pays up to so many amounts for each sum.
const PLACES_PER_SUM: usize = 16;
/// So many sums are always worth listing.
const FEW_SUMS: usize = 1 << 10;

/// A sum's position on the [`SumScale`].
pub(super) type SumIndex = u32;

pub(super) struct SubsetSums {
    pub scale: SumScale,
    /// The sums that are not yet removed. Zero never is.
    live: Bits,
    /// The live sums in the order in which they were found, which is the reverse of their removal.
    log: Vec<BitWord>,
    requirements: Vec<Requirement>,
    /// The sums are known for this level and later ones.
    pub first_level: usize,
}

/// The sums from `start` in the log, up to the next requirement's, can be reached with `copies` of
/// `level` and any of the later levels, but not with less.
#[derive(Clone, Copy)]
struct Requirement {
    start: u32,
    level: u32,
    copies: u32,
}

/// The amounts that may be sums, in ascending order and in multiples of `unit`.
pub(super) struct SumScale {
    pub unit: u64,
    /// How many there are.
    pub places: usize,
    /// The amounts, unless they are simply all numbers below `places`.
    listed: Vec<u64>,
}

impl SumScale {
    #[inline]
    pub fn amount(&self, place: SumIndex) -> u64 {
        self.listed.get(place as usize).copied().unwrap_or(place.into())
    }

    /// The highest place whose amount is at most `amount`, which is within the capacity.
    #[inline]
    pub fn place(&self, amount: u64) -> SumIndex {
        if self.listed.is_empty() {
            return amount as SumIndex;
        }
        self.listed.partition_point(|&listed| listed <= amount) as SumIndex - 1
    }
}

/// Which sums are listed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listing {
    All,
    /// In a problem of one dimension, those that a state can be lifted to. After its first piece a
    /// bin has less room than its capacity. Above that room, only each level's highest sum is needed.
    Reachable,
}

impl SubsetSums {
    /// The sums of dimension `d`.
    pub fn new(
        problem: &Problem,
        levels: &[Level],
        d: usize,
        listing: Listing,
        counts: &PatternCounts,
        control: &Control,
    ) -> Result<Self> {
        let (unit, capacity) = unit_and_capacity(problem, levels, d);
        let largest = problem.bins.iter().map(|bin| bin.capacity[d]).max().unwrap_or(0);
        let given = problem.bins.iter().map(|bin| (largest - bin.capacity[d]) / unit);
        let dimensions = problem.dimensions();
        let collector = Collector { levels, d, unit, capacity, listing, counts, control };
        if capacity <= DENSE_CAPACITY / (dimensions * dimensions) as u64 {
            let mut set = DenseSums { words: vec![0; capacity as usize / 64 + 1], log: Vec::new() };
            let (requirements, first_level) = collector.run(&mut set, given, usize::MAX)?;
            let scale = SumScale { unit, places: capacity as usize + 1, listed: Vec::new() };
            Ok(Self {
                scale,
                live: Bits::of_words(set.words),
                log: set.log,
                requirements,
                first_level,
            })
        } else {
            let mut set = SparseSums::default();
            let (requirements, first_level) =
                collector.run(&mut set, given, SPARSE_SUMS / dimensions)?;
            Ok(Self::listed(unit, set.log, requirements, first_level))
        }
    }

    /// Sums whose scale has no other amounts than those of the `log`.
    fn listed(
        unit: u64,
        log: Vec<u64>,
        requirements: Vec<Requirement>,
        first_level: usize,
    ) -> Self {
        let mut sorted: Vec<(u64, usize)> = log.into_iter().zip(0..).collect();
        sorted.sort_unstable_by_key(|&(sum, _)| sum);
        let (mut log, mut live) = (vec![BitWord::default(); sorted.len()], Bits::new(sorted.len()));
        for (place, &(_, at)) in (0..).zip(&sorted) {
            log[at] = BitWord::of(place);
            live.insert(place);
        }
        let listed = sorted.iter().map(|&(sum, _)| sum).collect();
        let scale = SumScale { unit, places: sorted.len(), listed };
        Self { scale, live, log, requirements, first_level }
    }

    /// Leaves only the sums on the scale, if they are a small part of its amounts.
    pub fn compact(&mut self) {
        let count =
            |groups: &[BitWord]| groups.iter().map(|it| { it.bits }.count_ones()).sum::<u32>();
        if self.scale.places <= PLACES_PER_SUM * (count(&self.log) as usize).max(FEW_SUMS) {
            return;
        }
        let (mut requirements, mut counted, mut sums) =
            (std::mem::take(&mut self.requirements), 0, 0);
        for requirement in &mut requirements {
            sums += count(&self.log[counted..requirement.start as usize]);
            counted = std::mem::replace(&mut requirement.start, sums) as usize;
        }
        let log = self.log.iter().flat_map(|group| group.numbers()).map(u64::from).collect();
        *self = Self::listed(self.scale.unit, log, requirements, self.first_level);
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.log.as_slice()) + size_of::<Requirement>() * self.requirements.capacity()
    }

    /// The highest live sum that cannot do without `level`, which must be the first one left.
    pub fn highest_needing(&self, level: usize) -> Option<SumIndex> {
        let requirements = self
            .requirements
            .iter()
            .rev()
            .take_while(|requirement| requirement.level as usize == level);
        let groups = &self.log[requirements.last()?.start as usize..];
        groups.iter().map(|group| group.highest()).max()
    }

    /// Removes the sums that need an earlier level, or more than `copies` of this one, and shows
    /// them to `removed`.
    #[inline]
    pub fn restrict(&mut self, level: usize, copies: u64, mut removed: impl FnMut(BitWord)) {
        let out_of_reach =
            |requirement: &mut Requirement| match (requirement.level as usize).cmp(&level) {
                std::cmp::Ordering::Equal => u64::from(requirement.copies) > copies,
                order => order.is_lt(),
            };
        while let Some(requirement) = self.requirements.pop_if(out_of_reach) {
            for group in self.log.drain(requirement.start as usize..) {
                self.live.remove(group);
                removed(group);
            }
        }
    }

    /// The highest live sum that is at most `place`.
    #[inline]
    pub fn floor(&self, place: SumIndex) -> SumIndex {
        self.live.floor(place)
    }

    /// The lowest live sum above `place`.
    pub fn after(&self, place: SumIndex) -> Option<SumIndex> {
        self.live.members_from(place + 1).next()
    }

    /// Each sum with the last level from which on it can be reached, which for a deficit is
    /// `usize::MAX`.
    pub fn last_levels(&self) -> impl Iterator<Item = (SumIndex, usize)> {
        let starts = self
            .requirements
            .iter()
            .map(|requirement| (requirement.start as usize, requirement.level as usize));
        let starts = [(0, usize::MAX)].into_iter().chain(starts);
        let ends = self
            .requirements
            .iter()
            .map(|requirement| requirement.start as usize)
            .chain([self.log.len()]);
        starts.zip(ends).flat_map(|((start, level), end)| {
            self.log[start..end]
                .iter()
                .flat_map(|group| group.numbers())
                .map(move |place| (place, level))
        })
    }
}

/// The divisor that all sums of dimension `d` share, and the largest capacity in that unit.
pub(super) fn unit_and_capacity(problem: &Problem, levels: &[Level], d: usize) -> (u64, u64) {
    let capacity = problem.bins.iter().map(|bin| bin.capacity[d]).max().unwrap_or(0);
    let deficits = problem.bins.iter().map(|bin| capacity - bin.capacity[d]);
    let weights = levels.iter().filter(|level| level.copies > 0).map(|level| level.weight[d]);
    let unit = weights.chain(deficits).fold(0, gcd).max(1);
    (unit, capacity / unit)
}

/// Collects the sums of dimension `d`.
struct Collector<'a> {
    levels: &'a [Level<'a>],
    d: usize,
    unit: u64,
    capacity: u64,
    listing: Listing,
    counts: &'a PatternCounts,
    control: &'a Control,
}

impl Collector<'_> {
    /// Fills `set` from the last level on, as long as that pays and it holds at most `most` sums.
    /// Returns their requirements, and the first level that it got through.
    fn run<S: SumSet>(
        &self,
        set: &mut S,
        given: impl Iterator<Item = u64>,
        mut most: usize,
    ) -> Result<(Vec<Requirement>, usize)> {
        given.for_each(|sum| set.insert(sum));
        let (mut requirements, total) = (Vec::new(), self.levels.len());
        let copies = self.levels.iter().map(|level| level.copies).fold(0, u64::saturating_add);
        let all_copies = usize::try_from(copies).unwrap_or(usize::MAX);
        let (ceilings, mut highest) = (self.ceilings(), set.floor(self.capacity));
        for (index, level) in self.levels.iter().enumerate().rev() {
            let weight = level.weight[self.d] / self.unit;
            if level.copies == 0 || weight == 0 {
                continue;
            }
            let (known, needed, ceiling) = (set.len(), requirements.len(), ceilings[index]);
            if known >= self.counts.before(index) {
                // From here on there are more sums than states. No copy of a level has many more
                // arcs than there are sums now, which bounds the sums that are worth listing.
                let arcs = known.saturating_mul(all_copies);
                most = most.min(arcs.saturating_mul(S::PER_ARC).max(known).max(FEW_SUMS));
            }
            let requirement = |start: usize, copies: u64| Requirement {
                start: start as u32,
                level: index as u32,
                copies: copies.try_into().unwrap_or(u32::MAX),
            };
            let is_cut_off = ceiling < self.capacity;
            let fullest = |set: &S| weight + set.floor(self.capacity - weight);
            let mut with_all_copies = None;
            // Only the sums that the last copy found can lead the next copy to new ones.
            let mut fresh = 0..known;
            for copies in 1..=level.copies {
                if copies % 1024 == 1 || fresh.len() > 1024 {
                    let memory =
                        (set.len() + fresh.len()) * S::BYTES + 2 * size_of_val(&*requirements);
                    let progress = Progress::new("listing sums", total - index, total);
                    self.control.checkpoint(progress.memory(memory))?;
                }
                with_all_copies = (is_cut_off && copies == level.copies).then(|| fullest(set));
                let start = set.len();
                set.extend(fresh, weight, ceiling);
                fresh = start..set.len();
                if set.len() > most {
                    set.forget_from(known);
                    requirements.truncate(needed);
                    return Ok((requirements, index + 1));
                }
                if fresh.is_empty() {
                    break;
                }
                requirements.push(requirement(start, copies));
            }
            if is_cut_off {
                let sum = with_all_copies.unwrap_or_else(|| fullest(set));
                if sum > highest.max(ceiling) {
                    requirements.push(requirement(set.len(), level.copies));
                    set.insert(sum);
                }
                highest = highest.max(sum);
            }
        }
        Ok((requirements, 0))
    }

    /// Per level, the amount up to which all its sums are listed.
    fn ceilings(&self) -> Vec<u64> {
        let after_a_piece = |most: &mut u64, level: &Level| {
            if level.copies > 0 {
                *most = (self.capacity - level.weight[self.d] / self.unit).max(*most);
            }
            Some(*most)
        };
        let least = if self.listing == Listing::All { self.capacity } else { 0 };
        self.levels.iter().scan(least, after_a_piece).collect()
    }
}
