//! Inputs as text: any file or standard input, gzipped or not, in the encodings that people save.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use crate::error::{Error, Result};
use crate::text;

/// A decoded input and the name that messages call it by.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// Reads and decodes `path`; see [`read_bytes`].
    pub fn open(path: &Path, max_bytes: u64) -> Result<Self> {
        Self::decode(display_name(path), read_bytes(path, max_bytes)?)
    }

    /// Decodes by the byte-order mark, else as UTF-8, else as Windows-1252.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        if is_binary(&bytes) {
            return Err(Error::input("this is a binary file, not text").in_file(name));
        }
        let text = match encoding_rs::Encoding::for_bom(&bytes) {
            Some((encoding, _)) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
            None => String::from_utf8(bytes).unwrap_or_else(|error| {
                encoding_rs::WINDOWS_1252.decode(error.as_bytes()).0.into_owned()
            }),
        };
        Ok(Self { name, text })
    }

    /// An input error that quotes the byte range `span` of the text.
    pub fn error_at(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        Error::input(message).at(self.text.as_bytes(), span).in_file(&self.name)
    }
}

/// Whether `bytes` are no text in any encoding that [`Source::decode`] reads.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    encoding_rs::Encoding::for_bom(bytes).is_none() && bytes.contains(&0)
}

/// What messages call `path`.
pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// Reads `path`, or standard input for `-`, and gunzips it if it starts as gzip does.
///
/// More than `max_bytes`, before or after gunzipping, is a limit error.
pub(crate) fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>> {
    let name = display_name(path);
    let too_large = || {
        let limit = text::bytes(max_bytes);
        Error::limit(format!("the file holds more than the limit of {limit}")).in_file(&name)
    };
    let slurp = |reader: &mut dyn Read, expected: u64| -> io::Result<Option<Vec<u8>>> {
        if expected > max_bytes {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(expected as usize + 1);
        reader.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes)?;
        Ok((bytes.len() as u64 <= max_bytes).then_some(bytes))
    };
    let stored = if path == Path::new("-") {
        slurp(&mut io::stdin().lock(), 0)
    } else {
        File::open(path).and_then(|file| slurp(&mut &file, file.metadata()?.len()))
    };
    let stored = stored.map_err(|cause| Error::io("read", Path::new(&name), &cause))?;
    let stored = stored.ok_or_else(too_large)?;
    if !stored.starts_with(&[0x1f, 0x8b]) {
        return Ok(stored);
    }
    slurp(&mut flate2::bufread::MultiGzDecoder::new(stored.as_slice()), 0)
        .map_err(|cause| {
            Error::input(format!("the gzip data is damaged or cut short: {cause}"))
                .in_file(&name)
                .help("copy or write the file again")
        })?
        .ok_or_else(too_large)
}
