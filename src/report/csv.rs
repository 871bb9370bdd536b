//! The report for spreadsheets: a row per item of each pattern, and one for an empty pattern.
//!
//! Columns after `waste`, and rows that belong to no pattern, appear only where a job needs them.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;

use super::json::units;
use super::plan::Plan;
use super::totals::Waste;
use crate::error::printable;
use crate::instance::Instance;
use crate::solution::{Packing, Pattern, Pieces, Placement};
use crate::text::text_cell;

/// What one line of the file is about.
#[derive(Clone, Copy)]
enum CsvLine<'a> {
    /// A pattern with its position in the packing, and one of its items unless it is empty.
    Packed(usize, &'a Pattern, Option<&'a Placement>),
    LeftOut(Pieces),
    Extras(Pieces),
}

/// A column that only some jobs have: its header, and its cell in a line.
type OptionalColumn<'a> = (String, Box<dyn Fn(CsvLine) -> Option<String> + 'a>);

pub(super) fn write(f: &mut Formatter, plan: &Plan) -> fmt::Result {
    write_numbered(f, plan, &Vec::from_iter(1..=plan.packing.patterns.len()))
}

/// The CSV report for someone who has the printed plan beside it, and not the JSON: its patterns
/// have the numbers and the order that they have there.
pub fn as_shown(instance: &Instance, packing: &Packing) -> String {
    if instance.is_sheets() {
        return packing.report(instance, super::ReportFormat::Csv);
    }
    let instance = &instance.with_capacity(packing.objective);
    let plan = Plan::new(instance, packing);
    fmt::from_fn(|f| write_numbered(f, &plan, &plan.shown_as)).to_string()
}

/// `numbers` has the number of each pattern of the packing.
fn write_numbered(f: &mut Formatter, plan: &Plan, numbers: &[usize]) -> fmt::Result {
    let Plan { instance, packing, .. } = *plan;
    write_warnings(f, &plan.warnings)?;
    let optional = optional_columns(plan, numbers != plan.shown_as);
    write!(f, "pattern,count,bin,bin_name,item,name,option,pieces")?;
    for column in ["size", "capacity", "load", "waste"] {
        (0..instance.dimension_count())
            .try_for_each(|d| write!(f, ",{}", header(instance, column, d)))?;
    }
    optional.iter().try_for_each(|(header, _)| write!(f, ",{header}"))?;
    writeln!(f)?;

    let mut patterns: Vec<_> = packing.patterns.iter().enumerate().collect();
    patterns.sort_by_key(|&(at, _)| numbers[at]);
    let packed = patterns.into_iter().flat_map(|(at, pattern)| {
        let placements = pattern.items.iter().map(Some);
        let empty = pattern.items.is_empty().then_some(None);
        placements.chain(empty).map(move |placement| CsvLine::Packed(at, pattern, placement))
    });
    let left_out = packing.left_out.iter().copied().map(CsvLine::LeftOut);
    for line in packed.chain(left_out).chain(packing.extras.iter().copied().map(CsvLine::Extras)) {
        write_fixed_cells(f, instance, numbers, line)?;
        optional
            .iter()
            .try_for_each(|(_, cell)| write!(f, ",{}", cell(line).unwrap_or_default()))?;
        writeln!(f)?;
    }
    Ok(())
}

pub(super) fn write_warnings(f: &mut Formatter, warnings: &[String]) -> fmt::Result {
    warnings.iter().try_for_each(|it| writeln!(f, "# warning,{}", text_cell(&printable(it))))
}

/// `size`, or with several dimensions `size_memory` or `size_2`.
pub(super) fn header(instance: &Instance, column: &str, d: usize) -> String {
    match instance.dimensions.get(d) {
        _ if instance.dimension_count() == 1 => column.into(),
        Some(name) => text_cell(&format!("{column}_{name}")),
        None => format!("{column}_{}", d + 1),
    }
}

fn write_fixed_cells(
    f: &mut Formatter,
    instance: &Instance,
    numbers: &[usize],
    line: CsvLine,
) -> fmt::Result {
    let name = |name: &Option<String>| name.as_deref().map(text_cell).unwrap_or_default();
    let no_vector = ",".repeat(instance.dimension_count());
    match line {
        CsvLine::Packed(at, pattern, placement) => {
            let bin = &instance.bins[pattern.bin];
            write!(
                f,
                "{},{},{},{},",
                numbers[at],
                pattern.count,
                pattern.bin + 1,
                name(&bin.name)
            )?;
            if let Some(&Placement { item: index, option, count }) = placement {
                let (item, size) = (&instance.items[index], &instance.items[index].options[option]);
                write!(
                    f,
                    "{},{},{},{count},{}",
                    index + 1,
                    name(&item.name),
                    option + 1,
                    cells(size)
                )?;
            } else {
                write!(f, ",,,0{no_vector}")?;
            }
            let vectors = [&bin.capacity, &pattern.load, &pattern.waste];
            vectors.iter().try_for_each(|vector| write!(f, ",{}", cells(vector)))
        }
        // With no bins and no pieces, these rows change no sum over the patterns.
        CsvLine::LeftOut(Pieces { item: index, .. })
        | CsvLine::Extras(Pieces { item: index, .. }) => {
            let item = &instance.items[index];
            let size = cells(&item.options[0]);
            write!(f, ",0,,,{},{},,0,{size}{}", index + 1, name(&item.name), no_vector.repeat(3))
        }
    }
}

fn optional_columns<'a>(plan: &'a Plan, is_renumbered: bool) -> Vec<OptionalColumn<'a>> {
    let instance = plan.instance;
    let mut columns: Vec<OptionalColumn> = Vec::new();
    for (d, unit) in units(instance).into_iter().enumerate() {
        if let Some(unit) = unit {
            columns.push((header(instance, "unit", d), Box::new(move |_| Some(text_cell(&unit)))));
        }
    }
    let has_used = plan.totals.used().is_some();
    for d in (0..instance.dimension_count()).filter(|_| has_used) {
        let cell =
            move |line: CsvLine| Some(cells(&[instance.bins[line.pattern()?.bin].used_in(d)]));
        columns.push((header(instance, "used", d), Box::new(cell)));
    }
    let has_min_load = instance.bins.iter().any(|bin| bin.minimum().is_some());
    for d in (0..instance.dimension_count()).filter(|_| has_min_load) {
        let cell = move |line: CsvLine| {
            Some(cells(instance.bins[line.pattern()?.bin].min_load.get(d..=d)?))
        };
        columns.push((header(instance, "min_load", d), Box::new(cell)));
    }
    let mut add = |header: &str, is_needed: bool, cell: fn(&Plan, CsvLine) -> Option<String>| {
        if is_needed {
            columns.push((header.into(), Box::new(move |line| cell(plan, line))));
        }
    };
    add("group", plan.has_groups, |plan, line| line.group(plan.instance).map(text_cell));
    add("class", instance.items.iter().any(|item| item.class.is_some()), |plan, line| {
        let item = match line {
            CsvLine::Packed(_, _, placement) => placement?.item,
            CsvLine::LeftOut(pieces) | CsvLine::Extras(pieces) => pieces.item,
        };
        plan.instance.items[item].class.as_deref().map(text_cell)
    });
    let has_trim = plan.setups().any(|setup| !setup.waste.trim.is_zero());
    add("trim", has_trim, |plan, line| Some(cells(&[plan.instance.trim_of(line.pattern()?.bin)])));
    let has_offcuts = instance.min_offcut.is_some();
    add("offcut", has_offcuts, |plan, line| {
        Some(cells(&[Waste::of(line.pattern()?, plan.instance).offcut()]))
    });
    add("scrap", has_offcuts, |plan, line| {
        let waste = Waste::of(line.pattern()?, plan.instance);
        Some(cells(&[waste.leftover - waste.offcut()]))
    });
    add("left_out", instance.partial || instance.cover, |_, line| {
        Some(line.left_out()?.count.to_string())
    });
    add("fits", instance.partial, |plan, line| {
        Some(if plan.instance.fits_some_bin(line.left_out()?.item) { "yes" } else { "no" }.into())
    });
    let has_extras = instance.items.iter().any(|item| item.extras() > 0);
    add("extras", has_extras, |_, line| Some(line.extras()?.count.to_string()));
    add("earnings", has_extras, |plan, line| Some(cells(&[plan.earnings(line.extras()?)?])));
    add("shown_as", is_renumbered, |plan, line| match line {
        CsvLine::Packed(at, ..) => Some(plan.shown_as[at].to_string()),
        _ => None,
    });
    columns
}

impl<'a> CsvLine<'a> {
    fn pattern(self) -> Option<&'a Pattern> {
        if let Self::Packed(_, pattern, _) = self { Some(pattern) } else { None }
    }

    fn left_out(self) -> Option<Pieces> {
        if let Self::LeftOut(pieces) = self { Some(pieces) } else { None }
    }

    fn extras(self) -> Option<Pieces> {
        if let Self::Extras(pieces) = self { Some(pieces) } else { None }
    }

    fn group(self, instance: &Instance) -> Option<&str> {
        match self {
            Self::Packed(_, pattern, _) => pattern.group(instance),
            Self::LeftOut(it) | Self::Extras(it) => instance.items[it.item].group.as_deref(),
        }
    }
}

pub(super) fn cells(numbers: &[Decimal]) -> String {
    numbers.iter().map(|number| number.normalize().to_string()).collect::<Vec<_>>().join(",")
}
