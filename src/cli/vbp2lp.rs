//! `arcpack vbp2lp`: an instance to its model and mapping file.

use std::path::{Path, PathBuf};

use super::console::{Console, shell_word};
use super::flags::ModelFlags;
use super::guides::GuideFiles;
use super::instance_options::InstanceOptions;
use super::one_of;
use crate::error::message;
use crate::io::name::{is_gzip, with_ending};
use crate::save::{Destination, FileKind, ModelFiles};
use crate::text::{bytes, counted, grouped};
use crate::{Block, Error, Model, ModelFormat, Packing, Result, StartFormat};

const EXAMPLES: &str = "\
Examples:
  arcpack vbp2lp cuts.vbp                          writes cuts.lp and cuts.afg
  arcpack vbp2lp cuts.toml -o cuts.mps.gz --reduce
  arcpack vbp2lp parts.csv --capacity 6000 --kerf 3 --prune --start parts.mst";

const FORMATS: &[(&str, ModelFormat)] = &[("lp", ModelFormat::Lp), ("mps", ModelFormat::Mps)];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance: .vbp, .mvp, .toml, .csv or a benchmark layout; may be gzipped, or - for
    /// standard input
    instance: PathBuf,
    /// A model to write: .lp or .mps, either with .gz; .mod and .dat for AMPL; - for standard
    /// output. May repeat [default: the instance's name with .lp]
    #[arg(short, long, value_name = "MODEL")]
    output: Vec<PathBuf>,
    /// The mapping file [default: the first model's name with .afg]
    #[arg(long, value_name = "FILE.afg")]
    graph: Option<PathBuf>,
    /// The format of models whose name does not tell, such as - [default: lp]
    #[arg(long, value_parser = one_of(FORMATS))]
    format: Option<ModelFormat>,
    /// Write MPS with its fields in fixed positions, for programs that read no other
    #[arg(long)]
    fixed_mps: bool,
    /// Write MPS with its integer columns between MARKER lines, for PuLP, which reads no other
    #[arg(long, conflicts_with = "fixed_mps")]
    marked_mps: bool,
    /// Also find a good packing, and write it as a MIP start
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// The solver that is to read the start [default: by the file's ending]
    #[arg(long, value_name = "SOLVER", requires = "start", value_parser = one_of(StartFormat::NAMES))]
    start_format: Option<StartFormat>,
    /// Take the start from this JSON report, in place of finding one
    #[arg(long, value_name = "REPORT.json", requires = "start")]
    start_from: Option<PathBuf>,
    #[command(flatten)]
    guides: GuideFiles,
    /// Write a block for your own model: no demand rows and no objective, but the totals pieces_1,
    /// pieces_2... per item and bins_1... per bin type. A demand is then the most in one bin
    #[arg(long)]
    block: bool,
    #[command(flatten)]
    instance_options: InstanceOptions,
    #[command(flatten)]
    model_options: ModelFlags,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let files = args.files()?;
    let outputs = args.destinations(&files);
    let mut inputs = args.instance_options.inputs(&args.instance);
    inputs.extend(args.start_from.as_deref());
    console.check(&outputs, &inputs)?;
    let instance = args.instance_options.read(&args.instance, console)?;
    let mut options = args.model_options.options()?;
    options.start = args.start.is_some();
    let own_start = args.start_from.as_ref().map(|it| Packing::open(&instance, it)).transpose()?;

    let (summary, next, sizes) = console.work(|control| {
        let model = match &own_start {
            _ if args.block => instance.block(&options, control).map(Block::into_model),
            Some(packing) => Model::compile_with_start(&instance, &options, packing, control),
            None => Model::compile(&instance, &options, control),
        };
        let model = model.map_err(|error| error.in_file(args.instance.display()))?;
        let written = ModelFiles::write(&model, &outputs, console.settings.force, control)?;
        let said = (summary(&model), next_commands(&model, &files), written.sizes());
        if let exponent @ 1.. = model.cost_exponent() {
            console.notice(message!(
                "costs are multiplied by 10^{exponent} in the model, to keep them above solvers' \
                 tolerances; sol2patterns gives your own"
            ));
        }
        if model.instance().objective_kind().is_maximized() {
            console.notice(message!(
                "not every solver reads a maximum from a file, so the model minimises minus the \
                 number of bins; sol2patterns gives the number"
            ));
        }
        // The files of an earlier run are checked against their own model, which needs the memory.
        drop(model);
        written.commit(control)?.iter().for_each(|notice| console.notice(notice));
        Ok(said)
    })?;

    console.say(summary);
    let written = outputs.iter().zip(sizes).map(|(Destination { path, .. }, size)| {
        let name = if is_stdio(path) { "standard output".into() } else { shell_word(path) };
        format!("{name} ({})", bytes(size))
    });
    let seconds = console.seconds();
    console.say(format_args!("wrote {} in {seconds:.2} s", written.collect::<Vec<_>>().join(", ")));
    if let Some(commands) = next {
        console.say(commands);
    }
    Ok(())
}

impl Args {
    /// All that is written: `files`, and then the start, the legend and the priorities.
    fn destinations(&self, files: &[(PathBuf, ModelFormat)]) -> Vec<Destination> {
        let destination = |(path, format): &(PathBuf, ModelFormat)| {
            if self.output.iter().chain(&self.graph).any(|named| named == path) {
                Destination::named(path, FileKind::Model(*format))
            } else {
                Destination::implied(path, FileKind::Model(*format))
            }
        };
        let start = self.start.iter().map(|path| {
            let format = self.start_format.unwrap_or_else(|| StartFormat::of(path));
            Destination::named(path, FileKind::Start(format))
        });
        files.iter().map(destination).chain(start).chain(self.guides.destinations()).collect()
    }

    /// The models, and then the mapping file.
    fn files(&self) -> Result<Vec<(PathBuf, ModelFormat)>> {
        let variant = self.mps_variant();
        let format = self.format.unwrap_or(variant.map_or(ModelFormat::Lp, |_| ModelFormat::Mps));
        let name = self.instance.file_name().filter(|_| !is_stdio(&self.instance));
        let in_current_folder = |ending| match name {
            Some(name) => Ok(with_ending(name.as_ref(), ending)),
            None => Err(Error::usage("the instance has no file name for the outputs to take")
                .help("name the model with -o, and if that is - the mapping file with --graph")),
        };
        let mut files = Vec::new();
        for path in &self.output {
            let untold = if is_stdio(path) { Some(format) } else { self.format };
            let format = ModelFormat::of(path).or(untold).filter(|&it| it != ModelFormat::Mapping);
            files.push((path.clone(), format.ok_or_else(|| no_model_name(path))?));
        }
        if files.is_empty() {
            files.push((
                in_current_folder(if format == ModelFormat::Lp { "lp" } else { "mps" })?,
                format,
            ));
        }
        if let Some((flag, variant)) = variant {
            let free = files.iter_mut().filter(|file| file.1 == ModelFormat::Mps);
            if free.map(|file| file.1 = variant).count() == 0 {
                return Err(Error::usage(format!("{flag} is given, but no output is an MPS file"))
                    .help("add -o NAME.mps"));
            }
        }
        let named = files.iter().find(|(path, _)| ModelFormat::of(path).is_some());
        let mapping = match (&self.graph, named) {
            (Some(path), _) => path.clone(),
            (None, Some((path, _))) => with_ending(path, "afg"),
            (None, None) => in_current_folder("afg")?,
        };
        files.push((mapping, ModelFormat::Mapping));
        Ok(files)
    }

    /// The flag that asks for another kind of MPS, and that kind.
    fn mps_variant(&self) -> Option<(&'static str, ModelFormat)> {
        let fixed = self.fixed_mps.then_some(("--fixed-mps", ModelFormat::FixedMps));
        fixed.or(self.marked_mps.then_some(("--marked-mps", ModelFormat::MarkedMps)))
    }
}

fn no_model_name(path: &Path) -> Error {
    Error::usage(format!("{} is not the name of a model", path.display()))
        .help("end it in .lp, .mps, .lp.gz or .mps.gz; --graph names the mapping file")
}

fn is_stdio(path: &Path) -> bool {
    path == "-"
}

/// The size of the graph after each stage, and that of the model.
fn summary(model: &Model) -> String {
    let stages = model.stages();
    let width = |cell: &dyn Fn(&crate::Stage) -> usize| stages.iter().map(cell).max().unwrap_or(0);
    let names = width(&|stage| stage.name.len());
    let (vertices, arcs) =
        (width(&|stage| grouped(stage.vertices).len()), width(&|stage| grouped(stage.arcs).len()));
    let lines = stages.iter().map(|stage| {
        let (name, v, a) = (stage.name, grouped(stage.vertices), grouped(stage.arcs));
        format!("{name:<names$}  {v:>vertices$} vertices  {a:>arcs$} arcs\n")
    });
    let (rows, columns) =
        (counted(model.row_count(), "row"), counted(model.column_count(), "column"));
    let remark = if model.is_pruned_to_optimum() {
        "\nthe built-in solver proved its packing optimal, so the model holds only that packing; \
         `arcpack solve` prints it"
    } else {
        ""
    };
    lines.chain([format!("model: {rows}, {columns}{remark}")]).collect()
}

/// How to go on from `files`, if they hold a model that a solver can be pointed at.
fn next_commands(model: &Model, files: &[(PathBuf, ModelFormat)]) -> Option<String> {
    let (demand, gap) = match model.needs_zero_gap() {
        true => (", whose MIP gap must be set to 0 for this model", " -ratioGap 0"),
        false => ("", ""),
    };
    let ((mapping, _), models) = files.split_last()?;
    if model.is_block() {
        let mapping = shell_word(mapping);
        return Some(format!(
            "next, add your own objective and rows on pieces_1, bins_1 and so on, and solve:\n  \
             arcpack sol2patterns {mapping} SOLUTION"
        ));
    }
    let readable = models
        .iter()
        .map(|(path, _)| path)
        .filter(|path| matches!(ModelFormat::of(path), Some(ModelFormat::Lp | ModelFormat::Mps)));
    // Not every build of CBC reads gzipped files.
    let model = readable.min_by_key(|path| is_gzip(path))?;
    let remark =
        if is_gzip(model) { " (gunzip the model first, if yours reads no .gz)" } else { "" };
    let [model, mapping, solution] =
        [model, mapping, &with_ending(model, "sol")].map(|it| shell_word(it));
    Some(format!(
        "next, with CBC or any other solver{demand}{remark}:\n  cbc {model}{gap} -solve -solution {solution}\n  \
         arcpack sol2patterns {mapping} {solution}"
    ))
}
