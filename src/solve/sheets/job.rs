//! What the search works on: rectangles and sheets in whole numbers, with the kerf in their sides.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::instance::CutDirection;
use crate::problem::sheets::SheetPattern;
use crate::problem::with_copies;
use crate::solve::master::Cost;
use crate::solve::meter::Meter;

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
    /// Whether a plan may leave pieces out.
    pub is_partial: bool,
}

pub struct SheetItem {
    pub demand: u64,
    /// What it adds to the shortfall to leave a piece out. It is 1 unless the job is partial.
    pub worth: u64,
    pub group: usize,
    pub orientations: Range<usize>,
    /// The least of its orientations.
    pub area: f64,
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

/// The best plan so far, which may lack pieces, and a score that no plan goes below.
#[derive(Clone)]
pub struct Standing {
    pub best: Arc<SheetPlan>,
    pub bound: Score,
}

/// A way to find better plans or bounds, which can be paused and resumed.
pub trait SheetStrategy: Send {
    /// Works until the meter reads about `until`. Returns false once it has no more to give.
    fn run(
        &mut self,
        job: &SheetJob,
        standing: &mut Standing,
        until: u64,
        meter: &mut Meter,
    ) -> Result<bool>;
}

impl Standing {
    /// Whether the plan is proved best, or it is proved that not all pieces fit where they must.
    pub fn is_closed(&self, job: &SheetJob) -> bool {
        self.bound >= self.best.score || (self.bound.shortfall > 0 && !job.is_partial)
    }

    /// Keeps `plan` if it is better.
    pub fn offer(&mut self, plan: SheetPlan) {
        if plan.score < self.best.score {
            self.best = plan.into();
        }
    }
}

pub fn area([length, width]: [u64; 2]) -> f64 {
    length as f64 * width as f64
}

pub fn fits(piece: [u64; 2], sheet: [u64; 2]) -> bool {
    piece[0] <= sheet[0] && piece[1] <= sheet[1]
}

impl SheetJob {
    /// No plan needs more sheets than this.
    pub fn pieces(&self) -> u64 {
        self.items.iter().map(|item| item.demand).sum()
    }

    /// Whether a sheet of this type can hold a piece of `item`.
    pub fn holds(&self, sheet: usize, item: usize) -> bool {
        let (sheet, item) = (&self.sheets[sheet], &self.items[item]);
        let mut ways = self.orientations[item.orientations.clone()].iter();
        sheet.group == item.group && ways.any(|way| fits(way.size, sheet.size))
    }

    /// Pairs of item and pieces on one sheet, ascending.
    pub fn copies(&self, pattern: &SheetPattern) -> Vec<(usize, u64)> {
        with_copies(pattern.pieces().map(|it| self.orientations[it].item).collect())
    }

    /// `pattern` with no more pieces of each item than are `wanted`.
    pub fn without_surplus(&self, pattern: &SheetPattern, wanted: &[u64]) -> SheetPattern {
        let mut copies = self.copies(pattern);
        copies.iter_mut().for_each(|(item, copies)| *copies = wanted[*item].min(*copies));
        pattern.filter_map(|piece| {
            let at = copies.partition_point(|it| it.0 < self.orientations[piece].item);
            copies[at].1 = copies[at].1.checked_sub(1)?;
            Some(piece)
        })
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

    /// Adds up to `count` sheets with the wanted pieces of `pattern`: as many as come out alike,
    /// and are in stock. Returns their number.
    pub fn add(&mut self, job: &SheetJob, pattern: &SheetPattern, count: u64) -> u64 {
        let (pattern, sheet) =
            (job.without_surplus(pattern, &self.wanted), job.sheets[pattern.bin]);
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
