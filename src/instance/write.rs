//! Instances as TOML, `.vbp` and `.mvp` text. What a format cannot say is refused, not dropped.

use std::collections::HashMap;
use std::fmt::{self, Display, Write};

use rust_decimal::Decimal;

use super::{Directives, InputFormat, Instance, Sense, number, toml};
use crate::error::{Error, Result};
use crate::text::counted;

impl Instance {
    /// The instance in `format`, with notices of what was left out and changes no packing.
    #[doc(hidden)]
    pub fn to_text(&self, format: InputFormat) -> Result<(String, Vec<String>)> {
        self.validate()?;
        let name = format.name();
        let mut text = String::new();
        let (written, dropped) = match format {
            InputFormat::Toml => {
                self.ensure_toml_holds()?;
                let has_senses = self.directives != Directives::default();
                (self.write_toml(&mut text), has_senses.then_some("$CTYPE and $RELAX"))
            }
            InputFormat::Vbp | InputFormat::Mvp => {
                self.ensure_numbers_hold(format)?;
                (self.write_numbers(format, &mut text), self.has_names().then_some("names"))
            }
            _ => return Err(Error::usage(format!("instances cannot be written as {name}"))),
        };
        written.expect("a string takes any text");
        let notice = |what| format!("{what} are left out, as .{name} has no place for them");
        Ok((text, dropped.map(notice).into_iter().collect()))
    }

    fn has_names(&self) -> bool {
        self.name.is_some()
            || !self.dimensions.is_empty()
            || self.bins.iter().any(|bin| bin.name.is_some())
            || self.items.iter().any(|item| item.name.is_some())
    }

    fn ensure_toml_holds(&self) -> Result<()> {
        if self.directives.continuous {
            return Err(Error::input(".toml has no place for $VTYPE{C}")
                .help("remove the option, and pass --continuous when the model is made"));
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

    fn ensure_numbers_hold(&self, format: InputFormat) -> Result<()> {
        let refusal =
            |what: &str| Error::input(format!(".{} has no place for {what}", format.name()));
        let of_bins = self.bins.iter().flat_map(|bin| bin.capacity.iter().chain([&bin.cost]));
        let of_items = self.items.iter().flat_map(|item| item.options.iter().flatten());
        let odd = of_bins.chain(of_items).find(|&&it| number::integer(it).is_err());
        let lowerable = [
            odd.map(|number| format!("the number {number}")),
            (!self.kerf.is_zero()).then(|| "the kerf".into()),
            self.max_items.map(|_| "the cap on pieces".into()),
            (!self.conflicts.is_empty()).then(|| "conflicts".into()),
        ];
        if let Some(what) = listed(lowerable) {
            return Err(refusal(&what)
                .help("write .toml, or add --lower to restate the job in whole numbers"));
        }
        let bin = &self.bins[0];
        let beyond_vbp = [
            (self.bins.len() > 1).then(|| counted(self.bins.len(), "bin type")),
            (bin.cost != Decimal::ONE).then(|| "costs".into()),
            bin.quantity.map(|_| "a limited stock".into()),
            self.items.iter().any(|item| item.options.len() > 1).then(|| "options".into()),
        ];
        match listed(beyond_vbp).filter(|_| format == InputFormat::Vbp) {
            Some(what) => Err(refusal(&what).help("write .mvp or .toml")),
            None => Ok(()),
        }
    }

    fn write_toml(&self, out: &mut String) -> fmt::Result {
        let name = |out: &mut String, name: &Option<String>| {
            name.iter().try_for_each(|name| writeln!(out, "name = {}", string(name)))
        };
        writeln!(out, "version = {}", toml::VERSION)?;
        name(out, &self.name)?;
        if !self.dimensions.is_empty() {
            writeln!(out, "dimensions = {}", list(self.dimensions.iter().map(|it| string(it))))?;
        }
        if !self.kerf.is_zero() {
            writeln!(out, "kerf = {}", decimal(self.kerf))?;
        }
        self.max_items.iter().try_for_each(|&most| writeln!(out, "max_items = {}", bound(most)))?;
        if self.binary {
            writeln!(out, "binary = true")?;
        }
        if !self.conflicts.is_empty() {
            writeln!(out, "conflicts = [")?;
            for &(a, b) in &self.conflicts {
                let names = [a, b].into_iter().filter_map(|item| self.items[item].name.as_deref());
                writeln!(out, "    {},", list(names.map(string)))?;
            }
            writeln!(out, "]")?;
        }
        if self.items.is_empty() {
            writeln!(out, "items = []")?;
        }
        for bin in &self.bins {
            writeln!(out, "\n[[bins]]")?;
            name(out, &bin.name)?;
            writeln!(out, "capacity = {}", vector(&bin.capacity))?;
            if bin.cost != Decimal::ONE {
                writeln!(out, "cost = {}", decimal(bin.cost))?;
            }
            bin.quantity.iter().try_for_each(|&it| writeln!(out, "quantity = {}", bound(it)))?;
        }
        for item in &self.items {
            writeln!(out, "\n[[items]]")?;
            name(out, &item.name)?;
            match &item.options[..] {
                [size] => writeln!(out, "size = {}", vector(size))?,
                sizes => writeln!(out, "options = {}", list(sizes.iter().map(|it| vector(it))))?,
            }
            writeln!(out, "demand = {}", item.demand)?;
        }
        Ok(())
    }

    fn write_numbers(&self, format: InputFormat, out: &mut String) -> fmt::Result {
        let row = |numbers: &[Decimal]| joined(numbers.iter().map(Decimal::normalize), " ");
        writeln!(out, "{}", self.dimension_count())?;
        if format == InputFormat::Vbp {
            writeln!(out, "{}\n{}", row(&self.bins[0].capacity), self.items.len())?;
            for item in &self.items {
                writeln!(out, "{} {}", row(&item.options[0]), item.demand)?;
            }
        } else {
            writeln!(out, "{}", self.bins.len())?;
            for bin in &self.bins {
                let quantity = bin.quantity.map_or(-1, bound);
                writeln!(out, "{} {} {quantity}", row(&bin.capacity), bin.cost.normalize())?;
            }
            writeln!(out, "{}", self.items.len())?;
            for item in &self.items {
                writeln!(out, "{} {}", item.options.len(), item.demand)?;
                item.options.iter().try_for_each(|size| writeln!(out, "{}", row(size)))?;
            }
        }
        self.write_directives(out)
    }

    fn write_directives(&self, out: &mut String) -> fmt::Result {
        let Directives { continuous, relax, senses } = &self.directives;
        let flags = [(*continuous, "VTYPE{C}"), (self.binary, "BINARY{1}"), (*relax, "RELAX{1}")];
        flags.iter().filter(|flag| flag.0).try_for_each(|flag| writeln!(out, "${};", flag.1))?;
        let sign = |sense: &Option<Sense>| match sense {
            Some(Sense::AtLeast) => '>',
            Some(Sense::Equal) => '=',
            None => '*',
        };
        if !senses.is_empty() {
            writeln!(out, "$CTYPE{{{}}};", joined(senses.iter().map(sign), ","))?;
        }
        Ok(())
    }
}

/// `a`, `a or b`, `a, b or c`; `None` for nothing.
fn listed(things: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    let mut things: Vec<String> = things.into_iter().flatten().collect();
    let last = things.pop()?;
    Some(if things.is_empty() { last } else { format!("{} or {last}", things.join(", ")) })
}

fn joined(elements: impl Iterator<Item = impl Display>, separator: &str) -> String {
    elements.map(|element| element.to_string()).collect::<Vec<_>>().join(separator)
}

fn list(elements: impl Iterator<Item = impl Display>) -> String {
    format!("[{}]", joined(elements, ", "))
}

fn string(text: &str) -> String {
    ::toml::Value::from(text).to_string()
}

/// TOML's integers end at 64 bits; a larger one stands in quotes.
fn decimal(number: Decimal) -> String {
    let text = number.normalize().to_string();
    if number::integer(number) == Err(number::Fault::TooLarge) { string(&text) } else { text }
}

fn vector(numbers: &[Decimal]) -> String {
    match numbers {
        &[number] => decimal(number),
        _ => list(numbers.iter().copied().map(decimal)),
    }
}

/// A stock or a cap as files hold it. No job has more pieces than the largest.
fn bound(count: u64) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}
