//! Names and numbers as the reports for people spell them.
//!
//! No number has a thousands separator: a comma separates the dimensions of a size, and is the decimal
//! mark of many readers.

use std::fmt::Display;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::plan::{Counts, Run};
use super::sheets::spell_area;
use crate::error::{printable, shortened};
use crate::instance::{Instance, Minimize};

/// The name of a bin type, else `bin type 2` or `stock 2`, or just `bin` when there is no other.
pub(super) fn bin(instance: &Instance, bin: usize) -> String {
    let wording = instance.wording();
    match &instance.bins[bin].name {
        None if instance.bins.len() == 1 => wording.bin.into(),
        name => named(wording.numbered_bin, bin, name.as_deref()),
    }
}

/// `sill`, or else `item 2` or `part 2`.
pub(super) fn item(instance: &Instance, item: usize) -> String {
    named(instance.wording().item, item, instance.items[item].name.as_deref())
}

/// The same, with the class if it counts, and the option if the item has several: `sill [red]`.
pub(super) fn piece(instance: &Instance, index: usize, option: usize) -> String {
    let class = instance.items[index].class.as_deref().filter(|_| instance.max_classes.is_some());
    let name =
        item(instance, index) + &class.map(|it| format!(" [{}]", text(it))).unwrap_or_default();
    match instance.items[index].options.len() {
        1 => name,
        _ => format!("{name}, option {}", option + 1),
    }
}

/// A name without a letter would read as one more number, so it becomes `item "6"`.
fn named(noun: &str, index: usize, name: Option<&str>) -> String {
    match name.map(text) {
        Some(name) if name.contains(char::is_alphabetic) => name,
        Some(name) => format!("{noun} \"{name}\""),
        None => format!("{noun} {}", index + 1),
    }
}

/// Users' text, shortened and without control characters, for use within a line.
pub(super) fn text(text: &str) -> String {
    printable(&shortened(text))
}

pub(super) fn group(group: Option<&str>) -> String {
    group.map_or_else(|| "no group".into(), text)
}

pub(super) fn dimension(instance: &Instance, dimension: usize) -> String {
    let name = instance.dimensions.get(dimension).map(|name| text(name));
    name.unwrap_or_else(|| format!("dimension {}", dimension + 1))
}

/// What the bins of a pattern are called, each name once. None if the instance has only one type.
pub(super) fn bins(instance: &Instance, bins: &Counts) -> Vec<String> {
    if instance.bins.len() == 1 {
        Vec::new()
    } else {
        names_with_counts(bins, |index| bin(instance, index))
    }
}

/// What the pieces of a run are called, each name once.
pub(super) fn pieces(instance: &Instance, run: &Run) -> Vec<String> {
    names_with_counts(&run.items, |item| piece(instance, item, run.option))
}

/// The only name, or else `post (4)` and `leg (2)`, with no count where all are 1.
pub(super) fn names_with_counts(counts: &Counts, name: impl Fn(usize) -> String) -> Vec<String> {
    let mut names: Vec<(String, u128)> = Vec::new();
    for (&index, &count) in counts {
        match (name(index), names.last_mut()) {
            (name, Some(last)) if last.0 == name => last.1 += count,
            (name, _) => names.push((name, count)),
        }
    }
    let is_plain = names.len() == 1 || names.iter().all(|(_, count)| *count == 1);
    let spell = |(name, count)| if is_plain { name } else { format!("{name} ({count})") };
    names.into_iter().map(spell).collect()
}

/// `a, b` up to `most` names, and beyond that `a, b and 7 more`.
pub(super) fn abridged(names: &[String], most: usize) -> String {
    if names.len() <= most {
        return names.join(", ");
    }
    let shown = (most - 1).max(1);
    format!("{} and {} more", names[..shown].join(", "), names.len() - shown)
}

/// `1 bin`, `1200 bins`.
pub(super) fn counted(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// `12.5`, `6000 mm` or `31 7/8 in`: an amount in the first dimension.
pub(super) fn length(instance: &Instance, number: Decimal) -> String {
    instance.spell(0, number)
}

/// An amount of material: a length, or on sheets an area.
pub(super) fn material(instance: &Instance, amount: Decimal) -> String {
    if instance.is_sheets() { spell_area(instance, amount) } else { length(instance, amount) }
}

/// The worth of some pieces, which is their material unless items have values.
pub(crate) fn worth(instance: &Instance, worth: Decimal) -> String {
    let has_values = instance.items.iter().any(|item| item.value.is_some());
    if has_values { worth.normalize().to_string() } else { material(instance, worth) }
}

/// A cost or a bound, which is an amount where material or the largest load is minimised.
pub(crate) fn cost(instance: &Instance, cost: Decimal) -> String {
    match instance.minimize {
        Minimize::Cost if instance.balance.is_none() => cost.normalize().to_string(),
        Minimize::Cost | Minimize::Material => material(instance, cost),
    }
}

/// `3, 12.5 GiB`: an amount per dimension.
pub(super) fn list(instance: &Instance, numbers: &[Decimal]) -> String {
    let amounts = numbers.iter().enumerate().map(|(d, &number)| instance.spell(d, number));
    amounts.collect::<Vec<_>>().join(", ")
}

/// `12.5` in one dimension, `(3, 12.5)` in several, and `720 × 560 mm` on a sheet.
pub(super) fn vector(instance: &Instance, numbers: &[Decimal]) -> String {
    if instance.is_sheets() {
        return instance.spell_sides([numbers[0], numbers[1]]);
    }
    let list = list(instance, numbers);
    if numbers.len() > 1 { format!("({list})") } else { list }
}

/// `part / whole`, or 0 for an empty whole.
pub(super) fn share(part: Decimal, whole: Decimal) -> f64 {
    part.to_f64().zip(whole.to_f64().filter(|&whole| whole != 0.0)).map_or(0.0, |(a, b)| a / b)
}

/// `part / whole` as `12.3%`, which is never rounded to 0% or 100%.
pub(super) fn percent(part: Decimal, whole: Decimal) -> String {
    match 100.0 * share(part, whole) {
        _ if part.is_zero() => "0%".into(),
        _ if part == whole => "100%".into(),
        ..0.05 => "<0.1%".into(),
        99.95.. if part < whole => ">99.9%".into(),
        percent => format!("{percent:.1}%"),
    }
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
