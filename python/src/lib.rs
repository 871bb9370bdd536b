//! `arcpack._native`: the library as the Python package calls it, and the `arcpack` command.
//!
//! Instances, options and packings cross as the JSON that the library's serde gives, and large
//! tables as the bytes of arrays. All that a user sees is defined in Python, in `../arcpack`.

mod arrays;
mod block;
mod convert;
mod files;
mod instance;
mod legend;
mod model;
mod options;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use arcpack::Error;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::block::Block;
    use crate::convert::Raise;
    #[pymodule_export]
    use crate::files::write;
    #[pymodule_export]
    use crate::instance::{Instance, column_roles, count_in_one_unit, sides_of_a_sheet};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::options::declarations;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command and gives its exit status. It takes over the process's signals.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>, program: PathBuf) -> u8 {
        py.detach(|| arcpack::internal::run_command(arguments, Some(program)))
    }

    /// The bytes in a size such as `500MB`.
    #[pyfunction]
    fn parse_memory(text: &str) -> PyResult<u64> {
        let refusal = |remedy| Error::usage(format!("max_memory cannot be `{text}`")).help(remedy);
        arcpack::internal::parse_memory(text).map_err(refusal).or_raise()
    }

    /// The ending of a file's name, in lower case and before any `.gz`.
    #[pyfunction]
    fn ending(path: PathBuf) -> String {
        arcpack::internal::ending(&path)
    }
}
