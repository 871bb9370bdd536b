//! The last word on the layout of one sheet, in the instance's own decimals.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::PlacedPiece;
use super::cuts::cutting_plan;
use crate::instance::{CutDirection, Instance};
use crate::solution::Placement;
use crate::solution::check::{Batch, CheckFailure};

/// A valid job has lengths below 10^12, so with this many places no sum of a few is rounded.
const MOST_PLACES: u32 = 14;

/// The pieces of `layout` by item and option, if each has a size that its item may take.
pub fn contents(
    instance: &Instance,
    layout: &[PlacedPiece],
) -> Result<Vec<Placement>, CheckFailure> {
    let mut counts = BTreeMap::new();
    for &PlacedPiece { item, length, width, .. } in layout {
        let Some(own) = instance.items.get(item) else {
            let number = item as u128 + 1;
            return Err(CheckFailure::Invalid(format!("the instance has no part {number}")));
        };
        let option_of = |size: [Decimal; 2]| own.options.iter().position(|option| *option == size);
        let invalid = |fault: &str| {
            CheckFailure::Invalid(format!("{} is {fault}", instance.item_title(item)))
        };
        let option = match (option_of([length, width]), option_of([width, length])) {
            (Some(option), _) => option,
            (None, Some(option)) if own.rotate && instance.rotation => option,
            (None, Some(_)) => return Err(invalid("turned, and may not be")),
            (None, None) => return Err(invalid(&format!("not {length} x {width}"))),
        };
        *counts.entry((item, option)).or_default() += 1;
    }
    Ok(counts
        .into_iter()
        .map(|((item, option), count)| Placement { item, option, count })
        .collect())
}

/// Checks the sizes, the grain, the edges, the kerf and the stages of a batch of sheets. Gives the
/// area of the pieces on one of them, and the rest of its area.
pub fn check_layout(instance: &Instance, batch: &Batch) -> Result<[Decimal; 2], CheckFailure> {
    let Batch { bin, count: _, items, layout } = batch;
    if contents(instance, layout)? != *items {
        return Err(CheckFailure::Invalid("a sheet's layout does not place all its pieces".into()));
    }
    let sheet = &instance.bins[*bin];
    let trim = sheet.trim.unwrap_or(instance.trim);
    for &PlacedPiece { item, x, y, length, width } in layout {
        if x.normalize().scale().max(y.normalize().scale()) > MOST_PLACES {
            return Err(CheckFailure::TooLarge("position"));
        }
        let is_within =
            |start, side, d: usize| (trim..=sheet.capacity[d] - trim - side).contains(start);
        if !is_within(&x, length, 0) || !is_within(&y, width, 1) {
            let (item, sheet) = (instance.item_title(item), instance.bin_title(*bin));
            let trimmed = if trim.is_zero() { "" } else { ", once that is trimmed" };
            let cause = format!("{item} at ({x}, {y}) lies outside {sheet}{trimmed}");
            return Err(CheckFailure::Invalid(cause));
        }
    }
    // Pieces that cuts have freed from each other neither overlap nor lack their kerf.
    cutting_plan(instance, *bin, layout).map_err(|unparted| {
        let sheet = instance.bin_title(*bin);
        CheckFailure::Invalid(format!("on {sheet}, {}", fault(instance, &unparted)))
    })?;
    let load: Decimal = layout.iter().map(|piece| piece.length * piece.width).sum();
    Ok([load, sheet.capacity[0] * sheet.capacity[1] - load].map(|area| area.normalize()))
}

/// Why no cut parts these pieces.
fn fault(instance: &Instance, pieces: &[PlacedPiece]) -> String {
    let gap = |a: &PlacedPiece, b: &PlacedPiece| {
        let gaps =
            [b.x - a.x - a.length, a.x - b.x - b.length, b.y - a.y - a.width, a.y - b.y - b.width];
        gaps.into_iter().fold(Decimal::MIN, Decimal::max)
    };
    let mut pairs =
        (0..pieces.len()).flat_map(|at| pieces[..at].iter().map(move |a| (a, &pieces[at])));
    let Some((a, b)) = pairs.find(|(a, b)| gap(a, b) < instance.kerf) else {
        let first = match instance.first_cut {
            Some(CutDirection::Length) => ", the first along the length",
            Some(CutDirection::Width) => ", the first along the width",
            None => "",
        };
        let stages = instance.stage_count();
        return format!("{stages} stages of cuts from edge to edge{first} do not free every piece");
    };
    let how = if gap(a, b) < Decimal::ZERO { "overlap" } else { "leave no room for the kerf" };
    let [a, b] =
        [a, b].map(|it| format!("{} at ({}, {})", instance.item_title(it.item), it.x, it.y));
    format!("{a} and {b} {how}")
}
