//! From flows to bins by pairing half bins, and back by splitting them.

use std::collections::BTreeMap;

use super::build::dealing_order;
use super::{BRIDGE, Reflect, STEP};
use crate::error::{Error, Result};
use crate::graph::{Arc, Lists, SOURCE, stand_ins};
use crate::model::formulate::Tally;
use crate::problem::{Filling, Problem};

impl Reflect {
    /// Follows each bridge back to the source on both sides. Every half uses up a step or meets
    /// its bridge's need, so the time follows the columns in use and not the demands.
    pub(in crate::model) fn fillings(
        &self,
        _: &Problem,
        values: &[(usize, u64)],
    ) -> Result<Vec<Filling>> {
        let flows = |kind| {
            let flows = values.iter().filter_map(|&(column, flow)| Some((self.arc(column)?, flow)));
            flows.filter(move |&((its, _), flow)| its == kind && flow > 0).map(|it| (it.0.1, it.1))
        };
        let mut inflows = Inflows(vec![Vec::new(); self.target as usize]);
        flows(STEP).for_each(|(arc, flow)| inflows.0[arc.head as usize].push((arc, flow)));
        let mut fillings = Vec::new();
        for (bridge, flow) in flows(BRIDGE) {
            for (near, bins) in inflows.take(bridge.tail, flow)? {
                for (far, count) in inflows.take(bridge.head, bins)? {
                    let mut pieces = BTreeMap::<usize, u64>::new();
                    let labels = near.iter().chain(&far).chain([&bridge.label]);
                    for &label in labels.filter(|&&label| label != self.loss) {
                        *pieces.entry(label as usize).or_default() += 1;
                    }
                    fillings.push(Filling { bin: 0, pieces: pieces.into_iter().collect(), count });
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
    ) -> Option<Tally> {
        let by_tail = |arcs: &[Arc]| {
            let tails = arcs.iter().enumerate().map(|(at, arc)| (arc.tail, at as u32));
            Lists::new(self.target as usize, tails)
        };
        let mut dealer = Dealer {
            reflect: self,
            steps: by_tail(&self.steps),
            bridges: by_tail(&self.bridges),
            tally: Tally::default(),
        };
        let stand_ins = stand_ins(problem);
        for filling in fillings {
            let mut pieces = filling.pieces.clone();
            pieces.iter_mut().for_each(|piece| piece.0 = stand_ins[piece.0]);
            pieces.sort_by_key(|piece| dealing_order(problem, piece.0));
            dealer.deal(problem, &pieces, filling.count)?;
        }
        Some(dealer.tally)
    }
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
    Error::no_packing("the values are no packing: the halves of bins do not pair up")
}

struct Dealer<'a> {
    reflect: &'a Reflect,
    /// Per node, the positions of the steps and of the bridges that leave it.
    steps: Lists<u32>,
    bridges: Lists<u32>,
    tally: Tally,
}

impl Dealer<'_> {
    /// Counts the columns of `bins` bins that hold `pieces`, which are in dealing order.
    fn deal(&mut self, problem: &Problem, pieces: &[(usize, u64)], bins: u64) -> Option<()> {
        let (reflect, middle) = (self.reflect, problem.bins[0].capacity[0] / 2);
        // The load and node of each end. Until there is a bridge, the lesser comes first.
        let mut ends = [(0, SOURCE); 2];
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
            *node = self.step(*node, label, bins)?;
            *load = load.saturating_add(weight);
        }
        let label = across.unwrap_or(reflect.loss);
        let [(_, near), (_, far)] = ends;
        let mut onward = (near..reflect.target).flat_map(|node| self.bridges.of(node));
        let at = *onward.find(|&&at| reflect.bridges[at as usize].label == label)? as usize;
        let bridge = reflect.bridges[at];
        for (mut node, end) in [(near, bridge.tail), (far, bridge.head)] {
            while node != end {
                node = self.step(node, reflect.loss, bins)?;
            }
        }
        self.tally.add(reflect.steps.len() + at, bins);
        self.tally.add(reflect.columns() - 1, bins);
        Some(())
    }

    /// Counts the step from `node` with `label`, and returns its head.
    fn step(&mut self, node: u32, label: u32, bins: u64) -> Option<u32> {
        let mut leaving = self.steps.of(node).iter().map(|&at| at as usize);
        let at = leaving.find(|&at| self.reflect.steps[at].label == label)?;
        self.tally.add(at, bins);
        Some(self.reflect.steps[at].head)
    }
}
