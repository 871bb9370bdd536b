//! The report for programs. Bins, items and options count from 1.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::instance::Instance;
use crate::solution::{Packing, Pattern, Placement, Status};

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

#[derive(Serialize)]
struct JsonPattern<'a> {
    bin: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    bin_name: Option<&'a str>,
    count: u64,
    load: Vec<Exact>,
    waste: Vec<Exact>,
    items: Vec<JsonPlacement<'a>>,
}

#[derive(Serialize)]
struct JsonPlacement<'a> {
    item: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    option: usize,
    count: u64,
}

/// Writes a line per pattern, which reads and diffs better than a line per number.
pub(super) fn write(f: &mut Formatter, instance: &Instance, packing: &Packing) -> fmt::Result {
    let status = match packing.status {
        Status::Feasible => "feasible",
        Status::Optimal => "optimal",
    };
    writeln!(f, "{{\n  \"status\": \"{status}\",")?;
    writeln!(f, "  \"objective\": {},", json(&Exact(packing.objective))?)?;
    writeln!(f, "  \"bound\": {},", json(&packing.bound.map(Exact))?)?;
    write!(f, "  \"patterns\": [")?;
    for (at, pattern) in packing.patterns.iter().enumerate() {
        let comma = if at == 0 { "" } else { "," };
        write!(f, "{comma}\n    {}", json(&JsonPattern::new(instance, pattern))?)?;
    }
    writeln!(f, "{}]\n}}", if packing.patterns.is_empty() { "" } else { "\n  " })
}

fn json(value: &impl Serialize) -> Result<String, fmt::Error> {
    serde_json::to_string(value).map_err(|_| fmt::Error)
}

impl<'a> JsonPattern<'a> {
    fn new(instance: &'a Instance, pattern: &Pattern) -> Self {
        let placement = |&Placement { item, option, count }: &Placement| JsonPlacement {
            item: item + 1,
            name: instance.items[item].name.as_deref(),
            option: option + 1,
            count,
        };
        Self {
            bin: pattern.bin + 1,
            bin_name: instance.bins[pattern.bin].name.as_deref(),
            count: pattern.count,
            load: exact(&pattern.load),
            waste: exact(&pattern.waste),
            items: pattern.items.iter().map(placement).collect(),
        }
    }
}
