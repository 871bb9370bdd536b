//! From a file to the tables in which it is edited.
//!
//! A file can say more than cells do: a unit in its title, a hidden row, several options of an item.
//! So tables take its place only if they are read as the same job with the same open questions.
//! Until then, which for a list is mostly until its questions are answered, the file itself is read.

use arcpack::internal::{ListCells, RULES, ValueType, ending, survey};
use arcpack::{Bin, ColumnRole, Control, Decimal, Instance, Item, ReadOptions};
use serde::Serialize;

use crate::failure::Side;
use crate::input::{Column, List, Table};
use crate::job::{Job, OwnStock, Read, Setting};
use crate::reading::options;

/// What takes the place of a job's files.
#[derive(Default, Serialize)]
pub struct Tables {
    parts: Option<Table>,
    stock: Option<Table>,
    /// What the files said besides, such as the kerf.
    options: Vec<Setting>,
    title: Option<String>,
}

pub fn of_job(job: &Job, read: &Read, control: &Control) -> Option<Tables> {
    let is_faithful = |tables: &Tables| agree(read, &tables.applied_to(job).read(control));
    // Stock that came with the parts never overwrites other stock.
    if !job.needs_stock(read.own_stock) && !job.stock.is_empty() {
        return None;
    }
    if read.own_stock == OwnStock::Fixed {
        // Benchmark formats have rules that no list has, and a mapping file is a model too.
        let is_toml = ending(job.parts.file.as_ref()?.name.as_ref()) == "toml";
        return read
            .pass
            .instance
            .as_ref()
            .filter(|_| is_toml)
            .map(of_instance)
            .filter(is_faithful);
    }
    let is_file =
        |side| job.list(side).file.is_some() || side == Side::Stock && job.stock.is_empty();
    let cells: Vec<&ListCells> =
        read.pass.cells.iter().filter(|it| is_file(it.list.into())).collect();
    if cells.is_empty() {
        return of_stock_alone(job, control).filter(is_faithful);
    }
    let of_lists = |states_units| {
        let mut tables = Tables { options: read.answers(), ..Tables::default() };
        tables.options.retain(|setting| RULES.iter().any(|rule| rule.name == setting.option));
        for cells in &cells {
            let table = Some(described(job, read, cells, states_units));
            *if Side::from(cells.list) == Side::Parts {
                &mut tables.parts
            } else {
                &mut tables.stock
            } = table;
        }
        tables
    };
    // A list that is refused cannot be compared, but a table is where it is mended.
    if read.pass.instance.is_none() {
        return cells.iter().all(|cells| cells.is_whole).then(|| of_lists(false));
    }
    [false, true].into_iter().map(of_lists).find(is_faithful)
}

/// The table of a file of stock, if the file is nothing else.
pub fn of_stock_alone(job: &Job, control: &Control) -> Option<Tables> {
    let file = job.stock.file.as_ref().filter(|_| job.stock.settings.is_empty())?;
    let found = survey(file.for_library(), None, &ReadOptions::default(), control).ok()?;
    match &found.cells[..] {
        [cells] if cells.is_whole => {
            Some(Tables { stock: Some(plain(cells)), ..Tables::default() })
        }
        _ => None,
    }
}

impl Tables {
    fn applied_to(&self, job: &Job) -> Job {
        let list = |table: &Option<Table>, old: &List| {
            table.clone().map_or_else(|| old.clone(), List::of_table)
        };
        Job {
            title: self.title.clone().or_else(|| job.title.clone()),
            parts: list(&self.parts, &job.parts),
            stock: list(&self.stock, &job.stock),
            prefer_own_stock: job.prefer_own_stock,
            options: [&job.options[..], &self.options].concat(),
            answers: job.answers.clone(),
        }
    }
}

fn agree(file: &Read, tables: &Read) -> bool {
    let job = |read: &Read| {
        let mut instance = read.pass.instance.clone()?;
        instance.warnings.clear();
        Some(instance)
    };
    let [asked, again] = [file, tables].map(|read| {
        Vec::from_iter(read.questions.iter().filter(|it| it.chosen.is_none()).map(|it| &it.choices))
    });
    asked == again && job(file).is_some_and(|own| Some(own) == job(tables))
}

fn plain(cells: &ListCells) -> Table {
    let column = |header: &String| Column { header: header.clone(), ..Column::default() };
    let rows = cells.rows.iter().filter(|row| row.is_used || !row.is_hidden);
    Table {
        columns: cells.headers.iter().map(column).collect(),
        rows: rows.map(|row| row.cells.clone()).collect(),
    }
}

/// With the roles and the unit that its user chose, and perhaps the units that were read.
fn described(job: &Job, read: &Read, cells: &ListCells, states_units: bool) -> Table {
    let mut table = plain(cells);
    let settings = &job.list(cells.list.into()).settings;
    let chosen_unit = settings.iter().find(|it| it.option == "unit").map(|it| &it.value);
    let summaries = read.pass.lists.iter().filter(|it| it.list == cells.list);
    for (column, found) in table.columns.iter_mut().zip(summaries.flat_map(|it| &it.columns)) {
        let role = found.role.name();
        if settings.contains(&Setting::new("column", format!("{}={role}", found.key))) {
            column.role = role.into();
        }
        let unit = found.unit.as_ref().filter(|_| states_units && found.dimension.is_some());
        let chosen = chosen_unit.filter(|_| found.role == ColumnRole::Size && found.unit.is_none());
        column.unit = unit.or(chosen).cloned().unwrap_or_default();
    }
    table
}

/// A column, and its cell in each row.
type Filled = (Column, Vec<Option<String>>);

fn of_instance(instance: &Instance) -> Tables {
    let Instance { items, bins, .. } = instance;
    let of_items = |header, role, cell: &dyn Fn(&Item) -> Option<String>| {
        (column(header, role, ""), items.iter().map(cell).collect())
    };
    let of_bins = |header, role, cell: &dyn Fn(&Bin) -> Option<String>| {
        (column(header, role, ""), bins.iter().map(cell).collect())
    };
    let mut parts = vec![of_items("Part", ColumnRole::Name, &|it| it.name.clone())];
    parts.extend(sizes(instance, &Vec::from_iter(items.iter().map(|it| &it.options[0]))));
    parts.extend([
        of_items("Quantity", ColumnRole::Demand, &|it| Some(it.demand.to_string())),
        of_items("Material", ColumnRole::Group, &|it| it.group.clone()),
        of_items("Max quantity", ColumnRole::MaxDemand, &|it| Some(it.max_demand?.to_string())),
        of_items("Value", ColumnRole::Value, &|it| it.value.map(number)),
        of_items("Class", ColumnRole::Class, &|it| it.class.clone()),
        of_items("Grain", ColumnRole::Grain, &|it| (!it.rotate).then(|| "yes".into())),
        of_items("Banding", ColumnRole::Banding, &|it| it.banding.clone()),
        of_items("Only from", ColumnRole::Bins, &|it| Some(it.bins.as_ref()?.join("; "))),
    ]);
    let quantity = |bin: &Bin| Some(bin.quantity.map_or("unlimited".into(), |it| it.to_string()));
    let mut stock = vec![of_bins("Name", ColumnRole::Name, &|it| it.name.clone())];
    stock.extend(sizes(instance, &Vec::from_iter(bins.iter().map(|it| &it.capacity))));
    stock.extend([
        of_bins("Price", ColumnRole::Cost, &|it| Some(number(it.cost))),
        of_bins("In stock", ColumnRole::Quantity, &quantity),
        of_bins("Material", ColumnRole::Group, &|it| it.group.clone()),
        of_bins("Trim", ColumnRole::Trim, &|it| Some(amount(instance, 0, it.trim?))),
    ]);
    for at in 0..bins.first().map_or(0, |bin| bin.capacity.len()) {
        let name = dimension_name(instance, at);
        let load = |header: String, role, of: fn(&Bin) -> &[Decimal]| {
            let cells = bins.iter().map(|bin| Some(amount(instance, at, *of(bin).get(at)?)));
            (column(&header, role, instance.symbol(at)), cells.collect())
        };
        stock.extend([
            load(format!("{name} used"), ColumnRole::Used, |bin| &bin.used),
            load(format!("min load {name}"), ColumnRole::MinLoad, |bin| &bin.min_load),
        ]);
    }
    Tables {
        parts: Some(table(parts)),
        // The bins of a balanced job may be no more than their number.
        stock: bins.iter().any(|bin| !bin.capacity.is_empty()).then(|| table(stock)),
        options: rules(instance),
        title: instance.name.clone(),
    }
}

fn column(header: &str, role: ColumnRole, unit: &str) -> Column {
    Column { header: header.into(), role: role.name().into(), unit: unit.into() }
}

fn dimension_name(instance: &Instance, dimension: usize) -> &str {
    instance.dimensions.get(dimension).map_or("Length", |name| name)
}

fn sizes(instance: &Instance, vectors: &[&Vec<Decimal>]) -> Vec<Filled> {
    let dimension = |at: usize| {
        let header = dimension_name(instance, at);
        let role = match at {
            0 => ColumnRole::Size,
            _ if instance.is_sheets() => ColumnRole::Width,
            _ => ColumnRole::Dimension,
        };
        let cells = vectors.iter().map(|vector| Some(amount(instance, at, vector[at])));
        (column(header, role, instance.symbol(at)), cells.collect())
    };
    (0..vectors.first().map_or(0, |vector| vector.len())).map(dimension).collect()
}

/// Leaves out the columns without a cell.
fn table(mut columns: Vec<Filled>) -> Table {
    columns.retain(|(_, cells)| cells.iter().any(Option::is_some));
    let height = columns.first().map_or(0, |(_, cells)| cells.len());
    let row = |at: usize| columns.iter().map(|it| it.1[at].clone().unwrap_or_default()).collect();
    let rows = (0..height).map(row).collect();
    Table { columns: columns.into_iter().map(|(column, _)| column).collect(), rows }
}

/// The options in which `instance` differs from a list that is given none.
fn rules(instance: &Instance) -> Vec<Setting> {
    let mut of_list = Instance::default();
    of_list.merge = true;
    let shown = options(instance);
    let differing = RULES.iter().filter(|rule| rule.get(instance) != rule.get(&of_list));
    let settings = differing.filter_map(|rule| {
        let unit = if rule.takes == ValueType::Length { instance.symbol(0) } else { "" };
        Some(Setting::new(rule.name, format!("{} {unit}", shown.get(rule.name)?).trim_end()))
    });
    settings.collect()
}

fn amount(instance: &Instance, dimension: usize, amount: Decimal) -> String {
    let shown = instance.show(dimension, amount);
    shown.parse().map_or(shown, number)
}

/// Three decimal places become four, since a list's `1.125` may mean a number in the thousands.
fn number(number: Decimal) -> String {
    format!("{number}{}", if number.scale() == 3 { "0" } else { "" })
}
