//! The keys of the format, and what to say of one that has no place.

use super::syntax::{Document, Key};
use crate::error::Error;
use crate::text::nearest;

/// The keys that a table may have.
pub(super) type Keys = &'static [&'static str];

pub(super) const TOP: Keys = &[
    "version",
    "name",
    "dimensions",
    "units",
    "kerf",
    "trim",
    "max_items",
    "binary",
    "conflicts",
    "partial",
    "minimize",
    "prefer",
    "min_offcut",
    "bins",
    "items",
];
pub(super) const BIN: Keys = &["name", "group", "capacity", "trim", "cost", "quantity"];
pub(super) const ITEM: Keys =
    &["name", "group", "size", "options", "demand", "max_demand", "value"];

/// Words that people use for a key, and that spelling would not lead to it.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("size", &["length", "weight", "width"]),
    ("capacity", &["length", "size", "weight", "width"]),
    ("demand", &["quantity", "qty", "count", "copies"]),
    ("quantity", &["stock", "qty", "count", "copies", "demand"]),
    ("cost", &["price"]),
    ("value", &["price", "profit", "worth"]),
    ("name", &["label", "id", "title"]),
    ("group", &["material", "species", "grade", "section", "profile"]),
    ("minimize", &["objective"]),
];

pub(super) fn unknown(document: &Document, key: &Key, known: Keys) -> Error {
    let word = &*key.name;
    let synonym = SYNONYMS.iter().find(|(key, words)| known.contains(key) && words.contains(&word));
    let remedy = match synonym.map(|it| it.0).or_else(|| nearest(word, known.iter().copied())) {
        _ if TOP.contains(&word) => format!("move `{word}` above the first `[[table]]`"),
        _ if word == "unit" && known != TOP => "write it with the number, as in \"6 m\"".into(),
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the keys here are {}", known.join(", ")),
    };
    document.source.error_at(key.span.clone(), format!("unknown key `{word}`")).help(remedy)
}

pub(super) fn repeated(document: &Document, key: &Key) -> Error {
    let error = document.syntax_error(key.span.clone(), &format!("duplicate key `{}`", key.name));
    error.help("remove one, or start the next table with its own `[[bins]]` or `[[items]]`")
}

/// For a known key with a table under it, as in `[bins]` or `size.length = 5`.
pub(super) fn no_table(document: &Document, key: &Key) -> Error {
    let message = format!("`{}` cannot be a table here", key.name);
    as_list(&key.name, document.source.error_at(key.span.clone(), message))
}

/// Adds the remedy for a table that stands where `key` needs a list of tables, if it does.
pub(super) fn as_list(key: &str, error: Error) -> Error {
    match key {
        "bins" | "items" => error.help(format!("write `[[{key}]]`, and then its keys, one a line")),
        _ => error,
    }
}
