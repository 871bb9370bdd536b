//! The benchmark layouts with conflicts: Muritiba's for bin packing, and DIMACS graphs.
//!
//! Both number their items from 1, and those numbers become the items' names.

use hashbrown::HashSet;
use rust_decimal::Decimal;

use crate::control::Tally;
use crate::error::{Error, Result};
use crate::instance::reading::Reading;
use crate::instance::validate::Subject;
use crate::instance::{Bin, Item, limits, number};
use crate::io::source::Source;
use crate::text::counted;

/// With fewer numbered lines than this, the numbers may as well be sizes.
const TELLING_ITEMS: usize = 10;

/// Whether `text` starts as Muritiba's files do.
///
/// Lines of one length are not enough, since a third number may be a demand.
pub(super) fn is_bppc(text: &str) -> bool {
    let mut lines = lines(text).map(str::split_whitespace);
    let has_head = lines.next().is_some_and(|head| head.count() == 2);
    let is_numbered = (1..=TELLING_ITEMS)
        .zip(lines.clone())
        .all(|(number, mut words)| words.next().is_some_and(|word| word.parse() == Ok(number)));
    let mut widths = lines.map(Iterator::count);
    let first = widths.next();
    has_head
        && is_numbered
        && (widths.clone().any(|width| Some(width) != first)
            || first == Some(2) && widths.count() + 1 >= TELLING_ITEMS)
}

/// Whether `text` also has too many numbered lines to be anything else.
pub(super) fn is_surely_bppc(text: &str) -> bool {
    lines(text).nth(TELLING_ITEMS).is_some() && is_bppc(text)
}

/// Whether the first line of `text` that is no comment opens a DIMACS graph.
pub(super) fn is_col(text: &str) -> bool {
    lines(text).find(|line| !is_comment(line)).is_some_and(|line| counts_of_graph(line).is_some())
}

/// Bin packing with conflicts, as Muritiba, Iori, Malaguti and Toth (2010) distribute it.
///
/// `items capacity ⏎ (number size other-number* ⏎)*`
pub(super) fn read_bppc(source: &Source) -> Result<Reading> {
    let (mut job, mut lines) = (ConflictJob::new(source), lines(&source.text));
    let head = lines.next().unwrap_or(&source.text);
    let [count, capacity] = head.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(
            job.error(head, "expected a line with just the number of items and the capacity")
        );
    };
    let items = job.count(count, "item", "items")?;
    job.add_bin(Bin::new([job.decimal(capacity, "the capacity")?]), capacity);
    for item in 0..items {
        let Some(line) = lines.next() else {
            let message = format!("the file promises {} but holds {item}", counted(items, "item"));
            return Err(job
                .error(count, message)
                .help("correct the count, or add what is missing"));
        };
        let mut words = line.split_whitespace();
        let (Some(own), Some(size)) = (words.next(), words.next()) else {
            return Err(job.error(line, "expected an item's number, its size and its conflicts"));
        };
        if job.position(own, items, "item")? != item {
            return Err(job.error(own, format!("expected item {}, found {own}", item + 1)));
        }
        job.add_item(job.decimal(size, "the size")?, size)?;
        for other in words {
            job.add_conflict(item, job.position(other, items, "item")?, other)?;
        }
    }
    match lines.next() {
        None => Ok(job.reading),
        Some(line) => Err(job
            .error(line, format!("the file promises {}, but more follows", counted(items, "item")))
            .help("correct the count, or remove what is left over")),
    }
}

/// A graph to colour: each vertex is a piece of size 1, and a bin is a colour that has room for all.
///
/// `p edge vertices edges ⏎ (e vertex vertex ⏎)*`, with comments after a `c` on any line.
pub(super) fn read_col(source: &Source) -> Result<Reading> {
    let mut job = ConflictJob::new(source);
    let mut lines = lines(&source.text).filter(|line| !is_comment(line));
    let head = lines.next().unwrap_or(&source.text);
    let Some([count, stated]) = counts_of_graph(head) else {
        return Err(job.error(head, "expected `p edge` and the numbers of vertices and edges"));
    };
    let vertices = job.count(count, "vertex", "vertices")?;
    job.add_bin(Bin::new([vertices as u64]).named("colour"), count);
    (0..vertices).try_for_each(|_| job.add_item(Decimal::ONE, count))?;
    let (mut listed, mut loops) = (0, HashSet::new());
    for line in lines {
        let mut words = line.split_whitespace();
        let [Some("e"), Some(first), Some(second), None] = [(); 4].map(|()| words.next()) else {
            return Err(job
                .error(line, "expected `e` and the two ends of an edge")
                .help("graphs with weights on their vertices or edges are not read"));
        };
        listed += 1;
        match [job.position(first, vertices, "vertex")?, job.position(second, vertices, "vertex")?]
        {
            [a, b] if a == b => _ = loops.insert(a),
            [a, b] => job.add_conflict(a, b, line)?,
        }
    }
    // A file may list each edge from both ends, and may count it once or twice either way.
    let edges = job.reading.instance.conflicts.len() + loops.len();
    let promised = job.natural(stated, "the number of edges")?;
    if ![listed, edges, 2 * edges].map(|count| count as u64).contains(&promised) {
        let message = format!("the file promises {} but holds {listed}", counted(promised, "edge"));
        return Err(job.error(stated, message).help("correct the count, or the edges"));
    }
    if !loops.is_empty() {
        let loops = counted(loops.len(), "edge");
        let notice = format!("{}: skipped {loops} from a vertex to itself", source.name);
        job.reading.notices.push(notice.into());
    }
    Ok(job.reading)
}

/// The lines that are not blank.
fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}

fn is_comment(line: &str) -> bool {
    line.starts_with('c')
}

/// The numbers of vertices and edges, if `line` states them. Collections differ in the second word.
fn counts_of_graph(line: &str) -> Option<[&str; 2]> {
    match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["p", "edge" | "edges" | "col", vertices, edges] => Some([vertices, edges]),
        _ => None,
    }
}

/// A job as far as it is read. Each `text` is the part of the file that an error quotes.
struct ConflictJob<'a> {
    source: &'a Source,
    tally: Tally<'a>,
    reading: Reading,
    /// The conflicts so far, with the lower item first. It stays empty while they ascend.
    known: HashSet<(u32, u32)>,
}

impl<'a> ConflictJob<'a> {
    fn new(source: &'a Source) -> Self {
        let mut reading = Reading::default();
        reading.instance.merge = true;
        let tally = source.control.tally("reading the instance", source.text.len());
        Self { source, tally, reading, known: HashSet::new() }
    }

    fn add_bin(&mut self, bin: Bin, text: &str) {
        self.reading.places.push((Subject::Bin(0), self.source.span_of(text)));
        self.reading.instance.bins.push(bin);
    }

    fn add_item(&mut self, size: Decimal, text: &str) -> Result<()> {
        let (items, span) = (&mut self.reading.instance.items, self.source.span_of(text));
        let item = Item::new([size], 1).named((items.len() + 1).to_string());
        self.tally.add(span.end, item.memory() + size_of_val(&self.reading.places[0]))?;
        self.reading.places.push((Subject::Item(items.len()), span));
        items.push(item);
        Ok(())
    }

    /// A conflict that is listed again counts once.
    fn add_conflict(&mut self, a: usize, b: usize, text: &str) -> Result<()> {
        if a == b {
            return Err(self.error(text, format!("item {} conflicts with itself", a + 1)));
        }
        let (span, conflict) = (self.source.span_of(text), (a.min(b), a.max(b)));
        if !self.is_new(conflict) {
            return self.tally.work(span.end, 0);
        }
        let conflicts = &mut self.reading.instance.conflicts;
        limits::one_more(limits::CONFLICTS, conflicts.len(), "conflicts")
            .map_err(|error| self.source.locate(span.clone(), error))?;
        conflicts.push(conflict);
        self.tally.add(span.end, 2 * size_of_val(&conflict))
    }

    fn is_new(&mut self, conflict: (usize, usize)) -> bool {
        let narrow = |&(a, b): &(usize, usize)| (a as u32, b as u32);
        let earlier = &self.reading.instance.conflicts;
        if self.known.is_empty() {
            if earlier.last() < Some(&conflict) {
                return true;
            }
            self.known.extend(earlier.iter().map(narrow));
        }
        self.known.insert(narrow(&conflict))
    }

    /// The position of the one of `count` things that has the number `text`.
    fn position(&self, text: &str, count: usize, noun: &str) -> Result<usize> {
        match text.parse::<usize>() {
            Ok(number) if (1..=count).contains(&number) => Ok(number - 1),
            _ => Err(self.error(text, format!("there is no {noun} {text}; they are 1 to {count}"))),
        }
    }

    fn count(&self, text: &str, noun: &str, plural: &str) -> Result<usize> {
        match self.natural(text, &format!("the number of {plural}"))? {
            0 => Err(self.error(text, format!("the file holds no {noun}"))),
            count => match limits::at_most(limits::ITEMS, count, plural) {
                Ok(()) => Ok(count as usize),
                Err(error) => Err(self.locate(text, error)),
            },
        }
    }

    fn natural(&self, text: &str, what: &str) -> Result<u64> {
        let number = number::parse(text).and_then(number::natural);
        number.map_err(|fault| self.locate(text, fault.error(what, text)))
    }

    fn decimal(&self, text: &str, what: &str) -> Result<Decimal> {
        number::parse(text).map_err(|fault| self.locate(text, fault.error(what, text)))
    }

    fn error(&self, text: &str, message: impl Into<String>) -> Error {
        self.locate(text, Error::input(message.into()))
    }

    fn locate(&self, text: &str, error: Error) -> Error {
        self.source.locate(self.source.span_of(text), error)
    }
}
