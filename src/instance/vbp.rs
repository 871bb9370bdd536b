//! VPSolver's `.vbp` and `.mvp` instance files.

use std::path::Path;

use rust_decimal::Decimal;

use super::tokens::Tokens;
use super::{Bin, Instance, Item, Sense, limits};
use crate::error::Result;
use crate::io::source::Source;
use crate::text::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// One bin type, one incarnation per item.
    Vbp,
    Mvp,
}

impl Layout {
    pub fn of(path: &Path) -> Self {
        if path.to_string_lossy().to_lowercase().contains(".vbp") { Self::Vbp } else { Self::Mvp }
    }
}

pub(crate) fn read(source: &Source, layout: Layout) -> Result<Instance> {
    let mut tokens = Tokens::new(&source.name, source.text.as_bytes());
    let instance = read_section(&mut tokens, layout)?;
    match tokens.take() {
        b"" | b"#GRAPH_BEGIN#" => Ok(instance),
        found => Err(tokens.unexpected(found, "the end of the file")),
    }
}

/// `[#INSTANCE_BEGIN#] (numbers | $INSTANCE{ numbers };) option* [#INSTANCE_END#]`
pub(crate) fn read_section(tokens: &mut Tokens, layout: Layout) -> Result<Instance> {
    let wrapped = tokens.accept("#INSTANCE_BEGIN#");
    let mut instance = if tokens.accept("$INSTANCE") || tokens.accept("INSTANCE") {
        tokens.braced(|tokens| read_numbers(tokens, layout))?
    } else {
        read_numbers(tokens, layout)?
    };
    while !matches!(tokens.peek().first(), None | Some(b'#')) {
        read_option(tokens, &mut instance)?;
    }
    if wrapped {
        tokens.expect("#INSTANCE_END#")?;
    }
    Ok(instance)
}

/// `dimensions (capacities | bin-type-count bin-type*) item-count item*`
fn read_numbers(tokens: &mut Tokens, layout: Layout) -> Result<Instance> {
    let dimensions = positive_count(tokens, limits::DIMENSIONS, "the number of dimensions")?;
    let mut instance = Instance::default();
    match layout {
        Layout::Vbp => {
            instance.bins.push(Bin::new(vector(tokens, dimensions, &|| "the capacity".into())?))
        }
        Layout::Mvp => {
            for bin in 1..=positive_count(tokens, limits::BIN_TYPES, "the number of bin types")? {
                instance.bins.push(read_bin(tokens, dimensions, bin)?);
            }
        }
    }
    let promised = tokens.count(limits::ITEMS, || "the number of items".into())?;
    let header = tokens.clone();
    let promise = counted(promised, "item");
    for item in 1..=promised {
        if !tokens.at_number() && !tokens.peek().first().is_some_and(u8::is_ascii_lowercase) {
            return Err(header
                .error(format!("the file promises {promise} but holds {}", item - 1))
                .help("correct the count, or add the missing items"));
        }
        instance.items.push(read_item(tokens, layout, dimensions, item)?);
    }
    if tokens.at_number() {
        tokens.take();
        return Err(tokens
            .error(format!("the file promises {promise}, but more numbers follow them"))
            .help("correct the count, or remove what is left over"));
    }
    Ok(instance)
}

/// `capacities cost quantity`, where a quantity of -1 is unlimited.
fn read_bin(tokens: &mut Tokens, dimensions: usize, bin: usize) -> Result<Bin> {
    let capacity = vector(tokens, dimensions, &|| format!("the capacity of bin type {bin}"))?;
    let cost = tokens.integer(|| format!("the cost of bin type {bin}"))?.into();
    let quantity = match tokens.integer(|| format!("the quantity of bin type {bin}"))? {
        -1 => None,
        quantity @ 0.. => Some(quantity.unsigned_abs()),
        quantity => {
            let message = format!("the quantity of bin type {bin} is {quantity}");
            return Err(tokens.error(message).help("give a number of bins, or -1 for unlimited"));
        }
    };
    Ok(Bin { name: None, capacity, cost, quantity })
}

/// `.vbp`: `weights demand`. `.mvp`: `incarnation-count demand weights*`.
fn read_item(tokens: &mut Tokens, layout: Layout, dimensions: usize, item: usize) -> Result<Item> {
    let size =
        |tokens: &mut Tokens| vector(tokens, dimensions, &|| format!("the size of item {item}"));
    let demand = |tokens: &mut Tokens| tokens.natural(|| format!("the demand of item {item}"));
    Ok(match layout {
        Layout::Vbp => Item::new(size(tokens)?, demand(tokens)?),
        Layout::Mvp => {
            let what = format!("the number of incarnations of item {item}");
            let incarnations = positive_count(tokens, limits::ITEMS, &what)?;
            let demand = demand(tokens)?;
            let options = (0..incarnations).map(|_| size(tokens)).collect::<Result<_>>()?;
            Item { name: None, options, demand }
        }
    })
}

fn positive_count(tokens: &mut Tokens, limit: usize, what: &str) -> Result<usize> {
    match tokens.count(limit, || what.into())? {
        0 => Err(tokens.error(format!("{what} is 0, but must be at least 1"))),
        count => Ok(count),
    }
}

fn vector(
    tokens: &mut Tokens,
    dimensions: usize,
    what: &dyn Fn() -> String,
) -> Result<Vec<Decimal>> {
    let named = |d| if dimensions == 1 { what() } else { format!("{} in dimension {d}", what()) };
    (1..=dimensions).map(|d| tokens.natural(|| named(d)).map(Decimal::from)).collect()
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
