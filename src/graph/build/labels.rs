//! Vectors packed into machine words, so that one instruction compares or adds many dimensions.
//!
//! Each coordinate has a lane, with a spare *guard* bit above it. Setting the guards of `a` and
//! subtracting `b` leaves a guard set just where `a >= b`. The first coordinate takes the highest
//! lane of the first word, so words compare as the vectors do lexicographically.

use std::hash::{BuildHasherDefault, Hasher};

/// Where each coordinate lives. `N` is the number of words if it is known when compiling, else 0.
#[derive(Clone, Debug)]
pub(super) struct Lanes<const N: usize> {
    lanes: Vec<Lane>,
    words: Vec<Word>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lane {
    word: usize,
    shift: u32,
    mask: u64,
}

/// All lanes of a word have the same number of `bits`, not counting the guard.
#[derive(Clone, Copy, Debug)]
struct Word {
    guards: u64,
    bits: u32,
}

impl Word {
    /// Whether `a >= b` in every lane.
    #[inline]
    fn covers(self, a: u64, b: u64) -> bool {
        ((a | self.guards) - b) & self.guards == self.guards
    }

    /// All ones in the lanes where `a >= b`, zeros elsewhere.
    #[inline]
    fn at_least(self, a: u64, b: u64) -> u64 {
        let guards = ((a | self.guards) - b) & self.guards;
        guards - (guards >> self.bits)
    }
}

impl Lane {
    #[inline]
    pub fn get(self, label: &[u64]) -> u64 {
        label[self.word] >> self.shift & self.mask
    }

    /// The lane of the highest `bits` bits of numbers up to `limit`, and how many bits it drops.
    pub fn coarse(self, limit: u64, bits: u32) -> (Self, u32) {
        let dropped = (u64::BITS - limit.leading_zeros()).saturating_sub(bits);
        (Self { shift: self.shift + dropped, mask: self.mask >> dropped, ..self }, dropped)
    }

    #[inline]
    pub fn subtract(self, label: &mut [u64], amount: u64) {
        label[self.word] -= amount << self.shift;
    }
}

impl Lanes<0> {
    /// Lanes for coordinates up to `limits`, each below 2^63.
    pub fn new(limits: &[u64]) -> Self {
        let (mut lanes, mut words) = (Vec::new(), Vec::new());
        let mut rest = limits;
        while !rest.is_empty() {
            let (mut count, mut bits) = (0, 1);
            for limit in rest {
                let wider = bits.max(u64::BITS - limit.leading_zeros());
                if (count + 1) * (wider + 1) > u64::BITS {
                    break;
                }
                (count, bits) = (count + 1, wider);
            }
            let shifts = (0..count).rev().map(|lane| lane * (bits + 1));
            lanes.extend(shifts.clone().map(|shift| Lane {
                word: words.len(),
                shift,
                mask: (1 << bits) - 1,
            }));
            words.push(Word { guards: shifts.map(|shift| 1 << (shift + bits)).sum(), bits });
            rest = &rest[count as usize..];
        }
        Self { lanes, words }
    }

    /// The same lanes, for code compiled for exactly `N` words.
    pub fn fixed<const N: usize>(self) -> Lanes<N> {
        assert_eq!(self.words.len(), N);
        Lanes { lanes: self.lanes, words: self.words }
    }
}

impl<const N: usize> Lanes<N> {
    #[inline]
    pub fn words(&self) -> usize {
        if N == 0 { self.words.len() } else { N }
    }

    #[inline]
    pub fn lane(&self, coordinate: usize) -> Lane {
        let lane = self.lanes[coordinate];
        if N == 1 { Lane { word: 0, ..lane } } else { lane }
    }

    /// The label at `index` among labels stored end to end.
    #[inline]
    pub fn nth<'a>(&self, labels: &'a [u64], index: usize) -> &'a [u64] {
        &labels[index * self.words()..][..self.words()]
    }

    #[inline]
    pub fn nth_mut<'a>(&self, labels: &'a mut [u64], index: usize) -> &'a mut [u64] {
        &mut labels[index * self.words()..][..self.words()]
    }

    /// Missing coordinates are 0.
    pub fn pack(&self, coordinates: impl IntoIterator<Item = u64>) -> Vec<u64> {
        let mut label = vec![0; self.words()];
        for (lane, value) in self.lanes.iter().zip(coordinates) {
            debug_assert!(value <= lane.mask);
            label[lane.word] |= value << lane.shift;
        }
        label
    }

    /// Whether `a <= b` in every coordinate.
    #[inline]
    pub fn fits(&self, a: &[u64], b: &[u64]) -> bool {
        (0..self.words()).all(|at| self.words[at].covers(b[at], a[at]))
    }

    /// Whether `a + b <= c` in every coordinate, given that `b <= c`.
    #[inline]
    pub fn fits_beside(&self, a: &[u64], b: &[u64], c: &[u64]) -> bool {
        (0..self.words()).all(|at| self.words[at].covers(c[at] - b[at], a[at]))
    }

    /// `a = b`.
    #[inline]
    pub fn copy(&self, a: &mut [u64], b: &[u64]) {
        a[..self.words()].copy_from_slice(&b[..self.words()]);
    }

    /// `a += b`, which must not overflow a lane.
    #[inline]
    pub fn add(&self, a: &mut [u64], b: &[u64]) {
        (0..self.words()).for_each(|at| a[at] += b[at]);
    }

    /// `a -= b`, where `b <= a`.
    #[inline]
    pub fn subtract(&self, a: &mut [u64], b: &[u64]) {
        (0..self.words()).for_each(|at| a[at] -= b[at]);
    }

    /// `a = max(a - b, 0)` in every coordinate.
    #[inline]
    pub fn saturating_subtract(&self, a: &mut [u64], b: &[u64]) {
        self.blend(a, b, |a, b, larger| (a & larger) - (b & larger));
    }

    /// `a = max(a, b)` in every coordinate.
    #[inline]
    pub fn raise(&self, a: &mut [u64], b: &[u64]) {
        self.blend(a, b, |a, b, larger| a & larger | b & !larger);
    }

    /// `a = min(a, b)` in every coordinate.
    #[inline]
    pub fn lower(&self, a: &mut [u64], b: &[u64]) {
        self.blend(a, b, |a, b, larger| b & larger | a & !larger);
    }

    #[inline]
    fn blend(&self, a: &mut [u64], b: &[u64], mix: impl Fn(u64, u64, u64) -> u64) {
        let words = self.words();
        for ((a, &b), word) in a[..words].iter_mut().zip(&b[..words]).zip(&self.words[..words]) {
            *a = mix(*a, b, word.at_least(*a, b));
        }
    }
}

/// Numbers distinct labels in the order in which they first come.
///
/// Whether a label is new cannot be predicted, so a general hash table loses most of its time to
/// that branch. This one has none: it appends every label first, and lets an empty slot stand for
/// that last one. So each search ends in a match, and the label stays if it matched itself.
#[derive(Default)]
pub(super) struct Registry {
    /// End to end.
    pub labels: Vec<u64>,
    len: usize,
    /// Numbers, found by linear probing; a power of two of them, at least half [`EMPTY`].
    slots: Vec<u32>,
}

const EMPTY: u32 = u32::MAX;

impl Registry {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Forgets all labels, and prepares for at most `expected` new ones.
    pub fn reset(&mut self, expected: usize) {
        self.labels.clear();
        self.len = 0;
        self.slots.clear();
        self.slots.resize((2 * expected + 1).next_power_of_two(), EMPTY);
    }

    #[inline(always)]
    pub fn number<const N: usize>(&mut self, lanes: &Lanes<N>, label: &[u64]) -> u32 {
        if 2 * self.len >= self.slots.len() {
            self.grow(lanes.words());
        }
        let (label, next) = (lanes.nth(label, 0), self.len as u32);
        self.labels.extend_from_slice(label);
        let mut slot = hash(label) as usize;
        loop {
            slot &= self.slots.len() - 1;
            let number = self.slots[slot].min(next);
            if lanes.nth(&self.labels, number as usize) == label {
                self.slots[slot] = number;
                self.len += usize::from(number == next);
                self.labels.truncate(self.len * lanes.words());
                return number;
            }
            slot += 1;
        }
    }

    #[cold]
    fn grow(&mut self, words: usize) {
        let mask = (2 * self.slots.len()).max(8) - 1;
        self.slots.clear();
        self.slots.resize(mask + 1, EMPTY);
        for (number, label) in (0..).zip(self.labels.chunks_exact(words)) {
            let mut slot = hash(label) as usize & mask;
            while self.slots[slot] != EMPTY {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = number;
        }
    }

    /// Counts the slots twice over, for the moment at which they double.
    pub fn memory(&self) -> usize {
        8 * self.labels.len() + 8 * self.slots.capacity()
    }
}

#[inline]
fn hash(words: &[u64]) -> u64 {
    words.iter().fold(0x243f_6a88_85a3_08d3, |state, &word| {
        let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    })
}

pub(super) type WordHashing = BuildHasherDefault<WordHasher>;

/// A quick hasher for keys made of integers.
#[derive(Default)]
pub(super) struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = hash(&[self.0 ^ word]);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_arithmetic_agrees_with_plain_vectors() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let limits: Vec<u64> =
                (0..rng.usize(1..40)).map(|_| rng.u64(..) >> rng.u32(1..64)).collect();
            let lanes = Lanes::new(&limits);
            let mut vector = || limits.iter().map(|&limit| rng.u64(0..=limit)).collect::<Vec<_>>();
            let (a, b) = (vector(), vector());
            let (packed_a, packed_b) = (lanes.pack(a.clone()), lanes.pack(b.clone()));
            let agrees = |packed: fn(&Lanes<0>, &mut [u64], &[u64]), plain: fn(u64, u64) -> u64| {
                let mut result = packed_a.clone();
                packed(&lanes, &mut result, &packed_b);
                assert_eq!(result, lanes.pack(a.iter().zip(&b).map(|(&a, &b)| plain(a, b))));
            };
            agrees(Lanes::raise, u64::max);
            agrees(Lanes::lower, u64::min);
            agrees(Lanes::saturating_subtract, u64::saturating_sub);
            assert_eq!(lanes.fits(&packed_a, &packed_b), crate::problem::fits(&a, &b));
            assert_eq!(packed_a.cmp(&packed_b), a.cmp(&b));
        }
    }
}
