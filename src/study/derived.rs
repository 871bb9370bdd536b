//! What a run needs beside its solver's own work. Each is found once for all the runs of a result,
//! before the solver starts, and counts in no run's time.

use std::sync::{Mutex, OnceLock};

use super::attempt::{Attempt, Bench};
use super::solvers::SolverProgram;
use crate::archive::{Ending, Record, SolverSettings};
use crate::error::{ErrorKind, Result};
use crate::external::Supervisor;
use crate::model::{Model, ModelOptions, StartFormat};
use crate::parallel::lock;
use crate::solution::Packing;

#[derive(Default)]
pub(super) struct DerivedFacts {
    start: Mutex<Option<Packing>>,
    relaxation: OnceLock<Option<f64>>,
    model_lp: OnceLock<Option<f64>>,
}

impl Bench<'_> {
    /// Gives `model` its result's own start, or else the one that `start = true` would have made.
    pub(super) fn set_start(
        &self,
        attempt: &Attempt,
        model: &mut Model,
        record: &Record,
    ) -> Result<()> {
        let mut start = lock(&self.derived[attempt.run.position].start);
        let packing = match &mut *start {
            Some(packing) => packing,
            none if record.files.contains_key(&Ending::Mst) => none.insert(
                model.decode_file(self.archive.file(&attempt.run.result.name, Ending::Mst))?,
            ),
            none => {
                let options = ModelOptions { start: true, ..model.options.clone() };
                let started = Model::compile(model.instance(), &options, attempt.control)?;
                none.insert(started.decode(started.start_file(StartFormat::Pairs)?)?)
            }
        };
        model.set_start(packing)
    }

    /// `None` if the instance has no such LP, or if that takes longer than a solver may.
    pub(super) fn relaxation(&self, attempt: &Attempt, model: &Model) -> Result<Option<f64>> {
        once(&self.derived[attempt.run.position].relaxation, || {
            let control = attempt.control.clone().with_time_limit(attempt.time_limit());
            match crate::relax(model.instance(), &control) {
                Err(error) if error.kind() == ErrorKind::Internal => Err(error),
                relaxation => Ok(relaxation.ok().and_then(|it| it.value)),
            }
        })
    }

    /// The value of the model's LP, for a solver whose log will not give it. The solver finds that
    /// in a run of its own, of which nothing else is kept.
    pub(super) fn model_lp(
        &self,
        attempt: &Attempt,
        model: &mut Model,
        supervisor: &mut Supervisor,
    ) -> Result<Option<f64>> {
        let program = &attempt.run.solver.program;
        let is_unlogged = matches!(program, SolverProgram::Known(it) if !it.logs_root_bound());
        if !is_unlogged || model.options.continuous || model.instance().partial {
            return Ok(None);
        }
        once(&self.derived[attempt.run.position].model_lp, || {
            let folder = supervisor.folder()?;
            let settings = SolverSettings { start: false, ..attempt.settings.clone() };
            let attempt = Attempt { settings, folder: folder.path(), ..*attempt };
            model.options.continuous = true;
            let executed = self.execute(&attempt, model, supervisor);
            let answer = executed.map(|(it, _)| it.answer(program, model, attempt.time_limit()));
            model.options.continuous = false;
            Ok(answer?.root_bound)
        })
    }
}

/// Two workers may both `find` the value. Waiting for the other would be no quicker.
fn once(
    known: &OnceLock<Option<f64>>,
    find: impl FnOnce() -> Result<Option<f64>>,
) -> Result<Option<f64>> {
    match known.get() {
        Some(value) => Ok(*value),
        None => find().map(|value| *known.get_or_init(|| value)),
    }
}
