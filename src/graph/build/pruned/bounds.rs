//! Upper bounds on the dual value that the remaining levels can add to a bin.
//!
//! Each bound is a knapsack table over one dimension, with large amounts rounded down. Ignoring the
//! other dimensions and rounding only let more patterns fit, so the bound is never too low.
//!
//! ```text
//! size 4 of value 5 and size 3 of value 2 to come:    rooms 0 to 7 add at most 0 0 0 2 5 5 5 7
//! ```
//!
//! The tables are computed from the last level back but needed from the first on, and one per level
//! would be too many to keep. So only about log₂ n are kept, at levels that halve the distance to
//! the one in use, and the others are computed again from those (Griewank's checkpointing).

use multiversion::multiversion;

use super::PrunedBuild;
use crate::control::Progress;
use crate::error::Result;
use crate::graph::build::labels::Lane;
use crate::graph::build::pattern_counts::PatternCounts;

/// The most entries in the table of a problem with one dimension, and in each table of others,
/// whose bounds are loose anyway. Larger amounts are rounded down, which errs on the safe side.
const MAX_ENTRIES: [usize; 2] = [1 << 21, 1 << 12];
/// The most entries of a table times the number of levels.
const MAX_WORK: usize = 1 << 30;
/// The tightest dimensions, up to this many, each get a table.
const MAX_TABLES: usize = 4;
/// Entries and gains stay within plus and minus this, so that their sums never overflow.
const EXTREME: i64 = i64::MAX / 2;

pub(super) struct Bounds {
    /// Per table, the highest bits of its dimension.
    lanes: Vec<Lane>,
    /// Levels with the tables that hold from there on, the one in use last. An entry is the most
    /// that a room of its size can gain, less the least value of a bin type that it may be in.
    checkpoints: Vec<(usize, Vec<Vec<i64>>)>,
}

impl Bounds {
    pub fn new<const N: usize>(build: PrunedBuild<N>, counts: &PatternCounts) -> Result<Self> {
        let PrunedBuild { levels, fitting, .. } = build;
        let is_vector = fitting.tightest.len() > 1;
        let affordable = (MAX_WORK / levels.len().max(1)).min(counts.patterns().saturating_mul(16));
        let entries = MAX_ENTRIES[usize::from(is_vector)].min(affordable);
        let coarse = |&d: &usize| {
            let lane = fitting.lanes.lane(d);
            lane.coarse(lane.get(&fitting.empty), entries.max(2).ilog2()).0
        };
        let lanes: Vec<Lane> = fitting.tightest.iter().take(MAX_TABLES).map(coarse).collect();

        let at_the_end = |lane: &Lane| {
            let mut table = vec![-EXTREME; lane.get(&fitting.empty) as usize + 1];
            for (deficit, least) in build.endings() {
                let entry = &mut table[lane.get(&deficit) as usize];
                *entry = least.saturating_neg().clamp(*entry, EXTREME);
            }
            (1..table.len()).for_each(|at| table[at] = table[at].max(table[at - 1]));
            table
        };
        let checkpoints = vec![(levels.len(), lanes.iter().map(at_the_end).collect())];
        let mut bounds = Self { lanes, checkpoints };
        bounds.advance(build, 0)?;
        Ok(bounds)
    }

    /// Makes the bounds those of the levels from `level` on, which must only go forward.
    pub fn advance<const N: usize>(&mut self, build: PrunedBuild<N>, level: usize) -> Result<()> {
        while self.checkpoints.pop_if(|checkpoint| checkpoint.0 < level).is_some() {}
        while let Some((end, tables)) = self.checkpoints.last().filter(|it| it.0 > level) {
            let (middle, mut tables) = (level.midpoint(*end), tables.clone());
            for index in (middle..*end).rev() {
                let progress = Progress::new("building the graph", level, build.levels.len());
                build.control.checkpoint(progress.memory(self.memory()))?;
                for (table, lane) in tables.iter_mut().zip(&self.lanes) {
                    let weight = lane.get(build.fitting.weight(index));
                    let dual = build.dual(&build.levels[index]).max(0).cast_unsigned();
                    for copies in build.levels[index].bundles().filter(|_| dual > 0) {
                        let gain = dual.saturating_mul(copies).min(EXTREME.cast_unsigned());
                        add_piece(table, (copies * weight) as usize, gain.cast_signed());
                    }
                }
            }
            self.checkpoints.push((middle, tables));
        }
        Ok(())
    }

    /// Whether a bin with this `room` left, whose pieces have this `value`, may yet reach its least value.
    #[inline]
    pub fn allow(&self, room: &[u64], value: i64) -> bool {
        let (_, tables) = &self.checkpoints[self.checkpoints.len() - 1];
        self.lanes
            .iter()
            .zip(tables)
            .all(|(lane, table)| table[lane.get(room) as usize] >= value.saturating_neg())
    }

    /// Counts the tables that may be in the making too.
    pub fn memory(&self) -> usize {
        let entries: usize = self.checkpoints[0].1.iter().map(Vec::len).sum();
        size_of::<i64>() * entries * (self.checkpoints.len() + 1)
    }
}

/// Lets each entry take one more piece. It goes downwards, so as to read only old entries.
#[multiversion(targets("x86_64+avx2"))]
fn add_piece(table: &mut [i64], weight: usize, gain: i64) {
    const BLOCK: usize = 512;
    let (mut end, mut old) = (table.len(), [0; BLOCK]);
    while end > weight {
        let start = end.saturating_sub(BLOCK).max(weight);
        old[..end - start].copy_from_slice(&table[start - weight..end - weight]);
        for (entry, old) in table[start..end].iter_mut().zip(&old) {
            *entry = (old + gain).min(EXTREME).max(*entry);
        }
        end = start;
    }
}
