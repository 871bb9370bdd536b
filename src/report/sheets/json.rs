//! The report for programs. It has the fields of any other job, with areas for the loads, and each
//! pattern's layout and cuts.

use std::fmt::{self, Formatter};

use serde::Serialize;

use super::plan::{CutSheet, PanelPlan};
use crate::instance::CutDirection;
use crate::report::json::{
    Exact, JsonPieces, JsonPlacement, JsonPurchase, JsonTotals, Object, exact, units,
};
use crate::solution::{Cut, PlacedPiece, Rectangle};

pub(super) fn write(f: &mut Formatter, plan: &PanelPlan) -> fmt::Result {
    let PanelPlan { instance, packing, .. } = *plan;
    let mut object = Object::new(f);
    object.list("warnings", &plan.warnings)?;
    plan.what_was_read().into_iter().try_for_each(|line| object.field("read", line))?;
    object.outcome(instance, packing)?;
    object.field("preference", ())?;
    object.field("stages", instance.stage_count())?;
    object.field("units", units(instance))?;
    object.field("totals", JsonTotals::new(None, &plan.totals))?;
    let groups = plan.sections.iter().filter(|_| plan.has_groups);
    object.list("groups", groups.map(|it| JsonTotals::new(it.group, &it.totals)))?;
    let purchases = plan.sections.iter().flat_map(|section| {
        section.purchases.iter().map(|it| JsonPurchase::new(instance, section.group, it))
    });
    object.list("purchases", purchases)?;
    object
        .list("left_out", packing.left_out.iter().map(|&it| JsonPieces::left_out(instance, it)))?;
    object.list("extras", [(); 0])?;
    let offcuts = plan.offcuts().into_iter().map(|it| {
        let [length, width] = it.sides.map(Exact);
        JsonSheetOffcuts { group: it.group, length, width, count: it.count }
    });
    object.list("offcuts", offcuts)?;
    object
        .list("patterns", plan.sheets_in_order().into_iter().map(|it| JsonSheet::new(plan, it)))?;
    object.end()
}

#[derive(Serialize)]
struct JsonSheetOffcuts<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    length: Exact,
    width: Exact,
    count: u128,
}

#[derive(Serialize)]
struct JsonSheet<'a> {
    bin: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    bin_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    count: u64,
    load: Vec<Exact>,
    waste: Vec<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trim: Option<Exact>,
    shown_as: usize,
    items: Vec<JsonPlacement<'a>>,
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
        let (instance, CutSheet { number, pattern, cutting, .. }) = (plan.instance, sheet);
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
            bin: pattern.bin + 1,
            bin_name: instance.bins[pattern.bin].name.as_deref(),
            group: pattern.group(instance),
            count: pattern.count,
            load: exact(&pattern.load),
            waste: exact(&pattern.waste),
            trim: Some(instance.trim_of(pattern.bin)).filter(|trim| !trim.is_zero()).map(Exact),
            shown_as: *number,
            items: pattern.items.iter().map(|it| JsonPlacement::new(instance, it)).collect(),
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
