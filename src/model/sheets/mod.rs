//! The arc-flow model of sheets that are cut in two stages (Macedo, Alves and Valério de Carvalho,
//! *Arc-flow model for the two-dimensional guillotine cutting stock problem*, 2010).
//!
//! Each stage is cutting stock in one dimension, with the usual compressed graph. A graph of the
//! first stage cuts a sheet into strips, and one of the second cuts the strips of one height into
//! pieces. Each graph is a block, and a linking row per kind of strip ties them together:
//!
//! ```text
//! minimise    Σ cost × sheets
//! subject to  pieces cut from any strip  ≥  demand                       per item
//!             strips cut from sheets − strips cut into pieces  ≥  0      per kind of strip
//!             sheets  ≤  quantity                                        per limited bin type
//! ```

mod outline;
mod values;

use std::collections::BTreeMap;

pub(crate) use self::outline::StageLabels;
use self::outline::{StageOutline, outlines};
pub(crate) use self::values::StageFlows;
use super::flow::Flow;
use super::layout::{demand_rows, optional_pieces};
use super::legend::{LegendKind, Meaning};
use super::program::{Column, Terms, Wiring};
use super::{BlockKind, Formulation, Model, ModelOptions, Program, Relation, Row, RowName, costs};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, message, option};
use crate::graph::{self, Stage};
use crate::instance::Instance;
use crate::problem::{Problem, lower};

/// The graph of one stage, with what its labels and targets stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct StageGraph {
    pub(super) flow: Flow,
    pub(super) labels: StageLabels,
}

impl Instance {
    /// The job that its model stands for. One of sheets that names no stages has two.
    pub(crate) fn as_modelled(&self) -> Self {
        Self { stages: self.stages.or(self.is_sheets().then_some(2)), ..self.clone() }
    }
}

impl Model {
    /// The model of a job of sheets, without a start.
    pub(crate) fn of_sheets(
        instance: &Instance,
        options: ModelOptions,
        control: &Control,
    ) -> Result<Self> {
        let instance = instance.as_modelled();
        let (problem, origin) = lower(&instance, control)?;
        ensure_suit_sheets(&instance, &problem, &options)?;
        let cost_places = costs::sound_places(&problem)?;
        let (outlines, kinds_of_strips) = outlines(&problem, &instance.first_cuts(), control)?;
        let mut linking = LinkingRows::new(&problem, options.formulation, kinds_of_strips);
        let (mut blocks, mut all_stages, mut arcs) = (Vec::new(), Vec::new(), 0);
        let mut control = control.holding(2 * instance.memory() + problem.memory());
        for outline in outlines {
            let (graph, stages) =
                graph::make(&outline.problem(&control)?, options.recipe(), None, &control)
                    .map_err(advise)?;
            arcs += graph.arcs.len();
            graph::ensure_size(arcs, "arcs").map_err(advise)?;
            control =
                control.holding(graph.memory() + outline.pieces.len() * size_of::<Terms>() * 2);
            all_stages.push(stages);
            let wiring = linking.wire(&outline);
            let stage = StageGraph { flow: Flow::new(graph), labels: outline.labels };
            blocks.push((BlockKind::Stage(stage), wiring));
        }
        let program = Program::new(linking.rows, blocks, optional_pieces(&problem), cost_places);
        let stages = Stage::totals(&all_stages);
        Ok(Self::with_program(instance, (problem, origin), options, stages, program))
    }
}

fn ensure_suit_sheets(
    instance: &Instance,
    problem: &Problem,
    options: &ModelOptions,
) -> Result<()> {
    if !matches!(options.formulation, Formulation::Full | Formulation::Simple) {
        options.formulation.require_support(problem.features)?;
    }
    if options.prune {
        return Err(Error::usage(message!("{} cannot handle sheets", option("prune"))));
    }
    if instance.stage_count() > 2 {
        return Err(Error::usage("a written model cannot handle three stages of cuts").help(
            message!("give {}; the built-in solver takes three", option("stages").set_to(2)),
        ));
    }
    Ok(())
}

/// The remedies for one large graph do not all suit sheets.
fn advise(error: Error) -> Error {
    if error.kind() != ErrorKind::Limit {
        return error;
    }
    Error::limit(error.cause())
        .help("the model has a graph for each height of strip; `arcpack solve` needs none")
        .help(message!("{} halves it, and coarser units make it smaller", option("first_cut")))
        .help(message!("or raise {} or {}", option("max_memory"), option("time_limit")))
}

/// The demands, then the kinds of strips, then the stock of each limited bin type that is used.
struct LinkingRows<'a> {
    problem: &'a Problem,
    /// Whether columns have bounds from the demands, as in the paper's model.
    is_full: bool,
    rows: Vec<Row>,
    stock_rows: BTreeMap<usize, u32>,
}

impl<'a> LinkingRows<'a> {
    fn new(problem: &'a Problem, formulation: Formulation, kinds_of_strips: usize) -> Self {
        let is_full = formulation == Formulation::Full;
        let demands = demand_rows(problem, is_full);
        let strips = (0..kinds_of_strips).map(|at| Row {
            name: RowName::Strips(at),
            relation: Relation::AtLeast,
            rhs: 0,
        });
        Self {
            problem,
            is_full,
            rows: demands.chain(strips).collect(),
            stock_rows: BTreeMap::new(),
        }
    }

    fn wire(&mut self, outline: &StageOutline) -> Wiring {
        let (problem, is_full, labels) = (self.problem, self.is_full, &outline.labels);
        // Some best packing has no surplus, so no more strips or sheets than pieces.
        let any_arc = is_full.then(|| problem.total_demand());
        let strip_row = |at: usize| (problem.items.len() + outline.strips[at]) as u32;
        let pieces = labels.incarnations.iter().zip(&outline.pieces).enumerate().map(
            |(at, (&piece, &(_, most)))| {
                let row = if labels.is_first_stage {
                    strip_row(at)
                } else {
                    problem.incarnations[piece].item as u32
                };
                Terms {
                    column: Column { cost: None, upper: is_full.then_some(most) },
                    entries: vec![(row, 1)],
                }
            },
        );
        let loss = Terms { column: Column { cost: None, upper: any_arc }, entries: Vec::new() };
        let bins = labels.bins.iter().enumerate().map(|(at, &bin)| {
            let (cost, entry) = match labels.is_first_stage {
                true => (problem.bins[bin].cost, self.stock_row(bin).map(|row| (row, 1))),
                false => (0, Some((strip_row(at), -1))),
            };
            Terms {
                column: Column { cost: Some(cost), upper: any_arc },
                entries: Vec::from_iter(entry),
            }
        });
        Wiring { pieces: pieces.chain([loss]).collect(), bins: bins.collect() }
    }

    fn stock_row(&mut self, bin: usize) -> Option<u32> {
        let rhs = self.problem.bins[bin].quantity?.try_into().unwrap_or(i64::MAX);
        Some(*self.stock_rows.entry(bin).or_insert_with(|| {
            self.rows.push(Row { name: RowName::Quantity(bin), relation: Relation::AtMost, rhs });
            self.rows.len() as u32 - 1
        }))
    }
}

impl StageLabels {
    /// What an arc stands for in the job, given what it stands for in its `own` graph.
    pub(super) fn meaning<'a>(&self, own: Meaning<'a>) -> Meaning<'a> {
        let kind = match (own.kind, self.is_first_stage) {
            (LegendKind::Piece, true) => LegendKind::Strip,
            (LegendKind::Bins, false) => LegendKind::FilledStrips,
            (kind, _) => kind,
        };
        Meaning {
            kind,
            incarnation: own.incarnation.map(|label| self.incarnations[label]),
            bin: own.bin.map(|target| self.bins[target]),
            dimension: Some(self.side()),
            ..own
        }
    }
}
