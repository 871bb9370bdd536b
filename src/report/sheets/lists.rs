//! The tables of the reports for people. Each has no rows where it does not apply.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::phrases::noun;
use super::plan::{CutSheet, PanelPlan};
use super::steps::{SawStep, Sawn};
use crate::instance::Minimize;
use crate::report::lists::{in_places, references};
use crate::report::plan::Section;
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::report::totals::exact_sum;
use crate::report::words::{self, percent};
use crate::solution::{Pieces, Placement};

impl PanelPlan<'_> {
    /// The sheets to buy or take from stock, per group.
    pub fn purchases(&self) -> Table {
        let instance = self.instance;
        let mut table = Table::new(&[
            ("Group", Left),
            ("Size", Left),
            ("Stock", Left),
            ("Sheets", Right),
            ("In stock", Right),
            ("Each", Right),
            ("Cost", Right),
        ]);
        let all =
            || self.sections.iter().flat_map(|it| it.purchases.iter().map(|own| (it.group, own)));
        let prices = || all().map(|(_, it)| (instance.bins[it.bin].cost, it.count()));
        let is_priced = instance.bins.iter().any(|bin| bin.cost != Decimal::ONE);
        let places = prices().map(|price| price.0.normalize().scale()).fold(0, u32::max);
        let money = |sum: Option<Decimal>| in_places(sum.filter(|_| is_priced), places);
        for ((group, purchase), price) in all().zip(prices()) {
            let bin = &instance.bins[purchase.bin];
            let shared =
                if bin.group.is_none() && self.sections.len() > 1 { " shared" } else { "" };
            table.row(&[
                self.group_cell(group),
                self.size(&bin.capacity),
                bin.name.as_deref().map(words::text).unwrap_or_default(),
                purchase.count().to_string(),
                purchase.in_stock.map(|stock| format!("{stock}{shared}")).unwrap_or_default(),
                money(Some(bin.cost)),
                money(exact_sum([price])),
            ]);
        }
        if all().count() > 1 {
            let (sheets, cost) = (self.totals.bins.to_string(), money(exact_sum(prices())));
            table.total(&[sheets, String::new(), String::new(), cost]);
        }
        table
    }

    /// The pieces in demand that are not cut.
    pub fn left_out(&self) -> Table {
        let instance = self.instance;
        let mut table = Table::new(&[
            ("Group", Left),
            ("Part", Left),
            ("Size", Right),
            ("Left out", Right),
            ("Demand", Right),
            ("Note", Left),
        ]);
        for &Pieces { item, count } in &self.packing.left_out {
            let own = &instance.items[item];
            table.row(&[
                self.group_cell(own.group.as_deref()),
                words::item(instance, item),
                self.size(&own.options[0]),
                count.to_string(),
                own.demand.to_string(),
                if instance.fits_some_bin(item) { "" } else { "fits no sheet" }.into(),
            ]);
        }
        table
    }

    /// Some cuts of a sheet, in the order in which to make them.
    pub fn cut_list(&self, steps: &[SawStep]) -> Table {
        let mut table = Table::new(&[
            ("Cut", Right),
            ("Panel", Left),
            ("Kind", Left),
            ("At", Right),
            ("Length", Right),
            ("Gives", Left),
        ]);
        for step in steps {
            let SawStep { number, count, panel, direction, fence, length, .. } = step;
            let last = number + count - 1;
            let numbers = if *count == 1 { last.to_string() } else { format!("{number}-{last}") };
            table.row(&[
                numbers,
                if panel.is_empty() { "sheet".into() } else { panel.clone() },
                noun(*direction).into(),
                self.instance.show(0, *fence),
                self.instance.show(0, *length),
                self.yield_of(step),
            ]);
        }
        table
    }

    /// `2 × shelf; the rest is offcut 600 × 400`. Waste is named only where it lies at the fence.
    fn yield_of(&self, step: &SawStep) -> String {
        let name = |sawn: &Sawn| match sawn {
            Sawn::Piece(piece) => Some(words::item(self.instance, piece.item)),
            Sawn::Panels(names) => Some(match &names[..] {
                [first, second] => format!("panels {first} and {second}"),
                [first, .., last] => format!("panels {first} to {last}"),
                _ => format!("panel {}", names.concat()),
            }),
            Sawn::Leftover(area) => (self.is_offcut(area))
                .then(|| format!("offcut {}", self.bare_size(&[area.length, area.width]))),
        };
        let near = step.near.as_ref().and_then(name).unwrap_or_else(|| "waste".into());
        let are_pieces = step.count > 1 && matches!(step.near, Some(Sawn::Piece(_)));
        let times = if are_pieces { format!("{} × ", step.count) } else { String::new() };
        let far = step.far.as_ref().and_then(name).map(|far| format!("; the rest is {far}"));
        format!("{times}{near}{}", far.unwrap_or_default())
    }

    /// Every item that is cut, by group and then in the order of the instance.
    pub fn parts(&self) -> Table {
        let instance = self.instance;
        let mut table = Table::new(&[
            ("Group", Left),
            ("Part", Left),
            ("Size", Right),
            ("Pieces", Right),
            ("Grain", Left),
            ("In pattern", Left),
            ("Banding", Left),
            ("Note", Left),
        ]);
        for section in &self.sections {
            let mut parts = BTreeMap::<(usize, usize), (u128, Vec<usize>)>::new();
            for CutSheet { number, pattern, .. } in &section.setups {
                for &Placement { item, option, count } in &pattern.items {
                    let part = parts.entry((item, option)).or_default();
                    part.0 += u128::from(count) * u128::from(pattern.count);
                    part.1.push(*number);
                }
            }
            for ((item, option), (count, patterns)) in parts {
                let (own, left_out) = (&instance.items[item], &self.packing.left_out);
                let missing = left_out.binary_search_by_key(&item, |pieces| pieces.item).ok();
                table.row(&[
                    self.group_cell(section.group),
                    words::item(instance, item),
                    self.size(&own.options[option]),
                    count.to_string(),
                    if instance.may_turn(item) { "" } else { "yes" }.into(),
                    references(&patterns),
                    own.banding.clone().unwrap_or_default(),
                    missing
                        .map(|at| format!("{} more left out", left_out[at].count))
                        .unwrap_or_default(),
                ]);
            }
        }
        table
    }

    /// The totals of each group, if there are several.
    pub fn group_totals(&self) -> Table {
        let mut table = Table::new(&[
            ("Group", Left),
            ("Sheets", Right),
            ("Pieces", Right),
            ("Area", Right),
            ("Filled", Right),
            ("Cost", Right),
        ]);
        let costs = self.sections.iter().filter_map(|section| section.totals.cost);
        let places = costs.map(|cost| cost.scale()).fold(0, u32::max);
        for Section { group, totals, .. } in
            self.sections.iter().filter(|_| self.sections.len() > 1)
        {
            let usage = totals.usage.first();
            table.row(&[
                words::group(*group),
                totals.bins.to_string(),
                totals.pieces.to_string(),
                usage.map(|it| self.area(it.capacity)).unwrap_or_default(),
                usage.map(|it| percent(it.load, it.capacity)).unwrap_or_default(),
                in_places(totals.cost.filter(|_| self.instance.minimize == Minimize::Cost), places),
            ]);
        }
        table
    }
}
