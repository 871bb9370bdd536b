//! Rooms, weights and fills in few dimensions, each of fifteen bits.

use std::array::from_fn;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Sub};

/// A place on each axis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Point<const D: usize>(pub [u16; D]);

impl<const D: usize> Point<D> {
    #[inline(always)]
    pub fn fits(self, room: Self) -> bool {
        (0..D).fold(true, |fits, d| fits & (self.0[d] <= room.0[d]))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(from_fn(|d| self.0[d].max(other.0[d])))
    }

    /// The same places, starting with that on the axis `first`.
    #[inline(always)]
    pub fn turned(self, first: usize) -> Self {
        Self(from_fn(|d| self.0[(first + d) % D]))
    }
}

impl<const D: usize> Hash for Point<D> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.iter().rfold(0, |word, &place| word << 16 | u64::from(place)));
    }
}

impl<const D: usize> Add for Point<D> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|d| self.0[d] + other.0[d]))
    }
}

impl<const D: usize> Sub for Point<D> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|d| self.0[d] - other.0[d]))
    }
}
