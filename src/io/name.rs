//! What the name of a file says about its content.

use std::path::{Path, PathBuf};

/// Whether an output of this name is to be gzipped. Inputs are known by their content.
pub fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

/// The ending of `path` before any `.gz`, in lower case; empty if there is none.
pub fn ending(path: &Path) -> String {
    let plain = path.file_stem().filter(|_| is_gzip(path)).map_or(path, Path::new);
    plain.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `path` with `ending` in place of its own, and of any `.gz`.
pub(crate) fn with_ending(path: &Path, ending: &str) -> PathBuf {
    if is_gzip(path) {
        path.with_extension("").with_extension(ending)
    } else {
        path.with_extension(ending)
    }
}
