//! VPSolver's `.vbp` and `.mvp` instance files.

use std::ops::Range;

use rust_decimal::Decimal;

use crate::control::{Control, Tally, heap};
use crate::error::{Error, Result};
use crate::formats::tokens::Tokens;
use crate::instance::reading::Reading;
use crate::instance::validate::Subject;
use crate::instance::{Bin, Instance, Item, Sense, limits};
use crate::io::source::Source;
use crate::text::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VbpLayout {
    /// One bin type, one incarnation per item.
    Vbp,
    Mvp,
}

pub(crate) fn read(source: &Source, layout: VbpLayout) -> Result<Reading> {
    let mut tokens = Tokens::new(&source.name, source.text.as_bytes());
    let reading = read_with_places(&mut tokens, layout, &source.control)?;
    match tokens.take() {
        b"" => Ok(reading),
        b"#GRAPH_BEGIN#" | b"#COLUMNS_BEGIN#" if is_lowered(tokens.rest()) => {
            Err(Error::input("this mapping file starts with its job restated in whole numbers")
                .in_file(&source.name)
                .help("`arcpack convert FILE.afg -o FILE.toml` recovers the job as it was given"))
        }
        b"#GRAPH_BEGIN#" | b"#COLUMNS_BEGIN#" => Ok(reading),
        found => Err(tokens.unexpected(found, "the end of the file")),
    }
}

/// Whether the trailer of a mapping file says that the user's instance is not the one at its start.
fn is_lowered(mapping: &[u8]) -> bool {
    memchr::memmem::rfind(mapping, b"\"lowering\":").is_some()
}

/// Takes an instance and its options, and leaves what follows them.
pub(crate) fn read_instance(
    tokens: &mut Tokens,
    layout: VbpLayout,
    control: &Control,
) -> Result<Instance> {
    Ok(read_with_places(tokens, layout, control)?.instance)
}

/// `[#INSTANCE_BEGIN#] (numbers | $INSTANCE{ numbers };) option* [#INSTANCE_END#]`
fn read_with_places(tokens: &mut Tokens, layout: VbpLayout, control: &Control) -> Result<Reading> {
    let wrapped = tokens.accept("#INSTANCE_BEGIN#");
    let mut reading = if tokens.accept("$INSTANCE") || tokens.accept("INSTANCE") {
        tokens.braced(|tokens| read_numbers(tokens, layout, control))?
    } else {
        read_numbers(tokens, layout, control)?
    };
    while !matches!(tokens.peek().first(), None | Some(b'#')) {
        read_option(tokens, &mut reading.instance)?;
    }
    if wrapped {
        tokens.expect("#INSTANCE_END#")?;
    }
    Ok(reading)
}

/// `dimensions (capacities | bin-type-count bin-type*) item-count item*`
fn read_numbers(tokens: &mut Tokens, layout: VbpLayout, control: &Control) -> Result<Reading> {
    let dimensions = positive_count(tokens, limits::DIMENSIONS, "dimensions")?;
    let mut reading = Reading::default();
    let Reading { instance, places, .. } = &mut reading;
    let bins = match layout {
        VbpLayout::Vbp => 1,
        VbpLayout::Mvp => positive_count(tokens, limits::BIN_TYPES, "bin types")?,
    };
    let tally = control.tally("reading the instance", tokens.offset() + tokens.rest().len());
    let mut vectors = Vectors { dimensions, bins, options: 0, tally: &tally };
    vectors.add(tokens, 0)?;
    for bin in 0..bins {
        let (read, span) = spanned(tokens, |tokens| read_bin(tokens, layout, &vectors, bin + 1))?;
        tally.add(span.end, size_of::<(Bin, Subject, Range<usize>)>())?;
        instance.bins.push(read);
        places.push((Subject::Bin(bin), span));
    }
    let promised = count(tokens, limits::ITEMS, "items")?;
    vectors.add(tokens, promised)?;
    let header = tokens.clone();
    let promise = counted(promised, "item");
    for item in 0..promised {
        if at_end_of_numbers(tokens) {
            return Err(header
                .error(format!("the file promises {promise} but holds {item}"))
                .help("correct the count, or add the missing items"));
        }
        let (read, span) = spanned(tokens, |it| read_item(it, layout, &mut vectors, item + 1))?;
        let of_options = heap(size_of_val(&read.options[..]));
        tally.add(span.end, size_of::<(Item, Subject, Range<usize>)>() + of_options)?;
        instance.items.push(read);
        places.push((Subject::Item(item), span));
    }
    if tokens.at_number() {
        tokens.take();
        return Err(tokens
            .error(format!("the file promises {promise}, but more numbers follow them"))
            .help("correct the count, or remove what is left over"));
    }
    Ok(reading)
}

/// Whether the file ends here, or goes on with its options. A stray word is neither.
fn at_end_of_numbers(tokens: &Tokens) -> bool {
    let mut ahead = tokens.clone();
    matches!(ahead.take().first(), None | Some(b'#' | b'$' | b'}')) || ahead.take() == b"{"
}

/// What `read` takes, and where it stands.
fn spanned<T>(
    tokens: &mut Tokens,
    read: impl FnOnce(&mut Tokens) -> Result<T>,
) -> Result<(T, Range<usize>)> {
    let start = tokens.offset() + tokens.rest().len() - tokens.rest().trim_ascii_start().len();
    Ok((read(tokens)?, start..tokens.offset()))
}

/// The vectors that the file has promised so far, to refuse too many before they are read.
struct Vectors<'a> {
    dimensions: usize,
    bins: usize,
    options: usize,
    tally: &'a Tally<'a>,
}

impl Vectors<'_> {
    fn add(&mut self, tokens: &Tokens, options: usize) -> Result<()> {
        self.options += options;
        limits::vectors(self.bins, self.options, self.dimensions).map_err(|it| tokens.locate(it))
    }

    /// Takes a number per dimension. `what` names the vector in errors.
    fn read(&self, tokens: &mut Tokens, what: &dyn Fn() -> String) -> Result<Vec<Decimal>> {
        let Self { dimensions, tally, .. } = *self;
        tally.add(tokens.offset(), heap(dimensions * size_of::<Decimal>()))?;
        let named =
            |d| if dimensions == 1 { what() } else { format!("{} in dimension {d}", what()) };
        let mut vector = Vec::with_capacity(dimensions);
        for d in 1..=dimensions {
            vector.push(tokens.natural(|| named(d))?.into());
        }
        Ok(vector)
    }
}

/// `.vbp`: `capacities`. `.mvp`: `capacities cost quantity`, where a quantity of -1 is unlimited.
fn read_bin(tokens: &mut Tokens, layout: VbpLayout, vectors: &Vectors, bin: usize) -> Result<Bin> {
    if layout == VbpLayout::Vbp {
        return Ok(Bin::new(vectors.read(tokens, &|| "the capacity".into())?));
    }
    let capacity = vectors.read(tokens, &|| format!("the capacity of bin type {bin}"))?;
    let cost = tokens.integer(|| format!("the cost of bin type {bin}"))?.into();
    let quantity = match tokens.integer(|| format!("the quantity of bin type {bin}"))? {
        -1 => None,
        quantity @ 0.. => Some(quantity.unsigned_abs()),
        quantity => {
            let message = format!("the quantity of bin type {bin} is {quantity}");
            return Err(tokens.error(message).help("give a number of bins, or -1 for unlimited"));
        }
    };
    Ok(Bin { capacity, cost, quantity, ..Bin::new([0; 0]) })
}

/// `.vbp`: `weights demand`. `.mvp`: `incarnation-count demand weights*`.
fn read_item(
    tokens: &mut Tokens,
    layout: VbpLayout,
    vectors: &mut Vectors,
    item: usize,
) -> Result<Item> {
    let size = || format!("the size of item {item}");
    let demand = |tokens: &mut Tokens| tokens.natural(|| format!("the demand of item {item}"));
    Ok(match layout {
        VbpLayout::Vbp => Item::new(vectors.read(tokens, &size)?, demand(tokens)?),
        VbpLayout::Mvp => {
            let what = format!("incarnations of item {item}");
            let incarnations = positive_count(tokens, limits::ITEMS, &what)?;
            vectors.add(tokens, incarnations - 1)?;
            let demand = demand(tokens)?;
            let options = (0..incarnations).map(|_| vectors.read(tokens, &size));
            let mut options = options.collect::<Result<Vec<_>>>()?;
            options.shrink_to_fit();
            Item { options, ..Item::new([0; 0], demand) }
        }
    })
}

/// Takes the number of `things`, a plural.
fn count(tokens: &mut Tokens, limit: usize, things: &str) -> Result<usize> {
    let count = tokens.natural(|| format!("the number of {things}"))?;
    limits::at_most(limit, count, things).map_err(|error| tokens.locate(error))?;
    Ok(count as usize)
}

fn positive_count(tokens: &mut Tokens, limit: usize, things: &str) -> Result<usize> {
    match count(tokens, limit, things)? {
        0 => Err(tokens.error(format!("the number of {things} is 0, but must be at least 1"))),
        count => Ok(count),
    }
}

/// `[$]KEY{value};`
fn read_option(tokens: &mut Tokens, instance: &mut Instance) -> Result<()> {
    let key = tokens.take();
    let flag = |tokens: &mut Tokens| choice(tokens, &[("0", false), ("1", true)]);
    let directives = &mut instance.directives;
    match key.strip_prefix(b"$").unwrap_or(key) {
        b"BINARY" => instance.binary = tokens.braced(flag)?,
        b"RELAX" => directives.relax = tokens.braced(flag)?,
        b"VTYPE" => {
            directives.continuous = tokens.braced(|t| choice(t, &[("I", false), ("C", true)]))?;
        }
        b"METHOD" => tokens.braced(|t| choice(t, &[("-3", ())]))?,
        b"CTYPE" => {
            let senses = [(">", Some(Sense::AtLeast)), ("=", Some(Sense::Equal)), ("*", None)];
            directives.senses = tokens.braced(|t| t.list(|t| choice(t, &senses)))?;
            if directives.senses.len() != instance.items.len() {
                let senses = counted(directives.senses.len(), "sense");
                let items = counted(instance.items.len(), "item");
                return Err(tokens.error(format!("CTYPE gives {senses} for {items}")));
            }
        }
        _ => {
            let error = tokens.unexpected(key, "an option or the end of the file");
            return Err(error.help("the options are $VTYPE, $BINARY, $RELAX, $METHOD and $CTYPE"));
        }
    }
    Ok(())
}

fn choice<T: Copy>(tokens: &mut Tokens, choices: &[(&str, T)]) -> Result<T> {
    let found = tokens.take();
    let chosen = choices.iter().find(|(word, _)| word.as_bytes() == found);
    chosen.map(|&(_, value)| value).ok_or_else(|| {
        let words: Vec<_> = choices.iter().map(|(word, _)| format!("`{word}`")).collect();
        tokens.unexpected(found, &words.join(" or "))
    })
}
