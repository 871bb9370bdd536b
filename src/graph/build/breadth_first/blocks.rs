//! Sorted entries of a Pareto front, laid out to be compared with a room by vector instructions.

use std::array::from_fn;

use super::pareto::Entry;
use super::point::Point;

/// The entries in a block.
pub(super) const WIDTH: usize = 32;
/// An index tells places apart by this many of their highest bits.
const INDEX_BITS: u32 = 10;
/// Set in the difference of two fields if it is negative.
const SIGN: u16 = 1 << 15;

/// Some entries, field by field.
#[repr(align(64))]
pub(super) struct EntryBlock {
    /// By the axes of the grid.
    places: [[u16; WIDTH]; 3],
    suffixes: [u16; WIDTH],
}

impl EntryBlock {
    /// Up to [`WIDTH`] entries of the front of `axis`. The last is repeated to fill the block.
    pub fn new(entries: &[Entry], axis: usize) -> Self {
        let mut all = [entries[entries.len() - 1]; WIDTH];
        all[..entries.len()].copy_from_slice(entries);
        let places = from_fn(|d| all.map(|entry| entry.place(d + 3 - axis)));
        Self { places, suffixes: all.map(Entry::suffix) }
    }

    /// The highest place on `axis` of an entry that fits `room` within this `suffix`, if any does.
    #[inline(always)]
    pub fn highest(&self, axis: usize, room: Point<3>, suffix: u16) -> Option<u16> {
        let mut highest = i16::MIN;
        for at in 0..WIDTH {
            let misfit = (self.spare(at, room) | suffix.wrapping_sub(self.suffixes[at])) & SIGN;
            highest = highest.max((misfit | self.places[axis][at]).cast_signed());
        }
        highest.try_into().ok()
    }

    /// The least suffix of an entry that fits `room` and fills it on `axis`; else more than any suffix.
    #[inline(always)]
    pub fn least_suffix(&self, axis: usize, room: Point<3>) -> u16 {
        let mut least = u16::MAX;
        for at in 0..WIDTH {
            let misfit =
                (self.spare(at, room) | self.places[axis][at].wrapping_sub(room.0[axis])) & SIGN;
            least = least.min(misfit | self.suffixes[at]);
        }
        least
    }

    #[inline(always)]
    pub fn lowest(&self, axis: usize) -> u16 {
        self.places[axis][0]
    }

    /// Has the [`SIGN`] unless the entry `at` fits `room`.
    #[inline(always)]
    fn spare(&self, at: usize, room: Point<3>) -> u16 {
        let spare = |d: usize| room.0[d].wrapping_sub(self.places[d][at]);
        spare(0) | spare(1) | spare(2)
    }
}

/// Says where a search from the highest place down may start, among some blocks.
pub(super) struct Index {
    pub first_block: usize,
    /// Per axis, the low bits that a place loses.
    dropped: [u32; 3],
    /// Per axis and place, the last block with an entry that takes no more.
    lasts: Box<[[u16; 1 << INDEX_BITS]; 3]>,
}

impl Index {
    pub const MEMORY: usize = (3 * size_of::<u16>()) << INDEX_BITS;

    /// The index of the `blocks` from `first_block` on. There are at most 2^16.
    pub fn new(blocks: &[EntryBlock], first_block: usize, capacity: Point<3>) -> Self {
        let dropped =
            capacity.0.map(|most| (u16::BITS - most.leading_zeros()).saturating_sub(INDEX_BITS));
        let mut lasts = Box::new([[0; _]; 3]);
        for (axis, lasts) in lasts.iter_mut().enumerate() {
            for (number, block) in blocks.iter().enumerate().skip(first_block) {
                let lowest = block.places[axis].into_iter().fold(u16::MAX, u16::min);
                lasts[usize::from(lowest >> dropped[axis])] = number as u16;
            }
            (1..lasts.len()).for_each(|place| lasts[place] = lasts[place].max(lasts[place - 1]));
        }
        Self { first_block, dropped, lasts }
    }

    /// No later block has an entry that fits `room`.
    #[inline(always)]
    pub fn last_block(&self, room: Point<3>) -> u16 {
        let last = |axis: usize| self.lasts[axis][usize::from(room.0[axis] >> self.dropped[axis])];
        last(0).min(last(1)).min(last(2))
    }
}
