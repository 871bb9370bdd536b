//! Reading, checking and converting instance files.

mod conflicts;
mod convert;
mod formats;
mod limits;
mod lists;
mod numbers;
mod properties;
mod stock;
mod toml_format;
mod units;
mod wording;

use std::path::Path;

use arcpack::{Control, Decimal, Error, Input, Instance, ReadOptions, Result};

use crate::common::Scratch;

/// Reads `content` from a file called `name`, with `options` as an experiment file gives them.
fn read(name: &str, content: impl AsRef<[u8]>, options: &str) -> Result<(Instance, Vec<String>)> {
    read_file(&Scratch::new().write(name, content), toml::from_str(options).unwrap())
}

/// The instance at `path` with any warnings, and its notices.
fn read_file(path: &Path, mut options: ReadOptions) -> Result<(Instance, Vec<String>)> {
    options.strict = false;
    let loaded = Instance::load(Input::path(path), None, &options, &Control::default())?;
    Ok((loaded.instance, loaded.notices.iter().map(ToString::to_string).collect()))
}

#[track_caller]
fn instance(name: &str, content: impl AsRef<[u8]>, options: &str) -> Instance {
    read(name, content, options).unwrap_or_else(|error| panic!("{error}")).0
}

/// Asserts that `outcome` is an error that quotes `line` and says `words`.
#[track_caller]
fn refused<T: std::fmt::Debug>(outcome: Result<T>, line: Option<usize>, words: &str) -> Error {
    let error = outcome.expect_err(words);
    assert!(error.to_string().contains(words), "no {words:?} in: {error}");
    assert_eq!(error.line(), line, "{error}");
    error
}

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
