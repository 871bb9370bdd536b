//! Pricing for vectors: a knapsack problem with several dimensions, conflicts and cuts.
//!
//! One branch and bound serves every job, with bounds from dynamic-programming tables. For each bin
//! type it makes up to three passes over the *openings*, which are the first pieces of patterns:
//!
//! 1. Short searches from many openings give the master varied columns.
//! 2. One search looks for the best pattern. Where a table is exact, its first descent is the
//!    answer. If it is cut short, the highest bound that it left open bounds the profit.
//! 3. In a large job, a few dual values that are too high make one pattern very profitable, which
//!    weakens the bound for every bin. So these values are lowered (*discounted*) until no pattern
//!    has a negative reduced cost. That gives a second proof.

mod bundles;
mod classes;
mod knapsack;
mod passes;
mod surrogate;
mod table;
#[cfg(test)]
mod tests;
mod waste;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::bundles::Bundles;
use self::classes::ClassTable;
use self::knapsack::{Knapsack, PricingContext};
use self::passes::Passes;
use self::table::{BoundTable, Profit, TableSpec};
use super::job::{VectorJob, VectorPattern};
use super::tuning::{
    CLOSE_BOUND, DISCOUNTS_FROM, FIRST_DETAIL, SINGLE_TABLES, SURROGATE_DETAIL, TABLE_CELLS,
};
use crate::error::Result;
use crate::problem::fits;
use crate::solve::master::{MasterColumn, Priced, Pricer, Proof, Query};
use crate::solve::meter::{Lease, Meter};
pub(super) use waste::WasteLimits;

/// No pattern has this much profit.
const PROFIT_LIMIT: Profit = (1u64 << 53) as Profit;

/// Prices the bin types of one job.
pub struct KnapsackPricer {
    job: Arc<VectorJob>,
    /// Each *family* is the bin types that admit the same shapes, with their bundles.
    families: Vec<(Vec<usize>, Bundles)>,
    pub waste_limits: WasteLimits,
    pub calibration: Calibration,
    tables: Vec<BoundTable>,
    class_table: Option<ClassTable>,
    _lease: Lease,
}

/// The settings that pricing has tuned itself to. A child node starts from its parent's.
#[derive(Clone)]
pub struct Calibration {
    /// The binary logarithm of the tables' width. It moves to where they cost as much as searching.
    detail: u32,
    /// Per bin type of the root, the dimensions' shares in its surrogate constraint.
    shares: Vec<Vec<f64>>,
}

/// The answer to one query so far, and the work that went into tables and into searches.
struct PricingRound<'a> {
    job: &'a VectorJob,
    query: &'a Query<'a>,
    priced: Priced<VectorPattern>,
    table_work: u64,
    search_work: u64,
}

impl Calibration {
    pub fn new(root: &VectorJob) -> Self {
        Self { detail: FIRST_DETAIL, shares: vec![Vec::new(); root.bins.len()] }
    }
}

impl Pricer for KnapsackPricer {
    type Pattern = VectorPattern;

    fn column(&self, pattern: &VectorPattern) -> MasterColumn {
        MasterColumn { bin: pattern.bin, entries: self.job.coefficients(&pattern.pieces) }
    }

    /// The tables may combine any pieces that each fit, so this counts them all.
    fn largest_coefficients(&self) -> Vec<f64> {
        let job = &*self.job;
        let (capacity, mut largest) =
            (job.largest_capacity(0..job.bins.len()), vec![0.0; job.rows.len()]);
        for (index, shape) in job.shapes.iter().enumerate() {
            let copies = job.copies(index, &capacity).max(1) as f64;
            for &(row, each) in shape.uses.iter().chain(&shape.halves) {
                largest[row] += each as f64 * copies;
            }
        }
        largest
    }

    fn price(&mut self, query: &Query, meter: &mut Meter) -> Result<Priced<VectorPattern>> {
        let (job, mut priced) = (Arc::clone(&self.job), Priced::new(self.job.bins.len()));
        priced.other_proof = (query.master_work >= DISCOUNTS_FROM).then(|| Proof {
            duals: query.duals.to_vec(),
            max_profits: priced.max_profits.clone(),
        });
        let mut round = PricingRound { job: &job, query, priced, table_work: 0, search_work: 0 };
        for family in 0..self.families.len() {
            self.price_family(family, &mut round, meter)?;
        }
        // Finer tables also give better columns, so part of the master's work counts as searching.
        let searched = round.search_work + query.master_work / 2;
        let largest = self.families.iter().map(|family| family.1.list.len()).max().unwrap_or(0);
        let detail = &mut self.calibration.detail;
        if searched > round.table_work && self.tables[0].is_coarse() {
            *detail = (*detail + 1).min(most_detail(largest, self.tables.len()));
        } else if searched < round.table_work / 6 && *detail > FIRST_DETAIL - 2 {
            *detail -= 1;
        }
        Ok(round.priced)
    }
}

impl KnapsackPricer {
    pub fn new(
        job: Arc<VectorJob>,
        waste_limits: WasteLimits,
        calibration: Calibration,
        meter: &mut Meter,
    ) -> Result<Self> {
        let mut members = BTreeMap::<_, Vec<usize>>::new();
        for bin in job.open_bins() {
            members
                .entry((job.spaces[bin].group, &job.spaces[bin].conflicts))
                .or_default()
                .push(bin);
        }
        let (mut families, mut lease, mut bytes) = (Vec::new(), meter.lease(0), 0);
        for bins in members.into_values() {
            let bundles = Bundles::new(&job, &bins);
            bytes += bundles.bytes();
            meter.resize(&mut lease, bytes)?;
            meter.spend(20 * job.shapes.len() + 200 * bundles.list.len() + bundles.bytes() / 4)?;
            families.push((bins, bundles));
        }
        let singles = if job.dimensions() == 1 { 0 } else { job.dimensions().min(SINGLE_TABLES) };
        let tables = (0..=singles).map(|_| BoundTable::new(meter)).collect();
        let class_table = ClassTable::new(job.max_classes, meter);
        Ok(Self { job, families, waste_limits, calibration, tables, class_table, _lease: lease })
    }

    fn price_family(
        &mut self,
        family: usize,
        round: &mut PricingRound,
        meter: &mut Meter,
    ) -> Result<()> {
        let Self { families, waste_limits, calibration, tables, class_table, .. } = self;
        let ((bins, bundles), job, duals) = (&families[family], round.job, round.query.duals);
        // Under a waste limit, a piece without profit may be needed to fill a bin.
        let is_limited = bins.iter().any(|&bin| !waste_limits.of(bin).is_empty());
        let profits = bundle_profits(job, bundles, duals, is_limited);
        let detail = calibration.detail.min(most_detail(bundles.list.len(), tables.len()));
        let (list, max_waste) = (&bundles.list, u64::MAX);
        let spec = TableSpec { bundles: list, profits: &profits, capacity: 0, detail, max_waste };
        let mut began = meter.spent();
        meter.spend(15 * profits.len())?;
        if let [capacity] = bundles.capacity[..] {
            // In one dimension, one table serves all bin types.
            let limits = bins.iter().map(|&bin| *waste_limits.of(bin).first().unwrap_or(&u64::MAX));
            let max_waste = limits.max().unwrap_or(u64::MAX);
            let detail = if is_limited { u64::BITS } else { detail };
            tables[0].sizes = (0..profits.len()).map(|at| bundles.weight(at)[0]).collect();
            tables[0].fill(&TableSpec { capacity, max_waste, detail, ..spec }, meter)?;
        }
        for &bin in bins {
            let (space, break_even) = (&job.spaces[bin], round.break_even(bin));
            let (mut rooms, mut fitting, mut floor) = (space.capacity.to_vec(), None, 0.0);
            if rooms.len() > 1 {
                let fit = |(at, profit): (usize, &Option<Profit>)| {
                    profit.filter(|_| fits(bundles.weight(at), &rooms))
                };
                let profits = &*fitting.insert(Vec::from_iter(profits.iter().enumerate().map(fit)));
                // A type that is far from breaking even needs no closer bound.
                if job.bins.len() > 1 {
                    floor = (CLOSE_BOUND * break_even).floor();
                }
                let (shares, sizes) = (&mut calibration.shares[space.root], &mut tables[0].sizes);
                let surrogate = surrogate::tune(bundles, profits, &rooms, floor, shares, sizes);
                meter.spend(surrogate.work)?;
                if surrogate.bound <= floor {
                    round.set_bounds(bin, surrogate.bound, surrogate.bound);
                    began = meter.spent();
                    continue;
                }
                let spec = TableSpec { profits, capacity: surrogate.capacity, ..spec };
                rooms = fill_tables(tables, &spec, bundles, &space.capacity, shares, meter)?;
            }
            let (profits, max_waste) = (fitting.as_ref().unwrap_or(&profits), waste_limits.of(bin));
            if let Some(table) = class_table {
                let spec = TableSpec { profits, capacity: rooms[0], ..spec };
                table.fill(&spec, &tables[0].sizes, meter)?;
            }
            let class_table = class_table.as_ref();
            let context = PricingContext {
                job,
                bin,
                bundles,
                profits,
                duals,
                tables,
                class_table,
                max_waste,
            };
            let passes = Passes::new(Knapsack::new(context, rooms), bundles, floor, break_even);
            let table_work = meter.spent() - began;
            meter.spend(30 * profits.len() + job.rows.len())?;
            round.search(bin, passes, table_work, meter)?;
            began = meter.spent();
        }
        Ok(())
    }
}

impl PricingRound<'_> {
    /// The profit that a useful pattern exceeds. The empty pattern has 0 (downward closure).
    fn break_even(&self, bin: usize) -> Profit {
        let profit = self.query.break_even[bin];
        if profit > 0.0 { profit.min(PROFIT_LIMIT) } else { 0.0 }
    }

    /// Makes the three passes for one bin type, whose tables took `table_work`.
    fn search(
        &mut self,
        bin: usize,
        mut passes: Passes,
        table_work: u64,
        meter: &mut Meter,
    ) -> Result<()> {
        let (job, query, break_even) = (self.job, self.query, self.break_even(bin));
        let spare = query.master_work / (4 * job.bins.len() as u64);
        let work = query.work.max(spare);
        passes.diversify(3 * table_work + 3 * spare / 2 + work / 4, meter)?;
        let began = meter.spent();
        let most = passes.maximise(work, meter)?;
        self.search_work += meter.spent() - began;
        self.table_work += table_work;
        self.priced.is_exact &= most <= break_even.max(passes.best.profit);
        let ceiling = break_even.ceil().min(most);
        if let Some(proof) = self.priced.other_proof.as_mut().filter(|_| ceiling < most) {
            passes.discount(ceiling, work, meter, |shape, discount| {
                let row = job.shapes[shape].row();
                proof.duals[row] = proof.duals[row].min(query.duals[row] - discount.cast_signed());
            })?;
        }
        // Bounds are weak in several dimensions, so a bound far above all patterns found is
        // doubted.
        let found = passes.best.profit.max(break_even.min(most));
        if job.dimensions() > 1 && found <= CLOSE_BOUND * most {
            self.priced.estimated_profits[bin] = Some(found as i64);
        }
        self.set_bounds(bin, most, ceiling);
        self.priced.patterns.append(&mut passes.patterns);
        Ok(())
    }

    /// Sets a bin type's bounds on the profit: at the query's dual values, and at the discounted.
    fn set_bounds(&mut self, bin: usize, most: Profit, discounted: Profit) {
        self.priced.max_profits[bin] = most as i64;
        self.priced.other_proof.iter_mut().for_each(|it| it.max_profits[bin] = discounted as i64);
    }
}

fn most_detail(bundles: usize, tables: usize) -> u32 {
    let detail = (TABLE_CELLS / (tables * (bundles + 1))).max(2).ilog2();
    if tables > 1 { detail.min(SURROGATE_DETAIL) } else { detail }
}

/// Per bundle, its profit, cuts aside. Unless `keep_all`, one without profit is `None`: a pattern
/// is at least as good without it (downward closure).
fn bundle_profits(
    job: &VectorJob,
    bundles: &Bundles,
    duals: &[i64],
    keep_all: bool,
) -> Vec<Option<Profit>> {
    let profits = bundles.list.iter().map(|bundle| {
        let uses = job.shapes[bundle.shape].uses.iter();
        let each: Profit = uses.map(|&(row, n)| duals[row] as Profit * n as Profit).sum();
        (keep_all || each > 0.0).then_some(each * bundle.copies as Profit)
    });
    profits.collect()
}

/// Fills the surrogate's table, and one each for the dimensions with the largest `shares`.
/// Returns the room of an empty bin in each.
fn fill_tables(
    tables: &mut [BoundTable],
    spec: &TableSpec,
    bundles: &Bundles,
    capacity: &[u64],
    shares: &[f64],
    meter: &mut Meter,
) -> Result<Vec<u64>> {
    let mut ranking: Vec<usize> = (0..shares.len()).collect();
    ranking.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    tables[0].fill(spec, meter)?;
    let mut rooms = vec![spec.capacity];
    for (table, d) in tables[1..].iter_mut().zip(ranking) {
        table.sizes = (0..bundles.list.len()).map(|at| bundles.weight(at)[d]).collect();
        table.fill(&TableSpec { capacity: capacity[d], ..*spec }, meter)?;
        rooms.push(capacity[d]);
    }
    Ok(rooms)
}
