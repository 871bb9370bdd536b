//! Pricing: the most profitable pattern whose load lies in a window.
//!
//! Dual values have either sign, and a piece that loses profit may be needed to reach the least
//! load. A depth-first branch and bound takes *lots* in order: 1, 2, 4 and so on copies of a
//! cluster, which add up to any number. [Tables](super::table) bound what the later lots can add.

use std::cmp::Reverse;
use std::sync::Arc;

use super::job::{BinWindow, LoadJob, LoadPattern, UNLIMITED, summed};
use super::table::{NO_PATTERN, Profit, WindowTable};
use super::tuning::{FEWEST_CELLS, MOST_TABLES, PATTERNS_PER_ROUND, SHORT_SEARCH, TABLE_CELLS};
use crate::error::Result;
use crate::problem::doubling;
use crate::solve::master::{MasterColumn, Priced, Pricer, Query};
use crate::solve::meter::{Lease, Meter};

/// No pattern has this much profit, or loss.
const PROFIT_LIMIT: Profit = (1u64 << 53) as Profit;
/// On the axis that sums several dimensions, the weight that fills one of them.
const WHOLE_DIMENSION: u128 = 1 << 30;

pub struct WindowPricer {
    job: Arc<LoadJob>,
    /// The cells per lot in a table. It moves to where the tables cost as much as the search.
    pub cells: u64,
    /// The clusters that are left, by group and then the largest first.
    order: Vec<usize>,
    tables: Vec<WindowTable>,
    lease: Lease,
}

/// Some copies of a cluster, which a pattern takes all or none of.
#[derive(Clone, Copy, PartialEq)]
struct Lot {
    cluster: usize,
    copies: u64,
}

impl WindowPricer {
    pub fn new(job: Arc<LoadJob>, cells: u64, meter: &Meter) -> Self {
        let mut order: Vec<usize> =
            (0..job.clusters.len()).filter(|&it| job.left(it) > 0).collect();
        order.sort_by_key(|&it| (job.clusters[it].group, Reverse(job.clusters[it].size)));
        Self { job, cells, order, tables: Vec::new(), lease: meter.lease(0) }
    }

    fn lots(&self, window: &BinWindow) -> Vec<Lot> {
        let (job, mut lots) = (&*self.job, Vec::new());
        let first = |group| self.order.partition_point(|&it| job.clusters[it].group < group);
        let empty = vec![0; job.dimensions()];
        for &cluster in &self.order[first(window.group)..first(window.group + 1)] {
            let weight = &job.clusters[cluster].weight;
            let mut left =
                window.copies(&empty, weight, job.may_join(&[], cluster, job.left(cluster)));
            if job.is_covering {
                // A cover needs no more copies than reach the least load wherever they weigh.
                let pairs = window.least.iter().zip(weight).filter(|it| *it.1 > 0);
                left = left.min(pairs.map(|(least, &each)| least.div_ceil(each)).fold(0, u64::max));
            }
            lots.extend(doubling(left).map(|copies| Lot { cluster, copies }));
        }
        lots
    }

    /// Fills a table for the sum of the dimensions, if there are several, and one for each of the
    /// first few. Returns the work done.
    fn fill_tables(
        &mut self,
        window: &BinWindow,
        lots: &[Lot],
        profits: &[Profit],
        meter: &mut Meter,
    ) -> Result<usize> {
        let job = &*self.job;
        let weights = |of_one: &dyn Fn(&[u64]) -> u64| -> Vec<u64> {
            let weight = |lot: &Lot| of_one(&job.clusters[lot.cluster].weight);
            lots.iter().map(|lot| weight(lot).saturating_mul(lot.copies)).collect()
        };
        // The sum keeps to one side of the window, and is rounded so that no pattern is lost.
        let side = if job.is_covering { &window.least } else { &window.most };
        let limits: Vec<_> =
            side.iter().enumerate().filter(|it| (1..UNLIMITED).contains(it.1)).collect();
        let share = |weight: u64, limit: u64| {
            let (part, limit) =
                (u128::from(weight.min(limit)) * WHOLE_DIMENSION, u128::from(limit));
            (if job.is_covering { part.div_ceil(limit) } else { part / limit }) as u64
        };
        let mut axes = Vec::new();
        if limits.len() > 1 {
            let whole = limits.len() as u64 * WHOLE_DIMENSION as u64;
            let sum =
                |weight: &[u64]| limits.iter().map(|&(d, &limit)| share(weight[d], limit)).sum();
            axes.push((
                weights(&sum),
                if job.is_covering { (whole, UNLIMITED) } else { (0, whole) },
            ));
        }
        for d in (0..job.dimensions()).take(MOST_TABLES - axes.len()) {
            axes.push((weights(&|weight| weight[d]), (window.least[d], window.most[d])));
        }
        let rows = axes.len() * (lots.len() + 1);
        let cells = self.cells.min((TABLE_CELLS / rows.max(1)) as u64).max(1);
        meter.resize(&mut self.lease, rows * (cells as usize + 1) * size_of::<Profit>())?;
        self.tables.resize_with(axes.len(), WindowTable::default);
        let fill = |(table, (weights, window)): (&mut WindowTable, _)| {
            table.weights = weights;
            table.fill(profits, window, cells)
        };
        Ok(self.tables.iter_mut().zip(axes).map(fill).sum::<usize>() + 20 * rows)
    }
}

impl Pricer for WindowPricer {
    type Pattern = LoadPattern;

    fn column(&self, pattern: &LoadPattern) -> MasterColumn {
        self.job.column(pattern)
    }

    /// The tables may combine any lots, so this counts them all.
    fn largest_coefficients(&self) -> Vec<f64> {
        let mut most = vec![0; self.job.clusters.len()];
        for window in &self.job.windows {
            for lots in self.lots(window).chunk_by(|a, b| a.cluster == b.cluster) {
                let copies: u64 = lots.iter().map(|lot| lot.copies).sum();
                most[lots[0].cluster] = copies.max(most[lots[0].cluster]);
            }
        }
        let mut largest = vec![0.0; self.job.master.rows.len()];
        self.job.clusters.iter().zip(most).for_each(|(it, most)| largest[it.row] += most as f64);
        largest
    }

    fn price(&mut self, query: &Query, meter: &mut Meter) -> Result<Priced<LoadPattern>> {
        let job = Arc::clone(&self.job);
        let mut priced = Priced::new(job.windows.len());
        let (mut table_work, mut search_work, mut may_refine) = (0, 0, false);
        for bin in job.master.open_bins() {
            let lots = self.lots(&job.windows[bin]);
            let dual = |lot: &Lot| query.duals[job.clusters[lot.cluster].row] as Profit;
            let profits: Vec<Profit> =
                lots.iter().map(|it| dual(it) * it.copies as Profit).collect();
            let tables = self.fill_tables(&job.windows[bin], &lots, &profits, meter)?;
            meter.spend(tables)?;
            let break_even = query.break_even[bin].floor().clamp(-PROFIT_LIMIT, PROFIT_LIMIT);
            let mut search = LotSearch::new(&job, bin, &lots, &profits, &self.tables);

            let (began, spare) = (meter.spent(), query.master_work / job.windows.len() as u64);
            let (openings, closed) = search.openings(break_even, meter)?;
            let work = query.work.max(spare / 2).max(tables as u64);
            let best = search.best(openings.clone(), break_even, work, meter)?;
            priced.max_profits[bin] = best.bound.max(closed) as i64;
            priced.is_exact &= best.is_exact;
            table_work += tables as u64;
            search_work += meter.spent() - began;
            may_refine |= self.tables.iter().any(|table| table.can_refine(self.cells));

            // Patterns with many different first pieces make the master converge in fewer rounds.
            let until = meter.after(query.work / 2 + tables as u64 + spare);
            for &opening in openings.iter().rev().take(PATTERNS_PER_ROUND) {
                if meter.spent() < until {
                    let found =
                        search.best(vec![opening], break_even, SHORT_SEARCH, meter)?.pattern;
                    priced.patterns.extend(found.filter(|it| Some(it) != best.pattern.as_ref()));
                }
            }
            priced.patterns.extend(best.pattern);
        }
        if search_work > table_work && may_refine {
            self.cells *= 2;
        } else if search_work < table_work / 8 {
            self.cells = (self.cells / 2).max(FEWEST_CELLS);
        }
        Ok(priced)
    }
}

/// The search for the patterns of one bin type.
struct LotSearch<'a> {
    job: &'a LoadJob,
    bin: usize,
    lots: &'a [Lot],
    profits: &'a [Profit],
    tables: &'a [WindowTable],
    /// The lots in the bin, and the same as pairs of cluster and copies.
    path: Vec<usize>,
    pieces: Vec<(usize, u64)>,
    profit: Profit,
    load: Vec<u128>,
    /// Per table.
    table_loads: Vec<u128>,
    /// Per row, the pieces in the bin.
    taken: Vec<u64>,
}

/// A lot that may come next, after the first `depth` of the path.
#[derive(Clone, Copy)]
struct NextLot {
    /// No pattern that goes on so has more profit.
    bound: Profit,
    lot: usize,
    depth: usize,
}

struct BestPattern {
    pattern: Option<LoadPattern>,
    /// No pattern with one of the openings has more profit.
    bound: Profit,
    is_exact: bool,
}

impl<'a> LotSearch<'a> {
    fn new(
        job: &'a LoadJob,
        bin: usize,
        lots: &'a [Lot],
        profits: &'a [Profit],
        tables: &'a [WindowTable],
    ) -> Self {
        Self {
            job,
            bin,
            lots,
            profits,
            tables,
            path: Vec::new(),
            pieces: Vec::new(),
            profit: 0.0,
            load: vec![0; job.dimensions()],
            table_loads: vec![0; tables.len()],
            taken: vec![0; job.master.rows.len()],
        }
    }

    /// The lots that may start a pattern with a profit above `floor`, the most promising last, and
    /// a bound on the patterns that start with any other.
    fn openings(&self, floor: Profit, meter: &mut Meter) -> Result<(Vec<NextLot>, Profit)> {
        let (mut openings, mut closed) = (Vec::new(), -PROFIT_LIMIT);
        meter.spend(self.expand(floor, &mut openings, &mut closed))?;
        Ok((openings, closed))
    }

    /// The best pattern with a profit above `floor` that about so much `work` finds, starting from
    /// the lots that are `open`.
    fn best(
        &mut self,
        mut open: Vec<NextLot>,
        mut floor: Profit,
        work: u64,
        meter: &mut Meter,
    ) -> Result<BestPattern> {
        let (until, mut pattern) = (meter.after(work), None);
        // The highest profit, or bound on one, in the part of the tree that is closed.
        let mut closed = -PROFIT_LIMIT;
        self.back_to(0);
        loop {
            while let Some(poor) = open.pop_if(|next| next.bound <= floor) {
                closed = closed.max(poor.bound);
            }
            // A descent that has begun is finished, so that even a short search finds something.
            let is_descent = |next: &NextLot| next.depth == self.path.len();
            let Some(next) = open.pop_if(|next| meter.spent() < until || is_descent(next)) else {
                let bound = open.iter().map(|next| next.bound).fold(closed, Profit::max);
                return Ok(BestPattern { pattern, bound, is_exact: bound <= floor });
            };
            self.back_to(next.depth);
            self.put(next.lot);
            if self.job.windows[self.bin].is_reached(&self.load) {
                if self.profit > floor {
                    let pieces = summed(self.pieces.iter().copied());
                    (floor, pattern) = (self.profit, Some(LoadPattern { bin: self.bin, pieces }));
                }
                closed = closed.max(self.profit);
            }
            meter.spend(self.expand(floor, &mut open, &mut closed))?;
        }
    }

    /// Adds the lots that may come next to `open`, the most promising last. Returns the work done.
    fn expand(&self, floor: Profit, open: &mut Vec<NextLot>, closed: &mut Profit) -> usize {
        let (first, before) = (self.path.last().map_or(0, |last| last + 1), open.len());
        let mut work = 40;
        for lot in first..self.lots.len() {
            work += 6 + 14 * self.tables.len();
            let bound = |after: usize, weight: &dyn Fn(&WindowTable) -> u64| {
                let tables = self.tables.iter().zip(&self.table_loads);
                let bounds = tables.map(|(it, load)| it.best(after, load + u128::from(weight(it))));
                self.profit + bounds.fold(PROFIT_LIMIT, Profit::min)
            };
            if (lot - first) % 16 == 0 {
                let of_all_later = bound(lot, &|_| 0);
                if of_all_later <= floor {
                    *closed = closed.max(of_all_later);
                    break;
                }
            }
            let bound = bound(lot + 1, &|table| table.weights[lot]) + self.profits[lot];
            // Of two equal lots, the second is taken only after the first.
            let is_repeat = lot > first && self.lots[lot] == self.lots[lot - 1];
            if bound == NO_PATTERN || is_repeat {
                continue;
            }
            if bound <= floor {
                *closed = closed.max(bound);
            } else if self.may_take(self.lots[lot]) {
                open.push(NextLot { bound, lot, depth: self.path.len() });
                work += 30 + 4 * (self.load.len() + self.path.len());
            }
        }
        open[before..].sort_unstable_by(|a, b| a.bound.total_cmp(&b.bound).then(b.lot.cmp(&a.lot)));
        work
    }

    fn may_take(&self, Lot { cluster, copies }: Lot) -> bool {
        let (job, own) = (self.job, &self.job.clusters[cluster]);
        self.taken[own.row] + copies <= job.left(cluster)
            && job.windows[self.bin].copies(&self.load, &own.weight, copies) == copies
            && job.may_join(&self.pieces, cluster, copies) == copies
    }

    fn put(&mut self, lot: usize) {
        let Lot { cluster, copies } = self.lots[lot];
        self.job.clusters[cluster].add_to(&mut self.load, copies);
        self.taken[self.job.clusters[cluster].row] += copies;
        let loads = self.table_loads.iter_mut().zip(self.tables);
        loads.for_each(|(load, table)| *load += u128::from(table.weights[lot]));
        self.profit += self.profits[lot];
        self.path.push(lot);
        self.pieces.push((cluster, copies));
    }

    fn back_to(&mut self, depth: usize) {
        for (lot, (cluster, copies)) in self.path.drain(depth..).zip(self.pieces.drain(depth..)) {
            self.job.clusters[cluster].take_from(&mut self.load, copies);
            self.taken[self.job.clusters[cluster].row] -= copies;
            let loads = self.table_loads.iter_mut().zip(self.tables);
            loads.for_each(|(load, table)| *load -= u128::from(table.weights[lot]));
            self.profit -= self.profits[lot];
        }
    }
}
