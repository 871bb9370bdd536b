//! The plan for a job of sheets: each pattern with the places of its pieces.

use std::fmt::{self, Formatter};

use serde::Serialize;

use super::ReportFormat;
use super::json::{Exact, Object, units};
use crate::instance::Instance;
use crate::solution::{Packing, PlacedPiece};

#[derive(Serialize)]
struct JsonSheet {
    bin: usize,
    count: u64,
    layout: Vec<JsonPlacedPiece>,
}

#[derive(Serialize)]
struct JsonPlacedPiece {
    item: usize,
    x: Exact,
    y: Exact,
    length: Exact,
    width: Exact,
}

/// Every format but JSON is the text.
pub(super) fn write(
    f: &mut Formatter,
    instance: &Instance,
    packing: &Packing,
    format: ReportFormat,
) -> fmt::Result {
    if format == ReportFormat::Json {
        return json(f, instance, packing);
    }
    instance.warnings.iter().try_for_each(|it| writeln!(f, "warning: {}", it.for_report()))?;
    writeln!(f, "Cost {}", packing.objective)?;
    for pieces in &packing.left_out {
        writeln!(f, "Left out: {} of item {}", pieces.count, pieces.item + 1)?;
    }
    for pattern in &packing.patterns {
        writeln!(f, "\n{} of bin type {}", pattern.count, pattern.bin + 1)?;
        for PlacedPiece { item, x, y, length, width } in &pattern.layout {
            writeln!(f, "  item {}: {length} x {width} at ({x}, {y})", item + 1)?;
        }
    }
    Ok(())
}

fn json(f: &mut Formatter, instance: &Instance, packing: &Packing) -> fmt::Result {
    let piece = |piece: &PlacedPiece| {
        let [x, y, length, width] = [piece.x, piece.y, piece.length, piece.width].map(Exact);
        JsonPlacedPiece { item: piece.item + 1, x, y, length, width }
    };
    let patterns = packing.patterns.iter().map(|pattern| JsonSheet {
        bin: pattern.bin + 1,
        count: pattern.count,
        layout: pattern.layout.iter().map(piece).collect(),
    });
    let mut object = Object::new(f);
    object.list("warnings", instance.warnings.iter().map(crate::Warning::for_report))?;
    object.field("status", packing.status)?;
    object.field("objective", Exact(packing.objective))?;
    object.field("bound", packing.bound.map(Exact))?;
    object.field("units", units(instance))?;
    object.list("patterns", patterns)?;
    object.end()
}
