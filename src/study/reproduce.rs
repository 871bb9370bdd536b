//! Making one result and its runs again, from the archive alone.
//!
//! The result's record and the copies of its inputs become a small study in a new folder. That is
//! run as any other, and its archive is compared with the old one.

use std::fmt;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use toml::{Table, Value};

use super::Study;
use super::results::{Finding, conflict};
use super::schedule::StudyOptions;
use crate::archive::{
    Archive, Digest, Ending, Experiment, GivenFile, PROGRAM, Record, RunOutcome, RunRecord,
    run_name,
};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, printable};
use crate::text::{counted, nearest, shell_quoted};

/// How to reproduce a result.
pub struct ReproductionOptions<'a> {
    /// For its runs.
    pub study: StudyOptions<'a>,
    /// Whether to run commands and solver options that the archive names.
    pub trusts: bool,
    /// An empty folder to work in.
    pub within: &'a Path,
}

/// What agrees and what does not. It displays as a line for each file and run.
#[derive(Default)]
pub struct Reproduction {
    lines: Vec<(Agreement, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Agreement {
    Agrees,
    /// As limits on another machine explain.
    Varies,
    Skipped,
    Differs,
}

impl Reproduction {
    /// Makes the result `name` of the archive at `root` again.
    pub fn of(
        root: &Path,
        name: &str,
        options: &ReproductionOptions,
        control: &Control,
    ) -> Result<Self> {
        let archive = Archive::open(root)?;
        let old = find(&archive, root, name)?;
        let mut runs = Vec::new();
        for run in
            archive.run_names()?.iter().filter(|it| it.starts_with(&format!("{}@", old.name)))
        {
            runs.extend(archive.run(run)?);
        }
        let (mut outcome, file) = (Self::default(), options.within.join("study.toml"));
        let mut experiment = experiment_for(&archive, &old, options.within)?;
        let write = |experiment: &Table| {
            fs::write(&file, experiment.to_string())
                .map_err(|cause| Error::io("write", &file, &cause))
        };
        write(&experiment)?;
        let batch = Experiment::open(&file, control)?;
        batch.run(options.study.batch, control)?;
        let made = batch.stored_results(control)?.pop().and_then(|result| result.record.ok());
        let new = made.ok_or_else(|| Error::internal("a batch has left no record"))?;
        let again = Archive::open(&batch.output)?;
        outcome.compare_results((&archive, &old), (&again, &new));

        // One by one, so that a solver which is missing here does not stop the others.
        for run in runs.iter().filter(|_| new.failure.is_none()) {
            let (title, settings) = (format!("{}, seed {}", run.solver, run.seed), &run.settings);
            if !options.trusts && (settings.solver.len() > 1 || !settings.options.is_empty()) {
                let words =
                    settings.solver.iter().chain(&settings.options).map(|it| shell_quoted(it));
                let words = words.collect::<Vec<_>>().join(" ");
                outcome.add(
                    Agreement::Skipped,
                    format!("{title}: only --trust runs the archive's own words: {words}"),
                );
                continue;
            }
            experiment.insert("solvers".into(), vec![solver_table(run)].into());
            write(&experiment)?;
            match Study::open(&file, control)?.run(options.study, control) {
                Err(error) if matches!(error.kind(), ErrorKind::Io | ErrorKind::Usage) => {
                    outcome.add(Agreement::Skipped, format!("{title}: {}", error.message()));
                    continue;
                }
                report => report?.verdict()?,
            }
            let repeated = again.run(&run_name(&new.name, &run.solver, run.seed))?;
            let repeated = repeated.ok_or_else(|| Error::internal("a study has left no run"))?;
            outcome.compare_runs(&title, run, &repeated);
        }
        Ok(outcome)
    }

    fn add(&mut self, agreement: Agreement, text: String) {
        self.lines.push((agreement, text));
    }

    fn compare_results(
        &mut self,
        (archive, old): (&Archive, &Record),
        (again, new): (&Archive, &Record),
    ) {
        let state =
            |it: &Record| it.failure.as_ref().map_or("built".into(), |it| it.cause().to_owned());
        match [old, new].map(|record| record.failure.as_ref().map(|failure| failure.kind)) {
            [None, None] => {}
            [then, now] if then == now => {
                return self.add(Agreement::Agrees, format!("no model: {}", state(new)));
            }
            kinds => {
                let is_limit = kinds.iter().flatten().any(|it| it.error_kind() == ErrorKind::Limit);
                let agreement = if is_limit { Agreement::Varies } else { Agreement::Differs };
                return self
                    .add(agreement, format!("the model: then {}; now {}", state(old), state(new)));
            }
        }
        // Another release of the compressor may pack the same model into other bytes.
        let content = |archive: &Archive, record: &Record, ending| {
            Digest::of_reader(MultiGzDecoder::new(
                File::open(archive.file(&record.name, ending)).ok()?,
            ))
            .ok()
        };
        for (&ending, digest) in &old.files {
            let file = ending.after(&old.name);
            if new.files.get(&ending) == Some(digest) {
                self.add(Agreement::Agrees, format!("{file}, byte for byte"));
            } else if ending.is_gzip()
                && content(archive, old, ending)
                    .is_some_and(|it| Some(it) == content(again, new, ending))
            {
                self.add(Agreement::Agrees, format!("{file}, once it is unpacked"));
            } else {
                // The format of a mapping file, and the search for a start, change between releases.
                let may_vary =
                    old.program != PROGRAM && [Ending::Afg, Ending::Mst].contains(&ending);
                let agreement = if may_vary { Agreement::Varies } else { Agreement::Differs };
                self.add(
                    agreement,
                    format!("{file}, which {} made, and {PROGRAM} now", old.program),
                );
            }
        }
    }

    fn compare_runs(&mut self, title: &str, old: &RunRecord, new: &RunRecord) {
        let (then, now) = (&old.answer, &new.answer);
        let is_limited = |outcome| {
            matches!(
                outcome,
                RunOutcome::TimeLimit | RunOutcome::MemoryLimit | RunOutcome::Feasible
            )
        };
        let refutes = |a: &RunRecord, b: &RunRecord| {
            Finding::of(&b.answer).is_some_and(|it| conflict(&a.answer, &it).is_some())
        };
        let agreement = if refutes(old, new) || refutes(new, old) {
            Agreement::Differs
        } else if then.outcome == now.outcome
            && (then.outcome.is_proof()
                || (then.objective, then.worth) == (now.objective, now.worth))
        {
            Agreement::Agrees
        } else if now.outcome == RunOutcome::NoLicence {
            Agreement::Skipped
        } else if [then, now].iter().all(|it| it.outcome.is_proof() || is_limited(it.outcome)) {
            Agreement::Varies
        } else {
            Agreement::Differs
        };
        self.add(agreement, format!("{title}: then {}; now {}", describe(old), describe(new)));
    }

    /// An error if anything differs.
    pub fn verdict(&self) -> Result<()> {
        match self.lines.iter().filter(|line| line.0 == Agreement::Differs).count() {
            0 => Ok(()),
            count => Err(Error::input(format!(
                "the result did not come out again: {}",
                counted(count, "difference")
            ))
            .help("--keep FOLDER keeps the new files and logs, to compare")),
        }
    }
}

/// The record of the result `name`, which may also be the path of one of its files.
fn find(archive: &Archive, root: &Path, name: &str) -> Result<Record> {
    let name = Path::new(name).strip_prefix(root).ok().and_then(Path::to_str).unwrap_or(name);
    let results = archive.stored_results()?;
    let is_named = |known: &str| {
        name.strip_prefix(known)
            .is_some_and(|it| it.is_empty() || it.starts_with('@') || it == ".toml")
            || Ending::ALL.iter().any(|ending| ending.after(known) == name)
    };
    let exact = results.iter().find(|result| result.name == name);
    if let Some(result) = exact.or_else(|| results.iter().find(|result| is_named(&result.name))) {
        return result.record.clone().map_err(|cause| Error::input(cause).in_file(&result.name));
    }
    let remedy = match nearest(name, results.iter().map(|result| &*result.name)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "the names are in the first column of its summary.csv".into(),
    };
    Err(Error::input(format!("the archive has no result `{name}`"))
        .in_file(root.display())
        .help(remedy))
}

/// An experiment that asks for `record` alone. Its inputs are copied into `within`.
fn experiment_for(archive: &Archive, record: &Record, within: &Path) -> Result<Table> {
    // Readers go by a file's name, and a mapping file may quote it.
    let restore = |given: &GivenFile, folder: &str| {
        let path =
            PathBuf::from(folder).join(Path::new(&given.file).file_name().unwrap_or_default());
        let (copy, target) = (archive.copy_of(given)?, within.join(&path));
        let restored =
            fs::create_dir_all(within.join(folder)).and_then(|()| fs::copy(copy, &target));
        restored
            .map(|_| path.to_string_lossy().into_owned())
            .map_err(|it| Error::io("write", &target, &it))
    };
    let [instance, bins] = record.inputs();
    let instance =
        instance.ok_or_else(|| Error::input("its instance could not be read when it was made"))?;
    let pattern = glob::Pattern::escape(&restore(&instance, "instance")?);

    let mut model = record.options.clone();
    model.remove("bins");
    model.extend(
        bins.map(|it| restore(&it, "bins")).transpose()?.map(|it| ("bins".into(), it.into())),
    );
    model.extend(record.instance.pick.clone().map(|pick| ("pick".into(), pick.into())));
    let formats = record.files.keys().filter(|it| ![Ending::Afg, Ending::Mst].contains(it));
    model.insert("formats".into(), Vec::from_iter(formats.map(|&it| <&str>::from(it))).into());
    model.insert("name".into(), record.model.clone().into());
    Ok(Table::from_iter([
        ("instances".into(), vec![pattern].into()),
        ("output".into(), "archive".into()),
        ("models".into(), vec![model].into()),
    ]))
}

fn solver_table(run: &RunRecord) -> Value {
    let mut table = Table::try_from(&run.settings).expect("settings come from TOML");
    table.extend(run.settings.memory.map(|bytes| ("memory".into(), format!("{bytes}B").into())));
    table.insert("name".into(), run.solver.clone().into());
    table.insert("seeds".into(), vec![run.seed.cast_signed()].into());
    table.into()
}

/// `optimal, objective 10, 3 nodes, 0.21 s, version 2.10.8`.
fn describe(run: &RunRecord) -> String {
    let (answer, execution) = (&run.answer, run.execution.as_ref());
    let parts = [
        Some(answer.outcome.label().into()),
        answer.objective.map(|objective| format!("objective {objective}")),
        answer.bound.filter(|_| !answer.outcome.is_proof()).map(|bound| format!("bound {bound}")),
        answer.nodes.map(|nodes| counted(nodes, "node")),
        execution.map(|it| format!("{:.2} s", it.seconds)),
        execution.and_then(|it| Some(format!("version {}", it.version.as_ref()?))),
    ];
    parts.into_iter().flatten().collect::<Vec<String>>().join(", ")
}

impl fmt::Display for Reproduction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.lines.iter().try_for_each(|(agreement, text)| {
            let word = match agreement {
                Agreement::Agrees => "agrees",
                Agreement::Varies => "varies",
                Agreement::Skipped => "not run",
                Agreement::Differs => "differs",
            };
            writeln!(f, "{word}: {}", printable(text))
        })
    }
}
