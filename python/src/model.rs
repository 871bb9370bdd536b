//! Models: their files, their matrix and arcs as arrays, and the decoding of solutions.

use std::path::PathBuf;

use arcpack::internal::{Destination, FileKind, ModelFiles, SolutionFile, Verdict};
use arcpack::{ArcKind, DrawingFormat, Error, Inspection, ModelFormat, StartFormat};
use pyo3::prelude::*;

use crate::convert::{Raise, one_of, to_json};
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

/// Stands in an array of positions where there is none.
const NONE: i32 = -1;

/// The machine's bytes of an array of 32-bit integers or of doubles, which Python gets as `bytes`.
type Array = Vec<u8>;

/// The columns in compressed sparse form: costs, upper bounds, starts, rows and values.
type SparseColumns = (Array, Array, Array, Array, Array);

#[pyclass(frozen, module = "arcpack._native")]
pub struct Model(pub arcpack::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(py: Python, path: PathBuf, limits: Limits) -> PyResult<Self> {
        limits.run(py, |control| arcpack::Model::open(path, control).map(Self))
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

    /// Writes each path in the format that its ending, given beside it, names.
    fn save(
        &self,
        py: Python,
        files: Vec<(PathBuf, String)>,
        mps: &str,
        inputs: Vec<PathBuf>,
        force: bool,
        limits: Limits,
    ) -> PyResult<()> {
        let mps = one_of("kind of MPS", mps, MPS_KINDS)?;
        let destination = |(path, ending): (PathBuf, String)| {
            let format = one_of("file's ending", &ending, MODEL_FORMATS)?;
            let format = if format == ModelFormat::Mps { mps } else { format };
            Ok(Destination::named(path, FileKind::Model(format)))
        };
        let outputs: Vec<_> = files.into_iter().map(destination).collect::<PyResult<_>>()?;
        crate::files::check(&outputs, &inputs, force)?;
        limits.run(py, |control| {
            ModelFiles::write(&self.0, &outputs, force, control)?.commit(control).map(drop)
        })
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

    /// Per row its name, and its lower and its upper bound.
    fn rows(&self, py: Python) -> (Vec<String>, Array, Array) {
        py.detach(|| {
            let (mut names, mut lower, mut upper) = (Vec::new(), Array::new(), Array::new());
            for row in self.0.constraints() {
                names.push(row.name);
                lower.extend(row.lower.map_or(f64::NEG_INFINITY, |it| it as f64).to_ne_bytes());
                upper.extend(row.upper.map_or(f64::INFINITY, |it| it as f64).to_ne_bytes());
            }
            (names, lower, upper)
        })
    }

    fn is_integer(&self) -> bool {
        self.0.variables().all(|variable| variable.integer)
    }

    fn columns(&self, py: Python) -> PyResult<SparseColumns> {
        py.detach(|| self.sparse_columns()).or_raise()
    }

    /// Per arc its tail, head, item, option and bin type; `None` if there is no graph.
    fn arcs(&self, py: Python) -> Option<[Array; 5]> {
        py.detach(|| {
            let mut arrays: [Array; 5] = Default::default();
            for arc in self.0.arcs()? {
                let [item, option, bin] = match arc.kind {
                    ArcKind::Piece { item, option } => [item as i32, option as i32, NONE],
                    ArcKind::Feedback { bin } => [NONE, NONE, bin as i32],
                    _ => [NONE; 3],
                };
                let numbers = [arc.tail as i32, arc.head as i32, item, option, bin];
                arrays.iter_mut().zip(numbers).for_each(|(to, it)| to.extend(it.to_ne_bytes()));
            }
            Some(arrays)
        })
    }

    /// The packing that `values` stand for, which are the bytes of one double per column.
    fn decode_values(&self, py: Python, values: &[u8]) -> PyResult<String> {
        py.detach(|| {
            let values: Vec<f64> =
                values.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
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
        limits.run(py, |control| {
            let file = match &solution {
                Source::Content(_, content) => SolutionFile::Content(content),
                Source::Path(path) => SolutionFile::Path(path),
            };
            let Verdict { packing, notices, .. } = Verdict::of(&self.0, file, control);
            Ok((to_json(&packing?), notices.iter().map(spelled).collect()))
        })
    }
}

impl Model {
    fn sparse_columns(&self) -> arcpack::Result<SparseColumns> {
        let (mut costs, mut uppers, mut starts, mut rows, mut values) = SparseColumns::default();
        let mut entries = self.0.coefficients().peekable();
        let mut count = 0i32;
        starts.extend(count.to_ne_bytes());
        for (column, variable) in self.0.variables().enumerate() {
            costs.extend(nearest_float(variable.cost).to_ne_bytes());
            uppers.extend(variable.upper.map_or(f64::INFINITY, |it| it as f64).to_ne_bytes());
            while let Some(entry) = entries.next_if(|entry| entry.column == column) {
                rows.extend((entry.row as i32).to_ne_bytes());
                values.extend((entry.value as f64).to_ne_bytes());
                count = count.checked_add(1).ok_or_else(|| {
                    Error::limit("the matrix has too many entries for 32-bit indices")
                        .help("write the model to a file")
                })?;
            }
            starts.extend(count.to_ne_bytes());
        }
        Ok((costs, uppers, starts, rows, values))
    }
}

/// The float that a solver would read from the model's file.
fn nearest_float(number: arcpack::Decimal) -> f64 {
    if number.is_zero() { 0.0 } else { number.to_string().parse().expect("a decimal number") }
}
