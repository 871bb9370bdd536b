//! A hash table of labels that many threads search and add to at once, without locks.
//!
//! A thread reserves a range of numbers, writes a new entry under one of them, and publishes it by
//! claiming a slot. Only growing the table needs the other threads to pause.

use std::ops::Range;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};

use crate::graph::build::labels::Lanes;
use crate::graph::build::registry::hash;

const EMPTY: u32 = u32::MAX;
const UNUSED: u32 = 0;
/// The words of the labels that a thread reserves at a time.
const RESERVED_WORDS: usize = 512;
/// It reserves at least this many numbers, however long the labels.
pub(super) const LEAST_RESERVED: usize = 128;
/// Each growth makes all threads pause. So a small table doubles, within these numbers of
/// reservations, and only a large one grows by a quarter.
const SMALL_GROWTH: [usize; 2] = [4, 16];

/// Each entry is a label and a `T`, whose fields are atomic.
#[derive(Default)]
pub(super) struct SharedTable<T> {
    /// Per number, end to end. Numbers that were reserved and never used hold anything.
    labels: Vec<AtomicU64>,
    values: Vec<T>,
    /// Per number, so that growing reads no label; [`UNUSED`] if it has no entry.
    hashes: Vec<AtomicU32>,
    /// Numbers, found by linear probing; a power of two of them, at least half [`EMPTY`]. The bits
    /// that a number does not need are from the hash, which spares reading most other labels.
    slots: Vec<AtomicU32>,
    reserved: AtomicUsize,
}

/// The numbers that one thread has reserved in a table.
#[derive(Default)]
pub(super) struct Reservation {
    /// The numbers to use next, and those to use after them.
    numbers: Range<u32>,
    spare: Range<u32>,
    /// The entries that this thread has added.
    pub added: usize,
}

impl Reservation {
    /// Whether at least [`LEAST_RESERVED`] entries can be added.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        !self.spare.is_empty()
    }

    #[inline(always)]
    fn next_number(&mut self) -> u32 {
        if self.numbers.is_empty() {
            self.numbers = std::mem::take(&mut self.spare);
        }
        self.numbers.start
    }
}

/// Never [`UNUSED`].
#[inline(always)]
fn short_hash(label: &[u64]) -> u32 {
    (hash(label) as u32).max(UNUSED + 1)
}

/// The numbers that a thread reserves at a time.
fn reservation_size(words: usize) -> usize {
    (RESERVED_WORDS / words).max(LEAST_RESERVED)
}

impl<T: Default> SharedTable<T> {
    /// The most bytes that a table takes for each entry.
    pub fn entry_bytes(words: usize) -> usize {
        (8 * words + size_of::<T>() + 5 * size_of::<u32>()) * 5 / 4
    }

    /// Tops up a `reservation`. Returns false if the table must grow first.
    pub fn reserve(&self, words: usize, reservation: &mut Reservation) -> bool {
        let count = reservation_size(words);
        let more = |start: usize| Some(start + count).filter(|&end| end <= self.values.len());
        if !reservation.has_room()
            && let Ok(start) = self.reserved.try_update(Relaxed, Relaxed, more)
        {
            reservation.spare = start as u32..(start + count) as u32;
        }
        reservation.has_room()
    }

    /// Makes sure that a thread can reserve numbers.
    pub fn grow(&mut self, words: usize) {
        let old = self.values.len();
        if *self.reserved.get_mut() + reservation_size(words) <= old {
            return;
        }
        let [least, most] = SMALL_GROWTH.map(|count| count * reservation_size(words));
        let len = old + old.clamp(least, most).max(old / 4);
        self.labels.reserve_exact((len - old) * words);
        self.labels.resize_with(len * words, AtomicU64::default);
        self.values.reserve_exact(len - old);
        self.values.resize_with(len, T::default);
        self.hashes.reserve_exact(len - old);
        self.hashes.resize_with(len, || UNUSED.into());
        if self.slots.len() < 2 * len {
            self.rehash((2 * len).next_power_of_two());
        }
    }

    fn rehash(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize_with(slots, || EMPTY.into());
        let hashes = (0..).zip(&self.hashes).map(|(number, hash)| (number, hash.load(Relaxed)));
        for (number, hash) in hashes.filter(|&(_, hash)| hash != UNUSED) {
            let (mut slot, tag) = self.home(hash);
            while *self.slots[slot].get_mut() != EMPTY {
                slot = self.after(slot);
            }
            self.slots[slot] = (tag | number).into();
        }
    }

    /// The slot at which the search for a `hash` starts, and its other bits.
    #[inline(always)]
    fn home(&self, hash: u32) -> (usize, u32) {
        let slot = hash as usize & (self.slots.len() - 1);
        (slot, hash ^ slot as u32)
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> usize {
        (slot + 1) & (self.slots.len() - 1)
    }

    /// The number of `label`. If it is new, `fill_in` first gets its number and its value.
    #[inline(always)]
    pub fn number<const N: usize>(
        &self,
        lanes: &Lanes<N>,
        label: &[u64],
        reservation: &mut Reservation,
        fill_in: impl Fn(u32, &T),
    ) -> u32 {
        let label = lanes.nth(label, 0);
        let hash = short_hash(label);
        let (mut slot, tag) = self.home(hash);
        loop {
            let mut found = self.slots[slot].load(Acquire);
            if found == EMPTY {
                let new = reservation.next_number();
                self.label(lanes, new)
                    .iter()
                    .zip(label)
                    .for_each(|(to, &word)| to.store(word, Relaxed));
                fill_in(new, self.value(new));
                match self.slots[slot].compare_exchange(EMPTY, tag | new, AcqRel, Acquire) {
                    Ok(_) => {
                        self.hashes[new as usize].store(hash, Relaxed);
                        reservation.numbers.start += 1;
                        reservation.added += 1;
                        return new;
                    }
                    Err(winner) => found = winner,
                }
            }
            if self.is_number(lanes, found ^ tag, label) {
                return found ^ tag;
            }
            slot = self.after(slot);
        }
    }

    /// The number of `label`, if it has one.
    #[inline(always)]
    pub fn find<const N: usize>(&self, lanes: &Lanes<N>, label: &[u64]) -> Option<u32> {
        let label = lanes.nth(label, 0);
        let hash = short_hash(label);
        let (mut slot, tag) = self.home(hash);
        loop {
            match self.slots[slot].load(Acquire) {
                EMPTY => return None,
                found if self.is_number(lanes, found ^ tag, label) => return Some(found ^ tag),
                _ => slot = self.after(slot),
            }
        }
    }

    /// Whether `label` has this `number`, which is out of range if it is from a slot of another tag.
    #[inline(always)]
    fn is_number<const N: usize>(&self, lanes: &Lanes<N>, number: u32, label: &[u64]) -> bool {
        let is_same = |(own, &word): (&AtomicU64, &u64)| own.load(Relaxed) == word;
        (number as usize) < self.slots.len()
            && self.label(lanes, number).iter().zip(label).all(is_same)
    }

    #[inline(always)]
    pub fn value(&self, number: u32) -> &T {
        &self.values[number as usize]
    }

    /// Copies the label of `number` into `label`.
    #[inline(always)]
    pub fn read<const N: usize>(&self, lanes: &Lanes<N>, number: u32, label: &mut [u64]) {
        for (word, own) in lanes.nth_mut(label, 0).iter_mut().zip(self.label(lanes, number)) {
            *word = own.load(Relaxed);
        }
    }

    #[inline(always)]
    fn label<const N: usize>(&self, lanes: &Lanes<N>, number: u32) -> &[AtomicU64] {
        lanes.nth(&self.labels, number as usize)
    }

    /// The labels and the values of all reserved numbers. Those of no entry have the default value.
    pub fn into_parts(mut self, words: usize) -> (Vec<u64>, Vec<T>) {
        let reserved = self.reserved.into_inner();
        self.labels.truncate(reserved * words);
        self.values.truncate(reserved);
        // A thread that lost the race for a slot has written its entry all the same.
        let unused = self
            .values
            .iter_mut()
            .zip(self.hashes)
            .filter(|(_, hash)| hash.load(Relaxed) == UNUSED);
        unused.for_each(|(value, _)| *value = T::default());
        (self.labels.into_iter().map(AtomicU64::into_inner).collect(), self.values)
    }
}
