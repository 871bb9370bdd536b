//! Integer programs for a packing instance, and the files that hold them.
//!
//! Each formulation defines its rows and columns once, as a [`Matrix`]. Every writer, and the
//! check of a solver's values, renders that view.

mod assignment;
mod flow;
mod formulate;
mod mapping;
mod matrix;
mod optional;
mod options;
mod patterns;
mod reflect;
mod start;
mod transpose;
mod views;
mod write;

pub(crate) use assignment::Assignment;
pub(crate) use formulate::formulate;
pub(crate) use matrix::{Matrix, Relation, Row, RowName};
pub use options::{Formulation, ModelOptions};
pub use start::StartFormat;
pub use views::{ArcKind, Coefficient, Constraint, FlowArc, Variable};
#[cfg(feature = "cli")]
pub(crate) use write::Encoding;
pub use write::ModelFormat;

use self::patterns::Patterns;
use self::reflect::Reflect;
use crate::error::Result;
use crate::graph::{Graph, Stage};
use crate::instance::Instance;
use crate::problem::{Filling, Origin, Problem};

/// An integer program, with all that is needed to read its solutions back into bins.
///
/// [`Model::compile`] makes one from an instance, and [`Model::open`] from its mapping file.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) instance: Instance,
    pub(crate) problem: Problem,
    pub(crate) origin: Origin,
    pub(crate) options: ModelOptions,
    pub(crate) stages: Vec<Stage>,
    pub(crate) columns: Columns,
    pub(crate) start: Option<Start>,
    /// Whether it was opened from a mapping file, which any program may have written.
    pub(crate) is_stored: bool,
}

/// What the columns of a model stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Columns {
    Flow(Graph),
    Patterns(Patterns),
    Reflect(Reflect),
    Assignment(Assignment),
}

/// A known solution of a model, for a solver to start from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Start {
    /// Pairs of column and value: ascending, no zeros.
    pub values: Vec<(usize, u64)>,
}

impl Model {
    /// The instance that the model stands for.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The size of the graph after each step of its construction. A model opened from a mapping
    /// file knows only the last.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The number of constraints, without the objective.
    pub fn row_count(&self) -> usize {
        self.matrix().rows()
    }

    /// The number of variables. Column `j` is named `X` followed by `j` in hexadecimal.
    pub fn column_count(&self) -> usize {
        self.matrix().columns()
    }

    /// The power of ten by which the costs in the model are larger than the instance's.
    pub fn cost_exponent(&self) -> u32 {
        0
    }

    /// Whether a solver's usual relative gap of 0.01% could hide a better packing, so that the gap
    /// must be set to 0. The usual absolute gaps cannot.
    pub fn needs_zero_gap(&self) -> bool {
        let Problem { bins, items, .. } = &self.problem;
        let costs = bins.iter().map(|bin| bin.cost).chain(items.iter().map(|item| item.earning));
        let step = costs.fold(0, num_integer::gcd);
        let largest = self.problem.cost_ceiling().max(-self.problem.cost_floor());
        self.instance.partial || largest / i128::from(step.max(1)) >= 10_000
    }

    /// The arc-flow graph, if the model has one.
    pub(crate) fn graph(&self) -> Option<&Graph> {
        let Columns::Flow(graph) = &self.columns else { return None };
        Some(graph)
    }

    /// The columns of the formulation itself. Those for optional pieces follow.
    pub(crate) fn own_column_count(&self) -> usize {
        self.column_count() - optional::count(&self.problem)
    }

    pub(crate) fn matrix(&self) -> Matrix<'_> {
        Matrix::new(self)
    }

    /// The columns as an LP file's reader numbers them: in order of first appearance.
    pub(crate) fn lp_order(&self) -> Vec<u32> {
        transpose::Transpose::new(&self.matrix()).first_appearances()
    }

    /// The bins that `values` fill. These are pairs of column and value, ascending, and must
    /// satisfy every row. Demands may be exceeded.
    pub(crate) fn fillings(&self, values: &[(usize, u64)]) -> Result<Vec<Filling>> {
        let own_columns = self.own_column_count();
        let values = &values[..values.partition_point(|value| value.0 < own_columns)];
        match &self.columns {
            Columns::Flow(graph) => flow::decompose(graph, values),
            Columns::Patterns(patterns) => Ok(patterns.fillings(values)),
            Columns::Reflect(reflect) => reflect.fillings(values),
            Columns::Assignment(assignment) => assignment.fillings(values),
        }
    }

    /// The bytes that the model holds, but for its instance.
    pub(crate) fn memory(&self) -> usize {
        match &self.columns {
            Columns::Flow(graph) => graph.memory(),
            Columns::Patterns(patterns) => patterns.memory(),
            Columns::Reflect(reflect) => reflect.memory(),
            Columns::Assignment(assignment) => assignment.memory(),
        }
    }
}
