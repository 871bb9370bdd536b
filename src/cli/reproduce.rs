//! `arcpack reproduce`: one result of an archive and its runs, made again and compared.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::console::Console;
use super::study::{own_program, progress};
use crate::archive::{BatchOptions, Shard};
use crate::study::{Reproduction, ReproductionOptions, StudyOptions};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  arcpack reproduce archive paper/sets/a.vbp
  arcpack reproduce archive paper/sets/a.vbp --trust --keep again

It needs nothing but the archive and the solvers, and changes nothing in the archive.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A folder that `arcpack batch` or `arcpack study` wrote
    archive: PathBuf,
    /// The result, as the first column of summary.csv names it
    name: String,
    /// Also repeat the runs that have a command or options of their own, which can do anything that
    /// you can. Paths in a command start at the current folder
    #[arg(long)]
    trust: bool,
    /// Work in this new folder, and keep it
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let here =
        std::env::current_dir().map_err(|cause| Error::io("find", Path::new("."), &cause))?;
    let study = StudyOptions {
        batch: BatchOptions { jobs: Some(1), shard: Shard::WHOLE, force: false },
        arcpack: &own_program(console)?,
        folder: Some(&here),
        on_progress: &progress(console),
    };
    let reproduction = console.work(|control| {
        let temporary;
        let within = if let Some(folder) = &args.keep {
            fs::create_dir(folder).map_err(|cause| Error::io("make it", folder, &cause))?;
            folder
        } else {
            let made = TempDir::with_prefix("arcpack-");
            temporary =
                made.map_err(|it| Error::io("make a folder", &std::env::temp_dir(), &it))?;
            temporary.path()
        };
        let options = ReproductionOptions { study, trusts: args.trust, within };
        Reproduction::of(&args.archive, &args.name, &options, control)
    })?;
    console.emit(None, reproduction.to_string())?;
    reproduction.verdict()
}
