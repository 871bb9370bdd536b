//! The report for programs. Bins, items and options count from 1.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::phrases::what_was_read;
use super::plan::{Leftovers, Plan, Purchase};
use super::totals::{Totals, Waste, exact_sum};
use crate::error::escape_json;
use crate::instance::{Instance, Preference};
use crate::solution::{Pattern, Pieces, Placement, Preferred};

/// A decimal that becomes a JSON number digit for digit, never passing through a float.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exact(pub Decimal);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0.normalize().fmt(f)
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digits = RawValue::from_string(self.to_string());
        digits.map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

fn exact(numbers: &[Decimal]) -> Vec<Exact> {
    numbers.iter().copied().map(Exact).collect()
}

/// Per dimension, the unit in which the instance's numbers count, if they have one.
pub(super) fn units(instance: &Instance) -> Vec<Option<String>> {
    let symbol = |d| Some(instance.unit(d).symbol().to_owned()).filter(|it| !it.is_empty());
    (0..instance.dimension_count()).map(symbol).collect()
}

pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    let patterns = plan.packing.patterns.iter().zip(&plan.shown_as);
    let patterns = patterns.map(|(it, &shown_as)| JsonPattern::of_vectors(plan, it, shown_as));
    write_with(f, plan, &plan.offcuts(), patterns)
}

/// Writes a line per field, and per entry of a list of objects, which reads and diffs better than
/// a line per number.
pub(super) fn write_with<S>(
    f: &mut Formatter,
    plan: &Plan<S>,
    offcuts: &[Leftovers],
    patterns: impl Iterator<Item: Serialize>,
) -> fmt::Result {
    let Plan { instance, packing, .. } = *plan;
    let mut object = Object::new(f);
    object.list("warnings", &plan.warnings)?;
    what_was_read(instance).into_iter().try_for_each(|line| object.field("read", line))?;
    object.field("version", env!("CARGO_PKG_VERSION"))?;
    object.field("status", packing.status)?;
    object.field("objective_kind", packing.objective_kind)?;
    object.field("objective", Exact(packing.objective))?;
    object.field("bound", packing.bound.map(Exact))?;
    object.field("minimize", instance.minimize)?;
    object.field("cost", Exact(packing.cost))?;
    object.field("earnings", Exact(packing.earnings))?;
    object.field("worth", packing.worth.map(Exact))?;
    object.field("worth_bound", packing.worth_bound.map(Exact))?;
    let preference = packing.preference.map(|Preferred { preference, proved }| JsonPreference {
        prefer: preference,
        reached: Exact(plan.reached(preference)),
        proved,
    });
    object.field("preference", preference)?;
    if instance.is_sheets() {
        object.field("stages", instance.stage_count())?;
    }
    object.field("units", units(instance))?;
    object.field("totals", JsonTotals::new(None, &plan.totals))?;
    let groups = plan.sections.iter().filter(|_| plan.has_groups);
    object.list("groups", groups.map(|it| JsonTotals::new(it.group, &it.totals)))?;
    let purchases = plan.sections.iter().flat_map(|section| {
        section.purchases.iter().map(move |it| JsonPurchase::new(instance, section.group, it))
    });
    object.list("purchases", purchases)?;
    let left_out = packing.left_out.iter().map(|&pieces| JsonPieces::left_out(instance, pieces));
    object.list("left_out", left_out)?;
    let extras = packing.extras.iter().map(|&pieces| JsonPieces {
        earnings: plan.earnings(pieces).map(Exact),
        ..JsonPieces::new(instance, pieces)
    });
    object.list("extras", extras)?;
    let offcuts = offcuts.iter().map(|it| JsonOffcuts {
        group: it.group,
        length: Exact(it.size[0]),
        width: it.size.get(1).copied().map(Exact),
        count: it.count,
    });
    object.list("offcuts", offcuts)?;
    object.list("patterns", patterns)?;
    object.end()
}

/// The outer object, while it is written.
pub(super) struct Object<'a, 'b> {
    f: &'a mut Formatter<'b>,
    /// What goes before the next field.
    before: &'static str,
}

impl<'a, 'b> Object<'a, 'b> {
    pub fn new(f: &'a mut Formatter<'b>) -> Self {
        Self { f, before: "{" }
    }

    pub fn end(self) -> fmt::Result {
        writeln!(self.f, "\n}}")
    }

    pub fn field(&mut self, name: &str, value: impl Serialize) -> fmt::Result {
        self.name(name)?;
        self.value(value)
    }

    pub fn list(&mut self, name: &str, entries: impl IntoIterator<Item: Serialize>) -> fmt::Result {
        self.name(name)?;
        let mut is_empty = true;
        for entry in entries {
            self.f.write_str(if is_empty { "[\n    " } else { ",\n    " })?;
            self.value(entry)?;
            is_empty = false;
        }
        self.f.write_str(if is_empty { "[]" } else { "\n  ]" })
    }

    fn name(&mut self, name: &str) -> fmt::Result {
        write!(self.f, "{}\n  \"{name}\": ", std::mem::replace(&mut self.before, ","))
    }

    fn value(&mut self, value: impl Serialize) -> fmt::Result {
        self.f.write_str(&escape_json(&serde_json::to_string(&value).map_err(|_| fmt::Error)?))
    }
}

#[derive(Serialize)]
struct JsonPreference {
    prefer: Preference,
    reached: Exact,
    proved: bool,
}

#[derive(Serialize)]
struct JsonTotals<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    bins: u128,
    pieces: u128,
    cost: Option<Exact>,
    capacity: Vec<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    used: Option<Vec<Exact>>,
    load: Vec<Exact>,
    waste: Vec<Exact>,
}

impl<'a> JsonTotals<'a> {
    fn new(group: Option<&'a str>, totals: &Totals) -> Self {
        Self {
            group,
            bins: totals.bins,
            pieces: totals.pieces,
            cost: totals.cost.map(Exact),
            capacity: exact(&totals.each(|usage| usage.capacity)),
            used: totals.used().as_deref().map(exact),
            load: exact(&totals.each(|usage| usage.load)),
            waste: exact(&totals.each(|usage| usage.waste)),
        }
    }
}

#[derive(Serialize)]
struct JsonPurchase<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    bins: Vec<usize>,
    capacity: Vec<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_load: Option<Vec<Exact>>,
    count: u128,
    cost: Option<Exact>,
}

impl<'a> JsonPurchase<'a> {
    fn new(instance: &Instance, group: Option<&'a str>, purchase: &Purchase) -> Self {
        Self {
            group,
            bins: purchase.used.keys().map(|bin| bin + 1).collect(),
            capacity: exact(&instance.bins[purchase.bin].capacity),
            min_load: instance.bins[purchase.bin].minimum().map(exact),
            count: purchase.count(),
            cost: exact_sum([(instance.cost_of(purchase.bin), purchase.count())]).map(Exact),
        }
    }
}

#[derive(Serialize)]
struct JsonPieces<'a> {
    item: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    count: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    fits: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    earnings: Option<Exact>,
}

impl<'a> JsonPieces<'a> {
    fn left_out(instance: &'a Instance, pieces: Pieces) -> Self {
        Self { fits: Some(instance.fits_some_bin(pieces.item)), ..Self::new(instance, pieces) }
    }

    fn new(instance: &'a Instance, Pieces { item, count }: Pieces) -> Self {
        let (name, group) = (&instance.items[item].name, &instance.items[item].group);
        let (name, group) = (name.as_deref(), group.as_deref());
        Self { item: item + 1, name, group, count, fits: None, earnings: None }
    }
}

#[derive(Serialize)]
struct JsonOffcuts<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    length: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    width: Option<Exact>,
    count: u128,
}

#[derive(Serialize)]
pub(super) struct JsonPattern<'a> {
    bin: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    bin_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    count: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    used: Option<Vec<Exact>>,
    load: Vec<Exact>,
    waste: Vec<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trim: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    leftover: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offcut: Option<bool>,
    shown_as: usize,
    items: Vec<JsonPlacement<'a>>,
}

#[derive(Serialize)]
pub(super) struct JsonPlacement<'a> {
    item: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<&'a str>,
    option: usize,
    count: u64,
}

impl<'a> JsonPlacement<'a> {
    pub fn new(instance: &'a Instance, &Placement { item, option, count }: &Placement) -> Self {
        Self {
            item: item + 1,
            name: instance.items[item].name.as_deref(),
            class: instance.items[item].class.as_deref(),
            option: option + 1,
            count,
        }
    }
}

impl<'a> JsonPattern<'a> {
    /// Without the fields that only a bin of vectors has.
    pub fn new(instance: &'a Instance, pattern: &Pattern, shown_as: usize) -> Self {
        Self {
            bin: pattern.bin + 1,
            bin_name: instance.bins[pattern.bin].name.as_deref(),
            group: pattern.group(instance),
            count: pattern.count,
            used: instance.bins[pattern.bin].taken().map(exact),
            load: exact(&pattern.load),
            waste: exact(&pattern.waste),
            trim: Some(instance.trim_of(pattern.bin)).filter(|trim| !trim.is_zero()).map(Exact),
            leftover: None,
            offcut: None,
            shown_as,
            items: pattern.items.iter().map(|it| JsonPlacement::new(instance, it)).collect(),
        }
    }

    fn of_vectors(plan: &Plan<'a>, pattern: &Pattern, shown_as: usize) -> Self {
        let (instance, waste) = (plan.instance, Waste::of(pattern, plan.instance));
        let common = Self::new(instance, pattern, shown_as);
        Self {
            trim: common.trim.filter(|_| !waste.trim.is_zero()),
            leftover: plan.is_one_dimensional().then_some(Exact(waste.leftover)),
            offcut: instance.min_offcut.map(|_| waste.is_offcut),
            ..common
        }
    }
}
