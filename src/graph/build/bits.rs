//! Sets of small numbers, as bits.

/// The positions of the set bits, ascending.
#[inline]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// Some numbers that share a word of a bitset.
#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
pub(super) struct BitWord {
    pub word: u32,
    pub bits: u64,
}

impl BitWord {
    pub fn of(number: u32) -> Self {
        Self { word: number / 64, bits: 1 << (number % 64) }
    }

    pub fn numbers(self) -> impl Iterator<Item = u32> {
        ones(self.bits).map(move |bit| 64 * self.word + bit as u32)
    }

    /// The highest of the numbers, of which there must be one.
    pub fn highest(self) -> u32 {
        64 * self.word + { self.bits }.ilog2()
    }
}

/// A bitset with a second tier that marks its occupied words, so that searches cross gaps quickly.
pub(super) struct Bits {
    words: Vec<u64>,
    occupied: Vec<u64>,
}

impl Bits {
    /// An empty set for numbers below `limit`.
    pub fn new(limit: usize) -> Self {
        Self { words: vec![0; limit.div_ceil(64)], occupied: vec![0; limit.div_ceil(64 * 64)] }
    }

    pub fn of_words(words: Vec<u64>) -> Self {
        let summary =
            |block: &[u64]| block.iter().rfold(0, |bits, &word| bits << 1 | u64::from(word != 0));
        Self { occupied: words.chunks(64).map(summary).collect(), words }
    }

    /// Whether `number` was absent.
    #[inline]
    pub fn insert(&mut self, number: u32) -> bool {
        let (at, bit) = (number as usize / 64, 1 << (number % 64));
        let is_new = self.words[at] & bit == 0;
        if is_new {
            self.words[at] |= bit;
            self.occupied[at / 64] |= 1 << (at % 64);
        }
        is_new
    }

    /// The members among `group`, if there are any.
    #[inline]
    pub fn among(&self, group: BitWord) -> Option<BitWord> {
        let bits = self.words[group.word as usize] & group.bits;
        (bits != 0).then_some(BitWord { bits, ..group })
    }

    #[inline]
    pub fn remove(&mut self, group: BitWord) {
        let at = group.word as usize;
        self.words[at] &= !group.bits;
        self.occupied[at / 64] &= !(u64::from(self.words[at] == 0) << (at % 64));
    }

    /// The highest member that is at most `number`. There must be one.
    #[inline]
    pub fn floor(&self, number: u32) -> u32 {
        match self.words[number as usize / 64] << (63 - number % 64) {
            0 => self.highest_before(number as usize / 64),
            word => number - word.leading_zeros(),
        }
    }

    fn highest_before(&self, word: usize) -> u32 {
        let mut block = word / 64;
        let mut occupied = self.occupied[block] & ((1 << (word % 64)) - 1);
        while occupied == 0 {
            block -= 1;
            occupied = self.occupied[block];
        }
        let at = 64 * block + occupied.ilog2() as usize;
        64 * at as u32 + self.words[at].ilog2()
    }

    /// The members from `lowest` up, ascending.
    pub fn members_from(&self, lowest: u32) -> impl Iterator<Item = u32> {
        let first = lowest as usize / 64;
        let blocks = self.occupied.iter().enumerate().skip(first / 64);
        let words = blocks.flat_map(|(block, &bits)| ones(bits).map(move |bit| 64 * block + bit));
        words.filter(move |&at| at >= first).flat_map(move |at| {
            let wanted = u64::MAX << if at == first { lowest % 64 } else { 0 };
            ones(self.words[at] & wanted).map(move |bit| (64 * at + bit) as u32)
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_an_ordered_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        for limit in [2, 64, 65, 300, 20_000] {
            let (mut bits, mut set) = (Bits::new(limit as usize), BTreeSet::from([0]));
            bits.insert(0);
            for _ in 0..300 {
                let (new, probe) = (rng.u32(1..limit), rng.u32(0..limit));
                assert_eq!(bits.insert(new), set.insert(new));
                let old = bits.floor(rng.u32(0..limit)).max(1) + rng.u32(0..2);
                if old < limit {
                    assert_eq!(bits.among(BitWord::of(old)).map(BitWord::highest), set.take(&old));
                    bits.remove(BitWord::of(old));
                }
                let floor = *set.range(..=probe).next_back().unwrap();
                assert_eq!(Bits::of_words(bits.words.clone()).floor(probe), floor);
                assert_eq!(bits.floor(probe), floor);
                assert!(bits.members_from(probe).eq(set.range(probe..).copied()));
            }
        }
    }
}
