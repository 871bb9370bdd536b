//! Sorted entries of a Pareto front, laid out to be compared with a room by vector instructions.
//!
//! The axes of all rooms here are turned, so that the front's own comes first.

use std::array::from_fn;

use super::pareto::Entry;
use super::point::Point;

/// The entries in a block.
pub(super) const WIDTH: usize = 32;
/// An index tells so many places apart along the axis of its front, and on each of the others.
const ALONG: usize = 1024;
const ACROSS: usize = 64;
/// Set in the difference of two fields if it is negative.
const SIGN: u16 = 1 << 15;

/// Some entries, field by field.
#[repr(align(64))]
pub(super) struct EntryBlock {
    places: [[u16; WIDTH]; 3],
    suffixes: [u16; WIDTH],
}

impl EntryBlock {
    /// Up to [`WIDTH`] entries. The last is repeated to fill the block.
    pub fn new(entries: &[Entry]) -> Self {
        let mut all = [entries[entries.len() - 1]; WIDTH];
        all[..entries.len()].copy_from_slice(entries);
        let places = from_fn(|d| all.map(|entry| entry.place(d)));
        Self { places, suffixes: all.map(Entry::suffix) }
    }

    /// The highest first place of an entry that fits `room` within this `suffix`, if any does.
    #[inline(always)]
    pub fn highest(&self, room: Point<3>, suffix: u16) -> Option<u16> {
        let mut highest = i16::MIN;
        for at in 0..WIDTH {
            let misfit = (self.spare(at, room) | suffix.wrapping_sub(self.suffixes[at])) & SIGN;
            highest = highest.max((misfit | self.places[0][at]).cast_signed());
        }
        highest.try_into().ok()
    }

    /// The least suffix of an entry that fits `room` and fills its first axis; else more than any.
    #[inline(always)]
    pub fn least_suffix(&self, room: Point<3>) -> u16 {
        let mut least = u16::MAX;
        for at in 0..WIDTH {
            let misfit = (self.spare(at, room) | self.places[0][at].wrapping_sub(room.0[0])) & SIGN;
            least = least.min(misfit | self.suffixes[at]);
        }
        least
    }

    #[inline(always)]
    pub fn lowest(&self) -> u16 {
        self.places[0][0]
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
    /// Per place on the front's axis, the last block with an entry that takes no more.
    along: Box<[u16; ALONG]>,
    /// The same per pair of places on the other two axes.
    across: Box<[[u16; ACROSS]; ACROSS]>,
}

impl Index {
    pub const MEMORY: usize = size_of::<u16>() * (ALONG + ACROSS * ACROSS);

    /// The index of sorted `entries`, whose blocks start at `first_block` and end before 2^16.
    pub fn new(entries: &[Entry], first_block: usize, capacity: Point<3>) -> Self {
        let dropped = from_fn(|d| {
            let kept = if d == 0 { ALONG.ilog2() } else { ACROSS.ilog2() };
            (u16::BITS - capacity.0[d].leading_zeros()).saturating_sub(kept)
        });
        let (mut along, mut across) = (Box::new([0; ALONG]), Box::new([[0; ACROSS]; ACROSS]));
        for (at, entry) in entries.iter().enumerate() {
            let [x, y, z] = from_fn(|d| usize::from(entry.place(d) >> dropped[d]));
            let block = (first_block + at / WIDTH) as u16;
            (along[x], across[y][z]) = (block, block);
        }
        let rise =
            |row: &mut [u16]| (1..row.len()).for_each(|at| row[at] = row[at].max(row[at - 1]));
        rise(&mut *along);
        let mut before = [0; ACROSS];
        for row in &mut *across {
            rise(row);
            before = from_fn(|z| before[z].max(row[z]));
            *row = before;
        }
        Self { first_block, dropped, along, across }
    }

    /// No later block has an entry that fits `room`.
    #[inline(always)]
    pub fn last_block(&self, room: Point<3>) -> u16 {
        let [x, y, z] = from_fn(|d| usize::from(room.0[d] >> self.dropped[d]));
        self.along[x % ALONG].min(self.across[y % ACROSS][z % ACROSS])
    }
}
