//! What the reports for people say about sheets, in words and in sentences.

use rust_decimal::Decimal;

use super::plan::{CutSheet, PanelPlan};
use crate::instance::unit::Measure;
use crate::instance::{CutDirection, Instance};
use crate::report::totals::{Usage, exact_sum};
use crate::report::words::{self, counted, length, percent};

/// How to read the list of cuts.
pub(super) const LEGEND: &str = "A rip cut runs along the length of the sheet, and a cross cut \
    along its width. Each is measured from the top or left edge of the panel on the saw to the near \
    side of the blade.";

impl PanelPlan<'_> {
    /// `720 × 560`.
    pub fn bare_size(&self, sides: &[Decimal]) -> String {
        format!("{} × {}", self.instance.show(0, sides[0]), self.instance.show(1, sides[1]))
    }

    /// `720 × 560 mm`.
    pub fn size(&self, sides: &[Decimal]) -> String {
        words::vector(self.instance, sides)
    }

    pub fn area(&self, area: Decimal) -> String {
        spell_area(self.instance, area)
    }

    /// The rules of the saw, which the plan and its bound hold for.
    pub fn settings(&self) -> Vec<String> {
        let instance = self.instance;
        let kerf = match instance.kerf.is_zero() {
            true => "no kerf".into(),
            false => format!("kerf {}", length(instance, instance.kerf)),
        };
        let first = instance.first_cut.map(|direction| format!("{} cuts first", noun(direction)));
        let offcuts =
            instance.min_offcut.map(|it| format!("offcuts from {}", self.size(&[it, it])));
        let stages = format!("at most {} stages of cuts", instance.stage_count());
        [kerf, stages].into_iter().chain(first).chain(offcuts).collect()
    }

    /// `2 sheets of 2440 × 1220 mm (birch)`.
    pub fn stock_of(&self, sheet: &CutSheet) -> String {
        let (pattern, size) = (sheet.pattern, self.size(&sheet.sides));
        let name = self.instance.bins[pattern.bin].name.as_ref();
        let name = name.map(|_| format!(" ({})", words::bin(self.instance, pattern.bin)));
        format!("{} of {size}{}", counted(pattern.count, "sheet"), name.unwrap_or_default())
    }

    /// `7 pieces, 91.2% filled; 12 cuts, 9.4 m`, of one sheet.
    pub fn account(&self, sheet: &CutSheet) -> String {
        let pieces = counted(sheet.pattern.layout.len(), "piece");
        let filled = percent(sheet.pattern.load[0], sheet.area());
        let cuts = self.cuts(sheet.cutting.cuts.len() as u128, Some(sheet.length_of_cuts()));
        format!("{pieces}, {filled} filled; {cuts}")
    }

    /// What comes before a sheet's first cut, if anything does.
    pub fn trimming(&self, sheet: &CutSheet) -> Option<String> {
        let trim = self.instance.trim_of(sheet.pattern.bin);
        let trimmed = self.size(&sheet.sides.map(|side| side - trim - trim));
        let trim = (!trim.is_zero()).then(|| length(self.instance, trim))?;
        Some(format!("First trim {trim} off each edge, to {trimmed}."))
    }

    fn cuts(&self, count: u128, distance: Option<Decimal>) -> String {
        let distance = distance
            .filter(|_| count > 0)
            .map(|it| format!(", {} long", spell_distance(self.instance, it)));
        counted(count, "cut") + &distance.unwrap_or_default()
    }

    /// The pieces and the use of the sheets, and the work at the saw.
    pub fn summary(&self) -> Vec<String> {
        let usage =
            self.totals.usage.first().map(|&Usage { capacity, load, waste, offcuts, .. }| {
                let kept =
                    (!offcuts.is_zero()).then(|| format!(" (offcuts {})", self.area(offcuts)));
                let [share, load, capacity, waste] = [
                    percent(load, capacity),
                    self.area(load),
                    self.area(capacity),
                    self.area(waste),
                ];
                format!(
                    ": {load} of {capacity} ({share}), waste {waste}{}",
                    kept.unwrap_or_default()
                )
            });
        let each = || self.setups().map(|sheet| (sheet, u128::from(sheet.pattern.count)));
        let cuts = each().map(|(sheet, count)| count * sheet.cutting.cuts.len() as u128).sum();
        let distance = exact_sum(each().map(|(sheet, count)| (sheet.length_of_cuts(), count)));
        let has_trim = self.setups().any(|sheet| self.trimming(sheet).is_some());
        let trimming = if has_trim { ", once the edges are trimmed" } else { "" };
        vec![
            counted(self.totals.pieces, "piece") + &usage.unwrap_or_default(),
            self.cuts(cuts, distance) + trimming,
        ]
    }
}

/// An area in square metres or square feet, rounded; or as it is, if the sizes have no unit.
pub fn spell_area(instance: &Instance, area: Decimal) -> String {
    let converted = large_unit(instance).and_then(|(own, large)| {
        let area = own.convert_closely(own.convert_closely(area, large)?, large)?;
        Some(format!("{} {}²", rounded(area), large.symbol()))
    });
    converted.unwrap_or_else(|| area.normalize().to_string())
}

/// The length of many cuts, likewise in metres or in feet.
fn spell_distance(instance: &Instance, distance: Decimal) -> String {
    let converted = large_unit(instance).and_then(|(own, large)| {
        Some(format!("{} {}", rounded(own.convert_closely(distance, large)?), large.symbol()))
    });
    converted.unwrap_or_else(|| distance.normalize().to_string())
}

/// What the sizes count, and the large unit of the system in which they are shown.
fn large_unit(instance: &Instance) -> Option<(Measure, Measure)> {
    let unit = instance.unit(0);
    let large = if unit.shown()?.is_imperial() { Measure::Foot } else { Measure::Metre };
    Some((unit.counted()?, large))
}

/// What a joiner calls a cut of this direction.
pub(super) fn noun(direction: CutDirection) -> &'static str {
    match direction {
        CutDirection::Length => "rip",
        CutDirection::Width => "cross",
    }
}

/// To two decimal places, or to two digits if that would leave none.
fn rounded(number: Decimal) -> Decimal {
    let usual = Some(number.round_dp(2)).filter(|it| !it.is_zero());
    usual.or(number.round_sf(2)).unwrap_or(number).normalize()
}
