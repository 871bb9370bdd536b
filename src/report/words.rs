//! What the text report and the pictures call things, so that they agree.

use std::cmp::Reverse;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::totals::Totals;
use crate::instance::Instance;
use crate::solution::{Packing, Pattern, Placement, Status};
use crate::text::counted;

/// The name of a bin type, else `bin type 2`, or just `bin` when there is no other.
pub(super) fn bin(instance: &Instance, bin: usize) -> String {
    match &instance.bins[bin].name {
        Some(name) => name.clone(),
        None if instance.bins.len() == 1 => "bin".into(),
        None => format!("bin type {}", bin + 1),
    }
}

/// `sill` or `item 2`, with the option if the item has several.
pub(super) fn piece(instance: &Instance, item: usize, option: usize) -> String {
    let name = instance.items[item].name.clone().unwrap_or_else(|| format!("item {}", item + 1));
    if instance.items[item].options.len() == 1 {
        return name;
    }
    format!("{name}, option {}", option + 1)
}

pub(super) fn dimension(instance: &Instance, dimension: usize) -> String {
    let name = instance.dimensions.get(dimension).cloned();
    name.unwrap_or_else(|| format!("dimension {}", dimension + 1))
}

/// `3, 12.5`.
pub(super) fn list(numbers: &[Decimal]) -> String {
    numbers.iter().map(|number| number.normalize().to_string()).collect::<Vec<_>>().join(", ")
}

/// `12.5` in one dimension, `(3, 12.5)` in several.
pub(super) fn vector(numbers: &[Decimal]) -> String {
    if numbers.len() == 1 { list(numbers) } else { format!("({})", list(numbers)) }
}

/// `part / whole`, or 0 for an empty whole.
pub(super) fn share(part: Decimal, whole: Decimal) -> f64 {
    part.to_f64().zip(whole.to_f64().filter(|&whole| whole != 0.0)).map_or(0.0, |(a, b)| a / b)
}

/// `part / whole` as `12.3%`, which reads as none or all only when it is.
pub(super) fn percent(part: Decimal, whole: Decimal) -> String {
    match 100.0 * share(part, whole) {
        _ if part.is_zero() => "0%".into(),
        _ if part == whole => "100%".into(),
        ..0.05 => "<0.1%".into(),
        99.95.. if part < whole => ">99.9%".into(),
        percent => format!("{percent:.1}%"),
    }
}

/// `5 bins, cost 124.5, optimal`, or what else is known about the cost.
pub(super) fn verdict(packing: &Packing, totals: &Totals) -> String {
    let proof = match (packing.status, packing.bound) {
        (Status::Optimal, _) => "optimal".into(),
        (Status::Feasible, None) => "feasible".into(),
        (Status::Feasible, Some(bound)) if bound > Decimal::ZERO && bound <= packing.objective => {
            let gap = percent(packing.objective - bound, packing.objective);
            format!("feasible, lower bound {} (gap {gap})", bound.normalize())
        }
        (Status::Feasible, Some(bound)) => format!("feasible, lower bound {}", bound.normalize()),
    };
    format!("{}, cost {}, {proof}", counted(totals.bins(), "bin"), packing.objective.normalize())
}

/// `load 5821.5, waste 178.5 (10 of it kerf)`.
pub(super) fn load_and_waste(instance: &Instance, pattern: &Pattern) -> String {
    let (load, waste) = (vector(&pattern.load), vector(&pattern.waste));
    format!("load {load}, waste {waste}{}", kerf_remark(pattern.kerf_loss(instance)))
}

/// ` (10 of it kerf)`, if any is.
pub(super) fn kerf_remark(loss: Decimal) -> String {
    if loss.is_zero() { String::new() } else { format!(" ({} of it kerf)", loss.normalize()) }
}

pub(super) fn size<'a>(instance: &'a Instance, placement: &Placement) -> &'a [Decimal] {
    &instance.items[placement.item].options[placement.option]
}

/// The contents of a bin in the order in which a shop cuts them.
pub(super) fn longest_first(instance: &Instance, pattern: &Pattern) -> Vec<Placement> {
    let mut placements = pattern.items.clone();
    placements.sort_by_key(|placement| Reverse(size(instance, placement)));
    placements
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentage_never_rounds_to_none_or_all() {
        let of_100_000 = |part: i32| percent(part.into(), 100_000.into());
        let shown = [0, 1, 12_345, 99_999, 100_000].map(of_100_000);
        assert_eq!(shown, ["0%", "<0.1%", "12.3%", ">99.9%", "100%"]);
    }
}
