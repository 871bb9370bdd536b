//! The lowered problem in a mapping file. It is read as it stands, and never lowered again.
//!
//! Its vectors, costs and demands are in VPSolver's part of the file, and the rest in the trailer.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::instance::DecimalText;
use crate::error::{Error, Result};
use crate::instance::{Instance, Sense};
use crate::problem::{BinType, Incarnation, ItemType, Origin, Problem};

/// What VPSolver's format cannot say of a problem. An empty list stands for the defaults.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct StoredProblem {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub item_groups: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bin_groups: Vec<Option<usize>>,
    /// Per item: the cost of a piece that is left out, the extras, and what one earns.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub optional_pieces: Vec<(Option<i64>, u64, i64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worth_unit: Option<DecimalText>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub item_classes: Vec<Option<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_classes: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub least_loads: Vec<Vec<u64>>,
}

impl StoredProblem {
    pub fn of(problem: &Problem) -> Self {
        // The fields bound to `_` are in VPSolver's part, or stored with the instance.
        let Problem {
            bins,
            items,
            incarnations: _,
            conflicts: _,
            binary: _,
            max_classes,
            cost_scale: _,
            shortfall_weight,
            worth_unit,
            features: _,
        } = problem;
        let mut stored = Self { max_classes: *max_classes, ..Self::default() };
        for BinType { capacity: _, least_load, cost: _, quantity: _, group } in bins {
            stored.bin_groups.push(*group);
            stored.least_loads.push(least_load.clone());
        }
        for &ItemType { demand: _, sense: _, group, class, shortfall_cost, extras, earning } in
            items
        {
            stored.item_groups.push(group);
            stored.item_classes.push(class);
            stored.optional_pieces.push((shortfall_cost, extras, earning));
        }
        clear_if_default(&mut stored.bin_groups);
        clear_if_default(&mut stored.least_loads);
        clear_if_default(&mut stored.item_groups);
        clear_if_default(&mut stored.item_classes);
        clear_if_default(&mut stored.optional_pieces);
        Self { worth_unit: (*shortfall_weight != 0).then_some(DecimalText(*worth_unit)), ..stored }
    }

    pub fn complete(self, problem: &mut Problem) {
        let Self {
            item_groups,
            bin_groups,
            optional_pieces,
            worth_unit,
            item_classes,
            max_classes,
            least_loads,
        } = self;
        for (bin, mut least_load) in problem.bins.iter_mut().zip(least_loads) {
            least_load.truncate(bin.capacity.len());
            bin.least_load = least_load;
        }
        problem.items.iter_mut().zip(item_classes).for_each(|(item, class)| item.class = class);
        problem.max_classes = max_classes;
        problem.bins.iter_mut().zip(bin_groups).for_each(|(bin, group)| bin.group = group);
        problem.items.iter_mut().zip(item_groups).for_each(|(item, group)| item.group = group);
        for (item, optional) in problem.items.iter_mut().zip(optional_pieces) {
            (item.shortfall_cost, item.extras, item.earning) = optional;
        }
        problem.worth_unit = worth_unit.map_or(Decimal::ONE, |unit| unit.0);
    }
}

fn clear_if_default<T: Default + PartialEq>(list: &mut Vec<T>) {
    if list.iter().all(|it| *it == T::default()) {
        *list = Vec::new();
    }
}

/// The problem that VPSolver's part of the file states, number for number, with each part of it
/// standing for itself.
pub(super) fn as_written(written: &Instance) -> Result<(Problem, Origin)> {
    let whole = |number: &Decimal| {
        let whole = number.to_i64().filter(|&it| Decimal::from(it) == *number && it > i64::MIN);
        whole.ok_or_else(|| Error::input(format!("{number} is no whole number below 2^63")))
    };
    let vector = |numbers: &[Decimal]| -> Result<Vec<u64>> {
        numbers.iter().map(|number| whole(number).map(i64::unsigned_abs)).collect()
    };
    let bins = written.bins.iter().map(|bin| {
        let (capacity, cost) = (vector(&bin.capacity)?, whole(&bin.cost)?);
        Ok(BinType { capacity, least_load: Vec::new(), cost, quantity: bin.quantity, group: None })
    });
    let (mut items, mut incarnations, mut options) = (Vec::new(), Vec::new(), Vec::new());
    for (at, item) in written.items.iter().enumerate() {
        let sense = match written.directives.senses.get(at) {
            _ if written.directives.relax => Sense::AtLeast,
            Some(&Some(given)) => given,
            _ if item.demand <= 1 => Sense::Equal,
            _ => Sense::AtLeast,
        };
        items.push(ItemType::new(item.demand, sense));
        for (option, size) in item.options.iter().enumerate() {
            incarnations.push(Incarnation { item: at, weight: vector(size)? });
            options.push(option);
        }
    }
    let themselves = |count: usize| (0..count).map(|at| vec![at]).collect();
    let origin =
        Origin { bins: themselves(written.bins.len()), items: themselves(items.len()), options };
    let problem = Problem::new(bins.collect::<Result<_>>()?, items, incarnations);
    Ok((Problem { binary: written.binary, ..problem }, origin))
}

/// Whether `origin` takes every part of `problem` to some part of `instance`, and each of the
/// instance's items is in one of the problem's, with its demand.
pub(super) fn leads_back(origin: &Origin, problem: &Problem, instance: &Instance) -> bool {
    let covers = |groups: &[Vec<usize>], count: usize, members: usize| {
        let is_valid = |group: &Vec<usize>| group.iter().max().is_some_and(|&last| last < members);
        groups.len() == count && groups.iter().all(is_valid)
    };
    let mut items = origin.items.concat();
    items.sort_unstable();
    let demand =
        |twins: &Vec<usize>| twins.iter().map(|&item| instance.items[item].demand).sum::<u64>();
    covers(&origin.bins, problem.bins.len(), instance.bins.len())
        && covers(&origin.items, problem.items.len(), instance.items.len())
        && items.into_iter().eq(0..instance.items.len())
        && origin.items.iter().map(demand).eq(problem.items.iter().map(|item| item.demand))
        && origin.options.len() == problem.incarnations.len()
        && problem.incarnations.iter().zip(&origin.options).all(|(incarnation, &option)| {
            let mut items = origin.items[incarnation.item].iter();
            items.all(|&item| option < instance.items[item].options.len())
        })
}

/// Whether `problem` has the costs, the extras and the worths of `instance`, in its own units.
pub(super) fn costs_agree(origin: &Origin, problem: &Problem, instance: &Instance) -> bool {
    if instance.balance.is_some() {
        return loads_agree(problem, instance);
    }
    let is_cost =
        |units: i64, amount: Decimal| Decimal::try_new(units, problem.cost_scale) == Ok(amount);
    let (weight, unit) = (problem.shortfall_weight, problem.worth_unit);
    let is_worth = |cost: i64, worth: Decimal| {
        cost % weight == 0 && unit.checked_mul((cost / weight).into()) == Some(worth)
    };
    let bins_agree = problem.bins.iter().zip(&origin.bins).all(|(bin, twins)| {
        twins.iter().all(|&twin| {
            is_cost(bin.cost, instance.objective_kind().minimized(instance.cost_of(twin)))
        })
    });
    let item_agrees = |item: &ItemType, twin: usize| {
        let value = instance.items[twin].value.filter(|_| item.extras > 0);
        is_cost(item.earning, value.unwrap_or_default())
            && match item.shortfall_cost {
                Some(cost) if instance.cover => cost == 0,
                Some(cost) => instance.partial && is_worth(cost, instance.worth_of(twin)),
                None => !instance.partial || item.demand == 0,
            }
    };
    let extras = |twins: &[usize]| twins.iter().map(|&it| instance.items[it].extras()).sum::<u64>();
    bins_agree
        && (!instance.partial || weight > 0)
        && unit > Decimal::ZERO
        && problem.items.iter().zip(&origin.items).all(|(item, twins)| {
            item.extras == extras(twins) && twins.iter().all(|&twin| item_agrees(item, twin))
        })
}

/// Whether every load of a balanced job is a whole number of the problem's units of cost.
fn loads_agree(problem: &Problem, instance: &Instance) -> bool {
    let used = instance.bins_to_balance().into_iter().flatten().zip(&instance.bins);
    let used = used.filter(|it| it.0 > 0).map(|it| it.1.used_in(0));
    let mut amounts = instance.items.iter().map(|item| item.options[0][0]).chain(used);
    problem.cost_scale <= Decimal::MAX_SCALE
        && problem.bins.iter().all(|bin| bin.cost >= 0)
        && problem.items.iter().all(|item| item.most() == item.least())
        && amounts.all(|amount| amount.normalize().scale() <= problem.cost_scale)
}
