//! Instances as `.vbp` and `.mvp` text, and the choice of a writer. What a format cannot say is
//! refused if it changes which packings are best, and is otherwise left out with a notice.

use std::fmt::{self, Display, Write};

use rust_decimal::Decimal;

use crate::error::{Error, Result, message, option};
use crate::instance::{Directives, Instance, Minimize, Sense, number};
use crate::options::InputFormat;
use crate::text::counted;

impl Instance {
    /// The instance in `format`, with notices of what was left out.
    #[doc(hidden)]
    pub fn to_text(&self, format: InputFormat) -> Result<(String, Vec<String>)> {
        let name = format.name();
        let (text, dropped) = match format {
            InputFormat::Toml => {
                let has_senses = self.directives != Directives::default();
                (self.to_toml()?, has_senses.then(|| "$CTYPE and $RELAX".into()))
            }
            InputFormat::Vbp | InputFormat::Mvp => {
                self.validate()?;
                self.ensure_numbers_hold(format)?;
                let mut text = String::new();
                self.write_numbers(format, &mut text).expect("a string takes any text");
                (text, self.annotations())
            }
            _ => return Err(Error::usage(format!("instances cannot be written as {name}"))),
        };
        let notice = |what| format!("{what} are left out, as .{name} has no place for them");
        Ok((text, dropped.map(notice).into_iter().collect()))
    }

    /// What it has beside its numbers that changes no packing's cost, as a plural for a notice.
    #[doc(hidden)]
    pub fn annotations(&self) -> Option<String> {
        let has_names = self.name.is_some()
            || !self.dimensions.is_empty()
            || self.bins.iter().any(|bin| bin.name.is_some() || bin.group.is_some())
            || self.items.iter().any(|item| item.name.is_some() || item.group.is_some());
        let annotations = [
            (has_names, "names"),
            (self.units.iter().any(|unit| *unit != Default::default()), "units"),
            (self.items.iter().any(|item| item.value.is_some()), "the items' values"),
            (
                self.prefer.is_some() || self.min_offcut.is_some(),
                "the wishes for offcuts and patterns",
            ),
        ];
        listed(annotations.map(|(has, what)| has.then(|| what.into())), "and")
    }

    fn ensure_numbers_hold(&self, format: InputFormat) -> Result<()> {
        let refusal =
            |what: &str| Error::input(format!(".{} has no place for {what}", format.name()));
        let mut groups = (self.items.iter().map(|item| &item.group))
            .chain(self.bins.iter().map(|bin| &bin.group).filter(|group| group.is_some()));
        let first_group = groups.next();
        let beyond_mvp = [
            groups.any(|group| Some(group) != first_group).then(|| "groups".into()),
            self.partial.then(|| "a partial job".into()),
            self.items.iter().any(|item| item.extras() > 0).then(|| "`max_demand`".into()),
        ];
        if let Some(what) = listed(beyond_mvp, "or") {
            return Err(refusal(&what).help("write .toml, or the model itself"));
        }
        let of_bins = self.bins.iter().flat_map(|bin| bin.capacity.iter().chain([&bin.cost]));
        let of_items = self.items.iter().flat_map(|item| item.options.iter().flatten());
        let odd = of_bins.chain(of_items).find(|&&it| number::integer(it).is_err());
        let lowerable = [
            odd.map(|number| format!("the number {number}")),
            (!self.kerf.is_zero()).then(|| "the kerf".into()),
            (0..self.bins.len()).any(|bin| !self.trim_of(bin).is_zero()).then(|| "the trim".into()),
            (self.minimize == Minimize::Material).then(|| "minimizing material".into()),
            self.max_items.map(|_| "the cap on pieces".into()),
            (!self.conflicts.is_empty()).then(|| "conflicts".into()),
        ];
        if let Some(what) = listed(lowerable, "or") {
            return Err(refusal(&what).help(message!(
                "write .toml, or add {} to restate the job in whole numbers",
                option("lower")
            )));
        }
        let bin = &self.bins[0];
        let beyond_vbp = [
            (self.bins.len() > 1).then(|| counted(self.bins.len(), "bin type")),
            (bin.cost != Decimal::ONE).then(|| "costs".into()),
            bin.quantity.map(|_| "a limited stock".into()),
            self.items.iter().any(|item| item.options.len() > 1).then(|| "options".into()),
        ];
        match listed(beyond_vbp, "or").filter(|_| format == InputFormat::Vbp) {
            Some(what) => Err(refusal(&what).help("write .mvp or .toml")),
            None => Ok(()),
        }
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

/// `a`, `a or b`, `a, b or c`, where `or` is the `conjunction`; `None` for nothing.
fn listed(things: impl IntoIterator<Item = Option<String>>, conjunction: &str) -> Option<String> {
    let mut things: Vec<String> = things.into_iter().flatten().collect();
    let last = things.pop()?;
    Some(if things.is_empty() {
        last
    } else {
        format!("{} {conjunction} {last}", things.join(", "))
    })
}

pub(crate) fn joined(elements: impl Iterator<Item = impl Display>, separator: &str) -> String {
    elements.map(|element| element.to_string()).collect::<Vec<_>>().join(separator)
}

/// A stock or a cap as files hold it. No job has more pieces than the largest.
pub(crate) fn bound(count: u64) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}
