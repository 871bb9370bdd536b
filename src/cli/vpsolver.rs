//! VPSolver's commands, with its own arguments.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::one_of;
use super::report_options::ReportOptions;
use crate::save::{Destination, FileKind, ModelFiles};
use crate::text::counted;
use crate::{
    DrawingFormat, Input, Instance, Loaded, Model, ModelFormat, ModelOptions, ReadOptions,
    ReportFormat, Result,
};

/// Stands where VPSolver prints its copyright, for scripts that count lines.
const BANNER: &str = concat!("arcpack ", env!("CARGO_PKG_VERSION"), ", in place of VPSolver\n");

/// Whether each of VPSolver's variable types is continuous.
const VTYPES: &[(&str, bool)] = &[("I", false), ("C", true)];

#[derive(clap::Subcommand)]
pub enum Command {
    /// As in VPSolver: build the graph of an instance
    #[command(allow_negative_numbers = true)]
    #[command(after_help = "Example:\n  arcpack vbp2afg cuts.vbp cuts.afg")]
    Vbp2afg {
        /// The instance: .vbp, .mvp or any other file that needs no options
        instance: PathBuf,
        /// The graph to write
        graph: PathBuf,
        /// VPSolver 3 has only this one
        #[arg(value_parser = ["-3"])]
        method: Option<String>,
        /// 1 allows one piece of each item in a bin, and 0 any number [default: -1, as in the file]
        binary: Option<i64>,
        /// Integer or continuous variables [default: as in the file]
        #[arg(value_parser = one_of(VTYPES))]
        vtype: Option<bool>,
    },
    /// As in VPSolver: write the LP model of a graph
    #[command(after_help = "Example:\n  arcpack afg2lp cuts.afg cuts.lp")]
    Afg2lp(GraphConversion),
    /// As in VPSolver: write the fixed MPS model of a graph
    #[command(after_help = "Example:\n  arcpack afg2mps cuts.afg cuts.mps")]
    Afg2mps(GraphConversion),
    /// As in VPSolver: write the AMPL model and data of a graph
    #[command(after_help = "Example:\n  arcpack afg2ampl cuts.afg cuts.mod cuts.dat")]
    Afg2ampl {
        #[command(flatten)]
        conversion: GraphConversion,
        /// The data file to write
        data: PathBuf,
    },
    /// As in VPSolver: draw a small graph
    #[command(after_help = "Example:\n  arcpack afg2svg cuts.afg cuts.svg")]
    Afg2svg {
        /// The graph, from either program
        graph: PathBuf,
        /// The picture to write [default: the graph's name with .svg]
        picture: Option<PathBuf>,
    },
    /// As in VPSolver: print the patterns of a solution
    #[command(allow_negative_numbers = true)]
    #[command(after_help = "Example:\n  arcpack vbpsol cuts.afg cuts.sol 0 1")]
    Vbpsol {
        /// The graph, from either program
        graph: PathBuf,
        /// Pairs of name and value, or any solver's solution file
        solution: PathBuf,
        /// 1 also lists the items
        #[arg(default_value_t = 0)]
        print_instance: i64,
        /// 1 also prints the PYSOL= line that VPSolver's Python package reads
        #[arg(default_value_t = 0)]
        pyout: i64,
    },
}

#[derive(clap::Args)]
#[command(about = None)]
pub struct GraphConversion {
    /// The graph, from either program
    graph: PathBuf,
    /// The model to write
    model: PathBuf,
}

pub fn run(command: Command, console: &Console) -> Result<()> {
    match command {
        Command::Vbp2afg { instance: path, graph, method: _, binary, vtype } => {
            let graph = [Destination::named(graph, FileKind::Model(ModelFormat::Mapping))];
            console.check(&graph, &[&path])?;
            let (input, options) = (Input::path(&path), ReadOptions::default());
            let Loaded { mut instance, notices, .. } =
                console.read(|control| Instance::load(input, None, &options, control))?;
            notices.iter().for_each(|notice| console.notice(notice));
            instance.warnings.iter().for_each(|warning| console.warn(warning));
            if let Some(binary @ 0..) = binary {
                instance.binary = binary > 0;
            }
            if let Some(continuous) = vtype {
                instance.directives.continuous = continuous;
            }
            build(&instance, &graph, console).map_err(|error| error.in_file(path.display()))
        }
        Command::Afg2lp(it) => convert(&it.graph, &[(&it.model, ModelFormat::Lp)], console),
        Command::Afg2mps(it) => convert(&it.graph, &[(&it.model, ModelFormat::FixedMps)], console),
        Command::Afg2ampl { conversion: GraphConversion { graph, model }, data } => {
            let files = [(&*model, ModelFormat::AmplModel), (&*data, ModelFormat::AmplData)];
            convert(&graph, &files, console)
        }
        Command::Afg2svg { graph, picture } => {
            let kind = FileKind::Drawing(DrawingFormat::Svg);
            let picture = [match picture {
                Some(path) => Destination::named(path, kind),
                None => Destination::implied(graph.with_extension("svg"), kind),
            }];
            console.check(&picture, &[&graph])?;
            let model = console.work(|control| Model::open(&graph, control))?;
            console.emit(picture.first(), model.draw(DrawingFormat::Svg)?)
        }
        Command::Vbpsol { graph, solution, print_instance, pyout } => {
            print_solution(&graph, &solution, print_instance != 0, pyout != 0, console)
        }
    }
}

fn build(instance: &Instance, graph: &[Destination], console: &Console) -> Result<()> {
    let model = console.work(|control| {
        let model = Model::compile(instance, &ModelOptions::default(), control)?;
        ModelFiles::write(&model, graph, console.settings.force, control)?.commit(control)?;
        Ok(model)
    })?;
    if let Some(last) = model.stages().last() {
        let seconds = console.seconds();
        let (nodes, arcs) = (counted(last.vertices, "node"), counted(last.arcs, "arc"));
        console.say(format_args!("built a graph of {nodes} and {arcs} in {seconds:.2} s"));
    }
    Ok(())
}

fn convert(graph: &Path, files: &[(&Path, ModelFormat)], console: &Console) -> Result<()> {
    let named = |&(path, format)| Destination::named(path, FileKind::Model(format));
    let outputs: Vec<Destination> = files.iter().map(named).collect();
    console.check(&outputs, &[graph])?;
    console.work(|control| {
        let model = Model::open(graph, control)?;
        ModelFiles::write(&model, &outputs, console.settings.force, control)?
            .commit(control)
            .map(drop)
    })
}

fn print_solution(
    graph: &Path,
    solution: &Path,
    print_instance: bool,
    pyout: bool,
    console: &Console,
) -> Result<()> {
    let (model, packing) = console.work(|control| {
        let model = Model::open(graph, control)?;
        let packing = model.decode_as_vpsolver(solution, control)?;
        Ok((model, packing))
    })?;
    let instance = model.instance();
    instance.warnings.iter().for_each(|warning| console.warn(warning));
    console.emit(None, BANNER)?;
    let report = ReportOptions::of_format(ReportFormat::Vpsolver);
    report.emit(&packing, instance, console)?;
    if print_instance {
        console.emit(None, instance.vpsolver_listing())?;
    }
    if pyout {
        console.emit(None, packing.vpsolver_pysol(instance))?;
    }
    Ok(())
}
