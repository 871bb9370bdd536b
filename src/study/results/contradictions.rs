//! Claims that cannot all be true.
//!
//! A checked packing is certain, so the best one of a job refutes every proof and bound that rules it
//! out. A published optimum does the same, unless a checked packing beats it.

use std::collections::HashMap;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::StudyResults;
use crate::archive::{RunAnswer, RunOutcome, StoredResult};
use crate::instance::twins::grouped_by;

/// A log has as few as six digits, and so have the values of an LP.
const TOLERANCE: f64 = 1e-5;

/// An objective that some solution has.
#[derive(Clone, Copy)]
pub(crate) struct Finding {
    objective: Decimal,
    worth: Option<Decimal>,
    maximized: bool,
}

impl Finding {
    pub fn of(answer: &RunAnswer) -> Option<Self> {
        Some(Self {
            objective: answer.objective?,
            worth: answer.worth,
            maximized: answer.maximized,
        })
    }

    /// Lower is better.
    fn rank(&self) -> (Decimal, Decimal) {
        (
            -self.worth.unwrap_or_default(),
            if self.maximized { -self.objective } else { self.objective },
        )
    }

    /// Whether `bound` says that no solution is as good as this.
    fn is_ruled_out_by(&self, bound: f64) -> bool {
        let objective = self.objective.to_f64().unwrap_or(f64::NAN);
        let excess = if self.maximized { objective - bound } else { bound - objective };
        excess > TOLERANCE * objective.abs().max(bound.abs()) + f64::EPSILON.sqrt()
    }

    fn text(&self) -> String {
        match self.worth {
            Some(worth) => format!("{} at a worth of {worth}", self.objective),
            None => self.objective.to_string(),
        }
    }
}

/// The claim in `answer` that `finding` refutes, if there is one.
pub(crate) fn conflict(answer: &RunAnswer, finding: &Finding) -> Option<String> {
    if answer.outcome == RunOutcome::Infeasible {
        return Some("calls the model infeasible".into());
    }
    let own =
        Finding::of(answer).filter(|_| answer.outcome == RunOutcome::Optimal && !answer.continuous);
    if let Some(own) = own.filter(|own| finding.rank() < own.rank()) {
        return Some(format!("calls {} optimal", own.text()));
    }
    let bounds =
        [("bound", answer.bound.filter(|_| own.is_none())), ("root bound", answer.root_bound)];
    bounds.into_iter().find_map(|(noun, bound)| {
        bound.filter(|&it| finding.is_ruled_out_by(it)).map(|it| format!("gives a {noun} of {it}"))
    })
}

/// The instance of a result, and what its setting changes of that.
fn job_of(result: &StoredResult) -> (String, String) {
    let options = result.record.as_ref().ok().and_then(|record| record.options());
    (result.instance(), options.map_or_else(|| result.model.clone(), |it| it.job_changes()))
}

impl StudyResults {
    /// Compares the runs of each job with each other, and with its optimum among the `published`.
    pub(super) fn find_contradictions(&mut self, published: &HashMap<String, Decimal>) {
        let jobs: Vec<(String, String)> = self.results.iter().map(job_of).collect();
        // The LP of each model is a problem of its own.
        let groups = grouped_by(0..self.trials.len(), |at| {
            let trial = &self.trials[at];
            let is_continuous = trial.record().is_some_and(|run| run.answer.continuous);
            (&jobs[trial.result], is_continuous.then_some(trial.result))
        });
        let mut variants = HashMap::<&str, usize>::new();
        for ((job, _), _) in groups.iter().filter(|group| group.0.1.is_none()) {
            *variants.entry(&job.0).or_default() += 1;
        }
        for (((instance, changes), lp), members) in groups {
            let made_to_have = self.results[self.trials[members[0]].result].optimum;
            // An optimum is that of the instance as it is written, or of the study's only reading of it.
            let listed = published
                .get(instance)
                .filter(|_| changes.is_empty() || variants.get(&**instance) == Some(&1));
            let optimum = listed.map(|&it| (it, "published"));
            let optimum = optimum
                .or(made_to_have.filter(|_| changes.is_empty()).map(|it| (it.into(), "known")));
            self.compare(instance, &members, optimum.filter(|_| lp.is_none()));
        }
    }

    /// `optimum` comes with the word for its origin.
    fn compare(&mut self, instance: &str, members: &[usize], optimum: Option<(Decimal, &str)>) {
        let answer = |at: usize| self.trials[at].record().map(|run| &run.answer);
        let found = members.iter().filter_map(|&at| Some((Finding::of(answer(at)?)?, at)));
        let best = found.min_by_key(|(finding, _)| finding.rank());
        // Each with the words for it, the better first.
        let mut evidence = Vec::from_iter(best.map(|(finding, at)| {
            (
                finding,
                format!(
                    "{} has a checked solution of {}",
                    self.name_of(&self.trials[at]),
                    finding.text()
                ),
            )
        }));
        if let Some((objective, origin)) = optimum {
            let maximized = members.iter().any(|&at| answer(at).is_some_and(|it| it.maximized));
            let optimum = Finding { objective, worth: best.and_then(|it| it.0.worth), maximized };
            match evidence.first() {
                Some((best, words)) if best.rank() < optimum.rank() => {
                    self.contradictions.push(format!(
                        "the {origin} optimum of {instance} is {objective}, but {words}"
                    ));
                }
                _ => evidence.push((optimum, format!("the {origin} optimum is {objective}"))),
            }
        }
        for &at in members {
            let name = self.name_of(&self.trials[at]);
            let trial = &mut self.trials[at];
            trial.best_known = evidence.last().and_then(|(finding, _)| finding.objective.to_f64());
            let Ok(run) = &trial.run else { continue };
            let refutation = evidence.iter().find_map(|(finding, words)| {
                Some(format!("{name} {}, but {words}", conflict(&run.answer, finding)?))
            });
            trial.is_refuted = refutation.is_some();
            let own = run
                .answer
                .discrepancies
                .iter()
                .map(|it| format!("{name} contradicts itself: {it}"));
            trial.contradictions = refutation.into_iter().chain(own).collect();
            self.contradictions.extend_from_slice(&trial.contradictions);
        }
    }
}
