//! The matrix of a model and the arcs of its graph, for programs that add rows of their own.
//!
//! Like the writers, these views compute each element on demand and store nothing.

use rust_decimal::Decimal;

use super::{Model, Relation};
use crate::graph::Arc;

/// A row of a model, but for its coefficients. Either its bounds are equal, or it has only one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// Its name in the model's files.
    pub name: String,
    /// The least value that the row may take.
    pub lower: Option<i128>,
    /// The greatest value that the row may take.
    pub upper: Option<i128>,
}

/// A column of a model, but for its coefficients. Its lower bound is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its coefficient in the objective, which is minimised. See [`Model::cost_exponent`].
    pub cost: Decimal,
    /// Its upper bound, if it has one.
    pub upper: Option<u64>,
    /// Whether its value must be whole.
    pub integer: bool,
}

/// An entry of a model's matrix, other than 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coefficient {
    /// The position in [`Model::constraints`].
    pub row: usize,
    /// The position in [`Model::variables`].
    pub column: usize,
    /// The entry.
    pub value: i64,
}

/// An arc of a model's graph. The flow on it is the value of its column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlowArc {
    /// The node that it leaves. Every bin starts at node 0.
    pub tail: usize,
    /// The node that it enters.
    pub head: usize,
    /// What a unit of flow on it stands for.
    pub kind: ArcKind,
}

/// What a unit of flow on a [`FlowArc`] stands for.
///
/// Items or bin types that were [merged](crate::Instance::merge) stand under the first of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArcKind {
    /// One piece.
    Piece {
        /// The position in [`Instance::items`](crate::Instance::items).
        item: usize,
        /// The position in that item's [`options`](crate::Item::options).
        option: usize,
    },
    /// Nothing.
    Loss,
    /// One bin: the arc leads from the bin type's target back to the source.
    Feedback {
        /// The position in [`Instance::bins`](crate::Instance::bins).
        bin: usize,
    },
}

impl Model {
    /// The rows, in the order of the model's files.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint> {
        let program = &self.program;
        (0..program.rows()).map(move |row| {
            let (name, row) = (self.row_name(row).to_string(), program.row(row));
            let bound = Some(i128::from(row.rhs));
            Constraint {
                name,
                lower: bound.filter(|_| row.relation != Relation::AtMost),
                upper: bound.filter(|_| row.relation != Relation::AtLeast),
            }
        })
    }

    /// The columns, in the order that [`Model::decode_values`] takes.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> {
        let program = &self.program;
        (0..program.columns()).map(move |column| {
            let column = program.column(column);
            Variable {
                cost: column.cost.map_or(Decimal::ZERO, |cost| program.written_cost(cost)),
                upper: column.upper,
                integer: !self.options.continuous,
            }
        })
    }

    /// The entries of the matrix, ascending by column and then by row.
    pub fn coefficients(&self) -> impl Iterator<Item = Coefficient> {
        let program = &self.program;
        let mut columns = 0..program.columns();
        // What is left of the current column, with the next entry last.
        let mut pending: Vec<Coefficient> = Vec::new();
        std::iter::from_fn(move || {
            while pending.is_empty() {
                let column = columns.next()?;
                program
                    .entries(column, |row, value| pending.push(Coefficient { row, column, value }));
                pending.sort_unstable_by_key(|entry| std::cmp::Reverse(entry.row));
            }
            pending.pop()
        })
    }

    /// The arcs of the arc-flow graph, or `None` for a formulation without one.
    ///
    /// Arc `j` is column `j`. Columns for pieces that are left out or extra come after the arcs.
    ///
    /// ```
    /// use arcpack::{ArcKind, Bin, Control, Instance, Item, Model, ModelOptions};
    ///
    /// let instance = Instance::new(vec![Bin::new([10]).with_cost(7)], vec![Item::new([4], 6)]);
    /// let model = Model::compile(&instance, &ModelOptions::default(), &Control::default())?;
    /// let mut arcs = model.arcs().unwrap();
    /// let bins_used = arcs.position(|arc| arc.kind == ArcKind::Feedback { bin: 0 }).unwrap();
    /// assert_eq!(model.variables().nth(bins_used).unwrap().cost, 7.into());
    /// # Ok::<(), arcpack::Error>(())
    /// ```
    pub fn arcs(&self) -> Option<impl ExactSizeIterator<Item = FlowArc>> {
        let flow = self.flow()?;
        Some(flow.graph.arcs.iter().map(move |&arc @ Arc { tail, head, label }| {
            let kind = if let Some(bin) = flow.bin_of(arc) {
                ArcKind::Feedback { bin: self.origin.bins[bin][0] }
            } else if label == flow.graph.loss {
                ArcKind::Loss
            } else {
                let item = self.problem.incarnations[label as usize].item;
                let option = self.origin.options[label as usize];
                ArcKind::Piece { item: self.origin.items[item][0], option }
            };
            FlowArc { tail: tail as usize, head: head as usize, kind }
        }))
    }

    /// The known solution that the option [`start`](crate::ModelOptions::start) asks for: pairs of
    /// column and value, ascending. Every other column is 0.
    pub fn start_values(&self) -> Option<&[(usize, u64)]> {
        self.start.as_ref().map(|start| start.values.as_slice())
    }
}

/// Gives [`Model::start_values`] back to a model that was restored from its mapping file.
pub fn restore_start(model: &mut Model, values: Vec<(usize, u64)>) {
    model.start = Some(super::Start { values });
}
