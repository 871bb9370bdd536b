//! Builds patterns one after another, each for as many bins as the slack allows.
//!
//! This is Haessler's sequential heuristic (Operations Research 23(3), 1975). Its last patterns are
//! its worst, and may not fit the bins that are left. So only the start of its sequence is kept:
//! the longest after which the solver can pack the rest.
//!
//! ```text
//! five bars of 10 for 4 × 6, 4 × 4 and 3 × 3:     4 × (6 4),  and then  1 × (3 3 3)
//! ```

use fastrand::Rng;

use crate::error::Result;
use crate::prefer::feasibility::{self, Answer};
use crate::prefer::pool::{Pool, Rearrangement};
use crate::problem::{Filling, merged};
use crate::solve::Meter;

/// One run for each: the waste that a bin may have, in quarters of an even share of the slack.
const WASTE_QUARTERS: [u128; 6] = [4, 1, 8, 2, 0, 16];
/// The most work in the search for one pattern that is used a given number of times.
const WORK_PER_PATTERN: u64 = 50_000;
/// With fewer patterns than this, recombining them does as well.
const MIN_PATTERNS: usize = 8;

/// Replaces `fillings` if it finds fewer patterns. None has fewer than `bound`. It stops building
/// once half the work up to `deadline` is spent.
pub(super) fn rebuild(
    context: Rearrangement,
    fillings: &mut Vec<Filling>,
    bound: usize,
    rng: &mut Rng,
    meter: &mut Meter,
    deadline: u64,
) -> Result<()> {
    let halfway = meter.spent().midpoint(deadline);
    for quarters in WASTE_QUARTERS {
        if fillings.len() <= bound.max(MIN_PATTERNS - 1) || meter.spent() >= halfway {
            break;
        }
        let pool = Pool::of(context, fillings);
        let (mut rest, mut sequence) = (pool.clone(), Vec::new());
        while let Some(filling) = most_used(&rest, quarters, rng, meter, halfway)? {
            rest.take(&filling);
            sequence.push(filling);
        }
        let completed = complete(&pool, &sequence, meter, deadline)?;
        if let Some(fewer) = completed.filter(|it| it.len() < fillings.len()) {
            *fillings = fewer;
        }
    }
    Ok(())
}

/// A pattern with little waste that many bins can have.
fn most_used(
    pool: &Pool,
    quarters: u128,
    rng: &mut Rng,
    meter: &mut Meter,
    deadline: u64,
) -> Result<Option<Filling>> {
    let share = (pool.slack[0] / u128::from(pool.bin_count().max(1))).saturating_mul(quarters) / 4;
    // The numbers of bins that would use up an item or a bin type.
    let by_item = pool.remaining().flat_map(|(index, left)| {
        (1..=pool.most_copies(index).min(left).min(8)).map(move |copies| left / copies)
    });
    let mut counts: Vec<u64> = by_item.chain(pool.bins.iter().map(|it| it.1)).chain([1]).collect();
    counts.sort_unstable();
    counts.dedup();
    for &count in counts.iter().rev() {
        let (mut ranges, mut max_waste) = (pool.ranges(count), pool.max_waste(count));
        max_waste[0] = u128::from(max_waste[0]).min(share) as u64;
        // Large pieces are the hardest to place later, and an item that is used up needs no more
        // patterns.
        let bonus = |left: u64| if left.is_multiple_of(count) { 2.0 } else { 1.0 };
        let left = |index: usize| pool.remaining().find(|it| it.0 == index).map_or(0, |it| it.1);
        ranges.sort_by_cached_key(|range| {
            let priority = pool.weight(range.incarnation)[0] as f64
                * bonus(left(range.incarnation))
                * (1.0 + 0.2 * rng.f64());
            std::cmp::Reverse(priority as u64)
        });
        meter.spend(ranges.len().saturating_mul(pool.pieces.len()))?;
        for &(bin, _) in pool.bins.iter().filter(|bins| bins.1 >= count) {
            let mut patterns =
                pool.patterns(bin, count, ranges.clone(), max_waste.clone(), meter)?;
            let deadline = deadline.min(meter.after(WORK_PER_PATTERN));
            if let Some(filling) = patterns.next(meter, deadline)? {
                return Ok(Some(filling));
            }
        }
    }
    Ok(None)
}

/// The longest start of `sequence` after which the solver packs the rest, with that rest.
fn complete(
    pool: &Pool,
    sequence: &[Filling],
    meter: &mut Meter,
    deadline: u64,
) -> Result<Option<Vec<Filling>>> {
    let (mut lowest, mut highest) = (1, sequence.len());
    let (mut length, mut best) = (highest, None);
    while lowest <= highest {
        let mut rest = pool.clone();
        sequence[..length].iter().for_each(|filling| rest.take(filling));
        match feasibility::pack(&rest, None, meter, deadline)? {
            Answer::Yes(end) => {
                (best, lowest) = (Some(merged([&sequence[..length], &end].concat())), length + 1)
            }
            Answer::No | Answer::Unknown => highest = length - 1,
        }
        length = lowest.midpoint(highest + 1).min(highest);
    }
    Ok(best)
}
