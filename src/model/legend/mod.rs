//! What each column and row of a model stands for.
//!
//! A block gives the [`Meaning`] of its own columns and rows, in the problem's terms. From that come
//! the legend, in the instance's terms, and the [`names`] and branching [`priorities`] of columns.

pub(super) mod csv;
pub(super) mod names;
pub(super) mod priorities;

use super::program::{BlockKind, Role, Structure, with_structure};
use super::{Model, RowName, Total};

/// One column or row of a model. Positions count from 0, and a field that does not apply is `None`.
///
/// Items or bin types that were [merged](crate::Instance::merge) stand under the first of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LegendLine {
    /// Its name in the model's files.
    pub name: String,
    /// Whether it is a row, and not a column.
    pub is_row: bool,
    /// Its position in [`Model::constraints`] or in [`Model::variables`].
    pub index: usize,
    /// What it counts or asks for.
    pub kind: LegendKind,
    /// The position in [`Instance::items`](crate::Instance::items).
    pub item: Option<usize>,
    /// The position in that item's [`options`](crate::Item::options).
    pub option: Option<usize>,
    /// The position in [`Instance::bins`](crate::Instance::bins).
    pub bin: Option<usize>,
    /// All the items of a demand row, or all the bin types of a stock row or a count of bins.
    pub merged: Vec<usize>,
    /// The node that an arc leaves.
    pub tail: Option<usize>,
    /// The node that it enters.
    pub head: Option<usize>,
    /// The node of a flow row.
    pub node: Option<usize>,
    /// In the assignment formulation, which of the model's single bins it is about.
    pub bin_number: Option<usize>,
    /// The dimension of a capacity row; `None` for the cap on pieces. For an arc on a sheet, the
    /// side along which its graph runs.
    pub dimension: Option<usize>,
    /// The second item of a conflict.
    pub other_item: Option<usize>,
    /// What a pattern holds, as item, option and copies.
    pub pieces: Vec<(usize, usize, u64)>,
}

/// What a column counts, or what a row asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LegendKind {
    /// Pieces of one option: on an arc, or in one bin of the assignment formulation.
    Piece,
    /// The flow on an arc that carries no piece.
    #[default]
    Loss,
    /// All the bins of a type.
    Bins,
    /// The bins whose halves meet at this arc of the reflect formulation, with its piece if any.
    Bridge,
    /// The bins that are filled by one pattern.
    Pattern,
    /// Whether a single bin is in use and of this type.
    Open,
    /// Whether a single bin may hold an item that has conflicts.
    Presence,
    /// The bins of a negative cost that stay empty.
    EmptyBins,
    /// The pieces of an item that are left out.
    LeftOut,
    /// Its pieces beyond the demand.
    Extras,
    /// In a block: all pieces of an item or all bins of a type, or the row that adds them up.
    Total,
    /// Whether the largest load of a balanced job reaches a level, or the row that says it reaches the lowest.
    Level,
    /// An item's demand is met.
    Demand,
    /// No more bins of a type are used than are in stock.
    Stock,
    /// The flow through a node is conserved.
    Flow,
    /// A single bin has at most one type, and none unless the bin before it has one.
    Symmetry,
    /// Its pieces fit it in one dimension.
    Capacity,
    /// It holds pieces of an item only if it may, or one at most in a binary job.
    Link,
    /// It holds at most one of two items.
    Conflict,
    /// The strips that an arc cuts from sheets. Its item is as high as they are.
    Strip,
    /// All the strips of one kind that are cut into pieces. Its bin type is as long as they are.
    FilledStrips,
    /// No more strips of one kind are cut into pieces than are cut from sheets.
    StripBalance,
}

impl LegendKind {
    /// Its word in a legend's file, such as `left_out`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Piece => "piece",
            Self::Loss => "loss",
            Self::Bins => "bins",
            Self::Bridge => "bridge",
            Self::Pattern => "pattern",
            Self::Open => "open",
            Self::Presence => "presence",
            Self::EmptyBins => "empty_bins",
            Self::LeftOut => "left_out",
            Self::Extras => "extras",
            Self::Total => "total",
            Self::Level => "level",
            Self::Demand => "demand",
            Self::Stock => "stock",
            Self::Flow => "flow",
            Self::Symmetry => "symmetry",
            Self::Capacity => "capacity",
            Self::Link => "link",
            Self::Conflict => "conflict",
            Self::Strip => "strip",
            Self::FilledStrips => "filled_strips",
            Self::StripBalance => "strip_balance",
        }
    }
}

/// A [`LegendLine`] in the problem's terms.
#[derive(Clone, Copy, Default)]
pub(super) struct Meaning<'a> {
    pub kind: LegendKind,
    /// It implies the item.
    pub incarnation: Option<usize>,
    pub item: Option<usize>,
    pub other_item: Option<usize>,
    pub bin: Option<usize>,
    /// The tail and the head.
    pub arc: Option<(u32, u32)>,
    pub node: Option<usize>,
    pub bin_number: Option<usize>,
    pub dimension: Option<usize>,
    /// It is in the instance's terms already.
    pub total: Option<Total>,
    /// Pairs of incarnation and copies.
    pub pieces: &'a [(usize, u64)],
}

impl Meaning<'_> {
    pub fn of(kind: LegendKind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub fn of_item(kind: LegendKind, item: usize) -> Self {
        Self { kind, item: Some(item), ..Self::default() }
    }

    pub fn of_bin(kind: LegendKind, bin: usize) -> Self {
        Self { kind, bin: Some(bin), ..Self::default() }
    }

    /// An arc with a piece, unless it has the label `loss`.
    pub fn of_arc(arc: crate::graph::Arc, loss: u32) -> Self {
        let incarnation = (arc.label != loss).then_some(arc.label as usize);
        let kind = if incarnation.is_some() { LegendKind::Piece } else { LegendKind::Loss };
        Self { kind, incarnation, arc: Some((arc.tail, arc.head)), ..Self::default() }
    }

    fn of_total(total: Total) -> Self {
        Self { total: Some(total), ..Self::of(LegendKind::Total) }
    }

    pub fn of_node(node: usize) -> Self {
        Self { kind: LegendKind::Flow, node: Some(node), ..Self::default() }
    }
}

impl Model {
    /// A line for each column, and then for each row.
    ///
    /// ```
    /// use arcpack::{Bin, Control, Instance, Item, LegendKind, Model, ModelOptions};
    ///
    /// let instance = Instance::new(vec![Bin::new([10]).with_cost(7)], vec![Item::new([4], 6)]);
    /// let model = Model::compile(&instance, &ModelOptions::default(), &Control::default())?;
    /// let bins_used = model.legend().find(|line| line.kind == LegendKind::Bins).unwrap();
    /// assert_eq!(model.variables().nth(bins_used.index).unwrap().cost, 7.into());
    /// # Ok::<(), arcpack::Error>(())
    /// ```
    pub fn legend(&self) -> impl ExactSizeIterator<Item = LegendLine> {
        (0..self.column_count() + self.row_count()).map(|line| self.legend_line(line))
    }

    fn legend_line(&self, line: usize) -> LegendLine {
        let row = line.checked_sub(self.column_count());
        let (name, meaning) = match row {
            Some(row) => (self.row_name(row).to_string(), self.row_meaning(row)),
            None => (self.column_name(line).to_string(), self.column_meaning(line)),
        };
        let Meaning { kind, incarnation, other_item, bin, arc, node, bin_number, .. } = meaning;
        let (origin, item) = (&self.origin, self.item_of(&meaning));
        let first_item = |item: usize| origin.items[item][0];
        let merged = match (kind, item, bin) {
            (LegendKind::Demand, Some(item), _) => origin.items[item].clone(),
            (LegendKind::Stock | LegendKind::Bins, _, Some(bin)) => origin.bins[bin].clone(),
            _ => Vec::new(),
        };
        let piece = |&(at, copies): &(usize, u64)| {
            (first_item(self.problem.incarnations[at].item), origin.options[at], copies)
        };
        // Conflicts may split an option into several incarnations.
        let mut pieces: Vec<_> = meaning.pieces.iter().map(piece).collect();
        pieces.dedup_by(|next, kept| {
            let is_same = (next.0, next.1) == (kept.0, kept.1);
            kept.2 += if is_same { next.2 } else { 0 };
            is_same
        });
        let (item, bin) = match meaning.total {
            Some(Total::Pieces(item)) => (Some(item), None),
            Some(Total::Bins(bin)) => (None, Some(bin)),
            None => (item.map(first_item), bin.map(|bin| origin.bins[bin][0])),
        };
        LegendLine {
            name,
            is_row: row.is_some(),
            index: row.unwrap_or(line),
            kind,
            item,
            option: incarnation.map(|at| origin.options[at]),
            bin,
            merged,
            tail: arc.map(|(tail, _)| tail as usize),
            head: arc.map(|(_, head)| head as usize),
            node,
            bin_number,
            dimension: meaning.dimension.filter(|&d| d < self.instance.dimension_count()),
            other_item: other_item.map(first_item),
            pieces,
        }
    }

    fn item_of(&self, meaning: &Meaning) -> Option<usize> {
        meaning.item.or(meaning.incarnation.map(|at| self.problem.incarnations[at].item))
    }

    fn column_meaning(&self, column: usize) -> Meaning<'_> {
        let program = &self.program;
        if let Some(block) = program.block_of(column) {
            let column = column - block.columns.start;
            let own = with_structure!(&block.kind, it => it.column_meaning(column));
            let BlockKind::Stage(stage) = &block.kind else { return own };
            return stage.labels.meaning(own);
        }
        let first = program.columns() - program.extra_columns.len();
        match program.extra_columns[column - first].role {
            Role::LeftOut(item) => Meaning::of_item(LegendKind::LeftOut, item),
            Role::BeyondDemand(item) => Meaning::of_item(LegendKind::Extras, item),
            Role::Total(total) => Meaning::of_total(total),
            Role::Level(_) => Meaning::of(LegendKind::Level),
        }
    }

    fn row_meaning(&self, row: usize) -> Meaning<'_> {
        match self.program.row(row).name {
            RowName::Demand(item) => Meaning::of_item(LegendKind::Demand, item),
            RowName::Quantity(bin) => Meaning::of_bin(LegendKind::Stock, bin),
            RowName::Total(total) => Meaning::of_total(total),
            RowName::Strips(_) => Meaning::of(LegendKind::StripBalance),
            RowName::LowestLevel => Meaning::of(LegendKind::Level),
            RowName::Flow(_)
            | RowName::Symmetry(_)
            | RowName::Capacity(_)
            | RowName::Presence(_)
            | RowName::Conflict(_) => {
                let blocks = &self.program.blocks;
                let block = &blocks[blocks.partition_point(|block| block.rows.end <= row)];
                with_structure!(&block.kind, it => it.row_meaning(row - block.rows.start))
            }
        }
    }
}
