//! The paper's problem: integer vectors, incarnations, demands and bin types.
//!
//! [`lower`] makes one from an [`Instance`](crate::Instance), folding decimals, kerf and side
//! constraints into the vectors and recording the way back in an [`Origin`].

pub(crate) mod bounds;
mod conflicts;
mod copies;
mod enumerate;
mod fillings;
mod gates;
mod least_loads;
mod levels;
mod locate;
mod lower;
mod optional;
mod parts;
mod scale;
pub(crate) mod sheets;
#[cfg(test)]
mod tests;

use rust_decimal::Decimal;

use crate::control::heap;
use crate::instance::{Bin, Features, Instance, Item, Sense};
pub(crate) use conflicts::dimensions::Separation;
pub(crate) use copies::{doubling, with_copies};
pub(crate) use enumerate::{CopyRange, Enumeration, Goal};
pub(crate) use fillings::merged;
pub(crate) use least_loads::GroupTotal;
pub(crate) use levels::lower_to_levels;
pub(crate) use locate::Locator;
pub(crate) use lower::{LoweredJob, lower, with_conflicts_as_dimensions};
pub(crate) use parts::{Part, Stock};

/// The largest capacity, weight, total demand and absolute cost: sums of two never overflow.
pub(crate) const MAX_NUMBER: u64 = i64::MAX as u64;

/// A multiple-choice vector packing problem, with conflicts, groups, classes and optional pieces.
///
/// The objective is the cost of the bins, plus that of the shortfall, less what extras earn.
/// That of a balanced job is its largest load, and [`levels`] says what its costs then are.
///
/// There is at least one dimension and one bin type. No weight vector is all zero. Every item
/// that must be packed has an incarnation that fits some bin type; others may fit none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub bins: Vec<BinType>,
    pub items: Vec<ItemType>,
    /// Grouped by item, in item order. An arc's label is a position here.
    pub incarnations: Vec<Incarnation>,
    /// Per item, those of its group that it never shares a bin with, ascending. It is empty if the
    /// instance has no conflict.
    pub conflicts: Vec<Vec<u32>>,
    /// Whether a bin holds at most one piece of each item, across its incarnations.
    pub binary: bool,
    /// The most classes in a bin, if there are more than that. It is at least 1.
    pub max_classes: Option<usize>,
    /// Costs are the user's times ten to this power.
    pub cost_scale: u32,
    /// In a partial job, the cost of leaving out one `worth_unit`, which is more than any two
    /// packings differ by otherwise. In other jobs, 0.
    pub shortfall_weight: i64,
    /// In a partial job, the largest amount of which every piece is worth a multiple.
    pub worth_unit: Decimal,
    /// The features of the instance that it was lowered from.
    pub features: Features,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BinType {
    pub capacity: Vec<u64>,
    /// What the weights in a bin must reach in the first dimensions. It is as long for every type,
    /// and empty unless the problem has [least loads](least_loads).
    pub least_load: Vec<u64>,
    pub cost: i64,
    /// `None` is unlimited.
    pub quantity: Option<u64>,
    /// The only group that it takes; `None` takes any, one group a bin.
    pub group: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ItemType {
    pub demand: u64,
    /// The sense of its demand row. Either gives the same optimum.
    pub sense: Sense,
    /// A bin holds pieces of one group.
    pub group: usize,
    /// Its class, from 0, if that counts towards [`Problem::max_classes`].
    pub class: Option<usize>,
    /// The cost of each piece of the demand that is left out; `None` if none may be.
    pub shortfall_cost: Option<i64>,
    /// The pieces that may be packed beyond the demand.
    pub extras: u64,
    /// What each of those earns. It is not negative, and is below any positive `shortfall_cost`.
    pub earning: i64,
}

impl ItemType {
    /// An item of the first group, with exactly `demand` pieces.
    pub fn new(demand: u64, sense: Sense) -> Self {
        Self { demand, sense, group: 0, class: None, shortfall_cost: None, extras: 0, earning: 0 }
    }

    /// The most pieces that a packing may hold.
    pub fn most(&self) -> u64 {
        self.demand + self.extras
    }

    /// The fewest pieces that a packing may hold.
    pub fn least(&self) -> u64 {
        if self.shortfall_cost.is_some() { 0 } else { self.demand }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Incarnation {
    pub item: usize,
    pub weight: Vec<u64>,
}

/// What each part of a [`Problem`] stands for in the instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    /// Per bin type, the instance's bins that were merged into it. Conflicts as dimensions may
    /// make several types of the same bins, if their supply is unlimited.
    pub bins: Vec<Vec<usize>>,
    /// Per item, the instance's items that were merged into it. They have the same options.
    pub items: Vec<Vec<usize>>,
    /// Per incarnation, the option that it is.
    pub options: Vec<usize>,
}

impl Origin {
    /// Per item of the instance, the item that it is merged into.
    pub fn merged_items(&self) -> Vec<usize> {
        let mut merged_into = vec![0; self.items.iter().map(Vec::len).sum()];
        for (item, twins) in self.items.iter().enumerate() {
            twins.iter().for_each(|&twin| merged_into[twin] = item);
        }
        merged_into
    }
}

/// `count` bins of one type, all filled alike.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Filling {
    pub bin: usize,
    /// Pairs of incarnation and copies in one bin: ascending, each incarnation once, no zeros.
    pub pieces: Vec<(usize, u64)>,
    pub count: u64,
}

/// Whether `a` is at most `b` in every dimension.
pub(crate) fn fits(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// How many copies of `weight` fit in `room`, up to `wanted`.
#[inline]
pub(crate) fn copies_in(room: &[u64], weight: &[u64], mut wanted: u64) -> u64 {
    for (&room, &weight) in room.iter().zip(weight) {
        if weight > room {
            return 0;
        }
        if wanted > 1 && weight > 0 {
            wanted = wanted.min(room / weight);
        }
    }
    wanted
}

/// About what an item takes, with its place in the [`Origin`].
const BYTES_PER_ITEM: usize = 110;

/// The bytes that a bin type or an incarnation takes.
fn vector_memory(dimensions: usize) -> usize {
    size_of::<Incarnation>() + heap(dimensions * size_of::<u64>())
}

impl Problem {
    /// A problem with whole costs that is not partial.
    pub fn new(bins: Vec<BinType>, items: Vec<ItemType>, incarnations: Vec<Incarnation>) -> Self {
        Self {
            bins,
            items,
            incarnations,
            conflicts: Vec::new(),
            binary: false,
            max_classes: None,
            cost_scale: 0,
            shortfall_weight: 0,
            worth_unit: Decimal::ONE,
            features: Features::NONE,
        }
    }

    /// Its numbers as an instance, without conflicts, groups and optional pieces.
    pub fn as_instance(&self) -> Instance {
        let bins = self.bins.iter().map(|bin| Bin {
            quantity: bin.quantity,
            ..Bin::new(bin.capacity.iter().copied()).with_cost(bin.cost)
        });
        let items = self.incarnations.chunk_by(|a, b| a.item == b.item).map(|options| {
            let item = Item::new(options[0].weight.clone(), self.items[options[0].item].demand);
            options[1..].iter().fold(item, |item, option| item.with_option(option.weight.clone()))
        });
        Instance { binary: self.binary, ..Instance::new(bins.collect(), items.collect()) }
    }

    /// The bytes that it takes, with its [`Origin`].
    pub fn memory(&self) -> usize {
        (self.bins.len() + self.incarnations.len()) * vector_memory(self.dimensions())
            + self.items.len() * BYTES_PER_ITEM
            + self.conflicts.iter().map(|it| size_of_val(it) + size_of_val(&it[..])).sum::<usize>()
    }

    pub fn dimensions(&self) -> usize {
        self.bins[0].capacity.len()
    }

    /// The most pieces that a packing may hold: the demands, and any extras.
    pub fn total_demand(&self) -> u64 {
        self.items.iter().map(ItemType::most).sum()
    }

    /// Whether the group of `item` may go into a bin of this type.
    pub fn admits(&self, bin: usize, item: usize) -> bool {
        self.bins[bin].group.is_none_or(|group| group == self.items[item].group)
    }

    /// The largest capacity in each dimension.
    pub fn max_capacity(&self) -> Vec<u64> {
        let largest = |d| self.bins.iter().map(|bin| bin.capacity[d]).max().unwrap_or(0);
        (0..self.dimensions()).map(largest).collect()
    }

    /// The capacities of the bin types, ascending and each once.
    pub fn distinct_capacities(&self) -> Vec<&[u64]> {
        let mut capacities: Vec<&[u64]> = self.bins.iter().map(|bin| &*bin.capacity).collect();
        capacities.sort();
        capacities.dedup();
        capacities
    }

    /// Those of them that no other contains.
    pub fn maximal_capacities(&self) -> Vec<&[u64]> {
        let all = self.distinct_capacities();
        let is_maximal = |&at: &usize| !all[at + 1..].iter().any(|other| fits(all[at], other));
        (0..all.len()).filter(is_maximal).map(|at| all[at]).collect()
    }

    /// The most copies of an incarnation that a valid pattern for `bin` holds.
    pub fn copies_in(&self, incarnation: usize, bin: usize) -> u64 {
        let Incarnation { item, weight } = &self.incarnations[incarnation];
        if !self.admits(bin, *item) {
            return 0;
        }
        let wanted = self.items[*item].most().min(if self.binary { 1 } else { u64::MAX });
        copies_in(&self.bins[bin].capacity, weight, wanted)
    }

    /// An upper bound on the pieces in a bin: the least, over dimensions, that its lightest make.
    pub fn most_pieces(&self) -> u64 {
        self.most_pieces_by(self.dimensions())
    }

    /// The same, by the first `dimensions` alone.
    pub fn most_pieces_by(&self, dimensions: usize) -> u64 {
        let wanted =
            |item: usize| self.items[item].most().min(if self.binary { 1 } else { u64::MAX });
        let in_dimension = |(d, mut room): (usize, u64)| {
            let mut weights: Vec<_> =
                self.incarnations.iter().map(|it| (it.weight[d], wanted(it.item))).collect();
            weights.sort_unstable();
            weights.into_iter().fold(0u64, |pieces, (weight, copies)| {
                let taken = room.checked_div(weight).map_or(copies, |fit| fit.min(copies));
                room -= taken * weight;
                pieces.saturating_add(taken)
            })
        };
        let bounds = self.max_capacity().into_iter().take(dimensions).enumerate().map(in_dimension);
        bounds.fold(self.total_demand(), u64::min)
    }

    /// A cost in the user's units.
    pub fn user_cost(&self, cost: i64) -> Decimal {
        Decimal::new(cost, self.cost_scale).normalize()
    }
}
