//! Studies: an experiment's solvers on its archived models, and the tables that come of their runs.
//!
//! [`solvers`] reads the `[[solvers]]` tables, [`schedule`] makes the runs that the archive lacks,
//! [`attempt`] makes one, and [`answer`] says what came of it. [`results`] and [`reproduce`] work
//! from the records alone.

mod answer;
mod attempt;
mod built_in;
mod cores;
mod derived;
mod forecast;
mod reproduce;
mod results;
mod schedule;
mod solvers;
mod template;

use std::path::Path;

pub use self::built_in::solve_stored;
pub use self::forecast::Forecast;
pub use self::reproduce::{Reproduction, ReproductionOptions};
pub use self::results::{Clock, StudyFormat, StudyResults, TableOptions};
pub use self::schedule::{StudyOptions, StudyReport};
use self::solvers::SolverEntry;
use crate::archive::{Experiment, RunRecord, SolverSettings, StoredResult, run_name};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::text::nearest;

/// An experiment with solvers.
pub struct Study {
    /// What to build, and where.
    pub experiment: Experiment,
    solvers: Vec<SolverEntry>,
}

/// One solver on one result, with one seed.
struct PlannedRun<'a> {
    /// The position of its result.
    position: usize,
    result: &'a StoredResult,
    /// The position of its solver.
    entry: usize,
    solver: &'a SolverEntry,
    seed: u64,
    /// The position of its result plus its own among that result's runs. Shards take slots in turn,
    /// so each gets its share of every solver and of every instance.
    slot: usize,
}

impl Study {
    /// Reads the file, and finds its instances.
    pub fn open(path: &Path, control: &Control) -> Result<Self> {
        let experiment = Experiment::open(path, control)?;
        if experiment.solvers.is_empty() {
            return Err(Error::input("the experiment has no [[solvers]] table")
                .in_file(&experiment.source.name)
                .help("add one, with a line such as `solver = \"cbc\"`"));
        }
        let mut solvers = Vec::new();
        for table in &experiment.solvers {
            solvers.push(SolverEntry::read(&experiment.source, table, &solvers)?);
        }
        Ok(Self { experiment, solvers })
    }

    /// Every run of every shard, result by result.
    fn plan<'a>(&'a self, results: &'a [StoredResult]) -> Result<Vec<PlannedRun<'a>>> {
        let source = &self.experiment.source;
        for (model, span) in self.solvers.iter().flat_map(|solver| &solver.models) {
            if results.iter().all(|result| result.model != *model) {
                let error = source.error_at(span.clone(), format!("no model is called `{model}`"));
                return Err(match nearest(model, results.iter().map(|result| &*result.model)) {
                    Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
                    None => error,
                });
            }
        }
        let mut runs = Vec::new();
        for (position, result) in results.iter().enumerate() {
            let first = runs.len();
            for (entry, solver) in self.solvers.iter().enumerate().filter(|it| it.1.takes(result)) {
                solver.ensure_start_suits(result, source)?;
                for &seed in &solver.seeds {
                    let slot = position + runs.len() - first;
                    runs.push(PlannedRun { position, result, entry, solver, seed, slot });
                }
            }
        }
        Ok(runs)
    }
}

impl PlannedRun<'_> {
    fn name(&self) -> String {
        run_name(&self.result.name, &self.solver.name, self.seed)
    }

    fn settings(&self) -> SolverSettings {
        self.solver.settings_for(self.result)
    }

    /// Why `record` is not of the run that this would be, if it is not.
    fn change_since(&self, record: &RunRecord) -> Option<&'static str> {
        let changed = "the solver's settings have changed since this run was made";
        outdated(record, self.result).or((record.settings != self.settings()).then_some(changed))
    }
}

/// Why `run` is not one of `result` as that is now, if it is not.
fn outdated(run: &RunRecord, result: &StoredResult) -> Option<&'static str> {
    (result.mapping_sha256() != Some(&run.mapping_sha256))
        .then_some("the model has changed since this run was made")
}
