//! The choices that shape a model.

use serde::{Deserialize, Serialize};

use crate::graph::Compression;

/// How an instance becomes a model. The default is the paper's graph and model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The kind of integer program.
    pub formulation: Formulation,
    /// How far the graph is compressed.
    pub compression: Compression,
    /// Whether each bin type gets a graph of its own.
    pub per_bin_graphs: bool,
    /// Whether to drop what no pattern needs.
    pub reduce: bool,
    /// Whether to drop the arcs that no packing better than a known one can use.
    pub prune: bool,
    /// Whether to find a packing for the solver to start from.
    pub start: bool,
    /// Whether the variables are continuous, which gives the linear relaxation.
    pub continuous: bool,
}

/// A kind of integer program for packing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Formulation {
    /// The paper's arc-flow model, (1) to (6).
    #[default]
    Full,
    /// The same without equality demand rows and bounds from demands.
    Simple,
    /// Gilmore and Gomory's model, with a column per pattern.
    Patterns,
    /// Delorme and Iori's model on half the capacity; one dimension and one bin type.
    Reflect,
}
