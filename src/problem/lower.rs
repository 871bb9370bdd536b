//! From the user's instance to the paper's problem.
//!
//! - Twins become one item or bin type, if the instance asks for that.
//! - Decimals become whole numbers; see [`Scale`].
//! - Kerf is added to every size and, once, to every capacity: `n` pieces need `n - 1` cuts.
//! - What is used already is taken off each capacity, and the trim twice.
//! - Groups and classes get numbers, and optional pieces costs; see [`optional`](super::optional).
//! - A `min_load`, and covering, become least loads; see [`least_loads`](super::least_loads).
//! - A cap on pieces is one more dimension, in which every piece weighs 1.
//! - Allowed bin types are further dimensions; see [`gates`](super::gates).
//! - A rectangle that may turn has two incarnations; see [`sheets`].
//! - A balanced job gets its bins and their capacities; see [`levels`](super::levels).
//! - Conflicts become a list per item; see [`conflicts`](super::conflicts).
//!
//! An instance in whole numbers with none of these comes through unchanged and in order.

use std::collections::HashMap;

use rust_decimal::Decimal;

use super::conflicts::dimensions::{Separation, separate};
use super::scale::Scale;
use super::{
    BYTES_PER_ITEM, BinType, Incarnation, ItemType, Origin, Problem, sheets, vector_memory,
};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::instance::{Bin, Feature, Instance, Item, Sense, limits};

/// Checks `instance` and restates it as the paper's problem with the same optimum.
pub(crate) fn lower(instance: &Instance, control: &Control) -> Result<(Problem, Origin)> {
    let LoweredJob { mut problem, origin } = LoweredJob::within(instance, control)?;
    if !problem.conflicts.is_empty() && !problem.has_conflict_in_use() {
        problem.features = problem.features.without(&[Feature::Conflicts]);
    }
    Ok((problem, origin))
}

/// What [`lower`] made of `instance`, with the conflicts as further dimensions.
pub(crate) fn with_conflicts_as_dimensions(
    instance: &Instance,
    (mut problem, mut origin): (Problem, Origin),
    separation: Separation,
    control: &Control,
) -> Result<(Problem, Origin)> {
    if !problem.conflicts.is_empty() {
        let control = &control.holding(instance.memory() + problem.memory());
        let is_unlimited = instance.bins.iter().all(|bin| bin.quantity.is_none());
        separate(&mut problem, &mut origin, separation, is_unlimited, control).map_err(
            |error| {
                error.help(
                    "conflicts cost dimensions, most of all between items that fit a bin often",
                )
            },
        )?;
    }
    Ok((problem, origin))
}

/// A problem, with the way back to its instance.
pub(crate) struct LoweredJob {
    pub problem: Problem,
    pub origin: Origin,
}

impl LoweredJob {
    /// Checks and lowers `instance`, unless it and its problem together are past the memory limit.
    pub fn within(instance: &Instance, control: &Control) -> Result<Self> {
        let options: usize = instance.items.iter().map(|item| item.options.len()).sum();
        let vectors = (instance.bins.len() + options)
            .saturating_mul(vector_memory(instance.dimension_count() + 1));
        let memory =
            vectors.saturating_add(instance.items.len() * BYTES_PER_ITEM + instance.memory());
        let tally = control.tally("lowering the instance", 0);
        tally.add(0, memory)?;
        instance.validate()?;
        Self::in_steps(instance, |more| tally.add(0, more).and_then(|()| tally.work(0, memory)))
    }

    /// For an instance that has a packing already, and may be that of a mapping file.
    pub fn new(instance: &Instance) -> Result<Self> {
        instance.validate_stored()?;
        Self::in_steps(instance, |_| Ok(()))
    }

    /// Lowers a valid `instance`, with a call of `allow` after each step that takes long if
    /// the items are many, and before one that takes so many more bytes.
    fn in_steps(instance: &Instance, allow: impl Fn(usize) -> Result<()>) -> Result<Self> {
        let balanced = instance.balance.map(|_| instance.with_bins_to_balance()).transpose()?;
        let instance = balanced.as_ref().unwrap_or(instance);
        let Instance {
            max_items,
            max_classes,
            balance: _,
            binary,
            // The functions called below read these.
            bins: _,
            items: _,
            kerf: _,
            trim: _,
            minimize: _,
            merge: _,
            partial: _,
            cover: _,
            layout: _,
            stages: _,
            first_cut: _,
            rotation: _,
            conflicts: _,
            directives: _,
            // These are no part of the problem.
            name: _,
            dimensions: _,
            units: _,
            prefer: _,
            min_offcut: _,
            warnings: _,
            list_rows: _,
        } = *instance;
        allow(0)?;
        let (bins, items) = instance.merged_groups();
        allow(0)?;
        let mut origin = Origin { bins, items, options: Vec::new() };
        let features = instance.features();
        let units = Units::new(instance, features.has_least_loads());
        let bins = origin.bins.iter().map(|twins| units.bin_type(twins)).collect::<Result<_>>()?;
        let items = origin.items.iter().map(|twins| item_type(instance, twins)).collect();
        let mut incarnations = Vec::new();
        for (item, twins) in origin.items.iter().enumerate() {
            for option in 0..instance.items[twins[0]].options.len() {
                let weight = units.weight(twins[0], option)?;
                incarnations.push(Incarnation { item, weight });
                origin.options.push(option);
            }
        }
        allow(0)?;
        let mut problem = Problem {
            binary,
            cost_scale: units.cost.places,
            features,
            ..Problem::new(bins, items, incarnations)
        };
        if instance.is_sheets() {
            sheets::add_turned(&mut problem, &mut origin, instance);
        }
        problem.number_groups(instance, &origin);
        if problem.features.has(Feature::Classes) {
            problem.max_classes = max_classes.map(|most| most as usize);
            number_classes(&mut problem, instance, &origin);
        }
        problem.allow_optional_pieces(instance, &origin)?;
        if features.has_least_loads() {
            let kerf =
                units.dimensions[0].units(instance.kerf, Decimal::ZERO, || "the kerf".into());
            problem.require_least_loads(kerf?)?;
        }
        let total_demand = problem.total_demand();
        if balanced.is_none() {
            ensure_costs_add_up(&problem, total_demand)?;
        }
        if let Some(most) = max_items.filter(|&most| most < total_demand) {
            problem.bins.iter_mut().for_each(|bin| bin.capacity.push(most));
            problem.incarnations.iter_mut().for_each(|incarnation| incarnation.weight.push(1));
        }
        problem.count_weightless_pieces();
        let dimensions = problem.dimensions();
        limits::at_most(limits::DIMENSIONS, dimensions, "dimensions with the cap on pieces")?;
        limits::vectors(problem.bins.len(), problem.incarnations.len(), dimensions)?;
        problem.add_gates(&instance.bin_lists(), &origin, allow)?;
        problem.adopt_conflicts(instance, &origin);
        Ok(Self { problem, origin })
    }
}

impl Instance {
    /// Refuses what solving or compiling this instance would refuse before any long work.
    ///
    /// # Errors
    ///
    /// [`Input`](crate::ErrorKind::Input) if it makes no sense, and
    /// [`Limit`](crate::ErrorKind::Limit) if it or its numbers are too large.
    pub fn check(&self) -> Result<()> {
        self.validate()?;
        LoweredJob::in_steps(self, |_| Ok(())).map(drop)
    }
}

/// Gives the items their classes, numbered in order of first appearance.
fn number_classes(problem: &mut Problem, instance: &Instance, origin: &Origin) {
    let mut numbers = HashMap::new();
    for (item, twins) in problem.items.iter_mut().zip(&origin.items) {
        let (class, next) = (instance.items[twins[0]].class.as_ref(), numbers.len());
        item.class = class.map(|class| *numbers.entry(class).or_insert(next));
    }
}

fn item_type(instance: &Instance, twins: &[usize]) -> ItemType {
    let (mut total, mut has_extras) = (0, false);
    for &twin in twins {
        // Options become incarnations. All but the demands comes afterwards.
        let Item {
            name: _,
            options: _,
            demand,
            group: _,
            max_demand,
            value: _,
            bins: _,
            class: _,
            rotate: _,
            banding: _,
        } = instance.items[twin];
        total += demand;
        has_extras |= max_demand.is_some_and(|most| most > demand);
    }
    let given = instance.directives.senses.get(twins[0]).copied().flatten();
    let is_single = total <= 1 && !has_extras;
    let default = if is_single { Sense::Equal } else { Sense::AtLeast };
    let sense = if instance.directives.relax { Sense::AtLeast } else { given.unwrap_or(default) };
    ItemType::new(total, sense)
}

/// No packing worth reporting costs more than a bin of the costliest type for every piece and the
/// whole shortfall besides, or less than the floor.
fn ensure_costs_add_up(problem: &Problem, total_demand: u64) -> Result<()> {
    let costliest = problem.bins.iter().map(|bin| bin.cost.max(0)).max().unwrap_or(0);
    let highest = i128::from(costliest) * i128::from(total_demand) + problem.total_shortfall_cost();
    let extreme = highest.unsigned_abs().max(problem.cost_floor().unsigned_abs());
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
    has_least_loads: bool,
}

impl<'a> Units<'a> {
    fn new(instance: &'a Instance, has_least_loads: bool) -> Self {
        let bins = || 0..instance.bins.len();
        let numbers = |d: usize| {
            let capacities =
                bins().flat_map(move |it| [instance.room_in(it, d), instance.least_load(it, d)]);
            let sizes =
                instance.items.iter().flat_map(|item| &item.options).map(move |size| size[d]);
            capacities.chain(sizes).chain([kerf(instance, d)])
        };
        let scale = |d| Scale::of(instance.dimensions_like(d).flat_map(numbers));
        let earning = instance.items.iter().filter(|item| item.extras() > 0);
        let costs =
            bins().map(|bin| instance.cost_of(bin)).chain(earning.filter_map(|it| it.value));
        if instance.balance.is_some() {
            // Its costs are loads.
            let scale = Scale::of(costs.chain(numbers(0)));
            return Self { instance, dimensions: vec![scale], cost: scale, has_least_loads };
        }
        let dimensions = (0..instance.dimension_count()).map(scale).collect();
        Self { instance, dimensions, cost: Scale::of(costs), has_least_loads }
    }

    fn bin_type(&self, twins: &[usize]) -> Result<BinType> {
        let (instance, bin) = (self.instance, twins[0]);
        // The accessors below read these, and the group is filled in afterwards.
        let Bin {
            name: _,
            capacity,
            cost: _,
            quantity: _,
            group: _,
            trim: _,
            used: _,
            min_load: _,
        } = &instance.bins[bin];
        let of_bin = |noun| format!("the {noun} of {}", instance.bin_title(bin));
        let room: Vec<_> = (0..capacity.len()).map(|d| instance.room_in(bin, d)).collect();
        let least = |(d, scale): (usize, &Scale)| {
            scale.units(instance.least_load(bin, d), Decimal::ZERO, || of_bin("least load"))
        };
        let least_load =
            self.dimensions.iter().enumerate().filter(|_| self.has_least_loads).map(least);
        Ok(BinType {
            capacity: self.vector(&room, &|| of_bin("capacity"))?,
            least_load: least_load.collect::<Result<_>>()?,
            cost: self.money(instance.cost_of(bin), || of_bin("cost"))?,
            quantity: instance.joint_quantity(twins),
            group: None,
        })
    }

    fn money(&self, amount: Decimal, what: impl FnOnce() -> String) -> Result<i64> {
        let units = self.cost.units(amount.abs(), Decimal::ZERO, what)?.cast_signed();
        Ok(if amount < Decimal::ZERO { -units } else { units })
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
    if instance.is_cut(dimension) { instance.kerf } else { Decimal::ZERO }
}
