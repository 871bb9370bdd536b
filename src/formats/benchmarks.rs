//! The layouts of the field's benchmark collections: BPPLIB, OR-Library and variable-sized bins.
//!
//! Unlike in `.vbp`, lines count here. They are what tells a list of weights from a list of
//! weights and demands. Equal weights add up to one item.

use std::collections::HashMap;
use std::ops::Range;

use rust_decimal::Decimal;

use crate::error::{Error, Result, message, option};
use crate::instance::reading::Reading;
use crate::instance::validate::Subject;
use crate::instance::{Bin, Item, limits, number};
use crate::io::source::Source;
use crate::text::{counted, nearest};

/// `item-count ⏎ capacity ⏎ (weight ⏎)*`
pub(crate) fn read_bpp(source: &Source) -> Result<Reading> {
    read_bpplib(source, Lines::weight)
}

/// `item-count ⏎ capacity ⏎ (weight demand ⏎)*`
pub(crate) fn read_csp(source: &Source) -> Result<Reading> {
    read_bpplib(source, Lines::weight_and_demand)
}

fn read_bpplib<'a>(source: &'a Source, row: Row<'a>) -> Result<Reading> {
    let (mut lines, mut reading) = (Lines::new(source), Reading::default());
    let items = lines.promise(limits::ITEMS, "item")?;
    let [capacity] = lines.fields("the capacity")?;
    add_bin(&mut reading, Bin::new([lines.decimal(capacity, "the capacity")?]), lines.span());
    read_items(&mut lines, &items, row, &mut reading)?;
    lines.finish(&items)?;
    Ok(reading)
}

/// `bin-type-count ⏎ (capacity quantity cost ⏎)* item-count ⏎ (weight demand ⏎)*`
pub(crate) fn read_vsbpp(source: &Source) -> Result<Reading> {
    let (mut lines, mut reading) = (Lines::new(source), Reading::default());
    let bins = lines.promise(limits::BIN_TYPES, "bin type")?;
    for found in 0..bins.count {
        lines.ensure_more(&bins, found)?;
        let [capacity, quantity, cost] = lines.fields("a capacity, a quantity and a cost")?;
        let bin = Bin::new([lines.decimal(capacity, "the capacity")?])
            .with_quantity(lines.natural(quantity, "the quantity")?)
            .with_cost(lines.decimal(cost, "the cost")?);
        add_bin(&mut reading, bin, lines.span());
    }
    let items = lines.promise(limits::ITEMS, "item")?;
    read_items(&mut lines, &items, Lines::weight_and_demand, &mut reading)?;
    lines.finish(&items)?;
    Ok(reading)
}

/// The instance called `pick`, which a file of one instance does not need.
pub(crate) fn read_orlib(source: &Source, pick: Option<&str>) -> Result<Reading> {
    let mut chosen = None;
    let names = each_orlib(source, |name, reading| {
        if pick.is_none_or(|pick| pick == name) {
            chosen = Some(reading);
        }
    })?;
    let range = match &names[..] {
        [first, .., last] => format!("{}, {first} to {last}", counted(names.len(), "instance")),
        _ => format!("only {}", names.concat()),
    };
    let error = match (chosen, pick) {
        (Some(reading), _) if pick.is_some() || names.len() == 1 => return Ok(reading),
        (_, None) => Error::usage(format!("the file holds {range}"))
            .help(message!("choose one, as in {}", option("pick").set_to(&names[0]))),
        (_, Some(pick)) => {
            let near = nearest(pick, names.iter().map(String::as_str)).unwrap_or(&names[0]);
            Error::usage(format!("no instance is called {pick}; the file holds {range}"))
                .help(message!("choose one, as in {}", option("pick").set_to(near)))
        }
    };
    Err(error.in_file(&source.name))
}

pub(crate) fn orlib_names(source: &Source) -> Result<Vec<String>> {
    each_orlib(source, |_, _| {})
}

/// `instance-count ⏎ (name ⏎ capacity item-count best-known ⏎ (weight ⏎)*)+`; returns the names.
fn each_orlib(source: &Source, mut visit: impl FnMut(&str, Reading)) -> Result<Vec<String>> {
    let mut lines = Lines::new(source);
    let instances = lines.promise(limits::ITEMS, "instance")?;
    if instances.count == 0 {
        return Err(source.error_at(instances.span, "the file holds no instance"));
    }
    let (mut names, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for found in 0..instances.count {
        lines.ensure_more(&instances, found)?;
        let name = lines.next_line();
        if !seen.insert(name) {
            return Err(source.error_at(lines.span(), format!("two instances are called {name}")));
        }
        let mut reading = Reading::default();
        reading.instance.name = Some(name.into());
        let [capacity, count, _] = lines.fields("a capacity, an item count and a bin count")?;
        add_bin(&mut reading, Bin::new([lines.decimal(capacity, "the capacity")?]), lines.span());
        let items = lines.promise_in(count, limits::ITEMS, "item")?;
        read_items(&mut lines, &items, Lines::weight, &mut reading)?;
        visit(name, reading);
        names.push(name.to_owned());
    }
    lines.finish(&instances)?;
    Ok(names)
}

fn add_bin(reading: &mut Reading, bin: Bin, span: Range<usize>) {
    reading.places.push((Subject::Bin(reading.instance.bins.len()), span));
    reading.instance.bins.push(bin);
}

/// Takes the weight and the demand of one line.
type Row<'a> = fn(&mut Lines<'a>) -> Result<(Decimal, u64)>;

fn read_items<'a>(
    lines: &mut Lines<'a>,
    promise: &Promise,
    row: Row<'a>,
    reading: &mut Reading,
) -> Result<()> {
    let items = &mut reading.instance.items;
    let mut positions = HashMap::new();
    let tally = lines.source.control.tally("reading the instance", lines.source.text.len());
    for found in 0..promise.count {
        lines.ensure_more(promise, found)?;
        let (weight, demand) = row(lines)?;
        tally.add(lines.span().end, 0)?;
        let position = *positions.entry(weight).or_insert(items.len());
        if position == items.len() {
            items.push(Item::new([weight], 0));
            // A hash table has up to three slots for each entry while it grows.
            let beside = size_of::<(Subject, Range<usize>)>() + 3 * size_of::<(Decimal, usize)>();
            tally.add(0, items[position].memory() + beside)?;
            reading.places.push((Subject::Item(position), lines.span()));
        }
        items[position].demand = items[position].demand.saturating_add(demand);
    }
    Ok(())
}

/// A count that the file states, and where.
struct Promise {
    count: usize,
    noun: &'static str,
    span: Range<usize>,
}

/// The lines of a file that are not blank.
struct Lines<'a> {
    source: &'a Source,
    /// The line most recently taken, trimmed.
    last: &'a str,
    rest: &'a str,
}

impl<'a> Lines<'a> {
    fn new(source: &'a Source) -> Self {
        Self { source, last: &source.text[..0], rest: source.text.trim_start() }
    }

    fn span(&self) -> Range<usize> {
        self.source.span_of(self.last)
    }

    fn next_line(&mut self) -> &'a str {
        let (line, rest) = self.rest.split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
        (self.last, self.rest) = (line.trim_end(), rest.trim_start());
        self.last
    }

    /// Takes a line of exactly `N` words, which `what` describes.
    fn fields<const N: usize>(&mut self, what: &str) -> Result<[&'a str; N]> {
        if self.rest.is_empty() {
            let message = format!("the file ends where {what} should follow");
            return Err(self.source.error_at(self.span(), message));
        }
        let words: Vec<&str> = self.next_line().split_whitespace().take(N + 1).collect();
        words.try_into().map_err(|_| {
            self.source.error_at(self.span(), format!("expected a line with just {what}"))
        })
    }

    fn weight(&mut self) -> Result<(Decimal, u64)> {
        let [weight] = self.fields("a weight")?;
        Ok((self.decimal(weight, "the weight")?, 1))
    }

    fn weight_and_demand(&mut self) -> Result<(Decimal, u64)> {
        let [weight, demand] = self.fields("a weight and a demand")?;
        Ok((self.decimal(weight, "the weight")?, self.natural(demand, "the demand")?))
    }

    fn decimal(&self, word: &str, what: &str) -> Result<Decimal> {
        number::parse(word).map_err(|fault| self.refuse(word, fault.error(what, word)))
    }

    fn natural(&self, word: &str, what: &str) -> Result<u64> {
        let number = number::parse(word).and_then(number::natural);
        number.map_err(|fault| self.refuse(word, fault.error(what, word)))
    }

    fn refuse(&self, word: &str, error: Error) -> Error {
        self.source.locate(self.source.span_of(word), error)
    }

    /// Takes a line that holds a count of at most `limit`.
    fn promise(&mut self, limit: usize, noun: &'static str) -> Result<Promise> {
        let [count] = self.fields(&format!("the number of {noun}s"))?;
        self.promise_in(count, limit, noun)
    }

    fn promise_in(&self, word: &str, limit: usize, noun: &'static str) -> Result<Promise> {
        let count = self.natural(word, &format!("the number of {noun}s"))?;
        limits::at_most(limit, count, &format!("{noun}s")).map_err(|it| self.refuse(word, it))?;
        Ok(Promise { count: count as usize, noun, span: self.source.span_of(word) })
    }

    /// Fails if the file ends after only `found` of what it promised.
    fn ensure_more(&self, promise: &Promise, found: usize) -> Result<()> {
        if !self.rest.is_empty() {
            return Ok(());
        }
        let promised = counted(promise.count, promise.noun);
        let message = format!("the file promises {promised} but holds {found}");
        let error = self.source.error_at(promise.span.clone(), message);
        Err(error.help("correct the count, or add what is missing"))
    }

    /// Fails if the file goes on after all that it promised.
    fn finish(&mut self, promise: &Promise) -> Result<()> {
        if self.next_line().is_empty() {
            return Ok(());
        }
        let promised = counted(promise.count, promise.noun);
        let message = format!("the file promises {promised}, but more lines follow");
        let error = self.source.error_at(self.span(), message);
        Err(error.help("correct the count, or remove what is left over"))
    }
}
