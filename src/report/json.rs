//! The report for programs. Bins, items and options count from 1.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::plan::{Plan, Purchase};
use super::totals::{Totals, Waste, exact_sum};
use crate::error::escape_json;
use crate::instance::{Instance, Preference};
use crate::solution::{Packing, Pattern, Pieces, Placement, Preferred};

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

pub(super) fn exact(numbers: &[Decimal]) -> Vec<Exact> {
    numbers.iter().copied().map(Exact).collect()
}

/// Per dimension, the unit in which the instance's numbers count, if they have one.
pub(super) fn units(instance: &Instance) -> Vec<Option<String>> {
    let symbol = |d| Some(instance.unit(d).symbol().to_owned()).filter(|it| !it.is_empty());
    (0..instance.dimension_count()).map(symbol).collect()
}

/// Writes a line per field, and per entry of a list of objects, which reads and diffs better than
/// a line per number.
pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    let Plan { instance, packing, .. } = *plan;
    let mut object = Object::new(f);
    object.list("warnings", &plan.warnings)?;
    plan.what_was_read().into_iter().try_for_each(|line| object.field("read", line))?;
    object.outcome(instance, packing)?;
    object.field("preference", packing.preference.map(|it| preference(plan, it)))?;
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
    let offcuts = plan.offcuts().into_iter();
    let offcuts = offcuts.map(|it| JsonOffcuts {
        group: it.group,
        length: Exact(it.length),
        count: it.count,
    });
    object.list("offcuts", offcuts)?;
    let patterns = packing.patterns.iter().zip(&plan.shown_as);
    object
        .list("patterns", patterns.map(|(it, &shown_as)| JsonPattern::new(plan, it, shown_as)))?;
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

    /// The version, and what the packing reaches and proves.
    pub fn outcome(&mut self, instance: &Instance, packing: &Packing) -> fmt::Result {
        self.field("version", env!("CARGO_PKG_VERSION"))?;
        self.field("status", packing.status)?;
        self.field("objective_kind", packing.objective_kind)?;
        self.field("objective", Exact(packing.objective))?;
        self.field("bound", packing.bound.map(Exact))?;
        self.field("minimize", instance.minimize)?;
        self.field("cost", Exact(packing.cost))?;
        self.field("earnings", Exact(packing.earnings))?;
        self.field("worth", packing.worth.map(Exact))?;
        self.field("worth_bound", packing.worth_bound.map(Exact))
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

fn preference(plan: &Plan, Preferred { preference, proved }: Preferred) -> JsonPreference {
    let reached = match preference {
        Preference::Offcuts => plan.longest_leftover(),
        Preference::Patterns => plan.setups().count().into(),
    };
    JsonPreference { prefer: preference, reached: Exact(reached), proved }
}

#[derive(Serialize)]
pub(super) struct JsonTotals<'a> {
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
    pub fn new(group: Option<&'a str>, totals: &Totals) -> Self {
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
pub(super) struct JsonPurchase<'a> {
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
    pub fn new(instance: &Instance, group: Option<&'a str>, purchase: &Purchase) -> Self {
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
pub(super) struct JsonPieces<'a> {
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
    pub fn left_out(instance: &'a Instance, pieces: Pieces) -> Self {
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
    count: u128,
}

#[derive(Serialize)]
struct JsonPattern<'a> {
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
    fn new(plan: &Plan<'a>, pattern: &Pattern, shown_as: usize) -> Self {
        let (instance, waste) = (plan.instance, Waste::of(pattern, plan.instance));
        Self {
            bin: pattern.bin + 1,
            bin_name: instance.bins[pattern.bin].name.as_deref(),
            group: pattern.group(instance),
            count: pattern.count,
            used: instance.bins[pattern.bin].taken().map(exact),
            load: exact(&pattern.load),
            waste: exact(&pattern.waste),
            trim: (!waste.trim.is_zero()).then(|| Exact(instance.trim_of(pattern.bin))),
            leftover: plan.is_one_dimensional().then_some(Exact(waste.leftover)),
            offcut: instance.min_offcut.map(|_| waste.is_offcut),
            shown_as,
            items: pattern.items.iter().map(|it| JsonPlacement::new(instance, it)).collect(),
        }
    }
}
