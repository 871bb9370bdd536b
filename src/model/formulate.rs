//! From a problem and the options to a block, and between its columns' values and bins.

#[cfg(test)]
pub(super) mod tests;

use std::collections::BTreeMap;

use super::flow::{self, Flow};
use super::patterns::Patterns;
use super::program::{BlockKind, Role, Span};
use super::reflect::Reflect;
use super::{Formulation, Model, ModelOptions};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{self, Pruning, Router, Stage};
use crate::instance::Feature;
use crate::problem::{Filling, Problem};

/// The block that `options` ask for, and the size after each step. The assignment formulation
/// starts from a packing, and has [`Assignment::new`](super::Assignment::new).
pub(crate) fn formulate(
    problem: &Problem,
    options: &ModelOptions,
    pruning: Option<&Pruning>,
    control: &Control,
) -> Result<(BlockKind, Vec<Stage>)> {
    Ok(match options.formulation {
        Formulation::Full | Formulation::Simple => {
            let (graph, stages) = graph::make(problem, options.recipe(), pruning, control)?;
            (BlockKind::Flow(Flow::new(graph)), stages)
        }
        Formulation::Patterns => {
            (BlockKind::Patterns(Patterns::list(problem, control)?), Vec::new())
        }
        Formulation::Reflect => {
            let reflect = Reflect::build(problem, control)?;
            let stages = vec![reflect.stage()];
            (BlockKind::Reflect(reflect), stages)
        }
        Formulation::Assignment => unreachable!("it is laid out from a packing"),
    })
}

/// Per column, its value.
#[derive(Default)]
pub(super) struct ColumnValues(BTreeMap<usize, u64>);

impl ColumnValues {
    pub fn add(&mut self, column: usize, amount: u64) {
        let value = self.0.entry(column).or_default();
        *value = value.saturating_add(amount);
    }

    /// Pairs of column and value, ascending.
    pub fn into_pairs(self) -> Vec<(usize, u64)> {
        self.0.into_iter().collect()
    }
}

impl Model {
    /// The bins that `values` fill. These are pairs of column and value, ascending, and must
    /// satisfy every row. Demands may be exceeded.
    pub(crate) fn fillings(&self, values: &[(usize, u64)]) -> Result<Vec<Filling>> {
        let mut fillings = Vec::new();
        for block in &self.program.blocks {
            let own = block.own_values(values);
            fillings.extend(match &block.kind {
                BlockKind::Flow(flow) => flow::decompose(flow, &own)?,
                BlockKind::Patterns(patterns) => patterns.fillings(&own),
                BlockKind::Reflect(reflect) => reflect.fillings(&own)?,
                BlockKind::Assignment(assignment) => assignment.fillings(&own)?,
                BlockKind::Stage(_) => return Err(Error::internal("a sheet is read as a bar")),
            });
        }
        Ok(fillings)
    }

    /// The inverse of [`Model::fillings`]: pairs of column and value, ascending and without zeros.
    ///
    /// If `fillings` fit their bins, meet the demands and keep to the stock, the values satisfy
    /// every row and bound and cost no more. A piece may come out in another incarnation. All bins
    /// go into the first block.
    pub(crate) fn values(&self, fillings: &[Filling]) -> Result<Vec<(usize, u64)>> {
        self.ensure_whole_job()?;
        let problem = &self.problem;
        let fillings = self.without_surplus(fillings).into_iter();
        let mut fillings: Vec<Filling> = fillings.map(|it| problem.without_spare(it)).collect();
        fillings.retain(|it| !it.pieces.is_empty() || problem.bins[it.bin].cost < 0);
        let lacks_bin = || Error::internal("the packing has a bin that is not in the model");
        if problem.features.has(Feature::Balance) {
            fillings = problem.at_one_level(&fillings).ok_or_else(lacks_bin)?;
        }
        let values = match &self.program.blocks[0].kind {
            BlockKind::Flow(Flow { graph, .. }) => {
                let mut router = Router::new(problem, graph, self.options.recipe());
                fillings.iter().try_fold(ColumnValues::default(), |mut values, filling| {
                    let cycle = router.cycle(filling.bin, &filling.pieces)?;
                    cycle.into_iter().for_each(|arc| values.add(arc, filling.count));
                    Some(values)
                })
            }
            BlockKind::Patterns(patterns) => patterns.values(problem, &fillings),
            BlockKind::Reflect(reflect) => reflect.values(problem, &fillings),
            BlockKind::Assignment(assignment) => assignment.values(problem, &fillings),
            BlockKind::Stage(_) => None,
        };
        let mut values = values.ok_or_else(lacks_bin)?;
        let mut packed = vec![0u64; problem.items.len()];
        for Filling { pieces, count, .. } in &fillings {
            pieces.iter().for_each(|it| packed[problem.incarnations[it.0].item] += it.1 * count);
        }
        for (column, extra) in self.program.extra_span().columns().zip(&self.program.extra_columns)
        {
            let pieces = match extra.role {
                Role::LeftOut(item) => problem.items[item].demand.saturating_sub(packed[item]),
                Role::BeyondDemand(item) => packed[item].saturating_sub(problem.items[item].demand),
                Role::Level(first) => (first <= fillings.first().map_or(0, |it| it.bin)).into(),
                Role::Total(_) => unreachable!("only a block has totals"),
            };
            if pieces > 0 {
                values.add(column, pieces);
            }
        }
        Ok(values.into_pairs())
    }

    /// Fills the bins in the order given, and leaves out each piece whose demand and extras are met
    /// by then. This needs patterns that are downward closed.
    pub(crate) fn without_surplus(&self, fillings: &[Filling]) -> Vec<Filling> {
        let problem = &self.problem;
        let item = |piece: &(usize, u64)| problem.incarnations[piece.0].item;
        let mut wanted: Vec<u64> = problem.items.iter().map(|item| item.most()).collect();
        let mut exact = Vec::new();
        for filling in fillings {
            let mut left = filling.count;
            while left > 0 {
                // One bin takes what is wanted, and then as many more as can be filled alike.
                let mut pieces = filling.pieces.clone();
                for piece in &mut pieces {
                    piece.1 = piece.1.min(wanted[item(piece)]);
                    wanted[item(piece)] -= piece.1;
                }
                pieces.retain(|piece| piece.1 > 0);
                let per_item = pieces.chunk_by(|a, b| item(a) == item(b));
                let repeats = per_item
                    .map(|same| {
                        wanted[item(&same[0])] / same.iter().map(|piece| piece.1).sum::<u64>()
                    })
                    .fold(left - 1, u64::min);
                pieces.iter().for_each(|piece| wanted[item(piece)] -= piece.1 * repeats);
                left -= 1 + repeats;
                exact.push(Filling { bin: filling.bin, pieces, count: 1 + repeats });
            }
        }
        exact
    }
}
