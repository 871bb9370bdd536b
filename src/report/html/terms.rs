//! Words and markup that the parts of the page share.

use rust_decimal::Decimal;

use crate::instance::Instance;
use crate::report::plan::Plan;
use crate::report::svg::escape;
use crate::report::words;

pub(super) const CHECKBOX: &str = r#"<input type="checkbox" aria-label="done">"#;

/// The most bins of a pattern that get a box to tick each. More share one.
const MOST_TICKS: u128 = 20;

/// The boxes to tick for a pattern of so many `bins`.
pub fn ticks(bins: u128) -> String {
    let count = if bins <= MOST_TICKS { bins as usize } else { 1 };
    format!(r#"<div class="ticks">{}</div>"#, CHECKBOX.repeat(count))
}

pub(super) fn bin_noun(plan: &Plan) -> &'static str {
    plan.instance.wording().bin
}

/// The heading of a column, in the shop's words where the job has bars.
pub(super) fn heading<'a>(instance: &Instance, usual: &'a str) -> &'a str {
    match usual {
        _ if !instance.is_cutting() => usual,
        "Bin type" => "Stock",
        "Capacity" | "Size" => "Length",
        "Used" | "Bins" => "Bars",
        "Item" => "Part",
        "Demand" => "Quantity",
        _ => usual,
    }
}

/// A length with its unit, as markup.
pub(super) fn length(plan: &Plan, number: Decimal) -> String {
    escape(&words::length(plan.instance, number))
}
