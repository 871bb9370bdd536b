//! The library's options: their declarations, and their spelling as keyword arguments.

use arcpack::internal::{ValueType, descriptions, printable};
use arcpack::{Mention, Message};
use pyo3::prelude::*;
use pyo3::types::PyString;

/// The declarations as JSON, from which the package makes its keywords.
#[pyfunction]
pub fn declarations() -> String {
    arcpack::internal::declarations().to_string()
}

/// `message` with its options as keyword arguments.
pub fn spelled(message: impl Into<Message>) -> String {
    printable(&message.into().spelled(keyword))
}

/// Such as `reduce=True`, `kerf='3mm'` or `columns={'Zq': 'demand'}`, in backticks.
pub fn keyword(Mention { option, value, .. }: &Mention) -> String {
    let takes = descriptions().find(|it| it.name == option).map(|it| it.takes);
    match (takes, value.as_deref()) {
        (Some(ValueType::Switch), Some("false")) => format!("`{option}=False`"),
        (Some(ValueType::Switch), _) => format!("`{option}=True`"),
        (Some(ValueType::Count), Some(count)) => format!("`{option}={count}`"),
        (Some(ValueType::Pairs(_)), None) => format!("`{option}s=`"),
        (Some(ValueType::Pairs(_)), Some(pair)) => {
            let (key, value) = pair.rsplit_once('=').unwrap_or((pair, ""));
            let is_line = option == "row" && key.parse::<u64>().is_ok();
            let key = if is_line { key.into() } else { literal(key) };
            format!("`{option}s={{{key}: {}}}`", literal(value))
        }
        (_, value) => format!("`{option}={}`", value.map(literal).unwrap_or_default()),
    }
}

fn literal(text: &str) -> String {
    Python::attach(|py| format!("{:?}", PyString::new(py, text)))
}
