//! The arc-flow block: a column per arc, and a row per node that conserves its flow.
//!
//! With a linking row per demand it is model (1)-(6) of the paper.

use super::legend::{LegendKind, Meaning};
use super::program::{Column, Relation, Row, RowName, Structure, Terms, Wiring};
use crate::error::{Error, Result};
use crate::graph::{Arc, Graph, SOURCE};
use crate::problem::{Filling, with_copies};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Flow {
    pub(super) graph: Graph,
    /// The bin type of each target, from the lowest node up.
    bins: Vec<usize>,
}

impl Flow {
    pub(super) fn new(graph: Graph) -> Self {
        Self { bins: graph.bins_by_target(), graph }
    }

    /// The bin type whose bins `arc` counts, if it is a feedback arc.
    #[inline(always)]
    pub(super) fn bin_of(&self, arc: Arc) -> Option<usize> {
        (arc.head == SOURCE).then(|| self.bins[(arc.tail - self.graph.first_target()) as usize])
    }

    #[inline(always)]
    fn terms<'a>(&self, arc: Arc, wiring: &'a Wiring) -> &'a Terms {
        match self.bin_of(arc) {
            Some(bin) => &wiring.bins[bin],
            None => &wiring.pieces[arc.label as usize],
        }
    }
}

impl Structure for Flow {
    fn rows(&self) -> usize {
        self.graph.nodes
    }

    fn row(&self, _: usize, number: usize) -> Row {
        Row { name: RowName::Flow(number), relation: Relation::Equal, rhs: 0 }
    }

    fn columns(&self) -> usize {
        self.graph.arcs.len()
    }

    #[inline(always)]
    fn column(&self, column: usize, wiring: &Wiring) -> Column {
        self.terms(self.graph.arcs[column], wiring).column
    }

    #[inline(always)]
    fn entries(
        &self,
        column: usize,
        wiring: &Wiring,
        first_row: usize,
        mut visit: impl FnMut(usize, i64),
    ) {
        let arc = self.graph.arcs[column];
        visit(first_row + arc.tail as usize, -1);
        visit(first_row + arc.head as usize, 1);
        self.terms(arc, wiring).visit(visit);
    }

    fn column_meaning(&self, column: usize) -> Meaning<'_> {
        let arc = self.graph.arcs[column];
        let plain = Meaning::of_arc(arc, self.graph.loss);
        self.bin_of(arc).map_or(plain, |bin| Meaning {
            arc: plain.arc,
            ..Meaning::of_bin(LegendKind::Bins, bin)
        })
    }

    fn row_meaning(&self, row: usize) -> Meaning<'_> {
        Meaning::of_node(row)
    }

    fn memory(&self) -> usize {
        self.graph.memory()
    }
}

/// Splits a circulation into cycles, each of which is some bins filled alike.
///
/// Every cycle uses up at least one arc, so the time follows the arcs in use and not the demands.
pub(super) fn decompose(
    Flow { graph, bins }: &Flow,
    values: &[(usize, u64)],
) -> Result<Vec<Filling>> {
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

    let mut fillings = Vec::new();
    while let Some(mut step) = leave(SOURCE, &flows) {
        let mut cycle = vec![step];
        while flows[step].0.head != SOURCE {
            step = leave(flows[step].0.head, &flows).ok_or_else(not_conserved)?;
            cycle.push(step);
        }
        let count = cycle.iter().map(|&step| flows[step].1).min().unwrap_or(0);
        cycle.iter().for_each(|&step| flows[step].1 -= count);
        let labels = cycle.iter().map(|&step| flows[step].0.label).filter(|&it| it != graph.loss);
        let pieces = with_copies(labels.map(|label| label as usize).collect());
        let bin = bins[(flows[step].0.tail - graph.first_target()) as usize];
        fillings.push(Filling { bin, pieces, count });
    }
    if flows.iter().any(|&(_, flow)| flow > 0) { Err(not_conserved()) } else { Ok(fillings) }
}

fn not_conserved() -> Error {
    Error::internal("values that meet every flow row are no circulation")
}
