//! What a researcher asks of a model beyond its optimum: the relaxation, a legend, and a start.

mod encode;
mod legend;
mod relaxation;

use arcpack::{Control, Formulation, Instance, Model, ModelFormat, ModelOptions};
use fastrand::Rng;

use crate::jobs::oracle::random_job;

fn one_thread() -> Control {
    Control::default().with_threads(1)
}

/// A small job, and options with each formulation in turn. Nothing is pruned.
fn job_and_options(seed: u64) -> (Instance, ModelOptions) {
    use Formulation::*;
    let (rng, mut options) = (&mut Rng::with_seed(seed), ModelOptions::default());
    options.formulation = [Full, Simple, Patterns, Reflect, Assignment][seed as usize % 5];
    if matches!(options.formulation, Full | Simple) {
        (options.reduce, options.per_bin_graphs) = (rng.bool(), rng.u8(..3) == 0);
    }
    (random_job(rng, options.formulation == Reflect), options)
}

fn text(model: &Model, format: ModelFormat) -> String {
    let mut bytes = Vec::new();
    model.write(format, &mut bytes, &one_thread()).unwrap();
    String::from_utf8(bytes).unwrap()
}
