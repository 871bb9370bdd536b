//! Where an output goes, and whether that name suits its format.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::{content_of, refusal};
use crate::error::{Error, Result};
use crate::formats::stock::is_stock_list;
use crate::io::name::ending;
use crate::model::{ModelFormat, PriorityFormat, StartFormat};
use crate::options::InputFormat;
use crate::report::{DrawingFormat, ReportFormat};

/// Endings that say no more than that a file is text.
const PLAIN: [&str; 6] = ["", "txt", "text", "log", "out", "lst"];
/// Formats of optimisation, which `mime_guess` does not know.
const OF_THE_FIELD: [&str; 11] =
    ["lp", "mps", "afg", "vbp", "mvp", "bpp", "csp", "bppc", "col", "mst", "slx"];
/// How much of an existing file is read to tell what it is.
const OPENING_BYTES: u64 = 1 << 16;

/// What an output holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// A model, or its mapping file, legend or priorities.
    Model(ModelFormat),
    /// A MIP start.
    Start(StartFormat),
    /// An instance.
    Instance(InputFormat),
    /// A plan, or an archive's results.
    Report(ReportFormat),
    /// A study's table for LaTeX.
    Latex,
    /// A study's table in Markdown.
    Markdown,
    /// A picture of a graph.
    Drawing(DrawingFormat),
    /// The stock that is left after a job.
    StockList,
}

/// A file to write, or standard output for `-`.
#[derive(Clone, Debug)]
pub struct Destination {
    pub(crate) path: PathBuf,
    pub(crate) kind: FileKind,
    /// Whether the user gave this name. If not, arcpack chose it.
    pub(crate) is_named: bool,
}

impl FileKind {
    /// What messages call it, and the endings that name it, the usual one first.
    fn names(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Model(ModelFormat::Lp) => ("an LP model", &["lp"]),
            Self::Model(ModelFormat::Mps | ModelFormat::FixedMps | ModelFormat::MarkedMps) => {
                ("an MPS model", &["mps"])
            }
            Self::Model(ModelFormat::Mapping) => ("a mapping file", &["afg"]),
            Self::Model(ModelFormat::AmplModel) => ("an AMPL model", &["mod"]),
            Self::Model(ModelFormat::AmplData) => ("AMPL data", &["dat"]),
            Self::Model(ModelFormat::Legend) => ("a legend", &["csv"]),
            Self::Model(ModelFormat::Priorities(format)) => match format {
                PriorityFormat::Gurobi | PriorityFormat::Cplex => ("an ORD file", &["ord"]),
                PriorityFormat::Cbc => ("priorities for CBC", &["csv"]),
                PriorityFormat::Xpress => ("directives for Xpress", &["dir"]),
            },
            Self::Start(_) => ("a MIP start", &["mst", "sol", "xml", "cbc", "slx"]),
            Self::Instance(InputFormat::Vbp) => ("a .vbp instance", &["vbp"]),
            Self::Instance(InputFormat::Mvp) => ("an .mvp instance", &["mvp"]),
            Self::Instance(_) => ("TOML", &["toml"]),
            Self::Report(ReportFormat::Text | ReportFormat::Vpsolver) => ("plain text", &["txt"]),
            Self::Report(ReportFormat::Json) => ("JSON", &["json"]),
            Self::Report(ReportFormat::Csv) | Self::StockList => ("CSV", &["csv"]),
            Self::Report(ReportFormat::Html) => ("HTML", &["html", "htm"]),
            Self::Report(ReportFormat::Svg) | Self::Drawing(DrawingFormat::Svg) => {
                ("SVG", &["svg"])
            }
            Self::Latex => ("LaTeX", &["tex"]),
            Self::Markdown => ("Markdown", &["md"]),
            Self::Drawing(DrawingFormat::Dot) => ("a Graphviz graph", &["dot", "gv"]),
        }
    }
}

impl Destination {
    /// An output whose name the user gave.
    pub fn named(path: impl AsRef<Path>, kind: FileKind) -> Self {
        Self { path: path.as_ref().into(), kind, is_named: true }
    }

    /// An output whose name arcpack chose.
    #[cfg(feature = "cli")]
    pub(crate) fn implied(path: impl AsRef<Path>, kind: FileKind) -> Self {
        Self { is_named: false, ..Self::named(path, kind) }
    }

    /// Refuses an ending that names another format than the one that is written.
    pub(super) fn ensure_ending_fits(&self) -> Result<()> {
        let (ending, (format, own)) = (&*ending(&self.path), self.kind.names());
        let names_a_format = !PLAIN.contains(&ending)
            && (OF_THE_FIELD.contains(&ending) || !mime_guess::from_ext(ending).is_empty());
        // Among the formats of one subcommand, the option `format` may overrule the ending.
        let is_overruled = match self.kind {
            FileKind::Report(_) => ["json", "csv", "svg", "html"].contains(&ending),
            FileKind::Drawing(_) => ["svg", "dot"].contains(&ending),
            _ => false,
        };
        if own.contains(&ending) || is_overruled || !names_a_format {
            return Ok(());
        }
        let name = self.path.display();
        let error =
            Error::usage(format!("{name} would hold {format}, but .{ending} is another format"));
        Err(error.help(match self.kind {
            FileKind::Report(ReportFormat::Text) => {
                "a report ends in .txt, .html, .svg, .json or .csv; spreadsheets open the last"
                    .into()
            }
            FileKind::Start(_) if ending == "json" => {
                "end the name in .mst; to start from a JSON report, give that with --start-from"
                    .into()
            }
            _ => format!("end the name in .{}", own[0]),
        }))
    }

    /// Refuses an existing file whose content shows that the user did not mean it.
    pub(super) fn ensure_same_format(&self) -> Result<()> {
        let mut opening = Vec::new();
        // What cannot be read is judged by as much as can.
        let _ =
            content_of(&self.path).and_then(|it| it.take(OPENING_BYTES).read_to_end(&mut opening));
        let has_own_ending = self.kind.names().1.contains(&&*ending(&self.path));
        let reason = match self.kind {
            FileKind::StockList if !is_stock_list(&opening) => {
                "it is no stock list that arcpack wrote"
            }
            _ if !has_own_ending && opening.contains(&0) => "it is a binary file",
            _ => return Ok(()),
        };
        Err(refusal(&self.path, reason, "give the output another name"))
    }
}
