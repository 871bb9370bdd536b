//! A model as rows and columns, computed on demand and never stored.

use super::flow::Flow;
use super::patterns::PatternView;
use super::reflect::ReflectView;
use super::{Columns, Model};
use crate::instance::Sense;

/// A constraint, but for its coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub name: RowName,
    pub relation: Relation,
    pub rhs: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowName {
    /// `B<decimal>`: an item's demand.
    Demand(usize),
    /// `F<hex>`: the flow through a node.
    Flow(usize),
    /// `Q<decimal>`: a bin type's quantity.
    Quantity(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtLeast,
    Equal,
    AtMost,
}

/// A variable, but for its coefficients. Its lower bound is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Column {
    /// Its term in the objective, if it has one, in the problem's cost units.
    pub cost: Option<i64>,
    pub upper: Option<u64>,
}

/// One formulation's rows and columns. The objective is minimised.
///
/// The first rows are the items' demands, in order. At least one column has a cost, and each
/// column has a cost or an entry, since not every solver reads a model without these.
pub(super) trait View: Sync {
    fn rows(&self) -> usize;

    fn row(&self, row: usize) -> Row;

    fn columns(&self) -> usize;

    fn column(&self, column: usize) -> Column;

    /// Calls `visit` with each row in which `column` has a coefficient other than 0, once.
    fn entries(&self, column: usize, visit: impl FnMut(usize, i64));
}

/// The [`View`] of any model.
pub(crate) enum Matrix<'a> {
    Flow(Flow<'a>),
    Patterns(PatternView<'a>),
    Reflect(ReflectView<'a>),
}

/// Evaluates an expression for the view inside a [`Matrix`], so that a loop has no choice to make.
macro_rules! with_view {
    ($matrix:expr, $view:ident => $body:expr) => {
        match $matrix {
            Matrix::Flow($view) => $body,
            Matrix::Patterns($view) => $body,
            Matrix::Reflect($view) => $body,
        }
    };
}
pub(super) use with_view;

impl<'a> Matrix<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        match &model.columns {
            Columns::Flow(graph) => Self::Flow(Flow::new(model, graph)),
            Columns::Patterns(patterns) => Self::Patterns(PatternView::new(model, patterns)),
            Columns::Reflect(reflect) => Self::Reflect(ReflectView::new(model, reflect)),
        }
    }

    pub fn rows(&self) -> usize {
        with_view!(self, view => view.rows())
    }

    pub fn row(&self, row: usize) -> Row {
        with_view!(self, view => view.row(row))
    }

    pub fn columns(&self) -> usize {
        with_view!(self, view => view.columns())
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> Column {
        with_view!(self, view => view.column(column))
    }

    /// See [`View::entries`].
    #[inline(always)]
    pub fn entries(&self, column: usize, visit: impl FnMut(usize, i64)) {
        with_view!(self, view => view.entries(column, visit));
    }
}

impl From<Sense> for Relation {
    fn from(sense: Sense) -> Self {
        match sense {
            Sense::AtLeast => Self::AtLeast,
            Sense::Equal => Self::Equal,
        }
    }
}
