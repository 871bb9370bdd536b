//! The sets in which [`SubsetSums`](super::sums::SubsetSums) are collected.

use std::ops::Range;

use hashbrown::HashSet;
use multiversion::multiversion;

use super::bits::{BitWord, ones};
use super::registry::WordHashing;

/// Words of the bitset that are shifted, and looked at for new sums, as one.
const BLOCK: usize = 64;

/// The sums found so far, with a log of the order in which they came.
pub(super) trait SumSet {
    /// The memory that an entry of the log takes.
    const BYTES: usize;
    /// About how many entries can be listed in the time that they save on an arc.
    const PER_ARC: usize;

    /// The entries of the log.
    fn len(&self) -> usize;

    /// The highest sum that is at most `amount`.
    fn floor(&self, amount: u64) -> u64;

    /// Adds `sum`, which is within the capacity, if it is new.
    fn insert(&mut self, sum: u64);

    /// Adds the sums up to `ceiling` that `weight` makes with those at `fresh` in the log.
    fn extend(&mut self, fresh: Range<usize>, weight: u64, ceiling: u64);

    /// Cuts the log short, which ends the search.
    fn forget_from(&mut self, len: usize);
}

/// A bit for every amount up to the capacity.
pub(super) struct DenseSums {
    pub words: Vec<u64>,
    pub log: Vec<BitWord>,
}

impl SumSet for DenseSums {
    const BYTES: usize = 16;
    const PER_ARC: usize = 8;

    fn len(&self) -> usize {
        self.log.len()
    }

    fn floor(&self, amount: u64) -> u64 {
        let last = (amount / 64) as u32;
        let within = BitWord { word: last, bits: self.words[last as usize] & up_to(amount) };
        let earlier = &self.words[..last as usize];
        let word = if within.bits != 0 {
            return within.highest().into();
        } else if self.log.len() < earlier.len() / 4 {
            self.log.iter().map(|group| group.word).filter(|&word| word < last).max()
        } else {
            earlier.iter().rposition(|&bits| bits != 0).map(|word| word as u32)
        };
        word.map_or(0, |word| BitWord { word, bits: earlier[word as usize] }.highest().into())
    }

    fn insert(&mut self, sum: u64) {
        self.add(sum as usize / 64, 1 << (sum % 64), sum);
    }

    fn extend(&mut self, fresh: Range<usize>, weight: u64, ceiling: u64) {
        let Some(most) = ceiling.checked_sub(weight) else { return };
        // Shifting every sum is as good, since the older ones lead to nothing new.
        if most as usize / 64 < 8 * fresh.len() {
            return self.shift(weight, ceiling);
        }
        for at in fresh {
            let BitWord { word, bits } = self.log[at];
            let (word, moved) =
                (word as usize + weight as usize / 64, u128::from(bits) << (weight % 64));
            self.add(word, moved as u64, ceiling);
            self.add(word + 1, (moved >> 64) as u64, ceiling);
        }
    }

    fn forget_from(&mut self, len: usize) {
        self.log.truncate(len);
    }
}

impl DenseSums {
    /// Adds `weight` to all sums at once. It goes downwards, so as to read only the old ones.
    fn shift(&mut self, weight: u64, ceiling: u64) {
        let (skip, bits) = (weight as usize / 64, weight % 64);
        let mut end = ceiling as usize / 64 + 1;
        let mut new = [0; BLOCK];
        while end > skip + 1 {
            let start = end.saturating_sub(BLOCK).max(skip + 1);
            let (low, high) = (&self.words[start - skip - 1..], &self.words[start - skip..]);
            for at in ones(shift_block(&mut new, &self.words[start..end], [low, high], bits)) {
                self.add(start + at, new[at], ceiling);
            }
            end = start;
        }
        self.add(skip, self.words[0] << bits, ceiling);
    }

    /// Adds those of the `bits` of a `word` that are new, and at most `ceiling`.
    #[inline]
    fn add(&mut self, word: usize, bits: u64, ceiling: u64) {
        let last = ceiling as usize / 64;
        if word <= last {
            let bits =
                bits & !self.words[word] & if word == last { up_to(ceiling) } else { u64::MAX };
            if bits != 0 {
                self.words[word] |= bits;
                self.log.push(BitWord { word: word as u32, bits });
            }
        }
    }
}

/// In the word of `amount`, the bits up to and including its own.
fn up_to(amount: u64) -> u64 {
    u64::MAX >> (63 - amount % 64)
}

/// Sets `new` to the bits that `old` lacks, of the words `high` shifted up with `low` carried in.
/// Returns a bit for each word that has any.
#[multiversion(targets("x86_64+avx2"))]
fn shift_block(new: &mut [u64; BLOCK], old: &[u64], sources: [&[u64]; 2], bits: u64) -> u64 {
    let ([low, high], mut changed) = (sources, 0);
    for (at, (((new, old), low), high)) in new.iter_mut().zip(old).zip(low).zip(high).enumerate() {
        *new = (high << bits | low >> 1 >> (63 - bits)) & !old;
        changed |= u64::from(*new != 0) << at;
    }
    changed
}

/// A hash set, for capacities too large for bits.
#[derive(Default)]
pub(super) struct SparseSums {
    members: HashSet<u64, WordHashing>,
    pub log: Vec<u64>,
}

impl SumSet for SparseSums {
    const BYTES: usize = 48;
    const PER_ARC: usize = 0;

    fn len(&self) -> usize {
        self.log.len()
    }

    fn floor(&self, amount: u64) -> u64 {
        self.log.iter().copied().filter(|&sum| sum <= amount).fold(0, u64::max)
    }

    fn insert(&mut self, sum: u64) {
        if self.members.insert(sum) {
            self.log.push(sum);
        }
    }

    fn extend(&mut self, fresh: Range<usize>, weight: u64, ceiling: u64) {
        for at in fresh {
            if self.log[at] + weight <= ceiling {
                self.insert(self.log[at] + weight);
            }
        }
    }

    fn forget_from(&mut self, len: usize) {
        self.log.truncate(len);
    }
}
