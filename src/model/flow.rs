//! The arc-flow formulation: a column per arc, a row per item and per node.
//!
//! It is model (1)-(6) of the paper, or the simplified one, which has only `>=` demand rows and
//! bounds nothing but the bins in stock.

use super::matrix::{Column, Relation, Row, RowName, View};
use super::{Formulation, Model};
use crate::error::{Error, Result};
use crate::graph::{Arc, Graph, SOURCE};
use crate::problem::{Filling, Problem};

/// Marks the label of loss arcs, which is in no demand row.
const NO_ROW: u32 = u32::MAX;

pub(crate) struct Flow<'a> {
    problem: &'a Problem,
    pub(super) graph: &'a Graph,
    simple: bool,
    /// Per label, its demand row and the bound on its arcs.
    labels: Vec<(u32, Option<u64>)>,
    /// Per target, from the lowest up, the column of its feedback arc.
    feedback: Vec<Column>,
}

impl<'a> Flow<'a> {
    pub(super) fn new(model: &'a Model, graph: &'a Graph) -> Self {
        let problem = &model.problem;
        let simple = model.options.formulation == Formulation::Simple;
        // Some optimal packing has no surplus, and no empty bin but those of negative cost.
        let paying = problem.bins.iter().filter(|bin| bin.cost < 0).filter_map(|bin| bin.quantity);
        let any_arc = (!simple).then(|| paying.fold(problem.total_demand(), u64::saturating_add));
        let by_demand = !simple && !model.instance.directives.relax;
        let labels = problem.incarnations.iter().map(|incarnation| {
            let demand = problem.items[incarnation.item].most();
            (incarnation.item as u32, if by_demand { Some(demand) } else { any_arc })
        });
        let feedback = graph.bins_by_target().into_iter().map(|bin| Column {
            cost: Some(problem.bins[bin].cost),
            upper: problem.bins[bin].quantity.or(any_arc),
        });
        let labels = labels.chain([(NO_ROW, any_arc)]).collect();
        Self { problem, graph, simple, labels, feedback: feedback.collect() }
    }
}

impl View for Flow<'_> {
    fn rows(&self) -> usize {
        self.problem.items.len() + self.graph.nodes
    }

    fn row(&self, row: usize) -> Row {
        let Some(item) = self.problem.items.get(row) else {
            let node = row - self.problem.items.len();
            return Row { name: RowName::Flow(node), relation: Relation::Equal, rhs: 0 };
        };
        let relation = if self.simple { Relation::AtLeast } else { item.sense.into() };
        Row { name: RowName::Demand(row), relation, rhs: item.demand }
    }

    fn columns(&self) -> usize {
        self.graph.arcs.len()
    }

    #[inline(always)]
    fn column(&self, column: usize) -> Column {
        let arc = self.graph.arcs[column];
        if arc.head == SOURCE {
            return self.feedback[(arc.tail - self.graph.first_target()) as usize];
        }
        Column { cost: None, upper: self.labels[arc.label as usize].1 }
    }

    #[inline(always)]
    fn entries(&self, column: usize, mut visit: impl FnMut(usize, i64)) {
        let arc = self.graph.arcs[column];
        visit(self.problem.items.len() + arc.tail as usize, -1);
        visit(self.problem.items.len() + arc.head as usize, 1);
        let (row, _) = self.labels[arc.label as usize];
        if row != NO_ROW {
            visit(row as usize, 1);
        }
    }
}

/// Splits a circulation into cycles, each of which is some bins filled alike.
///
/// Every cycle uses up at least one arc, so the time follows the arcs in use and not the demands.
pub(super) fn decompose(graph: &Graph, values: &[(usize, u64)]) -> Result<Vec<Filling>> {
    let mut flows: Vec<_> = values.iter().map(|&(arc, flow)| (graph.arcs[arc], flow)).collect();
    flows.sort_unstable();
    // Per node, the first of its arcs that may still carry flow.
    let mut first = vec![flows.len(); graph.nodes];
    for (at, (arc, _)) in flows.iter().enumerate().rev() {
        first[arc.tail as usize] = at;
    }
    let mut leave = |node: u32, flows: &[(Arc, u64)]| {
        let at = &mut first[node as usize];
        loop {
            match flows.get(*at).filter(|(arc, _)| arc.tail == node)? {
                (_, 0) => *at += 1,
                _ => return Some(*at),
            }
        }
    };

    let bins = graph.bins_by_target();
    let mut fillings = Vec::new();
    while let Some(mut step) = leave(SOURCE, &flows) {
        let mut cycle = vec![step];
        while flows[step].0.head != SOURCE {
            step = leave(flows[step].0.head, &flows).ok_or_else(not_conserved)?;
            cycle.push(step);
        }
        let count = cycle.iter().map(|&step| flows[step].1).min().unwrap_or(0);
        cycle.iter().for_each(|&step| flows[step].1 -= count);
        let labels = cycle.iter().map(|&step| flows[step].0.label);
        let mut labels: Vec<u32> = labels.filter(|&label| label != graph.loss).collect();
        labels.sort_unstable();
        let pieces = labels.chunk_by(u32::eq).map(|same| (same[0] as usize, same.len() as u64));
        let bin = bins[(flows[step].0.tail - graph.first_target()) as usize];
        fillings.push(Filling { bin, pieces: pieces.collect(), count });
    }
    if flows.iter().any(|&(_, flow)| flow > 0) { Err(not_conserved()) } else { Ok(fillings) }
}

fn not_conserved() -> Error {
    Error::internal("values that meet every flow row are no circulation")
}
