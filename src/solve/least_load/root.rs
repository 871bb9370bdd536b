//! From the problem to the root job, and between the bins of the two.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_integer::{div_ceil, gcd};

use super::job::{BinWindow, LoadJob, LoadPattern, PieceCluster, UNLIMITED};
use crate::control::Control;
use crate::error::Result;
use crate::instance::Feature;
use crate::problem::{BinType, Filling, GroupTotal, Problem};
use crate::solve::master::{BinStock, Cost, RowSense};

/// The job in which nothing is decided. Its rows start with the problem's items, and its clusters
/// are the problem's incarnations.
pub struct RootJob<'a> {
    pub problem: &'a Problem,
    pub job: LoadJob,
    /// Per bin type of the job, that of the problem and the group that it takes. They ascend.
    bin_types: Vec<(usize, usize)>,
    /// One unit of the job's cost, in the problem's units.
    cost_unit: i128,
}

impl<'a> RootJob<'a> {
    /// Fails if it would take too much memory.
    pub fn new(problem: &'a Problem, control: &Control) -> Result<Self> {
        let costs = problem.bins.iter().filter(|bin| !bin.is_prepaid()).map(|bin| bin.cost);
        let (is_covering, max_classes) =
            (problem.features.has(Feature::Cover), problem.max_classes);
        let job = LoadJob { is_covering, max_classes, ..LoadJob::default() };
        let cost_unit = costs.fold(0, gcd).max(1).into();
        let mut root = Self { problem, job, bin_types: Vec::new(), cost_unit };
        for item in &problem.items {
            let sense = match item.demand {
                0 => RowSense::Demand,
                _ if is_covering => RowSense::Available,
                _ => RowSense::ExactDemand,
            };
            root.job.master.add_row(sense, item.demand);
        }
        let groups = problem.group_totals();
        let limits = binding_limits(problem, &groups);
        root.job.spans = limits.iter().map(|limit| limit.largest).collect();
        let copies = |bin: &BinType| if bin.group.is_some() { 1 } else { groups.len() };
        let windows: usize = problem.bins.iter().map(copies).sum();
        control.tally("preparing the search", 0).add(0, 4 * windows * (160 + 16 * limits.len()))?;
        root.add_bins(&groups, &limits);
        root.add_clusters(&limits);
        Ok(root)
    }

    /// Each group gets its own copy of a bin type. A limit row keeps the copies to one stock.
    fn add_bins(&mut self, groups: &BTreeMap<usize, GroupTotal>, limits: &[DimensionLimit]) {
        let LoadJob { master, windows, .. } = &mut self.job;
        for (at, bin) in self.problem.bins.iter().enumerate() {
            let served = groups.range(bin.group.map_or(0..=usize::MAX, |group| group..=group));
            let served: Vec<_> = served.filter(|it| it.1.pieces > 0).collect();
            let wanted: u128 =
                served.iter().map(|it| u128::from(it.1.most_bins(&bin.least_load))).sum();
            let stock = bin.quantity.filter(|&quantity| u128::from(quantity) < wanted);
            let shared = stock.filter(|_| served.len() > 1);
            let rows = Vec::from_iter(shared.map(|it| master.add_row(RowSense::Limit, it)));
            let cost = if bin.is_prepaid() { 0 } else { Cost::from(bin.cost) / self.cost_unit };
            for (&group, _) in served {
                let most = |limit: &DimensionLimit| match limit.has_upper {
                    true => bin.capacity[limit.dimension],
                    false => UNLIMITED,
                };
                let least = limits.iter().map(|it| bin.least_in(it.dimension)).collect();
                windows.push(BinWindow { group, least, most: limits.iter().map(most).collect() });
                let most = stock.filter(|_| shared.is_none());
                master.bins.push(BinStock { cost, least: 0, most, rows: rows.clone() });
                self.bin_types.push((at, group));
            }
        }
    }

    fn add_clusters(&mut self, limits: &[DimensionLimit]) {
        let Problem { incarnations, items, .. } = self.problem;
        let first = |item: usize| incarnations.partition_point(|it| it.item < item);
        let options = |&item: &u32| first(item as usize)..first(item as usize + 1);
        let clusters = incarnations.iter().enumerate().map(|(at, incarnation)| {
            // Without an upper limit, no piece does more than to reach the least load.
            let weight = |limit: &DimensionLimit| match incarnation.weight[limit.dimension] {
                weight if limit.has_upper => weight,
                weight => weight.min(limit.largest),
            };
            let item = &items[incarnation.item];
            Arc::new(PieceCluster {
                row: incarnation.item,
                weight: limits.iter().map(weight).collect(),
                size: self.job.size_of(limits.iter().map(weight)),
                group: item.group,
                classes: item.class.into_iter().collect(),
                conflicts: self
                    .problem
                    .conflicts_of(incarnation.item)
                    .iter()
                    .flat_map(options)
                    .collect(),
                parts: vec![(at, 1)],
            })
        });
        self.job.clusters = clusters.collect();
    }

    /// The problem's objective for a `cost` of the job.
    pub fn objective(&self, cost: Cost) -> i128 {
        let prepaid = self.problem.bins.iter().filter(|bin| bin.is_prepaid());
        let prepaid = prepaid.map(|it| i128::from(it.cost) * i128::from(it.quantity.unwrap_or(0)));
        prepaid.fold(cost.saturating_mul(self.cost_unit), i128::saturating_add)
    }

    /// The least cost of the job that is an objective of at least `objective`.
    pub fn cost(&self, objective: i128) -> Cost {
        div_ceil(objective.saturating_sub(self.objective(0)), self.cost_unit)
    }

    /// `bins` in the problem's terms, with every prepaid bin opened.
    pub fn fillings(&self, bins: &[(LoadPattern, u64)]) -> Vec<Filling> {
        let mut used = vec![0; self.problem.bins.len()];
        let filling = |(pattern, count): &(LoadPattern, u64)| {
            let bin = self.bin_types[pattern.bin].0;
            used[bin] += count;
            self.problem.without_spare(Filling {
                bin,
                pieces: pattern.pieces.clone(),
                count: *count,
            })
        };
        let mut fillings: Vec<Filling> = bins.iter().map(filling).collect();
        for (at, bin) in self.problem.bins.iter().enumerate().filter(|it| it.1.is_prepaid()) {
            let count = bin.quantity.unwrap_or(0).saturating_sub(used[at]);
            fillings.extend((count > 0).then_some(Filling { bin: at, pieces: Vec::new(), count }));
        }
        fillings
    }

    /// The bins of `fillings` that are not empty, in the job's terms. They need not reach their
    /// least loads.
    pub fn patterns(&self, fillings: Vec<Filling>) -> Vec<(LoadPattern, u64)> {
        let pattern = |Filling { bin, pieces, count }| {
            let group = self.problem.group_of(pieces[0].0);
            let bin = self.bin_types.binary_search(&(bin, group)).expect("a valid bin");
            (LoadPattern { bin, pieces }, count)
        };
        fillings.into_iter().filter(|it| !it.pieces.is_empty()).map(pattern).collect()
    }
}

/// A dimension of the problem that can make a pattern invalid.
struct DimensionLimit {
    dimension: usize,
    /// Whether the pieces could overfill some bin.
    has_upper: bool,
    /// The largest capacity if so, and else the largest least load.
    largest: u64,
}

fn binding_limits(problem: &Problem, groups: &BTreeMap<usize, GroupTotal>) -> Vec<DimensionLimit> {
    let limit = |dimension: usize| {
        let total = groups.values().map(|it| it.weight[dimension]).fold(0, u128::max);
        let capacities = problem.bins.iter().filter_map(|bin| bin.most_in(dimension));
        let has_upper = capacities.clone().any(|capacity| total > capacity.into());
        let least_loads = problem.bins.iter().map(|bin| bin.least_in(dimension));
        let largest = if has_upper { capacities.max() } else { least_loads.max() }?;
        (has_upper || largest > 0).then_some(DimensionLimit { dimension, has_upper, largest })
    };
    (0..problem.dimensions()).filter_map(limit).collect()
}
