//! Blocks: their matrix, arcs and sums as arrays, and the decoding of solutions.

use pyo3::prelude::*;

use crate::arrays::{self, Array, Rows, SparseColumns};
use crate::convert::{Raise, to_json};
use crate::instance::{Instance, Source};
use crate::model::{self, Files};
use crate::work::Limits;

#[pyclass(frozen, module = "arcpack._native")]
pub struct Block(pub arcpack::Block);

#[pymethods]
impl Block {
    #[staticmethod]
    fn open(py: Python, mapping: Source, limits: Limits) -> PyResult<Self> {
        limits.run(py, |control| model::open(mapping, control)?.try_into().map(Self))
    }

    fn mapping(&self, py: Python, limits: Limits) -> PyResult<Vec<u8>> {
        limits.run(py, |control| model::mapping(self.0.model(), control))
    }

    fn instance(&self) -> Instance {
        Instance(self.0.instance().clone())
    }

    fn shape(&self) -> (usize, usize) {
        (self.0.row_count(), self.0.column_count())
    }

    fn save(&self, py: Python, files: Files, limits: Limits) -> PyResult<()> {
        files.save(py, self.0.model(), &limits)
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

    fn arcs(&self, py: Python) -> [Array; 5] {
        py.detach(|| arrays::arcs(self.0.arcs()))
    }

    /// Per node, its label as JSON.
    fn labels(&self, py: Python) -> String {
        py.detach(|| to_json(&self.0.labels()))
    }

    fn pieces(&self) -> Vec<Array> {
        let items = 0..self.0.instance().items.len();
        items.map(|item| arrays::positions(&self.0.pieces(item))).collect()
    }

    fn options(&self) -> Vec<Vec<Array>> {
        let of_item = |(at, item): (usize, &arcpack::Item)| {
            (0..item.options.len()).map(|it| arrays::positions(self.0.options(at, it))).collect()
        };
        self.0.instance().items.iter().enumerate().map(of_item).collect()
    }

    fn bins(&self) -> Vec<Array> {
        (0..self.0.instance().bins.len()).map(|bin| arrays::positions(self.0.bins(bin))).collect()
    }

    fn decode_values(&self, py: Python, values: &[u8]) -> PyResult<String> {
        py.detach(|| self.0.decode_values(&arrays::doubles(values)).map(|it| to_json(&it)))
            .or_raise()
    }

    fn decode_file(
        &self,
        py: Python,
        solution: Source,
        limits: Limits,
    ) -> PyResult<(String, Vec<String>)> {
        limits.run(py, |control| model::decode_file(self.0.model(), solution, control))
    }
}
