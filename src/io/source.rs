//! Inputs as text: any file or standard input, gzipped or not, in the encodings that people save.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::text;

/// A decoded input and the name that messages call it by.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// Whether some bytes were no Unicode, and were taken for Windows-1252.
    guessed: bool,
}

impl Source {
    /// Reads and decodes `path`; see [`read_bytes`].
    pub fn open(path: &Path, max_bytes: u64) -> Result<Self> {
        Self::decode(display_name(path), read_bytes(path, max_bytes)?)
    }

    /// Decodes UTF-16 and UTF-8, and bytes that are neither as Windows-1252. A carriage return
    /// that ends a line by itself becomes a line feed.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        if is_binary(&bytes) {
            return Err(not_text(&bytes).in_file(name));
        }
        let (text, guessed) = match utf16(&bytes) {
            Some(encoding) => match encoding.decode_with_bom_removal(&bytes) {
                (text, false) => (text.into_owned(), false),
                (_, true) => {
                    let error = Error::input("the UTF-16 text is damaged or cut short");
                    return Err(error.in_file(name).help("save the file again, as UTF-8"));
                }
            },
            None => match String::from_utf8(bytes) {
                Ok(text) => (text, false),
                Err(error) => (mend(error.as_bytes()), true),
            },
        };
        Ok(Self { name, text: tidy(text), guessed })
    }

    /// Warns that the encoding was a guess, if it was.
    pub fn encoding_notice(&self) -> Option<String> {
        let remedy = "if names look wrong, save the file as UTF-8";
        self.guessed.then(|| format!("{}: not UTF-8, so read as Windows-1252; {remedy}", self.name))
    }

    /// An input error that quotes the byte range `span` of the text.
    pub fn error_at(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        self.locate(span, Error::input(message))
    }

    /// Makes `error` quote the byte range `span` of the text.
    pub fn locate(&self, span: Range<usize>, error: Error) -> Error {
        error.at(self.text.as_bytes(), span).in_file(&self.name)
    }

    /// The byte range of `part`, which is a slice of the text.
    pub fn span_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        start..start + part.len()
    }
}

/// Whether `bytes` are no text in any encoding that [`Source::decode`] reads.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    utf16(bytes).is_none() && bytes.contains(&0)
}

/// The kind of UTF-16 that a byte-order mark declares, or that a start in ASCII gives away.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let starts_in_ascii = |letter: usize| {
        let is_ascii = |pair: &[u8]| pair[1 - letter] == 0 && (9..127).contains(&pair[letter]);
        bytes.get(..16).is_some_and(|start| start.chunks(2).all(is_ascii))
    };
    match bytes {
        // UTF-32 starts like UTF-16.
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if starts_in_ascii(0) => Some(UTF_16LE),
        _ => starts_in_ascii(1).then_some(UTF_16BE),
    }
}

fn not_text(bytes: &[u8]) -> Error {
    let nul = memchr::memchr(0, bytes).unwrap_or(0);
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        Error::input("this is a workbook or a zip archive, not text")
            .help("save the sheet as CSV, or unpack the archive")
    } else if bytes[..nul].contains(&b'\n') && str::from_utf8(bytes).is_ok() {
        Error::input("the text holds a NUL character").at(bytes, nul..nul + 1).help("remove it")
    } else {
        Error::input("this is a binary file, not text")
    }
}

/// Keeps what is UTF-8, since a file edited on two systems may hold both encodings.
fn mend(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// Removes byte-order marks at the start, and mends old Macintosh line ends.
fn tidy(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    let bytes = text.as_bytes();
    if memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n')) {
        return text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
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

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn the_size_limit_holds_before_and_after_gunzipping() {
        let text = [b'7'; 1000];
        let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        zipped.write_all(&text).unwrap();
        for stored in [text.to_vec(), zipped.finish().unwrap()] {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, stored).unwrap();
            assert_eq!(read_bytes(file.path(), 1000).unwrap(), text);
            assert_eq!(read_bytes(file.path(), 999).unwrap_err().kind(), ErrorKind::Limit);
        }
    }
}
