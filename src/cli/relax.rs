//! `arcpack relax`: an instance to its linear relaxation.

use std::path::PathBuf;

use super::console::Console;
use super::inspect::InspectFormat;
use super::instance_options::InstanceOptions;
use super::report_options::by_ending;
use crate::error::message;
use crate::save::{Destination, FileKind};
use crate::{Error, ReportFormat, Result};

const EXAMPLES: &str = "\
Examples:
  arcpack relax cuts.toml
  arcpack relax cuts.vbp --format json

At the time limit, or at Ctrl-C, it gives the bound that is proved so far.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance, in any format that vbp2lp reads
    instance: PathBuf,
    /// The kind of report [default: by the ending of the output, else text]
    #[arg(long, value_enum)]
    format: Option<InspectFormat>,
    /// Write the report to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    instance_options: InstanceOptions,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let format = args.format()?;
    let output = args.output.map(|path| Destination::named(path, FileKind::Report(format)));
    console.check(output.as_slice(), &args.instance_options.inputs(&args.instance))?;
    let instance = args.instance_options.read(&args.instance, console)?;
    let relaxation = console.search(|control| crate::relax(&instance, control));
    let relaxation = relaxation.map_err(|error| error.in_file(args.instance.display()))?;
    let report = match format {
        ReportFormat::Json => relaxation.json(&instance),
        _ => relaxation.text(&instance),
    };
    console.emit(output.as_ref(), report)?;
    match &relaxation.stopped {
        Some(why) => console.warn(message!("{why}, so this is only a bound on the relaxation")),
        None => console.say(format!("solved in {:.2} s", console.seconds())),
    }
    Ok(())
}

impl Args {
    /// Text or JSON.
    fn format(&self) -> Result<ReportFormat> {
        match (self.format, self.output.as_deref().and_then(by_ending)) {
            (Some(InspectFormat::Json), _) | (None, Some(ReportFormat::Json)) => {
                Ok(ReportFormat::Json)
            }
            (Some(InspectFormat::Text), _) | (None, None | Some(ReportFormat::Text)) => {
                Ok(ReportFormat::Text)
            }
            (None, Some(_)) => Err(Error::usage("a relaxation is written as text or as JSON")
                .help("end the name in .txt or .json")),
        }
    }
}
