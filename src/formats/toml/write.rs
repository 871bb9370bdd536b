//! An instance as TOML.

use std::collections::HashMap;
use std::fmt::{self, Display, Write};

use rust_decimal::Decimal;

use super::measures::as_fraction;
use super::{VERSION, keys};
use crate::error::{Error, Result, is_unprintable, message, option, printable};
use crate::formats::write::{bound, joined};
use crate::instance::{Bin, Feature, Features, Field, Instance, limits, number};
use crate::options::{InputFormat, ValueType};

/// Everything that a rule of the job or a [`Field`] can say.
const SUPPORTED: Features = Features::DOWNWARD_CLOSED.with(&[
    Feature::MinLoad,
    Feature::Cover,
    Feature::Classes,
    Feature::Balance,
    Feature::Sheets,
]);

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
        self.ensure_within(SUPPORTED, InputFormat::Toml)?;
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
        let Self {
            name,
            dimensions,
            units,
            bins,
            items,
            conflicts,
            warnings,
            list_rows: _,
            // The rules, which are written as their options declare them.
            kerf: _,
            trim: _,
            max_items: _,
            max_classes: _,
            balance: _,
            binary: _,
            partial: _,
            cover: _,
            layout: _,
            stages: _,
            first_cut: _,
            rotation: _,
            minimize: _,
            prefer: _,
            min_offcut: _,
            // A TOML instance is always merged, and `to_text` says which directives are left out.
            merge: _,
            directives: _,
        } = self;
        for warning in warnings {
            writeln!(out, "# warning: {}", printable(&warning.for_report()))?;
        }
        writeln!(out, "version = {VERSION}")?;
        entry(out, "name", name.as_deref().map(string))?;
        let names = dimensions.iter().map(|name| string(name));
        entry(out, "dimensions", (!dimensions.is_empty()).then(|| list(names)))?;
        let symbols = units.iter().map(|unit| string(&unit.to_string()));
        let has_units = units.iter().any(|unit| *unit != Default::default());
        entry(out, "units", has_units.then(|| one_or_list(symbols.collect())))?;
        self.write_rules(out)?;
        if !conflicts.is_empty() {
            writeln!(out, "conflicts = [")?;
            for &(a, b) in conflicts {
                let names = [a, b].into_iter().filter_map(|item| items[item].name.as_deref());
                writeln!(out, "    {},", list(names.map(string)))?;
            }
            writeln!(out, "]")?;
        }
        entry(out, "items", items.is_empty().then_some("[]"))?;
        let mut stated = bins.iter().filter(|_| *bins != [Bin::unbounded()]);
        stated.try_for_each(|bin| self.write_table("bins", bin.clone().fields(), out))?;
        items.iter().try_for_each(|item| self.write_table("items", item.clone().fields(), out))
    }

    fn write_rules(&self, out: &mut String) -> fmt::Result {
        keys::rules().try_for_each(|rule| {
            let value = rule.changed(self).map(|value| match (rule.takes, value.as_str()) {
                (ValueType::Length, Some(text)) => {
                    text.parse().map_or_else(|_| string(text), |it| self.toml_measure(0, it))
                }
                (_, Some(text)) => string(text),
                (_, None) => value.as_u64().map_or(value.to_string(), |it| bound(it).to_string()),
            });
            entry(out, rule.name, value)
        })
    }

    fn write_table(
        &self,
        list_key: &str,
        fields: Vec<(&str, Field)>,
        out: &mut String,
    ) -> fmt::Result {
        writeln!(out, "\n[[{list_key}]]")?;
        fields.into_iter().try_for_each(|(key, field)| match field {
            Field::Name(text) | Field::Group(text) => entry(out, key, text.as_deref().map(string)),
            Field::Names(names) => {
                entry(out, key, names.as_ref().map(|all| list(all.iter().map(|it| string(it)))))
            }
            Field::Vector(vector) => {
                entry(out, key, (!vector.is_empty()).then(|| self.toml_vector(vector)))
            }
            Field::Vectors(all) => match &all[..] {
                [only] => entry(out, key, Some(self.toml_vector(only))),
                all => {
                    entry(out, keys::OPTIONS, Some(list(all.iter().map(|it| self.toml_vector(it)))))
                }
            },
            Field::Length(length) => entry(out, key, length.map(|it| self.toml_measure(0, it))),
            Field::Money(money) => entry(out, key, Some(decimal(*money))),
            Field::OptionalMoney(money) => entry(out, key, money.map(decimal)),
            Field::Permission(is_allowed) => entry(out, key, (!*is_allowed).then_some(false)),
            Field::Count(count) => entry(out, key, Some(count)),
            Field::Limit(limit) => entry(out, key, limit.map(bound)),
        })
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
