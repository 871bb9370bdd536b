//! From a known packing to a MIP start, which is checked as any solution is.

use super::{assemble, audit};
use crate::error::{Error, Result};
use crate::model::{Model, Start};
use crate::problem::Filling;

impl Model {
    /// Makes a checked packing of its instance the model's start. Returns `false` if the model
    /// lacks that packing, as a pruned, an assignment or a stored model may.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn set_start(&mut self, packing: &super::Packing) -> Result<bool> {
        use super::Pattern;
        use crate::model::Formulation;
        use crate::problem::Locator;

        let locator = Locator::new(&self.problem, &self.origin);
        let filling = |pattern: &Pattern| {
            let contents = pattern.items.iter().map(|it| (it.item, it.option, it.count));
            locator.filling(pattern.bin, contents, pattern.count)
        };
        let fillings: Vec<_> = packing.patterns.iter().map(filling).collect();
        let may_lack_it = self.is_stored
            || self.options.prune
            || self.options.formulation == Formulation::Assignment;
        if may_lack_it && self.values(&fillings).is_err() {
            return Ok(false);
        }
        self.start = Some(self.checked_start(&fillings)?);
        Ok(true)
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
