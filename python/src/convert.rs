//! Errors as exceptions, and values as JSON.

use std::io;

use arcpack::{Error, ErrorKind};
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::options::keyword;

/// Turns the library's error into the Python exception of its kind.
pub trait Raise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for arcpack::Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| Python::attach(|py| exception(py, &error).unwrap_or_else(|it| it)))
    }
}

fn exception(py: Python, error: &Error) -> PyResult<PyErr> {
    let text = error.spelled(keyword);
    let kind = match error.kind() {
        ErrorKind::Io => {
            let cause = error.io_kind().unwrap_or(io::ErrorKind::Other);
            return Ok(io::Error::new(cause, text).into());
        }
        ErrorKind::Input => "input",
        ErrorKind::Usage => "usage",
        ErrorKind::NoPacking => "no_packing",
        ErrorKind::Limit => "limit",
        _ => "other",
    };
    let details = (kind, text, error.line(), to_json(&error.questions()));
    Ok(PyErr::from_value(py.import("arcpack._errors")?.call_method1("from_library", details)?))
}

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("the library's types have strings for keys")
}

/// The package checks numbers and types, so what fails here is an unknown word for an option.
pub fn from_json<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    let refusal = |cause: serde_json::Error| {
        let place = format!(" at line {} column {}", cause.line(), cause.column());
        Error::usage(cause.to_string().trim_end_matches(&place))
    };
    serde_json::from_str(json).map_err(refusal).or_raise()
}

/// The one of `choices` that `word` names, as the value of the option `name`.
pub fn one_of<T: Copy>(name: &str, word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let chosen = choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1);
    let refusal = || {
        let words: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        Error::usage(format!("the {name} cannot be `{word}`"))
            .help(format!("choose one of {}", words.join(", ")))
    };
    chosen.ok_or_else(refusal).or_raise()
}
