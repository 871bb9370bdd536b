//! The pipeline from an instance to its model.

use crate::control::Control;
use crate::error::Result;
use crate::instance::Instance;
use crate::model::{Model, ModelOptions, formulate};
use crate::problem::lower;

impl Model {
    /// Builds the model of `instance`. The same instance and options give the same model.
    ///
    /// # Errors
    ///
    /// If the instance makes no sense, the options do not go together, or `control` stops the work.
    pub fn compile(instance: &Instance, options: &ModelOptions, control: &Control) -> Result<Self> {
        let (problem, origin) = lower(instance)?;
        let mut options = options.clone();
        options.continuous |= instance.directives.continuous;
        let (columns, stages) = formulate(&problem, &options, control)?;
        let instance = instance.clone();
        Ok(Self { instance, problem, origin, options, stages, columns, start: None })
    }
}
