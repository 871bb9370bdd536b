//! What the module tells the worker.

use serde::Serialize;
use serde_json::Value;

use crate::failure::Failure;
use crate::figures::{Bounds, Figures};

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "camelCase")]
pub enum Message {
    /// The instance that the packings after it belong to.
    Instance { instance: String },
    /// The best packing so far.
    Packing { packing: String },
    /// `bounds` is for the operation `finish`.
    Progress { stage: String, figures: Figures, bounds: Bounds },
    /// The bytes written from here on are a new file.
    File,
    /// The last message of a request that succeeded.
    Done { result: Value },
    /// The last message of any other.
    Failed { failure: Failure },
}
