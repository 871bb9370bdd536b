//! The options of the subcommands that build a model.

use super::one_of;
use crate::{Compression, Formulation, ModelOptions};

const FORMULATIONS: &[(&str, Formulation)] = &[
    ("full", Formulation::Full),
    ("simple", Formulation::Simple),
    ("patterns", Formulation::Patterns),
    ("reflect", Formulation::Reflect),
    ("assignment", Formulation::Assignment),
];

const COMPRESSIONS: &[(&str, Compression)] =
    &[("none", Compression::None), ("main", Compression::Main), ("full", Compression::Full)];

#[derive(clap::Args)]
#[command(next_help_heading = "Model options", about = None)]
pub struct ModelArgs {
    /// The kind of model: arc flow (full), the same without equalities and bounds (simple), a
    /// variable per pattern (patterns, up to 1,000,000), arc flow on half bins (reflect, for one
    /// dimension), or a variable per option and bin (assignment, for jobs too large for a graph)
    /// [default: full]
    #[arg(long, value_name = "KIND", value_parser = one_of(FORMULATIONS))]
    formulation: Option<Formulation>,
    /// How far to compress the graph; less than full is only for comparison [default: full]
    #[arg(long, value_name = "STEP", value_parser = one_of(COMPRESSIONS))]
    compression: Option<Compression>,
    /// Give each bin type a graph of its own, for comparison with the joint graph
    #[arg(long)]
    per_bin_graphs: bool,
    /// Make the graph smaller, keeping every pattern; the model usually solves faster
    #[arg(long)]
    reduce: bool,
    /// Drop the arcs that no packing better than our own can use; the optimum stays
    #[arg(long)]
    prune: bool,
    /// Make the variables continuous, which gives the linear relaxation
    #[arg(long)]
    continuous: bool,
}

impl ModelArgs {
    pub fn options(&self) -> ModelOptions {
        ModelOptions {
            formulation: self.formulation.unwrap_or_default(),
            compression: self.compression.unwrap_or_default(),
            per_bin_graphs: self.per_bin_graphs,
            reduce: self.reduce,
            prune: self.prune,
            continuous: self.continuous,
            ..ModelOptions::default()
        }
    }
}
