//! Inputs as text: any file or standard input, gzipped or not, in the encodings that people save.

pub(crate) mod encoding;

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::read_all;
use crate::control::Control;
use crate::error::{Error, Message, Result, message, option};
use crate::text;

/// A decoded input and the name that messages call it by.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// The limits for its reader, with the text counted.
    pub control: Control,
    /// The code page that was guessed, if some bytes were no Unicode.
    guessed: Option<&'static Encoding>,
}

impl Source {
    pub fn new(name: String, text: String, control: &Control) -> Self {
        Self { control: control.holding(text.len()), name, text, guessed: None }
    }

    /// Reads and decodes `path`; see [`read_within`].
    pub fn open(path: &Path, max_bytes: u64) -> Result<Self> {
        Self::decode(display_name(path), read_within(path, max_bytes, &Control::default())?)
    }

    /// Decodes UTF-16 and UTF-8, and bytes that are neither in their likeliest code page.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        Self::decode_as(name, bytes, None, &Control::default())
    }

    /// Decodes `bytes` in the encoding that is `given`; without one, as UTF-16 or UTF-8, or else in
    /// the likeliest code page. A byte-order mark overrules both. A carriage return that
    /// ends a line by itself becomes a line feed.
    pub fn decode_as(
        name: String,
        bytes: Vec<u8>,
        given: Option<&'static Encoding>,
        control: &Control,
    ) -> Result<Self> {
        let is_wide = given.is_some_and(|given| [UTF_16LE, UTF_16BE].contains(&given));
        if is_binary(&bytes) && !is_wide {
            return Err(not_text(&bytes).in_file(name));
        }
        let marked = bytes.starts_with("\u{feff}".as_bytes());
        let known = utf16(&bytes).or(given.filter(|_| !marked));
        let (text, guessed) = match known.filter(|&known| known != UTF_8) {
            Some(known) => {
                (transcode(&bytes, known, control).map_err(|it| it.in_file(&name))?, None)
            }
            None => match String::from_utf8(bytes) {
                Ok(text) => (text, None),
                Err(error) if known.is_some() => {
                    let at = error.utf8_error().valid_up_to();
                    return Err(undecodable(UTF_8).at(error.as_bytes(), at..at + 1).in_file(name));
                }
                Err(error) => {
                    let page = encoding::detect(error.as_bytes());
                    let text = transcode(error.as_bytes(), page, control);
                    (text.map_err(|error| error.in_file(&name))?, Some(page))
                }
            },
        };
        Ok(Self { guessed, ..Self::new(name, tidy(text), control) })
    }

    /// Says that the encoding was a guess, if it was.
    pub fn encoding_notice(&self) -> Option<Message> {
        let page = self.guessed?.name().replace("windows", "Windows");
        Some(message!(
            "{}: not UTF-8, so read as {page}; if names look wrong, name the code page with {}",
            &self.name,
            option("encoding")
        ))
    }

    /// An input error that quotes the byte range `span` of the text.
    pub fn error_at(&self, span: Range<usize>, message: impl Into<Message>) -> Error {
        self.locate(span, Error::input(message))
    }

    /// Makes `error` quote the byte range `span` of the text.
    pub fn locate(&self, span: Range<usize>, error: Error) -> Error {
        let is_suspect = self.text.get(span.clone()).is_some_and(|text| !text.is_ascii());
        let error = error.at(self.text.as_bytes(), span).in_file(&self.name);
        match self.guessed.filter(|_| is_suspect) {
            Some(page) => error.help(message!(
                "the file was read as {}; {} names another code page",
                page.name(),
                option("encoding")
            )),
            None => error,
        }
    }

    /// The byte range of `part`, which is a slice of the text.
    pub fn span_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        start..start + part.len()
    }
}

/// Whether `bytes` are no text in any encoding that [`Source::decode`] reads.
fn is_binary(bytes: &[u8]) -> bool {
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
            .help("give a text file, or unpack the archive")
    } else if bytes[..nul].contains(&b'\n') && str::from_utf8(bytes).is_ok() {
        Error::input("the text holds a NUL character").at(bytes, nul..nul + 1).help("remove it")
    } else {
        Error::input("this is a binary file, not text")
    }
}

fn undecodable(encoding: &'static Encoding) -> Error {
    let message = match encoding.name() {
        "UTF-16LE" | "UTF-16BE" => "the UTF-16 text is damaged or cut short".into(),
        name => format!("the text is not in {name}"),
    };
    Error::input(message).help("save the file again, as UTF-8")
}

/// Decodes piece by piece, so that the text is counted as it grows.
fn transcode(bytes: &[u8], encoding: &'static Encoding, control: &Control) -> Result<String> {
    const PIECE: usize = 1 << 14;
    let control = control.holding(bytes.len());
    let tally = control.tally("decoding the text", bytes.len());
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let (mut text, mut piece) = (String::new(), String::with_capacity(4 * PIECE));
    for (index, chunk) in bytes.chunks(PIECE).chain([&[][..]]).enumerate() {
        piece.clear();
        if decoder.decode_to_string(chunk, &mut piece, chunk.is_empty()).2 {
            return Err(undecodable(encoding));
        }
        tally.add(index * PIECE, piece.len())?;
        text += &piece;
    }
    Ok(text)
}

/// Removes byte-order marks at the start, and mends old Macintosh line ends, in place.
fn tidy(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    let mut bytes = text.into_bytes();
    let mut from = 0;
    while let Some(at) = memchr::memchr(b'\r', &bytes[from..]) {
        from += at + 1;
        if bytes.get(from) != Some(&b'\n') {
            bytes[from - 1] = b'\n';
        }
    }
    String::from_utf8(bytes).expect("one ASCII character took the place of another")
}

/// What messages call `path`.
pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// Reads `path`, or standard input for `-`, and gunzips it if it starts as gzip does.
///
/// More than `max_bytes`, before or after gunzipping, is a limit error.
pub(crate) fn read_within(path: &Path, max_bytes: u64, control: &Control) -> Result<Vec<u8>> {
    let name = display_name(path);
    let unreadable = |cause| Error::io("read", Path::new(&name), &cause);
    let stored = if path == Path::new("-") {
        read_all(&mut io::stdin().lock(), 0, max_bytes, control)
    } else {
        let mut file = File::open(path).map_err(unreadable)?;
        let length = file.metadata().map_err(unreadable)?.len();
        read_all(&mut file, length, max_bytes, control)
    };
    let stored = stored.map_err(|error| error.in_file(&name))?.map_err(unreadable)?;
    gunzip(&name, stored.ok_or_else(|| too_large(max_bytes).in_file(&name))?, max_bytes, control)
}

/// The content of the file `name`, which is `stored` as it is or gzipped.
pub(crate) fn gunzip(
    name: &str,
    stored: Vec<u8>,
    max_bytes: u64,
    control: &Control,
) -> Result<Vec<u8>> {
    if stored.len() as u64 > max_bytes {
        return Err(too_large(max_bytes).in_file(name));
    }
    if !stored.starts_with(&[0x1f, 0x8b]) {
        return Ok(stored);
    }
    let mut decoder = flate2::bufread::MultiGzDecoder::new(stored.as_slice());
    read_all(&mut decoder, 0, max_bytes, &control.holding(stored.len()))
        .map_err(|error| error.in_file(name))?
        .map_err(|cause| {
            Error::input(format!("the gzip data is damaged or cut short: {cause}"))
                .in_file(name)
                .help("copy or write the file again")
        })?
        .ok_or_else(|| too_large(max_bytes).in_file(name))
}

pub(crate) fn too_large(max_bytes: u64) -> Error {
    let limit = text::bytes(max_bytes);
    Error::limit(format!("the file holds more than the limit of {limit}"))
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
            let read = |max_bytes| read_within(file.path(), max_bytes, &Control::default());
            assert_eq!(read(1000).unwrap(), text);
            assert_eq!(read(999).unwrap_err().kind(), ErrorKind::Limit);
        }
    }
}
