//! Reading whole inputs, and writing outputs that appear complete or not at all.

pub(crate) mod name;
pub(crate) mod output;
pub(crate) mod source;
