//! `arcpack study`: an experiment's solvers on its models.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use super::batch;
use super::console::{Console, shell_word};
use crate::archive::{BatchOptions, Shard};
use crate::study::{Forecast, Study, StudyOptions, StudyReport};
use crate::text::{counted, grouped};
use crate::{Error, Result};

/// How many runs that could not be made are named.
const MOST_NAMED: usize = 10;

const EXAMPLES: &str = "\
A study file is an experiment file of `arcpack batch`, with a table for each solver:
  instances = [\"sets/**/*.vbp\"]
  output = \"archive\"

  [[models]]
  name = \"paper\"

  [[solvers]]
  solver = \"cbc\"                  # one of solve --solver, arcpack, or \"./mine {model} {solution}\"
  time_limit = 60
  seeds = 3

Examples:
  arcpack study study.toml                 makes whatever models and runs the archive lacks
  arcpack study study.toml --shard 3/8     one of eight parts, which may run at once
  arcpack results study.toml -o table.tex

--time-limit is for building each model; a run has the limits of its [[solvers]] table.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instances, the models, the solvers, and the archive's folder
    #[arg(value_name = "STUDY.toml")]
    study: PathBuf,
    /// Make at most this many runs at once [default: as many as the cores and memory have room for]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Do only part I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let study = console.read(|control| Study::open(&args.study, control))?;
    let batch = BatchOptions {
        jobs: args.jobs.map(NonZero::get),
        shard: args.shard.unwrap_or(Shard::WHOLE),
        force: console.settings.force,
    };
    let (arcpack, on_progress) = (&own_program(console)?, &progress(console));
    let options = StudyOptions { batch, arcpack, folder: None, on_progress };
    let built = console.work(|control| study.build(options, control))?;
    built.iter().for_each(|report| batch::describe(report, &study.experiment, console));
    let report = console.work(|control| study.run(options, control))?;
    describe(&report, &study.experiment.output, console);
    report.verdict().and(built.map_or(Ok(()), |report| report.verdict()))
}

/// The absolute path of arcpack, which a study runs again to watch its solvers.
pub fn own_program(console: &Console) -> Result<PathBuf> {
    let program = console.program().and_then(std::path::absolute);
    program.map_err(|cause| Error::io("find", Path::new("arcpack"), &cause))
}

pub fn progress(console: &Console) -> impl Fn(&Forecast) + Sync {
    move |forecast| console.show(forecast.counts(), forecast)
}

fn describe(report: &StudyReport, archive: &Path, console: &Console) {
    for (name, cause) in report.setbacks.iter().take(MOST_NAMED) {
        console.say(format_args!("{name}: {cause}"));
    }
    let (archive, seconds) = (shell_word(archive), console.seconds());
    let (made, kept) = (counted(report.made, "run"), grouped(report.kept));
    console.say(format_args!("{archive}: made {made} and kept {kept} in {seconds:.2} s"));
    for (solver, outcomes) in &report.outcomes {
        let counts =
            outcomes.iter().map(|(outcome, count)| format!("{} {outcome}", grouped(*count)));
        console.say(format_args!("  {solver}: {}", counts.collect::<Vec<_>>().join(", ")));
    }
    report.failures.values().for_each(|example| console.warn(example));
    report.notices.iter().for_each(|notice| console.notice(notice));
    if report.without_model > 0 {
        console.notice(format_args!("{} had no model", counted(report.without_model, "run")));
    }
}
