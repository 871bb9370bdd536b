//! The tables of the reports for people. Each has no rows where it does not apply.

use std::collections::{BTreeMap, HashMap};

use rust_decimal::Decimal;

use super::plan::{Leftovers, Plan, Purchase, Section};
use super::table::Align::{Left, Right};
use super::table::Table;
use super::totals::exact_sum;
use super::words::{self, length, percent, vector};
use crate::instance::Minimize;
use crate::solution::Pieces;

/// The most pattern numbers that a cell lists.
const MOST_REFERENCES: usize = 12;

impl<S> Plan<'_, S> {
    /// The `offcuts` to keep.
    pub fn offcut_list(&self, offcuts: &[Leftovers]) -> Table {
        let columns =
            [("Group", Left), ("Offcut", Right), ("Pieces", Right), ("From pattern", Left)];
        let mut table = Table::new(&columns);
        for Leftovers { group, size, count, setups, .. } in offcuts {
            let size = vector(self.instance, size);
            table.row(&[self.group_cell(*group), size, count.to_string(), references(setups)]);
        }
        table
    }

    /// What some extras earn.
    pub fn earnings(&self, Pieces { item, count }: Pieces) -> Option<Decimal> {
        exact_sum([(self.instance.items[item].value.unwrap_or_default(), count.into())])
    }

    pub fn group_cell(&self, group: Option<&str>) -> String {
        if self.has_groups { words::group(group) } else { String::new() }
    }
}

impl Plan<'_> {
    /// The bins to buy or take from stock, per group.
    pub fn purchases(&self) -> Table {
        let instance = self.instance;
        let mut table = Table::new(&[
            ("Group", Left),
            ("Bin type", Left),
            ("Capacity", Right),
            ("Free", Right),
            ("Min. load", Right),
            ("Used", Right),
            ("In stock", Right),
            ("Material", Right),
            ("Each", Right),
            ("Cost", Right),
        ]);
        let all: Vec<(&Section, &Purchase)> = (self.sections.iter())
            .filter(|_| !self.is_balanced())
            .flat_map(|section| section.purchases.iter().map(move |purchase| (section, purchase)))
            .collect();
        let mut groups_served = HashMap::<usize, usize>::new();
        all.iter().for_each(|(_, it)| *groups_served.entry(it.bin).or_default() += 1);

        let is_priced = instance.bins.iter().any(|bin| bin.cost != Decimal::ONE);
        let price = |purchase: &Purchase| (instance.bins[purchase.bin].cost, purchase.count());
        let places = all.iter().map(|(_, it)| price(it).0.normalize().scale()).fold(0, u32::max);
        let money = |sum: Option<Decimal>| in_places(sum.filter(|_| is_priced), places);
        let material = |sum: Option<Decimal>| match (instance.minimize, sum) {
            (Minimize::Material, Some(sum)) => length(instance, sum),
            _ => String::new(),
        };
        for &(section, purchase) in &all {
            let (bin, count) = (&instance.bins[purchase.bin], purchase.count());
            let free: Vec<Decimal> = (0..bin.capacity.len()).map(|d| bin.free_in(d)).collect();
            let shared = if groups_served[&purchase.bin] > 1 { " shared" } else { "" };
            table.row(&[
                self.group_cell(section.group),
                self.purchase_name(purchase),
                vector(instance, &bin.capacity),
                bin.taken().map(|_| vector(instance, &free)).unwrap_or_default(),
                bin.minimum().map(|least| vector(instance, least)).unwrap_or_default(),
                count.to_string(),
                purchase.in_stock.map(|stock| format!("{stock}{shared}")).unwrap_or_default(),
                material(exact_sum([(free[0], count)])),
                money(Some(bin.cost)),
                money(exact_sum([price(purchase)])),
            ]);
        }
        if all.len() > 1 {
            let cost = exact_sum(all.iter().map(|(_, purchase)| price(purchase)));
            let [used, none] = [self.totals.bins.to_string(), String::new()];
            let sums = [used, none.clone(), material(self.totals.cost), none, money(cost)];
            table.total(&sums);
        }
        table
    }

    /// `v_0 and 99 more` for equal bin types with many names, and nothing for the only type if it
    /// has no name.
    fn purchase_name(&self, purchase: &Purchase) -> String {
        if matches!(&self.instance.bins[..], [only] if only.name.is_none()) {
            return String::new();
        }
        words::abridged(
            &words::names_with_counts(&purchase.used, |bin| words::bin(self.instance, bin)),
            2,
        )
    }

    /// The totals of each group, if there are several.
    pub fn group_totals(&self) -> Table {
        let instance = self.instance;
        let mut table = Table::new(&[
            ("Group", Left),
            ("Bins", Right),
            ("Pieces", Right),
            ("Capacity", Right),
            ("Already used", Right),
            ("Load", Right),
            ("Filled", Right),
            (if instance.cover { "Excess" } else { "Waste" }, Right),
            ("Offcuts", Right),
            ("Cost", Right),
        ]);
        let costs = self.sections.iter().filter_map(|section| section.totals.cost);
        let places = costs.map(|cost| cost.scale()).fold(0, u32::max);
        for Section { group, totals, .. } in
            self.sections.iter().filter(|_| self.sections.len() > 1)
        {
            let filled = totals.usage.iter().map(|it| percent(it.load, it.capacity));
            let offcuts = totals.usage.first().filter(|_| instance.min_offcut.is_some());
            table.row(&[
                words::group(*group),
                totals.bins.to_string(),
                totals.pieces.to_string(),
                vector(instance, &totals.each(|usage| usage.capacity)),
                totals.used().map(|used| vector(instance, &used)).unwrap_or_default(),
                vector(instance, &totals.each(|usage| usage.load)),
                filled.collect::<Vec<_>>().join(", "),
                vector(instance, &totals.each(|usage| usage.waste)),
                offcuts.map(|usage| length(instance, usage.offcuts)).unwrap_or_default(),
                in_places(
                    totals.cost.filter(|_| instance.minimize == Minimize::Cost && !instance.cover),
                    places,
                ),
            ]);
        }
        table
    }

    /// The pieces in demand that are not packed.
    pub fn left_out(&self) -> Table {
        let instance = self.instance;
        let has_values = instance.items.iter().any(|item| item.value.is_some());
        let mut table = Table::new(&[
            ("Group", Left),
            ("Item", Left),
            ("Size", Right),
            ("Left out", Right),
            ("Demand", Right),
            ("Worth", Right),
            ("Note", Left),
        ]);
        let fits_none = format!("fits no {}", instance.wording().bin);
        for &Pieces { item, count } in &self.packing.left_out {
            let worth = exact_sum([(instance.worth_of(item), count.into())]);
            let [group, name, size] = self.item_cells(item);
            table.row(&[
                group,
                name,
                size,
                count.to_string(),
                instance.items[item].demand.to_string(),
                in_places(worth.filter(|_| has_values), 0),
                if instance.fits_some_bin(item) { String::new() } else { fits_none.clone() },
            ]);
        }
        table
    }

    /// The pieces beyond the demand.
    pub fn extras(&self) -> Table {
        let mut table = Table::new(&[
            ("Group", Left),
            ("Item", Left),
            ("Size", Right),
            ("Extras", Right),
            ("Earnings", Right),
        ]);
        let values = self.packing.extras.iter().filter_map(|it| self.instance.items[it.item].value);
        let places = values.map(|value| value.normalize().scale()).fold(0, u32::max);
        for &pieces in &self.packing.extras {
            let [group, name, size] = self.item_cells(pieces.item);
            let earnings = in_places(self.earnings(pieces), places);
            table.row(&[group, name, size, pieces.count.to_string(), earnings]);
        }
        table
    }

    /// Every item that is packed, by group and then in the order of the instance.
    pub fn parts(&self) -> Table {
        let mut table = Table::new(&[
            ("Group", Left),
            ("Item", Left),
            ("Size", Right),
            ("Pieces", Right),
            (if self.is_balanced() { "In bin" } else { "In pattern" }, Left),
            ("Note", Left),
        ]);
        for section in &self.sections {
            let mut parts = BTreeMap::<(usize, usize), (u128, Vec<usize>)>::new();
            for setup in &section.setups {
                for run in &setup.runs {
                    for (&item, count) in &run.items {
                        let part = parts.entry((item, run.option)).or_default();
                        part.0 += count;
                        part.1.push(setup.number);
                    }
                }
            }
            for ((item, option), (count, setups)) in parts {
                let note = |list: &[Pieces], what: &str| {
                    let at = list.binary_search_by_key(&item, |pieces| pieces.item).ok()?;
                    Some(format!("{} {what}", list[at].count))
                };
                let (extras, left_out) = (&self.packing.extras, &self.packing.left_out);
                let note = note(extras, "extra").or_else(|| note(left_out, "more left out"));
                table.row(&[
                    self.group_cell(section.group),
                    words::piece(self.instance, item, option),
                    vector(self.instance, &self.instance.items[item].options[option]),
                    count.to_string(),
                    references(&setups),
                    note.unwrap_or_default(),
                ]);
            }
        }
        table
    }

    /// The group, the name and the sizes of an item.
    fn item_cells(&self, index: usize) -> [String; 3] {
        let item = &self.instance.items[index];
        let sizes: Vec<_> = item.options.iter().map(|size| vector(self.instance, size)).collect();
        let group = self.group_cell(item.group.as_deref());
        [group, words::item(self.instance, index), sizes.join(" or ")]
    }
}

/// A number with at least so many decimal places, so that a column lines up. One place becomes
/// two, as is usual for money.
pub(super) fn in_places(number: Option<Decimal>, places: u32) -> String {
    let Some(mut number) = number.map(|number| number.normalize()) else { return String::new() };
    number.rescale(number.scale().max(if places == 1 { 2 } else { places }));
    number.to_string()
}

pub(super) fn references(setups: &[usize]) -> String {
    words::abridged(&setups.iter().map(usize::to_string).collect::<Vec<_>>(), MOST_REFERENCES)
}
