//! The TOML instance format. Numbers are taken from their digits and never pass through floats.
//!
//! Version 2 adds groups, trim, units and optional pieces. The reader takes every key that it
//! knows whatever version a file states, and the writer states the lowest that holds the job.

mod keys;
mod measures;
mod syntax;
mod value;
mod write;

use std::collections::HashMap;
use std::ops::Range;

use rust_decimal::Decimal;

use self::measures::{Measures, Role};
use self::syntax::{Document, Header};
use self::value::{Table, Value};
use crate::error::{Error, Result};
use crate::instance::reading::Reading;
use crate::instance::validate::Subject;
use crate::instance::{Bin, Item, limits};
use crate::io::source::Source;
use crate::text::nearest;

/// The newest version of the format.
const VERSION: u64 = 2;

pub(crate) fn read(source: &Source) -> Result<Reading> {
    let mut measures = Measures::default();
    let mut reading = read_with(source, &mut measures)?;
    // The unit of a dimension can depend on its last number.
    if measures.choose_units(source)? {
        drop(reading);
        reading = read_with(source, &mut measures)?;
    }
    measures.finish(source, &mut reading.instance);
    Ok(reading)
}

/// `top-level-line* (header line*)*`
fn read_with(source: &Source, measures: &mut Measures) -> Result<Reading> {
    let document = &Document::new(source);
    let mut parser = document.parser(0);
    let top = Table::collect(document, 0..0, keys::TOP, || parser.line())?;
    // A later version may have any keys.
    top.optional("version", check_version)?;
    let top = top.checked()?;

    let mut reader = Reader { document, measures, reading: Reading::default() };
    reader.settings(&top)?;
    top.optional("bins", |list| list.for_each(|it| reader.bin(&it.table(keys::BIN)?)))?;
    top.optional("items", |list| list.for_each(|it| reader.item(&it.table(keys::ITEM)?)))?;
    while let Some(header) = parser.header()? {
        let is_bin = check_header(document, &header, &top)? == "bins";
        let known = if is_bin { keys::BIN } else { keys::ITEM };
        let table = Table::collect(document, header.span, known, || parser.line())?.checked()?;
        if is_bin { reader.bin(&table) } else { reader.item(&table) }?;
    }
    let instance = &reader.reading.instance;
    for (key, count) in [("bins", instance.bins.len()), ("items", instance.items.len())] {
        if count == 0 && top.get(key).is_none() {
            return Err(Error::input(format!("the file has no {key}"))
                .in_file(&source.name)
                .help(format!("add a `[[{key}]]` table for each")));
        }
    }
    top.optional("conflicts", |list| reader.conflicts(list))?;
    Ok(reader.reading)
}

fn check_version(value: Value) -> Result<()> {
    match value.natural()? {
        1..=VERSION => Ok(()),
        version => Err(value
            .error(format!("the file is of version {version}; this release reads 1 to {VERSION}"))
            .help("a later version needs a later release of arcpack")),
    }
}

/// Takes only `[[bins]]` and `[[items]]`, and returns which it is.
fn check_header<'a>(document: &Document, header: &'a Header, top: &Table) -> Result<&'a str> {
    let Header { key, is_list, .. } = header;
    match &*key.name {
        name if top.get(name).is_some() => Err(keys::repeated(document, key)),
        name @ ("bins" | "items") if *is_list && !key.is_dotted => Ok(name),
        name if keys::TOP.contains(&name) => Err(keys::no_table(document, key)),
        _ => Err(keys::unknown(document, key, keys::TOP)),
    }
}

struct Reader<'a> {
    document: &'a Document<'a>,
    measures: &'a mut Measures,
    reading: Reading,
}

impl Reader<'_> {
    fn settings(&mut self, top: &Table) -> Result<()> {
        let Reading { instance, places, .. } = &mut self.reading;
        instance.name = top.name("name")?;
        let names = |list: Value| list.list(limits::DIMENSIONS, |_, name| name.string());
        instance.dimensions = top.optional("dimensions", names)?.unwrap_or_default();
        self.measures.declare(&instance.dimensions, top.get("units"))?;
        let mut length = |key| top.optional(key, |it| self.measures.read(it, 0, Role::Other));
        instance.kerf = length("kerf")?.unwrap_or_default();
        instance.trim = length("trim")?.unwrap_or_default();
        instance.min_offcut = length("min_offcut")?;
        instance.max_items = top.optional("max_items", Value::natural)?;
        instance.binary = top.optional("binary", Value::flag)?.unwrap_or(false);
        instance.partial = top.optional("partial", Value::flag)?.unwrap_or(false);
        instance.minimize = top.optional("minimize", Value::word)?.unwrap_or_default();
        instance.prefer = top.optional("prefer", Value::word)?;
        for (subject, key) in [
            (Subject::Kerf, "kerf"),
            (Subject::Trim, "trim"),
            (Subject::MaxItems, "max_items"),
            (Subject::MinOffcut, "min_offcut"),
        ] {
            places.extend(top.get(key).map(|value| (subject, value.span())));
        }
        Ok(())
    }

    fn bin(&mut self, table: &Table) -> Result<()> {
        let capacity = table.optional("capacity", |it| self.measures.vector(it, Role::Other))?;
        let bin = Bin {
            name: table.name("name")?,
            group: table.optional("group", Value::string)?,
            capacity: capacity.ok_or_else(|| table.error("this bin type has no `capacity`"))?,
            trim: table.optional("trim", |it| self.measures.read(it, 0, Role::Other))?,
            cost: table.optional("cost", Value::decimal)?.unwrap_or(Decimal::ONE),
            quantity: table.optional("quantity", Value::natural).map_err(|error| {
                error.help("give a number of bins, or leave `quantity` out for an unlimited supply")
            })?,
        };
        let key = match bin.trim {
            _ if bin.is_endless_gain() => "cost",
            Some(trim) if trim < Decimal::ZERO => "trim",
            _ => "capacity",
        };
        let index = self.reading.instance.bins.len();
        self.admit(Subject::Bin(index), table.place_of(&[key]))?;
        self.reading.instance.bins.push(bin);
        Ok(())
    }

    fn item(&mut self, table: &Table) -> Result<()> {
        let mut size = |_, size: Value| self.measures.vector(size, Role::Size);
        let options = match (table.get("size"), table.get("options")) {
            (Some(only), None) => only.alone(&mut size)?,
            (None, Some(options)) => options.list(limits::ITEMS, &mut size)?,
            // Validation refuses this by the item's name.
            (None, None) => Vec::new(),
            (Some(_), Some(options)) => {
                return Err(options
                    .error("this item has both `size` and `options`")
                    .help("list every size that a piece may take under `options`"));
            }
        };
        let item = Item {
            name: table.name("name")?,
            group: table.optional("group", Value::string)?,
            options,
            demand: table.optional("demand", Value::natural)?.unwrap_or(1),
            max_demand: table.optional("max_demand", Value::natural)?,
            value: table.optional("value", Value::decimal)?,
        };
        let keys: &[&str] = match (item.max_demand, item.value) {
            (Some(most), _) if most < item.demand => &["max_demand"],
            (_, Some(value)) if value < Decimal::ZERO => &["value"],
            _ => &["size", "options"],
        };
        let index = self.reading.instance.items.len();
        self.admit(Subject::Item(index), table.place_of(keys))?;
        self.reading.instance.items.push(item);
        Ok(())
    }

    fn conflicts(&mut self, list: Value) -> Result<()> {
        // Lent out, so that conflicts can be added while names point into the items.
        let items = std::mem::take(&mut self.reading.instance.items);
        self.document.tally.add(0, 2 * items.len() * size_of::<(&str, Namesakes)>())?;
        let mut named = HashMap::<&str, Namesakes>::with_capacity(items.len());
        for (first, item) in items.iter().enumerate() {
            if let Some(name) = &item.name {
                named.entry(name).or_insert(Namesakes { first, count: 0 }).count += 1;
            }
        }
        list.for_each(|pair| {
            let [a, b] = pair.pair()?.ok_or_else(|| {
                pair.error("a conflict is a pair of item names")
                    .help("write `conflicts = [[\"a\", \"b\"], [\"a\", \"c\"]]`")
            })?;
            let conflict = (position(a, &named, &items)?, position(b, &named, &items)?);
            self.admit(Subject::Conflict(self.reading.instance.conflicts.len()), pair.span())?;
            self.reading.instance.conflicts.push(conflict);
            Ok(())
        })?;
        self.reading.instance.items = items;
        Ok(())
    }

    /// Counts one more bin type, item or conflict, and notes where it stands.
    fn admit(&mut self, subject: Subject, place: Range<usize>) -> Result<()> {
        let (before, limit, things, bytes) = match subject {
            Subject::Bin(at) => (at, limits::BIN_TYPES, "bin types", size_of::<Bin>()),
            Subject::Item(at) => (at, limits::ITEMS, "items", size_of::<Item>()),
            Subject::Conflict(at) => (at, limits::CONFLICTS, "conflicts", size_of::<[usize; 2]>()),
            _ => return Ok(()),
        };
        let Document { source, tally } = self.document;
        limits::one_more(limit, before, things).map_err(|it| source.locate(place.clone(), it))?;
        tally.add(0, bytes + size_of::<(Subject, Range<usize>)>())?;
        self.reading.places.push((subject, place));
        Ok(())
    }
}

/// The items of one name.
struct Namesakes {
    first: usize,
    count: usize,
}

/// The position of the one item that `value` names.
fn position(value: Value, named: &HashMap<&str, Namesakes>, items: &[Item]) -> Result<usize> {
    let name = value.text()?;
    match named.get(&*name) {
        Some(&Namesakes { first, count: 1 }) => Ok(first),
        Some(Namesakes { count, .. }) => Err(value
            .error(format!("{count} items are called \"{name}\""))
            .help("give each item in a conflict a name of its own")),
        None => {
            let error = value.error(format!("no item is called \"{name}\""));
            Err(match nearest(&name, items.iter().filter_map(|item| item.name.as_deref())) {
                Some(near) => error.help(format!("did you mean \"{near}\"?")),
                None => error,
            })
        }
    }
}
