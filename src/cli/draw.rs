//! `arcpack draw`: a small graph as a picture.

use std::path::PathBuf;

use super::console::{Console, shell_word};
use super::inspect::ModelInput;
use super::report_options::by_ending;
use crate::save::{Destination, FileKind};
use crate::{DrawingFormat, Error, Result};

const EXAMPLES: &str = "\
Examples:
  arcpack draw cuts.vbp -o graph.svg
  arcpack draw cuts.vbp --compression none -o before.svg
  arcpack draw cuts.afg -o graph.dot";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The picture to write, or - for standard output
    #[arg(short, long, value_name = "FILE.svg|FILE.dot")]
    output: PathBuf,
    /// The kind of picture [default: by the ending of the output; svg for -]
    #[arg(long, value_enum)]
    format: Option<DrawingFormat>,
    #[command(flatten)]
    subject: ModelInput,
}

pub fn run(Args { output, format, subject }: Args, console: &Console) -> Result<()> {
    let to_stdout = output.as_os_str() == "-";
    let format = format.or_else(|| by_ending(&output)).or(to_stdout.then_some(DrawingFormat::Svg));
    let format = format.ok_or_else(|| {
        Error::usage(format!("{} is not the name of a picture", output.display()))
            .help("end it in .svg or .dot, or give --format")
    })?;
    let picture = [Destination::named(&output, FileKind::Drawing(format))];
    console.check(&picture, &subject.inputs())?;
    let model = subject.model(subject.instance(console)?.as_ref(), console)?;
    console.emit(picture.first(), model.draw(format)?)?;
    if !to_stdout {
        console.say(format_args!("wrote {}", shell_word(&output)));
    }
    Ok(())
}
