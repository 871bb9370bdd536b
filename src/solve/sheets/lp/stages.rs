//! The most profitable layouts by a knapsack per stage (Gilmore and Gomory, *Multistage cutting
//! stock problems of two and more dimensions*, 1965).
//!
//! Pieces are offered to a stack from the shortest to the longest, so one table gives the best
//! stack of every length and height. Stacks are offered to a strip from the lowest to the highest,
//! so one table gives the best strip of every height. A third stacks those on the sheet.
//!
//! A table knows only its own stage, so a layout may repeat a stack or a strip beyond the demand.
//! Its profit is therefore a bound on that of the layouts which keep to the demands.

use super::knapsack::KnapsackTable;
use crate::problem::sheets::{Stack, Strip};
use crate::solve::sheets::tuning::MOST_TABLE_BYTES;

/// A piece as the tables see it. Its sides are along and across the first cuts, and at least 1.
#[derive(Clone, Copy)]
pub struct Tile {
    pub orientation: usize,
    pub sides: [usize; 2],
    pub profit: i32,
    pub limit: u64,
}

/// A stack or a strip that is better than all smaller ones, and the state of its table.
#[derive(Clone, Copy)]
struct BestFill {
    sides: [usize; 2],
    profit: i32,
    state: usize,
}

#[derive(Default)]
pub struct StageTables {
    may_stack: bool,
    of_stack: KnapsackTable,
    of_strip: KnapsackTable,
    of_sheet: KnapsackTable,
    /// Per height, its stacks from the shortest on.
    stacks_by_height: Vec<Vec<BestFill>>,
    stack_count: usize,
    /// The things of `of_strip`, if pieces may be stacked. Otherwise those are orientations.
    stacks: Vec<BestFill>,
    /// Per sheet, its strips from the lowest on. Those of one sheet are the things of `of_sheet`.
    strips: Vec<Vec<BestFill>>,
    pub work: usize,
}

impl StageTables {
    /// Finds the best strips for each of `sheets`. Returns false if that takes too much memory.
    pub fn fill(&mut self, tiles: &mut [Tile], sheets: &[[usize; 2]], may_stack: bool) -> bool {
        let [length, height] =
            [0, 1].map(|side| sheets.iter().map(|it| it[side]).max().unwrap_or(0));
        self.may_stack = may_stack;
        self.of_strip.reset(length);
        self.strips.clear();
        self.strips.resize(sheets.len(), Vec::new());
        if may_stack {
            if !self.find_stacks(tiles, height) {
                return false;
            }
            for height in 1..=height {
                for at in 0..self.stacks_by_height[height].len() {
                    let stack @ BestFill { sides, profit, .. } = self.stacks_by_height[height][at];
                    if sides[0] <= length && profit > self.of_strip.best()[sides[0]] {
                        self.of_strip.add(self.stacks.len(), sides[0], profit, u64::MAX);
                        self.stacks.push(stack);
                    }
                }
                self.note_strips(sheets, height);
                if self.memory() > MOST_TABLE_BYTES {
                    return false;
                }
            }
        } else {
            tiles.sort_by_key(|tile| tile.sides[1]);
            for tile in tiles {
                self.of_strip.add(tile.orientation, tile.sides[0], tile.profit, tile.limit);
                self.note_strips(sheets, tile.sides[1]);
            }
        }
        self.work += 500 + length / 4 + self.of_strip.cells() / 3 + 30 * self.of_strip.state();
        true
    }

    fn find_stacks(&mut self, tiles: &mut [Tile], height: usize) -> bool {
        self.stack_count = 0;
        self.of_stack.reset(height);
        self.stacks.clear();
        self.stacks_by_height.iter_mut().for_each(Vec::clear);
        self.stacks_by_height.resize(height + 1, Vec::new());
        tiles.sort_by_key(|tile| tile.sides[0]);
        for equally_long in tiles.chunk_by(|a, b| a.sides[0] == b.sides[0]) {
            for tile in equally_long {
                self.of_stack.add(tile.orientation, tile.sides[1], tile.profit, tile.limit);
            }
            let (length, state) = (equally_long[0].sides[0], self.of_stack.state());
            for (lower, pair) in self.of_stack.best().windows(2).enumerate() {
                let known = &mut self.stacks_by_height[lower + 1];
                if pair[1] > pair[0] && known.last().is_none_or(|shorter| pair[1] > shorter.profit)
                {
                    known.push(BestFill { sides: [length, lower + 1], profit: pair[1], state });
                    self.stack_count += 1;
                }
            }
            self.work += height;
            if self.memory() > MOST_TABLE_BYTES {
                return false;
            }
        }
        self.work += self.of_stack.cells() / 3 + 8 * height + 15 * self.stack_count;
        true
    }

    fn note_strips(&mut self, sheets: &[[usize; 2]], height: usize) {
        for (sheet, strips) in sheets.iter().zip(&mut self.strips) {
            let profit = self.of_strip.best()[sheet[0]];
            if height <= sheet[1] && profit > strips.last().map_or(0, |lower| lower.profit) {
                strips.push(BestFill {
                    sides: [sheet[0], height],
                    profit,
                    state: self.of_strip.state(),
                });
            }
        }
        self.work += 3 * sheets.len();
    }

    pub fn memory(&self) -> usize {
        self.of_stack.cells()
            + self.of_strip.cells()
            + self.of_sheet.cells()
            + self.stack_count * size_of::<BestFill>()
    }

    /// Fills one of the sheets, which is so high. Gives the most profit, and the strips of up to
    /// `count` layouts with more than `least`: each is the best that has a certain strip.
    pub fn layouts(
        &mut self,
        sheet: usize,
        height: usize,
        least: f64,
        count: usize,
    ) -> (i32, Vec<Vec<Strip>>) {
        let (table, strips) = (&mut self.of_sheet, &self.strips[sheet]);
        table.reset(height);
        for (at, strip) in strips.iter().enumerate() {
            if strip.profit > table.best()[strip.sides[1]] {
                table.add(at, strip.sides[1], strip.profit, u64::MAX);
            }
        }
        let with = |(at, strip): (usize, &BestFill)| {
            (strip.profit + table.best()[height - strip.sides[1]], at)
        };
        let mut choices: Vec<(i32, usize)> = strips.iter().enumerate().map(with).collect();
        choices.retain(|choice| f64::from(choice.0) > least);
        choices.sort_unstable_by(|a, b| b.cmp(a));
        choices.dedup_by_key(|choice| choice.0);
        choices.truncate(count);
        let (table, each) =
            (&self.of_sheet, 1_500 + 4 * (self.of_strip.state() + self.of_stack.state()));
        self.work +=
            300 + height / 4 + table.cells() / 3 + 20 * strips.len() + each * choices.len();
        let layouts = choices.into_iter().map(|(_, first)| {
            let others = table.contents(table.state(), height - strips[first].sides[1]);
            [first].into_iter().chain(others).map(|at| self.strip(strips[at])).collect()
        });
        (table.best()[height], layouts.collect())
    }

    fn strip(&self, strip: BestFill) -> Strip {
        let stack = |thing: usize| -> Stack {
            match self.may_stack.then(|| self.stacks[thing]) {
                Some(stack) => self.of_stack.contents(stack.state, stack.sides[1]),
                None => vec![thing],
            }
        };
        self.of_strip.contents(strip.state, strip.sides[0]).into_iter().map(stack).collect()
    }
}
