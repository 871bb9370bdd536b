//! From the user's instance to the paper's problem.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::{BinType, Incarnation, ItemType, Origin, Problem};
use crate::error::{Error, Result};
use crate::instance::{Instance, Sense};

/// Checks `instance` and restates it as the paper's problem with the same optimum.
pub(crate) fn lower(instance: &Instance) -> Result<(Problem, Origin)> {
    let whole = |number: &Decimal| {
        let value = number.to_i64().filter(|_| number.is_integer());
        value.ok_or_else(|| Error::input(format!("{number} is not a whole number")))
    };
    let vector = |numbers: &[Decimal]| -> Result<Vec<u64>> {
        numbers.iter().map(|number| Ok(whole(number)?.unsigned_abs())).collect()
    };
    let mut problem = Problem {
        bins: Vec::new(),
        items: Vec::new(),
        incarnations: Vec::new(),
        binary: instance.binary,
        cost_scale: 0,
    };
    let singles = |count: usize| (0..count).map(|index| vec![index]).collect();
    let mut origin = Origin {
        bins: singles(instance.bins.len()),
        items: singles(instance.items.len()),
        options: Vec::new(),
    };
    for bin in &instance.bins {
        let (capacity, cost) = (vector(&bin.capacity)?, whole(&bin.cost)?);
        problem.bins.push(BinType { capacity, cost, quantity: bin.quantity });
    }
    for (index, item) in instance.items.iter().enumerate() {
        let given = instance.directives.senses.get(index).copied().flatten();
        let default = if item.demand <= 1 { Sense::Equal } else { Sense::AtLeast };
        let sense =
            if instance.directives.relax { Sense::AtLeast } else { given.unwrap_or(default) };
        problem.items.push(ItemType { demand: item.demand, sense });
        for (option, size) in item.options.iter().enumerate() {
            problem.incarnations.push(Incarnation { item: index, weight: vector(size)? });
            origin.options.push(option);
        }
    }
    Ok((problem, origin))
}
