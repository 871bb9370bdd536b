//! From the places of a sheet's pieces to the cuts that free them.
//!
//! Each stage makes every cut in its direction that runs from edge to edge of a panel and touches
//! no piece. An earlier cut never hinders a later one, so if this does not free all pieces in so
//! many stages, nothing does. It knows only the places, and not how a solver came by them.

use std::cmp::Reverse;

use rust_decimal::Decimal;

use super::{PlacedPiece, Rectangle};
use crate::instance::{CutDirection, Instance};
use crate::solution::Pattern;

/// One pass of the saw, from edge to edge of a panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cut {
    /// Its stage, from 1. A trimming cut after the last stage has the next number.
    pub stage: u8,
    /// The side of the sheet along which it runs.
    pub direction: CutDirection,
    /// The part of the sheet that lies on the saw. Earlier cuts have made it.
    pub panel: Rectangle,
    /// Where the kerf begins: a `y` for a cut along the length, and else an `x`. If less than a
    /// kerf of waste lies before a piece, that is before the panel's edge.
    pub at: Decimal,
}

/// How a sheet is cut once its edges are trimmed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CuttingPlan {
    /// The direction of the first stage.
    pub first_cut: CutDirection,
    /// All cuts that divide one panel, and then those of each of its parts in turn.
    pub cuts: Vec<Cut>,
    /// What is left beside the pieces and the kerf, however small, the largest first.
    pub leftovers: Vec<Rectangle>,
}

impl Cut {
    /// How far the saw travels.
    pub fn length(&self) -> Decimal {
        self.direction.orient([self.panel.length, self.panel.width])[0]
    }
}

impl Pattern {
    /// How such a sheet is cut in the stages of `instance`. If either first cut will do, it is the
    /// one that leaves the larger offcut. `None` unless this is a valid layout of a sheet.
    ///
    /// # Panics
    ///
    /// May panic if this is a pattern of another instance.
    pub fn cutting_plan(&self, instance: &Instance) -> Option<CuttingPlan> {
        instance.is_sheets().then(|| cutting_plan(instance, self.bin, &self.layout).ok())?
    }
}

/// The plan for pieces that lie within the trimmed sheet, or some that no allowed cut parts.
pub(super) fn cutting_plan(
    instance: &Instance,
    bin: usize,
    layout: &[PlacedPiece],
) -> Result<CuttingPlan, Vec<PlacedPiece>> {
    let (sheet, trim) = (&instance.bins[bin], instance.bins[bin].trim.unwrap_or(instance.trim));
    let [length, width] = [0, 1].map(|d| (sheet.capacity[d] - trim - trim).max(Decimal::ZERO));
    let trimmed = Rectangle { x: trim, y: trim, length, width };
    let plan = |first_cut| {
        let plan = CuttingPlan { first_cut, cuts: Vec::new(), leftovers: Vec::new() };
        let mut saw = Saw { kerf: instance.kerf, stages: instance.stage_count(), plan };
        saw.divide(trimmed, &mut layout.to_vec(), first_cut, 1)?;
        saw.plan.leftovers.retain(|it| it.length > Decimal::ZERO && it.width > Decimal::ZERO);
        saw.plan.leftovers.sort_by_cached_key(|it| Reverse(it.area()));
        Ok(saw.plan)
    };
    let rank = |plan: &Result<CuttingPlan, _>| {
        let plan = plan.as_ref().ok()?;
        let (largest, cuts) = (plan.leftovers.first().map(Rectangle::area), &plan.cuts);
        Some((largest, Reverse((cuts.len(), cuts.iter().map(|cut| cut.stage).max()))))
    };
    let plans = instance.first_cuts().into_iter().rev().map(plan);
    plans.max_by_key(rank).expect("some first cut is allowed")
}

struct Saw {
    kerf: Decimal,
    stages: u8,
    plan: CuttingPlan,
}

impl Saw {
    /// Frees the `pieces` of `panel`, from `stage` on. It recurses once per stage.
    fn divide(
        &mut self,
        panel: Rectangle,
        pieces: &mut [PlacedPiece],
        direction: CutDirection,
        stage: u8,
    ) -> Result<(), Vec<PlacedPiece>> {
        match pieces {
            [only] if only.rectangle() == panel => return Ok(()),
            [_, _, ..] if stage > self.stages => return Err(pieces.to_vec()),
            _ => {}
        }
        let bands = bands(pieces, direction, self.kerf);
        let (mut edge, far_edge) = extent(panel, direction);
        let part = |start, end| slice(panel, direction, start, end);
        for &PieceBand { start, end, .. } in &bands {
            let mut cut = |edge, at| {
                self.plan.cuts.push(Cut { stage, direction, panel: part(edge, far_edge), at })
            };
            if start > edge {
                cut(edge, start - self.kerf);
                self.plan.leftovers.push(part(edge, start - self.kerf));
            }
            if end < far_edge {
                cut(start, end);
            }
            edge = end + self.kerf;
        }
        self.plan.leftovers.push(part(edge, far_edge));
        let mut rest = pieces;
        for PieceBand { start, end, pieces } in bands {
            let (own, later) = rest.split_at_mut(pieces);
            self.divide(part(start, end), own, direction.other(), stage + 1)?;
            rest = later;
        }
        Ok(())
    }
}

/// Some pieces that no cut in one direction parts, and where they start and end across it.
pub(super) struct PieceBand {
    start: Decimal,
    end: Decimal,
    pub pieces: usize,
}

/// Sorts `pieces` into their bands.
pub(super) fn bands(
    pieces: &mut [PlacedPiece],
    direction: CutDirection,
    kerf: Decimal,
) -> Vec<PieceBand> {
    let span = |piece: &PlacedPiece| extent(piece.rectangle(), direction);
    pieces.sort_unstable_by_key(span);
    let mut bands: Vec<PieceBand> = Vec::new();
    for (start, end) in pieces.iter().map(span) {
        match bands.last_mut().filter(|band| start < band.end + kerf) {
            Some(band) => (band.end, band.pieces) = (band.end.max(end), band.pieces + 1),
            None => bands.push(PieceBand { start, end, pieces: 1 }),
        }
    }
    bands
}

/// Where `rectangle` starts and ends, across cuts of this direction.
fn extent(rectangle: Rectangle, direction: CutDirection) -> (Decimal, Decimal) {
    match direction {
        CutDirection::Length => (rectangle.y, rectangle.y + rectangle.width),
        CutDirection::Width => (rectangle.x, rectangle.x + rectangle.length),
    }
}

/// The part of `panel` between two cuts of this direction.
fn slice(panel: Rectangle, direction: CutDirection, start: Decimal, end: Decimal) -> Rectangle {
    match direction {
        CutDirection::Length => Rectangle { y: start, width: end - start, ..panel },
        CutDirection::Width => Rectangle { x: start, length: end - start, ..panel },
    }
}
