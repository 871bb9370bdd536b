//! TOML files that show any change: the first line is the version, and the second a checksum of all
//! that follows.

use std::io;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::digest::sha256;
use super::{folded, read_start, too_new};
use crate::error::{Error, Result};

/// No more of a file is read, in case it is of another kind.
const MOST_BYTES: u64 = 16_000_000;

/// One kind of sealed file.
pub(super) struct Seal {
    /// The key of the first line.
    pub key: &'static str,
    /// What messages call the file.
    pub noun: &'static str,
    /// The version that is written. Earlier ones lack fields, and are read alike.
    pub version: i64,
}

impl Seal {
    /// The file at `path`, which must be about the one called `name`. `None` if there is none.
    pub fn read<T: DeserializeOwned>(
        &self,
        path: &Path,
        name: &str,
        name_of: fn(&T) -> String,
    ) -> Result<Option<T>> {
        let bytes = match read_start(path, MOST_BYTES) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|cause| Error::io("read", path, &cause))?,
        };
        let content =
            self.parse(&String::from_utf8_lossy(&bytes)).and_then(|content| {
                match name_of(&content) {
                    other if folded(&other) == folded(name) => Ok(Some(content)),
                    other => Err(Error::input(format!("this is the record of {other}"))),
                }
            });
        content.map_err(|error| error.in_file(path.display()))
    }

    fn parse<T: DeserializeOwned>(&self, text: &str) -> Result<T> {
        let Self { key, noun, version } = *self;
        let (first, rest) = text.split_once('\n').unwrap_or_default();
        let found =
            first.strip_prefix(key).and_then(|it| it.strip_prefix(" = ")?.trim().parse().ok());
        match found {
            Some(newer) if newer > version => return Err(too_new(noun, newer, version)),
            Some(1..) => {}
            _ => return Err(Error::input(format!("the file does not start as a {noun} does"))),
        }
        let (second, body) = rest.split_once('\n').unwrap_or_default();
        if second != checksum_line(body) {
            return Err(Error::input(format!("the {noun} does not match its checksum")));
        }
        toml::from_str(body)
            .map_err(|error| Error::input(format!("the {noun} is malformed: {}", error.message())))
    }

    pub fn text(&self, content: &impl Serialize) -> String {
        let body = toml::to_string(content).expect("tables, strings and numbers");
        format!("{} = {}\n{}\n{body}", self.key, self.version, checksum_line(&body))
    }
}

fn checksum_line(body: &str) -> String {
    format!("checksum = \"{}\"", sha256(body.as_bytes()))
}
