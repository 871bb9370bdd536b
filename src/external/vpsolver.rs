//! Giving the very patterns that VPSolver gives.
//!
//! One flow can be split into patterns in many ways, and surplus pieces can be dropped from any of
//! them. Archived results are compared with `diff`, so `vbpsol` makes the choices that VPSolver
//! 3.1 is observed to make, where `sol2patterns` makes the quickest.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Arc, Graph, SOURCE};
use crate::io::source::{display_name, read_within};
use crate::model::Model;
use crate::problem::{Filling, with_copies};
use crate::solution::{Packing, assemble};

impl Model {
    /// As [`Model::decode_file`], but with VPSolver's patterns for any file that VPSolver reads.
    pub(crate) fn decode_as_vpsolver(&self, path: &Path, control: &Control) -> Result<Packing> {
        let control = control.holding(self.memory());
        let file = read_within(path, control.memory_left().unwrap_or(u64::MAX), &control)?;
        let checked = self.decode(&file).map_err(|error| error.in_file(display_name(path)))?;
        let Some(graph) = self.graph() else { return Ok(checked) };
        // VPSolver has neither optional pieces nor groups.
        if self.problem.items.iter().any(|it| it.least() < it.most() || it.group > 0) {
            return Ok(checked);
        }
        let Some(flows) = flows(graph, &file) else { return Ok(checked) };
        let fillings = self.without_surplus(&widest_first(graph, flows));
        assemble(&self.instance, &self.problem, &self.origin, &fillings)
    }
}

/// The arcs in use, in order, if `file` is nothing but pairs of a column and its value.
fn flows(graph: &Graph, file: &[u8]) -> Option<Vec<(Arc, u64)>> {
    let words: Vec<&str> = str::from_utf8(file).ok()?.split_ascii_whitespace().collect();
    let (pairs, []) = words.as_chunks() else { return None };
    let mut values = BTreeMap::new();
    for [name, value] in pairs {
        let column =
            name.strip_prefix('X').map_or(name.parse(), |hex| usize::from_str_radix(hex, 16));
        let value = value.parse().or_else(|_| value.parse().map(|it: f64| it.round() as u64));
        values.insert(column.ok()?, value.ok()?);
    }
    let used = values.into_iter().filter(|&(_, flow)| flow > 0);
    let mut flows: Vec<_> =
        used.map(|(column, flow)| Some((*graph.arcs.get(column)?, flow))).collect::<Option<_>>()?;
    flows.sort_unstable();
    Some(flows)
}

/// Takes out, for each bin type in turn, the path that carries most bins, again and again.
///
/// Each path costs a pass over the arcs in use, and uses up one of them.
fn widest_first(graph: &Graph, mut flows: Vec<(Arc, u64)>) -> Vec<Filling> {
    let mut fillings = Vec::new();
    for (bin, &target) in graph.targets.iter().enumerate() {
        let feedback = flows.iter().filter(|(arc, _)| (arc.tail, arc.head) == (target, SOURCE));
        let mut left: u64 = feedback.map(|(_, flow)| flow).sum();
        while let Some((count, path)) = widest_path(&flows, target, left) {
            left -= count;
            path.iter().for_each(|&step| flows[step].1 -= count);
            let labels =
                path.iter().map(|&step| flows[step].0.label).filter(|&it| it != graph.loss);
            let pieces = with_copies(labels.map(|label| label as usize).collect());
            fillings.push(Filling { bin, pieces, count });
        }
    }
    fillings
}

/// The most bins, up to `most`, that one path to `target` carries, and its positions in `flows`.
/// Of equally wide ways into a node, the first arc wins.
fn widest_path(flows: &[(Arc, u64)], target: u32, most: u64) -> Option<(u64, Vec<usize>)> {
    let mut best = HashMap::from([(SOURCE, (most, Reverse(0)))]);
    for (step, &(arc, flow)) in flows.iter().enumerate().filter(|(_, it)| it.0.head != SOURCE) {
        if let Some(&(width @ 1.., _)) = best.get(&arc.tail).filter(|_| flow > 0) {
            let way = (width.min(flow), Reverse(step));
            best.entry(arc.head).and_modify(|known| *known = way.max(*known)).or_insert(way);
        }
    }
    let (width, mut path, mut node) = (best.get(&target)?.0, Vec::new(), target);
    while node != SOURCE {
        let Reverse(step) = best[&node].1;
        path.push(step);
        node = flows[step].0.tail;
    }
    Some((width, path))
}
