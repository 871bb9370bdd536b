//! The code pages of texts that are no Unicode.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, REPLACEMENT};

use crate::error::{Error, Result};

/// The detector sees this much of a file after its first byte that is not ASCII.
const BYTES_DETECTED: usize = 1 << 16;

/// The encoding that `label` names, as browsers know them: `windows-1251`, `cp1250`, `latin1`.
pub(crate) fn named(label: &str) -> Result<&'static Encoding> {
    let known = |label: &str| Encoding::for_label(label.as_bytes()).filter(|&it| it != REPLACEMENT);
    known(label)
        .or_else(|| known(&format!("cp{label}")))
        .or_else(|| known(&label.replace('-', "")))
        .ok_or_else(|| {
            Error::usage(format!("`{label}` is not an encoding that can be read"))
                .help("name one such as windows-1250, windows-1251, iso-8859-7, koi8-r or utf-8")
        })
}

/// The likeliest code page of `bytes`.
pub(super) fn detect(bytes: &[u8]) -> &'static Encoding {
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + BYTES_DETECTED);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}
