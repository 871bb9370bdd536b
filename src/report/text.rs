//! The report for people: the verdict, each pattern, then the stock and material used.

use std::fmt::{self, Formatter};

use super::table::Align::{Left, Right};
use super::table::Table;
use super::totals::{Material, Totals, exact_sum};
use super::words;
use crate::error::printable;
use crate::instance::Instance;
use crate::solution::{Packing, Pattern};
use crate::text::{counted, grouped};

pub(super) fn write(f: &mut Formatter, instance: &Instance, packing: &Packing) -> fmt::Result {
    let totals = Totals::new(instance, packing);
    if let Some(name) = &instance.name {
        write!(f, "{}: ", printable(name))?;
    }
    writeln!(f, "{}", words::verdict(packing, &totals))?;
    if packing.patterns.is_empty() {
        return Ok(());
    }
    if instance.dimensions.len() > 1 {
        writeln!(f, "Sizes are ({})", printable(&instance.dimensions.join(", ")))?;
    }
    for (number, pattern) in (1..).zip(&packing.patterns) {
        write_pattern(f, instance, number, pattern)?;
    }
    writeln!(f, "\n{}", stock(instance, packing, &totals))?;
    write_material(f, instance, &totals)
}

fn write_pattern(
    f: &mut Formatter,
    instance: &Instance,
    number: usize,
    pattern: &Pattern,
) -> fmt::Result {
    writeln!(
        f,
        "\nPattern {number}: {} x {} ({}), {}",
        grouped(pattern.count),
        printable(&words::bin(instance, pattern.bin)),
        words::list(&instance.bins[pattern.bin].capacity),
        words::load_and_waste(instance, pattern),
    )?;
    if pattern.items.is_empty() {
        return writeln!(f, "    empty");
    }
    let lines: Vec<[String; 3]> = words::longest_first(instance, pattern)
        .iter()
        .map(|placement| {
            let name = printable(&words::piece(instance, placement.item, placement.option));
            [grouped(placement.count), words::vector(words::size(instance, placement)), name]
        })
        .collect();
    let [counts, sizes] = [0, 1].map(|at| lines.iter().fold(0, |w, line| line[at].len().max(w)));
    for [count, size, name] in &lines {
        writeln!(f, "    {count:>counts$} x {size:<sizes$}  {name}")?;
    }
    Ok(())
}

/// The bin types that are used, and what they cost.
fn stock(instance: &Instance, packing: &Packing, totals: &Totals) -> Table {
    let mut table = Table::new(&[
        ("Bin type", Left),
        ("Capacity", Right),
        ("Used", Right),
        ("In stock", Right),
        ("Cost", Right),
    ]);
    let used = || totals.used.iter().copied().enumerate().filter(|&(_, used)| used > 0);
    for (index, used) in used() {
        let bin = &instance.bins[index];
        table.row(&[
            words::bin(instance, index),
            words::vector(&bin.capacity),
            grouped(used),
            bin.quantity.map(grouped).unwrap_or_default(),
            exact_sum([(bin.cost, used)]).map(|cost| cost.to_string()).unwrap_or_default(),
        ]);
    }
    if used().count() > 1 {
        let (bins, cost) = (grouped(totals.bins()), packing.objective.normalize().to_string());
        table.row(&["Total".into(), String::new(), bins, String::new(), cost]);
    }
    table
}

fn write_material(f: &mut Formatter, instance: &Instance, totals: &Totals) -> fmt::Result {
    let pieces = counted(totals.pieces, "piece");
    let usage = |Material { capacity, load, waste, kerf }: &Material| {
        let (full, kerf) = (words::percent(*load, *capacity), words::kerf_remark(*kerf));
        format!("load {load} of {capacity} ({full}), waste {waste}{kerf}")
    };
    if let [material] = totals.material.as_slice() {
        return writeln!(f, "{pieces}: {}", usage(material));
    }
    writeln!(f, "{pieces}")?;
    for (dimension, material) in totals.material.iter().enumerate() {
        let name = printable(&words::dimension(instance, dimension));
        writeln!(f, "    {name}: {}", usage(material))?;
    }
    Ok(())
}
