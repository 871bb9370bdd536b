//! Doubts about how a job was read.

pub use crate::error::{Choice, Warning};
