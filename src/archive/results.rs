//! The results table: solvers' outputs, each checked against its model in an archive.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::digest::Digest;
use super::record::{self, Ending};
use super::summary::{self, cell};
use super::workers::{self, Share};
use super::{Archive, files, is_reserved, names, runs};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, escape_json};
use crate::model::Model;
use crate::report::ReportFormat;
use crate::report::json::Exact;
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::solution::{Reason, SolutionFile, Verdict};
use crate::text::counted;
use crate::text::text_cell;

/// The outcomes that show a fault of the archive, and not of a solution.
const NOT_BUILT: &str = "not built";
const DAMAGED: &str = "damaged archive";
/// How many missing results an error names. The table has them all.
const MOST_NAMED: usize = 10;

/// What solvers and schedulers write beside a solution.
const LOGS: [&str; 3] = ["log", "err", "hdr"];

/// A row per solution file, and one for each result that has none.
pub struct ResultsTable {
    rows: Vec<ResultRow>,
    /// Whether the summary lists every record, as it does once a run has finished.
    is_summed_up: bool,
    /// Files among the solutions that are named after no result.
    pub unmatched: Vec<String>,
    /// The solution files, which no output may replace.
    pub inputs: Vec<PathBuf>,
    /// The warnings in the records: sorted, each once.
    pub warnings: BTreeSet<String>,
}

#[derive(Clone, Default, Serialize)]
struct ResultRow {
    name: String,
    model: String,
    instance: String,
    pick: Option<String>,
    /// From the folder of solutions.
    solution: Option<String>,
    /// `checked`, or in a few words why there is no objective.
    outcome: &'static str,
    objective: Option<Exact>,
    /// The cost of a fractional solution that meets every row.
    relaxation: Option<Exact>,
    /// The solver's own word, which nothing has checked.
    solver_status: Option<&'static str>,
    detail: Option<String>,
    mapping_sha256: Option<String>,
    solution_sha256: Option<String>,
    /// A lower bound on the objective that takes no search.
    bound: Option<Exact>,
    /// What a partial job packs, which counts before its objective.
    worth: Option<Exact>,
}

impl Archive {
    /// Checks the files in `folder`, which mirrors the archive: a solution's path is the name of
    /// its result, a dot, and any ending.
    pub fn results(&self, folder: &Path, control: &Control) -> Result<ResultsTable> {
        let (mut recorded, mut warnings) = (BTreeSet::new(), BTreeSet::new());
        for name in self.contents()?.iter().filter_map(|path| record::name_of(path)) {
            if let Ok(Some(record)) = self.record(name) {
                warnings.extend(record.warnings);
                recorded.insert(name.to_owned());
            }
        }
        // A result with no record must not drop out: it was lost if the summary lists it.
        let summary = fs::read(self.root.join(summary::FILE)).ok();
        let listed = BTreeSet::from_iter(summary::names(summary.as_deref().unwrap_or_default()));
        let folded = BTreeSet::from_iter(listed.iter().map(|name| names::folded(name)));
        let is_summed_up =
            summary.is_some() && recorded.iter().all(|it| folded.contains(&names::folded(it)));
        let unbuilt = self.unbuilt()?;
        let names = recorded.into_iter().chain(listed).chain(unbuilt.iter().cloned());
        let mut solutions: BTreeMap<String, Vec<PathBuf>> =
            names.map(|name| (name, Vec::new())).collect();

        let (mut unmatched, mut inputs) = (Vec::new(), Vec::new());
        for path in files::below(folder)? {
            let text = files::spell(&path);
            if runs::split(&text).is_some() {
                continue;
            }
            let mut splits = text.rmatch_indices('.').map(|(at, _)| (&text[..at], &text[at + 1..]));
            match splits.find(|(name, _)| solutions.contains_key(*name)) {
                Some((name, ending)) if is_solution(ending, folder, self) => {
                    inputs.push(folder.join(&path));
                    solutions.entry(name.into()).or_default().push(path);
                }
                None if !is_reserved(&text) => unmatched.push(text),
                _ => {}
            }
        }
        let solutions = Vec::from_iter(solutions);
        let check = |(name, paths): &(String, Vec<PathBuf>), share: &Share| {
            self.rows(name, unbuilt.contains(name), folder, paths, share)
        };
        let rows =
            workers::run("checking the solutions", &solutions, control.threads(), control, check)?;
        let mut rows: Vec<ResultRow> = rows.into_iter().flatten().collect();
        rows.sort_by(|a, b| (&a.instance, &a.pick).cmp(&(&b.instance, &b.pick)));
        Ok(ResultsTable { rows, is_summed_up, unmatched, inputs, warnings })
    }

    fn rows(
        &self,
        name: &str,
        is_unbuilt: bool,
        folder: &Path,
        paths: &[PathBuf],
        share: &Share,
    ) -> Result<Vec<ResultRow>> {
        let (model, instance) = name.split_once('/').unwrap_or_default();
        let mut row = ResultRow {
            name: name.into(),
            model: model.into(),
            instance: instance.into(),
            ..ResultRow::default()
        };
        let only = |row, outcome, detail: &str| {
            Ok(vec![ResultRow { outcome, detail: Some(detail.into()), ..row }])
        };
        let record = match self.record(name) {
            Ok(Some(record)) => record,
            Ok(None) if is_unbuilt => return only(row, NOT_BUILT, "the batch has not finished"),
            Ok(None) => return only(row, DAMAGED, "the record is missing"),
            Err(error) => return only(row, DAMAGED, error.message()),
        };
        (row.instance, row.pick) = (record.instance.file.clone(), record.instance.pick.clone());
        row.mapping_sha256 = record.files.get(&Ending::Afg).map(|digest| digest.sha256.clone());
        if let Some(failure) = &record.failure {
            return only(row, "no model", failure.cause());
        }
        if paths.is_empty() {
            return Ok(vec![ResultRow { outcome: "no file", ..row }]);
        }
        let model = match share.own_failure(self.model(name, &record, &share.control))? {
            Ok(model) => model,
            Err(error) if error.kind() == ErrorKind::Limit => {
                return only(row, "limit", error.message());
            }
            Err(error) => return only(row, DAMAGED, error.message()),
        };
        let examine = |path: &PathBuf| {
            let row = ResultRow { solution: Some(files::spell(path)), ..row.clone() };
            row.examined(&model, &folder.join(path), share)
        };
        paths.iter().map(examine).collect()
    }
}

/// Whether a file named after a result is neither a log nor a file of the archive itself.
fn is_solution(ending: &str, folder: &Path, archive: &Archive) -> bool {
    let is_own = match Ending::try_from(ending.to_owned()) {
        // A solver may write its solution in the form of a start.
        Ok(Ending::Mst) => folder.canonicalize().ok() == archive.root.canonicalize().ok(),
        known => known.is_ok() || ending == "toml",
    };
    !is_own && !ending.rsplit('.').next().is_some_and(|last| LOGS.contains(&last))
}

impl ResultRow {
    fn examined(mut self, model: &Model, path: &Path, share: &Share) -> Result<Self> {
        self.solution_sha256 = Digest::of_file(path).ok().map(|digest| digest.sha256);
        let verdict =
            Verdict::of(model, SolutionFile::Path(path), &share.control).with_lp_bound(model);
        self.solver_status = verdict.claim.label();
        match verdict.packing {
            Ok(packing) => {
                (self.outcome, self.objective) = ("checked", Some(Exact(packing.objective)));
                (self.bound, self.worth) = (packing.bound.map(Exact), packing.worth.map(Exact));
                self.detail = Some(verdict.notices.join("; ")).filter(|it| !it.is_empty());
            }
            Err(rejection) => {
                self.outcome = rejection.reason.label();
                if let Reason::Fractional(cost) = rejection.reason {
                    self.relaxation = cost.map(Exact);
                }
                let error = share.own_failure::<()>(Err(rejection.error))?.err();
                self.detail = error.map(|error| error.message().into());
            }
        }
        Ok(self)
    }
}

impl ResultsTable {
    /// The formats that a table has.
    pub const FORMATS: [ReportFormat; 3] =
        [ReportFormat::Text, ReportFormat::Json, ReportFormat::Csv];

    /// The table in one of [`Self::FORMATS`]; any other gives text.
    pub fn report(&self, format: ReportFormat) -> String {
        match format {
            ReportFormat::Json => {
                escape_json(&serde_json::to_string_pretty(&self.rows).expect("strings and numbers"))
                    + "\n"
            }
            ReportFormat::Csv => self.csv(),
            _ => self.text(),
        }
    }

    /// An error that names what the archive lacks, if the table is not the whole experiment.
    pub fn verdict(&self) -> Result<()> {
        let lacking = self.rows.iter().filter(|row| [NOT_BUILT, DAMAGED].contains(&row.outcome));
        let names: Vec<&str> = lacking.map(|row| &*row.name).collect();
        let what = match names.len() {
            0 if self.is_summed_up => return Ok(()),
            0 => format!("a {} of all its records, so results may be missing too", summary::FILE),
            count @ ..=MOST_NAMED => format!("{}: {}", counted(count, "result"), names.join(", ")),
            count => {
                format!("{}: {}, ...", counted(count, "result"), names[..MOST_NAMED].join(", "))
            }
        };
        Err(Error::input(format!("the archive is incomplete. It lacks {what}"))
            .help("run `arcpack batch` on its experiment again"))
    }

    /// `5 rows: 3 checked, 2 no file`.
    pub fn tally(&self) -> String {
        let mut counts = BTreeMap::<&str, usize>::new();
        self.rows.iter().for_each(|row| *counts.entry(row.outcome).or_default() += 1);
        let counts: Vec<String> =
            counts.iter().map(|(outcome, n)| format!("{n} {outcome}")).collect();
        format!("{}: {}", counted(self.rows.len(), "row"), counts.join(", "))
    }

    fn text(&self) -> String {
        let mut table = Table::new(&[
            ("Instance", Left),
            ("Model", Left),
            ("Solution", Left),
            ("Worth", Right),
            ("Objective", Right),
            ("Solver says", Left),
            ("Why none", Left),
        ]);
        let ending =
            |row: &ResultRow| Some(row.solution.as_ref()?.strip_prefix(&row.name)?.to_owned());
        let endings: BTreeSet<String> = self.rows.iter().filter_map(ending).collect();
        for row in &self.rows {
            let reason = match (&row.objective, &row.detail) {
                (Some(_), _) => String::new(),
                (None, Some(detail)) => format!("{}: {detail}", row.outcome),
                (None, None) => row.outcome.into(),
            };
            table.row(&[
                format!("{} {}", row.instance, cell(row.pick.as_ref())).trim_end().into(),
                row.model.clone(),
                cell(ending(row).filter(|_| endings.len() > 1)),
                cell(row.worth),
                row.objective.map_or("-".into(), |objective| objective.to_string()),
                cell(row.solver_status),
                reason,
            ]);
        }
        table.to_string()
    }

    fn csv(&self) -> String {
        const HEADER: &str = "name,model,instance,pick,solution,outcome,objective,relaxation,\
            solver_status,detail,mapping_sha256,solution_sha256,bound,worth\n";
        let optional = |text: &Option<String>| cell(text.as_deref().map(text_cell));
        let lines = self.rows.iter().map(|row| {
            let cells = [
                text_cell(&row.name),
                text_cell(&row.model),
                text_cell(&row.instance),
                optional(&row.pick),
                optional(&row.solution),
                row.outcome.into(),
                cell(row.objective),
                cell(row.relaxation),
                cell(row.solver_status),
                optional(&row.detail),
                optional(&row.mapping_sha256),
                optional(&row.solution_sha256),
                cell(row.bound),
                cell(row.worth),
            ];
            cells.join(",") + "\n"
        });
        [HEADER.to_owned()].into_iter().chain(lines).collect()
    }
}
