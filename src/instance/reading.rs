//! What a reader makes of a file.

use std::ops::Range;

use crate::error::Message;
use crate::instance::Instance;
use crate::instance::validate::Subject;

/// An instance as its file has it, not yet validated.
#[derive(Debug, Default)]
pub(crate) struct Reading {
    pub instance: Instance,
    /// Where in its file each part of the instance stands.
    pub places: Vec<(Subject, Range<usize>)>,
    pub notices: Vec<Message>,
}
