//! A row per run, as CSV and as JSON.

use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

use super::{Absence, StudyResults, Trial};
use crate::archive::StoredResult;
use crate::error::escape_json;
use crate::report::json::Exact;
use crate::text::text_cell;

/// One cell. An unknown value is an empty cell, or `null`.
#[derive(serde::Serialize)]
#[serde(untagged)]
enum RunCell {
    Text(Option<String>),
    /// Text of our own that a spreadsheet should read as a number where it can.
    Figures(Option<String>),
    Count(Option<u64>),
    Exact(Option<Exact>),
    Number(Option<f64>),
    Flag(bool),
}

struct RunRow(Vec<(&'static str, RunCell)>);

impl Serialize for RunRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, cell)| (name, cell)))
    }
}

impl RunCell {
    fn csv(&self) -> String {
        let text = match self {
            Self::Text(text) => text.as_deref().map(text_cell),
            Self::Figures(figures) => figures.clone(),
            Self::Count(count) => count.map(|it| it.to_string()),
            Self::Exact(number) => number.map(|it| it.to_string()),
            Self::Number(number) => number.map(|it| it.to_string()),
            Self::Flag(flag) => Some(flag.to_string()),
        };
        text.unwrap_or_default()
    }
}

/// The folder of an instance, or the file that holds it among others.
pub(super) fn class_of(result: &StoredResult) -> &str {
    match result.pick {
        Some(_) => &result.file,
        None => result.file.rsplit_once('/').map_or(".", |(folder, _)| folder),
    }
}

impl StudyResults {
    pub(super) fn csv(&self) -> String {
        let mut text = String::new();
        for RunRow(cells) in self.trials.iter().map(|trial| self.row(trial)) {
            if text.is_empty() {
                text = cells.iter().map(|cell| cell.0).collect::<Vec<_>>().join(",") + "\n";
            }
            text += &(cells.iter().map(|cell| cell.1.csv()).collect::<Vec<_>>().join(",") + "\n");
        }
        text
    }

    pub(super) fn json(&self) -> String {
        let line = |trial| serde_json::to_string(&self.row(trial)).expect("strings and numbers");
        let lines: Vec<String> = self.trials.iter().map(line).collect();
        escape_json(&format!("[\n{}\n]\n", lines.join(",\n")))
    }

    fn row(&self, trial: &Trial) -> RunRow {
        use RunCell::{Count, Figures, Flag, Number, Text};

        let (result, run) = (&self.results[trial.result], trial.record());
        let (answer, execution) =
            (run.map(|it| &it.answer), run.and_then(|it| it.execution.as_ref()));
        let record = result.record.as_ref().ok();
        let (job, sizes) =
            (record.and_then(|it| it.job.as_ref()), record.and_then(|it| it.sizes.as_ref()));
        let text = |text: &str| Text(Some(text.into()));
        let count = |count: Option<usize>| Count(count.map(|it| it as u64));
        let exact = |number: Option<Decimal>| RunCell::Exact(number.map(Exact));
        let detail = match &trial.run {
            Ok(run) => run.answer.detail.clone(),
            Err(Absence::NoModel(cause) | Absence::NotRun(cause)) => Some(cause.clone()),
        };
        RunRow(vec![
            ("instance", text(&result.instance())),
            ("class", text(class_of(result))),
            ("model", text(&result.model)),
            ("solver", text(&trial.solver)),
            ("seed", Count(Some(trial.seed))),
            ("outcome", text(trial.outcome())),
            ("solved", Flag(trial.is_solved())),
            ("objective", exact(answer.and_then(|it| it.objective))),
            ("bound", Number(answer.and_then(|it| it.bound))),
            ("gap", Number(trial.gap())),
            ("seconds", Number(execution.map(|it| it.seconds))),
            ("cpu_seconds", Number(execution.and_then(|it| it.cpu_seconds))),
            ("memory_bytes", Count(execution.and_then(|it| it.memory_bytes))),
            ("nodes", Count(answer.and_then(|it| it.nodes))),
            ("relaxation", Number(answer.and_then(|it| it.relaxation))),
            ("root_bound", Number(answer.and_then(|it| it.root_bound))),
            ("best_known", Number(trial.best_known)),
            ("worth", exact(answer.and_then(|it| it.worth))),
            ("items", Count(job.map(|it| it.items))),
            ("item_types", count(job.map(|it| it.item_types))),
            ("capacity", Figures(job.map(|it| it.capacity_text()))),
            ("dimensions", count(job.map(|it| it.dimensions))),
            ("vertices", count(sizes.and_then(|it| it.vertices))),
            ("arcs", count(sizes.and_then(|it| it.arcs))),
            ("rows", count(sizes.map(|it| it.rows))),
            ("columns", count(sizes.map(|it| it.columns))),
            ("nonzeros", Count(sizes.map(|it| it.nonzeros))),
            (
                "build_seconds",
                Number(record.and_then(|it| Some(it.measured.as_ref()?.build_seconds))),
            ),
            ("time_limit", Number(Some(trial.time_limit))),
            ("threads", count(run.map(|it| it.settings.threads))),
            ("start", Flag(run.is_some_and(|it| it.settings.start))),
            ("solver_status", Text(answer.and_then(|it| it.solver_status.clone()))),
            ("version", Text(execution.and_then(|it| it.version.clone()))),
            ("host", Text(run.map(|it| it.machine.host.clone()))),
            ("name", text(&result.name)),
            ("log", Text(run.filter(|it| it.log.is_some()).map(|it| it.log_path()))),
            ("detail", Text(detail)),
            (
                "contradiction",
                Text(Some(trial.contradictions.join("; ")).filter(|it| !it.is_empty())),
            ),
        ])
    }
}
