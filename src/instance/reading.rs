//! What a reader makes of a file.

use std::ops::Range;

use crate::error::{Message, Warning};
use crate::instance::validate::Subject;
use crate::instance::{Instance, Unit};

/// An instance as its file has it, not yet validated.
#[derive(Default)]
pub(crate) struct Reading {
    pub instance: Instance,
    /// Where in its file each part of the instance stands.
    pub places: Vec<(Subject, Range<usize>)>,
    pub notices: Vec<Message>,
    /// The unit that the file declares for plain numbers in the first dimension.
    pub declared_unit: Unit,
    /// A doubt that stands unless the options make the costs of bins irrelevant.
    pub doubt_of_costs: Option<Warning>,
}
