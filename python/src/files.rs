//! Writing files, under the library's rule for what may be replaced.

use std::path::{Path, PathBuf};

use arcpack::internal::{Destination, FileKind, check_outputs, save_text};
use arcpack::{DrawingFormat, InputFormat, ReportFormat, StartFormat};
use pyo3::prelude::*;

use crate::convert::{Raise, one_of};

/// What a text may be. All starts take the same endings, and so do both kinds of SVG.
const KINDS: &[(&str, FileKind)] = &[
    ("toml", FileKind::Instance(InputFormat::Toml)),
    ("vbp", FileKind::Instance(InputFormat::Vbp)),
    ("mvp", FileKind::Instance(InputFormat::Mvp)),
    ("text", FileKind::Report(ReportFormat::Text)),
    ("json", FileKind::Report(ReportFormat::Json)),
    ("csv", FileKind::Report(ReportFormat::Csv)),
    ("svg", FileKind::Report(ReportFormat::Svg)),
    ("html", FileKind::Report(ReportFormat::Html)),
    ("vpsolver", FileKind::Report(ReportFormat::Vpsolver)),
    ("dot", FileKind::Drawing(DrawingFormat::Dot)),
    ("start", FileKind::Start(StartFormat::Pairs)),
    ("stock", FileKind::StockList),
];

/// Writes a file whole or not at all. It never replaces one of `inputs`.
#[pyfunction]
pub fn write(
    py: Python,
    path: PathBuf,
    kind: &str,
    text: &str,
    inputs: Vec<PathBuf>,
    force: bool,
) -> PyResult<()> {
    let output = [Destination::named(path, one_of("format", kind, KINDS)?)];
    check(&output, &inputs, force)?;
    py.detach(|| save_text(&output[0], text.as_bytes(), force)).or_raise()
}

pub fn check(outputs: &[Destination], inputs: &[PathBuf], force: bool) -> PyResult<()> {
    let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    check_outputs(outputs, &inputs, force).or_raise()
}
