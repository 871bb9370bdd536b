//! The layout of the program in a mapping file: all of it but the columns of its blocks.
//!
//! The types here are the stored format. They are tuples where there is one per item.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::instance::Feature;
use crate::model::Total;
use crate::model::assignment::ScaledDimension;
use crate::model::program::{
    Block, BlockKind, Column, ExtraColumn, Program, Relation, Role, Row, RowName, Terms, Wiring,
};
use crate::model::sheets::StageLabels;
use crate::problem::Problem;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredLayout {
    /// Each has a meaning, the item or bin type that it is about, a relation and a right-hand side.
    rows: Vec<(RowMeaning, usize, StoredRelation, i64)>,
    blocks: Vec<StoredBlock>,
    /// Each has a meaning, the item or bin type that it is about, and its terms.
    columns: Vec<(ColumnMeaning, usize, StoredTerms)>,
    /// The model's costs are the instance's times ten to this power.
    cost_exponent: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum RowMeaning {
    Demand,
    Stock,
    Strips,
    Pieces,
    Bins,
    LowestLevel,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum ColumnMeaning {
    LeftOut,
    BeyondDemand,
    Pieces,
    Bins,
    Level,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum StoredRelation {
    #[serde(rename = ">=")]
    AtLeast,
    #[serde(rename = "=")]
    Equal,
    #[serde(rename = "<=")]
    AtMost,
}

/// The cost, the upper bound, and pairs of linking row and coefficient.
type StoredTerms = (Option<i64>, Option<u64>, Vec<(u32, i64)>);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredBlock {
    kind: Outline,
    pieces: Vec<StoredTerms>,
    bins: Vec<StoredTerms>,
}

/// A kind of block, with what the records of its columns do not say.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Outline {
    Flow,
    Patterns,
    Reflect,
    Assignment { conflicts: Vec<(u32, u32)>, scaled: Vec<Scaled> },
    Stage(StageLabels),
}

/// A dimension whose capacity rows count in a coarser `unit` than the problem's.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Scaled {
    dimension: usize,
    unit: u64,
    capacities: Vec<u64>,
    weights: Vec<u64>,
}

impl StoredLayout {
    pub fn of(program: &Program, cost_exponent: u32) -> Self {
        let Program { linking_rows, blocks, extra_columns, cost_places: _ } = program;
        let rows = linking_rows.iter().map(|&Row { name, relation, rhs }| {
            let (meaning, subject) = match name {
                RowName::Demand(item) => (RowMeaning::Demand, item),
                RowName::Quantity(bin) => (RowMeaning::Stock, bin),
                RowName::Strips(kind) => (RowMeaning::Strips, kind),
                RowName::Total(Total::Pieces(item)) => (RowMeaning::Pieces, item),
                RowName::Total(Total::Bins(bin)) => (RowMeaning::Bins, bin),
                RowName::LowestLevel => (RowMeaning::LowestLevel, 0),
                RowName::Flow(_)
                | RowName::Symmetry(_)
                | RowName::Capacity(_)
                | RowName::Presence(_)
                | RowName::Conflict(_) => unreachable!("{name} is a row of a block"),
            };
            let relation = match relation {
                Relation::AtLeast => StoredRelation::AtLeast,
                Relation::Equal => StoredRelation::Equal,
                Relation::AtMost => StoredRelation::AtMost,
            };
            (meaning, subject, relation, rhs)
        });
        let terms =
            |Terms { column, entries }: &Terms| (column.cost, column.upper, entries.clone());
        let blocks = blocks.iter().map(|Block { kind, wiring, rows: _, columns: _ }| StoredBlock {
            kind: Outline::of(kind),
            pieces: wiring.pieces.iter().map(terms).collect(),
            bins: wiring.bins.iter().map(terms).collect(),
        });
        let columns = extra_columns.iter().map(|column| match column.role {
            Role::Level(bin) => (ColumnMeaning::Level, bin, terms(&column.terms)),
            Role::LeftOut(item) => (ColumnMeaning::LeftOut, item, terms(&column.terms)),
            Role::BeyondDemand(item) => (ColumnMeaning::BeyondDemand, item, terms(&column.terms)),
            Role::Total(Total::Pieces(item)) => (ColumnMeaning::Pieces, item, terms(&column.terms)),
            Role::Total(Total::Bins(bin)) => (ColumnMeaning::Bins, bin, terms(&column.terms)),
        });
        Self {
            rows: rows.collect(),
            blocks: blocks.collect(),
            columns: columns.collect(),
            cost_exponent,
        }
    }

    /// The program, with the columns that `read_block` takes from the file for each block in turn.
    pub fn restore(
        self,
        problem: &Problem,
        mut read_block: impl FnMut(Outline) -> Result<BlockKind>,
    ) -> Result<Program> {
        let (items, bins, row_count) = (problem.items.len(), problem.bins.len(), self.rows.len());
        let rows = self.rows.into_iter().map(|(meaning, subject, relation, rhs)| {
            let name = match meaning {
                RowMeaning::Demand => (subject < items).then_some(RowName::Demand(subject)),
                RowMeaning::Stock => (subject < bins).then_some(RowName::Quantity(subject)),
                RowMeaning::Strips => Some(RowName::Strips(subject)),
                RowMeaning::LowestLevel => Some(RowName::LowestLevel),
                // Totals go by the instance, and are checked against that.
                RowMeaning::Pieces => Some(RowName::Total(Total::Pieces(subject))),
                RowMeaning::Bins => Some(RowName::Total(Total::Bins(subject))),
            };
            let relation = match relation {
                StoredRelation::AtLeast => Relation::AtLeast,
                StoredRelation::Equal => Relation::Equal,
                StoredRelation::AtMost => Relation::AtMost,
            };
            Some(Row { name: name?, relation, rhs })
        });
        let terms = |(cost, upper, entries): StoredTerms| {
            let is_valid = entries.is_sorted_by(|a, b| a.0 < b.0)
                && entries.iter().all(|&(row, it)| (row as usize) < row_count && it != 0);
            is_valid.then_some(Terms { column: Column { cost, upper }, entries })
        };
        // Some column must have a cost: every extra one, and without those every bin type.
        let costed = |stored: StoredTerms| terms(stored).filter(|it| it.column.cost.is_some());
        let has_columns = !self.columns.is_empty();
        let of_bin = |stored| if has_columns { terms(stored) } else { costed(stored) };
        let columns = self.columns.into_iter().map(|(meaning, subject, stored)| {
            let role = match meaning {
                ColumnMeaning::LeftOut => (subject < items).then_some(Role::LeftOut(subject))?,
                ColumnMeaning::BeyondDemand => {
                    (subject < items).then_some(Role::BeyondDemand(subject))?
                }
                ColumnMeaning::Level => (subject < bins).then_some(Role::Level(subject))?,
                ColumnMeaning::Pieces => Role::Total(Total::Pieces(subject)),
                ColumnMeaning::Bins => Role::Total(Total::Bins(subject)),
            };
            Some(ExtraColumn { role, terms: costed(stored)? })
        });
        let mut blocks = Vec::new();
        for block in self.blocks {
            let wiring = Wiring {
                pieces: all(block.pieces.into_iter().map(terms))?,
                bins: all(block.bins.into_iter().map(of_bin))?,
            };
            if block.kind.labels_and_targets(problem)
                != Some((wiring.pieces.len().wrapping_sub(1), wiring.bins.len()))
            {
                return Err(mismatch());
            }
            blocks.push((read_block(block.kind)?, wiring));
        }
        let places = problem.cost_scale.checked_sub(self.cost_exponent);
        let places = places.filter(|_| !blocks.is_empty()).ok_or_else(mismatch)?;
        Ok(Program::new(all(rows)?, blocks, all(columns)?, places))
    }
}

impl Outline {
    /// The numbers of such a block's labels and targets; `None` if it does not suit `problem`.
    fn labels_and_targets(&self, problem: &Problem) -> Option<(usize, usize)> {
        let (labels, targets) = (problem.incarnations.len(), problem.bins.len());
        let is_sheets = problem.features.has(Feature::Sheets);
        let Self::Stage(StageLabels { incarnations, bins, .. }) = self else {
            return (!is_sheets).then_some((labels, targets));
        };
        let is_known =
            incarnations.iter().all(|&it| it < labels) && bins.iter().all(|&it| it < targets);
        (is_sheets && is_known).then_some((incarnations.len(), bins.len()))
    }

    fn of(kind: &BlockKind) -> Self {
        let assignment = match kind {
            BlockKind::Flow(_) => return Self::Flow,
            BlockKind::Patterns(_) => return Self::Patterns,
            BlockKind::Reflect(_) => return Self::Reflect,
            BlockKind::Stage(stage) => return Self::Stage(stage.labels.clone()),
            BlockKind::Assignment(assignment) => assignment,
        };
        let conflicts = (0..).zip(&assignment.conflicts).flat_map(|(item, others)| {
            others.iter().filter(move |&&other| item < other).map(move |&other| (item, other))
        });
        let scaled = assignment.dimensions.iter().enumerate().filter_map(|(dimension, it)| {
            let (unit, capacities, weights) = (it.unit?, it.capacities.clone(), it.weights.clone());
            Some(Scaled { dimension, unit, capacities, weights })
        });
        Self::Assignment { conflicts: conflicts.collect(), scaled: scaled.collect() }
    }
}

/// Per item, those that it conflicts with, ascending.
pub(super) fn conflict_lists(pairs: &[(u32, u32)], items: usize) -> Result<Vec<Vec<u32>>> {
    let mut lists = vec![Vec::new(); items];
    for (item, other) in pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        lists.get_mut(item as usize).ok_or_else(mismatch)?.push(other);
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    Ok(lists)
}

impl Scaled {
    /// Takes the place of its dimension among `dimensions`.
    pub fn replace(self, dimensions: &mut [ScaledDimension]) -> Result<()> {
        let Self { dimension, unit, capacities, weights } = self;
        let is_like = |given: &&mut ScaledDimension| {
            capacities.len() == given.capacities.len()
                && weights.iter().map(|&it| it > 0).eq(given.weights.iter().map(|&it| it > 0))
                && capacities.iter().chain(&weights).all(|&it| i64::try_from(it).is_ok())
        };
        let given = dimensions.get_mut(dimension).filter(is_like).ok_or_else(mismatch)?;
        *given = ScaledDimension { unit: Some(unit), capacities, weights };
        Ok(())
    }
}

fn all<T>(parts: impl Iterator<Item = Option<T>>) -> Result<Vec<T>> {
    parts.collect::<Option<_>>().ok_or_else(mismatch)
}

fn mismatch() -> Error {
    Error::input("its layout belongs to another problem")
}
