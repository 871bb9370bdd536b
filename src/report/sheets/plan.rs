//! A packing of sheets arranged for reading. Every format renders this, so that they all agree.
//!
//! Patterns keep the numbers that they have in the packing: pieces that differ only in their names
//! lie in different places, so no two layouts are shown as one.

use std::cmp::Reverse;

use rust_decimal::Decimal;

use super::steps::Sawing;
use crate::instance::Instance;
use crate::instance::twins::grouped_by;
use crate::report::plan::{Counts, Leftovers, Plan, Purchase, Section};
use crate::report::totals::{Totals, Usage, exact_sum};
use crate::solution::{CuttingPlan, Packing, Pattern, PlacedPiece, Rectangle};

/// Its totals have areas for the capacity, the load and the waste.
pub(super) type PanelPlan<'a> = Plan<'a, CutSheet<'a>>;

/// A pattern, and how such a sheet is cut.
pub(super) struct CutSheet<'a> {
    /// Its place in the packing, from 1.
    pub number: usize,
    pub pattern: &'a Pattern,
    /// The length and the width of the whole sheet.
    pub sides: [Decimal; 2],
    pub cutting: CuttingPlan,
    pub sawing: Sawing,
}

impl<'a> PanelPlan<'a> {
    pub fn of_sheets(instance: &'a Instance, packing: &'a Packing) -> Self {
        let patterns = &packing.patterns;
        let section = |(group, members): (Option<&'a str>, Vec<usize>)| {
            let sheets: Vec<_> = members
                .into_iter()
                .map(|at| CutSheet::new(instance, at + 1, &patterns[at]))
                .collect();
            let (purchases, totals) = (purchases(instance, &sheets), totals(instance, &sheets));
            Section { group, purchases, setups: sheets, totals }
        };
        let groups = grouped_by(0..patterns.len(), |at| patterns[at].group(instance));
        let sections: Vec<_> = groups.into_iter().map(section).collect();
        let totals = totals(instance, sections.iter().flat_map(|section| &section.setups));
        Self::with_sections(instance, packing, sections, (1..=patterns.len()).collect(), totals)
    }

    /// The sheets by their numbers, whatever their groups.
    pub fn sheets_in_order(&self) -> Vec<&CutSheet<'a>> {
        let mut sheets: Vec<_> = self.setups().collect();
        sheets.sort_by_key(|sheet| sheet.number);
        sheets
    }

    pub fn is_offcut(&self, leftover: &Rectangle) -> bool {
        is_offcut(self.instance, leftover)
    }

    /// The leftovers whose sides both reach [`Instance::min_offcut`]; none if that is not set.
    pub fn offcuts(&self) -> Vec<Leftovers<'a>> {
        self.leftovers(|leftover| self.is_offcut(leftover))
    }

    /// The leftovers that `keep` picks, by group and then the largest first.
    pub fn leftovers(&self, keep: impl Fn(&Rectangle) -> bool) -> Vec<Leftovers<'a>> {
        let is_trimmed = |sheet: &CutSheet| {
            let bin = sheet.pattern.bin;
            !self.instance.trim_of(bin).is_zero() || self.instance.bins[bin].trim.is_some()
        };
        let mut all = Vec::new();
        for Section { group, setups: sheets, .. } in &self.sections {
            let each =
                sheets.iter().flat_map(|it| it.cutting.leftovers.iter().map(move |own| (it, own)));
            let kept = each.filter(|(_, leftover)| keep(leftover));
            let mut alike =
                grouped_by(kept, |(sheet, it)| ([it.length, it.width], is_trimmed(sheet)));
            alike.sort_by_key(|(_, members)| Reverse(members[0].1.area()));
            all.extend(alike.into_iter().map(|((sides, is_trimmed), members)| {
                let mut setups: Vec<usize> = members.iter().map(|it| it.0.number).collect();
                setups.dedup();
                let count = members.iter().map(|it| u128::from(it.0.pattern.count)).sum();
                Leftovers { group: *group, size: sides.into(), count, is_trimmed, setups }
            }));
        }
        all
    }

    /// The length and the width of a piece as its item has them, however it lies.
    pub fn sides_of(&self, piece: &PlacedPiece) -> [Decimal; 2] {
        let as_placed = [piece.length, piece.width];
        let is_own = self.instance.items[piece.item].options.iter().any(|size| *size == as_placed);
        if is_own { as_placed } else { [piece.width, piece.length] }
    }
}

impl<'a> CutSheet<'a> {
    fn new(instance: &Instance, number: usize, pattern: &'a Pattern) -> Self {
        let cutting = pattern.cutting_plan(instance).expect("a checked layout can be cut");
        let sawing = Sawing::new(&cutting, &pattern.layout, instance.kerf);
        let sides = [0, 1].map(|d| instance.bins[pattern.bin].capacity[d]);
        Self { number, pattern, sides, cutting, sawing }
    }

    pub fn area(&self) -> Decimal {
        self.sides[0] * self.sides[1]
    }

    /// How far the saw travels through one such sheet.
    pub fn length_of_cuts(&self) -> Decimal {
        self.cutting.cuts.iter().map(|cut| cut.length()).sum()
    }
}

fn is_offcut(instance: &Instance, leftover: &Rectangle) -> bool {
    instance.min_offcut.is_some_and(|least| leftover.length.min(leftover.width) >= least)
}

fn purchases(instance: &Instance, sheets: &[CutSheet]) -> Vec<Purchase> {
    let mut used = Counts::new();
    for CutSheet { pattern, .. } in sheets {
        *used.entry(pattern.bin).or_default() += u128::from(pattern.count);
    }
    let purchase = |(bin, count): (usize, u128)| Purchase {
        bin,
        used: [(bin, count)].into(),
        in_stock: instance.bins[bin].quantity,
    };
    used.into_iter().map(purchase).collect()
}

fn totals<'a>(instance: &Instance, sheets: impl IntoIterator<Item = &'a CutSheet<'a>>) -> Totals {
    let sheets: Vec<&CutSheet> = sheets.into_iter().collect();
    let counts = || sheets.iter().map(|&sheet| (sheet, u128::from(sheet.pattern.count)));
    let sum = |each: &dyn Fn(&CutSheet) -> Decimal| {
        exact_sum(counts().map(|(sheet, count)| (each(sheet), count)))
    };
    let offcuts = |sheet: &CutSheet| {
        let kept = sheet.cutting.leftovers.iter().filter(|it| is_offcut(instance, it));
        kept.map(Rectangle::area).sum()
    };
    let usage = || {
        Some(Usage {
            capacity: sum(&|sheet| sheet.area())?,
            load: sum(&|sheet| sheet.pattern.load[0])?,
            waste: sum(&|sheet| sheet.pattern.waste[0])?,
            offcuts: sum(&offcuts)?,
            ..Usage::default()
        })
    };
    Totals::with_usage(
        instance,
        &Vec::from_iter(sheets.iter().map(|it| it.pattern)),
        Vec::from_iter(usage()),
    )
}
