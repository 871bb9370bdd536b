//! Between the values of the model's columns and the strips and sheets that they stand for.

use std::collections::{BTreeMap, HashMap};

use super::outline::{StageOutline, outlines, shortest_way, sides};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::Router;
use crate::instance::CutDirection;
use crate::model::flow::decompose;
use crate::model::formulate::ColumnValues;
use crate::model::program::{Role, Span, Terms};
use crate::model::{BlockKind, Model};
use crate::problem::sheets::{SheetPattern, Strip};
use crate::problem::with_copies;

/// The paths of a solution. A kind of strip goes by its linking row.
#[derive(Default)]
pub(crate) struct StageFlows {
    /// Each has its kind, its pieces and its number.
    pub strips: Vec<(u32, Strip, u64)>,
    pub sheets: Vec<StripedSheets>,
}

/// Sheets that are cut into the same kinds of strips.
pub(crate) struct StripedSheets {
    pub bin: usize,
    pub first_cut: CutDirection,
    /// Pairs of kind and strips on one sheet.
    pub strips: Vec<(u32, u64)>,
    pub count: u64,
}

/// Per outline, the paths through its graph, as target and pairs of label and copies, with numbers.
type Paths = BTreeMap<usize, Vec<(usize, Vec<(usize, u64)>, u64)>>;

impl Model {
    /// The paths in `values`, which are pairs of column and value, ascending, and meet every row.
    pub(crate) fn stage_flows(&self, values: &[(usize, u64)]) -> Result<StageFlows> {
        let mut flows = StageFlows::default();
        for block in &self.program.blocks {
            let BlockKind::Stage(stage) = &block.kind else { continue };
            let (labels, wiring) = (&stage.labels, &block.wiring);
            let kind = |terms: &Terms| terms.entries.first().map_or(u32::MAX, |entry| entry.0);
            for path in decompose(&stage.flow, &block.own_values(values))? {
                let (pieces, count) = (path.pieces.into_iter(), path.count);
                if labels.is_first_stage {
                    let strips = pieces
                        .map(|(label, copies)| (kind(&wiring.pieces[label]), copies))
                        .collect();
                    let (bin, first_cut) = (labels.bins[path.bin], labels.first_cut);
                    flows.sheets.push(StripedSheets { bin, first_cut, strips, count });
                } else {
                    let stacks = pieces.flat_map(|(label, copies)| {
                        (0..copies).map(move |_| vec![labels.incarnations[label]])
                    });
                    flows.strips.push((kind(&wiring.bins[path.bin]), stacks.collect(), count));
                }
            }
        }
        Ok(flows)
    }

    /// The values for valid two-stage `sheets` that have no surplus: pairs of column and value,
    /// ascending. A piece may come out turned, if that makes it shorter in its strip.
    pub(crate) fn values_of_sheets(
        &self,
        sheets: &[(SheetPattern, u64)],
    ) -> Result<Vec<(usize, u64)>> {
        let (problem, control) = (&self.problem, &Control::default());
        let lacking = || match self.is_stored {
            true => Error::no_packing("the stored model lacks a sheet of the packing")
                .help("build the model again from its instance"),
            false => Error::internal("the packing has a sheet that is not in the model"),
        };
        let (outlines, _) = outlines(problem, &self.instance.first_cuts(), control)?;
        let mut values = ColumnValues::default();
        for (at, paths) in self.paths(&outlines, sheets).ok_or_else(lacking)? {
            let block = self.program.blocks.get(at).ok_or_else(lacking)?;
            let stage = match &block.kind {
                BlockKind::Stage(stage) if stage.labels == outlines[at].labels => stage,
                _ => return Err(lacking()),
            };
            let own = outlines[at].problem(control)?;
            let mut router = Router::new(&own, &stage.flow.graph, self.options.recipe());
            for (target, pieces, count) in paths {
                let cycle = router.cycle(target, &pieces).ok_or_else(lacking)?;
                cycle.into_iter().for_each(|arc| values.add(block.columns.start + arc, count));
            }
        }
        let mut left_out: Vec<u64> = problem.items.iter().map(|item| item.demand).collect();
        for (pattern, count) in sheets {
            pattern.pieces().for_each(|piece| left_out[problem.incarnations[piece].item] -= count);
        }
        for (column, extra) in self.program.extra_span().columns().zip(&self.program.extra_columns)
        {
            match extra.role {
                Role::LeftOut(item) if left_out[item] > 0 => values.add(column, left_out[item]),
                _ => {}
            }
        }
        Ok(values.into_pairs())
    }

    fn paths(&self, outlines: &[StageOutline], sheets: &[(SheetPattern, u64)]) -> Option<Paths> {
        let problem = &self.problem;
        let item_of = |way: usize| problem.incarnations[way].item;
        let all: Vec<usize> = (0..problem.incarnations.len()).collect();
        let ways: Vec<&[usize]> = all.chunk_by(|&a, &b| item_of(a) == item_of(b)).collect();
        // The outline and the target of each use of a bin type, and of each kind of strip.
        let (mut of_bins, mut of_strips) = (HashMap::new(), HashMap::new());
        for (at, StageOutline { labels, strips, .. }) in outlines.iter().enumerate() {
            let group = labels.incarnations.first().map(|&way| problem.group_of(way));
            for (target, &bin) in labels.bins.iter().enumerate() {
                match labels.is_first_stage {
                    true => of_bins.insert((bin, group, labels.first_cut), (at, target)),
                    false => of_strips.insert(strips[target], (at, target)),
                };
            }
        }
        let mut paths = Paths::new();
        for &(ref pattern @ SheetPattern { bin, first_cut, .. }, count) in sheets {
            let Some(first) = pattern.pieces().next() else { continue };
            let (at, target) = *of_bins.get(&(bin, Some(problem.group_of(first)), first_cut))?;
            let height_of = |pieces: &[usize]| {
                pieces
                    .iter()
                    .map(|&way| sides(&problem.incarnations[way].weight, first_cut)[1])
                    .max()
            };
            let mut heights = Vec::new();
            for strip in &pattern.strips {
                let (given, sheet) = (strip.concat(), &outlines[at]);
                let height = height_of(&given)?;
                let pieces = given
                    .iter()
                    .map(|&way| shortest_way(problem, ways[item_of(way)], first_cut, height));
                let pieces: Vec<usize> = pieces.collect::<Option<_>>()?;
                let label =
                    sheet.pieces.binary_search_by_key(&height_of(&pieces)?, |it| it.0).ok()?;
                let (at, target) = *of_strips.get(&sheet.strips[label])?;
                let labels = pieces
                    .iter()
                    .map(|way| outlines[at].labels.incarnations.binary_search(way).ok());
                paths.entry(at).or_default().push((
                    target,
                    with_copies(labels.collect::<Option<_>>()?),
                    count,
                ));
                heights.push(label);
            }
            paths.entry(at).or_default().push((target, with_copies(heights), count));
        }
        Some(paths)
    }
}
