//! Files of bare numbers, read by a description of what each number is.
//!
//! `items / capacity / (size demand /)*` describes BPPLIB's cutting stock files. The option
//! `numbers` takes a user's own description, and [`benchmarks`](super::benchmarks) has the built-in
//! ones.

mod description;

use std::collections::HashMap;
use std::ops::Range;

use rust_decimal::Decimal;

pub(super) use self::description::NumberLayout;
use self::description::{Clause, Keyword, NumberOwner, Sequence};
use crate::control::{Control, Tally};
use crate::error::{Error, Result};
use crate::instance::reading::Reading;
use crate::instance::validate::Subject;
use crate::instance::{Bin, Item, limits, number};
use crate::io::source::Source;
use crate::text::counted;

/// Reads a file that holds one instance, and nothing after it.
pub(super) fn read(source: &Source, description: &NumberLayout) -> Result<Reading> {
    let mut scanner = Scanner::new(source, 0, &source.control);
    let (reading, last_count) = scanner.instance(description)?;
    scanner.finish(last_count.as_ref()).map(|()| reading)
}

/// A position in a file.
pub(super) struct Scanner<'a> {
    source: &'a Source,
    control: &'a Control,
    /// Of the current instance.
    tally: Tally<'a>,
    /// The text most recently taken, which errors quote.
    last: &'a str,
    rest: &'a str,
}

/// A number of things that the file states, and where.
#[derive(Clone)]
pub(super) struct StatedCount {
    pub count: usize,
    noun: &'static str,
    span: Range<usize>,
}

/// A word of the file, with its meaning and the position of its bin type or item.
#[derive(Clone, Copy)]
struct PlacedWord<'a> {
    index: usize,
    word: Keyword,
    text: &'a str,
}

/// What has been taken of one instance. Its sizes may all come before its demands, so the items
/// are put together only at the end.
#[derive(Default)]
struct Taken<'a> {
    name: Option<&'a str>,
    dimensions: usize,
    max_classes: Option<u64>,
    balance: Option<u64>,
    /// By [`NumberOwner`].
    counts: [Option<StatedCount>; 2],
    /// By [`NumberOwner`].
    entries: [Vec<PlacedWord<'a>>; 2],
}

impl<'a> Scanner<'a> {
    /// A scanner at the byte `start`.
    pub fn new(source: &'a Source, start: usize, control: &'a Control) -> Self {
        let (tally, rest) = (control.tally("reading the instance", 0), &source.text[start..]);
        Self { source, control, tally, last: &rest[..0], rest }
    }

    /// Takes an instance. With it comes the count of its last repetition, if that has one.
    pub fn instance(
        &mut self,
        description: &NumberLayout,
    ) -> Result<(Reading, Option<StatedCount>)> {
        self.tally = self.control.tally("reading the instance", self.source.text.len());
        let (mut taken, mut last_count) = (Taken::default(), None);
        for step in &description.steps {
            last_count = match step {
                Clause::Once(run) => self.run(run, None, &mut taken).map(|()| None)?,
                Clause::Repeat { owner, runs, ends_with_line } => {
                    self.repeat(*owner, runs, *ends_with_line, &mut taken)?
                }
            };
        }
        Ok((self.assemble(taken)?, last_count))
    }

    fn repeat(
        &mut self,
        owner: Option<NumberOwner>,
        runs: &[Sequence],
        ends_with_line: bool,
        taken: &mut Taken<'a>,
    ) -> Result<Option<StatedCount>> {
        let stated = owner.and_then(|owner| taken.counts[owner as usize].clone());
        let mut index = 0;
        loop {
            match &stated {
                Some(stated) if index == stated.count => return Ok(Some(stated.clone())),
                Some(stated) => self.ensure_more(stated, index)?,
                None if self.is_at_end() => break,
                None if ends_with_line && index > 0 && self.is_at_line_end() => break,
                None => {}
            }
            runs.iter().try_for_each(|run| self.run(run, owner.map(|it| (it, index)), taken))?;
            index += 1;
        }
        // A later repetition over the same things must be as long.
        if let Some(owner) = owner {
            let count = StatedCount { count: index, noun: owner.noun(), span: self.span() };
            taken.counts[owner as usize] = Some(count);
        }
        Ok(None)
    }

    /// Takes the words of `run`, for the bin type or item `within` which it is repeated.
    fn run(
        &mut self,
        run: &Sequence,
        within: Option<(NumberOwner, usize)>,
        taken: &mut Taken<'a>,
    ) -> Result<()> {
        let mut is_first = true;
        for (at, &(word, is_per_dimension)) in run.words.iter().enumerate() {
            for _ in 0..if is_per_dimension { taken.dimensions } else { 1 } {
                if run.is_line && !is_first && self.is_at_line_end() {
                    return Err(self.not_the_line(run));
                }
                if self.is_at_end() {
                    return Err(
                        self.error(format!("the file ends where {} should follow", word.noun()))
                    );
                }
                is_first = false;
                let is_rest_of_line =
                    word == Keyword::Name && run.is_line && at + 1 == run.words.len();
                let text =
                    self.take(|c| if is_rest_of_line { c == '\n' } else { c.is_whitespace() });
                self.note(word, text, within, taken)?;
            }
        }
        if run.is_line && !self.is_at_line_end() { Err(self.not_the_line(run)) } else { Ok(()) }
    }

    fn note(
        &self,
        word: Keyword,
        text: &'a str,
        within: Option<(NumberOwner, usize)>,
        taken: &mut Taken<'a>,
    ) -> Result<()> {
        match (word, within) {
            (Keyword::Skip, _) => {}
            (Keyword::Name, None) => taken.name = Some(text),
            (Keyword::MaxClasses, _) => taken.max_classes = Some(self.natural(text, word.noun())?),
            (Keyword::Balance, _) => taken.balance = Some(self.natural(text, word.noun())?),
            (Keyword::Count(owner), _) => {
                taken.counts[owner as usize] =
                    Some(self.count(text, owner.limit(), owner.noun())?);
            }
            (Keyword::Dimensions, _) => {
                match self.count(text, limits::DIMENSIONS, "dimension")?.count {
                    0 => return Err(self.error("the number of dimensions is 0".into())),
                    count => taken.dimensions = count,
                }
            }
            _ => {
                let (owner, index) = within.unwrap_or((NumberOwner::Bin, 0));
                if index == owner.limit() {
                    let refusal = limits::one_more(index, index, &format!("{}s", owner.noun()));
                    return refusal.map_err(|error| self.locate(text, error));
                }
                taken.entries[owner as usize].push(PlacedWord { index, word, text });
            }
        }
        self.tally.add(self.span().end, size_of::<PlacedWord>())
    }

    /// Puts the bin types and the items together. Items of one name, size and class add up to one.
    fn assemble(&self, taken: Taken) -> Result<Reading> {
        let has_bin_count = taken.counts[NumberOwner::Bin as usize].is_some();
        let Taken { name, max_classes, balance, entries: [mut of_bins, mut of_items], .. } = taken;
        let mut reading = Reading::default();
        let Reading { instance, places, .. } = &mut reading;
        (instance.name, instance.merge) = (name.map(String::from), true);
        (instance.max_classes, instance.balance) = (max_classes, balance);
        of_bins.sort_by_key(|entry| entry.index);
        of_items.sort_by_key(|entry| entry.index);
        for entries in of_bins.chunk_by(|a, b| a.index == b.index) {
            let mut bin = Bin::new(self.vector(entries, Keyword::Capacity)?);
            for entry in entries {
                match entry.word {
                    Keyword::Name => bin.name = Some(entry.text.into()),
                    Keyword::Cost => bin.cost = self.decimal(entry)?,
                    Keyword::Quantity => {
                        bin.quantity = Some(self.natural(entry.text, "the quantity")?)
                    }
                    _ => {}
                }
            }
            places.push((Subject::Bin(instance.bins.len()), self.source.span_of(entries[0].text)));
            instance.bins.push(bin);
        }
        instance.bins.extend(of_bins.is_empty().then(Bin::unbounded).filter(|_| !has_bin_count));
        let mut positions = HashMap::new();
        for entries in of_items.chunk_by(|a, b| a.index == b.index) {
            let text_of = |word| entries.iter().find(|it| it.word == word).map(|it| it.text);
            let (name, size) = (text_of(Keyword::Name), self.vector(entries, Keyword::Size)?);
            let demand =
                text_of(Keyword::Demand).map_or(Ok(1), |it| self.natural(it, "the demand"))?;
            let (key, next, mut kept) =
                ((name, size, text_of(Keyword::Class)), instance.items.len(), 0);
            let position = *positions.entry(key).or_insert_with_key(|(name, size, class)| {
                let mut item = Item::new(size.clone(), 0);
                (item.name, item.class) = (name.map(String::from), class.map(String::from));
                // The hash table and the places take about as much again.
                kept = 2 * item.memory();
                instance.items.push(item);
                places.push((Subject::Item(next), self.source.span_of(entries[0].text)));
                next
            });
            instance.items[position].demand =
                instance.items[position].demand.saturating_add(demand);
            self.tally.add(0, kept)?;
        }
        Ok(reading)
    }

    fn vector(&self, entries: &[PlacedWord], word: Keyword) -> Result<Vec<Decimal>> {
        entries.iter().filter(|entry| entry.word == word).map(|it| self.decimal(it)).collect()
    }

    fn decimal(&self, &PlacedWord { word, text, .. }: &PlacedWord) -> Result<Decimal> {
        number::parse(text).map_err(|fault| self.locate(text, fault.error(word.noun(), text)))
    }

    fn natural(&self, text: &str, what: &str) -> Result<u64> {
        let number = number::parse(text).and_then(number::natural);
        number.map_err(|fault| self.locate(text, fault.error(what, text)))
    }

    fn count(&self, text: &str, limit: usize, noun: &'static str) -> Result<StatedCount> {
        let count = self.natural(text, &format!("the number of {noun}s"))?;
        limits::at_most(limit, count, &format!("{noun}s")).map_err(|it| self.locate(text, it))?;
        Ok(StatedCount { count: count as usize, noun, span: self.source.span_of(text) })
    }

    /// Takes a line that holds a count of at most `limit`.
    pub fn count_line(&mut self, limit: usize, noun: &'static str) -> Result<StatedCount> {
        let text = self.take(|c| c == '\n');
        self.count(text, limit, noun)
    }

    /// The next line that is not blank.
    pub fn peek_line(&self) -> &'a str {
        self.rest.trim_start().lines().next().unwrap_or_default()
    }

    /// Takes the text from the next word up to a character that `ends` it.
    fn take(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest.trim_start();
        let (text, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        (self.last, self.rest) = (text.trim_end(), rest);
        self.last
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.trim_start().is_empty()
    }

    fn is_at_line_end(&self) -> bool {
        self.rest.chars().find(|&c| c == '\n' || !c.is_whitespace()).is_none_or(|c| c == '\n')
    }

    /// Fails if the file ends after only `found` of what it has `stated`.
    pub fn ensure_more(&self, stated: &StatedCount, found: usize) -> Result<()> {
        if !self.is_at_end() {
            return Ok(());
        }
        let message = format!("the file promises {} but holds {found}", stated.things());
        let error = self.source.error_at(stated.span.clone(), message);
        Err(error.help("correct the count, or add what is missing"))
    }

    /// Fails if the file goes on after all that it has `stated`.
    pub fn finish(&mut self, stated: Option<&StatedCount>) -> Result<()> {
        if self.take(|c| c == '\n').is_empty() {
            return Ok(());
        }
        Err(match stated {
            Some(stated) => self
                .error(format!("the file promises {}, but more follows", stated.things()))
                .help("correct the count, or remove what is left over"),
            None => self.error("the file goes on where its description ends".into()),
        })
    }

    fn not_the_line(&self, run: &Sequence) -> Error {
        let nouns: Vec<&str> = run.words.iter().map(|(word, _)| word.noun()).collect();
        self.error(match &nouns[..] {
            [] => "expected the end of the line".into(),
            _ => format!("expected a line with just {}", nouns.join(" and ")),
        })
    }

    fn span(&self) -> Range<usize> {
        self.source.span_of(self.last)
    }

    fn error(&self, message: String) -> Error {
        self.source.error_at(self.span(), message)
    }

    fn locate(&self, text: &str, error: Error) -> Error {
        self.source.locate(self.source.span_of(text), error)
    }
}

impl StatedCount {
    fn things(&self) -> String {
        counted(self.count, self.noun)
    }
}
