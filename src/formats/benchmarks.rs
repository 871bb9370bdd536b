//! The layouts of the field's benchmark collections: BPPLIB, OR-Library and others.
//!
//! Unlike in `.vbp`, lines count here. They are what tells a list of sizes from a list of sizes and
//! demands.

use std::collections::HashSet;

use super::numbers::{self, NumberLayout, Scanner};
use crate::control::Control;
use crate::error::{Error, Result, message, option};
use crate::instance::reading::Reading;
use crate::instance::{limits, number};
use crate::io::source::Source;
use crate::options::InputFormat;
use crate::text::{counted, nearest};

/// The [description](numbers) of one instance in a benchmark layout; `None` for other formats.
pub(super) fn description(format: InputFormat) -> Option<&'static str> {
    match format {
        InputFormat::Bpp => Some("items / capacity / (size /)*"),
        InputFormat::Csp => Some("items / capacity / (size demand /)*"),
        InputFormat::Vsbpp => Some("bins / (capacity quantity cost /)* items / (size demand /)*"),
        InputFormat::Ccbpp => Some("items skip capacity max_classes / (size class /)*"),
        InputFormat::Makespan => Some("items balance / (size /)*"),
        InputFormat::Orlib => Some("name / capacity items skip / (size /)*"),
        _ => None,
    }
}

fn parsed(format: InputFormat) -> Result<NumberLayout> {
    NumberLayout::parse(description(format).unwrap_or_default(), false)
}

/// Reads a file in a benchmark layout. If it holds several instances, `pick` names one.
pub(super) fn read(source: &Source, format: InputFormat, pick: Option<&str>) -> Result<Reading> {
    if format != InputFormat::Orlib {
        return numbers::read(source, &parsed(format)?);
    }
    let (names, starts): (Vec<String>, Vec<usize>) = index(source)?.into_iter().unzip();
    let is_picked = |name: &String| pick.map_or(names.len() == 1, |pick| pick == name);
    if let Some(chosen) = names.iter().position(is_picked) {
        return read_at(source, starts[chosen], &source.control);
    }
    let range = match &names[..] {
        [first, .., last] => format!("{}, {first} to {last}", counted(names.len(), "instance")),
        _ => format!("only {}", names.concat()),
    };
    let error = match pick {
        None => Error::usage(format!("the file holds {range}"))
            .help(message!("choose one, as in {}", option("pick").set_to(&names[0]))),
        Some(pick) => {
            let near = nearest(pick, names.iter().map(String::as_str)).unwrap_or(&names[0]);
            Error::usage(format!("no instance is called {pick}; the file holds {range}"))
                .help(message!("choose one, as in {}", option("pick").set_to(near)))
        }
    };
    Err(error.in_file(&source.name))
}

/// The instance of an OR-Library file that starts at the byte `start`.
pub(super) fn read_at(source: &Source, start: usize, control: &Control) -> Result<Reading> {
    Ok(Scanner::new(source, start, control).instance(&parsed(InputFormat::Orlib)?)?.0)
}

/// The name and the start of each instance of an OR-Library file, which has one at least.
///
/// `instance-count ⏎ instance+`, or one instance without a count.
pub(super) fn index(source: &Source) -> Result<Vec<(String, usize)>> {
    let description = parsed(InputFormat::Orlib)?;
    let mut scanner = Scanner::new(source, 0, &source.control);
    let first = scanner.peek_line().trim_end();
    let stated =
        number::parse(first).is_ok().then(|| scanner.count_line(limits::ITEMS, "instance"));
    let stated = stated.transpose()?;
    let count = stated.as_ref().map_or(1, |stated| stated.count);
    if count == 0 {
        return Err(source.error_at(source.span_of(first), "the file holds no instance"));
    }
    let (mut names, mut seen) = (Vec::new(), HashSet::new());
    let mut last_count = None;
    for found in 0..count {
        stated.iter().try_for_each(|stated| scanner.ensure_more(stated, found))?;
        let name = scanner.peek_line().trim_end();
        if !seen.insert(name) {
            let message = format!("two instances are called {name}");
            return Err(source.error_at(source.span_of(name), message));
        }
        last_count = scanner.instance(&description)?.1;
        names.push((name.to_owned(), source.span_of(name).start));
    }
    scanner.finish(stated.or(last_count).as_ref()).map(|()| names)
}
