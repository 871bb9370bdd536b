//! The report for programs. It has the fields of any other job, with areas for the loads, and each
//! pattern's layout and cuts.

use std::fmt::{self, Formatter};

use serde::Serialize;

use super::plan::{CutSheet, PanelPlan};
use crate::instance::CutDirection;
use crate::report::json::{Exact, JsonPattern, write_with};
use crate::solution::{Cut, PlacedPiece, Rectangle};

pub(super) fn write(f: &mut Formatter, plan: &PanelPlan) -> fmt::Result {
    let sheets = plan.sheets_in_order().into_iter().map(|sheet| JsonSheet::new(plan, sheet));
    write_with(f, plan, &plan.offcuts(), sheets)
}

#[derive(Serialize)]
struct JsonSheet<'a> {
    #[serde(flatten)]
    pattern: JsonPattern<'a>,
    layout: Vec<JsonArea>,
    cuts: Vec<JsonCut>,
    leftovers: Vec<JsonArea>,
}

/// A piece, a leftover or a panel.
#[derive(Serialize)]
struct JsonArea {
    #[serde(skip_serializing_if = "Option::is_none")]
    item: Option<usize>,
    x: Exact,
    y: Exact,
    length: Exact,
    width: Exact,
}

#[derive(Serialize)]
struct JsonCut {
    stage: u8,
    direction: CutDirection,
    at: Exact,
    panel: JsonArea,
}

impl<'a> JsonSheet<'a> {
    fn new(plan: &PanelPlan<'a>, sheet: &CutSheet) -> Self {
        let CutSheet { number, pattern, cutting, .. } = sheet;
        let piece = |it: &PlacedPiece| JsonArea {
            item: Some(it.item + 1),
            ..JsonArea::new(&it.rectangle())
        };
        let cut = |&Cut { stage, direction, panel, at }: &Cut| JsonCut {
            stage,
            direction,
            at: Exact(at),
            panel: JsonArea::new(&panel),
        };
        Self {
            pattern: JsonPattern::new(plan.instance, pattern, *number),
            layout: pattern.layout.iter().map(piece).collect(),
            cuts: cutting.cuts.iter().map(cut).collect(),
            leftovers: cutting.leftovers.iter().map(JsonArea::new).collect(),
        }
    }
}

impl JsonArea {
    fn new(area: &Rectangle) -> Self {
        let [x, y, length, width] = [area.x, area.y, area.length, area.width].map(Exact);
        Self { item: None, x, y, length, width }
    }
}
