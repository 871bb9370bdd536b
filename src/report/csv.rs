//! The report for spreadsheets: a row per item of each pattern, and one for an empty pattern.

use std::fmt::{self, Formatter};

use rust_decimal::Decimal;

use super::words;
use crate::instance::Instance;
use crate::solution::Packing;

pub(super) fn write(f: &mut Formatter, instance: &Instance, packing: &Packing) -> fmt::Result {
    let dimensions = instance.dimension_count();
    write!(f, "pattern,count,bin,bin_name,item,name,option,pieces")?;
    for column in ["size", "capacity", "load", "waste"] {
        for d in 0..dimensions {
            match instance.dimensions.get(d) {
                _ if dimensions == 1 => write!(f, ",{column}")?,
                Some(name) => write!(f, ",{}", text_cell(&format!("{column}_{name}")))?,
                None => write!(f, ",{column}_{}", d + 1)?,
            }
        }
    }
    writeln!(f)?;
    let name = |name: &Option<String>| name.as_deref().map(text_cell).unwrap_or_default();
    for (number, pattern) in (1..).zip(&packing.patterns) {
        let bin = &instance.bins[pattern.bin];
        let before = format!("{number},{},{},{}", pattern.count, pattern.bin + 1, name(&bin.name));
        let after = [&bin.capacity, &pattern.load, &pattern.waste].map(|v| cells(v)).join(",");
        if pattern.items.is_empty() {
            writeln!(f, "{before},,,,0{},{after}", ",".repeat(dimensions))?;
        }
        for placement in &pattern.items {
            let (item, option, pieces) = (placement.item, placement.option + 1, placement.count);
            let (name, size) = (name(&instance.items[item].name), words::size(instance, placement));
            writeln!(f, "{before},{},{name},{option},{pieces},{},{after}", item + 1, cells(size))?;
        }
    }
    Ok(())
}

fn cells(numbers: &[Decimal]) -> String {
    numbers.iter().map(|number| number.normalize().to_string()).collect::<Vec<_>>().join(",")
}

/// Users' text as a cell. An apostrophe goes before what a spreadsheet would run or rewrite, and
/// before an apostrophe, so that removing one always gives the text back.
pub(crate) fn text_cell(text: &str) -> String {
    let guard =
        if text.starts_with('\'') || is_formula(text) || is_rewritten(text) { "'" } else { "" };
    // Some locales split cells at semicolons, and some programs at tabs.
    if text.contains([',', ';', '"', '\t', '\n', '\r']) || text.trim() != text {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Whether `text` would come back as another number or a date, as `007`, `1E5` and `3/4` do.
fn is_rewritten(text: &str) -> bool {
    let numeric = text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && text.chars().all(|c| c.is_ascii_digit() || ".,:/-+eE% ".contains(c));
    numeric && !text.parse::<u32>().is_ok_and(|number| number.to_string() == text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let cases = [
            ("sill", "sill"),
            ("1001", "1001"),
            ("2 m rail", "2 m rail"),
            ("=1+1", "'=1+1"),
            ("\t@x", "\"'\t@x\""),
            ("'a", "''a"),
            ("007", "'007"),
            ("1E5", "'1E5"),
            ("3/4", "'3/4"),
            ("a;=b", "\"a;=b\""),
            ("5\" pipe", "\"5\"\" pipe\""),
        ];
        for (text, cell) in cases {
            assert_eq!(text_cell(text), cell);
        }
    }
}
