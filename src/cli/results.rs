//! `arcpack results`: a study's runs as rows, a paper's table or a page with plots.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::console::Console;
use crate::archive::Archive;
use crate::io::name::ending;
use crate::save::{Destination, FileKind};
use crate::study::{Clock, Study, StudyFormat, StudyResults, TableOptions};
use crate::{Error, ReportFormat, Result};

const EXAMPLES: &str = "\
Examples:
  arcpack results study.toml                            the table, on the screen
  arcpack results study.toml -o runs.csv -o table.tex -o results.html
  arcpack results archive --optima published.csv        from the archive alone

Contradictions are warnings. If a run is still to be made, the exit status is 1.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The study file, or an archive's folder for all the runs in it
    #[arg(value_name = "STUDY.toml")]
    study: PathBuf,
    /// Write to this file, by its ending: .csv, .json, .tex, .md, .html, .svg or .txt. May be given
    /// several times [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// What to write [default: by the ending of the output, else text]
    #[arg(long, value_enum)]
    format: Option<StudyFormat>,
    /// A table with the columns `instance` and `optimum` [default: the study's `optima`]
    #[arg(long, value_name = "FILE")]
    optima: Option<PathBuf>,
    /// The time that the table and the plots count
    #[arg(long, value_enum, default_value = "wall")]
    clock: Clock,
    /// The shift of the geometric mean
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = shift)]
    shift: f64,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let is_file = !args.study.is_dir();
    let study = is_file.then(|| console.read(|it| Study::open(&args.study, it))).transpose()?;
    let root = study.as_ref().map_or(&args.study, |study| &study.experiment.output);
    if !root.exists() {
        return Err(Error::input("the study has not been run")
            .in_file(args.study.display())
            .help("`arcpack study` runs it"));
    }
    let archive = Archive::open(root)?;
    if let Some(output) = args.output.iter().find(|output| archive.owns(output)) {
        return Err(Error::usage(format!(
            "{} would pass for a file of the archive",
            output.display()
        ))
        .help("give the output another name"));
    }
    let paths = if args.output.is_empty() { &[PathBuf::from("-")] } else { &args.output[..] };
    let formats =
        Vec::from_iter(paths.iter().map(|it| args.format.unwrap_or_else(|| by_ending(it))));
    let outputs =
        paths.iter().zip(&formats).map(|(path, format)| Destination::named(path, kind(*format)));
    let outputs = Vec::from_iter(outputs);
    let optima =
        args.optima.as_deref().or(study.as_ref().and_then(|it| it.experiment.optima.as_deref()));
    console.check(&outputs, &Vec::from_iter(optima.into_iter().chain([&*args.study])))?;

    let options = TableOptions { clock: args.clock, shift: args.shift, optima };
    let results = console.read(|control| match &study {
        Some(study) => StudyResults::of_study(study, &options, control),
        None => StudyResults::of_archive(&archive, &options, control),
    })?;
    for (output, format) in outputs.iter().zip(&formats) {
        console.emit(Some(output), results.report(*format))?;
    }
    for contradiction in &results.contradictions {
        console.warn(format_args!("contradiction: {contradiction}"));
    }
    if !args.output.is_empty() || formats != [StudyFormat::Text] {
        console.say(results.tally());
    }
    results.verdict()
}

fn by_ending(path: &Path) -> StudyFormat {
    match &*ending(path) {
        "htm" => StudyFormat::Html,
        word => StudyFormat::from_str(word, true).unwrap_or(StudyFormat::Text),
    }
}

fn kind(format: StudyFormat) -> FileKind {
    match format {
        StudyFormat::Text => FileKind::Report(ReportFormat::Text),
        StudyFormat::Csv => FileKind::Report(ReportFormat::Csv),
        StudyFormat::Json => FileKind::Report(ReportFormat::Json),
        StudyFormat::Html => FileKind::Report(ReportFormat::Html),
        StudyFormat::Svg => FileKind::Report(ReportFormat::Svg),
        StudyFormat::Tex => FileKind::Latex,
        StudyFormat::Md => FileKind::Markdown,
    }
}

fn shift(text: &str) -> Result<f64, &'static str> {
    let seconds = text.trim().parse().ok().filter(|it: &f64| it.is_finite() && *it >= 0.0);
    seconds.ok_or("give a number of seconds, such as 1 or 10")
}
