//! Between the flows of the two-stage model and checked layouts.

use std::collections::HashMap;

use super::assemble::batches;
use super::cuts::bands;
use super::{PlacedPiece, assemble_sheets};
use crate::error::{Error, Result};
use crate::model::{Model, StageFlows, Start};
use crate::problem::Locator;
use crate::problem::sheets::{SheetPattern, is_turned};
use crate::solution::assemble::{Claims, deal};
use crate::solution::check::check;
use crate::solution::{Packing, Pattern, audit};

impl Model {
    /// The checked packing for `values` that meet every row and bound. It has no bound yet.
    pub(in crate::solution) fn packing_of_sheets(
        &self,
        values: &[(usize, u64)],
    ) -> Result<Packing> {
        let Self { instance, problem, origin, .. } = self;
        let batches = batches(instance, problem, origin, &patterns(self.stage_flows(values)?));
        batches.and_then(|batches| check(instance, batches)).map_err(|failure| self.blame(failure))
    }

    /// The values for `packing`, which is checked first. They must meet every row and bound, and
    /// decode to a valid packing that is no worse.
    pub(in crate::solution) fn start_of_sheets(&self, packing: &Packing) -> Result<Start> {
        let Self { instance, problem, origin, .. } = self;
        let given = packing.patterns.iter().map(|it| (it.bin, it.count, it.layout.clone()));
        let (packing, locator) =
            (Packing::of_sheets(instance, given)?, Locator::new(problem, origin));
        let merged_items = origin.merged_items();
        let incarnation = |piece: &PlacedPiece| {
            let item = merged_items[piece.item];
            let first = problem.incarnations.partition_point(|it| it.item < item);
            (first..problem.incarnations.len())
                .take_while(|&at| problem.incarnations[at].item == item)
                .find(|&at| {
                    let size = &instance.items[piece.item].options[origin.options[at]];
                    let turn = usize::from(is_turned(problem, origin, at));
                    [size[turn], size[1 - turn]] == [piece.length, piece.width]
                })
        };
        let tree = |pattern: &Pattern| {
            let (first_cut, mut pieces) =
                (pattern.cutting_plan(instance)?.first_cut, pattern.layout.clone());
            let bands = bands(&mut pieces, first_cut, instance.kerf);
            let mut stacks = pieces.iter().map(|piece| Some(vec![incarnation(piece)?]));
            let strips = bands.iter().map(|band| stacks.by_ref().take(band.pieces).collect());
            let bin = *locator.bin_types(pattern.bin).first()?;
            Some((
                SheetPattern { bin, first_cut, strips: strips.collect::<Option<_>>()? },
                pattern.count,
            ))
        };
        let sheets: Option<Vec<_>> = packing.patterns.iter().map(tree).collect();
        let values = self.values_of_sheets(
            &sheets.ok_or_else(|| Error::internal("a checked layout has no strips"))?,
        )?;
        if let Some(breach) = audit::first_breach(&self.program, &values) {
            return Err(Error::internal(format!("the start breaks the model: {breach:?}")));
        }
        let decoded =
            assemble_sheets(instance, problem, origin, &patterns(self.stage_flows(&values)?))?;
        if decoded.score(problem) > packing.score(problem) {
            return Err(Error::internal("a start decodes to a worse packing"));
        }
        Ok(Start { values })
    }
}

/// Deals the strips out to the sheets that have room for their kind. Room may be left over.
fn patterns(StageFlows { strips, sheets }: StageFlows) -> Vec<(SheetPattern, u64)> {
    let mut filled = HashMap::<u32, Claims>::new();
    for (at, (kind, _, count)) in strips.iter().enumerate().filter(|it| !it.1.1.is_empty()) {
        filled.entry(*kind).or_default().push_back((at, *count));
    }
    let mut patterns = Vec::new();
    for sheet in sheets {
        let mut left = sheet.count;
        while left > 0 {
            let alike = sheet
                .strips
                .iter()
                .filter_map(|(kind, each)| Some(filled.get(kind)?.front()?.1 / each));
            let count = alike.fold(left, u64::min).max(1);
            let mut pattern =
                SheetPattern { bin: sheet.bin, first_cut: sheet.first_cut, strips: Vec::new() };
            for &(kind, each) in &sheet.strips {
                deal(filled.entry(kind).or_default(), each, count, |at, copies| {
                    pattern.strips.extend((0..copies).map(|_| strips[at].1.clone()));
                });
            }
            patterns.push((pattern, count));
            left -= count;
        }
    }
    patterns
}
