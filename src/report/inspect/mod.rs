//! An instance in brief, its simple lower bounds, and the size of its model.

mod facts;
mod text;

use std::fmt;

use self::facts::Facts;
use crate::control::Control;
use crate::error::{Result, escape_json};
use crate::instance::Instance;
use crate::model::Model;
use crate::problem::lower;

/// An instance in brief: its sizes, lower bounds that take no search, and the size of its model.
///
/// It displays as text for people. [`Inspection::json`] has the same facts for programs.
///
/// ```
/// use arcpack::{Bin, Control, Inspection, Instance, Item};
///
/// let instance = Instance::new(vec![Bin::new([10])], vec![Item::new([6], 4), Item::new([1], 6)]);
/// let inspection = Inspection::of_instance(&instance, &Control::default())?;
/// assert!(inspection.to_string().starts_with("10 pieces of 2 items"));
/// assert!(inspection.json().contains(r#""argument": "large pieces""#));
/// # Ok::<(), arcpack::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Inspection(Facts);

impl Inspection {
    /// All that is known without building a graph.
    ///
    /// # Errors
    ///
    /// If the instance is invalid, has a piece that must be packed and fits no bin, or takes more
    /// than `control` allows.
    pub fn of_instance(instance: &Instance, control: &Control) -> Result<Self> {
        Ok(Self(Facts::new(instance, &lower(instance, control)?.0)))
    }

    /// That, and the sizes of the graph and the model.
    pub fn of_model(model: &Model) -> Self {
        Self(Facts::of_model(model))
    }

    /// The facts as a JSON object, with no list cut short. Later releases may add fields.
    pub fn json(&self) -> String {
        escape_json(&serde_json::to_string_pretty(&self.0).expect("strings and numbers")) + "\n"
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        text::write(f, &self.0)
    }
}
