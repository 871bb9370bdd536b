//! Words and markup that the parts of the page share.

use rust_decimal::Decimal;

use crate::report::plan::Plan;
use crate::report::svg::escape;
use crate::report::words;

pub(super) const CHECKBOX: &str = r#"<input type="checkbox" aria-label="done">"#;

pub(super) fn bin_noun(plan: &Plan) -> &'static str {
    plan.instance.wording().bin
}

/// The heading of a column, in the shop's words where the job has bars.
pub(super) fn heading<'a>(plan: &Plan, usual: &'a str) -> &'a str {
    match usual {
        _ if !plan.instance.is_cutting() => usual,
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
