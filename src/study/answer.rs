//! What a run comes to: the solver's own answer, checked, with no help from the built-in solver.

use std::time::Duration;

use rust_decimal::prelude::ToPrimitive;

use super::solvers::SolverProgram;
use crate::archive::{RunAnswer, RunOutcome, checked_value};
use crate::external::{LogFacts, SolverOutput, SupervisedRun};
use crate::model::Model;
use crate::solution::{Claim, Reason};

/// All that a run has left.
pub(super) struct RunEvidence {
    pub run: SupervisedRun,
    pub log: LogFacts,
    pub output: SolverOutput,
}

impl RunEvidence {
    pub fn answer(&self, program: &SolverProgram, model: &Model, limit: Duration) -> RunAnswer {
        let is_built_in = matches!(program, SolverProgram::BuiltIn);
        let continuous = model.options.continuous && !is_built_in;
        let maximized = model.instance().objective_kind().is_maximized();
        let SolverOutput { packing, rejection, .. } = &self.output;
        let checked = packing.as_ref().map(Ok).or(rejection.as_ref().map(Err));
        let (objective, worth) = checked.and_then(|it| checked_value(it, continuous)).unzip();

        // Every model file minimises. In that of a partial job, worth and cost are one number.
        let in_instance_terms = |logged: Option<f64>| match logged
            .filter(|_| !model.instance().partial)?
        {
            value if is_built_in => Some(value),
            value => Some(
                (if maximized { -value } else { value }) / 10f64.powi(model.cost_exponent() as i32)
                    + 0.0,
            ),
        };
        let (exact, bound) =
            (objective.and_then(|it| it.to_f64()), in_instance_terms(self.log.bound));
        let ended_well = |code| program.dialect().map_or(code == 0, |it| it.ended_well(code));
        let ended = &self.run.termination;
        let is_orderly = ended.code.is_some_and(ended_well) && !ended.was_interrupted;
        let claim = match self.log.claim_with(self.output.claim, is_orderly) {
            Claim::Silent | Claim::Stopped if is_orderly && exact.is_some() && bound == exact => {
                Claim::Optimal
            }
            claim => claim,
        };
        let (outcome, detail) = self.outcome(claim, exact.is_some(), is_orderly, limit);

        let mut discrepancies = self.output.notices.clone();
        let is_trusted = is_orderly && !ended.has_used_up(limit);
        let broken = rejection.as_ref().filter(|_| is_trusted && !(continuous && exact.is_some()));
        if let Some(rejection) = broken.filter(|_| claim == Claim::Optimal || packing.is_some()) {
            discrepancies
                .push(format!("its final solution fails the check: {}", rejection.error.message()));
        }
        let is_optimal = outcome == RunOutcome::Optimal;
        RunAnswer {
            outcome,
            detail,
            solver_status: claim.label().map(str::to_owned),
            discrepancies,
            objective,
            worth: worth.flatten(),
            maximized,
            continuous,
            bound: if is_optimal { exact } else { bound },
            root_bound: if continuous {
                exact.filter(|_| is_optimal)
            } else {
                in_instance_terms(self.log.root_bound)
            },
            nodes: self.log.nodes,
            relaxation: None,
        }
    }

    fn outcome(
        &self,
        claim: Claim,
        has_value: bool,
        is_orderly: bool,
        limit: Duration,
    ) -> (RunOutcome, Option<String>) {
        let (ended, rejection) = (&self.run.termination, self.output.rejection.as_ref());
        let last_words = || self.log.last_lines.back().map(|line| format!("it said: {line:.200}"));
        let cause = || rejection.map(|it| it.error.message().to_owned()).or_else(last_words);
        let is_ours = ended.was_interrupted || ended.status.is_none();
        let gave_up = !has_value && claim != Claim::Infeasible && !ended.has_used_up(limit);
        if self.run.is_over_memory {
            (RunOutcome::MemoryLimit, None)
        } else if claim == Claim::Optimal && has_value && ended.wall <= limit {
            (RunOutcome::Optimal, None)
        } else if is_ours {
            let how = if ended.status.is_none() { "killed" } else { "interrupted" };
            (RunOutcome::TimeLimit, Some(format!("it overran its limit, and was {how}")))
        } else if gave_up && self.log.licence.is_some() {
            (RunOutcome::NoLicence, self.log.licence.clone())
        } else if !is_orderly {
            let words: Vec<String> = ended.status.clone().into_iter().chain(last_words()).collect();
            (RunOutcome::Crashed, Some(words.join("; ")))
        } else if ended.has_used_up(limit) {
            // CBC calls a model infeasible when its time runs out early in the search.
            (RunOutcome::TimeLimit, None)
        } else if has_value {
            (RunOutcome::Feasible, None)
        } else if claim == Claim::Infeasible {
            (RunOutcome::Infeasible, None)
        } else if rejection.is_none_or(|it| it.reason == Reason::NoSolution) {
            (RunOutcome::NoSolution, cause())
        } else {
            (RunOutcome::InvalidSolution, cause())
        }
    }
}
