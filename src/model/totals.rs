//! The program for a block on its own: no demands and no costs, but a column per item and bin type.
//!
//! Each linking row reads `pieces or bins - total = 0`, and only the stock bounds a column. The
//! totals are in the instance's order, the items first, and so are their rows.

use std::fmt;

use super::flow::Flow;
use super::program::{
    BlockKind, Column, ExtraColumn, Program, Relation, Role, Row, RowName, Span, Terms, Wiring,
};
use super::{Model, ModelOptions};
use crate::error::{Error, Result};
use crate::graph::{Graph, Stage};
use crate::instance::Instance;
use crate::problem::{Origin, Problem};

/// A column that the user's own rows refer to, by a position in the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Total {
    /// `pieces_1` for the first item.
    Pieces(usize),
    /// `bins_1` for the first bin type.
    Bins(usize),
}

impl Total {
    /// The total that a column of this name is.
    pub fn named(name: &str) -> Option<Self> {
        let (kind, number) = name.split_once('_').filter(|it| !it.1.starts_with(['0', '+']))?;
        let total = match kind {
            "pieces" => Self::Pieces,
            "bins" => Self::Bins,
            _ => return None,
        };
        number.parse::<usize>().ok().map(|number| total(number - 1))
    }

    /// Every total of `instance`, in the order of their columns.
    pub fn all(instance: &Instance) -> impl Iterator<Item = Self> + use<> {
        let pieces = (0..instance.items.len()).map(Self::Pieces);
        pieces.chain((0..instance.bins.len()).map(Self::Bins))
    }

    /// Its place in [`Total::all`], if `instance` has it.
    pub fn position(self, instance: &Instance) -> Option<usize> {
        match self {
            Self::Pieces(item) => (item < instance.items.len()).then_some(item),
            Self::Bins(bin) => (bin < instance.bins.len()).then(|| instance.items.len() + bin),
        }
    }

    /// What it counts, for messages.
    pub fn meaning(self, instance: &Instance) -> String {
        match self {
            Self::Pieces(item) => format!("the pieces of {}", instance.item_title(item)),
            Self::Bins(bin) => format!("the bins of {}", instance.bin_title(bin)),
        }
    }
}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pieces(item) => write!(f, "pieces_{}", item + 1),
            Self::Bins(bin) => write!(f, "bins_{}", bin + 1),
        }
    }
}

impl Program {
    /// The total that `column` is, if it is one.
    pub(crate) fn total(&self, column: usize) -> Option<Total> {
        self.extra_span().total(column)
    }

    /// Whether it is a block with totals, and no model of a whole job.
    pub(crate) fn has_totals(&self) -> bool {
        self.total(self.columns() - 1).is_some()
    }
}

impl Model {
    /// `graph` with its totals. Nothing is merged in `problem`.
    pub(crate) fn of_block(
        instance: Instance,
        (problem, origin): (Problem, Origin),
        options: ModelOptions,
        (graph, stages): (Graph, Vec<Stage>),
    ) -> Self {
        let program = lay_out(&instance, &problem, &origin, graph);
        Self::with_program(instance, (problem, origin), options, stages, program)
    }

    /// Whether this is the model of a [`Block`](crate::Block), which has no demands to meet.
    pub fn is_block(&self) -> bool {
        self.program.has_totals()
    }

    /// Refuses a block, for work that needs demands and an objective.
    pub(crate) fn ensure_whole_job(&self) -> Result<()> {
        if !self.is_block() {
            return Ok(());
        }
        Err(Error::usage("this model is a block, which has no demands and no objective")
            .help("add your own and run a solver on that, or give the instance"))
    }

    /// Whether the program, which was read from a file, has no totals or just those of its instance.
    pub(super) fn has_sound_totals(&self) -> bool {
        let Program { linking_rows, extra_columns, .. } = &self.program;
        let (roles, names) =
            (extra_columns.iter().map(|it| it.role), linking_rows.iter().map(|it| it.name));
        if !self.is_block() {
            return !roles.into_iter().any(|it| matches!(it, Role::Total(_)))
                && !names.into_iter().any(|it| matches!(it, RowName::Total(_)));
        }
        self.graph().is_some()
            && roles.eq(Total::all(&self.instance).map(Role::Total))
            && names.eq(Total::all(&self.instance).map(RowName::Total))
    }
}

fn lay_out(instance: &Instance, problem: &Problem, origin: &Origin, graph: Graph) -> Program {
    let counted_in = |row: usize, upper| Terms {
        column: Column { cost: None, upper },
        entries: vec![(row as u32, 1)],
    };
    let pieces = problem.incarnations.iter().map(|it| counted_in(origin.items[it.item][0], None));
    // Conflicts make several types of one only if it has no quantity.
    let bins = problem.bins.iter().zip(&origin.bins);
    let bins = bins.map(|(bin, given)| counted_in(instance.items.len() + given[0], bin.quantity));
    let wiring =
        Wiring { pieces: pieces.chain([Terms::default()]).collect(), bins: bins.collect() };

    let row = |total| Row { name: RowName::Total(total), relation: Relation::Equal, rhs: 0 };
    // A file needs an objective, so there each total costs 0.
    let column = |(row, total)| ExtraColumn {
        role: Role::Total(total),
        terms: Terms { column: Column { cost: Some(0), upper: None }, entries: vec![(row, -1)] },
    };
    Program::new(
        Total::all(instance).map(row).collect(),
        vec![(BlockKind::Flow(Flow::new(graph)), wiring)],
        (0..).zip(Total::all(instance)).map(column).collect(),
        problem.cost_scale,
    )
}
