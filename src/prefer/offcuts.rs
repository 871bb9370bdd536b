//! Gathers the waste into few long leftovers, the longest first.
//!
//! Exchanging pieces between two bins does most of it: the bin with less waste is filled further,
//! which empties the other. Then a bisection asks the solver how long the longest leftover can be.
//! That bin is set aside, and the others go round again.
//!
//! ```text
//! bars of 10:    6 2 | 4 3     becomes     6 4 | 3 2     with leftovers 0 and 5, for 2 and 3
//! ```
//!
//! The longest leftover is proved if the solver has ruled out a longer one in every bin type, and
//! no item has several options, since the pieces keep theirs.

use std::cmp::Reverse;

use super::feasibility::{self, Answer, Leftover};
use super::pool::{Pool, Rearrangement};
use super::{Arrangement, SecondaryObjective};
use crate::error::{Error, Result};
use crate::instance::{Feature, Features};
use crate::problem::{Filling, merged};
use crate::solve::Meter;

pub(super) const OBJECTIVE: SecondaryObjective = SecondaryObjective {
    name: "offcuts",
    supports: Features::VECTOR_PACKING
        .with(&[Feature::Conflicts, Feature::Groups, Feature::Partial, Feature::Extras])
        .without(&[Feature::SeveralDimensions]),
    improve,
};

/// The most work for one exchange.
const WORK_PER_EXCHANGE: u64 = 100_000;
/// Exchanges take at most one part in so many of the work that is left.
const EXCHANGE_SHARE: u64 = 4;

fn improve(
    context: Rearrangement,
    best: &mut Arrangement,
    meter: &mut Meter,
    deadline: u64,
) -> Result<()> {
    let has_options = context.problem.incarnations.len() > context.problem.items.len();
    let (open, mut set_aside) = (&mut best.fillings, Vec::new());
    let mut rounds = || loop {
        meter.check()?;
        exchange_pairs(context, open, meter, deadline)?;
        let is_longest = lengthen(context, open, meter, deadline)?;
        if set_aside.is_empty() {
            best.is_proved = is_longest && !has_options;
        }
        open.sort_by_cached_key(|filling| context.waste(filling, 0));
        set_aside.extend(open.pop());
        if meter.spent() >= deadline || open.iter().all(|it| context.waste(it, 0) == 0) {
            return Ok(());
        }
    };
    let outcome = rounds();
    best.fillings.append(&mut set_aside);
    outcome
}

/// Fills bins further from those with more waste, for as long as that helps.
fn exchange_pairs(
    context: Rearrangement,
    fillings: &mut Vec<Filling>,
    meter: &mut Meter,
    deadline: u64,
) -> Result<()> {
    let deadline = meter.after(deadline.saturating_sub(meter.spent()) / EXCHANGE_SHARE);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        fillings.sort_by_cached_key(|filling| Reverse(context.waste(filling, 0)));
        let mut donor = 0;
        while donor < fillings.len() && meter.spent() < deadline {
            let mut receiver = donor;
            while receiver < fillings.len() && fillings[donor].count > 0 && meter.spent() < deadline
            {
                let available = fillings[receiver].count / if receiver == donor { 2 } else { 1 };
                let count = available.min(fillings[donor].count);
                let pair = [&fillings[donor], &fillings[receiver]];
                if let Some([emptier, fuller]) = exchange(context, pair, count, meter)? {
                    fillings[donor].count -= count;
                    fillings[receiver].count -= count;
                    // The emptier bins take the donor's place, so that they go on giving.
                    let unchanged = std::mem::replace(&mut fillings[donor], emptier);
                    fillings.extend([unchanged, fuller].into_iter().filter(|it| it.count > 0));
                    has_changed = true;
                }
                receiver += 1;
            }
            donor += 1;
        }
        *fillings = merged(std::mem::take(fillings));
    }
    Ok(())
}

/// `count` pairs of bins with the receiver as full as it gets, if that leaves the donor more waste
/// than either had. A donor that is emptied has a count of 0.
fn exchange(
    context: Rearrangement,
    pair @ [donor, receiver]: [&Filling; 2],
    count: u64,
    meter: &mut Meter,
) -> Result<Option<[Filling; 2]>> {
    meter.spend(20)?;
    let least_waste = context.waste(donor, 0).min(context.waste(receiver, 0));
    if least_waste == 0 || count == 0 {
        return Ok(None);
    }
    let pool = Pool::of(context, &pair.map(|it| Filling { count, ..it.clone() }));
    let mut max_waste = pool.max_waste(count);
    max_waste[0] = least_waste - 1;
    let mut patterns = pool.patterns(receiver.bin, count, pool.ranges(count), max_waste, meter)?;
    let (deadline, mut best) = (meter.after(WORK_PER_EXCHANGE), None);
    while let Some(fuller) = patterns.next(meter, deadline)? {
        let mut rest = pool.clone();
        rest.take(&fuller);
        meter.spend(200)?;
        let is_empty = rest.remaining().next().is_none();
        let emptied = is_empty.then(|| Filling { bin: donor.bin, pieces: Vec::new(), count: 0 });
        let Some(emptier) = emptied.or_else(|| rest.as_one_filling()) else { continue };
        let less_waste = context.waste(&fuller, 0).checked_sub(1);
        best = Some([emptier, fuller]);
        let Some(less_waste) = less_waste else { break };
        patterns.limit_waste(less_waste);
    }
    Ok(best)
}

/// Makes the longest leftover as long as the solver can. Returns whether none can be longer.
fn lengthen(
    context: Rearrangement,
    fillings: &mut Vec<Filling>,
    meter: &mut Meter,
    deadline: u64,
) -> Result<bool> {
    let longest =
        |fillings: &[Filling]| fillings.iter().map(|it| context.waste(it, 0)).max().unwrap_or(0);
    let pool = Pool::of(context, fillings);
    let shortest_piece = pool.remaining().map(|piece| pool.weight(piece.0)[0]).min().unwrap_or(0);
    let mut is_proved = true;
    for &(bin, _) in pool.bins.iter().rev() {
        let room = pool.capacity(bin)[0].saturating_sub(shortest_piece);
        let mut highest = u64::try_from(pool.slack[0]).map_or(room, |slack| slack.min(room));
        // Most often one of the two ends of the range is the answer.
        let mut ends = [longest(fillings) + 1, highest].into_iter();
        while longest(fillings) < highest {
            let lowest = longest(fillings) + 1;
            let length = ends.next().unwrap_or(lowest.midpoint(highest)).clamp(lowest, highest);
            match feasibility::pack(&pool, Some(Leftover { bin, length }), meter, deadline)? {
                Answer::Yes(found) => *fillings = found,
                answer => {
                    is_proved &= answer == Answer::No;
                    highest = length - 1;
                    continue;
                }
            }
            if fillings.iter().map(|filling| filling.count).sum::<u64>() < pool.bin_count() {
                // A bin was emptied, so these are no longer the bins that were asked about.
                return Ok(false);
            } else if longest(fillings) < length {
                return Err(Error::internal("a repacking lacks the leftover that it was to keep"));
            }
        }
    }
    Ok(is_proved)
}
