//! From a known packing to a MIP start, which is checked as any solution is.

use super::{Packing, Pattern, assemble, audit};
use crate::error::{Error, Result, message, option};
use crate::instance::Instance;
use crate::model::{Formulation, Model, Start};
use crate::problem::{Filling, Locator, Origin, Problem};

impl Model {
    /// One value per column that stands for `packing`: the inverse of [`Model::decode_values`].
    ///
    /// The values meet every row and bound, and cost no more than the packing. They leave out empty
    /// bins that have a cost. Where the model has dropped an option that another one dominates,
    /// they take that other one.
    ///
    /// ```
    /// use arcpack::{Bin, Control, Instance, Item, Model, ModelOptions, Packing, Placement};
    ///
    /// let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([4], 6)]);
    /// let model = Model::compile(&instance, &ModelOptions::default(), &Control::default())?;
    /// let one_to_a_bin = Packing::new(&instance, [(0, 6, vec![Placement::new(0, 0, 1)])])?;
    /// let values = model.encode(&one_to_a_bin)?;
    /// assert_eq!(model.decode_values(&values)?.objective, 6.into());
    /// # Ok::<(), arcpack::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`NoPacking`](crate::ErrorKind::NoPacking) if `packing` is not valid for the model's
    /// instance, or if the model lacks it. A pruned model may lack a pattern, and an assignment
    /// model may have too few bins; [`Model::compile_with_start`] gives that enough.
    pub fn encode(&self, packing: &Packing) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.column_count()];
        self.start_of(packing)?.values.iter().for_each(|&(at, value)| values[at] = value as f64);
        Ok(values)
    }

    /// Makes `packing` the model's start, for [`Model::start_file`].
    ///
    /// # Errors
    ///
    /// As for [`Model::encode`].
    pub fn set_start(&mut self, packing: &Packing) -> Result<()> {
        self.start = Some(self.start_of(packing)?);
        Ok(())
    }

    fn start_of(&self, packing: &Packing) -> Result<Start> {
        self.ensure_whole_job()?;
        if self.instance.is_sheets() {
            return self.start_of_sheets(packing);
        }
        if self.instance.balance.is_some() {
            self.ensure_level_for(packing)?;
        }
        let fillings = packing.fillings(&self.instance, &self.problem, &self.origin)?;
        let may_lack_it = self.is_stored
            || self.options.prune
            || self.options.formulation == Formulation::Assignment;
        if may_lack_it && self.values(&fillings).is_err() {
            return Err(self.lack_of(&fillings));
        }
        self.checked_start(&fillings)
    }

    /// The model of a balanced job has only the bins that it needs, up to a load that is known to do.
    fn ensure_level_for(&self, packing: &Packing) -> Result<()> {
        let Self { instance, problem, origin, .. } = self;
        let top = problem.bins[problem.bins.len() - 1].cost;
        if packing.checked_again(instance)?.score(problem) > top.into() {
            let top = problem.user_cost(top);
            return Err(Error::no_packing(format!(
                "the model has no packing with a load above {top}"
            ))
            .help("build the model with this packing as its start, which makes room for it"));
        }
        let fillings = packing.fillings(instance, problem, origin)?;
        problem.at_one_level(&fillings).map(drop).ok_or_else(spare_bins)
    }

    /// Why the model has no values for valid `fillings`.
    fn lack_of(&self, fillings: &[Filling]) -> Error {
        if self.options.formulation == Formulation::Assignment {
            return Error::no_packing("the packing has more bins than the assignment model")
                .help("build the model with this packing as its start, which gives it enough");
        }
        let lengths: Vec<usize> = (1..=fillings.len()).collect();
        let lacking =
            lengths.partition_point(|&length| self.values(&fillings[..length]).is_ok()) + 1;
        if !self.options.prune {
            return Error::no_packing(format!(
                "the stored model lacks pattern {lacking} of the packing"
            ))
            .help("build the model again from its instance");
        }
        Error::no_packing(format!("the pruned graph lacks pattern {lacking} of the packing")).help(
            message!(
                "it keeps only arcpack's own packing and those that are better; leave out {}",
                option("prune")
            ),
        )
    }

    /// The values for arcpack's own `fillings`, which the model is known to hold. They must meet
    /// every row and bound, and decode to a valid packing that is no worse.
    pub(crate) fn checked_start(&self, fillings: &[Filling]) -> Result<Start> {
        let Self { instance, problem, origin, .. } = self;
        let given = assemble(instance, problem, origin, fillings)?.score(problem);
        let values = self.values(fillings)?;
        if let Some(breach) = audit::first_breach(&self.program, &values) {
            return Err(Error::internal(format!("the start breaks the model: {breach:?}")));
        }
        let decoded = assemble(instance, problem, origin, &self.fillings(&values)?)?.score(problem);
        if decoded > given {
            return Err(Error::internal(format!("a start of {given} decodes to {decoded}")));
        }
        Ok(Start { values })
    }
}

/// The error for a packing of a balanced job that takes other bins from the stock than arcpack does.
pub(crate) fn spare_bins() -> Error {
    Error::no_packing("the packing has a bin for which the stock has a better one, or an equal one")
        .help("take the least used bins, and of equal ones the first")
}

impl Packing {
    fn checked_again(&self, instance: &Instance) -> Result<Self> {
        Self::new(instance, self.patterns.iter().map(|it| (it.bin, it.count, it.items.clone())))
    }

    /// Its patterns in the terms of `problem`, which is `instance` lowered. They are checked first,
    /// since the packing may have been changed, or be that of another instance.
    pub(crate) fn fillings(
        &self,
        instance: &Instance,
        problem: &Problem,
        origin: &Origin,
    ) -> Result<Vec<Filling>> {
        let (checked, locator) = (self.checked_again(instance)?, Locator::new(problem, origin));
        let filling = |pattern: &Pattern| {
            let contents = pattern.items.iter().map(|it| (it.item, it.option, it.count));
            locator.filling(pattern.bin, contents, pattern.count)
        };
        Ok(checked.patterns.iter().map(filling).collect())
    }
}
