//! The main compression in one dimension, where no state needs to be stored.
//!
//! With one dimension a lifted state *is* its label: the highest sum that the remaining levels can
//! fit into its room. So nodes are ranks of [`Sums`], the states of a level are a bitset, and each
//! arc is known as soon as its tail is. Time is nearly linear in the number of arcs.

use super::draft::Draft;
use super::levels::Level;
use super::sums::{Rank, Sums, ones};
use crate::control::{Control, Progress};
use crate::error::Result;

/// `sums` must cover every level.
pub(super) fn sweep(levels: &[Level], mut sums: Sums, control: &Control) -> Result<Draft> {
    let ranks = sums.values().len();
    let mut draft = Draft::new(levels.len());
    draft.grow(ranks);
    draft.source = ranks as Rank - 1;
    let mut reached = RankSet(vec![0; ranks.div_ceil(64)]);
    reached.insert(draft.source);

    let (mut tails, mut heads, mut arcs) = (Vec::new(), Vec::new(), Vec::new());
    let (mut states, mut next_report) = (0, 0);
    for (index, level) in levels.iter().enumerate().filter(|(_, level)| level.copies > 0) {
        let weight = level.weight[0];
        let lowest_tail = sums.rank(weight - 1) + 1;
        let retiring: Vec<Rank> = sums.needing(index).collect();
        let highest_retiring = retiring.iter().max().map(|&rank| sums.values()[rank as usize]);
        reached.list_from(lowest_tail, &mut tails);
        for left in (0..level.copies).rev() {
            if tails.is_empty() {
                break;
            }
            states += tails.len();
            if states >= next_report {
                next_report = states + (1 << 14);
                let memory = sums.memory() + draft.memory() + 16 * (arcs.len() + tails.len());
                let progress = Progress::new("building the graph", index, levels.len());
                control.checkpoint(progress.states(states).arcs(draft.arcs).memory(memory))?;
                super::ensure_size(draft.arcs + arcs.len() + tails.len() + ranks, "arcs")?;
            }
            sums.restrict(index, left);
            // A node met again with fewer copies left repeats itself if it could not use more
            // anyway, or if those copies cannot take it down to a sum that this level retires.
            let reach = left * weight;
            let may_differ = reach + weight..=highest_retiring.map_or(0, |sum| sum + reach);
            for &tail in &tails {
                let head = sums.floor(sums.values()[tail as usize] - weight);
                if level.copies == 1 || draft.is_new(index, [tail, head]) {
                    arcs.push([tail, head]);
                }
                let is_new = reached.insert(head);
                if left > 0
                    && head >= lowest_tail
                    && heads.last() != Some(&head)
                    && (is_new || may_differ.contains(&sums.values()[head as usize]))
                {
                    heads.push(head);
                }
            }
            std::mem::swap(&mut tails, &mut heads);
            heads.clear();
        }
        draft.finish_level(index, &mut arcs);

        sums.restrict(index, 0);
        for tail in retiring {
            if reached.remove(tail) && index + 1 < levels.len() {
                let head = sums.live(tail);
                draft.loss_heads[tail as usize] = head;
                reached.insert(head);
            }
        }
    }
    draft.fills = sums.into_values();
    Ok(draft)
}

struct RankSet(Vec<u64>);

impl RankSet {
    /// Whether `rank` was absent.
    #[inline]
    fn insert(&mut self, rank: Rank) -> bool {
        let (word, bit) = (&mut self.0[rank as usize / 64], 1 << (rank % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    /// Whether `rank` was present.
    fn remove(&mut self, rank: Rank) -> bool {
        let (word, bit) = (&mut self.0[rank as usize / 64], 1 << (rank % 64));
        std::mem::replace(word, *word & !bit) & bit != 0
    }

    /// Replaces `ranks` by the members from `lowest` up.
    fn list_from(&self, lowest: Rank, ranks: &mut Vec<Rank>) {
        ranks.clear();
        let mut wanted = u64::MAX << (lowest % 64);
        for (at, word) in self.0.iter().enumerate().skip(lowest as usize / 64) {
            ranks.extend(ones(word & wanted).map(|bit| (64 * at + bit) as Rank));
            wanted = u64::MAX;
        }
    }
}
