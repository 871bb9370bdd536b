//! `name value` pairs: Gurobi's `.sol` and `.mst`, COPT, MIPLIB, OR-Tools and VPSolver.
//!
//! ```text
//! # Objective value = 10      or `=obj= 10`, or `=infeas=`, or a title, or nothing
//! X1 2                        `X1,2` from OR-Tools; any number to a line for VPSolver,
//! X1f 1                       whose names may also be decimal indices
//! ```

use super::scan::{self, ColumnValue};
use super::{Family, Read, SolutionSheet};

pub(super) const FAMILY: Family = Family {
    recognises,
    read,
    full_output: "write each column's name and its value in full, as in `X1f 2345671`",
};

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty())
}

fn is_comment(line: &str) -> bool {
    line.starts_with('#')
}

fn starts_with_pair(line: &str) -> bool {
    words(line).nth(1).and_then(ColumnValue::parse).is_some()
}

/// Whether a line of `text` starts with the name of a column.
pub(super) fn names_a_column(text: &str) -> bool {
    scan::lines(text).any(|line| words(line).next().is_some_and(scan::is_column))
}

fn recognises(text: &str) -> bool {
    let mut lines = scan::lines(text).filter(|line| !is_comment(line));
    let Some(first) = lines.next() else { return true };
    // A lone title is not enough, but a header that promises pairs is.
    starts_with_pair(first)
        || names_a_column(first)
        || first.starts_with('=')
        || lines.next().is_some_and(|second| names_a_column(second) && starts_with_pair(second))
        || objective(text).is_some()
}

/// The rest of a line that starts a solution by giving its objective value.
fn objective(line: &str) -> Option<&str> {
    let rest = ["=obj=", "# Objective value"].iter().find_map(|start| line.strip_prefix(start))?;
    Some(rest.trim_start_matches([' ', '=', ':']))
}

fn read(sheet: &mut SolutionSheet) -> Read {
    let mut from_solver = false;
    let mut by_index = None;
    let mut pending = None;
    for (number, line) in sheet.lines().enumerate() {
        if let Some(value) = objective(line) {
            sheet.next_point();
            sheet.set_objective(value);
            from_solver = true;
        } else if line == "=infeas=" {
            sheet.set_status("infeasible");
        } else if !(is_comment(line) || number == 0 && is_title(line)) {
            for word in words(line).take_while(|word| !is_comment(word)) {
                let Some(name) = pending.take() else {
                    pending = Some(word);
                    continue;
                };
                // Mixing the two would turn a stray number, as in `X1 2,0 X2`, into a column.
                if *by_index.get_or_insert(scan::is_index(name)) != scan::is_index(name) {
                    return Err(sheet.expected("names throughout or indices throughout", name));
                }
                match name.parse() {
                    Ok(index) => sheet.put_at(index, name, word)?,
                    Err(_) => sheet.put(name, word)?,
                }
            }
        }
    }
    if let Some(name) = pending {
        return Err(sheet.expected("a value after this name", name));
    }
    // Scripts and people leave off the last line end.
    sheet.ends_mid_line &= from_solver;
    Ok(())
}

fn is_title(line: &str) -> bool {
    let first = words(line).next().unwrap_or_default();
    !starts_with_pair(line) && !scan::is_column(first) && !scan::is_index(first)
}
