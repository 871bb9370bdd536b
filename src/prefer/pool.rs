//! Pieces and bins that have been taken out of their patterns, to be put together again.

use std::cmp::Reverse;

use crate::control::Control;
use crate::error::Result;
use crate::problem::{CopyRange, Enumeration, Filling, Goal, Problem, copies_in};
use crate::solve::Meter;

/// The work of setting up an enumeration, and of trying one incarnation in one dimension.
const WORK_PER_ENUMERATION: usize = 300;
const WORK_PER_TRIAL: usize = 6;

/// What every step of a rearrangement reads.
#[derive(Clone, Copy)]
pub(super) struct Rearrangement<'a> {
    pub problem: &'a Problem,
    pub control: &'a Control,
}

impl Rearrangement<'_> {
    /// The room that one bin of `filling` leaves in dimension `d`.
    pub fn waste(self, filling: &Filling, d: usize) -> u64 {
        let load = |&(index, copies): &(usize, u64)| -> u64 {
            self.problem.incarnations[index].weight[d] * copies
        };
        self.problem.bins[filling.bin].capacity[d] - filling.pieces.iter().map(load).sum::<u64>()
    }
}

#[derive(Clone)]
pub(super) struct Pool<'a> {
    pub context: Rearrangement<'a>,
    /// Pairs of incarnation and pieces, the largest first. Some may have no pieces left.
    pub pieces: Vec<(usize, u64)>,
    /// Pairs of bin type and bins.
    pub bins: Vec<(usize, u64)>,
    /// Per dimension, the total capacity of the bins less the total weight of the pieces.
    pub slack: Vec<u128>,
}

impl<'a> Pool<'a> {
    pub fn of(context: Rearrangement<'a>, fillings: &[Filling]) -> Self {
        let (mut pieces, mut bins) = (Vec::new(), Vec::new());
        let mut slack = vec![0; context.problem.dimensions()];
        for filling in fillings {
            pieces.extend(filling.pieces.iter().map(|&(at, copies)| (at, copies * filling.count)));
            bins.push((filling.bin, filling.count));
            for (d, slack) in slack.iter_mut().enumerate() {
                *slack += u128::from(context.waste(filling, d)) * u128::from(filling.count);
            }
        }
        let incarnations = &context.problem.incarnations;
        pieces.sort_unstable_by_key(|&(index, _)| (Reverse(&incarnations[index].weight), index));
        bins.sort_unstable();
        sum_equal_keys(&mut pieces);
        sum_equal_keys(&mut bins);
        Self { context, pieces, bins, slack }
    }

    pub fn weight(&self, incarnation: usize) -> &'a [u64] {
        &self.context.problem.incarnations[incarnation].weight
    }

    pub fn capacity(&self, bin: usize) -> &'a [u64] {
        &self.context.problem.bins[bin].capacity
    }

    pub fn bin_count(&self) -> u64 {
        self.bins.iter().map(|bins| bins.1).sum()
    }

    /// The pieces that are left.
    pub fn remaining(&self) -> impl Iterator<Item = (usize, u64)> + Clone {
        self.pieces.iter().copied().filter(|pieces| pieces.1 > 0)
    }

    /// Takes out the bins and pieces of `filling`. The pool must have them, and slack for their waste.
    pub fn take(&mut self, filling: &Filling) {
        for (incarnation, left) in &mut self.pieces {
            if let Ok(at) = filling.pieces.binary_search_by_key(incarnation, |piece| piece.0) {
                *left -= filling.pieces[at].1 * filling.count;
            }
        }
        self.bins.retain_mut(|(bin, left)| {
            *left -= if *bin == filling.bin { filling.count } else { 0 };
            *left > 0
        });
        for (d, slack) in self.slack.iter_mut().enumerate() {
            *slack -= u128::from(self.context.waste(filling, d)) * u128::from(filling.count);
        }
    }

    /// All that is left as bins of one pattern, if that is possible.
    pub fn as_one_filling(&self) -> Option<Filling> {
        let [(bin, count)] = self.bins[..] else { return None };
        let each =
            |(index, left): (usize, u64)| left.is_multiple_of(count).then(|| (index, left / count));
        let mut pieces: Vec<_> = self.remaining().map(each).collect::<Option<_>>()?;
        pieces.sort_unstable();
        // The slack is not negative, so the weights fit.
        let is_allowed = |(at, &(index, copies)): (usize, &(usize, u64))| {
            copies <= self.most_copies(index)
                && !pieces[..at].iter().any(|other| self.are_in_conflict(index, other.0))
        };
        let is_valid = !pieces.is_empty() && pieces.iter().enumerate().all(is_allowed);
        is_valid.then_some(Filling { bin, pieces, count })
    }

    /// Whether two different incarnations never share a bin.
    pub fn are_in_conflict(&self, a: usize, b: usize) -> bool {
        let problem = self.context.problem;
        let (a, b) = (problem.incarnations[a].item, problem.incarnations[b].item);
        (problem.binary && a == b) || problem.are_in_conflict(a, b)
    }

    /// The most copies of an incarnation in any of the pool's bins.
    pub fn most_copies(&self, incarnation: usize) -> u64 {
        let wanted = if self.context.problem.binary { 1 } else { u64::MAX };
        let in_bin = |bin: usize| copies_in(self.capacity(bin), self.weight(incarnation), wanted);
        self.bins.iter().map(|bins| in_bin(bins.0)).max().unwrap_or(0)
    }

    /// For each incarnation, the copies that `count` bins can all have.
    pub fn ranges(&self, count: u64) -> Vec<CopyRange> {
        let range = |(index, left): (usize, u64)| {
            CopyRange::up_to(index, (left / count).min(self.most_copies(index)))
        };
        self.remaining().filter(|pieces| pieces.1 >= count).map(range).collect()
    }

    /// Per dimension, the waste in each of `count` bins if they take all the slack.
    pub fn max_waste(&self, count: u64) -> Vec<u64> {
        let each = |slack: &u128| u64::try_from(slack / u128::from(count)).unwrap_or(u64::MAX);
        self.slack.iter().map(each).collect()
    }

    /// The patterns for `count` bins of one type that keep to `ranges` and `max_waste`.
    pub fn patterns(
        &self,
        bin: usize,
        count: u64,
        ranges: Vec<CopyRange>,
        max_waste: Vec<u64>,
        meter: &mut Meter,
    ) -> Result<Candidates<'a>> {
        let problem = self.context.problem;
        let trial = WORK_PER_TRIAL * problem.dimensions();
        meter.spend(WORK_PER_ENUMERATION + trial * ranges.len())?;
        let goal = Goal::WasteAtMost(max_waste);
        let search = Enumeration::new(problem, bin, ranges, goal);
        Ok(Candidates { search, bin, count, work_per_trial: trial })
    }
}

/// The patterns that some bins of a pool could all have.
pub(super) struct Candidates<'a> {
    /// `None` if there is no such pattern.
    search: Option<Enumeration<'a>>,
    bin: usize,
    count: u64,
    work_per_trial: usize,
}

impl Candidates<'_> {
    /// The next that is not empty. `None` if there is none, or the meter has reached `deadline`.
    pub fn next(&mut self, meter: &mut Meter, deadline: u64) -> Result<Option<Filling>> {
        while meter.spent() < deadline
            && let Some(search) = &mut self.search
            && let Some(trials) = search.advance()
        {
            meter.spend(self.work_per_trial * (trials + 2))?;
            let pieces = if search.meets_goal() { search.pieces() } else { continue };
            if !pieces.is_empty() {
                return Ok(Some(Filling { bin: self.bin, pieces, count: self.count }));
            }
        }
        Ok(None)
    }

    /// From now on, allows at most this much `waste` in the first dimension.
    pub fn limit_waste(&mut self, waste: u64) {
        if let Some(Goal::WasteAtMost(limits)) = self.search.as_mut().map(|it| &mut it.goal) {
            limits[0] = waste;
        }
    }
}

/// Replaces neighbours with the same key by one pair, which has the sum of their counts.
fn sum_equal_keys(pairs: &mut Vec<(usize, u64)>) {
    pairs.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        earlier.1 += if is_same { later.1 } else { 0 };
        is_same
    });
}
