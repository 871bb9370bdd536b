//! Bins that come from outside: from a caller's own method, or from a JSON report.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use super::check::{Batch, CheckFailure, check};
use super::sheets::contents;
use super::{Packing, PlacedPiece, Placement};
use crate::error::{Error, Result};
use crate::instance::{Instance, number};
use crate::io::source::Source;
use crate::text::counted;

/// No report of a packing is larger.
const MOST_BYTES: u64 = 1 << 32;

impl Placement {
    /// `count` pieces of an `item` in one of its options. Both are positions, from 0.
    pub fn new(item: usize, option: usize, count: u64) -> Self {
        Self { item, option, count }
    }
}

impl Packing {
    /// Checks a packing of your own. Each of `patterns` is the position of a bin type, the number
    /// of such bins, and what each of them holds.
    ///
    /// # Errors
    ///
    /// [`NoPacking`](crate::ErrorKind::NoPacking) if it names what `instance` lacks or breaks one
    /// of its rules. The message says which.
    pub fn new(
        instance: &Instance,
        patterns: impl IntoIterator<Item = (usize, u64, Vec<Placement>)>,
    ) -> Result<Self> {
        instance.validate()?;
        let used = patterns.into_iter().enumerate().filter(|(_, pattern)| pattern.1 > 0);
        let batches = used.map(|(at, (bin, count, items))| {
            batch(instance, bin, count, items).map_err(|cause| {
                CheckFailure::Invalid(format!("pattern {} {cause}", at + 1)).refusal()
            })
        });
        check(instance, batches.collect::<Result<_>>()?).map_err(CheckFailure::refusal)
    }

    /// As [`Packing::new`], for a job of sheets. Each of `patterns` is the position of a bin type,
    /// the number of such sheets, and where the pieces lie on each.
    ///
    /// # Errors
    ///
    /// As for [`Packing::new`], and [`Usage`](crate::ErrorKind::Usage) if the bins are no sheets.
    pub fn of_sheets(
        instance: &Instance,
        patterns: impl IntoIterator<Item = (usize, u64, Vec<PlacedPiece>)>,
    ) -> Result<Self> {
        instance.validate()?;
        if !instance.is_sheets() {
            return Err(Error::usage("only the pieces on a sheet have places"));
        }
        let used = patterns.into_iter().enumerate().filter(|(_, pattern)| pattern.1 > 0);
        let batches = used.map(|(at, (bin, count, layout))| {
            let batch = batch(instance, bin, count, contents(instance, &layout)?);
            let batch =
                batch.map_err(|it| CheckFailure::Invalid(format!("pattern {} {it}", at + 1)))?;
            Ok(Batch { layout, ..batch })
        });
        let batches = batches.collect::<Result<_, _>>();
        batches.and_then(|batches| check(instance, batches)).map_err(CheckFailure::refusal)
    }

    /// Reads the `patterns` of a JSON report, which may be gzipped, and checks them as
    /// [`Packing::new`] does. Of sheets it reads each `layout`. `-` is standard input.
    ///
    /// # Errors
    ///
    /// As for [`Packing::new`], and [`Input`](crate::ErrorKind::Input) if the file is no such report.
    pub fn open(instance: &Instance, path: impl AsRef<Path>) -> Result<Self> {
        let source = Source::open(path.as_ref(), MOST_BYTES)?;
        Self::from_report(instance, &source.text).map_err(|error| error.in_file(&source.name))
    }

    /// As [`Packing::open`], for the text of such a file.
    pub fn from_report(instance: &Instance, json: &str) -> Result<Self> {
        if instance.is_sheets() {
            let sheets = patterns_of(json, SHEETS_LAYOUT, |it: GivenSheet| it.positions(instance))?;
            return Self::of_sheets(instance, sheets);
        }
        Self::new(instance, patterns_of(json, LAYOUT, |it: GivenPattern| it.positions(instance))?)
    }
}

/// Checks each of arcpack's own `bins` by itself, as type and contents. Demands and stock are left
/// out, since they bear only on a whole packing.
pub(crate) fn check_each_bin<'a>(
    instance: &Instance,
    bins: impl Iterator<Item = (usize, &'a [Placement])>,
) -> Result<()> {
    // In a partial job, using none of these bins is a packing.
    let batches =
        bins.map(|(bin, items)| Batch { bin, count: 0, items: items.to_vec(), layout: Vec::new() });
    let partial = Instance { partial: true, ..instance.clone() };
    check(&partial, batches.collect()).map(drop).map_err(CheckFailure::of_our_own)
}

/// Bins as the check takes them, or what they name that `instance` lacks.
fn batch(
    instance: &Instance,
    bin: usize,
    count: u64,
    placements: Vec<Placement>,
) -> Result<Batch, String> {
    let within = |at: usize, count: usize, noun: &str, owner: &dyn Fn() -> String| match at < count
    {
        true => Ok(()),
        false => Err(format!(
            "has {noun} {}, but {} has {}",
            at as u128 + 1,
            owner(),
            counted(count, noun)
        )),
    };
    let whole = || "the instance".to_owned();
    let words = instance.plain_wording();
    within(bin, instance.bins.len(), words.bin_type, &whole)?;
    let mut pieces = BTreeMap::<_, u64>::new();
    for Placement { item, option, count } in placements.into_iter().filter(|it| it.count > 0) {
        within(item, instance.items.len(), words.item, &whole)?;
        within(option, instance.items[item].options.len(), "option", &|| {
            instance.item_title(item)
        })?;
        let total = pieces.entry((item, option)).or_default();
        *total = total.saturating_add(count);
    }
    let items = pieces.into_iter().map(|((item, option), count)| Placement { item, option, count });
    Ok(Batch { bin, count, items: items.collect(), layout: Vec::new() })
}

const LAYOUT: &str = r#"give what `--format json` writes, or at least {"patterns": [{"bin": 1, "count": 1, "items": [{"item": 1, "option": 1, "count": 1}]}]}, counting from 1"#;

const SHEETS_LAYOUT: &str = r#"give what `--format json` writes, or at least {"patterns": [{"bin": 1, "count": 1, "layout": [{"item": 1, "x": 0, "y": 0, "length": 600, "width": 400}]}]}, counting from 1"#;

/// The patterns of a report, each as `read` makes it. `help` describes a report.
fn patterns_of<G: DeserializeOwned, P>(
    json: &str,
    help: &str,
    read: impl Fn(G) -> Result<P, String>,
) -> Result<Vec<P>> {
    let report: JsonReport<G> = serde_json::from_str(json).map_err(|cause| {
        Error::input(format!("this is no JSON report of a packing: {cause}"))
            .on_line(cause.line())
            .help(help)
    })?;
    let patterns = report.patterns.into_iter().enumerate().map(|(at, pattern)| {
        read(pattern)
            .map_err(|cause| Error::input(format!("pattern {} {cause}", at + 1)).help(help))
    });
    patterns.collect()
}

/// The fields of a report that state its packing. All others follow from these.
#[derive(Deserialize)]
struct JsonReport<G> {
    patterns: Vec<G>,
}

#[derive(Deserialize)]
struct GivenSheet {
    bin: Option<usize>,
    count: Option<u64>,
    layout: Vec<GivenPiece>,
}

/// Its numbers stay text, so that no float rounds them.
#[derive(Deserialize)]
struct GivenPiece {
    item: usize,
    x: Box<RawValue>,
    y: Box<RawValue>,
    length: Box<RawValue>,
    width: Box<RawValue>,
}

impl GivenSheet {
    fn positions(self, instance: &Instance) -> Result<(usize, u64, Vec<PlacedPiece>), String> {
        let exact = |text: &RawValue| {
            number::parse(text.get()).map_err(|_| format!("has {text} for a length"))
        };
        let pieces = self.layout.iter().map(|GivenPiece { item, x, y, length, width }| {
            let item = position("item", Some(*item), 0)?;
            Ok(PlacedPiece::new(item, [exact(x)?, exact(y)?], [exact(length)?, exact(width)?]))
        });
        let pieces = pieces.collect::<Result<_, String>>()?;
        Ok((position("bin", self.bin, instance.bins.len())?, self.count.unwrap_or(1), pieces))
    }
}

/// What a report counts from 1, from 0. It may be left out unless there are several `choices`.
fn position(field: &str, number: Option<usize>, choices: usize) -> Result<usize, String> {
    match number {
        Some(0) => Err(format!("has `{field}` 0, but reports count from 1")),
        Some(number) => Ok(number - 1),
        None if choices > 1 => Err(format!("does not say which `{field}` of {choices} it uses")),
        None => Ok(0),
    }
}

#[derive(Deserialize)]
struct GivenPattern {
    bin: Option<usize>,
    count: Option<u64>,
    items: Vec<GivenPlacement>,
}

#[derive(Deserialize)]
struct GivenPlacement {
    item: usize,
    option: Option<usize>,
    count: Option<u64>,
}

impl GivenPattern {
    /// The pattern, counting from 0. A bin type or an option may be left out if there is only one.
    fn positions(self, instance: &Instance) -> Result<(usize, u64, Vec<Placement>), String> {
        let placements = self.items.into_iter().map(|GivenPlacement { item, option, count }| {
            let item = position("item", Some(item), 0)?;
            let options = instance.items.get(item).map_or(0, |item| item.options.len());
            Ok(Placement::new(item, position("option", option, options)?, count.unwrap_or(1)))
        });
        let placements = placements.collect::<Result<_, String>>()?;
        Ok((position("bin", self.bin, instance.bins.len())?, self.count.unwrap_or(1), placements))
    }
}
