//! Models: their files, their matrix and arcs as arrays, and the decoding of solutions.

use std::path::PathBuf;

use arcpack::internal::{Destination, FileKind, ModelFiles, SolutionFile, Verdict};
use arcpack::{
    Control, DrawingFormat, Error, Inspection, ModelFormat, PriorityFormat, StartFormat,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{self, Array, Rows, SparseColumns};
use crate::convert::{Raise, from_json, one_of, to_json};
use crate::instance::{Instance, Source};
use crate::options::spelled;
use crate::work::Limits;

const MODEL_FORMATS: &[(&str, ModelFormat)] = &[
    ("lp", ModelFormat::Lp),
    ("mps", ModelFormat::Mps),
    ("afg", ModelFormat::Mapping),
    ("mod", ModelFormat::AmplModel),
    ("dat", ModelFormat::AmplData),
];

const MPS_KINDS: &[(&str, ModelFormat)] = &[
    ("free", ModelFormat::Mps),
    ("fixed", ModelFormat::FixedMps),
    ("marked", ModelFormat::MarkedMps),
];

const DRAWING_FORMATS: &[(&str, DrawingFormat)] =
    &[("svg", DrawingFormat::Svg), ("dot", DrawingFormat::Dot)];

#[pyclass(frozen, module = "arcpack._native")]
pub struct Model(pub arcpack::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(
        py: Python,
        mapping: Source,
        start: Option<Vec<(usize, u64)>>,
        limits: Limits,
    ) -> PyResult<Self> {
        let mut model = limits.run(py, |control| open(mapping, control))?;
        if model.is_block() {
            return Err(Error::usage("this is a block").help("read_block reads it")).or_raise();
        }
        if let Some(values) = start {
            arcpack::internal::restore_start(&mut model, values);
        }
        Ok(Self(model))
    }

    fn mapping(&self, py: Python, limits: Limits) -> PyResult<Vec<u8>> {
        limits.run(py, |control| mapping(&self.0, control))
    }

    fn instance(&self) -> Instance {
        Instance(self.0.instance().clone())
    }

    fn shape(&self) -> (usize, usize) {
        (self.0.row_count(), self.0.column_count())
    }

    fn inspect(&self, py: Python) -> String {
        py.detach(|| Inspection::of_model(&self.0).json())
    }

    fn save(&self, py: Python, files: Files, limits: Limits) -> PyResult<()> {
        files.save(py, &self.0, &limits)
    }

    fn save_legend(
        &self,
        py: Python,
        path: PathBuf,
        inputs: Vec<PathBuf>,
        force: bool,
        limits: Limits,
    ) -> PyResult<()> {
        let output = Destination::named(path, FileKind::Model(ModelFormat::Legend));
        write(py, &self.0, &[output], &inputs, force, &limits)
    }

    /// Writes them for `solver`, or else for the one that the ending of `path` suggests.
    fn save_priorities(
        &self,
        py: Python,
        path: PathBuf,
        solver: Option<&str>,
        inputs: Vec<PathBuf>,
        force: bool,
        limits: Limits,
    ) -> PyResult<()> {
        let format = match solver {
            Some(solver) => one_of("solver", solver, PriorityFormat::NAMES)?,
            None => PriorityFormat::of(&path),
        };
        let output = Destination::named(path, FileKind::Model(ModelFormat::Priorities(format)));
        write(py, &self.0, &[output], &inputs, force, &limits)
    }

    fn legend<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        crate::legend::columns(py, &self.0)
    }

    /// The names of the columns, if they are readable ones.
    fn readable_names(&self, py: Python) -> Option<Vec<String>> {
        let name = |column| self.0.column_name(column).to_string();
        py.detach(|| (name(0) != "X0").then(|| (0..self.0.column_count()).map(name).collect()))
    }

    /// The bytes of one double per column.
    fn encode(&self, py: Python, packing: &str) -> PyResult<Vec<u8>> {
        let packing = from_json(packing)?;
        let values = py.detach(|| self.0.encode(&packing)).or_raise()?;
        Ok(values.into_iter().flat_map(f64::to_ne_bytes).collect())
    }

    fn draw(&self, py: Python, format: &str) -> PyResult<String> {
        let format = one_of("file's ending", format, DRAWING_FORMATS)?;
        py.detach(|| self.0.draw(format)).or_raise()
    }

    /// The text of a MIP start for `solver`, or else for the one that the ending of `path` suggests.
    fn start_file(&self, py: Python, path: PathBuf, solver: Option<&str>) -> PyResult<String> {
        let format = match solver {
            Some(solver) => one_of("solver", solver, StartFormat::NAMES)?,
            None => StartFormat::of(&path),
        };
        py.detach(|| self.0.start_file(format)).or_raise()
    }

    fn start_values(&self) -> Option<Vec<(usize, u64)>> {
        self.0.start_values().map(<[_]>::to_vec)
    }

    fn rows(&self, py: Python) -> Rows {
        py.detach(|| arrays::rows(self.0.constraints()))
    }

    fn is_integer(&self) -> bool {
        self.0.variables().all(|variable| variable.integer)
    }

    fn columns(&self, py: Python) -> PyResult<SparseColumns> {
        py.detach(|| arrays::columns(self.0.variables(), self.0.coefficients())).or_raise()
    }

    /// Per arc its tail, head, item, option and bin type; `None` if there is no graph.
    fn arcs(&self, py: Python) -> Option<[Array; 5]> {
        py.detach(|| self.0.arcs().map(arrays::arcs))
    }

    /// The packing that `values` stand for, which are the bytes of one double per column.
    fn decode_values(&self, py: Python, values: &[u8]) -> PyResult<String> {
        py.detach(|| {
            let values = arrays::doubles(values);
            self.0.decode_values(&values).map(|packing| to_json(&packing))
        })
        .or_raise()
    }

    /// The packing in a solution file, and the doubts about that file.
    fn decode_file(
        &self,
        py: Python,
        solution: Source,
        limits: Limits,
    ) -> PyResult<(String, Vec<String>)> {
        limits.run(py, |control| decode_file(&self.0, solution, control))
    }
}

/// Paths with their endings, the kind of MPS, the files never to replace, and `force`.
#[derive(FromPyObject)]
pub struct Files(Vec<(PathBuf, String)>, String, Vec<PathBuf>, bool);

impl Files {
    /// Writes each path in the format that its ending, given beside it, names.
    pub fn save(self, py: Python, model: &arcpack::Model, limits: &Limits) -> PyResult<()> {
        let Self(files, mps, inputs, force) = self;
        let mps = one_of("kind of MPS", &mps, MPS_KINDS)?;
        let destination = |(path, ending): (PathBuf, String)| {
            let format = one_of("file's ending", &ending, MODEL_FORMATS)?;
            let format = if format == ModelFormat::Mps { mps } else { format };
            Ok(Destination::named(path, FileKind::Model(format)))
        };
        let outputs: Vec<_> = files.into_iter().map(destination).collect::<PyResult<_>>()?;
        write(py, model, &outputs, &inputs, force, limits)
    }
}

fn write(
    py: Python,
    model: &arcpack::Model,
    outputs: &[Destination],
    inputs: &[PathBuf],
    force: bool,
    limits: &Limits,
) -> PyResult<()> {
    crate::files::check(outputs, inputs, force)?;
    limits.run(py, |control| {
        ModelFiles::write(model, outputs, force, control)?.commit(control).map(drop)
    })
}

pub fn open(mapping: Source, control: &Control) -> arcpack::Result<arcpack::Model> {
    match mapping {
        Source::Content(name, content) => arcpack::Model::from_mapping(&name, &content, control),
        Source::Path(path) => arcpack::Model::open(path, control),
    }
}

/// The content of the mapping file, which is also what is pickled.
pub fn mapping(model: &arcpack::Model, control: &Control) -> arcpack::Result<Vec<u8>> {
    let mut content = Vec::new();
    model.write(ModelFormat::Mapping, &mut content, control).map(|()| content)
}

pub fn decode_file(
    model: &arcpack::Model,
    solution: Source,
    control: &Control,
) -> arcpack::Result<(String, Vec<String>)> {
    let file = match &solution {
        Source::Content(_, content) => SolutionFile::Content(content),
        Source::Path(path) => SolutionFile::Path(path),
    };
    let Verdict { packing, notices, .. } = Verdict::of(model, file, control).with_lp_bound(model);
    Ok((to_json(&packing?), notices.iter().map(spelled).collect()))
}
