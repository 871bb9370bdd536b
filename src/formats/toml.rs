//! The TOML instance format. Numbers are taken from their digits and never pass through floats.
//!
//! Version 2 adds groups, trim, units and optional pieces, and version 3 allowed bins, used room,
//! classes and sheets. The reader takes every key that it knows, whatever version a file states.

mod keys;
mod measures;
mod value;
mod write;

use std::collections::HashMap;
use std::ops::Range;

use rust_decimal::Decimal;

use self::measures::{AmountRole, Measures};
use self::value::{TomlTable, TomlValue};
use crate::control::Tally;
use crate::error::{Error, Result, Warning};
use crate::instance::reading::Reading;
use crate::instance::validate::Subject;
use crate::instance::{Bin, Field, Instance, Item, limits};
use crate::io::source::Source;
use crate::options::ValueType;
use crate::text::nearest;

/// The newest version of the format.
const VERSION: u64 = 3;

/// If the job `is_balanced` by an option, the file need have no bins and no capacities.
pub(crate) fn read(source: &Source, is_balanced: bool) -> Result<Reading> {
    let tally = source.control.tally("reading the instance", source.text.len());
    let tree = value::parse(source, &tally)?;
    let top = TomlTable::top(source, &tree);
    // A later version may have any keys.
    top.optional("version", check_version)?;
    top.ensure_keys(&keys::TOP)?;

    let is_balanced = is_balanced || top.get("balance").is_some();
    let mut reader = TomlReader { source, tally, is_balanced, measures: Measures::default() };
    let mut reading = reader.instance(&top)?;
    if reader.measures.expect_durations() {
        drop(reading);
        reading = reader.instance(&top)?;
    }
    // The unit of a dimension can depend on its last number.
    if reader.measures.choose_units(source)? {
        drop(reading);
        reading = reader.instance(&top)?;
    }
    reader.measures.finish(source, &mut reading);
    Ok(reading)
}

fn check_version(value: TomlValue) -> Result<()> {
    match value.natural()? {
        1..=VERSION => Ok(()),
        version => Err(value
            .error(format!("the file is of version {version}; this release reads 1 to {VERSION}"))
            .help("a later version needs a later release of arcpack")),
    }
}

struct TomlReader<'a> {
    source: &'a Source,
    tally: Tally<'a>,
    is_balanced: bool,
    measures: Measures,
}

/// Where in the file each part of the instance stands.
type Places = Vec<(Subject, Range<usize>)>;

impl TomlReader<'_> {
    fn instance(&mut self, top: &TomlTable) -> Result<Reading> {
        let mut reading = Reading::default();
        let Reading { instance, places, .. } = &mut reading;
        instance.merge = true;
        instance.name = top.optional("name", TomlValue::name)?.flatten();
        let name = |_, name: TomlValue| name.text().map(String::from);
        let names = top.optional("dimensions", |it| it.list(limits::DIMENSIONS, name))?;
        instance.dimensions = names.unwrap_or_default();
        let layout = top.optional("layout", |it| it.text().map(str::to_lowercase))?;
        let is_sheets = layout.is_some_and(|it| it == "sheets");
        self.measures.declare(&instance.dimensions, top.get("units"), is_sheets)?;
        self.rules(top, instance, places)?;

        let bins =
            if self.is_balanced { top.get("bins") } else { Some(self.required(top, "bins")?) };
        let items = self.required(top, "items")?;
        let mut unpriced = None;
        let read_bin = |index, bin: TomlValue| {
            let table = bin.table(&keys::BIN)?;
            unpriced = unpriced.or(table.get("cost").is_none().then_some(index));
            let (bin, place) = self.bin(&table)?;
            places.push((Subject::Bin(index), place));
            Ok(bin)
        };
        let bins = bins.map(|bins| bins.list(limits::BIN_TYPES, read_bin)).transpose()?;
        instance.bins = bins.unwrap_or_else(|| vec![Bin::unbounded()]);
        instance.items = items.list(limits::ITEMS, |index, item| {
            let (item, place) = self.item(&item.table(&keys::ITEM)?)?;
            places.push((Subject::Item(index), place));
            Ok(item)
        })?;
        let conflicts = top.optional("conflicts", |it| conflicts(it, &instance.items, places))?;
        instance.conflicts = conflicts.unwrap_or_default();
        // Earlier releases wrote a version, and left out costs of 1.
        if top.get("version").is_none() {
            reading.doubt_of_costs = unpriced.and_then(|bin| self.missing_cost(instance, bin));
        }
        Ok(reading)
    }

    fn required<'a>(&self, top: &TomlTable<'a>, key: &str) -> Result<TomlValue<'a>> {
        top.get(key).ok_or_else(|| {
            (Error::input(format!("the file has no {key}")).in_file(&self.source.name))
                .help(format!("add a `[[{key}]]` table for each"))
        })
    }

    fn rules(
        &mut self,
        top: &TomlTable,
        instance: &mut Instance,
        places: &mut Places,
    ) -> Result<()> {
        for rule in keys::rules() {
            let Some(value) = top.get(rule.name) else { continue };
            let text = match rule.takes {
                ValueType::Length => self.measures.read(value, 0, AmountRole::Other)?.to_string(),
                ValueType::Count => value.natural()?.to_string(),
                ValueType::Switch => value.flag()?.to_string(),
                _ => value.text()?.into(),
            };
            rule.set(instance, &text).map_err(|refusal| {
                let error = value.error(format!("`{}` cannot be `{text}`", rule.name));
                refusal.remedies().iter().fold(error, Error::help)
            })?;
        }
        let place = |(subject, key)| Some((subject, top.get(key)?.span()));
        places.extend(Subject::RULES.into_iter().filter_map(place));
        Ok(())
    }

    /// A bin type, and the place that an error about it quotes.
    fn bin(&mut self, table: &TomlTable) -> Result<(Bin, Range<usize>)> {
        if table.get("capacity").is_none() && !self.is_balanced {
            return Err(table.error("this bin type has no `capacity`"));
        }
        let mut bin = Bin::unbounded();
        self.fill(table, bin.fields())?;
        let key = match bin.trim {
            _ if bin.is_endless_gain() => "cost",
            Some(trim) if trim < Decimal::ZERO => "trim",
            _ => "used",
        };
        Ok((bin, table.place_of(&[key, "capacity"])))
    }

    /// An item, and the place that an error about it quotes. Validation refuses one without a size.
    fn item(&mut self, table: &TomlTable) -> Result<(Item, Range<usize>)> {
        let mut item = Item { options: Vec::new(), ..Item::new([0], 1) };
        self.fill(table, item.fields())?;
        if let Some(options) = table.get(keys::OPTIONS) {
            if !item.options.is_empty() {
                return Err(options
                    .error("this item has both `size` and `options`")
                    .help("list every size that a piece may take under `options`"));
            }
            item.options =
                options.list(limits::ITEMS, |_, it| self.measures.vector(it, AmountRole::Size))?;
        }
        let keys: &[&str] = match (item.max_demand, item.value) {
            (Some(most), _) if most < item.demand => &["max_demand"],
            (_, Some(value)) if value < Decimal::ZERO => &["value"],
            _ => &["bins", "size", keys::OPTIONS],
        };
        Ok((item, table.place_of(keys)))
    }

    /// Sets each of `fields` that `table` has.
    fn fill(&mut self, table: &TomlTable, fields: Vec<(&str, Field)>) -> Result<()> {
        for (key, field) in fields {
            let Some(value) = table.get(key) else { continue };
            self.tally.work(value.span().end, 0)?;
            match field {
                Field::Name(name) => *name = value.name()?,
                Field::Group(group) => *group = Some(value.text()?.into()),
                Field::Names(names) => *names = Some(value.names()?),
                Field::Vector(vector) => {
                    *vector = self.measures.vector(value, AmountRole::Other)?
                }
                Field::Vectors(all) => *all = vec![self.measures.vector(value, AmountRole::Size)?],
                Field::Length(length) => {
                    *length = Some(self.measures.read(value, 0, AmountRole::Other)?)
                }
                Field::Money(money) => *money = value.decimal()?,
                Field::OptionalMoney(money) => *money = Some(value.decimal()?),
                Field::Permission(is_allowed) => *is_allowed = value.flag()?,
                Field::Count(count) => *count = value.natural()?,
                Field::Limit(limit) => {
                    let remedy = |error: Error| error.help(format!("or leave `{key}` out"));
                    *limit = Some(value.natural().map_err(remedy)?);
                }
            }
        }
        Ok(())
    }

    /// The doubt about the bin type `unpriced`, if another has a price. A free one has none.
    fn missing_cost(&self, instance: &Instance, unpriced: usize) -> Option<Warning> {
        let is_priced = |bin: &Bin| !bin.cost.is_zero() && bin.cost != Decimal::ONE;
        let priced = instance.bins.iter().position(is_priced)?;
        let message = format!(
            "{} has no `cost`, and is taken to cost 1 where {} costs {}; give every bin type its `cost`",
            instance.bin_title(unpriced),
            instance.bin_title(priced),
            instance.bins[priced].cost
        );
        Some(Warning::new(&self.source.name, message))
    }
}

fn conflicts(list: TomlValue, items: &[Item], places: &mut Places) -> Result<Vec<(usize, usize)>> {
    let mut named = HashMap::<&str, Namesakes>::with_capacity(items.len());
    for (first, item) in items.iter().enumerate() {
        if let Some(name) = &item.name {
            named.entry(name).or_insert(Namesakes { first, count: 0 }).count += 1;
        }
    }
    list.list(limits::CONFLICTS, |index, pair| {
        let [a, b] = pair.pair().ok_or_else(|| {
            pair.error("a conflict is a pair of item names")
                .help("write `conflicts = [[\"a\", \"b\"], [\"a\", \"c\"]]`")
        })?;
        places.push((Subject::Conflict(index), pair.span()));
        Ok((position(a, &named, items)?, position(b, &named, items)?))
    })
}

/// The items of one name.
struct Namesakes {
    first: usize,
    count: usize,
}

/// The position of the one item that `value` names.
fn position(value: TomlValue, named: &HashMap<&str, Namesakes>, items: &[Item]) -> Result<usize> {
    let name = value.text()?;
    match named.get(name) {
        Some(&Namesakes { first, count: 1 }) => Ok(first),
        Some(Namesakes { count, .. }) => Err(value
            .error(format!("{count} items are called \"{name}\""))
            .help("give each item in a conflict a name of its own")),
        None => {
            let error = value.error(format!("no item is called \"{name}\""));
            Err(match nearest(name, items.iter().filter_map(|item| item.name.as_deref())) {
                Some(near) => error.help(format!("did you mean \"{near}\"?")),
                None => error,
            })
        }
    }
}
