//! The graphs that a job of sheets needs, each as a problem in one dimension.
//!
//! A *kind of strip* has a group, a first cut, a height and a length. A strip need be no higher
//! than its highest piece, and a piece that fits it in several ways need only lie in the shortest.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::control::Control;
use crate::error::Result;
use crate::instance::{Bin, CutDirection, Instance, Item};
use crate::problem::{Problem, lower};

/// What the labels and the targets of a stage's graph stand for. Mapping files store this.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StageLabels {
    /// Whether it cuts sheets into strips, and not strips into pieces.
    pub is_first_stage: bool,
    pub first_cut: CutDirection,
    /// Per label, its piece. In the first stage, that is one which is as high as the strip.
    pub incarnations: Vec<usize>,
    /// Per target, its bin type. In the second stage, that is one which is as long as the strip.
    pub bins: Vec<usize>,
}

pub(super) struct StageOutline {
    pub labels: StageLabels,
    /// Per label, its size and the most that a packing needs.
    pub pieces: Vec<(u64, u64)>,
    /// Per target.
    capacities: Vec<u64>,
    /// The number of a kind of strip: per label in the first stage, and per target in the second.
    pub strips: Vec<usize>,
}

impl StageLabels {
    /// The side of the sheet along which the graph adds up sizes.
    pub fn side(&self) -> usize {
        self.first_cut.orient([0, 1])[usize::from(self.is_first_stage)]
    }
}

impl StageOutline {
    fn new(is_first_stage: bool, first_cut: CutDirection) -> Self {
        let labels =
            StageLabels { is_first_stage, first_cut, incarnations: Vec::new(), bins: Vec::new() };
        Self { labels, pieces: Vec::new(), capacities: Vec::new(), strips: Vec::new() }
    }

    fn add_label(&mut self, incarnation: usize, size: u64, most: u64) {
        self.labels.incarnations.push(incarnation);
        self.pieces.push((size, most));
    }

    fn add_target(&mut self, bin: usize, capacity: u64) {
        self.labels.bins.push(bin);
        self.capacities.push(capacity);
    }

    pub fn problem(&self, control: &Control) -> Result<Problem> {
        let bins = self.capacities.iter().map(|&capacity| Bin::new([capacity]));
        let items = self.pieces.iter().map(|&(size, most)| Item::new([size], most));
        Ok(lower(&Instance::new(bins.collect(), items.collect()), control)?.0)
    }
}

/// The sides of a weight or a capacity: along the first cuts, and across them.
pub(super) fn sides(vector: &[u64], first_cut: CutDirection) -> [u64; 2] {
    first_cut.orient([vector[0], vector[1]])
}

/// The shortest of an item's `ways` to lie in a strip of this height, and of those the lowest.
pub(super) fn shortest_way(
    problem: &Problem,
    ways: &[usize],
    first_cut: CutDirection,
    height: u64,
) -> Option<usize> {
    let of = |way: usize| sides(&problem.incarnations[way].weight, first_cut);
    ways.iter().copied().filter(|&way| of(way)[1] <= height).min_by_key(|&way| of(way))
}

/// The graphs, of which there is at least one, and the number of kinds of strips.
pub(super) fn outlines(
    problem: &Problem,
    first_cuts: &[CutDirection],
    control: &Control,
) -> Result<(Vec<StageOutline>, usize)> {
    let (mut outlines, mut kinds, stock) = (Vec::new(), 0, problem.stock());
    let tally = control.tally("listing the strips", 0);
    let item_of = |way: usize| problem.incarnations[way].item;
    let wanted =
        (0..problem.incarnations.len()).filter(|&way| problem.items[item_of(way)].demand > 0);
    for (group, ways) in problem.by_group(wanted) {
        for &first_cut in first_cuts {
            let of = |way: usize| sides(&problem.incarnations[way].weight, first_cut);
            // Per length, the graph of the sheets that have it.
            let mut of_sheets = BTreeMap::new();
            for bin in stock.for_group(group) {
                let [length, width] = sides(&problem.bins[bin].capacity, first_cut);
                of_sheets
                    .entry(length)
                    .or_insert_with(|| StageOutline::new(true, first_cut))
                    .add_target(bin, width);
            }
            let mut of_strips = Vec::new();
            for height in ways.iter().map(|&way| of(way)[1]).collect::<BTreeSet<_>>() {
                let items = ways.chunk_by(|&a, &b| item_of(a) == item_of(b));
                let pieces: Vec<usize> =
                    items.filter_map(|it| shortest_way(problem, it, first_cut, height)).collect();
                tally.add(0, 32 * (pieces.len() + of_sheets.len()))?;
                let demand = |way: usize| problem.items[item_of(way)].demand;
                let mut strip = StageOutline::new(false, first_cut);
                for (&length, sheet) in of_sheets
                    .iter_mut()
                    .filter(|it| it.1.capacities.iter().any(|&width| width >= height))
                {
                    let mut highest = pieces
                        .iter()
                        .copied()
                        .filter(|&way| of(way)[1] == height && of(way)[0] <= length)
                        .peekable();
                    let Some(&first) = highest.peek() else { continue };
                    sheet.add_label(first, height, highest.map(demand).sum());
                    strip.add_target(sheet.labels.bins[0], length);
                    sheet.strips.push(kinds);
                    strip.strips.push(kinds);
                    kinds += 1;
                }
                let Some(&longest) = strip.capacities.last() else { continue };
                for way in pieces.into_iter().filter(|&way| of(way)[0] <= longest) {
                    strip.add_label(way, of(way)[0], demand(way));
                }
                of_strips.push(strip);
            }
            outlines.extend(
                of_sheets.into_values().filter(|sheet| !sheet.pieces.is_empty()).chain(of_strips),
            );
        }
    }
    if outlines.is_empty() {
        outlines.push(StageOutline::new(true, first_cuts[0]));
        outlines[0].add_target(0, 1);
    }
    Ok((outlines, kinds))
}
