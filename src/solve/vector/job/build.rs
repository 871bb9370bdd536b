//! From the problem to root jobs, one for each *component*: a set of groups that share limited
//! stock.

use std::sync::Arc;

use num_integer::gcd;

use super::groups::{ItemGroup, coupled, groups};
use super::{BinSpace, BinStock, Cost, MasterRow, RowSense, Shape, Skip, VectorJob};
use crate::control::Control;
use crate::error::Result;
use crate::graph::stand_ins;
use crate::instance::{Feature, Features, Instance};
use crate::problem::{Filling, ItemType, LoweredJob, Problem, fits};

/// A part of the problem that can be solved on its own.
pub struct Component {
    /// The job of finding its least cost. If there is a `shortfall`, the last row limits that, for
    /// now to 0.
    pub job: VectorJob,
    /// The pieces that may have to be left out, each at a cost in proportion to its worth.
    pub shortfall: Vec<Skip>,
    /// One unit of the job's cost and one unit of shortfall, in the problem's units of cost.
    pub cost_unit: i128,
    pub shortfall_unit: i128,
    /// What all extras would earn. In the job, an extra that is skipped costs its earning.
    pub earnings: i128,
    /// The problem's index for each of the job's demand rows, shapes and bin types.
    pub items: Vec<usize>,
    incarnations: Vec<usize>,
    pub bin_types: Vec<usize>,
}

/// `instance` as the search takes it, even if the time is up. Dominated options would only multiply
/// the branches, so they are left out (downward closure).
pub fn prepare(instance: &Instance, control: &Control) -> Result<LoweredJob> {
    let mut given = LoweredJob::within(instance, &control.memory_only())?;
    given.problem.features.require_within(
        Features::DOWNWARD_CLOSED.with(&[Feature::Classes]),
        "the built-in solver",
    )?;
    let LoweredJob { problem, origin } = &mut given;
    if problem.incarnations.len() > problem.items.len() {
        let kept =
            stand_ins(problem).into_iter().enumerate().filter(|(at, stand_in)| at == stand_in);
        let kept = kept.map(|(at, _)| (problem.incarnations[at].clone(), origin.options[at]));
        (problem.incarnations, origin.options) = kept.unzip();
    }
    Ok(given)
}

/// The components of a problem, and the constant rest of its objective. That is the cost of the
/// pieces that fit no bin, and of the bins of negative cost, which an optimal packing opens whether
/// it needs them or not.
///
/// `None` if a piece that must be packed fits no bin in stock.
pub fn components(given: &LoweredJob) -> Option<(Vec<Component>, i128)> {
    let problem = &given.problem;
    let mut constant = problem.prepaid();
    let mut groups = groups(given);
    for ItemGroup { items, roomiest, .. } in &mut groups {
        let fits_in =
            |&item: &usize| problem.options(item).any(|it| fits_any(problem, it, roomiest));
        let (packable, unpackable): (Vec<_>, Vec<_>) = items.iter().partition(|item| fits_in(item));
        for item in unpackable.into_iter().map(|item: usize| &problem.items[item]) {
            if item.least() > 0 {
                return None;
            }
            constant += i128::from(item.shortfall_cost.unwrap_or(0)) * i128::from(item.demand);
        }
        *items = packable;
    }
    groups.retain(|group| !group.items.is_empty());
    let component = |groups: Vec<ItemGroup>| Component::new(given, &groups);
    Some((coupled(problem, groups).into_iter().map(component).collect(), constant))
}

fn fits_any(problem: &Problem, incarnation: usize, roomiest: &[usize]) -> bool {
    let weight = &problem.incarnations[incarnation].weight;
    let capacities = roomiest.iter().map(|&bin| &problem.bins[bin].capacity);
    capacities
        .take_while(|capacity| capacity[0] >= weight[0])
        .any(|capacity| fits(weight, capacity))
}

/// The most pieces of `item` that are of use: its extras count only if they earn something.
pub(super) fn wanted(item: &ItemType) -> u64 {
    if item.earning > 0 { item.most() } else { item.demand }
}

impl Problem {
    /// The incarnations of `item`.
    pub(super) fn options(&self, item: usize) -> std::ops::Range<usize> {
        if self.incarnations.len() == self.items.len() {
            return item..item + 1;
        }
        let first = |item| self.incarnations.partition_point(|it| it.item < item);
        first(item)..first(item + 1)
    }
}

impl Shape {
    /// The shape at `index` of a root job.
    pub(super) fn root(
        index: usize,
        row: usize,
        weight: Box<[u64]>,
        (group, classes): (usize, Vec<usize>),
        conflicts: &Arc<[usize]>,
    ) -> Self {
        let tags = if conflicts.is_empty() { Vec::new() } else { vec![row] };
        let (uses, parts, conflicts) = (vec![(row, 1)], vec![(index, 1)], Arc::clone(conflicts));
        Self { uses, halves: Vec::new(), weight, group, classes, parts, tags, conflicts }
    }
}

impl Component {
    fn new(given: &LoweredJob, groups: &[ItemGroup]) -> Self {
        let problem = &given.problem;
        let (mut items, mut incarnations, mut bin_types) = (Vec::new(), Vec::new(), Vec::new());
        let (mut item_groups, mut bin_groups) = (Vec::new(), Vec::new());
        for (index, group) in groups.iter().enumerate() {
            for &item in &group.items {
                incarnations.extend(
                    problem.options(item).filter(|&it| fits_any(problem, it, &group.roomiest)),
                );
            }
            items.extend(&group.items);
            bin_types.extend(&group.bins);
            item_groups.resize(items.len(), index);
            bin_groups.resize(bin_types.len(), index);
        }
        let of_items = || items.iter().map(|&item: &usize| &problem.items[item]);
        let costs = bin_types.iter().map(|&bin: &usize| problem.bins[bin].cost.max(0));
        let earnings = of_items().filter(|item| item.extras > 0).map(|item| item.earning);
        let mut job = VectorJob {
            tags: items.len(),
            max_classes: problem.max_classes,
            features: problem.features,
            ..Default::default()
        };
        job.rows = of_items()
            .map(|item| MasterRow { left: wanted(item), sense: RowSense::Demand })
            .collect();
        let mut component = Self {
            job,
            shortfall: Vec::new(),
            cost_unit: costs.chain(earnings).fold(0, gcd).max(1).into(),
            shortfall_unit: of_items()
                .filter_map(|it| it.shortfall_cost)
                .fold(0, gcd)
                .max(1)
                .into(),
            earnings: of_items().map(|it| i128::from(it.earning) * i128::from(it.extras)).sum(),
            items,
            incarnations,
            bin_types,
        };
        let dimensions = component.binding_dimensions(problem);
        component.add_shapes(given, groups, &item_groups, &dimensions);
        component.add_bins(problem, &bin_groups, &dimensions);
        component.add_skips(problem, groups, &item_groups);
        component
    }

    /// The dimensions in which the pieces could overfill some bin, each with the greatest common
    /// divisor of its weights. If there is none, the first dimension.
    fn binding_dimensions(&self, problem: &Problem) -> Vec<(usize, u64)> {
        let incarnations = || self.incarnations.iter().map(|&it| &problem.incarnations[it]);
        let binds = |&d: &usize| {
            let loads = incarnations()
                .map(|it| it.weight[d].saturating_mul(wanted(&problem.items[it.item])));
            let load = loads.fold(0, u64::saturating_add);
            self.bin_types.iter().any(|&bin| load > problem.bins[bin].capacity[d])
        };
        let mut binding: Vec<usize> = (0..problem.dimensions()).filter(binds).collect();
        binding.resize(binding.len().max(1), 0);
        let divisor = |d: usize| {
            incarnations().fold(0, |all, it| if all == 1 { 1 } else { gcd(all, it.weight[d]) })
        };
        binding.into_iter().map(|d| (d, divisor(d).max(1))).collect()
    }

    fn add_shapes(
        &mut self,
        given: &LoweredJob,
        groups: &[ItemGroup],
        item_groups: &[usize],
        dimensions: &[(usize, u64)],
    ) {
        let (problem, mut shapes, none) = (&given.problem, Vec::new(), Arc::from([]));
        let options = self
            .incarnations
            .chunk_by(|&a, &b| problem.incarnations[a].item == problem.incarnations[b].item);
        for (row, (options, &group)) in options.zip(item_groups).enumerate() {
            let first = item_groups.partition_point(|&other| other < group);
            let row_of = |&other: &u32| {
                Some(first + groups[group].items.binary_search(&(other as usize)).ok()?)
            };
            let mut conflicts: Vec<usize> =
                given.problem.conflicts_of(self.items[row]).iter().filter_map(row_of).collect();
            if problem.binary && self.job.rows[row].left > 1 {
                conflicts.insert(conflicts.partition_point(|&other| other < row), row);
            }
            let conflicts = if conflicts.is_empty() { Arc::clone(&none) } else { conflicts.into() };
            for &option in options {
                let weight = &problem.incarnations[option].weight;
                let weight = dimensions.iter().map(|&(d, divisor)| weight[d] / divisor).collect();
                let kind = (group, problem.items[self.items[row]].class.into_iter().collect());
                shapes.push(Arc::new(Shape::root(shapes.len(), row, weight, kind, &conflicts)));
            }
        }
        self.job.shapes = Arc::new(shapes);
    }

    /// Each group gets its own copy of a bin type. A limit row keeps the copies to one stock.
    fn add_bins(&mut self, problem: &Problem, bin_groups: &[usize], dimensions: &[(usize, u64)]) {
        let mut sorted = self.bin_types.clone();
        sorted.sort_unstable();
        let shared = sorted.chunk_by(|a, b| a == b).filter(|copies| copies.len() > 1);
        let limit = |copies: &[usize]| {
            Some((copies[0], self.job.add_row(RowSense::Limit, problem.bins[copies[0]].quantity?)))
        };
        let limits: Vec<(usize, usize)> = shared.filter_map(limit).collect();
        for (root, (&bin_type, &group)) in self.bin_types.iter().zip(bin_groups).enumerate() {
            let bin = &problem.bins[bin_type];
            let limit = limits.binary_search_by_key(&bin_type, |limit| limit.0).ok();
            let capacity =
                dimensions.iter().map(|&(d, divisor)| bin.capacity[d] / divisor).collect();
            self.job.spaces.push(BinSpace { root, group, capacity, conflicts: Vec::new() });
            self.job.bins.push(BinStock {
                cost: Cost::from(bin.cost.max(0)) / self.cost_unit,
                least: 0,
                most: bin.quantity.filter(|_| limit.is_none()),
                rows: limit.map(|at| limits[at].1).into_iter().collect(),
            });
        }
    }

    fn add_skips(&mut self, problem: &Problem, groups: &[ItemGroup], item_groups: &[usize]) {
        let limit = self.job.rows.len();
        let is_unlimited = |bin: &usize| problem.bins[*bin].quantity.is_none();
        let unlimited: Vec<Vec<usize>> = groups
            .iter()
            .map(|it| it.roomiest.iter().copied().filter(is_unlimited).collect())
            .collect();
        for (row, (&index, &group)) in self.items.iter().zip(item_groups).enumerate() {
            let item = &problem.items[index];
            if wanted(item) > item.demand {
                let cost = Cost::from(item.earning) / self.cost_unit;
                self.job.skips.push(Skip { row, count: item.extras, cost, charge: None });
            }
            let Some(cost) = item.shortfall_cost.filter(|_| item.demand > 0) else { continue };
            let skip = Skip { row, count: item.demand, cost: 0, charge: None };
            let worth = Cost::from(cost) / self.shortfall_unit;
            // A piece with a positive worth that fits an unlimited bin type is never left out.
            if worth == 0 {
                self.job.skips.push(skip);
            } else if !problem.options(index).any(|it| fits_any(problem, it, &unlimited[group])) {
                self.job.skips.push(Skip { charge: Some((limit, worth as u64)), ..skip });
                self.shortfall.push(Skip { cost: worth, ..skip });
            }
        }
        if !self.shortfall.is_empty() {
            self.job.add_row(RowSense::Limit, 0);
        }
        self.job.fixed_skips = vec![0; self.job.skips.len()];
    }

    /// A filling of its job, in the problem's terms.
    pub fn lift(&self, filling: &Filling) -> Filling {
        let pieces =
            filling.pieces.iter().map(|&(shape, copies)| (self.incarnations[shape], copies));
        Filling { bin: self.bin_types[filling.bin], pieces: pieces.collect(), count: filling.count }
    }
}
