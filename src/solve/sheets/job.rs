//! What the search works on: rectangles and sheets in whole numbers, with the kerf in their sides.

use std::ops::Range;

use crate::instance::CutDirection;
use crate::problem::sheets::SheetPattern;
use crate::solve::master::Cost;

/// The items of one group, or of several that compete for the same stock.
pub struct SheetJob {
    /// By group, and in each the largest first. Each has a demand, and fits some sheet.
    pub items: Vec<SheetItem>,
    /// Grouped by item. A [`SheetPattern`] of this job holds positions in this list.
    pub orientations: Vec<Orientation>,
    /// By group, and in each the cheapest per area first. A pattern's bin is a position here.
    pub sheets: Vec<SheetType>,
    /// How many sheets each stock has; `u64::MAX` is unlimited.
    pub stocks: Vec<u64>,
    pub first_cuts: Vec<CutDirection>,
    /// Whether a stack may hold several pieces, which takes a third stage.
    pub may_stack: bool,
}

pub struct SheetItem {
    pub demand: u64,
    /// What it adds to the shortfall to leave a piece out. It is 1 unless the job is partial.
    pub worth: u64,
    pub group: usize,
    pub orientations: Range<usize>,
}

/// One way for a piece to lie.
#[derive(Clone, Copy)]
pub struct Orientation {
    pub item: usize,
    pub size: [u64; 2],
}

/// A bin type that is put to use for one group.
#[derive(Clone, Copy)]
pub struct SheetType {
    pub size: [u64; 2],
    /// In multiples of the job's greatest common divisor.
    pub cost: Cost,
    pub group: usize,
    pub stock: usize,
}

/// What a plan is judged by, the first field first. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The worth of the pieces that are left out.
    pub shortfall: Cost,
    pub cost: Cost,
}

/// Some sheets, and the pieces and the stock that they leave. No piece is cut beyond its demand.
#[derive(Clone)]
pub struct SheetPlan {
    /// Each pattern with its number of sheets.
    pub sheets: Vec<(SheetPattern, u64)>,
    /// Per item, the pieces that are on no sheet.
    pub wanted: Vec<u64>,
    /// Per stock, the sheets that are not used.
    pub stocks: Vec<u64>,
    pub score: Score,
}

pub fn area([length, width]: [u64; 2]) -> f64 {
    length as f64 * width as f64
}

pub fn fits(piece: [u64; 2], sheet: [u64; 2]) -> bool {
    piece[0] <= sheet[0] && piece[1] <= sheet[1]
}

impl SheetJob {
    /// Whether a sheet of this type can hold a piece of `item`.
    pub fn holds(&self, sheet: usize, item: usize) -> bool {
        let (sheet, item) = (&self.sheets[sheet], &self.items[item]);
        let mut ways = self.orientations[item.orientations.clone()].iter();
        sheet.group == item.group && ways.any(|way| fits(way.size, sheet.size))
    }

    /// Pairs of item and pieces on one sheet, ascending.
    pub fn copies(&self, pattern: &SheetPattern) -> Vec<(usize, u64)> {
        let mut items: Vec<usize> = pattern.pieces().map(|it| self.orientations[it].item).collect();
        items.sort_unstable();
        items.chunk_by(usize::eq).map(|same| (same[0], same.len() as u64)).collect()
    }
}

impl SheetPlan {
    /// The plan that cuts nothing.
    pub fn new(job: &SheetJob) -> Self {
        let worths = job.items.iter().map(|item| Cost::from(item.worth) * Cost::from(item.demand));
        Self {
            sheets: Vec::new(),
            wanted: job.items.iter().map(|item| item.demand).collect(),
            stocks: job.stocks.clone(),
            score: Score { shortfall: worths.sum(), cost: 0 },
        }
    }

    /// The pieces of `pattern` that are still wanted.
    pub fn without_surplus(&self, job: &SheetJob, pattern: &SheetPattern) -> SheetPattern {
        let mut copies = job.copies(pattern);
        copies.iter_mut().for_each(|(item, copies)| *copies = self.wanted[*item].min(*copies));
        pattern.filter_map(|piece| {
            let at = copies.partition_point(|it| it.0 < job.orientations[piece].item);
            copies[at].1 = copies[at].1.checked_sub(1)?;
            Some(piece)
        })
    }

    /// Adds up to `count` sheets with the wanted pieces of `pattern`: as many as come out alike,
    /// and are in stock. Returns their number.
    pub fn add(&mut self, job: &SheetJob, pattern: &SheetPattern, count: u64) -> u64 {
        let (pattern, sheet) = (self.without_surplus(job, pattern), job.sheets[pattern.bin]);
        let copies = job.copies(&pattern);
        let alike = copies.iter().map(|&(item, copies)| self.wanted[item] / copies).min();
        let count = alike.unwrap_or(0).min(count).min(self.stocks[sheet.stock]);
        if count == 0 {
            return 0;
        }
        for (item, copies) in copies {
            self.wanted[item] -= copies * count;
            self.score.shortfall -= Cost::from(job.items[item].worth) * Cost::from(copies * count);
        }
        self.stocks[sheet.stock] -= count;
        self.score.cost += sheet.cost * Cost::from(count);
        self.sheets.push((pattern, count));
        count
    }
}
