//! The amounts of room that the remaining levels can fill exactly, in one dimension.
//!
//! *Room* is the largest capacity less the load, so a smaller bin type is a fixed amount that is
//! filled from the start. Lifting a state (line 5 of Algorithm 1) lowers its room to the nearest
//! such sum. The paper solves a knapsack per state for that. Here the sums are found once, from
//! the last level to the first, in a log of what each one needs. A sweep from the first level then
//! only ever *retires* sums, by undoing the log, and a lift is a search in a bitset. Memory is
//! linear in the number of sums, whatever the number of levels.

use std::ops::Range;

use hashbrown::HashSet;
use multiversion::multiversion;
use num_integer::gcd;

use super::bits::{Bits, ones};
use super::labels::WordHashing;
use super::levels::Level;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::problem::Problem;

/// Up to this capacity, over all dimensions and in units of the common divisor, sums are bits.
const DENSE_CAPACITY: u64 = 1 << 26;
/// Past that capacity, sums may be exponentially many, and only this many are listed in all.
const SPARSE_SUMS: usize = 1 << 18;
/// Words of the bitset that are shifted, and looked at for new sums, as one.
const BLOCK: usize = 64;

/// A sum's position on the [`Scale`].
pub(super) type Place = u32;

pub(super) struct Sums {
    pub scale: Scale,
    /// The sums that are not retired. Zero never is.
    live: Bits,
    /// The live sums that need some level, the first to retire last.
    log: Vec<Place>,
    needs: Vec<Need>,
    /// The sums are known for this level and later ones.
    first_level: usize,
}

/// The sums from `start` in the log, up to the next need's, can be reached with `copies` of
/// `level` and any of the later levels, but not with less.
#[derive(Clone, Copy)]
struct Need {
    start: u32,
    level: u32,
    copies: u32,
}

/// The amounts that may be sums, in ascending order and in multiples of `unit`.
pub(super) struct Scale {
    pub unit: u64,
    /// How many there are.
    pub places: usize,
    /// The amounts, unless they are simply all numbers below `places`.
    listed: Vec<u64>,
}

impl Scale {
    #[inline]
    pub fn amount(&self, place: Place) -> u64 {
        self.listed.get(place as usize).copied().unwrap_or(place.into())
    }

    /// The highest place whose amount is at most `amount`, which is within the capacity.
    #[inline]
    pub fn place(&self, amount: u64) -> Place {
        if self.listed.is_empty() {
            return amount as Place;
        }
        self.listed.partition_point(|&listed| listed <= amount) as Place - 1
    }
}

impl Sums {
    pub fn new(problem: &Problem, levels: &[Level], d: usize, control: &Control) -> Result<Self> {
        let capacity = problem.bins.iter().map(|bin| bin.capacity[d]).max().unwrap_or(0);
        let shortfalls = problem.bins.iter().map(|bin| capacity - bin.capacity[d]);
        let weights = levels.iter().filter(|level| level.copies > 0).map(|level| level.weight[d]);
        let unit = weights.chain(shortfalls.clone()).fold(0, gcd).max(1);
        let (capacity, given) = (capacity / unit, shortfalls.map(|amount| amount / unit));
        let dimensions = problem.dimensions();
        let search = Search { levels, d, unit, control };
        if capacity <= DENSE_CAPACITY / (dimensions * dimensions) as u64 {
            let mut set =
                Dense { capacity, words: vec![0; capacity as usize / 64 + 1], log: Vec::new() };
            let (needs, first_level) = search.run(&mut set, given, usize::MAX)?;
            let scale = Scale { unit, places: capacity as usize + 1, listed: Vec::new() };
            Ok(Self { scale, live: Bits::of_words(set.words), log: set.log, needs, first_level })
        } else {
            let mut set = Sparse { capacity, members: HashSet::default(), log: Vec::new() };
            let (needs, first_level) = search.run(&mut set, given, SPARSE_SUMS / dimensions)?;
            let mut sorted: Vec<(u64, usize)> = set.log.into_iter().zip(0..).collect();
            sorted.sort_unstable_by_key(|&(sum, _)| sum);
            let (mut log, mut live) = (vec![0; sorted.len()], Bits::new(sorted.len()));
            for (place, &(_, at)) in (0..).zip(&sorted) {
                log[at] = place;
                live.insert(place);
            }
            let listed = sorted.iter().map(|&(sum, _)| sum).collect();
            let scale = Scale { unit, places: sorted.len(), listed };
            Ok(Self { scale, live, log, needs, first_level })
        }
    }

    pub fn memory(&self) -> usize {
        let lists = 8 * self.scale.listed.len() + 4 * self.log.capacity();
        lists + size_of::<Need>() * self.needs.capacity() + self.live.memory()
    }

    /// Whether all sums of `level` and the later levels are listed.
    pub fn covers(&self, level: usize) -> bool {
        level >= self.first_level
    }

    /// The live sums that cannot do without `level`, which must be the first one left.
    pub fn needing(&self, level: usize) -> &[Place] {
        let needs = self.needs.iter().rev().take_while(|need| need.level as usize == level);
        needs.last().map_or(&[], |need| &self.log[need.start as usize..])
    }

    /// Retires the sums that need an earlier level, or more than `copies` of this one. Returns
    /// whether there were any.
    #[inline]
    pub fn restrict(&mut self, level: usize, copies: u64) -> bool {
        let out_of_reach = |need: &mut Need| match (need.level as usize).cmp(&level) {
            std::cmp::Ordering::Equal => u64::from(need.copies) > copies,
            order => order.is_lt(),
        };
        let before = self.log.len();
        while let Some(need) = self.needs.pop_if(out_of_reach) {
            self.log.drain(need.start as usize..).for_each(|place| _ = self.live.remove(place));
        }
        self.log.len() < before
    }

    /// The highest live sum that is at most `place`.
    #[inline]
    pub fn floor(&self, place: Place) -> Place {
        self.live.floor(place)
    }

    /// The lowest live sum above `place`.
    pub fn after(&self, place: Place) -> Option<Place> {
        self.live.members_from(place + 1).next()
    }

    /// `room` lowered to a live sum.
    #[inline]
    pub fn lift(&self, room: u64) -> u64 {
        let Scale { unit, .. } = self.scale;
        let units = if unit == 1 { room } else { room / unit };
        self.scale.amount(self.floor(self.scale.place(units))) * unit
    }
}

/// The search for the sums of dimension `d`.
struct Search<'a> {
    levels: &'a [Level<'a>],
    d: usize,
    unit: u64,
    control: &'a Control,
}

impl Search<'_> {
    /// Fills `set` from the last level on, as long as it holds at most `most` sums. Returns their
    /// needs, and the first level that it got through.
    fn run<S: SumSet>(
        &self,
        set: &mut S,
        given: impl Iterator<Item = u64>,
        most: usize,
    ) -> Result<(Vec<Need>, usize)> {
        given.for_each(|sum| set.insert(sum));
        let (mut needs, total) = (Vec::new(), self.levels.len());
        for (index, level) in self.levels.iter().enumerate().rev() {
            let weight = level.weight[self.d] / self.unit;
            let (known, needed) = (set.len(), needs.len());
            // Only the sums that the last copy found can lead the next copy to new ones.
            let mut fresh = 0..known;
            for copies in (1..=level.copies).take_while(|_| weight > 0) {
                if copies % 1024 == 1 || fresh.len() > 1024 {
                    let memory = (set.len() + fresh.len()) * S::BYTES + 2 * size_of_val(&*needs);
                    let progress = Progress::new("listing sums", total - index, total);
                    self.control.checkpoint(progress.memory(memory))?;
                }
                let start = set.len();
                set.extend(fresh, weight);
                fresh = start..set.len();
                if set.len() > most {
                    set.forget_from(known);
                    needs.truncate(needed);
                    return Ok((needs, index + 1));
                }
                if fresh.is_empty() {
                    break;
                }
                needs.push(Need {
                    start: start as u32,
                    level: index as u32,
                    copies: copies as u32,
                });
            }
        }
        Ok((needs, 0))
    }
}

/// The sums found so far, with a log of the order in which they came.
trait SumSet {
    /// The memory that a sum takes.
    const BYTES: usize;

    fn len(&self) -> usize;

    /// Adds `sum` if it is new and within the capacity.
    fn insert(&mut self, sum: u64);

    /// Adds the sums that `weight` makes with those at `fresh` in the log.
    fn extend(&mut self, fresh: Range<usize>, weight: u64);

    /// Cuts the log short, which ends the search.
    fn forget_from(&mut self, len: usize);
}

struct Dense {
    capacity: u64,
    words: Vec<u64>,
    log: Vec<Place>,
}

impl SumSet for Dense {
    const BYTES: usize = 8;

    fn len(&self) -> usize {
        self.log.len()
    }

    #[inline]
    fn insert(&mut self, sum: u64) {
        let (at, bit) = (sum as usize / 64, 1 << (sum % 64));
        if sum <= self.capacity && self.words[at] & bit == 0 {
            self.words[at] |= bit;
            self.log.push(sum as Place);
        }
    }

    fn extend(&mut self, fresh: Range<usize>, weight: u64) {
        // Shifting every sum is as good, since the older ones lead to nothing new.
        if self.words.len() - weight as usize / 64 < 4 * fresh.len() {
            return self.shift(weight);
        }
        fresh.for_each(|at| self.insert(u64::from(self.log[at]) + weight));
    }

    fn forget_from(&mut self, len: usize) {
        self.log.truncate(len);
    }
}

impl Dense {
    /// Adds `weight` to all sums at once. It goes downwards, so as to read only the old ones.
    fn shift(&mut self, weight: u64) {
        let (skip, bits) = (weight as usize / 64, weight % 64);
        let mut within = u64::MAX >> (63 - self.capacity % 64);
        let mut end = self.words.len();
        let mut block = [0; BLOCK];
        while end > skip + 1 {
            let start = end.saturating_sub(BLOCK).max(skip + 1);
            let (new, old) = (&mut block[..end - start], &self.words[start..end]);
            let (low, high) = (&self.words[start - skip - 1..], &self.words[start - skip..]);
            let any = shift_block(new, old, [low, high], bits);
            new[end - start - 1] &= std::mem::replace(&mut within, u64::MAX);
            if any {
                let changed = new.iter().rfold(0, |bits, &new| bits << 1 | u64::from(new != 0));
                ones(changed).for_each(|at| self.add(start + at, new[at]));
            }
            end = start;
        }
        self.add(skip, self.words[0] << bits & !self.words[skip] & within);
    }

    #[inline]
    fn add(&mut self, at: usize, new: u64) {
        self.words[at] |= new;
        ones(new).for_each(|bit| self.log.push((64 * at + bit) as Place));
    }
}

/// Sets `new` to the bits that `old` lacks, of the words `high` shifted up with `low` carried in.
/// Returns whether there are any.
#[multiversion(targets("x86_64+avx2"))]
fn shift_block(new: &mut [u64], old: &[u64], sources: [&[u64]; 2], bits: u64) -> bool {
    let ([low, high], mut any) = (sources, 0);
    for (((new, old), low), high) in new.iter_mut().zip(old).zip(low).zip(high) {
        *new = (high << bits | low >> 1 >> (63 - bits)) & !old;
        any |= *new;
    }
    any != 0
}

struct Sparse {
    capacity: u64,
    members: HashSet<u64, WordHashing>,
    log: Vec<u64>,
}

impl SumSet for Sparse {
    const BYTES: usize = 48;

    fn len(&self) -> usize {
        self.log.len()
    }

    fn insert(&mut self, sum: u64) {
        if sum <= self.capacity && self.members.insert(sum) {
            self.log.push(sum);
        }
    }

    fn extend(&mut self, fresh: Range<usize>, weight: u64) {
        fresh.for_each(|at| self.insert(self.log[at] + weight));
    }

    fn forget_from(&mut self, len: usize) {
        self.log.truncate(len);
    }
}
