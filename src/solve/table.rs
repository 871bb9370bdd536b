//! Upper bounds for pricing, by dynamic programming on a knapsack with one dimension.
//!
//! A table relaxes the real knapsack: it knows no conflicts but those within
//! [cliques](super::cliques), it keeps one dimension or one blend of them, and it rounds sizes down
//! to fit its width. With no other conflicts, one dimension and a capacity within the width, it is
//! exact.

use multiversion::multiversion;

use super::effort::Effort;
use super::job::Job;
use crate::error::Result;

/// A whole number below 2^53, so sums are exact. Processors compare these faster than integers.
pub(super) type Worth = f64;

/// Copies of a shape that go into a bin together or not at all.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Bundle {
    pub shape: usize,
    pub copies: u64,
    pub worth: Worth,
    /// Neighbouring bundles of one clique never share a bin, unless they are of one shape.
    pub clique: usize,
}

#[derive(Default)]
pub(super) struct Table {
    /// Per bundle.
    pub sizes: Vec<u64>,
    /// A cell spans two to this power of room.
    shift: u32,
    width: usize,
    /// A row of zeros, and then one or two rows per bundle.
    cells: Vec<Worth>,
    /// The cells that these rows take.
    used: usize,
    /// Per bundle.
    rows: Vec<Rows>,
}

/// The first cells of the rows for [`Table::best_from`] and [`Table::best_after`].
#[derive(Clone, Copy, Default)]
struct Rows {
    from: usize,
    after: usize,
}

impl Table {
    /// Fills the table for rooms up to `capacity`, with at most `2^detail` cells a row.
    pub fn fill(
        &mut self,
        bundles: &[Bundle],
        size: impl Fn(usize) -> u64,
        capacity: u64,
        detail: u32,
        effort: &mut Effort,
    ) -> Result<()> {
        self.sizes = bundles.iter().map(|bundle| size(bundle.shape) * bundle.copies).collect();
        self.shift = (u64::BITS - capacity.leading_zeros()).saturating_sub(detail);
        self.width = (capacity >> self.shift) as usize + 1;
        self.used = 0;
        self.grow().1.fill(0.0);
        self.rows.resize(bundles.len(), Rows::default());
        // The rows for all later bundles, for those that go with this one, and for later cliques.
        let (mut any, mut along, mut past) = (0, 0, 0);
        for (index, bundle) in bundles.iter().enumerate().rev() {
            match bundles.get(index + 1) {
                Some(next) if next.shape == bundle.shape => {}
                Some(next) if next.clique == bundle.clique => along = past,
                _ => (along, past) = (any, any),
            }
            let size = (self.sizes[index] >> self.shift) as usize;
            let rows = Rows { from: self.add_row(any, along, size, bundle.worth), after: along };
            if along == any {
                along = rows.from;
            } else if bundles[..index].last().is_some_and(|it| it.shape == bundle.shape) {
                along = self.add_row(along, along, size, bundle.worth);
                effort.spend(self.width / 3)?;
            }
            (any, self.rows[index]) = (rows.from, rows);
            effort.spend(20 + self.width / 3)?;
        }
        Ok(())
    }

    /// Adds the better of the row `without` a bundle, and its `worth` with the row of the `rest`.
    fn add_row(&mut self, without: usize, rest: usize, size: usize, worth: Worth) -> usize {
        let (older, row) = self.grow();
        row[..size].copy_from_slice(&older[without..][..size]);
        choose(&mut row[size..], &older[without + size..], &older[rest..], worth);
        older.len()
    }

    /// The cells in use so far, and a new row.
    fn grow(&mut self) -> (&mut [Worth], &mut [Worth]) {
        self.used += self.width;
        self.cells.resize(self.cells.len().max(self.used), 0.0);
        self.cells[..self.used].split_at_mut(self.used - self.width)
    }

    /// The most that the bundles from `first` on can be worth in `room`.
    #[inline]
    pub fn best_from(&self, first: usize, room: u64) -> Worth {
        self.cells[self.rows[first].from + (room >> self.shift) as usize]
    }

    /// The most that the bundles after `taken` can be worth in `room`, in a bin that holds it.
    #[inline]
    pub fn best_after(&self, taken: usize, room: u64) -> Worth {
        self.cells[self.rows[taken].after + (room >> self.shift) as usize]
    }

    /// Whether more cells would tell more.
    pub fn is_coarse(&self) -> bool {
        self.shift > 0
    }
}

/// Sets each cell to the better of going `without` a bundle, and its `worth` with the `rest`.
#[multiversion(targets("x86_64+avx2"))]
fn choose(cells: &mut [Worth], without: &[Worth], rest: &[Worth], worth: Worth) {
    for ((cell, &without), &rest) in cells.iter_mut().zip(without).zip(rest) {
        let with = rest + worth;
        *cell = if with > without { with } else { without };
    }
}

/// A weighted sum of a bin's dimensions, as the one dimension of a surrogate relaxation.
#[derive(Clone)]
pub(super) struct Blend {
    /// Per dimension. They add up to one.
    shares: Vec<f64>,
}

impl Blend {
    /// The size of a whole bin.
    pub const CAPACITY: u64 = (1 << 40) - 1;
    /// Rounds of tuning for each set of prices; the next set goes on from there.
    const ROUNDS: usize = 8;

    pub fn even(dimensions: usize) -> Self {
        Self { shares: vec![1.0 / dimensions as f64; dimensions] }
    }

    /// Rounds down, so the sizes of shapes that fit in `capacity` add up to a bin at most.
    pub fn size(&self, weight: &[(usize, u64)], capacity: &[u64]) -> u64 {
        let part = |&(d, weight): &(usize, u64)| {
            let share = (self.shares[d] * (Self::CAPACITY - 1024) as f64) as u128;
            (share * u128::from(weight) / u128::from(capacity[d])) as u64
        };
        weight.iter().map(part).sum()
    }

    /// The dimensions, those that count most first.
    pub fn ranking(&self) -> Vec<usize> {
        let mut dimensions: Vec<usize> = (0..self.shares.len()).collect();
        dimensions.sort_by(|&a, &b| self.shares[b].total_cmp(&self.shares[a]));
        dimensions
    }

    /// Moves weight to the dimensions that the best fractional filling overfills, and keeps the
    /// blend for which that filling is worth least.
    pub fn tune(
        &mut self,
        job: &Job,
        bundles: &[Bundle],
        capacity: &[u64],
        effort: &mut Effort,
    ) -> Result<()> {
        let parts = |bundle: &Bundle| {
            let copies = bundle.copies as f64;
            let weight = job.shapes[bundle.shape].weight.iter();
            weight.map(move |&(d, weight)| (d, copies * weight as f64 / capacity[d] as f64))
        };
        let (mut shares, mut least) = (self.shares.clone(), f64::INFINITY);
        for round in 0..Self::ROUNDS {
            let size = |bundle| parts(bundle).map(|(d, part)| shares[d] * part).sum::<f64>();
            let mut order: Vec<_> = bundles.iter().map(|it| (size(it) / it.worth, it)).collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut room, mut worth, mut load) = (1.0, 0.0, vec![0.0; shares.len()]);
            for (rate, bundle) in order {
                let taken = f64::min(room / (rate * bundle.worth), 1.0);
                parts(bundle).for_each(|(d, part)| load[d] += taken * part);
                worth += taken * bundle.worth;
                room -= taken * rate * bundle.worth;
                if taken < 1.0 {
                    break;
                }
            }
            if worth < least {
                least = worth;
                self.shares.clone_from(&shares);
            }
            let step = 1.0 / (1 + round * round) as f64;
            for (share, load) in shares.iter_mut().zip(load) {
                *share = (*share * (1.0 + step * (load - 1.0).clamp(-0.5, 1.0))).max(1e-4);
            }
            let total: f64 = shares.iter().sum();
            shares.iter_mut().for_each(|share| *share /= total);
            effort.spend(60 * bundles.len() + 10 * shares.len())?;
        }
        Ok(())
    }
}
