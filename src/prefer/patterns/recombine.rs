//! Fewer patterns by local search: a few patterns are taken apart and put together as fewer.
//!
//! That is the idea of Foerster and Wäscher's KOMBI (International Journal of Production Research
//! 38(7), 2000). A move uses exactly the bins and pieces that it took, so the packing stays valid.
//! At a local optimum the search moves on to another arrangement with as many patterns, and now and
//! then to one with a pattern more.
//!
//! ```text
//! a a | a b | b b     becomes     3 × (a b)
//! ```

use fastrand::Rng;
use num_integer::Integer;

use crate::error::Result;
use crate::prefer::pool::{Pool, Rearrangement};
use crate::problem::{CopyRange, Filling};
use crate::solve::Meter;

/// The most patterns that are taken apart at once, which also bounds the depth of the recursion.
const MOST_TAKEN: usize = 6;
/// The most work for one attempt to put them together.
const WORK_PER_ATTEMPT: u64 = 200_000;
/// The most numbers of bins that are tried for one pattern.
const MOST_COUNTS: u64 = 48;
/// One move in so many may have a pattern more than the best arrangement.
const MOVES_PER_UPHILL: u32 = 50;
/// The search ends after this many moves without a new best, times the cube of the patterns.
const IDLE_MOVES: usize = 50;

/// Replaces `best` by each arrangement with fewer patterns. None has fewer than `bound`.
pub(super) fn search(
    context: Rearrangement,
    best: &mut Vec<Filling>,
    bound: usize,
    rng: &mut Rng,
    meter: &mut Meter,
    deadline: u64,
) -> Result<()> {
    let (mut current, mut idle) = (best.clone(), 0);
    while best.len() > bound
        && meter.spent() < deadline
        && idle < IDLE_MOVES.saturating_mul(best.len().saturating_pow(3))
    {
        let taken = take_related(&mut current, rng);
        meter.spend(500 + 10 * current.len())?;
        let pool = Pool::of(context, &taken);
        let is_uphill =
            current.len() + taken.len() == best.len() && rng.u32(..MOVES_PER_UPHILL) == 0;
        let mut found = None;
        for patterns in [taken.len() - 1, taken.len() + usize::from(is_uphill)] {
            let deadline = deadline.min(meter.after(WORK_PER_ATTEMPT));
            found = Attempt { rng, meter, deadline }.arrange(&pool, patterns as u64, u64::MAX)?;
            if found.is_some() {
                break;
            }
        }
        for filling in found.unwrap_or(taken) {
            let pattern = (filling.bin, &filling.pieces);
            match current.iter_mut().find(|it| (it.bin, &it.pieces) == pattern) {
                Some(same) => same.count += filling.count,
                None => current.push(filling),
            }
        }
        idle += 1;
        if current.len() < best.len() {
            (*best, idle) = (current.clone(), 0);
        }
    }
    Ok(())
}

/// Takes two or more of `fillings` out. Those that share an item with an earlier one are likelier.
fn take_related(fillings: &mut Vec<Filling>, rng: &mut Rng) -> Vec<Filling> {
    let wanted = (rng.u32(2..=MOST_TAKEN as u32) as usize).min(fillings.len());
    let mut taken: Vec<Filling> = Vec::new();
    while taken.len() < wanted {
        let shares_an_item = |&at: &usize| {
            let mut held = taken.iter().flat_map(|filling| &filling.pieces);
            held.any(|held| fillings[at].pieces.iter().any(|piece| piece.0 == held.0))
        };
        let draws: [usize; 4] = std::array::from_fn(|_| rng.u32(..fillings.len() as u32) as usize);
        let at = draws.into_iter().find(shares_an_item).unwrap_or(draws[0]);
        taken.push(fillings.swap_remove(at));
    }
    taken
}

/// A randomised depth-first search for patterns, the most used first.
struct Attempt<'r, 'm> {
    rng: &'r mut Rng,
    meter: &'r mut Meter<'m>,
    deadline: u64,
}

impl Attempt<'_, '_> {
    /// All of `pool` in at most so many `patterns`, none of them used more than `most` times.
    fn arrange(&mut self, pool: &Pool, patterns: u64, most: u64) -> Result<Option<Vec<Filling>>> {
        self.meter.spend(100 + 10 * pool.pieces.len())?;
        if let Some(only) = pool.as_one_filling() {
            return Ok(Some(vec![only]));
        }
        if patterns < (pool.bins.len() as u64).max(2) {
            return Ok(None);
        }
        for (bin, count) in self.choices(pool, patterns, most) {
            if self.meter.spent() >= self.deadline {
                break;
            }
            self.meter.spend(30 * pool.pieces.len())?;
            let Some(mut ranges) = ranges(pool, count, patterns == 2) else { continue };
            self.rng.shuffle(&mut ranges);
            let mut first = pool.patterns(bin, count, ranges, pool.max_waste(count), self.meter)?;
            while let Some(filling) = first.next(self.meter, self.deadline)? {
                let mut rest = pool.clone();
                rest.take(&filling);
                if let Some(mut fillings) = self.arrange(&rest, patterns - 1, count)? {
                    fillings.push(filling);
                    return Ok(Some(fillings));
                }
            }
        }
        Ok(None)
    }

    /// Bin types and numbers of bins for the most used of so many `patterns`, in random order.
    fn choices(&mut self, pool: &Pool, patterns: u64, most: u64) -> Vec<(usize, u64)> {
        let total = pool.bin_count();
        let mut choices = Vec::new();
        for &(bin, bins) in &pool.bins {
            let counts = total.div_ceil(patterns)..=bins.min(most).min(total - 1);
            if counts.end().saturating_sub(*counts.start()) < MOST_COUNTS {
                choices.extend(counts.map(|count| (bin, count)));
                continue;
            }
            // Among many, those that use up an item or the bin type are the likeliest to work.
            let by_item =
                pool.remaining().flat_map(|(_, left)| (1..=4).map(move |copies| left / copies));
            let likely =
                by_item.flat_map(|count| [count, total.saturating_sub(count)]).chain([bins]);
            choices.extend(likely.filter(|count| counts.contains(count)).map(|count| (bin, count)));
        }
        self.rng.shuffle(&mut choices);
        choices
    }
}

/// The copies of each incarnation that `count` bins may have, so that the other bins can take the
/// rest. If those are `all_alike`, the rest must divide evenly among them.
fn ranges(pool: &Pool, count: u64, all_alike: bool) -> Option<Vec<CopyRange>> {
    let others = pool.bin_count() - count;
    let mut ranges = Vec::new();
    for (incarnation, left) in pool.remaining() {
        let copies = pool.most_copies(incarnation);
        let mut least = left.saturating_sub(others.saturating_mul(copies)).div_ceil(count);
        let (mut step, most) = (1, (left / count).min(copies));
        if all_alike {
            step = others / others.gcd(&count);
            let divides = |copies: &u64| (left - copies * count).is_multiple_of(others);
            least = (least..=most).take(step.min(MOST_COUNTS) as usize).find(divides)?;
        }
        if least > most {
            return None;
        }
        ranges.extend((most > 0).then_some(CopyRange { incarnation, least, step, most }));
    }
    Some(ranges)
}
