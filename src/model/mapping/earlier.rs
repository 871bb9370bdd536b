//! What formats 1 and 2 leave out, worked out as the releases that wrote them did.
//!
//! This is part of those formats. It shares no code with the lowering, which is free to change.

use std::collections::HashMap;

use num_integer::Integer;
use rust_decimal::Decimal;

use super::instance::DecimalText;
use super::problem::StoredProblem;
use crate::instance::Instance;
use crate::problem::{Origin, Problem};

/// The groups and the optional pieces of `problem`. `None` if a number is out of range.
pub(super) fn stored_problem(
    instance: &Instance,
    problem: &Problem,
    origin: &Origin,
) -> Option<StoredProblem> {
    let firsts = || origin.items.iter().map(|twins| twins[0]);
    let mut numbers = HashMap::new();
    let mut number = |group| {
        let next = numbers.len();
        *numbers.entry(group).or_insert(next)
    };
    let item_groups = firsts().map(|item| number(&instance.items[item].group)).collect();
    let bin_groups = origin.bins.iter().map(|twins| &instance.bins[twins[0]].group);
    let bin_groups = bin_groups.map(|group| group.is_some().then(|| number(group))).collect();

    // A piece that is left out costs the weight for each time that the worths' divisor goes into its own.
    let worths = firsts().zip(&problem.items).map(|(first, item)| {
        (instance.partial && item.demand > 0).then(|| instance.worth_of(first).normalize())
    });
    let places = worths.clone().flatten().map(|worth| worth.scale()).max().unwrap_or(0);
    let divisor =
        worths.clone().flatten().try_fold(0, |it, worth| Some(units(worth, places)?.gcd(&it)));
    let divisor = divisor?.max(1);
    let optional_pieces = origin.items.iter().zip(worths).map(|(twins, worth)| {
        let shortfall_cost = match worth {
            Some(it) => Some((units(it, places)? / divisor).checked_mul(problem.shortfall_weight)?),
            None => None,
        };
        let extras = twins.iter().map(|&twin| instance.items[twin].extras()).sum();
        let value = instance.items[twins[0]].value.filter(|_| extras > 0).unwrap_or_default();
        Some((shortfall_cost, extras, units(value, problem.cost_scale)?))
    });
    Some(StoredProblem {
        item_classes: Vec::new(),
        max_classes: None,
        least_loads: Vec::new(),
        item_groups,
        bin_groups,
        optional_pieces: optional_pieces.collect::<Option<_>>()?,
        worth_unit: Some(DecimalText(Decimal::new(divisor, places))),
    })
}

/// The pairs of the problem's items that conflict, for the assignment formulation.
pub(super) fn conflicts(instance: &Instance, origin: &Origin) -> Vec<(u32, u32)> {
    let merged_into = origin.merged_items();
    let pairs = instance.conflicts.iter();
    pairs.map(|&(a, b)| (merged_into[a] as u32, merged_into[b] as u32)).collect()
}

/// `amount` times ten to the power `places`, if that is whole.
fn units(amount: Decimal, places: u32) -> Option<i64> {
    let amount = amount.normalize();
    let factor = 10i128.checked_pow(places.checked_sub(amount.scale())?)?;
    amount.mantissa().checked_mul(factor)?.try_into().ok()
}
