//! Fills in three dimensions: along each axis, the highest load of a Pareto front that fits.
//!
//! Neighbouring levels have nearly the same front, so they share a table of the entries that any
//! of them has. A search passes over those that need more of the last levels than it has left.

use std::sync::OnceLock;

use super::blocks::{EntryBlock, Index, WIDTH};
use super::grid::{Fills, Grid, State};
use super::pareto::{Entry, Front};
use super::point::Point;
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::build::levels::Level;
use crate::parallel;

/// The most blocks of an axis, of 256 bytes each. Their numbers must fit 16 bits.
const MAX_BLOCKS: usize = 1 << 15;
/// A longer axis would be likely to need more, and to find that out only at a high cost.
const MAX_PLACES: u16 = 1 << 14;
/// A table ends once it has this many times the entries of its first front.
const GROWTH: usize = 3;

pub(super) struct Fronts {
    axes: [AxisTables; 3],
    levels: usize,
    /// The deficits of the bin types that no other contains.
    least_deficits: Vec<Point<3>>,
}

/// The fronts of one axis at all levels.
#[derive(Default)]
struct AxisTables {
    /// One table after another, by rising suffix. The last has every entry of the others, once.
    blocks: Vec<EntryBlock>,
    indexes: Vec<Index>,
    /// Per suffix, its table.
    by_suffix: Vec<u16>,
}

/// A state whose fill along an axis is in `block` or an earlier one.
#[derive(Clone, Copy)]
struct Lookup {
    state: u32,
    block: u16,
    room: Point<3>,
    suffix: u16,
}

impl Fronts {
    /// The fronts of `grid`, unless an axis is too long or has more than `most_entries` in all its
    /// fronts, or they would leave the graph less than half the memory.
    pub fn new(
        levels: &[Level],
        grid: &Grid<3>,
        most_entries: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        if !grid.empty.fits(Point([MAX_PLACES; 3])) {
            return Ok(None);
        }
        let built: [OnceLock<_>; 3] = Default::default();
        parallel::for_each(control.threads(), built.iter().enumerate(), |(axis, built)| {
            built.get_or_init(|| AxisTables::new(levels, grid, axis, most_entries, control));
        });
        let [x, y, z] = built.map(|tables| tables.into_inner().expect("each axis had its turn"));
        let (Some(x), Some(y), Some(z)) = (x?, y?, z?) else { return Ok(None) };
        let least_deficits = grid.least_deficits.clone();
        Ok(Some(Self { axes: [x, y, z], levels: levels.len(), least_deficits }))
    }
}

impl Fills<3> for Fronts {
    #[inline(always)]
    fn holds(&self, room: Point<3>) -> bool {
        self.least_deficits.iter().any(|deficit| deficit.fits(room))
    }

    /// How many blocks a search takes cannot be predicted, so all searches take one in each round.
    #[inline(always)]
    fn lift(&self, states: &mut [State<3>]) {
        let unused = Lookup { state: 0, block: 0, room: Point([0; 3]), suffix: 0 };
        let (mut open, mut next) = (vec![unused; states.len()], vec![unused; states.len()]);
        for tables in &self.axes {
            for (state, (search, &State { room, level })) in
                (0..).zip(open.iter_mut().zip(&*states))
            {
                let suffix = self.levels as u16 - level;
                let block = tables.index(suffix).last_block(room);
                *search = Lookup { state, block, room, suffix };
            }
            let mut len = states.len();
            while len > 0 {
                for &search in &open[..std::mem::take(&mut len)] {
                    let Lookup { state, block, room, suffix } = search;
                    let highest = tables.blocks[usize::from(block)].highest(room, suffix);
                    // The next axis comes first, so after all three they are in order again.
                    states[state as usize].room =
                        Point([room.0[1], room.0[2], highest.unwrap_or(0)]);
                    next[len] = Lookup { block: block.wrapping_sub(1), ..search };
                    len += usize::from(highest.is_none());
                }
                std::mem::swap(&mut open, &mut next);
            }
        }
    }

    #[inline(always)]
    fn first_level_without(&self, fill: Point<3>) -> usize {
        let mut suffix = 0;
        for (axis, tables) in self.axes.iter().enumerate() {
            suffix = suffix.max(tables.least_suffix(fill.turned(axis)));
        }
        self.levels + 1 - usize::from(suffix)
    }

    fn memory(&self) -> usize {
        self.axes.iter().map(AxisTables::memory).sum()
    }
}

impl AxisTables {
    fn new(
        levels: &[Level],
        grid: &Grid<3>,
        axis: usize,
        mut most_entries: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let capacity = grid.empty.turned(axis);
        let mut front = Front::new(capacity, grid.deficits.iter().map(|it| it.turned(axis)));
        let mut tables = Self { by_suffix: vec![0], ..Self::default() };
        // The entries for the current table, for the last one, and those that may follow a piece.
        let [mut current, mut all, mut following] = [(); 3].map(|()| front.entries.clone());
        let mut full = 2 * WIDTH;
        for (suffix, (index, level)) in (1..).zip(levels.iter().enumerate().rev()) {
            if level.after == index + 1 {
                following.clone_from(&front.entries);
            }
            for (bundle, copies) in level.bundles().enumerate() {
                if bundle > 0 {
                    following.clone_from(&front.entries);
                }
                let weight = grid.weights[index].turned(axis).0.map(|place| place * copies as u16);
                front.extend(Entry::new(Point(weight), suffix), &following);
                most_entries = most_entries.saturating_sub(front.entries.len());
                let entries = current.len() + all.len() + 2 * front.entries.len();
                // The other axes are taken to need as much.
                let memory = 3 * (tables.memory() + 4 * size_of::<Entry>() * entries);
                if most_entries == 0
                    || tables.blocks.len() + entries / WIDTH > MAX_BLOCKS
                    || control.memory_left().is_some_and(|left| memory as u64 > left / 2)
                {
                    return Ok(None);
                }
                control.checkpoint(Progress::new("listing sums", 0, 0).memory(memory))?;
            }
            let earlier = all.len();
            all.extend(front.entries.iter().filter(|entry| entry.suffix() == suffix));
            if current.len() + all.len() - earlier > full {
                tables.push(&mut current, capacity);
                current.clone_from(&front.entries);
                full = GROWTH * current.len() + 2 * WIDTH;
            } else {
                current.extend(&all[earlier..]);
            }
            tables.by_suffix.push(tables.indexes.len() as u16);
        }
        tables.push(&mut current, capacity);
        tables.push(&mut all, capacity);
        Ok(Some(tables))
    }

    /// Adds a table of `entries`, which are a few sorted lists.
    fn push(&mut self, entries: &mut [Entry], capacity: Point<3>) {
        entries.sort();
        self.indexes.push(Index::new(entries, self.blocks.len(), capacity));
        self.blocks.extend(entries.chunks(WIDTH).map(EntryBlock::new));
    }

    #[inline(always)]
    fn index(&self, suffix: u16) -> &Index {
        &self.indexes[usize::from(self.by_suffix[usize::from(suffix)])]
    }

    /// The least suffix of a pattern that fits `fill`, and takes all of its first axis.
    #[inline(always)]
    fn least_suffix(&self, fill: Point<3>) -> u16 {
        let all = &self.indexes[self.indexes.len() - 1];
        let mut least = u16::MAX;
        for block in self.blocks[all.first_block..=all.last_block(fill).into()].iter().rev() {
            least = least.min(block.least_suffix(fill));
            if block.lowest() < fill.0[0] {
                break;
            }
        }
        least
    }

    fn memory(&self) -> usize {
        size_of::<EntryBlock>() * self.blocks.len() + Index::MEMORY * self.indexes.len()
    }
}
