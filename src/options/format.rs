//! The formats of instance files, and how to tell which one a file is in.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::instance::number;
use crate::io::name::ending;

/// The format of an instance file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum InputFormat {
    /// VPSolver's vector packing: one bin type, one size per item.
    Vbp,
    /// VPSolver's multiple-choice vector packing, also the first half of an .afg.
    Mvp,
    /// Names, decimals and side constraints.
    Toml,
    /// An item list with a header, separated by commas, semicolons or tabs.
    #[serde(alias = "tsv")]
    #[cfg_attr(feature = "cli", value(alias = "tsv"))]
    Csv,
    /// BPPLIB's bin packing layout: item count, capacity, one weight a line.
    Bpp,
    /// BPPLIB's cutting stock layout: item count, capacity, a weight and a demand a line.
    Csp,
    /// OR-Library's files of several named instances.
    Orlib,
    /// Variable-sized bin packing: bin types with capacity, quantity and cost, then items.
    Vsbpp,
    /// An item list in a spreadsheet's own file: .xlsx, .xls or .ods.
    #[serde(alias = "xlsx", alias = "xls", alias = "ods")]
    #[cfg_attr(feature = "cli", value(aliases = ["xlsx", "xls", "ods"]))]
    Workbook,
}

impl InputFormat {
    /// The formats that hold nothing but numbers, and so can be mistaken for each other.
    pub(crate) const NUMERIC: [Self; 6] =
        [Self::Vbp, Self::Mvp, Self::Bpp, Self::Csp, Self::Orlib, Self::Vsbpp];

    /// The format that the ending of `path` names, in any case and before any `.gz`.
    pub(crate) fn of_name(path: &Path) -> Option<Self> {
        match &*ending(path) {
            "vbp" => Some(Self::Vbp),
            "mvp" | "afg" => Some(Self::Mvp),
            "toml" => Some(Self::Toml),
            "csv" | "tsv" => Some(Self::Csv),
            _ => None,
        }
    }

    /// The format that `text` is laid out as. `None` is `.vbp` or `.mvp` with line breaks that do
    /// not say which.
    ///
    /// The shape of the first lines decides, and not whichever reader happens to succeed: a file
    /// with a wrong count must fail in its own format, never pass as another.
    pub(crate) fn of_content(text: &str) -> Option<Self> {
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        let wrapper = |line: &str| line.trim_start_matches(['#', '$']).starts_with("INSTANCE");
        let is_number = |word: &str| number::parse(word).is_ok();
        let head: Vec<Vec<&str>> = (lines.clone().skip_while(|line| wrapper(line)).take(4))
            .map(|line| line.split_whitespace().collect())
            .collect();
        let first = head.first().and_then(|words| words[0].parse::<usize>().ok());
        let Some(first) = first.filter(|_| head[0].iter().take(2).all(|word| is_number(word)))
        else {
            return match lines.clone().next() {
                Some(line) if wrapper(line) => None,
                _ if lines.clone().any(opens_toml_list) => Some(Self::Toml),
                _ => Some(Self::Csv),
            };
        };
        let widths: Vec<usize> = head.iter().map(Vec::len).collect();
        match widths[..] {
            [1, _, 3, ..] if !is_number(head[1][0]) => Some(Self::Orlib),
            [1, capacity, 1, ..] if capacity == first && head[2] == ["0"] => Some(Self::Vbp),
            [1, 1, 1] | [1, 1, 1, 1] => Some(Self::Bpp),
            [1, 1, 2, ..] => Some(Self::Csp),
            [1, 1, bin, ..] if bin - 1 == first.saturating_add(1) => Some(Self::Mvp),
            [1, 3, 1, 2] | [1, 3, 3, ..] => Some(Self::Vsbpp),
            [1, capacity, 1, item] if capacity == first && item == first + 1 => Some(Self::Vbp),
            _ => None,
        }
    }

    pub(crate) fn is_list(self) -> bool {
        matches!(self, Self::Csv | Self::Workbook)
    }

    /// Its name in the option `input_format`.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// Whether `line` starts the bins or the items of a TOML instance.
fn opens_toml_list(line: &str) -> bool {
    let packed: String = line.chars().filter(|c| !c.is_whitespace()).take(9).collect();
    ["[[bins]]", "[[items]]", "bins=[", "items=["].iter().any(|start| packed.starts_with(start))
}
