//! `arcpack convert`: an instance in another format.

use std::path::PathBuf;

use super::console::{Console, shell_word};
use super::instance_options::InstanceOptions;
use super::one_of;
use crate::io::name::ending;
use crate::save::{Destination, FileKind};
use crate::text::{counted, grouped};
use crate::{Decimal, Error, InputFormat, Instance, Result, restate};

const EXAMPLES: &str = "\
Examples:
  arcpack convert parts.csv --capacity 6000 --kerf 3 -o parts.toml
  arcpack convert binpack1.txt --pick u120_00 -o u120_00.vbp
  arcpack convert parts.toml --lower -o parts.mvp      for programs that take whole numbers only";

const FORMATS: &[(&str, InputFormat)] =
    &[("toml", InputFormat::Toml), ("vbp", InputFormat::Vbp), ("mvp", InputFormat::Mvp)];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance: .vbp, .mvp, .toml, .csv, .afg or a benchmark layout; may be gzipped, or - for
    /// standard input
    instance: PathBuf,
    /// The file to write: .toml, .vbp or .mvp, any with .gz; - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The format of an output whose name does not tell [default for -: toml]
    #[arg(long, value_parser = one_of(FORMATS))]
    format: Option<InputFormat>,
    /// Fold decimals, kerf, trim, the cap on pieces and conflicts into whole-number sizes
    #[arg(long)]
    lower: bool,
    #[command(flatten)]
    instance_options: InstanceOptions,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let format = args.format()?;
    let output = [Destination::named(&args.output, FileKind::Instance(format))];
    console.check(&output, &args.instance_options.inputs(&args.instance))?;
    let mut instance = args.instance_options.read(&args.instance, console)?;
    let lowered = |instance: &Instance| console.work(|control| restate::lowered(instance, control));
    let (mut notices, mut factor) = (Vec::new(), None);
    if args.lower {
        let (mut plain, cost_scale) = lowered(&instance)?;
        notices
            .extend(instance.annotations().map(|what| format!("{what} are left out by --lower")));
        if format == InputFormat::Toml {
            plain.bins.iter_mut().for_each(|bin| bin.cost *= Decimal::new(1, cost_scale));
        } else if cost_scale > 0 {
            factor = Some(grouped(10u128.pow(cost_scale)));
        }
        plain.warnings = instance.warnings;
        instance = plain;
    }
    let (mut text, left_out) = instance.to_text(format)?;
    if args.instance_options.options()?.gives("merge") && format != InputFormat::Toml {
        // The format holds the instance, so lowering has nothing left to do but merge.
        instance = lowered(&instance)?.0;
        text = instance.to_text(format)?.0;
    }
    notices.iter().chain(&left_out).for_each(|notice| console.notice(notice));
    if let Some(factor) = factor {
        let reason = "as the format holds whole numbers; divide the optimum by that";
        console.warn(format!("costs are multiplied by {factor}, {reason}"));
    }
    console.emit(output.first(), text)?;
    if args.output != *"-" {
        let words = instance.plain_wording();
        let items = counted(instance.items.len(), words.item);
        let bins = counted(instance.bins.len(), words.bin_type);
        console.say(format_args!("wrote {}: {items}, {bins}", shell_word(&args.output)));
    }
    Ok(())
}

impl Args {
    /// The format of the output.
    fn format(&self) -> Result<InputFormat> {
        let named = FORMATS.iter().find(|(name, _)| *name == ending(&self.output));
        match (named.map(|&(_, format)| format), self.format) {
            (Some(named), Some(given)) if named != given => {
                Err(Error::usage("--format and the ending of the output disagree"))
            }
            (Some(format), _) | (None, Some(format)) => Ok(format),
            (None, None) if self.output == *"-" => Ok(InputFormat::Toml),
            (None, None) => {
                Err(Error::usage(format!("{} names no instance format", self.output.display()))
                    .help("end it in .toml, .vbp or .mvp, or give --format"))
            }
        }
    }
}
