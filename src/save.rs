//! Saving results without losing a file of the user's. Every output of the command and of the
//! Python package passes through here.
//!
//! Without `force`, a file is replaced only if
//!
//! - the user named it as an output of that format ([`destination`]), or
//! - it is arcpack's own unedited output, and nothing beside it depends on it ([`models`]).
//!
//! Nothing is lost by replacing an empty file, or one with the same bytes, so that is allowed too.

mod destination;
mod models;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

pub use self::destination::{Destination, FileKind};
pub use self::models::ModelFiles;
use crate::error::{Error, Message, Result, message, option};
use crate::io::name::is_gzip;
use crate::io::output::{Output, ensure_distinct};

/// Refuses what can be refused before the content is known. Call it before long work.
pub fn check(destinations: &[Destination], inputs: &[&Path], force: bool) -> Result<()> {
    let paths: Vec<&Path> = destinations.iter().map(|it| &*it.path).collect();
    ensure_distinct(inputs, &paths)?;
    for destination in destinations {
        destination.ensure_ending_fits()?;
        Output::probe(&destination.path)?;
        if !force && destination.is_named && holds_data(&destination.path) {
            destination.ensure_same_format()?;
        }
    }
    Ok(())
}

/// Writes `content` to `destination`, whole or not at all.
///
/// A file whose name arcpack chose ends in a checksum, by which the next run knows it. That is an
/// XML comment, since the only such file is the picture of `afg2svg`.
pub fn text(destination: &Destination, content: &[u8], force: bool) -> Result<()> {
    check(std::slice::from_ref(destination), &[], force)?;
    let path = &destination.path;
    if destination.is_named {
        return Output::write_whole(path, content);
    }
    let seal = |body: &[u8]| format!("<!-- arcpack {:08x} -->\n", crc32fast::hash(body));
    if !force && holds_data(path) {
        let old = fs::read(path).map_err(|cause| Error::io("read", path, &cause))?;
        let (body, last_line) = old.split_at(old.len().saturating_sub(seal(b"").len()));
        if old != content && last_line != seal(body).as_bytes() {
            return Err(refusal(path, NOT_OURS, "give the output a name"));
        }
    }
    Output::write_whole(path, &[content, seal(content).as_bytes()].concat())
}

/// Why a file that the user did not name is left alone.
pub(crate) const NOT_OURS: &str = "it has been edited, or arcpack did not write it";

/// The error for a file that only `force` replaces.
pub(crate) fn refusal(path: &Path, reason: &str, remedy: impl Into<Message>) -> Error {
    Error::usage(format!("{} would be replaced, but {reason}", path.display())).help(message!(
        "{}, or replace it with {}",
        remedy.into(),
        option("force")
    ))
}

/// Whether replacing `path` could lose anything: it is no stream, and is not missing or empty.
pub(crate) fn holds_data(path: &Path) -> bool {
    !Output::is_stdout(path) && fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() > 0)
}

/// The content of the file `path`, gunzipped if its name ends in `.gz`.
fn content_of(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    let file = File::open(path)?;
    Ok(if is_gzip(path) {
        Box::new(flate2::read::MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    })
}
