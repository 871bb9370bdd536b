//! Gilmore and Gomory's block: a column per pattern, and no rows of its own.
//!
//! Patterns are downward closed and demand rows are `>=`, so only *maximal* patterns are needed:
//! those to which no wanted piece of their group can be added. Of patterns that differ only in
//! their incarnations, one is kept.

use std::collections::{HashMap, HashSet};

use super::assignment::LARGEST_COEFFICIENT;
use super::formulate::ColumnValues;
use super::legend::{LegendKind, Meaning};
use super::program::{Column, Row, Structure, Terms, Wiring};
use crate::control::{Control, Progress};
use crate::error::{Error, Result, message, option};
use crate::graph::{stand_ins, undominated};
use crate::problem::{CopyRange, Enumeration, Filling, Goal, Problem};
use crate::text::grouped;

/// The most columns.
const MAX_PATTERNS: usize = 1_000_000;
/// The most times that the search asks whether a piece fits, in one dimension.
const MAX_TRIALS: u64 = 2_000_000_000;

/// The columns, by bin type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Patterns(Vec<PatternColumn>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct PatternColumn {
    bin: usize,
    /// As in a [`Filling`].
    pieces: Box<[(usize, u64)]>,
}

impl PatternColumn {
    /// Pairs of item and pieces, ascending.
    fn items<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = (usize, u64)> {
        let item = |piece: &(usize, u64)| problem.incarnations[piece.0].item;
        self.pieces.chunk_by(move |a, b| item(a) == item(b)).map(move |same| {
            (item(&same[0]), same.iter().fold(0u64, |sum, piece| sum.saturating_add(piece.1)))
        })
    }

    /// What tells columns apart.
    fn key(&self, problem: &Problem) -> (usize, Vec<(usize, u64)>) {
        (self.bin, self.items(problem).collect())
    }

    /// What it counts, each with the number in one bin.
    fn terms<'a>(&self, wiring: &'a Wiring) -> impl Iterator<Item = (&'a Terms, i64)> {
        let pieces = self.pieces.iter().map(|it| (&wiring.pieces[it.0], it.1.cast_signed()));
        pieces.chain([(&wiring.bins[self.bin], 1)])
    }

    fn memory(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.pieces)
    }

    /// `bin`, then an incarnation and its copies for each piece.
    fn from_record(problem: &Problem, record: &[u64]) -> Option<Self> {
        let index = |number: u64, count| usize::try_from(number).ok().filter(|&it| it < count);
        let (&bin, numbers) = record.split_first()?;
        let (pairs, []) = numbers.as_chunks() else { return None };
        let piece = |&[incarnation, copies]: &[u64; 2]| {
            Some((index(incarnation, problem.incarnations.len())?, copies)).filter(|_| copies > 0)
        };
        let pattern = Self {
            bin: index(bin, problem.bins.len())?,
            pieces: pairs.iter().map(piece).collect::<Option<_>>()?,
        };
        let is_valid = pattern.pieces.is_sorted_by(|a, b| a.0 < b.0)
            && pattern.items(problem).all(|(item, pieces)| pieces <= problem.items[item].most());
        is_valid.then_some(pattern)
    }
}

impl Patterns {
    /// Lists the maximal patterns. A bin type that holds nothing has the empty one.
    pub(super) fn list(problem: &Problem, control: &Control) -> Result<Self> {
        Self::list_within(problem, MAX_PATTERNS, MAX_TRIALS, control)
    }

    fn list_within(problem: &Problem, most: usize, trials: u64, control: &Control) -> Result<Self> {
        let order = undominated(problem);
        let may_repeat = order.len() > problem.items.len();
        let (mut patterns, mut seen) = (Vec::new(), HashSet::new());
        let (mut memory, mut spent, mut next_report) = (0, 0, 0);
        for (bin, order) in problem.by_bin_and_group(&order) {
            let mut search = maximal_patterns(problem, bin, &order, &HashMap::new())
                .expect("the empty pattern is valid");
            while search.advance().is_some() {
                spent += (order.len() * problem.dimensions() + 16) as u64;
                if spent >= next_report {
                    next_report = spent + (1 << 18);
                    let progress = Progress::new("listing patterns", bin, problem.bins.len());
                    control.checkpoint(progress.memory(memory))?;
                }
                if search.meets_goal() {
                    let pattern = PatternColumn { bin, pieces: search.pieces().into() };
                    spent += 16 * pattern.pieces.len() as u64;
                    if !may_repeat || seen.insert(pattern.key(problem)) {
                        memory += pattern.memory() * (1 + usize::from(may_repeat));
                        patterns.push(pattern);
                    }
                }
                if patterns.len() > most {
                    return Err(too_many(format!("has more than {} patterns", grouped(most))));
                }
                if spent > trials {
                    return Err(too_many(format!(
                        "has too many patterns to list in {} steps",
                        grouped(trials)
                    )));
                }
            }
        }
        if patterns.iter().flat_map(|it| it.items(problem)).any(|it| it.1 > LARGEST_COEFFICIENT) {
            return Err(Error::limit(format!(
                "a pattern has more than {} pieces of one item, which solvers cannot count exactly",
                grouped(LARGEST_COEFFICIENT)
            ))
            .help("pack such small pieces in bundles, or use arcpack's own solver"));
        }
        Ok(Self(patterns))
    }

    /// Appends the numbers that stand for `column` in the mapping file.
    pub(super) fn record(&self, column: usize, numbers: &mut Vec<u64>) {
        let PatternColumn { bin, pieces } = &self.0[column];
        numbers.push(*bin as u64);
        numbers.extend(pieces.iter().flat_map(|&(index, copies)| [index as u64, copies]));
    }

    /// The inverse of [`Self::record`], for the records of all columns. They may be damaged.
    pub(super) fn from_records<'a>(
        problem: &Problem,
        records: impl Iterator<Item = &'a [u64]>,
    ) -> Result<Self> {
        let read = |(column, record)| {
            PatternColumn::from_record(problem, record)
                .ok_or_else(|| Error::input(format!("column X{column:x} is no pattern")))
        };
        let patterns: Vec<PatternColumn> = records.enumerate().map(read).collect::<Result<_>>()?;
        if patterns.is_empty() {
            Err(Error::input("it has no patterns"))
        } else {
            Ok(Self(patterns))
        }
    }

    pub(super) fn fillings(&self, values: &[(usize, u64)]) -> Vec<Filling> {
        let filling = |&(column, count): &(usize, u64)| {
            let PatternColumn { bin, pieces } = &self.0[column];
            Filling { bin: *bin, pieces: pieces.to_vec(), count }
        };
        values.iter().filter(|value| value.1 > 0).map(filling).collect()
    }

    /// Tops each of `fillings` up to a maximal pattern, and counts it in that one's column.
    pub(super) fn values(&self, problem: &Problem, fillings: &[Filling]) -> Option<ColumnValues> {
        let (order, stand_ins) = (undominated(problem), stand_ins(problem));
        let (by_group, mut counts) =
            (problem.by_group(order.iter().copied()), HashMap::<_, u64>::new());
        for &Filling { bin, ref pieces, count } in fillings {
            let mut held = HashMap::new();
            for &(index, copies) in pieces {
                *held.entry(stand_ins[index]).or_default() += copies;
            }
            let fits =
                |index: &usize| held.contains_key(index) || problem.copies_in(*index, bin) > 0;
            let first = pieces.first().map(|it| it.0).or_else(|| order.iter().copied().find(fits));
            let of_group = first.and_then(|first| by_group.get(&problem.group_of(first)));
            let own: Vec<usize> = of_group.into_iter().flatten().copied().filter(fits).collect();
            let mut search = maximal_patterns(problem, bin, &own, &held)?;
            search.advance()?;
            let pattern = PatternColumn { bin, pieces: search.pieces().into() };
            let total = counts.entry(pattern.key(problem)).or_default();
            *total = total.saturating_add(count);
        }
        let mut values = ColumnValues::default();
        for (column, pattern) in self.0.iter().enumerate() {
            if let Some(count) = counts.remove(&pattern.key(problem)) {
                values.add(column, count);
            }
        }
        counts.is_empty().then_some(values)
    }
}

/// The search for the maximal patterns of the incarnations in `order` that hold at least the `held`
/// copies. Its first candidate is one. `None` if the bin does not hold those copies.
fn maximal_patterns<'a>(
    problem: &'a Problem,
    bin: usize,
    order: &[usize],
    held: &HashMap<usize, u64>,
) -> Option<Enumeration<'a>> {
    let range = |&index: &usize| {
        let (least, most) = (held.get(&index).copied().unwrap_or(0), problem.copies_in(index, bin));
        (least <= most).then_some(CopyRange { least, ..CopyRange::up_to(index, most) })
    };
    let ranges = order.iter().map(range).collect::<Option<_>>()?;
    Enumeration::new(problem, bin, ranges, Goal::Maximal)
}

fn too_many(what: String) -> Error {
    Error::limit(message!(
        "the instance {what}, which is the limit of {}",
        option("formulation").set_to("patterns")
    ))
    .help("the default formulation holds the same patterns in a graph, and is far smaller")
}

impl Structure for Patterns {
    fn rows(&self) -> usize {
        0
    }

    fn row(&self, _: usize, _: usize) -> Row {
        unreachable!("patterns have only linking rows")
    }

    fn columns(&self) -> usize {
        self.0.len()
    }

    fn column(&self, column: usize, wiring: &Wiring) -> Column {
        let terms = self.0[column].terms(wiring);
        let costs = terms.filter_map(|(it, count)| Some(it.column.cost?.saturating_mul(count)));
        Column { cost: costs.reduce(i64::saturating_add), upper: None }
    }

    fn entries(&self, column: usize, wiring: &Wiring, _: usize, mut visit: impl FnMut(usize, i64)) {
        // Several incarnations may add to one row.
        let mut entries = Vec::with_capacity(self.0[column].pieces.len() + 1);
        for (terms, count) in self.0[column].terms(wiring) {
            terms.visit(|row, each| entries.push((row, each.saturating_mul(count))));
        }
        entries.sort_unstable();
        for same in entries.chunk_by(|a, b| a.0 == b.0) {
            let sum = same.iter().fold(0i64, |sum, entry| sum.saturating_add(entry.1));
            if sum != 0 {
                visit(same[0].0, sum);
            }
        }
    }

    fn column_meaning(&self, column: usize) -> Meaning<'_> {
        let pattern = &self.0[column];
        Meaning { pieces: &pattern.pieces, ..Meaning::of_bin(LegendKind::Pattern, pattern.bin) }
    }

    fn row_meaning(&self, _: usize) -> Meaning<'_> {
        unreachable!("patterns have only linking rows")
    }

    fn memory(&self) -> usize {
        self.0.iter().map(PatternColumn::memory).sum()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;

    use super::*;
    use crate::graph::oracle::{Shape, per_item, valid_patterns};
    use crate::problem::{fits, lower};
    use crate::{Bin, ErrorKind, Instance, Item};

    #[test]
    fn lists_the_maximal_patterns_once_each() {
        for seed in 0..500 {
            let draw = if seed % 2 == 0 { Shape::draw } else { Shape::draw_with_conflicts };
            let problem = draw(Shape { options: 1, ..Shape::MIXED }, &mut Rng::with_seed(seed));
            let mut expected = BTreeSet::new();
            for bin in 0..problem.bins.len() {
                let mut valid = valid_patterns(&problem, bin);
                valid.push(vec![0; problem.items.len()]);
                let is_maximal = |a: &&Vec<u64>| valid.iter().all(|b| *a == b || !fits(a, b));
                let maximal = valid.iter().filter(is_maximal);
                expected.extend(maximal.map(|pattern| (bin, per_item(&problem, pattern))));
            }
            let Patterns(patterns) = Patterns::list(&problem, &Control::default()).unwrap();
            let dense = |pattern: &PatternColumn| {
                let mut pieces = vec![0; problem.items.len()];
                pattern.items(&problem).for_each(|(item, count)| pieces[item] = count);
                (pattern.bin, pieces)
            };
            assert_eq!(patterns.iter().map(dense).collect::<BTreeSet<_>>(), expected);
            assert_eq!(patterns.len(), expected.len());
        }
    }

    #[test]
    fn stops_one_past_its_limits_and_does_not_try_every_subset() {
        let list = |capacity: u64, most, trials| {
            let items = (0..60).map(|item| Item::new([100 + item], 1)).collect();
            let (problem, _) =
                lower(&Instance::new(vec![Bin::new([capacity])], items), &Control::default())
                    .unwrap();
            let patterns = Patterns::list_within(&problem, most, trials, &Control::default());
            patterns.map(|patterns| patterns.0.len()).map_err(|error| error.kind())
        };
        assert_eq!(list(200, 60, 1_000_000), Ok(60));
        assert_eq!(list(200, 59, 1_000_000), Err(ErrorKind::Limit));
        assert_eq!(list(200, 60, 1_000), Err(ErrorKind::Limit));
        assert_eq!(list(10_000, 60, 10_000), Ok(1));
    }
}
