//! The flow model of an instance, as one part of a model of the caller's own.

use rust_decimal::Decimal;

use crate::control::Control;
use crate::error::{Error, Result, message, option};
use crate::graph::{Lists, SOURCE, make_exact};
use crate::instance::{Features, Instance};
use crate::model::{
    ArcKind, Coefficient, Constraint, FlowArc, Formulation, Model, ModelOptions, Variable,
};
use crate::problem::lower;
use crate::solution::Packing;

/// Columns that fill bins, with no demand rows and no objective: a column per arc, and a row per
/// node that conserves its flow.
///
/// Its whole solutions are all the ways to fill any number of bins, empty ones too. An item's
/// demand, or its [`max_demand`](crate::Item::max_demand), is only the most pieces that one bin
/// holds. Only the [`quantity`](crate::Bin::quantity) of a bin type bounds a column. Positions are
/// those of the instance, whatever its [`merge`](Instance::merge) says.
///
/// ```
/// use arcpack::{Bin, Control, Instance, Item, ModelOptions};
///
/// let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([6], 1)]);
/// let block = instance.block(&ModelOptions::default(), &Control::default())?;
/// assert_eq!((block.pieces(0).len(), block.bins(0).len()), (1, 1));
///
/// // Your solver's values. These fill seven bins, and leave none empty.
/// let is_used = |arc: arcpack::FlowArc| arc.tail != 0 || arc.kind != arcpack::ArcKind::Loss;
/// let values: Vec<f64> = block.arcs().map(|arc| if is_used(arc) { 7.0 } else { 0.0 }).collect();
/// assert_eq!(block.decode_values(&values)?.patterns[0].count, 7);
/// # Ok::<(), arcpack::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Block {
    /// It has the totals besides: their rows come first, and their columns last.
    model: Model,
    /// Per item and option, its columns.
    options: Vec<Vec<Vec<usize>>>,
    /// Per bin type, its columns.
    bins: Vec<Vec<usize>>,
}

impl Instance {
    /// Builds its block. With [`ModelOptions::reduce`] every pattern and every option stays.
    ///
    /// # Errors
    ///
    /// If the instance makes no sense, or `control` stops the work. Also if `options` ask for
    /// another formulation than arc flow, for `prune` or for `start`.
    pub fn block(&self, options: &ModelOptions, control: &Control) -> Result<Block> {
        let mut options = options.clone();
        options.continuous |= self.directives.continuous;
        ensure_suit_a_block(&options)?;
        // Twins may have different costs and rows in the caller's model.
        let mut instance = Self { merge: false, ..self.clone() };
        let (problem, origin) = lower(&instance, control)?;
        instance.merge = self.merge;
        problem.features.require_within(Features::DOWNWARD_CLOSED, "a block")?;
        let control = &control.holding(2 * instance.memory() + problem.memory());
        let graph = make_exact(&problem, options.recipe(), control)?;
        Block::try_from(Model::of_block(instance, (problem, origin), options, graph))
    }
}

fn ensure_suit_a_block(options: &ModelOptions) -> Result<()> {
    let is_arc_flow = matches!(options.formulation, Formulation::Full | Formulation::Simple);
    let (name, reason) = match options {
        _ if !is_arc_flow => ("formulation", "is an arc-flow graph"),
        ModelOptions { prune: true, .. } => ("prune", "keeps every pattern"),
        ModelOptions { start: true, .. } => ("start", "has no demands to meet"),
        _ => return Ok(()),
    };
    Err(Error::usage(message!("{} is not for a block, which {reason}", option(name)))
        .help("leave it out"))
}

/// The way back from [`Block::model`], and so from a block's mapping file.
impl TryFrom<Model> for Block {
    type Error = Error;

    fn try_from(model: Model) -> Result<Self> {
        let instance = model.instance();
        let mut options: Vec<_> =
            instance.items.iter().map(|item| vec![Vec::new(); item.options.len()]).collect();
        let mut bins = vec![Vec::new(); instance.bins.len()];
        let arcs = model.arcs().filter(|_| model.is_block());
        let no_block = || Error::usage("this is the model of a whole job, and no block");
        for (column, arc) in arcs.ok_or_else(no_block)?.enumerate() {
            match arc.kind {
                ArcKind::Piece { item, option } => options[item][option].push(column),
                ArcKind::Feedback { bin } => bins[bin].push(column),
                ArcKind::Loss => {}
            }
        }
        Ok(Self { model, options, bins })
    }
}

impl Block {
    /// The items, the bins and the rules.
    pub fn instance(&self) -> &Instance {
        self.model.instance()
    }

    /// The number of rows. Row `i` conserves the flow through node `i`.
    pub fn row_count(&self) -> usize {
        self.model.row_count() - self.totals()
    }

    /// The number of columns. Column `j` is the flow on arc `j`.
    pub fn column_count(&self) -> usize {
        self.model.column_count() - self.totals()
    }

    /// The rows, each an equation with 0.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint> {
        self.model.constraints().skip(self.totals())
    }

    /// The columns, each of cost 0.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> {
        self.model.variables().take(self.column_count())
    }

    /// The entries of the matrix, ascending by column and then by row.
    pub fn coefficients(&self) -> impl Iterator<Item = Coefficient> {
        let totals = self.totals();
        let renumber =
            move |it: Coefficient| Some(Coefficient { row: it.row.checked_sub(totals)?, ..it });
        self.model.coefficients().filter_map(renumber)
    }

    /// The arcs, with their tails and heads.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = FlowArc> {
        self.model.arcs().expect("a block is a graph")
    }

    /// Per node and dimension, the most that the pieces on a path to it take, each with its kerf.
    pub fn labels(&self) -> Vec<Vec<Decimal>> {
        let (instance, arcs) = (self.instance(), Vec::from_iter(self.arcs()));
        let forward = arcs.iter().enumerate().filter(|(_, arc)| arc.head != SOURCE as usize);
        let entering = Lists::new(self.row_count(), forward.map(|(at, it)| (it.head as u32, at)));
        let mut labels: Vec<Vec<Decimal>> = Vec::new();
        for node in 0..self.row_count() {
            let load = |arc: FlowArc, d: usize| match arc.kind {
                ArcKind::Piece { item, option } => {
                    let kerf = if d == 0 { instance.kerf } else { Decimal::ZERO };
                    labels[arc.tail][d] + instance.items[item].options[option][d] + kerf
                }
                _ => labels[arc.tail][d],
            };
            let longest = |d| entering.of(node as u32).iter().map(|&at| load(arcs[at], d)).max();
            let label = (0..instance.dimension_count()).map(|d| longest(d).unwrap_or_default());
            let label = label.map(|it| it.normalize()).collect();
            labels.push(label);
        }
        labels
    }

    /// The columns whose sum is the number of pieces of an item, ascending.
    ///
    /// # Panics
    ///
    /// If the instance has no such item.
    pub fn pieces(&self, item: usize) -> Vec<usize> {
        let mut columns = self.options[item].concat();
        columns.sort_unstable();
        columns
    }

    /// Those of [`Block::pieces`] that count the pieces in one of the item's options.
    ///
    /// # Panics
    ///
    /// If the instance has no such item or option.
    pub fn options(&self, item: usize, option: usize) -> &[usize] {
        &self.options[item][option]
    }

    /// The columns whose sum is the number of bins of a type, ascending.
    ///
    /// # Panics
    ///
    /// If the instance has no such bin type.
    pub fn bins(&self, bin: usize) -> &[usize] {
        &self.bins[bin]
    }

    /// The checked patterns for whatever a value per column packs. No piece is dropped. The cost is
    /// that of the bins at the instance's prices, and there is no bound.
    ///
    /// # Errors
    ///
    /// [`NoPacking`](crate::ErrorKind::NoPacking) if the values are fractional or break a row or a
    /// bound, and [`Input`](crate::ErrorKind::Input) if they are too many or too few.
    pub fn decode_values(&self, values: &[f64]) -> Result<Packing> {
        self.model.decode_flows(values)
    }

    /// The block for files, with a column more for each total: `pieces_1`, `pieces_2` and so on per
    /// item, and `bins_1` and so on per bin type.
    ///
    /// [`Model::save`] writes it, and [`Model::decode_file`] reads a solution of any larger model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// [`Block::model`], without a copy.
    pub fn into_model(self) -> Model {
        self.model
    }

    fn totals(&self) -> usize {
        self.options.len() + self.bins.len()
    }
}
