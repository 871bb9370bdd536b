//! Bin completion (Korf, 2002): a depth-first search, without an LP, for a packing that meets the
//! bound. It takes jobs with one bin type and one dimension in which almost nothing may be wasted.
//!
//! A *completion* of a piece is a set of other pieces that fills its bin within the waste that is
//! still allowed. Each step fills the bin of the piece with the fewest. Dominated completions
//! (Martello and Toth, 1990) do not count. For example, if `b + c` fill the room exactly, any other
//! completion with `b` is dominated, since its remaining pieces can change places with `c`
//! (downward closure). As a result, many pieces have one completion or none.

use std::cmp::Reverse;

use crate::error::{Error, Result};
use crate::instance::{Feature, Features};
use crate::problem::Filling;
use crate::solve::meter::{Lease, Meter};
use crate::solve::vector::job::{Cost, VectorJob, sparse};
use crate::solve::vector::state::{SearchState, Strategy};
use crate::solve::vector::tuning::{
    COMPLETION_BITS, COMPLETION_PIECES, COMPLETION_STEPS, MOST_COMPLETIONS,
};

pub struct BinCompletion {
    capacity: usize,
    /// The distinct sizes, largest first, and the pieces of each that are not packed.
    sizes: Vec<usize>,
    left: Vec<usize>,
    /// Per length up to the capacity, its position in `sizes`.
    positions: Vec<Option<u32>>,
    /// Per position in `sizes` and for the end, a bitset of the subset sums of the pieces from
    /// there on. It may still count pieces that were packed since it was computed.
    sums: Vec<u64>,
    /// The cost that the search is for, and the waste that this still allows.
    target: Option<Cost>,
    waste: usize,
    /// Per filled bin, its completions that are still to be tried, with the current one last.
    path: Vec<Vec<Vec<usize>>>,
    /// Whether every completion was listed, so that a failure proves that no packing costs
    /// `target`.
    is_complete: bool,
    is_done: bool,
    _lease: Lease,
}

impl BinCompletion {
    /// `None` if `job` does not suit this method.
    pub fn new(job: &VectorJob, meter: &Meter) -> Option<Self> {
        let ([stock], [bin]) = (&job.bins[..], &job.spaces[..]) else { return None };
        let is_plain = job.shapes.len() == job.rows.len()
            && job.shapes.iter().all(|it| it.conflicts.is_empty() && it.weight[0] > 0);
        let bits = bin.capacity[0].saturating_mul(job.shapes.len() as u64);
        let is_small = job.pieces() <= COMPLETION_PIECES
            && bits <= COMPLETION_BITS
            && bin.capacity[0] <= COMPLETION_BITS / 64;
        if !(job.dimensions() == 1
            && is_plain
            && is_small
            && job.skips.is_empty()
            && stock.cost > 0)
        {
            return None;
        }
        let pieces =
            sparse(job.shapes.iter().map(|it| (it.weight[0] as usize, job.rows[it.row()].left)));
        let (sizes, left) =
            pieces.into_iter().rev().map(|(size, count)| (size, count as usize)).unzip();
        let (capacity, lease) =
            (bin.capacity[0] as usize, meter.lease((bits / 8 + 8 * bin.capacity[0]) as usize));
        let (positions, sums, path) = Default::default();
        Some(Self {
            capacity,
            sizes,
            left,
            positions,
            sums,
            target: None,
            waste: 0,
            path,
            is_complete: true,
            is_done: false,
            _lease: lease,
        })
    }

    /// The waste in a packing that costs `target`, if that is little enough.
    fn waste_at(&self, job: &VectorJob, target: Cost) -> Option<usize> {
        let load: u64 = job.shapes.iter().map(|it| it.weight[0] * job.rows[it.row()].left).sum();
        let bins =
            u64::try_from(target / job.bins[0].cost).ok().filter(|&bins| bins <= job.supply(0))?;
        let waste = bins.checked_mul(self.capacity as u64)?.checked_sub(load)?;
        (waste <= self.capacity as u64 / 64).then_some(waste as usize)
    }

    fn words(&self) -> usize {
        self.capacity / 64 + 1
    }

    fn tabulate_sums(&mut self, meter: &mut Meter) -> Result<()> {
        let words = self.words();
        self.sums.resize((self.sizes.len() + 1) * words, 0);
        self.sums[self.sizes.len() * words] = 1;
        for (at, (&size, &left)) in self.sizes.iter().zip(&self.left).enumerate().rev() {
            self.sums.copy_within((at + 1) * words..(at + 2) * words, at * words);
            let (row, copies) =
                (&mut self.sums[at * words..][..words], left.min(self.capacity / size));
            for _ in 0..copies {
                for word in (size / 64..words).rev() {
                    let below = if word > size / 64 { row[word - size / 64 - 1] } else { 0 };
                    row[word] |=
                        row[word - size / 64] << (size % 64) | below >> 1 >> (63 - size % 64);
                }
            }
            meter.spend(words / 4 + copies * (words - size / 64))?;
        }
        Ok(())
    }

    /// Whether pieces from position `first` on may fill `room` within the waste.
    fn can_fill(&self, first: usize, room: usize) -> bool {
        let (row, low) = (&self.sums[first * self.words()..], room.saturating_sub(self.waste));
        (low / 64..=room / 64).any(|word| {
            let mask = u64::MAX << low.saturating_sub(64 * word)
                & u64::MAX >> (64 * word + 63).saturating_sub(room);
            row[word] & mask != 0
        })
    }

    /// The position of a piece of this length that is not packed.
    fn unpacked(&self, length: usize) -> Option<usize> {
        Some((*self.positions.get(length)?)? as usize).filter(|&at| self.left[at] > 0)
    }

    /// The undominated bins with a piece at position `first`, and whether those are all. It stops
    /// once it has more than `most`.
    fn completions(
        &mut self,
        first: usize,
        most: usize,
        meter: &mut Meter,
    ) -> Result<(Vec<Vec<usize>>, bool)> {
        let mut room = self.capacity - self.sizes[first];
        self.left[first] -= 1;
        let start = |sizes: &[usize], room: usize| sizes.partition_point(|&size| size > room);
        let (mut found, mut is_paired) = (Vec::new(), vec![false; self.sizes.len()]);
        if let Some(only) = self.unpacked(room) {
            self.left[first] += 1;
            return Ok((vec![vec![first, only]], true));
        }
        for b in
            (start(&self.sizes, room)..self.sizes.len()).take_while(|&b| 2 * self.sizes[b] >= room)
        {
            if let Some(c) =
                self.unpacked(room - self.sizes[b]).filter(|&c| self.left[b] > usize::from(b == c))
            {
                (is_paired[b], is_paired[c]) = (true, true);
                found.push(vec![first, b, c]);
            }
        }
        let (mut bin, mut next, mut steps) = (vec![first], start(&self.sizes, room), 0);
        let mut is_new = true;
        let is_all = loop {
            if found.len() > most || steps > COMPLETION_STEPS {
                break false;
            }
            if std::mem::take(&mut is_new)
                && room <= self.waste
                && !self.is_dominated(&bin[1..], room)
            {
                found.push(bin.clone());
            }
            steps += 1;
            if next < self.sizes.len() && self.can_fill(next, room) {
                if self.left[next] > 0
                    && !is_paired[next]
                    && self.can_fill(next, room - self.sizes[next])
                {
                    (self.left[next], room, is_new) =
                        (self.left[next] - 1, room - self.sizes[next], true);
                    bin.push(next);
                    next = next.max(start(&self.sizes, room));
                } else {
                    next += 1;
                }
            } else if let [_, .., last] = bin[..] {
                (self.left[last], room, next) =
                    (self.left[last] + 1, room + self.sizes[last], last + 1);
                bin.pop();
            } else {
                break true;
            }
        };
        bin.iter().for_each(|&at| self.left[at] += 1);
        meter.spend(15 * steps + 2 * self.sizes.len())?;
        Ok((found, is_all))
    }

    /// Whether one unpacked piece can take the place of two of `pieces`, or go into the `room`.
    fn is_dominated(&self, pieces: &[usize], room: usize) -> bool {
        let pairs = pieces
            .iter()
            .enumerate()
            .flat_map(|(at, &a)| pieces[..at].iter().map(move |&b| (a, b)));
        let mut sums = pairs.map(|(a, b)| self.sizes[a] + self.sizes[b]).chain([0]);
        sums.any(|sum| (sum..=sum + room.min(8)).any(|length| self.unpacked(length).is_some()))
    }

    /// Packs `bin`, or with `sign` -1 unpacks it.
    fn pack(&mut self, bin: &[usize], sign: isize) {
        let waste = self.capacity - bin.iter().map(|&at| self.sizes[at]).sum::<usize>();
        self.waste = self.waste.wrapping_add_signed(-sign * waste as isize);
        bin.iter().for_each(|&at| self.left[at] = self.left[at].wrapping_add_signed(-sign));
    }

    /// Fills every bin that has one completion, or else the one with the fewest. Returns false if
    /// some piece has none.
    fn advance(&mut self, meter: &mut Meter) -> Result<bool> {
        self.tabulate_sums(meter)?;
        let (mut fewest, depth) = (None::<(Vec<Vec<usize>>, bool)>, self.path.len());
        for first in 0..self.sizes.len() {
            // Small pieces have many completions, so they wait until no large one is left.
            let is_small = 2 * self.sizes[first] <= self.capacity;
            if is_small && (fewest.is_some() || self.path.len() > depth) {
                break;
            }
            while self.left[first] > 0 {
                let most =
                    fewest.as_ref().filter(|it| it.1).map_or(MOST_COMPLETIONS, |it| it.0.len() - 1);
                let (bins, is_all) =
                    self.completions(first, if self.path.len() > depth { 1 } else { most }, meter)?;
                match (&bins[..], is_all) {
                    ([], true) => return Ok(false),
                    ([only], true) => self.pack(only, 1),
                    _ => {
                        if fewest
                            .as_ref()
                            .is_none_or(|it| is_all && (!it.1 || bins.len() < it.0.len()))
                        {
                            fewest = Some((bins, is_all));
                        }
                        break;
                    }
                }
                self.path.push(bins);
            }
        }
        let Some((mut bins, is_all)) = fewest.filter(|_| self.path.len() == depth) else {
            return Ok(true);
        };
        self.is_complete &= is_all;
        bins.sort_by_key(|bin| Reverse(bin.len()));
        let Some(bin) = bins.last() else { return Ok(false) };
        self.pack(bin, 1);
        self.path.push(bins);
        Ok(true)
    }

    /// Goes on to the next completion that is still to be tried. Returns false if there is none.
    fn backtrack(&mut self) -> bool {
        while let Some(mut bins) = self.path.pop() {
            bins.pop().inspect(|bin| self.pack(bin, -1));
            if let Some(bin) = bins.last() {
                self.pack(bin, 1);
                self.path.push(bins);
                return true;
            }
        }
        false
    }

    /// The root job with the path's bins fixed.
    fn packed(&self, root: &VectorJob) -> VectorJob {
        let (mut job, mut shapes) = (root.clone(), vec![Vec::new(); self.sizes.len()]);
        for (index, shape) in root.shapes.iter().enumerate() {
            let Some(at) = self.positions[shape.weight[0] as usize] else { continue };
            shapes[at as usize].extend((0..root.demand(index)).map(|_| index));
        }
        for bin in self.path.iter().filter_map(|bins| bins.last()) {
            let pieces = sparse(bin.iter().filter_map(|&at| Some((shapes[at].pop()?, 1))));
            job.refill(Filling { bin: 0, pieces, count: 1 });
        }
        job
    }
}

impl Strategy for BinCompletion {
    fn supported(&self) -> Features {
        use Feature::{Conflicts, Extras, Groups, Partial};
        Features::VECTOR_PACKING.with(&[Conflicts, Groups, Partial, Extras])
    }

    fn is_ready(&self, state: &SearchState) -> bool {
        !self.is_done
            && self.target.is_none_or(|it| it == state.bound)
            && self.waste_at(&state.job, state.bound).is_some()
    }

    fn step(&mut self, state: &mut SearchState, _: u64, meter: &mut Meter) -> Result<()> {
        if self.target.is_none() {
            let waste = self.waste_at(&state.job, state.bound);
            self.waste =
                waste.ok_or_else(|| Error::internal("bin completion began without a target"))?;
            self.target = Some(state.bound);
            self.positions = vec![None; self.capacity + 1];
            self.sizes.iter().zip(0..).for_each(|(&size, at)| self.positions[size] = Some(at));
        }
        if self.left.iter().all(|&left| left == 0) {
            state.offer(Some(self.packed(&state.job).finish_found()?))?;
            self.is_done = true;
        } else if !self.advance(meter)? && !self.backtrack() {
            if self.is_complete {
                let cost = state.job.bins[0].cost;
                state.raise_bound((state.bound / cost + 1) * cost);
            }
            self.is_done = true;
        }
        Ok(())
    }
}
