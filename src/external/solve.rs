//! Solving an instance with another program, and deciding what its answer is worth.
//!
//! A solver's values are checked, so its packing is certain. Its status is not: it comes from
//! floating point within tolerances, and solvers have been seen to call a worse packing optimal and
//! a feasible model infeasible. So every bound is our own, which is exact, and a packing is
//! optimal only if it meets that bound. The solver's own claim is passed on as a notice.

use std::ffi::OsString;
use std::time::Duration;

use super::commands::ExternalSolver;
use super::kept::KeptFolder;
use super::output::SolverOutput;
use super::run::{Exit, Runner};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Message, Result, message, option};
use crate::instance::Instance;
use crate::model::{Formulation, Model, ModelOptions};
use crate::prefer;
use crate::problem::Problem;
use crate::solution::{Claim, Packing, Reason, Rejection, Status};

/// The built-in solver gets this share of the time to find a start and a bound, and at most this.
const START_SHARE: u32 = 10;
const START_TIME: Duration = Duration::from_secs(30);

/// A job for a solver's command.
pub struct ExternalSolve {
    /// Whose command to run.
    pub solver: ExternalSolver,
    /// The model to give it.
    pub model: ModelSource,
    /// Whether the built-in solver goes first, for a start and a bound.
    pub start: bool,
    /// `None` leaves the choice to the solver.
    pub threads: Option<usize>,
    /// The user's own arguments.
    pub arguments: Vec<OsString>,
    /// An existing folder for the solver's files, if they are to be kept.
    pub keep: Option<KeptFolder>,
}

/// Where the solver's model comes from.
pub enum ModelSource {
    /// It is compiled from the instance, with these options.
    Compile(ModelOptions),
    /// It was read from a mapping file, and is solved as it is.
    Stored(Box<Model>),
}

/// The solver's packing, and whether it calls that optimal.
struct SolverAnswer {
    packing: Packing,
    claims_optimal: bool,
}

/// Why a run gave no packing.
enum Miss {
    /// It was cut short or found nothing, so the start is the best packing so far.
    Unfinished(Error),
    /// Something is wrong, which the start must not hide.
    Failed(Error),
}

impl ExternalSolve {
    /// The better of the solver's packing and the start, arranged as the instance prefers. `notice`
    /// is called with anything that the user should know.
    pub fn run(
        &self,
        instance: &Instance,
        control: &Control,
        notice: &dyn Fn(Message),
    ) -> Result<Packing> {
        let options = match &self.model {
            ModelSource::Compile(options) => options,
            ModelSource::Stored(model) => &model.options,
        };
        if options.continuous {
            return Err(Error::usage("a continuous model gives a bound, and no packing").help(
                message!("leave out {}, or write that model with vbp2lp", option("continuous")),
            ));
        }
        let packing =
            self.cheapest(instance, &prefer::primary_control(instance, control)?, notice)?;
        prefer::apply(instance, packing, control)
    }

    fn cheapest(
        &self,
        instance: &Instance,
        control: &Control,
        notice: &dyn Fn(Message),
    ) -> Result<Packing> {
        let runner = Runner::new(self.solver, self.keep.clone())?;
        let ours = if self.start { first_packing(instance, control)? } else { None };
        let model = self.model(instance, ours.as_ref(), control).map_err(Miss::from);
        let outcome = model.and_then(|model| {
            Ok((self.ask(&runner, &model, ours.as_ref(), control, notice)?, model))
        });
        match (outcome, ours) {
            (Ok((answer, model)), ours) => self.choose(answer, ours, &model.problem, notice),
            (Err(Miss::Unfinished(why)), Some(ours)) => {
                notice(message!("{}; this is the built-in solver's packing", why.cause()));
                Ok(ours)
            }
            (Err(Miss::Unfinished(error) | Miss::Failed(error)), _) => Err(error),
        }
    }

    fn model(
        &self,
        instance: &Instance,
        start: Option<&Packing>,
        control: &Control,
    ) -> Result<Model> {
        let mut model = match &self.model {
            ModelSource::Stored(model) => Model::clone(model),
            ModelSource::Compile(options) => {
                let mut instance = instance.clone();
                instance.directives.continuous = false;
                // Such a model is built around a packing of its own, and may lack ours.
                let has_own = options.prune || options.formulation == Formulation::Assignment;
                let options = ModelOptions { start: start.is_some() && has_own, ..options.clone() };
                Model::compile(&instance, &options, control)?
            }
        };
        if let Some(packing) = start.filter(|_| model.start.is_none()) {
            match model.set_start(packing) {
                // A stored model may lack our packing, and is then solved without a start.
                Err(error) if error.kind() == ErrorKind::NoPacking => {}
                outcome => outcome?,
            }
        }
        Ok(model)
    }

    fn ask(
        &self,
        runner: &Runner,
        model: &Model,
        start: Option<&Packing>,
        control: &Control,
        notice: &dyn Fn(Message),
    ) -> Result<SolverAnswer, Miss> {
        let exit = runner.run(model, self.threads, &self.arguments, control, notice)?;
        let name = self.solver.program();
        let SolverOutput { claim, packing, rejection, .. } = runner.output(model, control)?;
        let outcome = packing.ok_or(rejection);
        let failure = exit.status.as_ref().filter(|_| !exit.stopped && !exit.is_orderly);
        let known = start.into_iter().chain(&outcome).map(|it| it.score(&model.problem)).min();
        if let Some(lost) = self.lost_objective(&exit, known, model) {
            notice(message!(
                "the log of {name} shows a packing with an objective of {lost}, which is lost: \
                 {name} was ended before it had written it"
            ));
        }
        let error = match (outcome, failure) {
            (Ok(packing), _) => {
                if let Some(status) = failure {
                    notice(message!("{name} failed, with {status}, after it had saved a packing"));
                }
                let claims_optimal = exit.log.claim_with(claim, exit.is_orderly) == Claim::Optimal;
                return Ok(SolverAnswer { packing, claims_optimal });
            }
            (_, Some(status)) => Error::new(ErrorKind::Io, format!("{name} failed, with {status}")),
            _ if exit.stopped => return Err(Miss::Unfinished(self.stopped(&exit, control))),
            (Err(None), _) => Error::no_packing(format!("{name} ended without writing a solution")),
            (Err(Some(Rejection { reason, error })), _) => match reason {
                Reason::Infeasible | Reason::NoSolution | Reason::DigitsLost => {
                    return Err(Miss::Unfinished(no_packing(name, &error)));
                }
                _ => no_packing(name, &error),
            },
        };
        Err(Miss::Failed(runner.with_log(error, &exit)))
    }

    /// The objective in the log of a solver that was cut off, if it beats the `known` score.
    fn lost_objective(&self, exit: &Exit, known: Option<i128>, model: &Model) -> Option<f64> {
        let logged = exit.log.best.filter(|_| !exit.is_orderly)?;
        let units =
            logged * 10f64.powi(model.problem.cost_scale as i32 - model.cost_exponent() as i32);
        // A log has as few as six digits.
        known.is_none_or(|known| units + 1e-5 * units.abs() + 0.5 < known as f64).then_some(logged)
    }

    /// Why a solver that was stopped gave no packing.
    fn stopped(&self, exit: &Exit, control: &Control) -> Error {
        let name = self.solver.program();
        let outcome = match (exit.is_orderly, self.solver.incumbents()) {
            (true, _) => format!(" before {name} had a packing"),
            (false, Some(_)) => format!(" before {name} had saved a packing"),
            (false, None) => format!(
                ", and {name} was ended before it wrote a solution, so any packing that it had \
                 found is lost"
            ),
        };
        if control.is_cancelled() {
            return Error::new(ErrorKind::Interrupted, format!("interrupted{outcome}"));
        }
        Error::limit(format!("reached the time limit{outcome}"))
            .help(message!("raise {}", option("time_limit")))
    }

    /// The better packing, with the better bound.
    fn choose(
        &self,
        SolverAnswer { packing: theirs, claims_optimal }: SolverAnswer,
        ours: Option<Packing>,
        problem: &Problem,
        notice: &dyn Fn(Message),
    ) -> Result<Packing> {
        let name = self.solver.program();
        let bound = ours.iter().chain([&theirs]).filter_map(|it| it.proved_bound(problem)).max();
        let bounded = |packing: Packing| match bound {
            Some(bound) => packing.bounded(problem, bound),
            None => Ok(packing),
        };
        if let Some(ours) = ours.filter(|ours| ours.score(problem) < theirs.score(problem)) {
            let reached = match theirs.worth {
                Some(worth) => format!("a worth of {worth} for {}", theirs.objective),
                None => theirs.objective.to_string(),
            };
            notice(message!(
                "{name} reached only {reached}; this is the built-in solver's packing"
            ));
            return bounded(ours);
        }
        let packing = bounded(theirs)?;
        if claims_optimal && packing.status != Status::Optimal {
            notice(message!(
                "{name} calls this packing optimal, within its tolerances; \
                 with no exact proof, its status is feasible"
            ));
        }
        Ok(packing)
    }
}

impl From<Error> for Miss {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Limit | ErrorKind::Interrupted => Self::Unfinished(error),
            _ => Self::Failed(error),
        }
    }
}

/// What the built-in solver finds in a small share of the time. Fails if it proves that there is
/// no packing.
fn first_packing(instance: &Instance, control: &Control) -> Result<Option<Packing>> {
    let share = control.time_left().map_or(START_TIME, |left| left / START_SHARE);
    let control = control.clone().with_time_limit(share.min(START_TIME));
    match crate::solve::search(instance, &control, &|_| {}) {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Only the cause of `rejection` is kept. Its file is a temporary one, and its remedies are meant
/// for users who ran the solver themselves.
fn no_packing(name: &str, rejection: &Error) -> Error {
    Error::no_packing(format!("{name} gave no packing: {}", rejection.message()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::{Bin, Item};

    #[test]
    fn a_bound_survives_the_way_through_a_packing() {
        let bins = vec![Bin::new([10]).with_cost(3).with_quantity(2)];
        let items = vec![Item::new([6], 3), Item::new([3], 1)];
        let instance = Instance { partial: true, ..Instance::new(bins, items) };
        let control = Control::default();
        let (problem, _) = crate::problem::lower(&instance, &control).unwrap();
        let packing = crate::solve::search(&instance, &control, &|_| {}).unwrap();
        for bound in 0..=packing.score(&problem) {
            let bounded = packing.clone().bounded(&problem, bound).unwrap();
            let again = bounded.proved_bound(&problem).unwrap();
            assert_eq!(packing.clone().bounded(&problem, again).unwrap(), bounded, "{bound}");
        }
    }
}
