//! The most even way to share the pieces of two bins between them.
//!
//! A *move* sends some pieces to the other bin. Any set of moves keeps conflicts apart, since items
//! that are linked by conflicts move as one, like a Kempe chain. The best set is a subset sum, which
//! is found by meeting in the middle (Horowitz and Sahni): `2 w` moves take about `2^w` steps.
//!
//! ```text
//! 8 5 4 | 7 6        the moves +8 and -6 send 2 across        6 5 4 | 8 7
//! ```
//!
//! Of more moves, a sample is taken, from a stretch of the moves in order of size. Small moves have
//! the densest sums, so moves that nearly cancel are often joined first, as in the differencing
//! method of Karmarkar and Karp.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use fastrand::Rng;

use super::job::{BalanceJob, LoadedBin};
use crate::problem::doubling;

/// What goes from the heavier bin to the lighter one, less what comes back. The pieces are counted
/// only if there is a cap on them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Transfer {
    pieces: i64,
    load: i64,
}

impl std::ops::Add for Transfer {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { pieces: self.pieces + other.pieces, load: self.load + other.load }
    }
}

struct Move {
    transfer: Transfer,
    /// Its part of [`Exchanger::parcels`].
    parcels: Range<usize>,
}

/// Pieces of one item in one of the two bins.
#[derive(Clone, Copy)]
struct Parcel {
    is_in_heavier: bool,
    item: usize,
    copies: u64,
}

/// A set of moves, by a bit for each, and what they transfer together.
type Subset = (Transfer, u32);

/// Makes exchanges, and keeps its tables from one to the next.
pub(super) struct Exchanger<'a> {
    job: &'a BalanceJob,
    pub rng: Rng,
    /// The most moves that one exchange chooses from: at most 64.
    pub width: usize,
    /// Whether some exchange had more than that.
    pub has_sampled: bool,
    /// The work since the caller last took it.
    pub work: usize,
    moves: Vec<Move>,
    parcels: Vec<Parcel>,
    subsets: [Vec<Subset>; 3],
}

impl<'a> Exchanger<'a> {
    pub fn new(job: &'a BalanceJob, width: usize) -> Self {
        let (rng, moves, parcels, subsets) =
            (Rng::with_seed(1), Vec::new(), Vec::new(), Default::default());
        Self { job, rng, width, has_sampled: false, work: 0, moves, parcels, subsets }
    }

    /// Lowers the larger load of the two, and says whether it could.
    pub fn even(&mut self, a: &mut LoadedBin, b: &mut LoadedBin) -> bool {
        self.work += 10;
        a.load.abs_diff(b.load) > self.job.step && self.exchange(a, b, false)
    }

    /// Makes a random move and the best others with it, even if the loads end further apart.
    pub fn disturb(&mut self, a: &mut LoadedBin, b: &mut LoadedBin) -> bool {
        self.exchange(a, b, true)
    }

    fn exchange(&mut self, a: &mut LoadedBin, b: &mut LoadedBin, is_forced: bool) -> bool {
        let (heavier, lighter) = if a.load < b.load { (b, a) } else { (a, b) };
        self.list_moves(heavier, lighter);
        self.sample_moves((heavier.load - lighter.load) / 2);
        let forced = (is_forced && !self.moves.is_empty())
            .then(|| self.moves.swap_remove(self.rng.u64(..self.moves.len() as u64) as usize));
        let start = forced.as_ref().map(|it| it.transfer).unwrap_or_default();
        let Some((larger_load, chosen)) = self.best_subset(start, heavier, lighter) else {
            return false;
        };
        if forced.is_none() && larger_load >= heavier.load {
            return false;
        }
        let moves = self.moves.iter().enumerate().filter(|(at, _)| chosen >> at & 1 == 1);
        for Move { parcels, .. } in moves.map(|(_, it)| it).chain(&forced) {
            for &Parcel { is_in_heavier, item, copies } in &self.parcels[parcels.clone()] {
                match is_in_heavier {
                    true => self.job.shift(heavier, lighter, item, copies),
                    false => self.job.shift(lighter, heavier, item, copies),
                }
            }
        }
        true
    }

    fn list_moves(&mut self, heavier: &LoadedBin, lighter: &LoadedBin) {
        let job = self.job;
        self.moves.clear();
        self.parcels.clear();
        let sides =
            |is_in_heavier| if is_in_heavier { (heavier, lighter) } else { (lighter, heavier) };
        let may_move = |&Parcel { is_in_heavier, item, .. }: &Parcel| {
            let other = sides(is_in_heavier).1;
            job.admits(other.kind, item) && !(job.problem().binary && other.holds(item))
        };
        let mut chained = BTreeSet::new();
        for is_in_heavier in [true, false] {
            for (&item, &copies) in &sides(is_in_heavier).0.pieces {
                let (first, parcel) = (self.parcels.len(), Parcel { is_in_heavier, item, copies });
                self.work += 60 + 10 * job.conflicts(item).len();
                if !job.conflicts(item).any(|other| sides(is_in_heavier).1.holds(other)) {
                    for copies in doubling(copies).filter(|_| may_move(&parcel)) {
                        self.parcels.push(Parcel { copies, ..parcel });
                        self.add_move(self.parcels.len() - 1);
                    }
                } else if chained.insert(item) {
                    // An item in a chain is in one bin only, since it conflicts with the other's.
                    self.parcels.push(parcel);
                    let mut next = first;
                    while let Some(&link) = self.parcels.get(next) {
                        let is_in_heavier = !link.is_in_heavier;
                        let conflicting = job.conflicts(link.item).filter_map(|item| {
                            let copies = *sides(is_in_heavier).0.pieces.get(&item)?;
                            chained.insert(item).then_some(Parcel { is_in_heavier, item, copies })
                        });
                        self.parcels.extend(conflicting);
                        next += 1;
                    }
                    if self.parcels[first..].iter().all(may_move) {
                        self.add_move(first);
                    }
                }
            }
        }
    }

    /// Makes a move of the parcels from `first` on, unless it changes nothing that counts.
    fn add_move(&mut self, first: usize) {
        let job = self.job;
        let transfers = self.parcels[first..].iter().map(|parcel| {
            let copies = parcel.copies.cast_signed() * if parcel.is_in_heavier { 1 } else { -1 };
            let load = copies * job.size(parcel.item).cast_signed();
            Transfer { pieces: if job.most_pieces.is_some() { copies } else { 0 }, load }
        });
        let transfer = transfers.fold(Transfer::default(), |sum, it| sum + it);
        if transfer != Transfer::default() {
            self.moves.push(Move { transfer, parcels: first..self.parcels.len() });
        }
    }

    /// Keeps at most `width` moves: as often as not, those of about the size that is `wanted`.
    fn sample_moves(&mut self, wanted: u64) {
        let width = self.width;
        if self.moves.len() <= width {
            return;
        }
        self.has_sampled = true;
        self.sort_moves();
        while self.moves.len() > 2 * width && self.rng.bool() && self.join_opposites() {
            self.sort_moves();
        }
        let count = self.moves.len();
        let length = (width << self.rng.u32(..=(count / width).ilog2() + 1)).min(count);
        let smaller = self.moves.partition_point(|it| it.transfer.load.unsigned_abs() <= wanted);
        let first = match self.rng.bool() {
            true => smaller.saturating_sub(length),
            false => self.rng.u64(..=(count - length) as u64) as usize,
        };
        for at in 0..width {
            let drawn = self.rng.u64((first + at) as u64..(first + length) as u64);
            self.moves.swap(first + at, drawn as usize);
        }
        self.moves.drain(..first);
        self.moves.truncate(width);
    }

    fn sort_moves(&mut self) {
        self.work += 30 * self.moves.len();
        self.moves.sort_unstable_by_key(|it| (it.transfer.load.abs(), it.parcels.start));
    }

    /// Makes one move of each two neighbours that go opposite ways, and says whether there were any.
    fn join_opposites(&mut self) -> bool {
        let count = self.moves.len();
        let mut moves = std::mem::take(&mut self.moves).into_iter().peekable();
        while let Some(mut own) = moves.next() {
            let nearly_cancels = |other: &Move| {
                let (a, b) = (own.transfer.load, other.transfer.load);
                (a < 0) != (b < 0) && a != -b
            };
            if let Some(other) = moves.next_if(nearly_cancels) {
                let first = self.parcels.len();
                self.parcels.extend_from_within(own.parcels);
                self.parcels.extend_from_within(other.parcels);
                own = Move {
                    transfer: own.transfer + other.transfer,
                    parcels: first..self.parcels.len(),
                };
            }
            self.moves.push(own);
        }
        self.moves.len() < count
    }

    /// The moves that, after `start`, leave the larger load least: that load, and a bit per move.
    fn best_subset(
        &mut self,
        start: Transfer,
        heavier: &LoadedBin,
        lighter: &LoadedBin,
    ) -> Option<(u64, u64)> {
        let both_ways = |room: &dyn Fn(&LoadedBin) -> u64| -> RangeInclusive<i64> {
            -room(heavier).cast_signed()..=room(lighter).cast_signed()
        };
        let loads = both_ways(&|bin| bin.kind.top - bin.load);
        let pieces =
            both_ways(&|bin| self.job.most_pieces.map_or(0, |most| most - bin.piece_count));
        let wanted = ((heavier.load - lighter.load) / 2).cast_signed().min(*loads.end());

        let half = self.moves.len() / 2;
        let [front, back, scratch] = &mut self.subsets;
        list_subsets(&self.moves[..half], start, front, scratch);
        list_subsets(&self.moves[half..], Transfer::default(), back, scratch);
        self.work += 100 + 10 * (front.len() + back.len());

        let mut best: Option<(u64, u64)> = None;
        let same_count = |a: &Subset, b: &Subset| a.0.pieces == b.0.pieces;
        let backs: Vec<_> = back.chunk_by(same_count).collect();
        for front in front.chunk_by(same_count) {
            self.work += backs.len();
            for back in backs.iter().filter(|it| pieces.contains(&(front[0].0 + it[0].0).pieces)) {
                self.work += 5 * (front.len() + back.len());
                // This walk meets the nearest sum on either side of the wanted one.
                let (mut up, mut down) = (0, back.len());
                while up < front.len() && down > 0 {
                    let (first, second) = (front[up], back[down - 1]);
                    let load = first.0.load + second.0.load;
                    let larger = (heavier.load.wrapping_sub_signed(load))
                        .max(lighter.load.wrapping_add_signed(load));
                    if loads.contains(&load) && best.is_none_or(|best| larger < best.0) {
                        best = Some((larger, u64::from(first.1) | u64::from(second.1) << half));
                    }
                    if load <= wanted { up += 1 } else { down -= 1 }
                }
            }
        }
        best
    }
}

/// Lists what each set of `moves` transfers after `start`: ascending, and each transfer once.
fn list_subsets(moves: &[Move], start: Transfer, all: &mut Vec<Subset>, scratch: &mut Vec<Subset>) {
    all.clear();
    all.push((start, 0));
    for (at, next) in moves.iter().enumerate() {
        scratch.clear();
        let mut without = all.iter().copied().peekable();
        for &(transfer, chosen) in all.iter() {
            let with = (transfer + next.transfer, chosen | 1 << at);
            scratch.extend(std::iter::from_fn(|| without.next_if(|it| it.0 <= with.0)));
            if scratch.last().is_none_or(|last| last.0 != with.0) {
                scratch.push(with);
            }
        }
        scratch.extend(without);
        std::mem::swap(all, scratch);
    }
}
