//! Vectors packed into machine words, so that one instruction compares or adds many dimensions.
//!
//! Each coordinate has a *lane* of bits, with a spare *guard* bit above it. Setting the guards of `a`
//! and subtracting `b` leaves a guard set just where `a >= b`, and no lane borrows from the next:
//!
//! ```text
//! a = (5, 2)    1 101  1 010
//! b = (3, 6)    0 011  0 110
//!               1 010  0 100    the second guard is gone, so b does not fit a
//! ```
//!
//! A coordinate that is only ever 0 or 1 is a *flag*: one bit, with no guard. The first coordinate
//! takes the highest lane of the first word, so words compare as the vectors do lexicographically.
//!
//! Code is compiled for labels of one word, of two, of four, and of any multiple of four. Those go
//! four words at a time, without a branch, which the compiler turns into vector instructions.

use std::array::from_fn;
use std::ops::{Deref, DerefMut};

/// The words in a vector register.
const QUAD: usize = 4;

/// Where each coordinate lives. `N` is the number of words if it is known when compiling, else 0.
#[derive(Clone, Debug)]
pub(super) struct Lanes<const N: usize> {
    lanes: Vec<Lane>,
    /// The layout of the words: here if `N` is their number, and else in `quads`.
    words: [LaneWord; N],
    quads: Vec<Quad>,
}

/// The fields of four [`LaneWord`]s, so that each loads at once.
#[derive(Clone, Copy, Debug)]
struct Quad {
    guards: [u64; QUAD],
    flags: [u64; QUAD],
    bits: [u64; QUAD],
}

impl Quad {
    #[inline(always)]
    fn word(&self, at: usize) -> LaneWord {
        LaneWord { guards: self.guards[at], flags: self.flags[at], bits: self.bits[at] }
    }
}

/// An owned label, which is not on the heap unless `N` is 0.
#[derive(Clone)]
pub(super) struct Label<const N: usize> {
    words: [u64; N],
    long: Vec<u64>,
}

impl<const N: usize> Deref for Label<N> {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        if N == 0 { &self.long } else { &self.words }
    }
}

impl<const N: usize> DerefMut for Label<N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        if N == 0 { &mut self.long } else { &mut self.words }
    }
}

/// The first two words of eight labels, laid out to be compared with one label at once.
#[derive(Clone, Copy, Default)]
pub(super) struct EightLabels([[u64; EightLabels::LABELS]; 2]);

impl EightLabels {
    pub const LABELS: usize = 8;

    #[inline(always)]
    pub fn set(&mut self, at: usize, label: &[u64]) {
        self.0.iter_mut().zip(label).for_each(|(words, &word)| words[at] = word);
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lane {
    word: usize,
    shift: u32,
    mask: u64,
}

/// All guarded lanes of a word have the same number of `bits`, not counting the guard.
#[derive(Clone, Copy, Debug, Default)]
struct LaneWord {
    guards: u64,
    flags: u64,
    bits: u64,
}

impl LaneWord {
    /// The guards and flags of the lanes where `a < b`.
    #[inline(always)]
    fn below(self, a: u64, b: u64) -> u64 {
        !((a | self.guards | self.flags) - b) & self.guards | !a & b & self.flags
    }

    /// All ones in the lanes where `a < b`, zeros elsewhere.
    #[inline(always)]
    fn lanes_below(self, a: u64, b: u64) -> u64 {
        let below = self.below(a, b);
        below - ((below & self.guards) >> (self.bits % 64))
    }
}

impl Lane {
    #[inline(always)]
    pub fn get(self, label: &[u64]) -> u64 {
        self.window(label) & self.mask
    }

    /// The coordinate in the lowest bits, with the earlier lanes of its word still above it.
    #[inline(always)]
    pub fn window(self, label: &[u64]) -> u64 {
        label[if label.len() == 1 { 0 } else { self.word }] >> self.shift
    }

    /// The coordinate in a [`Self::window`].
    pub fn in_window(self, window: u64) -> u64 {
        window & self.mask
    }

    /// The lane of the highest `bits` bits of numbers up to `limit`, and how many bits it drops.
    pub fn coarse(self, limit: u64, bits: u32) -> (Self, u32) {
        let dropped = (u64::BITS - limit.leading_zeros()).saturating_sub(bits);
        (Self { shift: self.shift + dropped, mask: self.mask >> dropped, ..self }, dropped)
    }

    pub fn add(self, label: &mut [u64], amount: u64) {
        label[self.word] += amount << self.shift;
    }

    /// Sets a flag.
    pub fn set(self, label: &mut [u64]) {
        label[self.word] |= 1 << self.shift;
    }

    /// The bits of a label before a flag's, counted from the highest of the first word.
    pub fn place(self) -> usize {
        u64::BITS as usize * self.word + (u64::BITS - 1 - self.shift) as usize
    }

    #[inline(always)]
    pub fn subtract(self, label: &mut [u64], amount: u64) {
        label[if label.len() == 1 { 0 } else { self.word }] -= amount << self.shift;
    }
}

impl Lanes<0> {
    /// Lanes for coordinates up to `limits`, each below 2^63.
    pub fn new(limits: &[u64]) -> Self {
        let (mut lanes, mut words) = (Vec::new(), Vec::new());
        let mut rest = limits;
        while !rest.is_empty() {
            let (mut guarded, mut flags, mut bits) = (0, 0, 0);
            for &limit in rest {
                let grown = match limit {
                    0 | 1 => (guarded, flags + 1, bits),
                    _ => (guarded + 1, flags, bits.max(limit.ilog2() + 1)),
                };
                if grown.0 * (grown.2 + 1) + grown.1 > u64::BITS {
                    break;
                }
                (guarded, flags, bits) = grown;
            }
            let own = rest.split_off(..(guarded + flags) as usize).expect("they were counted");
            let width = guarded * (bits + 1) + flags;
            words.push(lay_out(own, words.len(), width, bits, &mut lanes));
        }
        let quad = |words: &[LaneWord]| {
            let word = |at: usize| words.get(at).copied().unwrap_or_default();
            Quad {
                guards: from_fn(|at| word(at).guards),
                flags: from_fn(|at| word(at).flags),
                bits: from_fn(|at| word(at).bits),
            }
        };
        Self { lanes, words: [], quads: words.chunks(QUAD).map(quad).collect() }
    }

    /// The words that hold any coordinate.
    pub fn used_words(&self) -> usize {
        self.lanes.last().map_or(0, |lane| lane.word + 1)
    }

    /// The same lanes, for code compiled for `N` words.
    pub fn fixed<const N: usize>(self) -> Lanes<N> {
        assert!(self.used_words() <= N && N <= QUAD);
        Lanes { words: from_fn(|at| self.quads[0].word(at)), lanes: self.lanes, quads: Vec::new() }
    }
}

/// Adds `lanes` for `limits`, in the lowest `width` bits of the word at `index`.
fn lay_out(limits: &[u64], index: usize, width: u32, bits: u32, lanes: &mut Vec<Lane>) -> LaneWord {
    let (mut word, mut shift) = (LaneWord { bits: bits.into(), ..LaneWord::default() }, width);
    for &limit in limits {
        shift -= 1;
        if limit <= 1 {
            word.flags |= 1 << shift;
            lanes.push(Lane { word: index, shift, mask: 1 });
        } else {
            word.guards |= 1 << shift;
            shift -= bits;
            lanes.push(Lane { word: index, shift, mask: (1 << bits) - 1 });
        }
    }
    word
}

impl<const N: usize> Lanes<N> {
    #[inline(always)]
    pub fn words(&self) -> usize {
        if N == 0 { QUAD * self.quads.len() } else { N }
    }

    #[inline]
    pub fn lane(&self, coordinate: usize) -> Lane {
        self.lanes[coordinate]
    }

    pub fn coordinates(&self) -> usize {
        self.lanes.len()
    }

    /// So many labels end to end.
    pub fn zeros(&self, count: usize) -> Vec<u64> {
        vec![0; count * self.words()]
    }

    #[inline(always)]
    pub fn zero(&self) -> Label<N> {
        Label { words: [0; N], long: if N == 0 { vec![0; self.words()] } else { Vec::new() } }
    }

    /// The label at `index` among labels stored end to end.
    #[inline(always)]
    pub fn nth<'a, T>(&self, labels: &'a [T], index: usize) -> &'a [T] {
        let start = index * self.words();
        if N == 1 {
            std::slice::from_ref(&labels[index])
        } else {
            &labels[start..start + self.words()]
        }
    }

    #[inline(always)]
    pub fn nth_mut<'a>(&self, labels: &'a mut [u64], index: usize) -> &'a mut [u64] {
        let start = index * self.words();
        if N == 1 {
            std::slice::from_mut(&mut labels[index])
        } else {
            &mut labels[start..start + self.words()]
        }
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
    #[inline(always)]
    pub fn fits(&self, a: &[u64], b: &[u64]) -> bool {
        self.none([a, b], |[a, b], word| word.below(b, a))
    }

    /// A bit for each of the first `count` labels, below 64, whose first two words fit `room`.
    #[inline(always)]
    pub fn may_fit(&self, labels: &[EightLabels], count: usize, room: &[u64]) -> u64 {
        let mut fitting = 0;
        for (index, EightLabels(words)) in
            labels.iter().enumerate().take(count.div_ceil(EightLabels::LABELS))
        {
            let mut below = [0; EightLabels::LABELS];
            for at in 0..self.words().min(2) {
                let word = if N == 0 { self.quads[0].word(at) } else { self.words[at] };
                for (below, &own) in below.iter_mut().zip(&words[at]) {
                    *below |= word.below(room[at], own);
                }
            }
            let mut bits = 0u8;
            for (at, below) in below.into_iter().enumerate() {
                bits |= u8::from(below == 0) << at;
            }
            fitting |= u64::from(bits) << (EightLabels::LABELS * index);
        }
        fitting & ((1 << count) - 1)
    }

    /// Whether `a + b <= c` in every coordinate, given that `b <= c`.
    #[inline(always)]
    pub fn fits_beside(&self, a: &[u64], b: &[u64], c: &[u64]) -> bool {
        self.none([a, b, c], |[a, b, c], word| word.below(c - b, a))
    }

    #[inline(always)]
    pub fn equal(&self, a: &[u64], b: &[u64]) -> bool {
        self.none([a, b], |[a, b], _| a ^ b)
    }

    /// Whether `bits` is zero for each word of the `labels`.
    #[inline(always)]
    fn none<const M: usize>(
        &self,
        labels: [&[u64]; M],
        bits: impl Fn([u64; M], LaneWord) -> u64,
    ) -> bool {
        let mut any = [0; QUAD];
        for (at, &word) in self.words.iter().enumerate() {
            any[0] |= bits(
                from_fn(
                    #[inline(always)]
                    |label| labels[label][at],
                ),
                word,
            );
        }
        if N == 0 {
            // Further words are mostly conflicts, and the sizes in the first decide most often.
            if bits(
                from_fn(
                    #[inline(always)]
                    |label| labels[label][0],
                ),
                self.quads[0].word(0),
            ) != 0
            {
                return false;
            }
            let labels: [&[[u64; QUAD]]; M] = from_fn(
                #[inline(always)]
                |at| &labels[at].as_chunks().0[..self.quads.len()],
            );
            for (index, quad) in self.quads.iter().enumerate() {
                for (at, any) in any.iter_mut().enumerate() {
                    *any |= bits(
                        from_fn(
                            #[inline(always)]
                            |label| labels[label][index][at],
                        ),
                        quad.word(at),
                    );
                }
            }
        }
        any[0] | any[1] | any[2] | any[3] == 0
    }

    /// `a = b`.
    #[inline(always)]
    pub fn copy(&self, a: &mut [u64], b: &[u64]) {
        self.nth_mut(a, 0).copy_from_slice(self.nth(b, 0));
    }

    /// `a += b`, which must not overflow a lane.
    #[inline(always)]
    pub fn add(&self, a: &mut [u64], b: &[u64]) {
        self.update(a, b, |a, b, _| a + b);
    }

    /// `a -= times * b`, where that is at most `a`.
    #[inline(always)]
    pub fn subtract(&self, a: &mut [u64], times: u64, b: &[u64]) {
        if N == 0 && times == 1 {
            return self.update(a, b, |a, b, _| a - b);
        }
        self.update(a, b, |a, b, _| a - times * b);
    }

    /// Sets the `flags` in `a`.
    #[inline(always)]
    pub fn set(&self, a: &mut [u64], flags: &[u64]) {
        self.update(a, flags, |a, flags, _| a | flags);
    }

    /// Clears the `flags` in `a`.
    #[inline(always)]
    pub fn clear(&self, a: &mut [u64], flags: &[u64]) {
        self.update(a, flags, |a, flags, _| a & !flags);
    }

    /// `a = max(a - b, 0)` in every coordinate.
    #[inline(always)]
    pub fn saturating_subtract(&self, a: &mut [u64], b: &[u64]) {
        self.update(a, b, |a, b, below| (a & !below) - (b & !below));
    }

    /// `a = max(a, b)` in every coordinate.
    #[inline(always)]
    pub fn raise(&self, a: &mut [u64], b: &[u64]) {
        self.update(a, b, |a, b, below| a & !below | b & below);
    }

    /// `a = min(a, b)` in every coordinate.
    #[inline(always)]
    pub fn lower(&self, a: &mut [u64], b: &[u64]) {
        self.update(a, b, |a, b, below| a & below | b & !below);
    }

    /// Replaces each word of `a` by `mix` of it, the word of `b`, and the lanes where `a < b`.
    #[inline(always)]
    fn update(&self, a: &mut [u64], b: &[u64], mix: impl Fn(u64, u64, u64) -> u64) {
        for (at, word) in self.words.iter().enumerate() {
            a[at] = mix(a[at], b[at], word.lanes_below(a[at], b[at]));
        }
        if N == 0 {
            let quads = a.as_chunks_mut::<QUAD>().0.iter_mut().zip(b.as_chunks::<QUAD>().0);
            for ((to, &b), &quad) in quads.zip(&self.quads) {
                let mut a = *to;
                for at in 0..QUAD {
                    a[at] = mix(a[at], b[at], quad.word(at).lanes_below(a[at], b[at]));
                }
                *to = a;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_arithmetic_agrees_with_plain_vectors() {
        for seed in 0..2000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (count, widest) = (rng.usize(1..90), rng.u32(1..64));
            let limit = |_| rng.u64(..) >> (64 - widest) >> rng.u32(..widest);
            let limits: Vec<u64> = (0..count).map(limit).collect();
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
            let mut eights = [EightLabels::default(); 2];
            eights[1].set(2, &packed_a);
            let may_fit = lanes.may_fit(&eights, 11, &packed_b);
            let early = |d: &usize| lanes.lane(*d).word < 2;
            let fits_early = (0..count).filter(early).all(|d| a[d] <= b[d]);
            assert_eq!(may_fit, 0x3ff | u64::from(fits_early) << 10);
            assert_eq!(packed_a.cmp(&packed_b), a.cmp(&b));
        }
    }

    #[test]
    fn a_flag_takes_one_bit() {
        assert_eq!(Lanes::new(&[1; 128]).used_words(), 2);
        assert_eq!(Lanes::new(&[[1000].as_slice(), &[1; 53]].concat()).used_words(), 1);
    }
}
