//! The choices that shape a model.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Mention, Result, message, option};
use crate::graph::{Compression, Recipe};
use crate::instance::{Feature, Features};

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
    /// Whether to make the graph smaller, keeping every pattern.
    pub reduce: bool,
    /// Whether to drop the arcs that no packing better than a known one can use.
    pub prune: bool,
    /// Whether to find a packing for the solver to start from.
    pub start: bool,
    /// Whether the variables are continuous, which gives the linear relaxation.
    pub continuous: bool,
    /// Whether each name in the model's files says what it stands for, as in `X1f_ridge`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub readable_names: bool,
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
    /// Gilmore and Gomory's model, with a column per pattern to which nothing can be added.
    Patterns,
    /// Delorme and Iori's model on half the capacity; one dimension.
    Reflect,
    /// The compact model, with a variable per option and bin. It needs no graph.
    Assignment,
}

impl Formulation {
    /// The option that chooses it.
    fn mention(self) -> Mention {
        option("formulation").set_to(format!("{self:?}").to_lowercase())
    }

    /// Refuses an instance with `features` that this formulation cannot state.
    pub(crate) fn require_support(self, features: Features) -> Result<()> {
        // Reflect has one dimension, and the two halves of a bin know nothing of each other.
        const BEYOND_REFLECT: &[Feature] = &[
            Feature::SeveralDimensions,
            Feature::MaxItems,
            Feature::Conflicts,
            Feature::Binary,
            Feature::AllowedBins,
        ];
        // The levels of a balanced job are bin types, but the assignment model counts bins by their cost.
        const USUAL: Features = Features::DOWNWARD_CLOSED.with(&[Feature::Balance]);
        let supported = match self {
            Self::Full => USUAL.with(&[Feature::MinLoad, Feature::Cover, Feature::Classes]),
            Self::Simple => USUAL.with(&[Feature::Classes]),
            Self::Patterns => USUAL,
            Self::Reflect => USUAL.without(BEYOND_REFLECT),
            Self::Assignment => Features::DOWNWARD_CLOSED,
        };
        features.require_within(supported, self.mention()).map_err(|error| {
            error.help(message!(
                "the default formulation takes any instance, and {} makes it smaller",
                option("reduce")
            ))
        })
    }
}

impl ModelOptions {
    /// Refuses options that do not go together, whatever the instance.
    pub(crate) fn validate(&self) -> Result<()> {
        fn first_given<T>(given: impl IntoIterator<Item = (bool, T)>) -> Option<T> {
            given.into_iter().find(|it| it.0).map(|it| it.1)
        }
        let on_graph = first_given([
            (self.compression != Compression::Full, option("compression")),
            (self.per_bin_graphs, option("per_bin_graphs")),
            (self.reduce, option("reduce")),
            (self.prune, option("prune")),
        ]);
        let without_graph = match self.formulation {
            Formulation::Full | Formulation::Simple => None,
            Formulation::Patterns | Formulation::Assignment => Some("has no graph"),
            Formulation::Reflect => Some("has a graph of another kind"),
        };
        if let Some((flag, reason)) = on_graph.zip(without_graph) {
            let chosen = self.formulation.mention();
            let cause = message!("{} shapes the arc-flow graph, but {} {reason}", &flag, chosen);
            return Err(Error::usage(cause)
                .help(message!("leave out {}, or choose the formulation full or simple", flag)));
        }
        let on_integers = first_given([
            (self.prune, ("prune", "keeps the integer optimum, not that of the relaxation")),
            (self.start, ("start", "is for a search among integer solutions")),
        ]);
        let Some((name, reason)) = on_integers.filter(|_| self.continuous) else { return Ok(()) };
        let cause = message!("{} {reason}, but this model is continuous", option(name));
        Err(Error::usage(cause).help(message!(
            "leave it out, or else {} and any $VTYPE{{C}} in the instance",
            option("continuous")
        )))
    }

    pub(crate) fn recipe(&self) -> Recipe {
        Recipe { compression: self.compression, per_bin: self.per_bin_graphs, reduce: self.reduce }
    }
}
