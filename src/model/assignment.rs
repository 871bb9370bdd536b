//! The assignment formulation: a column per option and bin, after Kantorovich.
//!
//! Each group has a [`Block`] of numbered bins, and a bin chooses its type. Its size follows the
//! number of bins and not the ways to fill one, so it exists where no graph does. Its relaxation is
//! only as strong as the volume bound.
//!
//! Two rules break the symmetry among a group's bins. The bins in use come first. And they are
//! ordered by their largest piece, so bin `k`, counted from 0, needs no column for the `k` largest
//! pieces.

mod block;
mod size;
mod view;

use std::cmp::Reverse;

use self::block::{Block, Variable};
pub(super) use self::view::AssignmentView;
use super::formulate::ColumnValues;
use crate::control::{Control, Progress};
use crate::error::{Error, Result};
use crate::graph::MAX_SIZE;
use crate::problem::{Filling, Problem};
use crate::text::{counted, grouped};

/// What the writers and the audit keep for each row.
const BYTES_PER_ROW: usize = 40;

/// The columns are those of each block, and then the counts of empty bins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assignment {
    blocks: Vec<Block>,
    /// Where each block starts, and where the last ends. Rows count from the first block's.
    starts: Vec<Start>,
    /// The bin types that have a column for their empty bins: those that pay to be opened.
    empties: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Start {
    column: usize,
    row: usize,
}

impl Assignment {
    /// The model with enough bins for the `known` packing and for every better one. Without one,
    /// it has a bin for every piece, as far as the stock goes.
    pub(crate) fn new(
        problem: &Problem,
        rivals: &[Vec<u32>],
        known: Option<&[Filling]>,
        control: &Control,
    ) -> Result<Self> {
        let parts = problem.parts();
        let bins = size::bins_needed(problem, &parts, known);
        let outlines = parts
            .iter()
            .zip(bins)
            .map(|(part, bins)| (bins, large_first(problem, &part.incarnations, &part.bins)));
        let outlines = outlines.filter(|(bins, order)| *bins > 0 && !order.is_empty());
        Self::lay_out(problem, rivals, outlines.collect(), control)
    }

    /// From each block's number of bins and its incarnations in order.
    fn lay_out(
        problem: &Problem,
        rivals: &[Vec<u32>],
        outlines: Vec<(u64, Vec<usize>)>,
        control: &Control,
    ) -> Result<Self> {
        let (mut blocks, mut starts) = (Vec::new(), vec![Start::default()]);
        let (mut end, mut memory) = (Start::default(), 0usize);
        for (bins, order) in outlines {
            let block = Block::new(problem, rivals, bins, &order);
            let (columns, rows) = block.size();
            let total = |before: usize, more: u128| {
                usize::try_from(before as u128 + more).ok().filter(|&total| total <= MAX_SIZE)
            };
            let (column, row) = total(end.column, columns)
                .zip(total(end.row, rows))
                .ok_or_else(|| too_large(bins))?;
            end = Start { column, row };
            memory += block.memory();
            let held = memory.saturating_add(end.row.saturating_mul(BYTES_PER_ROW));
            control.checkpoint(Progress::new("laying out the bins", 0, 0).memory(held))?;
            blocks.push(block);
            starts.push(end);
        }
        // A model needs a column with a cost, even if nothing can be packed.
        let has_column =
            |&bin: &usize| problem.bins[bin].cost < 0 || (bin == 0 && blocks.is_empty());
        let empties = (0..problem.bins.len()).filter(has_column).collect();
        Ok(Self { blocks, starts, empties })
    }

    fn end(&self) -> Start {
        self.starts[self.blocks.len()]
    }

    /// The block that has `column`, and the column's bin and meaning there.
    fn locate(&self, column: usize) -> Option<(usize, usize, Variable)> {
        let block = self.starts.partition_point(|start| start.column <= column) - 1;
        let (bin, variable) = self.blocks.get(block)?.variable(column - self.starts[block].column);
        Some((block, bin, variable))
    }

    pub(super) fn record_count(&self) -> usize {
        self.blocks.len()
    }

    /// Appends the numbers that stand for a block in the mapping file: its bins, then its
    /// incarnations.
    pub(super) fn record(&self, block: usize, numbers: &mut Vec<u64>) {
        let block = &self.blocks[block];
        numbers.push(block.bins);
        numbers.extend(block.options.iter().map(|option| option.incarnation as u64));
    }

    /// The inverse of [`Self::record`], for the records of all blocks. They may be damaged.
    pub(super) fn from_records<'a>(
        problem: &Problem,
        rivals: &[Vec<u32>],
        records: impl Iterator<Item = &'a [u64]>,
        control: &Control,
    ) -> Result<Self> {
        let mut seen = vec![false; problem.items.len()];
        let mut outline = |record: &[u64]| {
            let (&bins, numbers) = record.split_first()?;
            let index = |&number| {
                usize::try_from(number).ok().filter(|&it| it < problem.incarnations.len())
            };
            let order: Vec<usize> = numbers.iter().map(index).collect::<Option<_>>()?;
            let item = |index: usize| problem.incarnations[index].item;
            let group = problem.items[item(*order.first()?)].group;
            let is_valid = order.chunk_by(|&a, &b| item(a) == item(b)).all(|options| {
                options.is_sorted_by(|a, b| a < b)
                    && problem.items[item(options[0])].group == group
                    && !std::mem::replace(&mut seen[item(options[0])], true)
            });
            let fits = |&index: &usize| {
                (0..problem.bins.len()).any(|bin| problem.copies_in(index, bin) > 0)
            };
            (is_valid && bins > 0 && order.iter().all(fits)).then_some((bins, order))
        };
        let outlines = records.enumerate().map(|(at, record)| {
            outline(record).ok_or_else(|| Error::input(format!("record {at} is no block of bins")))
        });
        Self::lay_out(problem, rivals, outlines.collect::<Result<_>>()?, control)
    }

    /// One filling for each bin in use.
    pub(super) fn fillings(&self, values: &[(usize, u64)]) -> Result<Vec<Filling>> {
        let mut fillings: Vec<Filling> = Vec::new();
        let mut open = None;
        for &(column, value) in values.iter().filter(|value| value.1 > 0) {
            let empty = |bin| Filling { bin, pieces: Vec::new(), count: value };
            let Some((at, bin, variable)) = self.locate(column) else {
                fillings.push(empty(self.empties[column - self.end().column]));
                continue;
            };
            let block = &self.blocks[at];
            match (variable, fillings.last_mut().filter(|_| open == Some((at, bin)))) {
                (Variable::Type(choice), None) => {
                    fillings.push(empty(block.types[choice]));
                    open = Some((at, bin));
                }
                (Variable::Pieces(option), Some(filling)) => {
                    filling.pieces.push((block.options[option].incarnation, value));
                }
                (Variable::Presence(_), _) => {}
                _ => {
                    return Err(Error::internal(
                        "values that meet every row give a bin no type, or two",
                    ));
                }
            }
        }
        fillings.iter_mut().for_each(|filling| filling.pieces.sort_unstable());
        Ok(fillings)
    }

    /// Numbers the bins of `fillings` as the symmetry rules ask. `None` if there are too many.
    pub(super) fn values(&self, problem: &Problem, fillings: &[Filling]) -> Option<ColumnValues> {
        let mut places = vec![None; problem.incarnations.len()];
        for (at, block) in self.blocks.iter().enumerate() {
            for (option, it) in block.options.iter().enumerate() {
                places[it.incarnation] = Some((at, option));
            }
        }
        let mut values = ColumnValues::default();
        let mut placed = Vec::new();
        for filling in fillings {
            let pieces =
                filling.pieces.iter().map(|&(index, copies)| Some((places[index]?, copies)));
            let mut pieces: Vec<((usize, usize), u64)> = pieces.collect::<Option<_>>()?;
            pieces.sort_unstable();
            if pieces.is_empty() {
                let empty = self.empties.binary_search(&filling.bin).ok()?;
                values.add(self.end().column + empty, filling.count);
            } else {
                placed.push((pieces, filling));
            }
        }
        placed.sort();
        let mut used = vec![0u64; self.blocks.len()];
        for (pieces, filling) in placed {
            let at = pieces[0].0.0;
            let (block, first) = (&self.blocks[at], used[at]);
            used[at] = first.checked_add(filling.count).filter(|&end| end <= block.bins)?;
            let choice = block.types.binary_search(&filling.bin).ok()?;
            let mut variables = vec![(Variable::Type(choice), 1)];
            for ((other, option), copies) in pieces {
                (other == at).then(|| variables.push((Variable::Pieces(option), copies)))?;
                let presence = block.presence_of(option).map(|it| (Variable::Presence(it), 1));
                variables.extend(presence.filter(|presence| !variables.contains(presence)));
            }
            for bin in first..used[at] {
                for &(variable, value) in &variables {
                    values
                        .add(self.starts[at].column + block.column(bin as usize, variable)?, value);
                }
            }
        }
        Some(values)
    }

    pub(super) fn memory(&self) -> usize {
        self.blocks.iter().map(Block::memory).sum()
    }
}

/// Those of `incarnations` that fit one of `bins`, by item, the item with the largest share of a bin
/// first.
fn large_first(problem: &Problem, incarnations: &[usize], bins: &[usize]) -> Vec<usize> {
    let capacity = problem.max_capacity();
    let share = |index: usize| {
        let shares = problem.incarnations[index].weight.iter().zip(&capacity);
        shares
            .map(|(&weight, &most)| (u128::from(weight) << 32) / u128::from(most.max(1)))
            .sum::<u128>()
    };
    let mut fitting = incarnations.to_vec();
    fitting.retain(|&index| bins.iter().any(|&bin| problem.copies_in(index, bin) > 0));
    let item = |index: usize| problem.incarnations[index].item;
    let mut items: Vec<&[usize]> = fitting.chunk_by(|&a, &b| item(a) == item(b)).collect();
    items.sort_by_cached_key(|options| Reverse(options.iter().map(|&index| share(index)).min()));
    items.concat()
}

fn too_large(bins: u64) -> Error {
    Error::limit(format!(
        "the assignment model needs {}, and so more than {} rows or columns",
        counted(bins, "bin"),
        grouped(MAX_SIZE)
    ))
    .help("the size of the default formulation does not grow with the demands")
}
