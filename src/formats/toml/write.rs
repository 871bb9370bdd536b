//! An instance as TOML, in the lowest version of the format that holds it.

use std::collections::HashMap;
use std::fmt::{self, Display, Write};

use rust_decimal::Decimal;

use super::measures::as_fraction;
use crate::error::{Error, Result, is_unprintable, message, option, printable};
use crate::formats::write::{bound, joined};
use crate::instance::{Bin, Instance, Item, Minimize, Preference, limits, number};

impl Instance {
    /// The text of a TOML file that reads back as this job. Its warnings become comments.
    ///
    /// # Errors
    ///
    /// If the instance makes no sense, an item in a conflict has no name of its own, or the file
    /// would be too large to read.
    pub fn to_toml(&self) -> Result<String> {
        self.validate()?;
        self.ensure_toml_holds()?;
        let mut text = String::new();
        self.write_toml(&mut text).expect("a string takes any text");
        limits::at_most(limits::FILE_BYTES, text.len(), "bytes of TOML").map(|()| text)
    }

    fn ensure_toml_holds(&self) -> Result<()> {
        if self.directives.continuous {
            return Err(Error::input(".toml has no place for $VTYPE{C}").help(message!(
                "remove it, and pass {} when the model is made",
                option("continuous")
            )));
        }
        if self.conflicts.is_empty() {
            return Ok(());
        }
        let mut uses = HashMap::new();
        self.items.iter().for_each(|item| *uses.entry(&item.name).or_insert(0) += 1);
        let lacks_name = |&item: &usize| {
            let name = &self.items[item].name;
            name.as_ref().is_none_or(String::is_empty) || uses[name] > 1
        };
        match self.conflicts.iter().flat_map(|&(a, b)| [a, b]).find(lacks_name) {
            Some(item) => Err(Error::input(format!(
                "{} is in a conflict, so .toml needs a name for it that no other item has",
                self.item_title(item)
            ))),
            None => Ok(()),
        }
    }

    fn write_toml(&self, out: &mut String) -> fmt::Result {
        for warning in &self.warnings {
            writeln!(out, "# warning: {}", printable(&warning.for_report()))?;
        }
        let mut newer = String::new();
        self.write_settings_of_version_2(&mut newer)?;
        let is_newer = !newer.is_empty()
            || self.bins.iter().any(|bin| bin.group.is_some() || bin.trim.is_some())
            || self.items.iter().any(|item| {
                item.group.is_some() || item.max_demand.is_some() || item.value.is_some()
            });
        writeln!(out, "version = {}", if is_newer { 2 } else { 1 })?;
        entry(out, "name", self.name.as_deref().map(string))?;
        let names = self.dimensions.iter().map(|name| string(name));
        entry(out, "dimensions", (!self.dimensions.is_empty()).then(|| list(names)))?;
        *out += &newer;
        entry(out, "kerf", (!self.kerf.is_zero()).then(|| self.toml_measure(0, self.kerf)))?;
        entry(out, "max_items", self.max_items.map(bound))?;
        entry(out, "binary", self.binary.then_some(true))?;
        self.write_conflicts(out)?;
        entry(out, "items", self.items.is_empty().then_some("[]"))?;
        self.bins.iter().try_for_each(|bin| self.write_bin(bin, out))?;
        self.items.iter().try_for_each(|item| self.write_item(item, out))
    }

    fn write_settings_of_version_2(&self, out: &mut String) -> fmt::Result {
        let units = self.units.iter().map(|unit| string(&unit.to_string()));
        let has_units = self.units.iter().any(|unit| *unit != Default::default());
        entry(out, "units", has_units.then(|| one_or_list(units.collect())))?;
        entry(out, "trim", (!self.trim.is_zero()).then(|| self.toml_measure(0, self.trim)))?;
        entry(out, "min_offcut", self.min_offcut.map(|it| self.toml_measure(0, it)))?;
        entry(out, "partial", self.partial.then_some(true))?;
        let minimize = match self.minimize {
            Minimize::Cost => None,
            Minimize::Material => Some("material"),
        };
        entry(out, "minimize", minimize.map(string))?;
        let prefer = self.prefer.map(|preference| match preference {
            Preference::Offcuts => "offcuts",
            Preference::Patterns => "patterns",
        });
        entry(out, "prefer", prefer.map(string))
    }

    fn write_conflicts(&self, out: &mut String) -> fmt::Result {
        if self.conflicts.is_empty() {
            return Ok(());
        }
        writeln!(out, "conflicts = [")?;
        for &(a, b) in &self.conflicts {
            let names = [a, b].into_iter().filter_map(|item| self.items[item].name.as_deref());
            writeln!(out, "    {},", list(names.map(string)))?;
        }
        writeln!(out, "]")
    }

    fn write_bin(&self, bin: &Bin, out: &mut String) -> fmt::Result {
        writeln!(out, "\n[[bins]]")?;
        entry(out, "name", bin.name.as_deref().map(string))?;
        entry(out, "group", bin.group.as_deref().map(string))?;
        writeln!(out, "capacity = {}", self.toml_vector(&bin.capacity))?;
        entry(out, "trim", bin.trim.map(|trim| self.toml_measure(0, trim)))?;
        entry(out, "cost", (bin.cost != Decimal::ONE).then(|| decimal(bin.cost)))?;
        entry(out, "quantity", bin.quantity.map(bound))
    }

    fn write_item(&self, item: &Item, out: &mut String) -> fmt::Result {
        writeln!(out, "\n[[items]]")?;
        entry(out, "name", item.name.as_deref().map(string))?;
        entry(out, "group", item.group.as_deref().map(string))?;
        match &item.options[..] {
            [size] => writeln!(out, "size = {}", self.toml_vector(size))?,
            all => writeln!(out, "options = {}", list(all.iter().map(|it| self.toml_vector(it))))?,
        }
        writeln!(out, "demand = {}", item.demand)?;
        entry(out, "max_demand", item.max_demand.map(bound))?;
        entry(out, "value", item.value.map(decimal))
    }

    fn toml_vector(&self, numbers: &[Decimal]) -> String {
        one_or_list(numbers.iter().enumerate().map(|(d, &it)| self.toml_measure(d, it)).collect())
    }

    fn toml_measure(&self, dimension: usize, number: Decimal) -> String {
        as_fraction(self, dimension, number).map_or_else(|| decimal(number), |text| string(&text))
    }
}

/// Writes `key = value`, if there is a value.
fn entry(out: &mut String, key: &str, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| writeln!(out, "{key} = {value}"))
}

fn list(elements: impl Iterator<Item = impl Display>) -> String {
    format!("[{}]", joined(elements, ", "))
}

fn one_or_list(elements: Vec<String>) -> String {
    <[String; 1]>::try_from(elements).map_or_else(|all| list(all.iter()), |[only]| only)
}

/// A string on one line, with nothing unprintable in it.
fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if is_unprintable(c) => quoted += &format!("\\u{:04X}", u32::from(c)),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// TOML's integers end at 64 bits; a larger one stands in quotes.
fn decimal(number: Decimal) -> String {
    let text = number.normalize().to_string();
    if number::integer(number) == Err(number::Fault::TooLarge) { string(&text) } else { text }
}
