//! `arcpack batch`: an experiment to its archive.

use std::num::NonZero;
use std::path::PathBuf;

use super::console::{Console, shell_word};
use crate::Result;
use crate::archive::{BatchOptions, BatchReport, Experiment, Setback, Shard};
use crate::text::{counted, grouped};

const EXAMPLES: &str = "\
An experiment file, whose paths start at its own folder:
  instances = [\"sets/**/*.vbp\"]
  output = \"archive\"

  [[models]]
  name = \"reduced\"
  formats = [\"lp\", \"mps.gz\"]
  reduce = true                   # any instance or model option of vbp2lp, with _ for -

Examples:
  arcpack batch experiment.toml                 makes whatever the archive lacks
  arcpack batch experiment.toml --shard 3/8     one of eight parts, which may run at once

The memory limit holds for the whole run, and the time limit for each result.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instances, the models to make of each, and the archive's folder
    #[arg(value_name = "EXPERIMENT.toml")]
    experiment: PathBuf,
    /// Make this many results at once [default: one per thread]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Do only part I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let experiment = console.read(|control| Experiment::open(&args.experiment, control))?;
    let options = BatchOptions {
        jobs: args.jobs.map(NonZero::get),
        shard: args.shard.unwrap_or(Shard::WHOLE),
        force: console.settings.force,
    };
    let report = console.work(|control| experiment.run(options, control))?;
    describe(&report, &experiment, console);
    report.verdict()
}

/// Prints what was built, and what could not be.
pub fn describe(report: &BatchReport, experiment: &Experiment, console: &Console) {
    let BatchReport {
        built,
        kept,
        moved,
        with_notices,
        of_other_releases,
        outstanding,
        foreign,
        ..
    } = *report;

    report.warnings.iter().for_each(|warning| console.warn(warning));
    for Setback { name, message, .. } in &report.setbacks {
        console.say(format_args!("{name}: {message}"));
    }
    let (archive, seconds) = (shell_word(&experiment.output), console.seconds());
    let (built, kept) = (counted(built, "result"), grouped(kept));
    console.say(format_args!("{archive}: built {built} and kept {kept} in {seconds:.2} s"));
    for (count, noun, remark) in [
        (with_notices, "new record", "with `notices` on how the instance was read"),
        (of_other_releases, "result", "that another release made; --force makes them anew"),
        (moved, "result", "of instances that have moved, kept under the names that they had"),
        (foreign, "record", "that this experiment does not ask for, left in the archive"),
        (outstanding, "result", "left to other shards; the last to finish writes the summary"),
    ] {
        if count > 0 {
            console.notice(format_args!("{} {remark}", counted(count, noun)));
        }
    }
}
