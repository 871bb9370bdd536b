//! A problem of sheets as jobs that can be solved apart.

use std::collections::BTreeMap;

use num_integer::gcd;

use super::job::{Orientation, Score, SheetItem, SheetJob, SheetPlan, SheetType, area, fits};
use crate::instance::{Instance, Sense};
use crate::problem::bounds::quick_bound;
use crate::problem::sheets::{SheetPattern, as_vectors};
use crate::problem::{BinType, Incarnation, ItemType, Problem};

/// A job, and the way back to the problem.
pub struct SheetComponent {
    pub job: SheetJob,
    /// Per orientation, its incarnation.
    incarnations: Vec<usize>,
    /// Per stock, its bin type.
    bins: Vec<usize>,
    /// What one unit of the job's cost is in the problem.
    cost_unit: i128,
}

/// The groups that share no limited stock, each alone, and all others together. With them comes
/// the worth of the pieces that fit no sheet in stock.
pub fn components(instance: &Instance, problem: &Problem) -> (Vec<SheetComponent>, i128) {
    let stock = problem.stock();
    let mut unfit: i128 = (0..problem.items.len()).map(|item| total_worth(problem, item)).sum();
    let (mut apart, mut competing) = (Vec::new(), Vec::new());
    for (group, mut incarnations) in problem.by_group(0..problem.incarnations.len()) {
        let mut bins = stock.for_group(group);
        bins.retain(|&bin| problem.bins[bin].quantity != Some(0));
        let holds = |bin: usize, at: usize| {
            fits(sides(&problem.incarnations[at].weight), sides(&problem.bins[bin].capacity))
        };
        incarnations.retain(|&at| {
            total_worth(problem, problem.incarnations[at].item) > 0
                && bins.iter().any(|&bin| holds(bin, at))
        });
        bins.retain(|&bin| incarnations.iter().any(|&at| holds(bin, at)));
        let is_shared = |&bin: &usize| {
            problem.bins[bin].group.is_none() && problem.bins[bin].quantity.is_some()
        };
        if bins.iter().any(is_shared) {
            competing.push((incarnations, bins));
        } else {
            apart.push(vec![(incarnations, bins)]);
        }
    }
    let all = apart.iter().chain([&competing]);
    let mut all: Vec<_> =
        all.map(|groups| SheetComponent::new(instance, problem, groups)).collect();
    all.retain(|component| !component.job.items.is_empty());
    unfit -= all.iter().map(|it| SheetPlan::new(&it.job).score.shortfall).sum::<i128>();
    (all, unfit)
}

fn sides(vector: &[u64]) -> [u64; 2] {
    [vector[0], vector[1]]
}

fn worth(problem: &Problem, item: usize) -> u64 {
    let cost = problem.items[item].shortfall_cost;
    cost.map_or(1, |cost| (cost / problem.shortfall_weight).cast_unsigned())
}

fn total_worth(problem: &Problem, item: usize) -> i128 {
    i128::from(worth(problem, item)) * i128::from(problem.items[item].demand)
}

impl SheetComponent {
    /// Each of `groups` is its incarnations and its bin types.
    fn new(instance: &Instance, problem: &Problem, groups: &[(Vec<usize>, Vec<usize>)]) -> Self {
        let all_bins = groups.iter().flat_map(|group| &group.1);
        let cost_unit = all_bins.fold(0, |unit, &bin| gcd(unit, problem.bins[bin].cost)).max(1);
        let job = SheetJob {
            items: Vec::new(),
            orientations: Vec::new(),
            sheets: Vec::new(),
            stocks: Vec::new(),
            first_cuts: instance.first_cuts(),
            may_stack: instance.stage_count() > 2,
            is_partial: instance.partial,
        };
        let (incarnations, bins, cost_unit) = (Vec::new(), Vec::new(), cost_unit.into());
        let (mut component, mut stocks) =
            (Self { job, incarnations, bins, cost_unit }, BTreeMap::new());
        for (group, (incarnations, bins)) in groups.iter().enumerate() {
            component.add_items(problem, group, incarnations);
            let first = component.job.sheets.len();
            for &bin in bins {
                let given = &problem.bins[bin];
                let stock = *stocks.entry(bin).or_insert_with(|| {
                    component.bins.push(bin);
                    component.job.stocks.push(given.quantity.unwrap_or(u64::MAX));
                    component.bins.len() - 1
                });
                let (size, cost) = (sides(&given.capacity), i128::from(given.cost) / cost_unit);
                component.job.sheets.push(SheetType { size, cost, group, stock });
            }
            let price = |sheet: &SheetType| sheet.cost as f64 / area(sheet.size);
            component.job.sheets[first..].sort_by(|a, b| {
                price(a).total_cmp(&price(b)).then(area(a.size).total_cmp(&area(b.size)))
            });
        }
        component
    }

    fn add_items(&mut self, problem: &Problem, group: usize, incarnations: &[usize]) {
        let item_of = |at: usize| problem.incarnations[at].item;
        let size = |at: usize| sides(&problem.incarnations[at].weight);
        let least_area =
            |ways: &[usize]| ways.iter().map(|&at| area(size(at))).fold(f64::MAX, f64::min);
        let mut items: Vec<_> = incarnations.chunk_by(|&a, &b| item_of(a) == item_of(b)).collect();
        items.sort_by(|a, b| least_area(b).total_cmp(&least_area(a)));
        let job = &mut self.job;
        for ways in items {
            let (item, first, given) = (job.items.len(), job.orientations.len(), item_of(ways[0]));
            job.orientations.extend(ways.iter().map(|&at| Orientation { item, size: size(at) }));
            self.incarnations.extend(ways);
            job.items.push(SheetItem {
                demand: problem.items[given].demand,
                worth: worth(problem, given),
                group,
                orientations: first..job.orientations.len(),
                area: least_area(ways),
            });
        }
    }

    /// The bound that needs no search, for this job alone.
    pub fn quick_bound(&self) -> Score {
        let SheetJob { items, orientations, sheets, stocks, .. } = &self.job;
        let bins = sheets.iter().map(|sheet| BinType {
            capacity: sheet.size.to_vec(),
            least_load: Vec::new(),
            cost: sheet.cost as i64,
            quantity: Some(stocks[sheet.stock]),
            group: Some(sheet.group),
        });
        let items = items
            .iter()
            .map(|it| ItemType { group: it.group, ..ItemType::new(it.demand, Sense::AtLeast) });
        let ways =
            orientations.iter().map(|it| Incarnation { item: it.item, weight: it.size.to_vec() });
        let whole = Problem::new(bins.collect(), items.collect(), ways.collect());
        let cost = quick_bound(&as_vectors(&whole));
        cost.map_or(Score { shortfall: 1, cost: 0 }, |cost| Score { shortfall: 0, cost })
    }

    /// The sheets of `plan` in the problem's terms.
    pub fn sheets(&self, plan: &SheetPlan) -> impl Iterator<Item = (SheetPattern, u64)> {
        plan.sheets.iter().map(|(pattern, count)| {
            let bin = self.bins[self.job.sheets[pattern.bin].stock];
            (SheetPattern { bin, ..pattern.filter_map(|it| Some(self.incarnations[it])) }, *count)
        })
    }

    /// `score` with its cost in the problem's units.
    pub fn in_problem(&self, score: Score) -> Score {
        Score { cost: score.cost.saturating_mul(self.cost_unit), ..score }
    }
}
