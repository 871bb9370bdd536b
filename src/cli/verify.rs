//! `arcpack verify`: an archive against its records.

use std::path::PathBuf;

use super::console::Console;
use crate::Result;
use crate::archive::Archive;
use crate::text::counted;

const EXAMPLES: &str = "\
Examples:
  arcpack verify archive
  arcpack verify archive --rebuild

An intact archive gets a fingerprint to quote: one hash of all its models and mapping files.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A folder that `arcpack batch` or `arcpack study` wrote
    archive: PathBuf,
    /// Also regenerate each model from its mapping file, and compare; check each start
    #[arg(long)]
    rebuild: bool,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let archive = Archive::open(&args.archive)?;
    let verification = console.work(|control| archive.verify(args.rebuild, control))?;
    console.emit(None, verification.to_string())?;
    if let Some(first) = verification.others.first() {
        let files = counted(verification.others.len(), "file");
        console.notice(format_args!(
            "passed over {files} that arcpack did not write, such as {first}"
        ));
    }
    if verification.starts_checked > 0 {
        console.notice(format_args!(
            "a mapping file holds no start, so {} got a check against the model and no rebuild",
            counted(verification.starts_checked, "start")
        ));
    }
    verification.verdict()
}
