//! The keys of the format, and what to say of one that has no place.

use std::sync::LazyLock;

use crate::error::Error;
use crate::instance::{Bin, Field, Instance, Item};
use crate::options::{Declaration, RULES};
use crate::text::nearest;

/// The key for several sizes, in place of `size`.
pub(super) const OPTIONS: &str = "options";

pub(super) static TOP: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let rules = rules().map(|rule| rule.name);
    let before = ["version", "name", "dimensions", "units"];
    before.into_iter().chain(rules).chain(["conflicts", "bins", "items"]).collect()
});
pub(super) static BIN: LazyLock<Vec<&str>> = LazyLock::new(|| names(Bin::new([0]).fields()));
pub(super) static ITEM: LazyLock<Vec<&str>> =
    LazyLock::new(|| [names(Item::new([0], 1).fields()), vec![OPTIONS]].concat());

/// The options that are keys at the top. A TOML instance is always merged.
pub(super) fn rules() -> impl Iterator<Item = &'static Declaration<Instance>> {
    RULES.iter().filter(|rule| rule.name != "merge")
}

fn names(fields: Vec<(&'static str, Field)>) -> Vec<&'static str> {
    fields.into_iter().map(|(name, _)| name).collect()
}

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

/// The error for `word` in a table whose keys are `known`.
pub(super) fn unknown(word: &str, known: &[&str]) -> Error {
    let synonym = SYNONYMS.iter().find(|(key, words)| known.contains(key) && words.contains(&word));
    let remedy = match synonym.map(|it| it.0).or_else(|| nearest(word, known.iter().copied())) {
        _ if TOP.contains(&word) => format!("move `{word}` above the first `[[table]]`"),
        _ if word == "unit" && known != *TOP => "write it with the number, as in \"6 m\"".into(),
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the keys here are {}", known.join(", ")),
    };
    Error::input(format!("unknown key `{word}`")).help(remedy)
}
