//! A model's legend, as the columns of a data frame.

use arcpack::{Instance, LegendLine, Model};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A list for each field, under the headings of the CSV file. Positions count from 0.
pub fn columns<'py>(py: Python<'py>, model: &Model) -> PyResult<Bound<'py, PyDict>> {
    let (lines, columns): (Vec<LegendLine>, _) =
        (py.detach(|| model.legend().collect()), PyDict::new(py));
    let Instance { items, bins, .. } = model.instance();
    macro_rules! column {
        ($heading:literal, $line:ident => $cell:expr) => {
            columns.set_item($heading, lines.iter().map(|$line| $cell).collect::<Vec<_>>())?
        };
    }
    column!("name", line => &line.name);
    column!("axis", line => if line.is_row { "row" } else { "column" });
    column!("index", line => line.index);
    column!("kind", line => line.kind.word());
    column!("item", line => line.item);
    column!("item_name", line => line.item.and_then(|item| items[item].name.as_deref()));
    column!("option", line => line.option);
    column!("bin", line => line.bin);
    column!("bin_name", line => line.bin.and_then(|bin| bins[bin].name.as_deref()));
    column!("merged", line => &line.merged);
    column!("tail", line => line.tail);
    column!("head", line => line.head);
    column!("node", line => line.node);
    column!("bin_number", line => line.bin_number);
    column!("dimension", line => line.dimension);
    column!("other_item", line => line.other_item);
    column!("pieces", line => line.pieces.iter().map(|it| [it.0 as u64, it.1 as u64, it.2]).collect::<Vec<_>>());
    Ok(columns)
}
