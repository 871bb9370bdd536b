//! A relaxation for people, and for programs. Bins, items and options count from 1.

use std::fmt::{self, Formatter};

use serde::Serialize;

use super::json::{Exact, JsonPlacement, Object};
use super::table::{Align, Table};
use super::text::{write_tables, write_warnings};
use super::words;
use crate::instance::Instance;
use crate::relax::{FractionalPattern, Relaxation};
use crate::solution::Placement;

impl Relaxation {
    /// For people: the value, the prices and the patterns, in the names of `instance`.
    ///
    /// # Panics
    ///
    /// May panic if this is the relaxation of another instance.
    pub fn text(&self, instance: &Instance) -> String {
        fmt::from_fn(|f| write_text(f, instance, self)).to_string()
    }

    /// The same for programs.
    ///
    /// # Panics
    ///
    /// May panic if this is the relaxation of another instance.
    pub fn json(&self, instance: &Instance) -> String {
        fmt::from_fn(|f| write_json(f, instance, self)).to_string()
    }
}

fn write_text(f: &mut Formatter, instance: &Instance, relaxation: &Relaxation) -> fmt::Result {
    let Relaxation { value, stopped, bound, packing_bound, prices, stock_prices, patterns } =
        relaxation;
    write_warnings(f, &instance.warning_lines())?;
    instance.name.iter().try_for_each(|name| writeln!(f, "{}", words::text(name)))?;
    match value {
        Some(value) => writeln!(f, "Relaxation: {}", short(*value))?,
        None => writeln!(f, "Relaxation: at least {}", short(*bound))?,
    }
    stopped.iter().try_for_each(|why| writeln!(f, "Stopped before its optimum: {why}"))?;
    writeln!(f, "No packing costs less than {}.", words::cost(instance, *packing_bound))?;

    let heads =
        |what, amount| [(what, Align::Left), (amount, Align::Right), ("Price", Align::Right)];
    let mut items = Table::new(&heads("Item", "Demand"));
    for (at, (item, &price)) in instance.items.iter().zip(prices).enumerate() {
        items.row(&[words::item(instance, at), item.demand.to_string(), short(price)]);
    }
    let mut stock = Table::new(&heads("Bin", "Stock"));
    for (at, (bin, &price)) in instance.bins.iter().zip(stock_prices).enumerate() {
        if let Some(quantity) = bin.quantity {
            stock.row(&[words::bin(instance, at), quantity.to_string(), short(price)]);
        }
    }
    let mut used =
        Table::new(&[("Count", Align::Right), ("Bin", Align::Left), ("Pieces", Align::Left)]);
    for FractionalPattern { bin, count, items } in patterns {
        let piece = |&Placement { item, option, count }: &Placement| {
            format!("{count} x {}", words::piece(instance, item, option))
        };
        let pieces: Vec<String> = items.iter().map(piece).collect();
        used.row(&[short(*count), words::bin(instance, *bin), pieces.join(", ")]);
    }
    write_tables(f, &[items, stock, used])
}

/// `number` with six decimal places at most, or with six digits if it is below 1.
fn short(number: f64) -> String {
    let digits = if number.abs() < 1.0 { format!("{number:.5e}") } else { format!("{number:.6}") };
    digits.parse().unwrap_or(number).to_string()
}

#[derive(Serialize)]
struct JsonFractionalPattern<'a> {
    bin: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    bin_name: Option<&'a str>,
    count: f64,
    items: Vec<JsonPlacement<'a>>,
}

fn write_json(f: &mut Formatter, instance: &Instance, relaxation: &Relaxation) -> fmt::Result {
    let Relaxation { value, stopped, bound, packing_bound, prices, stock_prices, patterns } =
        relaxation;
    let mut object = Object::new(f);
    object.list("warnings", instance.warning_lines())?;
    object.field("version", env!("CARGO_PKG_VERSION"))?;
    object.field("status", if stopped.is_some() { "stopped" } else { "optimal" })?;
    object.field("stopped", stopped)?;
    object.field("value", value)?;
    object.field("bound", bound)?;
    object.field("packing_bound", Exact(*packing_bound))?;
    object.field("prices", prices)?;
    object.field("stock_prices", stock_prices)?;
    let patterns = patterns.iter().map(|pattern| JsonFractionalPattern {
        bin: pattern.bin + 1,
        bin_name: instance.bins[pattern.bin].name.as_deref(),
        count: pattern.count,
        items: pattern.items.iter().map(|it| JsonPlacement::new(instance, it)).collect(),
    });
    object.list("patterns", patterns)?;
    object.end()
}
