//! A knapsack table that is filled one thing at a time, and remembers each earlier state.

use multiversion::multiversion;

use crate::problem::doubling;

/// The most profit for every room up to a capacity.
#[derive(Default)]
pub struct KnapsackTable {
    best: Vec<i32>,
    /// `best` before the current pass.
    before: Vec<i32>,
    passes: Vec<KnapsackPass>,
    /// Per pass and room, whether the pass raised the profit.
    raised: Vec<bool>,
}

/// The offer of some copies of a thing: once, or as often as they fit.
struct KnapsackPass {
    thing: usize,
    copies: usize,
    size: usize,
    repeats: bool,
}

impl KnapsackTable {
    pub fn reset(&mut self, capacity: usize) {
        self.best.clear();
        self.best.resize(capacity + 1, 0);
        self.passes.clear();
        self.raised.clear();
    }

    pub fn best(&self) -> &[i32] {
        &self.best
    }

    /// Names the current state, for [`Self::contents`].
    pub fn state(&self) -> usize {
        self.passes.len()
    }

    /// The cells that have been computed, a byte each.
    pub fn cells(&self) -> usize {
        self.raised.len()
    }

    /// Offers up to `limit` copies of `thing`. Its size is at least 1.
    pub fn add(&mut self, thing: usize, size: usize, profit: i32, limit: u64) {
        let fitting = (self.best.len() - 1) / size;
        let repeats = limit >= fitting as u64;
        for copies in doubling(if repeats { fitting.min(1) as u64 } else { limit }) {
            let copies = copies as usize;
            let (start, size, profit) = (self.raised.len(), copies * size, copies as i32 * profit);
            self.raised.resize(start + self.best.len(), false);
            self.passes.push(KnapsackPass { thing, copies, size, repeats });
            let raised = &mut self.raised[start..];
            if repeats {
                relax_repeatedly(&mut self.best, raised, size, profit);
            } else {
                self.before.clone_from(&self.best);
                relax_once(&self.before, &mut self.best[size..], &mut raised[size..], profit);
            }
        }
    }

    /// The things that gave the best profit for `room` in an earlier `state`, the latest first.
    pub fn contents(&self, state: usize, mut room: usize) -> Vec<usize> {
        let mut things = Vec::new();
        for (pass, raised) in
            self.passes[..state].iter().zip(self.raised.chunks_exact(self.best.len())).rev()
        {
            while raised[room] {
                things.extend(std::iter::repeat_n(pass.thing, pass.copies));
                room -= pass.size;
                if !pass.repeats {
                    break;
                }
            }
        }
        things
    }
}

#[inline(always)]
fn relax(without: &[i32], best: &mut [i32], raised: &mut [bool], profit: i32) {
    for ((without, best), raised) in without.iter().zip(best).zip(raised) {
        let with = without.wrapping_add(profit);
        (*raised, *best) = (with > *best, with.max(*best));
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn relax_once(without: &[i32], best: &mut [i32], raised: &mut [bool], profit: i32) {
    relax(without, best, raised, profit);
}

/// Each stretch of `size` rooms depends only on the one before it, so it is done in parallel.
#[multiversion(targets("x86_64+avx2"))]
fn relax_repeatedly(best: &mut [i32], raised: &mut [bool], size: usize, profit: i32) {
    for start in (size..best.len()).step_by(size) {
        let (done, rest) = best.split_at_mut(start);
        relax(&done[start - size..], rest, &mut raised[start..], profit);
    }
}
