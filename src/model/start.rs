//! A known solution as a MIP start, in the form that each solver reads.

use std::path::Path;

use super::Model;
use crate::error::{Error, Result};

/// A layout of MIP start files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartFormat {
    /// `=obj=` and then `name value` lines.
    Pairs,
}

impl StartFormat {
    /// The words that `--start-format` takes, each with its format.
    #[doc(hidden)]
    pub const NAMES: &[(&str, Self)] = &[("pairs", Self::Pairs)];

    /// The format that the ending of `path` suggests.
    #[doc(hidden)]
    pub fn of(_path: &Path) -> Self {
        Self::Pairs
    }
}

impl Model {
    /// The text of a MIP start file, for a model compiled with `start` set.
    pub fn start_file(&self, _format: StartFormat) -> Result<String> {
        Err(Error::usage("not available yet"))
    }
}
