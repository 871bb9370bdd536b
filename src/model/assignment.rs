//! The assignment formulation: a column per option and bin, after Kantorovich.
//!
//! Each [`GroupColumns`] of items has numbered bins, and a bin chooses its type. Its size follows the
//! number of bins and not the ways to fill one, so it exists where no graph does. Its relaxation is
//! only as strong as the volume bound.
//!
//! Two rules break the symmetry among a group's bins. The bins in use come first. And they are
//! ordered by their largest piece, so bin `k`, counted from 0, needs no column for the `k` largest
//! pieces.

mod group;
mod scale;
mod size;
mod view;

use std::cmp::Reverse;

use self::group::{BinColumn, GroupColumns};
pub(super) use self::scale::{LARGEST_COEFFICIENT, ScaledDimension};
use super::formulate::ColumnValues;
use crate::control::{Control, Progress};
use crate::error::{Error, Result, message, option};
use crate::graph::MAX_SIZE;
use crate::instance::Instance;
use crate::problem::{Filling, Problem};
use crate::text::{counted, grouped};

/// What the writers and the audit keep for each row.
const BYTES_PER_ROW: usize = 40;

/// The columns are those of each group, and then the counts of empty bins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assignment {
    groups: Vec<GroupColumns>,
    /// Where each group starts, and where the last ends. Rows count from the first group's.
    starts: Vec<Offset>,
    /// The bin types that have a column for their empty bins: those that pay to be opened.
    empties: Vec<usize>,
    /// Per item, those that it conflicts with, ascending.
    pub(super) conflicts: Vec<Vec<u32>>,
    /// The coefficients of the capacity rows.
    pub(super) dimensions: Vec<ScaledDimension>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Offset {
    column: usize,
    row: usize,
    bin: usize,
}

impl Assignment {
    /// The model with enough bins for the `known` packing and for every better one. Without one,
    /// it has a bin for every piece, as far as the stock goes.
    pub(crate) fn new(
        instance: &Instance,
        problem: &Problem,
        conflicts: Vec<Vec<u32>>,
        known: Option<&[Filling]>,
        control: &Control,
    ) -> Result<Self> {
        let parts = problem.parts();
        let bins = size::bins_needed(problem, &parts, known);
        let capacity = problem.max_capacity();
        let outlines = parts.iter().zip(bins).map(|(part, bins)| {
            (bins, large_first(problem, &capacity, &part.incarnations, &part.bins))
        });
        let outlines = outlines.filter(|(bins, order)| *bins > 0 && !order.is_empty());
        let mut assignment = Self::lay_out(problem, conflicts, outlines.collect(), control)?;
        assignment.scale(instance, control)?;
        Ok(assignment)
    }

    /// Brings the capacity rows within a solver's precision, or says why they cannot be.
    fn scale(&mut self, instance: &Instance, control: &Control) -> Result<()> {
        let mut copies = vec![0; self.dimensions[0].weights.len()];
        for option in self.groups.iter().flat_map(|group| &group.options) {
            copies[option.incarnation] = option.copies;
        }
        let dimensions = std::mem::take(&mut self.dimensions).into_iter().enumerate();
        let sound = dimensions.map(|(d, dimension)| {
            let capacity = dimension.largest_capacity();
            dimension.sound(&copies, control)?.ok_or_else(|| too_fine(instance, d, capacity))
        });
        self.dimensions = sound.collect::<Result<_>>()?;
        Ok(())
    }

    /// From each group's number of bins and its incarnations in order.
    fn lay_out(
        problem: &Problem,
        conflicts: Vec<Vec<u32>>,
        outlines: Vec<(u64, Vec<usize>)>,
        control: &Control,
    ) -> Result<Self> {
        let (mut groups, mut starts) = (Vec::new(), vec![Offset::default()]);
        let (mut end, mut memory) = (Offset::default(), 0usize);
        let stock = problem.stock();
        for (bins, order) in outlines {
            let group = GroupColumns::new(problem, &stock, &conflicts, bins, &order);
            let (columns, rows) = group.size();
            let total = |before: usize, more: u128| {
                usize::try_from(before as u128 + more).ok().filter(|&total| total <= MAX_SIZE)
            };
            let (column, row) = total(end.column, columns)
                .zip(total(end.row, rows))
                .ok_or_else(|| too_large(bins))?;
            end = Offset { column, row, bin: end.bin + group.bins as usize };
            memory += group.memory();
            let held = memory.saturating_add(end.row.saturating_mul(BYTES_PER_ROW));
            control.checkpoint(Progress::new("laying out the bins", 0, 0).memory(held))?;
            groups.push(group);
            starts.push(end);
        }
        // A model needs a column with a cost, even if nothing can be packed.
        let has_column =
            |&bin: &usize| problem.bins[bin].cost < 0 || (bin == 0 && groups.is_empty());
        let empties = (0..problem.bins.len()).filter(has_column).collect();
        let dimensions =
            (0..problem.dimensions()).map(|d| ScaledDimension::of(problem, d)).collect();
        Ok(Self { groups, starts, empties, conflicts, dimensions })
    }

    fn end(&self) -> Offset {
        self.starts[self.groups.len()]
    }

    /// The group that has `column`, and the column's bin and meaning there.
    fn locate(&self, column: usize) -> Option<(usize, usize, BinColumn)> {
        let group = self.starts.partition_point(|start| start.column <= column) - 1;
        let (bin, variable) = self.groups.get(group)?.variable(column - self.starts[group].column);
        Some((group, bin, variable))
    }

    pub(super) fn record_count(&self) -> usize {
        self.groups.len()
    }

    /// Appends the numbers that stand for a group in the mapping file: its bins, then its
    /// incarnations.
    pub(super) fn record(&self, group: usize, numbers: &mut Vec<u64>) {
        let group = &self.groups[group];
        numbers.push(group.bins);
        numbers.extend(group.options.iter().map(|option| option.incarnation as u64));
    }

    /// The inverse of [`Self::record`], for the records of all groups. They may be damaged.
    pub(super) fn from_records<'a>(
        problem: &Problem,
        conflicts: Vec<Vec<u32>>,
        records: impl Iterator<Item = &'a [u64]>,
        control: &Control,
    ) -> Result<Self> {
        let (mut seen, stock) = (vec![false; problem.items.len()], problem.stock());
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
            let types = stock.for_group(group);
            let fits = |&index: &usize| types.iter().any(|&bin| problem.copies_in(index, bin) > 0);
            (is_valid && bins > 0 && order.iter().all(fits)).then_some((bins, order))
        };
        let outlines = records.enumerate().map(|(at, record)| {
            outline(record).ok_or_else(|| Error::input(format!("record {at} is no group of bins")))
        });
        Self::lay_out(problem, conflicts, outlines.collect::<Result<_>>()?, control)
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
            let group = &self.groups[at];
            match (variable, fillings.last_mut().filter(|_| open == Some((at, bin)))) {
                (BinColumn::Type(choice), None) => {
                    fillings.push(empty(group.types[choice]));
                    open = Some((at, bin));
                }
                (BinColumn::Pieces(option), Some(filling)) => {
                    filling.pieces.push((group.options[option].incarnation, value));
                }
                (BinColumn::Presence(_), _) => {}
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
        for (at, group) in self.groups.iter().enumerate() {
            for (option, it) in group.options.iter().enumerate() {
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
        let mut used = vec![0u64; self.groups.len()];
        for (pieces, filling) in placed {
            let at = pieces[0].0.0;
            let (group, first) = (&self.groups[at], used[at]);
            used[at] = first.checked_add(filling.count).filter(|&end| end <= group.bins)?;
            let choice = group.types.binary_search(&filling.bin).ok()?;
            let mut variables = vec![(BinColumn::Type(choice), 1)];
            for ((other, option), copies) in pieces {
                (other == at).then(|| variables.push((BinColumn::Pieces(option), copies)))?;
                let presence = group.presence_of(option).map(|it| (BinColumn::Presence(it), 1));
                variables.extend(presence.filter(|presence| !variables.contains(presence)));
            }
            for bin in first..used[at] {
                for &(variable, value) in &variables {
                    values
                        .add(self.starts[at].column + group.column(bin as usize, variable)?, value);
                }
            }
        }
        Some(values)
    }
}

/// Those of `incarnations` that fit one of `bins`, by item, the item with the largest share of a bin
/// first.
fn large_first(
    problem: &Problem,
    capacity: &[u64],
    incarnations: &[usize],
    bins: &[usize],
) -> Vec<usize> {
    let share = |index: usize| {
        let shares = problem.incarnations[index].weight.iter().zip(capacity);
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

fn too_fine(instance: &Instance, d: usize, capacity: u64) -> Error {
    let what = match d < instance.dimension_count() {
        true => format!("in {}, a bin", instance.dimension_title(d)),
        false => "with the cap on pieces, a bin".into(),
    };
    Error::limit(message!(
        "the sizes are too precise for {}: {what} holds {} of their finest unit, and solvers \
         overfill a bin of more than {}",
        option("formulation").set_to("assignment"),
        grouped(capacity).to_string(),
        grouped(LARGEST_COEFFICIENT).to_string(),
    ))
    .help("round the sizes to seven digits of the capacity, or use the default formulation, which is exact for any sizes")
}
