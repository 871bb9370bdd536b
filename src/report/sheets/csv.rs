//! The report for spreadsheets: a row per piece of each pattern, with its place.

use std::fmt::{self, Formatter};

use super::plan::{CutSheet, PanelPlan};
use crate::report::csv::{cells, write_warnings};
use crate::report::json::units;
use crate::solution::PlacedPiece;
use crate::text::text_cell;

pub(super) fn write(f: &mut Formatter, plan: &PanelPlan) -> fmt::Result {
    let instance = plan.instance;
    let text = |text: Option<&str>| text.map(text_cell).unwrap_or_default();
    let yes_or_no = |is_so: bool| String::from(if is_so { "yes" } else { "no" });
    let unit = units(instance).swap_remove(0);
    let optional = [
        ("unit", unit.is_some()),
        ("group", plan.has_groups),
        ("banding", instance.items.iter().any(|item| item.banding.is_some())),
        ("left_out", instance.partial),
        ("fits", instance.partial),
    ];
    let needed = |all: [String; 5]| -> String {
        all.iter()
            .zip(optional)
            .filter(|(_, column)| column.1)
            .flat_map(|(cell, _)| [",", cell])
            .collect()
    };
    // The last cells of a row about `item`, of which `left_out` pieces are not cut.
    let rest = |item: usize, left_out: Option<u64>| {
        let own = &instance.items[item];
        needed([
            text(unit.as_deref()),
            text(own.group.as_deref()),
            text(own.banding.as_deref()),
            left_out.map(|count| count.to_string()).unwrap_or_default(),
            left_out.map(|_| yes_or_no(instance.fits_some_bin(item))).unwrap_or_default(),
        ])
    };
    let name = |item: usize| format!("{},{}", item + 1, text(instance.items[item].name.as_deref()));

    write_warnings(f, &plan.warnings)?;
    write!(
        f,
        "pattern,count,bin,bin_name,sheet_length,sheet_width,item,name,x,y,length,width,turned"
    )?;
    writeln!(f, "{}", needed(optional.map(|column| column.0.into())))?;
    for CutSheet { number, pattern, sides, .. } in plan.sheets_in_order() {
        let (bin, bin_name) = (pattern.bin + 1, text(instance.bins[pattern.bin].name.as_deref()));
        let sheet = format!("{number},{},{bin},{bin_name},{}", pattern.count, cells(sides));
        for piece @ &PlacedPiece { item, x, y, length, width } in &pattern.layout {
            let turned = yes_or_no(plan.sides_of(piece) != [length, width]);
            let place = cells(&[x, y, length, width]);
            writeln!(f, "{sheet},{},{place},{turned}{}", name(item), rest(item, None))?;
        }
        if pattern.layout.is_empty() {
            writeln!(f, "{sheet},,,,,,,{}", needed(Default::default()))?;
        }
    }
    // With a count of 0, these rows change no sum over the patterns.
    for pieces in &plan.packing.left_out {
        let (item, size) = (pieces.item, cells(&instance.items[pieces.item].options[0]));
        writeln!(f, ",0,,,,,{},,,{size},{}", name(item), rest(item, Some(pieces.count)))?;
    }
    Ok(())
}
