//! The reflect formulation: arc flow over half the capacity, with two paths to a bin.
//!
//! It follows Delorme and Iori, *Enhanced Pseudo-polynomial Formulations for Bin Packing and
//! Cutting Stock Problems*, INFORMS Journal on Computing 32(1), 2020. A bin is filled from both
//! ends. Each end is a path of *steps* from the source, and a *bridge* (their reflected arc) joins
//! the two and carries the piece that lies across the middle, if there is one.
//!
//! ```text
//! 0 ──3──> 3 ══4══ 3 <··· 2 <──2── 0     a bin of 10 with pieces of 3, 4 and 2
//! ```
//!
//! A bridge takes a unit of flow from each of its two nodes and gives one to its bin type's target.
//! The last columns count the bins of each type: one takes a unit from the target and gives two to
//! the source.
//!
//! Each pair of a group and a bin type has a *section* of loads of its own. If there are several,
//! a loss step leads from the source to each.

mod build;
mod halves;

use super::legend::{LegendKind, Meaning};
use super::program::{Column, Relation, Row, RowName, Structure, Wiring};
use crate::error::{Error, Result};
use crate::graph::{Arc, SOURCE, Stage};
use crate::problem::Problem;

/// The first number of a column's record. A step or bridge goes on with its tail, head and label,
/// and a bridge then with its bin type, unless that is the first.
const STEP: u64 = 0;
const BRIDGE: u64 = 1;
const BINS: u64 = 2;

/// The columns are the steps, then the bridges, then the counts of bins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reflect {
    /// The target of the first bin type; the others follow. Lower nodes are loads of half a bin,
    /// ascending within each section.
    first_target: u32,
    bin_types: usize,
    /// The label of arcs that carry no item: the number of incarnations.
    loss: u32,
    /// Each goes to a higher node. A loss step leads from each load to the next.
    steps: Vec<Arc>,
    /// Each section has one without an item, at its highest load.
    bridges: Vec<Bridge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Bridge {
    /// It does not go to a lower node.
    arc: Arc,
    bin: u32,
}

/// What a column stands for.
#[derive(Clone, Copy)]
enum ColumnKind {
    Step(Arc),
    Bridge(Bridge),
    Bins(usize),
}

impl Reflect {
    fn kind(&self, column: usize) -> ColumnKind {
        let Some(at) = column.checked_sub(self.steps.len()) else {
            return ColumnKind::Step(self.steps[column]);
        };
        self.bridges
            .get(at)
            .map_or_else(|| ColumnKind::Bins(at - self.bridges.len()), |&it| ColumnKind::Bridge(it))
    }

    pub(super) fn stage(&self) -> Stage {
        Stage { name: "half bins", vertices: self.rows(), arcs: self.columns() }
    }

    /// Appends the numbers that stand for `column` in the mapping file.
    pub(super) fn record(&self, column: usize, numbers: &mut Vec<u64>) {
        let ends = |kind, arc: Arc| [kind, arc.tail.into(), arc.head.into(), arc.label.into()];
        match self.kind(column) {
            ColumnKind::Step(arc) => numbers.extend(ends(STEP, arc)),
            ColumnKind::Bridge(Bridge { arc, bin }) => {
                numbers
                    .extend(ends(BRIDGE, arc).into_iter().chain((bin > 0).then_some(bin.into())));
            }
            ColumnKind::Bins(_) => numbers.push(BINS),
        }
    }

    /// The inverse of [`Self::record`], for the records of all columns. They may be damaged.
    pub(super) fn from_records<'a>(
        problem: &Problem,
        records: impl Iterator<Item = &'a [u64]>,
    ) -> Result<Self> {
        if problem.dimensions() > 1 || problem.binary {
            return Err(Error::input("it holds a reflect model of a problem that has none"));
        }
        let loss = problem.incarnations.len() as u32;
        let (mut steps, mut bridges, mut bin_types) = (Vec::new(), Vec::new(), 0);
        for (column, record) in records.enumerate() {
            let number = |at: usize| u32::try_from(*record.get(at)?).ok();
            let arc = || Some(Arc { tail: number(1)?, head: number(2)?, label: number(3)? });
            let arc = arc().filter(|arc| arc.label <= loss && bin_types == 0);
            let bin = if record.len() == 4 { Some(0) } else { number(4) };
            match (record, arc, bin.filter(|&bin| (bin as usize) < problem.bins.len())) {
                ([BINS], ..) => bin_types += 1,
                ([STEP, _, _, _], Some(arc), _) if arc.tail < arc.head && bridges.is_empty() => {
                    steps.push(arc)
                }
                ([BRIDGE, _, _, _] | [BRIDGE, _, _, _, _], Some(arc), Some(bin))
                    if arc.tail <= arc.head =>
                {
                    bridges.push(Bridge { arc, bin });
                }
                _ => return Err(Error::input(format!("column X{column:x} is no step or bridge"))),
            }
        }
        if bin_types != problem.bins.len() {
            return Err(Error::input("not every bin type has one column that counts its bins"));
        }
        let arcs = steps.iter().chain(bridges.iter().map(|bridge| &bridge.arc));
        let highest = arcs.map(|arc| arc.head).max().unwrap_or(SOURCE);
        if highest as usize > steps.len() {
            return Err(Error::input("it has more nodes than its steps can join"));
        }
        Ok(Self { first_target: highest + 1, bin_types, loss, steps, bridges })
    }
}

impl Structure for Reflect {
    fn rows(&self) -> usize {
        self.first_target as usize + self.bin_types
    }

    fn row(&self, _: usize, number: usize) -> Row {
        Row { name: RowName::Flow(number), relation: Relation::Equal, rhs: 0 }
    }

    fn columns(&self) -> usize {
        self.steps.len() + self.bridges.len() + self.bin_types
    }

    fn column(&self, column: usize, wiring: &Wiring) -> Column {
        match self.kind(column) {
            ColumnKind::Step(arc) | ColumnKind::Bridge(Bridge { arc, .. }) => {
                wiring.pieces[arc.label as usize].column
            }
            ColumnKind::Bins(bin) => wiring.bins[bin].column,
        }
    }

    fn entries(
        &self,
        column: usize,
        wiring: &Wiring,
        first_row: usize,
        mut visit: impl FnMut(usize, i64),
    ) {
        let row = |node: u32| first_row + node as usize;
        let (arc, target) = match self.kind(column) {
            ColumnKind::Step(arc) => (arc, None),
            ColumnKind::Bridge(Bridge { arc, bin }) => (arc, Some(self.first_target + bin)),
            ColumnKind::Bins(bin) => {
                visit(row(self.first_target) + bin, -1);
                visit(row(SOURCE), 2);
                return wiring.bins[bin].visit(visit);
            }
        };
        if arc.tail == arc.head {
            visit(row(arc.tail), -2);
        } else {
            visit(row(arc.tail), -1);
            visit(row(arc.head), if target.is_some() { -1 } else { 1 });
        }
        if let Some(target) = target {
            visit(row(target), 1);
        }
        wiring.pieces[arc.label as usize].visit(visit);
    }

    fn column_meaning(&self, column: usize) -> Meaning<'_> {
        match self.kind(column) {
            ColumnKind::Step(arc) => Meaning::of_arc(arc, self.loss),
            ColumnKind::Bridge(Bridge { arc, bin }) => Meaning {
                kind: LegendKind::Bridge,
                bin: Some(bin as usize),
                ..Meaning::of_arc(arc, self.loss)
            },
            ColumnKind::Bins(bin) => Meaning::of_bin(LegendKind::Bins, bin),
        }
    }

    fn row_meaning(&self, row: usize) -> Meaning<'_> {
        Meaning::of_node(row)
    }

    fn memory(&self) -> usize {
        size_of_val(&*self.steps) + size_of_val(&*self.bridges)
    }
}
