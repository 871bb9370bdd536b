//! Shares the fractional bins of a merged problem out among the instance's own items and bin types.
//!
//! Twins get a pattern's copies in proportion to their demands, by systematic sampling. Lay their
//! demands end to end, and put `k` equally spaced marks on that line for the `k` copies. As the
//! marks slide through one spacing, each passage from a twin to the next starts a new pattern. The
//! marks are at least one piece apart, so no twin gets more copies than its demand.
//!
//! ```text
//! demands 1, 1, 1 and k = 2    | a | b | c |
//! the first third              ^     ^          a b
//! the second third               ^     ^        a c
//! the last third                   ^     ^      b c
//! ```

use std::collections::BTreeMap;

use super::FractionalPattern;
use crate::control::Control;
use crate::error::Result;
use crate::instance::Instance;
use crate::problem::{Filling, Origin, Problem};
use crate::solution::Placement;

/// So little of a stock is only the rounding error of the LP.
const NEGLIGIBLE: f64 = 1e-9;

/// `fillings`, which are single bins with how often each is used, in the instance's terms.
pub(super) fn patterns(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
    fillings: Vec<(Filling, f64)>,
    control: &Control,
) -> Result<Vec<FractionalPattern>> {
    let tally = control.memory_only();
    let tally = tally.tally("listing the patterns", 0);
    // Per merged bin type, its twins with the stock that each has left, the next one last.
    let supply = |&bin: &usize| {
        (bin, instance.bins[bin].quantity.map_or(f64::INFINITY, |quantity| quantity as f64))
    };
    let mut stocks: Vec<Vec<_>> =
        origin.bins.iter().map(|twins| twins.iter().rev().map(supply).collect()).collect();
    let mut counts = BTreeMap::<(usize, Vec<Placement>), f64>::new();
    for (filling, count) in fillings {
        let mut marks = SlidingMarks::new(instance, problem, origin, &filling);
        while let Some((items, share)) = marks.next_pattern() {
            tally.add(0, 2 * size_of::<FractionalPattern>() + size_of_val(&*items))?;
            take_bins(&mut stocks[filling.bin], share * count, |bin, count| {
                *counts.entry((bin, items.clone())).or_default() += count;
            });
        }
    }
    let patterns = counts.into_iter();
    Ok(patterns.map(|((bin, items), count)| FractionalPattern { bin, count, items }).collect())
}

/// Takes `count` bins from twins, one twin after the other. The last takes any rounding error.
fn take_bins(stock: &mut Vec<(usize, f64)>, mut count: f64, mut take: impl FnMut(usize, f64)) {
    while let [_, .., (bin, left)] = stock[..]
        && left + NEGLIGIBLE < count
    {
        if left > NEGLIGIBLE {
            take(bin, left);
            count -= left;
        }
        stock.pop();
    }
    if let Some((bin, left)) = stock.last_mut() {
        take(*bin, count);
        *left -= count;
    }
}

/// The marks of all the merged items of one filling, which slide together.
struct SlidingMarks {
    items: Vec<MergedItem>,
    /// The passages still to come, the next one last.
    passages: Vec<Passage>,
    /// How far the marks have slid, from 0 to 1.
    slid: f64,
}

struct MergedItem {
    /// The filling's options of it, with their copies.
    options: Vec<(usize, u64)>,
    /// The twins that have marks, and how many.
    marks: BTreeMap<usize, u64>,
}

/// A mark of the merged `item` passes `from` one twin `to` the next, once the marks have `slid`.
struct Passage {
    slid: f64,
    item: usize,
    from: usize,
    to: usize,
}

impl SlidingMarks {
    fn new(instance: &Instance, problem: &Problem, origin: &Origin, filling: &Filling) -> Self {
        let (mut items, mut passages) = (Vec::new(), Vec::new());
        let item_of = |piece: &(usize, u64)| problem.incarnations[piece.0].item;
        for pieces in filling.pieces.chunk_by(|a, b| item_of(a) == item_of(b)) {
            let merged = item_of(&pieces[0]);
            let copies = u128::from(pieces.iter().map(|piece| piece.1).sum::<u64>());
            let total = u128::from(problem.items[merged].most());
            let (mut marks, mut start, mut previous) = (BTreeMap::new(), 0u128, None);
            for &twin in &origin.items[merged] {
                let most = instance.items[twin].demand + instance.items[twin].extras();
                // Positions count in units of which `total` make a spacing.
                let end = start + u128::from(most) * copies;
                if let Some(from) = previous.filter(|_| most > 0 && start % total > 0) {
                    let slid = (start % total) as f64 / total as f64;
                    passages.push(Passage { slid, item: items.len(), from, to: twin });
                }
                let count = (end.div_ceil(total) - start.div_ceil(total)) as u64;
                marks.extend((count > 0).then_some((twin, count)));
                (start, previous) = (end, if most > 0 { Some(twin) } else { previous });
            }
            let options = pieces.iter().map(|&(at, copies)| (origin.options[at], copies));
            items.push(MergedItem { options: options.collect(), marks });
        }
        passages.sort_by(|a, b| a.slid.total_cmp(&b.slid));
        passages.reverse();
        Self { items, passages, slid: 0.0 }
    }

    /// The pieces under the marks, and the share of the way until the next passage.
    fn next_pattern(&mut self) -> Option<(Vec<Placement>, f64)> {
        if self.slid >= 1.0 {
            return None;
        }
        let mut pieces: Vec<_> = self.items.iter().flat_map(MergedItem::placements).collect();
        pieces.sort_unstable();
        let before = self.slid;
        self.slid = self.passages.last().map_or(1.0, |passage| passage.slid);
        while let Some(passage) = self.passages.pop_if(|passage| passage.slid == self.slid) {
            self.items[passage.item].pass(passage.from, passage.to);
        }
        Some((pieces, self.slid - before))
    }
}

impl MergedItem {
    fn pass(&mut self, from: usize, to: usize) {
        let left = self.marks.remove(&from).expect("a mark leaves a twin that has one") - 1;
        self.marks.extend((left > 0).then_some((from, left)));
        *self.marks.entry(to).or_default() += 1;
    }

    /// Gives the marks the options, in order.
    fn placements(&self) -> Vec<Placement> {
        let (mut placements, mut options) = (Vec::new(), self.options.clone());
        for (&item, &marks) in &self.marks {
            let mut missing = marks;
            for (option, left) in &mut options {
                let count = missing.min(*left);
                placements.extend((count > 0).then_some(Placement {
                    item,
                    option: *option,
                    count,
                }));
                (missing, *left) = (missing - count, *left - count);
            }
        }
        placements
    }
}
