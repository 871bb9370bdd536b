//! An integer program as blocks, linking rows, extra columns and an objective.
//!
//! ```text
//!                  block 0   block 1   extra columns
//!    objective     c c c c   c c c c   c c             minimised
//!    linking rows  a a a a   a a a a   a a             demands, stocks, and so on
//!    block 0       a a a a                             such as the flow through each node
//!    block 1                 a a a a
//! ```
//!
//! A block's columns count pieces and bins, and its own rows say which of those go together. Its
//! [`Wiring`] says what a piece or a bin costs and adds to the linking rows. So a block knows
//! nothing of demands, and nothing here knows of instances. Any linking rows will do, in any order,
//! or none. No matrix is stored: each entry is computed when a writer asks for it.

mod row;
#[cfg(test)]
mod tests;

use std::ops::Range;

use rust_decimal::Decimal;

pub(crate) use self::row::{Relation, Row, RowName};
use super::assignment::Assignment;
use super::flow::Flow;
use super::legend::Meaning;
use super::patterns::Patterns;
use super::reflect::Reflect;
use super::sheets::StageGraph;
use super::totals::Total;

/// The rows and columns of a model, numbered as in the picture above.
///
/// At least one column has a cost, and each column has a cost or an entry, since not every solver
/// reads a model without these.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Program {
    pub(super) linking_rows: Vec<Row>,
    pub(super) blocks: Vec<Block>,
    pub(super) extra_columns: Vec<ExtraColumn>,
    /// Costs are whole numbers here, and are written with this many decimal places.
    pub(super) cost_places: u32,
}

/// A variable, but for its coefficients. Its lower bound is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Column {
    /// Its term in the objective, if it has one.
    pub cost: Option<i64>,
    pub upper: Option<u64>,
}

/// What one piece, one bin or one unit of an extra column is to the program as a whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Terms {
    /// Its cost, and the bound on a column that counts nothing else.
    pub column: Column,
    /// Pairs of linking row and coefficient. The rows ascend, and no coefficient is 0.
    pub entries: Vec<(u32, i64)>,
}

impl Terms {
    #[inline(always)]
    pub fn visit(&self, mut visit: impl FnMut(usize, i64)) {
        for &(row, coefficient) in &self.entries {
            visit(row as usize, coefficient);
        }
    }
}

/// How a block is tied to the objective and the linking rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Wiring {
    /// Per label: each incarnation, and last the loss label, for arcs that carry no piece.
    pub pieces: Vec<Terms>,
    /// Per bin type.
    pub bins: Vec<Terms>,
}

/// A column that is in no block, and so has entries only in linking rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ExtraColumn {
    pub role: Role,
    pub terms: Terms,
}

/// What an [`ExtraColumn`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The pieces of this item that are left out.
    LeftOut(usize),
    /// Its pieces beyond the demand.
    BeyondDemand(usize),
    /// All pieces of an item, or all bins of a type, for the user's own rows.
    Total(Total),
    /// Whether the largest load reaches the level that starts with this bin type.
    Level(usize),
}

/// Columns that fill bins, with the rows that only they have entries in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Block {
    pub kind: BlockKind,
    pub wiring: Wiring,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Block {
    /// Those of the ascending pairs of column and value that are its own, counted from its first.
    pub fn own_values(&self, values: &[(usize, u64)]) -> Vec<(usize, u64)> {
        let place = |column| values.partition_point(|value| value.0 < column);
        let own = values[place(self.columns.start)..place(self.columns.end)].iter();
        own.map(|&(at, value)| (at - self.columns.start, value)).collect()
    }
}

/// What the columns of a block stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Flow(Flow),
    Patterns(Patterns),
    Reflect(Reflect),
    Assignment(Assignment),
    Stage(StageGraph),
}

/// What each [`BlockKind`] provides. Its rows and columns count from 0 here.
pub(super) trait Structure: Sync {
    fn rows(&self) -> usize;

    /// `number` is the one in its name, which counts through the rows of all blocks.
    fn row(&self, row: usize, number: usize) -> Row;

    fn columns(&self) -> usize;

    fn column(&self, column: usize, wiring: &Wiring) -> Column;

    /// Calls `visit` once for each row of the program in which `column` has a coefficient. The
    /// block's own rows start at `first_row`.
    fn entries(
        &self,
        column: usize,
        wiring: &Wiring,
        first_row: usize,
        visit: impl FnMut(usize, i64),
    );

    /// What `column` stands for.
    fn column_meaning(&self, column: usize) -> Meaning<'_>;

    /// What `row` stands for.
    fn row_meaning(&self, row: usize) -> Meaning<'_>;

    /// The bytes in its tables.
    fn memory(&self) -> usize;
}

/// Evaluates an expression for the [`Structure`] inside a [`BlockKind`]. That of a stage is its flow.
macro_rules! with_structure {
    ($kind:expr, $structure:ident => $body:expr) => {
        match $kind {
            $crate::model::program::BlockKind::Flow($structure)
            | $crate::model::program::BlockKind::Stage($crate::model::sheets::StageGraph {
                flow: $structure,
                ..
            }) => $body,
            $crate::model::program::BlockKind::Patterns($structure) => $body,
            $crate::model::program::BlockKind::Reflect($structure) => $body,
            $crate::model::program::BlockKind::Assignment($structure) => $body,
        }
    };
}
pub(super) use with_structure;

/// Evaluates an expression for the [`Span`] of each block and then of the extra columns. It is
/// compiled for each kind, so a loop over the columns has no choice to make.
macro_rules! for_each_span {
    ($program:expr, $span:ident => $body:expr) => {{
        for block in &$program.blocks {
            $crate::model::program::with_structure!(&block.kind, structure => {
                let $span = (block, structure);
                $body
            });
        }
        let $span = $program.extra_span();
        $body
    }};
}
pub(super) use for_each_span;

/// Consecutive columns of one kind, numbered as in the whole program.
pub(super) trait Span: Copy + Sync {
    fn columns(self) -> Range<usize>;

    fn column(self, column: usize) -> Column;

    fn entries(self, column: usize, visit: impl FnMut(usize, i64));

    /// The total that `column` is, if it is one. That has a name of its own.
    #[inline(always)]
    fn total(self, _column: usize) -> Option<Total> {
        None
    }
}

impl<S: Structure> Span for (&Block, &S) {
    fn columns(self) -> Range<usize> {
        self.0.columns.clone()
    }

    #[inline(always)]
    fn column(self, column: usize) -> Column {
        let (block, structure) = self;
        structure.column(column - block.columns.start, &block.wiring)
    }

    #[inline(always)]
    fn entries(self, column: usize, visit: impl FnMut(usize, i64)) {
        let (block, structure) = self;
        structure.entries(column - block.columns.start, &block.wiring, block.rows.start, visit);
    }
}

#[derive(Clone, Copy)]
pub(super) struct ExtraSpan<'a> {
    first: usize,
    extras: &'a [ExtraColumn],
}

impl Span for ExtraSpan<'_> {
    fn columns(self) -> Range<usize> {
        self.first..self.first + self.extras.len()
    }

    fn column(self, column: usize) -> Column {
        self.extras[column - self.first].terms.column
    }

    fn entries(self, column: usize, visit: impl FnMut(usize, i64)) {
        self.extras[column - self.first].terms.visit(visit);
    }

    #[inline(always)]
    fn total(self, column: usize) -> Option<Total> {
        match self.extras[column.checked_sub(self.first)?].role {
            Role::Total(total) => Some(total),
            _ => None,
        }
    }
}

impl Program {
    /// Numbers the rows and columns of `blocks`, of which there is at least one.
    pub(super) fn new(
        linking_rows: Vec<Row>,
        blocks: Vec<(BlockKind, Wiring)>,
        extra_columns: Vec<ExtraColumn>,
        cost_places: u32,
    ) -> Self {
        let (mut rows, mut columns) = (0..linking_rows.len(), 0..0);
        let blocks = blocks.into_iter().map(|(kind, wiring)| {
            rows = rows.end..rows.end + with_structure!(&kind, it => it.rows());
            columns = columns.end..columns.end + with_structure!(&kind, it => it.columns());
            Block { kind, wiring, rows: rows.clone(), columns: columns.clone() }
        });
        Self { blocks: blocks.collect(), linking_rows, extra_columns, cost_places }
    }

    pub fn rows(&self) -> usize {
        self.blocks[self.blocks.len() - 1].rows.end
    }

    pub fn row(&self, row: usize) -> Row {
        let Some(number) = row.checked_sub(self.linking_rows.len()) else {
            return self.linking_rows[row];
        };
        let block = &self.blocks[self.blocks.partition_point(|block| block.rows.end <= row)];
        with_structure!(&block.kind, it => it.row(row - block.rows.start, number))
    }

    pub fn columns(&self) -> usize {
        self.extra_span().columns().end
    }

    pub fn column(&self, column: usize) -> Column {
        match self.block_of(column) {
            Some(block) => with_structure!(&block.kind, it => (block, it).column(column)),
            None => self.extra_span().column(column),
        }
    }

    /// Calls `visit` once with each row in which `column` has a coefficient other than 0.
    pub fn entries(&self, column: usize, visit: impl FnMut(usize, i64)) {
        match self.block_of(column) {
            Some(block) => with_structure!(&block.kind, it => (block, it).entries(column, visit)),
            None => self.extra_span().entries(column, visit),
        }
    }

    /// A cost as the model's files have it.
    pub fn written_cost(&self, cost: i64) -> Decimal {
        Decimal::new(cost, self.cost_places).normalize()
    }

    /// The same for an objective value.
    pub fn written_value(&self, cost: f64) -> f64 {
        cost / 10f64.powi(self.cost_places as i32)
    }

    /// The bytes in its large tables.
    pub fn memory(&self) -> usize {
        let of_block = |block: &Block| {
            with_structure!(&block.kind, it => it.memory())
                + block.wiring.pieces.len() * (size_of::<Terms>() + size_of::<Row>())
        };
        self.blocks.iter().map(of_block).sum()
    }

    /// `None` for an extra column.
    pub(super) fn block_of(&self, column: usize) -> Option<&Block> {
        self.blocks.get(self.blocks.partition_point(|block| block.columns.end <= column))
    }

    pub(super) fn extra_span(&self) -> ExtraSpan<'_> {
        let first = self.blocks[self.blocks.len() - 1].columns.end;
        ExtraSpan { first, extras: &self.extra_columns }
    }
}
