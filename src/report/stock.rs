//! The stock as it stands after a job, and as a list of bins for the next one.

use rust_decimal::Decimal;

use super::json::units;
use super::plan::{Leftovers, Plan};
use super::sheets;
use crate::formats::stock::{NO_GROUP, OFFCUT, SHEET_SIDES, TITLE, UNLIMITED, VERSION};
use crate::instance::{Bin, Field, Instance};
use crate::solution::Packing;
use crate::text::text_cell;

impl Packing {
    /// The bin types of `instance` less the bins that this packing uses, and then its offcuts.
    ///
    /// An offcut costs nothing, serves only the group that was cut from it, and needs no second trim.
    /// Without [`Instance::min_offcut`] every leftover is an offcut; with vectors of several
    /// dimensions, or in a balanced job, none is.
    /// A type that costs nothing is dropped once it is used up, so that old offcuts do not pile
    /// up. Others stay with a quantity of 0.
    ///
    /// ```
    /// use arcpack::{Bin, Control, Instance, Item};
    ///
    /// let mut instance =
    ///     Instance::new(vec![Bin::new([6000]).with_quantity(5)], vec![Item::new([2000], 2)]);
    /// instance.kerf = 3.into();
    /// let stock = arcpack::solve(&instance, &Control::default())?.stock_after(&instance);
    /// assert_eq!(stock[0].quantity, Some(4));
    /// let offcut = Bin::new([1994]).named("offcut").with_cost(0).with_quantity(1);
    /// assert_eq!(stock[1], offcut.in_group(""));
    /// # Ok::<(), arcpack::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// May panic if this is a packing of another instance.
    pub fn stock_after(&self, instance: &Instance) -> Vec<Bin> {
        let mut stock = instance.bins.clone();
        for pattern in &self.patterns {
            if let Some(quantity) = &mut stock[pattern.bin].quantity {
                *quantity = quantity.saturating_sub(pattern.count);
            }
        }
        if instance.balance.is_none() {
            let offcuts = if instance.is_sheets() { sheets::offcuts } else { offcuts_of_bars };
            stock.extend(offcuts(instance, self).into_iter().map(as_bin));
        }
        // A list needs a row.
        let is_kept = |bin: &Bin| bin.quantity != Some(0) || !bin.cost.is_zero();
        if stock.iter().any(is_kept) {
            stock.retain(is_kept);
        }
        stock
    }

    /// [`Self::stock_after`] as CSV, which can be read as the [bins](crate::ReadOptions::bins) of
    /// the next job.
    ///
    /// # Panics
    ///
    /// May panic if this is a packing of another instance.
    pub fn stock_list(&self, instance: &Instance) -> String {
        let (mut stock, units) = (self.stock_after(instance), units(instance));
        let mut headers = Vec::new();
        for (key, field) in Bin::new([0]).fields() {
            match field {
                Field::Vector(_) if units.len() > 1 => {
                    headers.extend(units.iter().enumerate().map(|(d, unit)| {
                        let name = instance.dimensions.get(d).filter(|name| !name.is_empty());
                        let name = match instance.is_sheets() {
                            true => SHEET_SIDES[d].into(),
                            false => name.cloned().unwrap_or_else(|| (d + 1).to_string()),
                        };
                        with_unit(&format!("{key}_{name}"), unit)
                    }));
                }
                Field::Vector(_) | Field::Length(_) => headers.push(with_unit(key, &units[0])),
                _ => headers.push(key.into()),
            }
        }
        let row = |bin: &mut Bin| {
            bin.fields().into_iter().flat_map(|it| cells(it.1, units.len())).collect()
        };
        let rows: Vec<Vec<String>> = stock.iter_mut().map(row).collect();
        let is_filled = |&column: &usize| rows.iter().any(|row| !row[column].is_empty());
        let columns: Vec<usize> = (0..headers.len()).filter(is_filled).collect();
        let line = |cells: &Vec<String>| -> String {
            columns.iter().flat_map(|&column| [&*cells[column], ","]).collect()
        };
        let body: String = rows.iter().map(|row| line(row) + "\n").collect();
        format!("{}{TITLE} {VERSION}\n{body}", line(&headers))
    }
}

fn offcuts_of_bars<'a>(instance: &'a Instance, packing: &'a Packing) -> Vec<Leftovers<'a>> {
    let plan = Plan::new(instance, packing);
    match instance.min_offcut {
        _ if !plan.is_one_dimensional() => Vec::new(),
        Some(_) => plan.offcuts(),
        None => plan.leftovers(|waste| !waste.leftover.is_zero()),
    }
}

fn as_bin(offcuts: Leftovers) -> Bin {
    Bin {
        group: Some(offcuts.group.unwrap_or_default().into()),
        trim: offcuts.is_trimmed.then_some(Decimal::ZERO),
        quantity: Some(offcuts.count.try_into().unwrap_or(u64::MAX)),
        ..Bin::new(offcuts.size).named(OFFCUT).with_cost(0)
    }
}

/// The cells of a field, as [`formats::stock`](crate::formats::stock) reads them.
fn cells(field: Field, dimensions: usize) -> Vec<String> {
    let cell = match field {
        Field::Vector(vector) if vector.is_empty() => return vec![String::new(); dimensions],
        Field::Vector(vector) => return vector.iter().copied().map(number).collect(),
        Field::Group(Some(group)) if group.is_empty() => Some(NO_GROUP.into()),
        Field::Group(Some(group)) if group.trim() == NO_GROUP => Some(format!("'{NO_GROUP}")),
        Field::Name(text) | Field::Group(text) => text.as_deref().map(str::trim).map(text_cell),
        Field::Length(amount) | Field::OptionalMoney(amount) => amount.map(number),
        Field::Money(money) => Some(number(*money)),
        Field::Count(count) => Some(count.to_string()),
        Field::Limit(limit) => Some(limit.map_or(UNLIMITED.into(), |limit| limit.to_string())),
        _ => unreachable!("only items have such a field"),
    };
    // A line that starts with `#` is a comment.
    let quoted = |cell: String| if cell.starts_with('#') { format!("\"{cell}\"") } else { cell };
    vec![cell.map(quoted).unwrap_or_default()]
}

/// `capacity (mm)`, as a cell. A dimension's name may end in the unit that its list had, which
/// gives way to the unit that the numbers now count in.
fn with_unit(title: &str, unit: &Option<String>) -> String {
    let Some(unit) = unit else { return text_cell(title) };
    let name = title.split(['(', '[']).next().unwrap_or(title).trim_end();
    text_cell(&format!("{name} ({unit})"))
}

/// Three decimal places become four, since a list's `1.125` may mean a number in the thousands.
fn number(number: Decimal) -> String {
    let number = number.normalize();
    format!("{number}{}", if number.scale() == 3 { "0" } else { "" })
}
