//! What a study comes to: a row per run, a paper's table, plots, and every contradiction.
//!
//! All of it is from the records, so no model is opened and no solution is read.

mod contradictions;
mod markup;
mod optima;
mod page;
mod plots;
mod rows;
mod table;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use rust_decimal::prelude::ToPrimitive;

pub(super) use self::contradictions::{Finding, conflict};
use self::optima::Optima;
use super::{PlannedRun, Study, outdated};
use crate::archive::workers::{self, Share};
use crate::archive::{Archive, RunRecord, StoredResult, run_name};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::text::counted;

/// A way to write down a study's results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum StudyFormat {
    /// The table, for a terminal
    Text,
    /// A row per run
    Csv,
    /// An object per run
    Json,
    /// The table, for LaTeX with booktabs
    Tex,
    /// The table, in Markdown
    Md,
    /// One page with the table, a performance profile and a cactus plot
    Html,
    /// The performance profile alone
    Svg,
}

/// Which time counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Clock {
    /// From the solver's start to its end
    Wall,
    /// Of all its threads and children
    Cpu,
}

/// How to count.
pub struct TableOptions<'a> {
    /// The time of the table and the plots.
    pub clock: Clock,
    /// Of the shifted geometric mean, in seconds.
    pub shift: f64,
    /// A table of published optima.
    pub optima: Option<&'a Path>,
}

/// The runs of a study, compared with each other.
pub struct StudyResults {
    results: Vec<StoredResult>,
    trials: Vec<Trial>,
    clock: Clock,
    shift: f64,
    /// A sentence for each.
    pub contradictions: Vec<String>,
    /// The instances with a published optimum, if a table of them was given.
    published: Option<usize>,
}

/// One run that the study asks for.
struct Trial {
    /// The position of its result.
    result: usize,
    solver: String,
    seed: u64,
    time_limit: f64,
    run: Result<RunRecord, Absence>,
    /// The best objective that any run has, or that is published, for the same job.
    best_known: Option<f64>,
    /// Whether its proof or its bound is contradicted.
    is_refuted: bool,
    contradictions: Vec<String>,
}

/// Why there is no run, with the cause in a sentence.
enum Absence {
    /// The model could not be built, which counts against its setting.
    NoModel(String),
    /// The run is still to be made, and does not count.
    NotRun(String),
}

impl StudyResults {
    /// Of the runs that `study` asks for.
    pub fn of_study(study: &Study, options: &TableOptions, control: &Control) -> Result<Self> {
        let archive = Archive::open(&study.experiment.output)?;
        let results = study.experiment.stored_results(control)?;
        let read = |run: &PlannedRun, _: &Share| {
            let found = load(&archive, &run.name(), run.result, |record| run.change_since(record))?;
            let (solver, limit) = (&run.solver.name, run.solver.settings.time_limit);
            Ok(Trial::new(run.position, solver, run.seed, limit, found))
        };
        let runs = study.plan(&results)?;
        let trials = workers::run("reading the runs", &runs, control.threads(), control, read)?;
        Self::new(results, trials, options)
    }

    /// Of all runs in `archive`. A solver and seed that one result of a model has are expected of
    /// the others too.
    pub fn of_archive(
        archive: &Archive,
        options: &TableOptions,
        control: &Control,
    ) -> Result<Self> {
        let (results, threads) = (archive.stored_results()?, control.threads());
        let mut expected = HashMap::<String, BTreeMap<(String, u64), f64>>::new();
        let mut seen = BTreeSet::new();
        for name in archive.run_names()? {
            let model = name.split('/').next().unwrap_or_default();
            let kind = (model.to_owned(), name.rsplit('@').next().unwrap_or_default().to_owned());
            if !seen.contains(&kind)
                && let Ok(Some(run)) = archive.run(&name)
            {
                seen.insert(kind);
                expected
                    .entry(model.into())
                    .or_default()
                    .insert((run.solver, run.seed), run.settings.time_limit);
            }
        }
        let runs: Vec<_> = (results.iter().enumerate())
            .flat_map(|(at, result)| {
                expected.get(&result.model).into_iter().flatten().map(move |it| (at, it))
            })
            .collect();
        let read = |&(at, ((solver, seed), limit)): &(usize, (&(String, u64), &f64)), _: &Share| {
            let result = &results[at];
            let found = load(archive, &run_name(&result.name, solver, *seed), result, |it| {
                outdated(it, result)
            })?;
            let limit = found.as_ref().map_or(*limit, |run| run.settings.time_limit);
            Ok(Trial::new(at, solver, *seed, limit, found))
        };
        let trials = workers::run("reading the runs", &runs, threads, control, read)?;
        Self::new(results, trials, options)
    }

    fn new(results: Vec<StoredResult>, trials: Vec<Trial>, options: &TableOptions) -> Result<Self> {
        if trials.iter().all(|trial| !trial.counts()) {
            return Err(Error::input("the archive holds none of the study's runs")
                .help("`arcpack study` makes them; for solutions from elsewhere, use `arcpack sol2patterns`"));
        }
        let optima = options.optima.map(|path| Optima::open(path)?.of(&results)).transpose()?;
        let TableOptions { clock, shift, .. } = *options;
        let published = optima.as_ref().map(HashMap::len);
        let mut all = Self { results, trials, clock, shift, contradictions: Vec::new(), published };
        all.find_contradictions(&optima.unwrap_or_default());
        Ok(all)
    }

    /// The results in `format`.
    pub fn report(&self, format: StudyFormat) -> String {
        match format {
            StudyFormat::Csv => self.csv(),
            StudyFormat::Json => self.json(),
            StudyFormat::Text => self.paper_table().text(),
            StudyFormat::Tex => self.paper_table().latex(),
            StudyFormat::Md => self.paper_table().markdown(),
            StudyFormat::Html => self.page(),
            StudyFormat::Svg => self.solving_times().profile(),
        }
    }

    /// An error if a run is still to be made.
    pub fn verdict(&self) -> Result<()> {
        let mut lacking = self.trials.iter().filter_map(|trial| match &trial.run {
            Err(Absence::NotRun(cause)) => Some((trial, cause)),
            _ => None,
        });
        let Some((first, cause)) = lacking.next() else { return Ok(()) };
        let (count, name) = (counted(lacking.count() + 1, "run"), self.name_of(first));
        Err(Error::input(format!("the results lack {count}, such as {name}: {cause}"))
            .help("run `arcpack study` again"))
    }

    fn name_of(&self, trial: &Trial) -> String {
        run_name(&self.results[trial.result].name, &trial.solver, trial.seed)
    }

    /// The trials that count.
    fn counted_trials(&self) -> impl Iterator<Item = &Trial> {
        self.trials.iter().filter(|trial| trial.counts())
    }
}

/// The run `name` of `result`, unless `change` says why its record does not serve.
fn load(
    archive: &Archive,
    name: &str,
    result: &StoredResult,
    change: impl Fn(&RunRecord) -> Option<&'static str>,
) -> Result<Result<RunRecord, Absence>> {
    let not_run = |cause: &str| Err(Absence::NotRun(cause.into()));
    Ok(match result.record.as_ref().map(|record| &record.failure) {
        Err(cause) => not_run(cause),
        Ok(Some(failure)) => Err(Absence::NoModel(failure.cause().into())),
        Ok(None) => match archive.run(name) {
            Ok(Some(run)) => change(&run).map_or(Ok(run), not_run),
            Ok(None) => not_run("it has not been made"),
            Err(error) if error.kind() == ErrorKind::Input => not_run(error.message()),
            Err(error) => return Err(error),
        },
    })
}

impl Trial {
    fn new(
        result: usize,
        solver: &str,
        seed: u64,
        time_limit: f64,
        run: Result<RunRecord, Absence>,
    ) -> Self {
        let (solver, contradictions) = (solver.into(), Vec::new());
        Self {
            result,
            solver,
            seed,
            time_limit,
            run,
            best_known: None,
            is_refuted: false,
            contradictions,
        }
    }

    fn record(&self) -> Option<&RunRecord> {
        self.run.as_ref().ok()
    }

    fn counts(&self) -> bool {
        !matches!(self.run, Err(Absence::NotRun(_)))
    }

    fn is_solved(&self) -> bool {
        !self.is_refuted && self.record().is_some_and(|run| run.answer.outcome.is_proof())
    }

    fn outcome(&self) -> &'static str {
        match &self.run {
            Ok(run) => run.answer.outcome.label(),
            Err(Absence::NoModel(_)) => "no model",
            Err(Absence::NotRun(_)) => "not run",
        }
    }

    /// The time of its proof, if it is solved.
    fn solving_time(&self, clock: Clock) -> Option<f64> {
        let execution = self.record().filter(|_| self.is_solved())?.execution.as_ref()?;
        Some(execution.cpu_seconds.filter(|_| clock == Clock::Cpu).unwrap_or(execution.seconds))
    }

    /// Between its objective and its bound, if it has both and they stand.
    fn gap(&self) -> Option<f64> {
        if self.is_solved() {
            return Some(0.0);
        }
        let answer = &self.record().filter(|_| !self.is_refuted)?.answer;
        Some(relative_gap(answer.objective?.to_f64()?, answer.bound?))
    }
}

/// As a share of the larger of the two, so that it is the same for a maximum, and at most 1.
fn relative_gap(objective: f64, bound: f64) -> f64 {
    match objective.abs().max(bound.abs()) {
        0.0 => 0.0,
        larger => ((objective - bound).abs() / larger).min(1.0),
    }
}
