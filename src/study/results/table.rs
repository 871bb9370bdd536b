//! The table that papers print: a line per class of instances and setting, and how it was counted.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::rows::class_of;
use super::{Clock, StudyResults, Trial, relative_gap};
use crate::instance::twins::grouped_by;
use crate::text::{bytes, counted, grouped};

pub(super) const HEADINGS: [&str; 8] =
    ["Class", "Model", "Solver", "Solved", "Time (s)", "Gap (%)", "Root gap (%)", "Arcs"];
/// The first columns hold names, and the others numbers.
pub(super) const NAME_COLUMNS: usize = 3;
const NONE: &str = "-";

/// The table in plain text, for each kind of markup to lay out.
pub(super) struct PaperTable {
    /// The lines of each class. Only the first names it.
    pub blocks: Vec<Vec<[String; 8]>>,
    pub notes: Vec<String>,
    pub contradictions: Vec<String>,
}

impl StudyResults {
    pub(super) fn paper_table(&self) -> PaperTable {
        // A model's LP is the same for every solver, so a log that lacks its value borrows another's.
        let mut roots = HashMap::new();
        for trial in self.trials.iter().filter(|trial| !trial.is_refuted) {
            let run = trial.record().filter(|run| !run.settings.is_built_in());
            roots.extend(run.and_then(|run| run.answer.root_bound).map(|it| (trial.result, it)));
        }
        let mut classes =
            grouped_by(self.counted_trials(), |it| class_of(&self.results[it.result]));
        if classes.len() > 1 {
            classes.push(("All", self.counted_trials().collect()));
        }
        let block = |(class, trials): (&str, Vec<&Trial>)| {
            let settings =
                grouped_by(trials, |trial| self.setting_of(trial)).into_iter().enumerate();
            let line = |(at, ((model, solver), trials)): (usize, ((&str, &str), Vec<&Trial>))| {
                let [solved, time, gap, root_gap, arcs] = self.figures(&trials, &roots);
                let class = if at == 0 { class } else { "" };
                [class.into(), model.into(), solver.into(), solved, time, gap, root_gap, arcs]
            };
            settings.map(line).collect()
        };
        let blocks = classes.into_iter().map(block).collect();
        PaperTable { blocks, notes: self.notes(), contradictions: self.contradictions.clone() }
    }

    /// Its model and its solver.
    pub(super) fn setting_of<'a>(&'a self, trial: &'a Trial) -> (&'a str, &'a str) {
        (&self.results[trial.result].model, &trial.solver)
    }

    fn figures(&self, trials: &[&Trial], roots: &HashMap<usize, f64>) -> [String; 5] {
        let solved = trials.iter().filter(|trial| trial.is_solved()).count();
        let time =
            |it: &&Trial| (it.solving_time(self.clock).unwrap_or(it.time_limit) + self.shift).ln();
        let root_gap = |trial: &&Trial| {
            let run = trial.record()?;
            let borrowed =
                roots.get(&trial.result).copied().filter(|_| !run.settings.is_built_in());
            let root = run.answer.root_bound.filter(|_| !trial.is_refuted).or(borrowed)?;
            Some(relative_gap(trial.best_known?, root))
        };
        let arcs = |trial: &&Trial| {
            Some(self.results[trial.result].record.as_ref().ok()?.sizes.as_ref()?.arcs? as f64)
        };
        let percent = |share: f64| format!("{:.2}", 100.0 * share);
        [
            Some(format!("{solved}/{}", trials.len())),
            mean(trials.iter().map(time)).map(|it| seconds(it.exp() - self.shift)),
            mean(trials.iter().map(|trial| trial.gap().unwrap_or(1.0))).map(percent),
            mean(trials.iter().filter_map(root_gap)).map(percent),
            mean(trials.iter().filter_map(arcs)).map(|arcs| grouped(arcs.round() as u64)),
        ]
        .map(|figure| figure.unwrap_or_else(|| NONE.into()))
    }

    fn notes(&self) -> Vec<String> {
        let clock = if self.clock == Clock::Cpu { "CPU" } else { "wall" };
        let mut notes = vec![
            "Solved: runs in which the solver proved a checked solution optimal, or the model \
             infeasible, within its limits, and that nothing contradicts."
                .into(),
            format!(
                "Time: geometric mean of {clock} seconds, shifted by {} s. An unsolved run counts as \
                 its time limit, however soon it ended.",
                self.shift
            ),
            "Gap: mean of the distance between objective and bound, over the larger of the two. A run \
             that lacks either, or is contradicted, counts as 100%."
                .into(),
            "Root gap: the same between the best known objective and the model's LP, where the solvers \
             give that. Arcs: mean."
                .into(),
            self.tally(),
        ];
        let runs = || self.trials.iter().filter_map(Trial::record);
        let solvers = runs().map(|run| {
            let version = run.execution.as_ref().and_then(|it| it.version.as_ref());
            let version = version.map_or(String::new(), |it| format!("version {it}, "));
            let (seconds, threads) =
                (run.settings.time_limit, counted(run.settings.threads, "thread"));
            format!("{} ({version}{seconds} s, {threads})", run.solver)
        });
        let machines = runs().map(|run| {
            let it = &run.machine;
            format!("{} ({}, {})", it.processor, counted(it.cores, "core"), bytes(it.memory_bytes))
        });
        for (noun, different) in
            [("Solvers", BTreeSet::from_iter(solvers)), ("Machines", machines.collect())]
        {
            notes.extend(
                (!different.is_empty())
                    .then(|| format!("{noun}: {}.", Vec::from_iter(different).join("; "))),
            );
        }
        notes.extend(
            self.published
                .map(|it| format!("Published optima were found for {}.", counted(it, "instance"))),
        );
        notes
    }

    /// How many runs are solved, and why the others are not.
    pub fn tally(&self) -> String {
        let mut unsolved = BTreeMap::<&str, usize>::new();
        for trial in self.counted_trials().filter(|trial| !trial.is_solved()) {
            let is_proof = trial.record().is_some_and(|run| run.answer.outcome.is_proof());
            *unsolved
                .entry(if is_proof { "contradicted" } else { trial.outcome() })
                .or_default() += 1;
        }
        let all = self.counted_trials().count();
        let solved = grouped(all - unsolved.values().sum::<usize>());
        let mut text = format!("{solved} of {} solved.", counted(all, "run"));
        if !unsolved.is_empty() {
            let counts: Vec<String> =
                unsolved.iter().map(|(why, count)| format!("{} {why}", grouped(*count))).collect();
            text += &format!(" Counted as unsolved: {}.", counts.join(", "));
        }
        if all < self.trials.len() {
            text += &format!(
                " Not counted: {} still to be made.",
                counted(self.trials.len() - all, "run")
            );
        }
        text
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// To a hundredth, or to a thousandth where that would leave one digit.
fn seconds(time: f64) -> String {
    if time < 0.1 { format!("{:.3}", time.max(0.0)) } else { format!("{time:.2}") }
}
