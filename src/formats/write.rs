//! Instances as `.vbp` and `.mvp` text, and the choice of a writer. What a format cannot say is
//! refused if it changes which packings are best, and is otherwise left out with a notice.

use std::fmt::{self, Display, Write};

use rust_decimal::Decimal;

use crate::error::{Error, Message, Result};
use crate::instance::{Directives, Feature, Features, Field, Instance, Minimize, Sense, number};
use crate::options::InputFormat;

const VBP: Features = Features::NONE.with(&[Feature::SeveralDimensions, Feature::Binary]);
const MVP: Features = VBP.with(&[
    Feature::SeveralBinTypes,
    Feature::SeveralOptions,
    Feature::LimitedStock,
    Feature::NegativeCosts,
]);
/// What the option `lower` restates as sizes and capacities.
const LOWERED: Features = Features::VECTOR_PACKING.with(&[Feature::Conflicts]);

/// The fields of bin types and items that the numbers of an `.mvp` file, or lowering, take in.
const NUMBERED: &[&str] =
    &["capacity", "used", "trim", "cost", "quantity", "size", "demand", "bins"];

impl Instance {
    /// The instance in `format`, with notices of what was left out.
    ///
    /// # Errors
    ///
    /// If it is not TOML, `.vbp` or `.mvp`, or cannot state what makes a packing best.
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
    pub(crate) fn annotations(&self) -> Option<String> {
        let Self {
            name,
            dimensions,
            units,
            bins,
            items,
            kerf: _,
            trim: _,
            max_items: _,
            max_classes: _,
            balance: _,
            binary: _,
            conflicts: _,
            merge: _,
            partial: _,
            cover: _,
            layout: _,
            stages: _,
            first_cut: _,
            rotation: _,
            minimize: _,
            prefer,
            min_offcut,
            warnings: _,
            list_rows: _,
            directives: _,
        } = self;
        let of_job = [
            ("name", name.is_some()),
            ("dimensions", !dimensions.is_empty()),
            ("units", units.iter().any(|unit| *unit != Default::default())),
            ("prefer", prefer.is_some()),
            ("min_offcut", min_offcut.is_some()),
        ];
        let mut keys: Vec<&str> = of_job.iter().filter(|key| key.1).map(|key| key.0).collect();
        let mut note = |fields: Vec<(&'static str, Field)>| {
            for (key, field) in fields {
                if field.is_given() && !NUMBERED.contains(&key) && !keys.contains(&key) {
                    keys.push(key);
                }
            }
        };
        bins.iter().for_each(|bin| note(bin.clone().fields()));
        items.iter().for_each(|item| note(item.clone().fields()));
        (!keys.is_empty()).then(|| format!("the settings of `{}`", keys.join("`, `")))
    }

    /// Refuses, by name, the features that `format` does not support.
    pub(super) fn ensure_within(&self, supported: Features, format: InputFormat) -> Result<()> {
        let outcome = self.features().require_within(supported, format!(".{}", format.name()));
        outcome.map_err(|error| Error::input(error.cause()))
    }

    fn ensure_numbers_hold(&self, format: InputFormat) -> Result<()> {
        let within = |supported, remedy: &Message| {
            self.ensure_within(supported, format).map_err(|error| error.help(remedy))
        };
        let refusal = |what: &str, remedy: &Message| {
            Err(Error::input(format!(".{} cannot handle {what}", format.name())).help(remedy))
        };
        within(LOWERED, &"write .toml, or the model itself".into())?;
        // Only the command has that option, so every front end names the command.
        let lower =
            &"write .toml, or restate the job in whole numbers with `arcpack convert --lower`"
                .into();
        within(MVP, lower)?;
        let of_bins = self.bins.iter().flat_map(|bin| bin.capacity.iter().chain([&bin.cost]));
        let of_items = self.items.iter().flat_map(|item| item.options.iter().flatten());
        if let Some(odd) = of_bins.chain(of_items).find(|&&it| number::integer(it).is_err()) {
            return refusal(&format!("the number {odd}"), lower);
        }
        if self.minimize == Minimize::Material {
            return refusal("minimizing material", lower);
        }
        if format == InputFormat::Mvp {
            return Ok(());
        }
        let other = &"write .mvp or .toml".into();
        within(VBP, other)?;
        if self.bins[0].cost == Decimal::ONE { Ok(()) } else { refusal("costs", other) }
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

pub(crate) fn joined(elements: impl Iterator<Item = impl Display>, separator: &str) -> String {
    elements.map(|element| element.to_string()).collect::<Vec<_>>().join(separator)
}

/// A stock or a cap as files hold it. No job has more pieces than the largest.
pub(crate) fn bound(count: u64) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}
