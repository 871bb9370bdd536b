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
//! A bridge takes a unit of flow from each of its two nodes and gives one to the target. The last
//! column counts the bins: it takes one from the target and gives two to the source.

mod build;
mod halves;

use super::Model;
use super::matrix::{Column, Relation, Row, RowName, View};
use crate::error::{Error, Result};
use crate::graph::{Arc, SOURCE, Stage};
use crate::problem::Problem;

/// The first number of a column's record. A step or bridge goes on with its tail, head and label.
const STEP: u64 = 0;
const BRIDGE: u64 = 1;
const BINS: u64 = 2;

/// The columns are the steps, then the bridges, then the count of bins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reflect {
    /// The highest node. The others are loads of half a bin, in ascending order.
    target: u32,
    /// The label of arcs that carry no item: the number of incarnations.
    loss: u32,
    /// Each goes to a higher node. A loss step leads from each load to the next.
    steps: Vec<Arc>,
    /// None goes to a lower node.
    bridges: Vec<Arc>,
}

impl Reflect {
    fn columns(&self) -> usize {
        self.steps.len() + self.bridges.len() + 1
    }

    /// The kind of `column` and its arc, unless it counts the bins.
    fn arc(&self, column: usize) -> Option<(u64, Arc)> {
        match column.checked_sub(self.steps.len()) {
            None => Some((STEP, self.steps[column])),
            Some(bridge) => self.bridges.get(bridge).map(|&arc| (BRIDGE, arc)),
        }
    }

    pub(super) fn stage(&self) -> Stage {
        Stage { name: "half bins", vertices: self.target as usize + 1, arcs: self.columns() }
    }

    /// Appends the numbers that stand for `column` in the mapping file.
    pub(super) fn record(&self, column: usize, numbers: &mut Vec<u64>) {
        match self.arc(column) {
            Some((kind, arc)) => {
                numbers.push(kind);
                numbers.extend([arc.tail, arc.head, arc.label].map(u64::from));
            }
            None => numbers.push(BINS),
        }
    }

    /// The inverse of [`Self::record`], for the records of all columns. They may be damaged.
    pub(super) fn from_records<'a>(
        problem: &Problem,
        mut records: impl Iterator<Item = &'a [u64]>,
    ) -> Result<Self> {
        if let Some(reason) = build::obstacle(problem) {
            return Err(Error::input(format!("it holds a reflect model, but {reason}")));
        }
        let loss = problem.incarnations.len() as u32;
        let (mut steps, mut bridges) = (Vec::new(), Vec::new());
        loop {
            let record = records.next().ok_or_else(|| Error::input("no column counts the bins"))?;
            let arc = |[tail, head, label]: [u64; 3]| {
                let [tail, head, label] = [tail, head, label].map(|it| u32::try_from(it).ok());
                Some(Arc { tail: tail?, head: head?, label: label.filter(|&it| it <= loss)? })
            };
            let rest = record.get(1..).and_then(|rest| rest.try_into().ok()).and_then(arc);
            match (record, rest) {
                ([BINS], _) if records.next().is_none() => break,
                ([STEP, ..], Some(arc)) if arc.tail < arc.head && bridges.is_empty() => {
                    steps.push(arc)
                }
                ([BRIDGE, ..], Some(arc)) if arc.tail <= arc.head => bridges.push(arc),
                _ => {
                    let column = steps.len() + bridges.len();
                    return Err(Error::input(format!("column X{column:x} is no step or bridge")));
                }
            }
        }
        let highest = steps.iter().chain(&bridges).map(|arc| arc.head).max().unwrap_or(SOURCE);
        if highest as usize > steps.len() {
            return Err(Error::input("it has more nodes than its steps can join"));
        }
        Ok(Self { target: highest + 1, loss, steps, bridges })
    }

    pub(super) fn memory(&self) -> usize {
        self.columns() * size_of::<Arc>()
    }
}

pub(crate) struct ReflectView<'a> {
    problem: &'a Problem,
    reflect: &'a Reflect,
    /// Whether demands bound the arcs.
    by_demand: bool,
    /// Some optimal packing has no more bins than this.
    most_bins: u64,
}

impl<'a> ReflectView<'a> {
    pub(super) fn new(model: &'a Model, reflect: &'a Reflect) -> Self {
        let problem = &model.problem;
        let most_bins = problem.bins[0].quantity.unwrap_or_else(|| problem.total_demand());
        Self { problem, reflect, by_demand: !model.instance.directives.relax, most_bins }
    }

    fn item(&self, arc: Arc) -> Option<usize> {
        self.problem.incarnations.get(arc.label as usize).map(|incarnation| incarnation.item)
    }
}

impl View for ReflectView<'_> {
    fn rows(&self) -> usize {
        self.problem.items.len() + self.reflect.target as usize + 1
    }

    fn row(&self, row: usize) -> Row {
        let Some(item) = self.problem.items.get(row) else {
            let node = row - self.problem.items.len();
            return Row { name: RowName::Flow(node), relation: Relation::Equal, rhs: 0 };
        };
        Row { name: RowName::Demand(row), relation: item.sense.into(), rhs: item.demand }
    }

    fn columns(&self) -> usize {
        self.reflect.columns()
    }

    fn column(&self, column: usize) -> Column {
        let Some((_, arc)) = self.reflect.arc(column) else {
            return Column { cost: Some(self.problem.bins[0].cost), upper: Some(self.most_bins) };
        };
        let item = self.item(arc).filter(|_| self.by_demand);
        let halves = self.most_bins.saturating_mul(2);
        Column { cost: None, upper: Some(item.map_or(halves, |it| self.problem.items[it].demand)) }
    }

    fn entries(&self, column: usize, mut visit: impl FnMut(usize, i64)) {
        let row = |node: u32| self.problem.items.len() + node as usize;
        let Some((kind, arc)) = self.reflect.arc(column) else {
            visit(row(self.reflect.target), -1);
            return visit(row(SOURCE), 2);
        };
        if arc.tail == arc.head {
            visit(row(arc.tail), -2);
        } else {
            visit(row(arc.tail), -1);
            visit(row(arc.head), if kind == STEP { 1 } else { -1 });
        }
        if kind == BRIDGE {
            visit(row(self.reflect.target), 1);
        }
        if let Some(item) = self.item(arc) {
            visit(item, 1);
        }
    }
}
