//! From flows to bins by pairing half bins, and back by splitting them.

use std::ops::RangeInclusive;

use super::build::dealing_order;
use super::{Bridge, ColumnKind, Reflect};
use crate::error::{Error, Result};
use crate::graph::{Arc, Lists, SOURCE, stand_ins};
use crate::model::formulate::ColumnValues;
use crate::problem::{Filling, Problem, with_copies};

impl Reflect {
    /// Follows each bridge back to the source on both sides. Every half uses up a step or meets
    /// its bridge's need, so the time follows the columns in use and not the demands.
    pub(in crate::model) fn fillings(&self, values: &[(usize, u64)]) -> Result<Vec<Filling>> {
        let mut inflows = Inflows(vec![Vec::new(); self.first_target as usize]);
        let mut bridges = Vec::new();
        for &(column, flow) in values.iter().filter(|value| value.1 > 0) {
            match self.kind(column) {
                ColumnKind::Step(arc) => inflows.0[arc.head as usize].push((arc, flow)),
                ColumnKind::Bridge(bridge) => bridges.push((bridge, flow)),
                ColumnKind::Bins(_) => {}
            }
        }
        let mut fillings = Vec::new();
        for (Bridge { arc: bridge, bin }, flow) in bridges {
            for (near, bins) in inflows.take(bridge.tail, flow)? {
                for (far, count) in inflows.take(bridge.head, bins)? {
                    let labels = near.iter().chain(&far).chain([&bridge.label]);
                    let labels = labels.filter(|&&it| it != self.loss).map(|&it| it as usize);
                    let pieces = with_copies(labels.collect());
                    fillings.push(Filling { bin: bin as usize, pieces, count });
                }
            }
        }
        if inflows.0.iter().all(Vec::is_empty) { Ok(fillings) } else { Err(unpaired()) }
    }

    /// Deals the pieces of each of `fillings` to two halves, as the arcs were built for.
    pub(in crate::model) fn values(
        &self,
        problem: &Problem,
        fillings: &[Filling],
    ) -> Option<ColumnValues> {
        let nodes = self.first_target as usize;
        let dealer = Dealer {
            reflect: self,
            steps: Lists::new(
                nodes,
                self.steps.iter().enumerate().map(|(at, it)| (it.tail, at as u32)),
            ),
            bridges: Lists::new(
                nodes,
                self.bridges.iter().enumerate().map(|(at, it)| (it.arc.tail, at as u32)),
            ),
        };
        let (stand_ins, mut sections) = (stand_ins(problem), self.sections());
        sections.sort_by_key(|section| section.bin);
        let mut values = ColumnValues::default();
        for filling in fillings {
            let mut pieces = filling.pieces.clone();
            pieces.iter_mut().for_each(|piece| piece.0 = stand_ins[piece.0]);
            pieces.sort_by_key(|piece| dealing_order(problem, piece.0));
            // Only the section of their group has arcs for the pieces.
            let first = sections.partition_point(|section| section.bin < filling.bin);
            let mut of_type = sections[first..].iter().take_while(|it| it.bin == filling.bin);
            let columns = of_type.find_map(|section| dealer.deal(problem, section, &pieces))?;
            columns.into_iter().for_each(|column| values.add(column, filling.count));
        }
        Some(values)
    }

    fn sections(&self) -> Vec<HalfGraph> {
        let tops: Vec<_> =
            self.bridges.iter().filter(|bridge| bridge.arc.label == self.loss).collect();
        let mut next = u32::from(tops.len() > 1);
        let sections = tops.into_iter().map(|top| {
            let first = std::mem::replace(&mut next, top.arc.tail + 1);
            HalfGraph { bin: top.bin as usize, loads: first..=top.arc.tail }
        });
        sections.filter(|section| !section.loads.is_empty()).collect()
    }
}

/// The nodes for one group in one bin type.
struct HalfGraph {
    bin: usize,
    loads: RangeInclusive<u32>,
}

/// Per node, the steps into it that have flow left.
struct Inflows(Vec<Vec<(Arc, u64)>>);

impl Inflows {
    /// Takes out `amount` halves that end at `end`, as the labels and number of each kind.
    fn take(&mut self, end: u32, mut amount: u64) -> Result<Vec<(Vec<u32>, u64)>> {
        let mut halves = Vec::new();
        while amount > 0 {
            let (mut path, mut count, mut node) = (Vec::new(), amount, end);
            while node != SOURCE {
                let &(arc, flow) = self.0[node as usize].last().ok_or_else(unpaired)?;
                path.push(arc);
                (count, node) = (count.min(flow), arc.tail);
            }
            for arc in &path {
                self.0[arc.head as usize].pop_if(|(_, flow)| {
                    *flow -= count;
                    *flow == 0
                });
            }
            halves.push((path.iter().map(|arc| arc.label).collect(), count));
            amount -= count;
        }
        Ok(halves)
    }
}

fn unpaired() -> Error {
    Error::internal("values that meet every flow row leave a half bin unpaired")
}

struct Dealer<'a> {
    reflect: &'a Reflect,
    /// Per node, the positions of the steps and of the bridges that leave it.
    steps: Lists<u32>,
    bridges: Lists<u32>,
}

impl Dealer<'_> {
    /// The columns that one bin with `pieces`, which are in dealing order, adds 1 to.
    fn deal(
        &self,
        problem: &Problem,
        section: &HalfGraph,
        pieces: &[(usize, u64)],
    ) -> Option<Vec<usize>> {
        let (reflect, middle) = (self.reflect, problem.bins[section.bin].capacity[0] / 2);
        let (first, last) = section.loads.clone().into_inner();
        let mut columns = Vec::new();
        if first != SOURCE {
            let mut entries = self.steps.of(SOURCE).iter().map(|&at| at as usize);
            columns = vec![entries.find(|&at| reflect.steps[at].head == first)?; 2];
        }
        // The load and node of each end. Until there is a bridge, the lesser comes first.
        let mut ends = [(0, first); 2];
        let mut across = None;
        for index in pieces.iter().flat_map(|&(index, copies)| (0..copies).map(move |_| index)) {
            let (label, weight) = (index as u32, problem.incarnations[index].weight[0]);
            if across.is_none() {
                ends.sort_unstable();
                if ends[0].0 + weight > middle {
                    across = Some(label);
                    continue;
                }
            }
            let (load, node) = &mut ends[usize::from(across.is_some())];
            *node = self.step(*node, label, &mut columns)?;
            *load = load.saturating_add(weight);
        }
        let label = across.unwrap_or(reflect.loss);
        let [(_, near), (_, far)] = ends;
        let mut onward = (near..=last).flat_map(|node| self.bridges.of(node));
        let at = *onward.find(|&&at| reflect.bridges[at as usize].arc.label == label)? as usize;
        let bridge = reflect.bridges[at].arc;
        for (mut node, end) in [(near, bridge.tail), (far, bridge.head)] {
            while node != end {
                node = self.step(node, reflect.loss, &mut columns)?;
            }
        }
        columns
            .extend([at, reflect.bridges.len() + section.bin].map(|at| reflect.steps.len() + at));
        Some(columns)
    }

    /// Notes the step from `node` with `label`, and returns its head.
    fn step(&self, node: u32, label: u32, columns: &mut Vec<usize>) -> Option<u32> {
        let mut leaving = self.steps.of(node).iter().map(|&at| at as usize);
        let at = leaving.find(|&at| self.reflect.steps[at].label == label)?;
        columns.push(at);
        Some(self.reflect.steps[at].head)
    }
}
