//! Which format a file is in, and what to say when that is not known.
//!
//! An option or the ending names the format. Otherwise the shape of the first lines decides, and
//! not whichever reader happens to succeed: a file with a wrong count must never pass as another
//! format. A layout that is not known is not guessed at; its user describes it.

use std::path::Path;

use super::numbers::NumberLayout;
use super::vbp::{self, VbpLayout};
use super::{benchmarks, conflicts, numbers, toml};
use crate::error::{Error, ErrorKind, Message, Result, Warning, message, option};
use crate::instance::number;
use crate::instance::reading::Reading;
use crate::io::name::ending;
use crate::io::source::Source;
use crate::options::{InputFormat, ReadOptions};

/// The formats that hold nothing but numbers, and so can be mistaken for each other.
const NUMERIC: [InputFormat; 9] = {
    use InputFormat::*;
    [Vbp, Mvp, Bpp, Csp, Orlib, Vsbpp, Ccbpp, Makespan, Bppc]
};

/// The format that the options or the ending of `path` name.
pub(super) fn named(path: &Path, options: &ReadOptions) -> Result<Option<InputFormat>> {
    Ok(match (options.input_format, &options.numbers, &*ending(path)) {
        (Some(_), Some(_), _) => {
            let options = [option("numbers"), option("input_format")];
            return Err(Error::usage(message!(
                "{} and {} do not go together",
                &options[0],
                &options[1]
            )));
        }
        (Some(format), ..) => Some(format),
        (_, Some(_), _) => Some(InputFormat::Numbers),
        (.., "vbp") => Some(InputFormat::Vbp),
        (.., "mvp" | "afg") => Some(InputFormat::Mvp),
        (.., "col") => Some(InputFormat::Col),
        (.., "toml") => Some(InputFormat::Toml),
        (.., "csv" | "tsv") => Some(InputFormat::Csv),
        (.., "dzn") => {
            return Err(Error::input("this is MiniZinc data, which arcpack does not read")
                .in_file(path.display())
                .help("write its sizes and demands as a list, or as TOML"));
        }
        _ => None,
    })
}

/// The format that `source` is laid out as. One with no known shape is a list if it `has_bins`
/// from elsewhere.
pub(super) fn by_content(source: &Source, has_bins: bool) -> Result<InputFormat> {
    match by_shape(&source.text) {
        Some(format) => return Ok(format),
        None if has_bins => return Ok(InputFormat::Csv),
        None if conflicts::is_surely_bppc(&source.text) => return Ok(InputFormat::Bppc),
        None => {}
    }
    // VPSolver's formats may break their lines anywhere.
    match [reads_as(source, InputFormat::Vbp)?, reads_as(source, InputFormat::Mvp)?] {
        [true, true] => Err(Error::input("the numbers make an instance both as vbp and as mvp")
            .in_file(&source.name)
            .help(message!(
                "say which with {} or {}",
                option("input_format").set_to("vbp"),
                option("input_format").set_to("mvp")
            ))),
        [false, true] => Ok(InputFormat::Mvp),
        [false, false] if conflicts::is_bppc(&source.text) => Ok(InputFormat::Bppc),
        [false, false] if !is_wrapper(source.text.trim_start()) => Err(unrecognised(source)),
        [_, false] => Ok(InputFormat::Vbp),
    }
}

const NOT_RECOGNISED: &str = "the layout of this file is not recognised";

fn by_shape(text: &str) -> Option<InputFormat> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_number = |word: &str| number::parse(word).is_ok();
    let head: Vec<Vec<&str>> = (lines.clone().skip_while(|line| is_wrapper(line)).take(4))
        .map(|line| line.split_whitespace().collect())
        .collect();
    let first = head.first().and_then(|words| words[0].parse::<usize>().ok());
    let Some(first) = first.filter(|_| head[0].iter().take(2).all(|word| is_number(word))) else {
        return match lines.clone().next() {
            Some(line) if is_wrapper(line) => None,
            _ if conflicts::is_col(text) => Some(InputFormat::Col),
            _ if lines.clone().any(opens_toml_list) => Some(InputFormat::Toml),
            _ => Some(InputFormat::Csv),
        };
    };
    let widths: Vec<usize> = head.iter().map(Vec::len).collect();
    match widths[..] {
        [1, _, 3, ..] if !is_number(head[1][0]) => Some(InputFormat::Orlib),
        [1, capacity, 1, ..] if capacity == first && head[2] == ["0"] => Some(InputFormat::Vbp),
        [1, 1, 1] | [1, 1, 1, 1] => Some(InputFormat::Bpp),
        [1, 1, 2, ..] => Some(InputFormat::Csp),
        [1, 1, bin, ..] if bin - 1 == first.saturating_add(1) => Some(InputFormat::Mvp),
        [1, 3, 1, 2] | [1, 3, 3, ..] => Some(InputFormat::Vsbpp),
        [1, capacity, 1, item] if capacity == first && item == first + 1 => Some(InputFormat::Vbp),
        _ => None,
    }
}

/// Whether `line` opens what VPSolver wraps an instance in.
fn is_wrapper(line: &str) -> bool {
    line.trim_start_matches(['#', '$']).starts_with("INSTANCE")
}

/// Whether `line` starts the bins or the items of a TOML instance.
fn opens_toml_list(line: &str) -> bool {
    let packed: String = line.chars().filter(|c| !c.is_whitespace()).take(9).collect();
    ["[[bins]]", "[[items]]", "bins=[", "items=["].iter().any(|start| packed.starts_with(start))
}

/// Reads a file that has its own bins.
pub(super) fn read_as(
    source: &Source,
    format: InputFormat,
    options: &ReadOptions,
) -> Result<Reading> {
    let is_balanced = options.gives("balance");
    match (format, &options.numbers) {
        (_, Some(description)) => {
            numbers::read(source, &NumberLayout::parse(description, is_balanced)?)
        }
        (InputFormat::Vbp, _) => vbp::read(source, VbpLayout::Vbp),
        (InputFormat::Mvp, _) => vbp::read(source, VbpLayout::Mvp),
        (InputFormat::Toml, _) => toml::read(source, is_balanced),
        (InputFormat::Bppc, _) => conflicts::read_bppc(source),
        (InputFormat::Col, _) => conflicts::read_col(source),
        _ => benchmarks::read(source, format, options.pick.as_deref()),
    }
}

/// Whether `source` is a sound instance in `format`. Fails if time or memory ran out first.
fn reads_as(source: &Source, format: InputFormat) -> Result<bool> {
    match read_as(source, format, &ReadOptions::default()) {
        Ok(reading) => Ok(reading.instance.validate().is_ok()),
        // A count past its limit, unlike a limit that was reached, only shows the wrong format.
        Err(error) if error.kind() == ErrorKind::Limit && error.line().is_some() => Ok(false),
        Err(error) if matches!(error.kind(), ErrorKind::Input | ErrorKind::Usage) => Ok(false),
        Err(error) => Err(error),
    }
}

/// Adds to the error of reading `source` as `format` that the format may be the wrong one.
pub(super) fn explain(
    error: Error,
    source: &Source,
    format: InputFormat,
    is_guessed: bool,
) -> Error {
    let name = format.name();
    let other = || other_format(source, Some(format));
    let is_bad_input = error.kind() == ErrorKind::Input;
    // Nearly any text is a list that only lacks its bins.
    let may_be_no_list = is_guessed && format.is_list() && error.kind() == ErrorKind::Usage;
    match format {
        InputFormat::Numbers | InputFormat::Toml | InputFormat::Col => error,
        _ if may_be_no_list && other().is_some() => unrecognised(source),
        _ if may_be_no_list => error.help(message!("if it is no list, see {}", option("numbers"))),
        _ if is_bad_input && is_guessed => {
            let error = error.explaining(&format!("{NOT_RECOGNISED}; read as {name}"));
            with_remedies(error, source, Some(format))
        }
        _ => match is_bad_input.then(other).flatten() {
            Some(other) => error.help(message!("the file was read as {name}; {}", pass(other))),
            None => error,
        },
    }
}

fn unrecognised(source: &Source) -> Error {
    with_remedies(Error::input(NOT_RECOGNISED).in_file(&source.name), source, None)
}

fn with_remedies(error: Error, source: &Source, tried: Option<InputFormat>) -> Error {
    let example = option("numbers").set_to("items capacity (size demand)*");
    let named = other_format(source, tried)
        .map_or_else(|| message!("{} names a known format", option("input_format")), pass);
    error.help(named).help(message!("or say what each number is, as in {}", example))
}

fn other_format(source: &Source, tried: Option<InputFormat>) -> Option<InputFormat> {
    let others = NUMERIC.into_iter().filter(|&other| Some(other) != tried);
    let mut outcomes = others.map_while(|other| Some((other, reads_as(source, other).ok()?)));
    outcomes.find(|outcome| outcome.1).map(|outcome| outcome.0)
}

fn pass(format: InputFormat) -> Message {
    let name = format.name();
    message!("if it is {name}, pass {}", option("input_format").set_to(&name))
}

/// Notes in `reading` that the content of `file` decided its `format`.
///
/// Files of other problems have the shapes of the benchmark layouts too, such as a load limit in
/// place of a demand. An ending that no benchmark collection uses suggests one of those.
pub(super) fn note_guess(reading: &mut Reading, file: &str, ending: &str, format: InputFormat) {
    let name = format.name();
    if NUMERIC.contains(&format) {
        reading.notices.insert(0, format!("{file}: read as {name}").into());
    }
    let is_known = ["", "txt", &name].contains(&ending);
    let Some(description) = benchmarks::description(format).filter(|_| !is_known) else { return };
    let message = format!(
        "the ending .{ending} names no known format; by its shape the file is read as {name}, which is \
         `{description}`"
    );
    let mut doubt = Warning::new(file, message).or(&name, "input_format", &name);
    if format != InputFormat::Orlib {
        doubt = doubt.or("as these words say, once you have changed them", "numbers", description);
    }
    reading.instance.warnings.push(doubt);
}
