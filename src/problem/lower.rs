//! From the user's instance to the paper's problem.
//!
//! - Twins become one item or bin type, if the instance asks for that.
//! - Decimals become whole numbers; see [`Scale`].
//! - Kerf is added to every size and, once, to every capacity: `n` pieces need `n - 1` cuts.
//! - A cap on pieces is one more dimension, in which every piece weighs 1.
//! - Conflicts are further dimensions; see [`conflicts`].
//!
//! An instance in whole numbers with none of these comes through unchanged and in order.

use std::collections::BTreeSet;

use rust_decimal::Decimal;

use super::scale::Scale;
use super::{BinType, Incarnation, ItemType, Origin, Problem, conflicts};
use crate::error::{Error, Result};
use crate::instance::{Bin, Instance, Item, Sense, limits};

/// Checks `instance` and restates it as the paper's problem with the same optimum.
pub(crate) fn lower(instance: &Instance) -> Result<(Problem, Origin)> {
    let Unfenced { mut problem, mut origin, rivals } = Unfenced::new(instance)?;
    if !instance.conflicts.is_empty() {
        let is_unlimited = instance.bins.iter().all(|bin| bin.quantity.is_none());
        conflicts::separate(&mut problem, &mut origin, rivals, is_unlimited).map_err(|error| {
            error.help("conflicts cost dimensions, most of all between items that fit a bin often")
        })?;
    }
    Ok((problem, origin))
}

/// An instance lowered in all but its conflicts. A graph needs those as dimensions, but a search
/// does far better to take them as they are.
pub(crate) struct Unfenced {
    pub problem: Problem,
    pub origin: Origin,
    /// Per item of the problem, those that it never shares a bin with.
    pub rivals: Vec<BTreeSet<usize>>,
}

impl Unfenced {
    pub fn new(instance: &Instance) -> Result<Self> {
        instance.validate()?;
        let (bins, items) = instance.merged_groups();
        let mut origin = Origin { bins, items, options: Vec::new() };
        let units = Units::new(instance);
        let mut problem = Problem {
            bins: origin.bins.iter().map(|twins| units.bin_type(twins)).collect::<Result<_>>()?,
            items: origin.items.iter().map(|twins| item_type(instance, twins)).collect(),
            incarnations: Vec::new(),
            binary: instance.binary,
            cost_scale: units.cost.places,
        };
        for (item, twins) in origin.items.iter().enumerate() {
            for option in 0..instance.items[twins[0]].options.len() {
                let weight = units.weight(twins[0], option)?;
                problem.incarnations.push(Incarnation { item, weight });
                origin.options.push(option);
            }
        }
        let total_demand = problem.total_demand();
        ensure_costs_add_up(&problem, total_demand)?;
        if let Some(most) = instance.max_items.filter(|&most| most < total_demand) {
            problem.bins.iter_mut().for_each(|bin| bin.capacity.push(most));
            problem.incarnations.iter_mut().for_each(|incarnation| incarnation.weight.push(1));
        }
        let dimensions = problem.dimensions();
        limits::at_most(limits::DIMENSIONS, dimensions, "dimensions with the cap on pieces")?;
        limits::vectors(problem.bins.len(), problem.incarnations.len(), dimensions)?;

        let merged_into = origin.merged_items();
        let mut rivals = vec![BTreeSet::new(); problem.items.len()];
        for &(a, b) in &instance.conflicts {
            rivals[merged_into[a]].insert(merged_into[b]);
            rivals[merged_into[b]].insert(merged_into[a]);
        }
        Ok(Self { problem, origin, rivals })
    }
}

impl Instance {
    /// The same job in whole numbers, with no names, kerf, cap or conflicts, and the power of ten
    /// by which its costs are multiplied.
    #[doc(hidden)]
    pub fn lowered(&self) -> Result<(Self, u32)> {
        let (problem, origin) = lower(self)?;
        let bins = problem.bins.iter().map(|bin| Bin {
            quantity: bin.quantity,
            ..Bin::new(bin.capacity.iter().copied()).with_cost(bin.cost)
        });
        let items = problem.incarnations.chunk_by(|a, b| a.item == b.item).map(|options| {
            let item = Item::new(options[0].weight.clone(), problem.items[options[0].item].demand);
            options[1..].iter().fold(item, |item, option| item.with_option(option.weight.clone()))
        });
        let mut directives = self.directives.clone();
        let given = |twins: &Vec<usize>| self.directives.senses.get(twins[0]).copied();
        directives.senses = origin.items.iter().filter_map(given).collect();
        let plain = Self::new(bins.collect(), items.collect());
        Ok((Self { binary: self.binary, directives, ..plain }, problem.cost_scale))
    }
}

fn item_type(instance: &Instance, twins: &[usize]) -> ItemType {
    let demand = twins.iter().map(|&item| instance.items[item].demand).sum();
    let given = instance.directives.senses.get(twins[0]).copied().flatten();
    let default = if demand <= 1 { Sense::Equal } else { Sense::AtLeast };
    let sense = if instance.directives.relax { Sense::AtLeast } else { given.unwrap_or(default) };
    ItemType { demand, sense }
}

/// No packing worth reporting costs more than a bin of the dearest type for every piece, or less
/// than all the bins of negative cost.
fn ensure_costs_add_up(problem: &Problem, total_demand: u64) -> Result<()> {
    let times = |cost: i64, count: u64| u128::from(cost.unsigned_abs()) * u128::from(count);
    let dearest = problem.bins.iter().map(|bin| bin.cost.max(0)).max().unwrap_or(0);
    let gains = problem.bins.iter().map(|bin| times(bin.cost.min(0), bin.quantity.unwrap_or(0)));
    let extreme = gains.fold(0, u128::saturating_add).max(times(dearest, total_demand));
    if extreme <= Decimal::MAX.mantissa().unsigned_abs() {
        return Ok(());
    }
    Err(Error::limit("the total cost of a packing could be past the limit of 28 digits")
        .help("give the costs in a larger unit, or with fewer decimal places"))
}

/// The instance's numbers in whole units.
struct Units<'a> {
    instance: &'a Instance,
    dimensions: Vec<Scale>,
    cost: Scale,
}

impl<'a> Units<'a> {
    fn new(instance: &'a Instance) -> Self {
        let scale = |d: usize| {
            let capacities = instance.bins.iter().map(|bin| &bin.capacity);
            let sizes = instance.items.iter().flat_map(|item| &item.options);
            Scale::of(capacities.chain(sizes).map(|vector| vector[d]).chain([kerf(instance, d)]))
        };
        Self {
            instance,
            dimensions: (0..instance.dimension_count()).map(scale).collect(),
            cost: Scale::of(instance.bins.iter().map(|bin| bin.cost)),
        }
    }

    fn bin_type(&self, twins: &[usize]) -> Result<BinType> {
        let bin = &self.instance.bins[twins[0]];
        let of_bin = |noun| format!("the {noun} of {}", self.instance.bin_title(twins[0]));
        let cost = self.cost.units(bin.cost.abs(), Decimal::ZERO, || of_bin("cost"))?.cast_signed();
        Ok(BinType {
            capacity: self.vector(&bin.capacity, &|| of_bin("capacity"))?,
            cost: if bin.cost < Decimal::ZERO { -cost } else { cost },
            quantity: self.instance.joint_quantity(twins),
        })
    }

    fn weight(&self, item: usize, option: usize) -> Result<Vec<u64>> {
        let what = || format!("the size of {}", self.instance.option_title(item, option));
        self.vector(&self.instance.items[item].options[option], &what)
    }

    fn vector(&self, numbers: &[Decimal], what: &dyn Fn() -> String) -> Result<Vec<u64>> {
        let units = |(d, &number): (usize, &Decimal)| {
            let what = || what() + &self.instance.in_dimension(d);
            self.dimensions[d].units(number, kerf(self.instance, d), what)
        };
        numbers.iter().enumerate().map(units).collect()
    }
}

fn kerf(instance: &Instance, dimension: usize) -> Decimal {
    if dimension == 0 { instance.kerf } else { Decimal::ZERO }
}
