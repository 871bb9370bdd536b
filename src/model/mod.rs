//! Integer programs for a packing instance, and the files that hold them.
//!
//! A formulation gives a block of columns, and `layout` ties that to the demands and costs in a
//! [`Program`]. Every writer, and the check of a solver's values, renders that program.

mod assignment;
mod costs;
pub(crate) mod declared;
mod flow;
mod formulate;
mod layout;
mod legend;
mod levels;
mod mapping;
mod options;
mod patterns;
mod program;
mod reflect;
mod sheets;
mod start;
mod totals;
mod transpose;
mod views;
mod write;

pub(crate) use assignment::Assignment;
pub(crate) use formulate::formulate;
pub use legend::priorities::PriorityFormat;
pub use legend::{LegendKind, LegendLine};
pub use options::{Formulation, ModelOptions};
pub(crate) use program::{BlockKind, Program, Relation, Row, RowName};
pub(crate) use sheets::StageFlows;
pub use start::StartFormat;
pub(crate) use totals::Total;
pub use views::{ArcKind, Coefficient, Constraint, FlowArc, Variable, restore_start};
#[cfg(feature = "cli")]
pub(crate) use write::Encoding;
pub use write::ModelFormat;

use self::flow::Flow;
use crate::error::{Error, Result};
use crate::graph::{Graph, Stage};
use crate::instance::Instance;
use crate::problem::{Origin, Problem};

/// An integer program, with all that is needed to read its solutions back into bins.
///
/// [`Model::compile`] makes one from an instance, and [`Model::open`] from its mapping file.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) instance: Instance,
    pub(crate) problem: Problem,
    pub(crate) origin: Origin,
    pub(crate) options: ModelOptions,
    pub(crate) stages: Vec<Stage>,
    pub(crate) program: Program,
    pub(crate) start: Option<Start>,
    /// Whether it was opened from a mapping file, which any program may have written.
    pub(crate) is_stored: bool,
}

/// A known solution of a model, for a solver to start from.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    /// Pairs of column and value: ascending, no zeros.
    pub values: Vec<(usize, u64)>,
}

impl Model {
    /// The model whose bins `block` fills. Fails if a solver could not tell its costs apart.
    pub(crate) fn new(
        instance: Instance,
        (problem, origin): (Problem, Origin),
        options: ModelOptions,
        (block, stages): (BlockKind, Vec<Stage>),
    ) -> Result<Self> {
        let (is_relaxed, places) = (instance.directives.relax, costs::sound_places(&problem)?);
        let program = layout::lay_out(&problem, options.formulation, is_relaxed, block, places);
        Ok(Self::with_program(instance, (problem, origin), options, stages, program))
    }

    fn with_program(
        instance: Instance,
        (problem, origin): (Problem, Origin),
        options: ModelOptions,
        stages: Vec<Stage>,
        program: Program,
    ) -> Self {
        Self { instance, problem, origin, options, stages, program, start: None, is_stored: false }
    }

    /// The same model after `change` has taken arcs out of its graph.
    pub(crate) fn with_graph(
        self,
        change: impl FnOnce(&Problem, &mut Graph) -> Result<Stage>,
    ) -> Result<Self> {
        let Self { instance, problem, origin, options, mut stages, mut program, .. } = self;
        let BlockKind::Flow(Flow { mut graph, .. }) = program.blocks.remove(0).kind else {
            return Err(Error::internal("a model without a graph is pruned"));
        };
        stages.push(change(&problem, &mut graph)?);
        Self::new(instance, (problem, origin), options, (BlockKind::Flow(Flow::new(graph)), stages))
    }

    /// The instance that the model stands for.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The size of the graph after each step of its construction. A model opened from a mapping
    /// file knows only the last.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The number of constraints, without the objective.
    pub fn row_count(&self) -> usize {
        self.program.rows()
    }

    /// The number of variables. The name of column `j` starts with `X` and `j` in hexadecimal.
    pub fn column_count(&self) -> usize {
        self.program.columns()
    }

    /// The arc-flow graph, if that is the model's only block. Arc `j` is column `j`.
    pub(crate) fn graph(&self) -> Option<&Graph> {
        self.flow().map(|flow| &flow.graph)
    }

    fn flow(&self) -> Option<&Flow> {
        let [block] = &self.program.blocks[..] else { return None };
        let BlockKind::Flow(flow) = &block.kind else { return None };
        Some(flow)
    }

    /// The columns as an LP file's reader numbers them: in order of first appearance.
    pub(crate) fn lp_order(&self) -> Vec<u32> {
        transpose::Transpose::new(&self.program).first_appearances()
    }

    /// The bytes that the model holds, but for its instance.
    pub(crate) fn memory(&self) -> usize {
        self.program.memory()
    }
}
