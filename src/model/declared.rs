//! The declaration of the model options.

use serde_json::{Value, json};

use crate::error::Result;
use crate::model::ModelOptions;
use crate::options::ValueType::{Switch, Word};
use crate::options::{Declaration, Description, Purpose, READING, RULES, field, named};

/// The options that shape a model.
pub const MODEL: &[Declaration<ModelOptions>] = &[
    Declaration {
        name: "formulation",
        takes: Word(&[
            ("full", "Arc-flow"),
            ("simple", "Arc-flow, simple"),
            ("reflect", "Reflect"),
            ("patterns", "Patterns"),
            ("assignment", "Assignment"),
        ]),
        purpose: Purpose::Model,
        label: "Formulation",
        help: "The kind of model: arc flow (full), the same without equalities and bounds \
               (simple), arc flow on half bins (reflect, for one dimension), a variable per \
               pattern (patterns, up to 1,000,000), or a variable per option and bin (assignment, \
               for jobs too large for a graph)",
        field: field!(formulation),
    },
    Declaration {
        name: "compression",
        takes: Word(&[("full", "Full"), ("main", "Main step only"), ("none", "None")]),
        purpose: Purpose::Model,
        label: "Compression",
        help: "How far to compress the graph; less than full is only for comparison",
        field: field!(compression),
    },
    Declaration {
        name: "per_bin_graphs",
        takes: Switch,
        purpose: Purpose::Model,
        label: "A graph per bin type",
        help: "Give each bin type a graph of its own, for comparison with the joint graph",
        field: field!(per_bin_graphs),
    },
    Declaration {
        name: "reduce",
        takes: Switch,
        purpose: Purpose::Model,
        label: "Reduce the graph",
        help: "Make the graph smaller and keep the optimum; the model usually solves faster",
        field: field!(reduce),
    },
    Declaration {
        name: "prune",
        takes: Switch,
        purpose: Purpose::Model,
        label: "Prune by a known packing",
        help: "Drop the arcs that no packing better than our own can use; the optimum stays",
        field: field!(prune),
    },
    Declaration {
        name: "continuous",
        takes: Switch,
        purpose: Purpose::Model,
        label: "Linear relaxation",
        help: "Make the variables continuous, which gives the linear relaxation",
        field: field!(continuous),
    },
    Declaration {
        name: "readable_names",
        takes: Switch,
        purpose: Purpose::Model,
        label: "Readable names",
        help: "Add the item or bin type to the name of each column and row, as in X1f_ridge",
        field: field!(readable_names),
    },
    Declaration {
        name: "start",
        takes: Switch,
        purpose: Purpose::Start,
        label: "Find a start",
        help: "Also find a good packing for a solver to start from",
        field: field!(start),
    },
];

/// Every option: those of reading an instance, and then those of its model.
pub fn descriptions() -> impl Iterator<Item = Description> {
    let rules = RULES.iter().map(Declaration::description);
    let reading = READING.iter().map(Declaration::description);
    rules.chain(reading).chain(MODEL.iter().map(Declaration::description))
}

/// The same as JSON, in the three lists `rules`, `reading` and `model`.
pub fn declarations() -> Value {
    fn described<T: Default>(list: &[Declaration<T>]) -> Vec<Description> {
        list.iter().map(Declaration::description).collect()
    }
    json!({ "rules": described(RULES), "reading": described(READING), "model": described(MODEL) })
}

impl ModelOptions {
    /// Sets the field called `name` from text, such as `formulation` to `simple` or `reduce` to
    /// `true`.
    ///
    /// # Errors
    ///
    /// If there is no such option, or it takes no such value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        named(MODEL, name)?.set(self, value)
    }
}
