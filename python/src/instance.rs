//! Instances: reading, solving, compiling, and the reports of their packings.

use std::path::PathBuf;

use arcpack::{
    CellValue, Decimal, Input, InputFormat, Inspection, ModelFormat, Packing, Placement,
    ReadOptions, Relaxation, ReportFormat, Unit,
};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::block::Block;
use crate::convert::{Raise, from_json, one_of, to_json};
use crate::model::Model;
use crate::options::spelled;
use crate::work::Limits;

const INSTANCE_FORMATS: &[(&str, InputFormat)] =
    &[("toml", InputFormat::Toml), ("vbp", InputFormat::Vbp), ("mvp", InputFormat::Mvp)];

const REPORT_FORMATS: &[(&str, ReportFormat)] = &[
    ("text", ReportFormat::Text),
    ("json", ReportFormat::Json),
    ("csv", ReportFormat::Csv),
    ("svg", ReportFormat::Svg),
    ("html", ReportFormat::Html),
];

type Searched = (Option<String>, Option<Py<PyBaseException>>);

/// A file to read: its name and content, or its path.
#[derive(FromPyObject)]
pub enum Source {
    Content(String, PyBackedBytes),
    Path(PathBuf),
}

/// A file, or the name and the rows of a table.
#[derive(FromPyObject)]
pub enum FileOrTable {
    File(Source),
    Table(String, Vec<Vec<Option<Cell>>>),
}

/// A cell of a table. A number or a date is the name of its type, and its text.
#[derive(FromPyObject)]
pub enum Cell {
    Typed(String, String),
    Text(String),
    Boolean(bool),
}

impl Cell {
    /// A number with too many digits stays a text, which the reader refuses with its place.
    fn value(self) -> CellValue {
        match self {
            Self::Typed(kind, text) if kind == "date" => CellValue::Date(text),
            Self::Typed(_, text) => {
                Decimal::from_str_exact(&text).map_or(CellValue::Text(text), CellValue::Number)
            }
            Self::Text(text) => CellValue::Text(text),
            Self::Boolean(truth) => CellValue::Boolean(truth),
        }
    }
}

impl FileOrTable {
    fn input(self) -> Input {
        match self {
            Self::File(Source::Content(name, content)) => Input::bytes(name, content.to_vec()),
            Self::Table(name, rows) => {
                let value = |cell: Option<Cell>| cell.map_or(CellValue::Empty, Cell::value);
                let values = |row: Vec<_>| row.into_iter().map(value).collect();
                Input::table(name, rows.into_iter().map(values).collect())
            }
            Self::File(Source::Path(path)) => Input::path(path),
        }
    }
}

/// A bin type, a number of bins, and what each holds as item, option and copies.
type GivenPattern = (usize, u64, Vec<(usize, usize, u64)>);

#[pyclass(frozen, module = "arcpack._native")]
pub struct Instance(pub arcpack::Instance);

#[pymethods]
impl Instance {
    #[new]
    fn new(py: Python, json: &str) -> PyResult<Self> {
        py.detach(|| from_json(json).map(Self))
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.json(),)
    }

    /// Reads a file, and gives the notices too. A mapping file gives its model's instance.
    #[staticmethod]
    fn load(
        py: Python,
        items: FileOrTable,
        bins: Option<FileOrTable>,
        options: Vec<(String, String)>,
        limits: Limits,
    ) -> PyResult<(Self, Vec<String>)> {
        let options = read_options(&options)?;
        let is_mapping = |path: &PathBuf| {
            options.input_format.is_none() && ModelFormat::of(path) == Some(ModelFormat::Mapping)
        };
        limits.run(py, |control| match (items, bins) {
            (FileOrTable::File(Source::Path(path)), None) if is_mapping(&path) => {
                let instance = arcpack::Model::open(&path, control)?.instance().clone();
                Ok((Self(options.apply(instance, &path.to_string_lossy())?), Vec::new()))
            }
            (items, bins) => {
                let (items, bins) = (items.input(), bins.map(FileOrTable::input));
                let loaded = arcpack::Instance::load(items, bins, &options, control)?;
                Ok((Self(loaded.instance), loaded.notices.iter().map(spelled).collect()))
            }
        })
    }

    /// Every instance of a file, each between its name and its notices.
    #[staticmethod]
    fn load_all(
        py: Python,
        file: Source,
        options: Vec<(String, String)>,
        limits: Limits,
    ) -> PyResult<Vec<(String, Self, Vec<String>)>> {
        let (input, options) = (FileOrTable::File(file).input(), read_options(&options)?);
        let all =
            limits.run(py, |control| arcpack::Instance::load_all(input, &options, control))?;
        let parts = |(name, it): (String, arcpack::Loaded)| {
            (name, Self(it.instance), it.notices.iter().map(spelled).collect())
        };
        Ok(all.into_iter().map(parts).collect())
    }

    fn check(&self, py: Python) -> PyResult<()> {
        py.detach(|| self.0.check()).or_raise()
    }

    /// Raises its warnings as questions, if it has any.
    fn ensure_no_doubt(&self) -> PyResult<()> {
        let doubts = &self.0.warnings;
        if doubts.is_empty() { Ok(()) } else { Err(arcpack::Error::asking(doubts)).or_raise() }
    }

    /// The same with its values restated, if its lengths have left the `declared` unit.
    fn settle_units(&self, declared: &str) -> PyResult<Self> {
        let (mut instance, declared) = (self.0.clone(), declared.parse::<Unit>().or_raise()?);
        arcpack::internal::restate_values(&mut instance, declared).or_raise()?;
        Ok(Self(instance))
    }

    fn json(&self) -> String {
        to_json(&self.0)
    }

    /// Per dimension, the symbol of the unit that its numbers count.
    fn symbols(&self) -> Vec<&'static str> {
        self.0.units.iter().map(|unit| unit.symbol()).collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(spelled).collect()
    }

    /// The text of an instance file, and notices of what that leaves out.
    fn text(&self, py: Python, format: &str) -> PyResult<(String, Vec<String>)> {
        let format = one_of("file's ending", format, INSTANCE_FORMATS)?;
        py.detach(|| self.0.to_text(format)).or_raise()
    }

    fn inspect(&self, py: Python, limits: Limits) -> PyResult<String> {
        limits.run(py, |control| Ok(Inspection::of_instance(&self.0, control)?.json()))
    }

    /// The packing, or else the exception of a signal that stopped the search, or both.
    fn solve(&self, py: Python, limits: Limits) -> PyResult<Searched> {
        let (packing, raised) = limits.run_until_signal(py, |it| arcpack::solve(&self.0, it))?;
        let packing = if raised.is_some() { packing.ok() } else { Some(packing.or_raise()?) };
        Ok((packing.as_ref().map(to_json), raised.map(|it| it.into_value(py))))
    }

    fn block(&self, py: Python, reduce: bool, limits: Limits) -> PyResult<Block> {
        let mut options = arcpack::ModelOptions::default();
        options.reduce = reduce;
        limits.run(py, |control| self.0.block(&options, control).map(Block))
    }

    fn relax(&self, py: Python, limits: Limits) -> PyResult<String> {
        limits.run(py, |control| Ok(to_json(&arcpack::relax(&self.0, control)?)))
    }

    fn report_relaxation(&self, relaxation: &str, format: &str) -> PyResult<String> {
        let relaxation: Relaxation = from_json(relaxation)?;
        let is_json = one_of("report's format", format, &[("text", false), ("json", true)])?;
        Ok(if is_json { relaxation.json(&self.0) } else { relaxation.text(&self.0) })
    }

    /// With a packing as its `start`, if one is given.
    fn compile(
        &self,
        py: Python,
        given: Vec<(String, String)>,
        start: Option<&str>,
        limits: Limits,
    ) -> PyResult<Model> {
        let mut options = arcpack::ModelOptions::default();
        given.iter().try_for_each(|(name, value)| options.set(name, value)).or_raise()?;
        let start: Option<Packing> = start.map(from_json).transpose()?;
        let model = limits.run(py, |control| match &start {
            Some(start) => arcpack::Model::compile_with_start(&self.0, &options, start, control),
            None => arcpack::Model::compile(&self.0, &options, control),
        });
        model.map(Model)
    }

    /// The checked packing of a caller's `patterns`.
    fn packing(&self, patterns: Vec<GivenPattern>) -> PyResult<String> {
        let patterns = patterns.into_iter().map(|(bin, count, pieces)| {
            let placement = |(item, option, copies)| Placement::new(item, option, copies);
            (bin, count, pieces.into_iter().map(placement).collect())
        });
        Ok(to_json(&Packing::new(&self.0, patterns).or_raise()?))
    }

    fn read_packing(&self, path: PathBuf) -> PyResult<String> {
        Ok(to_json(&Packing::open(&self.0, path).or_raise()?))
    }

    fn packing_of_report(&self, report: &str) -> PyResult<String> {
        Ok(to_json(&Packing::from_report(&self.0, report).or_raise()?))
    }

    fn report(&self, py: Python, packing: &str, format: &str) -> PyResult<String> {
        let format = one_of("report's format", format, REPORT_FORMATS)?;
        py.detach(|| Ok(from_json::<Packing>(packing)?.report(&self.0, format)))
    }

    fn stock_after(&self, packing: &str) -> PyResult<String> {
        Ok(to_json(&from_json::<Packing>(packing)?.stock_after(&self.0)))
    }

    fn stock_list(&self, packing: &str) -> PyResult<String> {
        Ok(from_json::<Packing>(packing)?.stock_list(&self.0))
    }

    /// Per pattern, its leftover; for a sheet, the area of the largest.
    fn leftovers(&self, packing: &str) -> PyResult<Vec<String>> {
        let patterns = from_json::<Packing>(packing)?.patterns;
        let leftover = |pattern: &arcpack::Pattern| match pattern.cutting_plan(&self.0) {
            Some(plan) => plan.leftovers.first().map(arcpack::Rectangle::area).unwrap_or_default(),
            None => pattern.leftover(&self.0),
        };
        Ok(patterns.iter().map(|pattern| leftover(pattern).to_string()).collect())
    }
}

/// The columns of each list with their roles, as JSON.
#[pyfunction]
pub fn column_roles(
    py: Python,
    items: FileOrTable,
    bins: Option<FileOrTable>,
    options: Vec<(String, String)>,
    limits: Limits,
) -> PyResult<String> {
    let (items, bins, options) =
        (items.input(), bins.map(FileOrTable::input), read_options(&options)?);
    limits.run(py, |control| {
        Ok(to_json(&arcpack::Instance::preview(items, bins, &options, control)?.lists))
    })
}

/// One dimension's amounts as plain numbers, `sizes` and then `others`, and the unit of those.
#[pyfunction]
pub fn count_in_one_unit(
    dimension: Option<&str>,
    declared: String,
    sizes: Vec<String>,
    others: Vec<String>,
) -> PyResult<(String, Vec<String>)> {
    let declared: Unit = from_json(&to_json(&declared))?;
    let [sizes, others]: [Vec<&str>; 2] =
        [&sizes, &others].map(|texts| texts.iter().map(String::as_str).collect());
    let (unit, numbers) = Unit::count_all(dimension, declared, &sizes, &others).or_raise()?;
    Ok((unit.to_string(), numbers.iter().map(Decimal::to_string).collect()))
}

/// The length and the width in `2440x1220`, each with its unit; `None` for any other text.
#[pyfunction]
pub fn sides_of_a_sheet(text: &str) -> Option<[String; 2]> {
    arcpack::internal::sides_of_a_sheet(text)
}

fn read_options(pairs: &[(String, String)]) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    pairs.iter().try_for_each(|(name, value)| options.set(name, value)).or_raise()?;
    Ok(options)
}
