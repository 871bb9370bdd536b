//! An inspection for people: a paragraph or table per topic, none longer than a screen.

use std::fmt::{self, Display, Formatter};

use super::facts::{Facts, LowerBound, Lowered, ModelSize};
use crate::instance::twins::grouped_by;
use crate::instance::{Minimize, Wording};
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::report::text::{write_tables, write_warnings};
use crate::report::words::{self, counted};

/// Longer lists are cut short; the JSON has them whole.
const MOST_ROWS: usize = 12;

pub(super) fn write(f: &mut Formatter, facts: &Facts) -> fmt::Result {
    write_warnings(f, &facts.warnings)?;
    write_brief(f, facts)?;
    write_tables(f, &[sizes, groups, stock, lower_bounds, graph].map(|table| table(facts)))?;
    if let Some(ModelSize { rows, columns, nonzeros }) = facts.model {
        let (rows, columns) = (counted(rows, "row"), counted(columns, "column"));
        writeln!(f, "\nModel: {rows}, {columns}, {}", counted(nonzeros, "nonzero"))?;
    }
    Ok(())
}

fn write_brief(f: &mut Formatter, facts: &Facts) -> fmt::Result {
    if let Some(name) = &facts.name {
        write!(f, "{}: ", words::text(name))?;
    }
    let Wording { item, bin_type, .. } = facts.wording;
    let shape = |items, bins, dimensions| {
        let (bins, dimensions) = (counted(bins, bin_type), counted(dimensions, "dimension"));
        format!("{}, {bins}, {dimensions}", counted(items, item))
    };
    let given = shape(facts.items, facts.bins.len(), facts.dimensions.len());
    writeln!(f, "{} of {given}", counted(facts.pieces, "piece"))?;
    let rules = [
        (facts.options > facts.items).then(|| counted(facts.options, "option") + " in all"),
        facts.cutting_stages.map(|stages| format!("sheets that are cut in {stages} stages")),
        (!facts.kerf.number.is_zero()).then(|| format!("kerf {}", facts.kerf)),
        facts.max_items.map(|most| format!("at most {} in a bin", counted(most, "piece"))),
        facts.max_classes.map(|most| format!("a cap of {most} on the classes in a bin")),
        facts.balance.map(|bins| format!("loads balanced over {}", counted(bins, "bin"))),
        facts.binary.then(|| "binary patterns".into()),
        (facts.conflicts > 0).then(|| counted(facts.conflicts, "conflict")),
        (facts.extras > 0).then(|| format!("up to {}", counted(facts.extras, "extra"))),
        facts.partial.then(|| "pieces that may be left out".into()),
        facts.most_covered.map(|most| format!("bins to cover, at most {most} by volume and stock")),
    ];
    let rules: Vec<String> = rules.into_iter().flatten().collect();
    if !rules.is_empty() {
        writeln!(f, "With {}", rules.join(", "))?;
    }
    let Lowered { dimensions, bins, items } = facts.lowered;
    match shape(items, bins, dimensions) {
        lowered if lowered != given => writeln!(f, "Modelled as {lowered}"),
        _ => Ok(()),
    }
}

fn capitalized(noun: &str) -> String {
    noun[..1].to_uppercase() + &noun[1..]
}

fn sizes(facts: &Facts) -> Table {
    let mut table =
        Table::new(&[("Sizes", Left), ("Smallest", Right), ("Largest", Right), ("Total", Right)]);
    first_rows(&mut table, &facts.dimensions, |it| {
        [words::text(&it.name), cell(&it.smallest), cell(&it.largest), cell(&it.total)]
    });
    table
}

fn groups(facts: &Facts) -> Table {
    let [items, bins] =
        [facts.wording.item, facts.wording.bin_type].map(|it| capitalized(it) + "s");
    let mut table =
        Table::new(&[("Group", Left), (&items, Right), ("Pieces", Right), (&bins, Right)]);
    first_rows(&mut table, &facts.groups, |it| {
        let name = words::group(it.name.as_deref());
        [name, it.items.to_string(), it.pieces.to_string(), it.bins.to_string()]
    });
    table
}

/// The bin types, with equal ones as one.
fn stock(facts: &Facts) -> Table {
    let mut table = Table::new(&[
        (&capitalized(facts.wording.bin_type), Left),
        ("Group", Left),
        ("Capacity", Right),
        ("Already used", Right),
        ("Min. load", Right),
        ("Trim", Right),
        ("Cost", Right),
        ("In stock", Right),
    ]);
    first_rows(&mut table, &grouped_by(&facts.bins, |bin| bin.twin), |(_, twins)| {
        let (bin, names) = (twins[0], Vec::from_iter(twins.iter().map(|it| it.label.clone())));
        let [capacity, used, min_load] = [&bin.capacity, &bin.used, &bin.min_load]
            .map(|it| Vec::from_iter(it.iter().map(ToString::to_string)).join(", "));
        let quantity: Option<u128> = twins.iter().map(|it| it.quantity.map(u128::from)).sum();
        [
            words::abridged(&names, 2),
            cell(&bin.group.as_deref().map(words::text)),
            capacity,
            used,
            min_load,
            if bin.trim.number.is_zero() { String::new() } else { bin.trim.to_string() },
            bin.cost.to_string(),
            quantity.map_or("unlimited".into(), |quantity| quantity.to_string()),
        ]
    });
    table
}

fn lower_bounds(facts: &Facts) -> Table {
    let title = if facts.partial { "Lower bound, to pack all" } else { "Lower bound" };
    let cost = match facts.minimize {
        Minimize::Material => "Material",
        Minimize::Cost if facts.balance.is_some() => "Largest load",
        Minimize::Cost => "Cost",
    };
    let bins = capitalized(facts.wording.bin) + "s";
    let mut table = Table::new(&[(title, Left), (&bins, Right), (cost, Right)]);
    let row = |name: &str, least: &LowerBound| {
        let bins = if least.infeasible { "infeasible".into() } else { cell(&least.bins) };
        [name.to_owned(), bins, cell(&least.cost)]
    };
    first_rows(&mut table, &facts.bounds, |bound| row(&bound.argument, &bound.least));
    facts.bound.iter().for_each(|bound| table.row(&row("together", bound)));
    table
}

fn graph(facts: &Facts) -> Table {
    let mut table = Table::new(&[("Graph", Left), ("Vertices", Right), ("Arcs", Right)]);
    for size in &facts.stages {
        table.row(&[size.stage.into(), size.vertices.to_string(), size.arcs.to_string()]);
    }
    table
}

fn cell(value: &Option<impl Display>) -> String {
    value.as_ref().map(ToString::to_string).unwrap_or_default()
}

fn first_rows<T, const N: usize>(table: &mut Table, list: &[T], row: impl Fn(&T) -> [String; N]) {
    let shown = if list.len() > MOST_ROWS { MOST_ROWS - 1 } else { list.len() };
    list[..shown].iter().for_each(|entry| table.row(&row(entry)));
    if shown < list.len() {
        let mut more = [const { String::new() }; N];
        more[0] = format!("and {} more", list.len() - shown);
        table.row(&more);
    }
}
