//! The pipeline from an instance to its model.

use crate::control::Control;
use crate::error::{ErrorKind, Message, Result, message, option};
use crate::graph::{Pruning, require_prunable};
use crate::instance::{Features, Instance};
use crate::model::{Assignment, BlockKind, Formulation, Model, ModelOptions, formulate};
use crate::problem::{Filling, LoweredJob, Origin, Problem, lower, lower_to_levels};
use crate::solution::{Packing, assemble};
use crate::solve::{HeadStart, balance, head_start, search};

/// The work that the built-in solver may do for a start: a few seconds' worth.
pub(crate) const HEAD_START_WORK: u64 = 2_000_000_000;

fn without_a_start() -> Message {
    message!("leave out {} to write the model all the same", option("start"))
}

/// The last stage of a graph that is pruned by a packing that is proved optimal.
const PRUNED_TO_THE_OPTIMUM: &str = "pruning to the optimum";

impl Model {
    /// Builds the model of `instance`. The same instance and options give the same model.
    ///
    /// # Errors
    ///
    /// If the instance makes no sense, the options do not go together, or `control` stops the work.
    /// Also if its numbers are beyond a solver's precision, and with [`ModelOptions::start`] if no
    /// packing is found.
    pub fn compile(instance: &Instance, options: &ModelOptions, control: &Control) -> Result<Self> {
        Self::compile_with_work(instance, options, HEAD_START_WORK, &|_| {}, control)
    }

    /// As [`Model::compile`], with `packing` as the model's start. An assignment model gets enough
    /// bins for it.
    ///
    /// # Errors
    ///
    /// As for [`Model::compile`] and [`Model::encode`].
    pub fn compile_with_start(
        instance: &Instance,
        options: &ModelOptions,
        packing: &Packing,
        control: &Control,
    ) -> Result<Self> {
        let continuous = options.continuous || instance.directives.continuous;
        let options = ModelOptions { start: true, continuous, ..options.clone() };
        options.validate()?;
        if instance.balance.is_some() {
            let (start, work) = (Some(packing), HEAD_START_WORK);
            return Self::compile_balanced(instance, options, start, work, &|_| {}, control);
        }
        if options.formulation == Formulation::Assignment {
            let own = |problem: &_, origin: &_, _: &_| {
                packing.fillings(instance, problem, origin).map(Some)
            };
            return Self::compile_assignment(instance, &options, own, control);
        }
        let without_start = ModelOptions { start: false, ..options };
        let mut model = Self::compile(instance, &without_start, control)?;
        model.options.start = true;
        model.set_start(packing).map(|()| model)
    }

    /// Whether [`ModelOptions::prune`] proved its packing optimal, so that the model has only the
    /// arcs of that packing. A model opened from a mapping file does not know.
    pub fn is_pruned_to_optimum(&self) -> bool {
        self.stages.last().is_some_and(|stage| stage.name == PRUNED_TO_THE_OPTIMUM)
    }

    /// [`Model::compile`], with so much `work` for the built-in solver. It calls `on_start` with true
    /// when work on a start begins and with false when that ends, so that the rest can be timed alone.
    pub(crate) fn compile_with_work(
        instance: &Instance,
        options: &ModelOptions,
        work: u64,
        on_start: &dyn Fn(bool),
        control: &Control,
    ) -> Result<Self> {
        let mut options = options.clone();
        options.continuous |= instance.directives.continuous;
        options.validate()?;
        if instance.is_sheets() {
            return Self::compile_sheets(instance, options, work, on_start, control);
        }
        if instance.balance.is_some() {
            return Self::compile_balanced(instance, options, None, work, on_start, control);
        }
        if options.formulation == Formulation::Assignment {
            let search = |problem: &_, origin: &_, control: &_| {
                let found =
                    between(on_start, || head_start(instance, problem, origin, work, control))?;
                Ok(known_packing(found, &options)?.map(|found| found.fillings))
            };
            return Self::compile_assignment(instance, &options, search, control);
        }
        let (problem, origin) = lower(instance, control)?;
        options.formulation.require_support(problem.features)?;
        if options.prune {
            require_prunable(problem.features)?;
        }
        // The model keeps a copy of the instance.
        let control = &control.holding(2 * instance.memory() + problem.memory());
        let found = match options.start || options.prune {
            true => {
                let search = || head_start(instance, &problem, &origin, work, control);
                known_packing(between(on_start, search)?, &options)?
            }
            false => None,
        };
        let is_optimal = found.as_ref().is_some_and(|found| found.optimal);
        let known = found.map(|HeadStart { fillings, prices, least_worths, .. }| Pruning {
            duals: prices,
            least_values: least_worths,
            known: fillings,
        });
        // With no packing to beat, any arc may be needed.
        let pruning = known.as_ref().filter(|_| options.prune);
        let block = formulate(&problem, &options, pruning, control)?;
        let mut model = Self::new(instance.clone(), (problem, origin), options, block)?;
        if let Some(pruning) = pruning {
            let control = &control.holding(model.memory());
            model = model.pruned(pruning, is_optimal, control)?;
        }
        if let Some(Pruning { known, .. }) = known.filter(|_| model.options.start) {
            model.start = Some(between(on_start, || model.checked_start(&known))?);
        }
        Ok(model)
    }

    fn compile_sheets(
        instance: &Instance,
        options: ModelOptions,
        work: u64,
        on_start: &dyn Fn(bool),
        control: &Control,
    ) -> Result<Self> {
        let mut model = Self::of_sheets(instance, options, control)?;
        if model.options.start {
            let work = control.work_limit().unwrap_or(work);
            let control = &control.holding(model.memory()).with_work_limit(work);
            let found = between(on_start, || search(&model.instance, control, &|_| {}));
            if let Some(packing) = known_packing(found, &model.options)? {
                between(on_start, || model.set_start(&packing))?;
            }
        }
        Ok(model)
    }

    /// The graph of a balanced job ends at the largest load of a known packing, or of `start`.
    fn compile_balanced(
        instance: &Instance,
        options: ModelOptions,
        start: Option<&Packing>,
        work: u64,
        on_start: &dyn Fn(bool),
        control: &Control,
    ) -> Result<Self> {
        instance.validate()?;
        options.formulation.require_support(instance.features())?;
        if options.prune {
            instance.features().require_within(Features::DOWNWARD_CLOSED, option("prune"))?;
        }
        let (loads, known) = between(on_start, || balance::levels(instance, start, work, control))?;
        let (problem, origin) = lower_to_levels(instance, &loads, control)?;
        let control = &control.holding(2 * instance.memory() + problem.memory());
        let block = formulate(&problem, &options, None, control)?;
        let mut model = Self::new(instance.clone(), (problem, origin), options, block)?;
        match start {
            Some(start) => model.set_start(start)?,
            None if model.options.start => {
                model.set_start(&known.map_err(|why| why.help(without_a_start()))?)?
            }
            None => {}
        }
        Ok(model)
    }

    /// The assignment model takes conflicts as rows, and its number of bins from a packing, if
    /// `find` gives one.
    fn compile_assignment(
        instance: &Instance,
        options: &ModelOptions,
        find: impl FnOnce(&Problem, &Origin, &Control) -> Result<Option<Vec<Filling>>>,
        control: &Control,
    ) -> Result<Self> {
        let LoweredJob { problem, origin } = LoweredJob::within(instance, control)?;
        options.formulation.require_support(problem.features)?;
        let control = &control.holding(2 * instance.memory() + problem.memory());
        let known = find(&problem, &origin, control)?;
        if let Some(known) = &known {
            assemble(instance, &problem, &origin, known)?;
        }
        let conflicts =
            (0..problem.items.len()).map(|it| problem.conflicts_of(it).into()).collect();
        let block = Assignment::new(instance, &problem, conflicts, known.as_deref(), control)?;
        let block = (BlockKind::Assignment(block), Vec::new());
        let mut model = Self::new(instance.clone(), (problem, origin), options.clone(), block)?;
        if let Some(known) = known.filter(|_| model.options.start) {
            model.start = Some(model.checked_start(&known)?);
        }
        Ok(model)
    }

    /// Drops the arcs that neither the known packing nor a better one can use.
    fn pruned(self, pruning: &Pruning, is_optimal: bool, control: &Control) -> Result<Self> {
        let mut needed = self.checked_start(&pruning.known)?.values;
        if !is_optimal {
            // A better packing may leave other bins of negative cost empty.
            let paying =
                (0..self.problem.bins.len()).filter(|&bin| self.problem.bins[bin].cost < 0);
            let empty = |bin| Filling { bin, pieces: Vec::new(), count: 1 };
            needed.extend(self.values(&paying.map(empty).collect::<Vec<_>>())?);
        }
        self.with_graph(|problem, graph| {
            // The extra columns follow the arcs.
            let arcs = graph.arcs.len();
            let needed = needed.into_iter().map(|value| value.0).filter(|&column| column < arcs);
            pruning.trim(problem, graph, needed, control)?;
            Ok(graph.stage(if is_optimal { PRUNED_TO_THE_OPTIMUM } else { "pruning" }))
        })
    }
}

/// Does `work` between a call of `tell` with true and one with false.
fn between<T>(tell: &dyn Fn(bool), work: impl FnOnce() -> T) -> T {
    tell(true);
    let outcome = work();
    tell(false);
    outcome
}

/// The built-in solver's packing. It may have none, for want of stock or of time, and that is an
/// error only if a start is wanted. Any other error always is.
fn known_packing<T>(found: Result<T>, options: &ModelOptions) -> Result<Option<T>> {
    match found {
        Err(why) if matches!(why.kind(), ErrorKind::NoPacking | ErrorKind::Limit) => {
            if options.start { Err(why.help(without_a_start())) } else { Ok(None) }
        }
        found => found.map(Some),
    }
}
