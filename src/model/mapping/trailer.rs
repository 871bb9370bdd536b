//! What VPSolver's format has no place for: a version, the user's instance, the layout of the
//! program, and a checksum.

use serde::{Deserialize, Serialize};

use super::instance::Lowering;
use super::layout::StoredLayout;
use super::problem::StoredProblem;
use crate::error::{Error, Result};
use crate::formats::tokens::Tokens;
use crate::model::{Model, ModelOptions};

/// The format that is written. Every one up to this is read.
const FORMAT: u64 = 3;
pub(super) const BEGIN: &str = "#ARCPACK_BEGIN#";
const CHECKSUM: &str = "$CRC32";
const END: &str = "#ARCPACK_END#";

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Trailer {
    pub options: ModelOptions,
    /// Absent when the user's instance is the problem itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lowering: Option<Lowering>,
    /// From format 3 on, beside a `lowering`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub problem: Option<StoredProblem>,
    /// From format 3 on.
    #[serde(default)]
    pub layout: Option<StoredLayout>,
}

/// The trailer up to its checksum.
pub(super) fn opening(model: &Model) -> String {
    let lowering = Lowering::of(model);
    let json = serde_json::to_string(&Trailer {
        options: model.options.clone(),
        problem: lowering.as_ref().map(|_| StoredProblem::of(&model.problem)),
        lowering,
        layout: Some(StoredLayout::of(&model.program, model.cost_exponent())),
    });
    // Scripts find VPSolver's fields by these two signs, which JSON has only within users' text.
    let json = json.expect("strings and numbers").replace('$', "\\u0024").replace('#', "\\u0023");
    format!("{BEGIN}\n$FORMAT{{{FORMAT}}};\n{json}\n")
}

pub(super) fn closing(checksum: u32) -> String {
    format!("{CHECKSUM}{{{checksum:08x}}};\n{END}\n")
}

/// The format of the trailer that starts at `start`, and what follows it.
fn format_at<'a>(name: &'a str, file: &'a [u8], start: usize) -> Result<(u64, Tokens<'a>)> {
    let mut tokens = Tokens::new(name, file);
    tokens.skip(start + BEGIN.len());
    tokens.expect("$FORMAT")?;
    let format = tokens.braced(|tokens| tokens.natural(|| "the format version".into()))?;
    Ok((format, tokens))
}

/// Refuses a file of a later format. Whether it is damaged is for [`read`] to say.
pub(super) fn refuse_newer(name: &str, file: &[u8]) -> Result<()> {
    let start = memchr::memmem::rfind(file, BEGIN.as_bytes());
    match start.map(|start| format_at(name, file, start)) {
        Some(Ok((format, _))) if format > FORMAT => Err(Error::input(format!(
            "the mapping file is newer than this program: it has format {format}, and arcpack {} \
             reads up to format {FORMAT}",
            env!("CARGO_PKG_VERSION")
        ))
        .help("upgrade arcpack")),
        _ => Ok(()),
    }
}

/// Reads the trailer that starts at `start`, and verifies the whole file against it.
pub(super) fn read(name: &str, file: &[u8], start: usize) -> Result<Trailer> {
    let (format, mut tokens) = format_at(name, file, start)?;
    let length = memchr::memmem::find(tokens.rest(), CHECKSUM.as_bytes());
    let json = &tokens.rest()[..length.unwrap_or(tokens.rest().len())];
    tokens.skip(json.len());
    let covered = &file[..tokens.offset()];
    tokens.expect(CHECKSUM)?;
    let stored = tokens.braced(|tokens| Ok(tokens.take()))?;
    tokens.expect(END)?;
    if let rest @ [_, ..] = tokens.take() {
        return Err(tokens.unexpected(rest, "the end of the file"));
    }
    let (stored, computed) =
        (String::from_utf8_lossy(stored), format!("{:08x}", checksum(covered)));
    if stored != computed {
        let message = format!("its checksum is {computed}, but was {stored} when it was written");
        return Err(Error::input(message));
    }
    let trailer: Trailer = serde_json::from_slice(json)
        .map_err(|cause| Error::input(format!("in its trailer, {cause}")))?;
    let has_layout = format >= 3;
    if trailer.layout.is_some() != has_layout
        || trailer.problem.is_some() != (has_layout && trailer.lowering.is_some())
    {
        return Err(Error::input(format!("its trailer is not one of format {format}")));
    }
    Ok(trailer)
}

/// The CRC-32 of `bytes` without the carriage returns that Windows or git may have added.
fn checksum(mut bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    if bytes.iter().take_while(|&&byte| byte != b'\n').any(|&byte| byte == b'\r') {
        while let Some(at) = memchr::memchr(b'\r', bytes) {
            hasher.update(&bytes[..at]);
            bytes = &bytes[at + 1..];
        }
    }
    hasher.update(bytes);
    hasher.finalize()
}
